/* Choosing kinds of setting, for a scene or a paste. */
#pragma once

#include "ui/workspace.h"

GtkWidget *mln_kinds_picker_new(MlnKinds offered, MlnKinds ticked);
MlnKinds mln_kinds_picker_get(GtkWidget *picker);

/* Those of @settings that are of @kinds. */
MlnSettings *mln_kinds_filter(const MlnSettings *settings, MlnKinds kinds);
