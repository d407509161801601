/* Blink and place: each display pulses in turn, and the installer clicks where it hangs. The wall
 * itself changes only at the end. */

#include "job/wall/pulse.h"
#include "ui/wall/tools/applying.h"
#include "ui/wall/tools/tool.h"
#include "ui/workspace/layout.h"

struct _MlnBlinkTool {
  MlnTool tool;

  GtkLabel *title;
  GtkLabel *hint;
  GtkWidget *rest;

  GtkWidget *back;

  MlnWall *draft;
  GPtrArray *queue; /* MlnDisplay; the first @placed of them are on the draft */
  guint placed;
  guint room; /* the number of tiles that are not gaps */
  gboolean gaps[MLN_WALL_TILES_MAX];
  guint tiles[MLN_WALL_TILES_MAX];
  MlnCabling cabling;
};

G_DEFINE_FINAL_TYPE(MlnBlinkTool, mln_blink_tool, MLN_TYPE_TOOL)

static void
finish(MlnBlinkTool *self, gboolean will_apply)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->engine->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  mln_wall_assign(tool->wall, self->draft);
  if (!will_apply)
    mln_editing_remark(editing, "%s",
                       _("The displays are placed. Apply sends the tiling to them."));
  mln_tool_switch(&self->tool, MLN_TOOL_APPLY);
}

static char *
own_name(MlnDisplay *display)
{
  const char *name = mln_display_get_field(display, MLN_FIELD_NAME);

  return *name ? g_strdup(name) : mln_address_to_label(mln_display_get_address(display));
}

static void
refresh(MlnTool *tool)
{
  MlnBlinkTool *self = MLN_BLINK_TOOL(tool);
  MlnDisplay *display = self->placed < self->queue->len ? self->queue->pdata[self->placed] : NULL;
  /* With fewer displays than tiles, the cable skips some tiles. Which ones is not known yet, so the
   * cabling order cannot be inferred. */
  gboolean is_short = self->queue->len < self->room;
  gboolean inferred = self->placed > 0 && !is_short &&
                      mln_cabling_infer(mln_wall_get_size(self->draft), self->gaps, self->tiles,
                                        self->placed, &self->cabling);
  g_autofree char *name = display ? own_name(display) : NULL;
  g_autofree char *title = name ? g_strdup_printf(_("Where is %s?"), name) : NULL;
  gboolean silent = display && (mln_display_get_state(display) != MLN_STATE_ON ||
                                !mln_jobs_is_pulsing(tool->workspace->engine->jobs, display));

  gtk_label_set_label(self->title, title ? title : _("No display is free to be placed"));
  gtk_label_set_label(
      self->hint,
      silent ? _("This display cannot blink, because it is not on or does not answer. Click its "
                 "tile if you know it.")
      : inferred
          ? _("The cable seems to run as the arrows show. Fill in the rest, or go on clicking.")
      : is_short ? _("Click the tile that is blinking. With fewer displays than tiles, the rest is "
                     "filled in only if the empty ones are marked under Size.")
                 : _("Look at the wall, and click the tile that is blinking."));
  gtk_widget_set_visible(self->rest, inferred);
  gtk_widget_set_sensitive(self->back, self->placed > 0);
  mln_wall_view_set_path(tool->view, inferred ? &self->cabling : NULL);
}

static void
go_on(MlnBlinkTool *self)
{
  mln_jobs_stop_pulse(self->tool.workspace->engine->jobs, NULL);
  if (self->placed == MIN(self->queue->len, self->room)) {
    if (self->placed > 0)
      finish(self, FALSE);
    else
      mln_tool_switch(&self->tool, MLN_TOOL_PLACE);
    return;
  }
  mln_jobs_pulse(self->tool.workspace->engine->jobs, self->queue->pdata[self->placed], 0);
  refresh(&self->tool);
}

static void
enter(MlnTool *tool)
{
  MlnBlinkTool *self = MLN_BLINK_TOOL(tool);
  g_autoptr(GPtrArray) none = g_ptr_array_new();

  self->draft = mln_wall_copy(tool->wall);
  self->queue = mln_layout_candidates(tool->workspace->engine->site, tool->wall);
  self->placed = 0;
  self->room = mln_wall_list_gaps(self->draft, self->gaps);
  mln_wall_fill(self->draft, none, (MlnCabling){0});
  mln_wall_view_set_cursor(tool->view, 0);
  mln_wall_view_set_wall(tool->view, self->draft);
  gtk_widget_grab_focus(GTK_WIDGET(tool->view));

  if (self->queue->len > 0)
    mln_jobs_pulse(tool->workspace->engine->jobs, self->queue->pdata[0], 0);
}

static void
leave(MlnTool *tool)
{
  MlnBlinkTool *self = MLN_BLINK_TOOL(tool);

  mln_jobs_stop_pulse(tool->workspace->engine->jobs, NULL);
  mln_wall_view_set_path(tool->view, NULL);
  mln_wall_view_set_wall(tool->view, tool->wall);
  g_clear_object(&self->draft);
  g_clear_pointer(&self->queue, g_ptr_array_unref);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  look->style = display ? "marked" : look->style;

  /* Hide the title of an unnamed display, since it comes from the display's previous position. */
  look->name = display && *mln_display_get_field(display, MLN_FIELD_NAME) ? look->name : NULL;
  if (display)
    mln_tool_describe_address(tool, tile, display, look);
}

static void
tile_chosen(MlnTool *tool, guint tile)
{
  MlnBlinkTool *self = MLN_BLINK_TOOL(tool);

  if (mln_wall_get_tile(self->draft, tile))
    mln_workspace_toast(tool->workspace, "%s",
                        _("That tile is taken. Go back to the previous display to change it."));
  if (!mln_wall_lacks(self->draft, tile) || self->placed == self->queue->len)
    return;
  self->tiles[self->placed] = tile;
  mln_wall_place(self->draft, tile, self->queue->pdata[self->placed++]);
  go_on(self);
}

static void
on_rest(MlnBlinkTool *self)
{
  mln_wall_fill(self->draft, self->queue, self->cabling);
  finish(self, FALSE);
}

static void
on_rest_and_apply(MlnBlinkTool *self)
{
  mln_wall_fill(self->draft, self->queue, self->cabling);
  finish(self, TRUE);
  mln_applying_start(self->tool.workspace, self->tool.wall);
}

static void
on_skip(MlnBlinkTool *self)
{
  if (self->placed < self->queue->len)
    g_ptr_array_remove_index(self->queue, self->placed);
  go_on(self);
}

static void
on_back(MlnBlinkTool *self)
{
  mln_wall_place(self->draft, self->tiles[--self->placed], NULL);
  go_on(self);
}

static void
mln_blink_tool_class_init(MlnBlinkToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->use = MLN_TILES_PICKED;
  tool_class->enter = enter;
  tool_class->leave = leave;
  tool_class->refresh = refresh;
  tool_class->describe = describe;
  tool_class->tile_chosen = tile_chosen;

  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/blink-tool.ui"));
  MLN_CHILD(MlnBlinkTool, title);
  MLN_CHILD(MlnBlinkTool, hint);
  MLN_CHILD(MlnBlinkTool, rest);

  MLN_CHILD(MlnBlinkTool, back);
  MLN_CALLBACK(on_rest);
  MLN_CALLBACK(on_rest_and_apply);
  MLN_CALLBACK(on_skip);
  MLN_CALLBACK(on_back);
}

static void
mln_blink_tool_init(MlnBlinkTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
