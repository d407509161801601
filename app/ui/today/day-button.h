/* Local days and times in the history's windows. Times are as mln_clock_real() gives them. */
#pragma once

#include "ui/widgets/common.h"

/* Gives @button a popover with a calendar, and returns the calendar. */
GtkCalendar *mln_day_button_add_calendar(GtkMenuButton *button, gint64 time);
/* Calls @changed with the object @owner whenever the chosen date changes. */
void mln_calendar_follow(GtkCalendar *calendar, GCallback changed, gpointer owner);
/* That time of day, @later_days after the day that is selected. */
gint64 mln_calendar_get_time(GtkCalendar *calendar, int later_days, int hour, int minute);

/* "Tuesday 3 March 2026". */
char *mln_time_describe_day(gint64 time);
/* @format is that of g_date_time_format(). */
char *mln_time_format(gint64 time, const char *format);
