/* Where the user says that a daisy chain holds nothing but the site's displays. */
#pragma once

#include "ui/workspace/workspace.h"

/* For the lines that @displays are on. */
void mln_lines_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
