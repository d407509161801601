/* A dialog that shows what a scene holds, and edits it. Nothing changes before Save, and no display
 * is contacted. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_scene_dialog_present(MlnWorkspace *workspace, const MlnSnapshot *scene);
