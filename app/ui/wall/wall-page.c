#include "ui/wall/wall-page.h"

#include "display/describe.h"
#include "site/dimming.h"
#include "site/tiling.h"
#include "ui/wall/inspector.h"
#include "ui/wall/pattern/rehearsal.h"
#include "ui/wall/tools/catalog.h"
#include "ui/widgets/reading-bar.h"
#include "ui/workspace/layout.h"

struct _MlnWallPage {
  GtkBox parent_instance;
  AdwBin *inset;
  MlnWallView *view;
  GtkLabel *summary;
  MlnReadingBar *reading;
  GtkWidget *review;
  GtkWidget *switch_on;
  GtkWidget *zoom_out;
  GtkWidget *zoom_fit;
  GtkWidget *zoom_in;

  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnInspector *inspector;
  MlnGroup *group;    /* the wall's displays, and those just removed from it */
  GPtrArray *watched; /* the feature names last given to the poller */
};

G_DEFINE_FINAL_TYPE(MlnWallPage, mln_wall_page, GTK_TYPE_BOX)

static void
watch_what_shows(MlnWallPage *self)
{
  const GPtrArray *displays = mln_group_displays(self->group);
  g_autoptr(GPtrArray) names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  g_ptr_array_add(names, (gpointer)g_intern_static_string(MLN_INPUT));
  for (guint i = 0; i < displays->len; i++) {
    const MlnModel *model = mln_display_get_model(displays->pdata[i]);

    if (!model || !g_hash_table_add(seen, (gpointer)model))
      continue;
    for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
         feature++)
      if ((mln_feature_is_tiling(feature) || mln_inspector_watches(self->inspector, feature)) &&
          !g_ptr_array_find(names, feature->name, NULL))
        g_ptr_array_add(names, (gpointer)feature->name);
  }
  if (!self->workspace->window || (self->watched && mln_arrays_equal(names, self->watched)))
    return;
  mln_reading_bar_watch(self->reading, self->workspace->engine, displays,
                        (const char *const *)names->pdata);
  g_clear_pointer(&self->watched, g_ptr_array_unref);
  self->watched = g_steal_pointer(&names);
}

/* How many tiles are in the wrong position, apart from those that the bar below the page names. */
static guint
count_astray(const MlnWallPage *self)
{
  guint count = 0;

  for (guint tile = 0; tile < mln_wall_count_tiles(self->wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(self->wall, tile);

    if (mln_tiling_state(self->wall, tile) == MLN_TILE_DIFFERS &&
        (!mln_health_get_concern(self->workspace->engine->health, display) ||
         mln_workspace_awaits_apply(self->workspace, display)))
      count++;
  }
  return count;
}

static void
show_inset(const MlnWallPage *self, const MlnTool *tool)
{
  gboolean has_inset = mln_tool_spec(tool->id)->is_by_eye && self->workspace->engine->demo;

  if (has_inset && !adw_bin_get_child(self->inset))
    adw_bin_set_child(self->inset, mln_rehearsal_inset_new(self->workspace));
  gtk_widget_set_visible(GTK_WIDGET(self->inset), has_inset);
}

static void
refresh(MlnWallPage *self)
{
  const MlnTool *tool = mln_inspector_get_tool(self->inspector);

  if (!tool)
    return;

  g_autoptr(GPtrArray) displays = mln_wall_list_displays(self->wall);
  g_autofree char *states = mln_displays_describe_states(displays);

  mln_workspace_show_set_up(self->workspace, tool->id >= MLN_TOOL_SET_UP ? self->wall : NULL);
  mln_inspector_refresh(self->inspector);
  show_inset(self, tool);
  watch_what_shows(self);
  mln_wall_view_set_quiet(self->view, tool->id == MLN_TOOL_CONTROL);
  mln_wall_view_refresh(self->view);
  guint astray = mln_wall_get_applied(self->wall)->len > 0 ? count_astray(self) : 0;
  g_autofree char *tiling = g_strdup_printf(
      ngettext("%u is in the wrong position", "%u are in the wrong position", astray), astray);
  g_autofree char *summary = g_strjoin(" · ", states, astray > 0 ? tiling : NULL, NULL);

  gtk_label_set_label(self->summary, summary);
  gtk_widget_set_tooltip_text(GTK_WIDGET(self->summary), summary);
  gtk_widget_set_visible(self->review, astray > 0 && tool->id < MLN_TOOL_SET_UP);
  gtk_widget_set_visible(self->switch_on,
                         tool->id != MLN_TOOL_CONTROL &&
                             mln_group_count(self->group, MLN_STATE_STANDBY) +
                                     mln_group_count(self->group, MLN_STATE_ASLEEP) >
                                 0);
}

static void
on_wall_edited(MlnWallPage *self)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(self->wall);

  g_ptr_array_extend_and_steal(displays,
                               mln_tiling_list_leavers(self->workspace->engine->site, self->wall));
  if (!self->group || !mln_arrays_equal(displays, mln_group_displays(self->group))) {
    g_clear_pointer(&self->watched, g_ptr_array_unref);
    g_clear_object(&self->group);
    self->group = mln_group_new(displays);
    MLN_CONNECT(self->group, "changed", refresh, self);
  }
  refresh(self);
}

/* Lets the current tool describe the tile. A health problem or wrong tiling overrides that
 * description. */
static void
describe(GObject *page, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const MlnWallPage *self = MLN_WALL_PAGE(page);
  MlnTool *tool = mln_inspector_get_tool(self->inspector);
  MlnConcern concern = mln_health_get_concern(self->workspace->engine->health, display);
  gboolean is_astray = display && mln_wall_get_applied(self->wall)->len > 0 && tool &&
                       tool->id < MLN_TOOL_SET_UP &&
                       mln_tiling_state(self->wall, tile) == MLN_TILE_DIFFERS;

  if (tool)
    MLN_TOOL_GET_CLASS(tool)->describe(tool, tile, display, look);
  if (display && mln_display_get_model(display))
    look->share = mln_dimming_get_share(self->workspace->engine->site, display);
  if ((!concern && !is_astray) ||
      (concern == MLN_CONCERN_DIFFERS && mln_workspace_awaits_apply(self->workspace, display)))
    return;

  gboolean is_heat_map = g_str_has_prefix(look->style, "heat-");
  look->style = concern == MLN_CONCERN_UNREACHABLE ? "bad" : "odd";
  look->mark = "!";
  look->is_usual = FALSE;
  *look->brief = '\0';
  g_string_assign(look->note, concern ? mln_concern_label(concern) : _("Wrong position"));
  /* Only there does a value, such as "71 °C", say what it is. */
  if (is_heat_map && look->value)
    g_string_append_printf(look->note, " · %s", look->value);
}

static void
on_tile_chosen(MlnWallPage *self, guint tile)
{
  MlnTool *tool = mln_inspector_get_tool(self->inspector);

  if (tool && MLN_TOOL_GET_CLASS(tool)->tile_chosen)
    MLN_TOOL_GET_CLASS(tool)->tile_chosen(tool, tile);
}

static void
on_place(MlnWallPage *self, guint tile, MlnDisplay *display)
{
  /* A display can be dropped on the drawing while any tool is active. */
  if (mln_inspector_get_tool(self->inspector)->id != MLN_TOOL_PLACE)
    mln_inspector_switch(self->inspector, MLN_TOOL_PLACE);
  mln_layout_place(self->workspace, self->wall, tile, display);
  mln_wall_view_set_cursor(self->view, tile);
}

static gboolean
on_key(MlnWallPage *self, guint key, guint code, GdkModifierType state)
{
  gboolean zooms_in = key == GDK_KEY_plus || key == GDK_KEY_equal || key == GDK_KEY_KP_Add;
  gboolean zooms_out = key == GDK_KEY_minus || key == GDK_KEY_KP_Subtract;

  if (!(state & GDK_CONTROL_MASK))
    return !(state & GDK_ALT_MASK) &&
           mln_inspector_take_key(self->inspector, gdk_keyval_to_lower(key));
  if (!zooms_in && !zooms_out && key != GDK_KEY_0 && key != GDK_KEY_KP_0)
    return GDK_EVENT_PROPAGATE;
  mln_wall_view_zoom(self->view, zooms_in - zooms_out);
  return GDK_EVENT_STOP;
}

static void
on_zoom(MlnWallPage *self, const GtkWidget *button)
{
  mln_wall_view_zoom(self->view, (button == self->zoom_in) - (button == self->zoom_out));
}

static void
on_zoomed(MlnWallPage *self)
{
  gtk_widget_set_sensitive(self->zoom_in, mln_wall_view_can_zoom(self->view, 1));
  gtk_widget_set_sensitive(self->zoom_out, mln_wall_view_can_zoom(self->view, -1));
  gtk_widget_set_sensitive(self->zoom_fit, mln_wall_view_can_zoom(self->view, -1));
}

static void
on_review(MlnWallPage *self)
{
  mln_inspector_switch(self->inspector, MLN_TOOL_APPLY);
}

static void
on_switch_on(MlnWallPage *self)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(self->wall);
  g_autoptr(MlnSettings) change = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, change);

  mln_jobs_set(self->workspace->engine->jobs, _("Power"), batch, MLN_JOB_PLAIN);
}

MlnWall *
mln_wall_page_get_wall(MlnWallPage *self)
{
  return self->wall;
}

const char *
mln_wall_page_get_help(MlnWallPage *self)
{
  static const char *const own[MLN_N_TOOLS] = {
      [MLN_TOOL_HEAT] = "daily-running.md#check-temperatures-and-hours",
      [MLN_TOOL_COLOR] = "color.md",
      [MLN_TOOL_SCHEDULE] = "timetable.md#use-the-displays-own-timers",
      [MLN_TOOL_HAND_OVER] = "reports.md",
      [MLN_TOOL_ZONES] = "walls.md#show-several-pictures-on-one-wall",
      [MLN_TOOL_SENSOR] = "color.md#with-a-sensor"};
  const MlnTool *tool = mln_inspector_get_tool(self->inspector);

  return tool && own[tool->id] ? own[tool->id]
         : tool && tool->id >= MLN_TOOL_SET_UP
             ? "walls.md#the-steps"
             : "daily-running.md#adjust-a-wall-or-several-displays";
}

void
mln_wall_page_show_sensor(MlnWallPage *self)
{
  mln_inspector_switch(self->inspector, MLN_TOOL_SENSOR);
}

void
mln_wall_page_reveal(MlnWallPage *self, const MlnFeature *feature)
{
  mln_inspector_reveal(self->inspector, feature);
}

const GPtrArray *
mln_wall_page_get_scope(MlnWallPage *self)
{
  const MlnTool *tool = mln_inspector_get_tool(self->inspector);

  return mln_group_displays(tool && tool->group ? tool->group : self->group);
}

void
mln_wall_page_start_matching(MlnWallPage *self, guint tile, gboolean uses_sensor)
{
  mln_inspector_switch(self->inspector, uses_sensor ? MLN_TOOL_SENSOR : MLN_TOOL_COLOR);
  mln_wall_view_set_cursor(self->view, tile);
}

static void
mln_wall_page_unmap(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(mln_wall_page_parent_class)->unmap(widget);
  mln_workspace_show_set_up(MLN_WALL_PAGE(widget)->workspace, NULL);
}

static void
mln_wall_page_dispose(GObject *object)
{
  MlnWallPage *self = MLN_WALL_PAGE(object);

  g_clear_object(&self->group);
  G_OBJECT_CLASS(mln_wall_page_parent_class)->dispose(object);
  g_clear_pointer(&self->watched, g_ptr_array_unref);
  g_clear_object(&self->wall);
  g_clear_object(&self->workspace);
}

static void
mln_wall_page_class_init(MlnWallPageClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_wall_page_dispose;
  GTK_WIDGET_CLASS(klass)->unmap = mln_wall_page_unmap;
  g_type_ensure(MLN_TYPE_WALL_VIEW);
  g_type_ensure(MLN_TYPE_READING_BAR);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass), MLN_UI("wall/wall-page.ui"));
  MLN_CHILD(MlnWallPage, inset);
  MLN_CHILD(MlnWallPage, view);
  MLN_CHILD(MlnWallPage, summary);
  MLN_CHILD(MlnWallPage, reading);
  MLN_CHILD(MlnWallPage, review);
  MLN_CHILD(MlnWallPage, switch_on);
  MLN_CHILD(MlnWallPage, zoom_out);
  MLN_CHILD(MlnWallPage, zoom_fit);
  MLN_CHILD(MlnWallPage, zoom_in);
  MLN_CALLBACK(on_zoom);
  MLN_CALLBACK(on_review);
  MLN_CALLBACK(on_switch_on);
}

static void
mln_wall_page_init(MlnWallPage *self)
{
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  mln_wall_view_add_controllers(self->view);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

GtkWidget *
mln_wall_page_new(MlnWorkspace *workspace, MlnWall *wall)
{
  MlnWallPage *self = g_object_new(MLN_TYPE_WALL_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  self->wall = g_object_ref(wall);
  self->inspector = mln_inspector_new(workspace, wall, self->view);
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->inspector));
  mln_wall_view_set_looks(self->view, describe, G_OBJECT(self));
  mln_wall_view_set_wall(self->view, wall);
  MLN_CONNECT(self->view, "tile-chosen", on_tile_chosen, self);
  MLN_CONNECT(self->view, "selection-changed", refresh, self);
  MLN_CONNECT(self->view, "place", on_place, self);
  MLN_CONNECT(self->view, "zoomed", on_zoomed, self);
  MLN_CONNECT(self->inspector, "watches-changed", refresh, self);
  MLN_CONNECT(workspace->engine->health, "changed", refresh, self);
  /* Connect with G_CONNECT_AFTER, so that the drawing has already taken the wall's new size. */
  g_signal_connect_object(wall, "edited", G_CALLBACK(on_wall_edited), self,
                          G_CONNECT_SWAPPED | G_CONNECT_AFTER);
  on_wall_edited(self);
  return GTK_WIDGET(self);
}
