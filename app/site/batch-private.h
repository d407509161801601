/* For the jobs that take several calls on each display. */
#pragma once

#include "site/batch.h"

/* Starts a step, which must end in mln_step_end(), but never inside this call. */
typedef void (*MlnStepFunc)(MlnStep *step);

void mln_batch_run(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable,
                   GAsyncReadyCallback callback, gpointer user_data);
GCancellable *mln_step_cancellable(const MlnStep *step);

/* Takes @outcome. */
void mln_step_end(MlnStep *step, MlnOutcome *outcome);

/* Reads the features that @names holds. */
void mln_step_read(const MlnStep *step, const MlnSettings *names, GAsyncReadyCallback callback,
                   gpointer user_data);
