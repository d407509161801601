/* Undo and redo of what was written to displays.
 *
 * Signals:
 *   "changed" () */
#pragma once

#include "site/batch.h"

#define MLN_TYPE_HISTORY (mln_history_get_type())
G_DECLARE_FINAL_TYPE(MlnHistory, mln_history, MLN, HISTORY, GObject)

typedef enum {
  MLN_HISTORY_UNDO,
  MLN_HISTORY_REDO,
} MlnHistorySide;

MlnHistory *mln_history_new(void);

/* Records a batch that has been started. With @continues, it is a later step of the drag that the
 * last entry began, and the two are one step. */
void mln_history_record(MlnHistory *self, const char *label, MlnBatch *batch, gboolean continues);

/* Drops @batch's entry if it has ended without changing anything. */
void mln_history_review(MlnHistory *self, MlnBatch *batch);

/* NULL if there is nothing on that side. */
const char *mln_history_label(MlnHistory *self, MlnHistorySide side);

/* Moves the newest entry to the other side, and returns the batch that the caller must write. */
MlnBatch *mln_history_take(MlnHistory *self, MlnHistorySide side);
