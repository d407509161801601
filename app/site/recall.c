#include "site/recall.h"

#include "model/feature.h"
#include "site/scene-layout.h"
#include "site/scene-light.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

/* The planning for one wall. */
typedef struct {
  const MlnSnapshot *scene;
  MlnBatch *batch;
  MlnWall *wall;
  guint count;                         /* of its tiles */
  gboolean chosen[MLN_WALL_TILES_MAX]; /* the scene is being recalled on this tile's display */
  MlnStep *steps[MLN_WALL_TILES_MAX];  /* NULL for a tile that gets nothing */
} WallPlan;

/* These belong to a place in the wall, and the other settings to the panel that hangs there. */
static const char *const place_names[] = {MLN_POWER, MLN_INPUT};
static const char *const level_names[] = {"backlight", "brightness"};

static const MlnValue *
planned(const WallPlan *plan, guint tile, const char *name)
{
  return plan->steps[tile] ? mln_settings_get(plan->steps[tile]->settings, name) : NULL;
}

static MlnSettings *
settings_for(WallPlan *plan, guint tile)
{
  if (!plan->steps[tile])
    plan->steps[tile] = mln_batch_add(plan->batch, mln_wall_get_tile(plan->wall, tile), NULL);
  return plan->steps[tile]->settings;
}

static gboolean
ends_in_standby(const MlnSettings *settings)
{
  const MlnValue *power = mln_settings_get(settings, MLN_POWER);
  MlnValue off = mln_value_choice("off");

  return power && mln_value_reads_as(power, &off);
}

static void
remove_tiling(MlnSettings *settings)
{
  for (const char *const *name = mln_tile_names; *name; name++)
    mln_settings_remove(settings, *name);
}

/* Whether the scene is for the display at @tile, even if it holds no values for it. */
static gboolean
is_covered(const WallPlan *plan, const MlnSceneLayout *layout, guint tile)
{
  return plan->chosen[tile] &&
         (!layout->is_part || *mln_scene_layout_get_tile(layout, plan->wall, tile));
}

/* A panel that hangs where another one did gets the power state and the input of that place. */
static void
follow_places(WallPlan *plan, const MlnSceneLayout *layout)
{
  for (guint tile = 0; tile < plan->count; tile++) {
    const char *key = mln_scene_layout_get_tile(layout, plan->wall, tile);
    if (!plan->chosen[tile] || !key ||
        g_str_equal(key, mln_display_get_field(mln_wall_get_tile(plan->wall, tile), MLN_FIELD_KEY)))
      continue;

    const MlnSnapshotEntry *former = mln_snapshot_find_key(plan->scene, key);
    for (gsize i = 0; i < G_N_ELEMENTS(place_names); i++) {
      const MlnValue *value = former ? mln_settings_get(former->values, place_names[i]) : NULL;

      if (value)
        mln_settings_put(settings_for(plan, tile), place_names[i], *value);
      else if (plan->steps[tile])
        mln_settings_remove(plan->steps[tile]->settings, place_names[i]);
    }
  }
}

/* The value of @name that is planned for the other tiles of the picture at @tile, or NULL if they
 * differ or have none. */
static const MlnValue *
find_common(const WallPlan *plan, MlnWall *drawing, guint tile, const char *name)
{
  const MlnValue *common = NULL;

  for (guint other = 0; other < plan->count; other++) {
    const MlnValue *value = planned(plan, other, name);

    if (!value || other == tile || !mln_wall_shares_picture(drawing, tile, other))
      continue;
    if (common && !mln_value_reads_as(common, value))
      return NULL;
    common = value;
  }
  return common && !mln_value_has_code(common) ? common : NULL;
}

static void
copy_common(WallPlan *plan, MlnWall *drawing, guint tile, const char *name)
{
  const MlnModel *model = mln_display_get_model(mln_wall_get_tile(plan->wall, tile));
  const MlnValue *common = find_common(plan, drawing, tile, name);

  if (common && !planned(plan, tile, name) && (!model || mln_model_feature(model, name)))
    mln_settings_put(settings_for(plan, tile), name, *common);
}

/* A tile that was away when the scene was saved, or that is new, goes along with the rest of its
 * picture. */
static void
fill_gaps(WallPlan *plan, const MlnSceneLayout *layout, MlnWall *saved)
{
  for (guint tile = 0; tile < plan->count; tile++) {
    if (!is_covered(plan, layout, tile))
      continue;

    gboolean is_missing = !mln_snapshot_find(plan->scene, mln_wall_get_tile(plan->wall, tile));
    const char *key = mln_scene_layout_get_tile(layout, plan->wall, tile);
    if (!is_missing && (!key || mln_snapshot_find_key(plan->scene, key)))
      continue;
    for (gsize i = 0; i < G_N_ELEMENTS(place_names); i++)
      copy_common(plan, saved, tile, place_names[i]);
    for (gsize i = 0; is_missing && i < G_N_ELEMENTS(level_names); i++)
      copy_common(plan, saved, tile, level_names[i]);
    if (is_missing && plan->steps[tile])
      plan->steps[tile]->note = g_strdup(_("The scene has no settings for this display, so it was "
                                           "set like the other tiles of its zone."));
  }
}

/* Whether the scene sets up the picture at @tile of @saved: it is for all of the picture's tiles,
 * and does not leave them all in standby. */
static gboolean
shows_picture(const WallPlan *plan, const MlnSceneLayout *layout, MlnWall *saved, guint tile)
{
  gboolean is_lit = FALSE;

  for (guint other = 0; other < plan->count; other++) {
    if (!mln_wall_get_tile(saved, other) || !mln_wall_shares_picture(saved, tile, other))
      continue;
    if (!is_covered(plan, layout, other))
      return FALSE;
    is_lit |= plan->steps[other] && !ends_in_standby(plan->steps[other]->settings);
  }
  return is_lit;
}

/* Adds @tile to @retiled, with every tile that shares a picture with it now or in the scene, and so
 * on from those. That way no picture is left with only some of its tiles. */
static void
spread(const WallPlan *plan, MlnWall *saved, guint tile, gboolean retiled[MLN_WALL_TILES_MAX])
{
  guint queue[MLN_WALL_TILES_MAX] = {tile};
  guint length = 1;

  retiled[tile] = TRUE;
  for (guint i = 0; i < length; i++)
    for (guint other = 0; other < plan->count; other++)
      if (!retiled[other] && (mln_wall_shares_picture(saved, queue[i], other) ||
                              mln_wall_shares_picture(plan->wall, queue[i], other))) {
        retiled[other] = TRUE;
        queue[length++] = other;
      }
}

static void
copy_zones(MlnWall *to, MlnWall *from, const gboolean retiled[MLN_WALL_TILES_MAX], gboolean wanted)
{
  const GArray *zones = mln_wall_get_zones(from);

  for (guint i = 0; i < zones->len; i++) {
    const MlnZone *zone = &g_array_index(zones, MlnZone, i);

    if (retiled[zone->row * mln_wall_get_size(from).columns + zone->column] == wanted)
      mln_wall_add_zone(to, zone);
  }
}

/* Gives the @retiled tiles of @drawing their zones from @saved, and leaves the others. */
static void
combine(MlnWall *drawing, const WallPlan *plan, MlnWall *saved,
        const gboolean retiled[MLN_WALL_TILES_MAX])
{
  guint count = 0;

  for (guint tile = 0; tile < plan->count; tile++)
    count += retiled[tile] ? 1 : 0;
  if (count == 0)
    return;
  mln_wall_clear_zones(drawing);
  copy_zones(drawing, plan->wall, retiled, FALSE);
  copy_zones(drawing, saved, retiled, TRUE);
  /* Without any zone, a wall of single tiles would be one picture. */
  if (count < plan->count && mln_wall_get_zones(drawing)->len == 0)
    mln_wall_add_zone(drawing, &(MlnZone){.size = {1, 1}});
}

/* Where the scene gives a zone's tiles another input than the zone names, the zone follows. Apply
 * would otherwise undo the scene. */
static void
follow_inputs(const WallPlan *plan, MlnWall *drawing)
{
  g_autoptr(GArray) zones = g_array_copy((GArray *)mln_wall_get_zones(drawing));

  for (guint i = 0; i < zones->len; i++) {
    MlnZone zone = g_array_index(zones, MlnZone, i);
    MlnValue drawn = mln_value_choice(zone.input);
    guint corner = zone.row * mln_wall_get_size(drawing).columns + zone.column;
    const MlnValue *common = NULL;
    gboolean is_mixed = FALSE;

    for (guint tile = 0; *zone.input && tile < plan->count; tile++) {
      const MlnValue *input = planned(plan, tile, MLN_INPUT);

      if (!mln_wall_get_tile(drawing, tile) || !mln_wall_shares_picture(drawing, corner, tile))
        continue;
      input = input ? input : &drawn;
      is_mixed |= common && !mln_value_reads_as(common, input);
      common = input;
    }
    if (!common || (!is_mixed && mln_value_reads_as(common, &drawn)))
      continue;

    g_autofree char *name = mln_value_to_string(common);
    g_strlcpy(zone.input, is_mixed || mln_value_has_code(common) ? "" : name, sizeof zone.input);
    mln_wall_add_zone(drawing, &zone);
  }
}

/* A tile that is only a neighbour of the scene, or that ends in standby, is left alone unless its
 * picture changes. */
static void
add_tiling(WallPlan *plan, MlnWall *drawing, const gboolean retiled[MLN_WALL_TILES_MAX])
{
  for (guint tile = 0; tile < plan->count; tile++) {
    if (!retiled[tile] || !mln_wall_get_tile(drawing, tile))
      continue;

    g_autoptr(MlnSettings) wanted = mln_wall_tile_settings(drawing, tile);
    g_autoptr(MlnSettings) drawn = mln_wall_tile_settings(plan->wall, tile);
    if ((plan->steps[tile] && !ends_in_standby(plan->steps[tile]->settings)) ||
        !mln_settings_equal(wanted, drawn))
      mln_settings_put_all(settings_for(plan, tile), wanted);
  }
}

/* The inputs of a layout's zones would tear apart the pictures of another layout. */
static void
remove_mixed_inputs(WallPlan *plan)
{
  const MlnValue *first = NULL;
  gboolean is_mixed = FALSE;

  for (guint tile = 0; tile < plan->count; tile++) {
    const MlnValue *input = planned(plan, tile, MLN_INPUT);

    is_mixed |= first && input && !mln_value_reads_as(first, input);
    first = first ? first : input;
  }
  for (guint tile = 0; is_mixed && tile < plan->count; tile++)
    if (plan->steps[tile])
      mln_settings_remove(plan->steps[tile]->settings, MLN_INPUT);
}

/* Finds the tiles that take their tiling from @layout. FALSE if it does not fit the wall. A layout
 * that was @derived knows nothing of the tiles that are no part of its scene. */
static gboolean
fit_layout(WallPlan *plan, const MlnSceneLayout *layout, gboolean derived, MlnWall *drawing,
           gboolean retiled[MLN_WALL_TILES_MAX])
{
  g_autoptr(MlnWall) saved = mln_scene_layout_draw(layout, plan->wall);
  if (!saved)
    return FALSE;

  if (plan->scene->is_scene) {
    follow_places(plan, layout);
    fill_gaps(plan, layout, saved);
  }
  for (guint tile = 0; tile < plan->count; tile++)
    if (!retiled[tile] && plan->steps[tile] && shows_picture(plan, layout, saved, tile))
      spread(plan, saved, tile, retiled);
  for (guint tile = 0; derived && tile < plan->count; tile++)
    if (retiled[tile] && mln_wall_get_tile(saved, tile) &&
        !*mln_scene_layout_get_tile(layout, plan->wall, tile))
      return FALSE;
  combine(drawing, plan, saved, retiled);
  return TRUE;
}

static gboolean
has_tiling_values(const WallPlan *plan)
{
  for (guint tile = 0; tile < plan->count; tile++)
    for (const char *const *name = mln_tile_names; *name; name++)
      if (planned(plan, tile, *name))
        return TRUE;
  return FALSE;
}

/* The derived zones name no inputs, so a wall that has those pictures already keeps its own. */
static void
keep_zone_inputs(MlnWall *drawing, MlnWall *wall)
{
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnZone first = mln_wall_zone_at(drawing, tile);
    MlnZone second = mln_wall_zone_at(wall, tile);

    if (memcmp(&first, &second, offsetof(MlnZone, input)) != 0)
      return;
  }
  mln_wall_assign(drawing, wall);
}

static void
plan_wall(WallPlan *plan, MlnRecall *recall)
{
  const MlnSceneLayout *stored = mln_scene_find_layout(plan->scene, plan->wall);
  g_autoptr(MlnSceneLayout) derived = NULL;
  g_autoptr(MlnWall) drawing = mln_wall_copy(plan->wall);
  gboolean retiled[MLN_WALL_TILES_MAX] = {FALSE};
  gboolean holds_layout = stored || has_tiling_values(plan);

  if (holds_layout && !stored)
    derived = mln_scene_layout_derive(plan->scene, plan->wall);
  if (holds_layout && !stored && !derived && plan->scene->is_scene)
    derived = mln_scene_layout_derive_whole(plan->scene, plan->wall);

  gboolean fits =
      !holds_layout || ((stored || derived) &&
                        fit_layout(plan, stored ? stored : derived, !stored, drawing, retiled));
  if (!stored)
    keep_zone_inputs(drawing, plan->wall);
  /* A snapshot is a record of every setting, and is restored exactly as it was taken. */
  for (guint tile = 0; plan->scene->is_scene && tile < plan->count; tile++)
    if (plan->steps[tile])
      remove_tiling(plan->steps[tile]->settings);
  if (!fits && plan->scene->is_scene) {
    remove_mixed_inputs(plan);
    g_ptr_array_add(recall->misfits, g_object_ref(plan->wall));
  }
  follow_inputs(plan, drawing);
  if (fits)
    add_tiling(plan, drawing, retiled);
  if (!mln_wall_same_pictures(drawing, plan->wall))
    g_array_append_vals(
        recall->redrawings,
        &(MlnRedrawing){.wall = g_object_ref(plan->wall), .drawing = g_steal_pointer(&drawing)}, 1);
}

static gboolean
has_same_number(const MlnSettings *a, const MlnSettings *b, const char *name)
{
  const MlnValue *first = mln_settings_get(a, name);
  const MlnValue *second = mln_settings_get(b, name);

  return first && second && mln_value_equal(first, second);
}

/* Whether the display of @step, which hangs on no wall now, was a tile of @wall when the scene was
 * saved. An earlier release's scene shows that only by the size of the display's picture. */
static gboolean
has_left(const MlnSnapshot *scene, const MlnStep *step, MlnWall *wall)
{
  const MlnSceneLayout *layout = mln_scene_find_layout(scene, wall);
  const MlnValue *tiled = mln_settings_get(step->settings, MLN_TILE_ENABLED);

  if (layout)
    return g_ptr_array_find_with_equal_func(
        layout->tiles, mln_display_get_field(step->display, MLN_FIELD_KEY), g_str_equal, NULL);
  for (guint tile = 0; tiled && tiled->on && tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    const MlnSnapshotEntry *entry = display ? mln_snapshot_find(scene, display) : NULL;

    if (entry && has_same_number(entry->values, step->settings, MLN_TILE_COLUMNS) &&
        has_same_number(entry->values, step->settings, MLN_TILE_ROWS))
      return TRUE;
  }
  return FALSE;
}

static void
release_leavers(MlnSite *site, const MlnSnapshot *scene, MlnBatch *batch, MlnWall *wall)
{
  guint tile;

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);

    if (has_left(scene, step, wall) && !mln_site_find_wall_of(site, step->display, &tile))
      remove_tiling(step->settings);
  }
}

/* A display that is to show the scene is switched on first. One that is to end in standby, and is
 * there already, is not switched on for the sake of its other settings. */
static void
settle_power(MlnStep *step)
{
  const MlnModel *model = mln_display_get_model(step->display);
  MlnState state = mln_display_get_state(step->display);

  if (!mln_settings_get(step->settings, MLN_POWER)) {
    if (!model || mln_model_feature_with(model, MLN_POWER, MLN_ACCESS_BOTH))
      mln_settings_put(step->settings, MLN_POWER, mln_value_choice("on"));
  } else if (ends_in_standby(step->settings) &&
             (state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP)) {
    step->settings->len = 0;
    mln_settings_put(step->settings, MLN_POWER, mln_value_choice("off"));
  }
}

static void
redrawing_clear(MlnRedrawing *redrawing)
{
  g_object_unref(redrawing->wall);
  g_object_unref(redrawing->drawing);
}

MlnRecall *
mln_recall_plan(MlnSite *site, const MlnSnapshot *scene, const GPtrArray *among)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  const GPtrArray *displays = among ? among : all;
  g_autoptr(GHashTable) chosen = g_hash_table_new(NULL, NULL);
  GListModel *walls = mln_site_get_walls(site);
  MlnRecall *recall = g_new(MlnRecall, 1);

  *recall = (MlnRecall){.batch = mln_snapshot_plan(scene, displays),
                        .redrawings = g_array_new(FALSE, FALSE, sizeof(MlnRedrawing)),
                        .misfits = g_ptr_array_new_with_free_func(g_object_unref)};
  g_array_set_clear_func(recall->redrawings, (GDestroyNotify)redrawing_clear);
  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(chosen, displays->pdata[i]);
  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    WallPlan plan = {
        .scene = scene, .batch = recall->batch, .wall = wall, .count = mln_wall_count_tiles(wall)};
    gboolean is_reached = FALSE;

    for (guint tile = 0; tile < plan.count; tile++) {
      plan.chosen[tile] = g_hash_table_contains(chosen, mln_wall_get_tile(wall, tile));
      plan.steps[tile] =
          plan.chosen[tile] ? mln_batch_find(recall->batch, mln_wall_get_tile(wall, tile)) : NULL;
      is_reached |= plan.steps[tile] || (plan.chosen[tile] && mln_scene_find_layout(scene, wall));
    }
    if (is_reached)
      plan_wall(&plan, recall);
    if (scene->is_scene)
      release_leavers(site, scene, recall->batch, wall);
  }
  mln_scene_plan_light(scene, site, recall->batch);
  for (guint i = 0; scene->is_scene && i < mln_batch_len(recall->batch); i++)
    settle_power(mln_batch_step(recall->batch, i));
  return recall;
}

void
mln_recall_free(MlnRecall *recall)
{
  g_object_unref(recall->batch);
  g_array_unref(recall->redrawings);
  g_ptr_array_unref(recall->misfits);
  g_free(recall);
}

void
mln_recall_redraw(const MlnRecall *recall)
{
  for (guint i = 0; i < recall->redrawings->len; i++) {
    const MlnRedrawing *redrawing = &g_array_index(recall->redrawings, MlnRedrawing, i);

    mln_wall_assign(redrawing->wall, redrawing->drawing);
  }
}
