#include "site/scene-layout.h"

#include "base/text.h"

#include <glib/gi18n.h>

const MlnSceneLayout *
mln_scene_find_layout(const MlnSnapshot *scene, MlnWall *wall)
{
  for (guint i = 0; i < scene->layouts->len; i++) {
    const MlnSceneLayout *layout = scene->layouts->pdata[i];

    if (g_str_equal(layout->wall, mln_wall_get_key(wall)))
      return layout;
  }
  return NULL;
}

static gboolean
same_rectangle(const MlnZone *a, const MlnZone *b)
{
  return a->column == b->column && a->row == b->row && a->size.columns == b->size.columns &&
         a->size.rows == b->size.rows;
}

gboolean
mln_wall_shares_picture(MlnWall *wall, guint tile, guint other)
{
  MlnZone first = mln_wall_zone_at(wall, tile);
  MlnZone second = mln_wall_zone_at(wall, other);

  return same_rectangle(&first, &second);
}

gboolean
mln_wall_same_pictures(MlnWall *a, MlnWall *b)
{
  for (guint tile = 0; tile < mln_wall_count_tiles(a); tile++) {
    MlnZone first = mln_wall_zone_at(a, tile);
    MlnZone second = mln_wall_zone_at(b, tile);

    if (!same_rectangle(&first, &second) || !g_str_equal(first.input, second.input))
      return FALSE;
  }
  return TRUE;
}

/* The scene's values for the display at @tile, or NULL if they say nothing of its tiling. */
static const MlnSettings *
find_tiling(const MlnSnapshot *scene, MlnWall *wall, guint tile)
{
  MlnDisplay *display = mln_wall_get_tile(wall, tile);
  const MlnSnapshotEntry *entry = display ? mln_snapshot_find(scene, display) : NULL;

  return entry && mln_settings_get(entry->values, MLN_TILE_ENABLED) ? entry->values : NULL;
}

/* 0 unless the value is a number from 1 to @max. */
static guint
count_of(const MlnSettings *values, const char *name, int max)
{
  const MlnValue *value = mln_settings_get(values, name);

  return value && value->type == MLN_VALUE_NUMBER && value->number > 0 && value->number <= max
             ? (guint)value->number
             : 0;
}

/* The size of the picture that @values make the display at @tile a part of, as the audience sees
 * it. A side is 0 if they do not say. */
static MlnSize
size_of_picture(const MlnSettings *values, MlnWall *wall, guint tile)
{
  g_autofree char *enabled = mln_value_to_string(mln_settings_get(values, MLN_TILE_ENABLED));
  MlnSize own = {.columns = count_of(values, MLN_TILE_COLUMNS, MLN_WALL_SIDE_MAX),
                 .rows = count_of(values, MLN_TILE_ROWS, MLN_WALL_SIDE_MAX)};

  if (g_str_equal(enabled, "off"))
    return (MlnSize){1, 1};
  return mln_rotation_turn_size(
      mln_wall_get_rotation(wall),
      mln_wall_order_sides(wall, mln_display_get_model(mln_wall_get_tile(wall, tile)), own));
}

/* FALSE if the picture that @values describe would not lie on the wall. */
static gboolean
find_picture(const MlnSettings *values, MlnWall *wall, guint tile, MlnZone *zone)
{
  MlnSize size = size_of_picture(values, wall, tile);
  MlnSize whole = mln_wall_get_size(wall);
  guint area = size.columns * size.rows;
  guint position = area == 1 ? 1 : count_of(values, MLN_TILE_POSITION, (int)area);
  if (position == 0)
    return FALSE;

  guint within = mln_rotation_tile(mln_wall_get_rotation(wall), size, position - 1);
  if (within % size.columns > tile % whole.columns || within / size.columns > tile / whole.columns)
    return FALSE;
  *zone = (MlnZone){.column = tile % whole.columns - within % size.columns,
                    .row = tile / whole.columns - within / size.columns,
                    .size = size};
  return zone->column + size.columns <= whole.columns && zone->row + size.rows <= whole.rows;
}

/* A copy of @wall whose zones are the pictures that the scene's tiling values describe, or NULL if
 * they contradict each other. @known is set for the tiles of those pictures. */
static MlnWall *
draw_values(const MlnSnapshot *scene, MlnWall *wall, gboolean known[MLN_WALL_TILES_MAX])
{
  g_autoptr(MlnWall) drawing = mln_wall_copy(wall);
  guint count = mln_wall_count_tiles(wall);

  mln_wall_clear_zones(drawing);
  for (guint tile = 0; tile < count; tile++) {
    const MlnSettings *values = find_tiling(scene, wall, tile);
    MlnZone drawn = mln_wall_zone_at(drawing, tile);
    MlnZone zone;

    if (!values)
      continue;
    if (!find_picture(values, wall, tile, &zone) || (known[tile] && !same_rectangle(&zone, &drawn)))
      return NULL;
    if (known[tile])
      continue;
    mln_wall_add_zone(drawing, &zone);
    for (guint other = 0; other < count; other++) {
      if (!mln_wall_shares_picture(drawing, tile, other))
        continue;
      if (known[other])
        return NULL;
      known[other] = TRUE;
    }
  }
  return mln_wall_get_zones(drawing)->len > 0 ? g_steal_pointer(&drawing) : NULL;
}

/* Takes the zones that a person would have drawn: none for one picture, and none for a single tile,
 * unless a wall of single tiles needs one to tell it from one picture. */
static void
take_pictures(MlnSceneLayout *layout, MlnWall *drawing)
{
  const GArray *zones = mln_wall_get_zones(drawing);

  if (mln_wall_shares_picture(drawing, 0, mln_wall_count_tiles(drawing) - 1))
    return;
  for (guint i = 0; i < zones->len; i++) {
    const MlnZone *zone = &g_array_index(zones, MlnZone, i);

    if (zone->size.columns * zone->size.rows > 1)
      g_array_append_vals(layout->zones, zone, 1);
  }
  if (layout->zones->len == 0)
    g_array_append_vals(layout->zones, zones->data, 1);
}

/* A layout without zones, of the tiles that are @included. */
static MlnSceneLayout *
layout_of_tiles(MlnWall *wall, const gboolean included[MLN_WALL_TILES_MAX])
{
  MlnSceneLayout *layout = mln_scene_layout_new(mln_wall_get_key(wall), mln_wall_get_size(wall));

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);

    layout->is_part |= display && !included[tile];
    g_ptr_array_add(
        layout->tiles,
        g_strdup(display && included[tile] ? mln_display_get_field(display, MLN_FIELD_KEY) : ""));
  }
  return layout;
}

MlnSceneLayout *
mln_scene_layout_derive(const MlnSnapshot *scene, MlnWall *wall)
{
  gboolean known[MLN_WALL_TILES_MAX] = {FALSE};
  g_autoptr(MlnWall) drawing = draw_values(scene, wall, known);
  MlnSceneLayout *layout = drawing ? layout_of_tiles(wall, known) : NULL;

  if (layout)
    take_pictures(layout, drawing);
  return layout;
}

MlnSceneLayout *
mln_scene_layout_derive_whole(const MlnSnapshot *scene, MlnWall *wall)
{
  gboolean all[MLN_WALL_TILES_MAX] = {FALSE};
  MlnSize whole = mln_wall_get_size(wall);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    const MlnSettings *values = find_tiling(scene, wall, tile);
    MlnSize size = values ? size_of_picture(values, wall, tile) : whole;

    if (size.columns != whole.columns || size.rows != whole.rows)
      return NULL;
    all[tile] = TRUE;
  }
  return layout_of_tiles(wall, all);
}

/* Whether the tiles that are @known show other pictures than @wall has drawn, and so many of them
 * are known that @shown can take the drawing's place. */
static gboolean
replaces_drawing(MlnWall *shown, MlnWall *wall, const gboolean known[MLN_WALL_TILES_MAX])
{
  gboolean differs = FALSE;

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnZone first = mln_wall_zone_at(shown, tile);
    MlnZone second = mln_wall_zone_at(wall, tile);

    if (mln_wall_get_tile(wall, tile) && !known[tile])
      return FALSE;
    differs |= known[tile] && !same_rectangle(&first, &second);
  }
  return differs;
}

MlnSceneLayout *
mln_scene_layout_capture(const MlnSnapshot *scene, MlnWall *wall, const GPtrArray *displays)
{
  gboolean known[MLN_WALL_TILES_MAX] = {FALSE};
  gboolean chosen[MLN_WALL_TILES_MAX] = {FALSE};
  g_autoptr(MlnWall) shown = draw_values(scene, wall, known);
  const GArray *drawn = mln_wall_get_zones(wall);
  guint tile;

  for (guint i = 0; i < displays->len; i++)
    if (mln_wall_find(wall, displays->pdata[i], &tile))
      chosen[tile] = TRUE;

  MlnSceneLayout *layout = layout_of_tiles(wall, chosen);
  if (shown && replaces_drawing(shown, wall, known))
    take_pictures(layout, shown);
  else
    g_array_append_vals(layout->zones, drawn->data, drawn->len);
  return layout;
}

static gboolean
has_size_of(const MlnSceneLayout *layout, MlnWall *wall)
{
  return layout->size.columns == mln_wall_get_size(wall).columns &&
         layout->size.rows == mln_wall_get_size(wall).rows;
}

MlnWall *
mln_scene_layout_draw(const MlnSceneLayout *layout, MlnWall *wall)
{
  if (!has_size_of(layout, wall) && (layout->zones->len > 0 || layout->is_part))
    return NULL;

  MlnWall *drawing = mln_wall_copy(wall);
  mln_wall_clear_zones(drawing);
  for (guint i = 0; i < layout->zones->len; i++)
    mln_wall_add_zone(drawing, &g_array_index(layout->zones, MlnZone, i));
  return drawing;
}

const char *
mln_scene_layout_get_tile(const MlnSceneLayout *layout, MlnWall *wall, guint tile)
{
  return has_size_of(layout, wall) ? layout->tiles->pdata[tile] : NULL;
}

char *
mln_scene_layout_describe(const MlnSceneLayout *layout)
{
  g_autoptr(GString) sizes = g_string_new(NULL);

  for (guint i = 0; i < layout->zones->len; i++) {
    const MlnZone *zone = &g_array_index(layout->zones, MlnZone, i);
    guint area = zone->size.columns * zone->size.rows;

    if (area == layout->size.columns * layout->size.rows)
      return g_strdup(_("One picture"));
    if (area > 1)
      mln_text_append_printf(sizes, ", ", "%u×%u", zone->size.columns, zone->size.rows);
  }
  /* Translators: %s is a list of sizes, such as "2×2, 1×3". */
  return sizes->len > 0
             ? g_strdup_printf(_("Zones: %s"), sizes->str)
             : g_strdup(layout->zones->len > 0 ? _("A picture on each tile") : _("One picture"));
}
