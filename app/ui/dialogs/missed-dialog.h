/* What catching up would send to each display that is behind. */

#pragma once

#include "ui/workspace.h"

void mln_missed_dialog_present(MlnWorkspace *workspace, GPtrArray *displays);
