/* Tells a site's design from what belongs to one panel, such as its color trims. */
#pragma once

#include "site/site.h"

/* What @display is intended to hold, as any panel in its place should. It leaves out power, and the
 * tiling of a display on a wall, which follows from the drawing. */
MlnSettings *mln_design_list_intent(MlnSite *site, MlnDisplay *display);

/* The same for the values that @scene holds for @display, with power and tiling. */
MlnSettings *mln_design_list_scene(MlnSite *site, const MlnSnapshot *scene, MlnDisplay *display);
