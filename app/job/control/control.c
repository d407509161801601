#include "job/control/control.h"

#include "job/job-private.h"
#include "site/intent.h"

#include <glib/gi18n.h>

MlnJob *
mln_jobs_set(MlnJobList *jobs, const char *label, MlnBatch *batch, MlnJobFlags flags)
{
  MlnJob *job = mln_job_list_make(jobs, label, flags);

  mln_job_write(job, batch, NULL);
  return mln_job_list_add(jobs, job);
}

static void
on_restored(MlnJob *job, MlnBatch *batch)
{
  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (mln_batch_step(batch, i)->outcome->len > 0 || mln_batch_step(batch, i)->note ||
        mln_step_error(mln_batch_step(batch, i)))
      return;
  job->remark = g_strdup_printf(_("Nothing needed changing for “%s”"), job->label);
}

MlnJob *
mln_jobs_restore(MlnJobList *jobs, const char *label, MlnBatch *batch)
{
  MlnJob *job = mln_job_list_make(jobs, label, MLN_JOB_ANNOUNCED);

  mln_job_restore(job, batch, on_restored);
  return mln_job_list_add(jobs, job);
}

/* This job skips a missed value for which a running job, such as Apply, has a newer one. */
static gboolean
skips_any(const GPtrArray *displays, const char *name)
{
  for (guint i = 0; i < displays->len; i++) {
    const MlnSettings *missed = mln_display_get_missed(displays->pdata[i]);

    for (guint j = 0; missed && j < missed->len; j++)
      if ((!name || g_str_equal(name, missed->items[j].name)) &&
          mln_display_get_claim(displays->pdata[i], missed->items[j].name, NULL))
        return TRUE;
  }
  return FALSE;
}

MlnJob *
mln_jobs_catch_up(MlnJobList *jobs, const GPtrArray *displays, const char *name)
{
  MlnJob *job = mln_job_list_make(jobs, _("Retry"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) batch = mln_batch_new_catch_up(displays, name);

  mln_job_when_done(job,
                    skips_any(displays, name)
                        ? _("Some settings were skipped, because they are being changed just now")
                        : _("The missed changes were made"));
  mln_job_write(job, batch, NULL);
  return mln_job_list_add(jobs, job);
}

void
mln_jobs_forget_missed(MlnJobList *jobs, const GPtrArray *displays)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Accept"), MLN_JOB_PLAIN);

  for (guint i = 0; i < displays->len; i++)
    mln_intent_forget_missed(mln_job_list_get_site(jobs), displays->pdata[i]);
}

MlnJob *
mln_jobs_survey(MlnJobList *jobs, const GPtrArray *displays, MlnFeatureFilter filter)
{
  MlnJob *job = mln_job_list_make(jobs, _("Reading the displays"), MLN_JOB_LOOKS);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);

  mln_job_survey(job, survey, filter, NULL);
  return mln_job_list_add(jobs, job);
}
