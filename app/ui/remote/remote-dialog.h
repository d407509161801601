/* Switches the remote control on and off, and lists the devices that may use it. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_remote_dialog_present(MlnWorkspace *workspace);
