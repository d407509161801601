/* Test patterns for a wall, drawn at any size. */
#pragma once

#include "site/wall.h"

#include <cairo.h>

typedef enum {
  MLN_TEST_NUMBERS,
  MLN_TEST_SEAMS,
  MLN_TEST_WHITE,
  MLN_TEST_LIGHT_GRAY,
  MLN_TEST_GRAY,
  MLN_TEST_DARK_GRAY,
  MLN_TEST_BLACK,
  MLN_TEST_RED,
  MLN_TEST_GREEN,
  MLN_TEST_BLUE,
  MLN_TEST_GRAY_RAMP,
  MLN_TEST_COLOR_RAMPS,
  MLN_TEST_PIXELS,
  MLN_N_TEST_PATTERNS,
} MlnTestPattern;

/* The pattern's name, translated. */
const char *mln_test_pattern_label(MlnTestPattern pattern);

/* @wall may be NULL, for a single display. */
void mln_test_pattern_draw(MlnTestPattern pattern, MlnWall *wall, cairo_t *cr, int width,
                           int height);

/* The same for a wall of @size whose tiles have no names. */
void mln_test_pattern_draw_plain(MlnTestPattern pattern, MlnSize size, MlnRotation rotation,
                                 cairo_t *cr, int width, int height);

gboolean mln_test_pattern_save(MlnTestPattern pattern, MlnWall *wall, int width, int height,
                               const char *path, GError **error);

/* Helpers for code that draws on top of a pattern. */

/* Turns @cr and its size to the audience's view. A portrait wall takes a landscape signal with the
 * picture lying on its side; an output that is taller than wide has been turned by the desktop. */
void mln_test_pattern_turn(MlnRotation rotation, cairo_t *cr, double *width, double *height);

/* Draws one centered line of text in @box. @share is its vertical position, as a fraction of the
 * box's height. */
void mln_test_pattern_write(cairo_t *cr, const char *text, double size,
                            const cairo_rectangle_t *box, double share);
