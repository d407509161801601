#include "ui/dialogs/lockup-dialog.h"

#include "base/text.h"
#include "site/care/lockup.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/panel/week-view.h"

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
on_checked(GObject *source, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnLockupDialog) self = dialog;
  MlnBatch *survey = MLN_BATCH(source);
  int failed = 0;

  g_ptr_array_set_size(self->passed, 0);
  mln_list_clear(self->base.list);
  for (guint i = 0; i < mln_batch_len(survey); i++) {
    const MlnStep *step = mln_batch_step(survey, i);
    g_auto(MlnVerdict) verdict = mln_lockup_judge(step, self->rehearsal);
    gboolean passed = verdict.problems->len == 0;

    if (passed)
      g_ptr_array_add(self->passed, step->display);
    if (passed && self->rehearsal && mln_batch_find(self->rehearsal, step->display))
      mln_text_append_item(verdict.notes, "\n", _("It went off and came on again"));
    gtk_list_box_insert(
        self->base.list,
        GTK_WIDGET(mln_verdict_row_new(step->display, passed,
                                       passed ? verdict.notes->str : verdict.problems->str)),
        passed ? -1 : failed++);
  }
  g_autofree char *summary =
      g_strdup_printf(_("Safe to lock: %u of %u. Each display’s schedule, its clock, and what it "
                        "does after a mains cut were checked."),
                      self->passed->len, self->displays->len);
  gtk_label_set_label(self->base.summary, summary);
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
check_again(GObject *source, GAsyncResult *result, gpointer dialog)
{
  g_autoptr(MlnLockupDialog) self = dialog;

  mln_desk_announce(self->base.desk, gtk_window_get_title(GTK_WINDOW(self)), MLN_BATCH(source),
                    MLN_HOW_PLAIN);
  if (!g_cancellable_is_cancelled(self->base.closing))
    check(self);
}

static void
rehearse(MlnLockupDialog *self)
{
  g_clear_object(&self->rehearsal);
  self->rehearsal = mln_batch_new_for(self->displays, NULL);
  mln_batch_set_stagger(self->rehearsal,
                        (guint)g_settings_get_int(self->base.desk->settings, "stagger") * 1000);
  /* The window tracks it too, so that quitting waits until the displays are on again. */
  mln_batch_rehearse_async(
      self->rehearsal, mln_desk_track(self->base.desk, _("Rehearsing off and on"), self->rehearsal),
      check_again, g_object_ref(self));
  mln_list_dialog_follow(&self->base, self->rehearsal,
                         _("Switching off, waiting, and switching on again…"));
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
  g_autoptr(MlnBatch) batch = mln_clocks_plan(self->displays);

  mln_batch_write_async(batch, MLN_WRITE_PLAIN, self->base.closing, check_again,
                        g_object_ref(self));
  mln_list_dialog_follow(&self->base, batch, NULL);
}

static void
write_locks(MlnDesk *desk, const GPtrArray *displays, gboolean locked)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  for (guint i = 0; i < displays->len; i++) {
    g_autoptr(MlnSettings) settings = mln_lockup_settings(displays->pdata[i], locked);

    /* One that has never answered gets a step too, so that it is named among the failures. */
    if (!mln_display_get_model(displays->pdata[i]))
      mln_settings_put(settings, "remote-lock", mln_value_choice("unlocked"));
    mln_batch_add(batch, displays->pdata[i], settings);
  }
  mln_desk_write(desk, locked ? _("Lock Up") : _("Unlock All"), batch, MLN_HOW_ANNOUNCED);
}

static gboolean
is_lock(const MlnFeature *feature)
{
  return feature->stage == MLN_STAGE_LOCK;
}

static void
on_read_for_unlocking(GObject *desk, MlnBatch *survey)
{
  g_autoptr(GPtrArray) displays = g_ptr_array_new();

  for (guint i = 0; i < mln_batch_len(survey); i++)
    g_ptr_array_add(displays, mln_batch_step(survey, i)->display);
  write_locks(MLN_DESK(desk), displays, FALSE);
}

/* The locks are read first, so that a display's role in a chain is not taken for a lock. */
void
mln_unlock_all(MlnDesk *desk, const GPtrArray *displays)
{
  mln_desk_survey(desk, displays, is_lock, on_read_for_unlocking, G_OBJECT(desk));
}

static void
on_lock(MlnLockupDialog *self)
{
  write_locks(self->base.desk, self->passed, TRUE);
  gtk_window_close(GTK_WINDOW(self));
}

static void
on_unlock(MlnLockupDialog *self)
{
  mln_unlock_all(self->base.desk, self->displays);
  gtk_window_close(GTK_WINDOW(self));
}

void
mln_lockup_dialog_present(MlnDesk *desk, const GPtrArray *displays)
{
  MlnLockupDialog *self =
      MLN_LOCKUP_DIALOG(mln_list_dialog_present(MLN_TYPE_LOCKUP_DIALOG, desk, _("Lock Up")));

  self->displays = g_ptr_array_ref((GPtrArray *)displays);
  mln_list_dialog_add_button(&self->base, _("_Rehearse…"), FALSE, G_CALLBACK(on_rehearse));
  mln_list_dialog_add_button(&self->base, _("Set the _Clocks"), FALSE, G_CALLBACK(on_set_clocks));
  self->lock = mln_list_dialog_add_button(&self->base, _("_Lock Those That Pass"), TRUE,
                                          G_CALLBACK(on_lock));
  mln_list_dialog_add_button(&self->base, _("_Unlock All"), TRUE, G_CALLBACK(on_unlock));
  gtk_widget_add_css_class(self->lock, "suggested-action");
  check(self);
}
