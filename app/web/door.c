#include "web/door.h"

#include "web/bounds.h"

/* A handshake takes one of GLib's ten threads for as long as its client likes. While others wait,
 * it gets only a second. */
#define HANDSHAKES_MAX 6
#define HANDSHAKE_MS 1000
#define LOOK_AGAIN_MS 100
/* An honest request or answer is through in this time. */
#define PROMPT_MS 300

struct MlnDoor {
  SoupServer *server;
  GTlsCertificate *certificate;
  GSource *acceptor;
  GPtrArray *visitors; /* the oldest first */
  guint tending;
};

/* The newest of the visitors at @stage, or the oldest; or NULL. */
static MlnVisitor *
find_at(const MlnDoor *door, MlnVisitorStage stage, gboolean newest, guint *count)
{
  MlnVisitor *found = NULL;

  *count = 0;
  for (guint i = 0; i < door->visitors->len; i++)
    if (mln_visitor_get_stage(door->visitors->pdata[i]) == stage && ((*count)++ == 0 || newest))
      found = door->visitors->pdata[i];
  return found;
}

static void tend_in(MlnDoor *door, guint ms);

/* The newest goes first, so that a queue of stuck clients delays nobody who comes later. */
static void
start_handshakes(MlnDoor *door)
{
  guint count;

  for (MlnVisitor *next; (next = find_at(door, MLN_VISITOR_GREETING, TRUE, &count));) {
    MlnVisitor *oldest = find_at(door, MLN_VISITOR_HANDSHAKING, FALSE, &count);

    if (count < HANDSHAKES_MAX) {
      mln_visitor_shake_hands(next);
    } else if (mln_visitor_has_stayed(oldest, HANDSHAKE_MS)) {
      mln_visitor_close(oldest);
    } else {
      tend_in(door, LOOK_AGAIN_MS);
      return;
    }
  }
}

static void
forget_closed(MlnDoor *door)
{
  for (guint i = door->visitors->len; i-- > 0;)
    if (mln_visitor_get_stage(door->visitors->pdata[i]) == MLN_VISITOR_CLOSED)
      g_ptr_array_remove_index(door->visitors, i);
}

static void
tend(gpointer data)
{
  MlnDoor *door = data;

  door->tending = 0;
  start_handshakes(door);
  forget_closed(door);
}

static void
tend_in(MlnDoor *door, guint ms)
{
  g_clear_handle_id(&door->tending, g_source_remove);
  door->tending = g_timeout_add_once(ms, tend, door);
}

static void
on_moved(MlnDoor *door, MlnVisitor *visitor)
{
  if (door->certificate || mln_visitor_get_stage(visitor) == MLN_VISITOR_CLOSED)
    tend_in(door, 0);
}

/* Closes the oldest connection that is not being served: one from the newcomer's address, if there
 * is any. The limits on streams and commands make sure that there is one. */
static void
make_room(MlnDoor *door, MlnVisitor *newcomer)
{
  MlnVisitor *chosen = NULL;

  forget_closed(door);
  if (door->visitors->len < MLN_WEB_CONNECTIONS_MAX)
    return;
  for (guint i = door->visitors->len; i-- > 0;) {
    MlnVisitor *visitor = door->visitors->pdata[i];
    MlnVisitorStage stage = mln_visitor_get_stage(visitor);

    if (stage != MLN_VISITOR_WORKING && stage != MLN_VISITOR_STREAMING &&
        (!chosen || mln_visitor_has_same_peer(visitor, newcomer) ||
         !mln_visitor_has_same_peer(chosen, newcomer)))
      chosen = visitor;
  }
  mln_visitor_close(chosen ? chosen : newcomer);
}

static gboolean
on_knock(GSocket *listener, GIOCondition condition, gpointer data)
{
  MlnDoor *door = data;
  g_autoptr(GSocket) socket = g_socket_accept(listener, NULL, NULL);
  MlnVisitor *visitor = socket ? mln_visitor_new(socket, door->certificate, door->server) : NULL;

  if (visitor) {
    g_signal_connect_swapped(visitor, "moved", G_CALLBACK(on_moved), door);
    make_room(door, visitor);
    g_ptr_array_add(door->visitors, visitor);
  }
  return G_SOURCE_CONTINUE;
}

void
mln_door_open(MlnDoor *door, GSocket *listener, GTlsCertificate *certificate)
{
  if (door->acceptor)
    g_source_destroy(door->acceptor);
  g_clear_pointer(&door->acceptor, g_source_unref);
  if (!listener)
    return;
  g_set_object(&door->certificate, certificate);
  door->acceptor = g_socket_create_source(listener, G_IO_IN, NULL);
  g_source_set_callback(door->acceptor, G_SOURCE_FUNC(on_knock), door, NULL);
  g_source_attach(door->acceptor, NULL);
}

void
mln_door_clear(MlnDoor *door)
{
  for (guint i = 0; i < door->visitors->len; i++)
    mln_visitor_close(door->visitors->pdata[i]);
}

gboolean
mln_door_is_busy(const MlnDoor *door)
{
  for (guint i = 0; i < door->visitors->len; i++) {
    MlnVisitor *visitor = door->visitors->pdata[i];

    if ((mln_visitor_get_stage(visitor) <= MLN_VISITOR_READING ||
         mln_visitor_is_sending(visitor)) &&
        !mln_visitor_has_stayed(visitor, PROMPT_MS))
      return TRUE;
  }
  return FALSE;
}

MlnDoor *
mln_door_new(SoupServer *server)
{
  MlnDoor door = {.server = g_object_ref(server),
                  .visitors = g_ptr_array_new_with_free_func(g_object_unref)};

  return g_memdup2(&door, sizeof door);
}

void
mln_door_free(MlnDoor *door)
{
  mln_door_open(door, NULL, NULL);
  mln_door_clear(door);
  g_clear_handle_id(&door->tending, g_source_remove);
  g_ptr_array_unref(door->visitors);
  g_clear_object(&door->certificate);
  g_object_unref(door->server);
  g_free(door);
}
