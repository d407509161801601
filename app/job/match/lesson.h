/* The readings that a first visit takes to learn a panel's response: seven at most, unless it turns
 * out to have been clipping. Each depends only on those before it, so a list of them can be kept
 * and gone through again. */
#pragma once

#include "job/match/controls.h"

typedef enum {
  MLN_LESSON_WANTS_MORE,
  MLN_LESSON_LEARNED,
  MLN_LESSON_SENSELESS, /* no one panel gives these readings */
} MlnLessonState;

typedef struct {
  const MlnControls *controls;
  const GArray *samples; /* MlnSample */
  int kelvin;            /* of the white that is likely to be wanted; 0 if that is not known */

  MlnTrim wanted;
  MlnResponse response;
} MlnLesson;

/* The two that come first: the same color, dim and at the highest level. */
void mln_lesson_begin(const MlnControls *controls, MlnTrim *dim, MlnTrim *full);

/* Fills in either @wanted or @response. */
MlnLessonState mln_lesson_review(MlnLesson *self);
