#include "web/visitor.h"

#include "base/clock.h"
#include "web/bounds.h"
#include "web/guard.h"

#include <netinet/in.h>
#include <netinet/tcp.h>

/* Closing a socket that has unread input can destroy the answer on its way. So the client gets this
 * long to close first. */
#define LINGER_MS 2000
#define VISITOR "mln-visitor"

struct _MlnVisitor {
  GObject parent_instance;
  MlnVisitorStage stage;
  gint64 since;
  GSocket *socket;
  GIOStream *stream; /* on @socket, with TLS if there is any */
  GIOStream *taken;  /* libsoup's wrapper, once it has given that up */
  GSocketAddress *peer;
  SoupServer *server; /* NULL once it is closed */
  GByteArray *unsent;
  GSource *reader;
  GSource *writer;
  guint deadline;
};

G_DEFINE_FINAL_TYPE(MlnVisitor, mln_visitor, G_TYPE_OBJECT)

static void
clear_source(GSource **source)
{
  if (*source)
    g_source_destroy(*source);
  g_clear_pointer(source, g_source_unref);
}

static void
attach(MlnVisitor *self, GSource **slot, GSource *source, GSourceFunc func)
{
  clear_source(slot);
  *slot = source;
  g_source_set_callback(source, func, self, NULL);
  g_source_attach(source, NULL);
}

static void
move_to(MlnVisitor *self, MlnVisitorStage stage)
{
  self->stage = stage;
  self->since = g_get_monotonic_time();
  g_signal_emit_by_name(self, "moved");
}

/* The socket is only shut down. libsoup or a handshake may still be polling it, and let go when
 * they find that out. */
void
mln_visitor_close(MlnVisitor *self)
{
  if (self->stage == MLN_VISITOR_CLOSED)
    return;
  g_socket_shutdown(self->socket, TRUE, TRUE, NULL);
  g_object_set_data(G_OBJECT(self->peer), VISITOR, NULL);
  g_clear_handle_id(&self->deadline, g_source_remove);
  clear_source(&self->reader);
  clear_source(&self->writer);
  g_clear_object(&self->server);
  move_to(self, MLN_VISITOR_CLOSED);
}

static void
on_deadline(gpointer visitor)
{
  g_autoptr(MlnVisitor) self = g_object_ref(visitor);

  self->deadline = 0;
  mln_visitor_close(self);
}

/* With 0, there is none. */
static void
set_deadline(MlnVisitor *self, guint ms)
{
  g_clear_handle_id(&self->deadline, g_source_remove);
  self->deadline = ms ? g_timeout_add_once(ms, on_deadline, self) : 0;
}

static void
mln_visitor_dispose(GObject *object)
{
  mln_visitor_close(MLN_VISITOR(object));
  G_OBJECT_CLASS(mln_visitor_parent_class)->dispose(object);
}

static void
mln_visitor_finalize(GObject *object)
{
  MlnVisitor *self = MLN_VISITOR(object);

  g_clear_object(&self->taken);
  g_object_unref(self->stream);
  g_object_unref(self->socket);
  g_object_unref(self->peer);
  g_byte_array_unref(self->unsent);
  G_OBJECT_CLASS(mln_visitor_parent_class)->finalize(object);
}

static void
mln_visitor_class_init(MlnVisitorClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_visitor_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_visitor_finalize;
  g_signal_new("moved", MLN_TYPE_VISITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("drained", MLN_TYPE_VISITOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_visitor_init(MlnVisitor *self)
{
  self->unsent = g_byte_array_new();
  self->since = g_get_monotonic_time();
}

static void
start_reading(MlnVisitor *self)
{
  g_autoptr(MlnGuard) guard =
      mln_guard_new(G_POLLABLE_INPUT_STREAM(g_io_stream_get_input_stream(self->stream)));
  g_autoptr(GIOStream) guarded =
      g_simple_io_stream_new(G_INPUT_STREAM(guard), g_io_stream_get_output_stream(self->stream));
  g_autoptr(GSocketAddress) local = g_socket_get_local_address(self->socket, NULL);

  /* A stream's halves work only while the whole is there. */
  g_object_set_data_full(G_OBJECT(guard), "whole", g_object_ref(self->stream), g_object_unref);
  g_signal_connect_object(guard, "closed", G_CALLBACK(mln_visitor_close), self, G_CONNECT_SWAPPED);
  move_to(self, MLN_VISITOR_READING);
  /* If the whole request is there already, this answers it too. */
  soup_server_accept_iostream(self->server, guarded, local ? local : self->peer, self->peer, NULL);
}

static void
on_hands_shaken(GObject *stream, GAsyncResult *result, gpointer visitor)
{
  g_autoptr(MlnVisitor) self = visitor;

  if (g_tls_connection_handshake_finish(G_TLS_CONNECTION(stream), result, NULL) && self->server)
    start_reading(self);
  else
    mln_visitor_close(self);
}

void
mln_visitor_shake_hands(MlnVisitor *self)
{
  g_tls_connection_handshake_async(G_TLS_CONNECTION(self->stream), G_PRIORITY_DEFAULT, NULL,
                                   on_hands_shaken, g_object_ref(self));
  move_to(self, MLN_VISITOR_HANDSHAKING);
}

static gboolean
on_greeted(GSocket *socket, GIOCondition condition, gpointer visitor)
{
  g_autoptr(MlnVisitor) self = g_object_ref(visitor);

  clear_source(&self->reader);
  move_to(self, MLN_VISITOR_GREETING);
  return G_SOURCE_REMOVE;
}

MlnVisitor *
mln_visitor_new(GSocket *socket, GTlsCertificate *certificate, SoupServer *server)
{
  g_autoptr(GSocketAddress) peer = g_socket_get_remote_address(socket, NULL);
  g_autoptr(GIOStream) plain = G_IO_STREAM(g_socket_connection_factory_create_connection(socket));
  g_autoptr(GIOStream) stream =
      certificate ? g_tls_server_connection_new(plain, certificate, NULL) : g_object_ref(plain);
  if (!peer || !stream)
    return NULL;

  MlnVisitor *self = g_object_new(MLN_TYPE_VISITOR, NULL);
  self->socket = g_object_ref(socket);
  self->stream = g_steal_pointer(&stream);
  self->peer = g_steal_pointer(&peer);
  self->server = g_object_ref(server);
  g_object_set_data(G_OBJECT(self->peer), VISITOR, self);
  g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, TRUE, NULL);
  /* A phone that has left the network never says so. */
  g_socket_set_option(socket, IPPROTO_TCP, TCP_USER_TIMEOUT, 3 * MLN_WEB_PATIENCE_MS, NULL);
  set_deadline(self, MLN_WEB_PATIENCE_MS);
  if (certificate)
    attach(self, &self->reader, g_socket_create_source(socket, G_IO_IN, NULL),
           G_SOURCE_FUNC(on_greeted));
  else
    start_reading(self);
  return self;
}

MlnVisitor *
mln_visitor_of(SoupServerMessage *message)
{
  return g_object_get_data(G_OBJECT(soup_server_message_get_remote_address(message)), VISITOR);
}

MlnVisitorStage
mln_visitor_get_stage(MlnVisitor *self)
{
  return self->stage;
}

gboolean
mln_visitor_has_stayed(MlnVisitor *self, guint ms)
{
  return g_get_monotonic_time() >= self->since + MLN_MS(ms);
}

gboolean
mln_visitor_has_same_peer(MlnVisitor *self, MlnVisitor *other)
{
  return g_inet_address_equal(
      g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(self->peer)),
      g_inet_socket_address_get_address(G_INET_SOCKET_ADDRESS(other->peer)));
}

void
mln_visitor_take(MlnVisitor *self, SoupServerMessage *message)
{
  self->taken = soup_server_message_steal_connection(message);
  set_deadline(self, 0);
  move_to(self, MLN_VISITOR_WORKING);
}

/* Throws away what the client still sends, and notices when it has gone. */
static gboolean
on_readable(GSocket *socket, GIOCondition condition, gpointer visitor)
{
  g_autoptr(MlnVisitor) self = g_object_ref(visitor);
  g_autoptr(GError) error = NULL;
  char waste[16384];

  if (g_socket_receive_with_blocking(socket, waste, sizeof waste, FALSE, NULL, &error) <= 0 &&
      !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK))
    mln_visitor_close(self);
  return G_SOURCE_CONTINUE;
}

static void
await_leaving(MlnVisitor *self)
{
  attach(self, &self->reader, g_socket_create_source(self->socket, G_IO_IN, NULL),
         G_SOURCE_FUNC(on_readable));
}

static void
linger(MlnVisitor *self)
{
  g_socket_shutdown(self->socket, FALSE, TRUE, NULL);
  set_deadline(self, LINGER_MS);
  await_leaving(self);
}

static gboolean
on_writable(GPollableOutputStream *output, gpointer visitor)
{
  g_autoptr(MlnVisitor) self = g_object_ref(visitor);
  g_autoptr(GError) error = NULL;
  gssize count = g_pollable_output_stream_write_nonblocking(output, self->unsent->data,
                                                            self->unsent->len, NULL, &error);

  if (count > 0)
    g_byte_array_remove_range(self->unsent, 0, (guint)count);
  else if (!g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK))
    mln_visitor_close(self);
  if (self->unsent->len > 0)
    return G_SOURCE_CONTINUE;
  clear_source(&self->writer);
  set_deadline(self, 0);
  if (self->stage == MLN_VISITOR_ENDING)
    linger(self);
  g_signal_emit_by_name(self, "drained");
  return G_SOURCE_REMOVE;
}

void
mln_visitor_send(MlnVisitor *self, const char *data, gsize len)
{
  GOutputStream *output = g_io_stream_get_output_stream(self->stream);

  if (self->stage >= MLN_VISITOR_ENDING || len == 0)
    return;
  g_byte_array_append(self->unsent, (const guint8 *)data, (guint)len);
  if (self->writer)
    return;
  set_deadline(self, MLN_WEB_PATIENCE_MS);
  attach(self, &self->writer,
         g_pollable_output_stream_create_source(G_POLLABLE_OUTPUT_STREAM(output), NULL),
         G_SOURCE_FUNC(on_writable));
}

void
mln_visitor_stream(MlnVisitor *self)
{
  if (self->stage >= MLN_VISITOR_ENDING)
    return;
  await_leaving(self);
  move_to(self, MLN_VISITOR_STREAMING);
}

void
mln_visitor_end(MlnVisitor *self)
{
  if (self->stage >= MLN_VISITOR_ENDING)
    return;
  if (!self->writer)
    linger(self);
  move_to(self, MLN_VISITOR_ENDING);
}

gboolean
mln_visitor_is_sending(MlnVisitor *self)
{
  return self->writer != NULL;
}
