/* The site's scenes and snapshots. */
#pragma once

#include "ui/workspace/workspace.h"

/* New ones are taken of @displays, or of the whole site if there are none. */
void mln_snapshots_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
