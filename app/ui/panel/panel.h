/* The panel of a display, a wall or any several displays: power and input, and then the pages. */
#pragma once

#include "ui/workspace.h"

#define MLN_TYPE_PANEL (mln_panel_get_type())
G_DECLARE_FINAL_TYPE(MlnPanel, mln_panel, MLN, PANEL, GtkBox)

GtkWidget *mln_panel_new(MlnWorkspace *workspace);

/* @wall may be NULL. */
void mln_panel_show(MlnPanel *self, const GPtrArray *displays, MlnWall *wall);
void mln_panel_start_search(MlnPanel *self);
