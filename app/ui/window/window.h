/* The main window's widgets. The actions of its menus are in ui/actions.
 *
 * Signals:
 *   "open-workspace" (MlnWorkspace *)  the user has chosen another site */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_WINDOW (mln_window_get_type())
G_DECLARE_FINAL_TYPE(MlnWindow, mln_window, MLN, WINDOW, AdwApplicationWindow)

MlnWindow *mln_window_new(GtkApplication *application, MlnWorkspace *workspace);
/* Call it once the window has its actions. */
void mln_window_start(MlnWindow *self);
