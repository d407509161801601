#pragma once

#include "job/list.h"
#include "site/tiling.h"

/* Checks @wall's layout, and that its displays answer and are on. Then writes the tiling, and
 * switches it off on displays that have left the wall. Tiles without a display become gaps. If the
 * job has an error, nothing was written: see mln_tiling_plan(). */
MlnJob *mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall, MlnApplyMode mode);
