/* The settings of two displays side by side, the differences first. */
#pragma once

#include "ui/workspace/workspace.h"

/* It starts with the first two of @displays. A single one is compared with a neighbour. */
void mln_compare_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
