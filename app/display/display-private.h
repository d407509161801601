#pragma once

#include "display/readings.h"

struct _MlnDisplay {
  GObject parent_instance;

  MlnAddress address;
  gboolean pinned;
  char *fields[MLN_N_FIELDS];
  char *alias;
  char *title;
  MlnSettings *remembered;
  MlnSettings *missed; /* NULL while there is none, like the next two */
  MlnSettings *asked;
  MlnSettings *resting;
  MlnSettings *recalled;
  const MlnModel *recalled_model;

  MlnSession *session; /* NULL until it is needed, like @readings */
  MlnReadings *readings;
  MlnStatus status;
  GError *trouble;
  gint64 last_answer;
  guint last_write;
  guint writes;
};

MlnSession *mln_display_ensure_session(MlnDisplay *self);
/* Any kind of call. It ends in mln_display_finish(). */
void mln_display_call_async(MlnDisplay *self, const MlnCallSpec *spec, GCancellable *cancellable,
                            GAsyncReadyCallback callback, gpointer user_data);

/* NULL while the model is unknown. */
MlnReadings *mln_display_ensure_readings(MlnDisplay *self);

void mln_display_emit_changed(MlnDisplay *self);
void mln_display_emit_asked(MlnDisplay *self, const MlnSettings *settings);
void mln_display_emit_written(MlnDisplay *self, const MlnOutcome *outcome);
