/* One page of the wall's inspector, with its way of working on the drawing. One is in use at a
 * time.
 *
 * Signals:
 *   "switch" (MlnToolId, const MlnPage *)   another tool should take over
 *   "watches-changed" ()
 */
#pragma once

#include "site/verdict.h"
#include "ui/wall/drawing/wall-view.h"
#include "ui/workspace/workspace.h"

#define MLN_TYPE_TOOL (mln_tool_get_type())
#define MLN_TOOL(object) G_TYPE_CHECK_INSTANCE_CAST(object, MLN_TYPE_TOOL, MlnTool)
#define MLN_TOOL_CLASS(klass) G_TYPE_CHECK_CLASS_CAST(klass, MLN_TYPE_TOOL, MlnToolClass)
#define MLN_TOOL_GET_CLASS(tool) G_TYPE_INSTANCE_GET_CLASS(tool, MLN_TYPE_TOOL, MlnToolClass)

typedef enum {
  MLN_TOOL_CONTROL,
  MLN_TOOL_SETTINGS, /* one page of them */
  MLN_TOOL_SEARCH,
  MLN_TOOL_HEAT,
  MLN_TOOL_SET_UP,
  MLN_TOOL_SIZE, /* these seven are in the order of MlnMilestone */
  MLN_TOOL_PLACE,
  MLN_TOOL_APPLY,
  MLN_TOOL_SEAMS,
  MLN_TOOL_COLOR,
  MLN_TOOL_SCHEDULE,
  MLN_TOOL_HAND_OVER,
  MLN_TOOL_BLINK,
  MLN_TOOL_ZONES,
  MLN_TOOL_SENSOR,
  MLN_N_TOOLS,
} MlnToolId;

typedef struct {
  GtkBox parent_instance;
  MlnToolId id;
  MlnWorkspace *workspace;
  MlnWall *wall;
  MlnWallView *view;   /* the page's */
  MlnGroup *group;     /* what it acts on: the selected tiles, or else the whole wall */
  const MlnPage *page; /* for MLN_TOOL_SETTINGS */
  const char *in_hand; /* the feature whose value the tiles show; interned, or NULL */
} MlnTool;

/* Every function is optional. */
typedef struct {
  GtkBoxClass parent_class;
  MlnTileUse use;
  gboolean has_scope; /* it acts on its group */
  /* What it shows of each display, beyond the tiling. */
  gboolean (*watches)(MlnTool *tool, const MlnFeature *feature);
  void (*enter)(MlnTool *tool);
  void (*leave)(MlnTool *tool);
  /* The group is a new one, or its members are of other models. */
  void (*regroup)(MlnTool *tool);
  /* The wall, a display or the selection has changed. */
  void (*refresh)(MlnTool *tool);
  void (*describe)(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
  void (*tile_chosen)(MlnTool *tool, guint tile);
  gboolean (*key)(MlnTool *tool, guint key);
} MlnToolClass;

GType mln_tool_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnTool, g_object_unref)

void mln_tool_switch(MlnTool *tool, MlnToolId id);
/* Adds a row to @list that leads to another tool. @page may be NULL. */
AdwActionRow *mln_tool_add_link(MlnTool *tool, GtkListBox *list, const char *title, MlnToolId id,
                                const MlnPage *page);
/* Takes in hand whichever of the features that it watches is being changed. */
void mln_tool_follow_hand(MlnTool *tool);

/* The look that says whether a tile holds what the plan has for it. */
void mln_tool_describe_tiling(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
/* The look that gives a display's address. */
void mln_tool_describe_address(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
/* The look that gives the value of the feature in hand. */
void mln_tool_describe_value(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
typedef enum {
  MLN_SHOWS_LUMINANCE = 1 << 0,
  MLN_SHOWS_COLOR = 1 << 1,
} MlnShows;

/* The look that says how far a tile's measured white is from its wall's, against the tolerance. */
void mln_tool_describe_proof(MlnTool *tool, const MlnWallVerdict *verdict, MlnShows shows,
                             guint tile, MlnTileLook *look);

/* FALSE, with the look filled in, if @display is missing or not on. */
gboolean mln_tile_is_on(MlnDisplay *display, MlnTileLook *look);

G_DECLARE_FINAL_TYPE(MlnControlTool, mln_control_tool, MLN, CONTROL_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnRowsTool, mln_rows_tool, MLN, ROWS_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnHeatTool, mln_heat_tool, MLN, HEAT_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnSetUpTool, mln_set_up_tool, MLN, SET_UP_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnSizeTool, mln_size_tool, MLN, SIZE_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnPlaceTool, mln_place_tool, MLN, PLACE_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnApplyTool, mln_apply_tool, MLN, APPLY_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnMatchTool, mln_match_tool, MLN, MATCH_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnSensorTool, mln_sensor_tool, MLN, SENSOR_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnHandOverTool, mln_hand_over_tool, MLN, HAND_OVER_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnBlinkTool, mln_blink_tool, MLN, BLINK_TOOL, MlnTool)
G_DECLARE_FINAL_TYPE(MlnZonesTool, mln_zones_tool, MLN, ZONES_TOOL, MlnTool)
