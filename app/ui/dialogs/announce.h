/* Tells the user how each job has ended. What lasts is on the rows, the tiles and the sidebar. */

#pragma once

#include "ui/workspace/workspace.h"

/* From now on, for as long as the workspace has a window. */
void mln_announce_jobs(MlnWorkspace *workspace);

/* FALSE leaves the job to be announced as usual. */
typedef gboolean (*MlnAnnounceFunc)(MlnWorkspace *workspace, MlnJob *job);
void mln_announce_with(MlnJob *job, MlnAnnounceFunc func);
