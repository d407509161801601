/* The tool for everyday control: power, input, scenes, brightness, and links to all other
 * settings. */

#include "job/control/scene.h"
#include "model/feature.h"
#include "model/loader.h"
#include "site/dimming.h"
#include "ui/dialogs/naming-dialog.h"
#include "ui/panel/page.h"
#include "ui/panel/power-bar.h"
#include "ui/panel/row.h"
#include "ui/scenes/layout-picture.h"
#include "ui/wall/tools/catalog.h"

#define MARKING_DELAY_MS 150

struct _MlnControlTool {
  MlnTool tool;
  MlnPowerBar *power;
  GtkLabel *input_note;
  GtkFlowBox *scenes;
  GtkListBox *level;
  GtkListBox *pages;
  GtkListBox *others;
  GtkWidget *open;
  char *listed; /* the keys of the scenes that have buttons */
  MlnTimer marking;
  gboolean is_matched; /* a member's response is known */
  gboolean has_light_row;
  gboolean has_level_row;
  gboolean is_mixed; /* the members differ in the value that the tiles show */
};

G_DEFINE_FINAL_TYPE(MlnControlTool, mln_control_tool, MLN_TYPE_TOOL)

/* The backlight feature if every member has one, since that dims without changing the picture.
 * Otherwise the brightness feature. */
static const MlnFeature *
find_level(MlnGroup *group)
{
  const MlnFeature *level = mln_model_light_level(mln_group_model(group));

  return level && mln_group_get(group, level->name).feature
             ? level
             : mln_model_feature(mln_group_model(group), "brightness");
}

/* A gain that counts only in a user color mode is read once the displays are in that mode. */
static gboolean
is_gain_in_use(MlnGroup *group, const MlnFeature *feature)
{
  if (!group || !feature->needs || !g_str_has_suffix(feature->name, "-gain"))
    return FALSE;

  MlnShared mode = mln_group_get(group, feature->needs->name);
  return mln_feature_need_is_met(feature, &mode.value);
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  static const char *const drawn[] = {
      MLN_INPUT,     "backlight",    "brightness", "color-temperature",
      "screen-mute", "backlight-on", NULL};

  return g_strv_contains(drawn, feature->name) || is_gain_in_use(tool->group, feature) ||
         (MLN_CONTROL_TOOL(tool)->is_matched && mln_feature_bears_on_dimming(feature));
}

static void
add_level_row(MlnControlTool *self, GtkWidget *row)
{
  mln_row_make_narrow(MLN_ROW(row));
  gtk_list_box_append(self->level, row);
}

/* Matched displays are dimmed in light. The plain slider stays while any member needs it. */
static void
show_levels(MlnControlTool *self, gboolean is_new_group)
{
  MlnTool *tool = &self->tool;
  const MlnFeature *level = find_level(tool->group);
  g_autoptr(MlnDimmer) dimmer =
      mln_dimmer_new(tool->workspace->engine->site, mln_group_displays(tool->group));
  gboolean wants_light = level && dimmer->is_offered;
  gboolean wants_level = level && (!wants_light || dimmer->displays[MLN_DIM_UNKNOWN]->len > 0);

  self->is_matched = dimmer->limiter != NULL;
  if (!is_new_group && wants_light == self->has_light_row && wants_level == self->has_level_row)
    return;
  self->has_light_row = wants_light;
  self->has_level_row = wants_level;
  mln_list_clear(self->level);
  if (wants_light)
    add_level_row(self, mln_light_row_new(tool->workspace, tool->group, level));
  if (wants_level)
    add_level_row(self, mln_row_new(tool->workspace, tool->group, level));
  tool->in_hand = level ? level->name : tool->in_hand;
  gtk_widget_set_visible(GTK_WIDGET(self->level), level != NULL);
  if (!is_new_group)
    g_signal_emit_by_name(self, "watches-changed");
}

static void
on_scene(MlnControlTool *self, GtkWidget *button)
{
  const MlnTool *tool = &self->tool;
  const GPtrArray *all = mln_site_get_snapshots(tool->workspace->engine->site);

  for (guint i = 0; i < all->len; i++)
    if (g_str_equal(((const MlnSnapshot *)all->pdata[i])->key, gtk_widget_get_name(button)))
      mln_jobs_recall(tool->workspace->engine->jobs, all->pdata[i],
                      mln_group_displays(tool->group));
}

static void
on_new_scene(MlnControlTool *self)
{
  mln_naming_dialog_present(self->tool.workspace, self->tool.workspace->window,
                            mln_group_displays(self->tool.group), MLN_NAMING_SCENE);
}

/* The scene's picture. The tick lies on top of it, so that no button moves when the tick does. */
static GtkWidget *
badge_new(const MlnSnapshot *scene, MlnWall *wall)
{
  GtkWidget *thumbnail = mln_scene_thumbnail_new(36);
  GtkWidget *badge = g_object_new(GTK_TYPE_OVERLAY, "child", thumbnail, NULL);
  GtkWidget *tick = g_object_new(GTK_TYPE_IMAGE, "icon-name", "object-select-symbolic", "visible",
                                 FALSE, "halign", GTK_ALIGN_CENTER, "valign", GTK_ALIGN_CENTER,
                                 "accessible-role", GTK_ACCESSIBLE_ROLE_PRESENTATION, NULL);

  mln_scene_thumbnail_show(thumbnail, scene, wall);
  gtk_widget_add_css_class(tick, "scene-tick");
  gtk_overlay_add_overlay(GTK_OVERLAY(badge), tick);
  return badge;
}

/* With no @scene, it adds the button that makes one. */
static void
add_scene_button(MlnControlTool *self, const MlnSnapshot *scene)
{
  const char *text = scene ? scene->name : _("New Scene…");
  GtkWidget *label =
      g_object_new(GTK_TYPE_LABEL, "label", text, "ellipsize",
                   scene ? PANGO_ELLIPSIZE_END : PANGO_ELLIPSIZE_NONE, "max-width-chars",
                   scene ? 7 : -1, "xalign", scene ? 0.0 : 0.5, "hexpand", TRUE, NULL);
  GtkBox *box = g_object_new(GTK_TYPE_BOX, "spacing", 6, "hexpand", FALSE, NULL);
  GtkWidget *button = g_object_new(GTK_TYPE_BUTTON, "child", box, "name", scene ? scene->key : NULL,
                                   "tooltip-text", text, NULL);

  if (scene)
    gtk_box_append(box, badge_new(scene, self->tool.wall));
  gtk_box_append(box, label);
  mln_name_widget(button, text);
  MLN_CONNECT(button, "clicked", scene ? G_CALLBACK(on_scene) : G_CALLBACK(on_new_scene), self);
  gtk_flow_box_append(self->scenes, g_object_new(GTK_TYPE_FLOW_BOX_CHILD, "child", button,
                                                 "focusable", FALSE, NULL));
}

static void
mark_active(gpointer tool)
{
  MlnControlTool *self = tool;
  MlnSite *site = self->tool.workspace->engine->site;
  GtkFlowBoxChild *child;

  if (self->tool.group)
    show_levels(self, FALSE);
  for (int i = 0; self->tool.group && (child = gtk_flow_box_get_child_at_index(self->scenes, i));
       i++) {
    GtkWidget *button = gtk_flow_box_child_get_child(child);
    GtkWidget *badge = gtk_widget_get_first_child(gtk_button_get_child(GTK_BUTTON(button)));
    const MlnSnapshot *scene = mln_site_find_snapshot_by_key(site, gtk_widget_get_name(button));
    gboolean is_active =
        scene && mln_scene_is_active(site, scene, mln_group_displays(self->tool.group));

    mln_set_style(button, "active-scene", is_active);
    if (scene) {
      mln_scene_thumbnail_show(gtk_widget_get_first_child(badge), scene, self->tool.wall);
      gtk_widget_set_visible(gtk_widget_get_last_child(badge), is_active);
    }
    gtk_accessible_update_property(GTK_ACCESSIBLE(button), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION,
                                   is_active ? _("Active") : "", -1);
  }
}

/* The intent changes with each step of a drag, so this waits for a pause. */
static void
mark_soon(MlnControlTool *self)
{
  mln_timer_set_in(&self->marking, MARKING_DELAY_MS);
}

static void
list_scenes(MlnControlTool *self)
{
  const GPtrArray *all = mln_site_get_snapshots(self->tool.workspace->engine->site);
  g_autoptr(GPtrArray) scenes = g_ptr_array_new();
  g_autoptr(GString) keys = g_string_new(NULL);

  for (guint i = 0; self->tool.group && i < all->len; i++) {
    const MlnSnapshot *scene = all->pdata[i];
    g_autoptr(GPtrArray) reached =
        scene->is_scene ? mln_snapshot_list_displays(scene, mln_group_displays(self->tool.group))
                        : NULL;

    if (reached && reached->len > 0) {
      g_ptr_array_add(scenes, all->pdata[i]);
      g_string_append_printf(keys, "%s %s\n", scene->key, scene->name);
    }
  }
  mark_soon(self);
  if (g_strcmp0(keys->str, self->listed) == 0)
    return;
  g_free(self->listed);
  self->listed = g_strdup(keys->str);
  for (GtkFlowBoxChild *child; (child = gtk_flow_box_get_child_at_index(self->scenes, 0));) {
    mln_widget_retire(GTK_WIDGET(child));
    gtk_flow_box_remove(self->scenes, GTK_WIDGET(child));
  }
  for (guint i = 0; i < scenes->len; i++)
    add_scene_button(self, scenes->pdata[i]);
  add_scene_button(self, NULL);
}

static void
regroup(MlnTool *tool)
{
  MlnControlTool *self = MLN_CONTROL_TOOL(tool);

  mln_power_bar_show(self->power, tool->workspace, tool->group);
  show_levels(self, TRUE);
  gtk_widget_set_sensitive(GTK_WIDGET(self->scenes), mln_group_displays(tool->group)->len > 0);
  gtk_widget_set_visible(self->open, mln_group_single(tool->group) != NULL);
  list_scenes(self);
}

static void
refresh(MlnTool *tool)
{
  MlnControlTool *self = MLN_CONTROL_TOOL(tool);
  const GPtrArray *pages = mln_loader_pages();
  gboolean has_any = FALSE;

  for (guint i = 0; i < pages->len; i++) {
    gboolean has_rows = mln_page_is_offered(tool->group, (MlnPageQuery){.page = pages->pdata[i]});

    gtk_widget_set_visible(GTK_WIDGET(gtk_list_box_get_row_at_index(self->pages, (int)i)),
                           has_rows);
    has_any |= has_rows;
  }
  gtk_widget_set_visible(GTK_WIDGET(self->pages), has_any);
  mln_power_bar_explain(self->power, self->input_note);

  const char *in_hand = tool->in_hand;
  mln_tool_follow_hand(tool);
  /* Dimming also moves the gains, which the drawing should not switch to. */
  if (tool->in_hand && g_str_has_suffix(tool->in_hand, "-gain"))
    tool->in_hand = in_hand;
  self->is_mixed = tool->in_hand && mln_group_get(tool->group, tool->in_hand).mixed;
  if (self->is_matched)
    mark_soon(self);
}

/* A value that all tiles share is beside its control already. */
static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  mln_tool_describe_value(tool, tile, display, look);
  look->is_usual =
      look->value && !look->mark && !g_str_equal(look->style, "stale") &&
      !mln_wall_view_is_selected(tool->view, tile) &&
      (!MLN_CONTROL_TOOL(tool)->is_mixed || mln_wall_view_count_selected(tool->view) > 0);
}

static void
enter(MlnTool *tool)
{
  MLN_CONNECT(tool->workspace->engine->site, "edited", list_scenes, tool);
  MLN_CONNECT(tool->workspace->engine->site, "intended", mark_soon, tool);
  list_scenes(MLN_CONTROL_TOOL(tool));
}

static void
leave(MlnTool *tool)
{
  g_signal_handlers_disconnect_by_data(tool->workspace->engine->site, tool);
  mln_timer_stop(&MLN_CONTROL_TOOL(tool)->marking);
}

static void
reveal(MlnTool *tool, const MlnFeature *feature)
{
  mln_power_bar_focus(MLN_CONTROL_TOOL(tool)->power, feature->name);
}

static void
on_open(MlnControlTool *self)
{
  g_autoptr(MlnWorkspace) workspace = g_object_ref(self->tool.workspace);
  g_autoptr(MlnGroup) group = g_object_ref(self->tool.group);

  mln_workspace_select(workspace, mln_group_displays(group));
}

static void
mln_control_tool_dispose(GObject *object)
{
  mln_timer_stop(&MLN_CONTROL_TOOL(object)->marking);
  G_OBJECT_CLASS(mln_control_tool_parent_class)->dispose(object);
}

static void
mln_control_tool_finalize(GObject *object)
{
  g_free(MLN_CONTROL_TOOL(object)->listed);
  G_OBJECT_CLASS(mln_control_tool_parent_class)->finalize(object);
}

static void
mln_control_tool_class_init(MlnControlToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->dispose = mln_control_tool_dispose;
  G_OBJECT_CLASS(klass)->finalize = mln_control_tool_finalize;
  tool_class->has_scope = TRUE;
  tool_class->describe = describe;
  tool_class->watches = watches;
  tool_class->enter = enter;
  tool_class->leave = leave;
  tool_class->regroup = regroup;
  tool_class->refresh = refresh;
  tool_class->reveal = reveal;
  g_type_ensure(MLN_TYPE_POWER_BAR);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/control-tool.ui"));
  MLN_CHILD(MlnControlTool, power);
  MLN_CHILD(MlnControlTool, input_note);
  MLN_CHILD(MlnControlTool, scenes);
  MLN_CHILD(MlnControlTool, level);
  MLN_CHILD(MlnControlTool, pages);
  MLN_CHILD(MlnControlTool, others);
  MLN_CHILD(MlnControlTool, open);
  MLN_CALLBACK(on_open);
}

static void
mln_control_tool_init(MlnControlTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  /* The scenes go above Input, whose note comes and goes and would move them under the pointer. */
  gtk_box_reorder_child_after(GTK_BOX(self->power), GTK_WIDGET(self->scenes),
                              gtk_widget_get_first_child(GTK_WIDGET(self->power)));
  mln_timer_init(&self->marking, mark_active, self);
  for (guint i = 0; i < mln_loader_pages()->len; i++) {
    const MlnPage *page = mln_loader_pages()->pdata[i];

    mln_tool_add_link(&self->tool, self->pages, page->label, MLN_TOOL_SETTINGS, page);
  }
  mln_tool_add_link(&self->tool, self->others, _(mln_tool_spec(MLN_TOOL_HEAT)->title),
                    MLN_TOOL_HEAT, NULL);
}
