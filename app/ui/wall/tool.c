#include "ui/wall/tool.h"

#include "display/describe.h"
#include "job/wall/tiling.h"

G_DEFINE_ABSTRACT_TYPE(MlnTool, mln_tool, GTK_TYPE_BOX)

static void
mln_tool_finalize(GObject *object)
{
  g_clear_object(&MLN_TOOL(object)->workspace);
  g_clear_object(&MLN_TOOL(object)->wall);
  G_OBJECT_CLASS(mln_tool_parent_class)->finalize(object);
}

static void
mln_tool_class_init(MlnToolClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_tool_finalize;
  klass->describe = mln_tool_describe_tiling;
  g_signal_new("switch", MLN_TYPE_TOOL, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 1,
               G_TYPE_STRING);
}

static void
mln_tool_init(MlnTool *self)
{
  g_object_set(self, "orientation", GTK_ORIENTATION_VERTICAL, "spacing", 8, NULL);
}

gboolean
mln_tile_is_on(MlnDisplay *display, MlnTileLook *look)
{
  MlnState state = display ? mln_display_get_state(display) : MLN_STATE_CONNECTING;

  if (state == MLN_STATE_ON)
    return TRUE;
  g_string_assign(look->note, display ? mln_state_label(state) : _("Empty"));
  if (display) {
    look->style = state == MLN_STATE_UNREACHABLE ? "bad" : look->style;
    look->mark = state == MLN_STATE_UNREACHABLE                            ? "!"
                 : state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP ? "○"
                                                                           : "…";
  }
  return FALSE;
}

void
mln_tool_describe_tiling(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look)
{
  if (!mln_tile_is_on(display, look))
    return;

  MlnTileState state = mln_tiling_state(tool->wall, tile);
  look->style = state == MLN_TILE_VERIFIED ? "good" : look->style;
  look->mark = state == MLN_TILE_VERIFIED ? "✓" : state == MLN_TILE_DIFFERS ? NULL : "…";
  g_string_assign(look->note, state == MLN_TILE_VERIFIED  ? _("Verified")
                              : state == MLN_TILE_DIFFERS ? _("Not applied")
                              : state == MLN_TILE_PENDING ? _("Applying")
                                                          : _("Reading"));
}
