/* Office Open XML workbooks. A formula counts as the value that was stored with it. */

#include "import/archive.h"

#define LETTERS 26

/* A style is DATE, or else the number of digits to which its format pads with zeros. */
#define DATE (-1)

/* Julian days, as GDate counts them, of the day 0 of each date system. */
#define EPOCH_1900 693594
#define EPOCH_1904 695056

typedef struct {
  MlnArchive *archive;
  GPtrArray *book;
  GHashTable *parts; /* a relationship's ID -> a worksheet's path */
  char *strings_path;
  char *styles_path;
  GPtrArray *sheet_paths; /* for each of @book */
  guint epoch;

  GPtrArray *strings;
  GHashTable *formats; /* a custom format's ID -> its style */
  GArray *styles;      /* int */
  gboolean lists_styles;

  MlnSheet *sheet;
  guint64 row; /* the row and the column count from 1 */
  guint64 column;
  char type[16];
  int style;
  GString *text;
  gboolean takes_text;
  gboolean is_phonetic;
  gboolean has_formula;
} Reader;

static void
start_relationship(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *type = mln_element_get(element, "Type");
  const char *id = mln_element_get(element, "Id");
  g_autofree char *path = g_canonicalize_filename(mln_element_get(element, "Target"), "/xl");

  if (!mln_archive_spend(self->archive, strlen(id) + strlen(path), error))
    return;
  if (g_str_has_suffix(type, "/worksheet"))
    g_hash_table_insert(self->parts, g_strdup(id), g_steal_pointer(&path));
  else if (g_str_has_suffix(type, "/sharedStrings") && !self->strings_path)
    self->strings_path = g_steal_pointer(&path);
  else if (g_str_has_suffix(type, "/styles") && !self->styles_path)
    self->styles_path = g_steal_pointer(&path);
}

/* Only worksheets are added, and not sheets that hold just a chart. */
static void
start_in_workbook(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  char *path = g_str_equal(element->name, "sheet")
                   ? g_hash_table_lookup(self->parts, mln_element_get(element, "id"))
                   : NULL;
  MlnSheet *sheet =
      path ? mln_archive_add_sheet(self->book, mln_element_get(element, "name"), error) : NULL;

  if (g_strv_contains((const char *[]){"1", "true", NULL}, mln_element_get(element, "date1904")))
    self->epoch = EPOCH_1904;
  if (!sheet)
    return;
  sheet->is_hidden = strstr(mln_element_get(element, "state"), "idden") != NULL;
  g_ptr_array_add(self->sheet_paths, path);
}

static int
style_of_format(const char *code)
{
  gsize zeros = strspn(code, "0");

  if (!code[zeros])
    return (int)MIN(zeros, 30);
  return !strchr(code, '"') && (strstr(code, "yy") || strstr(code, "YY")) ? DATE : 0;
}

static void
start_in_styles(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  guint format = mln_element_count(element, "numFmtId", 0);
  /* The built-in formats 14 to 17 are dates. */
  int style = format >= 14 && format <= 17
                  ? DATE
                  : GPOINTER_TO_INT(g_hash_table_lookup(self->formats, GUINT_TO_POINTER(format)));
  gboolean is_format = g_str_equal(element->name, "numFmt");

  self->lists_styles |= g_str_equal(element->name, "cellXfs");
  if (!(is_format || (self->lists_styles && g_str_equal(element->name, "xf"))) ||
      !mln_archive_spend(self->archive, 0, error))
    return;
  if (is_format)
    g_hash_table_insert(self->formats, GUINT_TO_POINTER(format),
                        GINT_TO_POINTER(style_of_format(mln_element_get(element, "formatCode"))));
  else
    g_array_append_val(self->styles, style);
}

static void
start_cell(Reader *self, const MlnElement *element)
{
  guint style = mln_element_count(element, "s", 0);
  guint64 column = 0;

  for (const char *c = mln_element_get(element, "r"); g_ascii_isalpha(*c) && column < G_MAXINT; c++)
    column = column * LETTERS + (guint64)(g_ascii_toupper(*c) - 'A' + 1);
  self->has_formula = FALSE;
  self->column = column > 0 ? column : self->column + 1;
  self->style = style < self->styles->len ? g_array_index(self->styles, int, style) : 0;
  g_strlcpy(self->type, mln_element_get(element, "t"), sizeof self->type);
}

/* Parses both the shared strings and the sheets, which store text in the same way. */
static void
start_element(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;

  self->takes_text =
      !self->is_phonetic && (g_str_equal(element->name, "t") || g_str_equal(element->name, "v"));
  self->is_phonetic |= g_str_equal(element->name, "rPh");
  self->has_formula |= g_str_equal(element->name, "f");
  if (g_str_equal(element->name, "si") || g_str_equal(element->name, "c"))
    g_string_truncate(self->text, 0);
  if (g_str_equal(element->name, "c")) {
    start_cell(self, element);
  } else if (g_str_equal(element->name, "row")) {
    self->row = mln_element_count(element, "r", (guint)MIN(self->row + 1, G_MAXINT));
    self->column = 0;
  }
}

static void
take_text(gpointer data, const char *text, gsize len, GError **error)
{
  const Reader *self = data;

  if (self->takes_text && self->text->len + len > MLN_CELL_MAX)
    mln_archive_fail_damaged(error);
  else if (self->takes_text)
    g_string_append_len(self->text, text, (gssize)len);
}

/* A character that XML cannot hold is written as _x000D_. */
static char *
unescape(const char *text)
{
  GString *plain = g_string_new(NULL);

  for (const char *c = text; *c; c++) {
    if (c[0] != '_' || c[1] != 'x' || strspn(c + 2, "0123456789abcdefABCDEF") != 4 || c[6] != '_') {
      g_string_append_c(plain, *c);
      continue;
    }
    g_string_append_unichar(plain, MAX((gunichar)g_ascii_strtoull(c + 2, NULL, 16), 1));
    c += 6;
  }
  return g_string_free(plain, FALSE);
}

static char *
describe_number(const Reader *self, const char *stored)
{
  double days = g_ascii_strtod(stored, NULL);
  GDate date = {0};

  if (self->style != DATE || !(days >= 1 && days < 1e6))
    return mln_number_as_cell(stored, self->style);
  g_date_set_julian(&date, self->epoch + (guint32)days);
  return g_strdup_printf("%04u-%02u-%02u", g_date_get_year(&date), g_date_get_month(&date),
                         g_date_get_day(&date));
}

/* The current cell's text, or NULL if it refers to a shared string that does not exist. */
static char *
describe_cell(const Reader *self)
{
  char *stored = self->text->str;
  guint64 index;

  /* A formula without a stored value comes from a program that does not calculate. */
  if (!*stored && self->has_formula && !g_str_equal(self->type, "str"))
    return g_strdup("#N/A");
  if (*stored && g_str_equal(self->type, "s"))
    return g_ascii_string_to_unsigned(g_strstrip(stored), 10, 0, G_MAXINT, &index, NULL) &&
                   index < self->strings->len
               ? g_strdup(self->strings->pdata[index])
               : NULL;
  if (*stored && g_str_equal(self->type, "b"))
    return g_strdup(*stored == '0' ? "FALSE" : "TRUE");
  return !*self->type || g_str_equal(self->type, "n") ? describe_number(self, stored)
                                                      : unescape(stored);
}

static void
end_element(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  self->takes_text = FALSE;
  self->is_phonetic &= !g_str_equal(name, "rPh");
  if (!self->sheet && g_str_equal(name, "si") &&
      mln_archive_spend(self->archive, self->text->len, error))
    g_ptr_array_add(self->strings, unescape(self->text->str));
  if (!self->sheet || !g_str_equal(name, "c") || self->column > MLN_SHEET_COLUMNS_MAX)
    return;

  g_autofree char *text = describe_cell(self);
  if (text && self->row > 0)
    mln_archive_put_cell(self->archive, self->sheet, self->row - 1, self->column - 1, text, error);
  else
    mln_archive_fail_damaged(error);
}

static gboolean
read_all(Reader *self, GError **error)
{
  static const MlnXmlHandlers cells = {
      .start = start_element, .end = end_element, .text = take_text};
  MlnArchive *archive = self->archive;

  if (!mln_archive_read(archive, "xl/_rels/workbook.xml.rels",
                        &(MlnXmlHandlers){.start = start_relationship}, self, error) ||
      !mln_archive_read(archive, "xl/workbook.xml", &(MlnXmlHandlers){.start = start_in_workbook},
                        self, error) ||
      (self->styles_path && mln_archive_has(archive, self->styles_path) &&
       !mln_archive_read(archive, self->styles_path, &(MlnXmlHandlers){.start = start_in_styles},
                         self, error)) ||
      (self->strings_path && mln_archive_has(archive, self->strings_path) &&
       !mln_archive_read(archive, self->strings_path, &cells, self, error)))
    return FALSE;
  for (guint i = 0; i < self->book->len; i++) {
    self->sheet = self->book->pdata[i];
    self->row = 0;
    if (!mln_archive_read(archive, self->sheet_paths->pdata[i], &cells, self, error))
      return FALSE;
  }
  return self->book->len > 0 || mln_archive_fail_damaged(error);
}

gboolean
mln_xlsx_read(MlnArchive *archive, GPtrArray *book, GError **error)
{
  g_autoptr(GHashTable) parts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GHashTable) formats = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) sheet_paths = g_ptr_array_new();
  g_autoptr(GPtrArray) strings = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GArray) styles = g_array_new(FALSE, FALSE, sizeof(int));
  g_autoptr(GString) text = g_string_new(NULL);
  Reader reader = {.archive = archive,
                   .book = book,
                   .parts = parts,
                   .sheet_paths = sheet_paths,
                   .epoch = EPOCH_1900,
                   .strings = strings,
                   .formats = formats,
                   .styles = styles,
                   .text = text};
  gboolean is_read = read_all(&reader, error);

  g_free(reader.strings_path);
  g_free(reader.styles_path);
  return is_read;
}
