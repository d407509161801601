/* Which of a display's settings matching moves, and how far they go. */
#pragma once

#include "display/display.h"
#include "job/match/response.h"

typedef struct {
  const MlnFeature *level;
  MlnLimits level_span;
  const MlnFeature *gains[3]; /* all NULL if it cannot set them */
  MlnLimits gain_span;
  const MlnFeature *preset; /* only without gains; may be NULL */
  MlnSettings *found;       /* what bears on its white, as it was found */
} MlnControls;

/* What must be read for mln_controls_init(). */
gboolean mln_feature_bears_on_white(const MlnFeature *feature);

/* From the @values that were just read. @self->found is set even if it fails. */
gboolean mln_controls_init(MlnControls *self, MlnDisplay *display, const MlnSettings *values,
                           GError **error);
void mln_controls_clear(MlnControls *self);

/* The setting that puts the gains in force; empty if they always are. */
MlnSettings *mln_controls_mode(const MlnControls *self);
MlnSettings *mln_controls_settings(const MlnControls *self, const MlnTrim *trim);
