#include "ui/wall/drawing/screen.h"

#include "model/feature.h"
#include "ui/widgets/artwork.h"

#include <math.h>

#define USUAL_LEVEL 0.8
#define NEUTRAL_KELVIN 6500

/* The value that the display last reported. A value that is only on its way does not count. */
static MlnValue
reported(MlnDisplay *display, const char *name)
{
  MlnValue value;

  if (mln_display_get_value(display, name, &value))
    return value;

  MlnReading reading = mln_display_get_shown(display, name, NULL);
  return reading.state == MLN_READING_PENDING ? (MlnValue){0} : reading.value;
}

/* A display does not report values during a drag, so this follows the slider. The tile marks such
 * a value as pending. */
static double
share_of(MlnDisplay *display, const char *name, double otherwise)
{
  MlnReading reading = mln_display_get_shown(display, name, NULL);

  return reading.value.type == MLN_VALUE_NUMBER && reading.max > 0
             ? CLAMP((double)reading.value.number / reading.max, 0, 1)
             : otherwise;
}

/* From a choice such as "7500k". 0 for any other. */
static double
kelvin_of(MlnDisplay *display, const char *name)
{
  MlnValue value = reported(display, name);
  double kelvin = value.type == MLN_VALUE_CHOICE ? g_ascii_strtod(value.text, NULL) : 0;

  return kelvin >= 1000 ? kelvin : 0;
}

static gboolean
uses_gains(MlnDisplay *display)
{
  const MlnFeature *gain = mln_model_feature(mln_display_get_model(display), "red-gain");
  MlnValue mode = gain && gain->needs ? reported(display, gain->needs->name) : (MlnValue){0};

  return gain && (!gain->needs || mln_feature_need_is_met(gain, &mode));
}

static void
find_light(MlnDisplay *display, guint light[3])
{
  static const char *const gains[] = {"red-gain", "green-gain", "blue-gain"};
  /* How each channel changes for one mired towards warm. */
  static const double slopes[] = {0.001, 0, -0.0019};
  const MlnFeature *level = mln_model_light_level(mln_display_get_model(display));
  double preset = kelvin_of(display, "color-temperature");
  double kelvin = preset > 0 ? preset : kelvin_of(display, "color-temperature-fine");
  double mireds = kelvin > 0 ? 1e6 / kelvin - 1e6 / NEUTRAL_KELVIN : 0;
  double brightness =
      mln_artwork_brightness(level ? share_of(display, level->name, USUAL_LEVEL) : USUAL_LEVEL);
  gboolean has_gains = uses_gains(display);
  double white[3];

  for (guint i = 0; i < 3; i++)
    white[i] = exp(slopes[i] * mireds) * (has_gains ? 0.2 + share_of(display, gains[i], 1) : 1);
  for (guint i = 0; i < 3; i++)
    light[i] = (guint)lround(255 * brightness * white[i] / MAX(white[0], MAX(white[1], white[2])));
}

/* FALSE if the display has not reported its tiling. */
static gboolean
find_part(MlnDisplay *display, MlnWall *wall, MlnScreen *screen)
{
  MlnValue enabled = reported(display, MLN_TILE_ENABLED);

  if (enabled.type == MLN_VALUE_NONE)
    return !mln_display_get_reading(display, MLN_TILE_ENABLED).feature;
  if (!enabled.on)
    return TRUE;

  int columns = reported(display, MLN_TILE_COLUMNS).number;
  int rows = reported(display, MLN_TILE_ROWS).number;
  int position = reported(display, MLN_TILE_POSITION).number;
  if (MIN(columns, rows) < 1 || MAX(columns, rows) > MLN_WALL_SIDE_MAX || position < 1 ||
      position > columns * rows)
    return FALSE;

  MlnRotation rotation = mln_wall_get_rotation(wall);
  screen->size = mln_rotation_turn_size(
      rotation, mln_wall_order_sides(wall, mln_display_get_model(display),
                                     (MlnSize){(guint)columns, (guint)rows}));
  screen->part = mln_rotation_tile(rotation, screen->size, (guint)position - 1);
  return TRUE;
}

static gboolean
is_blanked(MlnDisplay *display)
{
  MlnValue mute = reported(display, "screen-mute");
  MlnValue lamp = reported(display, "backlight-on");

  return (mute.type == MLN_VALUE_SWITCH && mute.on) || (lamp.type == MLN_VALUE_SWITCH && !lamp.on);
}

MlnScreen
mln_screen_of(MlnDisplay *display, MlnWall *wall)
{
  if (!display)
    return (MlnScreen){.state = MLN_SCREEN_NONE};

  MlnState state = mln_display_get_state(display);
  if (state == MLN_STATE_PLANNED)
    return (MlnScreen){.state = MLN_SCREEN_PLANNED};
  if (state == MLN_STATE_STANDBY || state == MLN_STATE_ASLEEP || state == MLN_STATE_STARTING ||
      (state == MLN_STATE_ON && is_blanked(display)))
    return (MlnScreen){.state = MLN_SCREEN_DARK};
  if (state != MLN_STATE_ON || !mln_display_get_model(display))
    return (MlnScreen){.state = MLN_SCREEN_UNKNOWN};

  MlnScreen screen = {.state = MLN_SCREEN_LIT, .size = {1, 1}};
  MlnValue input = reported(display, MLN_INPUT);
  if (input.type != MLN_VALUE_CHOICE || !find_part(display, wall, &screen))
    return (MlnScreen){.state = MLN_SCREEN_UNREAD};
  g_strlcpy(screen.input, input.text, sizeof screen.input);
  find_light(display, screen.light);
  return screen;
}

void
mln_screen_set_matched(MlnScreen *screen, double share)
{
  for (guint i = 0; screen->state == MLN_SCREEN_LIT && i < 3; i++)
    screen->light[i] = (guint)lround(255 * mln_artwork_brightness(MIN(share * USUAL_LEVEL, 1)));
}

gboolean
mln_screen_equal(const MlnScreen *a, const MlnScreen *b)
{
  return a->state == b->state && g_str_equal(a->input, b->input) &&
         a->size.columns == b->size.columns && a->size.rows == b->size.rows && a->part == b->part &&
         memcmp(a->light, b->light, sizeof a->light) == 0;
}
