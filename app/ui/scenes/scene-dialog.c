#include "ui/scenes/scene-dialog.h"

#include "base/text.h"
#include "job/control/scene.h"
#include "model/registry.h"
#include "site/scene-edit.h"
#include "site/scene-layout.h"
#include "site/tiling.h"
#include "ui/dialogs/list-dialog.h"
#include "ui/scenes/layout-picture.h"
#include "ui/scenes/light-row.h"
#include "ui/scenes/value-row.h"

#define SUBJECT "mln-subject"
#define IS_FILLED "mln-is-filled"

/* The dialog can scroll to a new row only once that has been laid out. */
#define FOCUS_DELAY_MS 200

#define MLN_TYPE_SCENE_DIALOG (mln_scene_dialog_get_type())
G_DECLARE_FINAL_TYPE(MlnSceneDialog, mln_scene_dialog, MLN, SCENE_DIALOG, MlnListDialog)

struct _MlnSceneDialog {
  MlnListDialog base;

  MlnSnapshot *scene; /* the copy that is being edited */
  GtkEditable *name;
  GtkWidget *save;
  AdwBin *layouts;
  AdwBin *contents;
  GPtrArray *rows; /* the MlnValueRow in @contents, without references */
  MlnSceneLightRow *light;
  GtkWidget *last_display; /* its row in @contents */
  MlnTimer focus_timer;
};

G_DEFINE_FINAL_TYPE(MlnSceneDialog, mln_scene_dialog, MLN_TYPE_LIST_DIALOG)

static void show_contents(MlnSceneDialog *self);
static void show_layouts(MlnSceneDialog *self);

static MlnSite *
site_of(const MlnSceneDialog *self)
{
  return self->base.workspace->engine->site;
}

static GtkWidget *
button_for(MlnSceneDialog *self, GtkWidget *button, gpointer subject, GCallback handler)
{
  g_object_set_data(G_OBJECT(button), SUBJECT, subject);
  MLN_CONNECT(button, "clicked", handler, self);
  return button;
}

static GtkWidget *
group_new(const char *title)
{
  g_autofree char *markup = g_markup_escape_text(title, -1);

  return g_object_new(ADW_TYPE_PREFERENCES_GROUP, "title", markup, NULL);
}

static void
on_take_drawing(MlnSceneDialog *self, GObject *button)
{
  mln_scene_take_drawing(self->scene, g_object_get_data(button, SUBJECT));
  show_contents(self);
}

static void
on_remove_layout(MlnSceneDialog *self, GObject *button)
{
  mln_scene_remove_layout(self->scene, g_object_get_data(button, SUBJECT));
  show_contents(self);
}

static GtkWidget *
layout_group_new(MlnSceneDialog *self, MlnWall *wall)
{
  const MlnSceneLayout *stored = mln_scene_find_layout(self->scene, wall);
  g_autoptr(MlnSceneLayout) derived = stored ? NULL : mln_scene_layout_derive(self->scene, wall);
  const MlnSceneLayout *layout = stored ? stored : derived;
  g_autoptr(MlnWall) fitted = layout ? mln_scene_layout_draw(layout, wall) : NULL;
  g_autofree char *text = layout ? mln_scene_layout_describe(layout) : NULL;
  g_autofree char *tip = g_strdup_printf(_("Take %s out of the scene"), _("Layout"));
  GtkWidget *group = group_new(mln_wall_get_name(wall));
  AdwActionRow *row = mln_action_row_new(_("Layout"),
                                         !layout  ? _("The scene leaves it as it is")
                                         : fitted ? text
                                                  : _("It no longer fits the wall"),
                                         NULL);

  g_object_set_data_full(G_OBJECT(group), SUBJECT, g_object_ref(wall), g_object_unref);
  adw_action_row_add_suffix(row, button_for(self, mln_button_new(_("Use the Present Zones")), wall,
                                            G_CALLBACK(on_take_drawing)));
  if (layout) {
    adw_action_row_add_suffix(row, button_for(self, mln_icon_button_new("user-trash-symbolic", tip),
                                              wall, G_CALLBACK(on_remove_layout)));
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(group),
                              g_object_new(ADW_TYPE_PREFERENCES_ROW, "activatable", FALSE,
                                           "focusable", FALSE, "title", text, "child",
                                           mln_layout_picture_new(self->scene, layout), NULL));
  }
  adw_preferences_group_add(ADW_PREFERENCES_GROUP(group), GTK_WIDGET(row));
  return group;
}

static void
show_layouts(MlnSceneDialog *self)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
  GListModel *walls = mln_site_get_walls(site_of(self));

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) tiles = mln_wall_list_displays(wall);
    g_autoptr(GPtrArray) held = mln_snapshot_list_displays(self->scene, tiles);

    if (held->len > 0)
      gtk_box_append(GTK_BOX(box), layout_group_new(self, wall));
  }
  gtk_widget_set_visible(GTK_WIDGET(self->layouts), gtk_widget_get_first_child(box) != NULL);
  mln_bin_replace(self->layouts, box);
}

static void
on_value_edited(MlnSceneDialog *self, gpointer edited)
{
  if (edited != self->light)
    mln_scene_light_row_refresh(self->light);
  for (guint i = 0; i < self->rows->len; i++)
    if (self->rows->pdata[i] != edited)
      mln_value_row_refresh(self->rows->pdata[i]);
  show_layouts(self);
}

static GtkWidget *
value_row_new(MlnSceneDialog *self, const MlnSnapshotEntry *only, const char *name)
{
  MlnValueRow *row = mln_value_row_new(self->scene, only, name);

  g_ptr_array_add(self->rows, row);
  MLN_CONNECT(row, "edited", on_value_edited, self);
  return GTK_WIDGET(row);
}

static void
on_add(GtkWidget *widget, const char *action, GVariant *name)
{
  MlnSceneDialog *self = MLN_SCENE_DIALOG(widget);

  mln_scene_add_value(self->scene, site_of(self), g_variant_get_string(name, NULL));
  show_contents(self);
}

static gboolean
can_be_added(const MlnFeature *feature)
{
  return feature->is_setting && !feature->warning &&
         !g_strv_contains(mln_tile_names, feature->name) &&
         (feature->kind == MLN_KIND_RANGE || feature->kind == MLN_KIND_CHOICE ||
          feature->kind == MLN_KIND_SWITCH);
}

/* The settings of the scene's models that it does not hold, in a submenu for each page. */
static void
list_additions(GtkMenuButton *button, gpointer dialog)
{
  const MlnSnapshot *scene = MLN_SCENE_DIALOG(dialog)->scene;
  g_autoptr(MlnSettings) listed = mln_scene_list_names(scene);
  g_autoptr(GHashTable) pages = g_hash_table_new_full(NULL, NULL, NULL, g_object_unref);
  g_autoptr(GMenu) menu = g_menu_new();

  for (guint i = 0; i < scene->entries->len; i++) {
    const MlnModel *model =
        mln_registry_find(((const MlnSnapshotEntry *)scene->entries->pdata[i])->model, NULL);

    for (guint j = 0; model && j < model->n_features; j++) {
      const MlnFeature *feature = &model->features[j];
      const MlnPage *page = feature->section->page;

      if (!can_be_added(feature) || mln_settings_get(listed, feature->name))
        continue;
      mln_settings_put(listed, feature->name, (MlnValue){0});
      if (page && !g_hash_table_contains(pages, page)) {
        g_hash_table_insert(pages, (gpointer)page, g_menu_new());
        g_menu_append_submenu(menu, page->label, g_hash_table_lookup(pages, page));
      }
      g_autoptr(GMenuItem) item =
          mln_menu_item_new(feature->label, "scene.add", g_variant_new_string(feature->name));
      g_menu_append_item(page ? g_hash_table_lookup(pages, page) : menu, item);
    }
  }
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void
add_menu(MlnSceneDialog *self, AdwPreferencesGroup *group, const char *label,
         GtkMenuButtonCreatePopupFunc fill)
{
  GtkWidget *button = g_object_new(GTK_TYPE_MENU_BUTTON, "label", label, "use-underline", TRUE,
                                   "has-frame", FALSE, NULL);

  gtk_menu_button_set_create_popup_func(GTK_MENU_BUTTON(button), fill, self, NULL);
  adw_preferences_group_set_header_suffix(group, button);
}

static GtkWidget *
settings_group_new(MlnSceneDialog *self)
{
  g_autoptr(MlnSettings) names = mln_scene_list_names(self->scene);
  AdwPreferencesGroup *group = ADW_PREFERENCES_GROUP(group_new(_("All Displays")));

  add_menu(self, group, _("_Add a Setting"), list_additions);
  self->light = mln_scene_light_row_new(site_of(self), self->scene);
  MLN_CONNECT(self->light, "edited", on_value_edited, self);
  adw_preferences_group_add(group, GTK_WIDGET(self->light));
  for (guint i = 0; i < names->len; i++)
    if (!g_strv_contains(mln_tile_names, names->items[i].name))
      adw_preferences_group_add(group, value_row_new(self, NULL, names->items[i].name));
  return GTK_WIDGET(group);
}

static MlnDisplay *
find_display(const MlnSceneDialog *self, const MlnSnapshotEntry *entry)
{
  GListModel *displays = mln_site_get_displays(site_of(self));

  for (guint i = 0; i < g_list_model_get_n_items(displays); i++) {
    g_autoptr(MlnDisplay) display = g_list_model_get_item(displays, i);

    if (g_str_equal(mln_display_get_field(display, MLN_FIELD_KEY), entry->key))
      return display;
  }
  return mln_site_find_address(site_of(self), &entry->address);
}

/* A wall may have 225 tiles, so a display's rows are made when they are first wanted. */
static void
on_expanded(MlnSceneDialog *self, GParamSpec *pspec, AdwExpanderRow *row)
{
  const MlnSnapshotEntry *entry = g_object_get_data(G_OBJECT(row), SUBJECT);
  guint tile;

  if (g_object_get_data(G_OBJECT(row), IS_FILLED))
    return;
  g_object_set_data(G_OBJECT(row), IS_FILLED, row);

  MlnDisplay *display = find_display(self, entry);
  gboolean is_hung = display && mln_site_find_wall_of(site_of(self), display, &tile);
  for (guint i = 0; i < entry->values->len; i++)
    if (!is_hung || !g_strv_contains(mln_tile_names, entry->values->items[i].name))
      adw_expander_row_add_row(row, value_row_new(self, entry, entry->values->items[i].name));
}

static void
on_remove_display(MlnSceneDialog *self, GObject *button)
{
  MlnSnapshotEntry *entry = g_object_get_data(button, SUBJECT);

  /* The rows go first, since they point to the entry. */
  g_ptr_array_set_size(self->rows, 0);
  mln_bin_replace(self->contents, NULL);
  mln_scene_remove_display(self->scene, entry);
  show_contents(self);
}

static GtkWidget *
display_row_new(MlnSceneDialog *self, MlnSnapshotEntry *entry)
{
  MlnDisplay *display = find_display(self, entry);
  g_autofree char *address = mln_address_to_string(&entry->address);
  const char *title = display        ? mln_display_get_title(display)
                      : *entry->name ? entry->name
                                     : address;
  g_autofree char *tip = g_strdup_printf(_("Take %s out of the scene"), title);
  g_autofree char *markup = g_markup_escape_text(title, -1);
  AdwExpanderRow *row = g_object_new(ADW_TYPE_EXPANDER_ROW, "title", markup, "subtitle",
                                     display ? "" : _("No longer in this site"), NULL);

  g_object_set_data(G_OBJECT(row), SUBJECT, entry);
  if (self->scene->entries->len > 1)
    adw_expander_row_add_action(row,
                                button_for(self, mln_icon_button_new("user-trash-symbolic", tip),
                                           entry, G_CALLBACK(on_remove_display)));
  MLN_CONNECT(row, "notify::expanded", on_expanded, self);
  return GTK_WIDGET(row);
}

/* The displays that could be added. One whose model is not known has no settings to hold. */
static GPtrArray *
list_outsiders(const MlnSceneDialog *self)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site_of(self));
  GPtrArray *outsiders = g_ptr_array_new();

  for (guint i = 0; i < all->len; i++)
    if (mln_display_get_model(all->pdata[i]) && !mln_snapshot_find(self->scene, all->pdata[i]))
      g_ptr_array_add(outsiders, all->pdata[i]);
  return outsiders;
}

/* The name of the display's wall, or else of its room. It may be empty. */
static const char *
place_of(const MlnSceneDialog *self, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(site_of(self), display, &tile);

  return wall ? mln_wall_get_name(wall) : mln_display_get_field(display, MLN_FIELD_ROOM);
}

/* @target is a display's key for scene.add-display, and a place's name for scene.add-place. */
static void
on_add_displays(GtkWidget *widget, const char *action, GVariant *target)
{
  MlnSceneDialog *self = MLN_SCENE_DIALOG(widget);
  g_autoptr(GPtrArray) outsiders = list_outsiders(self);

  for (guint i = 0; i < outsiders->len; i++)
    if (g_str_equal(g_variant_get_string(target, NULL),
                    g_str_equal(action, "scene.add-place")
                        ? place_of(self, outsiders->pdata[i])
                        : mln_display_get_field(outsiders->pdata[i], MLN_FIELD_KEY)))
      mln_scene_add_display(self->scene, site_of(self), outsiders->pdata[i]);
  show_contents(self);
  mln_timer_set_in(&self->focus_timer, FOCUS_DELAY_MS);
}

static void
focus_last_display(gpointer dialog)
{
  gtk_widget_child_focus(MLN_SCENE_DIALOG(dialog)->last_display, GTK_DIR_TAB_FORWARD);
}

static void
append_item(GMenu *menu, const char *label, const char *action, const char *target)
{
  g_autoptr(GMenuItem) item = mln_menu_item_new(label, action, g_variant_new_string(target));

  g_menu_append_item(menu, item);
}

/* A wall or a room with several displays to add gets a submenu. */
static void
offer_outsiders(GtkMenuButton *button, gpointer dialog)
{
  g_autoptr(GPtrArray) left = list_outsiders(dialog);
  g_autoptr(GMenu) menu = g_menu_new();

  while (left->len > 0) {
    const char *place = place_of(dialog, left->pdata[0]);
    g_autoptr(GMenu) items = g_menu_new();

    for (guint i = 0; i < left->len;) {
      MlnDisplay *display = left->pdata[i];

      if (!g_str_equal(place, place_of(dialog, display))) {
        i++;
        continue;
      }
      append_item(items, mln_display_get_title(display), "scene.add-display",
                  mln_display_get_field(display, MLN_FIELD_KEY));
      g_ptr_array_remove_index(left, i);
    }
    if (!*place || g_menu_model_get_n_items(G_MENU_MODEL(items)) == 1) {
      g_menu_append_section(menu, NULL, G_MENU_MODEL(items));
      continue;
    }

    g_autoptr(GMenu) submenu = g_menu_new();
    g_autoptr(GMenuItem) item = mln_menu_item_new(place, NULL, NULL);
    append_item(submenu, _("All of Them"), "scene.add-place", place);
    g_menu_append_section(submenu, NULL, G_MENU_MODEL(items));
    g_menu_item_set_submenu(item, G_MENU_MODEL(submenu));
    g_menu_append_item(menu, item);
  }
  gtk_menu_button_set_menu_model(button, G_MENU_MODEL(menu));
}

static void
show_contents(MlnSceneDialog *self)
{
  GtkWidget *box = gtk_box_new(GTK_ORIENTATION_VERTICAL, 18);
  GtkWidget *displays = group_new(_("Each Display"));
  g_autoptr(GPtrArray) outsiders = list_outsiders(self);

  if (outsiders->len > 0)
    add_menu(self, ADW_PREFERENCES_GROUP(displays), _("Add a _Display"), offer_outsiders);
  g_ptr_array_set_size(self->rows, 0);
  gtk_box_append(GTK_BOX(box), settings_group_new(self));
  gtk_box_append(GTK_BOX(box), displays);
  for (guint i = 0; i < self->scene->entries->len; i++) {
    self->last_display = display_row_new(self, self->scene->entries->pdata[i]);
    adw_preferences_group_add(ADW_PREFERENCES_GROUP(displays), self->last_display);
  }
  mln_bin_replace(self->contents, box);
  show_layouts(self);
}

static void
show_error(MlnSceneDialog *self, const GError *error)
{
  gtk_label_set_label(self->base.summary, error ? error->message : "");
  gtk_widget_set_visible(GTK_WIDGET(self->base.summary), error != NULL);
}

static void
check_name(MlnSceneDialog *self)
{
  g_autoptr(GError) error = NULL;

  mln_site_check_scene_name(site_of(self), gtk_editable_get_text(self->name),
                            mln_site_find_snapshot_by_key(site_of(self), self->scene->key), &error);
  show_error(self, error);
  mln_set_style(GTK_WIDGET(self->name), "error", error != NULL);
  gtk_widget_set_sensitive(self->save, error == NULL);
}

static void
on_save(MlnSceneDialog *self)
{
  g_autoptr(GError) error = NULL;

  /* A number that is still being typed counts when its field loses the focus. */
  gtk_window_set_focus(GTK_WINDOW(self), NULL);
  if (mln_jobs_rename_scene(self->base.workspace->engine->jobs, self->scene,
                            gtk_editable_get_text(self->name), &error))
    gtk_window_close(GTK_WINDOW(self));
  else
    show_error(self, error);
}

static void
mln_scene_dialog_unrealize(GtkWidget *widget)
{
  mln_timer_stop(&MLN_SCENE_DIALOG(widget)->focus_timer);
  GTK_WIDGET_CLASS(mln_scene_dialog_parent_class)->unrealize(widget);
}

static void
mln_scene_dialog_finalize(GObject *object)
{
  mln_snapshot_unref(MLN_SCENE_DIALOG(object)->scene);
  g_ptr_array_unref(MLN_SCENE_DIALOG(object)->rows);
  G_OBJECT_CLASS(mln_scene_dialog_parent_class)->finalize(object);
}

static void
mln_scene_dialog_class_init(MlnSceneDialogClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_scene_dialog_finalize;
  GTK_WIDGET_CLASS(klass)->unrealize = mln_scene_dialog_unrealize;
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "scene.add", "s", on_add);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "scene.add-display", "s",
                                  on_add_displays);
  gtk_widget_class_install_action(GTK_WIDGET_CLASS(klass), "scene.add-place", "s", on_add_displays);
}

static void
mln_scene_dialog_init(MlnSceneDialog *self)
{
  GtkWidget *cancel = gtk_button_new_with_mnemonic(_("_Cancel"));

  self->rows = g_ptr_array_new();
  mln_timer_init(&self->focus_timer, focus_last_display, self);
  self->name = g_object_new(ADW_TYPE_ENTRY_ROW, "title", _("Name"), NULL);
  self->save = gtk_button_new_with_mnemonic(_("_Save"));
  self->layouts = ADW_BIN(adw_bin_new());
  self->contents = ADW_BIN(adw_bin_new());
  gtk_widget_add_css_class(self->save, "suggested-action");
  gtk_widget_add_css_class(GTK_WIDGET(self->base.summary), "error");
  gtk_widget_hide(GTK_WIDGET(self->base.buttons));
  g_object_set(self->base.header, "show-start-title-buttons", FALSE, "show-end-title-buttons",
               FALSE, NULL);
  adw_header_bar_pack_start(self->base.header, cancel);
  adw_header_bar_pack_end(self->base.header, self->save);
  gtk_list_box_append(self->base.list, GTK_WIDGET(self->name));
  gtk_box_set_spacing(self->base.body, 18);
  gtk_box_append(self->base.body, GTK_WIDGET(self->layouts));
  gtk_box_append(self->base.body, GTK_WIDGET(self->contents));
  MLN_CONNECT(cancel, "clicked", gtk_window_close, self);
  MLN_CONNECT(self->save, "clicked", on_save, self);
  MLN_CONNECT(self->name, "entry-activated", on_save, self);
}

void
mln_scene_dialog_present(MlnWorkspace *workspace, const MlnSnapshot *scene)
{
  MlnSceneDialog *self = MLN_SCENE_DIALOG(
      mln_list_dialog_present(MLN_TYPE_SCENE_DIALOG, workspace, _("Edit the Scene")));

  self->scene = mln_scene_copy(scene);
  gtk_editable_set_text(self->name, scene->name);
  MLN_CONNECT(self->name, "changed", check_name, self);
  check_name(self);
  show_contents(self);
  gtk_widget_grab_focus(GTK_WIDGET(self->name));
}
