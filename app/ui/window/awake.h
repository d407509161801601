/* Keeps the computer from sleeping, and its outputs from going dark, in the middle of work. */
#pragma once

#include "ui/workspace/workspace.h"

/* Inhibits suspend while any of the workspace's jobs runs, or a wall is being color matched. */
void mln_stay_awake_for_jobs(MlnWorkspace *workspace);

/* Inhibits screen blanking while @window is on screen. Call it after presenting @window. */
void mln_stay_lit_for(GtkWindow *window);
