/* The tool that sends the wall's layout to the displays, and shows whether they match it. */

#include "job/wall/milestone.h"
#include "site/tiling.h"
#include "ui/wall/tools/applying.h"
#include "ui/wall/tools/tool.h"

struct _MlnApplyTool {
  MlnTool tool;
  GtkLabel *state;
  GtkLabel *news;
  GtkWidget *apply;
  GtkWidget *sides;
};

G_DEFINE_FINAL_TYPE(MlnApplyTool, mln_apply_tool, MLN_TYPE_TOOL)

static void
refresh(MlnTool *tool)
{
  const MlnApplyTool *self = MLN_APPLY_TOOL(tool);
  g_autoptr(GPtrArray) leavers = mln_tiling_list_leavers(tool->workspace->engine->site, tool->wall);
  g_autofree char *state =
      mln_wall_describe_progress(tool->workspace->engine->site, tool->wall, MLN_MILESTONE_APPLY);
  g_autofree char *news = mln_applying_describe(tool->workspace, tool->wall);
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(tool->wall);
  gboolean is_planned = displays->len > 0 && mln_display_is_planned(displays->pdata[0]);
  /* Translators: the maker's word for tiling, such as UniWall. */
  g_autofree char *usual =
      is_planned ? g_strdup(_("The drawing is part of the plan. Until the displays answer, Apply "
                              "only checks that their model can show it."))
                 : g_strdup_printf(
                       _("Apply sends each display its %s size and position, and reads them back."),
                       mln_wall_get_tiling_name(tool->wall));
  MlnTileCounts counts = mln_tiling_count(tool->wall);

  gtk_label_set_label(self->state, state);
  gtk_widget_set_visible(self->sides, mln_wall_doubts_sides(tool->wall) && !is_planned);
  mln_set_style(self->sides, "suggested-action",
                mln_wall_awaits_sides(tool->wall) && counts.of[MLN_TILE_VERIFIED] > 0 &&
                    counts.of[MLN_TILE_DIFFERS] == 0);
  gtk_label_set_label(self->news, *news ? news : usual);
  mln_set_style(GTK_WIDGET(self->news), "dim-label", !*news);
  /* Highlight Apply if a display needs new tiling. Tiles whose tiling is unknown count only if the
   * wall has never been applied. */
  mln_set_style(
      self->apply, "suggested-action",
      counts.of[MLN_TILE_DIFFERS] + leavers->len > 0 ||
          (counts.of[MLN_TILE_UNKNOWN] > 0 && mln_wall_get_applied(tool->wall)->len == 0));
}

static void
on_apply(MlnApplyTool *self)
{
  mln_applying_start(self->tool.workspace, self->tool.wall);
}

static void
on_check_sides(MlnApplyTool *self)
{
  mln_applying_check_sides(self->tool.workspace, self->tool.wall);
}

static void
mln_apply_tool_class_init(MlnApplyToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->refresh = refresh;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/apply-tool.ui"));
  MLN_CHILD(MlnApplyTool, state);
  MLN_CHILD(MlnApplyTool, news);
  MLN_CHILD(MlnApplyTool, apply);
  MLN_CHILD(MlnApplyTool, sides);
  MLN_CALLBACK(on_apply);
  MLN_CALLBACK(on_check_sides);
}

static void
mln_apply_tool_init(MlnApplyTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
}
