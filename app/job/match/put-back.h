/* Gives a display the settings that it had before matching moved them. */
#pragma once

#include "job/match/notes.h"

/* Takes out of the note what has been put back, and saves it. A value that someone else has changed
 * since is left alone. Both must last until the end. */
void mln_put_back_async(MlnDisplay *display, MlnNotebook *notebook, MlnNote *note,
                        GAsyncReadyCallback callback, gpointer user_data);
gboolean mln_put_back_finish(GAsyncResult *result, GError **error);

typedef void (*MlnPutBackTroubleFunc)(MlnDisplay *display, const GError *error);

/* Does so for whatever a process that is gone has left changed, and keeps trying until it has.
 * @func, which may be NULL, hears of each first failure. */
void mln_put_back_after_crash(MlnPutBackTroubleFunc func);
