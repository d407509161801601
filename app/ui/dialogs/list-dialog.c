#include "ui/dialogs/list-dialog.h"
#include "ui/help/help.h"
#include "ui/widgets/wrap.h"

/* The least that the progress bar shows, so that it is visible from the start. */
#define FRACTION_MIN 0.03

G_DEFINE_TYPE(MlnListDialog, mln_list_dialog, ADW_TYPE_WINDOW)

static void
unrealize(GtkWidget *widget)
{
  g_cancellable_cancel(MLN_LIST_DIALOG(widget)->closing);
  GTK_WIDGET_CLASS(mln_list_dialog_parent_class)->unrealize(widget);
}

static void
mln_list_dialog_finalize(GObject *object)
{
  MlnListDialog *self = MLN_LIST_DIALOG(object);

  g_object_unref(self->job_bindings);
  g_object_unref(self->workspace);
  g_object_unref(self->closing);
  G_OBJECT_CLASS(mln_list_dialog_parent_class)->finalize(object);
}

static void
mln_list_dialog_class_init(MlnListDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_list_dialog_finalize;
  GTK_WIDGET_CLASS(klass)->unrealize = unrealize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/list-dialog.ui"));
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnListDialog, header);
  MLN_CHILD(MlnListDialog, progress);
  MLN_CHILD(MlnListDialog, body);
  MLN_CHILD(MlnListDialog, summary);
  MLN_CHILD(MlnListDialog, list);
  MLN_CHILD(MlnListDialog, buttons);
}

static gboolean
progress_to_fraction(GBinding *binding, const GValue *progress, GValue *fraction, gpointer unused)
{
  g_value_set_double(fraction, MAX(g_value_get_double(progress), FRACTION_MIN));
  return TRUE;
}

static void
mln_list_dialog_init(MlnListDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->closing = g_cancellable_new();

  self->job_bindings = g_binding_group_new();
  g_binding_group_bind_full(self->job_bindings, "progress", self->progress, "fraction",
                            G_BINDING_DEFAULT, progress_to_fraction, NULL, NULL, NULL);
  g_binding_group_bind(self->job_bindings, "running", self->progress, "visible", G_BINDING_DEFAULT);
  g_binding_group_bind(self->job_bindings, "running", self->list, "sensitive",
                       G_BINDING_INVERT_BOOLEAN);
  g_object_bind_property(self->list, "sensitive", self->buttons, "sensitive", G_BINDING_DEFAULT);
}

MlnListDialog *
mln_list_dialog_present(GType type, MlnWorkspace *workspace, const char *title)
{
  MlnListDialog *self = g_object_new(type, "title", title, NULL);

  self->workspace = g_object_ref(workspace);
  mln_present_over(GTK_WINDOW(self), workspace->window);
  return self;
}

void
mln_list_dialog_add_help(MlnListDialog *self, const char *link)
{
  adw_header_bar_pack_start(self->header, mln_help_link_new(link));
  mln_help_add_key(GTK_WIDGET(self), link);
}

GtkWidget *
mln_list_dialog_add_button(MlnListDialog *self, const char *label, gboolean at_end,
                           GCallback handler)
{
  GtkWidget *button = gtk_button_new_with_mnemonic(label);

  (at_end ? gtk_action_bar_pack_end : gtk_action_bar_pack_start)(self->buttons, button);
  mln_let_buttons_wrap(button);
  MLN_CONNECT(button, "clicked", handler, self);
  return button;
}

static void
on_batch_progress(MlnListDialog *self, MlnBatch *batch)
{
  guint done = mln_batch_count_done(batch);

  gtk_progress_bar_set_fraction(self->progress,
                                MAX((double)done / MAX(mln_batch_len(batch), 1), FRACTION_MIN));
  gtk_widget_set_visible(GTK_WIDGET(self->progress), done < mln_batch_len(batch));
  gtk_widget_set_sensitive(GTK_WIDGET(self->list), done == mln_batch_len(batch));
}

void
mln_list_dialog_follow(MlnListDialog *self, MlnBatch *batch, const char *text)
{
  gtk_label_set_label(self->summary, text);
  g_signal_handlers_disconnect_by_data(batch, self);
  MLN_CONNECT(batch, "progress", on_batch_progress, self);
  on_batch_progress(self, batch);
}

void
mln_list_dialog_follow_job(MlnListDialog *self, MlnJob *job, const char *text, GCallback ended)
{
  gtk_label_set_label(self->summary, text);
  g_signal_handlers_disconnect_by_data(job, self);
  g_binding_group_set_source(self->job_bindings, job);
  MLN_CONNECT(job, "ended", ended, self);
}

static AdwActionRow *
marked_row_new(MlnDisplay *display, const char *text, const char *icon_name, const char *style,
               const char *meaning)
{
  AdwActionRow *row = mln_action_row_new(mln_display_get_title(display), text, NULL);
  GtkWidget *icon = gtk_image_new_from_icon_name(icon_name);

  gtk_widget_add_css_class(icon, style);
  mln_name_widget(icon, meaning);
  adw_action_row_add_prefix(row, icon);
  return row;
}

AdwActionRow *
mln_verdict_row_new(MlnDisplay *display, gboolean good, const char *text)
{
  return good ? marked_row_new(display, text, "object-select-symbolic", "success", _("Passed"))
              : marked_row_new(display, text, "dialog-warning-symbolic", "error", _("Failed"));
}

AdwActionRow *
mln_unchecked_row_new(MlnDisplay *display, const char *text)
{
  return marked_row_new(display, text, "dialog-question-symbolic", "warning",
                        _("Not fully checked"));
}
