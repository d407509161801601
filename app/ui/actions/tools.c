/* Actions for undo, search, scenes and the secondary windows. */

#include "base/text.h"
#include "config.h"
#include "job/control/scene.h"
#include "model/registry.h"
#include "ui/dialogs/snapshots-dialog.h"
#include "ui/help/help.h"
#include "ui/panel/panel.h"
#include "ui/remote/remote-dialog.h"
#include "ui/search/search-dialog.h"
#include "ui/today/site-pages.h"
#include "ui/wall/wall-page.h"
#include "ui/widgets/wrap.h"
#include "ui/window/traffic-window.h"
#include "ui/window/window-private.h"

#define MISTAKES_SHOWN 12

static void
undo(MlnWindow *self, GVariant *parameter)
{
  mln_job_list_undo(self->workspace->engine->jobs, MLN_SIDE_UNDO);
}

static void
redo(MlnWindow *self, GVariant *parameter)
{
  mln_job_list_undo(self->workspace->engine->jobs, MLN_SIDE_REDO);
}

/* Whether the user is editing text. A spin button keeps the focus after a click on + or -, so it
 * counts only while its text differs from its value. */
static gboolean
is_typing(GtkWindow *window)
{
  GtkWidget *focus = gtk_window_get_focus(window);
  GtkWidget *spin = focus ? gtk_widget_get_ancestor(focus, GTK_TYPE_SPIN_BUTTON) : NULL;
  g_autofree char *number =
      spin ? g_strdup_printf("%d", gtk_spin_button_get_value_as_int(GTK_SPIN_BUTTON(spin))) : NULL;

  return focus && GTK_IS_EDITABLE(focus) &&
         !(number && g_str_equal(number, gtk_editable_get_text(GTK_EDITABLE(focus))));
}

static gboolean
on_undo_key(GtkWidget *window, GVariant *arguments, gpointer action)
{
  return !is_typing(GTK_WINDOW(window)) && gtk_widget_activate_action(window, action, NULL);
}

/* Handles the undo and redo keys in the window. As application accelerators they would never reach
 * a text field, which has its own undo. */
static void
add_undo_keys(MlnWindow *self)
{
  static const char *const keys[][2] = {{"<Control>z", "win.undo"},
                                        {"<Control><Shift>z", "win.redo"}};
  GtkEventController *controller = gtk_shortcut_controller_new();

  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++)
    gtk_shortcut_controller_add_shortcut(
        GTK_SHORTCUT_CONTROLLER(controller),
        gtk_shortcut_new(gtk_shortcut_trigger_parse_string(keys[i][0]),
                         gtk_callback_action_new(on_undo_key, (gpointer)keys[i][1], NULL)));
  gtk_event_controller_set_propagation_phase(controller, GTK_PHASE_CAPTURE);
  gtk_widget_add_controller(GTK_WIDGET(self), controller);
}

static void
reveal(GtkWidget *window, const MlnFeature *feature)
{
  GtkWidget *content = adw_bin_get_child(MLN_WINDOW(window)->content);

  adw_leaflet_set_visible_child_name(MLN_WINDOW(window)->leaflet, "content");
  gtk_window_set_focus_visible(GTK_WINDOW(window), TRUE);
  if (MLN_IS_PANEL(content))
    mln_panel_reveal(MLN_PANEL(content), feature);
  else if (MLN_IS_WALL_PAGE(content))
    mln_wall_page_reveal(MLN_WALL_PAGE(content), feature);
}

static void
search(MlnWindow *self, GVariant *parameter)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);

  mln_search_dialog_present(self->workspace, choice->is_site ? NULL : choice->displays, reveal);
}

static void
measure(MlnWindow *self, GVariant *parameter)
{
  if (MLN_IS_WALL_PAGE(adw_bin_get_child(self->content)))
    mln_wall_page_show_sensor(MLN_WALL_PAGE(adw_bin_get_child(self->content)));
}

static void
site_page(MlnWindow *self, GVariant *parameter)
{
  mln_workspace_select_one(self->workspace, G_OBJECT(self->workspace->engine->site));
  if (MLN_IS_SITE_PAGES(adw_bin_get_child(self->content)))
    mln_site_pages_show(MLN_SITE_PAGES(adw_bin_get_child(self->content)),
                        g_variant_get_string(parameter, NULL));
}

/* @parameter is the key of a display on a wall, and whether to use a sensor. */
static void
match_tile(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->workspace->engine->site);
  const char *key;
  gboolean uses_sensor;
  MlnWall *wall = NULL;
  guint tile = 0;

  g_variant_get(parameter, "(&sb)", &key, &uses_sensor);
  for (guint i = 0; i < displays->len; i++)
    if (g_str_equal(mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY), key))
      wall = mln_site_find_wall_of(self->workspace->engine->site, displays->pdata[i], &tile);
  if (!wall)
    return;
  mln_workspace_select_one(self->workspace, G_OBJECT(wall));
  if (MLN_IS_WALL_PAGE(adw_bin_get_child(self->content)))
    mln_wall_page_start_matching(MLN_WALL_PAGE(adw_bin_get_child(self->content)), tile,
                                 uses_sensor);
}

static void
traffic(MlnWindow *self, GVariant *parameter)
{
  if (!self->traffic)
    g_set_weak_pointer(&self->traffic, mln_traffic_window_new(self->workspace));
  gtk_window_present(self->traffic);
}

static void
remote_control(MlnWindow *self, GVariant *parameter)
{
  mln_remote_dialog_present(self->workspace);
}

static void
preferences(MlnWindow *self, GVariant *parameter)
{
  static const char *const keys[] = {"poll-interval", "notifications", "temperature-limit",
                                     "stagger"};
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(MLN_UI("preferences.ui"));

  for (gsize i = 0; i < G_N_ELEMENTS(keys); i++) {
    GObject *control = gtk_builder_get_object(builder, keys[i]);

    mln_ignore_wheel(GTK_WIDGET(control));
    g_settings_bind(self->workspace->settings, keys[i], control,
                    GTK_IS_SWITCH(control) ? "active" : "value", G_SETTINGS_BIND_DEFAULT);
  }
  mln_present_over(GTK_WINDOW(gtk_builder_get_object(builder, "preferences")), GTK_WIDGET(self));
}

/* Builds the shortcuts window on demand. GTK's automatic help overlay would be built with every
 * main window, and delay its first frame. */
static void
shortcuts(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(MLN_UI("shortcuts.ui"));
  GObject *window = gtk_builder_get_object(builder, "shortcuts");

  g_object_set(window, "section-name", "general", NULL);
  /* Its two columns would be wider than a small screen in some languages. */
  mln_wrap_labels(GTK_WIDGET(window), 25);
  mln_present_over(GTK_WINDOW(window), GTK_WIDGET(self));
}

static const char *
find_help(MlnWindow *self)
{
  const MlnChoiceOfDisplays *choice = mln_window_get_choice(self);
  MlnDisplay *single = mln_window_get_single(self);
  GtkWidget *content = adw_bin_get_child(self->content);

  if (MLN_IS_WALL_PAGE(content))
    return mln_wall_page_get_help(MLN_WALL_PAGE(content));
  if (MLN_IS_SITE_PAGES(content))
    return mln_site_pages_get_help(MLN_SITE_PAGES(content));
  if (single)
    return mln_display_get_trouble(single) ? MLN_HELP_TROUBLE : "daily-running.md#adjust-a-display";
  return choice->displays->len > 0 ? "daily-running.md#adjust-a-wall-or-several-displays"
                                   : "index.md";
}

static void
help(MlnWindow *self, GVariant *parameter)
{
  mln_help_present(find_help(self));
}

static void
about(MlnWindow *self, GVariant *parameter)
{
  adw_show_about_window(GTK_WINDOW(self), "application-name", "Mullion", "application-icon",
                        MLN_APP_ID, "version", MLN_VERSION, "comments",
                        _("A control panel for professional displays and video walls. It has not "
                          "been tried on real displays. Their protocols have no authentication, so "
                          "keep them on a private network. Its translations are model-translated."),
                        NULL);
}

static void
table_mistakes(MlnWindow *self, GVariant *parameter)
{
  const GPtrArray *mistakes = mln_registry_mistakes();
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < MIN(mistakes->len, MISTAKES_SHOWN); i++)
    mln_text_append_item(text, "\n\n", mistakes->pdata[i]);
  mln_tell(GTK_WIDGET(self), _("Mistakes in Your Model Tables"), text->str);
  mln_banner_show(self->tables_banner, (MlnNotice){0});
}

static void
snapshots(MlnWindow *self, GVariant *parameter)
{
  mln_snapshots_dialog_present(self->workspace, mln_window_get_choice(self)->displays);
}

static void
recall(MlnWindow *self, GVariant *parameter)
{
  const GPtrArray *all = mln_site_get_snapshots(self->workspace->engine->site);

  for (guint i = 0; i < all->len; i++)
    if (g_str_equal(((const MlnSnapshot *)all->pdata[i])->key,
                    g_variant_get_string(parameter, NULL)))
      mln_jobs_recall(self->workspace->engine->jobs, all->pdata[i], NULL);
}

/* Builds the scenes menu, with a section for each wall, room or display that scenes act on. The
 * section for the sidebar's selection comes first. */
static void
list_scenes(GtkMenuButton *button, gpointer window)
{
  MlnSite *site = MLN_WINDOW(window)->workspace->engine->site;
  const GPtrArray *all = mln_site_get_snapshots(site);
  g_autofree char *chosen =
      mln_site_describe_displays(site, mln_window_get_choice(window)->displays);
  g_autoptr(GHashTable) sections =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_object_unref);
  g_autoptr(GMenu) menu = g_menu_new();
  g_autoptr(GMenu) rest = g_menu_new();

  for (guint i = 0; i < all->len; i++) {
    const MlnSnapshot *snapshot = all->pdata[i];
    g_autofree char *reach =
        snapshot->is_scene ? mln_snapshot_describe_reach(snapshot, site) : NULL;

    if (!reach)
      continue;
    if (!g_hash_table_contains(sections, reach)) {
      /* Translators: above the scenes for this wall, room or display. */
      g_autofree char *heading = g_strdup_printf(_("On %s"), reach);

      g_hash_table_insert(sections, g_strdup(reach), g_menu_new());
      g_menu_insert_section(menu, g_str_equal(reach, chosen) ? 0 : -1, heading,
                            g_hash_table_lookup(sections, reach));
    }
    g_autofree char *label = mln_scene_is_active(site, snapshot, NULL)
                                 /* Translators: %s is the name of a scene. */
                                 ? g_strdup_printf(_("%s (active)"), snapshot->name)
                                 : g_strdup(snapshot->name);
    g_autoptr(GMenuItem) item =
        mln_menu_item_new(label, "win.recall", g_variant_new_string(snapshot->key));
    g_menu_append_item(g_hash_table_lookup(sections, reach), item);
  }
  g_menu_append(rest, _("_Edit Scenes"), "win.site-page::scenes");
  g_menu_append(rest, _("_Scenes and Snapshots…"), "win.snapshots");
  g_menu_append_section(menu, NULL, G_MENU_MODEL(rest));
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

void
mln_window_add_tool_actions(MlnWindow *self)
{
  static const MlnAction actions[] = {
      {"undo", undo},
      {"redo", redo},
      {"search", search},
      {"measure", measure},
      {"site-page", site_page, "s"},
      {"match-tile", match_tile, "(sb)"},
      {"traffic", traffic},
      {"remote-control", remote_control},
      {"preferences", preferences},
      {"shortcuts", shortcuts},
      {"help", help},
      {"about", about},
      {"table-mistakes", table_mistakes},
      {"snapshots", snapshots},
      {"recall", recall, "s"},
  };
  g_autoptr(GAction) paused = g_settings_create_action(self->workspace->settings, "polling-paused");

  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  g_action_map_add_action(G_ACTION_MAP(self), paused);
  add_undo_keys(self);
  gtk_menu_button_set_create_popup_func(self->scenes_button, list_scenes, self, NULL);
}
