#include "ui/dialogs/raw-dialog.h"

#define MLN_TYPE_RAW_DIALOG (mln_raw_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnRawDialog, mln_raw_dialog, MLN, RAW_DIALOG, AdwMessageDialog)

struct _MlnRawDialog {
  AdwMessageDialog parent_instance;

  GtkEditable *entry;
  GtkLabel *frame;

  MlnWorkspace *workspace;
  MlnDisplay *display;
  const MlnCodec *codec;
  MlnBytes body;
};

G_DEFINE_FINAL_TYPE(MlnRawDialog, mln_raw_dialog, ADW_TYPE_MESSAGE_DIALOG)

static void
on_changed(MlnRawDialog *self)
{
  g_autofree char *text = g_strstrip(g_strdup(gtk_editable_get_text(self->entry)));
  g_autoptr(GError) error = NULL;
  MlnBytes frame = {0};

  if (*text && self->codec->parse_code(text, &self->body, &error) &&
      self->body.len > self->codec->max_body)
    mln_fail(&error, MLN_ERROR_BAD_INPUT, _("A command holds at most %u bytes"),
             self->codec->max_body);
  if (*text && !error)
    self->codec->encode_request(&(MlnRequest){.id = mln_display_get_address(self->display)->id,
                                              .purpose = MLN_PURPOSE_RAW,
                                              .body = self->body},
                                &frame);

  g_autofree char *hex = mln_bytes_to_hex(&frame);
  gtk_label_set_label(self->frame, error  ? error->message
                                   : *hex ? hex
                                          : _("The length and the checksum are filled in"));
  gtk_widget_set_css_classes(GTK_WIDGET(self->frame), (const char *[]){error  ? "error"
                                                                       : *hex ? "monospace"
                                                                              : "dim-label",
                                                                       NULL});
  adw_message_dialog_set_response_enabled(ADW_MESSAGE_DIALOG(self), "accept", frame.len > 0);
}

static void
on_sent(GObject *display, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(MlnWorkspace) workspace = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(display), result);
  const char *data = outcome->items[0].value.text;
  AdwToast *toast =
      mln_outcome_error(outcome)
          ? mln_workspace_toast(workspace, "%s", mln_outcome_error(outcome)->message)
      : *data ? mln_workspace_toast(workspace, _("The display reports %s"), data)
              : mln_workspace_toast(workspace, "%s", _("The display acknowledged the command"));

  g_object_set(toast, "button-label", _("_Traffic Log"), "action-name", "win.traffic", "timeout",
               15, NULL);
  if (workspace->engine->poller)
    mln_poller_hurry(workspace->engine->poller, MLN_DISPLAY(display));
}

static void
on_accept(MlnRawDialog *self)
{
  mln_display_send_raw_async(self->display, &self->body, NULL, on_sent,
                             g_object_ref(self->workspace));
}

static void
mln_raw_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_RAW_DIALOG(object)->workspace);
  g_object_unref(MLN_RAW_DIALOG(object)->display);
  G_OBJECT_CLASS(mln_raw_dialog_parent_class)->finalize(object);
}

static void
mln_raw_dialog_class_init(MlnRawDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_raw_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/raw-dialog.ui"));
  MLN_CHILD(MlnRawDialog, entry);
  MLN_CHILD(MlnRawDialog, frame);
  MLN_CALLBACK(on_changed);
  MLN_CALLBACK(on_accept);
}

static void
mln_raw_dialog_init(MlnRawDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_dialog_add_responses(ADW_MESSAGE_DIALOG(self), _("_Send"), ADW_RESPONSE_DESTRUCTIVE);
}

void
mln_raw_dialog_present(MlnWorkspace *workspace, MlnDisplay *display)
{
  MlnRawDialog *self = g_object_new(MLN_TYPE_RAW_DIALOG, NULL);
  const MlnStatus *status = mln_display_get_status(display);

  self->workspace = g_object_ref(workspace);
  self->display = g_object_ref(display);
  self->codec = status->codec ? status->codec : status->model->codec;
  on_changed(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
  gtk_widget_grab_focus(GTK_WIDGET(self->entry));
}
