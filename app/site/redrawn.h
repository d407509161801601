/* Tells a tile whose wall has been redrawn from one that was changed from outside. Both differ from
 * their intent. Each display keeps its part of the drawing as it was when it was last tiled. */
#pragma once

#include "site/site.h"

/* Whether the drawing has changed since @display was tiled, and so explains a difference in @name.
 */
gboolean mln_redrawn_explains(MlnSite *site, MlnDisplay *display, const char *name);

/* The tiling of @display has been asked for, so the present drawing has had its turn. */
void mln_redrawn_note_tiling(MlnSite *site, MlnDisplay *display);

/* The same if @display holds the drawing anyway, or has no record yet. */
void mln_redrawn_settle(MlnSite *site, MlnDisplay *display);

/* For a drawing that reaches @site after its displays were tiled so. What was asked of them and is
 * as drawn is forgotten, so that they follow the next drawing. */
void mln_redrawn_adopt(MlnSite *site, MlnWall *wall);

/* Whether @name is tiling that the drawing decides, even where it gives no value just now. */
gboolean mln_drawing_decides(MlnSite *site, MlnDisplay *display, const char *name);
