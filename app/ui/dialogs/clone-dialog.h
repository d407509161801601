#pragma once

#include "ui/workspace/workspace.h"

/* Asks for the next site's name, networks and file, and writes it. */
void mln_clone_dialog_present(MlnWorkspace *workspace);
