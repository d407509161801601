/* Where a display's own timer works against the timetable. It goes by the timers that Mullion has
 * read or set, and contacts no display. */
#pragma once

#include "site/runs.h"

typedef enum {
  MLN_CLASH_OFF,   /* the timer switches the display off, and the scene in force has it on */
  MLN_CLASH_ON,    /* the other way round */
  MLN_CLASH_INPUT, /* it switches the display on, with another input than the scene's */
} MlnClashKind;

/* Its pointers hold no references. */
typedef struct {
  MlnClashKind kind;
  MlnDisplay *display;
  MlnDay day;
  int minutes;
  MlnRun run; /* the latest one for that display */
} MlnClash;

/* The MlnClash from @first to @last, display by display. */
GArray *mln_timetable_list_clashes(MlnSite *site, MlnDay first, MlnDay last);

typedef struct {
  char *text;          /* a translated sentence */
  GPtrArray *displays; /* MlnDisplay, with references */
} MlnClashReport;

/* The clashes of the coming year as MlnClashReport, with one for all that are alike. */
GArray *mln_timetable_report_clashes(MlnSite *site);
