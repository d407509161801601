#include "import/book.h"

#include "base/file.h"
#include "base/text.h"
#include "import/archive.h"
#include "import/import.h"

#include <glib/gi18n.h>

#define ZIP "PK\x03\x04"
#define OLE "\xD0\xCF\x11\xE0"

/* An encrypted .xlsx is an OLE file with a stream of this name, in UTF-16. */
#define OLE_ENCRYPTED "E\0n\0c\0r\0y\0p\0t\0e\0d\0P\0a\0c\0k\0a\0g\0e"

static gboolean
starts_with(GBytes *bytes, const char *mark)
{
  return g_bytes_get_size(bytes) >= strlen(mark) &&
         memcmp(g_bytes_get_data(bytes, NULL), mark, strlen(mark)) == 0;
}

static gboolean
read_workbook(GBytes *bytes, GPtrArray *book, GError **error)
{
  g_autoptr(MlnArchive) archive = mln_archive_open(bytes, error);

  if (!archive)
    return FALSE;

  g_autofree char *main_part = mln_xlsx_find_main_part(archive);
  if (main_part ? g_str_has_suffix(main_part, ".bin") : mln_archive_has(archive, "xl/workbook.bin"))
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It is a binary workbook (.xlsb). Save it as .xlsx"));
  if (main_part
          ? !mln_xlsx_read(archive, main_part, book, error)
          : (mln_archive_has(archive, "mimetype") || mln_archive_has(archive, "content.xml")) &&
                !mln_ods_read(archive, book, error))
    return FALSE;
  return book->len > 0 ||
         mln_fail(error, MLN_ERROR_BAD_FILE,
                  _("It is a zip archive or a document, but not an .xlsx or .ods workbook"));
}

GPtrArray *
mln_book_parse(GBytes *bytes, GError **error)
{
  g_autoptr(GPtrArray) book = g_ptr_array_new_with_free_func((GDestroyNotify)mln_sheet_free);
  gsize len;
  const char *data = g_bytes_get_data(bytes, &len);

  if (starts_with(bytes, ZIP))
    return read_workbook(bytes, book, error) ? g_steal_pointer(&book) : NULL;
  if (starts_with(bytes, OLE)) {
    if (memmem(data, len, OLE_ENCRYPTED, sizeof OLE_ENCRYPTED))
      mln_archive_fail_encrypted(error);
    else
      mln_fail(error, MLN_ERROR_BAD_FILE,
               _("It is in the old binary format of Excel 97 to 2003 (.xls). Save it as .xlsx"));
    return NULL;
  }

  MlnSheet *sheet = mln_sheet_parse(bytes, error);
  if (!sheet)
    return NULL;
  g_ptr_array_add(book, sheet);
  return g_steal_pointer(&book);
}

gboolean
mln_book_check_absent(const char *path, GError **error)
{
  g_autoptr(GBytes) old = mln_file_read_old(path, MLN_SHEET_SIZE_MAX, error);

  if (old && (starts_with(old, ZIP) || starts_with(old, OLE)))
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It is a workbook, and was not replaced. The list is saved as CSV, so give "
                      "it a name that ends in .csv"));
  return old != NULL;
}

GPtrArray *
mln_book_load(const char *path, GError **error)
{
  g_autoptr(GBytes) bytes = mln_file_read(path, MLN_SHEET_SIZE_MAX, error);
  GPtrArray *book = bytes ? mln_book_parse(bytes, error) : NULL;

  if (!book)
    mln_file_blame(error, path);
  return book;
}

/* Scores a sheet as a display list: 0 without an address column, and 1 without a usable row. A row
 * with a known model outweighs any number without, since a sheet of other equipment may have more
 * addresses. A visible sheet with a usable row beats every hidden one. */
static guint64
weigh(const MlnSheet *sheet)
{
  g_autoptr(MlnSite) nowhere = mln_site_new();
  MlnMapping mapping = mln_mapping_guess(sheet);
  g_autoptr(MlnImport) import =
      mln_import_new(sheet, &mapping, nowhere, (MlnImportOptions){0}, NULL);
  guint64 weight = import ? 1 + 2 * import->windows_ports->len : 0;

  for (guint i = 0; import && i < import->displays->len; i++)
    weight += mln_display_get_model(import->displays->pdata[i]) ? 2 * MLN_DISPLAYS_MAX : 2;
  return weight > 1 && !sheet->is_hidden ? weight + ((guint64)1 << 48) : weight;
}

gboolean
mln_sheet_shows_displays(const MlnSheet *sheet)
{
  return !sheet->is_hidden && weigh(sheet) > 1;
}

guint
mln_book_guess(const GPtrArray *book)
{
  guint64 most = 0;
  guint best = 0;

  for (guint i = 0; book->len > 1 && i < book->len; i++) {
    guint64 weight = weigh(book->pdata[i]);

    best = weight > most ? i : best;
    most = MAX(most, weight);
  }
  return best;
}

const MlnSheet *
mln_book_find(const GPtrArray *book, const char *name, GError **error)
{
  g_autoptr(GString) names = g_string_new(NULL);
  const MlnSheet *alike = NULL;

  for (guint i = 0; i < book->len; i++) {
    const MlnSheet *sheet = book->pdata[i];

    if (!sheet->name)
      continue;
    if (g_str_equal(sheet->name, name))
      return sheet;
    alike = !alike && mln_text_same_name(sheet->name, name) ? sheet : alike;
    mln_text_append_item(names, ", ", sheet->name);
  }
  if (!alike && names->len == 0)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("It is not a workbook, so it has no sheets"));
  else if (!alike)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("It has no sheet called “%s”; it has: %s"), name,
             names->str);
  return alike;
}
