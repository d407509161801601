#include "job/lock-up/lock.h"

#include "display/schedule.h"
#include "job/control/control.h"
#include "job/job-private.h"
#include "job/lock-up/check.h"

#include <glib/gi18n.h>

static MlnBatch *
plan_locks(const GPtrArray *displays, gboolean locked)
{
  MlnBatch *batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) settings = mln_lockup_settings(displays->pdata[i], locked);

    /* A display that has never answered gets a step too, so that it is named as a failure. */
    if (!mln_display_get_model(displays->pdata[i]))
      mln_settings_put(settings, "remote-lock", mln_value_choice("unlocked"));
    mln_batch_add(batch, displays->pdata[i], settings);
  }
  return batch;
}

MlnJob *
mln_jobs_lock(MlnJobList *jobs, const GPtrArray *displays)
{
  MlnJob *job = mln_job_list_make(jobs, _("Lock Up"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) batch = plan_locks(displays, TRUE);

  mln_job_write(job, batch, NULL);
  mln_job_when_done(job, _("The displays were locked"));
  return mln_job_list_add(jobs, job);
}

static gboolean
is_lock(const MlnFeature *feature)
{
  return feature->stage == MLN_STAGE_LOCK;
}

static void
on_locks_read(MlnJob *job, MlnBatch *survey)
{
  g_autoptr(GPtrArray) displays = mln_batch_list_displays(survey);
  g_autoptr(MlnBatch) batch = plan_locks(displays, FALSE);

  if (!mln_job_is_cancelled(job))
    mln_job_write(job, batch, NULL);
}

MlnJob *
mln_jobs_unlock(MlnJobList *jobs, const GPtrArray *displays)
{
  MlnJob *job = mln_job_list_make(jobs, _("Unlock All"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  g_autoptr(MlnBatch) expected = plan_locks(displays, FALSE);

  mln_job_reserve(job, expected);
  mln_job_survey(job, survey, is_lock, on_locks_read);
  mln_job_when_done(job, _("The displays were unlocked"));
  return mln_job_list_add(jobs, job);
}

MlnJob *
mln_jobs_set_clocks(MlnJobList *jobs, const GPtrArray *displays)
{
  g_autoptr(MlnBatch) batch = mln_clocks_plan(displays);

  return mln_jobs_set(jobs, _("Set the Clocks"), batch, MLN_JOB_ANNOUNCED | MLN_JOB_UNRECORDED);
}
