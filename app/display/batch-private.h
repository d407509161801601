/* For the files that implement a kind of batch. */
#pragma once

#include "base/clock.h"
#include "base/places.h"
#include "display/batch.h"

/* Which older steps at the same display a step waits for. */
typedef enum {
  MLN_BATCH_READS,    /* waits for every older write, and claims nothing */
  MLN_BATCH_WRITES,   /* waits only if it switches off, or an older step is yet to switch on */
  MLN_BATCH_COMPARES, /* reads to decide what to write, so it waits for every older write */
  MLN_BATCH_RESERVES, /* only holds claims for a later batch of its job; nothing waits for it */
  /* Changes values for a while, and claims the originals to which they will return. It waits for
   * every older write. A newer claim on any name in a step's settings cancels that step, and then
   * waits until it has put everything back. */
  MLN_BATCH_TEMPORARY,
} MlnBatchKind;

struct _MlnBatch {
  GObject parent_instance;
  GPtrArray *steps;
  GHashTable *by_display; /* MlnDisplay -> its first step; NULL until it is needed */
  MlnBatchKind kind;
  MlnStepFunc func; /* starts a step; it must not call mln_step_end() before it returns */
  guint64 order;    /* 0 until it is set, or the batch is run */
  const char *by;   /* interned; NULL unless it is part of a job */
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
  MlnVisit visit; /* 0 until it is set, or the batch is run */
  /* These three are set while a batch runs that does more than read. */
  MlnPlaces *by_place; /* of its steps, by where their displays were at the start */
  GHashTable *reading; /* the steps that are reading before they write */
  GHashTable *ready;   /* the steps that wait for those on their line */
  gboolean is_starting;
  guint stagger_ms;
  GQueue staggered;
  MlnTimer stagger_timer; /* runs while the next Power On must wait */
};

/* Queues each step at its display, and calls @func for it once it need wait no longer. */
void mln_batch_run(MlnBatch *self, MlnBatchKind kind, MlnStepFunc func, GCancellable *cancellable,
                   GAsyncReadyCallback callback, gpointer user_data);
/* For steps that neither change a value nor depend on one. They are not queued. */
void mln_batch_run_at_once(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable,
                           GAsyncReadyCallback callback, gpointer user_data);

/* Calls @send, perhaps at once, when the other steps on the line have read what they need. */
void mln_step_send_with_line(MlnStep *step, MlnStepFunc send);
/* Lets the ready steps on @line send, or those on every line with NULL. */
void mln_batch_send_ready(MlnBatch *self, const MlnEndpoint *line);
/* Lets the next display switch on if its time has come, and frees those that no longer will. */
void mln_batch_send_staggered(MlnBatch *self);

/* Reads the features that @names holds. @callback gets @step as its data, here and below. */
void mln_step_read(MlnStep *step, const MlnSettings *names, GAsyncReadyCallback callback);
/* Adds the serial number to @names if the step is to write what is meant for one panel, and its ID
 * may be shared. The replies count the displays, and the session then refuses the write. */
void mln_step_add_roll_call(const MlnStep *step, MlnSettings *names);
void mln_step_write(MlnStep *step, const MlnSettings *changes, MlnWriteFlags flags,
                    GAsyncReadyCallback callback);
void mln_step_add_note(MlnStep *step, const char *text);
/* Takes @outcome. */
void mln_step_end(MlnStep *step, MlnOutcome *outcome);
/* The callback for a step's last call to its display. */
void mln_step_end_with_call(GObject *display, GAsyncResult *result, gpointer step);
