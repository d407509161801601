/* The jobs that can be undone and redone, settings and site edits alike, in the order of asking.
 * Part of MlnJobList. */

#pragma once

#include "job/job.h"

typedef enum {
  MLN_HISTORY_UNDO,
  MLN_HISTORY_REDO,
} MlnHistorySide;

/* One step: a job, or the first and the last of a run such as a drag. */
typedef struct {
  char *label;
  MlnJob *first;
  MlnJob *last;
} MlnHistoryEntry;

typedef struct {
  GQueue sides[2]; /* MlnHistoryEntry, the newest first */
  gboolean may_continue;
} MlnHistory;

void mln_history_clear(MlnHistory *history);
void mln_history_record(MlnHistory *history, MlnJob *job);
/* Drops the entry that is @job alone, if it has had no effect. */
void mln_history_review(MlnHistory *history, MlnJob *job);
/* NULL if there is nothing on that side. */
MlnHistoryEntry *mln_history_peek(MlnHistory *history, MlnHistorySide side);
/* Moves the newest entry to the other side. */
void mln_history_move(MlnHistory *history, MlnHistorySide side);
