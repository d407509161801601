#include "job/wall/apply.h"

#include "job/job-private.h"

#include <glib/gi18n.h>

typedef struct {
  MlnWall *wall;
  MlnWall *plan; /* as the wall was when this was asked for */
  GPtrArray *leavers;
  MlnApplyMode mode;
} Applying;

static void
applying_free(Applying *applying)
{
  g_object_unref(applying->wall);
  g_object_unref(applying->plan);
  g_ptr_array_unref(applying->leavers);
  g_free(applying);
}

static void
on_surveyed(MlnJob *job, MlnBatch *survey)
{
  const Applying *applying = job->data;
  g_autoptr(MlnBatch) plan = mln_tiling_plan(applying->plan, survey, applying->mode, &job->error);
  g_autoptr(MlnSettings) untiled = mln_settings_new_one(MLN_TILE_ENABLED, mln_value_switch(FALSE));
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(applying->plan);

  if (!plan || g_cancellable_set_error_if_cancelled(job->cancellable, &job->error))
    return;
  /* These were not surveyed: a panel that has left because it broke must not hold up the wall. */
  for (guint i = 0; i < applying->leavers->len; i++) {
    MlnStep *step = mln_batch_add(plan, applying->leavers->pdata[i], untiled);

    /* One that has been removed meanwhile is behind if it comes back. */
    if (!mln_site_has_display(job->site, step->display))
      step->failure = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("It was cancelled"));
  }

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  mln_wall_set_applied(applying->wall, displays);
  mln_job_keep_edit(job, edit);
  mln_job_write(job, plan, NULL);
}

/* NULL unless @job is an Apply that has yet to write. */
static const Applying *
still_checking(const MlnJob *job)
{
  return job->running && job->next == on_surveyed && !job->abandoned ? job->data : NULL;
}

/* One that ended later would leave its own displays on record as the wall's. */
static void
take_over(MlnJobList *jobs, const MlnWall *wall)
{
  const GPtrArray *running = mln_job_list_get_running(jobs);

  for (guint i = 0; i < running->len; i++) {
    MlnJob *older = running->pdata[i];

    if (still_checking(older) && still_checking(older)->wall == wall) {
      older->abandoned = TRUE;
      mln_fail(&older->error, MLN_ERROR_SUPERSEDED, _("A newer value was set"));
    }
  }
}

gboolean
mln_jobs_are_about_to_tile(MlnJobList *jobs, const MlnDisplay *display)
{
  const GPtrArray *running = mln_job_list_get_running(jobs);
  guint tile;

  for (guint i = 0; i < running->len; i++) {
    const Applying *applying = still_checking(running->pdata[i]);

    if (applying && (mln_wall_find(applying->plan, display, &tile) ||
                     g_ptr_array_find(applying->leavers, display, NULL)))
      return TRUE;
  }
  return FALSE;
}

static void
accept_holes(MlnJob *job, MlnWall *wall)
{
  MlnSiteEdit *edit = mln_site_edit_begin(job->site);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    if (mln_wall_lacks(wall, tile))
      mln_wall_set_gap(wall, tile, TRUE);
  mln_job_keep_edit(job, edit);
}

/* The input is read only where a zone sets it. */
static void
limit_survey(MlnBatch *survey, MlnWall *wall)
{
  static const char *const always[] = {MLN_POWER, MLN_TILE_ENABLED, MLN_TILE_COLUMNS, MLN_TILE_ROWS,
                                       MLN_TILE_POSITION};
  g_autoptr(MlnSettings) names = mln_settings_new();

  for (gsize i = 0; i < G_N_ELEMENTS(always); i++)
    mln_settings_put(names, always[i], (MlnValue){0});
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    g_autoptr(MlnSettings) wanted =
        mln_wall_get_tile(wall, tile) ? mln_wall_tile_settings(wall, tile) : NULL;
    mln_settings_put_all(names, wanted);
  }
  mln_batch_limit_survey(survey, names);
}

MlnJob *
mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall, MlnApplyMode mode)
{
  MlnJob *job = mln_job_list_make(jobs, _("Apply the Tiling"), MLN_JOB_ANNOUNCED);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  Applying applying = {.wall = g_object_ref(wall),
                       .plan = mln_wall_copy(wall),
                       .leavers = mln_tiling_list_leavers(job->site, wall),
                       .mode = mode};

  mln_job_set_data(job, g_memdup2(&applying, sizeof applying), (GDestroyNotify)applying_free);
  mln_job_when_done(job, _("%s is set up as drawn"), mln_wall_get_name(wall));
  if (mln_tiling_check(wall, &job->error)) {
    take_over(jobs, wall);
    limit_survey(survey, wall);
    accept_holes(job, wall);
    mln_job_survey(job, survey, mln_feature_is_tiling, on_surveyed);
  } else {
    mln_job_skip(job);
  }
  return mln_job_list_add(jobs, job);
}
