/* Every frame on every link, as it passes. */
#pragma once

#include "ui/workspace/workspace.h"

GtkWindow *mln_traffic_window_new(MlnWorkspace *workspace);
