/* Looks for a display that does not answer, over IDs, ports, framings and rates at its address. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_look_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
