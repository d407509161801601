/* The workspace's test pattern, full screen on one output. */
#pragma once

#include "ui/workspace/workspace.h"

GtkWindow *mln_pattern_window_new(MlnWorkspace *workspace, GdkMonitor *monitor);

/* The menu of patterns and outputs, for the window's actions. */
GMenuModel *mln_pattern_menu_new(void);
