/* Which displays differ from a snapshot, and in what. */
#pragma once

#include "ui/workspace/workspace.h"

/* With a @survey, @snapshot is what most of its displays hold, and they are the ones compared. */
void mln_drift_dialog_present(MlnWorkspace *workspace, MlnSnapshot *snapshot, MlnBatch *survey);
