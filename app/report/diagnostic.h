/* A text file to attach to a bug report about a display that no model table matches. */
#pragma once

#include "display/batch.h"

/* The features to survey: all but the serial number and text that a user may have entered. */
gboolean mln_feature_is_diagnostic(const MlnFeature *feature);

/* The display's identity, and its Gets and their replies since the traffic entry @since. It holds
 * no serial number, address or name. */
char *mln_diagnostic_text(const MlnStep *survey, guint64 since);
