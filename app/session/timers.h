/* Reads and writes LG's lists of timers, in place of progress.c. These functions send nothing, but
 * tell the coordinator what to send.
 *
 * A write reads the lists, sends the differences, and reads them again, until they match. A Set is
 * never repeated without reading first, because it could add a timer twice or delete the wrong
 * one. */
#pragma once

#include "session/progress.h"

/* Whether @op is for the command with the flag "timer-lists". */
gboolean mln_op_is_for_timers(const MlnOp *op);

/* Fills in the next @request, except for its ID. It gives the same one until mln_timers_heard() is
 * called. */
MlnOpMove mln_timers_next(MlnOp *op, MlnRequest *request);

/* Handles the result of that request. Once the lists have been read in their final state, @report
 * is set to the schedule pages. A write finishes its own items. For a read, the caller does that
 * after MLN_OP_ENDED, from @report or @error. */
MlnOpMove mln_timers_heard(const MlnOpContext *context, MlnOp *op, const MlnResult *result,
                           MlnBytes *report, GError **error);

/* Whether the list @side was switched on, when @op last read it. */
gboolean mln_timers_is_on(const MlnOp *op, MlnTimerSide side);

/* Makes @op read the lists again from the start, because they may have changed. Does nothing if @op
 * is not for timers. */
void mln_timers_doubt(MlnOp *op);
