/* Shared by journal.c, which keeps the entries, and journal-file.c, which reads and writes them. */
#pragma once

#include "job/journal.h"

struct MlnJournal {
  GPtrArray *entries;
  char *name; /* of its file and its lock; NULL if it is not saved */
  int lock;   /* held while the file exists, to show that its engine is running; or -1 */
  gboolean is_dirty;
};

/* From now on, a value that a job sets through @alias is no longer put back either. */
void mln_journal_set_alias(MlnJournalEntry *entry, MlnDisplay *alias);
/* Lets go of the lock. The file stays. */
void mln_journal_unlock(MlnJournal *journal);
