#include "ui/dialogs/ip-dialog.h"

#include "job/address/set-ip.h"

#define MLN_TYPE_IP_DIALOG (mln_ip_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnIpDialog, mln_ip_dialog, MLN, IP_DIALOG, AdwMessageDialog)

struct _MlnIpDialog {
  AdwMessageDialog parent_instance;

  GtkEditable *address;
  GtkEditable *mask;
  GtkEditable *gateway;
  GtkEditable *dns;
  GtkLabel *hint;

  MlnWorkspace *workspace;
  MlnDisplay *display;
  MlnIpSettings settings;
};

G_DEFINE_FINAL_TYPE(MlnIpDialog, mln_ip_dialog, ADW_TYPE_MESSAGE_DIALOG)

static void
on_changed(MlnIpDialog *self)
{
  const MlnEngine *engine = self->workspace ? self->workspace->engine : NULL;
  if (!engine)
    return;

  const char *typed = gtk_editable_get_text(self->address);
  g_autofree char *address = strchr(typed, '/')
                                 ? g_strdup(typed)
                                 : g_strjoin("/", typed, gtk_editable_get_text(self->mask), NULL);
  g_autoptr(GError) error = NULL;
  gboolean is_sound =
      mln_ip_settings_parse(address, gtk_editable_get_text(self->gateway),
                            gtk_editable_get_text(self->dns), &self->settings, &error) &&
      mln_set_ip_check(engine->site, self->display, &self->settings, engine->demo != NULL, &error);
  g_autofree char *summary = is_sound ? mln_ip_settings_describe(&self->settings) : NULL;
  /* An address that is still being typed is no mistake yet. */
  gboolean is_wrong = !is_sound && g_regex_match_simple("(\\..*){3}.", typed, 0, 0);

  gtk_label_set_label(self->hint,
                      is_sound   ? summary
                      : is_wrong ? error->message
                                 : _("Left empty, the gateway and the DNS server are the network’s "
                                     "first address"));
  mln_set_style(GTK_WIDGET(self->hint), "error", is_wrong);
  mln_set_style(GTK_WIDGET(self->hint), "dim-label", !is_sound && !is_wrong);
  adw_message_dialog_set_response_enabled(ADW_MESSAGE_DIALOG(self), "accept", is_sound);
}

static void
on_accept(MlnIpDialog *self)
{
  mln_jobs_set_ip(self->workspace->engine->jobs, self->display, &self->settings);
}

static void
mln_ip_dialog_finalize(GObject *object)
{
  g_object_unref(MLN_IP_DIALOG(object)->workspace);
  g_object_unref(MLN_IP_DIALOG(object)->display);
  G_OBJECT_CLASS(mln_ip_dialog_parent_class)->finalize(object);
}

static void
mln_ip_dialog_class_init(MlnIpDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_ip_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/ip-dialog.ui"));
  MLN_CHILD(MlnIpDialog, address);
  MLN_CHILD(MlnIpDialog, mask);
  MLN_CHILD(MlnIpDialog, gateway);
  MLN_CHILD(MlnIpDialog, dns);
  MLN_CHILD(MlnIpDialog, hint);
  MLN_CALLBACK(on_changed);
  MLN_CALLBACK(on_accept);
}

static void
mln_ip_dialog_init(MlnIpDialog *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_dialog_add_responses(ADW_MESSAGE_DIALOG(self), _("_Set Address"), ADW_RESPONSE_DESTRUCTIVE);
}

void
mln_ip_dialog_present(MlnWorkspace *workspace, MlnDisplay *display)
{
  MlnIpDialog *self = g_object_new(MLN_TYPE_IP_DIALOG, NULL);

  self->workspace = g_object_ref(workspace);
  self->display = g_object_ref(display);
  adw_message_dialog_format_body(
      ADW_MESSAGE_DIALOG(self),
      _("%s takes the address at once, and Mullion follows it there. A wrong one may have to be "
        "corrected with the remote control."),
      mln_display_get_title(display));
  on_changed(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
  gtk_widget_grab_focus(GTK_WIDGET(self->address));
}
