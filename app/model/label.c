#include "model/label.h"

#include "model/registry.h"

const char *
mln_feature_label(const MlnModel *model, const char *name)
{
  const MlnFeature *feature = mln_model_feature(model, name);

  if (feature)
    return feature->label;

  const GPtrArray *models = mln_registry_models();
  for (guint i = 0; i < models->len && !feature; i++)
    feature = mln_model_feature(models->pdata[i], name);
  return feature ? feature->label : name;
}
