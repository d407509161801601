/* The jobs that set, restore and read values. */

#pragma once

#include "job/list.h"

/* Writes each step's settings, and reads them back. */
MlnJob *mln_jobs_set(MlnJobList *jobs, const char *label, MlnBatch *batch, MlnJobFlags flags);
/* Writes only what differs. */
MlnJob *mln_jobs_restore(MlnJobList *jobs, const char *label, MlnBatch *batch);
/* Writes what @displays have missed: only @name, or all of it if that is NULL. */
MlnJob *mln_jobs_catch_up(MlnJobList *jobs, const GPtrArray *displays, const char *name);
/* Forgets what @displays have missed. Nothing is sent. */
void mln_jobs_forget_missed(MlnJobList *jobs, const GPtrArray *displays);
/* Reads the features that @filter takes. The values are in the job's outcome. */
MlnJob *mln_jobs_survey(MlnJobList *jobs, const GPtrArray *displays, MlnFeatureFilter filter);
