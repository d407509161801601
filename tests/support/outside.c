#include "outside.h"

#include "base/clock.h"

#include <gio/gio.h>
#include <netinet/in.h>
#include <netinet/tcp.h>

/* A packet that arrives late may be answered by the kernel itself: SYN, SYN-ACK, ACK. */
#define KERNEL_ROUNDS 3

static int marker_socket = -1; /* UDP on loopback, connected to itself */
static GArray *terminals;      /* GPollFD */

/* TCP delays an acknowledgement by some 40 ms of real time. After a timeout the engine reconnects
 * if its request is unacknowledged, so that decision would depend on how fast the test runs. */
static int
poll_and_acknowledge(GPollFD *fds, guint count, int timeout_ms)
{
  int ready = g_poll(fds, count, timeout_ms);
  int on = 1;

  /* The call fails, harmlessly, on a descriptor that is not a TCP socket. */
  for (guint i = 0; ready > 0 && i < count; i++)
    if (fds[i].revents & G_IO_IN)
      setsockopt(fds[i].fd, IPPROTO_TCP, TCP_QUICKACK, &on, sizeof on);
  return ready;
}

static void
refuse_name_with_flags(GResolver *resolver, const char *name, GResolverNameLookupFlags flags,
                       GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  g_task_report_new_error(resolver, callback, user_data, NULL, G_RESOLVER_ERROR,
                          G_RESOLVER_ERROR_NOT_FOUND, "The rig does not know “%s”", name);
}

static void
refuse_name(GResolver *resolver, const char *name, GCancellable *cancellable,
            GAsyncReadyCallback callback, gpointer user_data)
{
  refuse_name_with_flags(resolver, name, G_RESOLVER_NAME_LOOKUP_FLAGS_DEFAULT, cancellable,
                         callback, user_data);
}

static GList *
finish_lookup(GResolver *resolver, GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}

static void
resolver_class_init(gpointer data, gpointer unused)
{
  GResolverClass *klass = data;

  klass->lookup_by_name_async = refuse_name;
  klass->lookup_by_name_finish = finish_lookup;
  klass->lookup_by_name_with_flags_async = refuse_name_with_flags;
  klass->lookup_by_name_with_flags_finish = finish_lookup;
}

/* GIO's own resolver works on a thread pool, and there is no way to wait for that to be idle. */
static void
replace_resolver(void)
{
  GType type = g_type_register_static_simple(G_TYPE_RESOLVER, "RigResolver", sizeof(GResolverClass),
                                             resolver_class_init, sizeof(GResolver), NULL, 0);
  g_autoptr(GResolver) resolver = g_object_new(type, NULL);

  g_resolver_set_default(resolver);
}

static void
open_marker_socket(void)
{
  struct sockaddr_in address = {.sin_family = AF_INET, .sin_addr.s_addr = htonl(INADDR_LOOPBACK)};
  socklen_t size = sizeof address;

  g_assert_no_errno(marker_socket = socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  g_assert_no_errno(bind(marker_socket, (struct sockaddr *)&address, size));
  g_assert_no_errno(getsockname(marker_socket, (struct sockaddr *)&address, &size));
  g_assert_no_errno(connect(marker_socket, (struct sockaddr *)&address, size));
}

void
outside_init(void)
{
  terminals = g_array_new(FALSE, FALSE, sizeof(GPollFD));
  open_marker_socket();
  replace_resolver();
  g_main_context_set_poll_func(NULL, poll_and_acknowledge);
}

/* Linux usually delivers a loopback packet before send() returns, but under load it may leave the
 * packet in a queue. That queue is first in, first out, so once a marker packet has come through,
 * so have the packets before it. Each processor has its own queue: a packet can still be missed if
 * it is delayed and this thread changes processor before the marker is sent.
 *
 * Returns whether the marker was delayed. */
static gboolean
flush_loopback(void)
{
  char marker = 0;

  g_assert_cmpint(send(marker_socket, &marker, 1, 0), ==, 1);
  if (recv(marker_socket, &marker, 1, MSG_DONTWAIT) == 1)
    return FALSE;
  g_assert_cmpint(recv(marker_socket, &marker, 1, 0), ==, 1);
  return TRUE;
}

/* A kernel thread carries bytes across a pseudo-terminal. poll() on the terminal waits for that
 * thread, but the worker's epoll_wait() does not. */
static void
flush_terminals(void)
{
  if (terminals->len > 0)
    g_poll(&g_array_index(terminals, GPollFD, 0), terminals->len, 0);
}

void
outside_wait(void)
{
  mln_clock_wait_for_holds();
  flush_terminals();
  for (guint round = 0; round < KERNEL_ROUNDS; round++)
    if (!flush_loopback())
      break;
}

void
outside_add_terminal(int fd)
{
  g_array_append_vals(terminals, &(GPollFD){.fd = fd, .events = G_IO_IN}, 1);
}

void
outside_remove_terminal(int fd)
{
  for (guint i = terminals->len; i-- > 0;)
    if (g_array_index(terminals, GPollFD, i).fd == fd)
      g_array_remove_index(terminals, i);
}
