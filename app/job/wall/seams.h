/* Turns the gap between a wall's pictures into its displays' frame compensation. */
#pragma once

#include "job/list.h"

#define MLN_FRAME_COMP "frame-comp"
#define MLN_FRAME_COMP_H "frame-comp-h"
#define MLN_FRAME_COMP_V "frame-comp-v"

/* A step for each tile that shares a picture and has something to be set. It switches compensation
 * on, or off for no gap, and sets each amount whose table has "mm-per-step". Fails if @seam is
 * wider than a model can hide. */
MlnBatch *mln_seams_plan(MlnWall *wall, MlnSeam seam, GError **error);

/* A sentence for each model on @wall for which millimeters cannot be converted, and one for
 * displays that are not identified. NULL if there is none. */
char *mln_seams_describe_limits(MlnWall *wall);

/* Stores @seam in @wall, and writes @plan. */
MlnJob *mln_jobs_set_seam(MlnJobList *jobs, MlnWall *wall, MlnSeam seam, MlnBatch *plan);
