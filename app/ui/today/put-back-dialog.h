/* A dialog that shows what displays held at an earlier time, and puts it back. */
#pragma once

#include "ui/workspace/workspace.h"

/* The user may then choose another time than @time. */
void mln_put_back_dialog_present(MlnWorkspace *workspace, const GPtrArray *displays, gint64 time);
