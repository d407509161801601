/* Shared by journal.c, which keeps the entries, and journal-file.c, which reads and writes them. */
#pragma once

#include "job/journal.h"

struct MlnJournal {
  GPtrArray *entries;
  char *name; /* of its file and its lock; NULL if it is not saved */
  int lock;   /* held while the file exists, to show that its engine is running; or -1 */
  gboolean is_dirty;
  GArray *runs; /* MlnJournalRun, if the journal is not saved */
};

/* From now on, a value that a job sets through @alias is no longer put back either. */
void mln_journal_set_alias(MlnJournalEntry *entry, MlnDisplay *alias);
/* Lets go of the lock. The file stays. */
void mln_journal_unlock(MlnJournal *journal);

/* The path of the file @name@suffix in a @folder of the user's state. */
char *mln_journal_path(const char *folder, const char *name, const char *suffix);
/* Returns the descriptor that holds the lock called @name, or -1. */
int mln_journal_take_lock(const char *folder, const char *name);
void mln_journal_drop_lock(const char *folder, const char *name, int lock);
