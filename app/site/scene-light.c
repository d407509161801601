#include "site/scene-light.h"

GPtrArray *
mln_scene_list_dimmable(MlnSite *site, const MlnSnapshot *scene)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  GPtrArray *displays = mln_snapshot_list_displays(scene, all);

  for (guint i = displays->len; i-- > 0;) {
    const MlnMeasurement *match = mln_site_find_measurement(site, displays->pdata[i], TRUE);

    if (!match || !match->dimming)
      g_ptr_array_remove_index(displays, i);
  }
  return displays;
}

guint
mln_scene_get_light(const MlnSnapshot *scene, gboolean *is_mixed)
{
  guint light = 0;
  gboolean differs = FALSE;

  for (guint i = 0; i < scene->entries->len; i++) {
    guint own = ((const MlnSnapshotEntry *)scene->entries->pdata[i])->light;

    differs |= light > 0 && own > 0 && own != light;
    light = MAX(light, own);
  }
  if (is_mixed)
    *is_mixed = differs;
  return light;
}

static const char *
level_of(MlnDisplay *display)
{
  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));

  return level ? level->name : "";
}

static gboolean
is_left_in_standby(const MlnSettings *values)
{
  MlnValue off = mln_value_choice("off");

  return mln_value_reads_as(mln_settings_get(values, MLN_POWER), &off);
}

void
mln_scene_set_light(MlnSnapshot *scene, MlnSite *site, guint percent)
{
  g_autoptr(GPtrArray) displays = mln_scene_list_dimmable(site, scene);

  for (guint i = 0; i < displays->len; i++) {
    MlnSnapshotEntry *entry = (MlnSnapshotEntry *)mln_snapshot_find(scene, displays->pdata[i]);
    const char *level = level_of(displays->pdata[i]);
    g_autoptr(MlnSettings) dimmed = mln_settings_new();

    if (percent == 0 && entry->light > 0) {
      entry->light = 0;
      mln_settings_remove(entry->values, level);
    } else if (percent > 0 && !is_left_in_standby(entry->values) &&
               mln_dimming_put(site, displays->pdata[i], percent, dimmed) != MLN_DIM_UNKNOWN) {
      entry->light = percent;
      mln_settings_put(entry->values, level, *mln_settings_get(dimmed, level));
    }
  }
}

/* Moves the first of @left, and the others that hang on its wall, to a new array. */
static GPtrArray *
take_wall(MlnSite *site, GPtrArray *left)
{
  GPtrArray *tiles = g_ptr_array_new();
  guint place;
  MlnWall *wall = mln_site_find_wall_of(site, left->pdata[0], &place);

  g_ptr_array_add(tiles, g_ptr_array_steal_index(left, 0));
  for (guint i = left->len; wall && i-- > 0;)
    if (mln_wall_find(wall, left->pdata[i], &place))
      g_ptr_array_add(tiles, g_ptr_array_steal_index(left, i));
  return tiles;
}

void
mln_scene_capture_light(MlnSnapshot *scene, MlnSite *site)
{
  g_autoptr(GPtrArray) left = mln_scene_list_dimmable(site, scene);

  while (left->len > 0) {
    g_autoptr(GPtrArray) tiles = take_wall(site, left);
    g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(site, tiles);
    gboolean holds = dimmer->displays[MLN_DIM_ASTRAY]->len == 0;

    for (guint i = 0; i < tiles->len; i++) {
      MlnSnapshotEntry *entry = (MlnSnapshotEntry *)mln_snapshot_find(scene, tiles->pdata[i]);
      gboolean is_outdated =
          g_ptr_array_find(dimmer->displays[MLN_DIM_OUTDATED], tiles->pdata[i], NULL);

      if (!mln_settings_get(entry->values, level_of(tiles->pdata[i])))
        entry->light = 0;
      else if (!entry->is_kept || dimmer->percent > 0)
        entry->light = holds && !is_outdated ? dimmer->percent : 0;
    }
  }
}

/* A tile that is recalled without an entry of its own goes along with the rest of its wall. */
static void
plan_wall(const MlnSnapshot *scene, MlnSite *site, MlnBatch *batch, const GPtrArray *tiles)
{
  guint common = 0;
  gboolean is_mixed = FALSE;

  for (guint i = 0; i < tiles->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, tiles->pdata[i]);

    if (!entry || entry->light == 0)
      continue;
    is_mixed |= common > 0 && entry->light != common;
    common = entry->light;
  }
  if (common == 0)
    return;

  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(site, tiles);
  for (guint i = 0; i < tiles->len; i++) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, tiles->pdata[i]);
    MlnStep *step = mln_batch_find(batch, tiles->pdata[i]);
    guint light = entry ? entry->light : is_mixed || !step->note ? 0 : common;

    if (light == 0 || is_left_in_standby(step->settings))
      continue;

    const char *doubt = mln_dim_state_explain(
        mln_dimming_put(site, step->display, MAX(light, dimmer->least), step->settings));
    if (doubt && !step->note)
      step->note = g_strdup(doubt);
  }
}

void
mln_scene_plan_light(const MlnSnapshot *scene, MlnSite *site, MlnBatch *batch)
{
  if (mln_scene_get_light(scene, NULL) == 0)
    return;

  g_autoptr(GPtrArray) left = mln_batch_list_displays(batch);
  while (left->len > 0) {
    g_autoptr(GPtrArray) tiles = take_wall(site, left);

    plan_wall(scene, site, batch, tiles);
  }
}
