/* The jobs that compare displays with their intent, and end the differences: see site/intent.h. */
#pragma once

#include "job/list.h"

/* Reads what the comparison needs. The outcome has a step for each of @displays, which has failed
 * only if that display could not be compared. */
MlnJob *mln_jobs_check(MlnJobList *jobs, const GPtrArray *displays);

/* The same outcome for the whole site, from what the displays last reported. It sends nothing. */
MlnBatch *mln_batch_new_last_check(MlnSite *site);

/* Reads the displays, and writes what differs. The outcome has what was written. */
MlnJob *mln_jobs_repair(MlnJobList *jobs, const GPtrArray *displays);

/* Whether @job has sent values again that displays had missed or lost. */
gboolean mln_job_is_repair(const MlnJob *job);

/* Reads every setting, and takes it as intended. A display that does not answer has failed, and
 * keeps its intent. */
MlnJob *mln_jobs_accept(MlnJobList *jobs, const GPtrArray *displays);
