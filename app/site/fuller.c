#include "site/fuller.h"

#include "base/text.h"
#include "display/describe.h"
#include "model/carry.h"
#include "model/feature.h"

#include <glib/gi18n.h>

/* An earlier release marked the hand-over only by its name. */
static gboolean
is_baseline_name(const char *name)
{
  return mln_text_same_name(name, "Hand-over") || mln_text_same_name(name, _("Hand-over"));
}

gboolean
mln_snapshot_is_baseline(const MlnSnapshot *snapshot)
{
  return snapshot->is_hand_over || is_baseline_name(snapshot->name);
}

gboolean
mln_entry_has_only_power(const MlnSnapshotEntry *entry)
{
  return entry->values->len <= (mln_settings_get(entry->values, MLN_POWER) ? 1 : 0);
}

GPtrArray *
mln_site_list_namesakes(MlnSite *self, const char *name)
{
  const GPtrArray *all = mln_site_get_snapshots(self);
  GPtrArray *namesakes = g_ptr_array_new();

  for (guint i = 0; i < all->len; i++) {
    MlnSnapshot *snapshot = all->pdata[i];

    if (is_baseline_name(name) ? mln_snapshot_is_baseline(snapshot)
                               : mln_text_same_name(snapshot->name, name))
      g_ptr_array_add(namesakes, snapshot);
  }
  return namesakes;
}

const MlnSnapshotEntry *
mln_snapshots_find_newest(const GPtrArray *snapshots, MlnDisplay *display)
{
  for (guint i = snapshots->len; i-- > 0;) {
    const MlnSnapshot *snapshot = snapshots->pdata[i];
    const MlnSnapshotEntry *entry = mln_snapshot_find(snapshot, display);

    if (entry && (snapshot->is_scene || !mln_entry_has_only_power(entry)))
      return entry;
  }
  return NULL;
}

MlnSnapshotEntry *
mln_snapshot_add_copy(MlnSnapshot *snapshot, const MlnSnapshotEntry *entry, MlnDisplay *display)
{
  MlnSnapshotEntry *copy = mln_snapshot_entry_copy(entry);

  g_free(copy->key);
  copy->key = g_strdup(mln_display_get_field(display, MLN_FIELD_KEY));
  if (!mln_address_same(&copy->address, mln_display_get_address(display)))
    copy->address = *mln_display_get_address(display);
  g_ptr_array_add(snapshot->entries, copy);
  return copy;
}

/* Whether @fresh lacks some of @earlier because the display could not give it. A setting can also
 * go for a good reason, as the tint does on another input, but never because a level has changed.
 */
static gboolean
is_poorer(const MlnStep *step, const MlnSnapshotEntry *fresh, const MlnSettings *earlier)
{
  const MlnModel *model = mln_display_get_model(step->display);
  const MlnValue *power = mln_outcome_value(step->outcome, MLN_POWER);
  gboolean lacks_some = FALSE;
  gboolean has_changed = FALSE;

  if (!fresh)
    return earlier->len > 0;

  gboolean is_hindered = (power && !mln_value_is_choice(power, "on")) ||
                         mln_display_get_status(step->display)->is_nameless ||
                         mln_entry_has_only_power(fresh);
  for (guint i = 0; i < earlier->len; i++) {
    const MlnSetting *was = &earlier->items[i];
    const MlnValue *now = mln_settings_get(fresh->values, was->name);
    const MlnItem *item = mln_outcome_item(step->outcome, was->name);
    const MlnFeature *feature = mln_model_feature(model, was->name);

    if (!now && (is_hindered || (item && item->error)))
      return TRUE;
    lacks_some |= !now && feature && feature->is_setting;
    has_changed |=
        now && !(feature && mln_feature_is_level(feature)) && !mln_value_reads_as(now, &was->value);
  }
  return lacks_some && !has_changed;
}

/* A display that has moved does not leave its settings to the next one at that address. */
static gboolean
belongs_to_another(const MlnSnapshotEntry *entry, const MlnStep *step)
{
  if (g_str_equal(entry->key, mln_display_get_field(step->display, MLN_FIELD_KEY)))
    return FALSE;
  for (guint i = 0; i < mln_batch_len(step->batch); i++)
    if (g_str_equal(entry->key,
                    mln_display_get_field(mln_batch_step(step->batch, i)->display, MLN_FIELD_KEY)))
      return TRUE;
  return FALSE;
}

/* With @names NULL, all of @values. */
static MlnSettings *
select_values(const MlnSettings *values, const MlnSettings *names)
{
  MlnSettings *selected = mln_settings_new();

  for (guint i = 0; i < values->len; i++)
    if (!names || mln_settings_get(names, values->items[i].name))
      mln_settings_put(selected, values->items[i].name, values->items[i].value);
  return selected;
}

GPtrArray *
mln_snapshot_keep_fuller(MlnSnapshot *snapshot, MlnBatch *survey, MlnCategories categories,
                         const GPtrArray *earlier)
{
  g_autoptr(MlnSettings) names =
      categories == MLN_CATEGORY_ALL ? NULL : mln_categories_list_names(categories);
  GPtrArray *entries = snapshot->entries;
  GPtrArray *kept = g_ptr_array_new();
  guint place = 0; /* the entries are in the order of the steps, and stay so */

  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    const MlnSnapshotEntry *fresh = place < entries->len ? entries->pdata[place] : NULL;
    const MlnSnapshotEntry *old = mln_snapshots_find_newest(earlier, step->display);
    g_autoptr(MlnSettings) values =
        old && !belongs_to_another(old, step) ? select_values(old->values, names) : NULL;

    if (fresh && !g_str_equal(fresh->key, mln_display_get_field(step->display, MLN_FIELD_KEY)))
      fresh = NULL;
    if (!values || !is_poorer(step, fresh, values)) {
      place += fresh ? 1 : 0;
      continue;
    }
    if (fresh)
      g_ptr_array_remove_index(entries, place);

    MlnSnapshotEntry *copy = mln_snapshot_add_copy(snapshot, old, step->display);
    copy->is_kept = TRUE;
    mln_settings_free(copy->values);
    copy->values = g_steal_pointer(&values);
    g_ptr_array_insert(entries, (int)place++, g_ptr_array_steal_index(entries, entries->len - 1));
    g_ptr_array_add(kept, step->display);
  }
  return kept;
}

char *
mln_kept_describe(const GPtrArray *kept)
{
  g_autofree char *names = mln_displays_describe(kept);

  return kept->len > 0
             ? g_strdup_printf(
                   ngettext("%s could not be read in full, so its earlier settings were kept",
                            "%s could not be read in full, so their earlier settings were kept",
                            kept->len),
                   names)
             : NULL;
}

/* The entry of @earlier that has the settings which @entry of @snapshot, with only the power state,
 * lacks. A display that has moved does not leave its settings to the next one at that address. */
static const MlnSnapshotEntry *
find_fuller(const MlnSnapshot *earlier, const MlnSnapshot *snapshot, const MlnSnapshotEntry *entry)
{
  if (!mln_entry_has_only_power(entry))
    return NULL;

  const MlnSnapshotEntry *same = mln_snapshot_find_key(earlier, entry->key);
  for (guint i = 0; !same && i < earlier->entries->len; i++) {
    const MlnSnapshotEntry *old = earlier->entries->pdata[i];

    if (mln_address_same(&old->address, &entry->address) &&
        !mln_snapshot_find_key(snapshot, old->key))
      same = old;
  }
  return same && !mln_entry_has_only_power(same) ? same : NULL;
}

gboolean
mln_snapshot_is_poorer(const MlnSnapshot *snapshot, const MlnSnapshot *earlier)
{
  for (guint i = 0; !snapshot->is_scene && i < snapshot->entries->len; i++)
    if (find_fuller(earlier, snapshot, snapshot->entries->pdata[i]))
      return TRUE;
  return FALSE;
}

/* Earlier releases stored such readings over fuller ones, and two programs at once still can. */
MlnSnapshot *
mln_site_dup_fullest(MlnSite *self, const char *name)
{
  MlnSnapshot *newest = mln_site_find_snapshot(self, name);

  if (!newest || newest->is_scene)
    return newest ? mln_snapshot_ref(newest) : NULL;

  g_autoptr(GPtrArray) namesakes = mln_site_list_namesakes(self, name);
  MlnSnapshot *fullest = mln_snapshot_new_empty(newest->name);
  fullest->key = g_strdup(newest->key);
  fullest->taken = g_strdup(newest->taken);
  for (guint i = 0; i < newest->entries->len; i++) {
    const MlnSnapshotEntry *fuller = NULL;

    for (guint j = namesakes->len; !fuller && j-- > 0;)
      fuller = find_fuller(namesakes->pdata[j], newest, newest->entries->pdata[i]);
    g_ptr_array_add(fullest->entries,
                    mln_snapshot_entry_copy(fuller ? fuller : newest->entries->pdata[i]));
  }
  return fullest;
}
