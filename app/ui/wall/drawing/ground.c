/* What is drawn behind the tiles: the light that they throw on the wall, and their bezels. */

#include "ui/wall/drawing/wall-view-private.h"

#include <math.h>

/* The glow is worked out for squares of this side, and scaled up smoothly. */
#define CELL 8
#define GLOW_STRENGTH 0.5F
#define FADE_CELLS 4
#define GLOW_REACH 26.0F

/* The two tiles whose middles are on either side of a point, along one side of the wall. */
typedef struct {
  guint tiles[2];
  float share;    /* of the second */
  float strength; /* 1 well inside the wall, falling to 0 outside it */
} Between;

static Between
locate(float point, float origin, float pitch, guint count)
{
  float at = CLAMP((point - origin) / pitch - 0.5F, 0, (float)count - 1);
  float outside = MAX(origin - point, point - origin - pitch * (float)count);

  return (Between){.tiles = {(guint)at, MIN((guint)at + 1, count - 1)},
                   .share = at - floorf(at),
                   .strength = 1 / (1 + expf(MIN(outside / GLOW_REACH, 20)))};
}

/* Premultiplied RGBA. */
static GBytes *
compute_glow(const MlnWallView *self, guint width, guint height)
{
  const graphene_rect_t *first = &self->viewport.first;
  MlnSize size = mln_wall_get_size(self->wall);
  GdkRGBA colors[MLN_WALL_TILES_MAX] = {0};
  g_autofree Between *columns = g_new(Between, width);
  guint8 *pixels = g_malloc0_n((gsize)width * height, 4);

  for (guint tile = 0; tile < self->tiles->len; tile++)
    colors[tile] = mln_tile_get_glow(self->tiles->pdata[tile]);
  for (guint x = 0; x < width; x++)
    columns[x] = locate(((float)x + 0.5F) * CELL, first->origin.x, first->size.width, size.columns);
  for (guint y = 0; y < height; y++) {
    Between row = locate(((float)y + 0.5F) * CELL, first->origin.y, first->size.height, size.rows);
    /* The ground goes on above and below the view, where a glow must not end in an edge. */
    float fade = MIN((float)MIN(y, height - 1 - y) / FADE_CELLS, 1);

    for (guint x = 0; x < width; x++) {
      guint8 *pixel = &pixels[((gsize)y * width + x) * 4];
      float scale =
          255 * fade * GLOW_STRENGTH * MIN(2 * row.strength, 1) * MIN(2 * columns[x].strength, 1);
      float sum[3] = {0};

      for (guint i = 0; i < 4; i++) {
        const GdkRGBA *color = &colors[row.tiles[i / 2] * size.columns + columns[x].tiles[i % 2]];
        float weight = scale * (i / 2 ? row.share : 1 - row.share) *
                       (i % 2 ? columns[x].share : 1 - columns[x].share);

        sum[0] += weight * color->red;
        sum[1] += weight * color->green;
        sum[2] += weight * color->blue;
      }
      for (guint i = 0; i < 3; i++) {
        pixel[i] = (guint8)sum[i];
        pixel[3] = MAX(pixel[3], pixel[i]);
      }
    }
  }
  return g_bytes_new_take(pixels, (gsize)width * height * 4);
}

static void
draw_glow(MlnWallView *self, GtkSnapshot *into)
{
  guint width = (guint)gtk_widget_get_width(GTK_WIDGET(self)) / CELL + 1;
  guint height = (guint)gtk_widget_get_height(GTK_WIDGET(self)) / CELL + 1;
  g_autoptr(GBytes) pixels = compute_glow(self, width, height);

  /* With the same texture, GTK redraws only the tiles that have changed. */
  if (!self->glow || gdk_texture_get_width(self->glow) != (int)width ||
      !g_bytes_equal(pixels, self->glow_pixels)) {
    g_clear_object(&self->glow);
    g_clear_pointer(&self->glow_pixels, g_bytes_unref);
    self->glow = gdk_memory_texture_new((int)width, (int)height, GDK_MEMORY_R8G8B8A8_PREMULTIPLIED,
                                        pixels, (gsize)width * 4);
    self->glow_pixels = g_steal_pointer(&pixels);
  }
  gtk_snapshot_append_texture(into, self->glow,
                              &GRAPHENE_RECT_INIT(0, 0, (float)width * CELL, (float)height * CELL));
}

/* One rectangle for each run of displays in a row. */
static void
draw_bezels(const MlnWallView *self, GtkSnapshot *into)
{
  guint columns = mln_wall_get_size(self->wall).columns;
  float rim = self->has_path ? 0 : floorf((float)self->viewport.seam / 2);
  guint run = 0;

  for (guint tile = 0; tile < self->tiles->len; tile++) {
    run = mln_wall_get_tile(self->wall, tile) ? run + 1 : 0;
    if (run == 0 || ((tile + 1) % columns != 0 && mln_wall_get_tile(self->wall, tile + 1)))
      continue;

    graphene_rect_t bounds = mln_viewport_zone_bounds(
        self,
        &(MlnZone){.column = tile % columns + 1 - run, .row = tile / columns, .size = {run, 1}});
    graphene_rect_inset(&bounds, -rim, -rim);
    gtk_snapshot_append_color(into, &(GdkRGBA){0.02F, 0.02F, 0.03F, 1}, &bounds);
    run = 0;
  }
}

void
mln_wall_view_draw_ground(MlnWallView *self, GtkSnapshot *into)
{
  /* The glow needs every tile painted, and a wall that is zoomed in hides most of it. */
  if (self->viewport.zoom <= 1)
    draw_glow(self, into);
  draw_bezels(self, into);
}
