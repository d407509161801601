/* The drift baseline: the "Hand-over" snapshot that a report stores, and that `watch` compares the
 * displays with. */
#pragma once

#include "site/site.h"

typedef enum {
  MLN_BASELINE_UNCHANGED,
  MLN_BASELINE_CHANGED,
  MLN_BASELINE_REFUSED, /* the report says FAIL */
} MlnBaselineResult;

typedef struct {
  MlnBaselineResult result;
  char *text; /* what to tell the user, or NULL */
} MlnBaselineNews;

/* Stores @survey as the baseline, unless a wall's verdict is FAIL or nothing has changed. A display
 * that was left out, or only partly read, keeps its earlier baseline. */
MlnBaselineNews mln_baseline_update(MlnSite *site, MlnBatch *survey);
