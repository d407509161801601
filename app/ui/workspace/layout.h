/* Making walls, and finding displays for them. */
#pragma once

#include "ui/workspace/workspace.h"

/* The site's displays that hang on no wall and may be able to tile, in the order of their
 * addresses. */
GPtrArray *mln_layout_free_displays(MlnSite *site);

/* @wall's displays in the order of their addresses, and free ones after them if it has holes. */
GPtrArray *mln_layout_candidates(MlnSite *site, MlnWall *wall);

/* Hangs the displays of @before on @wall, its reshaped copy, in the order of their addresses, if
 * that order is still only the guess that a new wall starts with. */
void mln_layout_reflow(MlnWall *wall, MlnWall *before);

/* Puts @display, or with NULL a hole, at @tile, taking it off any other wall. */
void mln_layout_place(MlnWorkspace *workspace, MlnWall *wall, guint tile, MlnDisplay *display);

/* Makes a wall of @displays and shows it. With fewer than two, it takes a likely set of free ones.
 */
void mln_layout_new_wall(MlnWorkspace *workspace, const GPtrArray *displays);

/* The displays on the wall's own daisy chain that hang on no wall. */
GPtrArray *mln_layout_left_over(MlnSite *site, MlnWall *wall);
