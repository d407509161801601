/* A dialog that adds displays by address, or changes a display's name, address and model. */
#pragma once

#include "ui/workspace/workspace.h"

/* Edits @display, or adds new displays if @display is NULL. */
void mln_details_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
