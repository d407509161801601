#include "base/text.h"
#include "import/cells.h"
#include "import/table.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

/* Added to a heading's rank. Each outweighs all that are listed after it. */
#define RANK_WITHOUT_ADDRESSES 10000
#define RANK_SUBJECT_UNSAID 1000

#define SPLITS_TRIED 32

gboolean
mln_mapping_has(const MlnMapping *mapping, const MlnTable *table, MlnColumn column)
{
  for (guint i = table->first_column; i < table->end_column; i++)
    if (mapping->meanings[i].column == column)
      return TRUE;
  return FALSE;
}

const MlnTable *
mln_mapping_find_table(const MlnMapping *mapping, guint column)
{
  const MlnTable *table = mapping->tables;

  while (table + 1 < mapping->tables + mapping->n_tables && column >= table->end_column)
    table++;
  return table;
}

typedef struct {
  MlnMapping *mapping;
  const MlnTable *table;
  const MlnSheet *sheet;
  MlnHeading headings[MLN_SHEET_COLUMNS_MAX];
  MlnSubject worst; /* columns about any later subject are not imported */
} Choice;

static guint
rank_column(const Choice *choice, guint at)
{
  const MlnHeading *heading = &choice->headings[at];
  guint rank = heading->rank;

  /* "Set ID" is a better heading than "Screen ID", and "Name" is a better one than "Screen". */
  if (heading->column != MLN_COLUMN_NAME && heading->column != MLN_COLUMN_ID &&
      heading->subject != MLN_SUBJECT_DISPLAY)
    rank += RANK_SUBJECT_UNSAID;
  if (heading->column == MLN_COLUMN_ADDRESS &&
      !mln_table_look_at(choice->table, choice->sheet, at, FALSE).has_address)
    rank += RANK_WITHOUT_ADDRESSES;
  return rank;
}

/* Maps the best column for @column. Of equal ones, that is the @nth. Returns how many columns with
 * such a heading come before it, whatever their subject. */
static guint
choose_column(const Choice *choice, MlnColumn column, guint nth)
{
  guint best = G_MAXUINT;
  guint at = 0;
  guint before = 0;

  for (guint i = choice->table->first_column, seen = 0; i < choice->table->end_column; i++) {
    if (choice->headings[i].column != column)
      continue;

    guint rank = choice->headings[i].subject <= choice->worst ? rank_column(choice, i) : G_MAXUINT;
    if (rank < best || (rank == best && seen == nth)) {
      best = rank;
      at = i;
      before = seen;
    }
    seen++;
  }
  if (best != G_MAXUINT)
    choice->mapping->meanings[at].column = column;
  return before;
}

/* A list that has the wall's rows and columns needs no tiling settings. */
static void
choose_settings(const Choice *choice)
{
  g_autoptr(GHashTable) taken = g_hash_table_new(NULL, NULL);
  gboolean is_drawn = mln_mapping_has(choice->mapping, choice->table, MLN_COLUMN_ROW) &&
                      mln_mapping_has(choice->mapping, choice->table, MLN_COLUMN_COLUMN);

  for (guint i = choice->table->first_column; i < choice->table->end_column; i++) {
    const MlnFeature *feature = choice->headings[i].feature;

    if (feature && choice->headings[i].subject <= MLN_SUBJECT_DISPLAY &&
        !(is_drawn && g_strv_contains(mln_tile_names, feature->name)) &&
        g_hash_table_add(taken, (gpointer)feature))
      choice->mapping->meanings[i] = (MlnMeaning){.column = MLN_COLUMN_SETTING, .feature = feature};
  }
}

/* A column with a vague heading stays mapped only if its cells look right. */
static void
check_vague_headings(const Choice *choice)
{
  for (guint i = choice->table->first_column; i < choice->table->end_column; i++) {
    MlnColumn column = choice->mapping->meanings[i].column;
    gboolean is_id = column == MLN_COLUMN_ID;
    MlnColumn seen = column && choice->headings[i].is_vague
                         ? mln_table_look_at(choice->table, choice->sheet, i, is_id).likeliest
                         : column;

    if (seen != column && seen != MLN_COLUMN_IGNORED)
      choice->mapping->meanings[i].column =
          seen == MLN_COLUMN_NAME && is_id &&
                  !mln_mapping_has(choice->mapping, choice->table, MLN_COLUMN_NAME)
              ? MLN_COLUMN_NAME
              : MLN_COLUMN_IGNORED;
  }
}

/* Under an unknown heading, only addresses are recognized from their cells. */
static void
choose_by_cells(const Choice *choice)
{
  MlnMapping *mapping = choice->mapping;
  const MlnTable *table = choice->table;

  for (guint i = table->first_column; i < table->end_column; i++) {
    if (mapping->meanings[i].column || choice->headings[i].subject > choice->worst ||
        (table->heading_rows > 0 && mln_mapping_has(mapping, table, MLN_COLUMN_ADDRESS)))
      continue;

    MlnColumn column = mln_table_look_at(table, choice->sheet, i, FALSE).likeliest;
    if (column == MLN_COLUMN_NAME && mln_mapping_has(mapping, table, column))
      column = MLN_COLUMN_ROOM;
    if (!mln_mapping_has(mapping, table, column) &&
        (table->heading_rows == 0 || column == MLN_COLUMN_ADDRESS))
      mapping->meanings[i].column = column;
  }
}

static void
choose_columns(const Choice *choice, gboolean reads_cells)
{
  for (guint i = choice->table->first_column; i < choice->table->end_column; i++)
    choice->mapping->meanings[i] = (MlnMeaning){0};

  /* In "IP (player), MAC, IP (display), MAC", the second address has the second MAC address. */
  guint nth = choose_column(choice, MLN_COLUMN_ADDRESS, 0);
  for (MlnColumn column = MLN_COLUMN_NAME; column < MLN_COLUMN_SETTING; column++)
    if (column != MLN_COLUMN_ADDRESS)
      choose_column(choice, column, nth);
  check_vague_headings(choice);
  choose_settings(choice);
  if (reads_cells)
    choose_by_cells(choice);
}

/* A gateway is a serial one if the list has monitor IDs, and no other address. Returns whether a
 * column holds the addresses. */
static gboolean
map_table(MlnMapping *mapping, const MlnTable *table, const MlnSheet *sheet, gboolean reads_cells)
{
  Choice choice = {
      .mapping = mapping, .table = table, .sheet = sheet, .worst = MLN_SUBJECT_DISPLAY};

  mln_table_read_headings(table, sheet, choice.headings);
  choose_columns(&choice, reads_cells);
  if (!mln_mapping_has(mapping, table, MLN_COLUMN_ADDRESS) &&
      mln_mapping_has(mapping, table, MLN_COLUMN_ID)) {
    choice.worst = MLN_SUBJECT_GATEWAY;
    choose_columns(&choice, reads_cells);
  }
  return mln_mapping_has(mapping, table, MLN_COLUMN_ADDRESS);
}

gboolean
mln_mapping_from_headings(MlnMapping *mapping, MlnTable *table, const MlnSheet *sheet, guint row)
{
  MlnTable found = *table;

  if (!mln_table_find_headings(&found, sheet, row))
    return FALSE;

  MlnMapping mapped = *mapping;
  if (!map_table(&mapped, &found, sheet, FALSE))
    return FALSE;
  *mapping = mapped;
  *table = found;
  return TRUE;
}

static guint
find_first_filled_row(const MlnSheet *sheet)
{
  guint row = 0;

  while (row < sheet->rows->len && !*(char **)sheet->rows->pdata[row])
    row++;
  return row;
}

/* Whether the row above @row has even one known heading. */
static gboolean
has_weak_headings(const MlnTable *table, const MlnSheet *sheet, guint row)
{
  for (guint i = table->first_column; row > 0 && i < table->end_column; i++)
    if (mln_heading_read(mln_sheet_cell(sheet, row - 1, i)).column)
      return TRUE;
  return FALSE;
}

/* Finds the first row of @table, and maps its columns. Returns whether one holds the addresses. */
static gboolean
guess_table(MlnMapping *mapping, MlnTable *table, const MlnSheet *sheet)
{
  guint first = find_first_filled_row(sheet);
  guint end = MIN(sheet->rows->len, first + MLN_ROWS_SAMPLED);

  table->first_row = first;
  table->heading_rows = 0;
  for (guint row = first; row < end; row++) {
    if (!mln_table_find_headings(table, sheet, row))
      continue;
    if (map_table(mapping, table, sheet, FALSE))
      return TRUE;
    row = table->first_row - 1;
  }
  for (guint row = first; table->heading_rows == 0 && row < end; row++) {
    if (!mln_table_row_holds_address(table, sheet, row))
      continue;
    if (has_weak_headings(table, sheet, row)) {
      table->first_row = row;
      table->heading_rows = 1;
    }
    break;
  }
  return map_table(mapping, table, sheet, TRUE);
}

static gboolean
is_empty_column(const MlnSheet *sheet, guint column)
{
  guint first = find_first_filled_row(sheet);

  for (guint row = first; row < MIN(sheet->rows->len, first + MLN_ROWS_SAMPLED); row++)
    if (*mln_sheet_cell(sheet, row, column))
      return FALSE;
  return TRUE;
}

/* Another table may start after an empty column, or where a heading comes again. */
static gboolean
may_start_table(const MlnTable *table, const MlnSheet *sheet, guint column)
{
  const char *heading =
      table->heading_rows > 0 ? mln_sheet_cell(sheet, table->first_row - 1, column) : "";

  for (guint i = table->first_column; *heading && i < column; i++)
    if (mln_text_same_name(mln_sheet_cell(sheet, table->first_row - 1, i), heading))
      return TRUE;
  return is_empty_column(sheet, column - 1) && !is_empty_column(sheet, column);
}

/* Splits the last table at @column, if each part has addresses, and both or neither have names. */
static gboolean
try_split(MlnMapping *mapping, const MlnSheet *sheet, guint column)
{
  MlnMapping split = *mapping;
  MlnTable *left = &split.tables[split.n_tables - 1];
  MlnTable *right = &split.tables[split.n_tables++];

  *right = *left;
  left->end_column = right->first_column = column;
  if (!guess_table(&split, left, sheet) || !guess_table(&split, right, sheet) ||
      mln_mapping_has(&split, left, MLN_COLUMN_NAME) !=
          mln_mapping_has(&split, right, MLN_COLUMN_NAME) ||
      (left->heading_rows > 0) != (right->heading_rows > 0))
    return FALSE;
  *mapping = split;
  return TRUE;
}

MlnMapping
mln_mapping_guess(const MlnSheet *sheet)
{
  MlnMapping mapping = {.tables = {{.end_column = sheet->columns}}, .n_tables = 1};

  if (!guess_table(&mapping, mapping.tables, sheet))
    return mapping;
  for (guint i = 1, tried = 0;
       i < sheet->columns && mapping.n_tables < MLN_TABLES_MAX && tried < SPLITS_TRIED; i++)
    if (may_start_table(&mapping.tables[mapping.n_tables - 1], sheet, i)) {
      try_split(&mapping, sheet, i);
      tried++;
    }
  return mapping;
}

/* The first column at which a meaning comes again, if both sides then have a name and an address;
 * or 0. */
static guint
find_second_table(const MlnMapping *mapping, const MlnTable *table)
{
  MlnTable left = *table;
  MlnTable right = *table;

  for (guint i = table->first_column + 1; i < table->end_column; i++) {
    MlnColumn column = mapping->meanings[i].column;

    left.end_column = right.first_column = i;
    if (column && column != MLN_COLUMN_SETTING && mln_mapping_has(mapping, &left, column) &&
        mln_mapping_has(mapping, &left, MLN_COLUMN_NAME) &&
        mln_mapping_has(mapping, &left, MLN_COLUMN_ADDRESS) &&
        mln_mapping_has(mapping, &right, MLN_COLUMN_NAME) &&
        mln_mapping_has(mapping, &right, MLN_COLUMN_ADDRESS))
      return i;
  }
  return 0;
}

void
mln_mapping_choose(MlnMapping *mapping, guint column, MlnMeaning meaning)
{
  guint index = (guint)(mln_mapping_find_table(mapping, column) - mapping->tables);
  MlnTable *table = &mapping->tables[index];

  mapping->meanings[column] = meaning;

  guint start = find_second_table(mapping, table);
  if (start == 0 || mapping->n_tables == MLN_TABLES_MAX) {
    /* A second name stays, as it may be the start of a second table. */
    for (guint i = table->first_column; meaning.column != MLN_COLUMN_NAME && i < table->end_column;
         i++)
      if (i != column && mapping->meanings[i].column == meaning.column &&
          mapping->meanings[i].feature == meaning.feature)
        mapping->meanings[i] = (MlnMeaning){0};
    return;
  }
  memmove(table + 1, table, (mapping->n_tables++ - index) * sizeof *table);
  table[0].end_column = table[1].first_column = start;
}

void
mln_mapping_set_first_row(MlnMapping *mapping, guint row)
{
  guint old = mapping->tables[0].first_row;

  for (MlnTable *table = mapping->tables; table < mapping->tables + mapping->n_tables; table++)
    if (table->first_row == old) {
      table->first_row = row;
      table->heading_rows = MIN(MAX(table->heading_rows, 1), row);
    }
}

static char *
describe_doubt(const MlnMapping *mapping, const MlnTable *table, const MlnSheet *sheet,
               const MlnHeading *heading, guint column)
{
  g_autofree char *letter = mln_sheet_name_column(column);
  g_autofree char *text = mln_table_heading(table, sheet, column);
  g_autofree char *quoted = mln_cell_quote(text);
  g_autofree char *name =
      *quoted ? g_strdup_printf(_("%s (“%s”)"), letter, quoted) : g_strdup(letter);
  MlnTable before = {.first_column = table->first_column, .end_column = column};

  if (mapping->meanings[column].column == MLN_COLUMN_NAME &&
      mln_mapping_has(mapping, &before, MLN_COLUMN_NAME))
    return g_strdup_printf(
        _("Column %s is a second name, and counts only where the first is empty"), name);
  if (mapping->meanings[column].column || heading->subject > MLN_SUBJECT_DISPLAY)
    return NULL;

  MlnLooks looks = mln_table_look_at(table, sheet, column, FALSE);
  if (looks.likeliest == MLN_COLUMN_ADDRESS)
    return g_strdup_printf(_("Column %s holds addresses too, and was not read"), name);
  if (!looks.likeliest || !heading->column)
    return NULL;
  if (heading->column == MLN_COLUMN_ID && !mln_mapping_has(mapping, table, MLN_COLUMN_ID))
    return g_strdup_printf(_("Column %s was not read as monitor IDs"), name);
  for (guint i = table->first_column; i < table->end_column; i++) {
    g_autofree char *other =
        mapping->meanings[i].column ? mln_table_heading(table, sheet, i) : NULL;

    if (other && mln_text_same_name(other, text))
      return g_strdup_printf(_("Column %s has the heading of another, and was not read"), name);
  }
  return NULL;
}

GPtrArray *
mln_mapping_list_doubts(const MlnMapping *mapping, const MlnTable *table, const MlnSheet *sheet)
{
  GPtrArray *doubts = g_ptr_array_new_with_free_func(g_free);
  MlnHeading headings[MLN_SHEET_COLUMNS_MAX];

  mln_table_read_headings(table, sheet, headings);
  for (guint i = table->first_column; i < table->end_column; i++) {
    char *doubt = describe_doubt(mapping, table, sheet, &headings[i], i);

    if (doubt)
      g_ptr_array_add(doubts, doubt);
  }
  return doubts;
}
