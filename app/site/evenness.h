/* How even a measured wall is in gray, and across its seams. Only valid measurements count. */
#pragma once

#include "site/verdict.h"

/* The difference between the two edges that meet at a seam. */
typedef struct {
  guint tiles[2]; /* the upper or left one first */
  MlnSpread step;
  double share; /* of the tolerance, in luminance or in color, whichever is more */
} MlnSeamStep;

#define MLN_ANY_TILE G_MAXUINT

/* The worst seam around @tile, or of the wall. FALSE if none was measured on both sides. */
gboolean mln_wall_find_worst_seam(MlnWall *wall, const MlnWallVerdict *verdict,
                                  MlnTolerance tolerance, guint tile, MlnSeamStep *worst);

/* A sentence on the wall's worst seam, or NULL. */
char *mln_wall_describe_seams(MlnWall *wall, const MlnWallVerdict *verdict, MlnTolerance tolerance);

/* A sentence on the tiles that were measured in the same gray as the first one, or NULL. */
char *mln_wall_describe_grey(const MlnWallVerdict *verdict);
