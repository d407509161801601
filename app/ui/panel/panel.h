/* The panel of a display, or of several: power and input, and then the pages. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_PANEL (mln_panel_get_type())
G_DECLARE_FINAL_TYPE(MlnPanel, mln_panel, MLN, PANEL, GtkBox)

GtkWidget *mln_panel_new(MlnWorkspace *workspace);

void mln_panel_show(MlnPanel *self, const GPtrArray *displays);
/* Opens @feature's page, with the focus on its row. */
void mln_panel_reveal(MlnPanel *self, const MlnFeature *feature);
