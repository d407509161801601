/* What both kinds of PDF have: the title, the verdict on each wall, and the lines for signatures.
 */

#include "report/pdf.h"

#include "base/text.h"
#include "display/describe.h"
#include "report/logo.h"
#include "site/evenness.h"

#include <glib/gi18n.h>

#define LOGO_WIDTH 150.0
#define LOGO_HEIGHT 56.0
#define SIGNATURE_HEIGHT 58.0
#define SIGNATURE_WIDTH 330.0

static gboolean
put_logo(MlnPdf *pdf, GBytes *png, GError **error)
{
  cairo_surface_t *logo = mln_logo_decode(png, error);
  if (!logo)
    return FALSE;

  double top;
  cairo_t *cr = mln_pdf_reserve(pdf, 0, &top);
  double width = cairo_image_surface_get_width(logo);
  double scale = MIN(LOGO_WIDTH / width, LOGO_HEIGHT / cairo_image_surface_get_height(logo));

  cairo_save(cr);
  cairo_translate(cr, MLN_PDF_WIDTH - width * scale, top);
  cairo_scale(cr, scale, scale);
  cairo_set_source_surface(cr, logo, 0, 0);
  cairo_paint(cr);
  cairo_restore(cr);
  cairo_surface_destroy(logo);
  return TRUE;
}

const char *
mln_report_get_kind(const MlnReport *report)
{
  return report->service ? _("Service Report") : _("Hand-Over Report");
}

const char *
mln_report_get_heading(const MlnReport *report)
{
  const char *name = mln_site_get_name(report->site);

  return mln_text_is_empty(name) ? mln_report_get_kind(report) : name;
}

static void
put_head(MlnPdf *pdf, const MlnReport *report, const MlnTerms *terms)
{
  g_autoptr(GPtrArray) silent = g_ptr_array_new();
  guint all = mln_batch_len(report->survey);

  for (guint i = 0; i < all; i++)
    if (mln_batch_step(report->survey, i)->outcome->connection)
      g_ptr_array_add(silent, mln_batch_step(report->survey, i)->display);

  g_autofree char *names = mln_displays_describe(silent);
  mln_pdf_set_width(pdf, MLN_PDF_WIDTH - (terms->logo ? LOGO_WIDTH + 10 : 0));
  mln_pdf_heading(pdf, MLN_PDF_TITLE, mln_report_get_heading(report), 0);
  if (*terms->client)
    mln_pdf_paragraph(pdf, _("Client: %s"), terms->client);
  if (*terms->installer)
    mln_pdf_paragraph(pdf, _("Installer: %s"), terms->installer);
  mln_pdf_paragraph(
      pdf,
      report->service
          ? _("Service report, read from the displays on %s. Displays that answered: %u of %u.")
          : _("Hand-over report, read from the displays on %s. Displays that answered: %u of %u."),
      report->date, all - silent->len, all);
  if (report->service)
    mln_pdf_paragraph(pdf, "%s", report->service->span);
  if (silent->len > 0)
    mln_pdf_paragraph(pdf, _("No answer from: %s"), names);
  mln_pdf_set_width(pdf, MLN_PDF_WIDTH);
}

static void
add_verdict(GPtrArray *rows, const MlnReportWall *wall)
{
  const MlnWallVerdict *verdict = wall->verdict;
  g_autofree char *kind = mln_wall_describe(wall->wall);
  g_autofree char *name = g_strjoin(" · ", mln_wall_get_name(wall->wall), kind, NULL);
  g_autofree char *findings = mln_report_wall_describe(wall);
  g_autoptr(GString) white = g_string_new(NULL);
  g_autoptr(GString) spread = g_string_new(NULL);

  if (verdict->middle.y > 0) {
    g_string_printf(white, "%.0f cd/m² · %d K", verdict->middle.y,
                    (mln_white_to_kelvin(mln_xyz_to_xy(verdict->middle)) + 5) / 10 * 10);
    g_string_printf(spread, "%.1f%% · Δu′v′ %.4f", verdict->spread.luminance,
                    verdict->spread.color);
  }
  mln_rows_add(rows, (const char *[]){name, mln_wall_result_label(mln_report_wall_get_result(wall)),
                                      findings, white->str, spread->str, NULL});
}

static void
collect_sensors(GPtrArray *sensors, const MlnWallVerdict *verdict)
{
  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnMeasurement *measurement =
        g_array_index(verdict->tiles, MlnTileVerdict, i).measurement;

    if (measurement &&
        !g_ptr_array_find_with_equal_func(sensors, measurement->sensor, g_str_equal, NULL))
      g_ptr_array_add(sensors, measurement->sensor);
  }
}

static void
put_evenness(MlnPdf *pdf, const MlnReportWall *wall, MlnTolerance tolerance)
{
  g_autofree char *grey = mln_wall_describe_grey(wall->verdict);
  g_autofree char *seams = mln_wall_describe_seams(wall->wall, wall->verdict, tolerance);
  g_autoptr(GString) text = g_string_new(grey);
  gboolean is_shifted = FALSE;

  for (guint i = 0; i < wall->verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(wall->verdict->tiles, MlnTileVerdict, i);

    is_shifted |= tile->proof >= MLN_PROOF_OUTSIDE && tile->even.y != tile->now.y;
  }
  if (seams)
    mln_text_append_item(text, " ", seams);
  if (is_shifted)
    mln_text_append_item(
        text, " ",
        _("The tiles’ centers differ on purpose, so that their edges match at the seams. Each "
          "center is judged against its own target. The edges were measured before the match, and "
          "are assumed to have changed as much as the centers."));
  if (text->len > 0)
    mln_pdf_paragraph(pdf, "%s: %s", mln_wall_get_name(wall->wall), text->str);
}

static void
put_verdicts(MlnPdf *pdf, const GPtrArray *walls, MlnTolerance tolerance)
{
  g_autoptr(GPtrArray) rows = mln_rows_new((const char *[]){
      _("Wall"), _("Verdict"), _("Findings"), _("White"), _("Largest Difference"), NULL});
  g_autoptr(GPtrArray) sensors = g_ptr_array_new_null_terminated(1, NULL, TRUE);
  gboolean has_by_eye = FALSE;
  double widths[] = {10, 6, 14, 7, 7};

  for (guint i = 0; i < walls->len; i++) {
    add_verdict(rows, walls->pdata[i]);
    has_by_eye |= ((const MlnReportWall *)walls->pdata[i])->is_by_eye;
    collect_sensors(sensors, ((const MlnReportWall *)walls->pdata[i])->verdict);
  }
  mln_rows_hide_empty_columns(rows, widths);
  mln_pdf_heading(pdf, MLN_PDF_HEADING, _("Walls"), 0);
  mln_pdf_table(pdf, widths, rows);
  for (guint i = 0; i < walls->len; i++)
    put_evenness(pdf, walls->pdata[i], tolerance);
  if (has_by_eye)
    mln_pdf_paragraph(pdf, "%s",
                      _("Matched by eye: every tile answers and is in its position, and the "
                        "installer has judged its colors by eye. No measurement proves them."));
  if (sensors->len == 0)
    return;

  g_autofree char *names = g_strjoinv("; ", (GStrv)sensors->pdata);
  mln_pdf_paragraph(pdf,
                    _("Tolerance: each tile within ±%.1f%% in luminance and Δu′v′ %.4f of its "
                      "wall’s median white, measured in its middle. Sensor: %s."),
                    tolerance.luminance, tolerance.color, names);
}

static void
put_signatures(MlnPdf *pdf)
{
  const char *labels[] = {_("For the client: name, date and signature"),
                          _("For the installer: name, date and signature")};
  double height = MAX(SIGNATURE_HEIGHT, mln_pdf_get_room(pdf) - 1);
  double top;
  cairo_t *cr = mln_pdf_reserve(pdf, height, &top);

  for (guint i = 0; i < G_N_ELEMENTS(labels); i++) {
    cairo_rectangle_t box = {i * (MLN_PDF_WIDTH - SIGNATURE_WIDTH), top + height - 14,
                             SIGNATURE_WIDTH, 14};

    cairo_set_source_rgb(cr, 0.3, 0.3, 0.3);
    cairo_rectangle(cr, box.x, box.y, box.width, 0.5);
    cairo_fill(cr);
    mln_pdf_label(pdf, labels[i], 8, &box);
  }
}

gboolean
mln_report_put_cover(MlnPdf *pdf, const MlnReport *report, GError **error)
{
  MlnTerms terms = mln_site_get_terms(report->site);

  if (terms.logo && !put_logo(pdf, terms.logo, error))
    return FALSE;
  put_head(pdf, report, &terms);
  if (report->walls->len > 0)
    put_verdicts(pdf, report->walls, terms.tolerance);
  if (report->service)
    mln_report_put_service(pdf, report, SIGNATURE_HEIGHT);
  for (guint i = 0; !report->service && i < report->walls->len; i++) {
    MlnReportWall *wall = report->walls->pdata[i];

    wall->is_on_cover =
        mln_report_put_measurements(pdf, report, wall, mln_pdf_get_room(pdf) - SIGNATURE_HEIGHT);
  }
  put_signatures(pdf);
  return TRUE;
}
