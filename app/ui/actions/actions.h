#pragma once

#include "ui/window/window.h"

/* Creates a window, adds all of its actions, and calls mln_window_start(). */
MlnWindow *mln_window_new_with_actions(GtkApplication *application, MlnWorkspace *workspace);
