/* Switches displays off and on again, to show that they can be woken. */
#include "display/claims.h"
#include "job/job-private.h"
#include "job/lock-up/lock.h"

#include <glib/gi18n.h>

/* A display's network port is taken to be asleep this long after Power Off. */
#define ASLEEP_MS 10000

typedef struct {
  MlnOutcome *off;
  MlnTimer timer;
} Rehearsal;

static void
on_back_on(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autofree Rehearsal *rehearsal = step->data;
  g_autoptr(MlnOutcome) on = mln_display_finish(step->display, result);
  g_autoptr(MlnOutcome) off = rehearsal->off;

  mln_step_end(step, mln_outcome_error(off) ? g_steal_pointer(&off) : g_steal_pointer(&on));
}

/* This cannot be cancelled. The display stays off only if a newer job has claimed its power. */
static void
switch_on(MlnStep *step)
{
  mln_display_write_async(step->display, step->claims, MLN_WRITE_PLAIN, NULL, on_back_on, step);
  mln_step_note_switched_on(step);
}

static void
on_off(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  Rehearsal *rehearsal = step->data = g_new0(Rehearsal, 1);

  rehearsal->off = mln_display_finish(step->display, result);
  mln_timer_init(&rehearsal->timer, (MlnTimerFunc)switch_on, step);
  mln_timer_set_in(&rehearsal->timer, mln_outcome_error(rehearsal->off) ? 0 : ASLEEP_MS);
}

static void
switch_off(MlnStep *step)
{
  g_autoptr(MlnSettings) off = mln_settings_new();

  if (mln_step_switches_on(step))
    mln_settings_put(off, MLN_POWER, mln_value_choice("off"));
  mln_display_write_async(step->display, off, MLN_WRITE_PLAIN, step->cancellable, on_off, step);
}

static void
rehearse_step(MlnStep *step)
{
  mln_step_end_learning(step);
  mln_step_send_with_line(step, switch_off);
}

MlnJob *
mln_jobs_rehearse(MlnJobList *jobs, const GPtrArray *displays)
{
  MlnJob *job = mln_job_list_make(jobs, _("Power Test"), MLN_JOB_ANNOUNCED | MLN_JOB_UNRECORDED);
  g_autoptr(MlnSettings) on = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));
  g_autoptr(MlnSettings) off = mln_settings_new_one(MLN_POWER, mln_value_choice("off"));
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, on);

  for (guint i = 0; i < displays->len; i++)
    mln_job_note_change(job, displays->pdata[i], on, off);
  mln_journal_save(job->journal, NULL);
  mln_job_run(job, batch, MLN_BATCH_COMPARES, rehearse_step, NULL);
  mln_job_when_done(job, _("The displays went off and came on again"));
  return mln_job_list_add(jobs, job);
}
