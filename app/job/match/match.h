/* Color matching by eye: turns "a little warmer" into a display's own settings. */
#pragma once

#include "display/display.h"

#define MLN_COLOR_TEMPERATURE "color-temperature"

/* Red, green and blue; NULL ends them. */
extern const char *const mln_gain_names[];

typedef enum {
  MLN_NUDGE_BRIGHTER,
  MLN_NUDGE_DIMMER,
  MLN_NUDGE_WARMER,
  MLN_NUDGE_COOLER,
  MLN_NUDGE_GREENER,
  MLN_NUDGE_PINKER,
} MlnNudge;

/* The features that matching reads and changes. */
gboolean mln_feature_is_matching(const MlnFeature *feature);

gboolean mln_match_has_gains(const MlnModel *model);

/* 6500 for the choice "6500k"; 0 for one without a figure. */
int mln_preset_kelvin(const char *choice);

/* The change for one step of @size, from the values that the display shows now. The strongest
 * channel stays where it is and the others move, so none is ever pushed into clipping, and a step
 * back undoes a step exactly. Without gains, warmer and cooler go through the color temperatures.
 */
MlnSettings *mln_match_nudge(MlnDisplay *display, MlnNudge nudge, int size, GError **error);
