/* The installer's logo, which a site keeps as a PNG. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* The file's bytes, once they are known to be a PNG within the limits. */
GBytes *mln_logo_load(const char *path, GError **error);

cairo_surface_t *mln_logo_decode(GBytes *png, GError **error);
