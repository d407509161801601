/* Tells the user how each job has ended. Lasting problems are shown elsewhere: on the setting rows,
 * the tiles and the sidebar. */

#pragma once

#include "ui/workspace/workspace.h"

/* Announces every job that ends from now on, for as long as the workspace has a window. */
void mln_announce_jobs(MlnWorkspace *workspace);

/* Announces one job in a custom way. Return FALSE to get the usual announcement instead. */
typedef gboolean (*MlnAnnounceFunc)(MlnWorkspace *workspace, MlnJob *job);
void mln_announce_with(MlnJob *job, MlnAnnounceFunc func);
