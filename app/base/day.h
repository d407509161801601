/* Dates, and the moments at which a day's times fall in the local time zone. Any thread. */
#pragma once

#include <glib.h>

/* A date, as GDate counts them: day 1 is 1 January of the year 1, and 0 is no date. */
typedef guint32 MlnDay;

/* 31 December 2499. */
#define MLN_DAY_LAST 912741

/* 0 unless it is a date from 1600 to 2499. */
MlnDay mln_day_new(int year, int month, int day_of_month);
GDate mln_day_to_date(MlnDay day);
/* 0 is Monday. */
guint mln_day_get_weekday(MlnDay day);

/* The local date at @real, which is a time as mln_clock_real() gives it. */
MlnDay mln_day_at(gint64 real);

/* The first moment at which a clock in @zone shows @minutes past midnight on @day. If the clock
 * skips that time, it is the moment at which the skipped stretch ends. */
gint64 mln_day_find_time(MlnDay day, int minutes, GTimeZone *zone);

/* "2026-12-24". */
char *mln_day_to_string(MlnDay day);
gboolean mln_day_parse(const char *text, MlnDay *day, GError **error);
/* Translated: "Thu 24 Dec 2026". */
char *mln_day_describe(MlnDay day);
/* @format is as for g_date_time_format(). */
char *mln_day_format(MlnDay day, const char *format);
