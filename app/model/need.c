#include "model/need.h"

const MlnFeature *
mln_feature_find_needer(const MlnFeature *feature)
{
  const MlnFeature *needer = feature && feature->is_gated ? feature->needs : feature;

  return needer && needer->needs && !needer->is_gated ? needer : NULL;
}
