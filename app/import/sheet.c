#include "import/sheet.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"

#include <csv.h>
#include <glib/gi18n.h>

#define LINES_SAMPLED 200
#define CHUNK 65536
#define NO_QUOTE '\x01'
#define LETTERS 26

/* The rows of a spreadsheet, empty ones included. */
#define HEIGHT_MAX 1048576

typedef struct {
  MlnSheet *sheet;
  GPtrArray *cells;
  gboolean quoted; /* FALSE if the quotes do not pair up, and so are read as text */
  guint filled_rows;
  guint empty_rows; /* since the last filled one; they are kept only if another follows */
  gboolean is_too_long;
} Parse;

MlnSheet *
mln_sheet_new(const char *name)
{
  MlnSheet sheet = {.name = name ? mln_text_clean(name) : NULL,
                    .rows = g_ptr_array_new_with_free_func((GDestroyNotify)g_strfreev),
                    .marks = g_hash_table_new(NULL, NULL)};

  return g_memdup2(&sheet, sizeof sheet);
}

gboolean
mln_sheet_fail_too_long(GError **error)
{
  return mln_fail(error, MLN_ERROR_BAD_FILE, _("It has more than %d rows, which is the limit"),
                  MLN_SHEET_ROWS_MAX);
}

void
mln_sheet_free(MlnSheet *sheet)
{
  g_ptr_array_unref(sheet->rows);
  g_hash_table_unref(sheet->marks);
  g_free(sheet->name);
  g_free(sheet);
}

const char *
mln_sheet_cell(const MlnSheet *sheet, guint row, guint column)
{
  char **cells = row < sheet->rows->len ? sheet->rows->pdata[row] : NULL;

  for (guint i = 0; cells && cells[i]; i++)
    if (i == column)
      return cells[i];
  return "";
}

static gpointer
key_of(guint row, guint column)
{
  return GUINT_TO_POINTER(row * MLN_SHEET_COLUMNS_MAX + column);
}

gboolean
mln_sheet_has_mark(const MlnSheet *sheet, guint row, guint column, MlnMark mark)
{
  return (GPOINTER_TO_UINT(g_hash_table_lookup(sheet->marks, key_of(row, column))) & mark) != 0;
}

void
mln_sheet_set_mark(MlnSheet *sheet, guint row, guint column, MlnMark mark, gboolean is_set)
{
  guint old = GPOINTER_TO_UINT(g_hash_table_lookup(sheet->marks, key_of(row, column)));
  guint marks = is_set ? old | mark : old & ~(guint)mark;

  if (marks != old)
    g_hash_table_insert(sheet->marks, key_of(row, column), GUINT_TO_POINTER(marks));
}

char *
mln_sheet_name_column(guint column)
{
  GString *name = g_string_new(NULL);

  for (guint rest = column + 1; rest > 0; rest = (rest - 1) / LETTERS)
    g_string_prepend_c(name, (char)('A' + (rest - 1) % LETTERS));
  return g_string_free(name, FALSE);
}

static gboolean
is_wrapped(const GString *cell, const char *start)
{
  return cell->len > strlen(start) && g_str_has_prefix(cell->str, start) &&
         cell->str[cell->len - 1] == '"';
}

/* Whether @text starts with the apostrophe that makes a spreadsheet keep '01 or '=A1 as text. */
static gboolean
has_text_prefix(const char *text)
{
  return text[0] == '\'' && text[1] && !g_ascii_isalpha(text[1]);
}

char *
mln_sheet_tidy_cell(GString *cell)
{
  g_string_replace(cell, "\u00A0", " ", 0);
  if (is_wrapped(cell, "=\""))
    g_string_erase(g_string_truncate(cell, cell->len - 1), 0, 2);
  else if (has_text_prefix(cell->str))
    g_string_erase(cell, 0, 1);
  return g_strstrip(g_string_free(cell, FALSE));
}

static void
on_cell(void *data, size_t len, void *user_data)
{
  const Parse *parse = user_data;

  if (parse->cells->len == MLN_SHEET_COLUMNS_MAX)
    return;
  if (len == 0) {
    g_ptr_array_add(parse->cells, g_strdup(""));
    return;
  }

  GString *cell = g_string_new_len(data, (gssize)len);
  if (!parse->quoted && is_wrapped(cell, "\""))
    g_string_prepend_c(cell, '=');
  g_ptr_array_add(parse->cells, mln_sheet_tidy_cell(cell));
}

static void
on_row(int terminator, void *user_data)
{
  Parse *parse = user_data;
  GPtrArray *cells = parse->cells;

  while (cells->len > 0 && !*(const char *)cells->pdata[cells->len - 1])
    g_ptr_array_remove_index(cells, cells->len - 1);

  gboolean is_filled = cells->len > 0;
  parse->empty_rows += is_filled ? 0 : 1;
  parse->is_too_long |= is_filled && (++parse->filled_rows > MLN_SHEET_LINES_MAX ||
                                      parse->sheet->rows->len + parse->empty_rows >= HEIGHT_MAX);
  if (!is_filled || parse->is_too_long) {
    g_ptr_array_set_size(parse->cells, 0);
    return;
  }
  for (; parse->empty_rows > 0; parse->empty_rows--)
    g_ptr_array_add(parse->sheet->rows, g_new0(char *, 1));
  parse->sheet->columns = MAX(parse->sheet->columns, parse->cells->len);
  g_ptr_array_add(parse->cells, NULL);
  g_ptr_array_add(parse->sheet->rows, g_ptr_array_steal(parse->cells, NULL));
}

static int
is_space(unsigned char c)
{
  return c == ' ';
}

/* NULL if there are too many rows. */
static MlnSheet *
split(const char *text, char separator, gboolean quoted)
{
  g_autoptr(MlnSheet) sheet = mln_sheet_new(NULL);
  g_autoptr(GPtrArray) cells = g_ptr_array_new_with_free_func(g_free);
  Parse parse = {.sheet = sheet, .cells = cells, .quoted = quoted};
  struct csv_parser parser;
  gsize len = strlen(text);

  csv_init(&parser, CSV_REPALL_NL);
  csv_set_delim(&parser, (unsigned char)separator);
  csv_set_quote(&parser, quoted ? '"' : NO_QUOTE);
  csv_set_space_func(&parser, is_space);
  csv_set_blk_size(&parser, CHUNK);
  for (gsize at = 0; at < len && !parse.is_too_long; at += CHUNK)
    csv_parse(&parser, text + at, MIN(CHUNK, len - at), on_cell, on_row, &parse);
  csv_fini(&parser, on_cell, on_row, &parse);
  csv_free(&parser);
  return parse.is_too_long ? NULL : g_steal_pointer(&sheet);
}

/* Whether each cell that opens with a quote also closes with one. A quote inside an unquoted cell,
 * as in 55" display, is text either way. */
static gboolean
quotes_pair_up(const char *text, char separator)
{
  gboolean at_start = TRUE;

  for (const char *c = text; *c; c++) {
    if (at_start && *c == '"') {
      for (c++; *c && (*c != '"' || c[1] == '"'); c++)
        c += *c == '"' ? 1 : 0;
      const char *after = *c ? c + 1 + strspn(c + 1, " ") : NULL;
      if (!after || (*after && *after != separator && *after != '\n'))
        return FALSE;
    }
    at_start = *c == separator || *c == '\n' || (at_start && *c == ' ');
  }
  return TRUE;
}

/* The separator that splits the most lines into the same number of cells. */
static char
guess_separator(const char *text)
{
  char best = ',';
  guint best_score = 0;

  for (const char *candidate = "\t;,|"; *candidate; candidate++) {
    guint lines_with[MLN_SHEET_COLUMNS_MAX] = {0};
    gboolean quoted = FALSE;
    gboolean at_start = TRUE;
    guint count = 0;
    guint lines = 0;

    for (const char *c = text + strspn(text, "\n"); lines < LINES_SAMPLED; c++) {
      if (*c == '"' && (quoted || at_start || c[-1] == '"'))
        quoted = !quoted;
      at_start = strchr("\t;,|\n ", *c) != NULL;
      count += !quoted && *c == *candidate ? 1 : 0;
      if (*c && (quoted || *c != '\n'))
        continue;

      guint score = count > 0 ? ++lines_with[MIN(count, MLN_SHEET_COLUMNS_MAX - 1)] : 0;
      if (score > best_score) {
        best_score = score;
        best = *candidate;
      }
      count = 0;
      lines = *c ? lines + 1 : LINES_SAMPLED;
    }
  }
  return best;
}

/* Scores a decoding by how many of its non-ASCII characters are likely in a Western name. */
static guint
count_plausible(const char *text)
{
  gunichar before = ' ';
  guint count = 0;

  for (const char *at = text; *at && at < text + CHUNK; at = g_utf8_next_char(at)) {
    gunichar c = g_utf8_get_char(at);
    gboolean is_latin = c >= 0xC0 && c <= 0xFF && g_unichar_isalpha(c);

    if (is_latin ? g_unichar_islower(c) || !g_unichar_islower(before)
                 : c >= 0x80 && g_utf8_strchr("‘’“”–—…°×€£\u00A0", -1, c) != NULL)
      count++;
    before = c;
  }
  return count;
}

/* Repairs UTF-8 that has a few Latin-1 bytes pasted in, since reading it as a code page would
 * garble all the rest. Returns NULL unless most non-ASCII characters are valid UTF-8. */
static char *
mend_utf8(GBytes *bytes)
{
  gsize len;
  const char *at = g_bytes_get_data(bytes, &len);
  const char *end = at + len;
  g_autoptr(GString) text = g_string_new(NULL);
  gssize balance = 0;

  while (at < end) {
    gunichar c = g_utf8_get_char_validated(at, end - at);
    gboolean valid = g_unichar_validate(c);

    balance += !valid ? -1 : c >= 0x80 ? 1 : 0;
    g_string_append_unichar(text, valid ? c : (guint8)*at);
    at = valid ? g_utf8_next_char(at) : at + 1;
  }
  g_autoptr(GBytes) mended = g_bytes_new_static(text->str, text->len);
  return balance > 0 ? mln_file_decode(mended, NULL, NULL, NULL) : NULL;
}

/* The code pages are those of Excel's “CSV”, “CSV (Macintosh)” and “CSV (MS-DOS)”. */
static char *
decode(GBytes *bytes, const char **guessed, GError **error)
{
  static const char *const pages[] = {"WINDOWS-1252", "MACINTOSH", "IBM850"};
  gboolean is_legacy = FALSE;
  char *best = mln_file_decode(bytes, pages[G_N_ELEMENTS(pages) - 1], &is_legacy, error);
  if (!best || !is_legacy)
    return best;

  char *mended = mend_utf8(bytes);
  if (mended) {
    g_free(best);
    return mended;
  }
  *guessed = pages[G_N_ELEMENTS(pages) - 1];
  for (gsize i = G_N_ELEMENTS(pages) - 1; i-- > 0;) {
    g_autofree char *text = mln_file_decode(bytes, pages[i], NULL, NULL);

    if (text && count_plausible(text) >= count_plausible(best)) {
      g_free(best);
      best = g_steal_pointer(&text);
      *guessed = pages[i];
    }
  }
  return best;
}

MlnSheet *
mln_sheet_parse(GBytes *bytes, GError **error)
{
  const char *guessed = NULL;

  if (g_bytes_get_size(bytes) > MLN_SHEET_SIZE_MAX) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is larger than %u MB, which is the limit"),
             (guint)(MLN_SHEET_SIZE_MAX / 1000000));
    return NULL;
  }
  g_autofree char *text = decode(bytes, &guessed, error);
  if (!text)
    return NULL;

  gboolean declared = g_ascii_strncasecmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n';
  char separator = (char)(declared ? text[4] : guess_separator(text));
  const char *cells = declared ? text + 6 : text;
  MlnSheet *sheet = split(cells, separator, quotes_pair_up(cells, separator));
  if (sheet)
    sheet->guessed = guessed;
  else
    mln_sheet_fail_too_long(error);
  return sheet;
}

GString *
mln_csv_new(void)
{
  return g_string_new("\uFEFF");
}

void
mln_csv_add(GString *csv, const char *text)
{
  g_autoptr(GString) cell = g_string_new(text);
  int number;
  gboolean is_number = cell->str[0] == '-' && mln_text_to_int(text, G_MININT, 0, &number);
  gboolean is_formula = strspn(cell->str, "=+-@\t\r") > 0 && !is_number;

  if (is_formula || has_text_prefix(cell->str))
    g_string_prepend_c(cell, '\'');
  g_string_replace(cell, "\"", "\"\"", 0);
  g_string_append_printf(csv, strpbrk(cell->str, "\",;|\t\n") ? "\"%s\"," : "%s,", cell->str);
}

void
mln_csv_take(GString *csv, char *text)
{
  mln_csv_add(csv, text);
  g_free(text);
}

void
mln_csv_end_row(GString *csv)
{
  /* The line end replaces the comma after the last cell. */
  g_string_append(g_string_truncate(csv, csv->len - 1), "\r\n");
}
