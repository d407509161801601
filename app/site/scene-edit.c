#include "site/scene-edit.h"

#include "model/feature.h"
#include "model/registry.h"
#include "site/intent.h"
#include "site/scene-layout.h"
#include "site/tiling.h"

const MlnFeature *
mln_entry_find_feature(const MlnSnapshotEntry *entry, const char *name)
{
  return mln_model_feature(mln_registry_find(entry->model, NULL), name);
}

static void
put_value(const MlnSnapshotEntry *entry, const char *name, MlnValue value)
{
  const MlnFeature *feature = mln_entry_find_feature(entry, name);
  const MlnValue *old = mln_settings_get(entry->values, name);
  MlnValue off = mln_value_choice("off");

  if (!old && mln_value_reads_as(mln_settings_get(entry->values, MLN_POWER), &off))
    return;
  /* The origin holds the scale of a level. */
  value.origin = old ? old->origin : (MlnOrigin){0};
  if (feature && feature->is_setting && mln_feature_accept(feature, &value, NULL))
    mln_settings_put(entry->values, name, value);
}

void
mln_scene_set_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name,
                    MlnValue value)
{
  for (guint i = 0; i < scene->entries->len; i++)
    if (!only || only == scene->entries->pdata[i])
      put_value(scene->entries->pdata[i], name, value);
}

void
mln_scene_remove_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name)
{
  for (guint i = 0; i < scene->entries->len; i++)
    if (!only || only == scene->entries->pdata[i])
      mln_settings_remove(((MlnSnapshotEntry *)scene->entries->pdata[i])->values, name);
}

static MlnValue
suggest_value(MlnSite *site, MlnDisplay *display, const MlnFeature *feature)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  MlnValue value;

  if (mln_settings_get(intended, feature->name))
    return *mln_settings_get(intended, feature->name);
  if (mln_display_get_value(display, feature->name, &value))
    return value;
  if (mln_settings_get(mln_display_get_recalled(display), feature->name))
    return *mln_settings_get(mln_display_get_recalled(display), feature->name);
  return feature->n_choices > 0             ? mln_value_choice(feature->choices[0].name)
         : feature->kind == MLN_KIND_SWITCH ? mln_value_switch(FALSE)
                                            : mln_value_number(feature->min);
}

void
mln_scene_add_value(MlnSnapshot *scene, MlnSite *site, const char *name)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);

  for (guint i = 0; i < displays->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, displays->pdata[i]);
    const MlnFeature *feature = entry ? mln_entry_find_feature(entry, name) : NULL;

    if (feature && !mln_settings_get(entry->values, name))
      put_value(entry, name, suggest_value(site, displays->pdata[i], feature));
  }
}

void
mln_scene_remove_display(MlnSnapshot *scene, MlnSnapshotEntry *entry)
{
  for (guint i = scene->layouts->len; *entry->key && i-- > 0;) {
    MlnSceneLayout *layout = scene->layouts->pdata[i];
    gboolean has_others = FALSE;

    for (guint tile = 0; tile < layout->tiles->len; tile++) {
      char *key = layout->tiles->pdata[tile];

      if (g_str_equal(key, entry->key)) {
        *key = '\0';
        layout->is_part = TRUE;
      }
      has_others |= mln_snapshot_find_key(scene, key) != NULL;
    }
    if (!has_others)
      g_ptr_array_remove_index(scene->layouts, i);
  }
  g_ptr_array_remove(scene->entries, entry);
}

void
mln_scene_remove_layout(MlnSnapshot *scene, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  g_ptr_array_remove(scene->layouts, (gpointer)mln_scene_find_layout(scene, wall));
  for (guint i = 0; i < displays->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, displays->pdata[i]);

    for (const char *const *name = mln_tile_names; entry && *name; name++)
      mln_settings_remove(entry->values, *name);
  }
}

void
mln_scene_take_drawing(MlnSnapshot *scene, MlnWall *wall)
{
  const MlnSceneLayout *old = mln_scene_find_layout(scene, wall);
  g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
  g_autoptr(GPtrArray) held = mln_snapshot_list_displays(scene, tiles);
  const GPtrArray *covered = old && !old->is_part ? tiles : held;

  /* Without tiling values, the layout that is captured is the drawing. */
  mln_scene_remove_layout(scene, wall);
  g_ptr_array_add(scene->layouts, mln_scene_layout_capture(scene, wall, covered));
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    const MlnSnapshotEntry *entry = display ? mln_snapshot_find(scene, display) : NULL;
    g_autoptr(MlnSettings) drawn = entry ? mln_wall_tile_settings(wall, tile) : NULL;

    for (guint i = 0; drawn && i < drawn->len; i++)
      put_value(entry, drawn->items[i].name, drawn->items[i].value);
  }
}
