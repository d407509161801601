#include "job/wall/pulse.h"

#include "job/job-private.h"
#include "job/temporary.h"

#include <glib/gi18n.h>

#define BEAT_MS 450

typedef struct {
  MlnJob *job;
  MlnDisplay *display;
  MlnJournalEntry *entry;
  const char *feature;
  int original;
  gboolean is_away; /* from the original */
  MlnTime until;
  MlnTimer timer; /* runs between two beats */
} Pulse;

static gboolean
goes_on(const Pulse *pulse)
{
  return mln_clock_now() < pulse->until;
}

static void
note_failure(Pulse *pulse, const GError *error)
{
  pulse->until = 0;
  if (error && !mln_error_is_cancelled(error) && !pulse->job->remark)
    pulse->job->remark = g_strdup_printf(_("%s could not be made to blink: %s"),
                                         mln_display_get_title(pulse->display), error->message);
}

static void
on_put_back(GObject *display, GAsyncResult *result, gpointer user_data)
{
  Pulse *pulse = user_data;
  g_autoptr(GError) error = NULL;

  mln_temporary_finish(result, &error);
  note_failure(pulse, error);

  mln_temporary_end(g_steal_pointer(&pulse->entry), error);
}

static void
on_written(GObject *display, GAsyncResult *result, gpointer user_data)
{
  Pulse *pulse = user_data;
  g_autoptr(GError) error = NULL;

  mln_temporary_finish(result, &error);
  if (error)
    note_failure(pulse, error);
  mln_timer_set_in(&pulse->timer, goes_on(pulse) ? BEAT_MS : 0);
}

static void
beat(Pulse *pulse)
{
  int max = mln_display_get_reading(pulse->display, pulse->feature).max;
  int away = pulse->original > max * 2 / 5 ? max / 20 : max;

  pulse->is_away = !pulse->is_away;
  g_autoptr(MlnSettings) change = mln_settings_new_one(
      pulse->feature, mln_value_number(pulse->is_away ? away : pulse->original));
  if (goes_on(pulse))
    mln_temporary_write_async(pulse->entry, change, on_written, pulse);
  else
    mln_temporary_put_back_async(pulse->entry, on_put_back, pulse);
}

static void
on_cancelled(Pulse *pulse)
{
  pulse->until = 0;
  if (mln_timer_is_set(&pulse->timer))
    mln_timer_set(&pulse->timer, 0);
}

static void
on_read(GObject *display, GAsyncResult *result, gpointer step)
{
  Pulse *pulse = ((MlnStep *)step)->data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(pulse->display, result);
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(pulse->job->running);
  const MlnItem *level = mln_outcome_item(outcome, pulse->feature);
  g_autoptr(GError) busy = NULL;

  pulse->original = level->value.number;
  mln_temporary_note_found(pulse->entry, outcome);
  if (level->error || !mln_journal_check_free(pulse->job->journal, displays, &busy))
    note_failure(pulse, busy ? busy : level->error);
  beat(pulse);
}

static void
start(MlnStep *step)
{
  Pulse *pulse = step->data;
  g_autoptr(MlnSettings) names = mln_settings_new_one(pulse->feature, (MlnValue){0});

  mln_settings_put(names, MLN_SERIAL_NUMBER, (MlnValue){0});
  mln_step_read(step, names, on_read);
}

MlnJob *
mln_jobs_pulse(MlnJobList *jobs, MlnDisplay *display, guint ms)
{
  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));
  g_autoptr(MlnBatch) batch = mln_batch_new();
  MlnStep *step = mln_batch_add(batch, display, NULL);
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(batch);

  mln_jobs_recover(jobs, displays, NULL);

  MlnJob *job = mln_job_list_make(jobs, _("Identify"), MLN_JOB_TEMPORARY);
  Pulse *pulse = step->data = g_new(Pulse, 1);

  *pulse = (Pulse){.job = job,
                   .display = display,
                   .entry = mln_temporary_open(job, step),
                   .feature = level ? level->name : "brightness",
                   .until = ms ? mln_clock_now() + MLN_MS(ms) : MLN_NEVER};
  mln_timer_init(&pulse->timer, (MlnTimerFunc)beat, pulse);
  mln_job_set_data(job, pulse, g_free);
  mln_settings_put(step->settings, pulse->feature, (MlnValue){0});
  mln_settings_put(step->settings, MLN_POWER, (MlnValue){0});
  mln_job_run(job, batch, MLN_BATCH_TEMPORARY, start, NULL);
  g_signal_connect_swapped(step->cancellable, "cancelled", G_CALLBACK(on_cancelled), pulse);
  return mln_job_list_add(jobs, job);
}

/* A pulse that has not been stopped: @display's, or any with NULL. */
static MlnJob *
find(MlnJobList *jobs, const MlnDisplay *display)
{
  const GPtrArray *running = mln_job_list_get_running(jobs);

  for (guint i = 0; i < running->len; i++) {
    MlnJob *job = running->pdata[i];
    const Pulse *pulse = job->running && job->running->func == start ? job->data : NULL;

    if (pulse && goes_on(pulse) && (!display || pulse->display == display))
      return job;
  }
  return NULL;
}

void
mln_jobs_stop_pulse(MlnJobList *jobs, const MlnDisplay *display)
{
  for (MlnJob *job; (job = find(jobs, display));)
    mln_job_cancel(job);
}

gboolean
mln_jobs_is_pulsing(MlnJobList *jobs, const MlnDisplay *display)
{
  return find(jobs, display) != NULL;
}
