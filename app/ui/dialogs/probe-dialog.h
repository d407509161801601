/* Save Compatibility Report: reads everything that a display will tell, and saves the recording. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_probe_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
