/* Samsung's MDC.
 *
 *   request   AA command id length data... sum
 *   accepted  AA FF id length 41 command data... sum
 *   refused   AA FF id 03 4E command error sum
 *
 * A Get is its command's Set without the values, and both are answered alike. */
#include "protocol/codec.h"

#define HEADER 0xAA
#define REPLY 0xFF
#define ID_ALL 0xFE
#define ACCEPTED 0x41
#define REFUSED 0x4E
#define DATA_AT 4
#define MAX_DATA (MLN_BYTES_MAX - DATA_AT - 1)

static guint8
sum_of(const guint8 *frame, gsize len)
{
  guint8 sum = 0;

  for (gsize i = 1; i < len; i++)
    sum = (guint8)(sum + frame[i]);
  return sum;
}

static void
encode(guint8 command, guint8 id, const guint8 *data, guint8 len, MlnBytes *frame)
{
  *frame = (MlnBytes){.len = DATA_AT, .data = {HEADER, command, id, len}};
  mln_bytes_append(frame, data, len);
  mln_bytes_append_byte(frame, sum_of(frame->data, frame->len));
}

static MlnScan
scan(MlnCursor *cursor)
{
  const guint8 *data = cursor->data;

  if (data[0] != HEADER || (cursor->len >= DATA_AT && data[3] > MAX_DATA))
    return MLN_SCAN_NOISE;
  if (cursor->len < DATA_AT || cursor->len <= DATA_AT + (gsize)data[3])
    return MLN_SCAN_INCOMPLETE;
  cursor->frame_len = DATA_AT + data[3] + 1U;
  return sum_of(data, cursor->frame_len - 1) == data[cursor->frame_len - 1] ? MLN_SCAN_FRAME
                                                                            : MLN_SCAN_DAMAGED;
}

/* Whether @data starts with a valid reply header. A header that is still incomplete counts. */
static gboolean
starts_reply(const guint8 *data, gsize len)
{
  return data[0] == HEADER && (len < 2 || data[1] == REPLY) && (len < 4 || data[3] >= 2) &&
         (len < 5 || data[4] == ACCEPTED || data[4] == REFUSED);
}

/* Detects two kinds of damage that pass the checksum once in 256 times: a truncated frame that ran
 * into the next one, and a frame whose length byte lost a bit. */
static gboolean
is_doubtful(const MlnCursor *cursor)
{
  gsize rest = cursor->len - cursor->frame_len;

  for (gsize i = DATA_AT + 2; i < cursor->frame_len; i++)
    if (cursor->len - i > DATA_AT && starts_reply(cursor->data + i, cursor->len - i))
      return TRUE;
  return rest > 0 && (rest & (rest - 1)) == 0 && !(cursor->data[3] & rest) &&
         (guint8)(sum_of(cursor->data, cursor->len - 1) + rest) == cursor->data[cursor->len - 1];
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  encode(request->body.data[0], request->id == MLN_ID_BROADCAST ? ID_ALL : (guint8)request->id,
         request->body.data + 1, (guint8)MAX(request->body.len - 1, 0), frame);
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  const guint8 *data = cursor->data;

  if (scan(cursor) != MLN_SCAN_FRAME || data[1] == REPLY)
    return MLN_SCAN_NOISE;
  *request = (MlnRequest){.id = data[2] == ID_ALL ? MLN_ID_BROADCAST : data[2],
                          .purpose = MLN_PURPOSE_RAW,
                          .body = {.len = 1, .data = {data[1]}}};
  mln_bytes_append(&request->body, data + DATA_AT, data[3]);
  return MLN_SCAN_FRAME;
}

/* Whether the Set of @command is acknowledged with the command's report, and not with its own data:
 * ambient brightness, the on-screen messages, and daylight saving. */
static gboolean
acknowledges_with_report(guint8 command)
{
  return command == 0xA1 || command == 0xA3 || command == 0xB6;
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  const guint8 *data = cursor->data;
  MlnScan found = starts_reply(data, cursor->len) ? scan(cursor) : MLN_SCAN_NOISE;

  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;
  *reply = (MlnReply){.id = data[2],
                      .kind = data[4] == ACCEPTED ? MLN_REPLY_REPORT : MLN_REPLY_REFUSED,
                      .subject = {.len = 1, .data = {data[5]}},
                      .check = data[cursor->frame_len - 1],
                      .doubtful = data[4] == REFUSED};
  mln_bytes_set(&reply->data, data + DATA_AT + 2, data[3] - 2U);
  if (reply->kind == MLN_REPLY_REPORT && asked && asked->body.len > 0 &&
      asked->body.data[0] == data[5] &&
      !mln_codec_sort_echo(asked, 1, (guint8)(asked->body.len - 1), reply))
    mln_bytes_append_byte(&reply->subject, reply->data.data[0]);
  if (reply->kind == MLN_REPLY_REPORT && asked && asked->purpose == MLN_PURPOSE_SET &&
      asked->body.data[0] == data[5] && acknowledges_with_report(data[5]))
    reply->kind = MLN_REPLY_DONE;
  return is_doubtful(cursor) ? MLN_SCAN_DAMAGED : found;
}

static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  MlnBytes data = {.len = 3, .data = {REFUSED, request->body.data[0], 0x01}};
  gboolean reports_set =
      reply->kind == MLN_REPLY_DONE && acknowledges_with_report(request->body.data[0]);

  if (reply->kind == MLN_REPLY_REPORT || reply->kind == MLN_REPLY_DONE) {
    data = (MlnBytes){.len = 1, .data = {ACCEPTED}};
    mln_bytes_append(&data, request->body.data, reports_set ? 1 : request->body.len);
  }
  if (reply->kind == MLN_REPLY_REPORT || reports_set)
    mln_bytes_append(&data, reply->data.data, reply->data.len);
  encode(REPLY, reply->id, data.data, MIN(data.len, MAX_DATA), frame);
}

const MlnCodec mln_codec_samsung = {
    .name = "samsung",
    .has_id_zero = TRUE,
    .max_id = 253,
    .max_body = 40,
    .can_broadcast = TRUE,
    .names_its_acks = TRUE,
    .echoes_sets = TRUE,
    .parse_code = mln_codec_parse_hex_code,
    .subject_of = mln_codec_opcode_subject,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
