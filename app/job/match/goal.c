/* The white that the tiles are matched to. */

#include "base/text.h"
#include "job/match/matching-private.h"
#include "site/dimming.h"
#include "site/verdict.h"

#include <glib/gi18n.h>
#include <math.h>

/* The tile that limits the wall needs a little room for its last corrections. */
#define MARGIN 0.988

/* Panels drift, so an older measurement no longer stands for its tile. */
#define STORED_DAYS 7

/* To go dimmer than the lowest backlight, the gains are lowered, but at most to this share. */
#define GAIN_LEAST 0.6

/* A wall that is matched for a purpose can go at least this much brighter. */
#define HEADROOM 0.1

static const struct {
  const char *name;
  double luminance;
} purposes[MLN_N_WALL_PURPOSES] = {
    [MLN_FOR_SHOP_WINDOW] = {"shop-window", MLN_LUMINANCE_MAX},
    [MLN_FOR_LOBBY] = {"lobby", 350},
    [MLN_FOR_CONTROL_ROOM] = {"control-room", 200},
};

gboolean
mln_wish_parse_luminance(MlnWish *wish, const char *text, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);

  for (MlnWallPurpose purpose = MLN_FOR_ANYTHING + 1; purpose < MLN_N_WALL_PURPOSES; purpose++)
    if (mln_text_same_name(purposes[purpose].name, clean)) {
      wish->purpose = purpose;
      return TRUE;
    }
  return mln_luminance_parse(text, &wish->luminance, NULL) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a luminance: give it in cd/m², such as 350, or give shop-window, "
                    "lobby or control-room"),
                  clean);
}

void
mln_matching_list_rest(MlnSite *site, const GPtrArray *displays, GPtrArray *rest)
{
  guint place;
  MlnWall *wall =
      displays->len > 0 ? mln_site_find_wall_of(site, displays->pdata[0], &place) : NULL;

  for (guint i = 0; wall && i < displays->len; i++)
    wall = mln_wall_find(wall, displays->pdata[i], &place) ? wall : NULL;
  for (place = 0; wall && place < mln_wall_count_tiles(wall); place++)
    if (mln_wall_get_tile(wall, place) &&
        !g_ptr_array_find((GPtrArray *)displays, mln_wall_get_tile(wall, place), NULL))
      g_ptr_array_add(rest, mln_wall_get_tile(wall, place));
}

static gboolean
is_neighbor(const MlnMatching *self, const MlnTile *reference)
{
  guint own = 0;
  guint other = 0;
  MlnWall *wall =
      mln_site_find_wall_of(mln_job_list_get_site(self->jobs), reference->shown.display, &own);
  int columns = wall ? (int)mln_wall_get_size(wall).columns : 1;

  for (guint i = 0; wall && i < self->tiles->len; i++)
    if (!mln_matching_tile(self, i)->shown.is_reference &&
        mln_wall_find(wall, mln_matching_tile(self, i)->shown.display, &other) &&
        abs((int)own % columns - (int)other % columns) +
                abs((int)own / columns - (int)other / columns) ==
            1)
      return TRUE;
  return FALSE;
}

static gboolean
is_comparable(const MlnMatching *self, const MlnMeasurement *stored)
{
  g_autoptr(GDateTime) taken = g_date_time_new_from_iso8601(stored->taken, NULL);

  return taken && (self->spec.grey == 0 || stored->detail.grey == self->spec.grey) &&
         (!self->spec.edges || mln_detail_has_edges(&stored->detail)) &&
         mln_clock_real() / G_USEC_PER_SEC - g_date_time_to_unix(taken) <
             STORED_DAYS * G_TIME_SPAN_DAY / G_USEC_PER_SEC &&
         g_str_equal(stored->sensor, mln_sensor_get_name(self->spec.sensor));
}

/* The stored gray and edges, as they go with the white that the tile gives now. */
static MlnDetail
recall_detail(const MlnMatching *self, const MlnMeasurement *stored, MlnXyz white)
{
  MlnDetail detail = {.grey = self->spec.grey};

  if (detail.grey > 0)
    detail.grey_before = mln_light_carry(white, mln_measurement_get_light(stored),
                                         mln_detail_get_grey(&stored->detail));
  for (guint i = 0; self->spec.edges && i < MLN_N_EDGES; i++)
    detail.edges[i] = mln_light_carry(white, stored->before, stored->detail.edges[i]);
  return detail;
}

static guint
find_percent_of_rest(const MlnMatching *self)
{
  g_autoptr(GPtrArray) rest = g_ptr_array_new();

  for (guint i = 0; i < self->tiles->len; i++)
    if (mln_matching_tile(self, i)->shown.is_reference)
      g_ptr_array_add(rest, mln_matching_tile(self, i)->shown.display);

  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(mln_job_list_get_site(self->jobs), rest);
  return dimmer->percent > 0 ? dimmer->percent : 100;
}

void
mln_matching_choose_references(MlnMatching *self)
{
  gboolean has_stored = FALSE;
  gboolean has_neighbor = FALSE;

  self->percent = find_percent_of_rest(self);
  for (guint i = 0; i < self->tiles->len; i++) {
    MlnTile *tile = mln_matching_tile(self, i);
    const MlnMeasurement *stored =
        mln_site_find_measurement(mln_job_list_get_site(self->jobs), tile->shown.display, FALSE);

    if (!tile->shown.is_reference || tile->shown.error)
      continue;
    tile->is_stored = stored && !self->spec.starts_over && is_comparable(self, stored) &&
                      mln_measurement_holds(stored, tile->shown.display);
    tile->shown.before = tile->is_stored ? mln_measurement_get_light(stored) : (MlnXyz){0};
    if (tile->is_stored)
      tile->shown.detail = recall_detail(self, stored, tile->shown.before);
    has_stored |= tile->is_stored;
    has_neighbor |= is_neighbor(self, tile);
  }
  for (guint i = self->tiles->len; i-- > 0;) {
    const MlnTile *tile = mln_matching_tile(self, i);

    if (tile->shown.is_reference &&
        (tile->shown.error ||
         (has_stored ? !tile->is_stored : has_neighbor && !is_neighbor(self, tile)))) {
      mln_temporary_end(tile->entry, NULL);
      g_ptr_array_remove_index(self->tiles, i);
    }
  }
}

static MlnXy
average_white(const MlnMatching *self)
{
  MlnUv sum = {0};
  guint count = 0;

  for (guint i = 0; i < self->tiles->len; i++)
    if (mln_tile_takes_part(self->tiles->pdata[i])) {
      MlnUv own = mln_xyz_to_uv(mln_matching_tile(self, i)->shown.before);

      sum = (MlnUv){sum.u + own.u, sum.v + own.v};
      count++;
    }
  return mln_uv_to_xy((MlnUv){sum.u / count, sum.v / count});
}

static double
brightest(const MlnResponse *response)
{
  int top = response->gain.max;

  return mln_response_predict(response,
                              &(MlnTrim){.level = response->level.max, .gains = {top, top, top}})
      .y;
}

static double
dimmest(const MlnResponse *response)
{
  int low = (int)(GAIN_LEAST * response->gain.max);

  return mln_response_predict(response,
                              &(MlnTrim){.level = response->level.min, .gains = {low, low, low}})
      .y;
}

/* A reference's white, without the shift that its own match gave it to even the seams. */
static MlnXyz
wall_white_of(const MlnMatching *self, const MlnMatchTile *reference)
{
  const MlnMeasurement *matched =
      mln_site_find_measurement(mln_job_list_get_site(self->jobs), reference->display, TRUE);

  return matched ? mln_detail_unshift(&matched->detail, reference->before) : reference->before;
}

/* The brightest that the wall can be at @white, as far as this tile goes. */
static double
reach_of(const MlnTile *tile, MlnXy white)
{
  MlnXyz own = mln_detail_shift(&tile->shown.detail, mln_xyz_of(white, 1));

  return mln_response_reach(&tile->response, mln_xyz_to_xy(own)) / own.y;
}

/* The purpose's luminance, or the nearest at which every tile has both headroom and backlight. */
static double
luminance_for(const MlnMatching *self, MlnWallPurpose purpose, double reach)
{
  double luminance = purposes[purpose].luminance;

  for (guint i = 0; i < self->tiles->len; i++)
    if (mln_tile_takes_part(self->tiles->pdata[i]))
      luminance = MAX(luminance, dimmest(&mln_matching_tile(self, i)->response) / GAIN_LEAST);
  return MIN(luminance, floor(reach / MARGIN / (1 + HEADROOM)));
}

void
mln_matching_aim(MlnMatching *self)
{
  g_autoptr(GArray) references = g_array_new(FALSE, FALSE, sizeof(MlnXyz));
  MlnWish wish = self->spec.wish;
  MlnGoal goal = {.reach = G_MAXDOUBLE};
  double sum = 0;
  guint count = 0;

  for (guint i = 0; i < self->tiles->len; i++)
    if (mln_matching_tile(self, i)->shown.is_reference &&
        mln_matching_tile(self, i)->shown.before.y > 0)
      g_array_append_vals(references,
                          (MlnXyz[]){wall_white_of(self, &mln_matching_tile(self, i)->shown)}, 1);

  MlnXyz rest = mln_lights_middle(references);
  MlnXy white = wish.white.y > 0 ? wish.white
                : rest.y > 0     ? mln_xyz_to_xy(rest)
                                 : average_white(self);
  mln_seams_even(self, rest);
  for (guint i = 0; i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);
    double reach = mln_tile_takes_part(tile) ? MARGIN * reach_of(tile, white) : G_MAXDOUBLE;

    goal.limiter = reach < goal.reach ? tile->shown.display : goal.limiter;
    goal.reach = MIN(goal.reach, reach);
    sum += mln_tile_takes_part(tile) ? brightest(&tile->response) : 0;
    count += mln_tile_takes_part(tile) ? 1 : 0;
  }
  if (wish.luminance <= 0 && wish.purpose)
    wish.luminance = luminance_for(self, wish.purpose, goal.reach);
  goal.follows_rest = rest.y > 0 && wish.luminance <= 0;
  goal.white = mln_xyz_of(white, wish.luminance > 0  ? wish.luminance
                                 : goal.follows_rest ? rest.y
                                                     : goal.reach);
  goal.loss = MAX(1 - goal.white.y * count / sum, 0);
  goal.headroom = MAX(
      goal.reach / MARGIN / goal.white.y * (goal.follows_rest ? self->percent / 100.0 : 1) - 1, 0);
  /* A tile that cannot reach the rest of its wall is brought as close as it can go. */
  goal.is_possible = goal.follows_rest || goal.white.y <= goal.reach / MARGIN;
  for (guint i = 0; wish.luminance > 0 && i < self->tiles->len; i++) {
    const MlnTile *tile = mln_matching_tile(self, i);

    if (mln_tile_takes_part(tile) && dimmest(&tile->response) > MAX(goal.floor, wish.luminance)) {
      goal.floor = dimmest(&tile->response);
      goal.limiter = tile->shown.display;
      goal.is_possible = FALSE;
    }
  }
  self->goal = goal;
  mln_grey_aim(self);
}

char *
mln_goal_describe(const MlnGoal *goal)
{
  MlnXy white = mln_xyz_to_xy(goal->white);
  const char *limiter = mln_display_get_title(goal->limiter);
  int headroom = (int)(goal->headroom * 100);
  g_autofree char *figures =
      g_strdup_printf("%.0f cd/m² · %d K (x %.4f, y %.4f)", goal->white.y,
                      (mln_white_to_kelvin(white) + 5) / 10 * 10, white.x, white.y);
  g_autofree char *reason =
      goal->floor > 0 ? g_strdup_printf(_("%s goes no lower than about %.0f cd/m²."), limiter,
                                        ceil(goal->floor))
      : goal->white.y > goal->reach / MARGIN
          ? g_strdup_printf(_("%s reaches only %.0f cd/m² at this white."), limiter,
                            floor(goal->reach / MARGIN))
      : goal->follows_rest ? g_strdup_printf(_("That is the white of the other tiles. It leaves "
                                               "%d%% of headroom for aging."),
                                             headroom)
      : goal->white.y < goal->reach
          ? g_strdup_printf(
                _("%s limits the wall to %.0f cd/m², which leaves %d%% of headroom for aging."),
                limiter, floor(goal->reach / MARGIN), headroom)
          /* Translators: a tile, a luminance, and percent twice. */
          : g_strdup_printf(
                _("%s limits the wall to %.0f cd/m², which leaves only %d%% of headroom for aging. "
                  "On average, the tiles run %.0f%% below their maximum."),
                limiter, goal->reach, headroom, goal->loss * 100);

  return g_strjoin("\n", figures, reason, NULL);
}
