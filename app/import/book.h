/* A book is an array of MlnSheet: one for a CSV file, or those of an .xlsx or .ods file. */
#pragma once

#include "import/sheet.h"

/* Returns at least one sheet. The format is detected from the content. */
GPtrArray *mln_book_parse(GBytes *bytes, GError **error);

/* The same from a file, which errors name. */
GPtrArray *mln_book_load(const char *path, GError **error);

/* The index of the sheet with the most displays. */
guint mln_book_guess(const GPtrArray *book);

/* If no sheet has that name, the error lists the sheets' names. */
const MlnSheet *mln_book_find(const GPtrArray *book, const char *name, GError **error);

/* Whether it is not hidden, and has a row that could be imported. */
gboolean mln_sheet_shows_displays(const MlnSheet *sheet);

/* Fails if there is a workbook at @path. */
gboolean mln_book_check_absent(const char *path, GError **error);
