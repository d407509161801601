#include "site/cabling.h"

const char *const mln_order_names[] = {"rows", "columns", "snake", "column-snake", NULL};
const char *const mln_corner_names[] = {"top-left", "top-right", "bottom-left", "bottom-right",
                                        NULL};

guint
mln_cabling_tile(MlnCabling cabling, MlnSize size, guint nth)
{
  gboolean by_columns =
      cabling.order == MLN_ORDER_COLUMNS || cabling.order == MLN_ORDER_COLUMN_SNAKE;
  guint run_length = by_columns ? size.rows : size.columns;
  guint run = nth / run_length;
  guint along = nth % run_length;

  if ((cabling.order == MLN_ORDER_SNAKE || cabling.order == MLN_ORDER_COLUMN_SNAKE) && run % 2 == 1)
    along = run_length - 1 - along;

  guint column = by_columns ? run : along;
  guint row = by_columns ? along : run;
  if (cabling.corner == MLN_CORNER_TOP_RIGHT || cabling.corner == MLN_CORNER_BOTTOM_RIGHT)
    column = size.columns - 1 - column;
  if (cabling.corner == MLN_CORNER_BOTTOM_LEFT || cabling.corner == MLN_CORNER_BOTTOM_RIGHT)
    row = size.rows - 1 - row;
  return row * size.columns + column;
}

static gboolean
starts_with(MlnCabling cabling, MlnSize size, const guint *tiles, guint known)
{
  for (guint nth = 0; nth < known; nth++)
    if (mln_cabling_tile(cabling, size, nth) != tiles[nth])
      return FALSE;
  return TRUE;
}

/* On a wall of one row, several orders are one and the same path. */
static gboolean
same_path(MlnCabling a, MlnCabling b, MlnSize size)
{
  for (guint nth = 0; nth < size.columns * size.rows; nth++)
    if (mln_cabling_tile(a, size, nth) != mln_cabling_tile(b, size, nth))
      return FALSE;
  return TRUE;
}

gboolean
mln_cabling_infer(MlnSize size, const guint *tiles, guint known, MlnCabling *cabling)
{
  gboolean found = FALSE;

  for (guint i = 0; i < MLN_N_ORDERS * MLN_N_CORNERS; i++) {
    MlnCabling each = {.order = i / MLN_N_CORNERS, .corner = i % MLN_N_CORNERS};

    if (!starts_with(each, size, tiles, known))
      continue;
    if (found && !same_path(each, *cabling, size))
      return FALSE;
    if (!found)
      *cabling = each;
    found = TRUE;
  }
  return found;
}
