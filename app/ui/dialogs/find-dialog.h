/* Searches the network and serial ports, and adds what the user ticks. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_find_dialog_present(MlnWorkspace *workspace);
