/* Where the tables of a display list are, and what their columns mean. */
#pragma once

#include "import/headings.h"
#include "import/sheet.h"

#define MLN_TABLES_MAX 16

typedef struct {
  guint first_column;
  guint end_column;   /* the one after its last */
  guint first_row;    /* the first below the headings */
  guint heading_rows; /* 0, 1 or 2 */
} MlnTable;

typedef struct {
  MlnColumn column;
  const MlnFeature *feature; /* for MLN_COLUMN_SETTING */
} MlnMeaning;

typedef struct {
  MlnMeaning meanings[MLN_SHEET_COLUMNS_MAX];
  MlnTable tables[MLN_TABLES_MAX]; /* side by side; together they have every column */
  guint n_tables;
} MlnMapping;

/* From the headings where there are any, and otherwise from what the cells look like. */
MlnMapping mln_mapping_guess(const MlnSheet *sheet);

/* If headings start at @row, maps the columns of @table by them, and moves @table below them. */
gboolean mln_mapping_from_headings(MlnMapping *mapping, MlnTable *table, const MlnSheet *sheet,
                                   guint row);

/* The user's corrections. A meaning moves from the column that had it, except that a second name
 * and address in one table make it two tables. */
void mln_mapping_choose(MlnMapping *mapping, guint column, MlnMeaning meaning);
void mln_mapping_set_first_row(MlnMapping *mapping, guint row);

gboolean mln_mapping_has(const MlnMapping *mapping, const MlnTable *table, MlnColumn column);
const MlnTable *mln_mapping_find_table(const MlnMapping *mapping, guint column);

/* Both rows of a column's heading as one line of text, which may be empty. */
char *mln_table_heading(const MlnTable *table, const MlnSheet *sheet, guint column);

/* A sentence for each column of @table that is not imported, and perhaps should be. */
GPtrArray *mln_mapping_list_doubts(const MlnMapping *mapping, const MlnTable *table,
                                   const MlnSheet *sheet);
