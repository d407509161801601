#include "site/tiling.h"

#include "base/text.h"
#include "display/block.h"

#include <glib/gi18n.h>

#define NAMES_LISTED 5

const char *const mln_tile_names[] = {MLN_TILE_ENABLED, MLN_TILE_COLUMNS, MLN_TILE_ROWS,
                                      MLN_TILE_POSITION, NULL};

gboolean
mln_feature_is_tiling(const MlnFeature *feature)
{
  return g_strv_contains(mln_tile_names, feature->name) || g_str_equal(feature->name, MLN_POWER) ||
         g_str_equal(feature->name, MLN_INPUT);
}

MlnTileState
mln_tiling_state(MlnWall *wall, guint tile)
{
  MlnDisplay *display = mln_wall_get_tile(wall, tile);
  if (!display)
    return MLN_TILE_EMPTY;

  g_autoptr(MlnSettings) wanted = mln_wall_tile_settings(wall, tile);
  MlnTileState state = MLN_TILE_VERIFIED;
  for (guint i = 0; i < wanted->len; i++) {
    MlnReading reading = mln_display_get_reading(display, wanted->items[i].name);

    if (reading.state == MLN_READING_PENDING)
      return MLN_TILE_PENDING;
    if (reading.state == MLN_READING_CONFIRMED &&
        !mln_value_equal(&reading.value, &wanted->items[i].value))
      state = MLN_TILE_DIFFERS;
    else if (reading.state != MLN_READING_CONFIRMED && state == MLN_TILE_VERIFIED)
      state = MLN_TILE_UNKNOWN;
  }
  return state;
}

MlnTileCounts
mln_tiling_count(MlnWall *wall)
{
  MlnTileCounts counts = {0};

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    counts.of[mln_tiling_state(wall, tile)]++;
  return counts;
}

static gboolean
hangs_elsewhere(MlnSite *site, MlnWall *wall, const MlnDisplay *display)
{
  guint tile;

  for (guint i = 0; i < g_list_model_get_n_items(mln_site_get_walls(site)); i++) {
    g_autoptr(MlnWall) other = g_list_model_get_item(mln_site_get_walls(site), i);

    if (!g_str_equal(mln_wall_get_key(other), mln_wall_get_key(wall)) &&
        mln_wall_find(other, display, &tile))
      return TRUE;
  }
  return FALSE;
}

GPtrArray *
mln_tiling_list_leavers(MlnSite *site, MlnWall *wall)
{
  const GPtrArray *applied = mln_wall_get_applied(wall);
  GPtrArray *leavers = g_ptr_array_new_with_free_func(g_object_unref);
  guint tile;

  for (guint i = 0; i < applied->len; i++) {
    MlnDisplay *display = applied->pdata[i];
    MlnReading tiled = mln_display_get_reading(display, MLN_TILE_ENABLED);

    if ((tiled.feature || !mln_display_get_model(display)) &&
        (tiled.state != MLN_READING_CONFIRMED || tiled.value.on) &&
        !mln_display_is_planned(display) && !mln_wall_find(wall, display, &tile) &&
        mln_site_has_display(site, display) && !hangs_elsewhere(site, wall, display))
      g_ptr_array_add(leavers, g_object_ref(display));
  }
  return leavers;
}

gboolean
mln_tiling_check_tile(MlnWall *wall, guint tile, GError **error)
{
  MlnDisplay *display = mln_wall_get_tile(wall, tile);
  const MlnModel *model = mln_display_get_model(display);
  const MlnFeature *columns = mln_model_feature_with(model, MLN_TILE_COLUMNS, MLN_ACCESS_WRITE);
  const MlnFeature *rows = mln_model_feature_with(model, MLN_TILE_ROWS, MLN_ACCESS_WRITE);
  g_autoptr(MlnSettings) settings = mln_wall_tile_settings(wall, tile);
  g_autoptr(GError) cause = NULL;
  MlnSize size = mln_wall_zone_at(wall, tile).size;
  MlnSize own = mln_rotation_turn_size(mln_wall_get_rotation(wall), size);
  const char *title = mln_display_get_title(display);

  if (model && size.columns * size.rows > 1 && (!columns || !rows))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s cannot be a tile: %s has no tiling"), title,
                    model->label);
  if (columns && rows && ((int)own.columns > columns->max || (int)own.rows > rows->max)) {
    MlnSize most = mln_rotation_turn_size(mln_wall_get_rotation(wall),
                                          (MlnSize){(guint)columns->max, (guint)rows->max});

    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s cannot be part of a %u×%u picture: %s goes up to %d×%d"), title,
                    size.columns, size.rows, model->label, (int)most.columns, (int)most.rows);
  }
  const MlnFeature *position = mln_model_feature(model, MLN_TILE_POSITION);
  if (position && (int)(size.columns * size.rows) > position->max)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("%s cannot be part of a %u×%u picture: %s goes up to %d tiles"), title,
                    size.columns, size.rows, model->label, position->max);
  return !model || mln_display_check(display, settings, &cause) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, "%s: %s", title, cause->message);
}

gboolean
mln_tiling_check(MlnWall *wall, GError **error)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);

  if (displays->len == 0)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The wall has no displays yet"));
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    if (mln_wall_get_tile(wall, tile) && !mln_tiling_check_tile(wall, tile, error))
      return FALSE;
  return TRUE;
}

/* Whether the surveyed display can be tiled now. If not, the step's outcome has the reason. */
static gboolean
is_ready(MlnStep *step)
{
  const MlnValue *power = mln_outcome_value(step->outcome, MLN_POWER);
  gboolean tiles =
      mln_model_feature(mln_display_get_model(step->display), MLN_TILE_ENABLED) != NULL;
  GError **trouble = &step->outcome->connection;

  if (!*trouble && mln_display_get_status(step->display)->with_id > 1)
    mln_fail(trouble, MLN_ERROR_SHARED_ID, _("Another panel answers to its monitor ID as well"));
  if (!*trouble && power && !mln_value_is_choice(power, "on"))
    mln_fail(trouble, MLN_ERROR_STANDBY, _("The display is in standby"));
  if (!*trouble && tiles && !mln_outcome_item(step->outcome, MLN_TILE_ENABLED) &&
      mln_display_check_unblocked(step->display, MLN_TILE_ENABLED, trouble))
    mln_fail(trouble, MLN_ERROR_ABSENT, _("The display does not report its tiling"));
  return !mln_step_error(step);
}

static void
plan_step(MlnBatch *plan, MlnWall *wall, guint tile, const MlnStep *surveyed)
{
  g_autoptr(MlnSettings) settings = mln_wall_tile_settings(wall, tile);

  const MlnStep *step = mln_batch_add(plan, surveyed->display, settings);
  /* If the display reports no wall size, that state cannot be written back, so undo switches tiling
   * off instead. */
  if (mln_settings_get(settings, MLN_TILE_ENABLED) && !surveyed->outcome->connection &&
      !mln_outcome_value(surveyed->outcome, MLN_TILE_COLUMNS))
    mln_settings_put(step->before, MLN_TILE_ENABLED, mln_value_switch(FALSE));
}

MlnBatch *
mln_tiling_plan(MlnWall *wall, MlnBatch *survey, MlnApplyMode mode, GError **error)
{
  g_autoptr(GString) names = g_string_new(NULL);
  g_autoptr(MlnBatch) plan = mln_batch_new();
  guint unready = 0;
  guint tile;

  if (!mln_tiling_check(wall, error))
    return NULL;
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnStep *step = mln_batch_step(survey, i);

    if (mln_wall_find(wall, step->display, &tile))
      plan_step(plan, wall, tile, step);
    if (!is_ready(step) && mode == MLN_APPLY_ALL_OR_NONE && unready++ <= NAMES_LISTED)
      mln_text_append_item(names, ", ",
                           unready <= NAMES_LISTED ? mln_display_get_title(step->display) : "…");
  }
  if (unready > 0)
    mln_fail(error, MLN_ERROR_UNCONFIRMED,
             _("Nothing was changed, because these are not ready: %s"), names->str);
  return unready > 0 ? NULL : g_steal_pointer(&plan);
}

static guint
number_of(MlnDisplay *display, const char *name)
{
  MlnValue value;

  return mln_display_get_value(display, name, &value) ? (guint)value.number : 0;
}

/* The wall size that @display reports, or 0×0 if it is not tiled. */
static MlnSize
size_of(MlnDisplay *display, MlnWall *wall)
{
  MlnSize size = {.columns = number_of(display, MLN_TILE_COLUMNS),
                  .rows = number_of(display, MLN_TILE_ROWS)};
  MlnValue enabled;

  mln_display_get_value(display, MLN_TILE_ENABLED, &enabled);
  return enabled.on && size.rows > 0 && MAX(size.columns, size.rows) <= MLN_WALL_SIDE_MAX
             ? mln_wall_order_sides(wall, mln_display_get_model(display), size)
             : (MlnSize){0};
}

gboolean
mln_tiling_claim(MlnDisplay *display, MlnWall *wall, guint *tile)
{
  MlnRotation rotation = mln_wall_get_rotation(wall);
  MlnSize own = mln_rotation_turn_size(rotation, size_of(display, wall));
  MlnSize size = mln_wall_get_size(wall);
  guint position = number_of(display, MLN_TILE_POSITION) - 1;

  if (own.columns != size.columns || own.rows != size.rows || position >= size.columns * size.rows)
    return FALSE;
  *tile = mln_rotation_tile(rotation, size, position);
  return TRUE;
}

GPtrArray *
mln_tiling_adopt(MlnWall *wall, const GPtrArray *displays)
{
  guint votes[MLN_WALL_SIDE_MAX + 1][MLN_WALL_SIDE_MAX + 1] = {{0}};
  MlnSize size = {0};

  for (guint i = 0; i < displays->len; i++) {
    MlnSize own = size_of(displays->pdata[i], wall);

    if (own.columns > 0 && ++votes[own.columns][own.rows] > votes[size.columns][size.rows])
      size = own;
  }
  if (size.columns == 0)
    return NULL;

  g_autoptr(GPtrArray) none = g_ptr_array_new();
  GPtrArray *clashing = g_ptr_array_new_with_free_func(g_object_unref);
  mln_wall_resize(wall, mln_rotation_turn_size(mln_wall_get_rotation(wall), size));
  mln_wall_clear_zones(wall);
  mln_wall_fill(wall, none, (MlnCabling){0});
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    guint tile;

    if (mln_tiling_claim(display, wall, &tile) && !mln_wall_get_tile(wall, tile))
      mln_wall_place(wall, tile, display);
    else if (size_of(display, wall).columns > 0)
      g_ptr_array_add(clashing, g_object_ref(display));
  }

  g_autoptr(GPtrArray) placed = mln_wall_list_displays(wall);
  mln_wall_set_applied(wall, placed);
  return clashing;
}
