/* The jobs around locking remotes and keypads. */

#pragma once

#include "job/list.h"

/* For displays that have passed mln_lockup_judge(). */
MlnJob *mln_jobs_lock(MlnJobList *jobs, const GPtrArray *displays);
/* The locks are read first, so that a display's role in a chain is not taken for a lock. */
MlnJob *mln_jobs_unlock(MlnJobList *jobs, const GPtrArray *displays);
MlnJob *mln_jobs_set_clocks(MlnJobList *jobs, const GPtrArray *displays);
/* Switches each display off and on again. Its outcome is for mln_lockup_judge(). */
MlnJob *mln_jobs_rehearse(MlnJobList *jobs, const GPtrArray *displays);
