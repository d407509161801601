/* What the columns of a display list mean. */
#pragma once

#include "import/sheet.h"

typedef enum {
  MLN_COLUMN_IGNORED,
  MLN_COLUMN_NAME,
  MLN_COLUMN_ADDRESS,
  MLN_COLUMN_PORT,
  MLN_COLUMN_ID,
  MLN_COLUMN_MODEL,
  MLN_COLUMN_MAKE,
  MLN_COLUMN_TYPE,
  MLN_COLUMN_ROOM,
  MLN_COLUMN_MAC,
  MLN_COLUMN_SERIAL,
  MLN_COLUMN_NOTES,
  MLN_COLUMN_BAUD,
  MLN_COLUMN_FIXED,
  MLN_N_COLUMNS,
} MlnColumn;

typedef struct {
  guint first_row; /* the first below the headings; 0 if there are none */
  MlnColumn columns[MLN_SHEET_COLUMNS_MAX];
  GHashTable *ports; /* "COM3" -> the path of that port here; not owned, and may be NULL */
} MlnMapping;

/* From the headings where there are any, and otherwise from what the cells look like. */
MlnMapping mln_mapping_guess(const MlnSheet *sheet);

/* Makes @mapping from the headings in @row. FALSE if that is not a row of headings. */
gboolean mln_mapping_from_headings(const MlnSheet *sheet, guint row, MlnMapping *mapping);

/* The first filled cell of @row that is mapped to @column, or "". */
const char *mln_mapping_cell(const MlnMapping *mapping, const MlnSheet *sheet, guint row,
                             MlnColumn column);

/* Translated. */
const char *mln_column_label(MlnColumn column);
