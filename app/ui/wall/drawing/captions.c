/* Names the input of each picture, in its top left corner. */

#include "ui/wall/drawing/wall-view-private.h"

#define WIDTH_MIN 60

/* Whether two tiles belong to one zone, and show one input. */
static gboolean
share_caption(const MlnWallView *self, guint tile, guint other)
{
  MlnZone own = mln_wall_zone_at(self->wall, tile);
  MlnZone others = mln_wall_zone_at(self->wall, other);

  return own.column == others.column && own.row == others.row &&
         g_str_equal(mln_tile_get_screen(self->tiles->pdata[tile])->input,
                     mln_tile_get_screen(self->tiles->pdata[other])->input);
}

/* The part of the wall that the caption of @tile may cover: that tile, and those to its right. */
static graphene_rect_t
find_room(const MlnWallView *self, guint tile)
{
  guint columns = mln_wall_get_size(self->wall).columns;
  graphene_rect_t room = mln_viewport_tile_bounds(self, tile);

  for (guint next = tile + 1; next % columns != 0 && share_caption(self, tile, next) &&
                              mln_tile_has_headroom(self->tiles->pdata[next]);
       next++)
    room.size.width += self->viewport.first.size.width;

  /* On a wall that is zoomed in, the tile may begin out of view. */
  graphene_point_t hidden = GRAPHENE_POINT_INIT(MAX(-room.origin.x, 0), MAX(-room.origin.y, 0));
  graphene_rect_offset(&room, hidden.x, hidden.y);
  room.size.width -= hidden.x;
  return room;
}

static void
draw_caption(MlnWallView *self, GtkSnapshot *into, const char *text, graphene_rect_t room)
{
  g_autoptr(PangoLayout) layout = gtk_widget_create_pango_layout(GTK_WIDGET(self), text);
  g_autoptr(PangoAttrList) bold = pango_attr_list_new();
  PangoRectangle extents;
  GskRoundedRect plate;

  pango_attr_list_insert(bold, pango_attr_weight_new(PANGO_WEIGHT_BOLD));
  pango_layout_set_attributes(layout, bold);
  pango_layout_get_pixel_extents(layout, NULL, &extents);

  int height = extents.height + 2;
  int padding = height / 2 - 1;
  int margin = CLAMP(((int)room.size.height - height) / 2, 0, height * 2 / 3);
  int width = MIN(extents.width, (int)room.size.width - 2 * (margin + padding));
  if (width < extents.width) {
    pango_layout_set_width(layout, MAX(width, 1) * PANGO_SCALE);
    pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_MIDDLE);
  }
  gtk_snapshot_save(into);
  gtk_snapshot_translate(
      into, &GRAPHENE_POINT_INIT(room.origin.x + (float)margin, room.origin.y + (float)margin));
  gsk_rounded_rect_init_from_rect(
      &plate, &GRAPHENE_RECT_INIT(0, 0, (float)(width + 2 * padding), (float)height),
      (float)height / 2);
  gtk_snapshot_push_rounded_clip(into, &plate);
  gtk_snapshot_append_color(into, &(GdkRGBA){1, 1, 1, 0.92F}, &plate.bounds);
  gtk_snapshot_pop(into);
  gtk_snapshot_translate(into, &GRAPHENE_POINT_INIT((float)padding, 1));
  gtk_snapshot_append_layout(into, layout, &(GdkRGBA){0.1F, 0.1F, 0.13F, 1});
  gtk_snapshot_restore(into);
}

void
mln_wall_view_draw_captions(MlnWallView *self, GtkSnapshot *into)
{
  guint named[MLN_WALL_TILES_MAX];
  guint count = 0;

  for (guint tile = 0; tile < self->tiles->len; tile++) {
    const char *source = mln_tile_get_source(self->tiles->pdata[tile]);
    gboolean is_due =
        source && mln_tile_has_headroom(self->tiles->pdata[tile]) && mln_viewport_shows(self, tile);

    for (guint i = count; is_due && i-- > 0;)
      is_due = !share_caption(self, tile, named[i]);
    if (!is_due)
      continue;

    graphene_rect_t room = find_room(self, tile);
    if (room.size.width < WIDTH_MIN)
      continue;
    draw_caption(self, into, source, room);
    named[count++] = tile;
  }
}
