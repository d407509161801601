#include "import/archive.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>
#include <gsf/gsf-infile-impl.h>
#include <gsf/gsf.h>
#include <math.h>
#include <zlib.h>

#define BOM "\uFEFF"
#define BOM_LEN (sizeof BOM - 1)
#define CHUNK 65536
#define PATH_DEPTH_MAX 8
#define PARTS_MAX 20000
#define KEPT_MAX ((gsize)64 * 1000 * 1000)

/* No valid workbook has a tag or a text this long. */
#define TOKEN_MAX 1000000

/* The memory that a cell or a row needs in addition to its text. */
#define OVERHEAD 32

/* The offset of the flags in the first entry's header, and the flag for encryption. */
#define ZIP_FLAGS 6
#define ZIP_ENCRYPTED 0x01

/* How much of the file's end to search for the zip directory, which has the parts' checksums. */
#define DIRECTORY_MAX 1000000

/* Offsets and sizes in the directory's last record, and in each of its entries. */
#define END_MARK "PK\5\6"
#define END_START 16
#define END_SIZE 22
#define ENTRY_MARK "PK\1\2"
#define ENTRY_TIME 12
#define ENTRY_LENGTHS 28
#define ENTRY_SIZE 46

struct MlnArchive {
  GBytes *bytes;
  GsfInfile *zip;
  GHashTable *paths; /* a folded path -> the path in the zip file; NULL until it is needed */
  gsize unpacked;
  gsize kept;
};

typedef struct {
  const MlnXmlHandlers *handlers;
  gpointer reader;
  guint depth;
  uLong sum;
  const char *encoding; /* NULL for UTF-8 */
  GByteArray *unconverted;
  gsize since_element; /* the bytes read since the last start tag */
} Parse;

gboolean
mln_archive_fail_damaged(GError **error)
{
  return mln_fail(error, MLN_ERROR_BAD_FILE, _("The workbook is damaged or incomplete"));
}

gboolean
mln_archive_fail_encrypted(GError **error)
{
  return mln_fail(error, MLN_ERROR_BAD_FILE,
                  _("The workbook is encrypted. Save a copy without the password"));
}

static gboolean
fail_too_large(GError **error, gsize limit)
{
  return mln_fail(error, MLN_ERROR_BAD_FILE,
                  _("The workbook unpacks to more than %u MB, which is the limit"),
                  (guint)(limit / 1000000));
}

/* libgsf logs a critical error for a part whose date does not exist, but not for one without. */
static GBytes *
copy_without_dates(GBytes *bytes)
{
  gsize len = g_bytes_get_size(bytes);
  guint8 *data = g_memdup2(g_bytes_get_data(bytes, NULL), len);
  gsize at = len;

  for (gsize back = END_SIZE; at == len && back <= MIN(len, DIRECTORY_MAX); back++) {
    const guint8 *end = data + len - back;

    if (memcmp(end, END_MARK, 4) == 0)
      at = GSF_LE_GET_GUINT32(end + END_START);
  }
  while (at < len && len - at >= ENTRY_SIZE && memcmp(data + at, ENTRY_MARK, 4) == 0) {
    const guint8 *lengths = data + at + ENTRY_LENGTHS;

    memset(data + at + ENTRY_TIME, 0, 4);
    at += ENTRY_SIZE + (gsize)GSF_LE_GET_GUINT16(lengths) + GSF_LE_GET_GUINT16(lengths + 2) +
          GSF_LE_GET_GUINT16(lengths + 4);
  }
  return g_bytes_new_take(data, len);
}

MlnArchive *
mln_archive_open(GBytes *bytes, GError **error)
{
  g_autoptr(GBytes) undated = copy_without_dates(bytes);
  gsize len;
  const guint8 *data = g_bytes_get_data(undated, &len);

  if (len > ZIP_FLAGS && data[ZIP_FLAGS] & ZIP_ENCRYPTED) {
    mln_archive_fail_encrypted(error);
    return NULL;
  }

  g_autoptr(GObject) input = G_OBJECT(gsf_input_memory_new(data, (gsf_off_t)len, FALSE));
  MlnArchive archive = {.zip = gsf_infile_zip_new(GSF_INPUT(input), NULL)};
  if (!archive.zip) {
    mln_archive_fail_damaged(error);
    return NULL;
  }
  archive.bytes = g_steal_pointer(&undated);
  return g_memdup2(&archive, sizeof archive);
}

void
mln_archive_free(MlnArchive *archive)
{
  g_clear_pointer(&archive->paths, g_hash_table_unref);
  g_object_unref(archive->zip);
  g_bytes_unref(archive->bytes);
  g_free(archive);
}

static void
say_nothing(const char *text)
{
}

/* For a damaged part, gsf_infile_child_by_name() logs a warning and libgsf prints to standard
 * error. So this calls the class method directly, with printing switched off. */
static GObject *
open_child(GObject *folder, const char *name)
{
  GPrintFunc usual = g_set_printerr_handler(say_nothing);
  GsfInput *child =
      GSF_INFILE_CLASS(G_OBJECT_GET_CLASS(folder))->child_by_name(GSF_INFILE(folder), name, NULL);

  g_set_printerr_handler(usual);
  return G_OBJECT(child);
}

static GObject *
open_exactly(const MlnArchive *archive, const char *path)
{
  g_auto(GStrv) names = g_strsplit(path, "/", PATH_DEPTH_MAX + 1);
  GObject *part = *names ? g_object_ref(G_OBJECT(archive->zip)) : NULL;

  for (char **name = names; part && *name; name++) {
    g_autoptr(GObject) folder = part;

    part = open_child(folder, *name);
  }
  return part;
}

/* "XL\\Sheet%201.xml" becomes "/xl/sheet 1.xml". */
static char *
fold_path(const char *path)
{
  g_autofree char *decoded = g_uri_unescape_string(path, NULL);
  g_autofree char *lower = g_ascii_strdown(decoded ? decoded : path, -1);
  g_autofree char *relative = g_strconcat("./", g_strdelimit(lower, "\\", '/'), NULL);

  return g_canonicalize_filename(relative, "/");
}

/* Two parts whose paths fold alike get the path "", so that neither is taken for the other. */
static void
index_parts(MlnArchive *archive)
{
  g_autoptr(GPtrArray) folders = g_ptr_array_new_with_free_func(g_free);
  guint seen = 0;

  archive->paths = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_ptr_array_add(folders, NULL);
  for (guint i = 0; i < folders->len; i++) {
    const char *start = folders->pdata[i];
    g_autoptr(GObject) folder =
        start ? open_exactly(archive, start) : g_object_ref(G_OBJECT(archive->zip));
    int count = folder ? gsf_infile_num_children(GSF_INFILE(folder)) : 0;

    for (int j = 0; j < count && seen++ < PARTS_MAX; j++) {
      const char *name = gsf_infile_name_by_index(GSF_INFILE(folder), j);
      g_autoptr(GObject) child = name ? open_child(folder, name) : NULL;

      if (!child)
        continue;
      g_autofree char *path = start ? g_strconcat(start, "/", name, NULL) : g_strdup(name);
      g_autofree char *folded = fold_path(path);
      gboolean is_taken = g_hash_table_contains(archive->paths, folded);
      if (gsf_infile_num_children(GSF_INFILE(child)) >= 0)
        g_ptr_array_add(folders, g_steal_pointer(&path));
      else
        g_hash_table_insert(archive->paths, g_steal_pointer(&folded),
                            g_strdup(is_taken ? "" : path));
    }
  }
}

static GObject *
open_part(MlnArchive *archive, const char *path)
{
  GObject *part = open_exactly(archive, path + strspn(path, "/"));

  if (part)
    return part;
  if (!archive->paths)
    index_parts(archive);

  g_autofree char *folded = fold_path(path);
  const char *found = g_hash_table_lookup(archive->paths, folded);
  return found ? open_exactly(archive, found) : NULL;
}

/* Whether the zip directory holds this CRC. libgsf neither checks nor exposes it, and one flipped
 * bit could change an address. */
static gboolean
has_checksum(const MlnArchive *archive, uLong sum)
{
  guint32 stored = GUINT32_TO_LE((guint32)sum);
  gsize len;
  const char *data = g_bytes_get_data(archive->bytes, &len);
  gsize tail = MIN(len, DIRECTORY_MAX);

  return memmem(data + len - tail, tail, &stored, sizeof stored) != NULL;
}

gboolean
mln_archive_has(MlnArchive *archive, const char *path)
{
  g_autoptr(GObject) part = open_part(archive, path);

  return part != NULL;
}

static const char *
without_prefix(const char *name)
{
  return strchr(name, ':') ? strchr(name, ':') + 1 : name;
}

const char *
mln_element_get(const MlnElement *element, const char *attribute)
{
  for (guint i = 0; element->attributes[i]; i++)
    if (g_str_equal(without_prefix(element->attributes[i]), attribute) &&
        !g_str_has_prefix(element->attributes[i], "xmlns"))
      return element->values[i];
  return "";
}

guint
mln_element_count(const MlnElement *element, const char *attribute, guint otherwise)
{
  guint64 count;

  return g_ascii_string_to_unsigned(mln_element_get(element, attribute), 10, 1, G_MAXINT, &count,
                                    NULL)
             ? (guint)count
             : otherwise;
}

static void
on_start(GMarkupParseContext *context, const char *name, const char **attributes,
         const char **values, gpointer user_data, GError **error)
{
  Parse *parse = user_data;

  parse->since_element = 0;
  if (++parse->depth > MLN_XML_DEPTH_MAX)
    mln_archive_fail_damaged(error);
  else
    parse->handlers->start(parse->reader, &(MlnElement){without_prefix(name), attributes, values},
                           error);
}

static void
on_end(GMarkupParseContext *context, const char *name, gpointer user_data, GError **error)
{
  Parse *parse = user_data;

  parse->depth--;
  if (parse->handlers->end)
    parse->handlers->end(parse->reader, without_prefix(name), error);
}

static void
on_text(GMarkupParseContext *context, const char *text, gsize len, gpointer user_data,
        GError **error)
{
  const Parse *parse = user_data;

  if (parse->handlers->text)
    parse->handlers->text(parse->reader, text, len, error);
}

/* Returns the length of the byte-order mark. A package's XML is in UTF-8 or UTF-16. */
static gsize
read_encoding(Parse *parse, const char *text, gsize len)
{
  if (len >= 2 && (memcmp(text, "\xFF\xFE", 2) == 0 || memcmp(text, "\xFE\xFF", 2) == 0)) {
    parse->encoding = text[0] == '\xFF' ? "UTF-16LE" : "UTF-16BE";
    return 2;
  }
  return len >= BOM_LEN && memcmp(text, BOM, BOM_LEN) == 0 ? BOM_LEN : 0;
}

static gboolean
parse_chunk(GMarkupParseContext *context, const Parse *parse, const char *text, gsize len,
            GError **error)
{
  g_autofree char *converted = NULL;

  if (parse->encoding) {
    GByteArray *rest = g_byte_array_append(parse->unconverted, (const guint8 *)text, (guint)len);
    gsize used = 0;

    text = converted = rest->len > 0 ? g_convert((const char *)rest->data, rest->len, "UTF-8",
                                                 parse->encoding, &used, &len, NULL)
                                     : NULL;
    if (!converted)
      return FALSE;
    g_byte_array_remove_range(rest, 0, (guint)used);
  }
  return !memchr(text, '\0', len) &&
         g_markup_parse_context_parse(context, text, (gssize)len, error);
}

static gboolean
feed(GsfInput *part, GMarkupParseContext *context, Parse *parse, GError **error)
{
  while (gsf_input_remaining(part) > 0) {
    gboolean is_first = gsf_input_tell(part) == 0;
    gsize len = (gsize)MIN(gsf_input_remaining(part), CHUNK);
    const char *text = (const char *)gsf_input_read(part, len, NULL);
    gsize skip = text && is_first ? read_encoding(parse, text, len) : 0;

    parse->since_element += len;
    if (!text || parse->since_element > TOKEN_MAX ||
        !parse_chunk(context, parse, text + skip, len - skip, error))
      return FALSE;
    parse->sum = crc32(parse->sum, (const Bytef *)text, (uInt)len);
  }
  return g_markup_parse_context_end_parse(context, error);
}

gboolean
mln_archive_read(MlnArchive *archive, const char *path, const MlnXmlHandlers *handlers,
                 gpointer reader, GError **error)
{
  static const GMarkupParser parser = {
      .start_element = on_start, .end_element = on_end, .text = on_text};
  g_autoptr(GByteArray) unconverted = g_byte_array_new();
  Parse parse = {.handlers = handlers, .reader = reader, .unconverted = unconverted};
  g_autoptr(GObject) part = open_part(archive, path);
  g_autoptr(GMarkupParseContext) context =
      g_markup_parse_context_new(&parser, G_MARKUP_TREAT_CDATA_AS_TEXT, &parse, NULL);
  g_autoptr(GError) cause = NULL;

  if (!part)
    return mln_archive_fail_damaged(error);
  /* libgsf never unpacks more than the part's declared size, so it is enough to check that. */
  if ((guint64)gsf_input_size(GSF_INPUT(part)) > MLN_UNPACKED_MAX - archive->unpacked)
    return fail_too_large(error, MLN_UNPACKED_MAX);
  archive->unpacked += (gsize)gsf_input_size(GSF_INPUT(part));
  if (feed(GSF_INPUT(part), context, &parse, &cause) && has_checksum(archive, parse.sum))
    return TRUE;
  return cause && cause->domain == MLN_ERROR
             ? mln_fail(error, MLN_ERROR_BAD_FILE, "%s", cause->message)
             : mln_archive_fail_damaged(error);
}

gboolean
mln_archive_spend(MlnArchive *archive, gsize bytes, GError **error)
{
  archive->kept += bytes + OVERHEAD;
  return archive->kept <= KEPT_MAX || fail_too_large(error, KEPT_MAX);
}

MlnSheet *
mln_archive_add_sheet(GPtrArray *book, const char *name, GError **error)
{
  g_autofree char *start = g_strndup(name, 200);

  if (book->len == MLN_SHEETS_MAX) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It has more than %d sheets, which is the limit"),
             MLN_SHEETS_MAX);
    return NULL;
  }
  g_ptr_array_add(book, mln_sheet_new(start));
  return book->pdata[book->len - 1];
}

/* Takes @text. */
static gboolean
set_text(MlnArchive *archive, MlnSheet *sheet, guint row, guint column, char *text, GError **error)
{
  g_autofree char *owned = text;
  guint new_rows = MAX(row + 1, sheet->rows->len) - sheet->rows->len;
  guint filled = new_rows > 0 ? 0 : g_strv_length(sheet->rows->pdata[row]);
  guint wanted = MAX(filled, column + 1);
  if (!mln_archive_spend(archive, strlen(text) + (gsize)(new_rows + wanted - filled) * OVERHEAD,
                         error))
    return FALSE;
  while (sheet->rows->len <= row)
    g_ptr_array_add(sheet->rows, g_new0(char *, 1));

  char **cells = sheet->rows->pdata[row] = g_renew(char *, sheet->rows->pdata[row], wanted + 1);
  for (; filled < wanted; filled++)
    cells[filled] = g_strdup("");
  cells[wanted] = NULL;
  g_free(cells[column]);
  cells[column] = g_steal_pointer(&owned);
  sheet->columns = MAX(sheet->columns, wanted);
  return TRUE;
}

static gboolean
has_letter_or_digit(const char *text)
{
  for (const char *c = text; *c; c++)
    if (g_ascii_isalnum(*c) || (guchar)*c > 0xC2)
      return TRUE;
  return FALSE;
}

gboolean
mln_archive_put_cell(MlnArchive *archive, MlnSheet *sheet, guint64 row, guint64 column,
                     const MlnCell *cell, GError **error)
{
  if (!*cell->text || column >= MLN_SHEET_COLUMNS_MAX)
    return TRUE;

  gboolean is_cut = cell->kept && !g_str_equal(cell->kept, cell->text);
  gboolean is_struck = is_cut && !has_letter_or_digit(cell->kept);
  g_autofree char *valid = g_utf8_make_valid(is_cut && !is_struck ? cell->kept : cell->text, -1);
  GString *untidy = g_string_new(valid);
  g_string_replace(untidy, "\r\n", "\n", 0);
  g_autofree char *text = mln_sheet_tidy_cell(untidy);
  if (!*text)
    return TRUE;
  if (row >= MLN_SHEET_LINES_MAX)
    return mln_sheet_fail_too_long(error);
  mln_sheet_set_mark(sheet, (guint)row, (guint)column, MLN_MARK_STRUCK, is_struck);
  mln_sheet_set_mark(sheet, (guint)row, (guint)column, MLN_MARK_HIDDEN, cell->is_hidden);
  return set_text(archive, sheet, (guint)row, (guint)column, g_steal_pointer(&text), error);
}

static gboolean
is_row_struck(const MlnSheet *sheet, guint row)
{
  char **cells = sheet->rows->pdata[row];

  for (guint i = 0; cells[i]; i++)
    if (*cells[i] && !mln_sheet_has_mark(sheet, row, i, MLN_MARK_STRUCK))
      return FALSE;
  return TRUE;
}

gboolean
mln_archive_merge(MlnArchive *archive, MlnSheet *sheet, const MlnMerge *merge, GError **error)
{
  if (merge->row >= sheet->rows->len || merge->column >= sheet->columns)
    return TRUE;

  guint top = (guint)merge->row;
  guint left = (guint)merge->column;
  g_autofree char *text = g_strdup(mln_sheet_cell(sheet, top, left));
  /* Striking out the first row strikes its merged cells too, which the other rows still need. */
  gboolean is_struck =
      mln_sheet_has_mark(sheet, top, left, MLN_MARK_STRUCK) && !is_row_struck(sheet, top);
  for (guint row = top; row < MIN(top + merge->rows, sheet->rows->len); row++)
    for (guint column = row == top ? left + 1 : left;
         column < MIN(left + merge->columns, sheet->columns); column++) {
      if (!set_text(archive, sheet, row, column, g_strdup(column == left ? text : ""), error))
        return FALSE;
      mln_sheet_set_mark(sheet, row, column, MLN_MARK_STRUCK, column == left && is_struck);
      mln_sheet_set_mark(sheet, row, column, MLN_MARK_MERGED, column == left);
    }
  return TRUE;
}

/* A spreadsheet rounds numbers of over 15 digits. The "E+" form makes the import say so. */
char *
mln_number_as_cell(const char *stored, int digits)
{
  char text[G_ASCII_DTOSTR_BUF_SIZE];
  char *end;
  double number = g_ascii_strtod(stored, &end);

  if (end == stored || *end || !isfinite(number))
    return g_strdup(stored);
  if (number == floor(number) && fabs(number) < 1e15)
    return g_strdup_printf("%0*" G_GINT64_FORMAT, CLAMP(digits, 1, 30), (gint64)number);
  return g_strdup(g_ascii_formatd(text, sizeof text, "%.15G", number));
}
