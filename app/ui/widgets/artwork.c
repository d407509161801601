#include "ui/widgets/artwork.h"

#include <math.h>

#define PIXELS_MIN 32
#define PIXELS_MAX 2048
#define LAYERS 6
#define SKY_STOPS 4

typedef enum {
  LAND_PEAKS,
  LAND_WAVES,
  LAND_DUNES,
  LAND_TOWERS,
} Land;

/* Colors are 0xRRGGBB. Lengths are shares of the picture's height. */
typedef struct {
  const char *input;
  Land land;
  guint32 sky[SKY_STOPS]; /* from the top to the horizon */
  guint32 ground[3];      /* far, middle and near */
  guint32 sun;
  double sun_x; /* a share of the width */
  double sun_y;
  double sun_radius;
  gboolean has_stars;
} Theme;

/* clang-format off */
static const Theme themes[] = {
  {"hdmi1", LAND_PEAKS,  {0x2B2A80, 0x9A3FA0, 0xFF7A6B, 0xFFD98A}, {0xE8788A, 0x6B3590, 0x26195C}, 0xFFF4CF, 0.62, 0.40, 0.17, FALSE},
  {"hdmi2", LAND_WAVES,  {0x1470D6, 0x3FA9F0, 0x9FE0F7, 0xF2FCEB}, {0x6FE0DA, 0x129BC0, 0x07356E}, 0xFFFDE6, 0.34, 0.27, 0.12, FALSE},
  {"dp1",   LAND_TOWERS, {0x101C5C, 0x14307D, 0x1F7FB8, 0x6FE8D2}, {0x3BA5BE, 0x174A86, 0x101F52}, 0xE9F8FF, 0.36, 0.32, 0.16, TRUE},
  {"dp2",   LAND_DUNES,  {0x0F7F8C, 0x62BDB0, 0xF7E0A3, 0xFFF1C9}, {0xFAC77A, 0xE07B39, 0x6E2418}, 0xFFFFFF, 0.70, 0.33, 0.13, FALSE},
  {"ops",   LAND_PEAKS,  {0x4FB3A5, 0x9BD9B5, 0xE3F2C2, 0xFFFBE0}, {0xA3D6A8, 0x2F8F6B, 0x0D453C}, 0xFFFFFF, 0.30, 0.30, 0.11, FALSE},
  {"hdmi3", LAND_DUNES,  {0x261057, 0x3D1470, 0x8F2FA8, 0xF58AC4}, {0xC765C0, 0x642A96, 0x2E1563}, 0xFFE6F5, 0.42, 0.36, 0.20, TRUE},
  {"dvi",   LAND_TOWERS, {0xB8242F, 0xEB5A2A, 0xFFA53D, 0xFFE48F}, {0xF08A3C, 0xA8302C, 0x4F1428}, 0xFFF9DB, 0.66, 0.38, 0.18, FALSE},
  {"vga",   LAND_WAVES,  {0x16204A, 0x27386B, 0x46598C, 0xA5B4D6}, {0x7F92C0, 0x31467D, 0x172554}, 0xF7F4E3, 0.64, 0.30, 0.14, TRUE},
};
/* clang-format on */

/* The canvas is 1 high and @width wide. */
typedef struct {
  cairo_t *cr;
  double width;
  Theme theme;
  guint32 seed;
} Canvas;

/* A picture's key -> its surface, for as long as a caller holds that. */
static GHashTable *pictures;

/* A number from 0 to 1 that depends only on its arguments. */
static double
chance(const Canvas *canvas, guint series, int index)
{
  guint32 bits = canvas->seed + series * 0x9E3779B9U + (guint32)index * 0x85EBCA6BU;

  bits = (bits ^ bits >> 15) * 0x2C1B3C6DU;
  bits = (bits ^ bits >> 12) * 0x297A2D39U;
  return (bits ^ bits >> 15) / (double)G_MAXUINT32;
}

static double
channel(guint32 color, guint index)
{
  return (color >> (16 - 8 * index) & 0xFF) / 255.0;
}

static guint32
mix(guint32 from, guint32 to, double share)
{
  guint32 mixed = 0;

  for (guint i = 0; i < 3; i++)
    mixed = mixed << 8 |
            (guint32)lround(255 * (channel(from, i) * (1 - share) + channel(to, i) * share));
  return mixed;
}

static void
add_stop(cairo_pattern_t *gradient, double at, guint32 color, double alpha)
{
  cairo_pattern_add_color_stop_rgba(gradient, at, channel(color, 0), channel(color, 1),
                                    channel(color, 2), alpha);
}

static void
fill_with(cairo_t *cr, guint32 color, double alpha)
{
  cairo_set_source_rgba(cr, channel(color, 0), channel(color, 1), channel(color, 2), alpha);
  cairo_fill(cr);
}

/* Takes @gradient. */
static void
fill_with_gradient(cairo_t *cr, cairo_pattern_t *gradient)
{
  cairo_set_source(cr, gradient);
  cairo_fill(cr);
  cairo_pattern_destroy(gradient);
}

static void
draw_stars(const Canvas *canvas)
{
  for (int i = 0; i < 70 * canvas->width; i++) {
    double y = chance(canvas, 1, i) * 0.5;

    cairo_arc(canvas->cr, chance(canvas, 2, i) * canvas->width, y,
              0.001 + 0.003 * pow(chance(canvas, 3, i), 3), 0, 2 * G_PI);
    fill_with(canvas->cr, 0xFFFFFF, 1 - 1.7 * y);
  }
}

static void
draw_clouds(const Canvas *canvas)
{
  for (int i = 0; i < 6 * canvas->width; i++) {
    double x = (i + chance(canvas, 4, i)) / 6;
    double y = 0.08 + 0.36 * chance(canvas, 5, i);
    double reach = 0.12 + 0.2 * chance(canvas, 6, i);

    cairo_move_to(canvas->cr, x - reach, y);
    cairo_curve_to(canvas->cr, x - reach / 3, y - reach / 12, x, y - reach / 7, x + reach, y);
    cairo_curve_to(canvas->cr, x, y + reach / 24, x, y + reach / 24, x - reach, y);
    fill_with(canvas->cr, canvas->theme.sky[SKY_STOPS - 1], 0.1 + 0.6 * y);
  }
}

static void
draw_sky(const Canvas *canvas)
{
  const Theme *theme = &canvas->theme;
  cairo_pattern_t *sky = cairo_pattern_create_linear(0, 0, 0, 0.6);
  double x = theme->sun_x * canvas->width;
  double radius = theme->sun_radius * MIN(1, canvas->width * 1.3);

  for (guint i = 0; i < SKY_STOPS; i++)
    add_stop(sky, i / (SKY_STOPS - 1.0), theme->sky[i], 1);
  cairo_rectangle(canvas->cr, 0, 0, canvas->width, 1);
  fill_with_gradient(canvas->cr, sky);
  if (theme->has_stars)
    draw_stars(canvas);
  for (int ring = 4; ring >= 0; ring--) {
    cairo_arc(canvas->cr, x, theme->sun_y, radius * (1 + 0.25 * ring + 0.09 * ring * ring), 0,
              2 * G_PI);
    fill_with(canvas->cr, ring ? theme->sky[SKY_STOPS - 1] : theme->sun,
              ring ? 0.2 - 0.036 * ring : 1);
  }
  if (!theme->has_stars)
    draw_clouds(canvas);
}

/* Straight slopes between random heights, with smaller ones on top. From about -1 to 1. */
static double
ridge(const Canvas *canvas, guint layer, double x)
{
  double height = 0;

  for (guint octave = 0; octave < 5; octave++) {
    double at = x * pow(2.3, octave) + chance(canvas, 7, (int)(layer * 8 + octave));
    int index = (int)floor(at);
    double ends[2];

    for (int i = 0; i < 2; i++)
      ends[i] = ((index + i) % 2 ? 1 : -1) *
                (0.15 + 0.85 * chance(canvas, 100 + layer * 8 + octave, index + i));
    height += (ends[0] + (ends[1] - ends[0]) * (at - index)) * pow(0.4, octave);
  }
  return height;
}

/* Where the top of @layer is at @x. Layer 0 is the farthest. */
static double
skyline(const Canvas *canvas, guint layer, double x)
{
  double near = layer / (LAYERS - 1.0);
  double phase = 2 * G_PI * chance(canvas, 8, (int)layer);
  double across = x / canvas->width;

  switch (canvas->theme.land) {
  case LAND_PEAKS:
    /* The slopes fall towards a valley under the sun. */
    return 0.56 + 0.42 * near - (0.085 - 0.05 * near) * ridge(canvas, layer, x * (4.2 - 2 * near)) -
           0.26 * fabs(across - canvas->theme.sun_x);
  case LAND_WAVES:
    x = x * (22 - 16 * near) + phase;
    return 0.54 + 0.36 * pow(near, 1.3) + (0.002 + 0.04 * near) * sin(x + 0.5 * sin(x));
  case LAND_DUNES:
    x = x * (4.4 - 1.8 * near) + phase;
    return 0.55 + 0.36 * near + (0.03 + 0.04 * near) * sin(x + 0.6 * sin(x));
  case LAND_TOWERS:
    break;
  }
  return 0.64 + 0.36 * near -
         0.26 * pow(chance(canvas, 20 + layer, (int)(x * (26 - 15 * near))), 1.8);
}

static void
draw_pines(const Canvas *canvas, guint layer, guint32 color)
{
  double size = layer == LAYERS - 1 ? 0.13 : 0.05;

  for (int i = 0; i < canvas->width * 5 / size; i++) {
    double x = (i + chance(canvas, 30 + layer, i)) * size / 5;
    double tall = size * (0.4 + 0.6 * chance(canvas, 40 + layer, i)) *
                  MIN(1, 0.25 + 2.2 * fabs(x / canvas->width - canvas->theme.sun_x));
    double top = skyline(canvas, layer, x) + 0.01 - tall;

    for (int tier = 0; tier < 4; tier++) {
      cairo_move_to(canvas->cr, x, top + tall * 0.17 * tier);
      cairo_rel_line_to(canvas->cr, tall * (0.1 + 0.04 * tier), tall * (0.34 + 0.05 * tier));
      cairo_rel_line_to(canvas->cr, -tall * (0.2 + 0.08 * tier), 0);
      cairo_close_path(canvas->cr);
    }
  }
  fill_with(canvas->cr, color, 1);
}

static void
draw_windows(const Canvas *canvas, guint layer)
{
  double pitch = 1 / (26 - 15 * layer / (LAYERS - 1.0)) / 4;

  for (int column = 0; column * pitch < canvas->width; column++) {
    double top = skyline(canvas, layer, (column + 0.5) * pitch);

    for (int row = 1; row < 10; row++)
      if (chance(canvas, 50 + layer, column * 16 + row) < 0.2)
        cairo_rectangle(canvas->cr, (column + 0.3) * pitch, top + row * pitch, pitch * 0.4,
                        pitch * 0.5);
  }
  fill_with(canvas->cr, 0xFFDF8F, 0.15 * layer);
}

static void
draw_layer(const Canvas *canvas, guint layer, int steps)
{
  const Theme *theme = &canvas->theme;
  double near = layer / (LAYERS - 1.0);
  guint32 color = near < 0.5 ? mix(theme->ground[0], theme->ground[1], near * 2)
                             : mix(theme->ground[1], theme->ground[2], near * 2 - 1);
  cairo_pattern_t *haze = cairo_pattern_create_linear(0, 0.45 + 0.42 * near, 0, 0.68 + 0.42 * near);

  add_stop(haze, 0, color, 1);
  add_stop(haze, 1, mix(color, theme->sky[SKY_STOPS - 2], 0.55 * (1 - near)), 1);
  cairo_move_to(canvas->cr, 0, 1);
  for (int i = 0; i <= steps; i++)
    cairo_line_to(canvas->cr, canvas->width * i / steps,
                  skyline(canvas, layer, canvas->width * i / steps));
  cairo_line_to(canvas->cr, canvas->width, 1);
  fill_with_gradient(canvas->cr, haze);
  if (theme->land == LAND_PEAKS && layer >= LAYERS - 2)
    draw_pines(canvas, layer, color);
  if (theme->land == LAND_TOWERS && layer >= 2)
    draw_windows(canvas, layer);
}

static guint32
turn_hue(guint32 color, guint thirds)
{
  return (color << 8 * thirds | color >> (24 - 8 * thirds)) & 0xFFFFFF;
}

/* An input that has no theme borrows one, in other colors and with the sun elsewhere. */
static Theme
choose_theme(const Canvas *canvas, const char *input)
{
  for (gsize i = 0; i < G_N_ELEMENTS(themes); i++)
    if (g_str_equal(themes[i].input, input))
      return themes[i];

  Theme theme = themes[canvas->seed % G_N_ELEMENTS(themes)];
  guint thirds = chance(canvas, 9, 0) < 0.5 ? 1 : 2;
  for (gsize i = 0; i < G_N_ELEMENTS(theme.sky); i++)
    theme.sky[i] = turn_hue(theme.sky[i], thirds);
  for (gsize i = 0; i < G_N_ELEMENTS(theme.ground); i++)
    theme.ground[i] = turn_hue(theme.ground[i], thirds);
  theme.sun_x = 0.2 + 0.6 * chance(canvas, 9, 1);
  return theme;
}

static cairo_surface_t *
draw(const char *input, int width, int height)
{
  cairo_surface_t *picture = cairo_image_surface_create(CAIRO_FORMAT_RGB24, width, height);
  Canvas canvas = {
      .cr = cairo_create(picture), .width = (double)width / height, .seed = g_str_hash(input)};

  canvas.theme = choose_theme(&canvas, input);
  cairo_scale(canvas.cr, height, height);
  draw_sky(&canvas);
  for (guint layer = 0; layer < LAYERS; layer++)
    draw_layer(&canvas, layer, canvas.theme.land == LAND_TOWERS ? width : MAX(width / 3, 16));
  cairo_destroy(canvas.cr);
  return picture;
}

static void
forget(void *key)
{
  g_hash_table_remove(pictures, key);
}

cairo_surface_t *
mln_artwork_get(const char *input, double aspect, double pixels)
{
  static const cairo_user_data_key_t listing;
  /* Sizes go in powers of two, so that resizing and zooming seldom draw a picture again. */
  double longer = exp2(ceil(log2(CLAMP(pixels, PIXELS_MIN, PIXELS_MAX))));
  int width = (int)ceil(longer * MIN(aspect, 1));
  int height = (int)ceil(longer / MAX(aspect, 1));
  g_autofree char *key = g_strdup_printf("%d %d %s", width, height, input);

  if (!pictures)
    pictures = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  cairo_surface_t *picture = g_hash_table_lookup(pictures, key);
  if (picture)
    return cairo_surface_reference(picture);
  picture = draw(input, width, height);
  if (cairo_surface_set_user_data(picture, &listing, key, forget) == CAIRO_STATUS_SUCCESS)
    g_hash_table_insert(pictures, g_steal_pointer(&key), picture);
  return picture;
}

double
mln_artwork_brightness(double share)
{
  /* The dimmest screen must still look unlike one in standby. */
  return 0.36 + 0.64 * pow(share, 0.75);
}
