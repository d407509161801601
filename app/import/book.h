/* A list as it comes: CSV, which is one sheet, or an .xlsx or .ods workbook. */
#pragma once

#include "import/sheet.h"

/* The MlnSheet, at least one. The kind of file is told by its content. */
GPtrArray *mln_book_parse(GBytes *bytes, GError **error);

/* Its errors name the file. */
GPtrArray *mln_book_load(const char *path, GError **error);

/* The sheet with the most displays in it. */
guint mln_book_guess(const GPtrArray *book);

/* The error lists the names that there are. */
const MlnSheet *mln_book_find(const GPtrArray *book, const char *name, GError **error);

/* Whether it is not hidden, and has a row that could be imported. */
gboolean mln_sheet_shows_displays(const MlnSheet *sheet);

/* Fails if there is a workbook at @path. */
gboolean mln_book_check_absent(const char *path, GError **error);
