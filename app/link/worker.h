/* The worker: one thread, with a main context of its own, that does the I/O of every link. */
#pragma once

#include "base/mailbox.h"

/* Runs @func on the worker, after every call that was posted earlier. The first call starts the
 * worker. */
void mln_worker_post(MlnMailFunc func, gpointer letter);

/* Everything that the main thread posts between these two is one batch. The worker runs a batch
 * from start to end, with nothing else in between. The two may be nested. */
void mln_worker_begin_batch(void);
void mln_worker_end_batch(void);

/* On the worker: the number of the batch that it is running, or 0 if it is running none. */
guint64 mln_worker_batch(void);
/* On the worker, during a batch: runs @func as soon as the batch has ended. */
void mln_worker_after_batch(MlnMailFunc func, gpointer letter);

/* For tests. A worker without a thread runs only inside mln_worker_sync() and mln_worker_stop(), on
 * the caller's thread, so it cannot race with the caller. The worker must be stopped. */
void mln_worker_set_threaded(gboolean threaded);

/* For tests. Returns once the worker has no mail, due timer or ready descriptor left. The result
 * says whether a worker without a thread ran anything; with a thread it is always FALSE. */
gboolean mln_worker_sync(void);

/* Cancels whatever is still queued, ends the thread, and delivers the last results to the main
 * context. Call it before the process exits. */
void mln_worker_stop(void);

/* Worker only. A hold delays mln_worker_stop() until it is released: take one while an
 * asynchronous call is waiting for its callback. */
void mln_worker_hold(void);
void mln_worker_release(void);
gboolean mln_worker_is_stopping(void);

/* Worker only. @func is called on the worker when it begins to stop. */
void mln_worker_set_stop_func(void (*func)(void));
