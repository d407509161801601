/* A small grid for setting one display's wall size and its position in that wall. */
#pragma once

#include "ui/workspace/workspace.h"

/* Whether the tile picker replaces the row of @feature. */
gboolean mln_tile_picker_stands_for(MlnGroup *group, const MlnFeature *feature);
GtkWidget *mln_tile_picker_new(MlnWorkspace *workspace, MlnDisplay *display);
