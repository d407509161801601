/* For the kinds of batch, each of which is what a step does. */

#pragma once

#include "display/batch.h"
#include "display/turn.h"

/* Starts a step, which must end in mln_step_end(), but never inside this call. */
typedef void (*MlnStepFunc)(MlnStep *step);

struct _MlnBatch {
  GObject parent_instance;
  GPtrArray *steps;
  MlnTurnKind kind;
  MlnStepFunc func;
  guint64 order; /* 0 until it is given, or the batch is run */
  gboolean undoable;
  gboolean catches_up;
  gboolean overtaken;

  MlnFeatureFilter filter;
  MlnSettings *surveyed; /* NULL unless a survey is limited to these names */
  MlnWriteFlags flags;
  gboolean wait_out;

  GTask *task;
  gulong cancel_handler;
  guint done;
  MlnVisit visit;     /* 0 until it is given, or the batch is run */
  GPtrArray *reading; /* the steps that are finding out what to write */
  GQueue gathered;    /* those that are ready to write, and wait for them */
  gboolean is_starting;
  guint stagger_ms;
  GQueue staggered;
  MlnTimer stagger_timer; /* it runs while the next display must wait */
};

/* Starts each step when its turn at its display has come. */
void mln_batch_run(MlnBatch *self, MlnTurnKind kind, MlnStepFunc func, GCancellable *cancellable,
                   GAsyncReadyCallback callback, gpointer user_data);

/* For steps that neither change a value nor depend on one. They have no turn. */
void mln_batch_run_at_once(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

GCancellable *mln_step_cancellable(const MlnStep *step);
/* gate.c */
/* Calls @func once the other steps on its line have read what they need, so that they write
 * together, and once it may switch its display on, if it is going to. That may be at once. */
void mln_step_when_clear(MlnStep *step, MlnTurnFunc func, gpointer data);
/* Lets all steps go that may, or only those on the line of @near. */
void mln_batch_open_gate(MlnBatch *self, const MlnEndpoint *near);
void mln_batch_release_staggered(gpointer batch);

void mln_step_add_note(MlnStep *step, const char *text);
/* Fits values that came from other models to the step's display, whose values have just been read.
 */
void mln_step_carry(MlnStep *step);

void mln_step_write(const MlnStep *step, const MlnSettings *changes, MlnWriteFlags flags,
                    GAsyncReadyCallback callback, gpointer user_data);
/* Takes @outcome. */
void mln_step_end(MlnStep *step, MlnOutcome *outcome);
/* The callback for a step's last call to its display. */
void mln_step_end_with_call(GObject *display, GAsyncResult *result, gpointer step);
/* Reads the features that @names holds. */
void mln_step_read(MlnStep *step, const MlnSettings *names, GAsyncReadyCallback callback,
                   gpointer user_data);
