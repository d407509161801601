/* LG's signage commands, in ASCII and with no check code.
 *
 *   request   ka 01 ff<CR>    two letters, the ID, and bytes with spaces between them
 *   accepted  a 01 OK01x      the second letter, the ID, and bytes run together
 *   refused   a 01 NGffx
 *
 * The ID in a reply may have one, two or three digits.
 * A request's body here is its two letters and then its bytes. A Get ends in FF. */
#include "base/error.h"
#include "protocol/codec.h"

#include <glib/gi18n.h>

#define LETTERS 2
#define MAX_BODY 22
/* An IP address is sent as twelve decimal digits without spaces. A request's body stores them as
 * BCD, two digits to a byte. */
#define IP_BYTES 6

static gboolean
parse_code(const char *text, MlnBytes *code, GError **error)
{
  if (!g_ascii_islower(text[0]) || !g_ascii_islower(text[1]) || (text[2] && text[2] != ' '))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” must be two small letters and then hex digits, such as ka ff"), text);
  mln_bytes_set(code, (const guint8 *)text, LETTERS);
  return mln_bytes_append_hex(code, text + LETTERS, error);
}

static void
subject_of(const MlnRequest *request, MlnBytes *subject)
{
  mln_bytes_set(subject, request->body.data + 1, 1);
}

/* The serial number ("fy") and firmware version ("fz") are reported as plain text. All other
 * reports are hex digits. */
static gboolean
is_answered_in_text(const MlnRequest *request)
{
  return request->body.data[0] == 'f' &&
         (request->body.data[1] == 'y' || request->body.data[1] == 'z');
}

/* The number of sub-command bytes in @request, which the reply repeats: 0 or 1. "sn", "sv" and "sd"
 * have one. So does "fa 00" (automatic time), which is told from a date by being a byte shorter. */
static guint8
sub_command_len(const MlnRequest *request)
{
  const guint8 *body = request->body.data;

  if (body[0] == 'f')
    return body[1] == 'a' && request->body.len == LETTERS + 2;
  return request->body.len > LETTERS + 1 && body[0] == 's' &&
         (body[1] == 'n' || body[1] == 'v' || body[1] == 'd');
}

static void
append_digits(MlnBytes *frame, const char *before, const guint8 *data, gsize len)
{
  for (gsize i = 0; i < len; i++) {
    char text[4];
    int used = g_snprintf(text, sizeof text, "%s%02x", before, data[i]);

    mln_bytes_append(frame, (const guint8 *)text, (gsize)used);
  }
}

/* The offset of the first IP address in @body, or @body's length if it has none. */
static gsize
find_addresses(const MlnBytes *body)
{
  if (body->len == LETTERS + 2 + 3 * IP_BYTES && memcmp(body->data, "sn\x80\x01", 4) == 0)
    return LETTERS + 2;
  if (body->len == LETTERS + 1 + IP_BYTES && memcmp(body->data, "sn\x81", 3) == 0)
    return LETTERS + 1;
  return body->len;
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  guint8 id = mln_codec_zero_for_broadcast(request->id);

  mln_bytes_set(frame, request->body.data, LETTERS);
  append_digits(frame, " ", &id, 1);
  for (gsize i = LETTERS, first = find_addresses(&request->body); i < request->body.len; i++)
    append_digits(frame, i > first && (i - first) % IP_BYTES ? "" : " ", request->body.data + i, 1);
  mln_bytes_append_byte(frame, '\r');
}

static MlnScan
scan_request(MlnCursor *cursor, MlnRequest *request)
{
  const char *text = (const char *)cursor->data;
  MlnBytes bytes = {0};
  gsize at = LETTERS;

  if (cursor->len <= LETTERS || !g_ascii_islower(text[0]) || !g_ascii_islower(text[1]))
    return MLN_SCAN_NOISE;
  while (at + 3 < cursor->len && text[at] == ' ' && bytes.len < MAX_BODY) {
    gboolean is_address =
        at + 1 + 2 * (gsize)IP_BYTES < cursor->len && g_ascii_isdigit(text[at + 3]);
    gsize digits = is_address ? 2 * IP_BYTES : 2;

    if (!mln_bytes_append_digits(&bytes, text + at + 1, digits))
      break;
    at += 1 + digits;
  }
  if (text[at] != '\r' || bytes.len < 2)
    return MLN_SCAN_NOISE;

  cursor->frame_len = at + 1;
  *request =
      (MlnRequest){.id = mln_codec_broadcast_for_zero(bytes.data[0]), .purpose = MLN_PURPOSE_RAW};
  mln_bytes_set(&request->body, cursor->data, LETTERS);
  mln_bytes_append(&request->body, bytes.data + 1, bytes.len - 1U);
  return MLN_SCAN_FRAME;
}

/* Matches the start of the buffer against @shape, in which "l" is any lower-case letter, "h" any
 * hex digit, and other characters are literal. "l hh OK" matches "a 01 OK". */
static MlnScan
scan_shape(const MlnCursor *cursor, const char *shape)
{
  for (gsize i = 0; shape[i]; i++) {
    if (i == cursor->len)
      return MLN_SCAN_INCOMPLETE;

    char got = (char)cursor->data[i];
    if (shape[i] == 'l'   ? !g_ascii_islower(got)
        : shape[i] == 'h' ? !g_ascii_isxdigit(got)
                          : got != shape[i])
      return MLN_SCAN_NOISE;
  }
  return MLN_SCAN_FRAME;
}

/* Finds the end of a reply, and sets @data_at to the offset of its data. The final "x" is searched
 * for only after OK or NG, because the command letter may be "x" too. */
static MlnScan
scan_frame(MlnCursor *cursor, gsize *data_at)
{
  static const char *const heads[] = {"l hh OK",  "l hh NG", "l 0hh OK",
                                      "l 0hh NG", "l h OK",  "l h NG"};
  MlnScan found = MLN_SCAN_NOISE;

  for (gsize i = 0; i < G_N_ELEMENTS(heads) && found != MLN_SCAN_FRAME; i++) {
    found = MAX(found, scan_shape(cursor, heads[i]));
    *data_at = strlen(heads[i]);
  }
  if (found != MLN_SCAN_FRAME)
    return found;
  for (gsize i = *data_at; i < cursor->len; i++) {
    if (!g_ascii_isgraph((char)cursor->data[i]) || i == MLN_BYTES_MAX)
      return MLN_SCAN_NOISE;
    if (cursor->data[i] == 'x') {
      cursor->frame_len = i + 1;
      return MLN_SCAN_FRAME;
    }
  }
  return MLN_SCAN_INCOMPLETE;
}

/* Without a check code, a report's length is the only sign of a lost or added byte. */
static MlnScan
read_data(const MlnRequest *asked, const MlnBytes *text, MlnReply *reply)
{
  MlnBytes digits = {.len = text->len % 2, .data = {'0'}};

  if (is_answered_in_text(asked)) {
    reply->data = *text;
    return MLN_SCAN_FRAME;
  }
  mln_bytes_append(&digits, text->data, text->len);
  if (text->len == 0 || (text->len % 2 && asked->report_length > 0) ||
      !mln_bytes_append_digits(&reply->data, (const char *)digits.data, digits.len))
    return MLN_SCAN_DAMAGED;
  if (!mln_codec_sort_echo(asked, LETTERS, sub_command_len(asked), reply))
    mln_bytes_append_byte(&reply->subject, reply->data.data[0]);
  else if (asked->report_length > 0 && reply->data.len != asked->report_length)
    return MLN_SCAN_DAMAGED;
  return MLN_SCAN_FRAME;
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  gsize data_at = 0;
  MlnScan found = scan_frame(cursor, &data_at);
  MlnBytes text;

  if (found != MLN_SCAN_FRAME)
    return found;
  mln_bytes_set(&text, cursor->data + data_at, cursor->frame_len - data_at - 1);
  *reply = (MlnReply){
      .id = (guint8)g_ascii_strtoull((const char *)cursor->data + strlen("l "), NULL, 16),
      .kind = cursor->data[data_at - 1] == 'K' ? MLN_REPLY_REPORT : MLN_REPLY_REFUSED,
      .subject = {.len = 1, .data = {cursor->data[0]}}};
  if (reply->kind == MLN_REPLY_REFUSED)
    return MLN_SCAN_FRAME;
  if (asked && asked->body.len >= LETTERS && asked->body.data[1] == cursor->data[0])
    return read_data(asked, &text, reply);
  /* A report cannot be decoded without its request, so a reply to another command stays as text. */
  reply->data = text;
  return MLN_SCAN_FRAME;
}

static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  gboolean reports = reply->kind == MLN_REPLY_REPORT;

  mln_bytes_set(frame, request->body.data + 1, 1);
  append_digits(frame, " ", &reply->id, 1);
  mln_bytes_append(frame,
                   (const guint8 *)(reports || reply->kind == MLN_REPLY_DONE ? " OK" : " NG"), 3);
  append_digits(frame, "", request->body.data + LETTERS,
                reports ? sub_command_len(request) : (gsize)(request->body.len - LETTERS));
  if (reports && is_answered_in_text(request))
    mln_bytes_append(frame, reply->data.data, reply->data.len);
  else if (reports)
    append_digits(frame, "", reply->data.data, reply->data.len);
  mln_bytes_append_byte(frame, 'x');
}

/* The protocol has a broadcast, but it is not used: some models all reply to it at once, and with
 * no checksum the colliding replies could not be detected. */
const MlnCodec mln_codec_lg = {
    .name = "lg",
    .max_id = 255,
    .max_body = MAX_BODY,
    .names_its_acks = TRUE,
    .echoes_sets = TRUE,
    .reads_with_ff = TRUE,
    .parse_code = parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
