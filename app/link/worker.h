/* The one thread that drives every link. */
#pragma once

#include "base/mailbox.h"

/* Runs @func on the worker, after all that was posted before. Starts the worker if need be. */
void mln_worker_post(MlnMailFunc func, gpointer letter);

/* Everything that the main thread posts between these two is one batch. The worker runs a batch
 * from start to end, with nothing else in between. The two may be nested. */
void mln_worker_begin_batch(void);
void mln_worker_end_batch(void);

/* On the worker: the number of the batch that it is running, or 0 if it is running none. */
guint64 mln_worker_batch(void);
/* On the worker, during a batch: runs @func as soon as the batch has ended. */
void mln_worker_after_batch(MlnMailFunc func, gpointer letter);

/* Returns once the worker has nothing left that it could do now. Only tests wait for that. */
void mln_worker_sync(void);

/* Cancels whatever is still queued, ends the thread, and delivers the last results to the main
 * context. Call it before the process exits. */
void mln_worker_stop(void);

/* On the worker: keeps it from stopping while a callback is still to come. */
void mln_worker_hold(void);
void mln_worker_release(void);
gboolean mln_worker_is_stopping(void);

/* On the worker: @func is called there when it begins to stop. */
void mln_worker_set_stop_func(void (*func)(void));
