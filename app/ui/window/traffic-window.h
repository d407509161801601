/* A window with a live log of every frame sent to or received from the displays. */
#pragma once

#include "ui/workspace/workspace.h"

GtkWindow *mln_traffic_window_new(MlnWorkspace *workspace);
