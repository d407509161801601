/* The installer's logo, which a site keeps as a PNG. */
#pragma once

#include <cairo.h>
#include <glib.h>

/* Reads the file, and checks that it is a valid PNG within the size limits. */
GBytes *mln_logo_load(const char *path, GError **error);

cairo_surface_t *mln_logo_decode(GBytes *png, GError **error);
