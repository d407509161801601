/* Carries out a site's timetable. It is active only in the site's owner. It recalls each scene when
 * it is due, makes up for the time in which nothing was running, and gives a display that did not
 * answer its scene when it is back. It relies on an MlnPoller or MlnRounds to notice that.
 *
 * Its jobs are by MLN_BY_TIMETABLE. What it has done is kept in the site: see site/due.h. */
#pragma once

#include "job/list.h"

/* How often it reads the time of day, which may jump. */
#define MLN_TIMEKEEPER_TICK_MS 5000

typedef struct MlnTimekeeper MlnTimekeeper;

/* It is not active yet. */
MlnTimekeeper *mln_timekeeper_new(MlnJobList *jobs);

/* While it is not active it starts no jobs, but still records the end of those that are running. */
void mln_timekeeper_set_active(MlnTimekeeper *self, gboolean is_active);
/* Starts an overdue run now, so that a request that has just arrived is the newer of the two. @self
 * may be NULL. */
void mln_timekeeper_look_now(MlnTimekeeper *self);
void mln_timekeeper_free(MlnTimekeeper *self);
