#include "sensor/response.h"

#include <math.h>

/* The errors in color and in luminance for which mln_miss() gives 1. */
#define COLOR_UNIT 0.0004
#define LUMINANCE_UNIT 0.003
#define GAIN_GIVEN_UP_UNIT 0.025

/* Dimming leaves at most this factor of luminance to the gains. */
#define FINE 1.15

/* The original preset is kept unless another is closer to the goal by this much in u′v′. */
#define PRESET_MARGIN 0.0003

gboolean
mln_trim_equal(const MlnTrim *a, const MlnTrim *b)
{
  return memcmp(a, b, sizeof *a) == 0;
}

static MlnXyz
add(MlnXyz a, double share, MlnXyz b)
{
  return (MlnXyz){a.x + share * b.x, a.y + share * b.y, a.z + share * b.z};
}

static MlnXyz
times(MlnXyz a, MlnXyz b)
{
  return (MlnXyz){a.x * b.x, a.y * b.y, a.z * b.z};
}

static MlnXyz
over(MlnXyz a, MlnXyz b)
{
  return (MlnXyz){a.x / b.x, a.y / b.y, a.z / b.z};
}

static double
determinant(MlnXyz a, MlnXyz b, MlnXyz c)
{
  return a.x * (b.y * c.z - b.z * c.y) - a.y * (b.x * c.z - b.z * c.x) +
         a.z * (b.x * c.y - b.y * c.x);
}

/* Finds the @shares for which the weighted sum of @parts is @sum. */
static void
decompose(const MlnXyz parts[3], MlnXyz sum, double shares[3])
{
  for (guint i = 0; i < 3; i++)
    shares[i] = determinant(sum, parts[(i + 1) % 3], parts[(i + 2) % 3]) /
                determinant(parts[0], parts[1], parts[2]);
}

void
mln_response_decompose(const MlnResponse *self, MlnXyz light, double shares[3])
{
  decompose(self->primaries, light, shares);
}

/* Lowering one gain removes light of that primary's color. The three primaries add up to the white,
 * which gives their strengths. */
gboolean
mln_response_fit(MlnResponse *self, MlnXyz white, const MlnXyz probes[3], int lowered)
{
  MlnXyz lacking[3];
  double shares[3];

  for (guint i = 0; i < 3; i++)
    lacking[i] = add(white, -1, probes[i]);
  decompose(lacking, white, shares);
  for (guint i = 0; i < 3; i++) {
    self->primaries[i] = add((MlnXyz){0}, shares[i], lacking[i]);
    self->powers[i] = log(1 - 1 / shares[i]) / log((double)lowered / self->base);
    if (!isfinite(self->powers[i]) || self->powers[i] < 0.05 || self->powers[i] > 8)
      return FALSE;
  }
  return TRUE;
}

static MlnXyz
factor_at(const MlnResponse *self, int level)
{
  guint i = 1;

  while (i + 1 < self->n_levels && self->levels[i].level < level)
    i++;

  MlnXyz low = self->levels[i - 1].factor;
  double share = (double)(level - self->levels[i - 1].level) /
                 (self->levels[i].level - self->levels[i - 1].level);
  MlnXyz factor = add(low, share, add(self->levels[i].factor, -1, low));
  /* Below the lowest measured level, the color is taken to stay, and the luminance to fall on. */
  return share >= 0 ? factor : add((MlnXyz){0}, MAX(factor.y / low.y, 0.02), low);
}

MlnXyz
mln_response_predict_full(const MlnResponse *self, const MlnTrim *trim)
{
  MlnXyz light = {0};

  for (guint i = self->n_presets; i-- > 0;)
    if (i == 0 || self->presets[i].trim.kelvin == trim->kelvin)
      return self->presets[i].light;
  for (guint i = 0; i < 3; i++)
    light = add(light, pow((double)MAX(trim->gains[i], 1) / self->base, self->powers[i]),
                self->primaries[i]);
  return light;
}

MlnXyz
mln_response_predict(const MlnResponse *self, const MlnTrim *trim)
{
  return times(mln_response_predict_full(self, trim), factor_at(self, trim->level));
}

static const MlnSample *
nearest_preset(const MlnResponse *self, MlnXyz goal)
{
  const MlnSample *best = &self->presets[0];
  double least = mln_xyz_distance(best->light, goal) - PRESET_MARGIN;

  for (const MlnSample *each = best + 1; each < self->presets + self->n_presets; each++)
    if (mln_xyz_distance(each->light, goal) < least) {
      least = mln_xyz_distance(each->light, goal);
      best = each;
    }
  return best;
}

/* Finds the gains that give @goal's color at @level, and its luminance too if their range allows.
 * Returns the highest luminance at that color, divided by @goal's. */
static double
find_gains(const MlnResponse *self, MlnXyz goal, int level, double gains[3])
{
  double shares[3];
  double room = G_MAXDOUBLE;

  decompose(self->primaries, over(goal, factor_at(self, level)), shares);
  for (guint i = 0; i < 3; i++) {
    shares[i] = MAX(shares[i], 1e-9);
    room = MIN(room, pow((double)self->gain.max / self->base, self->powers[i]) / shares[i]);
  }
  for (guint i = 0; i < 3; i++)
    gains[i] = self->base * pow(shares[i] * MIN(room, 1), 1 / self->powers[i]);
  return room;
}

double
mln_response_reach(const MlnResponse *self, MlnXy white)
{
  double gains[3];

  return self->n_presets > 0
             ? nearest_preset(self, mln_xyz_of(white, 1))->light.y
             : find_gains(self, mln_xyz_of(white, 1), self->level.max, gains) * (1 - self->doubt);
}

double
mln_miss(MlnXyz light, MlnXyz goal)
{
  return hypot(mln_xyz_distance(light, goal) / COLOR_UNIT, log(light.y / goal.y) / LUMINANCE_UNIT);
}

static int
strongest_of(const MlnTrim *trim)
{
  return MAX(trim->gains[0], MAX(trim->gains[1], trim->gains[2]));
}

static double
cost_of(const MlnResponse *self, const MlnTrim *trim, MlnXyz goal, int best_gain)
{
  MlnXyz light = mln_response_predict(self, trim);

  if (self->n_presets > 0)
    return fabs(log(light.y / goal.y));
  return hypot(mln_miss(light, goal),
               (1 - (double)strongest_of(trim) / best_gain) / GAIN_GIVEN_UP_UNIT);
}

/* Searches @levels, for settings whose strongest gain is near @best_gain. */
static MlnTrim
search(const MlnResponse *self, MlnXyz goal, MlnTrim trim, MlnLimits levels, int best_gain)
{
  MlnTrim best = trim;
  double least = G_MAXDOUBLE;
  double gains[3];

  for (trim.level = levels.max; trim.level >= levels.min; trim.level--) {
    if (self->n_presets == 0)
      find_gains(self, goal, trim.level, gains);
    /* Each bit rounds one gain up. */
    for (guint ups = 0; ups < (self->n_presets > 0 ? 1 : 8); ups++) {
      for (guint i = 0; self->n_presets == 0 && i < 3; i++)
        trim.gains[i] = (int)fmin(fmax(gains[i] + (ups >> i & 1), self->gain.min), self->gain.max);

      double cost = cost_of(self, &trim, goal, best_gain);
      if (cost < least) {
        least = cost;
        best = trim;
      }
    }
  }
  return best;
}

MlnTrim
mln_response_solve(const MlnResponse *self, MlnXyz goal)
{
  return search(self, goal, self->n_presets > 0 ? nearest_preset(self, goal)->trim : (MlnTrim){0},
                self->level, self->gain.max);
}

MlnTrim
mln_response_solve_near(const MlnResponse *self, MlnXyz goal, const MlnTrim *matched)
{
  double wanted = goal.y / mln_response_predict_full(self, matched).y;
  MlnLimits levels = {self->level.min, self->level.min};

  while (levels.max < self->level.max && factor_at(self, levels.max).y < wanted * FINE)
    levels.max++;
  while (levels.min < levels.max && factor_at(self, levels.min + 1).y < wanted / FINE)
    levels.min++;
  return search(self, goal, *matched, levels, MAX(strongest_of(matched), 1));
}
