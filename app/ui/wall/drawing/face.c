#include "ui/wall/drawing/face.h"

#include "ui/widgets/artwork.h"

#include <math.h>

#define GLOW_SAMPLES 4

/* A tile that is lower or narrower than this has no room for a badge. */
#define BADGE_ROOM 52

gboolean
mln_face_equal(const MlnFace *a, const MlnFace *b)
{
  return mln_screen_equal(&a->screen, &b->screen) && a->flags == b->flags && a->width == b->width &&
         a->height == b->height && a->seam == b->seam && a->scale == b->scale;
}

static double
shorter_side(const MlnFace *face)
{
  return MIN(face->width, face->height);
}

static gboolean
has_badges(const MlnFace *face)
{
  return shorter_side(face) >= BADGE_ROOM && !(face->flags & MLN_FACE_SHADED);
}

static void
add_outline(cairo_t *cr, const MlnFace *face, double inset)
{
  cairo_rectangle(cr, inset, inset, face->width - 2 * inset, face->height - 2 * inset);
}

/* Strokes diagonal lines, @pitch apart, over the whole tile. */
static void
hatch(cairo_t *cr, const MlnFace *face, int pitch, double width)
{
  for (int x = 0; x < face->width + face->height + pitch; x += pitch) {
    cairo_move_to(cr, x + pitch, -pitch);
    cairo_line_to(cr, x - face->height - pitch, face->height + pitch);
  }
  cairo_set_line_width(cr, width);
  cairo_stroke(cr);
}

/* The picture runs on behind the seams, as it does with bezel compensation. */
static cairo_surface_t *
paint_picture(cairo_t *cr, const MlnFace *face)
{
  const MlnScreen *screen = &face->screen;
  double across = face->width + face->seam;
  double down = face->height + face->seam;
  double width = across * screen->size.columns;
  double height = down * screen->size.rows;
  double shape = face->flags & MLN_FACE_UPRIGHT ? 9.0 / 16 : 16.0 / 9;
  guint row = screen->part / screen->size.columns;
  cairo_surface_t *artwork =
      mln_artwork_get(screen->input, shape * screen->size.columns / screen->size.rows,
                      MAX(width, height) * face->scale);

  cairo_save(cr);
  cairo_translate(cr, -across * (screen->part % screen->size.columns) - face->seam / 2.0,
                  -down * row - face->seam / 2.0);
  cairo_scale(cr, width / cairo_image_surface_get_width(artwork),
              height / cairo_image_surface_get_height(artwork));
  cairo_set_source_surface(cr, artwork, 0, 0);
  cairo_pattern_set_filter(cairo_get_source(cr), CAIRO_FILTER_BILINEAR);
  cairo_pattern_set_extend(cairo_get_source(cr), CAIRO_EXTEND_PAD);
  cairo_paint(cr);
  cairo_restore(cr);
  return artwork;
}

static GdkRGBA
average(cairo_surface_t *image)
{
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(image);
  int width = cairo_image_surface_get_width(image);
  int height = cairo_image_surface_get_height(image);
  float share = 1.0F / 255 / GLOW_SAMPLES / GLOW_SAMPLES;
  GdkRGBA sum = {.alpha = 1};

  cairo_surface_flush(image);
  for (int i = 0; i < GLOW_SAMPLES * GLOW_SAMPLES; i++) {
    guint32 pixel = pixels[height * (i / GLOW_SAMPLES * 2 + 1) / (2 * GLOW_SAMPLES) * width +
                           width * (i % GLOW_SAMPLES * 2 + 1) / (2 * GLOW_SAMPLES)];

    sum.red += (float)(pixel >> 16 & 0xFF) * share;
    sum.green += (float)(pixel >> 8 & 0xFF) * share;
    sum.blue += (float)(pixel & 0xFF) * share;
  }
  return sum;
}

static void
paint_lit(cairo_t *cr, const MlnFace *face, MlnPainting *painting)
{
  const guint *light = face->screen.light;
  double full = face->flags & MLN_FACE_SHADED ? 2 * 255 : 255;

  painting->artwork = paint_picture(cr, face);
  cairo_set_operator(cr, CAIRO_OPERATOR_MULTIPLY);
  cairo_set_source_rgb(cr, light[0] / full, light[1] / full, light[2] / full);
  cairo_paint(cr);
  cairo_set_operator(cr, CAIRO_OPERATOR_OVER);
  painting->glow = average(cairo_get_target(cr));
}

static void
paint_unlit(cairo_t *cr, const MlnFace *face)
{
  MlnScreenState state = face->screen.state;
  double gray = state == MLN_SCREEN_DARK ? 0.015 : state == MLN_SCREEN_UNREAD ? 0.19 : 0.13;

  cairo_set_source_rgb(cr, gray, gray, gray * 1.15);
  cairo_paint(cr);
  cairo_set_source_rgba(cr, 1, 1, 1, 0.06);
  if (state == MLN_SCREEN_UNKNOWN)
    hatch(cr, face, 12, 3);
  cairo_set_source_rgba(cr, 1, 1, 1, 0.14);
  if (state == MLN_SCREEN_PLANNED) {
    cairo_set_source_rgb(cr, 0.38, 0.63, 0.92);
    cairo_set_dash(cr, (double[]){5, 3}, 2, 0);
  }
  add_outline(cr, face, 0.5);
  cairo_set_line_width(cr, 1);
  cairo_stroke(cr);
  cairo_set_dash(cr, NULL, 0, 0);
}

static void
use_trouble_color(cairo_t *cr, const MlnFace *face)
{
  if (face->flags & MLN_FACE_ERROR)
    cairo_set_source_rgb(cr, 1, 0.42, 0.37);
  else
    cairo_set_source_rgb(cr, 0.98, 0.83, 0.2);
}

/* A striped border, like barrier tape. */
static void
paint_tape(cairo_t *cr, const MlnFace *face, int thickness)
{
  cairo_save(cr);
  cairo_set_fill_rule(cr, CAIRO_FILL_RULE_EVEN_ODD);
  add_outline(cr, face, 0);
  add_outline(cr, face, thickness);
  cairo_clip(cr);
  use_trouble_color(cr, face);
  cairo_paint(cr);
  cairo_set_source_rgb(cr, 0.08, 0.07, 0.05);
  hatch(cr, face, thickness * 3, thickness * 0.85);
  cairo_restore(cr);
}

/* Moves the origin to the middle of a badge, which reaches from -1 to 1. Badges line up from the
 * top right corner. */
static void
begin_badge(cairo_t *cr, const MlnFace *face, int inset, int nth)
{
  double radius = CLAMP(shorter_side(face) / 11, 7, 16);

  cairo_save(cr);
  cairo_translate(cr, face->width - inset - radius * (1.5 + 2.6 * nth), inset + radius * 1.5);
  cairo_scale(cr, radius, radius);
  cairo_set_line_cap(cr, CAIRO_LINE_CAP_ROUND);
  cairo_set_line_join(cr, CAIRO_LINE_JOIN_ROUND);
}

static void
paint_warning_sign(cairo_t *cr, const MlnFace *face, int inset)
{
  begin_badge(cr, face, inset, 0);
  cairo_move_to(cr, 0, -0.85);
  cairo_line_to(cr, 0.92, 0.78);
  cairo_line_to(cr, -0.92, 0.78);
  cairo_close_path(cr);
  cairo_set_source_rgb(cr, 0.08, 0.07, 0.05);
  cairo_set_line_width(cr, 0.55);
  cairo_stroke_preserve(cr);
  use_trouble_color(cr, face);
  cairo_set_line_width(cr, 0.3);
  cairo_stroke_preserve(cr);
  cairo_fill(cr);
  cairo_set_source_rgb(cr, 0.08, 0.07, 0.05);
  cairo_set_line_width(cr, 0.25);
  cairo_move_to(cr, 0, -0.32);
  cairo_line_to(cr, 0, 0.17);
  cairo_move_to(cr, 0, 0.57);
  cairo_close_path(cr);
  cairo_stroke(cr);
  cairo_restore(cr);
}

/* A white ring with a dark line inside it shows on any picture. */
static void
paint_selection(cairo_t *cr, const MlnFace *face, int inset)
{
  double thickness = shorter_side(face) >= BADGE_ROOM ? 3 : 2;

  cairo_set_source_rgba(cr, 0, 0, 0, 0.7);
  cairo_set_line_width(cr, 1);
  add_outline(cr, face, inset + thickness + 0.5);
  cairo_stroke(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_set_line_width(cr, thickness);
  add_outline(cr, face, inset + thickness / 2);
  cairo_stroke(cr);
  if (!has_badges(face))
    return;

  begin_badge(cr, face, inset ? inset : 3, inset ? 1 : 0);
  cairo_arc(cr, 0, 0, 0.9, 0, 2 * G_PI);
  cairo_set_source_rgb(cr, 0.21, 0.52, 0.89);
  cairo_fill_preserve(cr);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_set_line_width(cr, 0.15);
  cairo_stroke(cr);
  cairo_move_to(cr, -0.42, 0.02);
  cairo_line_to(cr, -0.12, 0.32);
  cairo_line_to(cr, 0.42, -0.28);
  cairo_set_line_width(cr, 0.22);
  cairo_stroke(cr);
  cairo_restore(cr);
}

static void
paint_ellipsis(cairo_t *cr, const MlnFace *face)
{
  for (int i = 1; i <= 3; i++)
    cairo_rectangle(cr, face->width - 1 - 4 * i, face->height - 5, 2, 2);
  cairo_set_source_rgb(cr, 1, 1, 1);
  cairo_fill(cr);
}

/* Takes @image. */
static GdkTexture *
texture_of(cairo_surface_t *image)
{
  int height = cairo_image_surface_get_height(image);
  gsize stride = (gsize)cairo_image_surface_get_stride(image);

  cairo_surface_flush(image);

  g_autoptr(GBytes) bytes =
      g_bytes_new_with_free_func(cairo_image_surface_get_data(image), stride * (gsize)height,
                                 (GDestroyNotify)cairo_surface_destroy, image);
  return gdk_memory_texture_new(cairo_image_surface_get_width(image), height, GDK_MEMORY_DEFAULT,
                                bytes, stride);
}

void
mln_face_paint(const MlnFace *face, MlnPainting *painting)
{
  MlnPainting fresh = {0};
  cairo_surface_t *image = cairo_image_surface_create(
      CAIRO_FORMAT_ARGB32, MAX(face->width * face->scale, 1), MAX(face->height * face->scale, 1));
  cairo_t *cr = cairo_create(image);
  MlnScreenState state = face->flags & MLN_FACE_FLAT ? MLN_SCREEN_NONE : face->screen.state;
  int tape = face->flags & (MLN_FACE_WARNING | MLN_FACE_ERROR)
                 ? CLAMP((int)shorter_side(face) / 20, 3, 8)
                 : 0;

  cairo_scale(cr, face->scale, face->scale);
  if (state == MLN_SCREEN_LIT)
    paint_lit(cr, face, &fresh);
  else if (state != MLN_SCREEN_NONE)
    paint_unlit(cr, face);
  if (tape)
    paint_tape(cr, face, tape);
  if (tape && has_badges(face))
    paint_warning_sign(cr, face, tape);
  if (face->flags & MLN_FACE_SELECTED)
    paint_selection(cr, face, tape);
  if (face->flags & MLN_FACE_PENDING)
    paint_ellipsis(cr, face);
  cairo_destroy(cr);
  fresh.texture = texture_of(image);
  mln_painting_clear(painting);
  *painting = fresh;
}

void
mln_painting_clear(MlnPainting *painting)
{
  g_clear_object(&painting->texture);
  g_clear_pointer(&painting->artwork, cairo_surface_destroy);
}
