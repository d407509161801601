/* For the kinds of job. A job runs one batch after another; when a batch ends and its function
 * starts no other, the job ends. All of them count as asked for when the job was. */

#pragma once

#include "job/job.h"

typedef void (*MlnJobFunc)(MlnJob *job, MlnBatch *ended);

typedef struct {
  guint stagger_ms;
  gboolean broadcast;
} MlnJobPolicy;

struct _MlnJob {
  GObject parent_instance;
  MlnSite *site;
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
  gboolean abandoned; /* it has been undone, and starts no further batch */

  GPtrArray *written; /* MlnBatch, in order */
  gboolean compares;  /* it writes only what differs */
  GPtrArray *edits;   /* MlnSiteEdit, in order */
  MlnBatch *outcome;  /* the last batch, unless its function says otherwise */
  GError *error;
  char *remark;
  char *done_text;
};

MlnJob *mln_job_new(MlnSite *site, const char *label, MlnJobFlags flags, MlnJobPolicy policy);
void mln_job_set_data(MlnJob *self, gpointer data, GDestroyNotify free_data);

/* A job that reads before it writes calls this at its start, with what it expects to write. The
 * claims pass to the batch that does write, or end with the job. */
void mln_job_reserve(MlnJob *self, MlnBatch *batch);

/* @next may be NULL. */
void mln_job_write(MlnJob *self, MlnBatch *batch, MlnJobFunc next);
void mln_job_restore(MlnJob *self, MlnBatch *batch, MlnJobFunc next);
void mln_job_survey(MlnJob *self, MlnBatch *batch, MlnFeatureFilter filter, MlnJobFunc next);
/* For any other kind of batch: this, and then its _async call with the job's cancellable,
 * mln_job_on_batch_ended() and the job. */
void mln_job_follow(MlnJob *self, MlnBatch *batch, MlnJobFunc next);
void mln_job_on_batch_ended(GObject *batch, GAsyncResult *result, gpointer job);
/* Ends a job that runs no batch at all. */
void mln_job_skip(MlnJob *self);
/* Tries the last batch again where it failed. */
void mln_job_repeat(MlnJob *self);

/* Ends @edit, and keeps it if it changed anything. It takes the reference. */
void mln_job_keep_edit(MlnJob *self, MlnSiteEdit *edit);
/* Steps that put back all that it has written, or is writing. */
MlnBatch *mln_job_plan_reverse(MlnJob *self);
