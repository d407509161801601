#include "ui/wall/inspector.h"

#include "ui/wall/pattern/pattern-window.h"
#include "ui/wall/tools/catalog.h"
#include "ui/widgets/wrap.h"

struct _MlnInspector {
  GtkBox parent_instance;
  GtkToggleButton *control;
  GtkToggleButton *set_up;
  GtkWidget *heading;
  GtkWidget *back;
  GtkLabel *title;
  GtkScrolledWindow *scroller;
  GtkLabel *hint;
  AdwSplitButton *pattern;
  GtkWidget *scope;
  GtkLabel *scope_label;
  GtkWidget *unselect;
  AdwBin *body;
  GtkWidget *foot;
  GtkButton *next;

  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnWallView *view;
  MlnTool *tools[MLN_N_TOOLS]; /* each is made when it is first used */
  MlnToolId id;
  const MlnPage *page;
  MlnTool *tool; /* NULL while the inspector is off screen, or while switching tools */
  MlnTimer relisting;
  GPtrArray *grouped; /* the tool's displays and their models when its group was made */
};

G_DEFINE_FINAL_TYPE(MlnInspector, mln_inspector, GTK_TYPE_BOX)

MlnTool *
mln_inspector_get_tool(MlnInspector *self)
{
  return self->tool;
}

gboolean
mln_inspector_watches(MlnInspector *self, const MlnFeature *feature)
{
  return self->tool && MLN_TOOL_GET_CLASS(self->tool)->watches &&
         MLN_TOOL_GET_CLASS(self->tool)->watches(self->tool, feature);
}

static void
update_group(MlnInspector *self)
{
  const MlnToolClass *klass = MLN_TOOL_GET_CLASS(self->tool);
  gboolean is_whole = !klass->has_scope || mln_wall_view_count_selected(self->view) == 0;
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_autoptr(GPtrArray) old = self->grouped;

  self->grouped = g_ptr_array_new();
  for (guint tile = 0; tile < mln_wall_count_tiles(self->wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(self->wall, tile);

    if (!display || !(is_whole || mln_wall_view_is_selected(self->view, tile)))
      continue;
    g_ptr_array_add(displays, display);
    g_ptr_array_add(self->grouped, display);
    g_ptr_array_add(self->grouped, (gpointer)mln_display_get_model(display));
  }
  if (old && mln_arrays_equal(old, self->grouped))
    return;
  g_clear_object(&self->tool->group);
  self->tool->group = mln_group_new(displays);
  if (klass->regroup)
    klass->regroup(self->tool);
}

static char *
describe_scope(const MlnInspector *self)
{
  guint count = mln_wall_view_count_selected(self->view);
  MlnZone zone = mln_wall_view_get_selection(self->view);
  g_autofree char *place = mln_wall_name_tile(
      self->wall, zone.row * mln_wall_get_size(self->wall).columns + zone.column);

  return count == 0 ? g_strdup(_("Whole Wall"))
         : count == 1
             ? g_strdup_printf(_("Only Tile %s"), place)
             : g_strdup_printf(ngettext("%u Selected Tile", "%u Selected Tiles", count), count);
}

void
mln_inspector_refresh(MlnInspector *self)
{
  if (!self->tool)
    return;

  g_autofree char *scope = describe_scope(self);
  gboolean has_selection = mln_wall_view_count_selected(self->view) > 0;

  update_group(self);
  gtk_label_set_label(self->scope_label, scope);
  gtk_widget_set_child_visible(self->unselect, has_selection);
  mln_set_style(GTK_WIDGET(self->scope_label), "accent", has_selection);
  /* Leaving would stop a sensor's run. */
  gtk_widget_set_visible(GTK_WIDGET(self->next),
                         mln_tool_spec(self->id)->next_label && !self->workspace->matching);
  if (MLN_TOOL_GET_CLASS(self->tool)->refresh)
    MLN_TOOL_GET_CLASS(self->tool)->refresh(self->tool);
}

/* Waits briefly, because a change of video outputs arrives as several signals. */
static void
list_patterns_soon(MlnInspector *self)
{
  mln_timer_set_in(&self->relisting, 100);
}

static void
list_patterns(gpointer owner)
{
  MlnInspector *self = owner;
  GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
  g_autoptr(GMenuModel) menu = mln_pattern_menu_new();

  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);

    g_signal_handlers_disconnect_by_data(monitor, self);
    MLN_CONNECT(monitor, "notify", list_patterns_soon, self);
  }

  adw_split_button_set_menu_model(self->pattern, menu);
}

static void
show_frame(MlnInspector *self)
{
  const MlnToolSpec *spec = mln_tool_spec(self->id);
  gboolean is_top = spec->parent == self->id;

  gtk_toggle_button_set_active(
      mln_tool_family(self->id) == MLN_TOOL_CONTROL ? self->control : self->set_up, TRUE);
  gtk_widget_set_visible(self->heading, !is_top);
  gtk_label_set_label(self->title, self->page    ? self->page->label
                                   : spec->title ? _(spec->title)
                                                 : "");
  gtk_widget_set_visible(GTK_WIDGET(self->hint), spec->hint != NULL);
  gtk_label_set_label(self->hint, spec->hint ? _(spec->hint) : "");
  gtk_widget_set_visible(self->foot, spec->next_label || spec->pattern_label);
  gtk_button_set_label(self->next, spec->next_label ? _(spec->next_label) : "");
  gtk_widget_set_visible(GTK_WIDGET(self->pattern), spec->pattern_label != NULL);
  if (spec->pattern_label)
    adw_split_button_set_label(self->pattern, _(spec->pattern_label));
  if (spec->pattern_label && !adw_split_button_get_menu_model(self->pattern))
    list_patterns(self);
  mln_let_buttons_wrap(self->foot);
  if (spec->is_by_eye && self->workspace->engine->demo)
    mln_workspace_set_pattern(self->workspace, spec->pattern, self->wall);
  gtk_adjustment_set_value(gtk_scrolled_window_get_vadjustment(self->scroller), 0);
}

static void on_switch(MlnInspector *self, MlnToolId id, const MlnPage *page);

static void
emit_watches_changed(MlnInspector *self)
{
  g_signal_emit_by_name(self, "watches-changed");
}

static MlnTool *
ensure_tool(MlnInspector *self)
{
  if (self->tools[self->id])
    return self->tools[self->id];

  MlnTool *tool = g_object_ref_sink(g_object_new(mln_tool_spec(self->id)->type(), NULL));
  mln_let_buttons_wrap(GTK_WIDGET(tool));
  tool->id = self->id;
  tool->workspace = g_object_ref(self->workspace);
  tool->wall = g_object_ref(self->wall);
  tool->view = g_object_ref(self->view);
  MLN_CONNECT(tool, "switch", on_switch, self);
  MLN_CONNECT(tool, "watches-changed", emit_watches_changed, self);
  self->tools[self->id] = tool;
  return tool;
}

static void
leave_tool(MlnInspector *self)
{
  MlnTool *tool = g_steal_pointer(&self->tool);

  if (tool && MLN_TOOL_GET_CLASS(tool)->leave)
    MLN_TOOL_GET_CLASS(tool)->leave(tool);
  g_clear_pointer(&self->grouped, g_ptr_array_unref);
}

static void
enter_tool(MlnInspector *self)
{
  MlnTool *tool = ensure_tool(self);
  const MlnToolClass *klass = MLN_TOOL_GET_CLASS(tool);
  gboolean had_focus = mln_widget_holds_focus(GTK_WIDGET(self->body)) ||
                       gtk_widget_is_focus(self->back) ||
                       gtk_widget_is_focus(GTK_WIDGET(self->next));

  tool->page = self->page;
  show_frame(self);
  /* Move the focus off the widgets that are about to be removed. Otherwise keyboard navigation
   * would restart from the top of the window. */
  if (had_focus)
    gtk_widget_grab_focus(
        gtk_widget_get_visible(self->heading)
            ? self->back
            : GTK_WIDGET(self->id == MLN_TOOL_CONTROL ? self->control : self->set_up));
  adw_bin_set_child(self->body, GTK_WIDGET(tool));
  gtk_widget_set_visible(self->scope, klass->has_scope);
  mln_wall_view_set_use(self->view, klass->use);
  if (klass->enter)
    klass->enter(tool);
  self->tool = tool;
  emit_watches_changed(self);
}

static void
on_switch(MlnInspector *self, MlnToolId id, const MlnPage *page)
{
  /* Clear the selection unless both tools are under Control, so that tiles selected for one tool do
   * not limit the changes made with the next. */
  gboolean keeps_selection =
      mln_tool_family(id) == MLN_TOOL_CONTROL && mln_tool_family(self->id) == MLN_TOOL_CONTROL;

  leave_tool(self);
  if (!keeps_selection)
    mln_wall_view_unselect(self->view);
  self->id = id;
  self->page = page;
  if (gtk_widget_get_mapped(GTK_WIDGET(self)))
    enter_tool(self);
}

void
mln_inspector_switch(MlnInspector *self, MlnToolId id)
{
  on_switch(self, id, NULL);
}

void
mln_inspector_reveal(MlnInspector *self, const MlnFeature *feature)
{
  const MlnPage *page = feature->section->page;

  /* The search offered the setting for the whole wall. */
  mln_wall_view_unselect(self->view);
  on_switch(self, page ? MLN_TOOL_SETTINGS : MLN_TOOL_CONTROL, page);
  if (self->tool)
    MLN_TOOL_GET_CLASS(self->tool)->reveal(self->tool, feature);
}

static void
map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(mln_inspector_parent_class)->map(widget);
  enter_tool(MLN_INSPECTOR(widget));
}

static void
unmap(GtkWidget *widget)
{
  MlnInspector *self = MLN_INSPECTOR(widget);

  leave_tool(self);
  if (self->id == MLN_TOOL_BLINK)
    self->id = MLN_TOOL_PLACE;
  GTK_WIDGET_CLASS(mln_inspector_parent_class)->unmap(widget);
}

static void
on_tab(MlnInspector *self, GtkToggleButton *tab)
{
  mln_inspector_switch(self, tab == self->control ? MLN_TOOL_CONTROL : MLN_TOOL_SET_UP);
}

static void
on_back(MlnInspector *self)
{
  mln_inspector_switch(self, mln_tool_spec(self->id)->parent);
}

static void
on_next(MlnInspector *self)
{
  MlnToolId parent = mln_tool_spec(self->id)->parent;

  mln_inspector_switch(self, (parent == MLN_TOOL_SET_UP ? self->id : parent) + 1);
}

static void
on_unselect(MlnInspector *self)
{
  gtk_widget_grab_focus(GTK_WIDGET(self->view));
  mln_wall_view_unselect(self->view);
}

static void
on_pattern(MlnInspector *self)
{
  gtk_widget_activate_action(GTK_WIDGET(self), "win.pattern", "i",
                             mln_tool_spec(self->id)->pattern);
}

gboolean
mln_inspector_take_key(MlnInspector *self, guint key)
{
  const MlnToolClass *klass = self->tool ? MLN_TOOL_GET_CLASS(self->tool) : NULL;

  if (!klass || key != GDK_KEY_Escape)
    return klass && klass->key && klass->key(self->tool, key);
  if (klass->use == MLN_TILES_SELECTED && mln_wall_view_count_selected(self->view) > 0)
    mln_wall_view_unselect(self->view);
  else if (mln_tool_spec(self->id)->parent != self->id)
    on_back(self);
  return TRUE;
}

static void
mln_inspector_dispose(GObject *object)
{
  MlnInspector *self = MLN_INSPECTOR(object);

  mln_timer_stop(&self->relisting);
  G_OBJECT_CLASS(mln_inspector_parent_class)->dispose(object);
  for (MlnToolId id = 0; id < MLN_N_TOOLS; id++)
    g_clear_object(&self->tools[id]);
  g_clear_object(&self->view);
  g_clear_object(&self->wall);
  g_clear_object(&self->workspace);
}

static void
mln_inspector_class_init(MlnInspectorClass *klass)
{
  G_OBJECT_CLASS(klass)->dispose = mln_inspector_dispose;
  GTK_WIDGET_CLASS(klass)->map = map;
  GTK_WIDGET_CLASS(klass)->unmap = unmap;
  g_signal_new("watches-changed", MLN_TYPE_INSPECTOR, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass), MLN_UI("wall/inspector.ui"));
  MLN_CHILD(MlnInspector, control);
  MLN_CHILD(MlnInspector, set_up);
  MLN_CHILD(MlnInspector, heading);
  MLN_CHILD(MlnInspector, back);
  MLN_CHILD(MlnInspector, title);
  MLN_CHILD(MlnInspector, scroller);
  MLN_CHILD(MlnInspector, hint);
  MLN_CHILD(MlnInspector, pattern);
  MLN_CHILD(MlnInspector, scope);
  MLN_CHILD(MlnInspector, scope_label);
  MLN_CHILD(MlnInspector, unselect);
  MLN_CHILD(MlnInspector, body);
  MLN_CHILD(MlnInspector, foot);
  MLN_CHILD(MlnInspector, next);
  MLN_CALLBACK(on_tab);
  MLN_CALLBACK(on_back);
  MLN_CALLBACK(on_next);
  MLN_CALLBACK(on_unselect);
  MLN_CALLBACK(on_pattern);
}

static void
mln_inspector_init(MlnInspector *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_timer_init(&self->relisting, list_patterns, self);
  mln_name_widget(gtk_widget_get_last_child(GTK_WIDGET(self->pattern)), _("Other Patterns"));
  MLN_CONNECT(gdk_display_get_monitors(gdk_display_get_default()), "items-changed",
              list_patterns_soon, self);
}

MlnInspector *
mln_inspector_new(MlnWorkspace *workspace, MlnWall *wall, MlnWallView *view)
{
  MlnInspector *self = g_object_new(MLN_TYPE_INSPECTOR, NULL);

  self->workspace = g_object_ref(workspace);
  self->wall = g_object_ref(wall);
  self->view = g_object_ref(view);
  self->id = mln_wall_get_applied(wall)->len > 0 ? MLN_TOOL_CONTROL : MLN_TOOL_SIZE;
  return self;
}
