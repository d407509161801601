/* Classic SICP, the same both ways:
 *   size id group opcode data... xor
 * Displays from before version 1.86 have no group byte. The size counts the whole frame. */

#include "protocol/codec.h"

#define MAX_FRAME 40
#define OPCODE_STATUS 0x00
#define STATUS_DONE 0x06
#define STATUS_NACK 0x15
#define STATUS_NAV 0x18

/* How many bytes a report may be longer than expected. Some platforms add one or two, whereas a
 * report that has run into another frame is at least five longer. */
#define REPORT_SLACK 4

/* The two frame layouts. Each value is the offset of the opcode. */
typedef enum {
  FORM_WITHOUT_GROUP = 2,
  FORM_WITH_GROUP = 3,
} Form;

static void
encode(Form form, guint8 id, guint8 group, const MlnBytes *body, MlnBytes *frame)
{
  *frame = (MlnBytes){.len = (guint8)form, .data = {(guint8)(form + body->len + 1), id, group}};
  mln_bytes_append(frame, body->data, body->len);
  mln_bytes_append_byte(frame, mln_bytes_xor(frame->data, frame->len));
}

static MlnScan
scan(Form form, MlnCursor *cursor, guint8 *id, MlnBytes *body)
{
  const guint8 *data = cursor->data;
  gsize size = data[0];

  if (size < form + 2 || size > MAX_FRAME)
    return MLN_SCAN_NOISE;
  if (cursor->len < size)
    return MLN_SCAN_INCOMPLETE;

  cursor->frame_len = size;
  *id = data[1];
  mln_bytes_set(body, data + form, size - form - 1);
  return mln_bytes_xor(data, size) == 0 ? MLN_SCAN_FRAME : MLN_SCAN_DAMAGED;
}

/* Whether the buffer could start with a reply to @asked. The protocol has no header byte, so this
 * is the only way to tell a reply from noise. */
static gboolean
is_plausible(Form form, const MlnCursor *cursor, const MlnRequest *asked)
{
  const guint8 *data = cursor->data;

  if (!asked || data[0] < form + 3)
    return FALSE;
  if (cursor->len <= form)
    return TRUE;

  guint data_len = data[0] - form - 2;
  if (data[form] == OPCODE_STATUS) {
    guint8 status = cursor->len > form + 1 ? data[form + 1] : STATUS_DONE;
    return data_len == 1 &&
           (status == STATUS_DONE || status == STATUS_NACK || status == STATUS_NAV);
  }
  return data[form] == asked->body.data[0] && asked->purpose != MLN_PURPOSE_SET &&
         (asked->report_length == 0 || data_len <= asked->report_length + REPORT_SLACK + 0U);
}

/* Whether another valid frame starts inside this one, which means that this one was truncated. Only
 * a frame with this one's ID, or the ID in @asked, counts. */
static gboolean
holds_a_frame(Form form, const MlnCursor *cursor, const MlnRequest *asked)
{
  for (gsize i = form + 1; i < cursor->frame_len; i++) {
    MlnCursor inner = {.data = cursor->data + i, .len = cursor->len - i};
    MlnBytes body;
    guint8 id;

    if (scan(form, &inner, &id, &body) == MLN_SCAN_FRAME &&
        (id == cursor->data[1] || id == asked->id))
      return TRUE;
  }
  return FALSE;
}

static MlnScan
scan_reply(Form form, MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  MlnBytes body;

  if (!is_plausible(form, cursor, asked))
    return MLN_SCAN_NOISE;

  *reply = (MlnReply){.kind = MLN_REPLY_REPORT};
  MlnScan found = scan(form, cursor, &reply->id, &body);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  reply->check = cursor->data[cursor->frame_len - 1];
  if (body.data[0] == OPCODE_STATUS) {
    reply->kind = body.data[1] == STATUS_DONE ? MLN_REPLY_DONE : MLN_REPLY_REFUSED;
  } else {
    mln_bytes_set(&reply->subject, body.data, 1);
    mln_bytes_set(&reply->data, body.data + 1, body.len - 1U);
  }
  return holds_a_frame(form, cursor, asked) || mln_codec_is_cut_short(cursor, cursor->data[0])
             ? MLN_SCAN_DAMAGED
             : found;
}

static MlnScan
scan_request(Form form, MlnCursor *cursor, MlnRequest *request)
{
  *request = (MlnRequest){.purpose = MLN_PURPOSE_RAW};
  if (form == FORM_WITH_GROUP && cursor->len > 2 && cursor->data[2] != 0)
    return MLN_SCAN_NOISE;

  guint8 id = 0;
  MlnScan found = scan(form, cursor, &id, &request->body);
  request->id = mln_codec_broadcast_for_zero(id);
  return found == MLN_SCAN_DAMAGED ? MLN_SCAN_NOISE : found;
}

static void
encode_reply(Form form, const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  MlnBytes body = {
      .len = 2, .data = {OPCODE_STATUS, reply->kind == MLN_REPLY_DONE ? STATUS_DONE : STATUS_NAV}};

  if (reply->kind == MLN_REPLY_REPORT) {
    mln_codec_opcode_subject(request, &body);
    mln_bytes_append(&body, reply->data.data, reply->data.len);
  }
  encode(form, reply->id, 0x01, &body, frame);
}

static void
encode_request_new(const MlnRequest *request, MlnBytes *frame)
{
  encode(FORM_WITH_GROUP, mln_codec_zero_for_broadcast(request->id), 0x00, &request->body, frame);
}

static void
encode_request_old(const MlnRequest *request, MlnBytes *frame)
{
  encode(FORM_WITHOUT_GROUP, mln_codec_zero_for_broadcast(request->id), 0x00, &request->body,
         frame);
}

static MlnScan
scan_reply_new(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  return scan_reply(FORM_WITH_GROUP, cursor, asked, reply);
}

static MlnScan
scan_reply_old(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  return scan_reply(FORM_WITHOUT_GROUP, cursor, asked, reply);
}

static MlnScan
scan_request_new(MlnCursor *cursor, MlnRequest *request)
{
  return scan_request(FORM_WITH_GROUP, cursor, request);
}

static MlnScan
scan_request_old(MlnCursor *cursor, MlnRequest *request)
{
  return scan_request(FORM_WITHOUT_GROUP, cursor, request);
}

static void
encode_reply_new(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  encode_reply(FORM_WITH_GROUP, request, reply, frame);
}

static void
encode_reply_old(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  encode_reply(FORM_WITHOUT_GROUP, request, reply, frame);
}

static const MlnCodec without_group = {
    .name = "philips-no-group",
    .max_id = 255,
    .max_body = MAX_FRAME - 4,
    .can_broadcast = TRUE,
    .parse_code = mln_codec_parse_hex_code,
    .subject_of = mln_codec_opcode_subject,
    .encode_request = encode_request_old,
    .scan_reply = scan_reply_old,
    .scan_request = scan_request_old,
    .encode_reply = encode_reply_old,
};

const MlnCodec mln_codec_philips = {
    .name = "philips",
    .max_id = 255,
    .max_body = MAX_FRAME - 4,
    .can_broadcast = TRUE,
    .dialect = &without_group,
    .parse_code = mln_codec_parse_hex_code,
    .subject_of = mln_codec_opcode_subject,
    .encode_request = encode_request_new,
    .scan_reply = scan_reply_new,
    .scan_request = scan_request_new,
    .encode_reply = encode_reply_new,
};
