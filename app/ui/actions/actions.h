#pragma once

#include "ui/window/window.h"

/* A started window with all of its actions. */
MlnWindow *mln_window_new_with_actions(GtkApplication *application, MlnWorkspace *workspace);
