#include "base/file.h"
#include "job/report/findings.h"
#include "model/feature.h"

#include <glib/gi18n.h>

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

static gboolean
has_suffix(const char *path, const char *suffix)
{
  g_autofree char *lower = g_ascii_strdown(path, -1);

  return g_str_has_suffix(lower, suffix);
}

gboolean
mln_report_check_path(const char *path, GError **error)
{
  if (has_suffix(path, ".pdf") || has_suffix(path, ".csv"))
    return mln_file_check_writable(path, error) &&
           (mln_json_check_absent(path, error) || mln_file_blame(error, path));
  mln_fail(error, MLN_ERROR_BAD_INPUT, _("A report’s name must end in .pdf or .csv"));
  return mln_file_blame(error, path);
}

/* A report made every night must not fill the site with copies of one snapshot. */
static gboolean
repeats(const MlnSnapshot *earlier, const MlnSnapshot *snapshot)
{
  if (!earlier || earlier->entries->len != snapshot->entries->len)
    return FALSE;
  for (guint i = 0; i < snapshot->entries->len; i++) {
    const MlnSnapshotEntry *was = earlier->entries->pdata[i];
    const MlnSnapshotEntry *is = snapshot->entries->pdata[i];
    g_autoptr(JsonObject) then = mln_json_from_settings(was->values);
    g_autoptr(JsonObject) now = mln_json_from_settings(is->values);

    if (!g_str_equal(was->key, is->key) || !json_object_equal(then, now))
      return FALSE;
  }
  return TRUE;
}

gboolean
mln_report_write(MlnSite *site, MlnBatch *survey, const char *path, GError **error)
{
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new(_("Hand-over"), survey, MLN_CATEGORY_ALL);
  g_autofree char *title = mln_site_dup_title(site);
  g_autofree char *date = mln_snapshot_describe_time(snapshot);
  MlnReport report = {.site = site, .survey = survey, .title = title, .date = date};

  if (!mln_report_check_path(path, error))
    return FALSE;
  g_autoptr(GBytes) bytes =
      has_suffix(path, ".pdf") ? mln_report_to_pdf(&report) : mln_report_to_csv(&report);
  if (!mln_file_write(path, g_bytes_get_data(bytes, NULL), (gssize)g_bytes_get_size(bytes), error))
    return mln_file_blame(error, path);
  if (snapshot->entries->len > 0 &&
      !repeats(mln_site_find_snapshot(site, snapshot->name), snapshot))
    mln_site_add_snapshot(site, snapshot);
  return TRUE;
}
