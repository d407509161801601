/* A model of how one panel's white depends on its settings, and the solver that finds the settings
 * for a wanted white. */
#pragma once

#include "sensor/color.h"

#define MLN_PRESETS_TRIED 5
#define MLN_LEVELS_KNOWN 16

/* The settings that matching moves. */
typedef struct {
  int level; /* the backlight, or the brightness on a model without one */
  int gains[3];
  int kelvin; /* a preset color temperature; 0 for the original one */
} MlnTrim;

gboolean mln_trim_equal(const MlnTrim *a, const MlnTrim *b);

typedef struct {
  MlnTrim trim;
  MlnXyz light;
} MlnSample;

typedef struct {
  int min;
  int max;
} MlnLimits;

typedef struct {
  MlnLimits level;

  /* The light at these levels, as a factor of what the gains or the preset give at the highest.
   * In ascending order, from the lowest that was measured. */
  struct {
    int level;
    MlnXyz factor;
  } levels[MLN_LEVELS_KNOWN];
  guint n_levels;

  /* The presets, measured at the highest level. Empty for a panel that is matched by its gains. */
  MlnSample presets[MLN_PRESETS_TRIED];
  guint n_presets;

  MlnLimits gain;      /* the range in which the panel does not clip */
  double doubt;        /* how much too high the estimate for the top of that range may be */
  int base;            /* the gain at which @primaries were measured */
  MlnXyz primaries[3]; /* at the highest level */
  double powers[3];    /* each channel's slope near @base, on logarithmic axes */
} MlnResponse;

/* Finds the primaries and the slopes from the white at @self's base, and from that with each
 * channel in turn at @lowered. FALSE if no panel would give these. */
gboolean mln_response_fit(MlnResponse *self, MlnXyz white, const MlnXyz probes[3], int lowered);

/* How much of each primary is in @light. */
void mln_response_decompose(const MlnResponse *self, MlnXyz light, double shares[3]);

MlnXyz mln_response_predict(const MlnResponse *self, const MlnTrim *trim);

/* The same at the highest level, for which no level need be known yet. */
MlnXyz mln_response_predict_full(const MlnResponse *self, const MlnTrim *trim);

/* The panel's highest luminance at @white, or at its nearest preset. */
double mln_response_reach(const MlnResponse *self, MlnXy white);

/* The settings that come closest to @goal. Luminance is set by the level first, so that the
 * strongest gain stays high. */
MlnTrim mln_response_solve(const MlnResponse *self, MlnXyz goal);

/* The same for a panel that was matched at @matched: its gains stay close to those. */
MlnTrim mln_response_solve_near(const MlnResponse *self, MlnXyz goal, const MlnTrim *matched);

/* How far @light is from @goal; up to 1 is as good as steps and noise allow. */
double mln_miss(MlnXyz light, MlnXyz goal);
