/* One way of working on the wall drawing, with its controls beside it. One tool is in use at a
 * time.
 *
 * Signals:
 *   "switch" (const char *name)  another tool should take over */
#pragma once

#include "ui/wall/wall-view.h"
#include "ui/workspace.h"

#define MLN_TYPE_TOOL (mln_tool_get_type())
#define MLN_TOOL(object) G_TYPE_CHECK_INSTANCE_CAST(object, MLN_TYPE_TOOL, MlnTool)
#define MLN_TOOL_CLASS(klass) G_TYPE_CHECK_CLASS_CAST(klass, MLN_TYPE_TOOL, MlnToolClass)
#define MLN_TOOL_GET_CLASS(tool) G_TYPE_INSTANCE_GET_CLASS(tool, MLN_TYPE_TOOL, MlnToolClass)

typedef struct {
  GtkBox parent_instance;

  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnWallView *view; /* the page's */
} MlnTool;

/* Every function is optional. */
typedef struct {
  GtkBoxClass parent_class;

  MlnTileUse use;
  MlnFeatureFilter watches; /* what it shows of each display, beyond the tiling */
  void (*enter)(MlnTool *tool);
  void (*leave)(MlnTool *tool);

  /* The wall, a display or the selection has changed. */
  void (*refresh)(MlnTool *tool);
  void (*describe)(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
  void (*tile_chosen)(MlnTool *tool, guint tile);
  gboolean (*key)(MlnTool *tool, guint key);
} MlnToolClass;

GType mln_tool_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnTool, g_object_unref)

/* The look that says whether a tile holds what the plan has for it. */
void mln_tool_describe_tiling(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);

/* FALSE, with the look filled in, if @display is missing or not on. */
gboolean mln_tile_is_on(MlnDisplay *display, MlnTileLook *look);

G_DECLARE_FINAL_TYPE(MlnArrangeTool, mln_arrange_tool, MLN, ARRANGE_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnPlaceTool, mln_place_tool, MLN, PLACE_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnZonesTool, mln_zones_tool, MLN, ZONES_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnMatchTool, mln_match_tool, MLN, MATCH_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnHeatTool, mln_heat_tool, MLN, HEAT_TOOL, MlnTool)
