/* Actions on the site as a whole: opening and saving its file, adding displays, lists and
 * reports. */

#include "base/file.h"
#include "base/text.h"
#include "import/import.h"
#include "site/store/site-file.h"
#include "ui/dialogs/clone-dialog.h"
#include "ui/dialogs/details-dialog.h"
#include "ui/dialogs/find-dialog.h"
#include "ui/dialogs/import-dialog.h"
#include "ui/dialogs/plan-dialog.h"
#include "ui/dialogs/report-dialog.h"
#include "ui/dialogs/terms-dialog.h"
#include "ui/window/window-private.h"

static const char *const site_suffixes[] = {&MLN_SITE_SUFFIX[1], "json", NULL};

/* Takes ownership of @workspace. If it is NULL, shows @error instead. */
static void
switch_to(MlnWindow *self, MlnWorkspace *workspace, const GError *error)
{
  g_autoptr(MlnWorkspace) owned = workspace;

  if (!workspace) {
    mln_tell(GTK_WIDGET(self), _("The Site Could Not Be Opened"), error->message);
    return;
  }
  g_signal_emit_by_name(self, "open-workspace", workspace);
}

static void
open_path(GtkWidget *window, const char *path)
{
  MlnWindow *self = MLN_WINDOW(window);
  g_autofree char *usual = mln_site_default_path();
  g_autoptr(GError) error = NULL;

  if (mln_site_has_file(self->workspace->engine->site, path))
    return;
  if (mln_takeover_present_other(path, NULL, NULL, NULL)) {
    mln_workspace_toast(self->workspace, "%s", _("That site is open in another window"));
    return;
  }

  MlnWorkspace *workspace =
      mln_workspace_open(self->workspace->settings, path, g_str_equal(path, usual), &error);
  switch_to(self, workspace, error);
}

static void
open_site(MlnWindow *self, GVariant *parameter)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Open Site"),
                                  .kind = _("Mullion Sites"),
                                  .suffixes = site_suffixes},
                  open_path);
}

static void
open_recent(MlnWindow *self, GVariant *parameter)
{
  open_path(GTK_WIDGET(self), g_variant_get_bytestring(parameter));
}

static void
open_default(MlnWindow *self, GVariant *parameter)
{
  g_autofree char *usual = mln_site_default_path();

  open_path(GTK_WIDGET(self), usual);
}

static void
open_demo(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GError) error = NULL;
  MlnWorkspace *workspace = mln_workspace_new_demo(self->workspace->settings, &error);

  switch_to(self, workspace, error);
}

static void
create_at(GtkWidget *window, const char *path)
{
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(GError) error = NULL;

  if (mln_site_save_as(site, path, &error))
    open_path(window, path);
  else
    mln_tell(window, _("The Site Could Not Be Saved"), error->message);
}

static void
new_site(MlnWindow *self, GVariant *parameter)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("New Site"),
                                  .save_as = _("New Site"),
                                  .kind = _("Mullion Sites"),
                                  .suffixes = site_suffixes},
                  create_at);
}

static void
save_at(GtkWidget *window, const char *path)
{
  MlnWorkspace *workspace = MLN_WINDOW(window)->workspace;
  MlnRemoteAccess *access = mln_engine_get_access(workspace->engine);
  guint devices = mln_remote_access_get_tokens(access)->len;
  g_autoptr(GError) error = NULL;

  if (!mln_site_save_as(workspace->engine->site, path, &error)) {
    mln_tell(window, _("The Site Could Not Be Saved"), error->message);
    return;
  }
  mln_workspace_note_recent(workspace);
  if (mln_remote_access_get_tokens(access)->len < devices)
    mln_tell(window, _("Paired Devices Stay with the Old File"),
             _("To control this copy from them, add them again under Remote Access."));
}

static void
save_as(MlnWindow *self, GVariant *parameter)
{
  g_autofree char *title = mln_site_dup_title(self->workspace->engine->site);

  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Save Site As"),
                                  .save_as = title,
                                  .kind = _("Mullion Sites"),
                                  .suffixes = site_suffixes},
                  save_at);
}

static void
clone_site(MlnWindow *self, GVariant *parameter)
{
  mln_clone_dialog_present(self->workspace);
}

static void
plan_wall(MlnWindow *self, GVariant *parameter)
{
  mln_plan_dialog_present(self->workspace);
}

static void
list_recent(MlnWindow *self)
{
  g_auto(GStrv) paths = mln_recent_sites(self->workspace->settings);
  g_autofree char *usual = mln_site_default_path();

  g_menu_remove_all(self->recent_menu);
  g_menu_append(self->recent_menu, _("My Displays"), "win.default-site");
  for (char **path = paths; *path; path++) {
    g_autofree char *name = g_filename_display_basename(*path);
    g_autoptr(GMenuItem) item =
        mln_menu_item_new(name, "win.open-recent", g_variant_new_bytestring(*path));

    if (!g_str_equal(*path, usual))
      g_menu_append_item(self->recent_menu, item);
  }
  g_menu_append(self->recent_menu, _("Demo"), "win.demo");
}

static void
find(MlnWindow *self, GVariant *parameter)
{
  mln_find_dialog_present(self->workspace);
}

static void
add(MlnWindow *self, GVariant *parameter)
{
  mln_details_dialog_present(self->workspace, NULL);
}

static void
preview(GtkWidget *window, GPtrArray *book, const GError *error)
{
  if (book)
    mln_import_dialog_present(MLN_WINDOW(window)->workspace, book);
  else
    mln_tell(window, _("The List Could Not Be Read"), error->message);
}

static void
import_path(GtkWidget *window, const char *path)
{
  g_autoptr(GError) error = NULL;
  GPtrArray *book = mln_book_load(path, &error);

  preview(window, book, error);
}

static void
import_text(MlnWindow *self, const char *text)
{
  g_autoptr(GBytes) bytes = g_bytes_new(text, strlen(text));
  g_autoptr(GError) error = NULL;
  GPtrArray *book = mln_book_parse(bytes, &error);

  preview(GTK_WIDGET(self), book, error);
}

static void
import(MlnWindow *self, GVariant *parameter)
{
  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Import a List"),
                                  .kind = _("Lists"),
                                  .suffixes = (const char *[]){"csv", "tsv", "txt", "xlsx", "xlsm",
                                                               "ods", NULL}},
                  import_path);
}

static void
on_pasted(GObject *clipboard, GAsyncResult *result, gpointer window)
{
  g_autoptr(MlnWindow) self = window;
  g_autofree char *text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);

  if (mln_text_is_empty(text))
    mln_workspace_toast(self->workspace, "%s", _("Copy the cells in your spreadsheet first"));
  else if (self->workspace->window)
    import_text(self, text);
}

static void
paste_cells(MlnWindow *self, GVariant *parameter)
{
  gdk_clipboard_read_text_async(gtk_widget_get_clipboard(GTK_WIDGET(self)), NULL, on_pasted,
                                g_object_ref(self));
}

static gboolean
on_drop(MlnWindow *self, const GValue *value)
{
  const char *path =
      G_VALUE_HOLDS(value, G_TYPE_FILE) ? g_file_peek_path(g_value_get_object(value)) : NULL;

  if (path && g_str_has_suffix(path, MLN_SITE_SUFFIX))
    gtk_widget_activate_action(GTK_WIDGET(self), "win.open-recent", "^ay", path);
  else if (path)
    import_path(GTK_WIDGET(self), path);
  else if (G_VALUE_HOLDS_STRING(value) && g_value_get_string(value))
    import_text(self, g_value_get_string(value));
  return path || G_VALUE_HOLDS_STRING(value);
}

static void
export_to(GtkWidget *window, const char *path)
{
  MlnWorkspace *workspace = MLN_WINDOW(window)->workspace;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(workspace->engine->site);
  g_autoptr(GError) error = NULL;

  if (mln_export_save(workspace->engine->site, displays, path, &error))
    mln_workspace_toast(workspace, "%s", _("The list was exported"));
  else
    mln_tell(window, _("The File Could Not Be Saved"), error->message);
}

static void export(MlnWindow *self, GVariant *parameter)
{
  g_autofree char *title = mln_site_dup_title(self->workspace->engine->site);

  mln_choose_file(GTK_WIDGET(self),
                  &(MlnFileQuery){.title = _("Export the List"),
                                  .save_as = title,
                                  .kind = _("Lists"),
                                  .suffixes = (const char *[]){"csv", NULL}},
                  export_to);
}

static void
terms(MlnWindow *self, GVariant *parameter)
{
  mln_terms_dialog_present(self->workspace, GTK_WIDGET(self));
}

static void
report(MlnWindow *self, GVariant *parameter)
{
  mln_report_dialog_present(self->workspace, FALSE);
}

static void
service_report(MlnWindow *self, GVariant *parameter)
{
  mln_report_dialog_present(self->workspace, TRUE);
}

void
mln_window_add_site_actions(MlnWindow *self)
{
  static const MlnAction actions[] = {
      {"new-site", new_site},
      {"open-site", open_site},
      {"open-recent", open_recent, "ay"},
      {"default-site", open_default},
      {"demo", open_demo},
      {"save-as", save_as},
      {"clone", clone_site},
      {"plan-wall", plan_wall},
      {"find", find},
      {"add", add},
      {"import", import},
      {"paste-cells", paste_cells},
      {"export", export},
      {"report", report},
      {"service-report", service_report},
      {"terms", terms},
  };
  GtkDropTarget *target = gtk_drop_target_new(G_TYPE_INVALID, GDK_ACTION_COPY);

  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  /* The demo cannot be saved, because its addresses are valid only while it runs. */
  mln_window_enable_action(self, "save-as", !self->workspace->engine->demo);
  gtk_drop_target_set_gtypes(target, (GType[]){G_TYPE_FILE, G_TYPE_STRING}, 2);
  MLN_CONNECT(target, "drop", on_drop, self);
  gtk_widget_add_controller(GTK_WIDGET(self), GTK_EVENT_CONTROLLER(target));
  MLN_CONNECT(self->workspace->settings, "changed::recent-sites", list_recent, self);
  list_recent(self);
}
