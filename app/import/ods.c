/* OpenDocument spreadsheets. Equal rows and cells are stored once, with a count. */

#include "import/archive.h"

#define SPACES_MAX 100
#define PARENTS_MAX 16

typedef enum {
  STRIKE_INHERITED,
  STRIKE_OFF,
  STRIKE_ON,
} Strike;

typedef struct {
  char *parent;
  Strike strike;
  gboolean is_hidden;       /* for a sheet */
  gboolean strikes_by_rule; /* by conditional formatting */
} Style;

typedef struct {
  MlnArchive *archive;
  GPtrArray *book;
  gboolean is_spreadsheet;
  GHashTable *styles; /* a name -> Style */
  Style *style;       /* the one that is being parsed, or NULL */

  MlnSheet *sheet;
  GArray *merges;
  const Style *column_styles[MLN_SHEET_COLUMNS_MAX]; /* for cells that name none; may be NULL */
  guint64 styled_columns;
  const Style *row_style;
  gboolean is_row_hidden;
  guint64 row;
  guint rows; /* how often the current row repeats */
  guint64 column;
  guint columns; /* how often the current cell repeats */

  guint depth;        /* 1 in a cell itself, and 0 outside */
  guint skipped_from; /* the depth of a comment or a drawing that is being skipped, or 0 */
  guint paragraphs;
  const Style *cell_style;
  Strike strikes[MLN_XML_DEPTH_MAX + 1]; /* by depth, from the styles of the text itself */
  char *number;                          /* NULL unless the cell holds one */
  GString *text;
  GString *kept;           /* what of @text is not struck out, if the cell's style is plain */
  GString *kept_if_struck; /* the same if the cell's style strikes out */
} Reader;

static void
style_free(Style *style)
{
  g_free(style->parent);
  g_free(style);
}

static const Style *
find_style(const Reader *self, const MlnElement *element, const char *attribute)
{
  return g_hash_table_lookup(self->styles, mln_element_get(element, attribute));
}

/* @style may be NULL. */
static Strike
find_strike(const Reader *self, const Style *style)
{
  for (guint i = 0; style && style->strike == STRIKE_INHERITED && i < PARENTS_MAX; i++)
    style = g_hash_table_lookup(self->styles, style->parent);
  return style ? style->strike : STRIKE_INHERITED;
}

static void
start_in_styles(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *name = mln_element_get(element, "name");
  const char *parent = mln_element_get(element, "parent-style-name");
  const char *line = mln_element_get(element, "text-line-through-style");

  if (g_str_equal(element->name, "style") && *name &&
      mln_archive_spend(self->archive, strlen(name) + strlen(parent), error)) {
    /* An automatic style of content.xml may have the name of one in styles.xml. */
    if (!g_hash_table_contains(self->styles, name))
      g_hash_table_insert(self->styles, g_strdup(name), g_new0(Style, 1));
    self->style = g_hash_table_lookup(self->styles, name);
    g_free(self->style->parent);
    *self->style = (Style){.parent = g_strdup(parent)};
  }
  if (!self->style)
    return;
  if (g_str_equal(element->name, "table-properties"))
    self->style->is_hidden = g_str_equal(mln_element_get(element, "display"), "false");
  else if (g_str_equal(element->name, "text-properties") && *line)
    self->style->strike = g_str_equal(line, "none") ? STRIKE_OFF : STRIKE_ON;
  else if (g_str_equal(element->name, "map"))
    self->style->strikes_by_rule |=
        find_strike(self, find_style(self, element, "apply-style-name")) == STRIKE_ON;
}

static void
end_in_styles(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  if (g_str_equal(name, "style"))
    self->style = NULL;
}

static void
start_in_manifest(gpointer reader, const MlnElement *element, GError **error)
{
  if (g_str_equal(element->name, "encryption-data"))
    mln_archive_fail_encrypted(error);
}

static void
take_text(gpointer data, const char *text, gsize len, GError **error)
{
  const Reader *self = data;

  if (self->depth < 2 || self->skipped_from > 0)
    return;
  if (self->text->len + len > MLN_CELL_MAX) {
    mln_archive_fail_damaged(error);
    return;
  }
  g_string_append_len(self->text, text, (gssize)len);
  if (self->strikes[self->depth] != STRIKE_ON)
    g_string_append_len(self->kept, text, (gssize)len);
  if (self->strikes[self->depth] == STRIKE_OFF)
    g_string_append_len(self->kept_if_struck, text, (gssize)len);
}

static void
start_in_cell(Reader *self, const MlnElement *element, GError **error)
{
  gboolean is_paragraph = g_str_equal(element->name, "p");
  Strike strike = find_strike(self, find_style(self, element, "style-name"));

  self->depth++;
  self->strikes[self->depth] = strike == STRIKE_INHERITED ? self->strikes[self->depth - 1] : strike;
  if (self->depth == 2 && !is_paragraph)
    self->skipped_from = self->depth;
  if ((self->depth == 2 && is_paragraph && self->paragraphs++ > 0) ||
      g_str_equal(element->name, "line-break")) {
    take_text(self, "\n", 1, error);
  } else if (g_str_equal(element->name, "tab")) {
    take_text(self, "\t", 1, error);
  } else if (g_str_equal(element->name, "s")) {
    g_autofree char *spaces = g_strnfill(MIN(mln_element_count(element, "c", 1), SPACES_MAX), ' ');

    take_text(self, spaces, strlen(spaces), error);
  }
}

static void
start_cell(Reader *self, const MlnElement *element, GError **error)
{
  MlnMerge merge = {.row = self->row,
                    .column = self->column,
                    .rows = mln_element_count(element, "number-rows-spanned", 1),
                    .columns = mln_element_count(element, "number-columns-spanned", 1)};
  static const Style plain = {.strike = STRIKE_OFF};

  self->cell_style = *mln_element_get(element, "style-name") ? &plain : self->row_style;
  if (find_style(self, element, "style-name"))
    self->cell_style = find_style(self, element, "style-name");
  self->depth = 1;
  self->paragraphs = 0;
  self->columns = mln_element_count(element, "number-columns-repeated", 1);
  g_free(self->number);
  self->number = g_str_equal(mln_element_get(element, "value-type"), "float")
                     ? g_strdup(mln_element_get(element, "value"))
                     : NULL;
  g_string_truncate(self->text, 0);
  g_string_truncate(self->kept, 0);
  g_string_truncate(self->kept_if_struck, 0);
  for (; merge.rows * merge.columns > 1 &&
         merge.column < MIN(self->column + self->columns, MLN_SHEET_COLUMNS_MAX) &&
         mln_archive_spend(self->archive, 0, error);
       merge.column++)
    g_array_append_val(self->merges, merge);
}

static void
start_sheet(Reader *self, const MlnElement *element, GError **error)
{
  const Style *style = find_style(self, element, "style-name");

  self->sheet = mln_archive_add_sheet(self->book, mln_element_get(element, "name"), error);
  self->row = self->rows = 0;
  self->styled_columns = 0;
  if (self->sheet)
    self->sheet->is_hidden = style && style->is_hidden;
}

static void
start_column(Reader *self, const MlnElement *element)
{
  guint64 end = self->styled_columns + mln_element_count(element, "number-columns-repeated", 1);
  const Style *style = find_style(self, element, "default-cell-style-name");

  while (self->styled_columns < MIN(end, MLN_SHEET_COLUMNS_MAX))
    self->column_styles[self->styled_columns++] = style;
}

static void
start_row(Reader *self, const MlnElement *element)
{
  const char *visibility = mln_element_get(element, "visibility");

  self->row += self->rows;
  self->rows = mln_element_count(element, "number-rows-repeated", 1);
  self->column = 0;
  self->row_style = find_style(self, element, "default-cell-style-name");
  self->is_row_hidden = *visibility && !g_str_equal(visibility, "visible");
}

static void
start_element(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *name = element->name;

  self->is_spreadsheet |= g_str_equal(name, "spreadsheet");
  if (self->depth > 0) {
    start_in_cell(self, element, error);
  } else if (!self->is_spreadsheet) {
    start_in_styles(self, element, error);
  } else if (g_str_equal(name, "table")) {
    start_sheet(self, element, error);
  } else if (g_str_equal(name, "table-column")) {
    start_column(self, element);
  } else if (g_str_equal(name, "table-row")) {
    start_row(self, element);
  } else if (self->sheet &&
             (g_str_equal(name, "table-cell") || g_str_equal(name, "covered-table-cell"))) {
    start_cell(self, element, error);
  }
}

static gboolean
put_cell(const Reader *self, guint64 row, guint64 column, const char *text, GError **error)
{
  const Style *style = self->cell_style || column >= self->styled_columns
                           ? self->cell_style
                           : self->column_styles[column];
  gboolean is_struck = find_strike(self, style) == STRIKE_ON;
  const GString *kept = is_struck ? self->kept_if_struck : self->kept;
  gboolean is_whole = kept->len == self->text->len && (kept->len > 0 || !is_struck);

  self->sheet->strikes_by_rule |= style && style->strikes_by_rule;
  return mln_archive_put_cell(self->archive, self->sheet, row, column,
                              &(MlnCell){.text = text,
                                         .kept = is_whole ? NULL : kept->str,
                                         .is_hidden = self->is_row_hidden},
                              error);
}

/* A number's displayed text may be rounded, so it supplies only the leading zeros. */
static void
end_cell(Reader *self, GError **error)
{
  const GString *shown = self->text;
  gboolean is_digits = strspn(shown->str, "0123456789") == shown->len;
  g_autofree char *text = self->number && *self->number && shown->str[0] != '#'
                              ? mln_number_as_cell(self->number, is_digits ? (int)shown->len : 0)
                              : g_strdup(shown->str);
  guint64 end = MIN(self->column + self->columns, MLN_SHEET_COLUMNS_MAX);
  g_autofree char *tidy = mln_sheet_tidy_cell(g_string_new(text));

  for (guint i = 0; *tidy && self->column < end && i < self->rows; i++)
    for (guint64 column = self->column; column < end; column++)
      if (!put_cell(self, self->row + i, column, text, error))
        return;
  self->column += self->columns;
}

static void
end_sheet(Reader *self, GError **error)
{
  for (guint i = 0; self->sheet && i < self->merges->len; i++)
    if (!mln_archive_merge(self->archive, self->sheet, &g_array_index(self->merges, MlnMerge, i),
                           error))
      break;
  g_array_set_size(self->merges, 0);
}

static void
end_element(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  if (self->depth == self->skipped_from)
    self->skipped_from = 0;
  if (self->depth == 0 && g_str_equal(name, "table"))
    end_sheet(self, error);
  else if (self->depth == 0)
    end_in_styles(self, name, error);
  else if (--self->depth == 0)
    end_cell(self, error);
}

gboolean
mln_ods_read(MlnArchive *archive, GPtrArray *book, GError **error)
{
  static const MlnXmlHandlers content = {
      .start = start_element, .end = end_element, .text = take_text};
  static const char manifest[] = "META-INF/manifest.xml";
  static const MlnXmlHandlers named_styles = {.start = start_in_styles, .end = end_in_styles};
  g_autoptr(GHashTable) styles =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)style_free);
  g_autoptr(GArray) merges = g_array_new(FALSE, FALSE, sizeof(MlnMerge));
  g_autoptr(GString) text = g_string_new(NULL);
  g_autoptr(GString) kept = g_string_new(NULL);
  g_autoptr(GString) kept_if_struck = g_string_new(NULL);
  Reader reader = {.archive = archive,
                   .book = book,
                   .styles = styles,
                   .merges = merges,
                   .text = text,
                   .kept = kept,
                   .kept_if_struck = kept_if_struck};
  gboolean is_read =
      (!mln_archive_has(archive, manifest) ||
       mln_archive_read(archive, manifest, &(MlnXmlHandlers){.start = start_in_manifest}, NULL,
                        error)) &&
      (!mln_archive_has(archive, "styles.xml") ||
       mln_archive_read(archive, "styles.xml", &named_styles, &reader, error)) &&
      mln_archive_read(archive, "content.xml", &content, &reader, error);

  g_free(reader.number);
  return is_read;
}
