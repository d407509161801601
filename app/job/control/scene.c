#include "job/control/scene.h"

#include "display/describe.h"
#include "job/control/control.h"
#include "job/job-private.h"
#include "model/feature.h"
#include "site/fuller.h"

#include <glib/gi18n.h>

typedef struct {
  char *name;
  MlnCategories categories;
  gboolean is_scene;
} Taking;

static void
taking_free(Taking *taking)
{
  g_free(taking->name);
  g_free(taking);
}

static char *
describe_saving(const MlnSnapshot *snapshot, guint failed, const char *kept)
{
  g_autofree char *saved =
      failed && !kept
          ? g_strdup_printf(ngettext("“%s” was saved, but %u display could not be read in full",
                                     "“%s” was saved, but %u displays could not be read in full",
                                     failed),
                            snapshot->name, failed)
          : g_strdup_printf(_("“%s” was saved"), snapshot->name);

  return mln_snapshot_is_baseline(snapshot)
             ? g_strjoin(". ", saved, _("It is the new drift baseline"), kept, NULL)
             : g_strjoin(". ", saved, kept, NULL);
}

static void
on_read(MlnJob *job, MlnBatch *survey)
{
  const Taking *taking = job->data;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new(taking->name, survey, taking->categories);
  g_autoptr(GPtrArray) earlier = mln_site_list_namesakes(job->site, snapshot->name);
  g_autoptr(GPtrArray) kept =
      mln_snapshot_keep_fuller(snapshot, survey, taking->categories, earlier);
  g_autofree char *remark = mln_job_is_cancelled(job) ? NULL : mln_kept_describe(kept);

  /* Do not replace an earlier snapshot of this name with a cancelled one, or with one in which no
   * display was read. */
  if (snapshot->entries->len == kept->len || mln_job_is_cancelled(job)) {
    g_autofree char *text = g_strjoin(". ", _("No snapshot was saved"), remark, NULL);

    mln_fail(&job->error, MLN_ERROR_UNCONFIRMED, "%s", text);
    return;
  }

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  snapshot->is_scene = taking->is_scene;
  mln_site_add_snapshot(job->site, snapshot);
  mln_job_keep_edit(job, edit);
  job->remark = describe_saving(snapshot, mln_batch_count_failed(survey), remark);
}

void
mln_job_go_on_with_snapshot(MlnJob *job, const GPtrArray *displays, const char *name,
                            MlnCategories categories, gboolean is_scene)
{
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  g_autoptr(MlnSettings) names =
      categories == MLN_CATEGORY_ALL ? NULL : mln_categories_list_names(categories);
  Taking taking = {.name = g_strdup(name), .categories = categories, .is_scene = is_scene};

  mln_job_set_data(job, g_memdup2(&taking, sizeof taking), (GDestroyNotify)taking_free);
  if (names)
    mln_batch_limit_survey(survey, names);
  mln_job_survey(job, survey, mln_feature_is_setting, on_read);
}

MlnJob *
mln_jobs_take_snapshot(MlnJobList *jobs, const GPtrArray *displays, const char *name,
                       MlnCategories categories, gboolean is_scene)
{
  MlnJob *job =
      mln_job_list_make(jobs, is_scene ? _("New Scene") : _("New Snapshot"), MLN_JOB_ANNOUNCED);

  mln_job_go_on_with_snapshot(job, displays, name, categories, is_scene);
  return mln_job_list_add(jobs, job);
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
 * give it the scene's value for its wall, so that Catch Up does not write the outdated one. */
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

MlnJob *
mln_jobs_recall(MlnJobList *jobs, const MlnSnapshot *snapshot, const GPtrArray *among)
{
  MlnSite *site = mln_job_list_get_site(jobs);
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  g_autoptr(MlnBatch) batch = mln_snapshot_plan(snapshot, among ? among : all);

  for (guint i = 0; i < (among ? among : all)->len; i++)
    bring_along(batch, site, (among ? among : all)->pdata[i]);

  g_autoptr(GPtrArray) displays = mln_batch_list_displays(batch);
  g_autofree char *reach = displays->len > 0 ? mln_site_describe_displays(site, displays) : NULL;
  /* Translators: a scene's name, and the wall, room or displays that it is for. */
  g_autofree char *label = reach ? g_strdup_printf(_("%s on %s"), snapshot->name, reach) : NULL;

  g_autoptr(GPtrArray) left_out = g_ptr_array_new();

  for (guint i = 0; among && i < among->len; i++)
    if (!mln_batch_find(batch, among->pdata[i]))
      g_ptr_array_add(left_out, among->pdata[i]);

  g_autofree char *names = mln_displays_describe(left_out);
  if (reach && left_out->len > 0)
    return mln_job_when_done(mln_jobs_restore(jobs, label, batch),
                             _("“%s” was recalled, but it holds nothing for %s"), snapshot->name,
                             names);
  if (reach)
    return mln_job_when_done(mln_jobs_restore(jobs, label, batch), _("“%s” was recalled on %s"),
                             snapshot->name, reach);

  MlnJob *job = mln_job_list_make(jobs, snapshot->name, MLN_JOB_ANNOUNCED);
  mln_fail(&job->error, MLN_ERROR_BAD_INPUT, _("None of its displays is in this site."));
  mln_job_skip(job);
  return mln_job_list_add(jobs, job);
}
