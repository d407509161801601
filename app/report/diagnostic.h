/* A file for a bug report about a display that no table claims. */
#pragma once

#include "display/batch.h"

/* What to survey: every Get of the fallback table but the serial number's and free text. */
gboolean mln_feature_is_diagnostic(const MlnFeature *feature);

/* The display's identity, and its Gets and their replies since the traffic entry @since. It holds
 * no serial number, address or name. */
char *mln_diagnostic_text(const MlnStep *survey, guint64 since);
