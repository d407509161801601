/* Keeps the computer from sleeping, and its outputs from going dark, in the middle of work. */
#pragma once

#include "ui/workspace/workspace.h"

/* While any of its jobs runs, or a wall is matched. */
void mln_stay_awake_for_jobs(MlnWorkspace *workspace);

/* While @window, which has been presented, is on screen. */
void mln_stay_lit_for(GtkWindow *window);
