/* What both kinds of workbook are: XML in a zip archive. It is read as a stream, and all that is
 * unpacked and kept counts against limits, so a small file cannot take much time or memory. */
#pragma once

#include "import/sheet.h"

#define MLN_UNPACKED_MAX ((gsize)100 * 1000 * 1000)
#define MLN_SHEETS_MAX 1000

/* In bytes; more than any spreadsheet allows. */
#define MLN_CELL_MAX 200000

typedef struct MlnArchive MlnArchive;

MlnArchive *mln_archive_open(GBytes *bytes, GError **error);
void mln_archive_free(MlnArchive *archive);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnArchive, mln_archive_free)

gboolean mln_archive_has(MlnArchive *archive, const char *path);

/* Names are without their namespace's prefix. */
typedef struct {
  const char *name;
  const char **attributes;
  const char **values;
} MlnElement;

/* "" if it has none. */
const char *mln_element_get(const MlnElement *element, const char *attribute);

/* A number from 1 up, or else @otherwise. */
guint mln_element_count(const MlnElement *element, const char *attribute, guint otherwise);

/* All but the first are optional. */
typedef struct {
  void (*start)(gpointer reader, const MlnElement *element, GError **error);
  void (*end)(gpointer reader, const char *name, GError **error);
  void (*text)(gpointer reader, const char *text, gsize len, GError **error);
} MlnXmlHandlers;

/* A part that is missing makes the workbook damaged. */
gboolean mln_archive_read(MlnArchive *archive, const char *path, const MlnXmlHandlers *handlers,
                          gpointer reader, GError **error);

/* Counts @bytes of memory against the limit. */
gboolean mln_archive_spend(MlnArchive *archive, gsize bytes, GError **error);

/* Adds an empty sheet to @book, and returns it. */
MlnSheet *mln_archive_add_sheet(GPtrArray *book, const char *name, GError **error);

/* Empty text, and columns beyond the last allowed, are passed over. */
gboolean mln_archive_put_cell(MlnArchive *archive, MlnSheet *sheet, guint64 row, guint64 column,
                              const char *text, GError **error);

/* A stored number as a spreadsheet shows it, but with all its digits, and at least @digits of them.
 */
char *mln_number_as_cell(const char *stored, int digits);

/* These set @error, and return FALSE. */
gboolean mln_archive_fail_damaged(GError **error);
gboolean mln_archive_fail_encrypted(GError **error);

/* Each adds its MlnSheet to @book. */
gboolean mln_xlsx_read(MlnArchive *archive, GPtrArray *book, GError **error);
gboolean mln_ods_read(MlnArchive *archive, GPtrArray *book, GError **error);
