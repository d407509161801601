/* The job that takes a snapshot. scene.h has the one that restores it. */

#pragma once

#include "job/list.h"

/* Reads every setting, as it is now, and adds the snapshot to the site. A display that could not be
 * read in full has failed; if none answers, nothing is added and the job has an error. */
MlnJob *mln_jobs_take_snapshot(MlnJobList *jobs, const GPtrArray *displays, const char *name);

/* The same for the settings of @categories, as the last batch of another kind of job. */
void mln_job_go_on_with_snapshot(MlnJob *job, const GPtrArray *displays, const char *name,
                                 MlnCategories categories);
