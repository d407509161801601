/* A dialog that searches for a display that does not answer, by trying other IDs, ports, protocols
 * and baud rates at its address. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_look_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
