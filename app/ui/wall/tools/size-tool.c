/* The wall's name, size, rotation and shape. */

#include "base/text.h"
#include "ui/wall/tools/tool.h"
#include "ui/workspace/layout.h"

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
  GBindingGroup *bindings; /* from the wall, while the tool is on screen */
  MlnWall
      *before_resizing; /* the layout before a run of size changes; any other job ends the run */
  gboolean renaming;    /* further typing joins the same step of the history */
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
  g_binding_group_set_source(MLN_SIZE_TOOL(tool)->bindings, tool->wall);
}

static void
leave(MlnTool *tool)
{
  g_signal_handlers_disconnect_by_func(tool->workspace->engine->jobs, end_resizing, tool);
  g_binding_group_set_source(MLN_SIZE_TOOL(tool)->bindings, NULL);
  end_resizing(MLN_SIZE_TOOL(tool));
  MLN_SIZE_TOOL(tool)->renaming = FALSE;
}

/* Whether the entry holds the wall's name, apart from spaces that the wall would drop. */
static gboolean
shows_name(const MlnSizeTool *self)
{
  g_autofree char *typed = mln_text_clean(gtk_editable_get_text(self->name));

  return g_str_equal(typed, mln_wall_get_name(self->tool.wall));
}

/* Does not update the entry if it already shows the name, so that the cursor and any trailing
 * spaces stay while the user types. */
static gboolean
name_to_text(GBinding *binding, const GValue *name, GValue *text, gpointer self)
{
  g_value_copy(name, text);
  return !shows_name(self);
}

/* An entry that was left empty gets the name back. */
static void
on_name_left(MlnSizeTool *self)
{
  if (!shows_name(self))
    gtk_editable_set_text(self->name, mln_wall_get_name(self->tool.wall));
}

static void
on_name_changed(MlnSizeTool *self)
{
  if (shows_name(self) || mln_text_is_empty(gtk_editable_get_text(self->name)))
    return;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Rename the Wall"),
                        self->renaming ? MLN_JOB_CONTINUES : MLN_JOB_PLAIN);
  self->renaming = TRUE;
  mln_wall_set_name(self->tool.wall, gtk_editable_get_text(self->name));
}

/* Consecutive size changes all start from the layout before the first of them. So going from 3
 * columns to 2 and back to 3 brings the third column's displays back. */
static void
on_size_changed(MlnSizeTool *self, GtkSpinButton *spin)
{
  MlnSize size = mln_wall_get_size(self->tool.wall);
  guint present = spin == self->columns ? size.columns : size.rows;

  /* An equal value comes from the binding. A field that is being taken off screen commits its text,
   * which may be half of a number. */
  if (gtk_spin_button_get_value_as_int(spin) == (int)present ||
      !gtk_widget_get_mapped(GTK_WIDGET(self)))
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

static gboolean
rotation_to_position(GBinding *binding, const GValue *rotation, GValue *position, gpointer unused)
{
  for (guint i = 0; i < G_N_ELEMENTS(rotations); i++)
    if (rotations[i] == g_value_get_uint(rotation))
      g_value_set_uint(position, i);
  return TRUE;
}

static void
on_rotation_changed(MlnSizeTool *self)
{
  MlnRotation rotation = rotations[gtk_drop_down_get_selected(self->rotation)];

  gtk_label_set_label(self->turning, rotation == MLN_ROTATION_RIGHT
                                         ? _("The panels’ top edges are on the right. The source "
                                             "must turn its picture 90° to the left.")
                                         : _("The panels’ top edges are on the left. The source "
                                             "must turn its picture 90° to the right."));
  gtk_widget_set_visible(GTK_WIDGET(self->turning), rotation != MLN_ROTATION_NONE);
  if (!self->tool.wall || rotation == mln_wall_get_rotation(self->tool.wall))
    return;

  g_autoptr(MlnEditing) editing =
      mln_job_list_edit(self->tool.workspace->engine->jobs, _("Turn the Panels"), MLN_JOB_PLAIN);
  mln_wall_set_rotation(self->tool.wall, rotation);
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
mln_size_tool_dispose(GObject *object)
{
  g_clear_object(&MLN_SIZE_TOOL(object)->bindings);
  end_resizing(MLN_SIZE_TOOL(object));
  G_OBJECT_CLASS(mln_size_tool_parent_class)->dispose(object);
}

static void
mln_size_tool_class_init(MlnSizeToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  G_OBJECT_CLASS(klass)->dispose = mln_size_tool_dispose;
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
  MLN_CALLBACK(on_name_left);
  MLN_CALLBACK(on_size_changed);
  MLN_CALLBACK(on_rotation_changed);
  MLN_CALLBACK(on_gap);
  MLN_CALLBACK(on_blink);
}

static void
mln_size_tool_init(MlnSizeTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  for (gsize i = 0; i < G_N_ELEMENTS(rotations); i++)
    gtk_string_list_append(GTK_STRING_LIST(gtk_drop_down_get_model(self->rotation)),
                           mln_rotation_label(rotations[i]));
  mln_ignore_wheel(GTK_WIDGET(self->columns));
  mln_ignore_wheel(GTK_WIDGET(self->rows));

  /* The bindings are one-way, from the wall to the widgets. The user's changes reach the wall
   * through jobs, so that they can be undone. */
  self->bindings = g_binding_group_new();
  g_binding_group_bind_full(self->bindings, "name", self->name, "text", G_BINDING_DEFAULT,
                            name_to_text, NULL, self, NULL);
  g_binding_group_bind(self->bindings, "columns", self->columns, "value", G_BINDING_DEFAULT);
  g_binding_group_bind(self->bindings, "rows", self->rows, "value", G_BINDING_DEFAULT);
  g_binding_group_bind_full(self->bindings, "rotation", self->rotation, "selected",
                            G_BINDING_DEFAULT, rotation_to_position, NULL, NULL, NULL);
}
