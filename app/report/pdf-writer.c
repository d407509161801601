#include "report/pdf-writer.h"
#include "base/error.h"

#include <cairo-pdf.h>
#include <glib/gi18n.h>

#define PAGE_WIDTH 842.0
#define PAGE_HEIGHT 595.0
#define MARGIN ((PAGE_WIDTH - MLN_PDF_WIDTH) / 2)
#define BOTTOM (PAGE_HEIGHT - 2 * MARGIN - 10)
#define PADDING 3.5
#define CELL_SIZE 8.0
#define CELL_LINES_MAX 30

struct MlnPdf {
  GByteArray *bytes;
  cairo_surface_t *surface;
  cairo_t *cr;
  char *footer;
  const char *deferred; /* a heading that waits for the next text */
  guint page;
  double y;
  double width;
};

static cairo_status_t
append(void *bytes, const unsigned char *data, unsigned int len)
{
  g_byte_array_append(bytes, data, len);
  return CAIRO_STATUS_SUCCESS;
}

MlnPdf *
mln_pdf_new(const char *title, const char *footer)
{
  MlnPdf *pdf = g_new0(MlnPdf, 1);

  pdf->bytes = g_byte_array_new();
  pdf->surface = cairo_pdf_surface_create_for_stream(append, pdf->bytes, PAGE_WIDTH, PAGE_HEIGHT);
  pdf->cr = cairo_create(pdf->surface);
  pdf->footer = g_strdup(footer);
  pdf->width = MLN_PDF_WIDTH;
  cairo_pdf_surface_set_metadata(pdf->surface, CAIRO_PDF_METADATA_TITLE, title);
  cairo_pdf_surface_set_metadata(pdf->surface, CAIRO_PDF_METADATA_CREATOR, "Mullion");
  cairo_translate(pdf->cr, MARGIN, MARGIN);
  return pdf;
}

static PangoLayout *
lay_out(const MlnPdf *pdf, const char *text, double size, gboolean bold, double width)
{
  PangoLayout *layout = pango_cairo_create_layout(pdf->cr);
  PangoFontDescription *font = pango_font_description_from_string(bold ? "Sans Bold" : "Sans");
  g_autoptr(PangoAttrList) attributes = pango_attr_list_new();

  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_context_set_round_glyph_positions(pango_layout_get_context(layout), FALSE);
  /* A hyphen would look like part of a wrapped serial number, and ligatures break searching. */
  pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
  pango_attr_list_insert(attributes, pango_attr_font_features_new("liga 0"));
  pango_layout_set_attributes(layout, attributes);
  /* Otherwise a name in a right-to-left script reverses the address below it. */
  pango_layout_set_auto_dir(layout, FALSE);
  pango_layout_set_width(layout, (int)(width * PANGO_SCALE));
  pango_layout_set_wrap(layout, PANGO_WRAP_WORD_CHAR);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_height(layout, (int)(size * 1.2 * CELL_LINES_MAX * PANGO_SCALE));
  pango_layout_set_text(layout, text, -1);
  return layout;
}

static double
height_of(PangoLayout *layout)
{
  int height;

  pango_layout_get_size(layout, NULL, &height);
  return (double)height / PANGO_SCALE;
}

static void
show(const MlnPdf *pdf, PangoLayout *layout, double x, double y, double grey)
{
  cairo_set_source_rgb(pdf->cr, grey, grey, grey);
  cairo_move_to(pdf->cr, x, y);
  pango_cairo_show_layout(pdf->cr, layout);
}

void
mln_pdf_end_page(MlnPdf *pdf)
{
  g_autofree char *number = g_strdup_printf(_("Page %u"), ++pdf->page);
  g_autoptr(PangoLayout) left = lay_out(pdf, pdf->footer, CELL_SIZE, FALSE, MLN_PDF_WIDTH - 80);
  g_autoptr(PangoLayout) right = lay_out(pdf, number, CELL_SIZE, FALSE, MLN_PDF_WIDTH);

  pango_layout_set_height(left, -1);
  pango_layout_set_alignment(right, PANGO_ALIGN_RIGHT);
  show(pdf, left, 0, BOTTOM + 20, 0.4);
  show(pdf, right, 0, BOTTOM + 20, 0.4);
  cairo_show_page(pdf->cr);
  pdf->y = 0;
}

/* Starts a new page unless @height fits on this one. Returns TRUE if it did. */
static gboolean
make_room(MlnPdf *pdf, double height)
{
  if (pdf->y == 0 || pdf->y + height <= BOTTOM)
    return FALSE;
  mln_pdf_end_page(pdf);
  return TRUE;
}

GBytes *
mln_pdf_finish(MlnPdf *pdf, GError **error)
{
  g_autoptr(GByteArray) bytes = pdf->bytes;

  mln_pdf_end_page(pdf);
  cairo_status_t status = cairo_status(pdf->cr);
  cairo_destroy(pdf->cr);
  cairo_surface_finish(pdf->surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status(pdf->surface);
  cairo_surface_destroy(pdf->surface);
  g_free(pdf->footer);
  g_free(pdf);
  if (status == CAIRO_STATUS_SUCCESS)
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
  mln_fail(error, MLN_ERROR_BAD_FILE, _("The PDF could not be made: %s"),
           cairo_status_to_string(status));
  return NULL;
}

static double
put_text(MlnPdf *pdf, MlnPdfStyle style, const char *text, gboolean draw)
{
  static const double sizes[] = {
      [MLN_PDF_TITLE] = 22, [MLN_PDF_HEADING] = 14, [MLN_PDF_SUBHEADING] = 10, [MLN_PDF_BODY] = 9};
  g_autoptr(PangoLayout) layout =
      lay_out(pdf, text, sizes[style], style != MLN_PDF_BODY, pdf->width);
  double above = style == MLN_PDF_BODY || pdf->y == 0 ? 0 : sizes[style];
  double height = above + height_of(layout) + 5;

  if (draw) {
    show(pdf, layout, 0, pdf->y + above, 0.1);
    pdf->y += height;
  }
  return height;
}

void
mln_pdf_heading(MlnPdf *pdf, MlnPdfStyle style, const char *text, double keep)
{
  const char *deferred = g_steal_pointer(&pdf->deferred);

  keep += deferred ? put_text(pdf, MLN_PDF_HEADING, deferred, FALSE) : 0;
  make_room(pdf, put_text(pdf, style, text, FALSE) + keep);
  if (deferred)
    put_text(pdf, MLN_PDF_HEADING, deferred, TRUE);
  put_text(pdf, style, text, TRUE);
}

void
mln_pdf_paragraph(MlnPdf *pdf, const char *format, ...)
{
  va_list args;

  va_start(args, format);
  g_autofree char *text = g_strdup_vprintf(format, args);
  va_end(args);
  mln_pdf_heading(pdf, MLN_PDF_BODY, text, 0);
}

void
mln_pdf_defer_heading(MlnPdf *pdf, const char *text)
{
  pdf->deferred = text;
}

/* Returns the row's height. Without @draw, it only measures. */
static double
put_row(MlnPdf *pdf, const double *widths, char **cells, gboolean is_heading, gboolean draw)
{
  double total = 0;
  double height = 0;
  double x = 0;

  for (guint i = 0; cells[i]; i++)
    total += widths[i];
  for (guint i = 0; cells[i]; i++) {
    if (widths[i] == 0)
      continue;

    double width = pdf->width * widths[i] / total;
    g_autoptr(PangoLayout) layout =
        lay_out(pdf, cells[i], CELL_SIZE, is_heading, width - 2 * PADDING);

    height = MAX(height, height_of(layout) + 2 * PADDING);
    if (draw)
      show(pdf, layout, x + PADDING, pdf->y + PADDING, 0.1);
    x += width;
  }
  if (draw) {
    double grey = is_heading ? 0.3 : 0.85;

    pdf->y += height;
    cairo_set_source_rgb(pdf->cr, grey, grey, grey);
    cairo_rectangle(pdf->cr, 0, pdf->y - 0.25, pdf->width, 0.5);
    cairo_fill(pdf->cr);
  }
  return height;
}

double
mln_pdf_measure_table(MlnPdf *pdf, const double *widths, const GPtrArray *rows)
{
  double height = 0;

  for (guint i = 0; i < rows->len; i++)
    height += put_row(pdf, widths, rows->pdata[i], i == 0, FALSE);
  return height;
}

void
mln_pdf_table(MlnPdf *pdf, const double *widths, const GPtrArray *rows)
{
  double heading = put_row(pdf, widths, rows->pdata[0], TRUE, FALSE);

  for (guint i = 1; i < rows->len; i++) {
    double height = put_row(pdf, widths, rows->pdata[i], FALSE, FALSE);

    if (make_room(pdf, height + (i == 1 ? heading : 0)) || i == 1)
      put_row(pdf, widths, rows->pdata[0], TRUE, TRUE);
    put_row(pdf, widths, rows->pdata[i], FALSE, TRUE);
  }
  pdf->y += 8;
}

void
mln_pdf_headed_table(MlnPdf *pdf, MlnPdfStyle style, const char *heading, const double *widths,
                     const GPtrArray *rows)
{
  double keep = 1;

  for (guint i = 0; i < MIN(rows->len, 2); i++)
    keep += put_row(pdf, widths, rows->pdata[i], i == 0, FALSE);
  mln_pdf_heading(pdf, style, heading, keep);
  mln_pdf_table(pdf, widths, rows);
}

GPtrArray *
mln_rows_new(const char *const *headings)
{
  GPtrArray *rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);

  mln_rows_add(rows, headings);
  return rows;
}

void
mln_rows_add(GPtrArray *rows, const char *const *cells)
{
  g_ptr_array_add(rows, g_strdupv((GStrv)cells));
}

void
mln_rows_hide_empty_columns(const GPtrArray *rows, double *widths)
{
  for (guint column = 0; column < g_strv_length(rows->pdata[0]); column++) {
    gboolean is_empty = TRUE;

    for (guint i = 1; i < rows->len; i++)
      is_empty &= !*((GStrv)rows->pdata[i])[column];
    if (is_empty)
      widths[column] = 0;
  }
}

double
mln_pdf_get_room(const MlnPdf *pdf)
{
  return BOTTOM - pdf->y;
}

void
mln_pdf_set_width(MlnPdf *pdf, double width)
{
  pdf->width = width;
}

cairo_t *
mln_pdf_reserve(MlnPdf *pdf, double height, double *top)
{
  make_room(pdf, height);
  *top = pdf->y;
  pdf->y += height + 8;
  return pdf->cr;
}

void
mln_pdf_label(MlnPdf *pdf, const char *text, double size, const cairo_rectangle_t *box)
{
  g_autoptr(PangoLayout) layout = lay_out(pdf, text, size, FALSE, box->width - 2);

  pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
  pango_layout_set_height(layout, (int)(box->height * PANGO_SCALE));
  show(pdf, layout, box->x + 1, box->y + (box->height - height_of(layout)) / 2, 0.1);
}
