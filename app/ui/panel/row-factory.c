/* Chooses the control for a feature. */

#include "ui/panel/row-private.h"

static const MlnRowKind *
kind_for(const MlnFeature *feature, MlnGroup *group)
{
  const GPtrArray *displays = mln_group_displays(group);

  for (guint i = 0; i < displays->len; i++) {
    const MlnFeature *own =
        mln_model_feature(mln_display_get_model(displays->pdata[i]), feature->name);

    if (own && !(own->access & MLN_ACCESS_WRITE))
      return &mln_row_reading;
  }
  switch (feature->kind) {
  case MLN_KIND_RANGE:
    return !feature->command->has_get || feature->warning ||
                   g_str_has_prefix(feature->name, "tile-")
               ? &mln_row_together
               : &mln_row_slider;
  case MLN_KIND_CHOICE:
    return &mln_row_choice;
  case MLN_KIND_SWITCH:
    return &mln_row_switch;
  case MLN_KIND_ACTION:
    return &mln_row_action;
  case MLN_KIND_SCHEDULE:
    return &mln_row_schedule;
  case MLN_KIND_TEXT:
  case MLN_KIND_DATE:
  case MLN_KIND_TIME:
    break;
  }
  return &mln_row_text;
}

GtkWidget *
mln_light_row_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *level)
{
  return mln_row_new_of_kind(workspace, group, level, &mln_row_light);
}

GtkWidget *
mln_row_new(MlnWorkspace *workspace, MlnGroup *group, const MlnFeature *feature)
{
  return mln_row_new_of_kind(workspace, group, feature, kind_for(feature, group));
}
