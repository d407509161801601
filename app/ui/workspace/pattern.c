#include "ui/workspace/pattern.h"

#include "base/file.h"

#include <glib/gi18n.h>
#include <math.h>
#include <pango/pangocairo.h>

#define RAMP_STEPS 32
#define LINES_APART 32

static const struct {
  const char *label;
  double color[3];
} patterns[MLN_N_TEST_PATTERNS] = {
    {N_("Numbered Tiles")},
    {N_("Circles and Diagonals")},
    {N_("White"), {1, 1, 1}},
    {N_("Light Gray"), {0.75, 0.75, 0.75}},
    {N_("Gray"), {0.5, 0.5, 0.5}},
    {N_("Dark Gray"), {0.25, 0.25, 0.25}},
    {N_("Black")},
    {N_("Red"), {1, 0, 0}},
    {N_("Green"), {0, 1, 0}},
    {N_("Blue"), {0, 0, 1}},
    {N_("Gray Ramp")},
    {N_("Color Ramps")},
    {N_("One-Pixel Lines")},
};

const char *
mln_test_pattern_label(MlnTestPattern pattern)
{
  return _(patterns[pattern].label);
}

void
mln_test_pattern_write(cairo_t *cr, const char *text, double size, const cairo_rectangle_t *box,
                       double share)
{
  g_autoptr(PangoLayout) layout = pango_cairo_create_layout(cr);
  PangoFontDescription *font = pango_font_description_from_string("Sans Bold");
  int height;

  pango_font_description_set_absolute_size(font, MAX(size, 1) * PANGO_SCALE);
  pango_layout_set_font_description(layout, font);
  pango_font_description_free(font);
  pango_layout_set_width(layout, (int)(box->width * PANGO_SCALE));
  pango_layout_set_alignment(layout, PANGO_ALIGN_CENTER);
  pango_layout_set_ellipsize(layout, PANGO_ELLIPSIZE_END);
  pango_layout_set_text(layout, text, -1);
  pango_layout_get_pixel_size(layout, NULL, &height);
  cairo_move_to(cr, box->x, box->y + box->height * share - height / 2.0);
  pango_cairo_show_layout(cr, layout);
}

static void
draw_numbers(MlnSize size, MlnWall *wall, cairo_t *cr, double width, double height)
{
  for (guint tile = 0; tile < size.columns * size.rows; tile++) {
    guint column = tile % size.columns;
    guint row = tile / size.columns;
    cairo_rectangle_t box = {width * column / size.columns, height * row / size.rows,
                             width / size.columns, height / size.rows};
    MlnDisplay *display = wall ? mln_wall_get_tile(wall, tile) : NULL;
    g_autofree char *number = g_strdup_printf("%u", tile + 1);
    g_autofree char *place = display ? mln_wall_name_tile(wall, tile) : NULL;
    const char *name = display ? mln_display_get_field(display, MLN_FIELD_NAME) : "";
    g_autofree char *caption = g_strjoin(" · ", place, *name ? name : NULL, NULL);
    double unit = MIN(box.height, box.width * 0.8);
    double shade = (column + row) % 2 ? 1 : 0.72;

    cairo_set_source_rgb(cr, 0.11 * shade, 0.44 * shade, 0.85 * shade);
    cairo_rectangle(cr, box.x, box.y, box.width + 1, box.height + 1);
    cairo_fill(cr);
    cairo_set_source_rgb(cr, 1, 1, 1);
    mln_test_pattern_write(cr, number, unit * 0.5, &box, display ? 0.42 : 0.5);
    if (display)
      mln_test_pattern_write(cr, caption, unit * 0.12, &box, 0.82);
  }
}

static void
draw_seams(MlnSize size, cairo_t *cr, double width, double height)
{
  double step = MIN(width / size.columns, height / size.rows) / 2;
  int reach = (int)((width + height) / step / 2) + 1;

  cairo_set_line_width(cr, MAX(step / 40, 1));
  cairo_set_source_rgb(cr, 0.2, 0.75, 0.45);
  for (int i = -reach; i <= reach; i++)
    for (int slope = -1; slope <= 1; slope += 2) {
      cairo_move_to(cr, width / 2 + i * 2 * step - slope * height / 2, 0);
      cairo_rel_line_to(cr, slope * height, height);
    }
  cairo_stroke(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  for (int i = 1; i <= reach; i++) {
    cairo_new_sub_path(cr);
    cairo_arc(cr, width / 2, height / 2, (i - 0.25) * step, 0, 2 * G_PI);
  }
  cairo_stroke(cr);
}

/* Draws a ramp from black to @color: stepped in the upper half, and smooth in the lower half. */
static void
draw_ramp(cairo_t *cr, const double color[3], double top, double width, double height)
{
  cairo_pattern_t *smooth = cairo_pattern_create_linear(0, 0, width, 0);

  for (int step = 0; step < RAMP_STEPS; step++) {
    double level = step / (RAMP_STEPS - 1.0);

    cairo_set_source_rgb(cr, color[0] * level, color[1] * level, color[2] * level);
    cairo_rectangle(cr, floor(width * step / RAMP_STEPS), floor(top), width, ceil(height));
    cairo_fill(cr);
  }
  cairo_pattern_add_color_stop_rgb(smooth, 0, 0, 0, 0);
  cairo_pattern_add_color_stop_rgb(smooth, 1, color[0], color[1], color[2]);
  cairo_set_source(cr, smooth);
  cairo_rectangle(cr, 0, floor(top + height / 2), width, ceil(height / 2));
  cairo_fill(cr);
  cairo_pattern_destroy(smooth);
}

/* Draws a grid of one-pixel lines with a border. Scaling anywhere in the signal path makes the
 * lines uneven, and overscan cuts off the border. */
static void
draw_pixels(cairo_t *cr, double width, double height)
{
  cairo_set_source_rgb(cr, 1, 1, 1);
  for (int x = 0; x < width; x += LINES_APART)
    cairo_rectangle(cr, x, 0, 1, height);
  for (int y = 0; y < height; y += LINES_APART)
    cairo_rectangle(cr, 0, y, width, 1);
  cairo_rectangle(cr, width - 1, 0, 1, height);
  cairo_rectangle(cr, 0, height - 1, width, 1);
  cairo_fill(cr);
}

static void
draw_upright(MlnTestPattern pattern, MlnSize size, MlnWall *wall, cairo_t *cr, double width,
             double height)
{
  cairo_set_source_rgb(cr, patterns[pattern].color[0], patterns[pattern].color[1],
                       patterns[pattern].color[2]);
  cairo_paint(cr);
  if (pattern == MLN_TEST_NUMBERS)
    draw_numbers(size, wall, cr, width, height);
  else if (pattern == MLN_TEST_SEAMS)
    draw_seams(size, cr, width, height);
  else if (pattern == MLN_TEST_PIXELS)
    draw_pixels(cr, width, height);
  else if (pattern == MLN_TEST_GRAY_RAMP)
    draw_ramp(cr, patterns[MLN_TEST_WHITE].color, 0, width, height);
  for (guint i = 0; pattern == MLN_TEST_COLOR_RAMPS && i < 3; i++)
    draw_ramp(cr, patterns[MLN_TEST_RED + i].color, height * i / 3, width, height / 3);
}

void
mln_test_pattern_turn(MlnRotation rotation, cairo_t *cr, double *width, double *height)
{
  double across = *height;

  if (rotation == MLN_ROTATION_NONE || *height > *width)
    return;
  cairo_transform(cr, rotation == MLN_ROTATION_RIGHT
                          ? &(cairo_matrix_t){.xy = 1, .yx = -1, .y0 = *height}
                          : &(cairo_matrix_t){.xy = -1, .yx = 1, .x0 = *width});
  *height = *width;
  *width = across;
}

static void
draw(MlnTestPattern pattern, MlnSize size, MlnRotation rotation, MlnWall *wall, cairo_t *cr,
     double width, double height)
{
  cairo_save(cr);
  mln_test_pattern_turn(rotation, cr, &width, &height);
  draw_upright(pattern, size, wall, cr, width, height);
  cairo_restore(cr);
}

void
mln_test_pattern_draw(MlnTestPattern pattern, MlnWall *wall, cairo_t *cr, int width, int height)
{
  draw(pattern, wall ? mln_wall_get_size(wall) : (MlnSize){1, 1},
       wall ? mln_wall_get_rotation(wall) : MLN_ROTATION_NONE, wall, cr, width, height);
}

void
mln_test_pattern_draw_plain(MlnTestPattern pattern, MlnSize size, MlnRotation rotation, cairo_t *cr,
                            int width, int height)
{
  draw(pattern, size, rotation, NULL, cr, width, height);
}

static cairo_status_t
append(void *bytes, const unsigned char *data, unsigned int len)
{
  g_byte_array_append(bytes, data, len);
  return CAIRO_STATUS_SUCCESS;
}

gboolean
mln_test_pattern_save(MlnTestPattern pattern, MlnWall *wall, int width, int height,
                      const char *path, GError **error)
{
  cairo_surface_t *surface = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
  cairo_t *cr = cairo_create(surface);
  g_autoptr(GByteArray) png = g_byte_array_new();

  mln_test_pattern_draw(pattern, wall, cr, width, height);
  cairo_destroy(cr);
  cairo_status_t status = cairo_surface_write_to_png_stream(surface, append, png);
  cairo_surface_destroy(surface);
  if (status != CAIRO_STATUS_SUCCESS)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("A picture of %d×%d is too large for this computer"), width, height);
  return mln_file_write(path, (const char *)png->data, png->len, error) ||
         mln_file_blame(error, path);
}
