/* What a user does to the lobby's window, and what goes wrong with its panels, drawn at random. */

#pragma once

#include "chance.h"
#include "ledger.h"

/* Gives the site the scenes that gestures recall. */
void add_scenes(void);
/* FALSE if the one that was drawn is not possible just now. */
gboolean make_a_gesture(void);
gboolean catch_up(void);

void meddle_with_a_panel(void);
void heal_panel(guint panel);
/* A panel that is healed counts as willing only now, when no call to it can share an earlier
 * failure. */
void note_all_settled(void);
