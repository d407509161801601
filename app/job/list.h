/* A site's jobs: those that are running, and those that can be undone. Everything that changes
 * displays or the site is started here, by the window and by mullionctl alike. A function that
 * starts a job returns it without a reference; it lasts until it has ended.
 *
 * Signals:
 *   "started" (MlnJob *)
 *   "ended" (MlnJob *)
 *   "undo-changed" ()  what can be undone or redone may be different */

#pragma once

#include "job/journal.h"
#include "job/undo.h"

#define MLN_TYPE_JOB_LIST (mln_job_list_get_type())
G_DECLARE_FINAL_TYPE(MlnJobList, mln_job_list, MLN, JOB_LIST, GObject)

typedef enum {
  MLN_JOBS_PLAIN = 0,
  MLN_JOBS_UNDOABLE = 1 << 0,  /* keeps jobs for Undo, and reads what each write replaces */
  MLN_JOBS_SIMULATED = 1 << 1, /* the displays end with the process, so the journal is not saved */
} MlnJobListFlags;

/* Its jobs are by MLN_BY_WINDOW if they can be undone, and otherwise by MLN_BY_COMMAND. */
MlnJobList *mln_job_list_new(MlnSite *site, MlnJobListFlags flags);
/* A list for another asker, such as a script or the timetable. Its jobs run in @parent too, and
 * share its journal, but they cannot be undone, and have their own stagger and broadcast. */
MlnJobList *mln_job_list_new_for(MlnJobList *parent, const char *by);
MlnJournal *mln_job_list_get_journal(MlnJobList *self);
MlnSite *mln_job_list_get_site(MlnJobList *self);

/* How far apart later jobs switch displays on. */
void mln_job_list_set_stagger(MlnJobList *self, guint ms);
/* Tells later jobs that no other displays share their displays' lines, so they may broadcast. */
void mln_job_list_set_broadcast(MlnJobList *self, gboolean broadcast);
/* At first, only the window's jobs plan, and only for planned displays. */
void mln_job_list_set_planning(MlnJobList *self, MlnPlanning planning);

/* Makes the next job that writes count as asked for now, though it may be started much later. */
void mln_job_list_reserve_order(MlnJobList *self);

/* MlnJob, the oldest first. */
const GPtrArray *mln_job_list_get_running(MlnJobList *self);

/* NULL if there is nothing on that side. */
const MlnUndoEntry *mln_job_list_peek(MlnJobList *self, MlnUndoSide side);
/* Undoes or redoes the newest entry, also while it is running. NULL if there is none. */
MlnJob *mln_job_list_undo(MlnJobList *self, MlnUndoSide side);
/* Takes back what @job wrote: by undoing it if it is the newest, and otherwise as a new job. */
MlnJob *mln_job_list_put_back(MlnJobList *self, MlnJob *job);
/* Runs a job that has ended again where it failed, apart from what has been asked for since. */
void mln_job_list_retry(MlnJobList *self, MlnJob *job);

/* Whatever is done to the site between these two is one job, and one step for Undo. With
 * g_autoptr(MlnEditing), that is the rest of the block. */
typedef struct MlnEditing MlnEditing;
MlnEditing *mln_job_list_edit(MlnJobList *self, const char *label, MlnJobFlags flags);
/* What to tell the user when it has ended. */
void mln_editing_remark(MlnEditing *editing, const char *format, ...) G_GNUC_PRINTF(2, 3);
void mln_editing_end(MlnEditing *editing);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnEditing, mln_editing_end)

/* For the kinds of job: make one, start its first batch, and add it, which takes the reference. */
MlnJob *mln_job_list_make(MlnJobList *self, const char *label, MlnJobFlags flags);
MlnJob *mln_job_list_add(MlnJobList *self, MlnJob *job);
