/* What catching up would send to each display that is behind. */

#pragma once

#include "ui/workspace/workspace.h"

void mln_missed_dialog_present(MlnWorkspace *workspace, GPtrArray *displays);
