/* The service report, as a PDF and as CSV. */

#include "report/service.h"

#include "import/sheet.h"
#include "report/pdf.h"

#include <glib/gi18n.h>

#define KEEP 20.0 /* the room for one line below a heading */
#define HALF_PAGE 240.0

static const struct {
  const char *name; /* in the CSV file */
  const char *heading;
  const char *if_empty;
} parts[MLN_N_SERVICE_PARTS] = {
    {"found", N_("Found"), N_("No alert and no change from outside Mullion was recorded.")},
    {"changed", N_("Changed"), N_("No change through Mullion was recorded.")},
    {"replaced", N_("Replaced"), N_("No display has reported another serial number.")},
    {"open", N_("Still Open"), N_("Every display answers, and none is known to need attention.")},
};

static void
line_free(gpointer data)
{
  g_autofree MlnServiceLine *line = data;

  g_free(line->displays);
  g_free(line->what);
  g_free(line->by);
}

MlnService *
mln_service_new(void)
{
  MlnService *service = g_new0(MlnService, 1);

  service->lines = g_ptr_array_new_with_free_func(line_free);
  return service;
}

void
mln_service_free(MlnService *service)
{
  g_ptr_array_unref(service->lines);
  g_free(service->span);
  g_free(service);
}

MlnServiceLine *
mln_service_add(MlnService *service, const MlnServiceLine *line)
{
  MlnServiceLine *copy = g_memdup2(line, sizeof *line);

  copy->displays = g_strdup(line->displays);
  copy->what = g_strdup(line->what);
  copy->by = g_strdup(line->by);
  g_ptr_array_add(service->lines, copy);
  return copy;
}

char *
mln_report_format_time(gint64 time)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(time / G_USEC_PER_SEC);

  return local ? g_date_time_format(local, "%Y-%m-%d %H:%M") : g_strdup("");
}

static char *
describe_when(const MlnServiceLine *line)
{
  g_autofree char *first = mln_report_format_time(line->first);
  g_autofree char *last = mln_report_format_time(line->last);

  return !line->first               ? g_strdup("")
         : g_str_equal(first, last) ? g_steal_pointer(&first)
                                    : g_strdup_printf("%s –\n%s", first, last);
}

/* A short part stays on one page with the @after points that follow it. */
static void
put_part(MlnPdf *pdf, const MlnService *service, MlnServicePart part, double after)
{
  g_autoptr(GPtrArray) rows = mln_rows_new(
      (const char *[]){_("Displays"), _("What"), _("When"), _("Times"), _("By"), NULL});
  double widths[] = {11, 16, 5.5, 2.5, 7};

  for (guint i = 0; i < service->lines->len; i++) {
    const MlnServiceLine *line = service->lines->pdata[i];
    if (line->part != part)
      continue;

    g_autofree char *when = describe_when(line);
    g_autofree char *times = line->times > 1 ? g_strdup_printf("%u", line->times) : g_strdup("");
    mln_rows_add(rows, (const char *[]){line->displays, line->what, when, times, line->by, NULL});
  }
  if (rows->len == 1) {
    mln_pdf_heading(pdf, MLN_PDF_HEADING, _(parts[part].heading), KEEP + after);
    mln_pdf_paragraph(pdf, "%s", _(parts[part].if_empty));
    return;
  }
  /* An empty column's width goes to the text, so that the tables line up. */
  double all = widths[2] + widths[3] + widths[4];
  mln_rows_hide_empty_columns(rows, widths);
  widths[1] += all - widths[2] - widths[3] - widths[4];

  double height = after > 0 ? mln_pdf_measure_table(pdf, widths, rows) : HALF_PAGE;
  if (height >= HALF_PAGE) {
    mln_pdf_headed_table(pdf, MLN_PDF_HEADING, _(parts[part].heading), widths, rows);
    return;
  }
  mln_pdf_heading(pdf, MLN_PDF_HEADING, _(parts[part].heading), height + KEEP / 2 + after);
  mln_pdf_table(pdf, widths, rows);
}

static gboolean
was_measured_since(const MlnWallVerdict *verdict, gint64 since)
{
  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnMeasurement *measurement =
        g_array_index(verdict->tiles, MlnTileVerdict, i).measurement;
    gint64 taken;

    if (measurement && mln_clock_parse(measurement->taken, &taken, NULL) && taken > since)
      return TRUE;
  }
  return FALSE;
}

void
mln_report_put_service(MlnPdf *pdf, const MlnReport *report, double after)
{
  for (MlnServicePart part = 0; part < MLN_SERVICE_OPEN; part++)
    put_part(pdf, report->service, part, 0);
  for (guint i = 0; i < report->walls->len; i++) {
    const MlnReportWall *wall = report->walls->pdata[i];

    if (was_measured_since(wall->verdict, report->service->since))
      mln_report_put_measurements(pdf, report, wall, G_MAXDOUBLE);
  }
  put_part(pdf, report->service, MLN_SERVICE_OPEN, after);
}

GBytes *
mln_service_to_csv(const MlnReport *report)
{
  GString *csv =
      g_string_append(mln_csv_new(), "Site,Date,Part,Displays,What,First,Last,Times,By,");

  mln_csv_end_row(csv);
  for (MlnServicePart part = 0; part < MLN_N_SERVICE_PARTS; part++)
    for (guint i = 0; i < report->service->lines->len; i++) {
      const MlnServiceLine *line = report->service->lines->pdata[i];
      if (line->part != part)
        continue;

      mln_csv_add(csv, report->title);
      mln_csv_add(csv, report->date);
      mln_csv_add(csv, parts[part].name);
      mln_csv_add(csv, line->displays);
      mln_csv_add(csv, line->what);
      mln_csv_take(csv, line->first ? mln_clock_format(line->first) : NULL);
      mln_csv_take(csv, line->last ? mln_clock_format(line->last) : NULL);
      mln_csv_take(csv, g_strdup_printf("%u", line->times));
      mln_csv_add(csv, line->by);
      mln_csv_end_row(csv);
    }
  return g_string_free_to_bytes(csv);
}
