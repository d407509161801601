#include "base/notify.h"
#include "job/job-private.h"
#include "site/due.h"
#include "site/line.h"

#include <glib/gi18n.h>

G_DEFINE_FINAL_TYPE(MlnJob, mln_job, G_TYPE_OBJECT)

enum {
  PROP_LABEL = 1,
  PROP_PROGRESS,
  PROP_RUNNING,
  N_PROPS
};
static GParamSpec *properties[N_PROPS];

static void
mln_job_finalize(GObject *object)
{
  MlnJob *self = MLN_JOB(object);

  mln_job_set_data(self, NULL, NULL);
  g_ptr_array_unref(self->written);
  g_ptr_array_unref(self->edits);
  g_clear_object(&self->reserved);
  g_object_unref(self->outcome);
  g_object_unref(self->cancellable);
  g_object_unref(self->site);
  g_ptr_array_unref(self->entries);
  mln_journal_unref(self->journal);
  g_clear_error(&self->error);
  g_free(self->remark);
  g_free(self->done_text);
  g_free(self->label);
  G_OBJECT_CLASS(mln_job_parent_class)->finalize(object);
}

static void
mln_job_get_property(GObject *object, guint id, GValue *value, GParamSpec *pspec)
{
  MlnJob *self = MLN_JOB(object);

  if (id == PROP_LABEL)
    g_value_set_string(value, self->label);
  else if (id == PROP_PROGRESS)
    g_value_set_double(value, mln_job_get_progress(self));
  else
    g_value_set_boolean(value, mln_job_is_running(self));
}

static void
mln_job_class_init(MlnJobClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_job_finalize;
  G_OBJECT_CLASS(klass)->get_property = mln_job_get_property;
  properties[PROP_LABEL] = g_param_spec_string("label", NULL, NULL, NULL, MLN_PARAM_READABLE);
  properties[PROP_PROGRESS] =
      g_param_spec_double("progress", NULL, NULL, 0, 1, 1, MLN_PARAM_READABLE);
  properties[PROP_RUNNING] = g_param_spec_boolean("running", NULL, NULL, FALSE, MLN_PARAM_READABLE);
  g_object_class_install_properties(G_OBJECT_CLASS(klass), N_PROPS, properties);
  g_signal_new("ended", MLN_TYPE_JOB, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
  g_signal_new("note", MLN_TYPE_JOB, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 2,
               MLN_TYPE_DISPLAY, G_TYPE_STRING);
}

static void
mln_job_init(MlnJob *self)
{
  self->order = mln_batch_next_order();
  self->cancellable = g_cancellable_new();
  self->written = g_ptr_array_new_with_free_func(g_object_unref);
  self->edits = g_ptr_array_new_with_free_func((GDestroyNotify)mln_site_edit_unref);
  self->entries = g_ptr_array_new();
  self->outcome = mln_batch_new();
}

MlnJob *
mln_job_new(MlnSite *site, MlnJournal *journal, const char *label, MlnJobFlags flags,
            MlnJobPolicy policy)
{
  MlnJob *self = g_object_new(MLN_TYPE_JOB, NULL);

  self->site = g_object_ref(site);
  self->journal = mln_journal_ref(journal);
  self->label = g_strdup(label);
  self->flags = flags;
  self->policy = policy;
  return self;
}

void
mln_job_set_data(MlnJob *self, gpointer data, GDestroyNotify free_data)
{
  if (self->free_data)
    self->free_data(self->data);
  self->data = data;
  self->free_data = free_data;
}

static void
notify_changes(MlnJob *self)
{
  mln_notify_changes(self, properties, N_PROPS);
}

static void
emit_note(MlnJob *self, MlnDisplay *display, const char *note)
{
  g_signal_emit_by_name(self, "note", display, note);
}

static void
on_batch_ended(GObject *batch, GAsyncResult *result, gpointer job)
{
  g_autoptr(MlnJob) self = job;

  g_signal_handlers_disconnect_by_data(batch, self);
  g_clear_object(&self->running);
  g_set_object(&self->outcome, MLN_BATCH(batch));
  if (self->next && !self->abandoned)
    self->next(self, MLN_BATCH(batch));
  if (self->running)
    return;
  if (self->reserved)
    mln_batch_unreserve(self->reserved);
  g_clear_object(&self->reserved);
  if (!self->keeps_later)
    mln_job_keep(self);
  notify_changes(self);
  g_signal_emit_by_name(self, "ended");
}

void
mln_job_reserve(MlnJob *self, MlnBatch *batch)
{
  self->reserved = g_object_ref(batch);
  mln_batch_set_order(batch, self->order);
  mln_batch_reserve(batch);
}

static void
follow(MlnJob *self, MlnBatch *batch, MlnJobFunc next)
{
  g_object_ref(self);
  self->running = g_object_ref(batch);
  self->next = next;
  batch->by = self->policy.by;
  mln_batch_set_order(batch, self->order);
  mln_batch_continue(batch, self->outcome);
  mln_batch_set_stagger(batch, self->policy.stagger_ms);
  if (!(self->flags & MLN_JOB_UNRECORDED))
    mln_batch_set_undoable(batch);
  g_signal_connect_swapped(batch, "progress", G_CALLBACK(notify_changes), self);
  g_signal_connect_swapped(batch, "note", G_CALLBACK(emit_note), self);
  notify_changes(self);
}

static void
follow_write(MlnJob *self, MlnBatch *batch, MlnJobFunc next)
{
  follow(self, batch, next);
  g_ptr_array_add(self->written, g_object_ref(batch));
  mln_site_allow_broadcasts(self->site, batch, self->policy.broadcast);
  /* Repairing and catching up ask for nothing new. */
  if (!batch->catches_up && g_strcmp0(self->policy.by, MLN_BY_TIMETABLE) != 0)
    mln_timetable_note_requests(self->site, batch);
}

void
mln_job_write(MlnJob *self, MlnBatch *batch, MlnJobFunc next)
{
  gboolean live = (self->flags & MLN_JOB_LIVE) != 0;

  mln_job_plan_steps(self, batch, FALSE);
  follow_write(self, batch, next);
  mln_batch_write_async(batch, live ? MLN_WRITE_LIVE : MLN_WRITE_PLAIN, self->cancellable,
                        on_batch_ended, self);
}

void
mln_job_restore(MlnJob *self, MlnBatch *batch, MlnJobFunc next)
{
  mln_job_plan_steps(self, batch, TRUE);
  follow_write(self, batch, next);
  self->compares = TRUE;
  mln_batch_restore_async(batch, self->cancellable, on_batch_ended, self);
}

void
mln_job_survey(MlnJob *self, MlnBatch *batch, MlnFeatureFilter filter, MlnJobFunc next)
{
  follow(self, batch, next);
  mln_batch_survey_async(batch, filter, self->cancellable, on_batch_ended, self);
}

void
mln_job_run(MlnJob *self, MlnBatch *batch, MlnBatchKind kind, MlnStepFunc func, MlnJobFunc next)
{
  follow(self, batch, next);
  mln_batch_run(batch, kind, func, self->cancellable, on_batch_ended, self);
}

void
mln_job_note_change(MlnJob *self, MlnDisplay *display, const MlnSettings *held,
                    const MlnSettings *coming)
{
  MlnJournalEntry *entry = mln_journal_open(self->journal, display, self->label);
  const char *expected = mln_display_get_field(display, MLN_FIELD_SERIAL);
  MlnValue serial;

  /* No exchange is spent on the serial number, since a wall may have 225 tiles on one line. */
  if (mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial))
    expected = serial.text;
  entry->serial = *expected ? g_strdup(expected) : NULL;
  mln_settings_put_all(entry->held, held);
  mln_journal_note(entry, coming);
  g_ptr_array_add(self->entries, entry);
}

void
mln_job_delay_keeping(MlnJob *self)
{
  self->keeps_later = TRUE;
}

void
mln_job_keep(MlnJob *self)
{
  for (guint i = 0; i < self->entries->len; i++) {
    ((MlnJournalEntry *)self->entries->pdata[i])->original->len = 0;
    mln_journal_close(self->entries->pdata[i]);
  }
  g_ptr_array_set_size(self->entries, 0);
  mln_journal_save(self->journal, NULL);
}

void
mln_job_set_waiting(MlnJob *self, gboolean is_waiting)
{
  self->is_waiting = is_waiting;
}

gboolean
mln_job_is_waiting(MlnJob *self)
{
  return self->is_waiting;
}

void
mln_job_skip(MlnJob *self)
{
  g_autoptr(MlnBatch) nothing = mln_batch_new();

  mln_job_survey(self, nothing, mln_feature_is_any, NULL);
}

void
mln_job_repeat(MlnJob *self)
{
  g_autoptr(MlnBatch) retry = mln_batch_new_retry(self->outcome);

  g_cancellable_reset(self->cancellable);
  g_clear_pointer(&self->remark, g_free);
  g_ptr_array_add(self->written, g_object_ref(retry));
  follow(self, retry, NULL);
  mln_batch_repeat_async(retry, self->cancellable, on_batch_ended, self);
}

void
mln_job_keep_edit(MlnJob *self, MlnSiteEdit *edit)
{
  if (mln_site_edit_end(edit))
    g_ptr_array_add(self->edits, edit);
  else
    mln_site_edit_unref(edit);
}

void
mln_job_undo_edits(MlnJob *self)
{
  for (guint i = self->edits->len; i-- > 0;)
    mln_site_edit_undo(self->edits->pdata[i]);
}

MlnBatch *
mln_job_plan_reverse(MlnJob *self)
{
  MlnBatch *reverse = mln_batch_new();

  for (guint i = 0; i < self->written->len; i++)
    mln_batch_add_reverse(reverse, self->written->pdata[i]);
  return reverse;
}

gboolean
mln_job_has_effect(MlnJob *self)
{
  gboolean has_more = self->running && self->next && !self->abandoned;
  g_autoptr(MlnBatch) reverse =
      has_more || self->edits->len > 0 ? NULL : mln_job_plan_reverse(self);

  return !reverse || mln_batch_len(reverse) > 0;
}

const char *
mln_job_get_label(MlnJob *self)
{
  return self->label;
}

const char *
mln_job_get_by(MlnJob *self)
{
  return self->policy.by;
}

MlnJobFlags
mln_job_get_flags(MlnJob *self)
{
  return self->flags;
}

gboolean
mln_job_is_running(MlnJob *self)
{
  return self->running != NULL;
}

MlnBatch *
mln_job_get_running(MlnJob *self)
{
  return self->running;
}

double
mln_job_get_progress(MlnJob *self)
{
  return self->running && mln_batch_len(self->running) > 0
             ? (double)mln_batch_count_done(self->running) / mln_batch_len(self->running)
             : 1;
}

gboolean
mln_job_is_slow(MlnJob *self)
{
  return self->running && mln_batch_len(self->running) > 1 &&
         mln_value_is_choice(
             mln_settings_get(mln_batch_step(self->running, 0)->settings, MLN_POWER), "on");
}

void
mln_job_cancel(MlnJob *self)
{
  g_cancellable_cancel(self->cancellable);
}

gboolean
mln_job_is_cancelled(MlnJob *self)
{
  return g_cancellable_is_cancelled(self->cancellable);
}

MlnBatch *
mln_job_get_outcome(MlnJob *self)
{
  return self->outcome;
}

const GError *
mln_job_get_error(MlnJob *self)
{
  return self->error;
}

const char *
mln_job_get_remark(MlnJob *self)
{
  return self->remark;
}

MlnJob *
mln_job_when_done(MlnJob *self, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_free(self->done_text);
  self->done_text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  return self;
}

char *
mln_job_describe_success(MlnJob *self)
{
  char *planning = mln_job_describe_planning(self);

  if (planning)
    return planning;
  return self->remark || self->done_text ? g_strdup(self->remark ? self->remark : self->done_text)
                                         : g_strdup_printf(_("“%s” was carried out"), self->label);
}

gboolean
mln_job_has_succeeded(MlnJob *self)
{
  return !self->error && mln_batch_count_failed(self->outcome) == 0;
}

gboolean
mln_job_has_only_misses(MlnJob *self)
{
  for (guint i = 0; i < mln_batch_len(self->outcome); i++) {
    const MlnStep *step = mln_batch_step(self->outcome, i);

    for (const MlnItem *item = step->outcome->items;
         item < step->outcome->items + step->outcome->len; item++)
      if (item->error && !mln_error_is(item->error, MLN_ERROR_SUPERSEDED) &&
          !mln_display_get_claim(step->display, item->name, NULL) &&
          !mln_settings_get(mln_display_get_missed(step->display), item->name))
        return FALSE;
  }
  return TRUE;
}

gboolean
mln_job_can_retry(MlnJob *self)
{
  /* A job of several batches decides on each from the one before. */
  return !self->error && self->written->len > 0 &&
         self->outcome == self->written->pdata[self->written->len - 1];
}

gboolean
mln_job_is_overtaken(MlnJob *self)
{
  gboolean overtaken = self->abandoned;

  for (guint i = 0; i < self->written->len; i++)
    overtaken |= mln_batch_is_overtaken(self->written->pdata[i]);
  return overtaken;
}
