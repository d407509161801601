#pragma once

#include "job/list.h"
#include "job/wall/tiling.h"

/* Checks @wall's plan as it is now, and that its displays are there and on. Then it writes the
 * tiling, and switches off that of the displays that have left. Its holes count as meant from then
 * on. With an error, nothing was written: see mln_tiling_plan(). */
MlnJob *mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall, MlnApplyMode mode);
