#include "ui/scenes/scenes-page.h"

#include "base/text.h"
#include "job/control/scene.h"
#include "ui/dialogs/naming-dialog.h"
#include "ui/scenes/layout-picture.h"
#include "ui/scenes/scene-dialog.h"

#define MARK "mln-mark"
#define THUMBNAIL "mln-thumbnail"
#define REFRESH_DELAY_MS 100

struct _MlnScenesPage {
  GtkBox parent_instance;

  GtkEditable *search;
  GtkMenuButton *add;
  AdwStatusPage *empty;
  GtkListBox *list;

  MlnWorkspace *workspace;
  char *listed; /* the keys and names of the scenes that have rows */
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnScenesPage, mln_scenes_page, GTK_TYPE_BOX)

static void
delete_scene(MlnJobList *jobs, MlnSnapshot *scene)
{
  g_autoptr(GPtrArray) scenes = g_ptr_array_new();

  g_ptr_array_add(scenes, scene);
  g_free(mln_jobs_delete_snapshots(jobs, scenes));
}

static void
act(GtkWidget *widget, const char *action, GVariant *key)
{
  MlnWorkspace *workspace = MLN_SCENES_PAGE(widget)->workspace;
  MlnSnapshot *scene =
      mln_site_find_snapshot_by_key(workspace->engine->site, g_variant_get_string(key, NULL));

  if (!scene)
    return;
  if (g_str_equal(action, "scenes.edit"))
    mln_scene_dialog_present(workspace, scene);
  else if (g_str_equal(action, "scenes.update"))
    mln_jobs_update_scene(workspace->engine->jobs, scene);
  else
    delete_scene(workspace->engine->jobs, scene);
}

/* @place is a wall's key, or empty for the whole site. */
static void
on_new(GtkWidget *widget, const char *action, GVariant *place)
{
  MlnWorkspace *workspace = MLN_SCENES_PAGE(widget)->workspace;
  GListModel *walls = mln_site_get_walls(workspace->engine->site);
  g_autoptr(GPtrArray) all = mln_site_list_displays(workspace->engine->site);
  g_autoptr(GPtrArray) tiles = NULL;

  for (guint i = 0; !tiles && i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    if (g_str_equal(mln_wall_get_key(wall), g_variant_get_string(place, NULL)))
      tiles = mln_wall_list_displays(wall);
  }
  mln_naming_dialog_present(workspace, workspace->window, tiles ? tiles : all, MLN_NAMING_SCENE);
}

static void
append_item(GMenu *menu, const char *label, const char *action, const char *target)
{
  g_autoptr(GMenuItem) item = mln_menu_item_new(label, action, g_variant_new_string(target));

  g_menu_append_item(menu, item);
}

static void
list_places(GtkMenuButton *button, gpointer page)
{
  GListModel *walls = mln_site_get_walls(MLN_SCENES_PAGE(page)->workspace->engine->site);
  g_autoptr(GMenu) menu = g_menu_new();

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
    /* Translators: a new scene for the wall of this name. */
    g_autofree char *label = g_strdup_printf(_("For %s…"), mln_wall_get_name(wall));

    if (tiles->len > 0)
      append_item(menu, label, "scenes.new", mln_wall_get_key(wall));
  }
  append_item(menu, _("For the Whole Site…"), "scenes.new", "");
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static GtkWidget *
row_new(const MlnSnapshot *scene)
{
  AdwActionRow *row = mln_action_row_new(scene->name, NULL, NULL);
  GtkWidget *mark =
      g_object_new(GTK_TYPE_LABEL, "label", _("Active"), "valign", GTK_ALIGN_CENTER, NULL);
  GtkWidget *thumbnail = mln_scene_thumbnail_new(72);
  GtkWidget *recall = mln_button_new(_("Recall"));
  g_autofree char *recall_name = g_strdup_printf(_("Recall “%s”"), scene->name);
  g_autofree char *more_name = g_strdup_printf(_("More for “%s”"), scene->name);
  g_autoptr(GMenu) menu = g_menu_new();

  append_item(menu, _("Edit or Rename…"), "scenes.edit", scene->key);
  append_item(menu, _("Save Again from the Displays"), "scenes.update", scene->key);
  append_item(menu, _("Delete"), "scenes.delete", scene->key);

  GtkWidget *more =
      g_object_new(GTK_TYPE_MENU_BUTTON, "icon-name", "view-more-symbolic", "menu-model", menu,
                   "has-frame", FALSE, "valign", GTK_ALIGN_CENTER, "tooltip-text", more_name, NULL);
  mln_name_widget(more, more_name);
  mln_name_widget(gtk_widget_get_first_child(more), more_name);
  mln_name_widget(recall, recall_name);
  gtk_widget_add_css_class(mark, "active-mark");
  g_object_set(recall, "action-target", g_variant_new_string(scene->key), "action-name",
               "win.recall", NULL);
  g_object_set(row, "activatable", TRUE, "subtitle-lines", 2, "action-target",
               g_variant_new_string(scene->key), "action-name", "scenes.edit", NULL);
  g_object_set_data(G_OBJECT(row), MARK, mark);
  g_object_set_data(G_OBJECT(row), THUMBNAIL, thumbnail);
  adw_action_row_add_prefix(row, thumbnail);
  adw_action_row_add_suffix(row, mark);
  adw_action_row_add_suffix(row, recall);
  adw_action_row_add_suffix(row, more);
  return GTK_WIDGET(row);
}

static int
compare_names(gconstpointer a, gconstpointer b)
{
  g_autofree char *first = g_utf8_collate_key_for_filename((*(MlnSnapshot *const *)a)->name, -1);
  g_autofree char *second = g_utf8_collate_key_for_filename((*(MlnSnapshot *const *)b)->name, -1);

  return strcmp(first, second);
}

/* The rows stay for as long as the scenes do, so that the focus is not lost. */
static void
make_rows(MlnScenesPage *self, const GPtrArray *scenes)
{
  g_autoptr(GString) keys = g_string_new(NULL);

  for (guint i = 0; i < scenes->len; i++)
    g_string_append_printf(keys, "%s %s\n", ((MlnSnapshot *)scenes->pdata[i])->key,
                           ((MlnSnapshot *)scenes->pdata[i])->name);
  if (g_strcmp0(keys->str, self->listed) == 0)
    return;
  g_free(self->listed);
  self->listed = g_strdup(keys->str);
  mln_list_clear(self->list);
  for (guint i = 0; i < scenes->len; i++)
    gtk_list_box_append(self->list, row_new(scenes->pdata[i]));
}

static void
refresh(gpointer page)
{
  MlnScenesPage *self = page;
  MlnSite *site = self->workspace->engine->site;
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(site);
  const char *wanted = gtk_editable_get_text(self->search);
  gboolean has_any = FALSE;

  g_ptr_array_sort(scenes, compare_names);
  make_rows(self, scenes);
  for (guint i = 0; i < scenes->len; i++) {
    const MlnSnapshot *scene = scenes->pdata[i];
    GtkWidget *row = GTK_WIDGET(gtk_list_box_get_row_at_index(self->list, (int)i));
    g_autofree char *summary = mln_scene_describe(site, scene);
    gboolean is_found =
        !*wanted || mln_text_contains(scene->name, wanted) || mln_text_contains(summary, wanted);

    adw_action_row_set_subtitle(ADW_ACTION_ROW(row), summary);
    mln_scene_thumbnail_show(g_object_get_data(G_OBJECT(row), THUMBNAIL), scene, NULL);
    gtk_widget_set_visible(g_object_get_data(G_OBJECT(row), MARK),
                           is_found && mln_scene_is_active(site, scene, NULL));
    gtk_widget_set_visible(row, is_found);
    has_any |= is_found;
  }
  gtk_widget_set_sensitive(GTK_WIDGET(self->search), scenes->len > 0);
  g_object_set(self->empty, "visible", !has_any, "icon-name",
               scenes->len > 0 ? "system-search-symbolic" : "mullion-wall-symbolic", "title",
               scenes->len > 0 ? _("No Scenes Found") : _("No Scenes Yet"), "description",
               scenes->len > 0
                   ? _("Search for a name, a wall or an input.")
                   : _("Set a wall up as you want it, and save that as a scene. One click brings "
                       "it back."),
               NULL);
}

static void
refresh_soon(MlnScenesPage *self)
{
  if (gtk_widget_get_mapped(GTK_WIDGET(self)) && !mln_timer_is_set(&self->timer))
    mln_timer_set_in(&self->timer, REFRESH_DELAY_MS);
}

static void
mln_scenes_page_dispose(GObject *object)
{
  mln_timer_stop(&MLN_SCENES_PAGE(object)->timer);
  G_OBJECT_CLASS(mln_scenes_page_parent_class)->dispose(object);
}

static void
mln_scenes_page_finalize(GObject *object)
{
  g_free(MLN_SCENES_PAGE(object)->listed);
  g_object_unref(MLN_SCENES_PAGE(object)->workspace);
  G_OBJECT_CLASS(mln_scenes_page_parent_class)->finalize(object);
}

static void
mln_scenes_page_class_init(MlnScenesPageClass *klass)
{
  static const char *const actions[] = {"scenes.edit", "scenes.update", "scenes.delete"};

  G_OBJECT_CLASS(klass)->dispose = mln_scenes_page_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_scenes_page_finalize;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("scenes/scenes-page.ui"));
  MLN_CHILD(MlnScenesPage, search);
  MLN_CHILD(MlnScenesPage, add);
  MLN_CHILD(MlnScenesPage, empty);
  MLN_CHILD(MlnScenesPage, list);
  MLN_CALLBACK(refresh);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "scenes.new", "s", on_new);
  for (gsize i = 0; i < G_N_ELEMENTS(actions); i++)
    gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), actions[i], "s", act);
}

static void
mln_scenes_page_init(MlnScenesPage *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->timer, refresh, self);
  gtk_menu_button_set_create_popup_func(self->add, list_places, self, NULL);
}

GtkWidget *
mln_scenes_page_new(MlnWorkspace *workspace)
{
  MlnScenesPage *self = g_object_new(MLN_TYPE_SCENES_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  MLN_CONNECT(self, "map", refresh, self);
  MLN_CONNECT(workspace->engine->site, "edited", refresh_soon, self);
  MLN_CONNECT(workspace->engine->site, "intended", refresh_soon, self);
  return GTK_WIDGET(self);
}
