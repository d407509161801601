/* The lobby's scenes and timetable in 2027, in Berlin. The times are worked out here from fixed
 * facts, with no help from the product or from a time zone library. */

#pragma once

#include "books.h"

#define ZONE "Europe/Berlin"
/* As from mln_clock_real(). */
#define YEAR_BEGINS (G_GINT64_CONSTANT(1798761600) * G_USEC_PER_SEC)
#define YEAR_ENDS (YEAR_BEGINS + 365 * G_TIME_SPAN_DAY)
#define CLOCKS_GO_FORWARD (YEAR_BEGINS + 86 * G_TIME_SPAN_DAY + G_TIME_SPAN_HOUR)
#define CLOCKS_GO_BACK (YEAR_BEGINS + 303 * G_TIME_SPAN_DAY + G_TIME_SPAN_HOUR)

typedef struct {
  const char *name;
  Values values;
} Scene;

#define SCENES 3
extern const Scene scenes[SCENES];

typedef struct {
  gint64 time;
  const Scene *scene;
} Run;

/* Gives the site its scenes, entries and holidays, by commands. */
void calendar_install(void);
Run calendar_first_after(gint64 time);
