/* The installer's list of steps. Each tick comes from what the displays say. */

#include "job/wall/milestone.h"
#include "ui/wall/tools/catalog.h"

struct _MlnSetUpTool {
  MlnTool tool;
  AdwActionRow *rows[MLN_N_MILESTONES];
  GtkWidget *ticks[MLN_N_MILESTONES];
};

G_DEFINE_FINAL_TYPE(MlnSetUpTool, mln_set_up_tool, MLN_TYPE_TOOL)

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return mln_feature_is_milestone(feature);
}

static void
refresh(MlnTool *tool)
{
  static const struct {
    const char *icon;
    const char *name;
  } ticks[] = {
      [MLN_PROGRESS_OPEN] = {"radio-symbolic", N_("To do")},
      [MLN_PROGRESS_UNKNOWN] = {"dialog-question-symbolic", N_("Not known")},
      [MLN_PROGRESS_DONE] = {"object-select-symbolic", N_("Done")},
      [MLN_PROGRESS_NOT_NEEDED] = {"list-remove-symbolic", N_("Not needed")},
  };
  const MlnSetUpTool *self = MLN_SET_UP_TOOL(tool);
  MlnSite *site = tool->workspace->engine->site;

  for (MlnMilestone milestone = 0; milestone < MLN_N_MILESTONES; milestone++) {
    MlnProgress progress = mln_wall_progress(site, tool->wall, milestone);
    g_autofree char *words = mln_wall_describe_progress(site, tool->wall, milestone);

    adw_action_row_set_subtitle(self->rows[milestone], words);
    gtk_image_set_from_icon_name(GTK_IMAGE(self->ticks[milestone]), ticks[progress].icon);
    mln_name_widget(self->ticks[milestone], _(ticks[progress].name));
    mln_set_style(self->ticks[milestone], "success", progress == MLN_PROGRESS_DONE);
    mln_set_style(self->ticks[milestone], "dim-label", progress != MLN_PROGRESS_DONE);
  }
}

static void
mln_set_up_tool_class_init(MlnSetUpToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->watches = watches;
  tool_class->refresh = refresh;
}

static void
mln_set_up_tool_init(MlnSetUpTool *self)
{
  GtkWidget *steps = mln_list_new();
  GtkWidget *others = mln_list_new();

  for (MlnMilestone milestone = 0; milestone < MLN_N_MILESTONES; milestone++) {
    MlnToolId id = (MlnToolId)(MLN_TOOL_SIZE + (guint)milestone);

    self->rows[milestone] =
        mln_tool_add_link(&self->tool, GTK_LIST_BOX(steps), _(mln_tool_spec(id)->title), id, NULL);
    self->ticks[milestone] = gtk_image_new();
    adw_action_row_add_prefix(self->rows[milestone], self->ticks[milestone]);
  }
  adw_action_row_set_subtitle(
      mln_tool_add_link(&self->tool, GTK_LIST_BOX(others), _("Zones"), MLN_TOOL_ZONES, NULL),
      _("Several pictures on one wall"));
  gtk_box_append(GTK_BOX(self), steps);
  gtk_box_append(GTK_BOX(self), others);
}
