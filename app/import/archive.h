/* What the .xlsx and .ods readers share: both formats are XML parts in a zip archive. Parts are
 * parsed as streams, and limits on the bytes unpacked and kept stop a small file from using much
 * time or memory. */
#pragma once

#include "import/sheet.h"

#define MLN_UNPACKED_MAX ((gsize)100 * 1000 * 1000)
#define MLN_SHEETS_MAX 1000
#define MLN_XML_DEPTH_MAX 64

/* The longest text of a cell, in bytes. No spreadsheet program allows this much. */
#define MLN_CELL_MAX 200000

typedef struct MlnArchive MlnArchive;

MlnArchive *mln_archive_open(GBytes *bytes, GError **error);
void mln_archive_free(MlnArchive *archive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnArchive, mln_archive_free)

/* Here and below, a part is also found if its name differs in ASCII case or percent-encoding, as
 * the Open Packaging Conventions ask, or has the backslashes that some writers use. */
gboolean mln_archive_has(MlnArchive *archive, const char *path);

/* An XML start tag. Names are matched without their namespace prefix. */
typedef struct {
  const char *name;
  const char **attributes;
  const char **values;
} MlnElement;

/* The value of @attribute, or "". */
const char *mln_element_get(const MlnElement *element, const char *attribute);

/* The value of @attribute if that is a number from 1 up, or else @otherwise. */
guint mln_element_count(const MlnElement *element, const char *attribute, guint otherwise);

/* Only @start is required. */
typedef struct {
  void (*start)(gpointer reader, const MlnElement *element, GError **error);
  void (*end)(gpointer reader, const char *name, GError **error);
  void (*text)(gpointer reader, const char *text, gsize len, GError **error);
} MlnXmlHandlers;

/* Parses the part at @path. If it is missing, the workbook counts as damaged. */
gboolean mln_archive_read(MlnArchive *archive, const char *path, const MlnXmlHandlers *handlers,
                          gpointer reader, GError **error);

/* Counts @bytes that a reader keeps in memory against the limit. */
gboolean mln_archive_spend(MlnArchive *archive, gsize bytes, GError **error);

/* Adds an empty sheet to @book, and returns it. */
MlnSheet *mln_archive_add_sheet(GPtrArray *book, const char *name, GError **error);

typedef struct {
  const char *text;
  const char *kept; /* what of @text is not struck out; NULL for all of it */
  gboolean is_hidden;
} MlnCell;

/* Ignores empty text, and columns beyond the limit. Of text that is partly struck out, the rest is
 * kept. */
gboolean mln_archive_put_cell(MlnArchive *archive, MlnSheet *sheet, guint64 row, guint64 column,
                              const MlnCell *cell, GError **error);

typedef struct {
  guint64 row;
  guint64 column;
  guint64 rows;
  guint64 columns;
} MlnMerge;

/* Copies the first cell of @merge down its first column, and empties the other cells, which a
 * spreadsheet does not show. Call it when the sheet has all its cells. */
gboolean mln_archive_merge(MlnArchive *archive, MlnSheet *sheet, const MlnMerge *merge,
                           GError **error);

/* Formats a stored number without rounding it, and pads it to @digits: "7" and 3 give "007". */
char *mln_number_as_cell(const char *stored, int digits);

/* These set @error, and return FALSE. */
gboolean mln_archive_fail_damaged(GError **error);
gboolean mln_archive_fail_encrypted(GError **error);

/* The path of the part that an Office package is about, or NULL if it has none. */
char *mln_xlsx_find_main_part(MlnArchive *archive);

/* Each adds an MlnSheet to @book for each of the workbook's sheets. */
gboolean mln_xlsx_read(MlnArchive *archive, const char *main_part, GPtrArray *book, GError **error);
gboolean mln_ods_read(MlnArchive *archive, GPtrArray *book, GError **error);
