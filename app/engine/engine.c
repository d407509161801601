#include "engine/engine.h"

#include "job/number/chain.h"
#include "job/temporary.h"
#include "site/store/site-file.h"

#define RECOVERY_MS 30000
#define CLOSING_POLL_MS 50
/* The longest wait that a display may impose before it can be told to save. */
#define CLOSING_LIMIT_MS 40000

G_DEFINE_FINAL_TYPE(MlnEngine, mln_engine, G_TYPE_OBJECT)

static void
follow_ownership(MlnEngine *self)
{
  if (self->timekeeper)
    mln_timekeeper_set_active(self->timekeeper, mln_engine_is_owner(self));
}

void
mln_engine_stop_asking(MlnEngine *self)
{
  self->is_running = FALSE;
  follow_ownership(self);
  mln_timer_stop(&self->recovery);
  g_clear_pointer(&self->rounds, mln_rounds_free);
  g_clear_pointer(&self->poller, mln_poller_free);
  g_clear_pointer(&self->last_known, mln_last_known_free);
}

static void
mln_engine_finalize(GObject *object)
{
  MlnEngine *self = MLN_ENGINE(object);

  mln_engine_stop_asking(self);
  g_clear_pointer(&self->timekeeper, mln_timekeeper_free);
  g_clear_object(&self->flush);
  g_clear_object(&self->access);
  g_clear_pointer(&self->recorder, mln_recorder_free);
  g_object_unref(self->history);
  g_object_unref(self->jobs);
  g_clear_object(&self->health);
  g_object_unref(self->site);
  g_clear_pointer(&self->demo, mln_demo_free);
  G_OBJECT_CLASS(mln_engine_parent_class)->finalize(object);
}

static void
mln_engine_class_init(MlnEngineClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_engine_finalize;
  g_signal_new("owner-changed", MLN_TYPE_ENGINE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  g_signal_new("trouble", MLN_TYPE_ENGINE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);
}

static void
tell_of_stopped_numbering(MlnEngine *self)
{
  g_autoptr(GArray) runs = mln_journal_list_runs(mln_job_list_get_journal(self->jobs));

  for (guint i = 0; i < runs->len; i++) {
    g_autofree char *text = mln_chain_describe_run(&g_array_index(runs, MlnJournalRun, i));

    g_signal_emit_by_name(self, "trouble", text);
  }
}

/* Restores the settings that interrupted jobs left changed. A live engine does so for the journals
 * of all other engines too. A command's engine only retries the recovery that the command itself
 * began. */
static void
recover(MlnEngine *self)
{
  g_autoptr(GPtrArray) none = g_ptr_array_new();
  g_autoptr(GError) error = NULL;

  mln_jobs_recover(self->jobs, self->is_running ? NULL : none, &error);
  if (error && self->is_running && !self->has_recovered)
    g_signal_emit_by_name(self, "trouble", error->message);
  if (self->is_running && !self->has_recovered)
    tell_of_stopped_numbering(self);
  self->has_recovered = TRUE;
  mln_timer_set_in(&self->recovery, RECOVERY_MS);
}

static void
mln_engine_init(MlnEngine *self)
{
}

static void
on_history_trouble(MlnEngine *self, const char *text)
{
  g_signal_emit_by_name(self, "trouble", text);
}

static void
record_alert(MlnHistory *history, MlnDisplay *display, const MlnAlert *alert)
{
  mln_history_add_event(history, MLN_BY_OUTSIDE, display, mln_alert_get_event(alert), alert->text,
                        alert->has_ended ? mln_trouble_name(alert->trouble) : NULL);
}

static void
begin_health(MlnEngine *self)
{
  self->health = mln_health_new(self->site);
  if (!self->recorder)
    return;
  mln_history_keep_running(self->history);
  g_signal_connect_object(self->health, "alert", G_CALLBACK(record_alert), self->history,
                          G_CONNECT_SWAPPED);
}

/* The demo's sensor and its picture of the walls find a panel by its display's key. */
static void
introduce_to_demo(MlnEngine *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);

  for (guint i = 0; self->demo && i < displays->len; i++) {
    const MlnAddress *address = mln_display_get_address(displays->pdata[i]);

    mln_demo_adopt(self->demo, mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY),
                   address->endpoint.port, address->id);
  }
}

static MlnEngine *
assemble(MlnSite *site, MlnDemo *demo, MlnEngineUse use)
{
  MlnEngine *self = g_object_new(MLN_TYPE_ENGINE, NULL);

  self->site = site;
  self->demo = demo;
  if (demo)
    g_signal_connect_object(site, "edited", G_CALLBACK(introduce_to_demo), self, G_CONNECT_SWAPPED);
  self->jobs =
      mln_job_list_new(site, (use == MLN_ENGINE_LIVE ? MLN_JOBS_UNDOABLE : MLN_JOBS_PLAIN) |
                                 (demo ? MLN_JOBS_SIMULATED : MLN_JOBS_PLAIN));
  self->history = mln_history_new(site, demo != NULL);
  g_signal_connect_object(self->history, "trouble", G_CALLBACK(on_history_trouble), self,
                          G_CONNECT_SWAPPED);
  if (use == MLN_ENGINE_LIVE || mln_site_get_path(site))
    self->recorder = mln_recorder_new(self->history, self->jobs);
  self->is_running = use != MLN_ENGINE_FOR_COMMAND;
  if (self->is_running) {
    self->poller = use == MLN_ENGINE_LIVE ? mln_poller_new(site) : NULL;
    begin_health(self);
    self->last_known = mln_last_known_new(site, self->health);
    self->timekeeper = mln_timekeeper_new(self->jobs);
    mln_site_keep_saved(site);
  }
  mln_timer_init(&self->recovery, (MlnTimerFunc)recover, self);
  mln_timer_set_in(&self->recovery, self->is_running ? 0 : RECOVERY_MS);
  follow_ownership(self);
  return self;
}

MlnEngine *
mln_engine_new(MlnSite *site, MlnEngineUse use)
{
  return assemble(site, NULL, use);
}

/* Takes @taken, which is NULL if @error is set. */
static MlnEngine *
new_for_demo(MlnDemo *taken, MlnEngineUse use, GError **error)
{
  g_autoptr(MlnDemo) demo = taken;
  g_autoptr(GBytes) bytes = demo ? g_bytes_new(demo->site, strlen(demo->site)) : NULL;
  MlnSite *site = bytes ? mln_site_parse(bytes, error) : NULL;

  return site ? assemble(site, g_steal_pointer(&demo), use) : NULL;
}

MlnEngine *
mln_engine_new_demo(MlnEngineUse use, GError **error)
{
  return new_for_demo(mln_demo_new(error), use, error);
}

MlnEngine *
mln_engine_new_showcase(MlnEngineUse use, GError **error)
{
  return new_for_demo(mln_demo_new_showcase(error), use, error);
}

void
mln_engine_watch(MlnEngine *self, guint interval_s)
{
  mln_site_follow(self->site);
  begin_health(self);
  self->rounds = mln_rounds_new(self->site, self->health, interval_s);
}

static void
follow_file(MlnRemoteAccess *access, MlnSite *site)
{
  mln_remote_access_set_site(access, mln_site_get_path(site));
}

MlnRemoteAccess *
mln_engine_get_access(MlnEngine *self)
{
  if (self->access)
    return self->access;
  self->access = mln_remote_access_new(mln_site_get_path(self->site));
  /* The demo stays on loopback, whatever is stored for a file that it is saved to. */
  if (!self->demo)
    g_signal_connect_object(self->site, "edited", G_CALLBACK(follow_file), self->access,
                            G_CONNECT_SWAPPED);
  return self->access;
}

gboolean
mln_engine_is_owner(const MlnEngine *self)
{
  return self->is_running && !self->is_guest;
}

void
mln_engine_set_guest(MlnEngine *self, gboolean is_guest)
{
  if (is_guest == self->is_guest)
    return;
  self->is_guest = is_guest;
  follow_ownership(self);
  g_signal_emit_by_name(self, "owner-changed");
}

static void
go_on_closing(MlnEngine *self)
{
  const GPtrArray *running = mln_job_list_get_running(self->jobs);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);

  if (!self->flush && running->len == 0) {
    self->flush = mln_batch_new();
    for (guint i = 0; i < displays->len; i++)
      if (mln_display_get_last_answer(displays->pdata[i]) ||
          mln_display_is_writing(displays->pdata[i]))
        mln_batch_add(self->flush, displays->pdata[i], NULL);
    mln_batch_flush_async(self->flush, FALSE, NULL, NULL, NULL);
  }

  gboolean is_over =
      mln_clock_now() >= self->give_up_at ||
      (self->flush && mln_batch_count_done(self->flush) == mln_batch_len(self->flush));
  for (guint i = 0; is_over && i < running->len; i++)
    mln_job_cancel(running->pdata[i]);
  for (guint i = 0; is_over && i < displays->len; i++)
    mln_display_disconnect(displays->pdata[i]);
  /* Cancelled jobs must end first, so that their unwritten values are saved as missed changes. */
  if (!is_over || running->len > 0) {
    mln_timer_set_in(&self->closing, CLOSING_POLL_MS);
    return;
  }

  g_autoptr(GTask) task = g_steal_pointer(&self->closed);
  mln_history_flush(self->history);
  g_task_return_boolean(task, TRUE);
}

void
mln_engine_close_async(MlnEngine *self, GAsyncReadyCallback callback, gpointer user_data)
{
  const GPtrArray *running = mln_job_list_get_running(self->jobs);

  mln_engine_stop_asking(self);
  for (guint i = 0; i < running->len; i++)
    if (mln_job_get_flags(running->pdata[i]) & (MLN_JOB_LOOKS | MLN_JOB_TEMPORARY))
      mln_job_cancel(running->pdata[i]);
  self->closed = g_task_new(self, NULL, callback, user_data);
  self->give_up_at = mln_clock_now() + MLN_MS(self->demo ? 0 : CLOSING_LIMIT_MS);
  mln_timer_init(&self->closing, (MlnTimerFunc)go_on_closing, self);
  mln_timer_set(&self->closing, 0);
}
