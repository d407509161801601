/* Which display hangs where, and how the wall is divided into pictures. This is only the plan: the
 * tiling that a display really has is among its readings.
 *
 * Read-only properties, as their getters return them: "name", "columns", "rows" and "rotation".
 *
 * Signals:
 *   "edited" ()  anything in the plan has changed, its tiles and zones included */
#pragma once

#include "display/display.h"
#include "site/rotation.h"
#include "site/seam.h"

#define MLN_TYPE_WALL (mln_wall_get_type())
G_DECLARE_FINAL_TYPE(MlnWall, mln_wall, MLN, WALL, GObject)

/* A rectangle of tiles that shows one picture. */
typedef struct {
  guint column;
  guint row;
  MlnSize size;
  char input[32]; /* empty to leave the input alone */
} MlnZone;

/* Some models may swap the row count and the column count. Reading back cannot detect that, so the
 * user looks at a test pattern and says which it is. */
typedef enum {
  MLN_SIDES_UNCHECKED,
  MLN_SIDES_USUAL,
  MLN_SIDES_SWAPPED,
} MlnSides;

/* The names of MlnSides in site files and in mullionctl; NULL-terminated. */
extern const char *const mln_sides_names[];

/* If @key is NULL, a new key is generated. */
MlnWall *mln_wall_new(const char *key, const char *name, MlnSize size);

/* A copy with a new key. */
MlnWall *mln_wall_copy(MlnWall *self);
/* Copies the layout of @from to @self: its size, rotation, seam, tiles, gaps and zones. */
void mln_wall_assign(MlnWall *self, MlnWall *from);
gboolean mln_wall_same_layout(MlnWall *a, MlnWall *b);
const char *mln_wall_get_key(MlnWall *self);
const char *mln_wall_get_name(MlnWall *self);
void mln_wall_set_name(MlnWall *self, const char *name);

MlnSize mln_wall_get_size(MlnWall *self);
guint mln_wall_count_tiles(MlnWall *self);

/* Tiles keep their column and row. Those that fall outside are dropped, and so are the zones. */
void mln_wall_resize(MlnWall *self, MlnSize size);

MlnRotation mln_wall_get_rotation(MlnWall *self);
void mln_wall_set_rotation(MlnWall *self, MlnRotation rotation);

MlnSeam mln_wall_get_seam(MlnWall *self);
void mln_wall_set_seam(MlnWall *self, MlnSeam seam);

MlnSides mln_wall_get_sides(MlnWall *self);
void mln_wall_set_sides(MlnWall *self, MlnSides sides);
/* Whether the order of rows and columns is in doubt for a display whose picture is not square. */
gboolean mln_wall_doubts_sides(MlnWall *self);
/* Whether mln_wall_doubts_sides() is TRUE and the user has not checked the picture yet. */
gboolean mln_wall_awaits_sides(MlnWall *self);
/* Swaps the columns and rows of @size if displays of @model on this wall take them swapped. */
MlnSize mln_wall_order_sides(MlnWall *self, const MlnModel *model, MlnSize size);
/* A name such as "B2": a letter for the column, and a number for the row. */
char *mln_wall_name_tile(MlnWall *self, guint tile);
/* The maker's word for tiling, if all of the wall's displays share one; otherwise "Tiling". */
const char *mln_wall_get_tiling_name(MlnWall *self);
/* The size and the name of the tiling, such as "3×3 UniWall". */
char *mln_wall_describe(MlnWall *self);

/* The display at @tile, or NULL if the tile is empty. */
MlnDisplay *mln_wall_get_tile(MlnWall *self, guint tile);

/* Puts @display at @tile. If it is on the wall already, it changes places with the display at
 * @tile. NULL empties the tile. */
void mln_wall_place(MlnWall *self, guint tile, MlnDisplay *display);

gboolean mln_wall_find(MlnWall *self, const MlnDisplay *display, guint *tile);

/* The wall's displays, row by row, skipping empty tiles. */
GPtrArray *mln_wall_list_displays(MlnWall *self);

/* Replaces all of the wall's displays with @displays, in the order of @cabling, skipping gaps. */
void mln_wall_fill(MlnWall *self, const GPtrArray *displays, MlnCabling cabling);

/* A gap is a tile that is left empty on purpose. Making a tile a gap removes its display, and
 * placing a display on a gap makes it a normal tile again. */
void mln_wall_set_gap(MlnWall *self, guint tile, gboolean is_gap);
/* For each tile, whether it is a gap. Returns how many are not. */
guint mln_wall_list_gaps(MlnWall *self, gboolean gaps[MLN_WALL_TILES_MAX]);
/* Whether @tile has no display, and is no gap either. */
gboolean mln_wall_lacks(MlnWall *self, guint tile);

/* The MlnDisplay that hung on it when it was last applied; empty if it never was. */
const GPtrArray *mln_wall_get_applied(MlnWall *self);
void mln_wall_set_applied(MlnWall *self, const GPtrArray *displays);
gboolean mln_wall_applied_is(MlnWall *self, const GPtrArray *displays);

/* An array of MlnZone. If it is empty, the wall shows one picture. Otherwise a tile outside every
 * zone shows a whole picture of its own. */
const GArray *mln_wall_get_zones(MlnWall *self);

/* Adds @zone, and removes any zones that it overlaps. FALSE if it does not fit on the wall. */
gboolean mln_wall_add_zone(MlnWall *self, const MlnZone *zone);
void mln_wall_clear_zones(MlnWall *self);

/* The picture that @tile is part of. */
MlnZone mln_wall_zone_at(MlnWall *self, guint tile);

/* The settings that the display at @tile needs. They never include frame compensation. */
MlnSettings *mln_wall_tile_settings(MlnWall *self, guint tile);

/* Parses columns and rows, written as "3x3" or "3×3". */
gboolean mln_size_parse(const char *text, MlnSize *size, GError **error);
