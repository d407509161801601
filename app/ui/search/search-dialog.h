/* The search over a whole site. Type, press Enter, and the window shows what was found. */
#pragma once

#include "ui/workspace/workspace.h"

/* Shows @feature's row for the displays that are selected in @window. */
typedef void (*MlnRevealFunc)(GtkWidget *window, const MlnFeature *feature);

/* @on_screen holds the selected displays, and may be NULL. */
void mln_search_dialog_present(MlnWorkspace *workspace, const GPtrArray *on_screen,
                               MlnRevealFunc reveal);
