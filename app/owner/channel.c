#include "owner/channel.h"

/* Both for one message, and for what waits to be sent to a process that does not read. */
#define SIZE_LIMIT ((gsize)256 * 1000 * 1000)

/* Reference-counted, because its function may free it in the middle of a delivery. */
struct MlnChannel {
  GSocket *socket; /* NULL once it is freed */
  MlnChannelFunc func;
  gpointer owner;
  GSource *reader; /* NULL once it has closed */
  GSource *writer; /* set while there is output that the socket has not taken */
  GByteArray *input;
  GByteArray *output;
  gsize sent; /* of @output */
};

static const char *const types[] = {[MLN_MESSAGE_HELLO] = "(us)",
                                    [MLN_MESSAGE_HAND_OVER] = "()",
                                    [MLN_MESSAGE_PRESENT] = "(sass)",
                                    [MLN_MESSAGE_RUN] = MLN_RUN_TYPE,
                                    [MLN_MESSAGE_CANCEL] = "()",
                                    [MLN_MESSAGE_LINE] = "(may)",
                                    [MLN_MESSAGE_BEGUN] = "()",
                                    [MLN_MESSAGE_WRITE] = "(uay)",
                                    [MLN_MESSAGE_ASK] = "()",
                                    [MLN_MESSAGE_END] = "(u)",
                                    [MLN_MESSAGE_TRAFFIC] = "(a(ayayay))"};

static void
drop_source(GSource *source)
{
  g_source_destroy(source);
  g_source_unref(source);
}

static GSource *
add_source(MlnChannel *self, GIOCondition condition, GSocketSourceFunc func)
{
  GSource *source = g_socket_create_source(self->socket, condition, NULL);

  g_source_set_callback(source, G_SOURCE_FUNC(func), self, NULL);
  g_source_attach(source, NULL);
  return source;
}

static void
clear(MlnChannel *self)
{
  g_byte_array_unref(self->input);
  g_byte_array_unref(self->output);
}

/* Delivers the messages that have arrived whole. FALSE if one makes no sense. */
static gboolean
deliver(MlnChannel *self)
{
  guint32 size;

  while (self->socket && self->input->len >= sizeof size) {
    memcpy(&size, self->input->data, sizeof size);
    if (size > SIZE_LIMIT)
      return FALSE;
    if (self->input->len < sizeof size + size)
      break;

    g_autoptr(GBytes) bytes = g_bytes_new(self->input->data + sizeof size, size);
    g_autoptr(GVariant) whole =
        g_variant_ref_sink(g_variant_new_from_bytes(G_VARIANT_TYPE("(uv)"), bytes, FALSE));
    g_autoptr(GVariant) body = NULL;
    guint32 message;

    g_byte_array_remove_range(self->input, 0, (guint)sizeof size + size);
    g_variant_get(whole, "(uv)", &message, &body);
    if (message >= G_N_ELEMENTS(types) ||
        !g_variant_is_of_type(body, G_VARIANT_TYPE(types[message])))
      return FALSE;
    self->func(self->owner, message, body);
  }
  return TRUE;
}

static gboolean
on_readable(GSocket *socket, GIOCondition condition, gpointer data)
{
  MlnChannel *self = g_rc_box_acquire(data);
  g_autoptr(GError) error = NULL;
  char block[65536];
  gssize count = g_socket_receive_with_blocking(socket, block, sizeof block, FALSE, NULL, &error);

  if (count > 0)
    g_byte_array_append(self->input, (const guint8 *)block, (guint)count);
  if (count > 0 ? !deliver(self) : !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK)) {
    g_clear_pointer(&self->reader, drop_source);
    g_clear_pointer(&self->writer, drop_source);
    self->func(self->owner, MLN_MESSAGE_CLOSED, NULL);
  }
  g_rc_box_release_full(self, (GDestroyNotify)clear);
  return G_SOURCE_CONTINUE;
}

static gboolean
on_writable(GSocket *socket, GIOCondition condition, gpointer data)
{
  MlnChannel *self = data;
  g_autoptr(GError) error = NULL;
  gssize count = g_socket_send_with_blocking(socket, (const char *)self->output->data + self->sent,
                                             self->output->len - self->sent, FALSE, NULL, &error);
  gboolean has_failed = self->output->len > SIZE_LIMIT ||
                        (error && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK));

  self->sent += (gsize)MAX(count, 0);
  if (has_failed)
    g_socket_shutdown(socket, TRUE, TRUE, NULL);
  if (has_failed || self->sent == self->output->len) {
    g_byte_array_set_size(self->output, 0);
    self->sent = 0;
    g_clear_pointer(&self->writer, drop_source);
  } else if (!self->writer) {
    self->writer = add_source(self, G_IO_OUT, on_writable);
  }
  return G_SOURCE_CONTINUE;
}

MlnChannel *
mln_channel_new(GSocket *socket, MlnChannelFunc func, gpointer owner)
{
  MlnChannel *self = g_rc_box_new0(MlnChannel);

  *self = (MlnChannel){.socket = g_object_ref(socket),
                       .func = func,
                       .owner = owner,
                       .input = g_byte_array_new(),
                       .output = g_byte_array_new()};
  self->reader = add_source(self, G_IO_IN, on_readable);
  return self;
}

void
mln_channel_free(MlnChannel *self)
{
  g_clear_pointer(&self->reader, drop_source);
  g_clear_pointer(&self->writer, drop_source);
  g_socket_close(self->socket, NULL);
  g_clear_object(&self->socket);
  g_rc_box_release_full(self, (GDestroyNotify)clear);
}

void
mln_channel_send(MlnChannel *self, MlnMessage message, GVariant *body)
{
  g_autoptr(GVariant) whole =
      g_variant_ref_sink(g_variant_new("(uv)", message, body ? body : g_variant_new("()")));
  guint32 size = (guint32)g_variant_get_size(whole);

  if (!self->reader)
    return;
  g_byte_array_append(self->output, (const guint8 *)&size, sizeof size);
  g_byte_array_append(self->output, g_variant_get_data(whole), size);
  on_writable(self->socket, G_IO_OUT, self);
}

gboolean
mln_channel_is_sending(const MlnChannel *self)
{
  return self->writer != NULL;
}

gboolean
mln_channel_wait(MlnChannel *self, guint ms)
{
  return self->reader &&
         g_socket_condition_timed_wait(self->socket, G_IO_IN, (gint64)ms * 1000, NULL, NULL) &&
         on_readable(self->socket, G_IO_IN, self);
}
