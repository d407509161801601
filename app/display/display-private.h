#pragma once

#include "display/readings.h"

struct MlnStep;

struct _MlnDisplay {
  GObject parent_instance;

  MlnAddress address;
  gboolean pinned;
  char *fields[MLN_N_FIELDS];
  GSList *loans; /* MlnLoan, newest first */
  char *alias;
  char *title;
  MlnSettings *remembered;
  MlnSettings *asked; /* NULL if there are none, like the next two */
  MlnSettings *missed;

  MlnSettings *recalled;
  const MlnModel *recalled_model;

  MlnSession *session; /* NULL until it is needed, like @readings */
  MlnReadings *readings;
  MlnStatus status;
  GError *trouble;
  gint64 last_answer;
  MlnTime standby_since; /* when it first reported this standby; 0 while it is on */
  gboolean was_seen_on;

  guint writes;

  GQueue steps;          /* the running MlnStep, oldest first */
  GHashTable *newest;    /* an interned name -> the order of the last batch that claimed it */
  GHashTable *questions; /* an interned name -> the steps that lack its earlier value */
};

/* The MAC address that is on loan, or else the stored one; NULL if there is neither. */
const char *mln_display_get_mac(MlnDisplay *self);
MlnSession *mln_display_ensure_session(MlnDisplay *self);
/* Any kind of call but a write. It ends in mln_display_finish(). */
void mln_display_call_async(MlnDisplay *self, const MlnCallSpec *spec, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data);
/* The same for a write. @step may be NULL. */
void mln_display_begin_write(MlnDisplay *self, struct MlnStep *step, const MlnCallSpec *spec,
                             GCancellable *cancellable, GAsyncReadyCallback callback,
                             gpointer user_data);

/* NULL while the model is unknown. */
MlnReadings *mln_display_ensure_readings(MlnDisplay *self);

/* To be called just before the state becomes @next. */
void mln_display_note_standby(MlnDisplay *self, MlnState next);
/* Whether silence in standby is a failure, going by its settings and by how it has behaved. */
gboolean mln_display_answers_in_standby(MlnDisplay *self);

/* Cancels every running step. */
void mln_display_cancel_steps(MlnDisplay *display);

void mln_display_emit_changed(MlnDisplay *self);
void mln_display_emit_written(MlnDisplay *self, const MlnOutcome *outcome);

void mln_display_emit_asked(MlnDisplay *self, const MlnAsking *asking);
