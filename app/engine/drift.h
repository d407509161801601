/* Follows how one display differs from its intent over time, and decides when that is worth an
 * alert. Part of MlnHealth.
 *
 * A difference counts as drift once a second reading has shown it. The first may only have
 * overtaken a change to the site's file. One that only waits for Apply, or for a scene that the
 * timetable owes, is no drift. */
#pragma once

#include "site/site.h"

typedef struct {
  guint count;          /* the differences at the last comparison */
  gboolean is_in_doubt; /* a difference is waiting for its second reading */
  GArray *traces;       /* may be NULL */
} MlnDrift;

typedef struct {
  gboolean is_different; /* from the comparison before */
  gboolean has_drift;
  char *text; /* describes the drift that is new, or NULL */
} MlnDriftNews;

MlnDriftNews mln_drift_update(MlnDrift *drift, MlnSite *site, MlnDisplay *display);
void mln_drift_clear(MlnDrift *drift);

void mln_drift_news_clear(MlnDriftNews *news);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(MlnDriftNews, mln_drift_news_clear)
