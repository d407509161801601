/* Gives several displays a room and numbered names, in one step. */
#pragma once

#include "ui/workspace/workspace.h"

/* The names are numbered in the order of @displays. */
void mln_rename_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
