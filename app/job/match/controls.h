/* Which of a display's settings matching moves, and how far they go. */
#pragma once

#include "display/display.h"
#include "sensor/response.h"

typedef struct {
  const MlnFeature *level;
  MlnLimits level_span;
  const MlnFeature *gains[3]; /* all NULL if the model cannot set its gains */
  MlnLimits gain_span;
  const MlnFeature *preset; /* only without gains; may be NULL */
  MlnSettings *found;       /* the settings that affect white, before matching */
} MlnControls;

/* What must be read for mln_controls_init(). */
gboolean mln_feature_bears_on_white(const MlnFeature *feature);

/* NULL unless the feature can be read and written, and so can the mode that it depends on. */
const MlnFeature *mln_controls_find(MlnDisplay *display, const MlnSettings *values,
                                    const char *name);

/* Chooses the controls from @values, just read. @self->found is set even on failure. */
gboolean mln_controls_init(MlnControls *self, MlnDisplay *display, const MlnSettings *values,
                           GError **error);
void mln_controls_clear(MlnControls *self);

/* The color mode in which the gains take effect. Empty if they always do. */
MlnSettings *mln_controls_mode(const MlnControls *self);
MlnSettings *mln_controls_settings(const MlnControls *self, const MlnTrim *trim);
