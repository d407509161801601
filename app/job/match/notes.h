/* What matching has learned of a display, kept so that an interrupted run can be resumed. There is
 * a file for each display in the user's state folder, described in data/docs/file-formats.md. */
#pragma once

#include "job/journal.h"
#include "sensor/response.h"
#include "site/detail.h"

typedef struct {
  char *conditions; /* the sensor, panel and settings for which the rest holds */
  MlnDetail detail; /* from the first visit */
  GArray *samples;  /* MlnSample, from the first visit */
  MlnXyz before;    /* the light as it was found */
  MlnSample result; /* of a second visit; its light is 0 until then */
  GArray *checks;   /* MlnSample: every reading of that visit */
  MlnXyz goal;      /* of that visit */
} MlnNote;

void mln_note_free(MlnNote *note);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnNote, mln_note_free)
void mln_note_forget(MlnNote *note);

/* Returns an empty note if there is none, or it is damaged or old. Notes are on disk only if
 * @journal is. */
MlnNote *mln_note_load(const MlnJournal *journal, MlnDisplay *display);
/* Saving an empty note removes it. A failure only costs a later run some readings. */
void mln_note_save(const MlnJournal *journal, MlnDisplay *display, const MlnNote *note);
