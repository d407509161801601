/* Keeps the settings that a site's displays last reported, from one run to the next. They go to the
 * user's cache and not to the site's file, which others may share. Main thread only. */
#pragma once

#include "engine/health.h"

typedef struct MlnLastKnown MlnLastKnown;

/* Loads the cached settings into the displays, and then keeps the cache up to date. A cache that is
 * damaged or from another release is ignored, and a site without a file has none. */
MlnLastKnown *mln_last_known_new(MlnSite *site, MlnHealth *health);
/* Saves the cache first. */
void mln_last_known_free(MlnLastKnown *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnLastKnown, mln_last_known_free)
