/* The journal records each change that must be put back unless it is kept: a pulse, a trial during
 * matching, a rehearsal, a wall that is being applied. It is on disk before the change is sent, so
 * the next engine can put the values back after a crash. data/docs/file-formats.md describes the
 * file. Main thread only. */
#pragma once

#include "site/site.h"

typedef struct MlnJournal MlnJournal;

/* One job's changes to one display. */
typedef struct {
  MlnJournal *journal;
  MlnDisplay *display;
  MlnDisplay *alias; /* another object with the same address, which other jobs write to; or NULL */
  char *label;       /* of the job */
  const MlnModel *model; /* of the panel that was changed */
  char *serial;          /* of that panel; NULL if it is not known */
  int minute;            /* of the last change, since 1970 */
  MlnSettings *original; /* the values to put back */
  MlnSettings *held;     /* the values that the display last reported */
  MlnSettings *coming;   /* the values last sent, which it may hold by now */
  MlnStep *step;         /* the temporary step that makes the changes, or NULL */
  gboolean is_left_over; /* its job has ended without putting everything back */
  gboolean is_reported;  /* the user has been told that it cannot be put back yet */
} MlnJournalEntry;

/* Unless @is_saved, it stays in memory. That is for simulated displays, which end with the process.
 */
MlnJournal *mln_journal_new(gboolean is_saved);
MlnJournal *mln_journal_ref(MlnJournal *journal);
void mln_journal_unref(MlnJournal *journal);
gboolean mln_journal_is_saved(const MlnJournal *journal);
/* MlnJournalEntry, oldest first. */
const GPtrArray *mln_journal_get_entries(const MlnJournal *journal);

/* The entry lasts until it is closed. */
MlnJournalEntry *mln_journal_open(MlnJournal *journal, MlnDisplay *display, const char *label);
/* Records that @settings are about to be sent. Their held values become the originals, unless there
 * are originals already. Save the journal before sending. */
void mln_journal_note(MlnJournalEntry *entry, const MlnSettings *settings);
/* Removes the entry. One that still has originals stays, as left over. */
void mln_journal_close(MlnJournalEntry *entry);
/* Writes the file, if anything has changed. */
gboolean mln_journal_save(MlnJournal *journal, GError **error);

/* Fails if another running engine has changes to one of @displays in its journal. */
gboolean mln_journal_check_free(const MlnJournal *journal, const GPtrArray *displays,
                                GError **error);

/* Takes over the journals of engines that are gone: all of them, or those that mention one of
 * @displays. Their entries become left over. A file that cannot be read stays, and is the @error.
 */
gboolean mln_journal_adopt(MlnJournal *journal, MlnSite *site, const GPtrArray *displays,
                           GError **error);

/* journal-run.c */

/* The numbering of a Samsung chain, which leaves displays cut off until it is finished. It is never
 * put back: it stays on record, for any engine, until someone finishes it. */
typedef struct {
  MlnEndpoint line;
  guint first;    /* the ID of the first display */
  guint numbered; /* how many displays have their ID */
  guint expected; /* how many there were at the start, at least */
} MlnJournalRun;

/* The MlnJournalRun of every chain. Files that cannot be read are left out. */
GArray *mln_journal_list_runs(const MlnJournal *journal);
gboolean mln_journal_find_run(const MlnJournal *journal, const MlnEndpoint *line,
                              MlnJournalRun *run);
/* It is on disk when this returns. */
gboolean mln_journal_note_run(MlnJournal *journal, const MlnJournalRun *run, GError **error);
void mln_journal_forget_run(MlnJournal *journal, const MlnEndpoint *line);

/* Keeps other jobs and processes from numbering @line, until *@lock is given back. */
gboolean mln_journal_lock_line(const MlnJournal *journal, const MlnEndpoint *line, int *lock,
                               GError **error);
void mln_journal_unlock_line(const MlnEndpoint *line, int lock);
