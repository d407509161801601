/* One thing that the user asked for. The job list owns it, so it goes on when its dialog closes.
 *
 * Read-only properties, as their getters return them: "label", "progress" and "running".
 *
 * Signals:
 *   "note" (MlnDisplay *, const char *)  see MlnStep
 *   "ended" ()  never inside the call that started it; again after each retry */

#pragma once

#include "site/edit.h"

#define MLN_TYPE_JOB (mln_job_get_type())
G_DECLARE_FINAL_TYPE(MlnJob, mln_job, MLN, JOB, GObject)

typedef enum {
  MLN_JOB_PLAIN = 0,
  MLN_JOB_LIVE = 1 << 0,       /* a step of a drag */
  MLN_JOB_CONTINUES = 1 << 1,  /* it shares an undo step with the last job of the same label */
  MLN_JOB_WATCHED = 1 << 2,    /* its control shows how it went on a single display */
  MLN_JOB_ANNOUNCED = 1 << 3,  /* the user wants to hear when it is done */
  MLN_JOB_UNRECORDED = 1 << 4, /* it cannot be undone */
  MLN_JOB_LOOKS = 1 << 5,      /* it only reads, and nothing is lost if it is cancelled */
  MLN_JOB_TEMPORARY = 1 << 6, /* it puts back what it changes, and is heard of only by its remark */
} MlnJobFlags;

/* For which displays a job only changes the intent, and sends nothing. */
typedef enum {
  MLN_PLANNING_NONE,
  MLN_PLANNING_WHERE_PLANNED, /* for a list whose displays are polled, so that their state is known
                               */
  MLN_PLANNING_ALL,
} MlnPlanning;

const char *mln_job_get_label(MlnJob *self);
/* Who asked for it, such as MLN_BY_WINDOW. */
const char *mln_job_get_by(MlnJob *self);
MlnJobFlags mln_job_get_flags(MlnJob *self);
gboolean mln_job_is_running(MlnJob *self);
/* The batch that is running, or NULL. */
MlnBatch *mln_job_get_running(MlnJob *self);
/* Of the batch that is running, from 0 to 1. */
double mln_job_get_progress(MlnJob *self);
/* Whether the job switches several displays on, which takes a while. */
gboolean mln_job_is_slow(MlnJob *self);
/* Whether it is doing nothing until the user has acted, as by moving the sensor. */
gboolean mln_job_is_waiting(MlnJob *self);
void mln_job_cancel(MlnJob *self);
gboolean mln_job_is_cancelled(MlnJob *self);

/* The sentence that tells of its success. Returns @self. */
MlnJob *mln_job_when_done(MlnJob *self, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* The changes that a job has recorded in the journal are normally kept when it ends. After this
 * call they stay on record until mln_job_keep(), so that a crash before that puts them back. */
void mln_job_delay_keeping(MlnJob *self);
void mln_job_keep(MlnJob *self);

/* The rest is for a job that has ended. */

/* A step for each display, with its outcome. Never NULL. */
MlnBatch *mln_job_get_outcome(MlnJob *self);
/* Why it stopped short as a whole, or NULL. */
const GError *mln_job_get_error(MlnJob *self);
char *mln_job_describe_success(MlnJob *self);
/* A message for the user, whether or not the job succeeded; or NULL. */
const char *mln_job_get_remark(MlnJob *self);
/* Whether it had no error, and failed on no display. */
gboolean mln_job_has_succeeded(MlnJob *self);
/* Whether every failed value is recorded as missed, so that the window shows it anyway. */
gboolean mln_job_has_only_misses(MlnJob *self);
gboolean mln_job_can_retry(MlnJob *self);
/* Whether a later job took over any of it, so that it cannot be called done. */
gboolean mln_job_is_overtaken(MlnJob *self);
/* Whether there is, or may yet be, anything to undo. This may be asked at any time. */
gboolean mln_job_has_effect(MlnJob *self);
/* Takes back what it has changed in the site. It writes to no display. */
void mln_job_undo_edits(MlnJob *self);
