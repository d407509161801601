/* The orders in which a wall's displays may be chained. Tiles count from 0 at the top left, row by
 * row, as the audience sees them. */
#pragma once

#include <glib.h>

#define MLN_WALL_SIDE_MAX 15
#define MLN_WALL_TILES_MAX (MLN_WALL_SIDE_MAX * MLN_WALL_SIDE_MAX)

typedef enum {
  MLN_ORDER_ROWS,
  MLN_ORDER_COLUMNS,
  MLN_ORDER_SNAKE,
  MLN_ORDER_COLUMN_SNAKE,
  MLN_N_ORDERS,
} MlnOrder;

typedef enum {
  MLN_CORNER_TOP_LEFT,
  MLN_CORNER_TOP_RIGHT,
  MLN_CORNER_BOTTOM_LEFT,
  MLN_CORNER_BOTTOM_RIGHT,
  MLN_N_CORNERS,
} MlnCorner;

typedef struct {
  guint columns;
  guint rows;
} MlnSize;

typedef struct {
  MlnOrder order;
  MlnCorner corner;
} MlnCabling;

/* As mullionctl writes them; NULL ends each list. */
extern const char *const mln_order_names[];
extern const char *const mln_corner_names[];

/* The tile of the display that is @nth in the chain. */
guint mln_cabling_tile(MlnCabling cabling, MlnSize size, guint nth);

/* Fills @tiles with those that the chain visits, in order, and counts them. It passes by each tile
 * for which @gaps is TRUE; @gaps may be NULL. */
guint mln_cabling_trace(MlnCabling cabling, MlnSize size, const gboolean *gaps, guint *tiles);

/* Whether the @tiles of the first @known displays leave only one way for the chain to go on. */
gboolean mln_cabling_infer(MlnSize size, const gboolean *gaps, const guint *tiles, guint known,
                           MlnCabling *cabling);
