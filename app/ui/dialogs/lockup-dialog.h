/* Checks displays, and locks the remotes and keypads of those that will still wake. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_lockup_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
