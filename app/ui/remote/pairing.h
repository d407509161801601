/* Adds a device to the remote control: asks for its name, and shows its token once. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_pairing_begin(MlnWorkspace *workspace, GtkWidget *parent);
