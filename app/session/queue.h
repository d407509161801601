/* The queue of one display: its calls, and the operations that carry them out. */
#pragma once

#include "session/cache.h"
#include "session/operation.h"

typedef struct {
  GPtrArray *calls;
  GPtrArray *ops;
  MlnOp *current; /* the one in flight; NULL if it has been dropped */
  GQueue ended;   /* MlnCall, for the owner to take and return */
} MlnQueue;

void mln_queue_init(MlnQueue *queue);
void mln_queue_clear(MlnQueue *queue);

void mln_queue_add(MlnQueue *queue, MlnCall *call);
/* Turns the new calls into operations. If a call ends a slider drag, @cache's drag is cleared
 * too. */
void mln_queue_plan(MlnQueue *queue, const MlnModel *model, MlnReportCache *cache);
/* Drops all operations so that the calls are planned again, for example for another model. */
void mln_queue_unplan(MlnQueue *queue);
void mln_queue_end_drag(MlnQueue *queue, MlnReportCache *cache);

/* The operation to send next, which may not be due yet. Reads are left out @while_starting. */
MlnOp *mln_queue_next_op(const MlnQueue *queue, gboolean while_starting);
/* The newest operation of @kind for the command @home, or for any command if @home is NULL. */
MlnOp *mln_queue_find_op(const MlnQueue *queue, MlnCallKind kind, const MlnCommand *home);
const MlnCall *mln_queue_most_urgent_call(const MlnQueue *queue);
MlnVisit mln_queue_newest_visit(const MlnQueue *queue);
gboolean mln_queue_asks_for(const MlnQueue *queue, MlnCallKind kind, const char *name);
gboolean mln_queue_wants_on(const MlnQueue *queue);
gboolean mln_queue_has_unfinished_write(const MlnQueue *queue);

/* Finishes the reads that @report answers. */
void mln_queue_serve_reads(MlnQueue *queue, const MlnCommand *command, const MlnBytes *report);
void mln_queue_drop_op(MlnQueue *queue, MlnOp *op);
void mln_queue_end_call(MlnQueue *queue, MlnCall *call);
/* Fails every call with @error, except flushes. */
void mln_queue_fail_all(MlnQueue *queue, const GError *error);

typedef enum {
  MLN_CANCEL_ASKED, /* the calls whose cancellable is cancelled */
  MLN_CANCEL_ALL,
} MlnCancelScope;

/* Cancels calls. An operation that would leave the display half changed runs to its end, unless
 * @at_any_cost. */
void mln_queue_cancel(MlnQueue *queue, MlnCancelScope scope, gboolean at_any_cost);
