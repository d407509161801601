#include "sim/wire.h"

#include "base/error.h"
#include "base/ip.h"

#include <errno.h>
#include <glib-unix.h>
#include <glib/gi18n.h>
#include <netinet/in.h>
#include <netinet/tcp.h>
#include <unistd.h>

#define IDLE_MS 1000
#define RUBBISH_MS 20
#define QUEUED_MAX 4096
#define LEAVE_MS 200
#define MOVE_MS 1500
#define TLS_HANDSHAKE 0x16

typedef struct {
  MlnSimClient *client; /* NULL once it has gone */
  MlnTime due;
  gboolean hang_up;
  MlnBytes bytes;
} Chunk;

struct MlnSimWire {
  MlnSimLine *line;
  char *host;
  GSocket *listener;
  GSource *accepting;
  GPtrArray *clients;
  GQueue out;
  MlnTimer sender;
  MlnTime busy_since;
  gboolean offline;
  MlnTimer outage; /* takes the line down, and then brings it back */
  guint outage_ms;
  guint connections;
  MlnSimLock lock;
  MlnReplay *replay; /* may be NULL */
};

static GSource *
watch(int fd, GUnixFDSourceFunc func, gpointer owner)
{
  GSource *source = g_unix_fd_source_new(fd, G_IO_IN);

  g_source_set_callback(source, G_SOURCE_FUNC(func), owner, NULL);
  g_source_attach(source, g_main_context_get_thread_default());
  g_source_unref(source);
  return source;
}

static void
client_free(MlnSimClient *client)
{
  for (GList *l = client->wire->out.head; l; l = l->next)
    if (((Chunk *)l->data)->client == client)
      ((Chunk *)l->data)->client = NULL;
  mln_timer_stop(&client->chore);
  g_clear_pointer(&client->watch, g_source_destroy);
  g_clear_pointer(&client->secured, mln_sim_secured_free);
  g_clear_object(&client->socket);
  g_free(client);
}

static void
hang_up(MlnSimClient *client)
{
  if (client->socket)
    g_ptr_array_remove(client->wire->clients, client);
}

static void
send_now(const MlnSimClient *client, const MlnBytes *bytes)
{
  /* What a peer that does not read has no room for is lost, as on a real line. */
  if (client->secured)
    mln_sim_secured_send(client->secured, bytes);
  else if (!client->wire->offline && write(client->fd, bytes->data, bytes->len) < 0)
    g_debug("A reply was lost: %s", g_strerror(errno));
}

static void
send_due(gpointer owner)
{
  MlnSimWire *wire = owner;
  const Chunk *next;

  while ((next = g_queue_peek_head(&wire->out)) && next->due <= mln_clock_now()) {
    g_autofree Chunk *chunk = g_queue_pop_head(&wire->out);

    if (g_queue_is_empty(&wire->out))
      wire->line->busy_us += mln_clock_now() - wire->busy_since;
    if (chunk->client && chunk->hang_up)
      hang_up(chunk->client);
    else if (chunk->client)
      send_now(chunk->client, &chunk->bytes);
  }
  mln_timer_set(&wire->sender, next ? next->due : MLN_NEVER);
}

void
mln_sim_wire_queue(MlnSimClient *client, const MlnBytes *bytes, MlnTime delay)
{
  MlnSimWire *wire = client->wire;
  const Chunk *last = g_queue_peek_tail(&wire->out);
  MlnTime now = mln_clock_now();
  Chunk chunk = {.client = client,
                 .due = MAX(now, last ? last->due : 0) + delay,
                 .hang_up = !bytes,
                 .bytes = bytes ? *bytes : (MlnBytes){0}};

  if (!last)
    wire->busy_since = now;
  if (wire->out.length < QUEUED_MAX)
    g_queue_push_tail(&wire->out, g_memdup2(&chunk, sizeof chunk));
}

void
mln_sim_wire_set_replay(MlnSimWire *wire, MlnReplay *replay)
{
  wire->replay = replay;
}

void
mln_sim_wire_mute(MlnSimClient *client)
{
  client->muted = client->socket != NULL;
}

static void
plan_chore(MlnSimClient *client)
{
  MlnFaults faults = client->wire->line->faults;

  if (faults & (MLN_FAULT_RUBBISH | MLN_FAULT_IDLE_HANG_UP))
    mln_timer_set_in(&client->chore, faults & MLN_FAULT_RUBBISH ? RUBBISH_MS : IDLE_MS);
  else
    mln_timer_stop(&client->chore);
}

static void
do_chore(gpointer owner)
{
  MlnSimClient *client = owner;
  const MlnSimLine *line = client->wire->line;
  MlnBytes rubbish = {0};

  if (!(line->faults & MLN_FAULT_RUBBISH)) {
    hang_up(client);
    return;
  }
  /* As much as 9600 baud carries. */
  while (rubbish.len < RUBBISH_MS)
    mln_bytes_append_byte(&rubbish, (guint8)g_rand_int(line->rand));
  send_now(client, &rubbish);
  plan_chore(client);
}

void
mln_sim_wire_review(MlnSimWire *wire)
{
  for (guint i = 0; i < wire->clients->len; i++)
    plan_chore(wire->clients->pdata[i]);
}

static void
take_input(gpointer owner, const guint8 *data, gsize len)
{
  MlnSimClient *client = owner;
  MlnSimWire *wire = client->wire;

  if (!data) {
    g_ptr_array_remove(wire->clients, client);
  } else if (!wire->offline && !client->muted && (client->secured || !client->is_greeted)) {
    memcpy(client->in.data + client->in.len, data, len);
    client->in.len += len;
    if (!(wire->line->faults & MLN_FAULT_RUBBISH))
      plan_chore(client);
    if (wire->replay)
      mln_replay_serve(wire->replay, wire->line, client);
    else
      mln_sim_line_serve(wire->line, client);
    send_due(wire);
  }
}

static gboolean
begins_tls(const MlnSimClient *client)
{
  guint8 first = 0;

  return client->is_greeted && client->socket &&
         recv(client->fd, &first, 1, MSG_PEEK | MSG_DONTWAIT) == 1 && first == TLS_HANDSHAKE;
}

static gboolean
on_readable(int fd, GIOCondition condition, gpointer owner)
{
  MlnSimClient *client = owner;
  guint8 data[MLN_READER_SIZE];

  if (begins_tls(client)) {
    g_clear_pointer(&client->watch, g_source_destroy);
    client->secured = mln_sim_secured_new(client->wire->line, client->socket, take_input, client);
    if (!client->secured)
      hang_up(client);
    return G_SOURCE_REMOVE;
  }

  gssize got = read(fd, data, sizeof data - client->in.len);
  if (got >= 0 || (errno != EAGAIN && errno != EINTR))
    take_input(client, got > 0 ? data : NULL, (gsize)MAX(got, 0));
  return G_SOURCE_CONTINUE;
}

static void
add_client(MlnSimWire *wire, GSocket *socket, int fd)
{
  MlnSimClient *client = g_new(MlnSimClient, 1);

  *client = (MlnSimClient){
      .wire = wire, .socket = socket, .fd = fd, .watch = watch(fd, on_readable, client)};
  mln_timer_init(&client->chore, do_chore, client);
  g_ptr_array_add(wire->clients, client);
  client->is_greeted = (wire->line->faults & MLN_FAULT_SECURED) != 0;
  if (client->is_greeted)
    send_now(client, &(MlnBytes){.len = sizeof MLN_TLS_GREETING - 1, .data = MLN_TLS_GREETING});
  plan_chore(client);
}

static gboolean
on_connecting(int fd, GIOCondition condition, gpointer owner)
{
  MlnSimWire *wire = owner;
  g_autoptr(GSocket) socket = g_socket_accept(wire->listener, NULL, NULL);

  if (socket && !(wire->line->faults & MLN_FAULT_ONE_CLIENT && wire->clients->len > 0)) {
    for (guint i = 0; wire->line->takes_turns && i < wire->line->panels->len; i++)
      mln_sim_line_panel(wire->line, i)->dead = i != wire->connections % wire->line->panels->len;
    wire->connections++;
    g_socket_set_option(socket, IPPROTO_TCP, TCP_NODELAY, 1, NULL);
    add_client(wire, g_object_ref(socket), g_socket_get_fd(socket));
  }
  return G_SOURCE_CONTINUE;
}

gboolean
mln_sim_line_listen(MlnSimLine *line, const char *host, guint16 port, GError **error)
{
  MlnSimWire *wire = line->wire;
  g_autoptr(GSocketAddress) address = g_inet_socket_address_new_from_string(
      g_str_equal(host, "localhost") ? "127.0.0.1" : host, port);
  if (!address)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not an IP address"), host);

  g_autoptr(GSocket) socket = g_socket_new(g_socket_address_get_family(address),
                                           G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_TCP, error);
  if (!socket || !g_socket_bind(socket, address, TRUE, error) || !g_socket_listen(socket, error))
    return FALSE;

  g_autoptr(GSocketAddress) bound = g_socket_get_local_address(socket, NULL);
  line->port = g_inet_socket_address_get_port(G_INET_SOCKET_ADDRESS(bound));
  if (!wire->host)
    wire->host = g_strdup(host);
  g_socket_set_blocking(socket, FALSE);
  wire->accepting = watch(g_socket_get_fd(socket), on_connecting, wire);
  wire->listener = g_steal_pointer(&socket);
  return TRUE;
}

char *
mln_sim_line_dup_place(const MlnSimLine *line)
{
  return g_strdup_printf("%s:%u", line->wire->host, line->port);
}

MlnSimLock *
mln_sim_line_get_lock(MlnSimLine *line)
{
  return &line->wire->lock;
}

void
mln_sim_line_attach(MlnSimLine *line, int fd)
{
  g_unix_set_fd_nonblocking(fd, TRUE, NULL);
  add_client(line->wire, NULL, fd);
}

void
mln_sim_line_set_online(MlnSimLine *line, gboolean online)
{
  MlnSimWire *wire = line->wire;

  wire->offline = !online;
  mln_timer_stop(&wire->outage);
  /* An outgoing connection may hold the port for a moment. */
  if (online && wire->host && !wire->listener &&
      !mln_sim_line_listen(line, wire->host, line->port, NULL))
    mln_timer_set_in(&wire->outage, IDLE_MS);
  if (online)
    return;
  g_clear_pointer(&wire->accepting, g_source_destroy);
  g_clear_object(&wire->listener);
  for (guint i = wire->clients->len; i-- > 0;)
    hang_up(wire->clients->pdata[i]);
}

static void
on_outage(gpointer owner)
{
  MlnSimWire *wire = owner;
  guint ms = wire->outage_ms;

  wire->outage_ms = 0;
  mln_sim_line_set_online(wire->line, ms == 0);
  if (ms > 0)
    mln_timer_set_in(&wire->outage, ms);
}

void
mln_sim_wire_vanish(MlnSimWire *wire, guint ms)
{
  wire->outage_ms = ms;
  mln_timer_set(&wire->outage, 0);
}

void
mln_sim_wire_move(MlnSimWire *wire, guint32 ip)
{
  guint32 old;

  if (!wire->host || !mln_ip_parse(wire->host, &old, NULL) || !mln_ip_is_loopback(old))
    return;
  g_free(wire->host);
  wire->host = mln_ip_to_string(ip);
  wire->outage_ms = MOVE_MS;
  mln_timer_set_in(&wire->outage, wire->line->latency_ms + LEAVE_MS);
}

MlnSimWire *
mln_sim_wire_new(MlnSimLine *line)
{
  MlnSimWire *wire = g_new(MlnSimWire, 1);

  *wire = (MlnSimWire){.line = line,
                       .lock.pin = MLN_SIM_FACTORY_PIN,
                       .clients = g_ptr_array_new_with_free_func((GDestroyNotify)client_free)};
  mln_timer_init(&wire->sender, send_due, wire);
  mln_timer_init(&wire->outage, on_outage, wire);
  return wire;
}

void
mln_sim_wire_free(MlnSimWire *wire)
{
  mln_sim_line_set_online(wire->line, FALSE);
  mln_timer_stop(&wire->sender);
  g_ptr_array_unref(wire->clients);
  g_queue_clear_full(&wire->out, g_free);
  g_clear_pointer(&wire->replay, mln_replay_free);
  g_free(wire->host);
  g_free(wire);
}
