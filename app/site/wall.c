#include "site/wall.h"

#include "base/notify.h"
#include "base/text.h"

#include <glib/gi18n.h>

struct _MlnWall {
  GObject parent_instance;

  char *key;
  char *name;
  MlnSize size;
  MlnDisplay *tiles[MLN_WALL_SIDE_MAX][MLN_WALL_SIDE_MAX]; /* by row and column */
  gboolean gaps[MLN_WALL_SIDE_MAX][MLN_WALL_SIDE_MAX];
  MlnRotation rotation;
  MlnSides sides;
  MlnSeam seam;
  GArray *zones;
  GPtrArray *applied;
};

G_DEFINE_FINAL_TYPE(MlnWall, mln_wall, G_TYPE_OBJECT)

const char *const mln_sides_names[] = {"unchecked", "usual", "swapped", NULL};

enum {
  PROP_NAME = 1,
  PROP_COLUMNS,
  PROP_ROWS,
  PROP_ROTATION,
  N_PROPS
};
static GParamSpec *properties[N_PROPS];
static guint edited_signal;

static void
emit_edited(MlnWall *self)
{
  mln_notify_changes(self, properties, N_PROPS);
  g_signal_emit(self, edited_signal, 0);
}

static void
drop_tiles_outside(MlnWall *self, MlnSize size)
{
  for (guint row = 0; row < MLN_WALL_SIDE_MAX; row++)
    for (guint column = row < size.rows ? size.columns : 0; column < MLN_WALL_SIDE_MAX; column++) {
      g_clear_object(&self->tiles[row][column]);
      self->gaps[row][column] = FALSE;
    }
}

static void
mln_wall_finalize(GObject *object)
{
  MlnWall *self = MLN_WALL(object);

  drop_tiles_outside(self, (MlnSize){0});
  g_array_unref(self->zones);
  g_ptr_array_unref(self->applied);
  g_free(self->key);
  g_free(self->name);
  G_OBJECT_CLASS(mln_wall_parent_class)->finalize(object);
}

static void
mln_wall_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  const MlnWall *self = MLN_WALL(object);

  if (id == PROP_NAME)
    g_value_set_string(value, self->name);
  else if (id == PROP_COLUMNS)
    g_value_set_uint(value, self->size.columns);
  else if (id == PROP_ROWS)
    g_value_set_uint(value, self->size.rows);
  else
    g_value_set_uint(value, self->rotation);
}

static void
mln_wall_class_init(MlnWallClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_wall_finalize;
  G_OBJECT_CLASS(klass)->get_property = mln_wall_get_property;

  properties[PROP_NAME] = g_param_spec_string("name", NULL, NULL, NULL, MLN_PARAM_READABLE);
  properties[PROP_COLUMNS] =
      g_param_spec_uint("columns", NULL, NULL, 0, MLN_WALL_SIDE_MAX, 0, MLN_PARAM_READABLE);
  properties[PROP_ROWS] =
      g_param_spec_uint("rows", NULL, NULL, 0, MLN_WALL_SIDE_MAX, 0, MLN_PARAM_READABLE);
  properties[PROP_ROTATION] =
      g_param_spec_uint("rotation", NULL, NULL, 0, G_MAXUINT, 0, MLN_PARAM_READABLE);
  g_object_class_install_properties(G_OBJECT_CLASS(klass), N_PROPS, properties);

  edited_signal =
      g_signal_new("edited", MLN_TYPE_WALL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_wall_init(MlnWall *self)
{
  self->zones = g_array_new(FALSE, FALSE, sizeof(MlnZone));
  self->applied = g_ptr_array_new_with_free_func(g_object_unref);
}

MlnWall *
mln_wall_new(const char *key, const char *name, MlnSize size)
{
  MlnWall *self = g_object_new(MLN_TYPE_WALL, NULL);

  self->key = key ? g_strdup(key) : g_uuid_string_random();
  self->name = mln_text_clean(name);
  self->size = size;
  mln_notify_changes(self, properties, N_PROPS);
  return self;
}

void
mln_wall_assign(MlnWall *self, MlnWall *from)
{
  for (guint row = 0; row < MLN_WALL_SIDE_MAX; row++)
    for (guint column = 0; column < MLN_WALL_SIDE_MAX; column++)
      g_set_object(&self->tiles[row][column], from->tiles[row][column]);
  memcpy(self->gaps, from->gaps, sizeof self->gaps);
  self->size = from->size;
  self->rotation = from->rotation;
  self->sides = from->sides;
  self->seam = from->seam;
  g_array_set_size(self->zones, 0);
  g_array_append_vals(self->zones, from->zones->data, from->zones->len);
  emit_edited(self);
}

MlnWall *
mln_wall_copy(MlnWall *self)
{
  MlnWall *copy = mln_wall_new(NULL, self->name, self->size);

  mln_wall_assign(copy, self);
  mln_wall_set_applied(copy, self->applied);
  return copy;
}

gboolean
mln_wall_same_layout(MlnWall *a, MlnWall *b)
{
  gboolean same = a->size.columns == b->size.columns && a->size.rows == b->size.rows &&
                  a->rotation == b->rotation && a->sides == b->sides &&
                  mln_seam_equal(a->seam, b->seam) &&
                  memcmp(a->gaps, b->gaps, sizeof a->gaps) == 0 && a->zones->len == b->zones->len &&
                  memcmp(a->tiles, b->tiles, sizeof a->tiles) == 0;

  for (guint i = 0; same && i < a->zones->len; i++) {
    const MlnZone *first = &g_array_index(a->zones, MlnZone, i);
    const MlnZone *second = &g_array_index(b->zones, MlnZone, i);

    same = memcmp(first, second, offsetof(MlnZone, input)) == 0 &&
           g_str_equal(first->input, second->input);
  }
  return same;
}

const char *
mln_wall_get_key(MlnWall *self)
{
  return self->key;
}

const char *
mln_wall_get_name(MlnWall *self)
{
  return self->name;
}

void
mln_wall_set_name(MlnWall *self, const char *name)
{
  g_autofree char *old = self->name;

  self->name = mln_text_clean(name);
  if (!g_str_equal(old, self->name))
    emit_edited(self);
}

MlnSize
mln_wall_get_size(MlnWall *self)
{
  return self->size;
}

guint
mln_wall_count_tiles(MlnWall *self)
{
  return self->size.columns * self->size.rows;
}

void
mln_wall_resize(MlnWall *self, MlnSize size)
{
  if (size.columns == self->size.columns && size.rows == self->size.rows)
    return;
  drop_tiles_outside(self, size);
  self->size = size;
  mln_wall_clear_zones(self);
}

MlnRotation
mln_wall_get_rotation(MlnWall *self)
{
  return self->rotation;
}

void
mln_wall_set_rotation(MlnWall *self, MlnRotation rotation)
{
  if (rotation == self->rotation)
    return;
  self->rotation = rotation;
  emit_edited(self);
}

MlnSeam
mln_wall_get_seam(MlnWall *self)
{
  return self->seam;
}

void
mln_wall_set_seam(MlnWall *self, MlnSeam seam)
{
  if (mln_seam_equal(self->seam, seam))
    return;
  self->seam = seam;
  emit_edited(self);
}

MlnSides
mln_wall_get_sides(MlnWall *self)
{
  return self->sides;
}

void
mln_wall_set_sides(MlnWall *self, MlnSides sides)
{
  if (sides == self->sides)
    return;
  self->sides = sides;
  emit_edited(self);
}

gboolean
mln_wall_doubts_sides(MlnWall *self)
{
  for (guint tile = 0; tile < mln_wall_count_tiles(self); tile++) {
    MlnDisplay *display = mln_wall_get_tile(self, tile);
    const MlnModel *model = display ? mln_display_get_model(display) : NULL;
    MlnSize size = mln_wall_zone_at(self, tile).size;

    if (model && mln_model_has_flag(model, MLN_MODEL_FLAG_DOUBTS_SIDES) &&
        size.columns != size.rows)
      return TRUE;
  }
  return FALSE;
}

gboolean
mln_wall_awaits_sides(MlnWall *self)
{
  return self->sides == MLN_SIDES_UNCHECKED && mln_wall_doubts_sides(self);
}

MlnSize
mln_wall_order_sides(MlnWall *self, const MlnModel *model, MlnSize size)
{
  return self->sides == MLN_SIDES_SWAPPED && model &&
                 mln_model_has_flag(model, MLN_MODEL_FLAG_DOUBTS_SIDES)
             ? (MlnSize){.columns = size.rows, .rows = size.columns}
             : size;
}

char *
mln_wall_name_tile(MlnWall *self, guint tile)
{
  return g_strdup_printf("%c%u", (char)('A' + tile % self->size.columns),
                         tile / self->size.columns + 1);
}

const char *
mln_wall_get_tiling_name(MlnWall *self)
{
  const char *name = NULL;

  for (guint tile = 0; tile < mln_wall_count_tiles(self); tile++) {
    MlnDisplay *display = mln_wall_get_tile(self, tile);
    const MlnModel *model = display ? mln_display_get_model(display) : NULL;

    if (model && name && !g_str_equal(name, model->tiling_name))
      return _("Tiling");
    name = model ? model->tiling_name : name;
  }
  return name ? name : _("Tiling");
}

char *
mln_wall_describe(MlnWall *self)
{
  return g_strdup_printf("%u×%u %s", self->size.columns, self->size.rows,
                         mln_wall_get_tiling_name(self));
}

static gboolean *
gap(MlnWall *self, guint tile)
{
  return &self->gaps[tile / self->size.columns][tile % self->size.columns];
}

static MlnDisplay **
slot(MlnWall *self, guint tile)
{
  return &self->tiles[tile / self->size.columns][tile % self->size.columns];
}

MlnDisplay *
mln_wall_get_tile(MlnWall *self, guint tile)
{
  return tile < mln_wall_count_tiles(self) ? *slot(self, tile) : NULL;
}

gboolean
mln_wall_find(MlnWall *self, const MlnDisplay *display, guint *tile)
{
  for (guint i = 0; i < mln_wall_count_tiles(self); i++)
    if (*slot(self, i) == display) {
      *tile = i;
      return TRUE;
    }
  return FALSE;
}

void
mln_wall_place(MlnWall *self, guint tile, MlnDisplay *display)
{
  guint old;

  if (*slot(self, tile) == display)
    return;
  if (display)
    *gap(self, tile) = FALSE;
  if (display && mln_wall_find(self, display, &old)) {
    *slot(self, old) = *slot(self, tile);
    *slot(self, tile) = display;
  } else {
    g_set_object(slot(self, tile), display);
  }
  emit_edited(self);
}

GPtrArray *
mln_wall_list_displays(MlnWall *self)
{
  GPtrArray *displays = g_ptr_array_new_with_free_func(g_object_unref);

  for (guint i = 0; i < mln_wall_count_tiles(self); i++)
    if (*slot(self, i))
      g_ptr_array_add(displays, g_object_ref(*slot(self, i)));
  return displays;
}

void
mln_wall_fill(MlnWall *self, const GPtrArray *displays, MlnCabling cabling)
{
  guint hung = 0;

  for (guint nth = 0; nth < mln_wall_count_tiles(self); nth++) {
    guint tile = mln_cabling_tile(cabling, self->size, nth);
    MlnDisplay *display =
        !*gap(self, tile) && hung < displays->len ? displays->pdata[hung++] : NULL;

    g_set_object(slot(self, tile), display);
  }
  emit_edited(self);
}

void
mln_wall_set_gap(MlnWall *self, guint tile, gboolean is_gap)
{
  if (*gap(self, tile) == is_gap)
    return;
  *gap(self, tile) = is_gap;
  g_clear_object(slot(self, tile));
  emit_edited(self);
}

guint
mln_wall_list_gaps(MlnWall *self, gboolean gaps[MLN_WALL_TILES_MAX])
{
  guint others = 0;

  for (guint tile = 0; tile < MLN_WALL_TILES_MAX; tile++) {
    gaps[tile] = tile >= mln_wall_count_tiles(self) || *gap(self, tile);
    others += gaps[tile] ? 0 : 1;
  }
  return others;
}

gboolean
mln_wall_lacks(MlnWall *self, guint tile)
{
  return !*slot(self, tile) && !*gap(self, tile);
}

const GPtrArray *
mln_wall_get_applied(MlnWall *self)
{
  return self->applied;
}

gboolean
mln_wall_applied_is(MlnWall *self, const GPtrArray *displays)
{
  gboolean same = displays->len == self->applied->len;

  for (guint i = 0; same && i < displays->len; i++)
    same = g_ptr_array_find(self->applied, displays->pdata[i], NULL);
  return same;
}

void
mln_wall_set_applied(MlnWall *self, const GPtrArray *displays)
{
  if (mln_wall_applied_is(self, displays))
    return;

  g_autoptr(GPtrArray) old = self->applied;
  self->applied = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(self->applied, g_object_ref(displays->pdata[i]));
  emit_edited(self);
}

const GArray *
mln_wall_get_zones(MlnWall *self)
{
  return self->zones;
}

static gboolean
overlap(const MlnZone *a, const MlnZone *b)
{
  return a->column < b->column + b->size.columns && b->column < a->column + a->size.columns &&
         a->row < b->row + b->size.rows && b->row < a->row + a->size.rows;
}

gboolean
mln_wall_add_zone(MlnWall *self, const MlnZone *zone)
{
  if (!zone->size.columns || !zone->size.rows ||
      zone->column + zone->size.columns > self->size.columns ||
      zone->row + zone->size.rows > self->size.rows)
    return FALSE;

  for (guint i = self->zones->len; i-- > 0;)
    if (overlap(zone, &g_array_index(self->zones, MlnZone, i)))
      g_array_remove_index(self->zones, i);
  g_array_append_vals(self->zones, zone, 1);
  emit_edited(self);
  return TRUE;
}

void
mln_wall_clear_zones(MlnWall *self)
{
  g_array_set_size(self->zones, 0);
  emit_edited(self);
}

MlnZone
mln_wall_zone_at(MlnWall *self, guint tile)
{
  MlnZone alone = {
      .column = tile % self->size.columns, .row = tile / self->size.columns, .size = {1, 1}};

  for (guint i = 0; i < self->zones->len; i++)
    if (overlap(&alone, &g_array_index(self->zones, MlnZone, i)))
      return g_array_index(self->zones, MlnZone, i);
  return self->zones->len > 0 ? alone : (MlnZone){.size = self->size};
}

MlnSettings *
mln_wall_tile_settings(MlnWall *self, guint tile)
{
  MlnZone zone = mln_wall_zone_at(self, tile);
  MlnDisplay *display = mln_wall_get_tile(self, tile);
  const MlnModel *model = display ? mln_display_get_model(display) : NULL;
  MlnSettings *settings = mln_settings_new();
  gboolean tiled = zone.size.columns * zone.size.rows > 1;
  guint column = tile % self->size.columns - zone.column;
  guint row = tile / self->size.columns - zone.row;

  /* A display that stands alone needs no tiling, so it may be a model without any. */
  if (tiled || !model || mln_model_feature(model, MLN_TILE_ENABLED))
    mln_settings_put(settings, MLN_TILE_ENABLED, mln_value_switch(tiled));
  if (tiled) {
    MlnSize size =
        mln_wall_order_sides(self, model, mln_rotation_turn_size(self->rotation, zone.size));
    guint position =
        mln_rotation_position(self->rotation, zone.size, row * zone.size.columns + column);

    mln_settings_put(settings, MLN_TILE_COLUMNS, mln_value_number((int)size.columns));
    mln_settings_put(settings, MLN_TILE_ROWS, mln_value_number((int)size.rows));
    mln_settings_put(settings, MLN_TILE_POSITION, mln_value_number((int)position + 1));
  }
  if (*zone.input)
    mln_settings_put(settings, MLN_INPUT, mln_value_choice(zone.input));
  return settings;
}

gboolean
mln_size_parse(const char *text, MlnSize *size, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) parts =
      g_regex_split_simple("\\s*[xX×*]\\s*", clean, G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT);
  int columns;
  int rows;

  if (g_strv_length(parts) != 2 || !mln_text_to_int(parts[0], 1, MLN_WALL_SIDE_MAX, &columns) ||
      !mln_text_to_int(parts[1], 1, MLN_WALL_SIDE_MAX, &rows))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a wall’s size: give columns and rows from 1 to %d, such as 3x3"),
                    clean, MLN_WALL_SIDE_MAX);
  *size = (MlnSize){.columns = (guint)columns, .rows = (guint)rows};
  return TRUE;
}
