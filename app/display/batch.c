#include "base/text.h"
#include "display/claims.h"
#include "model/label.h"
#include "session/coordinator/session.h"

G_DEFINE_FINAL_TYPE(MlnBatch, mln_batch, G_TYPE_OBJECT)

static guint progress_signal;

static void
step_free(MlnStep *step)
{
  g_object_unref(step->display);
  mln_settings_free(step->settings);
  mln_settings_free(step->before);
  mln_settings_free(step->missed_before);
  mln_settings_free(step->leaves_missed);
  g_clear_error(&step->failure);
  g_free(step->note);
  mln_outcome_free(step->outcome);
  g_free(step);
}

static void
forget_lines(MlnBatch *self)
{
  g_clear_pointer(&self->by_place, mln_places_free);
  g_clear_pointer(&self->reading, g_hash_table_unref);
  g_clear_pointer(&self->ready, g_hash_table_unref);
}

static void
index_lines(MlnBatch *self)
{
  self->by_place = mln_places_new();
  self->reading = g_hash_table_new(NULL, NULL);
  self->ready = g_hash_table_new(NULL, NULL);
  for (guint i = 0; i < self->steps->len; i++) {
    MlnStep *step = self->steps->pdata[i];

    mln_places_add(self->by_place, &mln_display_get_address(step->display)->endpoint, step);
  }
}

static void
mln_batch_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_BATCH(object)->steps);
  g_clear_pointer(&MLN_BATCH(object)->by_display, g_hash_table_unref);
  forget_lines(MLN_BATCH(object));
  mln_settings_free(MLN_BATCH(object)->surveyed);
  G_OBJECT_CLASS(mln_batch_parent_class)->finalize(object);
}

static void
mln_batch_class_init(MlnBatchClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_batch_finalize;
  progress_signal = g_signal_new("progress", MLN_TYPE_BATCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
  g_signal_new("note", MLN_TYPE_BATCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               MLN_TYPE_DISPLAY, G_TYPE_STRING);
}

static void
mln_batch_init(MlnBatch *self)
{
  self->steps = g_ptr_array_new_with_free_func((GDestroyNotify)step_free);
  mln_timer_init(&self->stagger_timer, (MlnTimerFunc)mln_batch_send_staggered, self);
}

MlnBatch *
mln_batch_new(void)
{
  return g_object_new(MLN_TYPE_BATCH, NULL);
}

MlnStep *
mln_batch_add(MlnBatch *self, MlnDisplay *display, const MlnSettings *settings)
{
  MlnStep *step = g_new(MlnStep, 1);

  *step = (MlnStep){.batch = self,
                    .display = g_object_ref(display),
                    .settings = mln_settings_copy(settings),
                    .before = mln_settings_new(),
                    .missed_before = mln_settings_new()};
  g_ptr_array_add(self->steps, step);
  if (self->by_display && !g_hash_table_contains(self->by_display, display))
    g_hash_table_insert(self->by_display, display, step);
  return step;
}

MlnBatch *
mln_batch_new_for(const GPtrArray *displays, const MlnSettings *settings)
{
  MlnBatch *self = mln_batch_new();

  for (guint i = 0; i < displays->len; i++)
    mln_batch_add(self, displays->pdata[i], settings);
  return self;
}

void
mln_batch_remove(MlnBatch *self, guint index)
{
  g_clear_pointer(&self->by_display, g_hash_table_unref);
  g_ptr_array_remove_index(self->steps, index);
}

guint
mln_batch_len(MlnBatch *self)
{
  return self->steps->len;
}

MlnStep *
mln_batch_step(MlnBatch *self, guint index)
{
  return self->steps->pdata[index];
}

MlnStep *
mln_batch_find(MlnBatch *self, MlnDisplay *display)
{
  if (!self->by_display) {
    self->by_display = g_hash_table_new(NULL, NULL);
    for (guint i = self->steps->len; i-- > 0;)
      g_hash_table_insert(self->by_display, mln_batch_step(self, i)->display,
                          self->steps->pdata[i]);
  }
  return g_hash_table_lookup(self->by_display, display);
}

GPtrArray *
mln_batch_list_displays(MlnBatch *self)
{
  GPtrArray *displays = g_ptr_array_new();

  for (guint i = 0; i < self->steps->len; i++)
    g_ptr_array_add(displays, mln_batch_step(self, i)->display);
  return displays;
}

gboolean
mln_batch_is_writing(MlnBatch *self)
{
  return self->task && self->kind != MLN_BATCH_READS;
}

guint
mln_batch_count_done(MlnBatch *self)
{
  return self->done;
}

const GError *
mln_step_error(const MlnStep *step)
{
  return step->outcome ? mln_outcome_error(step->outcome) : NULL;
}

guint
mln_batch_count_failed(MlnBatch *self)
{
  guint failed = 0;

  for (guint i = 0; i < self->steps->len; i++)
    failed += mln_step_error(self->steps->pdata[i]) ? 1 : 0;
  return failed;
}

char *
mln_step_describe_errors(const MlnStep *step)
{
  const MlnOutcome *outcome = step->outcome;
  GString *text = g_string_new(outcome->connection ? outcome->connection->message : NULL);

  for (guint i = 0; !outcome->connection && i < outcome->len; i++) {
    const MlnItem *item = &outcome->items[i];
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(step->display), item->name);

    /* In standby most features fail alike, so the message is given once. */
    if (mln_error_is(item->error, MLN_ERROR_STANDBY)) {
      if (!strstr(text->str, item->error->message))
        mln_text_append_item(text, "\n", item->error->message);
    } else if (item->error && !mln_error_is(item->error, MLN_ERROR_SUPERSEDED)) {
      mln_text_append_item(text, "\n",
                           feature ? feature->label : mln_feature_label(NULL, item->name));
      g_string_append_printf(text, ": %s", item->error->message);
    }
  }
  return g_string_free(text, FALSE);
}

void
mln_step_add_note(MlnStep *step, const char *text)
{
  g_autofree char *earlier = step->note;

  step->note = earlier ? g_strjoin(" ", earlier, text, NULL) : g_strdup(text);
  g_signal_emit_by_name(step->batch, "note", step->display, text);
}

const char *
mln_batch_get_by(MlnBatch *self)
{
  return self->by;
}

void
mln_batch_set_stagger(MlnBatch *self, guint ms)
{
  self->stagger_ms = ms;
}

guint64
mln_batch_next_order(void)
{
  static guint64 last;

  return ++last;
}

void
mln_batch_set_order(MlnBatch *self, guint64 order)
{
  self->order = order;
}

void
mln_batch_continue(MlnBatch *self, MlnBatch *earlier)
{
  if (!self->visit)
    self->visit = earlier->visit;
}

void
mln_batch_set_undoable(MlnBatch *self)
{
  self->undoable = TRUE;
}

gboolean
mln_batch_is_overtaken(MlnBatch *self)
{
  return self->overtaken;
}

MlnBatch *
mln_batch_new_retry(MlnBatch *self)
{
  MlnBatch *retry = mln_batch_new();

  retry->kind = self->kind;
  retry->func = self->func;
  retry->filter = self->filter;
  retry->surveyed = self->surveyed ? mln_settings_copy(self->surveyed) : NULL;
  retry->stagger_ms = self->stagger_ms;
  retry->order = self->order;
  retry->visit = mln_batch_next_order();
  retry->undoable = self->undoable;
  for (guint i = 0; i < self->steps->len; i++) {
    const MlnStep *step = self->steps->pdata[i];

    if (mln_step_error(step))
      mln_settings_put_all(mln_batch_add(retry, step->display, step->settings)->before,
                           step->before);
  }
  return retry;
}

static void
end(MlnBatch *self)
{
  g_autoptr(GTask) task = g_steal_pointer(&self->task);

  mln_timer_stop(&self->stagger_timer);
  forget_lines(self);
  g_cancellable_disconnect(g_task_get_cancellable(task), self->cancel_handler);
  g_task_return_boolean(task, TRUE);
}

void
mln_step_end(MlnStep *step, MlnOutcome *outcome)
{
  MlnBatch *self = step->batch;

  step->outcome = outcome;
  if (step->claims)
    mln_step_dequeue(step, outcome);
  g_clear_object(&step->cancellable);
  self->done++;
  g_signal_emit(self, progress_signal, 0);
  if (self->done == self->steps->len)
    end(self);
}

void
mln_step_end_with_call(GObject *display, GAsyncResult *result, gpointer step)
{
  mln_step_end(step, mln_display_finish(MLN_DISPLAY(display), result));
}

static void
on_cancelled(GCancellable *cancellable, MlnBatch *self)
{
  for (guint i = 0; i < self->steps->len; i++) {
    g_cancellable_cancel(mln_batch_step(self, i)->cancellable);
    mln_display_start_steps(mln_batch_step(self, i)->display);
  }
  mln_batch_send_ready(self, NULL);
  mln_batch_send_staggered(self);
}

static void
begin(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable, GAsyncReadyCallback callback,
      gpointer user_data)
{
  g_assert(!self->task);
  self->task = g_task_new(self, cancellable, callback, user_data);
  self->func = func;
  if (!self->visit)
    self->visit = mln_batch_next_order();
  self->done = 0;
  self->cancel_handler = 0;
  for (guint i = 0; i < self->steps->len; i++)
    g_clear_pointer(&mln_batch_step(self, i)->outcome, mln_outcome_free);
}

void
mln_batch_run_at_once(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  begin(self, func, cancellable, callback, user_data);
  mln_session_begin_batch();
  for (guint i = 0; i < self->steps->len; i++) {
    g_set_object(&mln_batch_step(self, i)->cancellable, cancellable);
    func(self->steps->pdata[i]);
  }
  mln_session_end_batch();
  if (self->steps->len == 0)
    end(self);
}

void
mln_batch_run(MlnBatch *self, MlnBatchKind kind, MlnStepFunc func, GCancellable *cancellable,
              GAsyncReadyCallback callback, gpointer user_data)
{
  begin(self, func, cancellable, callback, user_data);
  self->kind = kind;
  self->is_starting = TRUE;
  if (kind != MLN_BATCH_READS)
    index_lines(self);
  if (!self->order)
    self->order = mln_batch_next_order();
  for (guint i = 0; i < self->steps->len; i++) {
    mln_batch_step(self, i)->cancellable = g_cancellable_new();
    mln_step_enqueue(self->steps->pdata[i]);
  }
  if (cancellable)
    self->cancel_handler = g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), self, NULL);

  mln_session_begin_batch();

  for (guint i = 0; i < self->steps->len; i++)
    mln_display_start_steps(mln_batch_step(self, i)->display);
  self->is_starting = FALSE;
  mln_batch_send_ready(self, NULL);
  mln_session_end_batch();
  if (self->steps->len == 0)
    end(self);
}

void
mln_batch_repeat_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer user_data)
{
  mln_batch_run(self, self->kind, self->func, cancellable, callback, user_data);
}
