/* The wall's name and size, and which display hangs where. */

#include "base/text.h"
#include "job/wall/tiling.h"
#include "ui/wall/layout.h"
#include "ui/wall/tool.h"

#define TRAY_MAX 60

struct _MlnArrangeTool {
  MlnTool tool;

  GtkEditable *name;
  GtkSpinButton *columns;
  GtkSpinButton *rows;
  GtkDropDown *order;
  GtkDropDown *corner;
  GtkWidget *tray_title;
  GtkListBox *tray;

  GPtrArray *listed;        /* the displays in the tray */
  GPtrArray *clashing;      /* those that claimed a taken tile when the wall was last read */
  MlnWall *before_resizing; /* NULL once anything else has been done */
  gboolean renaming;
  gboolean showing;
  gboolean previewing; /* the path on show is the chosen cabling, not the present one */
};

G_DEFINE_FINAL_TYPE(MlnArrangeTool, mln_arrange_tool, MLN_TYPE_TOOL)

static MlnCabling
chosen_cabling(const MlnArrangeTool *self)
{
  return (MlnCabling){.order = gtk_drop_down_get_selected(self->order),
                      .corner = gtk_drop_down_get_selected(self->corner)};
}

/* The cabling that the displays' addresses follow, if they follow any. */
static gboolean
find_cabling(MlnWall *wall, MlnCabling *cabling)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  guint tiles[MLN_WALL_TILES_MAX];

  g_ptr_array_sort(displays, mln_display_compare_addresses);
  for (guint i = 0; i < displays->len; i++)
    mln_wall_find(wall, displays->pdata[i], &tiles[i]);
  return displays->len > 1 &&
         mln_cabling_infer(mln_wall_get_size(wall), tiles, displays->len, cabling);
}

static void
add_to_tray(MlnArrangeTool *self, MlnDisplay *display)
{
  g_autofree char *address = mln_address_to_label(mln_display_get_address(display));
  gboolean clashes = self->clashing && g_ptr_array_find(self->clashing, display, NULL);
  const char *title = mln_display_get_title(display);
  const char *detail = g_str_equal(title, address) ? NULL : address;
  AdwActionRow *row = mln_action_row_new(
      title, clashes ? _("Clashes with the others’ tiling") : detail, "list-drag-handle-symbolic");
  g_autoptr(GdkContentProvider) content = gdk_content_provider_new_typed(MLN_TYPE_DISPLAY, display);

  g_object_set(row, "activatable", TRUE, "subtitle-lines", 2, "tooltip-text",
               _("Drag it onto a tile, or click to put it on the selected one"), NULL);
  gtk_widget_add_controller(GTK_WIDGET(row),
                            g_object_new(GTK_TYPE_DRAG_SOURCE, "content", content, NULL));
  gtk_list_box_append(self->tray, GTK_WIDGET(row));
}

static void
refresh_tray(MlnArrangeTool *self)
{
  g_autoptr(GPtrArray) displays = mln_layout_free_displays(self->tool.workspace->site);

  g_ptr_array_set_size(displays, (int)MIN(displays->len, TRAY_MAX));
  gtk_widget_set_visible(self->tray_title, displays->len > 0);
  gtk_widget_set_visible(GTK_WIDGET(self->tray), displays->len > 0);
  if (self->listed && self->listed->len == displays->len &&
      (displays->len == 0 ||
       memcmp(self->listed->pdata, displays->pdata, displays->len * sizeof(gpointer)) == 0))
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
  MlnArrangeTool *self = MLN_ARRANGE_TOOL(tool);
  MlnCabling cabling = chosen_cabling(self);
  gboolean has_path = self->previewing || find_cabling(tool->wall, &cabling);
  MlnSize size = mln_wall_get_size(tool->wall);

  self->showing = TRUE;
  if (!(gtk_widget_get_state_flags(GTK_WIDGET(self->name)) & GTK_STATE_FLAG_FOCUS_WITHIN) &&
      !g_str_equal(gtk_editable_get_text(self->name), mln_wall_get_name(tool->wall)))
    gtk_editable_set_text(self->name, mln_wall_get_name(tool->wall));
  /* Setting the same value would throw away what is being typed. */
  if (gtk_spin_button_get_value_as_int(self->columns) != (int)size.columns)
    gtk_spin_button_set_value(self->columns, size.columns);
  if (gtk_spin_button_get_value_as_int(self->rows) != (int)size.rows)
    gtk_spin_button_set_value(self->rows, size.rows);
  if (has_path) {
    gtk_drop_down_set_selected(self->order, cabling.order);
    gtk_drop_down_set_selected(self->corner, cabling.corner);
  }
  self->showing = FALSE;
  mln_wall_view_set_path(tool->view, has_path ? &cabling : NULL);
  refresh_tray(self);
}

static void
end_resizing(MlnArrangeTool *self)
{
  g_clear_object(&self->before_resizing);
}

static void
enter(MlnTool *tool)
{
  MLN_CONNECT(tool->workspace->jobs, "started", end_resizing, tool);
}

static void
leave(MlnTool *tool)
{
  g_signal_handlers_disconnect_by_func(tool->workspace->jobs, end_resizing, tool);
  end_resizing(MLN_ARRANGE_TOOL(tool));
  MLN_ARRANGE_TOOL(tool)->renaming = FALSE;
  MLN_ARRANGE_TOOL(tool)->previewing = FALSE;
  mln_wall_view_set_path(tool->view, NULL);
}

static void
describe(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  const GPtrArray *clashing = MLN_ARRANGE_TOOL(tool)->clashing;
  guint claimed;

  mln_tool_describe_tiling(tool, tile, display, look);
  for (guint i = 0; clashing && i < clashing->len; i++)
    if (!mln_wall_find(tool->wall, clashing->pdata[i], &claimed) &&
        mln_tiling_claim(clashing->pdata[i], mln_wall_get_size(tool->wall), &claimed) &&
        claimed == tile) {
      *look = (MlnTileLook){.style = "odd", .mark = "≠", .note = look->note};
      g_string_printf(look->note, _("Clash with %s"), mln_display_get_title(clashing->pdata[i]));
    }
}

static void
on_name_changed(MlnArrangeTool *self)
{
  if (self->showing || mln_text_is_empty(gtk_editable_get_text(self->name)))
    return;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->jobs, _("Rename the Wall"),
                        self->renaming ? MLN_JOB_CONTINUES : MLN_JOB_PLAIN);
  self->renaming = TRUE;
  mln_wall_set_name(self->tool.wall, gtk_editable_get_text(self->name));
}

/* In a run of changes, each starts from the layout before the first, so a column that goes and
 * comes back has its displays again. */
static void
on_size_changed(MlnArrangeTool *self)
{
  if (self->showing)
    return;

  g_autoptr(MlnWall) start = self->before_resizing ? g_steal_pointer(&self->before_resizing)
                                                   : mln_wall_copy(self->tool.wall);
  g_autoptr(MlnWall) resized = mln_wall_copy(start);
  MlnEditing *editing =
      mln_job_list_edit(self->tool.workspace->jobs, _("Resize the Wall"), MLN_JOB_PLAIN);

  mln_wall_resize(resized, (MlnSize){(guint)gtk_spin_button_get_value_as_int(self->columns),
                                     (guint)gtk_spin_button_get_value_as_int(self->rows)});
  mln_wall_assign(self->tool.wall, resized);
  mln_editing_end(editing);
  self->before_resizing = g_steal_pointer(&start);
}

static void
on_cabling_changed(MlnArrangeTool *self)
{
  if (self->showing || !self->tool.view)
    return;
  self->previewing = TRUE;
  refresh(&self->tool);
}

static void
on_fill(MlnArrangeTool *self)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(GPtrArray) displays = mln_layout_candidates(tool->workspace->site, tool->wall);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->jobs, _("Place the Displays"), MLN_JOB_PLAIN);
  MlnCabling cabling = chosen_cabling(self);

  self->previewing = FALSE;
  mln_wall_fill(tool->wall, displays, cabling);
  mln_editing_remark(editing, "%s", _("The wall was filled in the order of the addresses"));
}

static void
on_blink(MlnArrangeTool *self)
{
  g_signal_emit_by_name(self, "switch", "place");
}

static void
on_tiling_read(GObject *object, MlnBatch *survey)
{
  MlnArrangeTool *self = MLN_ARRANGE_TOOL(object);
  const MlnTool *tool = &self->tool;
  g_autoptr(GPtrArray) displays = g_ptr_array_new();
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->jobs, _("Place the Displays"), MLN_JOB_PLAIN);

  for (guint i = 0; i < mln_batch_len(survey); i++)
    g_ptr_array_add(displays, mln_batch_step(survey, i)->display);
  g_clear_pointer(&self->clashing, g_ptr_array_unref);
  self->clashing = mln_tiling_adopt(tool->wall, displays);
  if (!self->clashing) {
    mln_editing_remark(editing, "%s", _("None of the displays is tiled"));
    return;
  }
  g_autoptr(GPtrArray) placed = mln_wall_list_displays(tool->wall);
  g_autofree char *text =
      g_strdup_printf(_("Placed: %u. Holes: %u. Clashes: %u."), placed->len,
                      mln_wall_count_tiles(tool->wall) - placed->len, self->clashing->len);
  /* The tray and the tiles are shown again, now with the clashes. */
  g_clear_pointer(&self->listed, g_ptr_array_unref);
  g_signal_emit_by_name(tool->wall, "edited");
  mln_editing_remark(editing, "%s", text);
}

static void
on_read(MlnArrangeTool *self)
{
  g_autoptr(GPtrArray) displays =
      mln_layout_candidates(self->tool.workspace->site, self->tool.wall);

  mln_workspace_survey(self->tool.workspace, displays, mln_feature_is_tiling, on_tiling_read,
                       G_OBJECT(self));
}

static void
on_tray_activated(MlnArrangeTool *self, GtkListBoxRow *row)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(MlnDisplay) display =
      g_object_ref(self->listed->pdata[gtk_list_box_row_get_index(row)]);
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->jobs, _("Place the Displays"), MLN_JOB_PLAIN);
  guint hole;

  mln_wall_place(tool->wall, mln_wall_view_get_cursor(tool->view), display);
  if (mln_wall_find(tool->wall, NULL, &hole))
    mln_wall_view_set_cursor(tool->view, hole);
}

static void
mln_arrange_tool_finalize(GObject *object)
{
  g_clear_pointer(&MLN_ARRANGE_TOOL(object)->listed, g_ptr_array_unref);
  g_clear_pointer(&MLN_ARRANGE_TOOL(object)->clashing, g_ptr_array_unref);
  g_clear_object(&MLN_ARRANGE_TOOL(object)->before_resizing);
  G_OBJECT_CLASS(mln_arrange_tool_parent_class)->finalize(object);
}

static void
mln_arrange_tool_class_init(MlnArrangeToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_arrange_tool_finalize;
  tool_class->use = MLN_TILES_MOVED;
  tool_class->refresh = refresh;
  tool_class->enter = enter;
  tool_class->leave = leave;
  tool_class->describe = describe;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/arrange-tool.ui"));
  MLN_CHILD(MlnArrangeTool, name);
  MLN_CHILD(MlnArrangeTool, columns);
  MLN_CHILD(MlnArrangeTool, rows);
  MLN_CHILD(MlnArrangeTool, order);
  MLN_CHILD(MlnArrangeTool, corner);
  MLN_CHILD(MlnArrangeTool, tray_title);
  MLN_CHILD(MlnArrangeTool, tray);
  MLN_CALLBACK(on_name_changed);
  MLN_CALLBACK(on_size_changed);
  MLN_CALLBACK(on_cabling_changed);
  MLN_CALLBACK(on_fill);
  MLN_CALLBACK(on_blink);
  MLN_CALLBACK(on_read);
  MLN_CALLBACK(on_tray_activated);
}

static void
mln_arrange_tool_init(MlnArrangeTool *self)
{
  self->showing = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  mln_ignore_wheel(GTK_WIDGET(self->columns));
  mln_ignore_wheel(GTK_WIDGET(self->rows));
}
