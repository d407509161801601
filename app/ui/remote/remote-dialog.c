#include "ui/remote/remote-dialog.h"

#include "ui/help/help.h"
#include "ui/remote/pairing.h"

#define EVERY_NETWORK "0.0.0.0"
#define DEVICE "mln-device"
#define HELP "remote-access.md"

#define MLN_TYPE_REMOTE_DIALOG (mln_remote_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnRemoteDialog, mln_remote_dialog, MLN, REMOTE_DIALOG, AdwWindow)

struct _MlnRemoteDialog {
  AdwWindow parent_instance;

  AdwHeaderBar *header;
  AdwActionRow *switch_row;
  GtkSwitch *toggle;
  AdwComboRow *hosts;
  GtkSpinButton *port;
  AdwActionRow *cert_row;
  GtkWidget *cert_clear;
  GtkLabel *warning;
  GtkListBox *devices;
  GtkWidget *add;

  MlnWorkspace *workspace;
  MlnRemoteAccess *access;
  const MlnRemote *remote;
  GPtrArray *addresses; /* the IP address of each of @hosts' choices */
  char *listed;         /* what @devices shows */
  gboolean is_showing;  /* so a control's change is not the user's */
};

G_DEFINE_FINAL_TYPE(MlnRemoteDialog, mln_remote_dialog, ADW_TYPE_WINDOW)

static void
store(MlnRemoteDialog *self, MlnListening listening)
{
  g_autoptr(GError) error = NULL;

  if (!mln_remote_access_set_listening(self->access, listening, &error))
    mln_tell(GTK_WIDGET(self), _("The Change Could Not Be Saved"), error->message);
}

static void
on_control_changed(MlnRemoteDialog *self)
{
  if (self->is_showing)
    return;

  MlnListening listening = mln_remote_access_get_listening(self->access);
  listening.is_on = gtk_switch_get_active(self->toggle);
  listening.host = self->addresses->pdata[adw_combo_row_get_selected(self->hosts)];
  /* The demo takes any port, so that it never clashes with a real site. */
  listening.port =
      self->workspace->engine->demo ? 0 : (guint16)gtk_spin_button_get_value_as_int(self->port);
  store(self, listening);
}

static void
set_cert(GtkWidget *dialog, const char *path)
{
  MlnRemoteDialog *self = MLN_REMOTE_DIALOG(dialog);
  MlnListening listening = mln_remote_access_get_listening(self->access);

  listening.cert = path;
  store(self, listening);
}

static void
on_choose_cert(MlnRemoteDialog *self)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Choose a Certificate with Its Key"),
                                  .kind = _("PEM files"),
                                  .suffixes = (const char *const[]){"pem", NULL}},
                  set_cert);
}

static void
on_clear_cert(MlnRemoteDialog *self)
{
  set_cert(GTK_WIDGET(self), "");
}

static void
on_add(MlnRemoteDialog *self)
{
  mln_pairing_begin(self->workspace, GTK_WIDGET(self));
}

static void
on_revoke_accepted(MlnRemoteDialog *self, const char *response, GObject *question)
{
  g_autoptr(GError) error = NULL;

  if (!mln_remote_access_remove(self->access, g_object_get_data(question, DEVICE), &error))
    mln_tell(GTK_WIDGET(self), _("The Device Could Not Be Revoked"), error->message);
}

static void
on_revoke(MlnRemoteDialog *self, GObject *button)
{
  const char *name = g_object_get_data(button, DEVICE);
  g_autofree char *heading = g_strdup_printf(_("Revoke “%s”?"), name);
  AdwMessageDialog *question =
      mln_ask(GTK_WIDGET(self), heading,
              _("It loses control at once. To use it again, add it as a new device."), _("_Revoke"),
              ADW_RESPONSE_DESTRUCTIVE, NULL);

  g_object_set_data_full(G_OBJECT(question), DEVICE, g_strdup(name), g_free);
  MLN_CONNECT(question, "response::accept", on_revoke_accepted, self);
}

static char *
describe_token(const MlnToken *token)
{
  g_autoptr(GDateTime) used = g_date_time_new_from_unix_local(token->used / G_USEC_PER_SEC);
  /* Translators: a strftime format for when a device was last used. */
  g_autofree char *use = token->used && used
                             ? g_date_time_format(used, _("Last used on %x at %H:%M"))
                             : g_strdup(_("Never used"));

  return g_strjoin(" · ", token->is_scenes_only ? _("Scenes only") : _("Full control"), use, NULL);
}

static void
add_device(MlnRemoteDialog *self, const MlnToken *token)
{
  g_autofree char *details = describe_token(token);
  g_autofree char *label = g_strdup_printf(_("Revoke “%s”"), token->name);
  AdwActionRow *row = mln_action_row_new(token->name, details, NULL);
  GtkWidget *button = mln_icon_button_new("user-trash-symbolic", label);

  g_object_set_data_full(G_OBJECT(button), DEVICE, g_strdup(token->name), g_free);
  MLN_CONNECT(button, "clicked", on_revoke, self);
  adw_action_row_add_suffix(row, button);
  gtk_list_box_append(self->devices, GTK_WIDGET(row));
}

/* The rows are made again only if they would differ, since one may have the focus. */
static void
show_devices(MlnRemoteDialog *self)
{
  const GPtrArray *tokens = mln_remote_access_get_tokens(self->access);
  g_autofree char *old = self->listed;
  GString *listed = g_string_new(NULL);

  for (guint i = 0; i < tokens->len; i++) {
    const MlnToken *token = tokens->pdata[i];

    g_string_append_printf(listed, "%s %" G_GINT64_FORMAT "\n", token->digest.hex,
                           token->used / G_TIME_SPAN_MINUTE);
  }
  self->listed = g_string_free(listed, FALSE);
  if (g_strcmp0(old, self->listed) == 0)
    return;
  mln_list_clear(self->devices);
  for (guint i = 0; i < tokens->len; i++)
    add_device(self, tokens->pdata[i]);
  if (tokens->len == 0)
    gtk_list_box_append(self->devices,
                        GTK_WIDGET(mln_action_row_new(
                            _("No Devices"), _("Only a device that you add can get in"), NULL)));
}

static void
add_host(MlnRemoteDialog *self, const char *address, const char *label)
{
  if (g_ptr_array_find_with_equal_func(self->addresses, address, g_str_equal, NULL))
    return;
  g_ptr_array_add(self->addresses, g_strdup(address));
  gtk_string_list_append(GTK_STRING_LIST(adw_combo_row_get_model(self->hosts)), label);
}

static char *
describe_state(const MlnRemoteDialog *self, MlnListening listening)
{
  g_autofree char *url = mln_web_listener_get_url(self->remote->listener);

  if (url && self->remote->is_fixed)
    return g_strdup_printf(_("On at %s, as mullionctl serve was told with --listen"), url);
  if (url)
    return g_strdup_printf(_("On at %s"), url);
  if (listening.is_on && !mln_engine_is_owner(self->workspace->engine))
    return g_strdup(_("Another program has the site open, so this window does not answer devices"));
  return g_strdup(listening.is_on ? _("Not running") : _("Off"));
}

static const char *
find_warning(const MlnRemoteDialog *self, MlnListening listening)
{
  const GError *trouble = mln_remote_access_get_trouble(self->access);
  gboolean is_exposed = self->remote->is_fixed
                            ? mln_web_listener_is_exposed(self->remote->listener)
                            : !*listening.cert && !g_str_has_prefix(listening.host, "127.");

  return trouble                           ? trouble->message
         : self->remote->listener->trouble ? self->remote->listener->trouble
         : is_exposed
             ? _("Without a certificate, tokens cross the network in the clear. Anyone who "
                 "can see that traffic can use them.")
             : NULL;
}

static void
show(MlnRemoteDialog *self)
{
  MlnListening listening = mln_remote_access_get_listening(self->access);
  g_autofree char *state = describe_state(self, listening);
  g_autofree char *cert = *listening.cert ? g_filename_display_basename(listening.cert) : NULL;
  const char *warning = find_warning(self, listening);
  gboolean is_broken = mln_remote_access_get_trouble(self->access) != NULL;
  gboolean is_settable = !self->remote->is_fixed && !is_broken;
  guint host = 0;

  self->is_showing = TRUE;
  add_host(self, listening.host, listening.host);
  g_ptr_array_find_with_equal_func(self->addresses, listening.host, g_str_equal, &host);
  adw_combo_row_set_selected(self->hosts, host);
  gtk_switch_set_active(self->toggle, listening.is_on || self->remote->is_fixed);
  if (gtk_spin_button_get_value_as_int(self->port) != listening.port)
    gtk_spin_button_set_value(self->port, listening.port);
  self->is_showing = FALSE;

  g_autofree char *state_markup = g_markup_escape_text(state, -1);
  g_autofree char *cert_markup = g_markup_escape_text(cert ? cert : _("None, so plain HTTP"), -1);
  adw_action_row_set_subtitle(self->switch_row, state_markup);
  adw_action_row_set_subtitle(self->cert_row, cert_markup);
  gtk_label_set_label(self->warning, warning ? warning : "");
  gtk_widget_set_visible(GTK_WIDGET(self->warning), warning != NULL);
  gtk_widget_set_visible(self->cert_clear, cert != NULL);
  gtk_widget_set_sensitive(GTK_WIDGET(self->toggle), is_settable);
  gtk_widget_set_visible(GTK_WIDGET(self->hosts), is_settable);
  gtk_widget_set_visible(GTK_WIDGET(self->cert_row), is_settable);
  gtk_widget_set_visible(gtk_widget_get_ancestor(GTK_WIDGET(self->port), ADW_TYPE_ACTION_ROW),
                         is_settable && !self->workspace->engine->demo);
  gtk_widget_set_sensitive(self->add, !is_broken);
  show_devices(self);
}

static void
mln_remote_dialog_finalize(GObject *object)
{
  MlnRemoteDialog *self = MLN_REMOTE_DIALOG(object);

  g_object_unref(self->workspace);
  g_ptr_array_unref(self->addresses);
  g_free(self->listed);
  G_OBJECT_CLASS(mln_remote_dialog_parent_class)->finalize(object);
}

static void
mln_remote_dialog_class_init(MlnRemoteDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_remote_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("remote/remote-dialog.ui"));
  MLN_CHILD(MlnRemoteDialog, header);
  MLN_CHILD(MlnRemoteDialog, switch_row);
  MLN_CHILD(MlnRemoteDialog, toggle);
  MLN_CHILD(MlnRemoteDialog, hosts);
  MLN_CHILD(MlnRemoteDialog, port);
  MLN_CHILD(MlnRemoteDialog, cert_row);
  MLN_CHILD(MlnRemoteDialog, cert_clear);
  MLN_CHILD(MlnRemoteDialog, warning);
  MLN_CHILD(MlnRemoteDialog, devices);
  MLN_CHILD(MlnRemoteDialog, add);
  MLN_CALLBACK(on_control_changed);
  MLN_CALLBACK(on_choose_cert);
  MLN_CALLBACK(on_clear_cert);
  MLN_CALLBACK(on_add);
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
}

static void
mln_remote_dialog_init(MlnRemoteDialog *self)
{
  self->is_showing = TRUE;
  self->addresses = g_ptr_array_new_with_free_func(g_free);
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_ignore_wheel(GTK_WIDGET(self->port));
  adw_header_bar_pack_start(self->header, mln_help_link_new(HELP));
  mln_help_add_key(GTK_WIDGET(self), HELP);
}

static void
list_hosts(MlnRemoteDialog *self)
{
  add_host(self, MLN_ACCESS_LOOPBACK, _("This Computer Only"));
  if (self->workspace->engine->demo)
    return;

  g_auto(GStrv) own = mln_list_own_addresses();
  for (char **address = own; *address; address++)
    add_host(self, *address, *address);
  add_host(self, EVERY_NETWORK, _("Every Network"));
}

void
mln_remote_dialog_present(MlnWorkspace *workspace)
{
  MlnRemoteDialog *self = g_object_new(MLN_TYPE_REMOTE_DIALOG, NULL);

  self->workspace = g_object_ref(workspace);
  self->access = mln_engine_get_access(workspace->engine);
  self->remote = mln_takeover_get_remote(workspace->takeover);
  mln_remote_access_refresh(self->access);
  list_hosts(self);
  show(self);
  MLN_CONNECT(self->access, "changed", show, self);
  MLN_CONNECT(self->remote->listener, "changed", show, self);
  MLN_CONNECT(workspace->engine, "owner-changed", show, self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
}
