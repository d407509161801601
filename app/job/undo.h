/* The jobs that can be undone and redone, settings and site edits alike, in the order of asking.
 * Part of MlnJobList. */

#pragma once

#include "job/job.h"

typedef enum {
  MLN_SIDE_UNDO,
  MLN_SIDE_REDO,
} MlnUndoSide;

/* One step: a job, or the first and the last of a run such as a drag. */
typedef struct {
  char *label;
  MlnJob *first;
  MlnJob *last;
} MlnUndoEntry;

typedef struct {
  GQueue sides[2]; /* MlnUndoEntry, the newest first */
  gboolean may_continue;
} MlnUndoStack;

void mln_undo_stack_clear(MlnUndoStack *stack);
void mln_undo_stack_record(MlnUndoStack *stack, MlnJob *job);
/* Drops the entry that is @job alone, if it has had no effect. */
void mln_undo_stack_review(MlnUndoStack *stack, MlnJob *job);
/* NULL if there is nothing on that side. */
MlnUndoEntry *mln_undo_stack_peek(MlnUndoStack *stack, MlnUndoSide side);
/* Moves the newest entry to the other side. */
void mln_undo_stack_move(MlnUndoStack *stack, MlnUndoSide side);
