/* How a wall's stored measurements stand against the site's tolerance. */
#pragma once

#include "site/proof.h"

/* The largest difference between any two. */
typedef struct {
  double luminance; /* in percent of the dimmer */
  double color;     /* Δu′v′ */
} MlnSpread;

/* @lights holds MlnXyz. */
MlnSpread mln_lights_spread(const GArray *lights);

/* The median of luminance, u′ and v′, so that one odd tile does not move it. All 0 for none. */
MlnXyz mln_lights_middle(const GArray *lights);

typedef enum {
  MLN_PROOF_NONE,
  MLN_PROOF_OUTDATED, /* its settings have changed since */
  MLN_PROOF_OUTSIDE,
  MLN_PROOF_WITHIN,
  MLN_N_PROOFS,
} MlnProof;

typedef struct {
  guint tile;
  MlnDisplay *display;
  MlnProof proof;
  const MlnMeasurement *measurement; /* the newest; the rest is set only if there is one */
  MlnXyz before;                     /* its last match, or all 0 */
  MlnXyz now;
  double luminance; /* from the wall's middle, in percent */
  double color;
} MlnTileVerdict;

/* It lasts until the site's next edit. */
typedef struct {
  GArray *tiles; /* MlnTileVerdict, row by row, without the holes */
  guint counts[MLN_N_PROOFS];
  MlnXyz middle;
  MlnSpread spread;
} MlnWallVerdict;

/* By what the displays have last reported. */
MlnWallVerdict *mln_wall_judge(MlnSite *site, MlnWall *wall);
void mln_wall_verdict_free(MlnWallVerdict *verdict);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnWallVerdict, mln_wall_verdict_free)

/* "All 9 tiles are within the tolerance". */
char *mln_wall_verdict_describe(const MlnWallVerdict *verdict);
const char *mln_proof_label(MlnProof proof);
/* "+1.2%", and "0.0%" for what rounds to nothing. */
char *mln_deviation_describe(double percent);
