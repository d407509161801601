/* Makes the demo's displays misbehave, so that trouble can be rehearsed too. */

#pragma once

#include "ui/workspace/workspace.h"

/* @first is listed first, and then the rest of the demo's displays. */
void mln_trouble_dialog_present(MlnWorkspace *workspace, const GPtrArray *first);
