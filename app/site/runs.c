#include "site/runs.h"

#include "base/clock.h"

#include <glib/gi18n.h>

/* An entry may never run, as when it is for holidays and there are none. The search for the next
 * run leaves the weekly entries after this many days without one. */
#define SEARCH_DAYS (8 * 366)

static int
compare_runs(gconstpointer a, gconstpointer b)
{
  const MlnRun *first = a;
  const MlnRun *second = b;

  return first->entry->when.minutes - second->entry->when.minutes;
}

static void
add_day(GArray *runs, MlnSite *site, MlnDay day, GTimeZone *zone, gint64 after, gint64 until)
{
  const GPtrArray *entries = mln_timetable_get_entries(site);
  g_autoptr(GArray) found = g_array_new(FALSE, FALSE, sizeof(MlnRun));
  gboolean is_holiday = mln_timetable_find_holiday(site, day) != NULL;

  /* Of two entries for the same minute, the one for a date goes last, so that it wins. */
  for (guint i = 0; i < 2 * entries->len; i++) {
    MlnTimetableEntry *entry = entries->pdata[i % entries->len];

    if ((entry->when.date != 0) != (i >= entries->len) ||
        !mln_when_includes(&entry->when, day, is_holiday))
      continue;

    MlnRun run = {.time = mln_day_find_time(day, entry->when.minutes, zone),
                  .day = day,
                  .entry = entry,
                  .scene = mln_timetable_find_scene(site, entry)};
    if (run.time > after && run.time <= until)
      g_array_append_val(found, run);
  }
  g_array_sort(found, compare_runs);
  g_array_append_vals(runs, found->data, found->len);
}

/* The earliest date after @day that an entry names, or 0. */
static MlnDay
find_next_date(MlnSite *site, MlnDay day)
{
  const GPtrArray *entries = mln_timetable_get_entries(site);
  MlnDay next = 0;

  for (guint i = 0; i < entries->len; i++) {
    MlnDay date = ((const MlnTimetableEntry *)entries->pdata[i])->when.date;

    if (date > day && (!next || date < next))
      next = date;
  }
  return next;
}

/* A skipped time late in the day may run after midnight, so both lists begin with the day before.
 */
GArray *
mln_timetable_list_next(MlnSite *site, gint64 from, guint count)
{
  g_autoptr(GTimeZone) zone = g_time_zone_new_local();
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(MlnRun));
  guint idle_days = 0;

  if (mln_timetable_get_entries(site)->len == 0)
    return runs;
  for (MlnDay day = mln_day_at(from) - 1; day && day <= MLN_DAY_LAST && runs->len < count;) {
    guint before = runs->len;

    add_day(runs, site, day, zone, from - 1, G_MAXINT64);
    idle_days = runs->len > before ? 0 : idle_days + 1;
    day = idle_days < SEARCH_DAYS ? day + 1 : find_next_date(site, day);
  }
  return g_array_set_size(runs, MIN(runs->len, count));
}

GArray *
mln_timetable_list_between(MlnSite *site, gint64 after, gint64 until)
{
  g_autoptr(GTimeZone) zone = g_time_zone_new_local();
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(MlnRun));
  MlnDay last = mln_day_at(until);

  for (MlnDay day = mln_day_at(after) - 1; day && day <= last; day++)
    add_day(runs, site, day, zone, after, until);
  return runs;
}

GArray *
mln_timetable_list_days(MlnSite *site, MlnDay first, MlnDay last)
{
  g_autoptr(GTimeZone) zone = g_time_zone_new_local();
  GArray *runs = g_array_new(FALSE, FALSE, sizeof(MlnRun));

  for (MlnDay day = first; day <= last; day++)
    add_day(runs, site, day, zone, G_MININT64, G_MAXINT64);
  return runs;
}

char *
mln_run_describe_time(const MlnRun *run)
{
  g_autoptr(GDateTime) local = g_date_time_new_from_unix_local(run->time / G_USEC_PER_SEC);
  g_autofree char *time = g_date_time_format(local, "%H:%M");
  MlnDay day = mln_day_at(run->time);
  MlnDay today = mln_day_at(mln_clock_real());
  g_autofree char *date = mln_day_describe(day);

  if (day == today)
    return g_strdup_printf(_("Today at %s"), time);
  if (day == today + 1)
    return g_strdup_printf(_("Tomorrow at %s"), time);
  /* Translators: a date and a time of day. */
  return g_strdup_printf(_("%s at %s"), date, time);
}
