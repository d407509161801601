/* The report as one table with a row to a display. Like JSON, it never changes with the locale,
 * apart from the words of an error. */

#include "report/csv.h"
#include "base/text.h"
#include "import/sheet.h"
#include "site/proof.h"

static const char *const headings[] = {"Site",
                                       "Date",
                                       "Name",
                                       "Address",
                                       "Model",
                                       "Reported Model",
                                       "Serial Number",
                                       "Firmware",
                                       "MAC Address",
                                       "Room",
                                       "Operating Hours",
                                       "Wall",
                                       "Wall Column",
                                       "Wall Row",
                                       "Answered",
                                       "Problems",
                                       "Unlike Its Wall In"};

static char *
raw_value(const MlnStep *step, const char *name)
{
  const MlnValue *value = mln_outcome_value(step->outcome, name);

  return value ? mln_value_to_string(value) : g_strdup("");
}

/* MlnDisplay -> the names of the settings in which it is unlike most of its wall. */
static GHashTable *
find_oddities(const MlnReport *report)
{
  GHashTable *oddities = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  GListModel *walls = mln_site_get_walls(report->site);

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    g_autoptr(GPtrArray) steps = mln_report_wall_steps(report, wall);
    g_autoptr(GPtrArray) features = mln_report_settings(steps);

    for (guint j = 0; j < features->len; j++) {
      const MlnFeature *feature = features->pdata[j];
      const MlnValue *usual =
          mln_report_differs(steps, feature) ? mln_report_usual(steps, feature) : NULL;

      for (guint k = 0; usual && k < steps->len; k++) {
        const MlnStep *step = steps->pdata[k];
        const MlnValue *value = mln_outcome_value(step->outcome, feature->name);
        const char *earlier = g_hash_table_lookup(oddities, step->display);

        if (value && !mln_value_equal(value, usual))
          g_hash_table_insert(oddities, step->display,
                              earlier ? g_strjoin(" ", earlier, feature->name, NULL)
                                      : g_strdup(feature->name));
      }
    }
  }
  return oddities;
}

/* They come last, and only in a report that has any. */
static const char *const light_headings[] = {"Measured", "Luminance", "x", "y"};

static void
add_light(GPtrArray *cells, const MlnMeasurement *measurement)
{
  MlnXyz light = measurement ? mln_measurement_get_light(measurement) : (MlnXyz){1, 1, 1};
  const double numbers[] = {light.y, mln_xyz_to_xy(light).x, mln_xyz_to_xy(light).y};
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  g_ptr_array_add(cells, g_strdup(measurement ? measurement->taken : ""));
  for (gsize i = 0; i < G_N_ELEMENTS(numbers); i++)
    g_ptr_array_add(cells,
                    g_strdup(measurement ? g_ascii_formatd(text, sizeof text,
                                                           i == 0 ? "%.1f" : "%.4f", numbers[i])
                                         : ""));
}

static void
add_display(GString *csv, const MlnReport *report, const MlnStep *step, const GPtrArray *features,
            const char *oddities, gboolean has_light)
{
  MlnDisplay *display = step->display;
  const MlnModel *model = mln_display_get_model(display);
  guint tile = 0;
  MlnWall *wall = mln_site_find_wall_of(report->site, display, &tile);
  char *fixed[G_N_ELEMENTS(headings)] = {
      g_strdup(report->title),
      g_strdup(report->date),
      g_strdup(mln_display_get_field(display, MLN_FIELD_NAME)),
      mln_address_to_label(mln_display_get_address(display)),
      g_strdup(model ? model->name : ""),
      raw_value(step, MLN_MODEL_NAME),
      g_strdup(mln_report_serial(step)),
      raw_value(step, "firmware-version"),
      g_strdup(mln_display_get_field(display, MLN_FIELD_MAC)),
      g_strdup(mln_display_get_field(display, MLN_FIELD_ROOM)),
      raw_value(step, MLN_OPERATING_HOURS),
      g_strdup(wall ? mln_wall_get_name(wall) : ""),
      wall ? g_strdup_printf("%u", tile % mln_wall_get_size(wall).columns + 1) : g_strdup(""),
      wall ? g_strdup_printf("%u", tile / mln_wall_get_size(wall).columns + 1) : g_strdup(""),
      g_strdup(step->outcome->connection ? "no" : "yes"),
      mln_step_describe_errors(step),
      g_strdup(oddities ? oddities : ""),
  };
  g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);

  for (gsize i = 0; i < G_N_ELEMENTS(fixed); i++)
    g_ptr_array_add(cells, fixed[i]);
  for (guint i = 0; i < features->len; i++)
    g_ptr_array_add(cells, raw_value(step, ((const MlnFeature *)features->pdata[i])->name));
  if (has_light)
    add_light(cells, mln_site_find_measurement(report->site, display, FALSE));
  mln_csv_add_row(csv, (const char *const *)cells->pdata, cells->len);
}

GBytes *
mln_report_to_csv(const MlnReport *report)
{
  g_autoptr(GPtrArray) steps = g_ptr_array_new();
  g_autoptr(GPtrArray) cells = g_ptr_array_new();
  g_autoptr(GHashTable) oddities = find_oddities(report);
  GString *csv = mln_csv_new();
  gboolean has_light = FALSE;

  for (guint i = 0; i < mln_batch_len(report->survey); i++) {
    g_ptr_array_add(steps, mln_batch_step(report->survey, i));
    has_light |= mln_site_find_measurement(report->site, mln_batch_step(report->survey, i)->display,
                                           FALSE) != NULL;
  }
  g_autoptr(GPtrArray) features = mln_report_settings(steps);
  for (gsize i = 0; i < G_N_ELEMENTS(headings); i++)
    g_ptr_array_add(cells, (gpointer)headings[i]);
  for (guint i = 0; i < features->len; i++)
    g_ptr_array_add(cells, (gpointer)((const MlnFeature *)features->pdata[i])->name);
  for (gsize i = 0; has_light && i < G_N_ELEMENTS(light_headings); i++)
    g_ptr_array_add(cells, (gpointer)light_headings[i]);
  mln_csv_add_row(csv, (const char *const *)cells->pdata, cells->len);
  for (guint i = 0; i < steps->len; i++)
    add_display(csv, report, steps->pdata[i], features,
                g_hash_table_lookup(oddities, ((const MlnStep *)steps->pdata[i])->display),
                has_light);
  return g_string_free_to_bytes(csv);
}
