#include "site/history.h"

#define ENTRIES_KEPT 200

typedef struct {
  char *label;
  MlnBatch *batch;
  gboolean is_drag;
} Entry;

struct _MlnHistory {
  GObject parent_instance;

  GQueue sides[2]; /* Entry, the newest first */
};

G_DEFINE_FINAL_TYPE(MlnHistory, mln_history, G_TYPE_OBJECT)

static guint changed_signal;

static void
entry_free(gpointer data)
{
  Entry *entry = data;

  g_free(entry->label);
  g_object_unref(entry->batch);
  g_free(entry);
}

static void
mln_history_finalize(GObject *object)
{
  MlnHistory *self = MLN_HISTORY(object);

  g_queue_clear_full(&self->sides[MLN_HISTORY_UNDO], entry_free);
  g_queue_clear_full(&self->sides[MLN_HISTORY_REDO], entry_free);
  G_OBJECT_CLASS(mln_history_parent_class)->finalize(object);
}

static void
mln_history_class_init(MlnHistoryClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_history_finalize;
  changed_signal = g_signal_new("changed", MLN_TYPE_HISTORY, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
mln_history_init(MlnHistory *self)
{
}

MlnHistory *
mln_history_new(void)
{
  return g_object_new(MLN_TYPE_HISTORY, NULL);
}

static void
inherit_before(MlnBatch *batch, MlnBatch *earlier)
{
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    MlnStep *step = mln_batch_step(batch, i);
    const MlnStep *first = mln_batch_find(earlier, step->display);

    if (first)
      mln_settings_put_all(step->before, first->before);
  }
}

void
mln_history_record(MlnHistory *self, const char *label, MlnBatch *batch, gboolean continues)
{
  GQueue *undo = &self->sides[MLN_HISTORY_UNDO];
  Entry *last = g_queue_peek_head(undo);

  if (continues && last && g_str_equal(last->label, label)) {
    inherit_before(batch, last->batch);
    g_set_object(&last->batch, batch);
    last->is_drag = TRUE;
    return;
  }
  g_queue_push_head(
      undo,
      g_memdup2(&(Entry){.label = g_strdup(label), .batch = g_object_ref(batch)}, sizeof(Entry)));
  if (undo->length > ENTRIES_KEPT)
    entry_free(g_queue_pop_tail(undo));
  g_queue_clear_full(&self->sides[MLN_HISTORY_REDO], entry_free);
  g_signal_emit(self, changed_signal, 0);
}

static gboolean
may_have_changed(const MlnStep *step)
{
  for (guint i = 0; i < step->outcome->len; i++) {
    const MlnItem *item = &step->outcome->items[i];

    if (mln_settings_get(step->before, item->name) &&
        !mln_error_is(item->error, MLN_ERROR_REFUSED) &&
        !mln_error_is(item->error, MLN_ERROR_STANDBY) &&
        !mln_error_is(item->error, MLN_ERROR_INCOMPLETE) &&
        !mln_error_is(item->error, MLN_ERROR_BAD_INPUT))
      return TRUE;
  }
  return FALSE;
}

void
mln_history_review(MlnHistory *self, MlnBatch *batch)
{
  GQueue *undo = &self->sides[MLN_HISTORY_UNDO];

  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (may_have_changed(mln_batch_step(batch, i)))
      return;
  for (GList *l = undo->head; l; l = l->next) {
    Entry *entry = l->data;

    if (entry->batch == batch && !entry->is_drag) {
      g_queue_delete_link(undo, l);
      entry_free(entry);
      g_signal_emit(self, changed_signal, 0);
      return;
    }
  }
}

const char *
mln_history_label(MlnHistory *self, MlnHistorySide side)
{
  const Entry *entry = g_queue_peek_head(&self->sides[side]);

  return entry ? entry->label : NULL;
}

MlnBatch *
mln_history_take(MlnHistory *self, MlnHistorySide side)
{
  Entry *entry = g_queue_pop_head(&self->sides[side]);
  if (!entry)
    return NULL;

  MlnBatch *reverse = mln_batch_new_reverse(entry->batch);
  g_set_object(&entry->batch, reverse);
  g_queue_push_head(&self->sides[side == MLN_HISTORY_UNDO ? MLN_HISTORY_REDO : MLN_HISTORY_UNDO],
                    entry);
  g_signal_emit(self, changed_signal, 0);
  return reverse;
}
