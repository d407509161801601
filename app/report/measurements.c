/* A wall's measurements in the PDF: a row for each tile, beside a plot of their colors. */

#include "report/pdf.h"

#include <glib/gi18n.h>
#include <math.h>

/* In points. */
#define PLOT 130.0
#define CAPTION 34.0
#define GUTTER 30.0
#define HEADING 36.0

#define DATE_LENGTH 10 /* of YYYY-MM-DD */

static char *
describe_light(MlnXyz light)
{
  MlnXy color = mln_xyz_to_xy(light);

  return light.y > 0 ? g_strdup_printf("%.1f · %.4f · %.4f", light.y, color.x, color.y)
                     : g_strdup("");
}

static void
add_row(GPtrArray *rows, MlnWall *wall, const MlnTileVerdict *tile)
{
  g_autofree char *place = mln_wall_name_tile(wall, tile->tile);
  g_autofree char *before = describe_light(tile->before);
  g_autofree char *now = describe_light(tile->now);
  const char *taken = tile->measurement ? tile->measurement->taken : "";
  g_autofree char *date = g_utf8_substring(taken, 0, MIN(g_utf8_strlen(taken, -1), DATE_LENGTH));
  g_autofree char *deviation = mln_deviation_describe(tile->luminance);
  g_autofree char *error = tile->proof >= MLN_PROOF_OUTSIDE
                               ? g_strdup_printf("%s · %.4f", deviation, tile->color)
                               : g_strdup("");

  mln_rows_add(rows,
               (const char *[]){place, tile->measurement ? tile->measurement->serial : "", date,
                                before, now, error, mln_proof_label(tile->proof), NULL});
}

/* The Δu′v′ from the middle of the plot to its edge: enough for the tolerance and every dot. */
static double
find_reach(const MlnWallVerdict *verdict, double tolerance)
{
  double reach = tolerance;

  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(verdict->tiles, MlnTileVerdict, i);
    double before = tile->before.y > 0 ? mln_xyz_distance(tile->before, verdict->middle) : 0;

    reach = tile->proof >= MLN_PROOF_OUTSIDE ? MAX(reach, MAX(before, tile->color)) : reach;
  }
  return ceil(reach * 1.15 * 1000) / 1000;
}

static void
add_dot(cairo_t *cr, MlnXyz light, MlnXyz middle, double scale)
{
  MlnUv own = mln_xyz_to_uv(light);
  MlnUv centre = mln_xyz_to_uv(middle);

  cairo_new_sub_path(cr);
  cairo_arc(cr, (own.u - centre.u) * scale, (centre.v - own.v) * scale, 2, 0, 2 * G_PI);
}

/* Draws the plot centered on the origin, which stands for the wall's median white. */
static void
draw_plot(cairo_t *cr, const MlnWallVerdict *verdict, double tolerance, double scale)
{
  cairo_set_line_width(cr, 0.6);
  cairo_new_path(cr);
  cairo_arc(cr, 0, 0, tolerance * scale, 0, 2 * G_PI);
  cairo_set_source_rgb(cr, 0.84, 0.94, 0.87);
  cairo_fill(cr);
  cairo_rectangle(cr, -PLOT / 2, -PLOT / 2, PLOT, PLOT / 2);
  cairo_rectangle(cr, -PLOT / 2, -PLOT / 2, PLOT / 2, PLOT);
  cairo_rectangle(cr, -PLOT / 2, -PLOT / 2, PLOT, PLOT);
  cairo_set_source_rgb(cr, 0.8, 0.8, 0.8);
  cairo_stroke(cr);
  for (guint i = 0; i < verdict->tiles->len; i++) {
    const MlnTileVerdict *tile = &g_array_index(verdict->tiles, MlnTileVerdict, i);

    if (tile->proof < MLN_PROOF_OUTSIDE)
      continue;
    if (tile->before.y > 0)
      add_dot(cr, tile->before, verdict->middle, scale);
    cairo_set_source_rgb(cr, 0.4, 0.4, 0.4);
    cairo_stroke(cr);
    add_dot(cr, tile->even, verdict->middle, scale);
    cairo_set_source_rgb(cr, 0.1, 0.37, 0.71);
    cairo_fill(cr);
  }
}

static void
put_plot(MlnPdf *pdf, const MlnWallVerdict *verdict, double tolerance)
{
  double top;
  cairo_t *cr = mln_pdf_reserve(pdf, 0, &top);
  double reach = find_reach(verdict, tolerance);
  MlnUv middle = mln_xyz_to_uv(verdict->middle);
  g_autofree char *caption =
      g_strdup_printf("u′ → %.4f · v′ ↑ %.4f · ±%.3f\n%s", middle.u, middle.v, reach,
                      _("Rings: before. Dots: now. Disc: the tolerance."));

  cairo_save(cr);
  cairo_translate(cr, MLN_PDF_WIDTH - PLOT / 2, top + PLOT / 2);
  draw_plot(cr, verdict, tolerance, PLOT / 2 / reach);
  cairo_restore(cr);
  mln_pdf_label(pdf, caption, 6.5,
                &(cairo_rectangle_t){MLN_PDF_WIDTH - PLOT - 6, top + PLOT, PLOT + 12, CAPTION});
}

gboolean
mln_report_put_measurements(MlnPdf *pdf, const MlnReport *report, const MlnReportWall *wall,
                            double room)
{
  const MlnWallVerdict *verdict = wall->verdict;
  g_autoptr(GPtrArray) rows =
      mln_rows_new((const char *[]){_("Tile"), _("Serial Number"), _("Measured"), _("Before"),
                                    _("Now"), _("Deviation"), _("Result"), NULL});
  g_autofree char *heading =
      g_strdup_printf(_("White of %s (cd/m² · x · y)"), mln_wall_get_name(wall->wall));
  double widths[] = {3, 9, 6, 11, 11, 8, 7};
  double top;

  for (guint i = 0; i < verdict->tiles->len; i++)
    add_row(rows, wall->wall, &g_array_index(verdict->tiles, MlnTileVerdict, i));
  mln_rows_hide_empty_columns(rows, widths);
  mln_pdf_set_width(pdf, MLN_PDF_WIDTH - PLOT - GUTTER);

  double height = mln_pdf_measure_table(pdf, widths, rows);
  gboolean fits = verdict->counts[MLN_PROOF_NONE] < verdict->tiles->len &&
                  HEADING + MAX(height, PLOT + CAPTION) + 8 <= room;
  if (fits) {
    mln_pdf_heading(pdf, MLN_PDF_SUBHEADING, heading, PLOT + CAPTION + 8);
    if (verdict->middle.y > 0)
      put_plot(pdf, verdict, mln_site_get_terms(report->site).tolerance.color);
    mln_pdf_table(pdf, widths, rows);
    if (height + 16 < PLOT + CAPTION)
      mln_pdf_reserve(pdf, PLOT + CAPTION - height - 16, &top);
  }
  mln_pdf_set_width(pdf, MLN_PDF_WIDTH);
  return fits;
}
