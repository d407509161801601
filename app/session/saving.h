/* Some displays lose changed settings at power-off unless they are sent a save command. This tracks
 * whether one is due. */
#pragma once

#include "base/clock.h"

/* Initialize it to zero. */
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
/* Call it when the display answers the save command. @done is FALSE for a refusal. */
void mln_saving_note_answer(MlnSaving *saving, gboolean done);
void mln_saving_note_silence(MlnSaving *saving);
/* Call it when an unreachable display answers again. */
void mln_saving_note_return(MlnSaving *saving);
/* Records that the save failed because of @cause. If one is still needed, it is retried later. */
void mln_saving_fail(MlnSaving *saving, const char *cause);
