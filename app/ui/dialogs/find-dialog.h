/* A dialog that searches the network and serial ports, and adds the displays that the user
 * ticks. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_find_dialog_present(MlnWorkspace *workspace);
/* In the demo only: searches the boxed daisy chain at once. */
void mln_find_dialog_present_boxed(MlnWorkspace *workspace);
