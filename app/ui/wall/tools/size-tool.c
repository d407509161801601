/* The wall's name, size, rotation and shape. */

#include "base/text.h"
#include "ui/wall/layout.h"
#include "ui/wall/tools/tool.h"

static const MlnRotation rotations[] = {MLN_ROTATION_NONE, MLN_ROTATION_RIGHT, MLN_ROTATION_LEFT};

struct _MlnSizeTool {
  MlnTool tool;
  GtkEditable *name;
  GtkSpinButton *columns;
  GtkSpinButton *rows;
  GtkDropDown *rotation;
  GtkLabel *turning;
  GtkButton *gap;
  GtkWidget *blink;
  MlnWall *before_resizing; /* NULL once anything else has been done */
  gboolean renaming;
  gboolean showing;
};

G_DEFINE_FINAL_TYPE(MlnSizeTool, mln_size_tool, MLN_TYPE_TOOL)

static gboolean
are_selected_gaps(const MlnTool *tool)
{
  gboolean gaps[MLN_WALL_TILES_MAX];
  gboolean all = mln_wall_view_count_selected(tool->view) > 0;

  mln_wall_list_gaps(tool->wall, gaps);
  for (guint tile = 0; tile < mln_wall_count_tiles(tool->wall); tile++)
    all &= gaps[tile] || !mln_wall_view_is_selected(tool->view, tile);
  return all;
}

static void
refresh(MlnTool *tool)
{
  MlnSizeTool *self = MLN_SIZE_TOOL(tool);
  MlnSize size = mln_wall_get_size(tool->wall);
  MlnRotation rotation = mln_wall_get_rotation(tool->wall);

  self->showing = TRUE;
  if (!(gtk_widget_get_state_flags(GTK_WIDGET(self->name)) & GTK_STATE_FLAG_FOCUS_WITHIN) &&
      !g_str_equal(gtk_editable_get_text(self->name), mln_wall_get_name(tool->wall)))
    gtk_editable_set_text(self->name, mln_wall_get_name(tool->wall));
  /* Setting the same value would throw away what is being typed. */
  if (gtk_spin_button_get_value_as_int(self->columns) != (int)size.columns)
    gtk_spin_button_set_value(self->columns, size.columns);
  if (gtk_spin_button_get_value_as_int(self->rows) != (int)size.rows)
    gtk_spin_button_set_value(self->rows, size.rows);
  for (guint i = 0; i < G_N_ELEMENTS(rotations); i++)
    if (rotations[i] == rotation)
      gtk_drop_down_set_selected(self->rotation, i);
  self->showing = FALSE;

  gtk_label_set_label(self->turning, rotation == MLN_ROTATION_RIGHT
                                         ? _("The panels’ top edges are on the right. The source "
                                             "must turn its picture 90° to the left.")
                                         : _("The panels’ top edges are on the left. The source "
                                             "must turn its picture 90° to the right."));
  gtk_widget_set_visible(GTK_WIDGET(self->turning), rotation != MLN_ROTATION_NONE);
  gtk_button_set_label(self->gap, are_selected_gaps(tool) ? _("A_llow Displays Here")
                                                          : _("_Leave the Selection Empty"));
  gtk_widget_set_sensitive(GTK_WIDGET(self->gap), mln_wall_view_count_selected(tool->view) > 0);
  gtk_widget_set_visible(self->blink, mln_wall_get_applied(tool->wall)->len == 0);
}

static void
end_resizing(MlnSizeTool *self)
{
  g_clear_object(&self->before_resizing);
}

static void
enter(MlnTool *tool)
{
  MLN_CONNECT(tool->workspace->engine->jobs, "started", end_resizing, tool);
}

static void
leave(MlnTool *tool)
{
  g_signal_handlers_disconnect_by_func(tool->workspace->engine->jobs, end_resizing, tool);
  end_resizing(MLN_SIZE_TOOL(tool));
  MLN_SIZE_TOOL(tool)->renaming = FALSE;
}

static void
on_name_changed(MlnSizeTool *self)
{
  if (self->showing || mln_text_is_empty(gtk_editable_get_text(self->name)))
    return;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Rename the Wall"),
                        self->renaming ? MLN_JOB_CONTINUES : MLN_JOB_PLAIN);
  self->renaming = TRUE;
  mln_wall_set_name(self->tool.wall, gtk_editable_get_text(self->name));
}

/* In a run of changes, each starts from the layout before the first, so a column that goes and
 * comes back has its displays again. */
static void
on_size_changed(MlnSizeTool *self)
{
  /* What was being typed when the page was taken away may be half a number. */
  if (self->showing || !gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;

  g_autoptr(MlnWall) start = self->before_resizing ? g_steal_pointer(&self->before_resizing)
                                                   : mln_wall_copy(self->tool.wall);
  g_autoptr(MlnWall) resized = mln_wall_copy(start);
  MlnEditing *editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Resize the Wall"), MLN_JOB_PLAIN);

  mln_wall_resize(resized, (MlnSize){(guint)gtk_spin_button_get_value_as_int(self->columns),
                                     (guint)gtk_spin_button_get_value_as_int(self->rows)});
  mln_layout_reflow(resized, start);
  mln_wall_assign(self->tool.wall, resized);
  mln_editing_end(editing);
  self->before_resizing = g_steal_pointer(&start);
}

static void
on_rotation_changed(MlnSizeTool *self)
{
  if (self->showing)
    return;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Turn the Panels"), MLN_JOB_PLAIN);
  mln_wall_set_rotation(self->tool.wall, rotations[gtk_drop_down_get_selected(self->rotation)]);
}

static void
on_gap(MlnSizeTool *self)
{
  const MlnTool *tool = &self->tool;
  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(tool->workspace->engine->jobs, _("Reshape the Wall"), MLN_JOB_PLAIN);
  g_autoptr(MlnWall) reshaped = mln_wall_copy(tool->wall);
  gboolean are_gaps = !are_selected_gaps(tool);

  for (guint tile = 0; tile < mln_wall_count_tiles(reshaped); tile++)
    if (mln_wall_view_is_selected(tool->view, tile))
      mln_wall_set_gap(reshaped, tile, are_gaps);
  mln_layout_reflow(reshaped, tool->wall);
  mln_wall_assign(tool->wall, reshaped);
}

static void
on_blink(MlnSizeTool *self)
{
  mln_tool_switch(&self->tool, MLN_TOOL_BLINK);
}

static void
mln_size_tool_finalize(GObject *object)
{
  end_resizing(MLN_SIZE_TOOL(object));
  G_OBJECT_CLASS(mln_size_tool_parent_class)->finalize(object);
}

static void
mln_size_tool_class_init(MlnSizeToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->finalize = mln_size_tool_finalize;
  tool_class->enter = enter;
  tool_class->leave = leave;
  tool_class->refresh = refresh;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/size-tool.ui"));
  MLN_CHILD(MlnSizeTool, name);
  MLN_CHILD(MlnSizeTool, columns);
  MLN_CHILD(MlnSizeTool, rows);
  MLN_CHILD(MlnSizeTool, rotation);
  MLN_CHILD(MlnSizeTool, turning);
  MLN_CHILD(MlnSizeTool, gap);
  MLN_CHILD(MlnSizeTool, blink);
  MLN_CALLBACK(on_name_changed);
  MLN_CALLBACK(on_size_changed);
  MLN_CALLBACK(on_rotation_changed);
  MLN_CALLBACK(on_gap);
  MLN_CALLBACK(on_blink);
}

static void
mln_size_tool_init(MlnSizeTool *self)
{
  self->showing = TRUE;
  gtk_widget_init_template(GTK_WIDGET(self));
  for (gsize i = 0; i < G_N_ELEMENTS(rotations); i++)
    gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(self->rotation)),
                           mln_rotation_label(rotations[i]));
  mln_ignore_wheel(GTK_WIDGET(self->columns));
  mln_ignore_wheel(GTK_WIDGET(self->rows));
}
