/* What users read in place of a feature's name. */
#pragma once

#include "model/model.h"

/* The label of the feature @name: "Blank the Picture" for "screen-mute". If @model is NULL or lacks
 * the feature, another model gives the label. It is @name itself only if no model has the feature.
 */
const char *mln_feature_label(const MlnModel *model, const char *name);
