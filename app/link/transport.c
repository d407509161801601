#include "link/transport.h"

#include "base/clock.h"
#include "base/error.h"
#include "link/serial.h"
#include "link/telnet.h"
#include "link/watch.h"

#include <errno.h>
#include <glib/gi18n.h>
#include <linux/sockios.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <sys/ioctl.h>

typedef struct {
  MlnTransport transport;
  GSocketConnection *connection;
  GSocket *socket;
  MlnTelnet telnet;
} Tcp;

typedef struct {
  gboolean telnet;
  MlnConnectingFunc connecting; /* NULL once it has been called */
  gpointer user_data;
} Opening;

typedef struct {
  GTask *task;
  GSocket *socket;
  MlnWatch watch;
  MlnTimer timer;
  gulong cancel_handler;
} Attempt;

static gboolean
send_all(const Tcp *tcp, const GByteArray *bytes)
{
  return bytes->len == 0 ||
         g_socket_send_with_blocking(tcp->socket, (const char *)bytes->data, bytes->len, FALSE,
                                     NULL, NULL) == bytes->len;
}

static gssize
tcp_read(MlnTransport *transport, guint8 *buffer, gsize size)
{
  Tcp *tcp = (Tcp *)transport;
  /* Use recv() directly. There is usually no data, and GSocket would allocate a GError each
   * time. */
  gssize got = recv(transport->fd, buffer, size, MSG_DONTWAIT);

  if (got <= 0)
    return got < 0 && (errno == EAGAIN || errno == EINTR) ? 0 : -1;

  g_autoptr(GByteArray) answers = g_byte_array_new();
  gsize kept = mln_telnet_receive(&tcp->telnet, buffer, (gsize)got, answers);
  transport->escapes = tcp->telnet.mode == MLN_TELNET_ON;
  transport->negotiated |= kept < (gsize)got;
  return send_all(tcp, answers) ? (gssize)kept : -1;
}

static gboolean
tcp_write(MlnTransport *transport, const MlnBytes *frame)
{
  Tcp *tcp = (Tcp *)transport;
  g_autoptr(GByteArray) bytes = g_byte_array_new();

  mln_telnet_send(&tcp->telnet, frame, bytes);
  transport->escapes = tcp->telnet.mode == MLN_TELNET_ON;
  return send_all(tcp, bytes);
}

static gboolean
tcp_has_undelivered(const MlnTransport *transport)
{
  int unacknowledged = 0;

  return ioctl(transport->fd, SIOCOUTQ, &unacknowledged) == 0 && unacknowledged > 0;
}

/* After an ordinary close, the kernel keeps retransmitting for minutes, so a Set that was reported
 * as failed could take effect when the cable is plugged back in. Closing with a TCP reset discards
 * the data, even if this process is killed. */
static void
set_closes_by_reset(int fd, gboolean by_reset)
{
  struct linger linger = {.l_onoff = by_reset};

  setsockopt(fd, SOL_SOCKET, SO_LINGER, &linger, sizeof linger);
}

static void
tcp_close(MlnTransport *transport)
{
  Tcp *tcp = (Tcp *)transport;

  set_closes_by_reset(transport->fd, tcp_has_undelivered(transport));
  g_socket_close(tcp->socket, NULL);
  g_object_unref(tcp->socket);
  g_clear_object(&tcp->connection);
  g_free(tcp);
}

GError *
mln_transport_lookup_error(void)
{
  return g_error_new_literal(
      MLN_ERROR, MLN_ERROR_HOST_UNKNOWN,
      _("The host name could not be looked up, because no name server answers"));
}

static GError *
explain(const GError *cause)
{
  if (mln_error_is_cancelled(cause))
    return g_error_copy(cause);
  if (g_error_matches(cause, G_RESOLVER_ERROR, G_RESOLVER_ERROR_TEMPORARY_FAILURE))
    return mln_transport_lookup_error();
  if (cause->domain == G_RESOLVER_ERROR)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_HOST_UNKNOWN, _("The host name is not known"));
  if (g_error_matches(cause, G_IO_ERROR, G_IO_ERROR_CONNECTION_REFUSED))
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_REFUSED,
                               _("The connection was refused"));
  return g_error_new(MLN_ERROR, MLN_ERROR_HOST_UNREACHABLE, _("The address cannot be reached: %s"),
                     cause->message);
}

/* Completes @task with a transport for @socket. @connection may be NULL. A reference to it is kept,
 * because finalizing it would close the socket. */
static void
return_transport(GTask *task, GSocket *socket, GSocketConnection *connection)
{
  Tcp *tcp = g_new(Tcp, 1);

  *tcp = (Tcp){
      .transport = {.fd = g_socket_get_fd(socket),
                    .socket = socket,
                    .read = tcp_read,
                    .write = tcp_write,
                    .has_undelivered = tcp_has_undelivered,
                    .close = tcp_close},
      .telnet.expected = ((const Opening *)g_task_get_task_data(task))->telnet,
      .connection = connection ? g_object_ref(connection) : NULL,
      .socket = g_object_ref(socket),
  };
  g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
  set_closes_by_reset(tcp->transport.fd, TRUE);
  g_task_return_pointer(task, tcp, (GDestroyNotify)mln_transport_close);
}

static void
note_connecting(GTask *task)
{
  Opening *opening = g_task_get_task_data(task);

  if (opening->connecting && !g_cancellable_is_cancelled(g_task_get_cancellable(task)))
    opening->connecting(opening->user_data);
  opening->connecting = NULL;
}

static void
on_client_event(GTask *task, GSocketClientEvent event)
{
  if (event == G_SOCKET_CLIENT_CONNECTING)
    note_connecting(task);
}

static void
on_connected_by_name(GObject *client, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GTask) task = user_data;
  g_autoptr(GError) error = NULL;
  g_autoptr(GSocketConnection) connection =
      g_socket_client_connect_finish(G_SOCKET_CLIENT(client), result, &error);

  if (connection)
    return_transport(task, g_socket_connection_get_socket(connection), connection);
  else
    g_task_return_error(task, explain(error));
}

static void
open_by_name(const MlnEndpoint *endpoint, GTask *task)
{
  g_autoptr(GSocketClient) client = g_object_new(G_TYPE_SOCKET_CLIENT, "enable-proxy", FALSE, NULL);
  g_autoptr(GSocketConnectable) where = g_network_address_new(endpoint->place, endpoint->port);

  g_signal_connect_object(client, "event", G_CALLBACK(on_client_event), task, G_CONNECT_SWAPPED);
  g_socket_client_connect_async(client, where, g_task_get_cancellable(task), on_connected_by_name,
                                g_object_ref(task));
}

static void
end_attempt(gpointer owner)
{
  g_autofree Attempt *attempt = owner;
  g_autoptr(GTask) task = attempt->task;
  g_autoptr(GSocket) socket = attempt->socket;
  GCancellable *cancellable = g_task_get_cancellable(task);
  g_autoptr(GError) error = NULL;

  mln_watch_stop(&attempt->watch);
  mln_timer_stop(&attempt->timer);
  g_cancellable_disconnect(cancellable, attempt->cancel_handler);
  if (!g_cancellable_set_error_if_cancelled(cancellable, &error) &&
      g_socket_check_connect_result(socket, &error))
    return_transport(task, socket, NULL);
  else
    g_task_return_error(task, explain(error));
}

static void
on_attempt_cancelled(GCancellable *cancellable, Attempt *attempt)
{
  /* A handler cannot be disconnected from inside itself. */
  mln_timer_set(&attempt->timer, 0);
}

/* Connects to a numeric address without GSocketClient, whose extra GSources and file descriptors
 * add up on a site with thousands of displays. */
static void
open_by_address(GSocketAddress *address, GTask *task)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(address),
                                           G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, &error);

  if (socket) {
    g_socket_set_blocking(socket, FALSE);
    g_socket_connect(socket, address, NULL, &error);
  }
  if (error && !g_error_matches(error, G_IO_ERROR, G_IO_ERROR_PENDING)) {
    g_task_return_error(task, explain(error));
    return;
  }

  Attempt *attempt = g_new(Attempt, 1);
  *attempt = (Attempt){.task = g_object_ref(task), .socket = g_object_ref(socket)};
  mln_timer_init(&attempt->timer, end_attempt, attempt);
  mln_watch_start(&attempt->watch, g_socket_get_fd(socket), G_IO_OUT, end_attempt, attempt);
  attempt->cancel_handler = g_cancellable_connect(g_task_get_cancellable(task),
                                                  G_CALLBACK(on_attempt_cancelled), attempt, NULL);
}

static void
open_tcp(const MlnEndpoint *endpoint, GTask *task)
{
  g_autoptr(GSocketAddress) address =
      g_inet_socket_address_new_from_string(endpoint->place, endpoint->port);

  if (address) {
    note_connecting(task);
    open_by_address(address, task);
  } else {
    open_by_name(endpoint, task);
  }
}

void
mln_transport_open_async(const MlnEndpoint *endpoint, MlnConnectingFunc connecting,
                         GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
  g_autoptr(GTask) task = g_task_new(NULL, cancellable, callback, user_data);
  Opening opening = {.telnet = endpoint->telnet, .connecting = connecting, .user_data = user_data};
  GError *error = NULL;

  g_task_set_task_data(task, g_memdup2(&opening, sizeof opening), g_free);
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
