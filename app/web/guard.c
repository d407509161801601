#include "web/guard.h"

#include <libsoup/soup.h>

struct _MlnGuard {
  GInputStream parent_instance;
  GPollableInputStream *source;
  GString *head; /* what has been read so far; NULL once the headers have passed */
};

static void pollable_init(GPollableInputStreamInterface *iface);

G_DEFINE_FINAL_TYPE_WITH_CODE(MlnGuard, mln_guard, G_TYPE_INPUT_STREAM,
                              G_IMPLEMENT_INTERFACE(G_TYPE_POLLABLE_INPUT_STREAM, pollable_init))

static gboolean
is_safe(const char *head, gsize len)
{
  static const char *const methods[] = {"GET",   "POST",   "HEAD",    "PUT",
                                        "PATCH", "DELETE", "OPTIONS", NULL};
  g_autoptr(SoupMessageHeaders) headers = soup_message_headers_new(SOUP_MESSAGE_HEADERS_REQUEST);
  g_autofree char *method = NULL;

  return soup_headers_parse_request(head, (int)len, headers, &method, NULL, NULL) ==
             SOUP_STATUS_OK &&
         g_strv_contains(methods, method) &&
         soup_message_headers_get_encoding(headers) != SOUP_ENCODING_UNRECOGNIZED;
}

/* The headers are judged before their last byte is passed on. libsoup limits their size. */
static gboolean
may_pass(MlnGuard *self, const char *data, gsize len)
{
  for (gsize i = 0; self->head && i < len; i++) {
    if (!data[i] || (self->head->len == 0 && !g_ascii_isupper(data[i])))
      return FALSE;

    const char *last = self->head->str + self->head->len - MIN(self->head->len, 2);
    gsize blank = data[i] != '\n'                ? 0
                  : g_str_has_suffix(last, "\n") ? 1
                  : g_str_equal(last, "\n\r")    ? 2
                                                 : 0;
    g_string_append_c(self->head, data[i]);
    if (!blank)
      continue;

    g_autoptr(GString) head = g_steal_pointer(&self->head);
    return is_safe(head->str, head->len - blank);
  }
  return len > 0;
}

static gssize
read_nonblocking(GPollableInputStream *stream, void *buffer, gsize size, GError **error)
{
  MlnGuard *self = MLN_GUARD(stream);
  gssize count = g_pollable_input_stream_read_nonblocking(self->source, buffer, size, NULL, error);

  if (count < 0 || may_pass(self, buffer, (gsize)count))
    return count;
  g_set_error_literal(error, G_IO_ERROR, G_IO_ERROR_INVALID_DATA, "Not a request");
  return -1;
}

static gssize
read_fn(GInputStream *stream, void *buffer, gsize size, GCancellable *cancellable, GError **error)
{
  return read_nonblocking(G_POLLABLE_INPUT_STREAM(stream), buffer, size, error);
}

static gboolean
is_readable(GPollableInputStream *stream)
{
  return g_pollable_input_stream_is_readable(MLN_GUARD(stream)->source);
}

static GSource *
create_source(GPollableInputStream *stream, GCancellable *cancellable)
{
  g_autoptr(GSource) below = g_pollable_input_stream_create_source(MLN_GUARD(stream)->source, NULL);

  return g_pollable_source_new_full(stream, below, cancellable);
}

static gboolean
close_fn(GInputStream *stream, GCancellable *cancellable, GError **error)
{
  g_signal_emit_by_name(stream, "closed");
  return TRUE;
}

static void
pollable_init(GPollableInputStreamInterface *iface)
{
  iface->is_readable = is_readable;
  iface->create_source = create_source;
  iface->read_nonblocking = read_nonblocking;
}

static void
mln_guard_finalize(GObject *object)
{
  MlnGuard *self = MLN_GUARD(object);

  if (self->head)
    g_string_free(self->head, TRUE);
  g_object_unref(self->source);
  G_OBJECT_CLASS(mln_guard_parent_class)->finalize(object);
}

static void
mln_guard_class_init(MlnGuardClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_guard_finalize;
  G_INPUT_STREAM_CLASS(klass)->read_fn = read_fn;
  G_INPUT_STREAM_CLASS(klass)->close_fn = close_fn;
  g_signal_new("closed", MLN_TYPE_GUARD, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_guard_init(MlnGuard *self)
{
  self->head = g_string_new(NULL);
}

MlnGuard *
mln_guard_new(GPollableInputStream *source)
{
  MlnGuard *self = g_object_new(MLN_TYPE_GUARD, NULL);

  self->source = g_object_ref(source);
  return self;
}
