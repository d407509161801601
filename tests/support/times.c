#include "times.h"

#include "base/clock.h"

static void
move_back(gpointer zone)
{
  if (zone)
    g_setenv("TZ", zone, TRUE);
  else
    g_unsetenv("TZ");
  g_free(zone);
  mln_clock_set_real(0);
}

void
live_in(const char *zone)
{
  g_autoptr(GTimeZone) known = g_time_zone_new_identifier(zone);

  g_assert_nonnull(known);
  g_test_queue_destroy(move_back, g_strdup(g_getenv("TZ")));
  g_setenv("TZ", zone, TRUE);
}

gint64
time_at(const char *text)
{
  gint64 real;

  g_assert_true(mln_clock_parse(text, &real, NULL));
  return real;
}

MlnTimetableEntry *
add_entry(MlnSite *site, const char *when, const char *scene)
{
  g_autoptr(GError) error = NULL;
  MlnWhen parsed;

  mln_when_parse(when, &parsed, &error);
  g_assert_no_error(error);
  return mln_timetable_add(site, &parsed, mln_site_find_snapshot(site, scene), NULL, NULL);
}

void
add_holiday(MlnSite *site, const char *days)
{
  g_autoptr(GPtrArray) one = g_ptr_array_new_with_free_func((GDestroyNotify)mln_holiday_unref);

  g_ptr_array_add(one, mln_holiday_parse(days, "", NULL));
  g_assert_true(mln_timetable_add_holidays(site, one, NULL, NULL));
}
