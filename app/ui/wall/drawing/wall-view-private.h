#pragma once

#include "ui/wall/drawing/tile.h"

typedef struct {
  gboolean has[MLN_WALL_TILES_MAX];
} MlnTileSet;

/* Where the wall lies in the widget. */
typedef struct {
  double zoom; /* 1 fits */
  double zoom_max;
  graphene_rect_t first; /* the top left tile, with its half of the seams */
  int seam;
  GtkAdjustment *adjustments[2]; /* by GtkOrientation; may be NULL */
} MlnViewport;

struct _MlnWallView {
  GtkWidget parent_instance;
  MlnWall *wall;
  GPtrArray *tiles; /* MlnTile */
  MlnTileLookFunc look_func;
  GObject *look_owner;
  MlnViewport viewport;
  MlnTileRoom room;
  graphene_size_t fitted; /* the tile that @room is for */
  GdkTexture *glow;       /* NULL until it is first drawn, like @glow_pixels */
  GBytes *glow_pixels;
  guint idle;
  gboolean has_path;
  MlnCabling path;

  MlnTileUse use;
  MlnTileSet selected;
  guint anchor; /* where a Shift selection starts */
  guint cursor;

  GdkModifierType modifiers; /* of the press that a tile's click ends */
  gboolean dragging;
  MlnTileSet kept; /* what a rubber band adds to */
  graphene_rect_t band;
  graphene_point_t panned; /* how far a drag has panned so far */
  double pinched;
  graphene_point_t pointer;
};

/* wall-view.c */
void mln_wall_view_note_selection(MlnWallView *self);
void mln_wall_view_show_selection(MlnWallView *self);

/* input.c: what a click on @tile does. */
void mln_wall_view_choose(MlnWallView *self, guint tile, GdkModifierType modifiers);

/* viewport.c */
void mln_viewport_allocate(MlnWallView *self);
graphene_rect_t mln_viewport_zone_bounds(const MlnWallView *self, const MlnZone *zone);
graphene_rect_t mln_viewport_tile_bounds(const MlnWallView *self, guint tile);
/* FALSE if the point lies outside the wall; *@tile is then the nearest. */
gboolean mln_viewport_tile_at(const MlnWallView *self, double x, double y, guint *tile);
/* Whether any of @tile is in view. */
gboolean mln_viewport_shows(const MlnWallView *self, guint tile);
/* Keeps what is at @fixed there. */
void mln_viewport_zoom_by(MlnWallView *self, double factor, graphene_point_t fixed);
void mln_viewport_pan(MlnWallView *self, double dx, double dy);
void mln_viewport_reveal(MlnWallView *self, guint tile);

/* ground.c, captions.c */
void mln_wall_view_draw_ground(MlnWallView *self, GtkSnapshot *into);
void mln_wall_view_draw_captions(MlnWallView *self, GtkSnapshot *into);

/* lines.c: zones, the cable and the rubber band. */
void mln_wall_view_draw_lines(MlnWallView *self, GtkSnapshot *into);
