/* The Paste Settings dialog. It asks which categories to paste, and previews the settings that
 * displays of other models will get. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_paste_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
