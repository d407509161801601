/* The settings of two displays side by side. The displays may be of different models. */
#pragma once

#include "display/display.h"

typedef enum {
  MLN_PAIR_DIFFERENT,
  MLN_PAIR_UNMATCHED, /* only one has a value, or the values mean different things */
  MLN_PAIR_SAME,
  MLN_N_PAIR_KINDS,
} MlnPairKind;

typedef struct {
  MlnPairKind kind;
  const MlnFeature *feature; /* of either display */
  char *texts[2];            /* the values as the user reads them; NULL where there is none */
} MlnPair;

/* An MlnPair for each feature in either of @values, which were read from @displays. They are in the
 * window's order. */
GArray *mln_comparison_list(MlnDisplay *const displays[2], MlnSettings *const values[2]);
