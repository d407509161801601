#include "report/paper.h"
#include "base/error.h"

#include <cairo-pdf.h>
#include <glib/gi18n.h>

#define PAGE_WIDTH 842.0
#define PAGE_HEIGHT 595.0
#define MARGIN ((PAGE_WIDTH - MLN_PAPER_WIDTH) / 2)
#define BOTTOM (PAGE_HEIGHT - 2 * MARGIN - 10)
#define PADDING 3.5
#define CELL_SIZE 8.0
#define CELL_LINES_MAX 30

struct MlnPaper {
  GByteArray *bytes;
  cairo_surface_t *surface;
  cairo_t *cr;
  char *footer;
  const char *held;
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

MlnPaper *
mln_paper_new(const char *title, const char *footer)
{
  MlnPaper *paper = g_new0(MlnPaper, 1);

  paper->bytes = g_byte_array_new();
  paper->surface =
      cairo_pdf_surface_create_for_stream(append, paper->bytes, PAGE_WIDTH, PAGE_HEIGHT);
  paper->cr = cairo_create(paper->surface);
  paper->footer = g_strdup(footer);
  paper->width = MLN_PAPER_WIDTH;
  cairo_pdf_surface_set_metadata(paper->surface, CAIRO_PDF_METADATA_TITLE, title);
  cairo_pdf_surface_set_metadata(paper->surface, CAIRO_PDF_METADATA_CREATOR, "Mullion");
  cairo_translate(paper->cr, MARGIN, MARGIN);
  return paper;
}

static PangoLayout *
lay_out(const MlnPaper *paper, const char *text, double size, gboolean bold, double width)
{
  PangoLayout *layout = pango_cairo_create_layout(paper->cr);
  PangoFontDescription *font = pango_font_description_from_string(bold ? "Sans Bold" : "Sans");
  g_autoptr(PangoAttrList) attributes = pango_attr_list_new();

  pango_font_description_set_absolute_size(font, size * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_context_set_round_glyph_positions(pango_layout_get_context(layout), FALSE);
  /* A hyphen in a wrapped serial number would read as part of it, and a ligature breaks a search.
   */
  pango_attr_list_insert(attributes, pango_attr_insert_hyphens_new(FALSE));
  pango_attr_list_insert(attributes, pango_attr_font_features_new("liga 0"));
  pango_layout_set_attributes(layout, attributes);
  /* A name in a right-to-left script would otherwise turn the address below it round. */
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
show(const MlnPaper *paper, PangoLayout *layout, double x, double y, double grey)
{
  cairo_set_source_rgb(paper->cr, grey, grey, grey);
  cairo_move_to(paper->cr, x, y);
  pango_cairo_show_layout(paper->cr, layout);
}

static void
end_page(MlnPaper *paper)
{
  g_autofree char *number = g_strdup_printf(_("Page %u"), ++paper->page);
  g_autoptr(PangoLayout) left =
      lay_out(paper, paper->footer, CELL_SIZE, FALSE, MLN_PAPER_WIDTH - 80);
  g_autoptr(PangoLayout) right = lay_out(paper, number, CELL_SIZE, FALSE, MLN_PAPER_WIDTH);

  pango_layout_set_height(left, -1);
  pango_layout_set_alignment(right, PANGO_ALIGN_RIGHT);
  show(paper, left, 0, BOTTOM + 20, 0.4);
  show(paper, right, 0, BOTTOM + 20, 0.4);
  cairo_show_page(paper->cr);
  paper->y = 0;
}

/* TRUE if that took a new page. */
static gboolean
make_room(MlnPaper *paper, double height)
{
  if (paper->y == 0 || paper->y + height <= BOTTOM)
    return FALSE;
  end_page(paper);
  return TRUE;
}

GBytes *
mln_paper_finish(MlnPaper *paper, GError **error)
{
  g_autoptr(GByteArray) bytes = paper->bytes;

  end_page(paper);
  cairo_status_t status = cairo_status(paper->cr);
  cairo_destroy(paper->cr);
  cairo_surface_finish(paper->surface);
  if (status == CAIRO_STATUS_SUCCESS)
    status = cairo_surface_status(paper->surface);
  cairo_surface_destroy(paper->surface);
  g_free(paper->footer);
  g_free(paper);
  if (status == CAIRO_STATUS_SUCCESS)
    return g_byte_array_free_to_bytes(g_steal_pointer(&bytes));
  mln_fail(error, MLN_ERROR_BAD_FILE, _("The PDF could not be made: %s"),
           cairo_status_to_string(status));
  return NULL;
}

static double
put_text(MlnPaper *paper, MlnTypeface typeface, const char *text, gboolean draw)
{
  static const double sizes[] = {[MLN_TYPEFACE_TITLE] = 22,
                                 [MLN_TYPEFACE_HEADING] = 14,
                                 [MLN_TYPEFACE_SUBHEADING] = 10,
                                 [MLN_TYPEFACE_BODY] = 9};
  g_autoptr(PangoLayout) layout =
      lay_out(paper, text, sizes[typeface], typeface != MLN_TYPEFACE_BODY, paper->width);
  double above = typeface == MLN_TYPEFACE_BODY || paper->y == 0 ? 0 : sizes[typeface];
  double height = above + height_of(layout) + 5;

  if (draw) {
    show(paper, layout, 0, paper->y + above, 0.1);
    paper->y += height;
  }
  return height;
}

void
mln_paper_text(MlnPaper *paper, MlnTypeface typeface, const char *text, double keep)
{
  const char *held = g_steal_pointer(&paper->held);

  keep += held ? put_text(paper, MLN_TYPEFACE_HEADING, held, FALSE) : 0;
  make_room(paper, put_text(paper, typeface, text, FALSE) + keep);
  if (held)
    put_text(paper, MLN_TYPEFACE_HEADING, held, TRUE);
  put_text(paper, typeface, text, TRUE);
}

void
mln_paper_hold_heading(MlnPaper *paper, const char *text)
{
  paper->held = text;
}

/* Without @draw it only measures. */
static double
put_row(MlnPaper *paper, const double *shares, char **cells, gboolean is_heading, gboolean draw)
{
  double total = 0;
  double height = 0;
  double x = 0;

  for (const double *share = shares; *share > 0; share++)
    total += *share;
  for (guint i = 0; shares[i] > 0; i++) {
    double width = paper->width * shares[i] / total;
    g_autoptr(PangoLayout) layout =
        lay_out(paper, cells[i], CELL_SIZE, is_heading, width - 2 * PADDING);

    height = MAX(height, height_of(layout) + 2 * PADDING);
    if (draw)
      show(paper, layout, x + PADDING, paper->y + PADDING, 0.1);
    x += width;
  }
  if (draw) {
    double grey = is_heading ? 0.3 : 0.85;

    paper->y += height;
    cairo_set_source_rgb(paper->cr, grey, grey, grey);
    cairo_rectangle(paper->cr, 0, paper->y - 0.25, paper->width, 0.5);
    cairo_fill(paper->cr);
  }
  return height;
}

double
mln_paper_measure(MlnPaper *paper, const double *shares, const GPtrArray *rows)
{
  double height = 0;

  for (guint i = 0; i < rows->len; i++)
    height += put_row(paper, shares, rows->pdata[i], i == 0, FALSE);
  return height;
}

void
mln_paper_table(MlnPaper *paper, const double *shares, const GPtrArray *rows)
{
  double heading = put_row(paper, shares, rows->pdata[0], TRUE, FALSE);

  for (guint i = 1; i < rows->len; i++) {
    if (make_room(paper,
                  put_row(paper, shares, rows->pdata[i], FALSE, FALSE) + (i == 1 ? heading : 0)) ||
        i == 1)
      put_row(paper, shares, rows->pdata[0], TRUE, TRUE);
    put_row(paper, shares, rows->pdata[i], FALSE, TRUE);
  }
  paper->y += 8;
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
mln_rows_drop_empty_columns(GPtrArray *rows, double *shares)
{
  guint count = g_strv_length(rows->pdata[0]);

  for (guint column = count; column-- > 0;) {
    gboolean is_empty = TRUE;

    for (guint i = 1; i < rows->len; i++)
      is_empty &= !*((GStrv)rows->pdata[i])[column];
    if (!is_empty)
      continue;
    for (guint i = 0; i < rows->len; i++) {
      GStrv cells = rows->pdata[i];

      g_free(cells[column]);
      memmove(cells + column, cells + column + 1, (count - column) * sizeof *cells);
    }
    memmove(shares + column, shares + column + 1, (count-- - column) * sizeof *shares);
  }
}

double
mln_paper_get_room(const MlnPaper *paper)
{
  return BOTTOM - paper->y;
}

void
mln_paper_turn_page(MlnPaper *paper)
{
  end_page(paper);
}

void
mln_paper_set_width(MlnPaper *paper, double width)
{
  paper->width = width;
}

cairo_t *
mln_paper_reserve(MlnPaper *paper, double height, double *top)
{
  make_room(paper, height);
  *top = paper->y;
  paper->y += height + 8;
  return paper->cr;
}

void
mln_paper_label(MlnPaper *paper, const char *text, double size, const cairo_rectangle_t *box)
{
  g_autoptr(PangoLayout) layout = lay_out(paper, text, size, FALSE, box->width - 2);

  pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
  pango_layout_set_height(layout, (int)(box->height * PANGO_SCALE));
  show(paper, layout, box->x + 1, box->y + (box->height - height_of(layout)) / 2, 0.1);
}
