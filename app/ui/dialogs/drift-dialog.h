/* A dialog that lists the displays that differ from a snapshot, and the settings that differ. */
#pragma once

#include "ui/workspace/workspace.h"

/* @survey may be NULL. Otherwise it holds values just read from the displays to compare, and
 * @snapshot holds the values that most of those displays have. */
void mln_drift_dialog_present(MlnWorkspace *workspace, MlnSnapshot *snapshot, MlnBatch *survey);
