/* One tile's button: its screen, its place, its display's name, and a line about the work in hand.
 */
#pragma once

#include "ui/wall/drawing/face.h"
#include "ui/wall/drawing/wall-view.h"

#define MLN_TYPE_TILE (mln_tile_get_type())
G_DECLARE_FINAL_TYPE(MlnTile, mln_tile, MLN, TILE, GtkButton)

/* How much text the tiles of a drawing have room for. */
typedef struct {
  guint lines;
  gboolean is_wide;  /* the place and the name fit on one line */
  gboolean is_quiet; /* see mln_wall_view_set_quiet() */
} MlnTileRoom;

GtkWidget *mln_tile_new(void);
void mln_tile_show(MlnTile *self, MlnWall *wall, guint tile, const MlnTileLook *look,
                   MlnTileRoom room);
void mln_tile_set_selected(MlnTile *self, gboolean is_selected);
void mln_tile_set_seam(MlnTile *self, int seam);

const MlnScreen *mln_tile_get_screen(MlnTile *self);
/* The label of the input whose picture the tile shows, or NULL if it shows none. */
const char *mln_tile_get_source(MlnTile *self);
/* Whether its text leaves the top of the tile free. */
gboolean mln_tile_has_headroom(MlnTile *self);
/* The average color of what it shows. */
GdkRGBA mln_tile_get_glow(MlnTile *self);
/* Frees the memory that a tile out of view does not need. */
void mln_tile_drop_painting(MlnTile *self);
