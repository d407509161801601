/* Estimates a panel's light at every backlight level from readings at a few. It assumes only that
 * the curve is smooth. */
#pragma once

#include "sensor/response.h"

typedef struct {
  const GArray *lesson; /* MlnSample of the first visit, of which the second is at full backlight */
  const GArray *checks; /* MlnSample of the second visit; may be NULL */
} MlnCurveReadings;

/* Fills in the levels of @response, whose gains or presets must be known. The checks also correct
 * it for its error at the gains of @near, which may be NULL if there are none. */
void mln_curve_fit(MlnResponse *response, MlnCurveReadings readings, const MlnTrim *near);

/* The level in @range at which the light is least certain, for the gains of @near. */
int mln_curve_find_gap(const MlnResponse *response, MlnCurveReadings readings, const MlnTrim *near,
                       MlnLimits range);
