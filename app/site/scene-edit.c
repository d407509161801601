#include "site/scene-edit.h"

#include "model/feature.h"
#include "model/registry.h"
#include "site/intent.h"
#include "site/scene-layout.h"
#include "site/scene-light.h"
#include "site/scene.h"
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

/* A backlight or a gain that the user edits takes the place of the entry's light. */
static void
drop_light_for(MlnSnapshotEntry *entry, const char *name)
{
  const MlnFeature *level = mln_model_light_level(mln_registry_find(entry->model, NULL));

  if (g_str_has_suffix(name, "-gain") || (level && g_str_equal(level->name, name)))
    entry->light = 0;
}

void
mln_scene_set_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name,
                    MlnValue value)
{
  for (guint i = 0; i < scene->entries->len; i++)
    if (!only || only == scene->entries->pdata[i]) {
      drop_light_for(scene->entries->pdata[i], name);
      put_value(scene->entries->pdata[i], name, value);
    }
}

void
mln_scene_remove_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name)
{
  for (guint i = 0; i < scene->entries->len; i++)
    if (!only || only == scene->entries->pdata[i]) {
      drop_light_for(scene->entries->pdata[i], name);
      mln_settings_remove(((MlnSnapshotEntry *)scene->entries->pdata[i])->values, name);
    }
}

static gboolean
find_own_value(MlnSite *site, MlnDisplay *display, const char *name, MlnValue *value)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  const MlnValue *known = mln_settings_get(intended, name);

  if (!known && mln_display_get_value(display, name, value))
    return TRUE;
  known = known ? known : mln_settings_get(mln_display_get_recalled(display), name);
  if (known)
    *value = *known;
  return known != NULL;
}

static MlnValue
suggest_value(MlnSite *site, MlnDisplay *display, const MlnFeature *feature)
{
  MlnValue value;

  if (find_own_value(site, display, feature->name, &value))
    return value;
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

/* The value that the scene gives to all displays of @model, or to all with NULL. May be NULL. */
static const MlnValue *
find_agreed_value(const MlnSnapshot *scene, const char *model, const char *name)
{
  const MlnValue *agreed = NULL;

  for (guint i = 0; i < scene->entries->len; i++) {
    const MlnSnapshotEntry *entry = scene->entries->pdata[i];
    const MlnValue *value = mln_settings_get(entry->values, name);

    if (!value || (model && !g_str_equal(model, entry->model)))
      continue;
    if (agreed && !mln_value_reads_as(agreed, value))
      return NULL;
    agreed = value;
  }
  return agreed;
}

static void
give_value(const MlnSnapshot *scene, MlnSite *site, MlnDisplay *display,
           const MlnSnapshotEntry *entry, const char *name)
{
  const MlnFeature *feature = mln_entry_find_feature(entry, name);
  const MlnValue *agreed =
      find_agreed_value(scene, g_str_equal(name, MLN_POWER) ? NULL : entry->model, name);
  MlnValue value;

  if (!feature || g_strv_contains(mln_tile_names, name) || mln_settings_get(entry->values, name))
    return;
  if (agreed && !mln_feature_is_own(feature))
    put_value(entry, name, *agreed);
  else if (find_own_value(site, display, name, &value))
    put_value(entry, name, value);
}

static void
join_layout(MlnSnapshot *scene, MlnSite *site, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site, display, &tile);
  MlnSceneLayout *layout = wall ? (MlnSceneLayout *)mln_scene_find_layout(scene, wall) : NULL;
  const char *former = layout ? mln_scene_layout_get_tile(layout, wall, tile) : NULL;

  if (!former || mln_snapshot_find_key(scene, former))
    return;
  g_free(layout->tiles->pdata[tile]);
  layout->tiles->pdata[tile] = g_strdup(mln_display_get_field(display, MLN_FIELD_KEY));
  layout->is_part = FALSE;
  for (guint i = 0; i < layout->tiles->len; i++)
    layout->is_part |= mln_wall_get_tile(wall, i) && !*(const char *)layout->tiles->pdata[i];
}

void
mln_scene_add_display(MlnSnapshot *scene, MlnSite *site, MlnDisplay *display)
{
  g_autoptr(MlnSettings) names = mln_scene_list_names(scene);
  MlnSnapshotEntry entry = {.key = g_strdup(mln_display_get_field(display, MLN_FIELD_KEY)),
                            .address = *mln_display_get_address(display),
                            .name = g_strdup(mln_display_get_field(display, MLN_FIELD_NAME)),
                            .model = g_strdup(mln_display_get_model(display)->name),
                            .serial = g_strdup(mln_display_get_field(display, MLN_FIELD_SERIAL)),
                            .values = mln_settings_new()};

  /* Power comes first, since a display that is left in standby gets nothing else. */
  if (mln_settings_get(names, MLN_POWER))
    give_value(scene, site, display, &entry, MLN_POWER);
  for (guint i = 0; i < names->len; i++)
    give_value(scene, site, display, &entry, names->items[i].name);

  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));
  const MlnMeasurement *match = mln_site_find_measurement(site, display, TRUE);
  gboolean is_mixed;
  guint light = mln_scene_get_light(scene, &is_mixed);
  if (match && match->dimming && level && mln_settings_get(entry.values, level->name) && !is_mixed)
    entry.light = light;
  g_ptr_array_add(scene->entries, g_memdup2(&entry, sizeof entry));
  join_layout(scene, site, display);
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
