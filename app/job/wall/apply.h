#pragma once

#include "job/list.h"
#include "site/tiling.h"

/* Checks @wall's plan as it is now, and that its displays are there and on. Then it writes the
 * tiling, and switches off that of the displays that have left. Its holes count as meant from then
 * on. With an error, nothing was written: see mln_tiling_plan(). It takes over from an earlier one
 * that is still checking. */
MlnJob *mln_jobs_apply_wall(MlnJobList *jobs, MlnWall *wall, MlnApplyMode mode);

/* Whether an Apply that is still checking will go on to set @display's tiling. */
gboolean mln_jobs_are_about_to_tile(MlnJobList *jobs, const MlnDisplay *display);
