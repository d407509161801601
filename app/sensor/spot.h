/* Where on a tile the sensor is held, and what the tile shows. */
#pragma once

/* A picture is a flat gray, given in percent of the full signal. */
#define MLN_PICTURE_WHITE 100

/* The edges are named as the audience sees them, clockwise. */
typedef enum {
  MLN_SPOT_TOP,
  MLN_SPOT_RIGHT,
  MLN_SPOT_BOTTOM,
  MLN_SPOT_LEFT,
  MLN_SPOT_MIDDLE,
} MlnSpot;

#define MLN_N_EDGES MLN_SPOT_MIDDLE
