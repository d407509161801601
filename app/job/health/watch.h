/* Asks displays how they are with nobody looking, for an MlnHealth to judge. Each line is read in
 * one go, and is then let go of for the interval, so that another controller can have it. */
#pragma once

#include "job/health/health.h"

typedef struct MlnWatch MlnWatch;

MlnWatch *mln_watch_new(MlnSite *site, MlnHealth *health, guint interval_s);

/* What is under way ends by itself. */
void mln_watch_free(MlnWatch *watch);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnWatch, mln_watch_free)

/* Those of the site that it asks. A new line is asked at once. */
void mln_watch_set_displays(MlnWatch *watch, const GPtrArray *displays);
