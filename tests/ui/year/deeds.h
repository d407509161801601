/* What people, scripts and bad luck do to the lobby, drawn at random. */

#pragma once

#include <glib.h>

/* Does one thing, which may be under way when this returns. */
void do_a_deed(void);
void heal_everything(void);
guint count_kills(void);
