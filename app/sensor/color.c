#include "sensor/color.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>
#include <math.h>

/* How far from the white of its temperature a color may be, and still be taken as a white. */
#define TINT_MAX 0.03
/* Below this many kelvin, a white is that of a black body. */
#define DAYLIGHT_FROM 4000

MlnXyz
mln_xyz_of(MlnXy color, double luminance)
{
  return (MlnXyz){luminance * color.x / color.y, luminance,
                  luminance * (1 - color.x - color.y) / color.y};
}

MlnXy
mln_xyz_to_xy(MlnXyz light)
{
  double sum = light.x + light.y + light.z;

  return (MlnXy){light.x / sum, light.y / sum};
}

MlnUv
mln_xyz_to_uv(MlnXyz light)
{
  double sum = light.x + 15 * light.y + 3 * light.z;

  return (MlnUv){4 * light.x / sum, 9 * light.y / sum};
}

MlnXy
mln_uv_to_xy(MlnUv color)
{
  double sum = 6 * color.u - 16 * color.v + 12;

  return (MlnXy){9 * color.u / sum, 4 * color.v / sum};
}

double
mln_xyz_distance(MlnXyz a, MlnXyz b)
{
  MlnUv from = mln_xyz_to_uv(a);
  MlnUv to = mln_xyz_to_uv(b);

  return hypot(from.u - to.u, from.v - to.v);
}

/* Krystek's approximation. */
static MlnXy
black_body(double t)
{
  return mln_uv_to_xy((MlnUv){(0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) /
                                  (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t),
                              1.5 * (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) /
                                  (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t)});
}

/* As in CIE 15, where 6500 K is D65. */
static MlnXy
daylight_white(double kelvin)
{
  double r = 1000 / (kelvin * 1.4388 / 1.438);
  double x = kelvin <= 7000 ? 0.244063 + r * (0.09911 + r * (2.9678 - r * 4.6070))
                            : 0.237040 + r * (0.24748 + r * (1.9018 - r * 2.0064));

  return (MlnXy){x, -3 * x * x + 2.87 * x - 0.275};
}

MlnXy
mln_white_of_kelvin(double kelvin)
{
  return kelvin < DAYLIGHT_FROM ? black_body(kelvin) : daylight_white(kelvin);
}

/* In the CIE's diagram of 1960, by which color temperature is defined. */
static double
distance_1960(MlnXy a, MlnXy b)
{
  MlnUv from = mln_xyz_to_uv(mln_xyz_of(a, 1));
  MlnUv to = mln_xyz_to_uv(mln_xyz_of(b, 1));

  return hypot(from.u - to.u, (from.v - to.v) / 1.5);
}

/* The temperature from @low to @high at which @curve comes nearest to @white. */
static double
find_nearest(MlnXy (*curve)(double kelvin), double low, double high, MlnXy white)
{
  while (high - low > 0.1) {
    double third = (high - low) / 3;

    if (distance_1960(curve(low + third), white) < distance_1960(curve(high - third), white))
      high -= third;
    else
      low += third;
  }
  return low;
}

/* It undoes mln_white_of_kelvin(), so a white is shown as it was asked for. */
int
mln_white_to_kelvin(MlnXy white)
{
  double warm = find_nearest(black_body, 1000, DAYLIGHT_FROM + 1, white);

  return (int)lround(
      warm < DAYLIGHT_FROM ? warm : find_nearest(daylight_white, DAYLIGHT_FROM, 40000, white));
}

gboolean
mln_decimal_parse(const char *text, const char *unit, double *number)
{
  g_autofree char *clean = mln_text_clean(text);
  gsize len = strspn(clean, "0123456789.");
  char *end;

  *number = g_ascii_strtod(clean, &end);
  return len > 0 && end == clean + len && isfinite(*number) &&
         (!*end || (unit && g_ascii_strcasecmp(g_strchug(end), unit) == 0));
}

gboolean
mln_white_parse(const char *text, MlnXy *white, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) parts = g_strsplit(clean, ",", 3);
  double kelvin;

  if (mln_decimal_parse(clean, "K", &kelvin) && kelvin >= MLN_KELVIN_MIN &&
      kelvin <= MLN_KELVIN_MAX) {
    *white = mln_white_of_kelvin(kelvin);
    return TRUE;
  }
  if (g_strv_length(parts) == 2 && mln_decimal_parse(parts[0], NULL, &white->x) &&
      mln_decimal_parse(parts[1], NULL, &white->y) && white->y > 0 && white->x + white->y < 1) {
    int nearest = mln_white_to_kelvin(*white);
    MlnXy pure = mln_white_of_kelvin(CLAMP(nearest, MLN_KELVIN_MIN, MLN_KELVIN_MAX));

    if (mln_xyz_distance(mln_xyz_of(*white, 1), mln_xyz_of(pure, 1)) <= TINT_MAX)
      return TRUE;
  }
  return mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a white: give %d to %d kelvin, or x and y such as 0.3127,0.3290"),
                  clean, MLN_KELVIN_MIN, MLN_KELVIN_MAX);
}

gboolean
mln_luminance_parse(const char *text, double *luminance, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);

  return (mln_decimal_parse(text, NULL, luminance) && *luminance >= 1 &&
          *luminance <= MLN_LUMINANCE_MAX) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a luminance: give it in cd/m², such as 350"), clean);
}

char *
mln_xyz_describe(MlnXyz light)
{
  MlnXy color = mln_xyz_to_xy(light);

  return g_strdup_printf("%.1f cd/m² · x %.4f · y %.4f", light.y, color.x, color.y);
}
