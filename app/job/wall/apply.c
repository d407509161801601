#include "job/wall/apply.h"

#include "job/job-private.h"
#include "site/intent.h"

#include <glib/gi18n.h>

typedef struct {
  MlnWall *wall;
  MlnWall *plan;      /* as the wall was when this was asked for */
  GPtrArray *leavers; /* MlnDisplay that have left the wall since it was last applied */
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

/* Leavers are not surveyed, so that a panel that left because it broke cannot hold up the wall. */
static void
add_leavers(const MlnJob *job, MlnBatch *batch)
{
  const Applying *applying = job->data;
  g_autoptr(MlnSettings) untiled = mln_settings_new_one(MLN_TILE_ENABLED, mln_value_switch(FALSE));

  for (guint i = 0; i < applying->leavers->len; i++) {
    MlnStep *step = mln_batch_add(batch, applying->leavers->pdata[i], untiled);

    /* A display that was removed from the site meanwhile has missed this if it is added again. */
    if (!mln_site_has_display(job->site, step->display))
      step->failure = g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("It was cancelled"));
  }
}

/* Whether newer jobs have taken over all of the tiling, or a part of a layout that has been redrawn
 * since. Writing the rest would then mix two layouts. */
static gboolean
is_outdated(const MlnJob *job)
{
  const Applying *applying = job->data;
  guint claims = 0;

  for (guint i = 0; i < mln_batch_len(job->reserved); i++)
    claims += mln_batch_step(job->reserved, i)->claims->len;
  return mln_batch_is_overtaken(job->reserved) &&
         (claims == 0 || !mln_wall_same_layout(applying->wall, applying->plan));
}

/* Displays that another Apply has tiled meanwhile stay on record, so that they can leave later. */
static void
record_applied(MlnJob *job)
{
  const Applying *applying = job->data;
  const GPtrArray *now = mln_wall_get_applied(applying->wall);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(applying->plan);
  MlnSiteEdit *edit = mln_site_edit_begin(job->site);

  for (guint i = 0; i < now->len; i++)
    if (!g_ptr_array_find((GPtrArray *)mln_wall_get_applied(applying->plan), now->pdata[i], NULL) &&
        !g_ptr_array_find(displays, now->pdata[i], NULL))
      g_ptr_array_add(displays, g_object_ref(now->pdata[i]));
  mln_wall_set_applied(applying->wall, displays);
  mln_job_keep_edit(job, edit);
}

/* If the journal cannot be saved, the wall is applied all the same, since that is what was asked
 * for. */
static void
note_in_journal(MlnJob *job, MlnBatch *plan)
{
  for (guint i = 0; i < mln_batch_len(plan); i++) {
    const MlnStep *step = mln_batch_step(plan, i);
    g_autoptr(MlnSettings) held = mln_settings_new();
    MlnValue value;

    for (guint j = 0; !mln_display_get_trouble(step->display) && j < step->settings->len; j++)
      if (mln_display_get_value(step->display, step->settings->items[j].name, &value))
        mln_settings_put(held, step->settings->items[j].name, value);
    mln_settings_put_all(held, step->before);
    mln_job_note_change(job, step->display, held, step->settings);
  }
  mln_journal_save(job->journal, NULL);
}

static void
on_surveyed(MlnJob *job, MlnBatch *survey)
{
  const Applying *applying = job->data;

  if (is_outdated(job)) {
    job->abandoned = TRUE;
    mln_fail(&job->error, MLN_ERROR_SUPERSEDED, _("A newer value was set"));
    return;
  }
  g_autoptr(MlnBatch) plan = mln_tiling_plan(applying->plan, survey, applying->mode, &job->error);
  if (!plan || g_cancellable_set_error_if_cancelled(job->cancellable, &job->error))
    return;
  add_leavers(job, plan);
  record_applied(job);
  note_in_journal(job, plan);
  mln_job_write(job, plan, NULL);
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

/* Claims the tiling, and reads it. The input is included only where a zone sets it. */
static void
start(MlnJob *job, MlnWall *wall)
{
  g_autoptr(MlnBatch) expected = mln_batch_new();
  g_autoptr(MlnBatch) survey = mln_batch_new();
  g_autoptr(MlnSettings) names = mln_settings_new_one(MLN_POWER, (MlnValue){0});

  for (const char *const *name = mln_tile_names; *name; name++)
    mln_settings_put(names, *name, (MlnValue){0});
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    if (!mln_wall_get_tile(wall, tile))
      continue;
    g_autoptr(MlnSettings) wanted = mln_wall_tile_settings(wall, tile);
    mln_batch_add(expected, mln_wall_get_tile(wall, tile), wanted);
    mln_batch_add(survey, mln_wall_get_tile(wall, tile), NULL);
    mln_settings_put_all(names, wanted);
  }
  add_leavers(job, expected);
  mln_job_reserve(job, expected);
  mln_batch_limit_survey(survey, names);
  mln_job_survey(job, survey, mln_feature_is_tiling, on_surveyed);
}

static gboolean
is_only_planned(const MlnJob *job, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  for (guint i = 0; i < displays->len; i++)
    if (!mln_job_only_plans(job, displays->pdata[i]))
      return FALSE;
  return TRUE;
}

static void
keep_as_plan(MlnJob *job, MlnWall *wall)
{
  MlnSiteEdit *edit = mln_site_edit_begin(job->site);

  mln_intent_plan_wall(job->site, wall);
  mln_job_keep_edit(job, edit);
  mln_job_when_done(job, _("The tiling of %s is in the plan. Nothing was sent."),
                    mln_wall_get_name(wall));
  mln_job_skip(job);
}

MlnJob *
mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall, MlnApplyMode mode)
{
  MlnJob *job = mln_job_list_make(jobs, _("Apply the Tiling"), MLN_JOB_ANNOUNCED);

  Applying applying = {.wall = g_object_ref(wall),
                       .plan = mln_wall_copy(wall),
                       .leavers = mln_tiling_list_leavers(job->site, wall),
                       .mode = mode};

  mln_job_set_data(job, g_memdup2(&applying, sizeof applying), (GDestroyNotify)applying_free);
  mln_job_when_done(job, _("%s is tiled and verified"), mln_wall_get_name(wall));
  if (mln_tiling_check(wall, &job->error)) {
    accept_holes(job, wall);
    (is_only_planned(job, wall) ? keep_as_plan : start)(job, wall);
  } else {
    mln_job_skip(job);
  }
  return mln_job_list_add(jobs, job);
}
