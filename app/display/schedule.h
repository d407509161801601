/* A display's weekly on/off schedule, which it stores in numbered pages, and its clock. */
#pragma once

#include "display/batch.h"

#define MLN_PAGES 7

typedef struct {
  MlnSchedule pages[MLN_PAGES];
  guint read; /* a bit for each page that is known */
} MlnWeek;

/* The part of a page's run that falls on one day. */
typedef struct {
  guint page;
  guint day;
  int start;
  int end;            /* equal to @start where the page only switches on, or only off */
  gboolean continued; /* it began the day before */
  gboolean continues; /* it runs past midnight */
  gboolean overlaps;  /* with another page */
} MlnSpan;

/* "schedule-1" for page 0; interned. */
const char *mln_page_name(guint page);

/* The display's schedule pages, including changes that are still pending. */
MlnWeek mln_week_of(MlnDisplay *display);

/* Fills the pages that have not been read from @settings, which may be NULL. */
void mln_week_fill(MlnWeek *week, const MlnSettings *settings);

/* What the enabled pages last did. Times are in minutes. */
typedef struct {
  gboolean exists;
  gboolean is_on;    /* the last switching was a Power On */
  int ago;           /* since the last switching */
  int nearest;       /* to the nearest one, past or coming */
  int on_ago;        /* since the last Power On */
  const char *input; /* that Power On's, within the week; NULL if there is none */
} MlnSwitching;

MlnSwitching mln_week_find_switching(const MlnWeek *week, GDateTime *now);

/* MlnSpan, for the enabled pages. */
GArray *mln_week_spans(const MlnWeek *week);

/* The pages that are known, to restore on other displays. */
MlnSettings *mln_week_to_settings(const MlnWeek *week);

/* Whether the enabled pages are the same. */
gboolean mln_week_equal(const MlnWeek *a, const MlnWeek *b);

/* Whether an enabled page switches the display off, and no weekly page switches it on again. */
gboolean mln_week_leaves_off(const MlnWeek *week);

typedef enum {
  MLN_CLOCK_UNKNOWN, /* also if the time of day is right and the date has not been read */
  MLN_CLOCK_WRONG,
  MLN_CLOCK_RIGHT,
} MlnClockState;

MlnClockState mln_clock_state(MlnDisplay *display);

/* "The clock is right", "The clock is 7 minutes slow", or that the model has no readable clock. */
char *mln_clock_describe(MlnDisplay *display);

/* The change that sets a display's clock from this computer's; empty if it has none. */
MlnSettings *mln_clock_settings(MlnDisplay *display);
/* A batch that sets the clock of each of @displays that has one. */
MlnBatch *mln_clocks_plan(const GPtrArray *displays);
