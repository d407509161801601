/* What a site keeps to prove its walls to a client: measurements, and the terms of the hand-over.
 */
#pragma once

#include "site/detail.h"
#include "site/site.h"

#define MLN_LOGO_SIZE_MAX 1000000
#define MLN_LOGO_SIDE_MAX 4096

typedef struct MlnDimming MlnDimming;

/* One panel's white on one day. */
typedef struct {
  char *key;
  char *display; /* its key */
  char *serial;
  char *taken; /* ISO 8601 */
  char *sensor;
  MlnDetail detail;
  MlnXyz before;
  MlnXyz after;        /* all 0 unless it was matched */
  MlnSettings *values; /* the settings under which the last of the two was measured */
  MlnDimming *dimming; /* what the match learned of the panel, or NULL: see dimming.h */
} MlnMeasurement;

void mln_measurement_free(MlnMeasurement *measurement);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnMeasurement, mln_measurement_free)

MlnXyz mln_measurement_get_light(const MlnMeasurement *measurement);

/* Whether @display has reported nothing else for the settings under which it was measured. */
gboolean mln_measurement_holds(const MlnMeasurement *measurement, MlnDisplay *display);

/* It fills in the key, the display, the serial number and the time. The oldest ones go. */
void mln_site_add_measurement(MlnSite *self, MlnDisplay *display,
                              const MlnMeasurement *measurement);

/* The newest of the panel that hangs there now, or NULL. It lasts until the next edit. */
const MlnMeasurement *mln_site_find_measurement(MlnSite *self, MlnDisplay *display,
                                                gboolean only_matched);

/* How far a tile may be from its wall. */
typedef struct {
  double luminance; /* in percent */
  double color;     /* Δu′v′ */
} MlnTolerance;

#define MLN_TOLERANCE_USUAL ((MlnTolerance){.luminance = 2, .color = 0.002})
#define MLN_TOLERANCE_LEAST ((MlnTolerance){.luminance = 0.1, .color = 0.0001})
#define MLN_TOLERANCE_MOST ((MlnTolerance){.luminance = 50, .color = 0.05})

/* "2,0.002". */
gboolean mln_tolerance_parse(const char *text, MlnTolerance *tolerance, GError **error);
gboolean mln_tolerance_admits(MlnTolerance tolerance, MlnXyz light, MlnXyz wanted);

typedef struct {
  const char *client; /* never NULL in a site, like the next */
  const char *installer;
  GBytes *logo; /* a PNG, or NULL */
  MlnTolerance tolerance;
} MlnTerms;

/* They last until they are set again. */
MlnTerms mln_site_get_terms(MlnSite *self);
void mln_site_set_terms(MlnSite *self, const MlnTerms *terms);
