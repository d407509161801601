/* OpenDocument spreadsheets. Equal rows and cells are stored once, with a count. */

#include "import/archive.h"

#define SPACES_MAX 100

typedef struct {
  MlnArchive *archive;
  GPtrArray *book;
  gboolean is_spreadsheet;
  GHashTable *hidden_styles;
  char *style; /* the name of the style that is being parsed */

  MlnSheet *sheet;
  guint64 row;
  guint rows; /* how often the current row repeats */
  guint64 column;
  guint columns; /* how often the current cell repeats */

  guint depth;        /* 1 in a cell itself, and 0 outside */
  guint skipped_from; /* the depth of a comment or a drawing that is being skipped, or 0 */
  guint paragraphs;
  char *number; /* NULL unless the cell holds one */
  GString *text;
} Reader;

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
  if (self->text->len + len > MLN_CELL_MAX)
    mln_archive_fail_damaged(error);
  else
    g_string_append_len(self->text, text, (gssize)len);
}

static void
start_in_cell(Reader *self, const MlnElement *element, GError **error)
{
  gboolean is_paragraph = g_str_equal(element->name, "p");

  if (++self->depth == 2 && !is_paragraph)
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
start_cell(Reader *self, const MlnElement *element)
{
  self->depth = 1;
  self->paragraphs = 0;
  self->columns = mln_element_count(element, "number-columns-repeated", 1);
  g_free(self->number);
  self->number = g_str_equal(mln_element_get(element, "value-type"), "float")
                     ? g_strdup(mln_element_get(element, "value"))
                     : NULL;
  g_string_truncate(self->text, 0);
}

static void
start_element(gpointer data, const MlnElement *element, GError **error)
{
  Reader *self = data;
  const char *name = element->name;

  self->is_spreadsheet |= g_str_equal(name, "spreadsheet");
  if (self->depth > 0) {
    start_in_cell(self, element, error);
  } else if (g_str_equal(name, "style")) {
    g_free(self->style);
    self->style = g_strdup(mln_element_get(element, "name"));
  } else if (g_str_equal(name, "table-properties") && self->style &&
             g_str_equal(mln_element_get(element, "display"), "false")) {
    if (mln_archive_spend(self->archive, strlen(self->style), error))
      g_hash_table_add(self->hidden_styles, g_steal_pointer(&self->style));
  } else if (g_str_equal(name, "table") && self->is_spreadsheet) {
    self->sheet = mln_archive_add_sheet(self->book, mln_element_get(element, "name"), error);
    self->row = self->rows = 0;
    if (self->sheet)
      self->sheet->is_hidden =
          g_hash_table_contains(self->hidden_styles, mln_element_get(element, "style-name"));
  } else if (g_str_equal(name, "table-row")) {
    self->row += self->rows;
    self->rows = mln_element_count(element, "number-rows-repeated", 1);
    self->column = 0;
  } else if (self->sheet &&
             (g_str_equal(name, "table-cell") || g_str_equal(name, "covered-table-cell"))) {
    start_cell(self, element);
  }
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

  for (guint i = 0; *text && self->column < end && i < self->rows; i++)
    for (guint64 column = self->column; column < end; column++)
      if (!mln_archive_put_cell(self->archive, self->sheet, self->row + i, column, text, error))
        return;
  self->column += self->columns;
}

static void
end_element(gpointer data, const char *name, GError **error)
{
  Reader *self = data;

  if (self->depth == self->skipped_from)
    self->skipped_from = 0;
  if (self->depth > 0 && --self->depth == 0)
    end_cell(self, error);
}

gboolean
mln_ods_read(MlnArchive *archive, GPtrArray *book, GError **error)
{
  static const MlnXmlHandlers content = {
      .start = start_element, .end = end_element, .text = take_text};
  static const char manifest[] = "META-INF/manifest.xml";
  g_autoptr(GHashTable) hidden_styles =
      g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  g_autoptr(GString) text = g_string_new(NULL);
  Reader reader = {.archive = archive, .book = book, .hidden_styles = hidden_styles, .text = text};
  gboolean is_read =
      (!mln_archive_has(archive, manifest) ||
       mln_archive_read(archive, manifest, &(MlnXmlHandlers){.start = start_in_manifest}, NULL,
                        error)) &&
      mln_archive_read(archive, "content.xml", &content, &reader, error);

  g_free(reader.number);
  g_free(reader.style);
  return is_read;
}
