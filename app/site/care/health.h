/* Watches a site's displays for things that someone should hear of, and keeps their temperatures.
 * It only listens: the poller does the asking.
 *
 * Signals:
 *   "event" (MlnDisplay *, const char *text)  once when something goes wrong, not at each poll */
#pragma once

#include "site/site.h"

#define MLN_TYPE_HEALTH (mln_health_get_type())
G_DECLARE_FINAL_TYPE(MlnHealth, mln_health, MLN, HEALTH, GObject)

#define MLN_TREND_POINTS 64
#define MLN_TREND_GAP G_MININT8

/* Temperatures since the site was opened, evenly spaced. When it is full, each pair of points
 * becomes its higher one, and the spacing doubles. */
typedef struct {
  guint len;
  gint8 points[MLN_TREND_POINTS];
} MlnTrend;

MlnHealth *mln_health_new(MlnSite *site);
void mln_health_set_limit(MlnHealth *self, int degrees);
int mln_health_get_limit(MlnHealth *self);

/* NULL for a display that is not in the site. */
const MlnTrend *mln_health_get_trend(MlnHealth *self, MlnDisplay *display);

/* The settings that a display was known to hold when it last stopped answering, or NULL. */
const MlnSettings *mln_health_get_last_known(MlnHealth *self, MlnDisplay *display);

/* Its self-diagnosis in words if that reports a fault, or else NULL. */
char *mln_display_describe_fault(MlnDisplay *display);
