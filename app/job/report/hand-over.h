#pragma once

#include "job/list.h"

/* Reads all of @displays afresh, writes the report to @path, which has been checked, and stores the
 * hand-over snapshot. With an error, no file was written. */
MlnJob *mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path);
