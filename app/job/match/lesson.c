#include "job/match/lesson.h"

#include "job/match/curve.h"
#include "job/match/match.h"

#include <math.h>

/* The level of the first reading, as a share of the backlight's range. */
#define DIM 0.4

/* Dimming changes a panel's color by less than this, in u′v′. */
#define DIMMED_COLOR 0.03

/* A channel is probed at this share of its gain. */
#define PROBE 0.8

/* A panel that clips below this share of the highest gain is probed at its original gain. */
#define CLIPS_EARLY 0.73

/* Light that rises less steeply than this power of the gain suggests clipping. */
#define SLOPE_LEAST 0.85

/* Green gives about this share of a white's luminance. */
#define GREEN_SHARE 0.7

/* A ratio of luminances below this counts as no change. */
#define NO_CHANGE 1.015

/* If all channels reach full light below this share of the highest gain, the panel clips. */
#define STOPS_SHORT 0.93

/* Gains stay at this share of a clipping point that was calculated and not measured. */
#define SAFE 0.99

/* The assumed error of a slope that is extrapolated beyond the readings. */
#define DOUBT 0.12

static int
level_at(const MlnControls *controls, double share)
{
  return controls->level_span.min +
         (int)lround(share * (controls->level_span.max - controls->level_span.min));
}

static int
middle_gain(const MlnControls *controls)
{
  return (controls->gain_span.min + controls->gain_span.max + 1) / 2;
}

/* The panel's highest original gain is the best guess at its neutral gain. */
void
mln_lesson_begin(const MlnControls *controls, MlnTrim *dim, MlnTrim *full)
{
  int gain = controls->gains[0] ? middle_gain(controls) : 0;

  for (guint i = 0; controls->gains[0] && i < 3; i++)
    gain = MAX(gain, mln_settings_get(controls->found, controls->gains[i]->name)->number);
  *full = (MlnTrim){.level = controls->level_span.max, .gains = {gain, gain, gain}};
  *dim = *full;
  dim->level = level_at(controls, DIM);
}

/* The light measured at @trim. If there is none yet, asks for that reading and returns NULL. */
static const MlnXyz *
need(MlnLesson *self, MlnTrim trim)
{
  for (guint i = 0; i < self->samples->len; i++)
    if (mln_trim_equal(&g_array_index(self->samples, MlnSample, i).trim, &trim))
      return &g_array_index(self->samples, MlnSample, i).light;
  self->wanted = trim;
  return NULL;
}

static MlnTrim
white_at(const MlnLesson *self, int gain)
{
  return (MlnTrim){.level = self->controls->level_span.max, .gains = {gain, gain, gain}};
}

static int
probe_of(const MlnLesson *self, int gain)
{
  return CLAMP((int)(gain * PROBE), MAX(self->controls->gain_span.min, 1), gain - 1);
}

static const MlnXyz *
need_probe(MlnLesson *self, int gain, guint channel)
{
  MlnTrim trim = white_at(self, gain);

  trim.gains[channel] = probe_of(self, gain);
  return need(self, trim);
}

/* Rejects a measurement in which lowering a gain did not lower that channel's light. */
static MlnLessonState
learn_channels(MlnLesson *self, int gain)
{
  const MlnXyz *white = need(self, white_at(self, gain));
  const MlnXyz *green = white ? need_probe(self, gain, 1) : NULL;

  if (green && white->y < green->y * NO_CHANGE)
    return MLN_LESSON_SENSELESS;

  const MlnXyz *red = green ? need_probe(self, gain, 0) : NULL;
  const MlnXyz *blue = red ? need_probe(self, gain, 2) : NULL;
  if (!blue)
    return MLN_LESSON_WANTS_MORE;
  self->response.base = gain;
  self->response.gain = (MlnLimits){self->controls->gain_span.min, gain};
  return mln_response_fit(&self->response, *white, (MlnXyz[]){*red, *green, *blue},
                          probe_of(self, gain))
             ? MLN_LESSON_LEARNED
             : MLN_LESSON_SENSELESS;
}

/* For a panel that clips between @start and the highest gain. @ceiling is its light at the highest
 * gain, divided by its light at @start. */
static MlnLessonState
learn_below_clipping(MlnLesson *self, int start, double ceiling)
{
  MlnResponse *response = &self->response;
  MlnLessonState state = learn_channels(self, start);
  MlnTrim trim = white_at(self, start);
  double limit = mln_response_predict_full(response, &trim).y * ceiling;

  while (state == MLN_LESSON_LEARNED && trim.gains[0] < self->controls->gain_span.max &&
         mln_response_predict_full(response, &trim).y < limit)
    trim = white_at(self, trim.gains[0] + 1);
  response->gain.max = MAX(start, (int)(SAFE * (trim.gains[0] - 1)));
  response->doubt = DOUBT * log((double)response->gain.max / start);
  return state;
}

/* Extrapolates each channel from @start to find the gain at which it reaches its full light. If
 * that is well below the highest gain for all three, the panel clips above it. */
static void
look_for_clipping(MlnResponse *response, const MlnSample *start, int probed)
{
  double shares[3];
  double stop = 0;

  mln_response_decompose(response, start->light, shares);
  for (guint i = 0; i < 3; i++) {
    double left = pow((double)probed / response->base, response->powers[i]);
    double own =
        probed * pow(left, -log((double)probed / start->trim.gains[i]) / log(left / shares[i]));

    if (!(start->trim.gains[i] < PROBE * probed && own > probed + 1 &&
          own < STOPS_SHORT * response->base))
      return;
    stop += own / 3;
  }
  for (guint i = 0; i < 3; i++)
    response->powers[i] *= log((double)probed / response->base) / log(probed / floor(stop));
  response->base = (int)stop;
  response->gain.max = (int)(SAFE * SAFE * stop);
  response->doubt = DOUBT * log(stop / probed);
}

/* Finds the gains' response if the light rises too little from @start to @top for the slope at
 * @start. That saves probing the highest gain in vain. MLN_LESSON_SENSELESS if it does not. */
static MlnLessonState
learn_early_clipping(MlnLesson *self, const MlnSample *start, const MlnXyz *top)
{
  int first = start->trim.gains[0];
  int highest = self->controls->gain_span.max;
  double rise = top->y / start->light.y;
  const MlnXyz *green = need_probe(self, first, 1);

  if (rise >= pow((double)highest / first, SLOPE_LEAST) || first >= CLIPS_EARLY * highest ||
      (!green && self->is_over))
    return MLN_LESSON_SENSELESS;
  if (!green)
    return MLN_LESSON_WANTS_MORE;

  double slope = log(1 - (1 - green->y / start->light.y) / GREEN_SHARE) /
                 log((double)probe_of(self, first) / first);
  return pow(CLIPS_EARLY * highest / first, slope) > rise ? learn_below_clipping(self, first, rise)
                                                          : MLN_LESSON_SENSELESS;
}

/* Some panels are neutral at their highest gain, and others clip from the middle up. */
static MlnLessonState
learn_gains(MlnLesson *self, const MlnSample *start)
{
  int first = start->trim.gains[0];
  int highest = self->controls->gain_span.max;
  const MlnXyz *top = need(self, white_at(self, highest));
  MlnLessonState state;

  if (!top)
    return MLN_LESSON_WANTS_MORE;
  if (top->y >= start->light.y * NO_CHANGE) {
    state = learn_early_clipping(self, start, top);
    if (state != MLN_LESSON_SENSELESS)
      return state;
    state = learn_channels(self, highest);
    if (state == MLN_LESSON_LEARNED)
      look_for_clipping(&self->response, start, probe_of(self, highest));
    return state == MLN_LESSON_SENSELESS
               ? learn_below_clipping(self, first, top->y / start->light.y)
               : state;
  }
  state = learn_channels(self, first);
  if (state != MLN_LESSON_SENSELESS)
    return state;

  /* Raising the gains gave no more light: the panel already clips, or ignores its gains. */
  const MlnXyz *middle = need(self, white_at(self, middle_gain(self->controls)));
  state = middle ? learn_below_clipping(self, middle_gain(self->controls), top->y / middle->y)
                 : MLN_LESSON_WANTS_MORE;
  if (state != MLN_LESSON_SENSELESS || fabs(log(top->y / middle->y)) > log(NO_CHANGE))
    return state;
  self->response.presets[self->response.n_presets++] = *start;
  return MLN_LESSON_LEARNED;
}

/* The next color temperature preset to try, in kelvin; 0 if none is left. */
static int
next_preset(const MlnLesson *self, int kelvin)
{
  const MlnFeature *feature = self->controls->preset;
  int best = 0;

  for (guint i = 0; feature && i < feature->n_choices; i++) {
    int own = feature->choices[i].offered ? mln_preset_kelvin(feature->choices[i].name) : 0;

    if (!feature->needs &&
        mln_value_is_choice(mln_settings_get(self->controls->found, feature->name),
                            feature->choices[i].name))
      continue;
    for (guint j = 0; j < self->response.n_presets; j++)
      own = self->response.presets[j].trim.kelvin == own ? 0 : own;
    if (own > 0 && (!best || fabs(1.0 / own - 1.0 / kelvin) < fabs(1.0 / best - 1.0 / kelvin)))
      best = own;
  }
  return best;
}

static MlnLessonState
learn_presets(MlnLesson *self, const MlnSample *start)
{
  MlnResponse *response = &self->response;
  int kelvin = self->kelvin ? self->kelvin : mln_white_to_kelvin(mln_xyz_to_xy(start->light));
  MlnTrim trim = start->trim;

  response->presets[response->n_presets++] = *start;
  while (response->n_presets < MLN_PRESETS_TRIED && (trim.kelvin = next_preset(self, kelvin))) {
    const MlnXyz *light = need(self, trim);

    if (!light)
      return MLN_LESSON_WANTS_MORE;
    response->presets[response->n_presets++] = (MlnSample){trim, *light};
  }
  return MLN_LESSON_LEARNED;
}

/* It is above the lowest level if the sensor saw nothing there. NULL if there is none yet. */
static const MlnSample *
find_darkest(const GArray *samples)
{
  for (guint i = 2; i < samples->len; i++)
    if (g_array_index(samples, MlnSample, i).trim.level <
        g_array_index(samples, MlnSample, 0).trim.level)
      return &g_array_index(samples, MlnSample, i);
  return NULL;
}

MlnLessonState
mln_lesson_review(MlnLesson *self)
{
  g_return_val_if_fail(self->samples->len >= 2, MLN_LESSON_SENSELESS);

  const MlnSample *dim = &g_array_index(self->samples, MlnSample, 0);
  const MlnSample *full = &g_array_index(self->samples, MlnSample, 1);
  const MlnSample *darkest = find_darkest(self->samples);

  self->response = (MlnResponse){.level = self->controls->level_span};
  if (dim->trim.level >= full->trim.level || dim->trim.level >= self->response.level.max)
    return MLN_LESSON_SENSELESS;

  MlnLessonState state =
      self->controls->gains[0] ? learn_gains(self, full) : learn_presets(self, full);
  if (state != MLN_LESSON_LEARNED)
    return state;
  if (!darkest && !self->is_over) {
    self->wanted = full->trim;
    self->wanted.level = self->response.level.min;
    return MLN_LESSON_WANTS_MORE;
  }
  if (darkest && (darkest->light.y > dim->light.y * NO_CHANGE ||
                  mln_xyz_distance(darkest->light, dim->light) > DIMMED_COLOR))
    return MLN_LESSON_SENSELESS;
  if (darkest)
    self->response.level.min = MAX(darkest->trim.level, self->response.level.min);
  mln_curve_fit(&self->response, (MlnCurveReadings){self->samples}, NULL);
  return MLN_LESSON_LEARNED;
}
