#include "protocol/message.h"

#include "base/error.h"

#include <glib/gi18n.h>

#define STX 0x02
#define ETX 0x03

/* The offset at which the payload changes from hex digits to plain text, or G_MAXSIZE. */
static gsize
text_start(const MlnGrammar *grammar, const MlnMessage *message)
{
  return grammar->text_write && g_str_has_prefix(message->text, grammar->text_write)
             ? strlen(grammar->text_write) + 2
             : G_MAXSIZE;
}

static void
put_text(MlnMessage *message, const char *text, gsize len)
{
  for (gsize i = 0; i < len && message->len < MLN_PAYLOAD_MAX; i++)
    message->text[message->len++] = text[i];
}

static void
put_hex(MlnMessage *message, const guint8 *data, gsize len)
{
  for (gsize i = 0; i < len; i++) {
    char digits[3];

    g_snprintf(digits, sizeof digits, "%02X", data[i]);
    put_text(message, digits, 2);
  }
}

MlnMessage
mln_message_of_request(const MlnGrammar *grammar, const MlnRequest *request)
{
  MlnMessage message = {.id = request->id, .type = (char)request->body.data[0]};

  for (gsize i = 1; i < request->body.len; i++) {
    if (message.len >= text_start(grammar, &message))
      put_text(&message, (const char *)&request->body.data[i], 1);
    else
      put_hex(&message, &request->body.data[i], 1);
  }
  return message;
}

static const MlnShape *
shape_of(const MlnGrammar *grammar, const MlnMessage *request)
{
  for (const MlnShape *shape = grammar->shapes; request->type == 'A' && shape->request; shape++)
    if (g_str_has_prefix(request->text, shape->request))
      return shape;
  return NULL;
}

gboolean
mln_message_parse_code(const char *text, MlnBytes *code, GError **error)
{
  char type = g_ascii_toupper(text[0]);

  if (!type || !strchr("ACE", type) || text[1] != ' ')
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” must be the type A, C or E, a space, and hex digits, such as C 00 10"),
                    text);
  *code = (MlnBytes){.len = 1, .data = {(guint8)type}};
  return mln_bytes_append_hex(code, text + 2, error);
}

void
mln_message_subject_of(const MlnGrammar *grammar, const MlnRequest *request, MlnBytes *subject)
{
  MlnMessage message = mln_message_of_request(grammar, request);
  const MlnShape *shape = shape_of(grammar, &message);
  gsize len = shape ? 1 + strlen(shape->request) / 2 + (strstr(shape->reply, "pp") ? 1 : 0) : 3;

  mln_bytes_set(subject, request->body.data, MIN(len, request->body.len));
}

static gboolean
decode_tail(MlnTail tail, const char *text, gsize len, MlnReply *reply)
{
  MlnBytes fields = {0};

  switch (tail) {
  case MLN_TAIL_HEX:
    return mln_bytes_append_digits(&reply->data, text, len);
  case MLN_TAIL_TEXT:
    mln_bytes_set(&reply->data, (const guint8 *)text, len);
    return TRUE;
  case MLN_TAIL_PARAMETER:
    if (len != 10 || !mln_bytes_append_digits(&fields, text, len))
      return reply->kind == MLN_REPLY_REFUSED;
    mln_bytes_set(&reply->data, fields.data + 3, 2);
    mln_bytes_append(&reply->data, fields.data + 1, 2);
    return TRUE;
  case MLN_TAIL_ECHO:
  case MLN_TAIL_WORD:
  case MLN_TAIL_NONE:
  case MLN_TAIL_REFUSAL:
    return TRUE;
  }
  return FALSE;
}

static gboolean
decode_command_reply(const MlnShape *shape, const MlnMessage *message, MlnReply *reply)
{
  gsize len = strlen(shape->reply);
  if (message->len < len)
    return FALSE;

  reply->kind = shape->tail == MLN_TAIL_REFUSAL ? MLN_REPLY_REFUSED
                : shape->tail >= MLN_TAIL_ECHO  ? MLN_REPLY_DONE
                                                : MLN_REPLY_REPORT;
  reply->subject = (MlnBytes){.len = 1, .data = {'A'}};
  reply->data.len = 0;
  mln_bytes_append_digits(&reply->subject, shape->request, strlen(shape->request));
  for (gsize i = 0; i < len; i += 2) {
    const char *got = message->text + i;

    if (shape->reply[i] == 'r' && strncmp(got, "01", 2) == 0)
      reply->kind = MLN_REPLY_REFUSED;
    else if (shape->reply[i] == 'p'
                 ? !mln_bytes_append_digits(&reply->subject, got, 2)
                 : g_ascii_strncasecmp(got, shape->reply[i] == 'r' ? "00" : shape->reply + i, 2) !=
                       0)
      return FALSE;
  }
  return decode_tail(shape->tail, message->text + len, message->len - len, reply);
}

gboolean
mln_message_to_reply(const MlnGrammar *grammar, const MlnMessage *message, MlnReply *reply)
{
  if (message->len == 2 && g_str_equal(message->text, "BE")) {
    reply->kind = MLN_REPLY_NOT_UNDERSTOOD;
    return TRUE;
  }
  if (message->type == 'D' || message->type == 'F') {
    gboolean ok = g_str_has_prefix(message->text, "00");

    reply->kind = !ok                    ? MLN_REPLY_REFUSED
                  : message->type == 'D' ? MLN_REPLY_REPORT
                                         : MLN_REPLY_DONE;
    reply->subject = (MlnBytes){.len = 1, .data = {message->type == 'D' ? 'C' : 'E'}};
    return message->len >= 6 && mln_bytes_append_digits(&reply->subject, message->text + 2, 4) &&
           decode_tail(MLN_TAIL_PARAMETER, message->text + 6, message->len - 6, reply);
  }
  for (const MlnShape *shape = grammar->shapes; message->type == 'B' && shape->request; shape++)
    if (decode_command_reply(shape, message, reply))
      return TRUE;
  return FALSE;
}

static void
put_parameter(MlnMessage *message, const guint8 *value, const MlnReply *reply)
{
  put_text(message, "00", 2);
  put_hex(message, reply->data.data + 2, 2);
  put_hex(message, value, 2);
}

static void
put_command_reply(MlnMessage *message, const MlnShape *shape, const MlnMessage *asked,
                  const MlnReply *reply, const char *result)
{
  gsize used = strlen(shape->request);

  for (const char *pair = shape->reply; *pair; pair += 2) {
    put_text(message, *pair == 'r' ? result : *pair == 'p' ? asked->text + used : pair, 2);
    used += *pair == 'p' ? 2 : 0;
  }

  gsize left = asked->len - MIN(used, asked->len);
  if (shape->tail == MLN_TAIL_HEX)
    put_hex(message, reply->data.data, reply->data.len);
  else if (shape->tail == MLN_TAIL_TEXT)
    put_text(message, (const char *)reply->data.data, reply->data.len);
  else if (shape->tail == MLN_TAIL_PARAMETER)
    put_parameter(message, reply->data.data, reply);
  else if (shape->tail == MLN_TAIL_ECHO)
    put_text(message, asked->text + used, left);
  else if (shape->tail == MLN_TAIL_WORD)
    put_text(message, asked->text + used, MIN(left, 4));
}

MlnMessage
mln_message_of_reply(const MlnGrammar *grammar, const MlnRequest *request, const MlnReply *reply)
{
  MlnMessage asked = mln_message_of_request(grammar, request);
  const MlnShape *shape = shape_of(grammar, &asked);
  gboolean ok = reply->kind == MLN_REPLY_REPORT || reply->kind == MLN_REPLY_DONE;
  gboolean understood = reply->kind != MLN_REPLY_NOT_UNDERSTOOD;
  const char *result = ok ? "00" : "01";
  MlnMessage message = {.id = reply->id, .type = (char)(asked.type + 1)};

  if (understood && (asked.type == 'C' || asked.type == 'E')) {
    put_text(&message, result, 2);
    put_text(&message, asked.text, 4);
    put_parameter(&message, asked.type == 'E' ? request->body.data + 3 : reply->data.data, reply);
  } else if (understood && shape && (ok || strstr(shape->reply, "rr"))) {
    put_command_reply(&message, shape, &asked, reply, result);
  } else {
    message.type = grammar->null_type;
    put_text(&message, "BE", 2);
  }
  return message;
}

gboolean
mln_message_to_request(const MlnGrammar *grammar, const MlnMessage *message, MlnRequest *request)
{
  gsize hex_len = MIN(message->len, text_start(grammar, message));

  *request = (MlnRequest){.id = message->id,
                          .purpose = MLN_PURPOSE_RAW,
                          .body = {.len = 1, .data = {(guint8)message->type}}};
  if (!mln_bytes_append_digits(&request->body, message->text, hex_len))
    return FALSE;
  mln_bytes_append(&request->body, (const guint8 *)message->text + hex_len, message->len - hex_len);
  return TRUE;
}

void
mln_message_finish_frame(const MlnMessage *message, MlnBytes *frame)
{
  char head[8];
  int len = g_snprintf(head, sizeof head, "%c%02X\002", message->type, (guint)message->len + 2);

  mln_bytes_append(frame, (const guint8 *)head, (gsize)len);
  mln_bytes_append(frame, (const guint8 *)message->text, message->len);
  mln_bytes_append_byte(frame, ETX);
  mln_bytes_append_byte(frame, mln_bytes_xor(frame->data + 1, frame->len - 1U));
  mln_bytes_append_byte(frame, '\r');
}

/* The end of the frame is found from its length field, because the checksum may be 0D too. */
MlnScan
mln_message_scan(MlnCursor *cursor, gsize type_at, guint8 check_offset, MlnMessage *message)
{
  const guint8 *data = cursor->data;
  MlnBytes length = {0};

  if (cursor->len <= type_at + 3)
    return MLN_SCAN_INCOMPLETE;
  if (data[type_at + 3] != STX ||
      !mln_bytes_append_digits(&length, (const char *)data + type_at + 1, 2) ||
      length.data[0] < 2 || length.data[0] > MLN_PAYLOAD_MAX + 2)
    return MLN_SCAN_NOISE;

  gsize check_at = type_at + 3 + length.data[0];
  if (cursor->len < check_at + 2)
    return MLN_SCAN_INCOMPLETE;
  if (data[check_at - 1] != ETX || data[check_at + 1] != '\r')
    return MLN_SCAN_NOISE;

  *message = (MlnMessage){.type = (char)data[type_at]};
  put_text(message, (const char *)data + type_at + 4, length.data[0] - 2U);
  cursor->frame_len = check_at + 2;
  return mln_bytes_xor(data + 1, check_at) == check_offset ? MLN_SCAN_FRAME : MLN_SCAN_DAMAGED;
}
