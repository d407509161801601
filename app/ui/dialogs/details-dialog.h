/* Adds displays by address, or changes one's name, address and model. */
#pragma once

#include "ui/workspace/workspace.h"

/* With no @display, it adds. */
void mln_details_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
