#include "job/undo.h"

#include "job/job-private.h"

#define ENTRIES_KEPT 200

static void
entry_free(gpointer data)
{
  MlnUndoEntry *entry = data;

  g_free(entry->label);
  g_object_unref(entry->first);
  g_object_unref(entry->last);
  g_free(entry);
}

void
mln_undo_stack_clear(MlnUndoStack *stack)
{
  g_queue_clear_full(&stack->sides[MLN_SIDE_UNDO], entry_free);
  g_queue_clear_full(&stack->sides[MLN_SIDE_REDO], entry_free);
}

void
mln_undo_stack_record(MlnUndoStack *stack, MlnJob *job)
{
  GQueue *undo = &stack->sides[MLN_SIDE_UNDO];
  MlnUndoEntry *newest = g_queue_peek_head(undo);

  if (job->flags & MLN_JOB_CONTINUES && stack->may_continue &&
      g_str_equal(newest->label, job->label)) {
    for (guint i = 0; i < job->edits->len; i++)
      g_ptr_array_add(newest->first->edits, mln_site_edit_ref(job->edits->pdata[i]));
    g_set_object(&newest->last, job);
    return;
  }

  MlnUndoEntry entry = {
      .label = g_strdup(job->label), .first = g_object_ref(job), .last = g_object_ref(job)};
  g_queue_push_head(undo, g_memdup2(&entry, sizeof entry));
  if (undo->length > ENTRIES_KEPT)
    entry_free(g_queue_pop_tail(undo));
  g_queue_clear_full(&stack->sides[MLN_SIDE_REDO], entry_free);
  stack->may_continue = TRUE;
}

void
mln_undo_stack_review(MlnUndoStack *stack, MlnJob *job)
{
  for (MlnUndoSide side = 0; side < G_N_ELEMENTS(stack->sides); side++)
    for (GList *l = stack->sides[side].head; l; l = l->next) {
      MlnUndoEntry *entry = l->data;

      if (entry->first != job || entry->last != job || mln_job_has_effect(job))
        continue;
      stack->may_continue &= l != stack->sides[MLN_SIDE_UNDO].head;
      g_queue_delete_link(&stack->sides[side], l);
      entry_free(entry);
      return;
    }
}

MlnUndoEntry *
mln_undo_stack_peek(MlnUndoStack *stack, MlnUndoSide side)
{
  return g_queue_peek_head(&stack->sides[side]);
}

void
mln_undo_stack_move(MlnUndoStack *stack, MlnUndoSide side)
{
  g_queue_push_head(&stack->sides[side == MLN_SIDE_UNDO ? MLN_SIDE_REDO : MLN_SIDE_UNDO],
                    g_queue_pop_head(&stack->sides[side]));
  stack->may_continue = FALSE;
}
