/* A small grid on which one display's size and place are picked. */
#pragma once

#include "ui/workspace/workspace.h"

/* Whether it takes the place of @feature's row. */
gboolean mln_tile_picker_stands_for(MlnGroup *group, const MlnFeature *feature);
GtkWidget *mln_tile_picker_new(MlnWorkspace *workspace, MlnDisplay *display);
