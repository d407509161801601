/* A dialog that reads displays, lists how they differ from what is intended, and offers Repair and
 * Accept. */

#pragma once

#include "ui/workspace/workspace.h"

void mln_intent_dialog_present(MlnWorkspace *workspace, GPtrArray *displays);
