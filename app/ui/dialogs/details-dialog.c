#include "ui/dialogs/details-dialog.h"

#include "base/text.h"
#include "model/registry.h"
#include "ui/widgets/port-menu.h"

#define MLN_TYPE_DETAILS_DIALOG (mln_details_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnDetailsDialog, mln_details_dialog, MLN, DETAILS_DIALOG, AdwWindow)

struct _MlnDetailsDialog {
  AdwWindow parent_instance;

  GtkButton *accept;
  GtkEditable *address;
  GtkMenuButton *ports;
  AdwComboRow *model;
  GtkLabel *hint;
  GtkEditable *name;
  GtkEditable *room;
  GtkEditable *mac;
  GtkEditable *timeout;
  GtkEditable *notes;

  MlnWorkspace *workspace;
  MlnDisplay *display;
  char *shown_notes; /* the notes on one line; stored only if the user edits them */
};

G_DEFINE_FINAL_TYPE(MlnDetailsDialog, mln_details_dialog, ADW_TYPE_WINDOW)

static const MlnModel *
chosen_model(const MlnDetailsDialog *self)
{
  guint selected = adw_combo_row_get_selected(self->model);

  return selected > 0 && selected <= mln_registry_models()->len
             ? mln_registry_models()->pdata[selected - 1]
             : NULL;
}

static gboolean
read_addresses(const MlnDetailsDialog *self, GArray *addresses, GError **error)
{
  const MlnModel *model = chosen_model(self);
  guint known = 0;

  if (!mln_address_parse_many(gtk_editable_get_text(self->address), addresses, error))
    return FALSE;
  if (self->display && addresses->len > 1)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("One display has one monitor ID"));
  for (guint i = 0; i < addresses->len; i++) {
    const MlnAddress *address = &g_array_index(addresses, MlnAddress, i);
    MlnDisplay *there = mln_site_find_address(self->workspace->engine->site, address);

    if (model && !mln_codec_check_id(model->codec, address->id, model->label, error))
      return FALSE;
    if (there && there != self->display && ++known == addresses->len)
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is in the site already"),
                      mln_display_get_title(there));
  }
  return TRUE;
}

static gboolean
read_mac(const MlnDetailsDialog *self, char **text, GError **error)
{
  MlnMac mac;

  if (mln_text_is_empty(gtk_editable_get_text(self->mac)))
    return TRUE;
  if (!mln_mac_parse(gtk_editable_get_text(self->mac), &mac, error))
    return FALSE;
  *text = mln_mac_to_string(&mac);
  return TRUE;
}

static gboolean
read_timeout(const MlnDetailsDialog *self, guint *ms, GError **error)
{
  const char *text = gtk_editable_get_text(self->timeout);

  return mln_text_is_empty(text) || mln_timeout_parse(text, ms, error);
}

static void
show_hint(MlnDetailsDialog *self, const GError *error)
{
  gtk_label_set_label(self->hint, error ? error->message
                                        : _("For example 192.0.2.10, 3@192.0.2.10:5000 for monitor "
                                            "ID 3, or 1-9@/dev/ttyUSB0 for a chain of nine"));
  mln_set_style(GTK_WIDGET(self->hint), "error", error != NULL);
  mln_set_style(GTK_WIDGET(self->hint), "dim-label", error == NULL);
}

/* Clears the error marks while the user types, since a half-typed address is not yet a mistake. */
static void
on_changed(MlnDetailsDialog *self)
{
  show_hint(self, NULL);
  gtk_widget_remove_css_class(GTK_WIDGET(self->address), "error");
  gtk_widget_remove_css_class(GTK_WIDGET(self->mac), "error");
  gtk_widget_remove_css_class(GTK_WIDGET(self->timeout), "error");
  gtk_widget_set_sensitive(GTK_WIDGET(self->accept),
                           !mln_text_is_empty(gtk_editable_get_text(self->address)));
}

static void
store_fields(const MlnDetailsDialog *self, MlnDisplay *display, const char *mac,
             gboolean is_one_of_many)
{
  const char *name = gtk_editable_get_text(self->name);
  g_autofree char *numbered =
      is_one_of_many && !mln_text_is_empty(name)
          ? g_strdup_printf("%s %u", name, mln_display_get_address(display)->id)
          : NULL;

  mln_display_set_field(display, MLN_FIELD_NAME, numbered ? numbered : name);
  mln_display_set_field(display, MLN_FIELD_ROOM, gtk_editable_get_text(self->room));
  mln_display_set_field(display, MLN_FIELD_MAC, mac);
  if (g_strcmp0(gtk_editable_get_text(self->notes), self->shown_notes) != 0)
    mln_display_set_field(display, MLN_FIELD_NOTES, gtk_editable_get_text(self->notes));
}

/* NULL if the display is to be identified automatically. */
static const MlnModel *
get_choice(MlnDisplay *display)
{
  return mln_display_is_pinned(display) || mln_display_is_planned(display)
             ? mln_display_get_model(display)
             : NULL;
}

static void
move(const MlnDetailsDialog *self, const MlnAddress *address)
{
  const MlnModel *model = chosen_model(self);
  g_autofree char *old = mln_address_to_string(mln_display_get_address(self->display));
  g_autofree char *now = mln_address_to_string(address);

  if (g_str_equal(old, now) && model == get_choice(self->display))
    return;
  mln_display_set_field(self->display, MLN_FIELD_MISSING_MODEL, NULL);
  if (mln_display_is_planned(self->display))
    mln_display_plan_model(self->display, address, model);
  else
    mln_display_relocate(self->display, address, model, TRUE);
  mln_poller_hurry(self->workspace->engine->poller, self->display);
}

static void
on_accept(MlnDetailsDialog *self)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
  g_autoptr(GPtrArray) added = g_ptr_array_new();
  g_autoptr(GError) error = NULL;
  g_autofree char *mac = NULL;
  guint timeout_ms = 0;
  GtkEditable *wrong = !read_addresses(self, addresses, &error)   ? self->address
                       : !read_mac(self, &mac, &error)            ? self->mac
                       : !read_timeout(self, &timeout_ms, &error) ? self->timeout
                                                                  : NULL;

  if (wrong) {
    show_hint(self, error);
    gtk_widget_add_css_class(GTK_WIDGET(wrong), "error");
    gtk_widget_grab_focus(GTK_WIDGET(wrong));
    return;
  }
  g_autoptr(MlnEditing) editing = mln_job_list_edit(
      self->workspace->engine->jobs, gtk_window_get_title(GTK_WINDOW(self)), MLN_JOB_PLAIN);
  if (self->display) {
    move(self, &g_array_index(addresses, MlnAddress, 0));
    g_ptr_array_add(added, self->display);
  } else {
    mln_workspace_add_addresses(self->workspace, addresses, chosen_model(self), added);
  }
  for (guint i = 0; i < added->len; i++) {
    store_fields(self, added->pdata[i], mac, addresses->len > 1);
    mln_display_set_timeout(added->pdata[i], timeout_ms);
  }
  gtk_window_close(GTK_WINDOW(self));
}

static void
use_port(GtkWidget *widget, const char *action, GVariant *path)
{
  MlnDetailsDialog *self = MLN_DETAILS_DIALOG(widget);
  const char *old = gtk_editable_get_text(self->address);
  const char *at = strchr(old, '@');
  g_autofree char *text = g_strdup_printf("%.*s%s", at ? (int)(at - old + 1) : 0, old,
                                          g_variant_get_string(path, NULL));

  gtk_editable_set_text(self->address, text);
}

static void
mln_details_dialog_finalize(GObject *object)
{
  MlnDetailsDialog *self = MLN_DETAILS_DIALOG(object);

  g_object_unref(self->workspace);
  g_clear_object(&self->display);
  g_free(self->shown_notes);
  G_OBJECT_CLASS(mln_details_dialog_parent_class)->finalize(object);
}

static void
mln_details_dialog_class_init(MlnDetailsDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_details_dialog_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("dialogs/details-dialog.ui"));
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "details.use-port", "s", use_port);
  mln_close_on_escape(GTK_WIDGET_CLASS(klass));
  MLN_CHILD(MlnDetailsDialog, accept);
  MLN_CHILD(MlnDetailsDialog, address);
  MLN_CHILD(MlnDetailsDialog, ports);
  MLN_CHILD(MlnDetailsDialog, model);
  MLN_CHILD(MlnDetailsDialog, hint);
  MLN_CHILD(MlnDetailsDialog, name);
  MLN_CHILD(MlnDetailsDialog, room);
  MLN_CHILD(MlnDetailsDialog, mac);
  MLN_CHILD(MlnDetailsDialog, timeout);
  MLN_CHILD(MlnDetailsDialog, notes);
  MLN_CALLBACK(on_changed);
  MLN_CALLBACK(on_accept);
}

static void
mln_details_dialog_init(MlnDetailsDialog *self)
{
  g_autoptr(GtkStringList) labels =
      gtk_string_list_new((const char *[]){_("Identify Automatically"), NULL});

  gtk_widget_init_template(GTK_WIDGET(self));
  for (guint i = 0; i < mln_registry_models()->len; i++)
    gtk_string_list_append(labels, ((const MlnModel *)mln_registry_models()->pdata[i])->label);
  adw_combo_row_set_model(self->model, G_LIST_MODEL(labels));
  mln_port_menu_attach(self->ports, "details.use-port");
}

static void
fill_in(MlnDetailsDialog *self, MlnDisplay *display)
{
  g_autofree char *address = mln_address_to_string(mln_display_get_address(display));
  guint index;

  self->display = g_object_ref(display);
  self->shown_notes = mln_text_clean(mln_display_get_field(display, MLN_FIELD_NOTES));
  gtk_editable_set_text(self->address, address);
  gtk_editable_set_text(self->name, mln_display_get_field(display, MLN_FIELD_NAME));
  gtk_editable_set_text(self->room, mln_display_get_field(display, MLN_FIELD_ROOM));
  gtk_editable_set_text(self->mac, mln_display_get_field(display, MLN_FIELD_MAC));
  gtk_editable_set_text(self->timeout, mln_display_get_field(display, MLN_FIELD_TIMEOUT));
  gtk_editable_set_text(self->notes, self->shown_notes);
  if (g_ptr_array_find((GPtrArray *)mln_registry_models(), get_choice(display), &index))
    adw_combo_row_set_selected(self->model, index + 1);
}

void
mln_details_dialog_present(MlnWorkspace *workspace, MlnDisplay *display)
{
  MlnDetailsDialog *self = g_object_new(MLN_TYPE_DETAILS_DIALOG, "title",
                                        display ? _("Details") : _("Add a Display"), NULL);

  self->workspace = g_object_ref(workspace);
  gtk_button_set_label(self->accept, display ? _("_Save") : _("_Add"));
  if (display)
    fill_in(self, display);
  on_changed(self);
  mln_present_over(GTK_WINDOW(self), workspace->window);
  gtk_widget_grab_focus(GTK_WIDGET(display ? self->name : self->address));
}
