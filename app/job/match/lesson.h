/* Chooses the readings that a first visit takes to learn a panel's response. Seven are enough
 * unless the panel clips. Each choice depends only on the earlier readings, so a saved list of
 * readings can be replayed. */
#pragma once

#include "job/match/controls.h"

typedef enum {
  MLN_LESSON_WANTS_MORE,
  MLN_LESSON_LEARNED,
  MLN_LESSON_SENSELESS, /* the readings cannot all be of one panel */
} MlnLessonState;

typedef struct {
  const MlnControls *controls;
  const GArray *samples; /* MlnSample */
  int kelvin;            /* of the white that is likely to be wanted; 0 if that is not known */
  gboolean is_over;      /* do without the readings that earlier releases did not take */

  MlnTrim wanted;
  MlnResponse response;
} MlnLesson;

/* The first two settings to measure: the same color, dim and at full backlight. */
void mln_lesson_begin(const MlnControls *controls, MlnTrim *dim, MlnTrim *full);

/* Fills in either @wanted or @response. */
MlnLessonState mln_lesson_review(MlnLesson *self);
