#include "report/findings.h"

#include "model/feature.h"

char *
mln_report_value(const MlnStep *step, const char *name)
{
  const MlnValue *value = mln_outcome_value(step->outcome, name);
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(step->display), name);

  return value && feature ? mln_feature_format(feature, value) : g_strdup("");
}

const char *
mln_report_serial(const MlnStep *step)
{
  const MlnValue *serial = mln_outcome_value(step->outcome, MLN_SERIAL_NUMBER);

  return serial ? serial->text : mln_display_get_field(step->display, MLN_FIELD_SERIAL);
}

GPtrArray *
mln_report_wall_steps(const MlnReport *report, MlnWall *wall)
{
  GPtrArray *steps = g_ptr_array_new();

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnStep *step = mln_batch_find(report->survey, mln_wall_get_tile(wall, tile));

    if (step)
      g_ptr_array_add(steps, step);
  }
  return steps;
}

static int
by_section(gconstpointer a, gconstpointer b)
{
  return (int)(*(const MlnFeature *const *)a)->section->order -
         (int)(*(const MlnFeature *const *)b)->section->order;
}

GPtrArray *
mln_report_settings(const GPtrArray *steps)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  GPtrArray *features = g_ptr_array_new();

  for (guint i = 0; i < steps->len; i++) {
    const MlnStep *step = steps->pdata[i];

    for (const MlnItem *item = step->outcome->items;
         item < step->outcome->items + step->outcome->len; item++) {
      const MlnFeature *feature =
          item->error ? NULL : mln_model_feature(mln_display_get_model(step->display), item->name);

      if (feature && feature->is_setting && g_hash_table_add(seen, (gpointer)feature->name))
        g_ptr_array_add(features, (gpointer)feature);
    }
  }
  g_ptr_array_sort(features, by_section);
  return features;
}

gboolean
mln_report_differs(const GPtrArray *steps, const MlnFeature *feature)
{
  const MlnValue *first = NULL;

  for (guint i = 0; !mln_feature_is_own(feature) && i < steps->len; i++) {
    const MlnValue *value =
        mln_outcome_value(((const MlnStep *)steps->pdata[i])->outcome, feature->name);

    if (value && first && !mln_value_equal(value, first))
      return TRUE;
    first = first ? first : value;
  }
  return FALSE;
}

const MlnValue *
mln_report_usual(const GPtrArray *steps, const MlnFeature *feature)
{
  g_autoptr(GPtrArray) values = g_ptr_array_new();

  for (guint i = 0; i < steps->len; i++)
    g_ptr_array_add(values, (gpointer)mln_outcome_value(((const MlnStep *)steps->pdata[i])->outcome,
                                                        feature->name));
  return mln_value_most_common(values);
}

gboolean
mln_report_is_as_drawn(MlnWall *wall, const MlnStep *step)
{
  guint tile;
  g_autoptr(MlnSettings) plan =
      mln_wall_find(wall, step->display, &tile) ? mln_wall_tile_settings(wall, tile) : NULL;

  for (guint i = 0; plan && i < plan->len; i++) {
    const MlnValue *value = mln_outcome_value(step->outcome, plan->items[i].name);

    if (value && !mln_value_equal(value, &plan->items[i].value))
      return FALSE;
  }
  return plan != NULL;
}

MlnFlaws
mln_report_find_flaws(const MlnReport *report, MlnWall *wall, const MlnWallVerdict *verdict)
{
  MlnFlaws flaws = {0};

  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(verdict->tiles, MlnTileVerdict, i);
    const MlnStep *step = mln_batch_find(report->survey, tile->display);
    gboolean is_read = step != NULL;

    for (guint j = 0; step && tile->measurement && j < tile->measurement->values->len; j++)
      is_read &= mln_outcome_value(step->outcome, tile->measurement->values->items[j].name) != NULL;
    if (step && step->outcome->connection)
      flaws.silent++;
    else if (step && !mln_report_is_as_drawn(wall, step))
      flaws.astray++;
    else if (!is_read)
      flaws.unread++;
  }
  flaws.fails = flaws.silent + flaws.astray + verdict->counts[MLN_PROOF_OUTSIDE] > 0;
  return flaws;
}
