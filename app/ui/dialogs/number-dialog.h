/* Gets each display of a chain its own monitor ID: by the chain's own numbering, or else with steps
 * to follow and a live count.
 *
 * Signals:
 *   "numbered" (const char *)  it is done, and about to close. The IDs are given as "1-9". */
#pragma once

#include "job/number/chain.h"
#include "ui/workspace/workspace.h"

GtkWindow *mln_number_dialog_present(MlnWorkspace *workspace, const MlnChain *chain);
/* For a display of the site that shares its ID. A new panel is then offered its set-up. */
void mln_number_dialog_present_for(MlnWorkspace *workspace, MlnDisplay *display);
