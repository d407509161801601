/* Sends bytes that an expert types, after a warning. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_raw_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
