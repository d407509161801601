/* The one thread that drives every link. */
#pragma once

#include "base/mailbox.h"

/* Runs @func on the worker, after all that was posted before. Starts the worker if need be. */
void mln_worker_post(MlnMailFunc func, gpointer letter);

/* What the main thread posts between these two reaches the worker as one letter, so that nothing
 * happens there in between. They may be nested. */
void mln_worker_begin_parcel(void);
void mln_worker_end_parcel(void);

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
