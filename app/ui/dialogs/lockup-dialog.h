/* A dialog that checks whether displays can still be woken once their remote controls and keypads
 * are locked, and locks those that can. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_lockup_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
