/* The polling behind `mullionctl watch`, which feeds an MlnHealth. A round reads all displays of
 * one line, then closes the connection for the interval, so that another controller can use it. */
#pragma once

#include "engine/health.h"

typedef struct MlnRounds MlnRounds;

MlnRounds *mln_rounds_new(MlnSite *site, MlnHealth *health, guint interval_s);
/* These leave the connections open, for the owner's other work. */
MlnRounds *mln_rounds_new_for_owner(MlnSite *site, guint interval_s);
/* These read only what a remote control shows: power, input and the light level. */
MlnRounds *mln_rounds_new_for_remote(MlnSite *site, guint interval_s);

/* Cancels the rounds that are running, without waiting for them. */
void mln_rounds_free(MlnRounds *rounds);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnRounds, mln_rounds_free)

/* Sets which of the site's displays are polled. A new line is polled at once. */
void mln_rounds_set_displays(MlnRounds *rounds, const GPtrArray *displays);
