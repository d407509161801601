/* Decides whether a display applied an operation's values, from the Set's reply and the
 * read-back. */
#pragma once

#include "session/progress.h"

/* Whether a read-back can show that the Set arrived. It cannot for a write-only feature, or for a
 * feature with the "confirms" flag that may already have had the wanted value. */
gboolean mln_verdict_can_prove(const MlnOp *op);
/* Returns NULL if @item was applied, or else the error. @now is the value that was read back, or
 * MLN_VALUE_NONE. */
GError *mln_verdict_on_item(const MlnOpContext *context, const MlnOp *op, const MlnCallItem *item,
                            const MlnValue *now);
/* Whether @report shows that every item was applied. */
gboolean mln_verdict_has_taken(const MlnOpContext *context, const MlnOp *op,
                               const MlnBytes *report);
/* Whether the "off" in @report may only mean sleep for lack of a signal, and so does not show that
 * the Power Off in @op is done. Some displays report that sleep with a different code. */
gboolean mln_verdict_may_only_sleep(const MlnOpContext *context, const MlnOp *op,
                                    const MlnBytes *report);
/* If @report has the wall size that was sent but with rows and columns swapped, fails @op's items
 * and returns TRUE. */
gboolean mln_verdict_ends_on_sides(const MlnOpContext *context, MlnOp *op, const MlnBytes *report);
/* Once a display has swapped rows and columns, rejects a Set of any other non-square size. An undo
 * would otherwise write back a size that was read the wrong way round. */
gboolean mln_verdict_check_size(const MlnOpContext *context, const MlnCommand *command,
                                const MlnBytes *data, GError **error);
