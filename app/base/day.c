#include "base/day.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

#define FIRST_YEAR 1600
#define LAST_YEAR 2499
#define DAY_OF_1970 719163
#define SECONDS_PER_DAY 86400

MlnDay
mln_day_new(int year, int month, int day_of_month)
{
  GDate date;

  if (year < FIRST_YEAR || year > LAST_YEAR || month < 1 || month > 12 || day_of_month < 1 ||
      day_of_month > g_date_get_days_in_month((GDateMonth)month, (GDateYear)year))
    return 0;
  g_date_clear(&date, 1);
  g_date_set_dmy(&date, (GDateDay)day_of_month, (GDateMonth)month, (GDateYear)year);
  return g_date_get_julian(&date);
}

GDate
mln_day_to_date(MlnDay day)
{
  GDate date;

  g_date_clear(&date, 1);
  g_date_set_julian(&date, day);
  return date;
}

guint
mln_day_get_weekday(MlnDay day)
{
  return (day - 1) % 7;
}

static gint64
offset_at(GTimeZone *zone, gint64 seconds)
{
  return g_time_zone_get_offset(zone,
                                g_time_zone_find_interval(zone, G_TIME_TYPE_UNIVERSAL, seconds));
}

MlnDay
mln_day_at(gint64 real)
{
  g_autoptr(GTimeZone) zone = g_time_zone_new_local();
  gint64 seconds = real / G_USEC_PER_SEC;
  gint64 shown = seconds + offset_at(zone, seconds);

  return (MlnDay)MAX(1, (shown + (gint64)DAY_OF_1970 * SECONDS_PER_DAY) / SECONDS_PER_DAY);
}

gint64
mln_day_find_time(MlnDay day, int minutes, GTimeZone *zone)
{
  gint64 shown = ((gint64)day - DAY_OF_1970) * SECONDS_PER_DAY + (gint64)minutes * 60;
  /* No clock shows the time sooner than one with the larger of the offsets around that day. */
  gint64 seconds = shown - MAX(offset_at(zone, shown - SECONDS_PER_DAY),
                               offset_at(zone, shown + SECONDS_PER_DAY));

  while (seconds + offset_at(zone, seconds) < shown)
    seconds += 60;
  return seconds * G_USEC_PER_SEC;
}

char *
mln_day_to_string(MlnDay day)
{
  return mln_day_format(day, "%Y-%m-%d");
}

gboolean
mln_day_parse(const char *text, MlnDay *day, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_auto(GStrv) parts = g_strsplit(clean, "-", -1);
  int numbers[3] = {0};

  for (guint i = 0; g_strv_length(parts) == 3 && i < 3; i++)
    mln_text_to_int(parts[i], 1, LAST_YEAR, &numbers[i]);
  *day = mln_day_new(numbers[0], numbers[1], numbers[2]);
  return *day != 0 || mln_fail(error, MLN_ERROR_BAD_INPUT,
                               _("“%s” is not a date: give one such as 2026-12-24"), clean);
}

char *
mln_day_format(MlnDay day, const char *format)
{
  g_autoptr(GDateTime) time =
      g_date_time_new_from_unix_utc(((gint64)day - DAY_OF_1970) * SECONDS_PER_DAY);

  return time ? g_date_time_format(time, format) : g_strdup("");
}

char *
mln_day_describe(MlnDay day)
{
  /* Translators: a date, such as "Thu 24 Dec 2026". */
  /* xgettext:no-c-format */
  return mln_day_format(day, _("%a %-d %b %Y"));
}
