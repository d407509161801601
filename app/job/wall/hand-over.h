#pragma once

#include "job/list.h"
#include "report/baseline.h"

/* Reads all of @displays afresh, writes the report to @path, which has been checked, and updates
 * the drift baseline. With an error, no file was written. */
MlnJob *mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path);

/* What such a job did to the baseline, once it has ended. */
const MlnBaselineNews *mln_hand_over_get_news(MlnJob *job);
