/* The base class of tools. A tool is one page of the wall's inspector, and decides how the
 * drawing's tiles look and respond. One tool is active at a time.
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
  MLN_TOOL_SETTINGS, /* shows one page of settings */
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
  MlnWallView *view;   /* owned by the wall page */
  MlnGroup *group;     /* the selected tiles' displays, or else the whole wall's */
  const MlnPage *page; /* for MLN_TOOL_SETTINGS */
  const char *in_hand; /* the feature whose value the tiles show; interned, or NULL */
} MlnTool;

/* Every function is optional. */
typedef struct {
  GtkBoxClass parent_class;
  MlnTileUse use;
  gboolean has_scope; /* the tool acts on MlnTool.group */
  /* Whether the tool shows @feature, so that it must be polled in addition to the tiling. */
  gboolean (*watches)(MlnTool *tool, const MlnFeature *feature);
  void (*enter)(MlnTool *tool);
  void (*leave)(MlnTool *tool);
  /* Called when the group has been replaced, or its members' models have changed. */
  void (*regroup)(MlnTool *tool);
  /* Called when the wall, a display or the selection has changed. */
  void (*refresh)(MlnTool *tool);
  void (*describe)(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
  /* Puts the focus on @feature's control. */
  void (*reveal)(MlnTool *tool, const MlnFeature *feature);
  void (*tile_chosen)(MlnTool *tool, guint tile);
  gboolean (*key)(MlnTool *tool, guint key);
} MlnToolClass;

GType mln_tool_get_type(void);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnTool, g_object_unref)

void mln_tool_switch(MlnTool *tool, MlnToolId id);
/* Adds a row to @list that leads to another tool. @page may be NULL. */
AdwActionRow *mln_tool_add_link(MlnTool *tool, GtkListBox *list, const char *title, MlnToolId id,
                                const MlnPage *page);
/* If a feature that the tool watches is being written, makes it the one whose value the tiles show
 * (MlnTool.in_hand). */
void mln_tool_follow_hand(MlnTool *tool);

/* Fills in @look with whether the display's tiling settings match the wall's layout. */
void mln_tool_describe_tiling(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
/* Fills in @look with the display's address. */
void mln_tool_describe_address(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
/* Fills in @look with the display's value of the feature MlnTool.in_hand. */
void mln_tool_describe_value(MlnTool *tool, guint tile, MlnDisplay *display, MlnTileLook *look);
typedef enum {
  MLN_SHOWS_LUMINANCE = 1 << 0,
  MLN_SHOWS_COLOR = 1 << 1,
} MlnShows;

/* Fills in @look with how far the tile's measured white is from the wall's, compared with the
 * tolerance. */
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
