/* Reads and writes LG's lists of timers, in place of progress.c. These functions send nothing.
 *
 * A write reads the lists, sends what differs, and reads them again, until they are right. No Set
 * is ever repeated without that: it would add a timer twice, or delete the next one. */
#pragma once

#include "session/progress.h"

/* Whether @op is for the command with the flag "timer-lists". */
gboolean mln_op_is_for_timers(const MlnOp *op);

/* Fills in all of @request but its ID. Until something is heard, it gives the same again. */
MlnOpMove mln_timers_next(MlnOp *op, MlnRequest *request);

/* @report gets the pages, if this has ended a reading that others may rely on. A write finishes its
 * own items. A read leaves that to the caller, and with MLN_OP_ENDED has a @report or an @error. */
MlnOpMove mln_timers_heard(const MlnOpContext *context, MlnOp *op, const MlnResult *result,
                           MlnBytes *report, GError **error);

/* A list's switch, as @op read it for its last @report. */
gboolean mln_timers_is_on(const MlnOp *op, MlnTimerSide side);

/* Makes @op, which may be of any kind, start reading again: the lists may have changed. */
void mln_timers_doubt(MlnOp *op);
