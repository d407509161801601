/* A read or a write of several displays, with a step for each. If two batches write the same
 * feature of a display, the later one wins: see claims.h.
 *
 * Signals:
 *   "progress" ()  a step has ended
 *   "note" (MlnDisplay *, const char *)  a step has added this to its note, before it writes */
#pragma once

#include "display/display.h"

#define MLN_TYPE_BATCH (mln_batch_get_type())
G_DECLARE_FINAL_TYPE(MlnBatch, mln_batch, MLN, BATCH, GObject)

typedef struct MlnStep MlnStep;
typedef void (*MlnStepFunc)(MlnStep *step);

struct MlnStep {
  MlnBatch *batch;
  MlnDisplay *display;
  MlnSettings *settings; /* what to write, or the names to read */
  /* The values that the write replaces, as far as they are known. In a step that reads: the earlier
   * values of whatever has been changed since the read was asked for. */
  MlnSettings *before;
  MlnSettings *missed_before; /* when catching up: the values that the display had missed */
  MlnSettings *leaves_missed; /* in its undoing: those that count as missed again; else NULL */
  char *note;                 /* for the user, such as what was left out; or NULL */
  GError *failure;            /* if set, a write fails with it, and nothing is sent */
  MlnOutcome *outcome;        /* NULL until the step has ended */
  guint line_size; /* if set, the line has only this many displays, so it may be broadcast to */

  /* The rest is private, and is set only while the step runs. */
  GCancellable *cancellable;
  MlnSettings *claims;       /* the part of @settings that is still this step's to write */
  MlnSettings *inherited;    /* what older requests wanted for the features that it claimed */
  MlnSettings *asked_before; /* the display's record of requests when the step was queued */
  gboolean has_started;
  gboolean has_switched_on;
  MlnStepFunc send;
  GAsyncReadyCallback on_read;
  gpointer data; /* for the kind of batch */
};

typedef gboolean (*MlnFeatureFilter)(const MlnFeature *feature);

MlnBatch *mln_batch_new(void);

/* A step for each MlnDisplay, each with a copy of @settings, which may be NULL. */
MlnBatch *mln_batch_new_for(const GPtrArray *displays, const MlnSettings *settings);

/* The steps of @self that failed. mln_batch_repeat_async() runs them as they were run before, and
 * leaves alone whatever has been asked for since. */
MlnBatch *mln_batch_new_retry(MlnBatch *self);
/* Steps that write what @displays have missed: only @name, or all of it if that is NULL. */
MlnBatch *mln_batch_new_catch_up(const GPtrArray *displays, const char *name);
/* Steps that put back what @self changed, or is still changing. */
MlnBatch *mln_batch_new_reverse(MlnBatch *self);
/* The same for several batches that ran one after another: add the first first. */
void mln_batch_add_reverse(MlnBatch *self, MlnBatch *done);
/* Steps that redo @done, apart from what cannot be undone. */
void mln_batch_add_again(MlnBatch *self, MlnBatch *done);

MlnStep *mln_batch_add(MlnBatch *self, MlnDisplay *display, const MlnSettings *settings);
/* Only while it is not running. */
void mln_batch_remove(MlnBatch *self, guint index);
guint mln_batch_len(MlnBatch *self);
MlnStep *mln_batch_step(MlnBatch *self, guint index);
MlnStep *mln_batch_find(MlnBatch *self, MlnDisplay *display);
/* Its steps' MlnDisplay, without references. */
GPtrArray *mln_batch_list_displays(MlnBatch *self);
gboolean mln_batch_is_writing(MlnBatch *self);
guint mln_batch_count_done(MlnBatch *self);
guint mln_batch_count_failed(MlnBatch *self);

/* The step's first failure, or NULL. */
const GError *mln_step_error(const MlnStep *step);

/* All of its failures, a line each, with the features' labels. */
char *mln_step_describe_errors(const MlnStep *step);

/* Who asked for a batch or a job. Scripts see these names in the history. */
#define MLN_BY_WINDOW "window"
#define MLN_BY_COMMAND "command"
#define MLN_BY_TIMETABLE "timetable"
/* NULL for a batch that is not part of a job. */
const char *mln_batch_get_by(MlnBatch *self);

/* Switches displays on this far apart, to spare a breaker. */
void mln_batch_set_stagger(MlnBatch *self, guint ms);
/* A batch counts as asked for when it is run, unless it is given an order that was drawn earlier.
 */
guint64 mln_batch_next_order(void);
void mln_batch_set_order(MlnBatch *self, guint64 order);
/* Lets @self reuse what @earlier has just read: the displays' model names, and the reports on which
 * its writes are based. Only the first call has an effect. */
void mln_batch_continue(MlnBatch *self, MlnBatch *earlier);
/* Makes a write first read the values that it replaces, where they are not known. */
void mln_batch_set_undoable(MlnBatch *self);
/* Whether a later batch took over any of what its ended steps were to write. */
gboolean mln_batch_is_overtaken(MlnBatch *self);
/* A survey leaves out the features that @names lacks. */
void mln_batch_limit_survey(MlnBatch *self, const MlnSettings *names);

/* Claims the steps' settings now, for a batch of the same order that will write them later. Any
 * claims that are left must be given up with mln_batch_unreserve(). */
void mln_batch_reserve(MlnBatch *self);
void mln_batch_unreserve(MlnBatch *self);

/* One of these runs at a time. There is nothing to finish: when @callback is called with the batch
 * as its source, every step has its outcome. */

void mln_batch_read_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data);

/* Identifies each display, and reads those of its features that @filter takes or that its step
 * names. Optional features that a display turns out to lack are left out of the outcome. */
void mln_batch_survey_async(MlnBatch *self, MlnFeatureFilter filter, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data);

void mln_batch_identify_async(MlnBatch *self, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
void mln_batch_write_async(MlnBatch *self, MlnWriteFlags flags, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* Writes only the values that differ, in an order that works. The outcome has an error for each
 * value that a display did not take, and leaves out those that were right already. */
void mln_batch_restore_async(MlnBatch *self, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data);

void mln_batch_flush_async(MlnBatch *self, gboolean wait_out, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);
void mln_batch_repeat_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                            gpointer user_data);

/* Filters. */
gboolean mln_feature_is_any(const MlnFeature *feature);
gboolean mln_feature_is_setting(const MlnFeature *feature);
/* The same two without the features that are read only on request. */
gboolean mln_feature_is_routine(const MlnFeature *feature);
gboolean mln_feature_is_routine_setting(const MlnFeature *feature);
