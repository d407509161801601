#include "web/answer.h"

#include "base/text.h"

#define JSON "application/json"

static const char common[] =
    "Connection: close\r\n"
    "Cache-Control: no-store\r\n"
    "Content-Security-Policy: default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; manifest-src 'self'; base-uri 'none'; form-action 'none'; "
    "frame-ancestors 'none'; require-trusted-types-for 'script'\r\n"
    "Cross-Origin-Resource-Policy: same-origin\r\n"
    "Referrer-Policy: no-referrer\r\n"
    "X-Content-Type-Options: nosniff\r\n";

static GString *
begin(guint status, const char *type)
{
  GString *text = g_string_new(NULL);

  g_string_printf(text, "HTTP/1.1 %u %s\r\n%sContent-Type: %s\r\n", status,
                  status == MLN_STATUS_TOO_MANY ? "Too Many Requests"
                                                : soup_status_get_phrase(status),
                  common, type);
  return text;
}

static void
finish(MlnVisitor *visitor, GString *head, const char *body, gsize len)
{
  g_string_append_printf(head, "Content-Length: %" G_GSIZE_FORMAT "\r\n\r\n", len);
  mln_visitor_send(visitor, head->str, head->len);
  mln_visitor_send(visitor, body, len);
  mln_visitor_end(visitor);
}

static void
finish_json(MlnVisitor *visitor, GString *head, JsonObject *body)
{
  g_autofree char *json = mln_json_to_line(body);
  g_autofree char *line = g_strconcat(json, "\n", NULL);

  finish(visitor, head, line, strlen(line));
}

void
mln_answer_begin(MlnVisitor *visitor, const char *type)
{
  g_autoptr(GString) head = g_string_append(begin(SOUP_STATUS_OK, type), "\r\n");

  mln_visitor_send(visitor, head->str, head->len);
  mln_visitor_stream(visitor);
}

void
mln_answer_bytes(MlnVisitor *visitor, const char *type, GBytes *body)
{
  g_autoptr(GString) head = begin(SOUP_STATUS_OK, type);

  finish(visitor, head, g_bytes_get_data(body, NULL), g_bytes_get_size(body));
}

void
mln_answer_json(MlnVisitor *visitor, guint status, JsonObject *body)
{
  g_autoptr(GString) head = begin(status, JSON);

  finish_json(visitor, head, body);
}

void
mln_answer_error(MlnVisitor *visitor, guint status, const char *header, const char *sentence)
{
  g_autoptr(GString) head = begin(status, JSON);
  g_autoptr(JsonObject) body = json_object_new();
  g_autofree char *clean = mln_text_clean(sentence);

  if (header)
    g_string_append_printf(head, "%s\r\n", header);
  json_object_set_string_member(body, "error", clean);
  finish_json(visitor, head, body);
}

void
mln_answer_prepare(SoupServerMessage *message, const char *sentence)
{
  g_autoptr(JsonObject) body = json_object_new();

  json_object_set_string_member(body, "error", sentence);

  g_autofree char *json = mln_json_to_line(body);
  soup_message_headers_replace(soup_server_message_get_response_headers(message), "Connection",
                               "close");
  soup_server_message_set_response(message, JSON, SOUP_MEMORY_COPY, json, strlen(json));
}

void
mln_answer_withdraw(SoupServerMessage *message)
{
  soup_message_headers_clear(soup_server_message_get_response_headers(message));
  soup_message_body_truncate(soup_server_message_get_response_body(message));
}
