/* The pictures that stand for inputs in drawings of walls. Mullion cannot see what a source sends,
 * so each input gets a landscape of its own. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* Returns the picture of @input, such as "hdmi1", with @aspect as its width over its height. Its
 * longer side has at least @pixels, up to a limit. Callers share it, so they must not draw on it.
 * Main thread only. */
cairo_surface_t *mln_artwork_get(const char *input, double aspect, double pixels);

/* How bright to draw a picture on a screen whose level is @share of its maximum. Both run to 1. */
double mln_artwork_brightness(double share);
