/* The A6 framing.
 *   request  A6 id 00 00 00 length 01 opcode data... xor
 *   reply    21 id 00 00    length 01 opcode data... xor
 * The length counts from the 01 through the checksum. */

#include "protocol/codec.h"

#define MAX_BODY 37
#define DATA_CONTROL 0x01
#define OPCODE_STATUS 0x00

typedef struct {
  guint8 header;
  gsize length_at;
} Direction;

static const Direction to_display = {.header = 0xA6, .length_at = 5};
static const Direction from_display = {.header = 0x21, .length_at = 4};

/* The manuals disagree on what statuses 03 and 04 mean, so both count as a refusal. All of them
 * also use 04 for a bad checksum, so that refusal may be worth a retry. */
#define STATUS_CHECKSUM 0x04

/* Indexed by status code. */
static const MlnReplyKind statuses[] = {MLN_REPLY_DONE, MLN_REPLY_TOO_HIGH, MLN_REPLY_TOO_LOW,
                                        MLN_REPLY_REFUSED, MLN_REPLY_REFUSED};

static void
encode(const Direction *direction, guint8 id, const MlnBytes *body, MlnBytes *frame)
{
  *frame = (MlnBytes){.len = (guint8)direction->length_at, .data = {direction->header, id}};
  mln_bytes_append_byte(frame, (guint8)(body->len + 2));
  mln_bytes_append_byte(frame, DATA_CONTROL);
  mln_bytes_append(frame, body->data, body->len);
  mln_bytes_append_byte(frame, mln_bytes_xor(frame->data, frame->len));
}

/* Whether @data starts with a valid frame header. A header that is still incomplete counts. */
static gboolean
starts_frame(const Direction *direction, const guint8 *data, gsize len)
{
  gsize at = direction->length_at;

  for (gsize i = 2; i < MIN(len, at); i++)
    if (data[i] != 0)
      return FALSE;
  return data[0] == direction->header &&
         (len <= at || (data[at] >= 3 && data[at] <= MAX_BODY + 2)) &&
         (len <= at + 1 || data[at + 1] == DATA_CONTROL);
}

static MlnScan
scan(const Direction *direction, MlnCursor *cursor, guint8 *id, MlnBytes *body)
{
  const guint8 *data = cursor->data;
  gsize at = direction->length_at;

  if (!starts_frame(direction, data, cursor->len))
    return MLN_SCAN_NOISE;
  if (cursor->len <= at || cursor->len < at + 1 + data[at])
    return MLN_SCAN_INCOMPLETE;

  cursor->frame_len = at + 1 + data[at];
  *id = data[1];
  mln_bytes_set(body, data + at + 2, data[at] - 2U);
  if (mln_bytes_xor(data, cursor->frame_len) != 0 || mln_codec_is_cut_short(cursor, data[at]))
    return MLN_SCAN_DAMAGED;

  /* A truncated frame followed by the next frame passes the XOR check once in 256 times. So reject
   * a frame that has another header inside it. */
  for (gsize i = at + 2; i < cursor->frame_len; i++)
    if (cursor->len - i > at + 1 && starts_frame(direction, data + i, cursor->len - i))
      return MLN_SCAN_DAMAGED;
  return MLN_SCAN_FRAME;
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  encode(&to_display, mln_codec_zero_for_broadcast(request->id), &request->body, frame);
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  guint8 id = 0;

  *request = (MlnRequest){.purpose = MLN_PURPOSE_RAW};
  MlnScan found = scan(&to_display, cursor, &id, &request->body);
  request->id = mln_codec_broadcast_for_zero(id);
  return found;
}

static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  MlnBytes body = {.len = 2, .data = {OPCODE_STATUS, 0x04}};

  if (reply->kind == MLN_REPLY_REPORT) {
    mln_codec_opcode_subject(request, &body);
    mln_bytes_append(&body, reply->data.data, reply->data.len);
  }
  for (gsize code = G_N_ELEMENTS(statuses); code-- > 0;)
    if (statuses[code] == reply->kind)
      body.data[1] = (guint8)code;
  encode(&from_display, reply->id, &body, frame);
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  MlnBytes body;

  *reply = (MlnReply){.kind = MLN_REPLY_REPORT};
  MlnScan found = scan(&from_display, cursor, &reply->id, &body);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  reply->check = cursor->data[cursor->frame_len - 1];
  if (body.data[0] != OPCODE_STATUS) {
    mln_bytes_set(&reply->subject, body.data, 1);
    mln_bytes_set(&reply->data, body.data + 1, body.len - 1U);
    /* Some displays acknowledge a Set by repeating its opcode. */
    if (asked && asked->purpose == MLN_PURPOSE_SET && body.data[0] == asked->body.data[0])
      reply->kind = MLN_REPLY_DONE;
    return found;
  }
  if (body.len < 2)
    return MLN_SCAN_DAMAGED;
  reply->kind = body.data[1] < G_N_ELEMENTS(statuses) ? statuses[body.data[1]] : MLN_REPLY_REFUSED;
  reply->doubtful = body.data[1] == STATUS_CHECKSUM;
  return found;
}

const MlnCodec mln_codec_a6 = {
    .name = "a6",
    .max_id = 255,
    .max_body = MAX_BODY,
    .can_broadcast = TRUE,
    .parse_code = mln_codec_parse_hex_code,
    .subject_of = mln_codec_opcode_subject,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
