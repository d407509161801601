#pragma once

#include "job/list.h"
#include "report/baseline.h"

/* Reads every feature of @displays, writes the report to @path, and updates the drift baseline.
 * Check @path with mln_report_check_path() first. If the job fails, no file was written. */
MlnJob *mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path);

/* What such a job did to the baseline, once it has ended. */
const MlnBaselineNews *mln_hand_over_get_news(MlnJob *job);
