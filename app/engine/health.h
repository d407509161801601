/* Raises alerts about a site's displays, and records their temperatures. It relies on an
 * MlnPoller or MlnRounds to read the displays, and itself only asks again for a strange serial
 * number.
 *
 * Signals:
 *   "alert" (MlnDisplay *, const MlnAlert *)  once when a trouble begins, and once when it ends
 *   "changed" ()  a display's concern is different, or so is how it differs from its intent; many
 * changes in a row give one signal */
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

typedef enum {
  MLN_TROUBLE_UNREACHABLE,
  MLN_TROUBLE_HOT,
  MLN_TROUBLE_FAULT,
  MLN_TROUBLE_NO_SIGNAL,
  MLN_TROUBLE_SWAPPED,
  MLN_TROUBLE_DRIFT,
  MLN_TROUBLE_CONFLICT, /* two displays take turns at its IP address */
  MLN_TROUBLE_SHARED_ID,
  MLN_N_TROUBLES,
} MlnTrouble;

typedef struct {
  MlnTrouble trouble;
  gboolean has_ended;
  const char *text;
} MlnAlert;

/* The names that scripts see: "hot", and for an alert that has ended "back". */
const char *mln_trouble_name(MlnTrouble trouble);
const char *mln_alert_get_event(const MlnAlert *alert);

#define MLN_SIGNAL_PRESENT "signal-present"

/* Why a display needs attention, the most pressing last. */
typedef enum {
  MLN_CONCERN_NONE,
  MLN_CONCERN_DIFFERS, /* from its intent */
  MLN_CONCERN_HOT,
  MLN_CONCERN_FAULT,
  MLN_CONCERN_REPLACED,
  MLN_CONCERN_CONFLICT,
  MLN_CONCERN_SHARED_ID,
  MLN_CONCERN_UNREACHABLE,
} MlnConcern;

/* Translated, and a word or two long; NULL for none. */
const char *mln_concern_label(MlnConcern concern);

/* "It answers again". */
const char *mln_trouble_describe_end(MlnTrouble trouble);

MlnHealth *mln_health_new(MlnSite *site);
MlnConcern mln_health_get_concern(MlnHealth *self, MlnDisplay *display);
/* "Lobby D: No answer", or how many of @displays need attention; NULL if none does. */
char *mln_health_describe(MlnHealth *self, const GPtrArray *displays, MlnConcern *worst);

/* Also judges at once every display of which anything is known. */
void mln_health_set_limit(MlnHealth *self, int degrees);
int mln_health_get_limit(MlnHealth *self);

/* NULL for a display that is not in the site. */
const MlnTrend *mln_health_get_trend(MlnHealth *self, MlnDisplay *display);

/* The settings that a display was known to hold when it last stopped answering, or NULL. */
const MlnSettings *mln_health_get_last_known(MlnHealth *self, MlnDisplay *display);

/* Which two displays take turns at its IP address, and what to do; NULL if none do. */
const char *mln_health_get_conflict(MlnHealth *self, MlnDisplay *display);

/* Its self-diagnosis in words if that reports a fault, or else NULL. */
char *mln_display_describe_fault(MlnDisplay *display);

/* Stops keeping last known settings. A program that never restores them to a new panel calls this,
 * so that its memory does not grow with each display that fails. */
void mln_health_keep_no_settings(MlnHealth *self);
