/* iiyama's extended command set.
 *   request  02 "IYA" id '0' type length(2) 02 payload 03 check 0D
 *   reply    02 "IYA" id     type length(2) 02 payload 03 check 0D
 * message.h describes the payload. */

#include "protocol/message.h"

#define STX 0x02
#define ETX 0x03

static const MlnShape commands[] = {
    {"01D6", "02rrD6", MLN_TAIL_PARAMETER},
    {"C203D6", "rrC203D6", MLN_TAIL_ECHO},
    {"0C", "rr0C", MLN_TAIL_ECHO},
    {"0D", "rr0D", MLN_TAIL_ECHO},
    {"C00B", "C10B", MLN_TAIL_TEXT},
    {"C00E", "rrC00E", MLN_TAIL_ECHO},
    {"C211", "C311", MLN_TAIL_HEX},
    {"C212", "C312rr", MLN_TAIL_ECHO},
    {"C213", "C313pp", MLN_TAIL_HEX},
    {"C214", "C314rrpp", MLN_TAIL_ECHO},
    {"C216", "C316", MLN_TAIL_TEXT},
    {"C217", "C317", MLN_TAIL_TEXT},
    {"B1", "A1", MLN_TAIL_HEX},
    {NULL},
};

static const MlnGrammar grammar = {.shapes = commands, .text_write = "C00E", .null_type = 'A'};

static void
encode(const MlnMessage *message, gboolean from_controller, MlnBytes *frame)
{
  guint8 id = message->id == MLN_ID_BROADCAST ? '*' : (guint8)('A' + message->id - 1);

  *frame = (MlnBytes){.len = from_controller ? 6 : 5, .data = {STX, 'I', 'Y', 'A', id, '0'}};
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
scan(MlnCursor *cursor, guint8 check_offset, MlnMessage *message)
{
  const guint8 *data = cursor->data;

  if ((data[0] != STX && data[0] != 0x01) || memcmp(data + 1, "IYA", MIN(cursor->len - 1, 3)) != 0)
    return MLN_SCAN_NOISE;
  if (cursor->len < 10)
    return MLN_SCAN_INCOMPLETE;
  if (!g_ascii_isupper(data[4]) && data[4] != '*')
    return MLN_SCAN_NOISE;

  MlnScan found = mln_message_scan(cursor, data[5] == '0' ? 6 : 5, check_offset, message);
  message->id = data[4] == '*' ? MLN_ID_BROADCAST : (MlnRecipient)(data[4] - 'A' + 1);
  return found;
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  MlnMessage message;
  MlnScan found = scan(cursor, 0, &message);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  *reply = (MlnReply){.id = (guint8)message.id, .check = cursor->data[cursor->frame_len - 2]};
  return mln_message_to_reply(&grammar, &message, reply) ? found : MLN_SCAN_NOISE;
}

static MlnScan
scan_request_with(MlnCursor *cursor, guint8 check_offset, MlnRequest *request)
{
  MlnMessage message;
  MlnScan found = scan(cursor, check_offset, &message);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  return mln_message_to_request(&grammar, &message, request) && cursor->data[5] == '0'
             ? found
             : MLN_SCAN_DAMAGED;
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  MlnMessage message = mln_message_of_request(&grammar, request);

  encode(&message, TRUE, frame);
}

static void
encode_request_without_etx(const MlnRequest *request, MlnBytes *frame)
{
  encode_request(request, frame);
  frame->data[frame->len - 2] ^= ETX;
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  return scan_request_with(cursor, 0, request);
}

static MlnScan
scan_request_without_etx(MlnCursor *cursor, MlnRequest *request)
{
  return scan_request_with(cursor, ETX, request);
}

/* The only public driver leaves ETX out of the checksum of its requests, so some displays
 * presumably need that. */
static const MlnCodec without_etx = {
    .name = "iiyama-no-etx",
    .max_id = 26,
    .max_body = 36,
    .can_broadcast = TRUE,
    .names_its_acks = TRUE,
    .check_may_be_constant = TRUE,
    .parse_code = mln_message_parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request_without_etx,
    .scan_reply = scan_reply,
    .scan_request = scan_request_without_etx,
    .encode_reply = encode_reply,
};

const MlnCodec mln_codec_iiyama = {
    .name = "iiyama",
    .max_id = 26,
    .max_body = 36,
    .can_broadcast = TRUE,
    .names_its_acks = TRUE,
    .check_may_be_constant = TRUE,
    .dialect = &without_etx,
    .parse_code = mln_message_parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
