/* The last step: the checks, the locks and the report. */

#include "ui/wall/tools/tool.h"

struct _MlnHandOverTool {
  MlnTool tool;
};

G_DEFINE_FINAL_TYPE(MlnHandOverTool, mln_hand_over_tool, MLN_TYPE_TOOL)

static gboolean
watches(MlnTool *tool, const MlnFeature *feature)
{
  return g_str_equal(feature->name, tool->in_hand);
}

static void
mln_hand_over_tool_class_init(MlnHandOverToolClass *klass)
{
  MlnToolClass *tool_class = MLN_TOOL_CLASS(klass);

  tool_class->describe = mln_tool_describe_value;
  tool_class->watches = watches;
  gtk_widget_class_set_template_from_resource(GTK_WIDGET_CLASS(klass),
                                              MLN_UI("wall/tools/hand-over-tool.ui"));
}

static void
mln_hand_over_tool_init(MlnHandOverTool *self)
{
  gtk_widget_init_template(GTK_WIDGET(self));
  self->tool.in_hand = g_intern_static_string("remote-lock");
}
