#include "job/control/scene.h"

#include "base/text.h"
#include "display/describe.h"
#include "job/job-private.h"
#include "model/feature.h"
#include "site/fuller.h"
#include "site/recall.h"
#include "site/timetable.h"

#include <glib/gi18n.h>

gboolean
mln_jobs_change_scene(MlnJobList *jobs, MlnSnapshot *edited, GError **error)
{
  MlnSite *site = mln_job_list_get_site(jobs);
  const MlnSnapshot *old = mln_site_find_snapshot_by_key(site, edited->key);

  if (!old)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The scene has been deleted meanwhile"));
  if (!mln_site_check_scene_name(site, edited->name, old, error))
    return FALSE;

  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Edit the Scene"), MLN_JOB_PLAIN);
  if (g_str_equal(old->name, edited->name))
    mln_editing_remark(editing, _("“%s” was changed"), edited->name);
  else
    mln_editing_remark(editing, _("“%s” is now called “%s”"), old->name, edited->name);
  mln_site_put_scene(site, edited);
  return TRUE;
}

gboolean
mln_jobs_rename_scene(MlnJobList *jobs, const MlnSnapshot *scene, const char *name, GError **error)
{
  g_autoptr(MlnSnapshot) renamed = mln_scene_copy(scene);

  g_free(renamed->name);
  renamed->name = mln_text_clean(name);
  return mln_jobs_change_scene(jobs, renamed, error);
}

static gboolean
holds_baseline(MlnSite *site, const GPtrArray *snapshots)
{
  g_autoptr(GPtrArray) baselines = mln_site_list_namesakes(site, "Hand-over");

  return baselines->len > 0 &&
         g_ptr_array_find((GPtrArray *)snapshots, baselines->pdata[baselines->len - 1], NULL);
}

char *
mln_jobs_delete_snapshots(MlnJobList *jobs, const GPtrArray *snapshots)
{
  MlnSite *site = mln_job_list_get_site(jobs);
  const char *name = ((const MlnSnapshot *)snapshots->pdata[0])->name;
  g_autoptr(MlnEditing) editing = mln_job_list_edit(jobs, _("Delete"), MLN_JOB_PLAIN);
  g_autoptr(GPtrArray) entries = mln_scene_list_timetable_entries(site, snapshots->pdata[0]);
  char *remark =
      entries->len > 0 ? g_strdup_printf(ngettext("“%s” was deleted, with its %u timetable entry",
                                                  "“%s” was deleted, with its %u timetable entries",
                                                  entries->len),
                                         name, entries->len)
      : holds_baseline(site, snapshots)
          ? g_strdup_printf(_("“%s” was deleted, and is no longer the baseline snapshot"), name)
      : snapshots->len > 1
          /* Translators: the first is a number of snapshots or scenes, which share a name. */
          ? g_strdup_printf(ngettext("The %u called “%s” was deleted",
                                     "All %u called “%s” were deleted", snapshots->len),
                            snapshots->len, name)
          : g_strdup_printf(_("“%s” was deleted"), name);

  mln_editing_remark(editing, "%s", remark);
  for (guint i = 0; i < entries->len; i++)
    mln_timetable_remove(site, entries->pdata[i]);
  for (guint i = 0; i < snapshots->len; i++)
    mln_site_remove_snapshot(site, snapshots->pdata[i]);
  return remark;
}

char *
mln_snapshot_describe_reach(const MlnSnapshot *snapshot, MlnSite *site)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(GPtrArray) displays = mln_snapshot_list_displays(snapshot, all);

  return displays->len > 0 ? mln_site_describe_displays(site, displays) : NULL;
}

/* The value of @name that the other tiles of @wall are to hold, or NULL if they differ. A tile that
 * has missed a change of it need not be in @batch. */
static const MlnValue *
find_common(MlnBatch *batch, MlnWall *wall, const char *name)
{
  g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
  const MlnValue *common = NULL;

  for (guint i = 0; i < tiles->len; i++) {
    const MlnStep *step = mln_batch_find(batch, tiles->pdata[i]);
    const MlnValue *value = step ? mln_settings_get(step->settings, name) : NULL;

    if (value ? common && !mln_value_equal(common, value)
              : !mln_settings_get(mln_display_get_missed(tiles->pdata[i]), name))
      return NULL;
    common = value ? value : common;
  }
  return common && !mln_value_has_code(common) ? common : NULL;
}

/* A tile that did not answer when the scene was saved is not in it. Where it has missed a change,
 * give it the scene's value for its wall, so that Repair does not write the outdated one. */
static void
bring_along(MlnBatch *batch, MlnSite *site, MlnDisplay *display)
{
  const MlnSettings *missed = mln_display_get_missed(display);
  g_autoptr(MlnSettings) newer = mln_settings_new();
  guint tile;
  MlnWall *wall = missed && !mln_batch_find(batch, display)
                      ? mln_site_find_wall_of(site, display, &tile)
                      : NULL;

  for (guint i = 0; wall && i < missed->len; i++) {
    const MlnValue *common = find_common(batch, wall, missed->items[i].name);

    if (common && !g_str_equal(missed->items[i].name, MLN_TILE_POSITION))
      mln_settings_put(newer, missed->items[i].name, *common);
  }
  if (newer->len > 0)
    mln_batch_add(batch, display, newer);
}

static void
on_recalled(MlnJob *job, MlnBatch *batch)
{
  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (mln_batch_step(batch, i)->outcome->len > 0 || mln_batch_step(batch, i)->note ||
        mln_step_error(mln_batch_step(batch, i)))
      return;
  if (job->edits->len == 0 && !job->error)
    job->remark = g_strdup_printf(_("Nothing needed changing for “%s”"), job->label);
}

static void
describe_success(MlnJob *job, const MlnSnapshot *snapshot, MlnBatch *batch, const GPtrArray *among,
                 const char *reach)
{
  g_autoptr(GPtrArray) left_out = g_ptr_array_new();

  for (guint i = 0; among && i < among->len; i++)
    if (!mln_batch_find(batch, among->pdata[i]))
      g_ptr_array_add(left_out, among->pdata[i]);

  g_autofree char *names = mln_displays_describe(left_out);
  if (left_out->len > 0)
    mln_job_when_done(job, _("“%s” was recalled, but it holds nothing for %s"), snapshot->name,
                      names);
  else
    mln_job_when_done(job, _("“%s” was recalled on %s"), snapshot->name, reach);
}

static void
report_misfits(MlnJob *job, const MlnSnapshot *scene, const GPtrArray *walls)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < walls->len; i++)
    mln_text_append_item(names, ", ", mln_wall_get_name(walls->pdata[i]));
  if (walls->len > 0)
    mln_fail(&job->error, MLN_ERROR_NOT_APPLIED,
             /* Translators: a scene's name, and the names of walls. */
             _("The layout in “%s” no longer fits %s, which has been resized or rearranged. The "
               "layout was left as it is. Set up the picture and save the scene again."),
             scene->name, names->str);
}

MlnJob *
mln_jobs_recall(MlnJobList *jobs, const MlnSnapshot *snapshot, const GPtrArray *among)
{
  MlnSite *site = mln_job_list_get_site(jobs);
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(MlnRecall) recall = mln_recall_plan(site, snapshot, among);

  for (guint i = 0; i < (among ? among : all)->len; i++)
    bring_along(recall->batch, site, (among ? among : all)->pdata[i]);
  if (mln_batch_len(recall->batch) == 0) {
    MlnJob *job = mln_job_list_make(jobs, snapshot->name, MLN_JOB_ANNOUNCED);

    mln_fail(&job->error, MLN_ERROR_BAD_INPUT, _("None of its displays is in this site."));
    mln_job_skip(job);
    return mln_job_list_add(jobs, job);
  }

  g_autoptr(GPtrArray) displays = mln_batch_list_displays(recall->batch);
  g_autofree char *reach = mln_site_describe_displays(site, displays);
  /* Translators: a scene's name, and the wall, room or displays that it is for. */
  g_autofree char *label = g_strdup_printf(_("%s on %s"), snapshot->name, reach);
  MlnJob *job = mln_job_list_make(jobs, label, MLN_JOB_ANNOUNCED);
  MlnSiteEdit *edit = mln_site_edit_begin(site);

  describe_success(job, snapshot, recall->batch, among, reach);
  report_misfits(job, snapshot, recall->misfits);
  mln_recall_redraw(recall);
  mln_job_keep_edit(job, edit);
  mln_job_restore(job, recall->batch, on_recalled);
  return mln_job_list_add(jobs, job);
}
