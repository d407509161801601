#pragma once

#include "job/list.h"

/* Checks @wall's plan as it is now, and that every display is there and on, and then writes the
 * tiling. With an error, nothing was written: see mln_tiling_plan(). */
MlnJob *mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall);
