/* What the window last showed of each recent site, so that it reopens there. */
#pragma once

#include "ui/sidebar/sidebar.h"

void mln_last_shown_note(MlnWorkspace *workspace, const MlnChoiceOfDisplays *choice);
/* FALSE if nothing is noted, or if that is gone. */
gboolean mln_last_shown_select(MlnWorkspace *workspace);
