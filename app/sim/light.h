/* The light that a simulated panel gives. It shares no arithmetic with what matches walls,
 * so that the two cannot agree on a mistake. */
#pragma once

#include "sensor/spot.h"

#include <glib.h>

/* What makes one panel unlike the next. Arrays of three are red, green and blue. */
typedef struct {
  double luminance; /* in cd/m², at full backlight and neutral gains */
  double kelvin_offset;
  double tint; /* added to its white's y */
  double primaries[3][2];
  double blacks[3]; /* the signal that it shows for black, where white is 1 */
  double gamma_error;
  double edges[MLN_N_EDGES]
              [3]; /* how much more light each edge gives than the middle, as a share */
  double gain_powers[3];
  double gain_bends[3]; /* so that no curve is a plain power */
  double headroom;      /* the gain at which it clips, as a multiple of the neutral one */
  double level_floor;   /* the share of its light that is left at the lowest backlight */
  double level_power;
  double level_droop;  /* LEDs give less light for each milliampere as the current rises */
  double level_wave;   /* an S-shaped bend in the firmware's table */
  double level_warmth; /* how much blue it loses as the backlight dims */
} MlnSimLight;

/* Within ±10% of 500 cd/m², and ±500 K. */
MlnSimLight mln_sim_light_draw(guint32 seed);

/* The settings that bear on it. */
typedef struct {
  double level;    /* from 0 to 1 */
  double gains[3]; /* 1 is neutral */
  double kelvin;
  double offsets[3];  /* added to the signal, after the gains */
  double gamma;       /* 0 for 2.2 */
  double shade;       /* of the picture: 0 is white, and 1 is black */
  const double *edge; /* one of the light's edges, or NULL for the middle */
} MlnSimDrive;

/* X, Y and Z. */
void mln_sim_light_emit(const MlnSimLight *light, const MlnSimDrive *drive, double xyz[3]);

/* The same as red, green and blue on this computer's screen, where 1 is the brightest. */
void mln_sim_light_to_screen(const double xyz[3], double rgb[3]);
