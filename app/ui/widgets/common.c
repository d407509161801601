#include "ui/widgets/common.h"

typedef struct {
  GtkWidget *owner;
  MlnFileFunc func;
  const char *suffix; /* interned; NULL when opening */
} FileRequest;

gboolean
mln_arrays_equal(const GPtrArray *a, const GPtrArray *b)
{
  return a->len == b->len &&
         (a->len == 0 || memcmp(a->pdata, b->pdata, a->len * sizeof *a->pdata) == 0);
}

void
mln_name_widget(GtkWidget *widget, const char *accessible_name)
{
  /* Newer GTK versions give a button a labelled-by relation to its own label, which would override
   * the name set here. */
  gtk_accessible_reset_relation(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_RELATION_LABELLED_BY);
  gtk_accessible_update_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL,
                                 accessible_name, -1);
}

void
mln_set_style(GtkWidget *widget, const char *style, gboolean on)
{
  (on ? gtk_widget_add_css_class : gtk_widget_remove_css_class)(widget, style);
}

void
mln_inscribe(GtkWidget *inscription, const char *text)
{
  G_GNUC_BEGIN_IGNORE_DEPRECATIONS
  PangoDirection own = pango_find_base_dir(text ? text : "", -1);
  G_GNUC_END_IGNORE_DEPRECATIONS
  /* Numbers and signs have no direction of their own, and follow the window. */
  PangoDirection contrary = gtk_widget_get_direction(inscription) == GTK_TEXT_DIR_RTL
                                ? PANGO_DIRECTION_LTR
                                : PANGO_DIRECTION_RTL;

  gtk_inscription_set_text(GTK_INSCRIPTION(inscription), text);
  gtk_inscription_set_xalign(GTK_INSCRIPTION(inscription), own == contrary ? 1 : 0);
}

void
mln_ignore_wheel(GtkWidget *widget)
{
  g_autoptr(GListModel) controllers = gtk_widget_observe_controllers(widget);

  for (guint i = 0; i < g_list_model_get_n_items(controllers); i++) {
    g_autoptr(GtkEventController) controller = g_list_model_get_item(controllers, i);

    if (GTK_IS_EVENT_CONTROLLER_SCROLL(controller))
      gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_NONE);
  }
}

GtkWidget *
mln_spin_new(const char *accessible_name, int min, int max, int value)
{
  GtkWidget *spin = gtk_spin_button_new(gtk_adjustment_new(value, min, max, 1, 10, 0), 0, 0);

  gtk_widget_set_valign(spin, GTK_ALIGN_CENTER);
  mln_name_widget(spin, accessible_name);
  mln_ignore_wheel(spin);
  return spin;
}

GtkWidget *
mln_button_new(const char *label)
{
  return g_object_new(GTK_TYPE_BUTTON, "label", label, "valign", GTK_ALIGN_CENTER, NULL);
}

GtkWidget *
mln_icon_button_new(const char *icon, const char *tooltip)
{
  GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "icon-name", icon, "tooltip-text", tooltip,
                                   "valign", GTK_ALIGN_CENTER, "has-frame", FALSE, NULL);

  mln_name_widget(button, tooltip);
  return button;
}

GtkWidget *
mln_list_new(void)
{
  GtkWidget *list = g_object_new(GTK_TYPE_LIST_BOX, "selection-mode", GTK_SELECTION_NONE, NULL);

  gtk_widget_add_css_class(list, "boxed-list");
  return list;
}

void
mln_list_clear(GtkListBox *list)
{
  for (GtkListBoxRow *row; (row = gtk_list_box_get_row_at_index(list, 0));) {
    mln_widget_retire(GTK_WIDGET(row));
    gtk_list_box_remove(list, GTK_WIDGET(row));
  }
}

GtkEditable *
mln_list_add_entry(GtkListBox *list, const char *title, const char *text)
{
  GtkWidget *row = g_object_new(ADW_TYPE_ENTRY_ROW, "use-markup", FALSE, "text", text,
                                "activates-default", TRUE, NULL);

  adw_preferences_row_set_title(ADW_PREFERENCES_ROW(row), title);
  gtk_list_box_append(list, row);
  return GTK_EDITABLE(row);
}

AdwActionRow *
mln_action_row_new(const char *title, const char *subtitle, const char *icon)
{
  AdwActionRow *row =
      g_object_new(ADW_TYPE_ACTION_ROW, "use-markup", FALSE, "title-lines", 2, NULL);

  g_object_set(row, "title", title, "subtitle", subtitle ? subtitle : "", "icon-name", icon, NULL);
  return row;
}

GtkCheckButton *
mln_row_add_check(AdwActionRow *row)
{
  GtkWidget *check =
      g_object_new(GTK_TYPE_CHECK_BUTTON, "active", TRUE, "valign", GTK_ALIGN_CENTER, NULL);

  mln_name_widget(check, adw_preferences_row_get_title(ADW_PREFERENCES_ROW(row)));
  adw_action_row_add_prefix(row, check);
  adw_action_row_set_activatable_widget(row, check);
  return GTK_CHECK_BUTTON(check);
}

gboolean
mln_row_is_ticked(GtkListBoxRow *row)
{
  GtkWidget *check = adw_action_row_get_activatable_widget(ADW_ACTION_ROW(row));

  return check && gtk_check_button_get_active(GTK_CHECK_BUTTON(check));
}

GMenuItem *
mln_menu_item_new(const char *label, const char *action, GVariant *target)
{
  g_autoptr(GString) text = g_string_new(label);

  g_string_replace(text, "_", "__", 0);
  GMenuItem *item = g_menu_item_new(text->str, NULL);
  g_menu_item_set_action_and_target_value(item, action, target);
  return item;
}

void
mln_close_on_escape(GtkWidgetClass *klass)
{
  gtk_widget_class_add_binding_action(klass, GDK_KEY_Escape, 0, "window.close", NULL);
}

static GtkWindow *
window_of(GtkWidget *widget)
{
  return widget ? GTK_WINDOW(gtk_widget_get_root(widget)) : NULL;
}

/* An unfinished asynchronous call may keep a closed dialog alive after its parent is gone, so drop
 * the dialog's pointer to the parent. */
static void
forget_parent(GtkWindow *dialog)
{
  gtk_window_set_transient_for(dialog, NULL);
}

void
mln_present_over(GtkWindow *dialog, GtkWidget *parent)
{
  g_signal_connect_after(dialog, "unrealize", G_CALLBACK(forget_parent), NULL);
  gtk_window_set_transient_for(dialog, window_of(parent));
  gtk_window_set_destroy_with_parent(dialog, TRUE);
  gtk_window_present(dialog);
}

void
mln_dialog_add_responses(AdwMessageDialog *dialog, const char *accept,
                         AdwResponseAppearance appearance)
{
  adw_message_dialog_add_responses(dialog, "close", _("_Cancel"), "accept", accept, NULL);
  adw_message_dialog_set_response_appearance(dialog, "accept", appearance);
  adw_message_dialog_set_default_response(
      dialog, appearance == ADW_RESPONSE_DESTRUCTIVE ? "close" : "accept");
}

AdwMessageDialog *
mln_ask(GtkWidget *parent, const char *heading, const char *body, const char *accept,
        AdwResponseAppearance appearance, GtkWidget *extra)
{
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG(adw_message_dialog_new(window_of(parent), heading, body));

  mln_dialog_add_responses(dialog, accept, appearance);
  adw_message_dialog_set_extra_child(dialog, extra);
  mln_present_over(GTK_WINDOW(dialog), parent);
  return dialog;
}

void
mln_tell(GtkWidget *parent, const char *heading, const char *body)
{
  AdwMessageDialog *dialog =
      ADW_MESSAGE_DIALOG(adw_message_dialog_new(window_of(parent), heading, body));

  adw_message_dialog_add_response(dialog, "close", _("_Close"));
  adw_message_dialog_set_default_response(dialog, "close");
  mln_present_over(GTK_WINDOW(dialog), parent);
}

static void
file_request_free(gpointer request, GClosure *closure)
{
  g_object_unref(((FileRequest *)request)->owner);
  g_free(request);
}

/* Closes the file chooser with its parent. Otherwise it would keep the closed window alive, and
 * later run its callback on that window. */
static void
on_parent_closed(GtkNativeDialog *chooser)
{
  if (!gtk_native_dialog_get_visible(chooser))
    return;
  gtk_native_dialog_hide(chooser);
  g_object_unref(chooser);
}

static void
on_file_chosen(GtkFileChooserNative *chooser, int response, gpointer user_data)
{
  const FileRequest *request = user_data;
  g_autoptr(GFile) file =
      response == GTK_RESPONSE_ACCEPT ? gtk_file_chooser_get_file(GTK_FILE_CHOOSER(chooser)) : NULL;
  const char *path = file ? g_file_peek_path(file) : NULL;
  g_autofree char *longer = path && request->suffix && !strchr(strrchr(path, '/'), '.')
                                ? g_strconcat(path, ".", request->suffix, NULL)
                                : NULL;

  /* Add the suffix only if no file has the longer name. The chooser confirmed overwriting only for
   * the name as typed. */
  if (path)
    request->func(request->owner,
                  longer && !g_file_test(longer, G_FILE_TEST_EXISTS) ? longer : path);
  else if (file)
    mln_tell(request->owner, _("The File Is Not on This Computer"),
             _("Choose a local folder, or mount the remote one first."));
  g_object_unref(chooser);
}

void
mln_choose_file(GtkWidget *owner, const MlnFileQuery *query, MlnFileFunc func)
{
  GtkFileChooserNative *native = gtk_file_chooser_native_new(
      query->title, window_of(owner),
      query->save_as ? GTK_FILE_CHOOSER_ACTION_SAVE : GTK_FILE_CHOOSER_ACTION_OPEN, NULL, NULL);
  FileRequest request = {.owner = g_object_ref(owner),
                         .func = func,
                         .suffix = query->save_as ? g_intern_string(query->suffixes[0]) : NULL};
  g_autoptr(GtkFileFilter) filter = gtk_file_filter_new();
  g_autoptr(GtkFileFilter) all = gtk_file_filter_new();

  gtk_file_filter_set_name(filter, query->kind);
  for (const char *const *suffix = query->suffixes; *suffix; suffix++)
    gtk_file_filter_add_suffix(filter, *suffix);
  gtk_file_filter_set_name(all, _("All Files"));
  gtk_file_filter_add_pattern(all, "*");
  gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(native), filter);
  gtk_file_chooser_add_filter(GTK_FILE_CHOOSER(native), all);
  if (query->save_as) {
    g_autofree char *name = g_strconcat(query->save_as, ".", query->suffixes[0], NULL);
    gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(native), g_strdelimit(name, "/", '-'));
  }
  g_signal_connect_data(native, "response", G_CALLBACK(on_file_chosen),
                        g_memdup2(&request, sizeof request), file_request_free, G_CONNECT_DEFAULT);
  MLN_CONNECT(window_of(owner), "unrealize", on_parent_closed, native);
  gtk_native_dialog_set_modal(GTK_NATIVE_DIALOG(native), TRUE);
  gtk_native_dialog_show(GTK_NATIVE_DIALOG(native));
}

gboolean
mln_widget_holds_focus(GtkWidget *widget)
{
  GtkRoot *root = gtk_widget_get_root(widget);
  GtkWidget *focus = root ? gtk_root_get_focus(root) : NULL;

  return focus && (focus == widget || gtk_widget_is_ancestor(focus, widget));
}

void
mln_widget_retire(GtkWidget *widget)
{
  if (!mln_widget_holds_focus(widget))
    return;
  /* Unmap before clearing the focus, so that a field's focus handler can tell that the user did not
   * leave the field. */
  gtk_widget_unmap(widget);
  gtk_root_set_focus(gtk_widget_get_root(widget), NULL);
}

void
mln_bin_replace(AdwBin *bin, GtkWidget *child)
{
  GtkWidget *old = adw_bin_get_child(bin);

  if (old && old != child)
    mln_widget_retire(old);
  adw_bin_set_child(bin, child);
}
