#include "ui/remote/pairing.h"

#include "base/text.h"
#include "ui/remote/qr-code.h"

#define FORM "mln-form"
#define COPIED "mln-copied"

typedef struct {
  MlnWorkspace *workspace;
  GtkWidget *parent;
  GtkEditable *name;
  GtkSwitch *scenes_only;
} Form;

static void
form_free(Form *form)
{
  g_object_unref(form->workspace);
  g_object_unref(form->parent);
  g_free(form);
}

static void
copy(GtkButton *button)
{
  gdk_clipboard_set_text(gtk_widget_get_clipboard(GTK_WIDGET(button)),
                         g_object_get_data(G_OBJECT(button), COPIED));
  gtk_button_set_label(button, _("Copied"));
}

static void
add_copy_button(GtkWidget *box, const char *label, const char *text)
{
  GtkWidget *button = mln_button_new(label);

  gtk_button_set_use_underline(GTK_BUTTON(button), TRUE);
  g_object_set_data_full(G_OBJECT(button), COPIED, g_strdup(text), g_free);
  g_signal_connect(button, "clicked", G_CALLBACK(copy), NULL);
  gtk_box_append(GTK_BOX(box), button);
}

static const char *
explain_token(const Form *form, const char *url)
{
  if (!url)
    return _("Remote Access is not running, so there is no code to scan. Copy the token now. It "
             "is shown only this once.");
  if (!strstr(url, "//127."))
    return _("Scan the code with the device. It is shown only this once.");
  return form->workspace->engine->demo
             ? _("Copy the link into a browser on this computer. It is shown only this once.")
             : _("This link works only on this computer, and is shown only this once. For a "
                 "phone, first change Reachable From.");
}

/* The token is in the link's fragment, which a browser keeps to itself. */
static void
show_token(const Form *form, const char *name, const char *secret)
{
  g_autofree char *url =
      mln_web_listener_get_url(mln_takeover_get_remote(form->workspace->takeover)->listener);
  g_autofree char *link = url ? g_strconcat(url, "/#", secret, NULL) : NULL;
  g_autofree char *heading = g_strdup_printf(_("Pair “%s”"), name);
  GtkWidget *dialog =
      adw_message_dialog_new(GTK_WINDOW(form->parent), heading, explain_token(form, url));
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 12);
  GtkWidget *buttons = g_object_new(GTK_TYPE_BOX, "spacing", 6, "homogeneous", TRUE, NULL);
  GtkWidget *code = link ? mln_qr_code_new(link, _("QR code of the link")) : NULL;

  if (code)
    gtk_box_append(GTK_BOX(box), code);
  if (link)
    add_copy_button(buttons, _("Copy _Link"), link);
  add_copy_button(buttons, _("Copy _Token"), secret);
  gtk_box_append(GTK_BOX(box), buttons);
  adw_message_dialog_set_extra_child(ADW_MESSAGE_DIALOG(dialog), box);
  adw_message_dialog_add_response(ADW_MESSAGE_DIALOG(dialog), "close", _("_Done"));
  gtk_window_present(GTK_WINDOW(dialog));
}

static void
on_accepted(AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  g_autofree char *name = mln_text_clean(gtk_editable_get_text(form->name));
  g_autoptr(GError) error = NULL;
  g_autofree char *secret =
      mln_remote_access_add(mln_engine_get_access(form->workspace->engine), name,
                            gtk_switch_get_active(form->scenes_only), &error);

  if (secret)
    show_token(form, name, secret);
  else
    mln_tell(form->parent, _("The Device Could Not Be Added"), error->message);
}

static void
check_name(AdwMessageDialog *dialog)
{
  const Form *form = g_object_get_data(G_OBJECT(dialog), FORM);
  const char *name = gtk_editable_get_text(form->name);
  g_autoptr(GError) error = NULL;

  mln_remote_access_check_name(mln_engine_get_access(form->workspace->engine), name, &error);
  adw_message_dialog_set_response_enabled(dialog, "accept", !error);
  adw_message_dialog_set_body(
      dialog,
      error && *name ? error->message : _("The history shows what it changes under this name."));
}

void
mln_pairing_begin(MlnWorkspace *workspace, GtkWidget *parent)
{
  GtkWidget *list = mln_list_new();
  AdwActionRow *row =
      mln_action_row_new(_("Scenes Only"), _("No power, input or brightness controls"), NULL);
  Form form = {
      .workspace = g_object_ref(workspace),
      .parent = g_object_ref(parent),
      .name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), "activates-default", TRUE, NULL),
      .scenes_only = g_object_new(GTK_TYPE_SWITCH, "valign", GTK_ALIGN_CENTER, NULL)};

  mln_name_widget(GTK_WIDGET(form.scenes_only), _("Scenes Only"));
  adw_action_row_add_suffix(row, GTK_WIDGET(form.scenes_only));
  adw_action_row_set_activatable_widget(row, GTK_WIDGET(form.scenes_only));
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(form.name));
  gtk_list_box_append(GTK_LIST_BOX(list), GTK_WIDGET(row));

  AdwMessageDialog *dialog =
      mln_ask(parent, _("Add a Device"), NULL, _("_Add"), ADW_RESPONSE_SUGGESTED, list);
  g_object_set_data_full(G_OBJECT(dialog), FORM, g_memdup2(&form, sizeof form),
                         (GDestroyNotify)form_free);
  MLN_CONNECT(form.name, "changed", check_name, dialog);
  g_signal_connect(dialog, "response::accept", G_CALLBACK(on_accepted), NULL);
  check_name(dialog);
  gtk_widget_grab_focus(GTK_WIDGET(form.name));
}
