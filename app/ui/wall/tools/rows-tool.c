/* Rows from the model tables, beside the drawing: a page of settings, a search, the seams, or the
 * schedule. */

#include "ui/panel/page.h"
#include "ui/wall/tools/seam-fields.h"
#include "ui/wall/tools/tool.h"

struct _MlnRowsTool {
  MlnTool tool;
  GtkEditable *search;
  GtkLabel *none;
  AdwBin *rows;
  MlnSeamFields *seam; /* NULL in every tool but Seams */
};

G_DEFINE_FINAL_TYPE(MlnRowsTool, mln_rows_tool, MLN_TYPE_TOOL)

static MlnPageQuery
query_of(const MlnRowsTool *self)
{
  const char *text = gtk_editable_get_text(self->search);

  if (self->tool.id == MLN_TOOL_SEAMS)
    return (MlnPageQuery){.page = mln_page_find("tile"), .section = "frame"};
  if (self->tool.id == MLN_TOOL_SEARCH)
    return (MlnPageQuery){.search = *text ? text : NULL};
  return (MlnPageQuery){.page = self->tool.id == MLN_TOOL_SCHEDULE ? mln_page_find("schedule")
                                                                   : self->tool.page};
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return mln_page_query_matches(query_of(MLN_ROWS_TOOL(tool)), mln_wall_get_tiling_name(tool->wall),
                                feature);
}

static void
regroup(MlnTool *tool)
{
  MlnRowsTool *self = MLN_ROWS_TOOL(tool);
  g_autoptr(GPtrArray) features = mln_page_features(tool->group, query_of(self));

  mln_bin_replace(
      self->rows,
      features->len > 0 ? mln_page_new_narrow(tool->workspace, tool->group, query_of(self)) : NULL);
  if (!tool->in_hand && features->len > 0)
    tool->in_hand = ((const MlnFeature *)features->pdata[0])->name;
}

/* Whether the wall has sliders for its seams that millimeters cannot set. */
static gboolean
is_set_by_eye(const MlnRowsTool *self)
{
  g_autoptr(GPtrArray) features = mln_page_features(self->tool.group, query_of(self));

  for (guint i = 0; i < features->len; i++) {
    const MlnFeature *feature = features->pdata[i];

    if (feature->kind == MLN_KIND_RANGE && feature->mm_per_step <= 0)
      return TRUE;
  }
  return FALSE;
}

/* The control that does the work comes first, so that it is in sight on a small screen. */
static void
order_seam_controls(MlnRowsTool *self)
{
  gtk_box_reorder_child_after(GTK_BOX(self), GTK_WIDGET(self->seam),
                              is_set_by_eye(self) ? GTK_WIDGET(self->rows) : NULL);
}

static void
refresh(MlnTool *tool)
{
  MlnRowsTool *self = MLN_ROWS_TOOL(tool);
  gboolean searches = tool->id == MLN_TOOL_SEARCH;

  gtk_label_set_label(self->none,
                      searches ? _("No Results") : _("These displays have no settings for this."));
  gtk_widget_set_visible(GTK_WIDGET(self->none),
                         (!searches || query_of(self).search) &&
                             !mln_page_has_rows(tool->group, query_of(self)));
  if (self->seam) {
    mln_seam_fields_refresh(self->seam);
    order_seam_controls(self);
  }
  mln_tool_follow_hand(tool);
}

static void
enter(MlnTool *tool)
{
  MlnRowsTool *self = MLN_ROWS_TOOL(tool);
  GtkWidget *search = GTK_WIDGET(self->search);

  if (tool->id == MLN_TOOL_SEAMS && !self->seam) {
    self->seam = mln_seam_fields_new(tool->workspace, tool->wall);
    gtk_box_prepend(GTK_BOX(self), GTK_WIDGET(self->seam));
  }
  tool->in_hand = NULL;
  gtk_widget_set_visible(search, tool->id == MLN_TOOL_SEARCH);
  gtk_widget_grab_focus(search);
}

static void
on_search(MlnRowsTool *self)
{
  if (!gtk_widget_get_mapped(GTK_WIDGET(self)))
    return;
  self->tool.in_hand = NULL;
  regroup(&self->tool);
  g_signal_emit_by_name(self, "watches-changed");
}

static void
on_stop_search(MlnRowsTool *self)
{
  gtk_editable_set_text(self->search, "");
  mln_tool_switch(&self->tool, MLN_TOOL_CONTROL);
}

static void
mln_rows_tool_class_init(MlnRowsToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->has_scope = TRUE;
  tool_class->describe = mln_tool_describe_value;
  tool_class->watches = watches;
  tool_class->enter = enter;
  tool_class->regroup = regroup;
  tool_class->refresh = refresh;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/rows-tool.ui"));
  MLN_CHILD(MlnRowsTool, search);
  MLN_CHILD(MlnRowsTool, none);
  MLN_CHILD(MlnRowsTool, rows);
  MLN_CALLBACK(on_search);
  MLN_CALLBACK(on_stop_search);
}

static void
mln_rows_tool_init(MlnRowsTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
