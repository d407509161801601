/* Reads the headings of one table, and judges its columns by their cells. */
#pragma once

#include "import/columns.h"

#define MLN_ROWS_SAMPLED 100

/* If headings start at @row, within the columns of @table, moves @table below them. */
gboolean mln_table_find_headings(MlnTable *table, const MlnSheet *sheet, guint row);

/* Fills the elements of @headings that are columns of @table. */
void mln_table_read_headings(const MlnTable *table, const MlnSheet *sheet, MlnHeading *headings);

gboolean mln_table_row_holds_address(const MlnTable *table, const MlnSheet *sheet, guint row);

typedef struct {
  MlnColumn likeliest; /* what most of the cells look like; MLN_COLUMN_IGNORED if all are blank */
  gboolean has_address;
} MlnLooks;

/* @is_headed_id counts what a spreadsheet or a typing error has made of IDs as IDs. */
MlnLooks mln_table_look_at(const MlnTable *table, const MlnSheet *sheet, guint column,
                           gboolean is_headed_id);
