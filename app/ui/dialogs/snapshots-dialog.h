/* A dialog that lists the site's scenes and snapshots. */
#pragma once

#include "ui/workspace/workspace.h"

/* New scenes and snapshots capture @displays, or the whole site if @displays is empty. */
void mln_snapshots_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays);
