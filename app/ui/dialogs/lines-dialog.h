/* A dialog in which the user confirms that a daisy chain holds only the site's displays, so that
 * commands may be broadcast on it. */
#pragma once

#include "ui/workspace/workspace.h"

/* Lists the daisy chains that @displays are on. */
void mln_lines_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
