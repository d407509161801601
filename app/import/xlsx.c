/* Office Open XML workbooks. A formula counts as the value that was stored with it. */

#include "import/archive.h"

#define LETTERS 26

/* A format is one of these, or else the number of digits to which it pads with zeros. */
#define DATE (-1)
#define PERCENT (-2)

/* Julian days, as GDate counts them, of the day 0 of each date system. */
#define EPOCH_1900 693594
#define EPOCH_1904 695056

typedef struct {
  int format;
  gboolean is_struck;
} Style;

/* A text's runs may have fonts of their own, which replace the cell's. */
typedef enum {
  RUNS_ALL,
  RUNS_KEPT,           /* those that are not struck out in a cell whose font is plain */
  RUNS_KEPT_IF_STRUCK, /* the same in a cell whose font strikes out */
  N_RUNS,
} Runs;

typedef struct {
  MlnArchive *archive;
  GPtrArray *book;
  char *folder; /* of the workbook's part */
  gboolean is_workbook;
  GHashTable *parts; /* a relationship's ID -> a worksheet's path */
  char *strings_path;
  char *styles_path;
  GPtrArray *sheet_paths; /* for each of @book */
  guint epoch;

  GPtrArray *strings;  /* GStrv, by Runs; only the first if no run has a font */
  GHashTable *formats; /* a custom format's ID -> its format */
  GArray *fonts;       /* gboolean: whether it strikes out */
  GArray *rule_fonts;  /* the same for conditional formatting */
  GArray *styles;      /* Style */
  GArray *listed;      /* which of those three the styles' part is listing, or NULL */

  MlnSheet *sheet;
  GArray *merges;
  guint64 row; /* the row and the column count from 1 */
  guint64 column;
  gboolean is_row_hidden;
  char type[16];
  Style style;
  GString *value; /* from <v> */
  GString *runs[N_RUNS];
  GString *taking; /* @value, the first of @runs, or NULL */
  gboolean has_run_font;
  gboolean is_run_struck;
  gboolean is_phonetic;
  gboolean has_formula;
} Reader;

static gboolean
is_true(const char *attribute)
{
  return g_str_equal(attribute, "1") || g_str_equal(attribute, "true");
}

/* Some writers give every font a <strike>, with a value that says no. */
static gboolean
is_strike(const MlnElement *element)
{
  return g_str_equal(element->name, "strike") &&
         (!*mln_element_get(element, "val") || is_true(mln_element_get(element, "val")));
}

/* A target is relative to @folder, though some writers start it at the package's root. */
static char *
find_target(MlnArchive *archive, const MlnElement *relationship, const char *folder)
{
  g_autofree char *target =
      g_strdelimit(g_strdup(mln_element_get(relationship, "Target")), "\\", '/');
  g_autofree char *path = g_canonicalize_filename(target, folder);

  return mln_archive_has(archive, path) ? g_steal_pointer(&path)
                                        : g_canonicalize_filename(target, "/");
}

static void
start_in_package(gpointer data, const MlnElement *element, GError **error)
{
  char **path = data;

  if (!*path && g_str_has_suffix(mln_element_get(element, "Type"), "/officeDocument"))
    *path = g_strdelimit(g_strdup(mln_element_get(element, "Target")), "\\", '/');
}

char *
mln_xlsx_find_main_part(MlnArchive *archive)
{
  g_autofree char *target = NULL;

  if (mln_archive_read(archive, "_rels/.rels", &(MlnXmlHandlers){.start = start_in_package},
                       (gpointer)&target, NULL) &&
      target && mln_archive_has(archive, target))
    return g_canonicalize_filename(target, "/");
  return mln_archive_has(archive, "xl/workbook.xml") ? g_strdup("/xl/workbook.xml") : NULL;
}

static void
start_relationship(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *type = mln_element_get(element, "Type");
  const char *id = mln_element_get(element, "Id");

  if (!mln_archive_spend(self->archive, strlen(id) + strlen(mln_element_get(element, "Target")),
                         error))
    return;
  if (g_str_has_suffix(type, "/worksheet") && g_hash_table_size(self->parts) <= MLN_SHEETS_MAX)
    g_hash_table_insert(self->parts, g_strdup(id),
                        find_target(self->archive, element, self->folder));
  else if (g_str_has_suffix(type, "/sharedStrings") && !self->strings_path)
    self->strings_path = find_target(self->archive, element, self->folder);
  else if (g_str_has_suffix(type, "/styles") && !self->styles_path)
    self->styles_path = find_target(self->archive, element, self->folder);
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

  self->is_workbook |= g_str_equal(element->name, "workbook");
  if (is_true(mln_element_get(element, "date1904")))
    self->epoch = EPOCH_1904;
  if (!sheet)
    return;
  sheet->is_hidden = strstr(mln_element_get(element, "state"), "idden") != NULL;
  g_ptr_array_add(self->sheet_paths, path);
}

static int
read_format(const char *code)
{
  gsize zeros = strspn(code, "0");
  gboolean letters[128] = {0};
  char closer = '\0';

  if (!code[zeros])
    return (int)MIN(zeros, 30);
  /* Quoted and escaped text is shown as it is, and brackets hold a color or a locale. */
  for (const char *c = code; *c; c++)
    if (closer)
      closer = (char)(*c == closer ? '\0' : closer);
    else if (*c == '"' || *c == '[')
      closer = *c == '[' ? ']' : '"';
    else if (*c == '\\' && c[1])
      c++;
    else if ((guchar)*c < G_N_ELEMENTS(letters))
      letters[(guchar)g_ascii_tolower(*c)] = TRUE;
  if (letters['%'])
    return PERCENT;
  return letters['y'] || (letters['d'] && letters['m']) ? DATE : 0;
}

static gboolean
strikes(const GArray *fonts, guint index)
{
  return index < fonts->len && g_array_index(fonts, gboolean, index);
}

static Style
read_style(const Reader *self, const MlnElement *element)
{
  guint id = mln_element_count(element, "numFmtId", 0);
  Style style = {.format =
                     GPOINTER_TO_INT(g_hash_table_lookup(self->formats, GUINT_TO_POINTER(id))),
                 .is_struck = strikes(self->fonts, mln_element_count(element, "fontId", 0))};

  /* These formats are built in. */
  if (id >= 14 && id <= 17)
    style.format = DATE;
  else if (id == 9 || id == 10)
    style.format = PERCENT;
  return style;
}

static void
start_in_styles(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *name = element->name;
  GArray *list = self->listed;

  if (!mln_archive_spend(self->archive, 0, error))
    return;
  if (g_str_equal(name, "fonts"))
    self->listed = self->fonts;
  else if (g_str_equal(name, "dxfs"))
    self->listed = self->rule_fonts;
  else if (g_str_equal(name, "cellXfs"))
    self->listed = self->styles;
  else if (!list && g_str_equal(name, "numFmt"))
    g_hash_table_insert(self->formats, GUINT_TO_POINTER(mln_element_count(element, "numFmtId", 0)),
                        GINT_TO_POINTER(read_format(mln_element_get(element, "formatCode"))));
  else if (list == self->styles && g_str_equal(name, "xf"))
    g_array_append_vals(list, (Style[]){read_style(self, element)}, 1);
  else if (list && list != self->styles && g_str_equal(name, list == self->fonts ? "font" : "dxf"))
    g_array_set_size(list, list->len + 1);
  else if (list && list != self->styles && list->len > 0 && is_strike(element))
    g_array_index(list, gboolean, list->len - 1) = TRUE;
}

static void
end_in_styles(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  if (g_strv_contains((const char *[]){"fonts", "dxfs", "cellXfs", NULL}, name))
    self->listed = NULL;
}

/* "B3" gives column 2 and row 3. What is missing gives 0. */
static void
read_reference(const char *text, guint64 *column, guint64 *row)
{
  for (*column = 0; g_ascii_isalpha(*text) && *column < G_MAXINT; text++)
    *column = *column * LETTERS + (guint64)(g_ascii_toupper(*text) - 'A' + 1);
  *row = MIN(g_ascii_strtoull(text, NULL, 10), G_MAXINT);
}

static void
note_merge(Reader *self, const char *range, GError **error)
{
  const char *colon = strchr(range, ':');
  guint64 left;
  guint64 top;
  guint64 right;
  guint64 bottom;

  read_reference(range, &left, &top);
  read_reference(colon ? colon + 1 : "", &right, &bottom);
  if (left > 0 && top > 0 && right >= left && bottom >= top &&
      mln_archive_spend(self->archive, 0, error))
    g_array_append_vals(self->merges,
                        &(MlnMerge){.row = top - 1,
                                    .column = left - 1,
                                    .rows = bottom - top + 1,
                                    .columns = right - left + 1},
                        1);
}

static void
start_cell(Reader *self, const MlnElement *element)
{
  guint style = mln_element_count(element, "s", 0);
  guint64 column;
  guint64 row;

  read_reference(mln_element_get(element, "r"), &column, &row);
  self->has_formula = FALSE;
  self->column = column > 0 ? column : self->column + 1;
  self->style = style < self->styles->len ? g_array_index(self->styles, Style, style) : (Style){0};
  g_strlcpy(self->type, mln_element_get(element, "t"), sizeof self->type);
}

/* Parses both the shared strings and the sheets, which store text in the same way. */
static void
start_element(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *name = element->name;

  self->taking = g_str_equal(name, "v") ? self->value : NULL;
  if (g_str_equal(name, "t") && !self->is_phonetic)
    self->taking = self->runs[RUNS_ALL];
  self->is_phonetic |= g_str_equal(name, "rPh");
  self->has_formula |= g_str_equal(name, "f");
  self->has_run_font |= g_str_equal(name, "rPr");
  self->is_run_struck |= is_strike(element);
  if (g_str_equal(name, "si") || g_str_equal(name, "c")) {
    g_string_truncate(self->value, 0);
    for (Runs runs = 0; runs < N_RUNS; runs++)
      g_string_truncate(self->runs[runs], 0);
  }
  if (g_str_equal(name, "c")) {
    start_cell(self, element);
  } else if (g_str_equal(name, "row")) {
    self->row = mln_element_count(element, "r", (guint)MIN(self->row + 1, G_MAXINT));
    self->column = 0;
    self->is_row_hidden = is_true(mln_element_get(element, "hidden"));
  } else if (g_str_equal(name, "mergeCell")) {
    note_merge(self, mln_element_get(element, "ref"), error);
  } else if (self->sheet && g_str_equal(name, "cfRule") && *mln_element_get(element, "dxfId")) {
    self->sheet->strikes_by_rule |=
        strikes(self->rule_fonts, mln_element_count(element, "dxfId", 0));
  }
}

static void
take_text(gpointer data, const char *text, gsize len, GError **error)
{
  const Reader *self = data;

  if (!self->taking)
    return;
  if (self->taking->len + len > MLN_CELL_MAX) {
    mln_archive_fail_damaged(error);
    return;
  }
  g_string_append_len(self->taking, text, (gssize)len);
  if (self->taking == self->value || self->is_run_struck)
    return;
  g_string_append_len(self->runs[RUNS_KEPT], text, (gssize)len);
  if (self->has_run_font)
    g_string_append_len(self->runs[RUNS_KEPT_IF_STRUCK], text, (gssize)len);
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

static GStrv
copy_runs(const Reader *self)
{
  gboolean is_plain = self->runs[RUNS_KEPT]->len == self->runs[RUNS_ALL]->len &&
                      self->runs[RUNS_KEPT_IF_STRUCK]->len == 0;
  GStrv runs = g_new0(char *, N_RUNS + 1);

  for (Runs each = 0; each < (is_plain ? 1 : N_RUNS); each++)
    runs[each] = unescape(self->runs[each]->str);
  return runs;
}

static char *
describe_number(const Reader *self, const char *stored)
{
  double number = g_ascii_strtod(stored, NULL);
  char percent[G_ASCII_DTOSTR_BUF_SIZE];
  GDate date = {0};

  if (self->style.format == PERCENT && *stored)
    return g_strconcat(g_ascii_formatd(percent, sizeof percent, "%.12g", number * 100), "%", NULL);
  if (self->style.format != DATE || !(number >= 1 && number < 1e6))
    return mln_number_as_cell(stored, self->style.format);
  g_date_set_julian(&date, self->epoch + (guint32)number);
  return g_strdup_printf("%04u-%02u-%02u", g_date_get_year(&date), g_date_get_month(&date),
                         g_date_get_day(&date));
}

static char *
describe_value(const Reader *self)
{
  const char *stored = self->value->str;

  /* A formula without a stored value comes from a program that does not calculate. */
  if (!*stored && self->has_formula && !g_str_equal(self->type, "str"))
    return g_strdup("#N/A");
  if (*stored && g_str_equal(self->type, "b"))
    return g_strdup(*stored == '0' ? "FALSE" : "TRUE");
  return !*self->type || g_str_equal(self->type, "n") ? describe_number(self, stored)
                                                      : unescape(stored);
}

/* The current cell's text, by Runs. NULL if it refers to a shared string that does not exist. Some
 * writers store both a value and an inline string, and the cell's type says which one counts. */
static GStrv
describe_cell(const Reader *self)
{
  gboolean has_value = self->value->len > 0;
  guint64 index;

  if (self->runs[RUNS_ALL]->len > 0 && (!has_value || g_str_equal(self->type, "inlineStr")))
    return copy_runs(self);
  if (has_value && g_str_equal(self->type, "s"))
    return g_ascii_string_to_unsigned(g_strstrip(self->value->str), 10, 0, G_MAXINT, &index,
                                      NULL) &&
                   index < self->strings->len
               ? g_strdupv(self->strings->pdata[index])
               : NULL;

  GStrv runs = g_new0(char *, 2);
  runs[RUNS_ALL] = describe_value(self);
  return runs;
}

static void
end_cell(const Reader *self, GError **error)
{
  g_auto(GStrv) runs = describe_cell(self);

  if (!runs || self->row == 0) {
    mln_archive_fail_damaged(error);
    return;
  }

  MlnCell cell = {
      .text = runs[RUNS_ALL], .kept = runs[RUNS_KEPT], .is_hidden = self->is_row_hidden};
  if (self->style.is_struck)
    cell.kept = runs[RUNS_KEPT] ? runs[RUNS_KEPT_IF_STRUCK] : "";
  mln_archive_put_cell(self->archive, self->sheet, self->row - 1, self->column - 1, &cell, error);
}

static void
end_element(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  self->taking = NULL;
  self->is_phonetic &= !g_str_equal(name, "rPh");
  if (g_str_equal(name, "r"))
    self->has_run_font = self->is_run_struck = FALSE;
  if (!self->sheet && g_str_equal(name, "si") &&
      mln_archive_spend(self->archive, self->runs[RUNS_ALL]->len, error))
    g_ptr_array_add(self->strings, copy_runs(self));
  if (self->sheet && g_str_equal(name, "c") && self->column <= MLN_SHEET_COLUMNS_MAX)
    end_cell(self, error);
}

static const MlnXmlHandlers cell_handlers = {
    .start = start_element, .end = end_element, .text = take_text};

static gboolean
read_sheet(Reader *self, guint index, GError **error)
{
  self->sheet = self->book->pdata[index];
  self->row = 0;
  g_array_set_size(self->merges, 0);
  if (!mln_archive_read(self->archive, self->sheet_paths->pdata[index], &cell_handlers, self,
                        error))
    return FALSE;
  for (guint i = 0; i < self->merges->len; i++)
    if (!mln_archive_merge(self->archive, self->sheet, &g_array_index(self->merges, MlnMerge, i),
                           error))
      return FALSE;
  return TRUE;
}

static gboolean
read_all(Reader *self, const char *main_part, GError **error)
{
  static const MlnXmlHandlers styles = {.start = start_in_styles, .end = end_in_styles};
  MlnArchive *archive = self->archive;
  g_autofree char *name = g_path_get_basename(main_part);
  g_autofree char *relationships = g_strconcat(self->folder, "/_rels/", name, ".rels", NULL);

  if ((mln_archive_has(archive, relationships) &&
       !mln_archive_read(archive, relationships, &(MlnXmlHandlers){.start = start_relationship},
                         self, error)) ||
      !mln_archive_read(archive, main_part, &(MlnXmlHandlers){.start = start_in_workbook}, self,
                        error))
    return FALSE;
  /* It is another kind of document, such as a .docx. */
  if (!self->is_workbook)
    return TRUE;
  if ((self->styles_path && mln_archive_has(archive, self->styles_path) &&
       !mln_archive_read(archive, self->styles_path, &styles, self, error)) ||
      (self->strings_path && mln_archive_has(archive, self->strings_path) &&
       !mln_archive_read(archive, self->strings_path, &cell_handlers, self, error)))
    return FALSE;
  for (guint i = 0; i < self->book->len; i++)
    if (!read_sheet(self, i, error))
      return FALSE;
  return self->book->len > 0 || mln_archive_fail_damaged(error);
}

gboolean
mln_xlsx_read(MlnArchive *archive, const char *main_part, GPtrArray *book, GError **error)
{
  g_autofree char *folder = g_path_get_dirname(main_part);
  g_autoptr(GHashTable) parts = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  g_autoptr(GHashTable) formats = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) sheet_paths = g_ptr_array_new();
  g_autoptr(GPtrArray) strings = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev);
  g_autoptr(GArray) fonts = g_array_new(FALSE, TRUE, sizeof(gboolean));
  g_autoptr(GArray) rule_fonts = g_array_new(FALSE, TRUE, sizeof(gboolean));
  g_autoptr(GArray) styles = g_array_new(FALSE, FALSE, sizeof(Style));
  g_autoptr(GArray) merges = g_array_new(FALSE, FALSE, sizeof(MlnMerge));
  g_autoptr(GString) value = g_string_new(NULL);
  Reader reader = {.archive = archive,
                   .book = book,
                   .folder = folder,
                   .parts = parts,
                   .sheet_paths = sheet_paths,
                   .epoch = EPOCH_1900,
                   .strings = strings,
                   .formats = formats,
                   .fonts = fonts,
                   .rule_fonts = rule_fonts,
                   .styles = styles,
                   .merges = merges,
                   .value = value};

  for (Runs runs = 0; runs < N_RUNS; runs++)
    reader.runs[runs] = g_string_new(NULL);

  gboolean is_read = read_all(&reader, main_part, error);
  for (Runs runs = 0; runs < N_RUNS; runs++)
    g_string_free(reader.runs[runs], TRUE);
  g_free(reader.strings_path);
  g_free(reader.styles_path);
  return is_read;
}
