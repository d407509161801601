/* Undo, searching, scenes, and the windows that stand beside the main one. */

#include "base/text.h"
#include "config.h"
#include "model/registry.h"
#include "ui/dialogs/snapshots-dialog.h"
#include "ui/panel/panel.h"
#include "ui/traffic-window.h"
#include "ui/window-private.h"

#define MISTAKES_SHOWN 12

static void
undo(MlnWindow *self, GVariant *parameter)
{
  mln_desk_undo(self->desk, MLN_HISTORY_UNDO);
}

static void
redo(MlnWindow *self, GVariant *parameter)
{
  mln_desk_undo(self->desk, MLN_HISTORY_REDO);
}

static void
search_displays(MlnWindow *self, GVariant *parameter)
{
  adw_leaflet_set_visible_child_name(self->leaflet, "sidebar");
  mln_sidebar_start_search(self->sidebar);
}

static void
search_settings(MlnWindow *self, GVariant *parameter)
{
  if (MLN_IS_PANEL(adw_bin_get_child(self->content)))
    mln_panel_start_search(MLN_PANEL(adw_bin_get_child(self->content)));
  else
    search_displays(self, NULL);
}

static void
traffic(MlnWindow *self, GVariant *parameter)
{
  if (!self->traffic)
    g_set_weak_pointer(&self->traffic, mln_traffic_window_new(self->desk));
  gtk_window_present(self->traffic);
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
    g_settings_bind(self->desk->settings, keys[i], control,
                    GTK_IS_SWITCH(control) ? "active" : "value", G_SETTINGS_BIND_DEFAULT);
  }
  mln_present_over(GTK_WINDOW(gtk_builder_get_object(builder, "preferences")), GTK_WIDGET(self));
}

/* GTK's own help overlay would be built with every window, before its first frame. */
static void
shortcuts(MlnWindow *self, GVariant *parameter)
{
  g_autoptr(GtkBuilder) builder = gtk_builder_new_from_resource(MLN_UI("shortcuts.ui"));
  GObject *window = gtk_builder_get_object(builder, "shortcuts");

  g_object_set(window, "section-name", "general", NULL);
  mln_present_over(GTK_WINDOW(window), GTK_WIDGET(self));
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
  mln_snapshots_dialog_present(self->desk, mln_window_get_choice(self)->displays);
}

static void
recall(MlnWindow *self, GVariant *parameter)
{
  const GPtrArray *all = mln_site_get_snapshots(self->desk->site);

  for (guint i = 0; i < all->len; i++)
    if (g_str_equal(((const MlnSnapshot *)all->pdata[i])->key,
                    g_variant_get_string(parameter, NULL)))
      mln_recall_snapshot(self->desk, all->pdata[i]);
}

static void
list_scenes(GtkMenuButton *button, gpointer window)
{
  const GPtrArray *all = mln_site_get_snapshots(MLN_WINDOW(window)->desk->site);
  g_autoptr(GMenu) menu = g_menu_new();
  g_autoptr(GMenu) scenes = g_menu_new();
  g_autoptr(GMenu) rest = g_menu_new();

  for (guint i = 0; i < all->len; i++) {
    const MlnSnapshot *snapshot = all->pdata[i];
    g_autoptr(GMenuItem) item =
        mln_menu_item_new(snapshot->name, "win.recall", g_variant_new_string(snapshot->key));

    if (snapshot->is_scene)
      g_menu_append_item(scenes, item);
  }
  g_menu_append(rest, _("_Scenes and Snapshots…"), "win.snapshots");
  g_menu_append_section(menu, NULL, G_MENU_MODEL(scenes));
  g_menu_append_section(menu, NULL, G_MENU_MODEL(rest));
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

void
mln_window_add_tool_actions(MlnWindow *self)
{
  static const MlnAction actions[] = {
      {"undo", undo},
      {"redo", redo},
      {"search-displays", search_displays},
      {"search-settings", search_settings},
      {"traffic", traffic},
      {"preferences", preferences},
      {"shortcuts", shortcuts},
      {"about", about},
      {"table-mistakes", table_mistakes},
      {"snapshots", snapshots},
      {"recall", recall, "s"},
  };
  g_autoptr(GAction) paused = g_settings_create_action(self->desk->settings, "polling-paused");

  mln_window_add_actions(self, actions, G_N_ELEMENTS(actions));
  g_action_map_add_action(G_ACTION_MAP(self), paused);
  gtk_menu_button_set_create_popup_func(self->scenes_button, list_scenes, self, NULL);
}
