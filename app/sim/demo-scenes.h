/* The scenes that the demo's window starts with. */
#pragma once

#include "sim/demo.h"

#define MLN_DEMO_ATRIUM "atrium-wall"

/* Returns the scenes of @wall, a 3x3 whose displays have the keys from "demo-@first_number" up, as
 * the items of a site file's "snapshots". @ports has the port of each tile. */
char *mln_demo_write_scenes(const MlnDemoWall *wall, guint first_number, const guint16 *ports);
