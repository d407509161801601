#include "job/wall/apply.h"

#include "job/job-private.h"
#include "job/wall/tiling.h"

#include <glib/gi18n.h>

static void
on_surveyed(MlnJob *job, MlnBatch *survey)
{
  g_autoptr(MlnBatch) plan = mln_tiling_plan(job->data, survey, &job->error);

  if (plan)
    mln_job_write(job, plan, NULL);
}

MlnJob *
mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall)
{
  MlnJob *job = mln_job_list_make(jobs, _("Apply the Tiling"), MLN_JOB_ANNOUNCED);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);

  mln_job_set_data(job, mln_wall_copy(wall), g_object_unref);
  if (mln_tiling_check(wall, &job->error))
    mln_job_survey(job, survey, mln_feature_is_tiling, on_surveyed);
  else
    mln_job_skip(job);
  return mln_job_list_add(jobs, job);
}
