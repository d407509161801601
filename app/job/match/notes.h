/* What matching has changed on a display and has learned of it, kept where a crash does not lose
 * it: a file for each display in the user's state folder. data/docs/file-formats.md describes it.
 */
#pragma once

#include "display/display.h"
#include "job/match/response.h"

/* One run's hold on its notes, which others can see for as long as its process lives. */
typedef struct MlnNotebook MlnNotebook;

/* Unless it is @lasting, its notes stay in memory, for displays that end with the process. */
MlnNotebook *mln_notebook_new(gboolean lasting);
void mln_notebook_free(MlnNotebook *notebook);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnNotebook, mln_notebook_free)

typedef struct {
  /* What to put back, and the two things that each may have been changed to. */
  MlnSettings *original;
  MlnSettings *held;
  MlnSettings *coming;

  /* What has been learned. It holds only for the same @conditions. */
  char *conditions;
  GArray *samples; /* MlnSample */
  MlnXyz before;
  MlnSample result; /* of a second visit, if its light is not 0 */
  MlnXyz goal;      /* of that visit */
} MlnNote;

void mln_note_free(MlnNote *note);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnNote, mln_note_free)

/* Leaves only what is to be put back. */
void mln_note_forget(MlnNote *note);

/* An empty one if there is none, or it is damaged. It fails only if another run holds it. */
MlnNote *mln_notebook_load(const MlnNotebook *notebook, MlnDisplay *display, GError **error);

/* An empty one is removed. */
gboolean mln_notebook_save(MlnNotebook *notebook, MlnDisplay *display, const MlnNote *note,
                           GError **error);

/* A new MlnDisplay for each note on disk that has something to put back. Others that are too old to
 * resume from are removed. */
GPtrArray *mln_notes_list_disturbed(void);
