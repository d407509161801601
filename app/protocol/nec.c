/* NEC's external control.
 *
 *   request  01 '0' address '0' type length(2) 02 payload 03 check 0D
 *   reply    01 '0' '0' address type length(2) 02 payload 03 check 0D
 *
 * The address is 40 plus the monitor ID. message.h describes the payload. At the end of Auto ID the
 * roles are reversed: the display sends a request, and the controller replies. */
#include "protocol/message.h"

#define SOH 0x01
#define ADDRESS_BASE 0x40
#define ADDRESS_ALL 0x2A
#define MAX_ID 100
#define TYPE_AT 4
#define AUTO_ID_DONE "CA0A02"

static const MlnShape commands[] = {
    {"01D6", "02rrD6", MLN_TAIL_PARAMETER},
    {"C203D6", "rrC203D6", MLN_TAIL_ECHO},
    {"0C", "rr0C", MLN_TAIL_ECHO},
    {"07", "4E", MLN_TAIL_HEX},
    {"B1", "A1", MLN_TAIL_HEX},
    {"C210", "C310", MLN_TAIL_WORD},
    {"C210", "rrC210", MLN_TAIL_ECHO},
    {"C211", "C311", MLN_TAIL_HEX},
    {"C212", "C312rr", MLN_TAIL_ECHO},
    {"C216", "C316", MLN_TAIL_HEX},
    {"C217", "C317", MLN_TAIL_HEX},
    {"C22000", "C32000", MLN_TAIL_TEXT},
    {"C221", "C321pp", MLN_TAIL_HEX},
    {"C222", "C322rrpp", MLN_TAIL_ECHO},
    {"C22A02", "C32Arr0204", MLN_TAIL_TEXT},
    {"C22A02", "C32AFF02", MLN_TAIL_REFUSAL},
    {"C230", "C330", MLN_TAIL_HEX},
    {"C231", "C331rr", MLN_TAIL_ECHO},
    {"CA0102", "CB0102rr", MLN_TAIL_HEX},
    {"CA0103", "CB0103rr", MLN_TAIL_NONE},
    {"CA02", "CB02rrpp", MLN_TAIL_TEXT},
    {"CA0400", "CB0400", MLN_TAIL_HEX},
    {"CA0401", "CB0401rr", MLN_TAIL_NONE},
    {"CA0A01", "CB0A01rr", MLN_TAIL_HEX},
    {"CA0A02", "CA0A02", MLN_TAIL_ECHO},
    {"CA0A05", "CB0A05rr", MLN_TAIL_HEX},
    {"CA0A06", "CB0A06rr", MLN_TAIL_HEX},
    {"CA0A07", "CB0A07rr", MLN_TAIL_HEX},
    {"CA0A0E", "CB0A0Err", MLN_TAIL_HEX},
    {"CA0A0F", "CB0A0Frr", MLN_TAIL_HEX},
    {"CA0B00", "CB0B00", MLN_TAIL_HEX},
    {"CA0B01", "CB0B01rr", MLN_TAIL_NONE},
    {"CA0B02", "CB0B02", MLN_TAIL_HEX},
    {"CA0B03", "CB0B03rr", MLN_TAIL_NONE},
    {"CA0B04", "CB0B04", MLN_TAIL_HEX},
    {"CA0B05", "CB0B05rr", MLN_TAIL_NONE},
    {"CA0F00", "CB0F00rr", MLN_TAIL_HEX},
    {"CA32", "CB32", MLN_TAIL_HEX},
    {"CA33", "CB33rr", MLN_TAIL_NONE},
    {"CA3400", "CB3400rr", MLN_TAIL_HEX},
    {"CA3401", "CB3401rr", MLN_TAIL_ECHO},
    {NULL},
};

static const MlnGrammar grammar = {.shapes = commands, .null_type = 'B'};

static void
encode(const MlnMessage *message, gboolean from_controller, MlnBytes *frame)
{
  *frame = (MlnBytes){.len = TYPE_AT, .data = {SOH, '0', '0', '0'}};
  frame->data[from_controller ? 2 : 3] =
      message->id == MLN_ID_BROADCAST ? ADDRESS_ALL : (guint8)(ADDRESS_BASE + message->id);
  mln_message_finish_frame(message, frame);
}

static void
subject_of(const MlnRequest *request, MlnBytes *subject)
{
  mln_message_subject_of(&grammar, request, subject);
}

static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  MlnMessage message = mln_message_of_reply(&grammar, request, reply);

  encode(&message, FALSE, frame);
}

static MlnScan
scan(MlnCursor *cursor, gboolean from_controller, MlnMessage *message)
{
  const guint8 *data = cursor->data;

  if (data[0] != SOH || (cursor->len > 1 && data[1] != '0'))
    return MLN_SCAN_NOISE;
  if (cursor->len < TYPE_AT)
    return MLN_SCAN_INCOMPLETE;

  guint8 address = data[from_controller ? 2 : 3];
  gboolean is_for_all = from_controller && address == ADDRESS_ALL;
  if (data[from_controller ? 3 : 2] != '0' ||
      (!is_for_all && (address <= ADDRESS_BASE || address > ADDRESS_BASE + MAX_ID)))
    return MLN_SCAN_NOISE;

  MlnScan found = mln_message_scan(cursor, TYPE_AT, 0, message);
  message->id = is_for_all ? MLN_ID_BROADCAST : (MlnRecipient)(address - ADDRESS_BASE);
  return found;
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  MlnMessage message = mln_message_of_request(&grammar, request);

  encode(&message, message.type != 'B', frame);
}

static gboolean
is_auto_id(const MlnRequest *request)
{
  return request &&
         mln_bytes_has_prefix(&request->body, &(MlnBytes){.len = 3, .data = {'A', 0xCA, 0x0A}});
}

/* A display ends Auto ID by sending a request to the controller. This converts that request to a
 * report of two bytes: the result, and the number of displays. */
static gboolean
take_auto_id_done(const MlnMessage *message, MlnReply *reply)
{
  gsize len = strlen(AUTO_ID_DONE);

  reply->kind = MLN_REPLY_REPORT;
  reply->subject = (MlnBytes){.len = 4, .data = {'A', 0xCA, 0x0A, 0x02}};
  return message->id != MLN_ID_BROADCAST && message->len == len + 4 &&
         g_str_has_prefix(message->text, AUTO_ID_DONE) &&
         mln_bytes_append_digits(&reply->data, message->text + len, 4);
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  MlnMessage message;
  MlnScan found = scan(cursor, FALSE, &message);

  if (found == MLN_SCAN_NOISE && is_auto_id(asked))
    found = scan(cursor, TRUE, &message);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;
  *reply = (MlnReply){.id = (guint8)message.id, .check = cursor->data[cursor->frame_len - 2]};
  if (message.type == 'A')
    return take_auto_id_done(&message, reply) ? found : MLN_SCAN_NOISE;
  return mln_message_to_reply(&grammar, &message, reply) ? found : MLN_SCAN_NOISE;
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  MlnMessage message;
  MlnScan found = scan(cursor, TRUE, &message);

  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;
  return mln_message_to_request(&grammar, &message, request) ? found : MLN_SCAN_DAMAGED;
}

const MlnCodec mln_codec_nec = {
    .name = "nec",
    .max_id = MAX_ID,
    .max_body = 33,
    .can_broadcast = TRUE,
    .names_its_acks = TRUE,
    .null_may_refuse = TRUE,
    .parse_code = mln_message_parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
