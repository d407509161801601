#include "ui/dialogs/list-dialog.h"
#include "ui/help/help.h"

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

static void
mln_list_dialog_init(MlnListDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->closing = g_cancellable_new();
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
  MLN_CONNECT(button, "clicked", handler, self);
  return button;
}

static void
show_progress(MlnListDialog *self, gboolean busy, double fraction)
{
  gtk_widget_set_visible(GTK_WIDGET(self->progress), busy);
  gtk_widget_set_sensitive(GTK_WIDGET(self->buttons), !busy);
  gtk_widget_set_sensitive(GTK_WIDGET(self->list), !busy);
  gtk_progress_bar_set_fraction(self->progress, MAX(fraction, 0.03));
}

static void
on_batch_progress(MlnListDialog *self, MlnBatch *batch)
{
  show_progress(self, mln_batch_count_done(batch) < mln_batch_len(batch),
                (double)mln_batch_count_done(batch) / MAX(mln_batch_len(batch), 1));
}

static void
on_job_progress(MlnListDialog *self, MlnJob *job)
{
  show_progress(self, mln_job_is_running(job), mln_job_get_progress(job));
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
  MLN_CONNECT(job, "progress", on_job_progress, self);
  MLN_CONNECT(job, "ended", on_job_progress, self);
  MLN_CONNECT(job, "ended", ended, self);
  on_job_progress(self, job);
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
