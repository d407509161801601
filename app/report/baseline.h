/* The baseline for drift: the hand-over snapshot that a report stores. */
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

/* Makes a report's survey the baseline, unless the report says FAIL or nothing differs. A display
 * that was left out or poorly read keeps the baseline that it has. */
MlnBaselineNews mln_baseline_update(MlnSite *site, MlnBatch *survey);
