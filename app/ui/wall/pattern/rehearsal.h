/* The demo's walls as they would look to someone standing in front of them. */
#pragma once

#include "ui/workspace/workspace.h"

GtkWindow *mln_rehearsal_new(MlnWorkspace *workspace);

/* A small version of the same view, to embed beside a tool. */
GtkWidget *mln_rehearsal_inset_new(MlnWorkspace *workspace);
