/* A dialog that injects faults into the demo's simulated displays, so that users can practice
 * dealing with them. */

#pragma once

#include "ui/workspace/workspace.h"

/* @first is listed first, and then the rest of the demo's displays. */
void mln_trouble_dialog_present(MlnWorkspace *workspace, const GPtrArray *first);
