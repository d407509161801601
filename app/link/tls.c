#include "link/tls.h"

#include "base/error.h"

#include <glib/gi18n.h>

typedef struct {
  MlnTransport transport;
  MlnTransport *plain;
  GIOStream *stream;
} Tls;

static gssize
tls_read(MlnTransport *transport, guint8 *buffer, gsize size)
{
  GInputStream *input = g_io_stream_get_input_stream(((Tls *)transport)->stream);
  gsize len = 0;

  /* Read until it would block: data that TLS has already decrypted does not wake a poll on the
   * socket. */
  while (len < size) {
    g_autoptr(GError) error = NULL;
    gssize got = g_pollable_input_stream_read_nonblocking(G_POLLABLE_INPUT_STREAM(input),
                                                          buffer + len, size - len, NULL, &error);

    if (got <= 0)
      return len > 0 || g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK) ? (gssize)len
                                                                                   : -1;
    len += (gsize)got;
  }
  return (gssize)len;
}

static gboolean
tls_write(MlnTransport *transport, const MlnBytes *frame)
{
  GOutputStream *output = g_io_stream_get_output_stream(((Tls *)transport)->stream);

  return g_pollable_output_stream_write_nonblocking(G_POLLABLE_OUTPUT_STREAM(output), frame->data,
                                                    frame->len, NULL, NULL) == frame->len;
}

static gboolean
tls_has_undelivered(const MlnTransport *transport)
{
  const MlnTransport *plain = ((const Tls *)transport)->plain;

  return plain->has_undelivered(plain);
}

/* Close the socket first, because closing the TLS stream may block. */
static void
tls_close(MlnTransport *transport)
{
  Tls *tls = (Tls *)transport;

  mln_transport_close(tls->plain);
  g_object_unref(tls->stream);
  g_free(tls);
}

static gboolean
accept_any(GTlsConnection *connection, GTlsCertificate *certificate, GTlsCertificateFlags flags)
{
  return TRUE;
}

/* g_tls_client_connection_new() would parse all of the system's certificates for each connection,
 * which holds up the worker. */
static GIOStream *
new_client(GSocketConnection *base, GError **error)
{
  return g_initable_new(g_tls_backend_get_client_connection_type(g_tls_backend_get_default()), NULL,
                        error, "base-io-stream", base, "database", NULL, NULL);
}

MlnTransport *
mln_tls_wrap(MlnTransport *plain, GError **error)
{
  if (!g_tls_backend_supports_tls(g_tls_backend_get_default())) {
    mln_fail(error, MLN_ERROR_SECURED,
             _("The display needs an encrypted connection, for which the package glib-networking "
               "must be installed"));
    return NULL;
  }

  g_autoptr(GSocketConnection) base = g_socket_connection_factory_create_connection(plain->socket);
  g_autoptr(GError) cause = NULL;
  Tls tls = {.transport = {.fd = plain->fd,
                           .read = tls_read,
                           .write = tls_write,
                           .has_undelivered = tls_has_undelivered,
                           .close = tls_close},
             .plain = plain,
             .stream = new_client(base, &cause)};
  if (!tls.stream) {
    mln_fail(error, MLN_ERROR_SECURED, _("The connection could not be encrypted: %s"),
             cause->message);
    return NULL;
  }
  g_signal_connect(tls.stream, "accept-certificate", G_CALLBACK(accept_any), NULL);
  return g_memdup2(&tls, sizeof tls);
}

GTlsConnection *
mln_tls_get_connection(const MlnTransport *transport)
{
  return G_TLS_CONNECTION(((const Tls *)transport)->stream);
}
