/* Whether an operation's values have taken, going by the reply to its Set and by the read-back. */
#pragma once

#include "session/progress.h"

/* Whether a read-back can show that the Set arrived. It cannot for a Set that confirms other values
 * and may have been on already. */
gboolean mln_verdict_can_prove(const MlnOp *op);
/* NULL if @item has taken. @now is the value that was read back, or MLN_VALUE_NONE. */
GError *mln_verdict_on_item(const MlnOpContext *context, const MlnOp *op, const MlnCallItem *item,
                            const MlnValue *now);
/* Whether @report shows that every item has taken. */
gboolean mln_verdict_has_taken(const MlnOpContext *context, const MlnOp *op,
                               const MlnBytes *report);
/* A display that sleeps for want of a signal also reads as "off", but some use another code. */
gboolean mln_verdict_may_only_sleep(const MlnOpContext *context, const MlnOp *op,
                                    const MlnBytes *report);
/* TRUE if @report has the size that was sent with its sides exchanged, which ends the operation. */
gboolean mln_verdict_ends_on_sides(const MlnOpContext *context, MlnOp *op, const MlnBytes *report);
/* After that, it fails for a Set of any other size that is not square. Undoing would write back a
 * size that was read the wrong way round. */
gboolean mln_verdict_check_size(const MlnOpContext *context, const MlnCommand *command,
                                const MlnBytes *data, GError **error);
