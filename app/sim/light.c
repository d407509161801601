#include "sim/light.h"

#include <math.h>

#define NOMINAL 500.0
#define LEAK 0.001

static double
around(GRand *rand, double middle, double reach)
{
  return middle + g_rand_double_range(rand, -reach, reach);
}

/* Every edge is dimmer than the middle, and the light slopes and changes its color across the
 * panel. */
static void
draw_flaws(MlnSimLight *light, guint32 seed)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(~seed);
  double black = around(rand, 0, 0.004);
  double falloff = around(rand, 0.05, 0.02);
  double slopes[2];

  light->gamma_error = around(rand, 0, 0.02);
  for (guint i = 0; i < 3; i++)
    light->blacks[i] = black + around(rand, 0, 0.005);
  for (guint i = 0; i < 2; i++)
    slopes[i] = around(rand, 0, 0.02);
  for (guint edge = 0; edge < MLN_N_EDGES; edge++) {
    double own = around(rand, (edge < 2 ? 1 : -1) * slopes[edge % 2] - falloff, 0.005);

    for (guint i = 0; i < 3; i++)
      light->edges[edge][i] = around(rand, own, 0.008);
  }
}

MlnSimLight
mln_sim_light_draw(guint32 seed)
{
  static const double usual[3][2] = {{0.64, 0.33}, {0.31, 0.6}, {0.15, 0.06}};
  g_autoptr(GRand) rand = g_rand_new_with_seed(seed);
  MlnSimLight light = {.luminance = around(rand, NOMINAL, NOMINAL / 10), .headroom = 1};

  draw_flaws(&light, seed);
  light.kelvin_offset = around(rand, 0, 500);
  light.tint = around(rand, 0, 0.004);
  for (guint i = 0; i < 3; i++) {
    light.primaries[i][0] = around(rand, usual[i][0], 0.012);
    light.primaries[i][1] = around(rand, usual[i][1], 0.012);
    light.gain_powers[i] = around(rand, 1.7, 0.7);
    light.gain_bends[i] = around(rand, 0, 0.2);
  }
  light.level_floor = around(rand, 0.12, 0.08);
  light.level_power = around(rand, 1.15, 0.35);
  light.level_warmth = around(rand, 0.015, 0.015);
  light.level_droop = around(rand, 0.1, 0.1);
  light.level_wave = around(rand, 0, 0.02);
  return light;
}

/* Twice the signed area of a triangle. */
static double
area(const double a[2], const double b[2], const double c[2])
{
  return (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
}

static double
pass_at_gain(const MlnSimLight *light, guint channel, double gain)
{
  return pow(gain, light->gain_powers[channel]) *
         exp(light->gain_bends[channel] * (1 - gain) * (1 - gain));
}

/* The share of its light that a channel lets through. An offset moves white too, unless it clips.
 */
static double
pass(const MlnSimLight *light, const MlnSimDrive *drive, guint channel)
{
  double gain = drive->gains[channel];
  double signal =
      1 - drive->shade * (1 - light->blacks[channel]) + drive->offsets[channel] / MAX(gain, 0.1);
  double tone = pow(MAX(signal, 0), (drive->gamma > 0 ? drive->gamma : 2.2) + light->gamma_error);

  return MIN(pass_at_gain(light, channel, gain) * tone,
             pass_at_gain(light, channel, light->headroom));
}

/* The white is the centre of gravity of the primaries, so each weighs as much as the triangle that
 * the other two make with it. */
void
mln_sim_light_emit(const MlnSimLight *light, const MlnSimDrive *drive, double xyz[3])
{
  double mired =
      1e6 / drive->kelvin - 1e6 / 6500 + 1e6 / (6500 + light->kelvin_offset) - 1e6 / 6500;
  double white[2] = {0.3127 + mired * (6.9e-4 + mired * 2e-7),
                     0.329 + light->tint + mired * (7.1e-4 - mired * 1.5e-6)};
  double current = pow(MAX(drive->level + light->level_wave * sin(2 * G_PI * drive->level), 0),
                       light->level_power);
  double lamp = light->level_floor +
                (1 - light->level_floor) * current * (1 + light->level_droop * (1 - current));
  /* A preset is made by holding channels back, which costs light. */
  double full = light->luminance * lamp * (1 - fabs(1e6 / drive->kelvin - 1e6 / 6500) / 900);

  xyz[0] = xyz[1] = xyz[2] = 0;
  for (guint i = 0; i < 3; i++) {
    const double *own = light->primaries[i];
    const double *next = light->primaries[(i + 1) % 3];
    const double *last = light->primaries[(i + 2) % 3];
    double open = pass(light, drive, i) * (drive->edge ? 1 + drive->edge[i] : 1);
    double weight = area(white, next, last) / area(own, next, last) * full / white[1] *
                    (LEAK + (1 - LEAK) * open) *
                    (i == 2 ? 1 - light->level_warmth * (1 - lamp) : 1);

    xyz[0] += weight * own[0];
    xyz[1] += weight * own[1];
    xyz[2] += weight * (1 - own[0] - own[1]);
  }
}

void
mln_sim_light_to_screen(const double xyz[3], double rgb[3])
{
  static const double srgb[3][3] = {
      {3.2406, -1.5372, -0.4986}, {-0.9689, 1.8758, 0.0415}, {0.0557, -0.204, 1.057}};

  /* A small picture of a wall hides what a real one shows, so the differences are drawn larger. */
  for (guint i = 0; i < 3; i++)
    rgb[i] = pow(
        CLAMP((srgb[i][0] * xyz[0] + srgb[i][1] * xyz[1] + srgb[i][2] * xyz[2]) / (NOMINAL * 1.1),
              0, 1),
        0.6);
}
