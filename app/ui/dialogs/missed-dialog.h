/* A dialog that lists the changes that each display has missed, which Catch Up would send. */

#pragma once

#include "ui/workspace/workspace.h"

void mln_missed_dialog_present(MlnWorkspace *workspace, GPtrArray *displays);
