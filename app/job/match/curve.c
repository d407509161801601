/* This is Gaussian process regression (kriging). Each reading is taken as the sum of a smooth
 * function of the level, the error of the gain model at its gains, and noise. So readings that are
 * close together average out, and do not bend the curve. */

#include "job/match/curve.h"

#include <math.h>

#define POINTS_MAX 32

/* Backlight curves bend most at their dark end, so that end is stretched by this power. */
#define STRETCH 0.7

/* The distances over which the curve, and the gain model's error, stay alike: in stretched levels
 * from 0 to 1, and in the logarithm of a gain. */
#define LEVEL_REACH 0.8
#define GAIN_REACH 0.15

/* The expected size of the gain model's error, as a share of the light. */
#define GAIN_ERROR 0.01

/* The expected sizes of a curve and of a reading's noise. */
typedef struct {
  double curve;
  double noise;
  gboolean is_luminance; /* its errors are in proportion to it; a color's are not */
} Spread;

static const Spread luminance_spread = {.curve = 1.5, .noise = 0.002, .is_luminance = TRUE};
static const Spread color_spread = {.curve = 0.02, .noise = 0.0005};

typedef struct {
  MlnTrim trim;
  gboolean is_check; /* the gain model's error is part of it */
  MlnXyz factor;
} Point;

typedef struct {
  const MlnResponse *response;
  Spread spread;
  Point points[POINTS_MAX];
  guint len;
  int lowest;
  double root[POINTS_MAX][POINTS_MAX]; /* the Cholesky factor of the points' covariance */
} Fit;

static double
stretch(const Fit *fit, int level)
{
  MlnLimits span = fit->response->level;

  return pow(MAX((double)(level - span.min) / (span.max - span.min), 0), STRETCH);
}

static double
scale_of(const Fit *fit, const Point *point)
{
  return fit->spread.is_luminance ? point->factor.y : 1;
}

/* The curve is a straight line with smooth bends. */
static double
covariance(const Fit *fit, const Point *a, const Point *b)
{
  double first = stretch(fit, a->trim.level);
  double second = stretch(fit, b->trim.level);
  double of_levels = pow(fit->spread.curve, 2) *
                     (2 * (1 + first * second) + exp(-pow((first - second) / LEVEL_REACH, 2) / 2));
  double squares = 0;

  if (!a->is_check || !b->is_check || a->trim.kelvin != b->trim.kelvin)
    return of_levels;
  for (guint i = 0; i < 3; i++)
    squares += pow(log((a->trim.gains[i] + 1.0) / (b->trim.gains[i] + 1.0)) / GAIN_REACH, 2);
  return of_levels + pow(GAIN_ERROR + fit->response->doubt, 2) * scale_of(fit, a) *
                         scale_of(fit, b) * exp(-squares / 2);
}

static void
add_point(Fit *fit, const MlnSample *sample, gboolean is_check, MlnXyz full)
{
  MlnXyz light = sample->light;

  if (fit->len == POINTS_MAX)
    return;
  fit->points[fit->len++] =
      (Point){sample->trim, is_check, {light.x / full.x, light.y / full.y, light.z / full.z}};
  fit->lowest = MIN(fit->lowest, sample->trim.level);
}

/* Replaces @vector by the solution of root × solution = @vector. */
static void
whiten(const Fit *fit, double *vector, guint len)
{
  for (guint i = 0; i < len; i++) {
    for (guint j = 0; j < i; j++)
      vector[i] -= fit->root[i][j] * vector[j];
    vector[i] /= fit->root[i][i];
  }
}

static double
dot(const double *a, const double *b, guint len)
{
  double sum = 0;

  for (guint i = 0; i < len; i++)
    sum += a[i] * b[i];
  return sum;
}

/* Fills in how @point depends on the first @len points, and returns the variance that is left. */
static double
relate(const Fit *fit, const Point *point, guint len, double *weights)
{
  for (guint i = 0; i < len; i++)
    weights[i] = covariance(fit, point, &fit->points[i]);
  whiten(fit, weights, len);
  return MAX(covariance(fit, point, point) - dot(weights, weights, len), 0);
}

static void
fit_init(Fit *fit, const MlnResponse *response, MlnCurveReadings readings, Spread spread)
{
  const MlnSample *full = &g_array_index(readings.lesson, MlnSample, 1);

  *fit = (Fit){.response = response, .spread = spread, .lowest = full->trim.level};
  for (guint i = 0; i < readings.lesson->len; i++) {
    const MlnSample *sample = &g_array_index(readings.lesson, MlnSample, i);
    MlnTrim at_full = sample->trim;

    at_full.level = full->trim.level;
    if (mln_trim_equal(&at_full, &full->trim))
      add_point(fit, sample, FALSE, full->light);
  }
  for (guint i = 0; readings.checks && i < readings.checks->len; i++) {
    const MlnSample *sample = &g_array_index(readings.checks, MlnSample, i);

    add_point(fit, sample, TRUE, mln_response_predict_full(response, &sample->trim));
  }
  for (guint i = 0; i < fit->len; i++)
    fit->root[i][i] = sqrt(relate(fit, &fit->points[i], i, fit->root[i]) +
                           pow(spread.noise * scale_of(fit, &fit->points[i]), 2));
}

static Point
point_at(const MlnTrim *near, int level)
{
  Point point = {.trim = near ? *near : (MlnTrim){0}, .is_check = near != NULL};

  point.trim.level = level;
  return point;
}

/* @values has a whitened value for each point. */
static double
estimate(const Fit *fit, const double *values, const Point *point)
{
  double weights[POINTS_MAX] = {0};

  relate(fit, point, fit->len, weights);
  return dot(weights, values, fit->len);
}

void
mln_curve_fit(MlnResponse *response, MlnCurveReadings readings, const MlnTrim *near)
{
  Fit luminance;
  Fit color;
  double xs[POINTS_MAX] = {0};
  double ys[POINTS_MAX] = {0};
  double zs[POINTS_MAX] = {0};
  double darkest = 1;

  fit_init(&luminance, response, readings, luminance_spread);
  fit_init(&color, response, readings, color_spread);
  for (guint i = 0; i < color.len; i++) {
    MlnXyz factor = color.points[i].factor;

    xs[i] = log(factor.x / factor.y);
    darkest = MIN(darkest, factor.y);
    ys[i] = factor.y;
    zs[i] = log(factor.z / factor.y);
  }
  whiten(&color, xs, color.len);
  whiten(&luminance, ys, luminance.len);
  whiten(&color, zs, color.len);

  response->n_levels = 0;
  for (guint i = 0; i < MLN_LEVELS_KNOWN; i++) {
    double share = pow((double)i / (MLN_LEVELS_KNOWN - 1), 1 / STRETCH);
    Point point =
        point_at(near, color.lowest + (int)lround(share * (response->level.max - color.lowest)));

    /* The gain model's error is a share of the light, so a first estimate goes without it. */
    point.factor.y = estimate(&luminance, ys, &point);

    double y = MAX(estimate(&luminance, ys, &point), darkest / 2);
    if (i > 0 && point.trim.level == response->levels[response->n_levels - 1].level)
      continue;
    response->levels[response->n_levels].level = point.trim.level;
    response->levels[response->n_levels++].factor =
        (MlnXyz){y * exp(estimate(&color, xs, &point)), y, y * exp(estimate(&color, zs, &point))};
  }
}

int
mln_curve_find_gap(const MlnResponse *response, MlnCurveReadings readings, const MlnTrim *near,
                   MlnLimits range)
{
  Fit fit;
  double weights[POINTS_MAX] = {0};
  double most = 0;
  int gap = range.min;

  fit_init(&fit, response, readings, luminance_spread);
  for (int level = range.min; level <= range.max; level++) {
    Point point = point_at(near, level);

    point.factor.y = mln_response_predict(response, &point.trim).y /
                     mln_response_predict_full(response, &point.trim).y;

    double variance = relate(&fit, &point, fit.len, weights) / pow(point.factor.y, 2);
    if (variance > most) {
      most = variance;
      gap = level;
    }
  }
  return gap;
}
