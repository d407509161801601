/* Says which state keeps a wall's tiles from being matched, and offers to end it. */
#pragma once

#include "ui/wall/tools/tool.h"

#define MLN_TYPE_BLOCKED_NOTE (mln_blocked_note_get_type())
G_DECLARE_FINAL_TYPE(MlnBlockedNote, mln_blocked_note, MLN, BLOCKED_NOTE, GtkBox)

/* It is hidden while nothing is blocked on the wall of @tool. */
void mln_blocked_note_refresh(MlnBlockedNote *self, const MlnTool *tool);
