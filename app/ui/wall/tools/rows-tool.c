/* Rows from the model tables, beside the drawing: a page of settings, the seams, or the schedule.
 */

#include "ui/panel/page-view.h"
#include "ui/wall/tools/seam-fields.h"
#include "ui/wall/tools/tool.h"

struct _MlnRowsTool {
  MlnTool tool;
  AdwBin *rows;
  MlnSeamFields *seam;  /* NULL in every tool but Seams */
  GtkWidget *timetable; /* NULL in every tool but Schedule */
};

G_DEFINE_FINAL_TYPE(MlnRowsTool, mln_rows_tool, MLN_TYPE_TOOL)

static MlnPageQuery
query_of(const MlnRowsTool *self)
{
  if (self->tool.id == MLN_TOOL_SEAMS)
    return (MlnPageQuery){.page = mln_page_find("tile"), .section = "frame"};
  return (MlnPageQuery){.page = self->tool.id == MLN_TOOL_SCHEDULE ? mln_page_find("schedule")
                                                                   : self->tool.page};
}

/* NULL until the tool has a group. */
static MlnPageView *
view_of(const MlnRowsTool *self)
{
  return MLN_PAGE_VIEW(adw_bin_get_child(self->rows));
}

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  MlnPageView *view = view_of(MLN_ROWS_TOOL(tool));

  return view && mln_page_query_matches(mln_page_view_get_shown(view), feature);
}

static void
on_more_toggled(MlnRowsTool *self)
{
  g_signal_emit_by_name(self, "watches-changed");
}

static void
regroup(MlnTool *tool)
{
  MlnRowsTool *self = MLN_ROWS_TOOL(tool);
  MlnPageView *view = mln_page_view_new(tool->workspace, tool->group, query_of(self), TRUE);

  /* More stays open while the user goes from tile to tile. */
  mln_page_view_set_more(view, view_of(self) && mln_page_view_get_more(view_of(self)));
  mln_bin_replace(self->rows, GTK_WIDGET(view));
  MLN_CONNECT(view, "more-toggled", on_more_toggled, self);

  g_autoptr(GPtrArray) features = mln_page_features(tool->group, mln_page_view_get_shown(view));
  if (!tool->in_hand && features->len > 0)
    tool->in_hand = ((const MlnFeature *)features->pdata[0])->name;
}

static void
reveal(MlnTool *tool, const MlnFeature *feature)
{
  tool->in_hand = feature->name;
  mln_page_view_reveal(view_of(MLN_ROWS_TOOL(tool)), feature);
  mln_wall_view_refresh(tool->view);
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

  if (tool->id == MLN_TOOL_SEAMS && !self->seam) {
    self->seam = mln_seam_fields_new(tool->workspace, tool->wall);
    gtk_box_prepend(GTK_BOX(self), GTK_WIDGET(self->seam));
  }
  if (tool->id == MLN_TOOL_SCHEDULE && !self->timetable) {
    self->timetable = mln_button_new(_("Open the Timetable"));
    gtk_actionable_set_detailed_action_name(GTK_ACTIONABLE(self->timetable),
                                            "win.site-page::timetable");
    gtk_box_prepend(GTK_BOX(self), self->timetable);
  }
  tool->in_hand = NULL;
  mln_bin_replace(self->rows, NULL);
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
  tool_class->reveal = reveal;
}

static void
mln_rows_tool_init(MlnRowsTool *self)
{
  self->rows = ADW_BIN(adw_bin_new());
  gtk_box_append(GTK_BOX(self), GTK_WIDGET(self->rows));
}
