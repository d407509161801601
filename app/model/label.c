#include "model/label.h"

#include "model/registry.h"

const char *
mln_feature_label(const MlnModel *model, const char *name)
{
  const MlnFeature *feature = mln_model_feature(model, name);

  if (!feature)
    feature = mln_registry_find_feature(name);
  return feature ? feature->label : name;
}
