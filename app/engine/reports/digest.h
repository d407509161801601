/* Condenses the history's entries into a service report's lines, so that a year of them takes a
 * few pages. */
#pragma once

#include "engine/history/entry.h"
#include "report/service.h"
#include "site/site.h"

typedef struct MlnDigest MlnDigest;

MlnDigest *mln_digest_new(MlnSite *site);
void mln_digest_free(MlnDigest *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnDigest, mln_digest_free)

/* Give the oldest first. @display is NULL if the entry has none, or it has left the site. */
void mln_digest_add_entry(MlnDigest *self, const MlnHistoryEntry *entry, MlnDisplay *display);
/* A fact that has no time. It is about @display, or else the display that was called @name. */
void mln_digest_add(MlnDigest *self, MlnServicePart part, MlnDisplay *display, const char *name,
                    const char *what);

/* Adds the lines to @service. Displays to which the same happened share one. */
void mln_digest_finish(MlnDigest *self, MlnService *service);
