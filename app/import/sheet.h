/* A spreadsheet's cells, from a CSV file or the clipboard, and back to CSV. */
#pragma once

#include <gio/gio.h>

#define MLN_SHEET_SIZE_MAX ((gsize)20 * 1000 * 1000)
#define MLN_SHEET_ROWS_MAX 50000
#define MLN_SHEET_COLUMNS_MAX 250

/* One more, for the headings. */
#define MLN_SHEET_LINES_MAX (MLN_SHEET_ROWS_MAX + 1)

/* What a workbook says about a cell besides its text. */
typedef enum {
  MLN_MARK_STRUCK = 1 << 0,
  MLN_MARK_MERGED = 1 << 1, /* its text is that of the cell above, with which it is merged */
  MLN_MARK_HIDDEN = 1 << 2,
} MlnMark;

typedef struct {
  char *name; /* in its workbook; otherwise NULL */
  gboolean is_hidden;
  GPtrArray *rows; /* GStrv; empty lines count, so row numbers match the spreadsheet's */
  guint columns;
  const char *guessed; /* the code page that was guessed; NULL for Unicode */
  GHashTable *marks;
  gboolean strikes_by_rule; /* it has conditional formatting that strikes text out */
} MlnSheet;

/* Parses CSV, detecting its encoding and separator. Columns beyond the limit are dropped, and empty
 * rows do not count against theirs. */
MlnSheet *mln_sheet_parse(GBytes *bytes, GError **error);

MlnSheet *mln_sheet_new(const char *name);

void mln_sheet_free(MlnSheet *sheet);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnSheet, mln_sheet_free)

/* Frees @cell, and returns its text trimmed and unescaped: ="01" and '01 both give 01. */
char *mln_sheet_tidy_cell(GString *cell);

/* Sets @error to say that there are too many rows, and returns FALSE. */
gboolean mln_sheet_fail_too_long(GError **error);

/* The trimmed text of a cell, or "" if the sheet has no such cell. */
const char *mln_sheet_cell(const MlnSheet *sheet, guint row, guint column);

gboolean mln_sheet_has_mark(const MlnSheet *sheet, guint row, guint column, MlnMark mark);
void mln_sheet_set_mark(MlnSheet *sheet, guint row, guint column, MlnMark mark, gboolean is_set);

/* "A" for column 0, as a spreadsheet names it. */
char *mln_sheet_name_column(guint column);

/* Starts a CSV file with a byte-order mark, by which spreadsheets recognize UTF-8. Until its row is
 * ended, every cell is followed by a comma. */
GString *mln_csv_new(void);

/* Adds a cell to the current row; NULL gives an empty one. Text that a spreadsheet would run as a
 * formula is escaped. */
void mln_csv_add(GString *csv, const char *text);
/* The same, and frees @text. */
void mln_csv_take(GString *csv, char *text);
/* Ends a row of at least one cell. */
void mln_csv_end_row(GString *csv);
