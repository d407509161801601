/* Compares a wall's stored color measurements with the site's tolerance. */
#pragma once

#include "site/proof.h"

/* The largest difference between any two measurements. */
typedef struct {
  double luminance; /* in percent of the dimmer one */
  double color;     /* Δu′v′ */
} MlnSpread;

/* @lights holds MlnXyz. */
MlnSpread mln_lights_spread(const GArray *lights);

/* The median of luminance, u′ and v′, so that one odd tile does not move it. All 0 for none. */
MlnXyz mln_lights_middle(const GArray *lights);

typedef enum {
  MLN_PROOF_NONE,
  MLN_PROOF_OUTDATED, /* the display's settings changed after it, other than by dimming */
  MLN_PROOF_OUTSIDE,
  MLN_PROOF_WITHIN,
  MLN_N_PROOFS,
} MlnProof;

typedef struct {
  guint tile;
  MlnDisplay *display;
  MlnProof proof;
  const MlnMeasurement *measurement; /* the newest; the rest is set only if there is one */
  MlnXyz before;                     /* the light before its last match, or all 0 */
  MlnXyz now;
  double luminance; /* deviation of @even from the wall's median, in percent */
  double color;
  MlnXyz even; /* @now, without the shift that its match gave it to even the seams */
} MlnTileVerdict;

/* The result for a whole wall. It is valid only until the site is next edited. */
typedef struct {
  GArray *tiles; /* MlnTileVerdict, row by row, without the holes */
  guint counts[MLN_N_PROOFS];
  MlnXyz middle;
  MlnSpread spread;
} MlnWallVerdict;

/* Judges each tile. Whether a measurement is outdated depends on the last reported settings. */
MlnWallVerdict *mln_wall_judge(MlnSite *site, MlnWall *wall);
void mln_wall_verdict_free(MlnWallVerdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnWallVerdict, mln_wall_verdict_free)

/* A summary such as "Every tile is within the tolerance" or "2 tiles are not measured". */
char *mln_wall_verdict_describe(const MlnWallVerdict *verdict);
const char *mln_proof_label(MlnProof proof);
/* Formats @percent as "+1.2%", or as "0.0%" without a sign if it rounds to zero. */
char *mln_deviation_describe(double percent);
