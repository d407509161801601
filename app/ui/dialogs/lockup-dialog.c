#include "ui/dialogs/lockup-dialog.h"

#include "base/text.h"
#include "display/describe.h"
#include "display/standby.h"
#include "job/lock-up/check.h"
#include "job/lock-up/lock.h"
#include "ui/dialogs/list-dialog.h"

#define MLN_TYPE_LOCKUP_DIALOG (mln_lockup_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnLockupDialog, mln_lockup_dialog, MLN, LOCKUP_DIALOG, MlnListDialog)

struct _MlnLockupDialog {
  MlnListDialog base;

  GPtrArray *displays;
  GPtrArray *safe;
  GPtrArray *unchecked; /* no problem was found, but not everything could be checked */
  MlnBatch *rehearsal;
  GtkWidget *lock;
};

G_DEFINE_FINAL_TYPE(MlnLockupDialog, mln_lockup_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_lockup_dialog_finalize(GObject *object)
{
  MlnLockupDialog *self = MLN_LOCKUP_DIALOG(object);

  g_ptr_array_unref(self->displays);
  g_ptr_array_unref(self->safe);
  g_ptr_array_unref(self->unchecked);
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
  self->safe = g_ptr_array_new();
  self->unchecked = g_ptr_array_new();
}

static void
show_summary(const MlnLockupDialog *self)
{
  g_autoptr(GString) text = g_string_new(NULL);
  guint unchecked = self->unchecked->len;

  g_string_printf(text, _("Safe to lock: %u of %u."), self->safe->len, self->displays->len);
  if (self->safe->len > 0)
    mln_text_append_item(text, " ",
                         _("Mullion checked their schedules, their clocks, and what they do after "
                           "a power failure."));
  if (unchecked > 0)
    g_string_append_printf(g_string_append_c(text, '\n'),
                           ngettext("%u display could not be fully checked.",
                                    "%u displays could not be fully checked.", unchecked),
                           unchecked);
  gtk_label_set_label(self->base.summary, text->str);
}

static void
on_checked(GObject *source, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnLockupDialog) self = dialog;
  MlnBatch *survey = MLN_BATCH(source);
  int failed = 0;

  g_ptr_array_set_size(self->safe, 0);
  g_ptr_array_set_size(self->unchecked, 0);
  mln_list_clear(self->base.list);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    g_auto(MlnVerdict) verdict = mln_lockup_judge(step, self->rehearsal);
    AdwActionRow *row;
    int place = -1;

    if (verdict.problems->len > 0) {
      row = mln_verdict_row_new(step->display, FALSE, verdict.problems->str);
      place = failed++;
    } else if (verdict.unchecked->len > 0) {
      if (verdict.notes->len > 0)
        mln_text_append_item(verdict.unchecked, "\n", verdict.notes->str);
      row = mln_unchecked_row_new(step->display, verdict.unchecked->str);
      place = failed + (int)self->unchecked->len;
      g_ptr_array_add(self->unchecked, step->display);
    } else {
      row = mln_verdict_row_new(step->display, TRUE, verdict.notes->str);
      g_ptr_array_add(self->safe, step->display);
    }
    gtk_list_box_insert(self->base.list, GTK_WIDGET(row), place);
  }
  show_summary(self);
  gtk_widget_set_sensitive(self->lock, self->safe->len + self->unchecked->len > 0);
  gtk_button_set_label(GTK_BUTTON(self->lock), self->safe->len == 0 && self->unchecked->len > 0
                                                   ? _("_Lock…")
                                                   : _("_Lock Those That Pass"));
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
      &self->base, mln_jobs_rehearse(self->base.workspace->engine->jobs, self->displays),
      _("Switching off, waiting, and switching on again…"), G_CALLBACK(on_rehearsed));
}

static void
on_rehearse(MlnLockupDialog *self)
{
  g_autoptr(GString) body = g_string_new(_("The displays go dark for a moment, and are then "
                                           "switched on again over their present connection."));

  for (guint i = 0; i < self->displays->len; i++)
    if (mln_display_get_waking(self->displays->pdata[i]) != MLN_WAKING_COMMAND) {
      mln_text_append_item(body, " ", _("Some may not wake, so keep a remote control at hand."));
      break;
    }
  MLN_CONNECT(mln_ask(GTK_WIDGET(self), _("Run a Power Test?"), body->str, _("_Run the Test"),
                      ADW_RESPONSE_DESTRUCTIVE, NULL),
              "response::accept", rehearse, self);
}

static void
on_set_clocks(MlnLockupDialog *self)
{
  mln_list_dialog_follow_job(
      &self->base, mln_jobs_set_clocks(self->base.workspace->engine->jobs, self->displays),
      _("Setting the clocks…"), G_CALLBACK(check_again));
}

static void
lock_safe(MlnLockupDialog *self)
{
  MlnJob *job = mln_jobs_lock(self->base.workspace->engine->jobs, self->safe);

  if (self->safe->len < self->displays->len)
    mln_job_when_done(job,
                      ngettext("Only %u display of %u was locked",
                               "Only %u displays of %u were locked", self->safe->len),
                      self->safe->len, self->displays->len);
  gtk_window_close(GTK_WINDOW(self));
}

static void
lock_unchecked_too(MlnLockupDialog *self)
{
  g_ptr_array_extend(self->safe, self->unchecked, NULL, NULL);
  lock_safe(self);
}

static void
on_lock(MlnLockupDialog *self)
{
  if (self->unchecked->len == 0) {
    lock_safe(self);
    return;
  }

  g_autofree char *names = mln_displays_describe(self->unchecked);
  g_autofree char *body = g_strdup_printf(
      _("Not fully checked: %s. If a locked display switches itself off, its remote control and "
        "keypad may not switch it on again."),
      names);
  AdwMessageDialog *question = mln_ask(GTK_WIDGET(self), _("Lock Without a Full Check?"), body,
                                       _("Lock _Anyway"), ADW_RESPONSE_DESTRUCTIVE, NULL);
  if (self->safe->len > 0)
    adw_message_dialog_add_response(question, "safe", _("Lock Only the _Safe Ones"));
  MLN_CONNECT(question, "response::accept", lock_unchecked_too, self);
  MLN_CONNECT(question, "response::safe", lock_safe, self);
}

static void
on_unlock(MlnLockupDialog *self)
{
  mln_jobs_unlock(self->base.workspace->engine->jobs, self->displays);
  gtk_window_close(GTK_WINDOW(self));
}

void
mln_lockup_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays)
{
  MlnLockupDialog *self =
      MLN_LOCKUP_DIALOG(mln_list_dialog_present(MLN_TYPE_LOCKUP_DIALOG, workspace, _("Lock Up")));

  mln_list_dialog_add_help(&self->base, "reports.md#lock-up");
  self->displays = g_ptr_array_ref((GPtrArray *)displays);
  mln_list_dialog_add_button(&self->base, _("Power _Test…"), FALSE, G_CALLBACK(on_rehearse));
  mln_list_dialog_add_button(&self->base, _("Set the _Clocks"), FALSE, G_CALLBACK(on_set_clocks));
  self->lock = mln_list_dialog_add_button(&self->base, _("_Lock Those That Pass"), TRUE,
                                          G_CALLBACK(on_lock));
  mln_list_dialog_add_button(&self->base, _("_Unlock All"), TRUE, G_CALLBACK(on_unlock));
  gtk_widget_add_css_class(self->lock, "suggested-action");
  check(self);
}
