#include "owner/host.h"

#include "link/link.h"
#include "link/worker.h"
#include "owner/client.h"
#include "owner/socket.h"
#include "site/store/site-file.h"

#define GRACE_MS 10000
/* While a long command, such as a match, keeps the owner from leaving, others need not wait. */
#define HOLD_MS 5000
#define LEAVING_POLL_MS 10
/* For the reply to a request that is under way, which the next owner should not get. */
#define LAST_REPLY_MS 500
/* For a gateway to notice that a connection is closed, before the next owner opens its own. */
#define HANG_UP_MS 50

struct _MlnHost {
  GObject parent_instance;
  MlnKeeperKind kind;
  GSocket *listener;
  GSource *acceptor;
  GPtrArray *clients;
  MlnEngine *engine; /* NULL unless commands may be started */
  MlnWeb *web;       /* may be NULL */

  GTask *leaving;
  MlnLeaving how;
  gint64 leaving_since;
  gint64 last_reply_by;
};

G_DEFINE_FINAL_TYPE(MlnHost, mln_host, G_TYPE_OBJECT)

static void
stop_listening(MlnHost *self)
{
  if (!self->listener)
    return;
  g_source_destroy(self->acceptor);
  g_clear_pointer(&self->acceptor, g_source_unref);
  g_socket_close(self->listener, NULL);
  g_clear_object(&self->listener);
  g_ptr_array_set_size(self->clients, 0);
}

static void
mln_host_finalize(GObject *object)
{
  MlnHost *self = MLN_HOST(object);

  stop_listening(self);
  g_ptr_array_unref(self->clients);
  g_clear_object(&self->engine);
  g_clear_object(&self->web);
  G_OBJECT_CLASS(mln_host_parent_class)->finalize(object);
}

static void
mln_host_class_init(MlnHostClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_host_finalize;
  g_signal_new("wanted", MLN_TYPE_HOST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("present", MLN_TYPE_HOST, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_VARIANT);
}

static void
mln_host_init(MlnHost *self)
{
  self->clients = g_ptr_array_new_with_free_func((GDestroyNotify)mln_client_free);
}

static gboolean
has_been_leaving_for(const MlnHost *self, guint ms)
{
  return g_get_monotonic_time() >= self->leaving_since + MLN_MS(ms);
}

/* Starts the commands that are waiting, in the order of their arrival, and frees what has gone. */
static void
tend_clients(MlnHost *self)
{
  gboolean may_start =
      self->engine &&
      (!self->leaving || (self->how == MLN_LEAVE_WHEN_IDLE && has_been_leaving_for(self, HOLD_MS)));

  if (self->web)
    mln_web_set_open(self->web, may_start);
  for (guint i = 0; may_start && i < self->clients->len; i++)
    if (mln_client_get_state(self->clients->pdata[i]) == MLN_CLIENT_WAITING)
      mln_client_start(self->clients->pdata[i], self->engine);
  for (guint i = self->clients->len; i-- > 0;)
    if (mln_client_get_state(self->clients->pdata[i]) == MLN_CLIENT_GONE)
      g_ptr_array_remove_index(self->clients, i);
}

static void
on_message(gpointer host, MlnMessage message, GVariant *body)
{
  g_autoptr(MlnHost) self = g_object_ref(host);

  tend_clients(self);
  if (message == MLN_MESSAGE_HAND_OVER)
    g_signal_emit_by_name(self, "wanted");
  else if (message == MLN_MESSAGE_PRESENT)
    g_signal_emit_by_name(self, "present", body);
}

static gboolean
on_knock(GSocket *listener, GIOCondition condition, gpointer host)
{
  MlnHost *self = host;
  g_autoptr(GSocket) socket = mln_socket_accept(listener);

  /* A window that is closing has nothing to present, so a new one waits for it as for serve. */
  if (socket)
    g_ptr_array_add(
        self->clients,
        mln_client_new(socket, self->leaving ? MLN_KEEPER_SERVE : self->kind, on_message, self));
  return G_SOURCE_CONTINUE;
}

MlnHost *
mln_host_new(const char *site, MlnKeeperKind kind)
{
  GSocket *listener = mln_socket_listen(site);
  if (!listener)
    return NULL;

  MlnHost *self = g_object_new(MLN_TYPE_HOST, NULL);
  self->kind = kind;
  self->listener = listener;
  self->acceptor = g_socket_create_source(listener, G_IO_IN, NULL);
  g_source_set_callback(self->acceptor, G_SOURCE_FUNC(on_knock), self, NULL);
  g_source_attach(self->acceptor, NULL);
  return self;
}

void
mln_host_open(MlnHost *self, MlnEngine *engine, MlnWeb *web)
{
  g_set_object(&self->web, web);
  g_set_object(&self->engine, engine);
  tend_clients(self);
}

static guint
count_clients(const MlnHost *self, MlnClientState state)
{
  guint count = 0;

  for (guint i = 0; i < self->clients->len; i++)
    count += mln_client_get_state(self->clients->pdata[i]) == state ? 1 : 0;
  return count;
}

static gboolean
is_busy(const MlnHost *self)
{
  return count_clients(self, MLN_CLIENT_RUNNING) > 0 || (self->web && mln_web_is_busy(self->web));
}

static gboolean
let_go(gpointer host)
{
  MlnHost *self = host;

  for (guint i = 0; i < self->clients->len; i++)
    if (mln_client_is_sending(self->clients->pdata[i]) && !has_been_leaving_for(self, GRACE_MS))
      return G_SOURCE_CONTINUE;

  g_autoptr(GTask) task = g_steal_pointer(&self->leaving);
  stop_listening(self);
  g_task_return_boolean(task, TRUE);
  return G_SOURCE_REMOVE;
}

static void ask_to_hang_up(gpointer host);

/* On the worker, after the calls that close the site's sessions. */
static void
hang_up(gpointer host)
{
  const MlnHost *self = host;

  if (mln_link_close_abandoned(g_get_monotonic_time() >= self->last_reply_by))
    g_timeout_add(HANG_UP_MS, let_go, host);
  else
    g_timeout_add_once(LEAVING_POLL_MS, ask_to_hang_up, host);
}

static void
ask_to_hang_up(gpointer host)
{
  mln_worker_post(hang_up, host);
}

static void
on_engine_closed(GObject *engine, GAsyncResult *result, gpointer host)
{
  MlnHost *self = host;
  MlnSite *site = MLN_ENGINE(engine)->site;

  /* A site that cannot be saved is tried once more, and reported, when it is freed. */
  if (!mln_site_get_trouble(site))
    mln_site_flush(site, NULL);
  self->last_reply_by = g_get_monotonic_time() + MLN_MS(LAST_REPLY_MS);
  ask_to_hang_up(self);
}

static gboolean
go_on_leaving(gpointer host)
{
  MlnHost *self = host;
  gboolean is_late = self->how != MLN_LEAVE_WHEN_IDLE && has_been_leaving_for(self, GRACE_MS);

  if (is_busy(self) && !is_late) {
    tend_clients(self);
    return G_SOURCE_CONTINUE;
  }
  if (self->web)
    mln_web_dismiss(self->web);
  for (guint i = 0; i < self->clients->len; i++)
    mln_client_dismiss(self->clients->pdata[i]);
  /* From here on, no command is started. */
  mln_host_hurry(self);
  if (is_busy(self) || count_clients(self, MLN_CLIENT_WATCHING) > 0)
    return G_SOURCE_CONTINUE;

  g_autoptr(MlnEngine) engine = g_steal_pointer(&self->engine);
  if (engine && self->how != MLN_LEAVE_ENGINE)
    mln_engine_close_async(engine, on_engine_closed, self);
  else
    g_timeout_add(LEAVING_POLL_MS, let_go, self);
  return G_SOURCE_REMOVE;
}

void
mln_host_leave_async(MlnHost *self, MlnLeaving how, GAsyncReadyCallback callback,
                     gpointer user_data)
{
  self->leaving = g_task_new(self, NULL, callback, user_data);
  self->how = how;
  if (how == MLN_LEAVE_ENGINE)
    g_clear_object(&self->web);
  self->leaving_since = g_get_monotonic_time();
  if (go_on_leaving(self) == G_SOURCE_CONTINUE)
    g_timeout_add(LEAVING_POLL_MS, go_on_leaving, self);
}

void
mln_host_hurry(MlnHost *self)
{
  if (self->leaving && self->how == MLN_LEAVE_WHEN_IDLE) {
    self->how = MLN_LEAVE_SOON;
    self->leaving_since = g_get_monotonic_time();
  }
}
