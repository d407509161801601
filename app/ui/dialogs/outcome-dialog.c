#include "ui/dialogs/outcome-dialog.h"

#include "display/block.h"
#include "display/describe.h"
#include "ui/workspace/unblock.h"

#define ROWS_MAX 300

#define MLN_TYPE_OUTCOME_DIALOG (mln_outcome_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnOutcomeDialog, mln_outcome_dialog, MLN, OUTCOME_DIALOG, MlnListDialog)

struct _MlnOutcomeDialog {
  MlnListDialog base;

  MlnJob *job;
  MlnBatch *first; /* the job's outcome before any retry */
};

G_DEFINE_FINAL_TYPE(MlnOutcomeDialog, mln_outcome_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_outcome_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_OUTCOME_DIALOG(object)->first);
  g_object_unref(MLN_OUTCOME_DIALOG(object)->job);
  G_OBJECT_CLASS(mln_outcome_dialog_parent_class)->finalize(object);
}

static void
mln_outcome_dialog_class_init(MlnOutcomeDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_outcome_dialog_finalize;
}

static void
mln_outcome_dialog_init(MlnOutcomeDialog *self)
{
}

static char *
explain(const MlnStep *step)
{
  const GError *connection = step->outcome->connection;

  return connection ? mln_trouble_explain(connection, mln_display_get_address(step->display),
                                          mln_display_get_model(step->display))
                    : mln_step_describe_errors(step);
}

static void
list_outcomes(MlnOutcomeDialog *self)
{
  MlnBatch *latest = mln_job_get_outcome(self->job);
  guint failed = mln_batch_count_failed(latest);
  g_autofree char *summary =
      g_strdup_printf(ngettext("%u display of %u failed.", "%u displays of %u failed.", failed),
                      failed, mln_batch_len(self->first));
  guint rows = 0;

  g_autofree char *success = mln_job_describe_success(self->job);
  gtk_label_set_label(self->base.summary, mln_job_has_succeeded(self->job) ? success : summary);
  mln_list_clear(self->base.list);
  for (guint good = 0; good < 2; good++)
    for (guint i = 0; i < mln_batch_len(self->first) && rows < ROWS_MAX; i++) {
      MlnDisplay *display = mln_batch_step(self->first, i)->display;
      const MlnStep *step = mln_batch_find(latest, display);
      g_autofree char *text = step && mln_step_error(step) ? explain(step) : NULL;
      const char *remark = mln_job_get_error(self->job)
                               ? _("This display was ready, and was not changed")
                               : (step ? step : mln_batch_step(self->first, i))->note;

      if ((text == NULL) == good) {
        gtk_list_box_append(self->base.list, GTK_WIDGET(mln_verdict_row_new(display, text == NULL,
                                                                            text ? text : remark)));
        rows++;
      }
    }
}

static void
on_retried(MlnOutcomeDialog *self)
{
  if (g_cancellable_is_cancelled(self->base.closing))
    return;
  list_outcomes(self);
  if (mln_job_has_succeeded(self->job))
    gtk_window_close(GTK_WINDOW(self));
}

static void
on_retry(MlnOutcomeDialog *self)
{
  mln_job_list_retry(self->base.workspace->engine->jobs, self->job);
  mln_list_dialog_follow_job(&self->base, self->job, _("Trying again…"), G_CALLBACK(on_retried));
}

/* The changes that would end the states in which the job's displays refused. */
static MlnBatch *
plan_unblocking(const MlnOutcomeDialog *self)
{
  MlnBatch *outcome = mln_job_get_outcome(self->job);
  MlnBatch *batch = mln_batch_new();

  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);

    /* Apply gives the whole display up if its tiling cannot be read. */
    if (mln_error_is(step->outcome->connection, MLN_ERROR_REFUSED))
      mln_batch_add_unblocking(batch, step->display, MLN_TILE_ENABLED);
    for (guint j = 0; j < step->outcome->len; j++)
      if (step->outcome->items[j].error)
        mln_batch_add_unblocking(batch, step->display, step->outcome->items[j].name);
  }
  return batch;
}

static void
on_unblocked(MlnOutcomeDialog *self, MlnJob *unblocking)
{
  if (g_cancellable_is_cancelled(self->base.closing))
    return;
  if (mln_job_has_succeeded(unblocking) && mln_job_can_retry(self->job))
    on_retry(self);
  else
    gtk_window_close(GTK_WINDOW(self));
}

static void
on_unblock(MlnOutcomeDialog *self, GtkWidget *button)
{
  g_autoptr(MlnBatch) batch = plan_unblocking(self);

  gtk_widget_set_visible(button, FALSE);
  if (mln_batch_len(batch) > 0)
    mln_list_dialog_follow_job(&self->base, mln_workspace_unblock(self->base.workspace, batch),
                               _("Changing the displays…"), G_CALLBACK(on_unblocked));
}

static void
offer_unblocking(MlnOutcomeDialog *self)
{
  g_autoptr(MlnBatch) batch = plan_unblocking(self);

  if (mln_batch_len(batch) == 0)
    return;

  g_autofree char *label = mln_batch_describe_unblocking(batch);
  gtk_button_set_use_underline(
      GTK_BUTTON(mln_list_dialog_add_button(&self->base, label, FALSE, G_CALLBACK(on_unblock))),
      FALSE);
  gtk_action_bar_set_revealed(self->base.buttons, TRUE);
}

static void
on_put_back(MlnOutcomeDialog *self)
{
  mln_job_list_put_back(self->base.workspace->engine->jobs, self->job);
  gtk_window_close(GTK_WINDOW(self));
}

MlnListDialog *
mln_outcome_dialog_present(MlnWorkspace *workspace, const char *title, MlnJob *job,
                           MlnOutcomeOffer offer)
{
  MlnOutcomeDialog *self =
      MLN_OUTCOME_DIALOG(mln_list_dialog_present(MLN_TYPE_OUTCOME_DIALOG, workspace, title));

  mln_list_dialog_add_help(&self->base, "troubleshooting.md");
  self->job = g_object_ref(job);
  self->first = g_object_ref(mln_job_get_outcome(job));
  if (!mln_job_can_retry(job) || mln_job_has_succeeded(job))
    offer = MLN_OUTCOME_PLAIN;
  list_outcomes(self);
  gtk_action_bar_set_revealed(self->base.buttons, offer != MLN_OUTCOME_PLAIN);
  if (offer != MLN_OUTCOME_PLAIN)
    gtk_widget_add_css_class(
        mln_list_dialog_add_button(&self->base, _("_Retry"), TRUE, G_CALLBACK(on_retry)),
        "suggested-action");
  if (offer == MLN_OUTCOME_RETRY_OR_PUT_BACK)
    mln_list_dialog_add_button(&self->base, _("_Put Back"), TRUE, G_CALLBACK(on_put_back));
  offer_unblocking(self);
  return &self->base;
}
