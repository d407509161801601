/* iiyama's extended command set.
 *   request  02 "IYA" id '0' type length(2) 02 payload 03 check 0D
 *   reply    02 "IYA" id     type length(2) 02 payload 03 check 0D
 * The payload is hex digits, apart from texts. A request's body here is the type letter and then
 * the payload as bytes. A parameter's report is its value and then its maximum, 16 bits each. */

#include "base/error.h"
#include "protocol/codec.h"

#include <glib/gi18n.h>

#define STX 0x02
#define ETX 0x03
#define MAX_PAYLOAD 62
#define ASSET_WRITE "C00E"
#define ASSET_TEXT_AT 6

typedef enum {
  TAIL_HEX,
  TAIL_TEXT,
  TAIL_PARAMETER, /* type, maximum, value */
  TAIL_ECHO,      /* an acknowledgement, which repeats the request's data */
} Tail;

/* The reply to a request of type 'A'. In @reply, "rr" is the result code and "pp" a page number
 * that the request also has after its code. */
typedef struct {
  const char *request;
  const char *reply;
  Tail tail;
} Shape;

static const Shape commands[] = {
    {"01D6", "02rrD6", TAIL_PARAMETER},
    {"C203D6", "rrC203D6", TAIL_ECHO},
    {"0C", "rr0C", TAIL_ECHO},
    {"0D", "rr0D", TAIL_ECHO},
    {"C00B", "C10B", TAIL_TEXT},
    {ASSET_WRITE, "rrC00E", TAIL_ECHO},
    {"C211", "C311", TAIL_HEX},
    {"C212", "C312rr", TAIL_ECHO},
    {"C213", "C313pp", TAIL_HEX},
    {"C214", "C314rrpp", TAIL_ECHO},
    {"C216", "C316", TAIL_TEXT},
    {"C217", "C317", TAIL_TEXT},
    {"B1", "A1", TAIL_HEX},
};

typedef struct {
  guint8 id;
  char type;
  char text[MAX_PAYLOAD + 1];
  gsize len;
} Packet;

static gboolean
append_unhexed(MlnBytes *bytes, const char *digits, gsize len)
{
  for (gsize i = 0; i < len; i += 2) {
    if (i + 1 == len || !g_ascii_isxdigit(digits[i]) || !g_ascii_isxdigit(digits[i + 1]))
      return FALSE;
    mln_bytes_append_byte(bytes, (guint8)(g_ascii_xdigit_value(digits[i]) << 4 |
                                          g_ascii_xdigit_value(digits[i + 1])));
  }
  return TRUE;
}

static void
put_text(Packet *packet, const char *text, gsize len)
{
  for (gsize i = 0; i < len && packet->len < MAX_PAYLOAD; i++)
    packet->text[packet->len++] = text[i];
}

static void
put_hex(Packet *packet, const guint8 *data, gsize len)
{
  for (gsize i = 0; i < len; i++) {
    char digits[3];

    g_snprintf(digits, sizeof digits, "%02X", data[i]);
    put_text(packet, digits, 2);
  }
}

static Packet
packet_of(const MlnRequest *request)
{
  Packet packet = {.id = request->id, .type = (char)request->body.data[0]};

  for (gsize i = 1; i < request->body.len; i++) {
    if (packet.len >= ASSET_TEXT_AT && g_str_has_prefix(packet.text, ASSET_WRITE))
      put_text(&packet, (const char *)&request->body.data[i], 1);
    else
      put_hex(&packet, &request->body.data[i], 1);
  }
  return packet;
}

static const Shape *
shape_of(const Packet *request)
{
  for (gsize i = 0; request->type == 'A' && i < G_N_ELEMENTS(commands); i++)
    if (g_str_has_prefix(request->text, commands[i].request))
      return &commands[i];
  return NULL;
}

static void
encode(const Packet *packet, gboolean from_controller, MlnBytes *frame)
{
  char head[16];
  int len = g_snprintf(head, sizeof head, "\002IYA%c%s%c%02X\002",
                       packet->id == MLN_ID_BROADCAST ? '*' : 'A' + packet->id - 1,
                       from_controller ? "0" : "", packet->type, (guint)packet->len + 2);

  mln_bytes_set(frame, (const guint8 *)head, (gsize)len);
  mln_bytes_append(frame, (const guint8 *)packet->text, packet->len);
  mln_bytes_append_byte(frame, ETX);
  mln_bytes_append_byte(frame, mln_bytes_xor(frame->data + 1, frame->len - 1U));
  mln_bytes_append_byte(frame, '\r');
}

/* Frames by length, because the check code can itself be 0D. */
static MlnScan
scan(MlnCursor *cursor, guint8 check_offset, Packet *packet)
{
  const guint8 *data = cursor->data;

  if ((data[0] != STX && data[0] != 0x01) || memcmp(data + 1, "IYA", MIN(cursor->len - 1, 3)) != 0)
    return MLN_SCAN_NOISE;
  if (cursor->len < 10)
    return MLN_SCAN_INCOMPLETE;

  gsize type_at = data[5] == '0' ? 6 : 5;
  MlnBytes length = {0};
  if ((!g_ascii_isupper(data[4]) && data[4] != '*') || data[type_at + 3] != STX ||
      !append_unhexed(&length, (const char *)data + type_at + 1, 2) || length.data[0] < 2 ||
      length.data[0] > MAX_PAYLOAD + 2)
    return MLN_SCAN_NOISE;

  gsize check_at = type_at + 3 + length.data[0];
  if (cursor->len < check_at + 2)
    return MLN_SCAN_INCOMPLETE;
  if (data[check_at - 1] != ETX || data[check_at + 1] != '\r')
    return MLN_SCAN_NOISE;

  *packet = (Packet){.id = data[4] == '*' ? MLN_ID_BROADCAST : (guint8)(data[4] - 'A' + 1),
                     .type = (char)data[type_at]};
  put_text(packet, (const char *)data + type_at + 4, length.data[0] - 2U);
  cursor->frame_len = check_at + 2;
  return mln_bytes_xor(data + 1, check_at) == check_offset ? MLN_SCAN_FRAME : MLN_SCAN_DAMAGED;
}

static gboolean
parse_code(const char *text, MlnBytes *code, GError **error)
{
  char type = g_ascii_toupper(text[0]);

  if (!type || !strchr("ACE", type) || text[1] != ' ')
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” must be the type A, C or E, a space, and hex digits, such as C 00 10"),
                    text);
  *code = (MlnBytes){.len = 1, .data = {(guint8)type}};
  return mln_bytes_append_hex(code, text + 2, error);
}

static void
subject_of(const MlnRequest *request, MlnBytes *subject)
{
  Packet packet = packet_of(request);
  const Shape *shape = shape_of(&packet);
  gsize len = shape ? 1 + strlen(shape->request) / 2 + (strstr(shape->reply, "pp") ? 1 : 0) : 3;

  mln_bytes_set(subject, request->body.data, MIN(len, request->body.len));
}

static gboolean
decode_tail(Tail tail, const char *text, gsize len, MlnReply *reply)
{
  MlnBytes fields = {0};

  switch (tail) {
  case TAIL_HEX:
    return append_unhexed(&reply->data, text, len);
  case TAIL_TEXT:
    mln_bytes_set(&reply->data, (const guint8 *)text, len);
    return TRUE;
  case TAIL_PARAMETER:
    if (len != 10 || !append_unhexed(&fields, text, len))
      return reply->kind == MLN_REPLY_REFUSED;
    mln_bytes_set(&reply->data, fields.data + 3, 2);
    mln_bytes_append(&reply->data, fields.data + 1, 2);
    return TRUE;
  case TAIL_ECHO:
    return TRUE;
  }
  return FALSE;
}

static gboolean
decode_command_reply(const Shape *shape, const Packet *packet, MlnReply *reply)
{
  gsize len = strlen(shape->reply);
  if (packet->len < len)
    return FALSE;

  reply->kind = shape->tail == TAIL_ECHO ? MLN_REPLY_DONE : MLN_REPLY_REPORT;
  reply->subject = (MlnBytes){.len = 1, .data = {'A'}};
  reply->data.len = 0;
  append_unhexed(&reply->subject, shape->request, strlen(shape->request));
  for (gsize i = 0; i < len; i += 2) {
    const char *got = packet->text + i;

    if (shape->reply[i] == 'r' && strncmp(got, "01", 2) == 0)
      reply->kind = MLN_REPLY_REFUSED;
    else if (shape->reply[i] == 'p'
                 ? !append_unhexed(&reply->subject, got, 2)
                 : g_ascii_strncasecmp(got, shape->reply[i] == 'r' ? "00" : shape->reply + i, 2) !=
                       0)
      return FALSE;
  }
  return decode_tail(shape->tail, packet->text + len, packet->len - len, reply);
}

static gboolean
decode_reply(const Packet *packet, MlnReply *reply)
{
  if (packet->len == 2 && g_str_equal(packet->text, "BE")) {
    reply->kind = MLN_REPLY_NOT_UNDERSTOOD;
    return TRUE;
  }
  if (packet->type == 'D' || packet->type == 'F') {
    gboolean ok = g_str_has_prefix(packet->text, "00");

    reply->kind = !ok ? MLN_REPLY_REFUSED : packet->type == 'D' ? MLN_REPLY_REPORT : MLN_REPLY_DONE;
    reply->subject = (MlnBytes){.len = 1, .data = {packet->type == 'D' ? 'C' : 'E'}};
    return packet->len >= 6 && append_unhexed(&reply->subject, packet->text + 2, 4) &&
           decode_tail(TAIL_PARAMETER, packet->text + 6, packet->len - 6, reply);
  }
  for (gsize i = 0; packet->type == 'B' && i < G_N_ELEMENTS(commands); i++)
    if (decode_command_reply(&commands[i], packet, reply))
      return TRUE;
  return FALSE;
}

static MlnScan
scan_reply(MlnCursor *cursor, const MlnRequest *asked, MlnReply *reply)
{
  Packet packet;
  MlnScan found = scan(cursor, 0, &packet);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  *reply = (MlnReply){.id = packet.id, .check = cursor->data[cursor->frame_len - 2]};
  return decode_reply(&packet, reply) ? found : MLN_SCAN_NOISE;
}

static MlnScan
scan_request_with(MlnCursor *cursor, guint8 check_offset, MlnRequest *request)
{
  Packet packet;
  MlnScan found = scan(cursor, check_offset, &packet);
  if (found == MLN_SCAN_NOISE || found == MLN_SCAN_INCOMPLETE)
    return found;

  gsize hex_len =
      g_str_has_prefix(packet.text, ASSET_WRITE) ? MIN(packet.len, ASSET_TEXT_AT) : packet.len;
  *request = (MlnRequest){
      .id = packet.id, .intent = MLN_INTENT_RAW, .body = {.len = 1, .data = {(guint8)packet.type}}};
  if (cursor->data[5] != '0' || !append_unhexed(&request->body, packet.text, hex_len))
    return MLN_SCAN_DAMAGED;
  mln_bytes_append(&request->body, (const guint8 *)packet.text + hex_len, packet.len - hex_len);
  return found;
}

static void
put_parameter(Packet *packet, const guint8 *value, const MlnReply *reply)
{
  put_text(packet, "00", 2);
  put_hex(packet, reply->data.data + 2, 2);
  put_hex(packet, value, 2);
}

static void
put_command_reply(Packet *packet, const Shape *shape, const Packet *asked, const MlnReply *reply,
                  const char *result)
{
  gsize used = strlen(shape->request);

  for (const char *pair = shape->reply; *pair; pair += 2) {
    put_text(packet, *pair == 'r' ? result : *pair == 'p' ? asked->text + used : pair, 2);
    used += *pair == 'p' ? 2 : 0;
  }
  if (shape->tail == TAIL_HEX)
    put_hex(packet, reply->data.data, reply->data.len);
  else if (shape->tail == TAIL_TEXT)
    put_text(packet, (const char *)reply->data.data, reply->data.len);
  else if (shape->tail == TAIL_PARAMETER)
    put_parameter(packet, reply->data.data, reply);
  else
    put_text(packet, asked->text + used, asked->len - MIN(used, asked->len));
}

static void
encode_reply(const MlnRequest *request, const MlnReply *reply, MlnBytes *frame)
{
  Packet asked = packet_of(request);
  const Shape *shape = shape_of(&asked);
  gboolean ok = reply->kind == MLN_REPLY_REPORT || reply->kind == MLN_REPLY_DONE;
  gboolean understood = reply->kind != MLN_REPLY_NOT_UNDERSTOOD;
  const char *result = ok ? "00" : "01";
  Packet packet = {.id = reply->id, .type = (char)(asked.type + 1)};

  if (understood && (asked.type == 'C' || asked.type == 'E')) {
    put_text(&packet, result, 2);
    put_text(&packet, asked.text, 4);
    put_parameter(&packet, asked.type == 'E' ? request->body.data + 3 : reply->data.data, reply);
  } else if (understood && shape && (ok || strstr(shape->reply, "rr"))) {
    put_command_reply(&packet, shape, &asked, reply, result);
  } else {
    packet.type = 'A';
    put_text(&packet, "BE", 2);
  }
  encode(&packet, FALSE, frame);
}

static void
encode_request(const MlnRequest *request, MlnBytes *frame)
{
  Packet packet = packet_of(request);

  encode(&packet, TRUE, frame);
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

/* The one public driver leaves ETX out of its requests' check code, so some display wants that. */
static const MlnCodec without_etx = {
    .name = "iiyama-no-etx",
    .max_id = 26,
    .max_body = 36,
    .can_broadcast = TRUE,
    .check_may_be_constant = TRUE,
    .parse_code = parse_code,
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
    .check_may_be_constant = TRUE,
    .dialect = &without_etx,
    .parse_code = parse_code,
    .subject_of = subject_of,
    .encode_request = encode_request,
    .scan_reply = scan_reply,
    .scan_request = scan_request,
    .encode_reply = encode_reply,
};
