/* Where the wall lies in the drawing: fitting, zooming and panning. */

#include "ui/wall/drawing/wall-view-private.h"

#include <math.h>

#define MARGIN 16
#define LONG_SIDE_MAX 400.0
#define ZOOM_STEP 1.5

static MlnSize
size_of(const MlnWallView *self)
{
  return self->wall ? mln_wall_get_size(self->wall) : (MlnSize){1, 1};
}

/* Where the wall starts along one side of the widget. */
static float
settle(GtkAdjustment *adjustment, int room, double length)
{
  double whole = length + 2 * MARGIN;

  if (adjustment)
    gtk_adjustment_configure(adjustment,
                             CLAMP(gtk_adjustment_get_value(adjustment), 0, MAX(whole - room, 0)),
                             0, MAX(whole, room), room / 10.0, room * 0.9, room);
  return (float)floor(adjustment && whole > room ? MARGIN - gtk_adjustment_get_value(adjustment)
                                                 : (room - length) / 2);
}

void
mln_viewport_allocate(MlnWallView *self)
{
  MlnViewport *viewport = &self->viewport;
  MlnSize size = size_of(self);
  int width = gtk_widget_get_width(GTK_WIDGET(self));
  int height = gtk_widget_get_height(GTK_WIDGET(self));
  gboolean upright = self->wall && mln_wall_get_rotation(self->wall) != MLN_ROTATION_NONE;
  double wide = upright ? 9.0 / 16 : 1;
  double tall = upright ? 1 : 9.0 / 16;
  double fitting =
      MIN((width - 2 * MARGIN) / (size.columns * wide), (height - 2 * MARGIN) / (size.rows * tall));

  fitting = CLAMP(fitting, 4, LONG_SIDE_MAX);
  viewport->zoom_max = LONG_SIDE_MAX / fitting;
  viewport->zoom = CLAMP(viewport->zoom, 1, viewport->zoom_max);

  double across = floor(fitting * viewport->zoom * wide);
  double down = floor(fitting * viewport->zoom * tall);
  int seam = MIN(across, down) > 90 ? 4 : MIN(across, down) > 40 ? 2 : 1;
  /* The cable is drawn in the seams, where it cannot cross any text. */
  viewport->seam = self->has_path ? MIN(MAX(seam * 3, 6), (int)MIN(across, down) / 4) : seam;
  viewport->first.size = GRAPHENE_SIZE_INIT((float)across, (float)down);
  viewport->first.origin.x =
      settle(viewport->adjustments[GTK_ORIENTATION_HORIZONTAL], width, across * size.columns);
  viewport->first.origin.y =
      settle(viewport->adjustments[GTK_ORIENTATION_VERTICAL], height, down * size.rows);
}

graphene_rect_t
mln_viewport_zone_bounds(const MlnWallView *self, const MlnZone *zone)
{
  const graphene_rect_t *first = &self->viewport.first;

  return GRAPHENE_RECT_INIT(first->origin.x + (float)zone->column * first->size.width,
                            first->origin.y + (float)zone->row * first->size.height,
                            (float)zone->size.columns * first->size.width,
                            (float)zone->size.rows * first->size.height);
}

graphene_rect_t
mln_viewport_tile_bounds(const MlnWallView *self, guint tile)
{
  guint columns = size_of(self).columns;

  return mln_viewport_zone_bounds(
      self, &(MlnZone){.column = tile % columns, .row = tile / columns, .size = {1, 1}});
}

gboolean
mln_viewport_shows(const MlnWallView *self, guint tile)
{
  graphene_rect_t bounds = mln_viewport_tile_bounds(self, tile);

  return graphene_rect_intersection(
      &bounds,
      &GRAPHENE_RECT_INIT(0, 0, (float)gtk_widget_get_width(GTK_WIDGET(self)),
                          (float)gtk_widget_get_height(GTK_WIDGET(self))),
      NULL);
}

gboolean
mln_viewport_tile_at(const MlnWallView *self, double x, double y, guint *tile)
{
  const graphene_rect_t *first = &self->viewport.first;
  MlnSize size = size_of(self);
  int column = (int)floor((x - (double)first->origin.x) / (double)first->size.width);
  int row = (int)floor((y - (double)first->origin.y) / (double)first->size.height);

  *tile = (guint)CLAMP(row, 0, (int)size.rows - 1) * size.columns +
          (guint)CLAMP(column, 0, (int)size.columns - 1);
  return column >= 0 && row >= 0 && column < (int)size.columns && row < (int)size.rows;
}

void
mln_viewport_pan(MlnWallView *self, double dx, double dy)
{
  const double by[] = {[GTK_ORIENTATION_HORIZONTAL] = dx, [GTK_ORIENTATION_VERTICAL] = dy};

  for (gsize i = 0; i < G_N_ELEMENTS(by); i++)
    if (self->viewport.adjustments[i])
      gtk_adjustment_set_value(self->viewport.adjustments[i],
                               gtk_adjustment_get_value(self->viewport.adjustments[i]) + by[i]);
  mln_viewport_allocate(self);
}

void
mln_viewport_zoom_by(MlnWallView *self, double factor, graphene_point_t fixed)
{
  const graphene_rect_t *first = &self->viewport.first;
  float columns = (fixed.x - first->origin.x) / first->size.width;
  float rows = (fixed.y - first->origin.y) / first->size.height;

  self->viewport.zoom *= factor;
  mln_viewport_allocate(self);
  mln_viewport_pan(self, (double)(first->origin.x + columns * first->size.width - fixed.x),
                   (double)(first->origin.y + rows * first->size.height - fixed.y));
  gtk_widget_queue_allocate(GTK_WIDGET(self));
}

void
mln_wall_view_zoom(MlnWallView *self, int direction)
{
  mln_viewport_zoom_by(self, direction ? pow(ZOOM_STEP, direction) : 0,
                       GRAPHENE_POINT_INIT((float)gtk_widget_get_width(GTK_WIDGET(self)) / 2,
                                           (float)gtk_widget_get_height(GTK_WIDGET(self)) / 2));
  if (mln_wall_view_count_selected(self) > 0)
    mln_viewport_reveal(self, self->cursor);
}

gboolean
mln_wall_view_can_zoom(MlnWallView *self, int direction)
{
  return direction > 0 ? self->viewport.zoom < self->viewport.zoom_max : self->viewport.zoom > 1;
}

static double
overshoot(float start, float length, int room)
{
  return start < 0                         ? (double)start - MARGIN
         : (double)(start + length) > room ? (double)(start + length) - room + MARGIN
                                           : 0;
}

void
mln_viewport_reveal(MlnWallView *self, guint tile)
{
  graphene_rect_t bounds = mln_viewport_tile_bounds(self, tile);

  if (self->viewport.zoom > 1)
    mln_viewport_pan(
        self, overshoot(bounds.origin.x, bounds.size.width, gtk_widget_get_width(GTK_WIDGET(self))),
        overshoot(bounds.origin.y, bounds.size.height, gtk_widget_get_height(GTK_WIDGET(self))));
}
