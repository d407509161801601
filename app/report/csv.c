/* The report as one table, with a row for each display. It is the same in every locale, apart from
 * the text of errors. */

#include "base/text.h"
#include "import/sheet.h"
#include "report/findings.h"

/* A column for each setting follows these. */
#define HEADINGS                                                                                   \
  "Site,Date,Name,Address,Model,Reported Model,Serial Number,Firmware,MAC Address,Room,"           \
  "Operating Hours,Wall,Wall Column,Wall Row,Answered,Problems,Unlike Its Wall In,"

/* The last columns, in a report in which any display has been measured. */
#define MEASUREMENT_HEADINGS "Measured,Luminance,x,y,"

static void
add_value(GString *csv, const MlnStep *step, const char *name)
{
  const MlnValue *value = mln_outcome_value(step->outcome, name);

  mln_csv_take(csv, value ? mln_value_to_string(value) : NULL);
}

/* The names of the settings in which @step's display differs from most of its wall. */
static char *
list_unusual_settings(const MlnReport *report, const MlnStep *step)
{
  GString *names = g_string_new(NULL);

  for (guint i = 0; i < report->walls->len; i++) {
    const MlnReportWall *wall = report->walls->pdata[i];
    if (!g_ptr_array_find(wall->steps, step, NULL))
      continue;

    for (guint j = 0; j < wall->differing->len; j++) {
      const MlnSetting *usual = &wall->differing->items[j];
      const MlnValue *value = mln_outcome_value(step->outcome, usual->name);

      if (value && !mln_value_equal(value, &usual->value))
        mln_text_append_item(names, " ", usual->name);
    }
  }
  return g_string_free(names, FALSE);
}

static void
add_measurement(GString *csv, const MlnMeasurement *measurement)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];

  if (!measurement) {
    g_string_append(csv, ",,,,"); /* four empty cells */
    return;
  }

  MlnXyz light = mln_measurement_get_light(measurement);
  mln_csv_add(csv, measurement->taken);
  mln_csv_add(csv, g_ascii_formatd(text, sizeof text, "%.1f", light.y));
  mln_csv_add(csv, g_ascii_formatd(text, sizeof text, "%.4f", mln_xyz_to_xy(light).x));
  mln_csv_add(csv, g_ascii_formatd(text, sizeof text, "%.4f", mln_xyz_to_xy(light).y));
}

/* Adds the cells under HEADINGS. */
static void
add_display(GString *csv, const MlnReport *report, const MlnStep *step)
{
  MlnDisplay *display = step->display;
  const MlnModel *model = mln_display_get_model(display);
  guint tile = 0;
  MlnWall *wall = mln_site_find_wall_of(report->site, display, &tile);

  mln_csv_add(csv, report->title);
  mln_csv_add(csv, report->date);
  mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_NAME));
  mln_csv_take(csv, mln_address_to_label(mln_display_get_address(display)));
  mln_csv_add(csv, model ? model->name : NULL);
  add_value(csv, step, MLN_MODEL_NAME);
  mln_csv_add(csv, mln_report_serial(step));
  add_value(csv, step, "firmware-version");
  mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_MAC));
  mln_csv_add(csv, mln_display_get_field(display, MLN_FIELD_ROOM));
  add_value(csv, step, MLN_OPERATING_HOURS);
  mln_csv_add(csv, wall ? mln_wall_get_name(wall) : NULL);
  mln_csv_take(csv,
               wall ? g_strdup_printf("%u", tile % mln_wall_get_size(wall).columns + 1) : NULL);
  mln_csv_take(csv,
               wall ? g_strdup_printf("%u", tile / mln_wall_get_size(wall).columns + 1) : NULL);
  mln_csv_add(csv, step->outcome->connection ? "no" : "yes");
  mln_csv_take(csv, mln_step_describe_errors(step));
  mln_csv_take(csv, list_unusual_settings(report, step));
}

GBytes *
mln_report_to_csv(const MlnReport *report)
{
  g_autoptr(GPtrArray) features = mln_report_list_settings(report->steps);
  GString *csv = g_string_append(mln_csv_new(), HEADINGS);
  gboolean is_measured = FALSE;

  for (guint i = 0; i < report->steps->len; i++)
    is_measured |= mln_site_find_measurement(
                       report->site, mln_batch_step(report->survey, i)->display, FALSE) != NULL;
  for (guint i = 0; i < features->len; i++)
    mln_csv_add(csv, ((const MlnFeature *)features->pdata[i])->name);
  mln_csv_end_row(g_string_append(csv, is_measured ? MEASUREMENT_HEADINGS : ""));

  for (guint i = 0; i < report->steps->len; i++) {
    const MlnStep *step = report->steps->pdata[i];

    add_display(csv, report, step);
    for (guint j = 0; j < features->len; j++)
      add_value(csv, step, ((const MlnFeature *)features->pdata[j])->name);
    if (is_measured)
      add_measurement(csv, mln_site_find_measurement(report->site, step->display, FALSE));
    mln_csv_end_row(csv);
  }
  return g_string_free_to_bytes(csv);
}
