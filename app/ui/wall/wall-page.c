#include "ui/wall/wall-page.h"

#include "job/wall/apply.h"
#include "job/wall/tiling.h"
#include "ui/announce.h"
#include "ui/dialogs/outcome-dialog.h"
#include "ui/wall/pattern-window.h"
#include "ui/wall/rehearsal.h"
#include "ui/wall/tool.h"

struct _MlnWallPage {
  GtkBox parent_instance;

  GtkWidget *switcher;
  MlnWallView *view;
  GtkMenuButton *patterns;
  GtkLabel *summary;
  GtkWidget *apply;
  GtkStack *tools;

  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnGroup *group;
  MlnTool *tool; /* NULL while the page is not on show */
};

G_DEFINE_FINAL_TYPE(MlnWallPage, mln_wall_page, GTK_TYPE_BOX)

void
mln_wall_page_list_watched(MlnWallPage *self, GPtrArray *names)
{
  MlnFeatureFilter watches = MLN_TOOL_GET_CLASS(gtk_stack_get_visible_child(self->tools))->watches;
  const GPtrArray *displays = mln_group_displays(self->group);

  for (guint i = 0; i < displays->len; i++) {
    const MlnModel *model = mln_display_get_model(displays->pdata[i]);

    for (guint j = 0; model && j < model->n_features; j++)
      if ((mln_feature_is_tiling(&model->features[j]) ||
           (watches && watches(&model->features[j]))) &&
          !g_ptr_array_find(names, model->features[j].name, NULL))
        g_ptr_array_add(names, (gpointer)model->features[j].name);
  }
}

static void
refresh_summary(MlnWallPage *self)
{
  guint count = mln_wall_count_tiles(self->wall);
  guint verified = 0;

  for (guint tile = 0; tile < count; tile++)
    verified += mln_tiling_state(self->wall, tile) == MLN_TILE_VERIFIED ? 1 : 0;
  g_autofree char *text = g_strdup_printf(_("Verified: %u of %u"), verified, count);
  gtk_label_set_label(self->summary, text);
  mln_set_style(self->apply, "suggested-action", verified < count);
}

static void
refresh(MlnWallPage *self)
{
  if (!self->tool)
    return;
  MLN_TOOL_GET_CLASS(self->tool)->refresh(self->tool);
  mln_wall_view_refresh(self->view);
  refresh_summary(self);
}

static void
on_wall_edited(MlnWallPage *self)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(self->wall);

  g_clear_object(&self->group);
  self->group = mln_group_new(displays);
  MLN_CONNECT(self->group, "changed", refresh, self);
  refresh(self);
}

/* Whatever the tool, a tile that needs the user says so. */
static void
describe(GObject *page, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const MlnWallPage *self = MLN_WALL_PAGE(page);
  MlnConcern concern = mln_health_get_concern(self->workspace->health, display);

  if (self->tool)
    MLN_TOOL_GET_CLASS(self->tool)->describe(self->tool, tile, display, look);
  if (concern != MLN_CONCERN_BEHIND && concern != MLN_CONCERN_REPLACED)
    return;
  look->style = "odd";
  look->mark = "!";
  if (*look->brief)
    g_string_prepend(g_string_prepend(look->note, " · "), mln_concern_label(concern));
  else
    g_string_assign(look->note, mln_concern_label(concern));
}

static void
use_tool(MlnWallPage *self, MlnTool *tool)
{
  MlnTool *old = g_steal_pointer(&self->tool);
  gboolean placing = tool && MLN_IS_PLACE_TOOL(tool);

  if (old && MLN_TOOL_GET_CLASS(old)->leave)
    MLN_TOOL_GET_CLASS(old)->leave(old);
  if (!tool)
    return;
  mln_wall_view_set_use(self->view, MLN_TOOL_GET_CLASS(tool)->use);
  if (MLN_TOOL_GET_CLASS(tool)->enter)
    MLN_TOOL_GET_CLASS(tool)->enter(tool);
  self->tool = tool;
  gtk_widget_set_sensitive(self->switcher, !placing);
  refresh(self);
  gtk_widget_set_visible(self->apply, !placing);
  gtk_widget_set_opacity(GTK_WIDGET(self->summary), placing ? 0 : 1);
}

static void
on_tool_changed(MlnWallPage *self)
{
  if (!self->tool)
    return;
  use_tool(self, MLN_TOOL(gtk_stack_get_visible_child(self->tools)));
  g_signal_emit_by_name(self, "watched-changed");
}

static void
on_switch(MlnWallPage *self, const char *name)
{
  gtk_stack_set_visible_child_name(self->tools, name);
}

static void
map(GtkWidget *widget)
{
  GTK_WIDGET_CLASS(mln_wall_page_parent_class)->map(widget);
  use_tool(MLN_WALL_PAGE(widget),
           MLN_TOOL(gtk_stack_get_visible_child(MLN_WALL_PAGE(widget)->tools)));
}

static void
unmap(GtkWidget *widget)
{
  MlnWallPage *self = MLN_WALL_PAGE(widget);

  use_tool(self, NULL);
  if (MLN_IS_PLACE_TOOL(gtk_stack_get_visible_child(self->tools)))
    on_switch(self, "arrange");
  GTK_WIDGET_CLASS(mln_wall_page_parent_class)->unmap(widget);
}

static void
on_tile_chosen(MlnWallPage *self, guint tile)
{
  if (self->tool && MLN_TOOL_GET_CLASS(self->tool)->tile_chosen)
    MLN_TOOL_GET_CLASS(self->tool)->tile_chosen(self->tool, tile);
}

static gboolean
on_key(MlnWallPage *self, guint key, guint code, GdkModifierType state)
{
  return self->tool && MLN_TOOL_GET_CLASS(self->tool)->key &&
         !(state & (GDK_CONTROL_MASK | GDK_ALT_MASK)) &&
         MLN_TOOL_GET_CLASS(self->tool)->key(self->tool, gdk_keyval_to_lower(key));
}

static gboolean
announce_apply(MlnWorkspace *workspace, MlnJob *job)
{
  const GError *error = mln_job_get_error(job);

  if (mln_error_is(error, MLN_ERROR_BAD_INPUT))
    mln_tell(workspace->window, _("Nothing Was Changed"), error->message);
  else if (!mln_job_has_succeeded(job))
    mln_outcome_dialog_present(workspace, error ? _("Nothing Was Changed") : mln_job_get_label(job),
                               job, MLN_OUTCOME_RETRY_OR_PUT_BACK);
  return !mln_job_has_succeeded(job);
}

static void
on_place(MlnWallPage *self, guint tile, MlnDisplay *display)
{
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->workspace->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  mln_wall_place(self->wall, tile, display);
}

static void
on_apply(MlnWallPage *self)
{
  MlnJob *job = mln_jobs_apply_wall(self->workspace->jobs, self->wall);

  mln_announce_with(job, announce_apply);
}

static void
list_patterns(GtkMenuButton *button, gpointer unused)
{
  g_autoptr(GMenuModel) menu = mln_pattern_menu_new();

  gtk_menu_button_set_menu_model(button, menu);
}

static void
mln_wall_page_finalize(GObject *object)
{
  MlnWallPage *self = MLN_WALL_PAGE(object);

  g_object_unref(self->group);
  g_object_unref(self->wall);
  g_object_unref(self->workspace);
  G_OBJECT_CLASS(mln_wall_page_parent_class)->finalize(object);
}

static void
mln_wall_page_class_init(MlnWallPageClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_wall_page_finalize;
  GTK_WIDGET_CLASS(klass)->map = map;
  GTK_WIDGET_CLASS(klass)->unmap = unmap;
  g_type_ensure(MLN_TYPE_WALL_VIEW);
  g_signal_new("watched-changed", MLN_TYPE_WALL_PAGE, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
               G_TYPE_NONE, 0);
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass), MLN_UI("wall/wall-page.ui"));
  MLN_CHILD(MlnWallPage, switcher);
  MLN_CHILD(MlnWallPage, view);
  MLN_CHILD(MlnWallPage, patterns);
  MLN_CHILD(MlnWallPage, summary);
  MLN_CHILD(MlnWallPage, apply);
  MLN_CHILD(MlnWallPage, tools);
  MLN_CALLBACK(on_apply);
  MLN_CALLBACK(on_tool_changed);
}

static void
mln_wall_page_init(MlnWallPage *self)
{
  GtkEventController *keys = gtk_event_controller_key_new();

  gtk_widget_init_template(GTK_WIDGET(self));
  gtk_menu_button_set_create_popup_func(self->patterns, list_patterns, NULL, NULL);
  mln_wall_view_add_controllers(self->view);
  mln_wall_view_set_looks(self->view, describe, G_OBJECT(self));
  MLN_CONNECT(self->view, "tile-chosen", on_tile_chosen, self);
  MLN_CONNECT(self->view, "selection-changed", refresh, self);
  MLN_CONNECT(self->view, "place", on_place, self);
  MLN_CONNECT(keys, "key-pressed", on_key, self);
  gtk_widget_add_controller(GTK_WIDGET(self), keys);
}

/* A tool without a title is not in the switcher. */
static void
add_tool(MlnWallPage *self, GType type, const char *name, const char *title)
{
  MlnTool *tool = g_object_new(type, NULL);

  tool->workspace = g_object_ref(self->workspace);
  tool->wall = g_object_ref(self->wall);
  tool->view = self->view;
  /* These two are done by looking at the wall. */
  if (self->workspace->demo && (MLN_IS_PLACE_TOOL(tool) || MLN_IS_MATCH_TOOL(tool)))
    gtk_box_prepend(GTK_BOX(tool), mln_rehearsal_inset_new(self->workspace));
  MLN_CONNECT(tool, "switch", on_switch, self);
  gtk_stack_page_set_title(gtk_stack_add_named(self->tools, GTK_WIDGET(tool), name), title);
}

GtkWidget *
mln_wall_page_new(MlnWorkspace *workspace, MlnWall *wall)
{
  MlnWallPage *self = g_object_new(MLN_TYPE_WALL_PAGE, NULL);

  self->workspace = g_object_ref(workspace);
  self->wall = g_object_ref(wall);
  add_tool(self, mln_arrange_tool_get_type(), "arrange", _("Arrange"));
  add_tool(self, mln_zones_tool_get_type(), "zones", _("Zones"));
  add_tool(self, mln_match_tool_get_type(), "match", _("Match"));
  add_tool(self, mln_heat_tool_get_type(), "heat", _("Check"));
  add_tool(self, mln_place_tool_get_type(), "place", NULL);
  mln_wall_view_set_wall(self->view, wall);
  MLN_CONNECT(wall, "edited", on_wall_edited, self);
  MLN_CONNECT(workspace->health, "changed", refresh, self);
  on_wall_edited(self);
  return GTK_WIDGET(self);
}
