#include "job/control/control.h"

#include "job/job-private.h"
#include "job/wall/apply.h"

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

/* The tiling that a display missed is older than an Apply that is about to write. */
static gboolean
leave_tiling_to_apply(MlnJobList *jobs, MlnBatch *batch)
{
  static const char *const tiling[] = {MLN_TILE_ENABLED, MLN_TILE_COLUMNS, MLN_TILE_ROWS,
                                       MLN_TILE_POSITION};
  gboolean has_left = FALSE;

  for (guint i = mln_batch_len(batch); i-- > 0;) {
    const MlnStep *step = mln_batch_step(batch, i);
    guint count = step->settings->len;

    if (!mln_jobs_are_about_to_tile(jobs, step->display))
      continue;
    for (gsize j = 0; j < G_N_ELEMENTS(tiling); j++)
      mln_settings_remove(step->settings, tiling[j]);
    has_left |= step->settings->len < count;
    if (step->settings->len == 0)
      mln_batch_remove(batch, i);
  }
  return has_left;
}

MlnJob *
mln_jobs_catch_up(MlnJobList *jobs, const GPtrArray *displays, const char *name)
{
  MlnJob *job = mln_job_list_make(jobs, _("Catch Up"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) batch = mln_batch_new_catch_up(displays, name);

  mln_job_when_done(job, leave_tiling_to_apply(jobs, batch)
                             ? _("The missed tiling is left to Apply")
                             : _("The missed changes were made"));
  mln_job_write(job, batch, NULL);
  return mln_job_list_add(jobs, job);
}

void
mln_jobs_leave_behind(MlnJobList *jobs, const GPtrArray *displays)
{
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Leave as It Is"), MLN_JOB_PLAIN);

  for (guint i = 0; i < displays->len; i++)
    mln_display_set_missed(displays->pdata[i], NULL);
}

MlnJob *
mln_jobs_survey(MlnJobList *jobs, const GPtrArray *displays, MlnFeatureFilter filter)
{
  MlnJob *job = mln_job_list_make(jobs, _("Reading the displays"), MLN_JOB_LOOKS);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);

  mln_job_survey(job, survey, filter, NULL);
  return mln_job_list_add(jobs, job);
}
