#include "link/transport.h"

#include "base/error.h"
#include "link/serial.h"

#include <glib/gi18n.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

typedef struct {
  MlnTransport transport;
  GSocketConnection *connection;
  GSocket *socket;
} Tcp;

static gssize
tcp_read(MlnTransport *transport, guint8 *buffer, gsize size)
{
  g_autoptr(GError) error = NULL;
  gssize got = g_socket_receive_with_blocking(((Tcp *)transport)->socket, (char *)buffer, size,
                                              FALSE, NULL, &error);

  if (got > 0)
    return got;
  return g_error_matches(error, G_IO_ERROR, G_IO_ERROR_WOULD_BLOCK) ? 0 : -1;
}

static gboolean
tcp_write(MlnTransport *transport, const MlnBytes *frame)
{
  return g_socket_send_with_blocking(((Tcp *)transport)->socket, (const char *)frame->data,
                                     frame->len, FALSE, NULL, NULL) == frame->len;
}

static void
tcp_close(MlnTransport *transport)
{
  Tcp *tcp = (Tcp *)transport;

  g_socket_close(tcp->socket, NULL);
  g_object_unref(tcp->connection);
  g_free(tcp);
}

static GError *
explain(const GError *cause)
{
  if (mln_error_is_cancelled(cause))
    return g_error_copy(cause);
  if (cause->domain == G_RESOLVER_ERROR)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_HOST_UNKNOWN, _("The host name is not known"));
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_REFUSED,
                               _("The connection was refused"));
  return g_error_new(MLN_ERROR, MLN_ERROR_HOST_UNREACHABLE, _("The address cannot be reached: %s"),
                     cause->message);
}

static void
on_connected(GObject *client, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GTask) task = user_data;
  g_autoptr(GError) error = NULL;
  GSocketConnection *connection =
      g_socket_client_connect_finish(G_SOCKET_CLIENT(client), result, &error);

  if (!connection) {
    g_task_return_error(task, explain(error));
    return;
  }
  Tcp *tcp = g_new(Tcp, 1);
  GSocket *socket = g_socket_connection_get_socket(connection);
  *tcp = (Tcp){
      .transport = {.fd = g_socket_get_fd(socket),
                    .read = tcp_read,
                    .write = tcp_write,
                    .close = tcp_close},
      .connection = connection,
      .socket = socket,
  };
  g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  g_task_return_pointer(task, tcp, (GDestroyNotify)mln_transport_close);
}

static void
open_tcp(const MlnEndpoint *endpoint, GTask *task)
{
  g_autoptr(GSocketClient) client = g_object_new(G_TYPE_SOCKET_CLIENT, "enable-proxy", FALSE, NULL);
  g_autoptr(GSocketConnectable) where =
      (GSocketConnectable *)g_inet_socket_address_new_from_string(endpoint->place, endpoint->port);

  if (!where)
    where = g_network_address_new(endpoint->place, endpoint->port);
  g_socket_client_connect_async(client, where, g_task_get_cancellable(task), on_connected,
                                g_object_ref(task));
}

void
mln_transport_open_async(const MlnEndpoint *endpoint, GCancellable *cancellable,
                         GAsyncReadyCallback callback, gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  GError *error = NULL;

  if (endpoint->kind == MLN_ENDPOINT_TCP) {
    open_tcp(endpoint, task);
    return;
  }
  MlnTransport *transport = mln_serial_open(endpoint, &error);
  if (transport)
    g_task_return_pointer(task, transport, (GDestroyNotify)mln_transport_close);
  else
    g_task_return_error(task, error);
}

MlnTransport *
mln_transport_open_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}

void
mln_transport_close(MlnTransport *transport)
{
  transport->close(transport);
}
