/* iiyama's basic command set: "1048", the function and its data in ASCII, and CR. A Set is echoed,
 * and a Get comes back with its data added. There is no monitor ID and no check code. */

#include "base/error.h"
#include "protocol/codec.h"

#include <glib/gi18n.h>

#define PREFIX "1048"
#define PREFIX_LEN 4
#define MAX_BODY 12

/* Without a check code, a report's length is the only sign of a lost or added byte. */
static const struct {
  const char *function;
  gsize data_len;
} reads[] = {{"vP", 1}, {"vI", 2}, {"vM", 2}, {"vB", 3}, {"vR", 1}, {"vL", 1}, {"tc", 4}};

static void
encode(const MlnBytes *body, MlnBytes *frame)
{
  mln_bytes_set(frame, (const guint8 *)PREFIX, PREFIX_LEN);
  mln_bytes_append(frame, body->data, body->len);
  mln_bytes_append_byte(frame, '\r');
}

static MlnScan
scan(MlnCursor *cursor, MlnBytes *body)
{
  if (memcmp(cursor->data, PREFIX, MIN(cursor->len, PREFIX_LEN)) != 0)
    return MLN_SCAN_NOISE;

  body->len = 0;
  for (gsize i = PREFIX_LEN; i < cursor->len; i++) {
    guint8 byte = cursor->data[i];

    if (byte == '\r') {
      cursor->frame_len = i + 1;
      /* A second prefix in the body means that a truncated frame ran into the next one. */
      return body->len == 0 || memmem(body->data, body->len, PREFIX, PREFIX_LEN) ? MLN_SCAN_NOISE
                                                                                 : MLN_SCAN_FRAME;
    }
    if (!g_ascii_isprint(byte) || body->len == MAX_BODY)
      return MLN_SCAN_NOISE;
    mln_bytes_append_byte(body, byte);
  }
  return MLN_SCAN_INCOMPLETE;
}

static gboolean
parse_code(const char *text, MlnBytes *code, GError **error)
{
  if (!g_str_is_ascii(text) || strlen(text) > MAX_BODY)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” must be at most %d ASCII characters"), text,
                    MAX_BODY);
  mln_bytes_set(code, (const guint8 *)text, strlen(text));
  return TRUE;
}

static void
subject_of(const MlnRequest *request, MlnBytes *subject)
{
  *subject = request->body;
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  encode(&request->body, frame);
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  *request = (MlnRequest){.id = 1, .purpose = MLN_PURPOSE_RAW};
  return scan(cursor, &request->body);
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  *reply = (MlnReply){.id = 1, .kind = MLN_REPLY_DONE};
  MlnScan found = scan(cursor, &reply->subject);
  if (found != MLN_SCAN_FRAME)
    return found;

  MlnBytes *body = &reply->subject;
  guint8 function_len = body->data[0] == 'v' ? 2 : body->data[0] == 't' ? 3 : body->len;
  if (body->len <= function_len)
    return found;

  reply->kind = MLN_REPLY_REPORT;
  mln_bytes_set(&reply->data, body->data + function_len, (gsize)(body->len - function_len));
  body->len = function_len;
  for (gsize i = 0; i < G_N_ELEMENTS(reads); i++)
    if (memcmp(body->data, reads[i].function, 2) == 0 && reply->data.len != reads[i].data_len)
      return MLN_SCAN_DAMAGED;
  return found;
}

/* The display sends no reply to a command that it refuses. */
static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  MlnBytes body = request->body;

  frame->len = 0;
  if (reply->kind == MLN_REPLY_REPORT)
    mln_bytes_append(&body, reply->data.data, reply->data.len);
  if (reply->kind == MLN_REPLY_REPORT || reply->kind == MLN_REPLY_DONE)
    encode(&body, frame);
}

const MlnCodec mln_codec_iiyama_basic = {
    .name = "iiyama-basic",
    .max_id = 1,
    .max_body = MAX_BODY,
    .parse_code = parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
