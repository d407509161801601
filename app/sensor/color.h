/* Color arithmetic, for the CIE 1931 observer. */
#pragma once

#include <glib.h>

#define MLN_KELVIN_MIN 2500
#define MLN_KELVIN_MAX 15000
#define MLN_LUMINANCE_MAX 100000

/* Tristimulus values. @y is the luminance, in cd/m². */
typedef struct {
  double x;
  double y;
  double z;
} MlnXyz;

/* CIE 1931 chromaticity. */
typedef struct {
  double x;
  double y;
} MlnXy;

/* CIE 1976 chromaticity, u′ and v′, in which equal distances look about equally large. */
typedef struct {
  double u;
  double v;
} MlnUv;

MlnXyz mln_xyz_of(MlnXy color, double luminance);
MlnXy mln_xyz_to_xy(MlnXyz light);
MlnUv mln_xyz_to_uv(MlnXyz light);
MlnXy mln_uv_to_xy(MlnUv color);

/* Δu′v′. */
double mln_xyz_distance(MlnXyz a, MlnXyz b);

/* Daylight from 4000 K up, so that 6500 is D65, and a black body below that. */
MlnXy mln_white_of_kelvin(double kelvin);

/* The correlated color temperature. */
int mln_white_to_kelvin(MlnXy white);

/* A number with a decimal point, whatever the locale, and nothing after it but @unit, if given. */
gboolean mln_decimal_parse(const char *text, const char *unit, double *number);

/* "6500", "6500K" or "0.3127,0.3290". */
gboolean mln_white_parse(const char *text, MlnXy *white, GError **error);
gboolean mln_luminance_parse(const char *text, double *luminance, GError **error);

/* "351.2 cd/m² · x 0.3127 · y 0.3290". */
char *mln_xyz_describe(MlnXyz light);
