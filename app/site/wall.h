/* Which display hangs where, and how the wall is divided into pictures. This is the plan: what the
 * displays hold is in the displays.
 *
 * Signals:
 *   "edited" () */
#pragma once

#include "display/display.h"
#include "site/cabling.h"

#define MLN_WALL_SIDE_MAX 15
#define MLN_WALL_TILES_MAX (MLN_WALL_SIDE_MAX * MLN_WALL_SIDE_MAX)

#define MLN_TYPE_WALL (mln_wall_get_type())
G_DECLARE_FINAL_TYPE(MlnWall, mln_wall, MLN, WALL, GObject)

/* A rectangle of tiles that shows one picture. */
typedef struct {
  guint column;
  guint row;
  MlnSize size;
  char input[32]; /* empty to leave the input alone */
} MlnZone;

/* With no @key, it gets a new one. */
MlnWall *mln_wall_new(const char *key, const char *name, MlnSize size);

/* Its name, size, tiles and zones, under another key. */
MlnWall *mln_wall_copy(MlnWall *self);
/* Gives it the size, tiles and zones of @from. */
void mln_wall_assign(MlnWall *self, MlnWall *from);
gboolean mln_wall_same_layout(MlnWall *a, MlnWall *b);
const char *mln_wall_get_key(MlnWall *self);
const char *mln_wall_get_name(MlnWall *self);
void mln_wall_set_name(MlnWall *self, const char *name);

MlnSize mln_wall_get_size(MlnWall *self);
guint mln_wall_count_tiles(MlnWall *self);

/* Tiles keep their column and row. Those that fall outside are dropped, and so are the zones. */
void mln_wall_resize(MlnWall *self, MlnSize size);

/* NULL for a hole. */
MlnDisplay *mln_wall_get_tile(MlnWall *self, guint tile);

/* A display that is on the wall already changes places with the one at @tile. NULL makes a hole. */
void mln_wall_place(MlnWall *self, guint tile, MlnDisplay *display);

gboolean mln_wall_find(MlnWall *self, const MlnDisplay *display, guint *tile);

/* Its MlnDisplay, row by row, without the holes. */
GPtrArray *mln_wall_list_displays(MlnWall *self);

/* Hangs @displays in their order along @cabling, in place of all that hung there. */
void mln_wall_fill(MlnWall *self, const GPtrArray *displays, MlnCabling cabling);

/* MlnZone. With none, the wall is one picture; with any, a tile outside them all stands alone. */
const GArray *mln_wall_get_zones(MlnWall *self);

/* Zones that @zone overlaps are dissolved. FALSE if it does not lie on the wall. */
gboolean mln_wall_add_zone(MlnWall *self, const MlnZone *zone);
void mln_wall_clear_zones(MlnWall *self);

/* The picture that @tile is part of. */
MlnZone mln_wall_zone_at(MlnWall *self, guint tile);

/* What the display at @tile must be set to. Frame compensation is never among it. */
MlnSettings *mln_wall_tile_settings(MlnWall *self, guint tile);

/* "3x3", or "3×3". */
gboolean mln_size_parse(const char *text, MlnSize *size, GError **error);
