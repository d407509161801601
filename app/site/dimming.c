#include "site/dimming.h"

#include "base/text.h"
#include "display/describe.h"
#include "site/verdict.h"

#include <glib/gi18n.h>
#include <math.h>

static const char *const gain_names[] = {"red-gain", "green-gain", "blue-gain", NULL};

/* One display whose response is known. */
typedef struct {
  MlnDisplay *display;
  const MlnMeasurement *match;
  const MlnDimming *dimming;
  const char *names[4]; /* of the level, and then of the gains if it has them */
  guint n_names;
  MlnTrim matched;

  MlnDimState state;
  MlnTrim now;  /* with the matched value for any that is not known */
  double share; /* of the wall's luminance, at @now; 0 if its level is not known */
} Tile;

static int *
part_of(MlnTrim *trim, guint nth)
{
  return nth == 0 ? &trim->level : &trim->gains[nth - 1];
}

static gboolean
take_number(const MlnValue *value, int *number)
{
  if (!value || value->type != MLN_VALUE_NUMBER)
    return FALSE;
  *number = value->number;
  return TRUE;
}

static gboolean
read_trim(const Tile *tile, const MlnSettings *values, MlnTrim *trim)
{
  for (guint i = 0; i < tile->n_names; i++)
    if (!take_number(mln_settings_get(values, tile->names[i]), part_of(trim, i)))
      return FALSE;
  return TRUE;
}

static gboolean
find_tile(MlnSite *site, MlnDisplay *display, Tile *tile)
{
  const MlnMeasurement *match = mln_site_find_measurement(site, display, TRUE);
  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));

  if (!match || !match->dimming || !level)
    return FALSE;
  *tile = (Tile){.display = display,
                 .match = match,
                 .dimming = match->dimming,
                 .names = {level->name, gain_names[0], gain_names[1], gain_names[2]},
                 .n_names = match->dimming->response.n_presets > 0 ? 1 : 4};
  return read_trim(tile, match->values, &tile->matched);
}

static gboolean
is_moved(const Tile *tile, const char *name)
{
  for (guint i = 0; i < tile->n_names; i++)
    if (g_str_equal(tile->names[i], name))
      return TRUE;
  return FALSE;
}

/* Whether a setting that dimming leaves alone differs from the match. The values in @instead, which
 * may be NULL, go before the display's own. */
static gboolean
is_outdated(const Tile *tile, const MlnSettings *instead)
{
  const MlnSettings *values = tile->match->values;

  for (const MlnSetting *each = values->items; each < values->items + values->len; each++) {
    const MlnValue *given = mln_settings_get(instead, each->name);
    MlnValue now = given ? *given : mln_display_get_reading(tile->display, each->name).value;

    if (!is_moved(tile, each->name) && now.type != MLN_VALUE_NONE &&
        !mln_value_reads_as(&now, &each->value))
      return TRUE;
  }
  return FALSE;
}

/* A tile that was set apart to even the seams stays so. */
static MlnXyz
white_at(const Tile *tile, guint percent)
{
  MlnXyz white = mln_detail_shift(&tile->match->detail, tile->dimming->white);

  return mln_xyz_of(mln_xyz_to_xy(white), white.y * percent / 100);
}

static MlnTrim
trim_at(const Tile *tile, guint percent)
{
  return percent == tile->dimming->percent
             ? tile->matched
             : mln_response_solve_near(&tile->dimming->response, white_at(tile, percent),
                                       &tile->matched);
}

static double
share_at(const Tile *tile, const MlnTrim *trim)
{
  return mln_response_predict(&tile->dimming->response, trim).y / white_at(tile, 100).y;
}

static guint
to_percent(double percent)
{
  return percent >= 100 ? 100 : percent >= 1 ? (guint)percent : 1;
}

static guint
find_least(const Tile *tile)
{
  MlnTrim darkest = tile->matched;

  darkest.level = tile->dimming->response.level.min;
  return MIN(to_percent(ceil(share_at(tile, &darkest) * 100)), tile->dimming->percent);
}

static void
read_now(Tile *tile)
{
  gboolean has_level = FALSE;

  tile->now = tile->matched;
  tile->state = mln_display_get_trouble(tile->display) ? MLN_DIM_UNREAD : MLN_DIM_HOLDS;
  for (guint i = 0; i < tile->n_names; i++) {
    MlnValue value = mln_display_get_reading(tile->display, tile->names[i]).value;

    if (take_number(&value, part_of(&tile->now, i)))
      has_level |= i == 0;
    else
      tile->state = MLN_DIM_UNREAD;
  }
  if (is_outdated(tile, NULL))
    tile->state = MLN_DIM_OUTDATED;
  else if (has_level && !mln_display_get_trouble(tile->display))
    tile->share = share_at(tile, &tile->now);
}

double
mln_dimming_get_share(MlnSite *site, MlnDisplay *display)
{
  Tile tile;

  if (!find_tile(site, display, &tile))
    return 0;
  read_now(&tile);

  MlnTolerance tolerance = {G_MAXDOUBLE, mln_site_get_terms(site).tolerance.color};
  return tile.n_names == 1 ||
                 mln_tolerance_admits(tolerance,
                                      mln_response_predict(&tile.dimming->response, &tile.now),
                                      white_at(&tile, 100))
             ? tile.share
             : 0;
}

static gboolean
is_set_to(const Tile *tile, guint percent)
{
  MlnTrim trim = trim_at(tile, percent);

  return mln_trim_equal(&trim, &tile->now);
}

static guint
count_set_to(const GArray *tiles, guint percent)
{
  guint count = 0;

  for (guint i = 0; i < tiles->len; i++)
    count += g_array_index(tiles, Tile, i).share > 0 &&
             is_set_to(&g_array_index(tiles, Tile, i), percent);
  return count;
}

/* Settings come in steps, so the median light can be a little off the percent that was asked for.
 * A percent nearby goes first if more tiles have exactly its settings. Where several give the same
 * settings, a multiple of five is the likeliest. */
static guint
find_percent(const GArray *tiles)
{
  g_autoptr(GArray) lights = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (const Tile *tile = (Tile *)tiles->data; tile < (Tile *)tiles->data + tiles->len; tile++)
    if (tile->share > 0)
      g_array_append_vals(lights, &(MlnXyz){tile->share, tile->share, tile->share}, 1);
  if (lights->len == 0)
    return 0;

  guint middle = to_percent(round(mln_lights_middle(lights).y * 100));
  const guint candidates[] = {(middle + 2) / 5 * 5, middle, middle - 1, middle + 1, 100};
  guint best = middle;
  guint most = 0;
  for (gsize i = 0; most < lights->len && i < G_N_ELEMENTS(candidates); i++) {
    guint count = count_set_to(tiles, to_percent(candidates[i]));

    /* A few tiles may have the same settings by chance. */
    if (count > MAX(most, lights->len / 2)) {
      best = to_percent(candidates[i]);
      most = count;
    }
  }
  return best;
}

static gboolean
is_astray(const Tile *tile, guint percent, MlnTolerance tolerance)
{
  MlnXyz light = mln_response_predict(&tile->dimming->response, &tile->now);

  /* Without gains, dimming has no say in the color. */
  if (tile->n_names == 1)
    tolerance.color = G_MAXDOUBLE;
  return !mln_tolerance_admits(tolerance, light, white_at(tile, percent)) &&
         !is_set_to(tile, percent);
}

/* The wall's white at a luminance of 1, changed by as much as the tile's newest measurement differs
 * from what its response predicts. */
static MlnXyz
find_drift(MlnSite *site, const Tile *tile)
{
  const MlnMeasurement *newest = mln_site_find_measurement(site, tile->display, FALSE);
  MlnXyz white = mln_xyz_of(mln_xyz_to_xy(tile->dimming->white), 1);
  MlnTrim trim = {0};

  if (newest == tile->match || is_outdated(tile, newest->values) ||
      !read_trim(tile, newest->values, &trim))
    return white;

  MlnXyz expected = mln_response_predict(&tile->dimming->response, &trim);
  return (MlnXyz){white.x * newest->before.x / expected.x, newest->before.y / expected.y,
                  white.z * newest->before.z / expected.z};
}

/* Tiles that have all aged alike still match, so each is compared with their median. */
static void
judge_tiles(MlnDimmer *self, MlnSite *site, GArray *tiles)
{
  MlnTolerance tolerance = mln_site_get_terms(site).tolerance;
  g_autoptr(GArray) whites = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  g_autoptr(GArray) drifts = g_array_new(FALSE, FALSE, sizeof(MlnXyz));

  for (guint i = 0; i < tiles->len; i++) {
    g_array_append_val(whites, g_array_index(tiles, Tile, i).dimming->white);
    g_array_append_vals(drifts, (MlnXyz[]){find_drift(site, &g_array_index(tiles, Tile, i))}, 1);
  }

  MlnXyz white = mln_lights_middle(whites);
  MlnXyz drift = mln_lights_middle(drifts);
  self->luminance = white.y;
  self->has_one_white = TRUE;
  for (guint i = 0; i < tiles->len; i++)
    self->has_one_white &= mln_tolerance_admits(tolerance, g_array_index(whites, MlnXyz, i), white);
  for (guint i = 0; i < tiles->len; i++) {
    Tile *tile = &g_array_index(tiles, Tile, i);

    if (tile->state != MLN_DIM_OUTDATED && self->has_one_white &&
        !mln_tolerance_admits(tolerance, g_array_index(drifts, MlnXyz, i), drift))
      tile->state = MLN_DIM_DRIFTED;
    else if (tile->state == MLN_DIM_HOLDS && is_astray(tile, self->percent, tolerance))
      tile->state = MLN_DIM_ASTRAY;
    self->is_offered |= tile->state != MLN_DIM_OUTDATED;
    g_ptr_array_add(self->displays[tile->state], tile->display);
  }
}

MlnDimmer *
mln_dimmer_new(MlnSite *site, const GPtrArray *displays)
{
  MlnDimmer *self = g_new0(MlnDimmer, 1);
  g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(Tile));

  for (guint i = 0; i < MLN_N_DIM_STATES; i++)
    self->displays[i] = g_ptr_array_new();
  for (guint i = 0; i < displays->len; i++) {
    Tile tile;

    if (!find_tile(site, displays->pdata[i], &tile)) {
      g_ptr_array_add(self->displays[MLN_DIM_UNKNOWN], displays->pdata[i]);
      continue;
    }
    read_now(&tile);
    g_array_append_val(tiles, tile);
    self->limiter = find_least(&tile) > self->least ? tile.display : self->limiter;
    self->least = MAX(self->least, find_least(&tile));
  }
  if (tiles->len == 0)
    return self;
  self->percent = find_percent(tiles);
  judge_tiles(self, site, tiles);
  return self;
}

void
mln_dimmer_free(MlnDimmer *self)
{
  for (guint i = 0; i < MLN_N_DIM_STATES; i++)
    g_ptr_array_unref(self->displays[i]);
  g_free(self);
}

char *
mln_dimmer_describe(const MlnDimmer *self, guint percent)
{
  /* Translators: a share of a wall's matched luminance, and that luminance. */
  return g_strdup_printf(_("%u%% · %.0f cd/m²"), percent, self->luminance * percent / 100);
}

char *
mln_dimmer_describe_doubts(const MlnDimmer *self)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (MlnDimState state = 0; state < MLN_DIM_UNREAD; state++) {
    g_autofree char *names = mln_displays_describe(self->displays[state]);

    /* Translators: in these four, %s is a list of displays. */
    if (self->displays[state]->len > 0)
      mln_text_append_printf(text, " · ",
                             state == MLN_DIM_UNKNOWN    ? _("Not matched for dimming: %s")
                             : state == MLN_DIM_OUTDATED ? _("Changed since the match: %s")
                             : state == MLN_DIM_DRIFTED
                                 ? _("Drifted since the match: %s")
                                 : _("At another brightness than the rest: %s"),
                             names);
  }
  return text->len > 0 ? g_strdup(text->str) : NULL;
}

const char *
mln_dim_state_explain(MlnDimState state)
{
  return state == MLN_DIM_UNKNOWN
             ? _("Mullion has not measured how this panel dims. Match it with a sensor.")
         : state == MLN_DIM_OUTDATED
             ? _("Its picture settings have changed since it was matched. Put them back, or match "
                 "it again.")
         : state == MLN_DIM_DRIFTED
             ? _("Its last measurement shows that it has drifted. Match it again.")
             : NULL;
}

/* Puts the tile at the settings of its newest measurement. FALSE if dimming cannot give those. */
static gboolean
read_measured(MlnSite *site, Tile *tile)
{
  const MlnSettings *values = mln_site_find_measurement(site, tile->display, FALSE)->values;

  if (is_outdated(tile, values) || !read_trim(tile, values, &tile->now))
    return FALSE;
  tile->share = share_at(tile, &tile->now);
  return TRUE;
}

static void
keep_in_step(GArray *tiles)
{
  guint percent = find_percent(tiles);

  for (guint i = tiles->len; i-- > 0;)
    if (percent == 0 || !is_set_to(&g_array_index(tiles, Tile, i), percent))
      g_array_remove_index(tiles, i);
}

GPtrArray *
mln_dimming_list_in_step(MlnSite *site, const GPtrArray *displays)
{
  g_autoptr(GArray) tiles = g_array_new(FALSE, FALSE, sizeof(Tile));
  GPtrArray *found = g_ptr_array_new();

  for (guint i = 0; i < displays->len; i++) {
    Tile tile;

    if (!find_tile(site, displays->pdata[i], &tile))
      continue;
    read_now(&tile);
    if (tile.state == MLN_DIM_HOLDS)
      g_array_append_val(tiles, tile);
  }
  keep_in_step(tiles);
  for (guint i = tiles->len; i-- > 0;)
    if (!read_measured(site, &g_array_index(tiles, Tile, i)))
      g_array_remove_index(tiles, i);
  keep_in_step(tiles);
  /* A few tiles may have such settings by chance. */
  for (guint i = 0; tiles->len > displays->len / 2 && i < tiles->len; i++)
    g_ptr_array_add(found, g_array_index(tiles, Tile, i).display);
  return found;
}

gboolean
mln_feature_bears_on_dimming(const MlnFeature *feature)
{
  return g_strv_contains(gain_names, feature->name) || g_str_has_suffix(feature->name, "-offset") ||
         g_strv_contains((const char *[]){"backlight", "brightness", "color-temperature",
                                          "contrast", "gamma", MLN_SERIAL_NUMBER, NULL},
                         feature->name);
}

MlnDimState
mln_dimming_put(MlnSite *site, MlnDisplay *display, guint percent, MlnSettings *settings)
{
  Tile tile;

  if (!find_tile(site, display, &tile))
    return MLN_DIM_UNKNOWN;

  MlnTrim trim = trim_at(&tile, percent);
  gboolean is_current = !is_outdated(&tile, settings);
  for (guint i = 0; i < (is_current ? tile.n_names : 1); i++)
    mln_settings_put(settings, tile.names[i], mln_value_number(*part_of(&trim, i)));
  return is_current ? MLN_DIM_HOLDS : MLN_DIM_OUTDATED;
}

MlnBatch *
mln_dimming_plan(MlnSite *site, const GPtrArray *displays, guint percent)
{
  MlnBatch *batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) settings = mln_settings_new();

    if (mln_dimming_put(site, displays->pdata[i], percent, settings) != MLN_DIM_UNKNOWN)
      mln_batch_add(batch, displays->pdata[i], settings);
  }
  return batch;
}
