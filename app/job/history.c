#include "job/history.h"

#include "job/job-private.h"

#define ENTRIES_KEPT 200

static void
entry_free(gpointer data)
{
  MlnHistoryEntry *entry = data;

  g_free(entry->label);
  g_object_unref(entry->first);
  g_object_unref(entry->last);
  g_free(entry);
}

void
mln_history_clear(MlnHistory *history)
{
  g_queue_clear_full(&history->sides[MLN_HISTORY_UNDO], entry_free);
  g_queue_clear_full(&history->sides[MLN_HISTORY_REDO], entry_free);
}

void
mln_history_record(MlnHistory *history, MlnJob *job)
{
  GQueue *undo = &history->sides[MLN_HISTORY_UNDO];
  MlnHistoryEntry *newest = g_queue_peek_head(undo);

  if (job->flags & MLN_JOB_CONTINUES && history->may_continue &&
      g_str_equal(newest->label, job->label)) {
    for (guint i = 0; i < job->edits->len; i++)
      g_ptr_array_add(newest->first->edits, mln_site_edit_ref(job->edits->pdata[i]));
    g_set_object(&newest->last, job);
    return;
  }

  MlnHistoryEntry entry = {
      .label = g_strdup(job->label), .first = g_object_ref(job), .last = g_object_ref(job)};
  g_queue_push_head(undo, g_memdup2(&entry, sizeof entry));
  if (undo->length > ENTRIES_KEPT)
    entry_free(g_queue_pop_tail(undo));
  g_queue_clear_full(&history->sides[MLN_HISTORY_REDO], entry_free);
  history->may_continue = TRUE;
}

void
mln_history_review(MlnHistory *history, MlnJob *job)
{
  for (MlnHistorySide side = 0; side < G_N_ELEMENTS(history->sides); side++)
    for (GList *l = history->sides[side].head; l; l = l->next) {
      MlnHistoryEntry *entry = l->data;

      if (entry->first != job || entry->last != job || mln_job_has_effect(job))
        continue;
      history->may_continue &= l != history->sides[MLN_HISTORY_UNDO].head;
      g_queue_delete_link(&history->sides[side], l);
      entry_free(entry);
      return;
    }
}

MlnHistoryEntry *
mln_history_peek(MlnHistory *history, MlnHistorySide side)
{
  return g_queue_peek_head(&history->sides[side]);
}

void
mln_history_move(MlnHistory *history, MlnHistorySide side)
{
  g_queue_push_head(&history->sides[side == MLN_HISTORY_UNDO ? MLN_HISTORY_REDO : MLN_HISTORY_UNDO],
                    g_queue_pop_head(&history->sides[side]));
  history->may_continue = FALSE;
}
