/* A wall drawn to scale. Each tile is a button, and the arrow keys go from one to the next.
 *
 * Signals:
 *   "tile-chosen" (guint tile)
 *   "place" (guint tile, MlnDisplay *)  the user wants it there; NULL for a hole
 *   "selection-changed" () */
#pragma once

#include "site/wall.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_WALL_VIEW (mln_wall_view_get_type())
G_DECLARE_FINAL_TYPE(MlnWallView, mln_wall_view, MLN, WALL_VIEW, GtkWidget)

typedef struct {
  const char *style; /* a CSS class */
  const char *mark;  /* a sign that says the same, for a tile too small for words */
  GString *note;
  gboolean hides_address;
  char brief[16]; /* for such a tile, in place of its name */
} MlnTileLook;

/* @display is NULL for a hole. */
typedef void (*MlnTileLookFunc)(GObject *owner, guint tile, MlnDisplay *display, MlnTileLook *look);

typedef enum {
  MLN_TILES_PICKED,   /* one at a time */
  MLN_TILES_MOVED,    /* by dragging, dropping, Ctrl with the arrows, and Delete */
  MLN_TILES_SELECTED, /* as a rectangle */
} MlnTileUse;

void mln_wall_view_set_wall(MlnWallView *self, MlnWall *wall);

/* @owner is not referenced. */
void mln_wall_view_set_looks(MlnWallView *self, MlnTileLookFunc func, GObject *owner);
void mln_wall_view_set_use(MlnWallView *self, MlnTileUse use);

/* Draws the way that the cable takes; NULL for none. */
void mln_wall_view_set_path(MlnWallView *self, const MlnCabling *cabling);

void mln_wall_view_refresh(MlnWallView *self);
guint mln_wall_view_get_cursor(MlnWallView *self);
void mln_wall_view_set_cursor(MlnWallView *self, guint tile);
MlnZone mln_wall_view_get_selection(MlnWallView *self);

/* Makes it take keys, drags and drops. */
void mln_wall_view_add_controllers(MlnWallView *self);
