/* The button that ends a state in which displays refuse a setting: see display/block.h. */
#pragma once

#include "ui/workspace/workspace.h"

/* It is hidden until it has something to offer. */
GtkWidget *mln_unblock_button_new(MlnWorkspace *workspace);

/* Makes @button run @batch, which mln_batch_add_unblocking() has filled. An empty one hides it. */
void mln_unblock_button_offer(GtkWidget *button, MlnBatch *batch);

/* Runs such a batch, as a job that can be undone. */
MlnJob *mln_workspace_unblock(MlnWorkspace *workspace, MlnBatch *batch);
