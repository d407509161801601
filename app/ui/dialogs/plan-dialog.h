#pragma once

#include "ui/workspace/workspace.h"

/* Asks for a model, a size and an address, and adds a wall of planned displays. */
void mln_plan_dialog_present(MlnWorkspace *workspace);
