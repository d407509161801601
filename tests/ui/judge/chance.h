/* What the two judges share: dice, and a frozen clock. */

#pragma once

#include <glib.h>

#define SOME(array) ((array)[below(G_N_ELEMENTS(array))])

void chance_seed(guint32 seed);
guint below(guint count);

/* Lets @ms of the frozen clock go by. Animations run on the real one. */
void pass(guint ms);

void close_dialogs(void);
