/* Runs batches for the window: with progress, Undo, and a word on how they went. */

#include "ui/desk.h"
#include "ui/dialogs/outcome-dialog.h"

typedef struct {
  MlnDesk *desk;
  char *label;
  MlnHow how;
  MlnBatchFunc done;
  GObject *owner;
  GCancellable *cancellable;
} Job;

static Job *
job_new(MlnDesk *self, const char *label, MlnHow how, MlnBatchFunc done, GObject *owner)
{
  Job job = {.desk = g_object_ref(self),
             .label = g_strdup(label),
             .how = how,
             .done = done,
             .owner = owner ? g_object_ref(owner) : NULL};

  return g_memdup2(&job, sizeof job);
}

static void
job_free(Job *job)
{
  g_object_unref(job->desk);
  g_clear_object(&job->owner);
  g_clear_object(&job->cancellable);
  g_free(job->label);
  g_free(job);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Job, job_free)

static void
on_progress(MlnDesk *self, MlnBatch *batch)
{
  for (GList *l = self->work; l; l = l->next) {
    MlnWork *work = l->data;

    if (work->batch == batch && mln_batch_count_done(batch) == mln_batch_len(batch)) {
      self->work = g_list_delete_link(self->work, l);
      g_signal_handlers_disconnect_by_func(batch, on_progress, self);
      g_object_unref(work->cancellable);
      g_free(work->label);
      g_free(work);
      break;
    }
  }
  g_signal_emit_by_name(self, "work");
}

GCancellable *
mln_desk_track(MlnDesk *self, const char *label, MlnBatch *batch)
{
  if (mln_batch_len(batch) == 0)
    return NULL;

  MlnWork work = {.label = g_strdup(label), .batch = batch, .cancellable = g_cancellable_new()};
  self->work = g_list_prepend(self->work, g_memdup2(&work, sizeof work));
  MLN_CONNECT(batch, "progress", on_progress, self);
  g_signal_emit_by_name(self, "work");
  return work.cancellable;
}

const MlnWork *
mln_desk_get_work(MlnDesk *self)
{
  return self->work ? self->work->data : NULL;
}

static void
on_details(MlnDesk *self, AdwToast *toast)
{
  mln_outcome_dialog_present(self, g_object_get_data(G_OBJECT(toast), "label"),
                             g_object_get_data(G_OBJECT(toast), "batch"), MLN_OUTCOME_RETRY);
}

static void
dismiss_outcome(MlnDesk *self)
{
  if (self->outcome_toast)
    adw_toast_dismiss(self->outcome_toast);
  g_clear_weak_pointer(&self->outcome_toast);
}

static AdwToast *
toast_failure(MlnDesk *self, const char *label, MlnBatch *batch)
{
  guint failed = mln_batch_count_failed(batch);
  AdwToast *toast =
      mln_batch_len(batch) == 1
          ? mln_desk_toast(self, "%s: %s", label, mln_step_error(mln_batch_step(batch, 0))->message)
          : mln_desk_toast(
                self,
                ngettext("%s: %u display of %u failed", "%s: %u displays of %u failed", failed),
                label, failed, mln_batch_len(batch));

  g_object_set(toast, "button-label", _("_Details"), "timeout", 15, NULL);
  g_object_set_data_full(G_OBJECT(toast), "label", g_strdup(label), g_free);
  g_object_set_data_full(G_OBJECT(toast), "batch", g_object_ref(batch), g_object_unref);
  MLN_CONNECT(toast, "button-clicked", on_details, self);
  return toast;
}

void
mln_desk_announce(MlnDesk *self, const char *label, MlnBatch *batch, MlnHow how)
{
  gboolean failed = mln_batch_count_failed(batch) > 0;

  if (failed ? how & MLN_HOW_IN_ROW && mln_batch_len(batch) == 1 : !(how & MLN_HOW_ANNOUNCED))
    return;
  dismiss_outcome(self);
  AdwToast *toast =
      failed ? toast_failure(self, label, batch) : mln_desk_toast(self, _("%s: done"), label);
  if (!failed && g_strcmp0(mln_history_label(self->history, MLN_HISTORY_UNDO), label) == 0)
    g_object_set(toast, "button-label", _("_Undo"), "action-name", "win.undo", NULL);
  g_set_weak_pointer(&self->outcome_toast, toast);
}

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(Job) job = user_data;

  mln_history_review(job->desk->history, MLN_BATCH(source));
  mln_desk_announce(job->desk, job->label, MLN_BATCH(source), job->how);
}

static gboolean
switches_on(MlnBatch *batch)
{
  return mln_batch_len(batch) > 1 &&
         mln_value_is_choice(mln_settings_get(mln_batch_step(batch, 0)->settings, MLN_POWER), "on");
}

static void
stagger(const MlnDesk *self, MlnBatch *batch)
{
  if (switches_on(batch))
    mln_batch_set_stagger(batch, (guint)g_settings_get_int(self->settings, "stagger") * 1000);
}

static gboolean
is_uniform(MlnBatch *batch)
{
  const MlnSettings *first = mln_batch_step(batch, 0)->settings;

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnSettings *settings = mln_batch_step(batch, i)->settings;

    if (settings->len != 1 || first->items[0].name != settings->items[0].name ||
        !mln_value_equal(&first->items[0].value, &settings->items[0].value))
      return FALSE;
  }
  return TRUE;
}

void
mln_desk_write(MlnDesk *self, const char *label, MlnBatch *batch, MlnHow how)
{
  if (mln_batch_len(batch) == 0)
    return;

  Job *job = job_new(self, label, how, NULL, NULL);
  GCancellable *cancellable =
      how & MLN_HOW_ANNOUNCED || switches_on(batch) ? mln_desk_track(self, label, batch) : NULL;
  /* Its Undo would now undo this change instead. */
  if (!(how & MLN_HOW_CONTINUES))
    dismiss_outcome(self);
  stagger(self, batch);
  if (self->broadcast && !(how & MLN_HOW_LIVE) && mln_batch_len(batch) > 1 && is_uniform(batch))
    mln_batch_broadcast_async(batch, cancellable, on_written, job);
  else
    mln_batch_write_async(batch, how & MLN_HOW_LIVE ? MLN_WRITE_LIVE : MLN_WRITE_PLAIN, cancellable,
                          on_written, job);
  mln_history_record(self->history, label, batch, (how & MLN_HOW_CONTINUES) != 0);
}

static void
on_restored(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(Job) job = user_data;
  MlnBatch *batch = MLN_BATCH(source);
  g_autoptr(MlnBatch) reverse = mln_batch_new_reverse(batch);

  if (mln_batch_len(reverse) > 0)
    mln_history_record(job->desk->history, job->label, batch, FALSE);
  if (mln_batch_len(reverse) == 0 && mln_batch_count_failed(batch) == 0)
    mln_desk_toast(job->desk, _("%s: nothing needed changing"), job->label);
  else
    mln_desk_announce(job->desk, job->label, batch, MLN_HOW_ANNOUNCED);
  if (job->done && job->desk->window)
    job->done(job->owner, batch);
}

void
mln_desk_restore(MlnDesk *self, const char *label, MlnBatch *batch, MlnBatchFunc done,
                 GObject *owner)
{
  mln_batch_restore_async(batch, mln_desk_track(self, label, batch), on_restored,
                          job_new(self, label, MLN_HOW_ANNOUNCED, done, owner));
}

static void
on_undone(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(Job) job = user_data;

  mln_desk_announce(job->desk, job->label, MLN_BATCH(source), MLN_HOW_ANNOUNCED);
}

void
mln_desk_undo(MlnDesk *self, MlnHistorySide side)
{
  const char *what = mln_history_label(self->history, side);
  if (!what)
    return;

  g_autofree char *label = side == MLN_HISTORY_UNDO ? g_strdup_printf(_("Undo “%s”"), what)
                                                    : g_strdup_printf(_("Redo “%s”"), what);
  g_autoptr(MlnBatch) batch = mln_history_take(self->history, side);
  dismiss_outcome(self);
  stagger(self, batch);
  mln_batch_write_async(batch, MLN_WRITE_PLAIN, mln_desk_track(self, label, batch), on_undone,
                        job_new(self, label, MLN_HOW_PLAIN, NULL, NULL));
}

static void
on_surveyed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(Job) job = user_data;

  if (job->desk->window && !g_cancellable_is_cancelled(job->cancellable))
    job->done(job->owner, MLN_BATCH(source));
}

void
mln_desk_survey(MlnDesk *self, const GPtrArray *displays, MlnFeatureFilter filter,
                MlnBatchFunc done, GObject *owner)
{
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, NULL);
  Job *job = job_new(self, NULL, MLN_HOW_PLAIN, done, owner);

  g_set_object(&job->cancellable, mln_desk_track(self, _("Reading the displays"), batch));
  mln_batch_survey_async(batch, filter, job->cancellable, on_surveyed, job);
}
