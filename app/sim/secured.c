#include "sim/secured.h"

#include "protocol/secured.h"

#define WRONG_PINS_MAX 3

/* GIO cannot make a certificate. This key is public, and protects nothing. */
static const char identity[] = "-----BEGIN CERTIFICATE-----\n"
                               "MIIBgjCCASmgAwIBAgIUL4pneNNE9hBEnLzPQ+WgHRd0DhIwCgYIKoZIzj0EAwIw\n"
                               "FjEUMBIGA1UEAwwLbXVsbGlvbi1zaW0wIBcNMjcwMTAyMDk1NzAxWhgPMjEyNjEy\n"
                               "MDkwOTU3MDFaMBYxFDASBgNVBAMMC211bGxpb24tc2ltMFkwEwYHKoZIzj0CAQYI\n"
                               "KoZIzj0DAQcDQgAEd5wGvFroigJy0zqwIbNJA8ixSG46qSa/mqPyuAFbrEwr1I6Q\n"
                               "Tl5oTsQlsWjw0Z1WV9Rx4p9lYsg2mukLCuEAdqNTMFEwHQYDVR0OBBYEFEXYxWQy\n"
                               "q8sa4DIeuWWZmYXcLsoPMB8GA1UdIwQYMBaAFEXYxWQyq8sa4DIeuWWZmYXcLsoP\n"
                               "MA8GA1UdEwEB/wQFMAMBAf8wCgYIKoZIzj0EAwIDRwAwRAIgdn3bOf/QgJg+gSwz\n"
                               "UZnzQtZNXENAetCgX9KAPWUhgsgCIGJlARarWjYTYowphlCb3kC58M+IUqyiWzMv\n"
                               "fLPHZ/A+\n"
                               "-----END CERTIFICATE-----\n"
                               "-----BEGIN PRIVATE KEY-----\n"
                               "MIGHAgEAMBMGByqGSM49AgEGCCqGSM49AwEHBG0wawIBAQQgy2bRHo3JYNCU3xLn\n"
                               "vEtjBHuNkrZcZRRcJAtMoACtWOqhRANCAAR3nAa8WuiKAnLTOrAhs0kDyLFIbjqp\n"
                               "Jr+ao/K4AVusTCvUjpBOXmhOxCWxaPDRnVZX1HHin2ViyDaa6QsK4QB2\n"
                               "-----END PRIVATE KEY-----\n";

/* One call is always under way, and the callback of the last one frees it. */
struct MlnSimSecured {
  MlnSimLine *line;
  GSocket *socket;
  GIOStream *stream;
  GCancellable *cancellable; /* cancelled once the owner has let go */
  MlnSimSecuredFunc func;
  gpointer owner;
  gboolean is_unlocked;
  guint8 buffer[MLN_BYTES_MAX];
};

void
mln_sim_secured_free(MlnSimSecured *self)
{
  g_socket_shutdown(self->socket, TRUE, TRUE, NULL);
  g_cancellable_cancel(self->cancellable);
}

static void
end(MlnSimSecured *self)
{
  if (!g_cancellable_is_cancelled(self->cancellable))
    self->func(self->owner, NULL, 0);
  g_object_unref(self->stream);
  g_object_unref(self->socket);
  g_object_unref(self->cancellable);
  g_free(self);
}

void
mln_sim_secured_send(MlnSimSecured *self, const MlnBytes *bytes)
{
  g_pollable_output_stream_write_nonblocking(
      G_POLLABLE_OUTPUT_STREAM(g_io_stream_get_output_stream(self->stream)), bytes->data,
      bytes->len, NULL, NULL);
}

static gboolean
judge_pin(MlnSimSecured *self, gsize len)
{
  MlnSimLock *lock = mln_sim_line_get_lock(self->line);
  gboolean is_locked = lock->wrong >= WRONG_PINS_MAX;
  MlnBytes bytes;

  self->is_unlocked =
      !is_locked && len == strlen(lock->pin) && memcmp(self->buffer, lock->pin, len) == 0;
  lock->wrong = self->is_unlocked ? 0 : lock->wrong + 1;

  const char *verdict = self->is_unlocked ? MLN_SECURED_PASS
                        : is_locked       ? MLN_SECURED_LOCKED_OUT
                                          : MLN_SECURED_WRONG;
  mln_bytes_set(&bytes, (const guint8 *)verdict, strlen(verdict));
  mln_sim_secured_send(self, &bytes);
  return self->is_unlocked;
}

static void read_more(MlnSimSecured *self);

static void
on_read(GObject *input, GAsyncResult *result, gpointer user_data)
{
  MlnSimSecured *self = user_data;
  gssize got = g_input_stream_read_finish(G_INPUT_STREAM(input), result, NULL);
  gboolean was_unlocked = self->is_unlocked;

  if (got <= 0 || g_cancellable_is_cancelled(self->cancellable) ||
      (!was_unlocked && !judge_pin(self, (gsize)got))) {
    end(self);
    return;
  }
  if (was_unlocked)
    self->func(self->owner, self->buffer, (gsize)got);
  read_more(self);
}

/* The first read makes the handshake. */
static void
read_more(MlnSimSecured *self)
{
  g_input_stream_read_async(g_io_stream_get_input_stream(self->stream), self->buffer,
                            sizeof self->buffer, G_PRIORITY_DEFAULT, self->cancellable, on_read,
                            self);
}

MlnSimSecured *
mln_sim_secured_new(MlnSimLine *line, GSocket *socket, MlnSimSecuredFunc func, gpointer owner)
{
  g_autoptr(GTlsCertificate) certificate = g_tls_certificate_new_from_pem(identity, -1, NULL);
  g_autoptr(GSocketConnection) base = g_socket_connection_factory_create_connection(socket);
  GIOStream *stream =
      certificate ? g_tls_server_connection_new(G_IO_STREAM(base), certificate, NULL) : NULL;
  if (!stream)
    return NULL;

  MlnSimSecured *self = g_new(MlnSimSecured, 1);
  *self = (MlnSimSecured){.line = line,
                          .socket = g_object_ref(socket),
                          .stream = stream,
                          .cancellable = g_cancellable_new(),
                          .func = func,
                          .owner = owner};
  g_tls_connection_set_database(G_TLS_CONNECTION(stream), NULL);
  read_more(self);
  return self;
}
