/* Changing a display for a while, and putting it back. A temporary job runs one batch of kind
 * MLN_BATCH_TEMPORARY from start to end, with a journal entry for each step. */
#pragma once

#include "job/list.h"

/* Opens the entry for one of the job's steps. */
MlnJournalEntry *mln_temporary_open(MlnJob *job, MlnStep *step);
/* Records what a read has just found, including the serial number. Only those values may be
 * changed. */
void mln_temporary_note_found(MlnJournalEntry *entry, const MlnOutcome *read);

/* Writes those of @settings that differ from what the display holds. Nothing is sent if the journal
 * cannot be saved, or the step has been cancelled. */
void mln_temporary_write_async(MlnJournalEntry *entry, const MlnSettings *settings,
                               GAsyncReadyCallback callback, gpointer user_data);
/* Writes the originals back, but only if the same panel still holds what the journal says was
 * written. It cannot be cancelled. */
void mln_temporary_put_back_async(MlnJournalEntry *entry, GAsyncReadyCallback callback,
                                  gpointer user_data);
/* For either of them. FALSE without an error means that there was nothing to do. */
gboolean mln_temporary_finish(GAsyncResult *result, GError **error);

/* Closes the entry and ends its step. @error says why any originals are left. The caller tells
 * the user, so a later recovery does not repeat it. */
void mln_temporary_end(MlnJournalEntry *entry, const GError *error);

/* Puts back what interrupted jobs have left changed, in this engine or in one that is gone. Other
 * engines' journals count only if they mention one of @displays, or all do with NULL. Each step's
 * note says what happened. Returns NULL if there is nothing to do. @error is set if a journal
 * cannot be read, whatever is returned. */
MlnJob *mln_jobs_recover(MlnJobList *jobs, const GPtrArray *displays, GError **error);
