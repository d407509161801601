/* Paste Settings: asks which kinds, and shows what displays of other models will be given. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_paste_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
