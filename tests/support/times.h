/* Time zones and times of day, for the tests of the timetable. */
#pragma once

#include "site/timetable.h"

/* Puts the process in a time zone, such as "Europe/Berlin", until the test ends. The time of day is
 * this computer's again then too. */
void live_in(const char *zone);

/* "2027-03-28T02:30", in local time unless it has an offset. */
gint64 time_at(const char *text);

/* Adds an entry to the timetable for the scene called @scene. */
MlnTimetableEntry *add_entry(MlnSite *site, const char *when, const char *scene);
/* @days is as for mln_holiday_parse(). */
void add_holiday(MlnSite *site, const char *days);
