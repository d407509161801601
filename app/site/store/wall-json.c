#include "site/store/wall-json.h"

#include "base/text.h"

#include <glib/gi18n.h>

/* These are left out where they would say nothing, so that a plain wall's entry stays plain. */
static void
put_extras(JsonObject *object, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(JsonArray) empty = json_array_new();
  g_autoptr(JsonArray) keys = json_array_new();
  const GPtrArray *applied = mln_wall_get_applied(wall);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    if (!mln_wall_get_tile(wall, tile) && !mln_wall_lacks(wall, tile))
      json_array_add_int_element(empty, tile + 1);
  for (guint i = 0; i < applied->len; i++)
    json_array_add_string_element(keys, mln_display_get_field(applied->pdata[i], MLN_FIELD_KEY));
  if (mln_wall_get_rotation(wall) != MLN_ROTATION_NONE)
    json_object_set_int_member(object, "rotation", mln_wall_get_rotation(wall));
  if (mln_wall_get_sides(wall) != MLN_SIDES_UNCHECKED)
    mln_json_put_text(object, "sides", mln_sides_names[mln_wall_get_sides(wall)]);
  if (!mln_seam_is_none(mln_wall_get_seam(wall))) {
    json_object_set_double_member(object, "seam-across", mln_wall_get_seam(wall).across);
    json_object_set_double_member(object, "seam-down", mln_wall_get_seam(wall).down);
  }
  if (json_array_get_length(empty) > 0)
    json_object_set_array_member(object, "empty", g_steal_pointer(&empty));
  if (!mln_wall_applied_is(wall, displays))
    json_object_set_array_member(object, "applied", g_steal_pointer(&keys));
}

static JsonArray *
zones_to_json(const GArray *zones)
{
  JsonArray *list = json_array_new();

  for (guint i = 0; i < zones->len; i++) {
    const MlnZone *zone = &g_array_index(zones, MlnZone, i);
    JsonObject *entry = json_object_new();

    json_object_set_int_member(entry, "column", zone->column + 1);
    json_object_set_int_member(entry, "row", zone->row + 1);
    json_object_set_int_member(entry, "columns", zone->size.columns);
    json_object_set_int_member(entry, "rows", zone->size.rows);
    mln_json_put_text(entry, "input", zone->input);
    json_array_add_object_element(list, entry);
  }
  return list;
}

JsonObject *
mln_wall_to_json(MlnWall *wall)
{
  JsonObject *object = json_object_new();
  JsonArray *tiles = json_array_new();

  mln_json_put_text(object, "key", mln_wall_get_key(wall));
  mln_json_put_text(object, "name", mln_wall_get_name(wall));
  json_object_set_int_member(object, "columns", mln_wall_get_size(wall).columns);
  json_object_set_int_member(object, "rows", mln_wall_get_size(wall).rows);
  for (guint i = 0; i < mln_wall_count_tiles(wall); i++) {
    if (mln_wall_get_tile(wall, i))
      json_array_add_string_element(
          tiles, mln_display_get_field(mln_wall_get_tile(wall, i), MLN_FIELD_KEY));
    else
      json_array_add_null_element(tiles);
  }
  json_object_set_array_member(object, "tiles", tiles);
  json_object_set_array_member(object, "zones", zones_to_json(mln_wall_get_zones(wall)));
  put_extras(object, wall);
  return object;
}

static MlnSize
read_size(JsonObject *object, GError **error)
{
  guint columns = (guint)mln_json_number(object, "columns", 1, MLN_WALL_SIDE_MAX, error);

  return (MlnSize){.columns = columns,
                   .rows = (guint)mln_json_number(object, "rows", 1, MLN_WALL_SIDE_MAX, error)};
}

static void
read_zones(MlnWall *wall, JsonObject *object, GError **error)
{
  g_autoptr(GPtrArray) zones = mln_json_objects(object, "zones", error);

  mln_wall_clear_zones(wall);
  for (guint i = 0; i < zones->len; i++) {
    MlnZone zone = {.size = read_size(zones->pdata[i], error)};
    g_autofree char *input = g_str_to_ascii(mln_json_text(zones->pdata[i], "input", error), "C");
    g_autofree char *clean = mln_text_clean(input);

    zone.column =
        (guint)mln_json_number(zones->pdata[i], "column", 1, MLN_WALL_SIDE_MAX, error) - 1;
    zone.row = (guint)mln_json_number(zones->pdata[i], "row", 1, MLN_WALL_SIDE_MAX, error) - 1;
    g_strlcpy(zone.input, clean, sizeof zone.input);
    if (!mln_wall_add_zone(wall, &zone) && error && !*error)
      mln_fail(error, MLN_ERROR_BAD_FILE, _("A zone lies outside the wall"));
  }
}

/* NULL unless it is there, and holds only values of @type. */
static JsonArray *
read_list(JsonObject *object, const char *name, GType type, GError **error)
{
  JsonNode *node = json_object_get_member(object, name);

  if (!node || JSON_NODE_HOLDS_NULL(node))
    return NULL;

  JsonArray *list = JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
  for (guint i = 0; list && i < json_array_get_length(list); i++)
    if (json_node_get_value_type(json_array_get_element(list, i)) != type)
      list = NULL;
  if (!list && error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE,
             type == G_TYPE_STRING ? _("“%s” must be a list of displays’ keys")
                                   : _("“%s” must be a list of tiles’ numbers"),
             name);
  return list;
}

static void
read_rotation(MlnWall *wall, JsonObject *object, GError **error)
{
  g_autofree char *degrees =
      g_strdup_printf("%d", mln_json_number(object, "rotation", 0, 360, error));
  MlnRotation rotation = MLN_ROTATION_NONE;

  mln_rotation_parse(degrees, &rotation, error && !*error ? error : NULL);
  mln_wall_set_rotation(wall, rotation);
}

static void
read_sides(MlnWall *wall, JsonObject *object, GError **error)
{
  const char *name = mln_json_text(object, "sides", error);
  MlnSides sides = MLN_SIDES_SWAPPED;

  while (sides != MLN_SIDES_UNCHECKED && !g_str_equal(name, mln_sides_names[sides]))
    sides--;
  if (*name && !g_str_equal(name, mln_sides_names[sides]) && error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“sides” must be “usual” or “swapped”"));
  mln_wall_set_sides(wall, sides);
}

static void
read_seam(MlnWall *wall, JsonObject *object, GError **error)
{
  double across = mln_json_decimal(object, "seam-across", 0, MLN_SEAM_MM_MAX, error);
  double down = mln_json_decimal(object, "seam-down", 0, MLN_SEAM_MM_MAX, error);

  mln_wall_set_seam(wall, (MlnSeam){across, down});
}

/* A display wins over a gap, since an earlier release may have put one there. */
static void
read_gaps(MlnWall *wall, JsonObject *object)
{
  JsonArray *empty = read_list(object, "empty", G_TYPE_INT64, NULL);
  gboolean gaps[MLN_WALL_TILES_MAX] = {FALSE};

  for (guint i = 0; empty && i < json_array_get_length(empty); i++) {
    gint64 number = json_array_get_int_element(empty, i);

    if (number >= 1 && number <= mln_wall_count_tiles(wall))
      gaps[number - 1] = TRUE;
  }
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    mln_wall_set_gap(wall, tile, gaps[tile] && !mln_wall_get_tile(wall, tile));
}

static void
read_applied(MlnWall *wall, JsonObject *object, GHashTable *displays)
{
  JsonArray *keys = read_list(object, "applied", G_TYPE_STRING, NULL);
  g_autoptr(GPtrArray) applied = keys ? g_ptr_array_new() : mln_wall_list_displays(wall);

  for (guint i = 0; keys && i < json_array_get_length(keys) && applied->len < MLN_WALL_TILES_MAX;
       i++) {
    MlnDisplay *display = g_hash_table_lookup(displays, json_array_get_string_element(keys, i));

    if (display && !g_ptr_array_find(applied, display, NULL))
      g_ptr_array_add(applied, display);
  }
  mln_wall_set_applied(wall, applied);
}

void
mln_wall_check_json(JsonObject *object, GError **error)
{
  const char *name = mln_json_text(object, "name", error);
  g_autoptr(MlnWall) wall = mln_wall_new("", name, read_size(object, error));
  g_autoptr(GHashTable) placed = g_hash_table_new(g_str_hash, g_str_equal);
  JsonNode *tiles = json_object_get_member(object, "tiles");
  gboolean sound = tiles && JSON_NODE_HOLDS_ARRAY(tiles) &&
                   json_array_get_length(json_node_get_array(tiles)) == mln_wall_count_tiles(wall);

  read_zones(wall, object, error);
  read_rotation(wall, object, error);
  read_sides(wall, object, error);
  read_seam(wall, object, error);
  read_list(object, "empty", G_TYPE_INT64, error);
  read_list(object, "applied", G_TYPE_STRING, error);
  for (guint i = 0; sound && i < mln_wall_count_tiles(wall); i++) {
    JsonNode *tile = json_array_get_element(json_node_get_array(tiles), i);
    sound = JSON_NODE_HOLDS_NULL(tile) || json_node_get_value_type(tile) == G_TYPE_STRING;
    if (sound && !JSON_NODE_HOLDS_NULL(tile) && !*error &&
        !g_hash_table_add(placed, (gpointer)json_node_get_string(tile)))
      mln_fail(error, MLN_ERROR_BAD_FILE, _("Tile %u has the same display as an earlier one"),
               i + 1);
  }
  if (!sound && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE,
             _("“tiles” must list a display’s key, or null, for each of the %u tiles"),
             mln_wall_count_tiles(wall));
}

MlnWall *
mln_wall_load_json(MlnWall *known, JsonObject *object, GHashTable *displays)
{
  MlnWall *wall =
      known ? g_object_ref(known)
            : mln_wall_new(mln_json_text(object, "key", NULL), "", read_size(object, NULL));
  JsonArray *tiles = json_object_get_array_member(object, "tiles");

  mln_wall_set_name(wall, mln_json_text(object, "name", NULL));
  mln_wall_resize(wall, read_size(object, NULL));
  for (guint i = 0; i < mln_wall_count_tiles(wall); i++) {
    const char *key =
        json_array_get_null_element(tiles, i) ? "" : json_array_get_string_element(tiles, i);
    mln_wall_place(wall, i, g_hash_table_lookup(displays, key));
  }
  read_zones(wall, object, NULL);
  read_rotation(wall, object, NULL);
  read_sides(wall, object, NULL);
  read_seam(wall, object, NULL);
  read_gaps(wall, object);
  read_applied(wall, object, displays);
  return wall;
}

JsonObject *
mln_scene_layout_to_json(const MlnSceneLayout *layout)
{
  JsonObject *object = json_object_new();
  JsonArray *tiles = json_array_new();

  for (guint i = 0; i < layout->tiles->len; i++) {
    const char *key = layout->tiles->pdata[i];

    if (*key)
      json_array_add_string_element(tiles, key);
    else
      json_array_add_null_element(tiles);
  }
  mln_json_put_text(object, "wall", layout->wall);
  json_object_set_int_member(object, "columns", layout->size.columns);
  json_object_set_int_member(object, "rows", layout->size.rows);
  json_object_set_array_member(object, "tiles", tiles);
  json_object_set_array_member(object, "zones", zones_to_json(layout->zones));
  if (layout->is_part)
    json_object_set_boolean_member(object, "part", TRUE);
  return object;
}

MlnSceneLayout *
mln_scene_layout_from_json(JsonObject *object, GError **error)
{
  const char *key = mln_json_text(object, "wall", error);
  gboolean is_part = mln_json_flag(object, "part", error);

  /* The size, the tiles and the zones are written as a wall's are. */
  mln_wall_check_json(object, error);
  if (*error)
    return NULL;

  MlnSceneLayout *layout = mln_scene_layout_new(key, read_size(object, NULL));
  g_autoptr(MlnWall) wall = mln_wall_new("", "", layout->size);
  JsonArray *tiles = json_object_get_array_member(object, "tiles");

  layout->is_part = is_part;
  read_zones(wall, object, NULL);
  g_array_append_vals(layout->zones, mln_wall_get_zones(wall)->data, mln_wall_get_zones(wall)->len);
  for (guint i = 0; i < json_array_get_length(tiles); i++)
    g_ptr_array_add(layout->tiles, mln_text_clean(json_array_get_null_element(tiles, i)
                                                      ? ""
                                                      : json_array_get_string_element(tiles, i)));
  return layout;
}
