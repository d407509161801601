#pragma once

#include "ui/workspace.h"

#define MLN_TYPE_WINDOW (mln_window_get_type())
G_DECLARE_FINAL_TYPE(MlnWindow, mln_window, MLN, WINDOW, AdwApplicationWindow)

MlnWindow *mln_window_new(GtkApplication *application, MlnWorkspace *workspace);
