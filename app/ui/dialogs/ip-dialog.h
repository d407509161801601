/* Asks for a display's new IP address, and starts the job that sets it. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_ip_dialog_present(MlnWorkspace *workspace, MlnDisplay *display);
