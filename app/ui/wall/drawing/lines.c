/* What is drawn between the tiles, and over them while the user drags. */

#include "ui/wall/drawing/wall-view-private.h"

static void
add_rectangle(cairo_t *cr, graphene_rect_t bounds)
{
  cairo_rectangle(cr, (double)bounds.origin.x, (double)bounds.origin.y, (double)bounds.size.width,
                  (double)bounds.size.height);
}

/* An arrowhead that points along @dx and @dy, in the seam ahead of @tile for a @side of 1, and
 * behind it for -1. */
static void
add_arrow(const MlnWallView *self, cairo_t *cr, guint tile, int dx, int dy, int side)
{
  graphene_rect_t bounds = mln_viewport_tile_bounds(self, tile);
  double x = (double)bounds.origin.x + (double)bounds.size.width * (1 + side * dx) / 2;
  double y = (double)bounds.origin.y + (double)bounds.size.height * (1 + side * dy) / 2;
  double half = self->viewport.seam / 2.0;
  double spread = half * 1.8;

  cairo_move_to(cr, x + dx * half, y + dy * half);
  cairo_line_to(cr, x - dx * half + dy * spread, y - dy * half + dx * spread);
  cairo_line_to(cr, x - dx * half - dy * spread, y - dy * half - dx * spread);
  cairo_close_path(cr);
}

/* Each run of neighbors has an arrow into its first tile, and one from each tile to the next. */
static void
draw_path(const MlnWallView *self, cairo_t *cr)
{
  MlnSize size = mln_wall_get_size(self->wall);
  gboolean gaps[MLN_WALL_TILES_MAX];
  guint tiles[MLN_WALL_TILES_MAX];
  gboolean starts_run = TRUE;

  mln_wall_list_gaps(self->wall, gaps);

  guint count = mln_cabling_trace(self->path, size, gaps, tiles);
  for (guint nth = 0; nth + 1 < count; nth++) {
    int dx = (int)(tiles[nth + 1] % size.columns) - (int)(tiles[nth] % size.columns);
    int dy = (int)(tiles[nth + 1] / size.columns) - (int)(tiles[nth] / size.columns);
    gboolean adjoins = ABS(dx) + ABS(dy) == 1;

    if (adjoins && starts_run)
      add_arrow(self, cr, tiles[nth], dx, dy, -1);
    if (adjoins)
      add_arrow(self, cr, tiles[nth], dx, dy, 1);
    starts_run = !adjoins;
  }
  cairo_fill(cr);
}

void
mln_wall_view_draw_lines(MlnWallView *self, GtkSnapshot *into)
{
  GtkWidget *widget = GTK_WIDGET(self);
  const GArray *zones = mln_wall_get_zones(self->wall);
  guint n_zones = self->room.is_quiet ? 0 : zones->len;
  gboolean has_band = self->dragging && self->use == MLN_TILES_SELECTED;

  if (n_zones == 0 && !self->has_path && !has_band)
    return;

  cairo_t *cr =
      gtk_snapshot_append_cairo(into, &GRAPHENE_RECT_INIT(0, 0, (float)gtk_widget_get_width(widget),
                                                          (float)gtk_widget_get_height(widget)));
  cairo_set_source_rgb(cr, 0.6, 0.76, 0.95);
  for (guint i = 0; i < n_zones; i++)
    add_rectangle(cr, mln_viewport_zone_bounds(self, &g_array_index(zones, MlnZone, i)));
  cairo_stroke(cr);
  if (self->has_path)
    draw_path(self, cr);
  if (has_band) {
    cairo_set_source_rgba(cr, 1, 1, 1, 0.25);
    add_rectangle(cr, self->band);
    cairo_fill(cr);
  }
  cairo_destroy(cr);
}
