#include "report/baseline.h"

#include "model/feature.h"
#include "report/findings.h"
#include "site/fuller.h"

#include <glib/gi18n.h>

/* Power is not compared, so that a report made at night does not put standby in the baseline. */
static gboolean
has_same_settings(const MlnSnapshotEntry *was, const MlnSnapshotEntry *is)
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
any_wall_fails(MlnSite *site, MlnBatch *survey)
{
  g_autoptr(MlnReport) report = mln_report_new(site, survey);

  for (guint i = 0; i < report->walls->len; i++)
    if (((const MlnReportWall *)report->walls->pdata[i])->fails)
      return TRUE;
  return FALSE;
}

/* Builds the new baseline. A display that differs from the @earlier baselines gets its entry from
 * @snapshot, and is added to @changed. Every other display keeps its earlier entry, so the newest
 * baseline always covers the whole site. */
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

    if (is && !mln_entry_has_only_power(is) && !(was && has_same_settings(was, is))) {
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

  if (any_wall_fails(site, survey))
    return (MlnBaselineNews){
        MLN_BASELINE_REFUSED,
        g_strdup(earlier->len > 0
                     ? _("The verdict is FAIL, so the earlier baseline snapshot was kept")
                     : _("The verdict is FAIL, so no baseline snapshot was saved"))};

  g_autoptr(GPtrArray) kept = mln_snapshot_keep_fuller(snapshot, survey, MLN_CATEGORY_ALL, earlier);
  g_autoptr(GPtrArray) changed = g_ptr_array_new();
  g_autoptr(MlnSnapshot) baseline = compose(site, survey, snapshot, earlier, changed);
  if (changed->len == 0)
    return (MlnBaselineNews){MLN_BASELINE_UNCHANGED,
                             kept->len > 0 ? g_strdup(_("The earlier baseline snapshot was kept"))
                                           : NULL};

  g_autofree char *names = mln_site_describe_displays(site, changed);
  mln_site_add_snapshot(site, baseline);
  return (MlnBaselineNews){MLN_BASELINE_CHANGED,
                           /* Translators: a wall, a room or displays. */
                           g_strdup_printf(_("It is the new baseline snapshot for %s"), names)};
}
