/* Making walls, and finding displays for them. */
#pragma once

#include "ui/workspace/workspace.h"

/* The site's displays that hang on no wall and may be able to tile, in the order of their
 * addresses. */
GPtrArray *mln_layout_free_displays(MlnSite *site);

/* The displays to fill @wall with, in address order: its own, plus displays that are on no wall if
 * it has empty tiles. */
GPtrArray *mln_layout_candidates(MlnSite *site, MlnWall *wall);

/* @wall is a resized copy of @before. If @before was never applied and its displays are still in
 * the default address order, fills @wall with them in that order again. Otherwise does nothing. */
void mln_layout_reflow(MlnWall *wall, MlnWall *before);

/* Puts @display at @tile, taking it off any other wall. A NULL @display empties the tile. */
void mln_layout_place(MlnWorkspace *workspace, MlnWall *wall, guint tile, MlnDisplay *display);

/* Makes a wall of @displays and shows it. If there are fewer than two, it uses the largest set of
 * displays on no wall that share a model and a room. */
void mln_layout_new_wall(MlnWorkspace *workspace, const GPtrArray *displays);

/* The displays on the wall's own daisy chain that hang on no wall. */
GPtrArray *mln_layout_left_over(MlnSite *site, MlnWall *wall);
