#include "ui/dialogs/lockup-dialog.h"

#include "base/text.h"
#include "job/health/lock.h"
#include "job/health/lockup.h"
#include "ui/dialogs/list-dialog.h"

#define MLN_TYPE_LOCKUP_DIALOG (mln_lockup_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnLockupDialog, mln_lockup_dialog, MLN, LOCKUP_DIALOG, MlnListDialog)

struct _MlnLockupDialog {
  MlnListDialog base;

  GPtrArray *displays;
  GPtrArray *passed;
  MlnBatch *rehearsal;
  GtkWidget *lock;
};

G_DEFINE_FINAL_TYPE(MlnLockupDialog, mln_lockup_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_lockup_dialog_finalize(GObject *object)
{
  MlnLockupDialog *self = MLN_LOCKUP_DIALOG(object);

  g_ptr_array_unref(self->displays);
  g_ptr_array_unref(self->passed);
  g_clear_object(&self->rehearsal);
  G_OBJECT_CLASS(mln_lockup_dialog_parent_class)->finalize(object);
}

static void
mln_lockup_dialog_class_init(MlnLockupDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_lockup_dialog_finalize;
}

static void
mln_lockup_dialog_init(MlnLockupDialog *self)
{
  self->passed = g_ptr_array_new();
}

static void
show_summary(const MlnLockupDialog *self, const guint unchecked[MLN_N_CHECKS])
{
  g_autoptr(GString) text = g_string_new(NULL);
  guint clocks = unchecked[MLN_CHECK_CLOCK];
  guint cuts = unchecked[MLN_CHECK_MAINS_CUT];

  g_string_printf(text, _("Safe to lock: %u of %u."), self->passed->len, self->displays->len);
  if (clocks + cuts == 0 && self->passed->len > 0)
    mln_text_append_item(text, " ",
                         _("Their schedules, the clocks that those run by, and what they do after "
                           "a mains cut were checked."));
  if (clocks > 0)
    g_string_append_printf(
        g_string_append_c(text, '\n'),
        ngettext("Not checked on %u display: the clock that its schedule runs by.",
                 "Not checked on %u displays: the clocks that their schedules run by.", clocks),
        clocks);
  if (cuts > 0)
    g_string_append_printf(g_string_append_c(text, '\n'),
                           ngettext("Not checked on %u display: what it does after a mains cut.",
                                    "Not checked on %u displays: what they do after a mains cut.",
                                    cuts),
                           cuts);
  gtk_label_set_label(self->base.summary, text->str);
}

static void
on_checked(GObject *source, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnLockupDialog) self = dialog;
  MlnBatch *survey = MLN_BATCH(source);
  guint unchecked[MLN_N_CHECKS] = {0};
  int failed = 0;

  g_ptr_array_set_size(self->passed, 0);
  mln_list_clear(self->base.list);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    g_auto(MlnVerdict) verdict = mln_lockup_judge(step, self->rehearsal);
    gboolean passed = verdict.problems->len == 0;

    if (passed)
      g_ptr_array_add(self->passed, step->display);
    for (MlnCheck check = 0; passed && check < MLN_N_CHECKS; check++)
      unchecked[check] += verdict.unchecked[check] ? 1 : 0;
    if (passed && self->rehearsal && mln_batch_find(self->rehearsal, step->display))
      mln_text_append_item(verdict.notes, "\n", _("It went off and came on again"));
    gtk_list_box_insert(
        self->base.list,
        GTK_WIDGET(mln_verdict_row_new(step->display, passed,
                                       passed ? verdict.notes->str : verdict.problems->str)),
        passed ? -1 : failed++);
  }
  show_summary(self, unchecked);
  gtk_widget_set_sensitive(self->lock, self->passed->len > 0);
}

static void
check(MlnLockupDialog *self)
{
  g_autoptr(MlnBatch) survey = mln_batch_new_for(self->displays, NULL);

  mln_batch_survey_async(survey, mln_feature_is_lockup, self->base.closing, on_checked,
                         g_object_ref(self));
  mln_list_dialog_follow(&self->base, survey, _("Reading the displays…"));
}

static void
check_again(MlnLockupDialog *self)
{
  if (!g_cancellable_is_cancelled(self->base.closing))
    check(self);
}

static void
on_rehearsed(MlnLockupDialog *self, MlnJob *job)
{
  g_set_object(&self->rehearsal, mln_job_get_outcome(job));
  check_again(self);
}

static void
rehearse(MlnLockupDialog *self)
{
  mln_list_dialog_follow_job(
      &self->base, mln_jobs_rehearse(self->base.workspace->jobs, self->displays),
      _("Switching off, waiting, and switching on again…"), G_CALLBACK(on_rehearsed));
}

static void
on_rehearse(MlnLockupDialog *self)
{
  g_autoptr(GString) body = g_string_new(
      _("The displays go dark for a moment, and are then switched on over the link in use."));

  for (guint i = 0; i < self->displays->len; i++)
    if (mln_display_may_not_wake(self->displays->pdata[i])) {
      mln_text_append_item(
          body, " ",
          _("Some have no MAC address and may not wake, so keep a remote control at hand."));
      break;
    }
  MLN_CONNECT(mln_ask(GTK_WIDGET(self), _("Rehearse Off and On?"), body->str, _("_Rehearse"),
                      ADW_RESPONSE_DESTRUCTIVE, NULL),
              "response::accept", rehearse, self);
}

static void
on_set_clocks(MlnLockupDialog *self)
{
  mln_list_dialog_follow_job(&self->base,
                             mln_jobs_set_clocks(self->base.workspace->jobs, self->displays),
                             _("Setting the clocks…"), G_CALLBACK(check_again));
}

static void
on_lock(MlnLockupDialog *self)
{
  MlnJob *job = mln_jobs_lock(self->base.workspace->jobs, self->passed);

  if (self->passed->len < self->displays->len)
    mln_job_when_done(job,
                      ngettext("Only %u display of %u was locked",
                               "Only %u displays of %u were locked", self->passed->len),
                      self->passed->len, self->displays->len);
  gtk_window_close(GTK_WINDOW(self));
}

static void
on_unlock(MlnLockupDialog *self)
{
  mln_jobs_unlock(self->base.workspace->jobs, self->displays);
  gtk_window_close(GTK_WINDOW(self));
}

void
mln_lockup_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnLockupDialog *self =
      MLN_LOCKUP_DIALOG(mln_list_dialog_present(MLN_TYPE_LOCKUP_DIALOG, workspace, _("Lock Up")));

  mln_list_dialog_add_help(&self->base, "daily-running.md#lock-up");
  self->displays = g_ptr_array_ref((GPtrArray *)displays);
  mln_list_dialog_add_button(&self->base, _("_Rehearse…"), FALSE, G_CALLBACK(on_rehearse));
  mln_list_dialog_add_button(&self->base, _("Set the _Clocks"), FALSE, G_CALLBACK(on_set_clocks));
  self->lock = mln_list_dialog_add_button(&self->base, _("_Lock Those That Pass"), TRUE,
                                          G_CALLBACK(on_lock));
  mln_list_dialog_add_button(&self->base, _("_Unlock All"), TRUE, G_CALLBACK(on_unlock));
  gtk_widget_add_css_class(self->lock, "suggested-action");
  check(self);
}
