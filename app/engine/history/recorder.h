/* Tells the history what a site's jobs write, and what its displays report. A job's changes are
 * stored before anyone hears that the job has ended. */
#pragma once

#include "engine/history/history.h"
#include "job/list.h"

typedef struct MlnRecorder MlnRecorder;

MlnRecorder *mln_recorder_new(MlnHistory *history, MlnJobList *jobs);
void mln_recorder_free(MlnRecorder *self);
