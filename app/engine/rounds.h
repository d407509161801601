/* Asks displays how they are with nobody looking, for an MlnHealth to judge. Each line is read in
 * one go, and is then let go of for the interval, so that another controller can have it. */
#pragma once

#include "engine/health.h"

typedef struct MlnRounds MlnRounds;

MlnRounds *mln_rounds_new(MlnSite *site, MlnHealth *health, guint interval_s);

/* What is under way ends by itself. */
void mln_rounds_free(MlnRounds *rounds);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnRounds, mln_rounds_free)

/* Those of the site that it asks. A new line is asked at once. */
void mln_rounds_set_displays(MlnRounds *rounds, const GPtrArray *displays);
