#pragma once

#include "job/find/finder.h"

/* While the search runs, its task keeps the finder alive. */
struct _MlnFinder {
  GObject parent_instance;

  GPtrArray *results; /* MlnFound; main thread only */

  /* Constant once the search has started. */
  GTask *task;
  gulong cancel_handler;
  MlnSearch search;
  GArray *places; /* MlnSearchPlace */
  GArray *ports;  /* guint16 */
  MlnIds ids;
  guint steps;

  /* The worker's, until the search has ended. */
  guint place;
  guint nth; /* among the place's hosts and ports */
  GPtrArray *targets;
  GArray *searched; /* the MlnEndpoint of each line on which every ID was tried */
  guint hosts_in_burst;
  MlnTime burst_ends;
  MlnTimer timer;
  gboolean ended;
  int steps_done; /* atomic */
};
