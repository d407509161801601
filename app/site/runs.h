/* The moments at which a site's timetable recalls its scenes, in the local time zone. A time that
 * the clocks skip runs as the skipped stretch ends. A time that they repeat runs the first time. */
#pragma once

#include "site/timetable.h"

/* Its pointers hold no references, so it lasts until the site is next edited. */
typedef struct {
  gint64 time; /* as from mln_clock_real() */
  MlnDay day;  /* the day that it is for */
  MlnTimetableEntry *entry;
  MlnSnapshot *scene; /* NULL if the entry's scene is gone, so that nothing can run */
} MlnRun;

/* The first @count MlnRun at or after @from, the earliest first. */
GArray *mln_timetable_list_next(MlnSite *site, gint64 from, guint count);

/* Every MlnRun after @after and up to @until, the earliest first. */
GArray *mln_timetable_list_between(MlnSite *site, gint64 after, gint64 until);

/* Every MlnRun for the days from @first to @last, the earliest first. */
GArray *mln_timetable_list_days(MlnSite *site, MlnDay first, MlnDay last);

/* Translated, and as seen now: "Today at 18:00", "Tomorrow at 08:00", "Mon 4 Jan 2027 at 08:00". */
char *mln_run_describe_time(const MlnRun *run);
