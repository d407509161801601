/* The tool that assigns displays to the tiles of a wall. */

#include "display/describe.h"
#include "site/redrawn.h"
#include "site/tiling.h"
#include "ui/wall/tools/tool.h"
#include "ui/workspace/layout.h"

#define TRAY_MAX 60

struct _MlnPlaceTool {
  MlnTool tool;

  GtkDropDown *order;
  GtkDropDown *corner;
  GtkWidget *tray_title;
  GtkListBox *tray;

  GPtrArray *listed;   /* the displays in the tray */
  GPtrArray *clashing; /* displays that reported an occupied tile at the last read */

  gboolean showing;
  gboolean previewing; /* the view draws the chosen cabling, not the present one */
};

G_DEFINE_FINAL_TYPE(MlnPlaceTool, mln_place_tool, MLN_TYPE_TOOL)

static MlnCabling
chosen_cabling(const MlnPlaceTool *self)
{
  return (MlnCabling){.order = gtk_drop_down_get_selected(self->order),
                      .corner = gtk_drop_down_get_selected(self->corner)};
}

/* The cabling that the displays' addresses follow, if they follow any. */
static gboolean
find_cabling(MlnWall *wall, MlnCabling *cabling)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  gboolean gaps[MLN_WALL_TILES_MAX];
  guint tiles[MLN_WALL_TILES_MAX];

  mln_wall_list_gaps(wall, gaps);
  g_ptr_array_sort(displays, mln_display_compare_addresses);
  for (guint i = 0; i < displays->len; i++)
    mln_wall_find(wall, displays->pdata[i], &tiles[i]);
  return displays->len > 1 &&
         mln_cabling_infer(mln_wall_get_size(wall), gaps, tiles, displays->len, cabling);
}

static void
add_to_tray(MlnPlaceTool *self, MlnDisplay *display)
{
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  gboolean clashes = self->clashing && g_ptr_array_find(self->clashing, display, NULL);
  const char *title = mln_display_get_title(display);
  const char *detail = g_str_equal(title, address) ? NULL : address;
  AdwActionRow *row = mln_action_row_new(
      title, clashes ? _("Its tiling conflicts with that of the others") : detail,
      "list-drag-handle-symbolic");
  g_autoptr(GdkContentProvider) content = gdk_content_provider_new_typed(MLN_TYPE_DISPLAY, display);

  g_object_set(row, "activatable", TRUE, "subtitle-lines", 2, "tooltip-text",
               _("Drag it onto a tile, or click to put it on the selected one"), NULL);
  gtk_widget_add_controller(GTK_WIDGET(row),
                            g_object_new(GTK_TYPE_DRAG_SOURCE, "content", content, NULL));
  gtk_list_box_append(self->tray, GTK_WIDGET(row));
}

static void
refresh_tray(MlnPlaceTool *self)
{
  g_autoptr(GPtrArray) displays = mln_layout_free_displays(self->tool.workspace->engine->site);

  g_ptr_array_set_size(displays, (int)MIN(displays->len, TRAY_MAX));
  gtk_widget_set_visible(self->tray_title, displays->len > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->tray), displays->len > 0);
  if (self->listed && mln_arrays_equal(self->listed, displays))
    return;
  mln_list_clear(self->tray);
  for (guint i = 0; i < displays->len; i++)
    add_to_tray(self, displays->pdata[i]);
  g_clear_pointer(&self->listed, g_ptr_array_unref);
  self->listed = g_steal_pointer(&displays);
}

static void
refresh(MlnTool *tool)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(tool);
  MlnCabling cabling = chosen_cabling(self);
  gboolean has_path = self->previewing || find_cabling(tool->wall, &cabling);

  self->showing = TRUE;
  if (has_path) {
    gtk_drop_down_set_selected(self->order, cabling.order);
    gtk_drop_down_set_selected(self->corner, cabling.corner);
  }
  self->showing = FALSE;
  mln_wall_view_set_path(tool->view, has_path ? &cabling : NULL);
  refresh_tray(self);
}

static void
leave(MlnTool *tool)
{

  MLN_PLACE_TOOL(tool)->previewing = FALSE;
  mln_wall_view_set_path(tool->view, NULL);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const GPtrArray *clashing = MLN_PLACE_TOOL(tool)->clashing;
  guint claimed;

  mln_tool_describe_address(tool, tile, display, look);
  for (guint i = 0; clashing && i < clashing->len; i++)
    if (!mln_wall_find(tool->wall, clashing->pdata[i], &claimed) &&
        mln_tiling_claim(clashing->pdata[i], tool->wall, &claimed) && claimed == tile) {
      look->style = "odd";
      look->mark = "≠";
      g_string_printf(look->note, _("Conflicts with %s"),
                      mln_display_get_title(clashing->pdata[i]));
    }
}

static void
on_cabling_changed(MlnPlaceTool *self)
{
  if (self->showing || !self->tool.view)
    return;
  self->previewing = TRUE;
  refresh(&self->tool);
}

static void
on_fill(MlnPlaceTool *self)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(GPtrArray) displays = mln_layout_candidates(tool->workspace->engine->site, tool->wall);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->engine->jobs, _("Place the Displays"), MLN_JOB_PLAIN);
  MlnCabling cabling = chosen_cabling(self);

  self->previewing = FALSE;
  mln_wall_fill(tool->wall, displays, cabling);

  g_autoptr(GPtrArray) left_over = mln_layout_left_over(tool->workspace->engine->site, tool->wall);
  g_autofree char *names = mln_displays_describe(left_over);
  if (left_over->len > 0)
    mln_editing_remark(editing, _("The wall was filled, but no tile is left for %s"), names);
  else
    mln_editing_remark(editing, "%s", _("The wall was filled in the order of the addresses"));
}

static void
on_blink(MlnPlaceTool *self)
{
  mln_tool_switch(&self->tool, MLN_TOOL_BLINK);
}

static void
on_tiling_read(GObject *object, MlnBatch *survey)
{
  MlnPlaceTool *self = MLN_PLACE_TOOL(object);
  const MlnTool *tool = &self->tool;
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->engine->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  for (guint i = 0; i < mln_batch_len(survey); i++)
    g_ptr_array_add(displays, mln_batch_step(survey, i)->display);
  g_clear_pointer(&self->clashing, g_ptr_array_unref);
  self->clashing = mln_tiling_adopt(tool->wall, displays);
  if (!self->clashing) {
    mln_editing_remark(editing, "%s", _("None of the displays is tiled"));
    return;
  }
  mln_redrawn_adopt(tool->workspace->engine->site, tool->wall);

  guint clashes = self->clashing->len;
  g_autofree char *text =
      clashes > 0
          ? g_strdup_printf(ngettext("%u display conflicts with the others, and was not placed",
                                     "%u displays conflict with the others, and were not placed",
                                     clashes),
                            clashes)
          : g_strdup(_("The displays were placed as they are tiled"));
  /* The tray and the tiles are shown again, now with the clashes. */
  g_clear_pointer(&self->listed, g_ptr_array_unref);
  g_signal_emit_by_name(tool->wall, "edited");
  mln_editing_remark(editing, "%s", text);
}

static void
on_read(MlnPlaceTool *self)
{
  g_autoptr(GPtrArray) displays =
      mln_layout_candidates(self->tool.workspace->engine->site, self->tool.wall);

  mln_workspace_survey(self->tool.workspace, displays, mln_feature_is_tiling, on_tiling_read,
                       G_OBJECT(self));
}

static void
on_tray_activated(MlnPlaceTool *self, GtkListBoxRow *row)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(MlnDisplay) display =
      g_object_ref(self->listed->pdata[gtk_list_box_row_get_index(row)]);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->engine->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  mln_wall_place(tool->wall, mln_wall_view_get_cursor(tool->view), display);
  for (guint tile = 0; tile < mln_wall_count_tiles(tool->wall); tile++)
    if (mln_wall_lacks(tool->wall, tile)) {
      mln_wall_view_set_cursor(tool->view, tile);
      return;
    }
}

static void
mln_place_tool_finalize(GObject *object)
{
  g_clear_pointer(&MLN_PLACE_TOOL(object)->listed, g_ptr_array_unref);
  g_clear_pointer(&MLN_PLACE_TOOL(object)->clashing, g_ptr_array_unref);

  G_OBJECT_CLASS(mln_place_tool_parent_class)->finalize(object);
}

static void
mln_place_tool_class_init(MlnPlaceToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_place_tool_finalize;
  tool_class->use = MLN_TILES_MOVED;
  tool_class->refresh = refresh;

  tool_class->leave = leave;
  tool_class->describe = describe;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/place-tool.ui"));

  MLN_CHILD(MlnPlaceTool, order);
  MLN_CHILD(MlnPlaceTool, corner);
  MLN_CHILD(MlnPlaceTool, tray_title);
  MLN_CHILD(MlnPlaceTool, tray);

  MLN_CALLBACK(on_cabling_changed);
  MLN_CALLBACK(on_fill);
  MLN_CALLBACK(on_blink);
  MLN_CALLBACK(on_read);
  MLN_CALLBACK(on_tray_activated);
}

static void
mln_place_tool_init(MlnPlaceTool *self)
{
  self->showing = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
}
