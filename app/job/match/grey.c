/* A visit's readings of gray. The offsets move white too, so a second visit goes to and fro:
 *
 *   1. Gray: probe each offset. White: see what the probes did there, set the offsets that give the
 *      right gray for the white, and tune the white again.
 *   2. Gray: correct what is left. If that moved anything, tune the white again.
 *   3. Gray, if that moved the white: only read it.
 *
 * A tile without offsets tries its gamma presets in the first pass. */

#include "job/match/matching-private.h"

#include <glib/gi18n.h>
#include <math.h>

/* A gray's share of white lies between its signal to these two powers. */
#define GAMMA_LEAST 0.8
#define GAMMA_MOST 4.0
#define SURPRISING_COLOR 0.03
#define LUMINANCE_LEAST 0.05

/* As parts of an offset's range: the size of a probe, and how far from the middle it may end. */
#define PROBE_PART 16
#define REACH_PART 4

/* Offsets that change the gray by less than this factor when probed are taken to do nothing. */
#define NO_CHANGE 1.015

/* At most this share of an offset's effect on gray is taken to be lost when white is tuned back. */
#define COUPLING_MOST 0.7

/* A gray is left alone within this mln_miss(), and a gamma within this error in luminance. */
#define GOOD_ENOUGH 1.5
#define GAMMA_MARGIN 0.005

#define TRIES 4

static MlnTile *
tile_of(const MlnMatching *self)
{
  return mln_matching_tile(self, self->index);
}

static MlnXyz
goal_of(const MlnMatching *self)
{
  return mln_detail_shift(&tile_of(self)->shown.detail, self->goal.grey);
}

void
mln_detail_begin(MlnMatching *self, MlnMatchingFunc next)
{
  /* The visit may have failed because a request for a picture was not followed. */
  self->picture.is_in_doubt |= self->visit.detail.passes > 0;
  self->visit.detail = (MlnDetailVisit){0};
  mln_sensor_pose(self->spec.sensor, MLN_SPOT_MIDDLE, mln_matching_get_picture(self));
  mln_picture_show(self, MLN_PICTURE_WHITE, next);
}

/* Starts the visit again if the last reading cannot be of the gray. */
static gboolean
check_grey(MlnMatching *self)
{
  MlnXyz light = self->visit.light;
  MlnXyz white = self->visit.detail.white;
  double gamma = log(light.y / white.y) / log(self->spec.grey / 100.0);

  if (light.y >= LUMINANCE_LEAST && gamma >= GAMMA_LEAST && gamma <= GAMMA_MOST &&
      mln_xyz_distance(light, white) <= SURPRISING_COLOR)
    return TRUE;
  mln_visit_start_again(self, _("The sensor did not see the gray. Check the picture on the wall, "
                                "and hold the sensor still until the tile is done."));
  return FALSE;
}

/* The first visit. */

static void
take_before(MlnMatching *self)
{
  if (!check_grey(self))
    return;
  self->visit.detail.found.grey = self->spec.grey;
  self->visit.detail.found.grey_before = self->visit.light;
  mln_picture_show(self, MLN_PICTURE_WHITE, mln_edges_measure);
}

static void
look_before(MlnMatching *self)
{
  mln_visit_look(self, take_before);
}

void
mln_detail_measure(MlnMatching *self, MlnMatchingFunc done)
{
  self->visit.detail.done = done;
  self->visit.detail.white = self->visit.light;
  if (self->spec.grey == 0) {
    mln_edges_measure(self);
    return;
  }
  self->visit.detail.passes++;
  mln_picture_show(self, self->spec.grey, look_before);
}

/* The second visit. */

static gboolean
uses_offsets(const MlnTile *tile)
{
  return mln_tile_has_offsets(tile) && !tile->ignores_offsets;
}

static void
apply(MlnMatching *self, const MlnGreySample *sample, MlnMatchingFunc next)
{
  g_autoptr(MlnSettings) settings = mln_settings_new();

  if (sample->gamma)
    mln_settings_put(settings, MLN_GAMMA, mln_value_choice(sample->gamma));
  for (guint i = 0; mln_tile_has_offsets(tile_of(self)) && i < 3; i++)
    mln_settings_put(settings, mln_offset_names[i], mln_value_number(sample->offsets[i]));
  self->visit.detail.now = *sample;
  mln_visit_change(self, settings, next);
}

static MlnLimits
offset_span(const MlnMatching *self, guint channel)
{
  MlnReading reading =
      mln_display_get_reading(tile_of(self)->shown.display, mln_offset_names[channel]);

  return (MlnLimits){reading.feature->min, reading.max};
}

static double
determinant(MlnXyz a, MlnXyz b, MlnXyz c)
{
  return a.x * (b.y * c.z - b.z * c.y) - a.y * (b.x * c.z - b.z * c.x) +
         a.z * (b.x * c.y - b.y * c.x);
}

/* The offsets that take @from's gray to @wanted, overshooting by the factor @boost. */
static MlnGreySample
solve(const MlnMatching *self, const MlnGreySample *from, MlnXyz wanted, double boost)
{
  const MlnXyz *slopes = self->visit.detail.slopes;
  MlnXyz lack = {wanted.x - from->light.x, wanted.y - from->light.y, wanted.z - from->light.z};
  MlnGreySample next = *from;

  for (guint i = 0; i < 3; i++) {
    MlnLimits span = offset_span(self, i);
    int margin = (span.max - span.min) / 2 - (span.max - span.min) / REACH_PART;
    double steps = boost * determinant(lack, slopes[(i + 1) % 3], slopes[(i + 2) % 3]) /
                   determinant(slopes[0], slopes[1], slopes[2]);

    if (isfinite(steps))
      next.offsets[i] =
          (int)lround(CLAMP(from->offsets[i] + steps, MIN(span.min + margin, from->offsets[i]),
                            MAX(span.max - margin, from->offsets[i])));
  }
  return next;
}

static gboolean
has_same_settings(const MlnGreySample *a, const MlnGreySample *b)
{
  return memcmp(a->offsets, b->offsets, sizeof a->offsets) == 0 && a->gamma == b->gamma;
}

/* Starts the visit again if the last reading is nearer to the gray than to the white. */
static gboolean
check_white(MlnMatching *self)
{
  if (self->visit.light.y > sqrt(self->visit.detail.white.y * self->visit.detail.now.light.y))
    return TRUE;
  mln_visit_start_again(self, _("The sensor did not see white. Check the picture on the wall, and "
                                "hold the sensor still until the tile is done."));
  return FALSE;
}

static void
take_white(MlnMatching *self)
{
  if (check_white(self))
    mln_visit_tune_white(self);
}

static void
look_at_white(MlnMatching *self)
{
  mln_visit_look(self, take_white);
}

static void
leave_grey(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;

  tile_of(self)->shown.has_offsets = uses_offsets(tile_of(self));
  visit->is_read = TRUE;
  visit->trim = self->visit.best.trim;
  tile_of(self)->shown.detail.grey_after = visit->best.light;
  mln_picture_show(self, MLN_PICTURE_WHITE,
                   has_same_settings(&visit->best, &visit->first) ? visit->done : look_at_white);
}

static void look_at_try(MlnMatching *self);

static void
try_or_settle(MlnMatching *self, const MlnGreySample *next)
{
  const MlnDetailVisit *visit = &self->visit.detail;

  if (visit->tries < TRIES && !has_same_settings(next, &visit->now) &&
      !has_same_settings(next, &visit->best))
    apply(self, next, look_at_try);
  else
    apply(self, &visit->best, leave_grey);
}

/* The gamma preset that should bring the last reading nearest to the goal. Presets that are not
 * named by a number cannot be predicted, and are never chosen. */
static const char *
choose_gamma(const MlnMatching *self)
{
  const MlnDetailVisit *visit = &self->visit.detail;
  const MlnFeature *feature = mln_tile_find_control(tile_of(self), MLN_GAMMA);
  double signal = log(self->spec.grey / 100.0);
  double own = g_ascii_strtod(visit->now.gamma, NULL);
  const char *best = visit->now.gamma;

  if (own <= 0)
    own = log(visit->now.light.y / visit->white.y) / signal;

  double wanted = own + log(goal_of(self).y / visit->now.light.y) / signal;
  double least = fabs(wanted - own) + GAMMA_MARGIN / signal;
  for (guint i = 0; i < feature->n_choices; i++) {
    double gamma = g_ascii_strtod(feature->choices[i].name, NULL);

    if (feature->choices[i].offered && gamma > 0 && fabs(wanted - gamma) < least) {
      least = fabs(wanted - gamma);
      best = g_intern_string(feature->choices[i].name);
    }
  }
  return best;
}

static void
try_gamma(MlnMatching *self)
{
  MlnGreySample next = self->visit.detail.now;

  next.gamma = next.gamma ? choose_gamma(self) : NULL;
  try_or_settle(self, &next);
}

static void
take_probed_white(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;

  if (!check_white(self))
    return;

  double coupling =
      log(self->visit.light.y / visit->white.y) / log(visit->now.light.y / visit->first.light.y);
  MlnGreySample next =
      solve(self, &visit->first, mln_light_carry(visit->white, self->goal.white, self->goal.grey),
            1 / (1 - CLAMP(coupling, 0, COUPLING_MOST)));
  apply(self, &next, look_at_white);
}

static void
look_at_probed_white(MlnMatching *self)
{
  mln_visit_look(self, take_probed_white);
}

static void look_at_probe(MlnMatching *self);

/* Downwards where there is room, since white may clip. */
static int
probe_step(const MlnMatching *self, guint channel)
{
  MlnLimits span = offset_span(self, channel);
  int step = MAX((span.max - span.min) / PROBE_PART, 1);

  return self->visit.detail.first.offsets[channel] - step >= span.min ? -step : step;
}

/* Each probe stays in force while the next is made. */
static void
probe(MlnMatching *self)
{
  const MlnDetailVisit *visit = &self->visit.detail;
  MlnGreySample next = visit->now;
  guint channel = visit->tries - 1;

  next.offsets[channel] += probe_step(self, channel);
  apply(self, &next, look_at_probe);
}

static void
take_probe(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;
  MlnXyz light = self->visit.light;
  guint channel = visit->tries++ - 1;
  int step = probe_step(self, channel);

  if (!check_grey(self))
    return;
  visit->slopes[channel] =
      (MlnXyz){(light.x - visit->now.light.x) / step, (light.y - visit->now.light.y) / step,
               (light.z - visit->now.light.z) / step};
  visit->now.light = light;
  if (channel < 2) {
    probe(self);
  } else if (fabs(log(light.y / visit->first.light.y)) >= log(NO_CHANGE)) {
    mln_picture_show(self, MLN_PICTURE_WHITE, look_at_probed_white);
  } else {
    memset(visit->slopes, 0, sizeof visit->slopes);
    visit->tries = 0;
    tile_of(self)->ignores_offsets = TRUE;
    apply(self, &visit->first, look_at_try);
  }
}

static void
look_at_probe(MlnMatching *self)
{
  mln_visit_look(self, take_probe);
}

static double
miss_of(const MlnMatching *self, const MlnGreySample *sample)
{
  return uses_offsets(tile_of(self)) ? mln_miss(sample->light, goal_of(self))
                                     : fabs(log(sample->light.y / goal_of(self).y));
}

static void
judge_try(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;
  gboolean has_offsets = uses_offsets(tile_of(self));

  if (!check_grey(self))
    return;
  visit->now.light = self->visit.light;
  if (visit->tries++ == 0)
    visit->first = visit->best = visit->now;
  if (miss_of(self, &visit->now) < miss_of(self, &visit->best) - (has_offsets ? 0 : GAMMA_MARGIN))
    visit->best = visit->now;

  gboolean is_off = has_offsets && miss_of(self, &visit->now) > GOOD_ENOUGH;
  if (!has_offsets && visit->passes == 1) {
    try_gamma(self);
  } else if (is_off && visit->passes == 1) {
    probe(self);
  } else if (is_off && visit->passes == 2) {
    MlnGreySample next = solve(self, &visit->now, goal_of(self), 1);

    try_or_settle(self, &next);
  } else {
    apply(self, &visit->best, leave_grey);
  }
}

static void
look_at_try(MlnMatching *self)
{
  mln_visit_look(self, judge_try);
}

static void
begin_pass(MlnMatching *self)
{
  MlnDetailVisit *visit = &self->visit.detail;
  const MlnTile *tile = tile_of(self);
  const MlnSettings *held = tile->entry->held;

  for (guint i = 0; mln_tile_has_offsets(tile) && i < 3; i++) {
    const MlnValue *offset = mln_settings_get(held, mln_offset_names[i]);

    visit->now.offsets[i] = offset->number;
    mln_settings_put(tile->controls.found, mln_offset_names[i], *offset);
  }
  if (mln_tile_find_control(tile, MLN_GAMMA))
    visit->now.gamma = g_intern_string(mln_settings_get(held, MLN_GAMMA)->text);
  visit->passes++;
  visit->tries = 0;
  visit->is_read = FALSE;
  mln_picture_show(self, self->spec.grey, look_at_try);
}

void
mln_grey_match(MlnMatching *self, MlnMatchingFunc done)
{
  MlnDetailVisit *visit = &self->visit.detail;

  visit->done = done;
  visit->white = self->visit.best.light;
  if (self->spec.grey == 0 ||
      (visit->is_read && mln_trim_equal(&visit->trim, &self->visit.best.trim)))
    done(self);
  /* A display may report the offsets of whichever color mode is in force. */
  else if (visit->passes == 0 && mln_tile_has_offsets(tile_of(self)))
    mln_visit_read(self, mln_offset_names, begin_pass);
  else
    begin_pass(self);
}
