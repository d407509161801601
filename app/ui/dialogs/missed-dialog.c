#include "ui/dialogs/missed-dialog.h"

#include "display/describe.h"
#include "model/feature.h"
#include "ui/dialogs/list-dialog.h"

#define ROWS_MAX 300

#define MLN_TYPE_MISSED_DIALOG (mln_missed_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnMissedDialog, mln_missed_dialog, MLN, MISSED_DIALOG, MlnListDialog)

struct _MlnMissedDialog {
  MlnListDialog base;
  GPtrArray *displays;
};

G_DEFINE_FINAL_TYPE(MlnMissedDialog, mln_missed_dialog, MLN_TYPE_LIST_DIALOG)

static void
mln_missed_dialog_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_MISSED_DIALOG(object)->displays);
  G_OBJECT_CLASS(mln_missed_dialog_parent_class)->finalize(object);
}

static void
mln_missed_dialog_class_init(MlnMissedDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_missed_dialog_finalize;
}

static void
mln_missed_dialog_init(MlnMissedDialog *self)
{
}

static void
add_row(const MlnMissedDialog *self, MlnDisplay *display, MlnSetting missed)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), missed.name);
  g_autofree char *value = feature && mln_feature_accept(feature, &missed.value, NULL)
                               ? mln_feature_format(feature, &missed.value)
                               : mln_value_to_string(&missed.value);
  g_autofree char *title =
      g_strdup_printf("%s: %s", mln_display_feature_label(display, missed.name), value);
  g_autofree char *text = mln_display_describe_miss(display, missed.name);

  gtk_list_box_append(self->base.list, GTK_WIDGET(mln_action_row_new(title, text, NULL)));
}

static void
on_catch_up(MlnMissedDialog *self)
{
  mln_jobs_catch_up(self->base.workspace->engine->jobs, self->displays, NULL);
  gtk_window_close(GTK_WINDOW(self));
}

static void
on_leave(MlnMissedDialog *self)
{
  mln_jobs_leave_behind(self->base.workspace->engine->jobs, self->displays);
  gtk_window_close(GTK_WINDOW(self));
}

void
mln_missed_dialog_present(MlnWorkspace *workspace, GPtrArray *displays)
{
  MlnMissedDialog *self = MLN_MISSED_DIALOG(
      mln_list_dialog_present(MLN_TYPE_MISSED_DIALOG, workspace, _("Missed Changes")));
  guint rows = 0;

  mln_list_dialog_add_help(&self->base, "daily-running.md#a-display-that-misses-a-change");
  self->displays = g_ptr_array_ref(displays);
  gtk_label_set_label(self->base.summary, _("These changes were asked for but not applied. Mullion "
                                            "sends them again only when you say so."));
  for (guint i = 0; i < displays->len; i++) {
    const MlnSettings *missed = mln_display_get_missed(displays->pdata[i]);

    for (guint j = 0; missed && j < missed->len && rows++ < ROWS_MAX; j++)
      add_row(self, displays->pdata[i], missed->items[j]);
  }
  mln_list_dialog_add_button(&self->base, _("_Leave as It Is"), FALSE, G_CALLBACK(on_leave));
  gtk_widget_add_css_class(
      mln_list_dialog_add_button(&self->base, _("_Catch Up"), TRUE, G_CALLBACK(on_catch_up)),
      "suggested-action");
}
