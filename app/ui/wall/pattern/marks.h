/* What the wall tells someone on a ladder: where the sensor goes, and which tiles are done. */
#pragma once

#include "job/match/matching.h"

#include <cairo.h>

/* On top of white, which it covers while the run wants a gray. The place where the sensor looks
 * is left alone. */
void mln_marks_draw(MlnMatching *matching, MlnWall *wall, cairo_t *cr, double width, double height);
