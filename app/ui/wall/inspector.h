/* The panel beside a wall's drawing: Control, Set Up, and the tools under each.
 *
 * Signals:
 *   "watches-changed" ()   the result of mln_inspector_watches() may have changed
 */
#pragma once

#include "ui/wall/tools/tool.h"

#define MLN_TYPE_INSPECTOR (mln_inspector_get_type())
G_DECLARE_FINAL_TYPE(MlnInspector, mln_inspector, MLN, INSPECTOR, GtkBox)

MlnInspector *mln_inspector_new(MlnWorkspace *workspace, MlnWall *wall, MlnWallView *view);
void mln_inspector_switch(MlnInspector *self, MlnToolId id);
/* Opens the tool that has @feature, with the focus on it. */
void mln_inspector_reveal(MlnInspector *self, const MlnFeature *feature);
/* The current tool, or NULL while the inspector is not on screen. */
MlnTool *mln_inspector_get_tool(MlnInspector *self);

/* Call it when the wall, a display or the selection has changed. */
void mln_inspector_refresh(MlnInspector *self);
gboolean mln_inspector_watches(MlnInspector *self, const MlnFeature *feature);
/* Returns FALSE if the inspector does not handle @key. */
gboolean mln_inspector_take_key(MlnInspector *self, guint key);
