#include "ui/dialogs/intent-dialog.h"

#include "display/describe.h"
#include "job/control/control.h"
#include "job/control/repair.h"
#include "site/intent.h"
#include "ui/dialogs/list-dialog.h"

#define ROWS_MAX 300

#define MLN_TYPE_INTENT_DIALOG (mln_intent_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnIntentDialog, mln_intent_dialog, MLN, INTENT_DIALOG, MlnListDialog)

struct _MlnIntentDialog {
  MlnListDialog base;
  GPtrArray *displays;
  GPtrArray *differing; /* those of @displays that the list names */
  GtkWidget *accept;
  GtkWidget *repair;
};

G_DEFINE_FINAL_TYPE(MlnIntentDialog, mln_intent_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_intent_dialog_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_INTENT_DIALOG(object)->displays);
  g_ptr_array_unref(MLN_INTENT_DIALOG(object)->differing);
  G_OBJECT_CLASS(mln_intent_dialog_parent_class)->finalize(object);
}

static void
mln_intent_dialog_class_init(MlnIntentDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_intent_dialog_finalize;
}

static void
mln_intent_dialog_init(MlnIntentDialog *self)
{
  self->differing = g_ptr_array_new();
}

static void
add_row(const MlnIntentDialog *self, MlnDisplay *display, const MlnDifference *difference)
{
  g_autofree char *title = mln_difference_describe(display, difference);
  g_autofree char *text = mln_settings_get(mln_display_get_missed(display), difference->name)
                              ? mln_display_describe_miss(display, difference->name)
                              : g_strdup(mln_display_get_title(display));

  gtk_list_box_append(self->base.list, GTK_WIDGET(mln_action_row_new(title, text, NULL)));
}

static void
show_differences(MlnIntentDialog *self)
{
  guint rows = 0;

  mln_list_clear(self->base.list);
  g_ptr_array_set_size(self->differing, 0);
  for (guint i = 0; i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    g_autoptr(GArray) differences = mln_intent_compare(self->base.workspace->engine->site, display);

    if (differences->len > 0)
      g_ptr_array_add(self->differing, display);
    for (guint j = 0; j < differences->len && rows++ < ROWS_MAX; j++)
      add_row(self, display, &g_array_index(differences, MlnDifference, j));
  }
  gtk_label_set_label(
      self->base.summary,
      rows > 0 ? _("Repair changes the displays back to the settings that they should have. Accept "
                   "keeps the present settings, and treats them as right from now on.")
               : _("Nothing that could be read differs."));
  gtk_widget_set_visible(GTK_WIDGET(self->base.list), rows > 0);
  gtk_widget_set_sensitive(self->accept, rows > 0);
  gtk_widget_set_sensitive(self->repair, rows > 0);
}

static void
on_repair(MlnIntentDialog *self)
{
  mln_jobs_repair(self->base.workspace->engine->jobs, self->differing);
  gtk_window_close(GTK_WINDOW(self));
}

/* Nothing can be taken from a display that is away, but what it has missed can be given up. */
static void
on_accept(MlnIntentDialog *self)
{
  g_autoptr(GPtrArray) away = g_ptr_array_new();
  g_autoptr(GPtrArray) present = g_ptr_array_new();

  for (guint i = 0; i < self->differing->len; i++)
    g_ptr_array_add(mln_display_get_trouble(self->differing->pdata[i]) ? away : present,
                    self->differing->pdata[i]);
  if (away->len > 0)
    mln_jobs_forget_missed(self->base.workspace->engine->jobs, away);
  if (present->len > 0)
    mln_jobs_accept(self->base.workspace->engine->jobs, present);
  gtk_window_close(GTK_WINDOW(self));
}

void
mln_intent_dialog_present(MlnWorkspace *workspace, GPtrArray *displays)
{
  MlnIntentDialog *self = MLN_INTENT_DIALOG(
      mln_list_dialog_present(MLN_TYPE_INTENT_DIALOG, workspace, _("Wrong Settings")));

  mln_list_dialog_add_help(&self->base, "daily-running.md#repair-a-wrong-setting");
  self->displays = g_ptr_array_ref(displays);
  self->accept =
      mln_list_dialog_add_button(&self->base, _("_Accept"), FALSE, G_CALLBACK(on_accept));
  self->repair = mln_list_dialog_add_button(&self->base, _("_Repair"), TRUE, G_CALLBACK(on_repair));
  gtk_widget_add_css_class(self->repair, "suggested-action");
  show_differences(self);
  /* Polls reach some settings only every few minutes, and neither button should act on a
   * difference that the list does not show. */
  mln_list_dialog_follow_job(&self->base, mln_jobs_check(workspace->engine->jobs, displays),
                             _("Reading the displays…"), G_CALLBACK(show_differences));
}
