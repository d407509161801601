/* A table's "needs" key, as it bears on the order of writes. */
#pragma once

#include "model/model.h"

/* The feature whose "needs" key decides when @feature can be written: @feature itself, or the one
 * that its "only-if" names. NULL if there is none, or if @feature is NULL. */
const MlnFeature *mln_feature_find_needer(const MlnFeature *feature);
