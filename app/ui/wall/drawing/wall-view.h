/* A wall drawn to scale, as its audience sees it. Each tile is a button, and the arrow keys go from
 * one to the next. In a GtkScrolledWindow it zooms and pans.
 *
 * Signals:
 *   "tile-chosen" (guint tile)
 *   "place" (guint tile, MlnDisplay *)   the user put the display on @tile; NULL empties it
 *   "selection-changed" ()
 *   "zoomed" ()   mln_wall_view_can_zoom() may be different
 */
#pragma once

#include "site/wall.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_WALL_VIEW (mln_wall_view_get_type())
G_DECLARE_FINAL_TYPE(MlnWallView, mln_wall_view, MLN, WALL_VIEW, GtkWidget)

typedef struct {
  const char *style; /* a CSS class */
  const char *mark;  /* a symbol that means the same as @style, for very small tiles */
  const char *name;  /* may be NULL */
  GString *note;     /* one line */
  char *value;       /* owned; a short form of @note for small tiles. May be NULL. */
  gboolean is_usual; /* @note is the same on every tile, so it is only read out */
  char brief[16];    /* if not empty, replaces the position on very small tiles */
  double share;      /* of the luminance to which the tile was matched, or 0 */
} MlnTileLook;

/* Fills in @look, which says how to draw a tile. @display is NULL for an empty tile. */
typedef void (*MlnTileLookFunc)(GObject *owner, guint tile, MlnDisplay *display, MlnTileLook *look);

typedef enum {
  MLN_TILES_SELECTED, /* any number of tiles can be selected, or none */
  MLN_TILES_PICKED,   /* one tile is selected at a time */
  MLN_TILES_MOVED,    /* likewise, and dragging, Ctrl+arrows and Delete move displays */
} MlnTileUse;

void mln_wall_view_set_wall(MlnWallView *self, MlnWall *wall);
/* @func is called only for as long as @owner lives. */
void mln_wall_view_set_looks(MlnWallView *self, MlnTileLookFunc func, GObject *owner);
void mln_wall_view_set_use(MlnWallView *self, MlnTileUse use);
/* Draws the route of the daisy chain's cable over the tiles. NULL hides it. */
void mln_wall_view_set_path(MlnWallView *self, const MlnCabling *cabling);
/* A quiet drawing gives the pictures first place: it has no outlines round the zones, and its small
 * tiles have no text unless they are in trouble. Refresh it afterwards. */
void mln_wall_view_set_quiet(MlnWallView *self, gboolean is_quiet);
void mln_wall_view_refresh(MlnWallView *self);

guint mln_wall_view_get_cursor(MlnWallView *self);
/* Selects @tile alone. */
void mln_wall_view_set_cursor(MlnWallView *self, guint tile);
gboolean mln_wall_view_is_selected(MlnWallView *self, guint tile);
guint mln_wall_view_count_selected(MlnWallView *self);
void mln_wall_view_unselect(MlnWallView *self);
/* The smallest rectangle round the selection, or the whole wall if nothing is selected. */
MlnZone mln_wall_view_get_selection(MlnWallView *self);

/* Zooms in one step if @direction is 1, and out if it is -1. 0 fits the whole wall. */
void mln_wall_view_zoom(MlnWallView *self, int direction);
gboolean mln_wall_view_can_zoom(MlnWallView *self, int direction);

/* Makes the view handle keys and drags. In a GtkScrolledWindow it also handles drops and the mouse
 * wheel. */
void mln_wall_view_add_controllers(MlnWallView *self);
