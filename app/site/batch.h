/* One job on many displays at once: a step for each, and what came of it. Every capability that
 * touches more than one display is a batch, in the window and in mullionctl alike.
 *
 * Signals:
 *   "progress" ()  a step has ended */
#pragma once

#include "site/display.h"

#define MLN_TYPE_BATCH (mln_batch_get_type())
G_DECLARE_FINAL_TYPE(MlnBatch, mln_batch, MLN, BATCH, GObject)

typedef struct {
  MlnBatch *batch;
  MlnDisplay *display;
  MlnSettings *settings; /* what to write, or the names to read */
  MlnSettings *before;   /* what the written settings were, as far as that is known */
  MlnOutcome *outcome;   /* NULL until the step has ended */
} MlnStep;

typedef gboolean (*MlnFeatureFilter)(const MlnFeature *feature);

MlnBatch *mln_batch_new(void);

/* A step for each MlnDisplay, each with a copy of @settings, which may be NULL. */
MlnBatch *mln_batch_new_for(const GPtrArray *displays, const MlnSettings *settings);

/* The steps of @self that failed. mln_batch_repeat_async() runs them as they were run before. */
MlnBatch *mln_batch_new_retry(MlnBatch *self);

/* Steps that put back what @self changed, and that change it again. */
MlnBatch *mln_batch_new_reverse(MlnBatch *self);

MlnStep *mln_batch_add(MlnBatch *self, MlnDisplay *display, const MlnSettings *settings);
guint mln_batch_len(MlnBatch *self);
MlnStep *mln_batch_step(MlnBatch *self, guint index);
MlnStep *mln_batch_find(MlnBatch *self, MlnDisplay *display);
guint mln_batch_count_done(MlnBatch *self);
guint mln_batch_count_failed(MlnBatch *self);

/* The step's first failure, or NULL. */
const GError *mln_step_error(const MlnStep *step);

/* All of its failures, a line each, with the features' labels. */
char *mln_step_describe_errors(const MlnStep *step);

/* Starts the steps this far apart, to spare a breaker. */
void mln_batch_set_stagger(MlnBatch *self, guint ms);

/* One of these runs at a time. There is nothing to finish: when @callback is called with the batch
 * as its source, every step has its outcome. */

void mln_batch_read_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data);

/* Identifies each display, and reads those of its features that @filter takes. Optional features
 * that a display turns out to lack are left out of the outcome. */
void mln_batch_survey_async(MlnBatch *self, MlnFeatureFilter filter, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data);

void mln_batch_identify_async(MlnBatch *self, GCancellable *cancellable,
                              GAsyncReadyCallback callback, gpointer user_data);
void mln_batch_write_async(MlnBatch *self, MlnWriteFlags flags, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* Writes once on each link, to every display on it, and then reads each step's display back.
 * A link whose steps differ in model or in settings is written display by display. */
void mln_batch_broadcast_async(MlnBatch *self, GCancellable *cancellable,
                               GAsyncReadyCallback callback, gpointer user_data);

/* Writes only what differs, in an order that works. What a display cannot take is an error in its
 * outcome; what was right already is not in it. */
void mln_batch_restore_async(MlnBatch *self, GCancellable *cancellable,
                             GAsyncReadyCallback callback, gpointer user_data);

void mln_batch_flush_async(MlnBatch *self, gboolean wait_out, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);
void mln_batch_repeat_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                            gpointer user_data);

/* Filters. */
gboolean mln_feature_is_any(const MlnFeature *feature);
gboolean mln_feature_is_setting(const MlnFeature *feature);
