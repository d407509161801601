/* The checks before remotes and keypads are locked: a locked display must still come on. */
#pragma once

#include "display/batch.h"

/* A display is safe to lock only if it has neither problems nor unchecked points. Each text has a
 * line for each point. */
typedef struct {
  GString *problems;  /* a display with any is not locked */
  GString *unchecked; /* a display with any is locked only if the user accepts them */
  GString *notes;     /* these do not stand in the way */
} MlnVerdict;

void mln_verdict_clear(MlnVerdict *verdict);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MlnVerdict, mln_verdict_clear)

/* What to survey. */
gboolean mln_feature_is_lockup(const MlnFeature *feature);

/* Judges one step of a survey. Its schedule must match most of the others'. @rehearsal may be NULL.
 */
MlnVerdict mln_lockup_judge(const MlnStep *step, MlnBatch *rehearsal);

/* The change that locks or unlocks all that @display has. A chain role is left as it is. */
MlnSettings *mln_lockup_settings(MlnDisplay *display, gboolean locked);
