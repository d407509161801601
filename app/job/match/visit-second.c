/* The second visit brings the tile to the goal, and measures the levels that dimming needs. */

#include "job/match/curve.h"
#include "job/match/match.h"
#include "job/match/visit-private.h"

#include <math.h>

/* A reading is rejected if its color is further than this from the prediction. */
#define SURPRISING_COLOR 0.03

/* The limit for a reading taken before the sensor is known to be on this tile. */
#define SURPRISE_UNCHECKED 1.12

/* The limit for a reading between levels that both visits have measured. */
#define SURPRISE_GAP 1.5

/* Both visits together take this many readings of white. A tile that is still outside the
 * tolerance then gets more, up to TRIES_MAX at the goal. */
#define READINGS 12
#define TRIES_MAX 7
#define TRIES_AFTER_GREY 3

/* The tile that waits for the sensor shows at most this share of the goal's luminance. */
#define MARKED 0.75

/* Readings for dimming are spent above this share of the goal's luminance, where walls run. */
#define USUAL_LEAST 0.25

static MlnCurveReadings
readings_of(const MlnMatching *self)
{
  return (MlnCurveReadings){mln_visit_tile(self)->note->samples, self->visit.samples};
}

/* The first visit also read the light as it was found. */
static int
count_readings_left(const MlnMatching *self)
{
  if (self->visit.n_carried > 0)
    return TRIES_AFTER_GREY - (int)self->visit.n_tries;
  return READINGS - (int)(mln_visit_tile(self)->note->samples->len + 1 + self->visit.samples->len);
}

/* The lowest measured level at which @trim gives at least @share of its light. */
static int
find_level(const MlnResponse *response, MlnTrim trim, double share)
{
  double wanted = share * mln_response_predict(response, &trim).y;

  trim.level = response->levels[0].level;
  while (trim.level < response->level.max && mln_response_predict(response, &trim).y < wanted)
    trim.level++;
  return trim.level;
}

static void
add_check(MlnMatching *self, MlnSample sample)
{
  g_array_append_val(self->visit.samples, sample);
  mln_curve_fit(&mln_visit_tile(self)->response, readings_of(self), &sample.trim);
}

static void
take_result(MlnMatching *self)
{
  MlnTile *tile = mln_visit_tile(self);

  if (self->visit.samples->len > 0) {
    g_array_unref(tile->note->checks);
    tile->note->checks = g_array_copy(self->visit.samples);
  }
  tile->note->result = self->visit.best;
  tile->note->goal = self->visit.goal;
  tile->shown.after = self->visit.best.light;
  mln_visit_finish(self);
}

static void
match_grey(MlnMatching *self)
{
  mln_grey_match(self, take_result);
}

static gboolean
has_tried(const MlnTileVisit *visit, const MlnTrim *trim)
{
  for (guint i = visit->n_carried; i < visit->samples->len; i++)
    if (mln_trim_equal(&g_array_index(visit->samples, MlnSample, i).trim, trim))
      return TRUE;
  return FALSE;
}

static gboolean
is_surprising(const MlnResponse *response, const MlnSample *sample, double factor)
{
  MlnXyz expected = mln_response_predict(response, &sample->trim);

  /* There is no reliable prediction of luminance below the lowest measured level. */
  return (sample->trim.level >= response->levels[0].level &&
          fabs(log(sample->light.y / expected.y)) > log(factor)) ||
         mln_xyz_distance(sample->light, expected) > SURPRISING_COLOR;
}

static void look_at_try(MlnMatching *self);
static void choose_next(MlnMatching *self);

static void
take_gap(MlnMatching *self)
{
  MlnSample sample = {self->visit.trying, self->visit.light};

  if (is_surprising(&mln_visit_tile(self)->response, &sample, SURPRISE_GAP)) {
    mln_visit_doubt(self);
    return;
  }
  add_check(self, sample);
  choose_next(self);
}

static void
look_at_gap(MlnMatching *self)
{
  mln_visit_look(self, take_gap);
}

/* @trim at the level where dimming would be least certain. */
static MlnTrim
find_gap(const MlnMatching *self, MlnTrim trim)
{
  const MlnResponse *response = &mln_visit_tile(self)->response;
  MlnLimits range = {find_level(response, trim, USUAL_LEAST),
                     self->percent < 100 ? response->level.max : trim.level};

  trim.level = mln_curve_find_gap(response, readings_of(self), &trim, range);
  return trim;
}

/* Tries a correction, reads another level for dimming, or settles on the best settings that were
 * really measured. The last reading but one is always for dimming. Taken with the corrected gains,
 * it also improves the last try. */
static void
choose_next(MlnMatching *self)
{
  const MlnTileVisit *visit = &self->visit;
  MlnXyz goal = visit->goal;
  MlnTrim next = mln_response_solve(&mln_visit_tile(self)->response, goal);
  int left = count_readings_left(self);
  gboolean wants_try = mln_miss(visit->best.light, goal) > 1 && !has_tried(visit, &next);
  MlnTolerance tolerance = self->spec.tolerance;

  /* No further try brings a preset's color nearer. */
  if (mln_visit_tile(self)->shown.has_only_presets)
    tolerance.color = G_MAXDOUBLE;

  gboolean must_try =
      visit->n_tries < TRIES_MAX && !mln_tolerance_admits(tolerance, visit->best.light, goal);
  MlnTrim gap = find_gap(self, wants_try ? next : visit->best.trim);

  if (visit->n_carried == 0 && left > 0 && (left == 2 || !wants_try) && !has_tried(visit, &gap))
    mln_visit_show(self, gap, look_at_gap);
  else if (wants_try && (left > 0 || must_try))
    mln_visit_show(self, next, look_at_try);
  else
    mln_visit_show(self, visit->best.trim, match_grey);
}

static void
judge_try(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;
  MlnResponse *response = &mln_visit_tile(self)->response;
  MlnSample sample = {visit->trying, visit->light};
  MlnXyz goal = self->visit.goal;

  if (is_surprising(response, &sample, SURPRISE_MAX)) {
    mln_visit_doubt(self);
    return;
  }
  if (visit->n_tries++ == 0 || mln_miss(sample.light, goal) < mln_miss(visit->best.light, goal))
    visit->best = sample;
  add_check(self, sample);
  choose_next(self);
}

static void
look_at_try(MlnMatching *self)
{
  mln_visit_look(self, judge_try);
}

void
mln_visit_tune_white(MlnMatching *self)
{
  MlnTileVisit *visit = &self->visit;

  /* The offsets have moved the white by the same factors at every level. */
  for (guint i = 0; i < visit->samples->len; i++) {
    MlnSample *sample = &g_array_index(visit->samples, MlnSample, i);

    sample->light = mln_light_carry(sample->light, visit->best.light, visit->light);
  }
  visit->n_carried = visit->samples->len;
  visit->n_tries = 0;
  judge_try(self);
}

void
mln_second_visit_choose_pair(MlnMatching *self)
{
  MlnTile *tile = mln_visit_tile(self);
  MlnTrim *pair = self->visit.pair;

  mln_tile_recall(tile);
  pair[0] = pair[1] = mln_response_solve(&tile->response, self->visit.goal);

  /* The level that marks the tile is also the one that dimming most needs to know. */
  MlnLimits range = {find_level(&tile->response, pair[1], USUAL_LEAST),
                     find_level(&tile->response, pair[1], MARKED) - 1};
  pair[0].level = range.max >= range.min
                      ? mln_curve_find_gap(&tile->response, readings_of(self), &pair[1], range)
                      : tile->response.level.max;
}

void
mln_second_visit_improve_pair(MlnMatching *self)
{
  const MlnResponse *response = &mln_visit_tile(self)->response;
  MlnTrim *pair = self->visit.pair;
  MlnSample sample = {pair[0], self->visit.light};
  int apart = pair[1].level - pair[0].level;

  if (is_surprising(response, &sample, SURPRISE_UNCHECKED))
    return;

  g_autoptr(GArray) checks = g_array_new(FALSE, FALSE, sizeof(MlnSample));
  MlnResponse corrected = *response;

  g_array_append_val(checks, sample);
  mln_curve_fit(&corrected, (MlnCurveReadings){mln_visit_tile(self)->note->samples, checks},
                &pair[0]);

  MlnTrim better = mln_response_solve(&corrected, self->visit.goal);
  if ((double)(better.level - pair[0].level) / apart > 0.5)
    pair[1] = better;
}

void
mln_second_visit_begin(MlnMatching *self)
{
  MlnSample first = {self->visit.pair[0], self->visit.seen[1]};

  if (!is_surprising(&mln_visit_tile(self)->response, &first, SURPRISE_MAX))
    add_check(self, first);
  judge_try(self);
}

gboolean
mln_second_visit_reuse_result(MlnMatching *self)
{
  const MlnNote *note = mln_visit_tile(self)->note;

  if (self->spec.grey > 0 || note->result.light.y <= 0 || note->goal.y <= 0 ||
      mln_miss(note->goal, self->visit.goal) > 0.5)
    return FALSE;
  self->visit.best = note->result;
  mln_visit_show(self, note->result.trim, take_result);
  return TRUE;
}
