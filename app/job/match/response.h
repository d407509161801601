/* What is known of how one panel's white follows its settings, and the settings that this gives for
 * a white that is wanted. */
#pragma once

#include "sensor/color.h"

#define MLN_PRESETS_TRIED 5
#define MLN_LEVELS_KNOWN 3

/* The settings that matching moves. */
typedef struct {
  int level; /* the backlight, or what stands for it */
  int gains[3];
  int kelvin; /* a preset color temperature; 0 for the one that it was found at */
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

  /* What a level makes of the light at the highest, in ascending order. */
  struct {
    int level;
    MlnXyz factor;
  } levels[MLN_LEVELS_KNOWN];
  guint n_levels;

  /* At the highest level. With none of these, the white follows the gains. */
  MlnSample presets[MLN_PRESETS_TRIED];
  guint n_presets;

  MlnLimits gain; /* as far as it does not clip */
  double doubt;   /* the share of its light that may be missing there, if that was never read */
  int base;       /* the gain at which @primaries were measured */
  MlnXyz primaries[3]; /* at the highest level */
  double powers[3];    /* each channel's slope near @base, on logarithmic axes */
} MlnResponse;

/* Finds the primaries and the slopes from the white at @self's base, and from that with each
 * channel in turn at @lowered. FALSE if no panel would give these. */
gboolean mln_response_fit(MlnResponse *self, MlnXyz white, const MlnXyz probes[3], int lowered);

/* How much of each primary is in @light. */
void mln_response_decompose(const MlnResponse *self, MlnXyz light, double shares[3]);

/* @level gives @light, where the highest gives @full. They must come in ascending order. */
void mln_response_add_level(MlnResponse *self, int level, MlnXyz light, MlnXyz full);

/* Makes it agree with a reading near where it will be used. */
void mln_response_correct(MlnResponse *self, const MlnSample *sample);

MlnXyz mln_response_predict(const MlnResponse *self, const MlnTrim *trim);

/* The same at the highest level, for which no level need be known yet. */
MlnXyz mln_response_predict_full(const MlnResponse *self, const MlnTrim *trim);

/* The highest luminance that it has at @white, or at the preset that is nearest. */
double mln_response_reach(const MlnResponse *self, MlnXy white);

/* As near to @goal as its steps allow, by the level first, and with the strongest gain high. */
MlnTrim mln_response_solve(const MlnResponse *self, MlnXyz goal);

/* How far @light is from @goal; up to 1 is as good as steps and noise allow. */
double mln_miss(MlnXyz light, MlnXyz goal);
