/* Headings, paragraphs and tables that flow over A4 pages into a PDF. All text is plain text. */
#pragma once

#include <pango/pangocairo.h>

#define MLN_PAPER_WIDTH 750.0 /* between the margins, in points */

typedef enum {
  MLN_TYPEFACE_TITLE,
  MLN_TYPEFACE_HEADING,
  MLN_TYPEFACE_SUBHEADING,
  MLN_TYPEFACE_BODY,
} MlnTypeface;

typedef struct MlnPaper MlnPaper;

/* @footer stands on every page, beside its number. */
MlnPaper *mln_paper_new(const char *title, const char *footer);

/* Frees @paper. */
GBytes *mln_paper_finish(MlnPaper *paper, GError **error);

/* A heading moves to the next page unless @keep points fit below it. */
void mln_paper_text(MlnPaper *paper, MlnTypeface typeface, const char *text, double keep);

/* A heading that is put just before the next text, on whichever page that lands. @text must last.
 */
void mln_paper_hold_heading(MlnPaper *paper, const char *text);

/* @rows holds GStrv with a cell for each of @shares, which are relative widths and end with 0. The
 * first row is the headings, and is repeated on each page. */
void mln_paper_table(MlnPaper *paper, const double *shares, const GPtrArray *rows);

/* Starts such rows. */
GPtrArray *mln_rows_new(const char *const *headings);
void mln_rows_add(GPtrArray *rows, const char *const *cells);

/* Takes the columns that are empty below their heading out of both. */
void mln_rows_drop_empty_columns(GPtrArray *rows, double *shares);

/* How high that table would be on one page. */
double mln_paper_measure(MlnPaper *paper, const double *shares, const GPtrArray *rows);

/* How much height is left on this page. */
double mln_paper_get_room(const MlnPaper *paper);
void mln_paper_turn_page(MlnPaper *paper);

/* Text and tables keep to this much of the width, from the left. */
void mln_paper_set_width(MlnPaper *paper, double width);

/* Reserves room for a drawing. Its top left corner is then at (0, *@top). */
cairo_t *mln_paper_reserve(MlnPaper *paper, double height, double *top);

/* Centred in a box, and shortened to fit it. */
void mln_paper_label(MlnPaper *paper, const char *text, double size, const cairo_rectangle_t *box);
