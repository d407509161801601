/* Paints everything on a tile but its text. */
#pragma once

#include "ui/wall/drawing/screen.h"

#include <gdk/gdk.h>

typedef enum {
  MLN_FACE_WARNING = 1 << 0,
  MLN_FACE_ERROR = 1 << 1,
  MLN_FACE_SELECTED = 1 << 2,
  MLN_FACE_PENDING = 1 << 3,
  MLN_FACE_FLAT = 1 << 4, /* the tile's CSS background takes the place of the screen */
  MLN_FACE_UPRIGHT = 1 << 5,
  MLN_FACE_SHADED = 1 << 6, /* text lies across the picture, and leaves no room for badges */
} MlnFaceFlags;

typedef struct {
  MlnScreen screen;
  MlnFaceFlags flags;
  int width;
  int height;
  int seam;
  int scale; /* device pixels for one of the above */
} MlnFace;

typedef struct {
  GdkTexture *texture;
  cairo_surface_t *artwork; /* held so that the next painting finds it drawn; may be NULL */
  GdkRGBA glow;             /* the average color of a lit screen, and otherwise black */
} MlnPainting;

gboolean mln_face_equal(const MlnFace *a, const MlnFace *b);
/* Replaces what @painting holds. */
void mln_face_paint(const MlnFace *face, MlnPainting *painting);
void mln_painting_clear(MlnPainting *painting);
