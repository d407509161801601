/* Carries calls from one thread to another's main context, in order. */
#pragma once

#include <glib.h>

typedef void (*MlnMailFunc)(gpointer letter);

/* Any thread. @func runs later in @context, never inside this call, and owns its argument @letter.
 * A large backlog of calls is run in slices of a few milliseconds, so that a window keeps
 * drawing. */
void mln_mailbox_post(GMainContext *context, MlnMailFunc func, gpointer letter);

/* Runs one blocking iteration of @context. Other contexts that are sent mail during the iteration
 * are woken once, at its end, instead of once for each letter. */
void mln_mailbox_iterate(GMainContext *context);

/* Delivers the remaining mail and frees the mailbox. Call it from the thread that runs @context. */
void mln_mailbox_close(GMainContext *context);
