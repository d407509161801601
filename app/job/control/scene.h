/* The jobs that take and recall scenes and snapshots. */

#pragma once

#include "job/list.h"

/* Reads the settings of @categories, as they are now, and adds them to the site. A display that
 * could not be read in full has failed; if none answers, nothing is added and the job has an error.
 */
MlnJob *mln_jobs_take_snapshot(MlnJobList *jobs, const GPtrArray *displays, const char *name,
                               MlnCategories categories, gboolean is_scene);

/* The same as the last batch of another kind of job. */
void mln_job_go_on_with_snapshot(MlnJob *job, const GPtrArray *displays, const char *name,
                                 MlnCategories categories, gboolean is_scene);

/* What recalling @snapshot acts on: a wall, a room, or displays by name. NULL if it is nothing. */
char *mln_snapshot_describe_reach(const MlnSnapshot *snapshot, MlnSite *site);
/* On those of its displays that are @among these, or on all with NULL. It has an error if that is
 * none. */
MlnJob *mln_jobs_recall(MlnJobList *jobs, const MlnSnapshot *snapshot, const GPtrArray *among);
