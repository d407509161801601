/* Blink and place: each display pulses in turn, and the installer clicks where it hangs. The wall
 * itself changes only at the end. */

#include "job/wall/pulse.h"
#include "ui/wall/layout.h"
#include "ui/wall/tool.h"

struct _MlnPlaceTool {
  MlnTool tool;

  GtkLabel *title;
  GtkLabel *hint;
  GtkWidget *rest;
  GtkWidget *skip;
  GtkWidget *back;

  MlnWall *draft;
  GPtrArray *queue; /* MlnDisplay; the first @placed of them are on the draft */
  guint placed;
  guint tiles[MLN_WALL_TILES_MAX];
  MlnCabling cabling;
};

G_DEFINE_FINAL_TYPE(MlnPlaceTool, mln_place_tool, MLN_TYPE_TOOL)

static void
finish(MlnPlaceTool *self)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  mln_wall_assign(tool->wall, self->draft);
  mln_editing_remark(editing, "%s", _("The displays are placed. Apply sends the tiling to them."));
  g_signal_emit_by_name(self, "switch", "arrange");
}

static void
refresh(MlnTool *tool)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(tool);
  MlnDisplay *display = self->placed < self->queue->len ? self->queue->pdata[self->placed] : NULL;
  gboolean inferred =
      self->placed > 0 &&
      mln_cabling_infer(mln_wall_get_size(self->draft), self->tiles, self->placed, &self->cabling);
  g_autofree char *title =
      display ? g_strdup_printf(_("Where is %s?"), mln_display_get_title(display)) : NULL;
  gboolean silent =
      display && (mln_display_get_state(display) != MLN_STATE_ON || !mln_pulse_is_on(display));

  gtk_label_set_label(self->title, title ? title : "");
  gtk_label_set_label(self->hint, silent ? _("It cannot pulse, because it is not on or does not "
                                             "answer. Click its tile if you know it.")
                                  : inferred
                                      ? _("So far only the cabling that is drawn fits. Fill in the "
                                          "rest that way, or click the tile that is pulsing.")
                                      : _("Look at the wall, and click the tile that is pulsing."));
  gtk_widget_set_visible(self->rest, inferred);
  gtk_widget_set_sensitive(self->back, self->placed > 0);
  mln_wall_view_set_path(tool->view, inferred ? &self->cabling : NULL);
}

static void
go_on(MlnPlaceTool *self)
{
  mln_pulse_stop(NULL);
  if (self->placed == MIN(self->queue->len, mln_wall_count_tiles(self->draft))) {
    if (self->placed > 0)
      finish(self);
    else
      g_signal_emit_by_name(self, "switch", "arrange");
    return;
  }
  mln_pulse_start(self->queue->pdata[self->placed], 0, !self->tool.workspace->demo);
  refresh(&self->tool);
}

static void
enter(MlnTool *tool)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(tool);
  g_autoptr(GPtrArray) none = g_ptr_array_new();

  self->draft = mln_wall_copy(tool->wall);
  self->queue = mln_layout_candidates(tool->workspace->site, tool->wall);
  self->placed = 0;
  mln_wall_fill(self->draft, none, (MlnCabling){0});
  mln_wall_view_set_cursor(tool->view, 0);
  mln_wall_view_set_wall(tool->view, self->draft);
  gtk_widget_grab_focus(GTK_WIDGET(tool->view));

  if (self->queue->len > 0)
    mln_pulse_start(self->queue->pdata[0], 0, !tool->workspace->demo);
}

static void
leave(MlnTool *tool)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(tool);

  mln_pulse_stop(NULL);
  mln_wall_view_set_path(tool->view, NULL);
  mln_wall_view_set_wall(tool->view, tool->wall);
  g_clear_object(&self->draft);
  g_clear_pointer(&self->queue, g_ptr_array_unref);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  look->style = display ? "marked" : look->style;
  look->mark = display ? NULL : "?";
}

static void
tile_chosen(MlnTool *tool, guint tile)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(tool);

  if (mln_wall_get_tile(self->draft, tile) || self->placed == self->queue->len)
    return;
  self->tiles[self->placed] = tile;
  mln_wall_place(self->draft, tile, self->queue->pdata[self->placed++]);
  go_on(self);
}

static void
on_rest(MlnPlaceTool *self)
{
  mln_wall_fill(self->draft, self->queue, self->cabling);
  finish(self);
}

static void
on_skip(MlnPlaceTool *self)
{
  if (self->placed < self->queue->len)
    g_ptr_array_remove_index(self->queue, self->placed);
  go_on(self);
}

static void
on_back(MlnPlaceTool *self)
{
  mln_wall_place(self->draft, self->tiles[--self->placed], NULL);
  go_on(self);
}

static void
on_cancel(MlnPlaceTool *self)
{
  g_signal_emit_by_name(self, "switch", "arrange");
}

static gboolean
key(MlnTool *tool, guint pressed)
{
  if (pressed == GDK_KEY_Escape)
    on_cancel(MLN_PLACE_TOOL(tool));
  return pressed == GDK_KEY_Escape;
}

static void
mln_place_tool_class_init(MlnPlaceToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->enter = enter;
  tool_class->leave = leave;
  tool_class->refresh = refresh;
  tool_class->describe = describe;
  tool_class->tile_chosen = tile_chosen;
  tool_class->key = key;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/place-tool.ui"));
  MLN_CHILD(MlnPlaceTool, title);
  MLN_CHILD(MlnPlaceTool, hint);
  MLN_CHILD(MlnPlaceTool, rest);
  MLN_CHILD(MlnPlaceTool, skip);
  MLN_CHILD(MlnPlaceTool, back);
  MLN_CALLBACK(on_rest);
  MLN_CALLBACK(on_skip);
  MLN_CALLBACK(on_back);
  MLN_CALLBACK(on_cancel);
}

static void
mln_place_tool_init(MlnPlaceTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
