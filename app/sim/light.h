/* The light that a simulated panel gives on white. It shares no arithmetic with what matches walls,
 * so that the two cannot agree on a mistake. */
#pragma once

#include <glib.h>

/* What makes one panel unlike the next. Arrays of three are red, green and blue. */
typedef struct {
  double luminance; /* in cd/m², at full backlight and neutral gains */
  double kelvin_offset;
  double tint; /* added to its white's y */
  double primaries[3][2];
  double gain_powers[3];
  double gain_bends[3]; /* so that no curve is a plain power */
  double headroom;      /* the gain at which it clips, as a multiple of the neutral one */
  double level_floor;   /* the share of its light that is left at the lowest backlight */
  double level_power;
  double level_warmth; /* how much blue it loses as the backlight dims */
} MlnSimLight;

/* Within ±10% of 500 cd/m², and ±500 K. */
MlnSimLight mln_sim_light_draw(guint32 seed);

/* The settings that bear on it. */
typedef struct {
  double level;    /* from 0 to 1 */
  double gains[3]; /* 1 is neutral */
  double kelvin;
} MlnSimDrive;

/* X, Y and Z. */
void mln_sim_light_emit(const MlnSimLight *light, const MlnSimDrive *drive, double xyz[3]);

/* The same as red, green and blue on this computer's screen, where 1 is the brightest. */
void mln_sim_light_to_screen(const double xyz[3], double rgb[3]);
