#include "report/baseline.h"

#include "model/feature.h"
#include "report/findings.h"
#include "site/fuller.h"

#include <glib/gi18n.h>

/* Power is no drift, and a report made at night must not make standby part of the baseline. */
static gboolean
repeats(const MlnSnapshotEntry *was, const MlnSnapshotEntry *is)
{
  guint compared = 0;

  for (guint i = 0; i < is->values->len; i++) {
    const MlnSetting *now = &is->values->items[i];
    const MlnValue *then = mln_settings_get(was->values, now->name);

    if (g_str_equal(now->name, MLN_POWER))
      continue;
    if (!then || !mln_value_reads_as(&now->value, then))
      return FALSE;
    compared++;
  }
  return was->values->len == compared + (mln_settings_get(was->values, MLN_POWER) ? 1 : 0);
}

static gboolean
says_fail(MlnSite *site, MlnBatch *survey)
{
  GListModel *walls = mln_site_get_walls(site);
  MlnReport report = {.site = site, .survey = survey};

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) steps = mln_report_wall_steps(&report, wall);
    g_autoptr(MlnWallVerdict) verdict = steps->len > 0 ? mln_wall_judge(site, wall) : NULL;

    if (verdict && mln_report_find_flaws(&report, wall, verdict).fails)
      return TRUE;
  }
  return FALSE;
}

/* The new baseline. It takes from @snapshot the displays that differ from the @earlier baselines,
 * and adds those to @changed. All others keep their entries, so the newest hand-over is always
 * whole. */
static MlnSnapshot *
compose(MlnSite *site, MlnBatch *survey, const MlnSnapshot *snapshot, const GPtrArray *earlier,
        GPtrArray *changed)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  MlnSnapshot *baseline = mln_snapshot_new_empty(snapshot->name);

  baseline->key = g_strdup(snapshot->key);
  baseline->taken = g_strdup(snapshot->taken);
  baseline->is_hand_over = TRUE;
  for (guint i = 0; i < mln_batch_len(survey); i++)
    if (!mln_site_has_display(site, mln_batch_step(survey, i)->display))
      g_ptr_array_add(displays, g_object_ref(mln_batch_step(survey, i)->display));
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    const MlnSnapshotEntry *was = mln_snapshots_find_newest(earlier, display);
    const MlnSnapshotEntry *is =
        mln_batch_find(survey, display) ? mln_snapshot_find(snapshot, display) : NULL;

    if (is && !mln_entry_has_only_power(is) && !(was && repeats(was, is))) {
      mln_snapshot_add_copy(baseline, is, display);
      g_ptr_array_add(changed, display);
    } else if (was) {
      mln_snapshot_add_copy(baseline, was, display)->is_kept = TRUE;
    }
  }
  return baseline;
}

MlnBaselineNews
mln_baseline_update(MlnSite *site, MlnBatch *survey)
{
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new(_("Hand-over"), survey, MLN_CATEGORY_ALL);
  g_autoptr(GPtrArray) earlier = mln_site_list_namesakes(site, snapshot->name);

  if (says_fail(site, survey))
    return (MlnBaselineNews){
        MLN_BASELINE_REFUSED,
        g_strdup(earlier->len > 0 ? _("The verdict is FAIL, so the drift baseline was kept")
                                  : _("The verdict is FAIL, so no drift baseline was set"))};

  g_autoptr(GPtrArray) kept = mln_snapshot_keep_fuller(snapshot, survey, MLN_CATEGORY_ALL, earlier);
  g_autoptr(GPtrArray) changed = g_ptr_array_new();
  g_autoptr(MlnSnapshot) baseline = compose(site, survey, snapshot, earlier, changed);
  if (changed->len == 0)
    return (MlnBaselineNews){MLN_BASELINE_UNCHANGED,
                             kept->len > 0 ? g_strdup(_("The drift baseline was kept")) : NULL};

  g_autofree char *names = mln_site_describe_displays(site, changed);
  mln_site_add_snapshot(site, baseline);
  return (MlnBaselineNews){MLN_BASELINE_CHANGED,
                           /* Translators: a wall, a room or displays. */
                           g_strdup_printf(_("It is the new drift baseline for %s"), names)};
}
