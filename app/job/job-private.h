/* For the kinds of job. A job runs one batch after another; when a batch ends and its function
 * starts no other, the job ends. All of them count as asked for when the job was. */

#pragma once

#include "display/batch-private.h"
#include "job/job.h"
#include "job/journal.h"

typedef void (*MlnJobFunc)(MlnJob *job, MlnBatch *ended);

typedef struct {
  const char *by; /* interned */
  guint stagger_ms;
  gboolean broadcast;
  MlnPlanning planning;
} MlnJobPolicy;

struct _MlnJob {
  GObject parent_instance;
  MlnSite *site;
  MlnJournal *journal;
  char *label;
  MlnJobFlags flags;
  MlnJobPolicy policy;
  guint64 order;
  GCancellable *cancellable;
  gpointer data; /* the kind's own */
  GDestroyNotify free_data;

  MlnBatch *reserved; /* its claims on what a later batch will write, or NULL */
  MlnBatch *running;
  MlnJobFunc next;
  gboolean is_waiting;
  gboolean abandoned; /* it has been undone, and starts no further batch */

  GPtrArray *written; /* MlnBatch, in order */
  gboolean compares;  /* it writes only what differs */
  GPtrArray *edits;   /* MlnSiteEdit, in order */
  GPtrArray *entries; /* the MlnJournalEntry from mln_job_note_change() */
  gboolean keeps_later;
  guint planned;     /* the displays whose values it has planned, and not written */
  MlnBatch *outcome; /* the last batch, unless its function says otherwise */
  GError *error;
  char *remark;
  char *done_text;
};

MlnJob *mln_job_new(MlnSite *site, MlnJournal *journal, const char *label, MlnJobFlags flags,
                    MlnJobPolicy policy);
void mln_job_set_data(MlnJob *self, gpointer data, GDestroyNotify free_data);

/* A job that reads before it writes calls this at its start, with what it expects to write. The
 * claims pass to the batch that does write, or end with the job. */
void mln_job_reserve(MlnJob *self, MlnBatch *batch);

/* @next may be NULL. */
void mln_job_write(MlnJob *self, MlnBatch *batch, MlnJobFunc next);
void mln_job_restore(MlnJob *self, MlnBatch *batch, MlnJobFunc next);
void mln_job_survey(MlnJob *self, MlnBatch *batch, MlnFeatureFilter filter, MlnJobFunc next);
/* Any other kind of batch. */
void mln_job_run(MlnJob *self, MlnBatch *batch, MlnBatchKind kind, MlnStepFunc func,
                 MlnJobFunc next);
void mln_job_set_waiting(MlnJob *self, gboolean is_waiting);
/* Records in the journal that @display, which holds @held, is about to be sent @coming. If the
 * process dies before the job has ended, the next engine puts @held back. Save the journal
 * afterwards. */
void mln_job_note_change(MlnJob *self, MlnDisplay *display, const MlnSettings *held,
                         const MlnSettings *coming);
/* Ends a job that runs no batch at all. */
void mln_job_skip(MlnJob *self);
/* Tries the last batch again where it failed. */
void mln_job_repeat(MlnJob *self);

/* Ends @edit, and keeps it if it changed anything. It takes the reference. */
void mln_job_keep_edit(MlnJob *self, MlnSiteEdit *edit);
/* Steps that put back all that it has written, or is writing. */
MlnBatch *mln_job_plan_reverse(MlnJob *self);

/* planning.c */

/* Whether the job leaves @display alone, and changes only its intent. */
gboolean mln_job_only_plans(const MlnJob *self, MlnDisplay *display);
/* Takes the steps for such displays out of @batch, and makes their values intended. If one does not
 * fit its model, none is planned and the job has an error. */
void mln_job_plan_steps(MlnJob *self, MlnBatch *batch, gboolean is_restore);
/* What to say in place of "done", or NULL if nothing was planned. */
char *mln_job_describe_planning(MlnJob *self);
