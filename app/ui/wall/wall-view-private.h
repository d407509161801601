#pragma once

#include "ui/wall/wall-view.h"

struct _MlnWallView {
  GtkWidget parent_instance;

  MlnWall *wall;
  GPtrArray *tiles; /* GtkButton */
  MlnTileLookFunc look_func;
  GObject *look_owner;
  MlnTileUse use;
  gboolean has_path;
  MlnCabling path;

  graphene_rect_t first; /* where the top left tile is */
  guint lines;           /* of text that a tile has room for */
  guint idle;

  guint anchor; /* the selection's other corner */
  guint cursor;
  gboolean dragging;
};

/* FALSE if the point lies outside the wall; *@tile is then the nearest. */
gboolean mln_wall_view_tile_at(const MlnWallView *self, double x, double y, guint *tile);
void mln_wall_view_select(MlnWallView *self, guint anchor, guint cursor);
