/* Whether a display that loses its settings at power-off is yet to be told to save them. */
#pragma once

#include "base/clock.h"

/* All zero to begin with. */
typedef struct {
  gboolean unsaved;
  MlnTime due;
  GError *error; /* why the last attempt failed */
  guint silences;
} MlnSaving;

void mln_saving_clear(MlnSaving *saving);

/* Whether a save is needed that has not failed yet. */
gboolean mln_saving_is_owed(const MlnSaving *saving);

void mln_saving_note_change(MlnSaving *saving, MlnTime due);
void mln_saving_hurry(MlnSaving *saving);
/* The display has answered the command, if only to refuse it. */
void mln_saving_note_answer(MlnSaving *saving, gboolean done);
void mln_saving_note_silence(MlnSaving *saving);
/* The display answers again after having been away. */
void mln_saving_note_return(MlnSaving *saving);
/* It is tried again after a while. */
void mln_saving_fail(MlnSaving *saving, const char *cause);
