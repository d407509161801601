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

guint
mln_cabling_trace(MlnCabling cabling, MlnSize size, const gboolean *gaps, guint *tiles)
{
  guint count = 0;

  for (guint nth = 0; nth < size.columns * size.rows; nth++) {
    guint tile = mln_cabling_tile(cabling, size, nth);

    if (!gaps || !gaps[tile])
      tiles[count++] = tile;
  }
  return count;
}

gboolean
mln_cabling_infer(MlnSize size, const gboolean *gaps, const guint *tiles, guint known,
                  MlnCabling *cabling)
{
  guint first[MLN_WALL_TILES_MAX];
  gboolean found = FALSE;

  for (guint i = 0; i < MLN_N_ORDERS * MLN_N_CORNERS; i++) {
    MlnCabling each = {.order = i / MLN_N_CORNERS, .corner = i % MLN_N_CORNERS};
    guint path[MLN_WALL_TILES_MAX];
    guint count = mln_cabling_trace(each, size, gaps, path);

    if (count < known || memcmp(path, tiles, known * sizeof *path) != 0)
      continue;
    /* On a wall of one row, several orders are one and the same path. */
    if (found && memcmp(path, first, count * sizeof *path) != 0)
      return FALSE;
    if (!found)
      *cabling = each;
    memcpy(first, path, count * sizeof *path);
    found = TRUE;
  }
  return found;
}
