/* What may be measured of a tile beyond the white in its middle: a gray, and its edges. */
#pragma once

#include "sensor/color.h"
#include "sensor/spot.h"
#include "site/wall.h"

#define MLN_GREY_MIN 10
#define MLN_GREY_MAX 90

/* A light that was not measured is all 0. */
typedef struct {
  int grey; /* in percent of the full signal; 0 for none */
  MlnXyz grey_before;
  MlnXyz grey_after;
  MlnXyz edges[MLN_N_EDGES]; /* on white, at the settings that the tile was found with */
  /* The factors by which its white was set apart from the wall's, to even the seams. All 0 if it
   * was not. */
  MlnXyz shift;
} MlnDetail;

/* "30" or "30%". */
gboolean mln_grey_parse(const char *text, int *grey, GError **error);

gboolean mln_detail_has_edges(const MlnDetail *detail);

/* The gray after the match, or else as it was found. */
MlnXyz mln_detail_get_grey(const MlnDetail *detail);

/* @light with the tile's shift applied, and with it taken out. */
MlnXyz mln_detail_shift(const MlnDetail *detail, MlnXyz light);
MlnXyz mln_detail_unshift(const MlnDetail *detail, MlnXyz light);

/* @light, changed in X, Y and Z as @from changes into @to. */
MlnXyz mln_light_carry(MlnXyz light, MlnXyz from, MlnXyz to);

/* "top", as files and scripts have it. */
const char *mln_edge_name(MlnSpot edge);
MlnSpot mln_edge_opposite(MlnSpot edge);

/* The display across the seam at @edge of @tile, or NULL. */
MlnDisplay *mln_wall_get_neighbor(MlnWall *wall, guint tile, MlnSpot edge);
