/* Remembers the sidebar's selection for each recent site, so that the site reopens with it on the
 * same day. */
#pragma once

#include "ui/sidebar/sidebar.h"

void mln_last_shown_note(MlnWorkspace *workspace, const MlnChoiceOfDisplays *choice);
/* Restores the remembered selection. Returns FALSE if there is none, or if it no longer exists. */
gboolean mln_last_shown_select(MlnWorkspace *workspace);
