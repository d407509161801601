#include "owner/takeover.h"

#include "owner/channel.h"
#include "owner/host.h"
#include "owner/socket.h"
#include "site/store/site-file.h"

#define EAGER_MS 20
#define PATIENT_MS 1000
/* A take-over that is quicker than this is not worth a notice. */
#define QUIET_MS 1500
#define ANSWER_MS 5000

struct _MlnTakeover {
  GObject parent_instance;
  MlnEngine *engine;
  char *path; /* NULL while the site has no file */
  gint64 since;
  guint timer;
  MlnMark *mark;
  MlnChannel *channel; /* to the process that has the socket */
  gboolean has_met_window;
  MlnHost *host;
  MlnRemote *remote;
  char *other;
};

G_DEFINE_FINAL_TYPE(MlnTakeover, mln_takeover, G_TYPE_OBJECT)

static void
stop_trying(MlnTakeover *self)
{
  g_clear_handle_id(&self->timer, g_source_remove);
  g_clear_pointer(&self->channel, mln_channel_free);
  self->has_met_window = FALSE;
}

static void
mln_takeover_finalize(GObject *object)
{
  MlnTakeover *self = MLN_TAKEOVER(object);

  stop_trying(self);
  g_clear_object(&self->host);
  g_clear_pointer(&self->mark, mln_mark_free);
  mln_remote_free(self->remote);
  g_object_unref(self->engine);
  g_free(self->path);
  g_free(self->other);
  G_OBJECT_CLASS(mln_takeover_parent_class)->finalize(object);
}

static void
mln_takeover_class_init(MlnTakeoverClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_takeover_finalize;
  g_signal_new("changed", MLN_TYPE_TAKEOVER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  g_signal_new("duplicate", MLN_TYPE_TAKEOVER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE,
               0);
  g_signal_new("present", MLN_TYPE_TAKEOVER, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_VARIANT);
}

static void
mln_takeover_init(MlnTakeover *self)
{
}

static GVariant *
new_presentation(const char *const *wanted, const char *model, const char *token)
{
  return g_variant_new("(s^ass)", token && g_utf8_validate(token, -1, NULL) ? token : "",
                       wanted ? wanted : (const char *const[]){NULL}, model ? model : "");
}

static gboolean
is_from_window(MlnMessage message, GVariant *body)
{
  guint32 kind = MLN_KEEPER_SERVE;

  if (message == MLN_MESSAGE_HELLO)
    g_variant_get(body, "(u&s)", &kind, NULL);
  return kind == MLN_KEEPER_WINDOW;
}

static gboolean
has_waited(const MlnTakeover *self, guint ms)
{
  return g_get_monotonic_time() >= self->since + MLN_MS(ms);
}

static void
set_other(MlnTakeover *self, const MlnKeeper *keeper)
{
  g_autofree char *old = self->other;

  self->other = keeper ? mln_keeper_describe(keeper) : NULL;
  if (g_strcmp0(old, self->other) != 0)
    g_signal_emit_by_name(self, "changed");
}

static void
on_message(gpointer takeover, MlnMessage message, GVariant *body)
{
  MlnTakeover *self = takeover;

  if (message == MLN_MESSAGE_CLOSED) {
    g_clear_pointer(&self->channel, mln_channel_free);
    self->has_met_window = FALSE;
  } else if (!is_from_window(message, body)) {
    mln_channel_send(self->channel, MLN_MESSAGE_HAND_OVER, NULL);
  } else {
    self->has_met_window = TRUE;
    g_clear_pointer(&self->mark, mln_mark_free);
    /* A window that someone may be working in is not closed. */
    if (has_waited(self, MLN_HOST_PATIENCE_MS))
      return;
    mln_channel_send(self->channel, MLN_MESSAGE_PRESENT, new_presentation(NULL, NULL, NULL));
    g_signal_emit_by_name(self, "duplicate");
  }
}

static void
on_present(MlnTakeover *self, GVariant *body)
{
  g_signal_emit_by_name(self, "present", body);
}

/* Takes the socket if it is free, and otherwise asks its holder for it. TRUE if @other has the site
 * and cannot be expected to hand it over. */
static gboolean
try_for_socket(MlnTakeover *self, MlnKeeper *other)
{
  g_autoptr(GSocket) socket = self->channel ? NULL : mln_socket_connect(self->path);

  if (socket)
    self->channel = mln_channel_new(socket, on_message, self);
  if (!self->mark && mln_keeper_find(self->path, MLN_KEEPER_WINDOW, other))
    return !self->channel || self->has_met_window;
  if (mln_keeper_find(self->path, MLN_KEEPER_SERVE, other) && !mln_socket_has_serve(self->path)) {
    g_clear_pointer(&self->mark, mln_mark_free);
    return TRUE;
  }
  /* The mark keeps serve from taking the site back. */
  if (!self->mark && !self->has_met_window)
    self->mark = mln_mark_new(self->path, MLN_KEEPER_WINDOW);
  self->host = mln_host_new(self->path, MLN_KEEPER_WINDOW);
  if (self->host)
    g_signal_connect_object(self->host, "present", G_CALLBACK(on_present), self, G_CONNECT_SWAPPED);
  return FALSE;
}

/* There is nobody to wait for if the socket cannot be had and nobody is known to have the site, as
 * when the site's folder has yet to be made. The window then runs the site, and keeps trying. */
static void
try_to_own(gpointer takeover)
{
  MlnTakeover *self = takeover;
  MlnKeeper other = {0};
  gboolean is_kept = !self->host && try_for_socket(self, &other);
  gboolean is_patient = !has_waited(self, MLN_HOST_PATIENCE_MS);
  gboolean is_waiting = self->host
                            ? is_patient && mln_keeper_is_ours(self->path, MLN_KEEPER_COMMAND) &&
                                  mln_keeper_find(self->path, MLN_KEEPER_COMMAND, &other)
                            : !is_kept && (self->channel || other.pid);

  self->timer = 0;
  if (self->host && !is_waiting) {
    stop_trying(self);
    /* The last owner has saved what it did. */
    mln_site_refresh(self->engine->site);
    mln_host_open(self->host, self->engine, self->remote->web);
    mln_remote_set_active(self->remote, TRUE);
  } else {
    self->timer =
        g_timeout_add_once(is_waiting && is_patient ? EAGER_MS : PATIENT_MS, try_to_own, self);
  }
  mln_poller_set_held(self->engine->poller, is_waiting && is_patient);
  mln_engine_set_guest(self->engine, is_kept || is_waiting);
  set_other(self,
            other.pid && (is_kept || (is_waiting && has_waited(self, QUIET_MS))) ? &other : NULL);
}

static void
follow_file(MlnTakeover *self)
{
  const char *path = self->engine->demo ? NULL : mln_site_get_path(self->engine->site);

  if (g_strcmp0(path, self->path) == 0)
    return;
  if (self->host)
    mln_host_leave_async(self->host, MLN_LEAVE_ENGINE, NULL, NULL);
  g_clear_object(&self->host);
  g_clear_pointer(&self->mark, mln_mark_free);
  mln_remote_set_active(self->remote, FALSE);
  stop_trying(self);
  g_free(self->path);
  self->path = g_strdup(path);
  self->since = g_get_monotonic_time();
  try_to_own(self);
}

MlnTakeover *
mln_takeover_new(MlnEngine *engine)
{
  MlnTakeover *self = g_object_new(MLN_TYPE_TAKEOVER, NULL);

  self->engine = g_object_ref(engine);
  self->remote = mln_remote_new(engine);
  /* No other process can have a site without a file. */
  if (engine->demo || !mln_site_get_path(engine->site)) {
    mln_web_set_open(self->remote->web, TRUE);
    mln_remote_set_active(self->remote, TRUE);
  }
  g_signal_connect_object(engine->site, "edited", G_CALLBACK(follow_file), self, G_CONNECT_SWAPPED);
  follow_file(self);
  return self;
}

const char *
mln_takeover_describe_other(MlnTakeover *self)
{
  return self->other;
}

const MlnRemote *
mln_takeover_get_remote(MlnTakeover *self)
{
  return self->remote;
}

static void
on_closed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GTask) task = user_data;
  MlnTakeover *self = g_task_get_source_object(task);

  mln_remote_set_active(self->remote, FALSE);
  g_clear_pointer(&self->mark, mln_mark_free);
  g_task_return_boolean(task, TRUE);
}

void
mln_takeover_close_async(MlnTakeover *self, GAsyncReadyCallback callback, gpointer user_data)
{
  GTask *task = g_task_new(self, NULL, callback, user_data);
  gboolean owns = self->host && !self->timer;

  g_signal_handlers_disconnect_by_data(self->engine->site, self);
  stop_trying(self);
  if (owns) {
    mln_host_leave_async(self->host, MLN_LEAVE_SOON, on_closed, task);
  } else {
    g_clear_object(&self->host);
    mln_web_dismiss(self->remote->web);
    mln_engine_close_async(self->engine, on_closed, task);
  }
}

static void
note_window(gpointer is_window, MlnMessage message, GVariant *body)
{
  *(gboolean *)is_window = is_from_window(message, body);
}

gboolean
mln_takeover_present_other(const char *site, const char *const *wanted, const char *model,
                           const char *token)
{
  g_autoptr(GSocket) socket =
      mln_keeper_is_ours(site, MLN_KEEPER_WINDOW) ? mln_socket_connect(site) : NULL;
  gboolean is_window = FALSE;

  if (!socket || mln_socket_leads_to_this_process(socket))
    return FALSE;

  g_autoptr(MlnChannel) channel = mln_channel_new(socket, note_window, &is_window);
  mln_channel_wait(channel, ANSWER_MS);
  if (is_window)
    mln_channel_send(channel, MLN_MESSAGE_PRESENT, new_presentation(wanted, model, token));
  return is_window;
}
