/* Lays out headings, paragraphs and tables on A4 landscape pages. Text is never markup, and lengths
 * are in points. */
#pragma once

#include <pango/pangocairo.h>

#define MLN_PDF_WIDTH 750.0 /* between the margins */

typedef enum {
  MLN_PDF_TITLE,
  MLN_PDF_HEADING,
  MLN_PDF_SUBHEADING,
  MLN_PDF_BODY,
} MlnPdfStyle;

typedef struct MlnPdf MlnPdf;

/* @footer is printed on every page, beside the page number. */
MlnPdf *mln_pdf_new(const char *title, const char *footer);

/* Returns the file's bytes, and frees @pdf. */
GBytes *mln_pdf_finish(MlnPdf *pdf, GError **error);

/* The heading moves to the next page unless @keep points of content fit below it. */
void mln_pdf_heading(MlnPdf *pdf, MlnPdfStyle style, const char *text, double keep);
void mln_pdf_paragraph(MlnPdf *pdf, const char *format, ...) G_GNUC_PRINTF(2, 3);

/* Keeps a heading with the next text, on whichever page that lands. @text is not copied. */
void mln_pdf_defer_heading(MlnPdf *pdf, const char *text);

/* A table's rows, each a GStrv. The first holds the headings. */
GPtrArray *mln_rows_new(const char *const *headings);
void mln_rows_add(GPtrArray *rows, const char *const *cells);

/* Sets the width of each column that is empty below its heading to 0. */
void mln_rows_hide_empty_columns(const GPtrArray *rows, double *widths);

/* @widths has each column's relative width, or 0 to hide it. Each page repeats the headings. */
void mln_pdf_table(MlnPdf *pdf, const double *widths, const GPtrArray *rows);

/* The same below a heading, which stays on the page of the first row. */
void mln_pdf_headed_table(MlnPdf *pdf, MlnPdfStyle style, const char *heading, const double *widths,
                          const GPtrArray *rows);

/* The height of that table, if it were all on one page. */
double mln_pdf_measure_table(MlnPdf *pdf, const double *widths, const GPtrArray *rows);

/* The height that is left on this page. */
double mln_pdf_get_room(const MlnPdf *pdf);
void mln_pdf_end_page(MlnPdf *pdf);

/* Limits text and tables to @width from the left margin. */
void mln_pdf_set_width(MlnPdf *pdf, double width);

/* Reserves room for a drawing, whose top left corner is then at (0, *@top). */
cairo_t *mln_pdf_reserve(MlnPdf *pdf, double height, double *top);

/* Draws @text centered in @box, shortened to fit. */
void mln_pdf_label(MlnPdf *pdf, const char *text, double size, const cairo_rectangle_t *box);
