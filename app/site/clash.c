#include "site/clash.h"

#include "base/clock.h"
#include "base/text.h"
#include "display/schedule.h"
#include "site/intent.h"

#include <glib/gi18n.h>

#define DAYS_REPORTED 366
/* How far back the scene that is in force is looked for. */
#define DAYS_BEFORE 31

typedef struct {
  guint weekday;
  int minutes;
  gboolean is_on;
  const MlnSchedule *page;
} Switching;

static int
compare_switchings(gconstpointer a, gconstpointer b)
{
  return ((const Switching *)a)->minutes - ((const Switching *)b)->minutes;
}

/* In the order of their times of day. */
static GArray *
list_switchings(const MlnWeek *week)
{
  GArray *all = g_array_new(FALSE, FALSE, sizeof(Switching));

  for (guint i = 0; i < MLN_PAGES * 7; i++) {
    const MlnSchedule *page = &week->pages[i / 7];
    guint day = i % 7;

    if (!(week->read & 1U << i / 7) || !page->enabled)
      continue;
    if (page->on != MLN_TIME_UNSET && page->days & 1U << day)
      g_array_append_vals(all, &(Switching){day, page->on, TRUE, page}, 1);
    if (page->off != MLN_TIME_UNSET && mln_schedule_off_days(page) & 1U << day)
      g_array_append_vals(all, &(Switching){day, page->off, FALSE, page}, 1);
  }
  g_array_sort(all, compare_switchings);
  return all;
}

static MlnWeek
week_of(MlnSite *site, MlnDisplay *display)
{
  g_autoptr(MlnSettings) intended = mln_intent_list(site, display);
  MlnWeek week = mln_week_of(display);

  mln_week_fill(&week, intended);
  mln_week_fill(&week, mln_display_get_recalled(display));
  return week;
}

/* What @scene holds for @display, or NULL. @known remembers the answers for that display. */
static const MlnSettings *
find_values(GHashTable *known, MlnSnapshot *scene, MlnDisplay *display)
{
  if (scene && !g_hash_table_contains(known, scene)) {
    const MlnSnapshotEntry *entry = mln_snapshot_find(scene, display);

    g_hash_table_insert(known, scene, entry ? entry->values : NULL);
  }
  return g_hash_table_lookup(known, scene);
}

static gboolean
find_kind(const Switching *switching, const MlnSettings *values, MlnClashKind *kind)
{
  gboolean is_lit = !mln_value_is_choice(mln_settings_get(values, MLN_POWER), "off");
  const MlnValue *input = mln_settings_get(values, MLN_INPUT);

  *kind = !switching->is_on ? MLN_CLASH_OFF : is_lit ? MLN_CLASH_INPUT : MLN_CLASH_ON;
  if (*kind != MLN_CLASH_INPUT)
    return is_lit != switching->is_on;
  /* A timer may keep the last input, or name one by a code that cannot be compared. */
  return input && !mln_value_is_choice(input, switching->page->input) &&
         g_ascii_isalpha(*switching->page->input) &&
         !g_strv_contains((const char *const[]){"last", "none", NULL}, switching->page->input);
}

static gboolean
is_by(const MlnRun *run, MlnDay day, int minutes)
{
  return run->day < day || (run->day == day && run->entry->when.minutes <= minutes);
}

static void
add_clashes(GArray *clashes, MlnSite *site, MlnDisplay *display, const GArray *runs, MlnDay first,
            MlnDay last)
{
  MlnWeek week = week_of(site, display);
  g_autoptr(GArray) switchings = list_switchings(&week);
  g_autoptr(GHashTable) known = g_hash_table_new(NULL, NULL);
  MlnDay today = switchings->len > 0 ? mln_day_at(mln_clock_real()) : 0;
  const MlnRun *in_force = NULL;
  guint next = 0;

  for (MlnDay day = first; day <= last; day++)
    for (guint i = 0; i < switchings->len; i++) {
      const Switching *switching = &g_array_index(switchings, Switching, i);
      MlnClash clash = {.display = display, .day = day, .minutes = switching->minutes};

      /* A timer that runs once has done so within a week. */
      if (switching->weekday != mln_day_get_weekday(day) ||
          (!switching->page->weekly && day > today + 7))
        continue;
      for (; next < runs->len && is_by(&g_array_index(runs, MlnRun, next), day, clash.minutes);
           next++)
        if (find_values(known, g_array_index(runs, MlnRun, next).scene, display))
          in_force = &g_array_index(runs, MlnRun, next);
      /* A run on a date is taken to be over by the end of the next day. */
      if (!in_force || (in_force->entry->when.date && day > in_force->day + 1) ||
          !find_kind(switching, find_values(known, in_force->scene, display), &clash.kind))
        continue;
      clash.run = *in_force;
      g_array_append_val(clashes, clash);
    }
}

GArray *
mln_timetable_list_clashes(MlnSite *site, MlnDay first, MlnDay last)
{
  GArray *clashes = g_array_new(FALSE, FALSE, sizeof(MlnClash));
  g_autoptr(GArray) runs = mln_timetable_list_days(site, first - DAYS_BEFORE, last);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);

  for (guint i = 0; runs->len > 0 && i < displays->len; i++)
    add_clashes(clashes, site, displays->pdata[i], runs, first, last);
  return clashes;
}

/* Clashes of one kind with one scene, at one time of day. */
typedef struct {
  MlnClashKind kind;
  const MlnSnapshot *scene;
  MlnWhen when;
  GPtrArray *displays;
} Group;

static Group *
find_group(GArray *groups, const MlnClash *clash)
{
  Group fresh = {
      .kind = clash->kind,
      .scene = clash->run.scene,
      .when = {.minutes = clash->minutes, .date = clash->run.entry->when.date ? clash->day : 0}};

  for (guint i = 0; i < groups->len; i++) {
    Group *group = &g_array_index(groups, Group, i);

    if (group->kind == fresh.kind && group->scene == fresh.scene &&
        group->when.minutes == fresh.when.minutes && group->when.date == fresh.when.date)
      return group;
  }
  fresh.displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_array_append_val(groups, fresh);
  return &g_array_index(groups, Group, groups->len - 1);
}

static char *
describe(MlnSite *site, const Group *group)
{
  g_autofree char *names = mln_site_describe_displays(site, group->displays);
  g_autofree char *time = mln_minutes_to_string(group->when.minutes);
  g_autofree char *days = mln_when_describe_days(&group->when);

  if (group->kind == MLN_CLASH_OFF)
    /* Translators: a wall, room or displays; a time; days such as "Mon–Fri"; and a scene. */
    return g_strdup_printf(_("A timer switches %s off at %s (%s), while “%s” should be showing"),
                           names, time, days, group->scene->name);
  if (group->kind == MLN_CLASH_ON)
    /* Translators: a wall, room or displays; a time; days such as "Mon–Fri"; and a scene. */
    return g_strdup_printf(_("A timer switches %s on at %s (%s), after “%s” has switched it off"),
                           names, time, days, group->scene->name);
  /* Translators: a wall, room or displays; a time; days such as "Mon–Fri"; and a scene. */
  return g_strdup_printf(_("A timer gives %s another input at %s (%s) than “%s” does"), names, time,
                         days, group->scene->name);
}

static void
report_clear(MlnClashReport *report)
{
  g_free(report->text);
  g_ptr_array_unref(report->displays);
}

GArray *
mln_timetable_report_clashes(MlnSite *site)
{
  MlnDay today = mln_day_at(mln_clock_real());
  g_autoptr(GArray) clashes = mln_timetable_list_clashes(site, today, today + DAYS_REPORTED - 1);
  g_autoptr(GArray) groups = g_array_new(FALSE, FALSE, sizeof(Group));
  GArray *reports = g_array_new(FALSE, FALSE, sizeof(MlnClashReport));
  gboolean is_holiday[DAYS_REPORTED] = {0};

  for (guint i = 0; clashes->len > 0 && i < DAYS_REPORTED; i++)
    is_holiday[i] = mln_timetable_find_holiday(site, today + i) != NULL;
  for (guint i = 0; i < clashes->len; i++) {
    const MlnClash *clash = &g_array_index(clashes, MlnClash, i);
    Group *group = find_group(groups, clash);
    GPtrArray *displays = group->displays;

    if (is_holiday[clash->day - today])
      group->when.on_holidays = TRUE;
    else
      group->when.days |= (guint8)(1U << mln_day_get_weekday(clash->day));
    if (displays->len == 0 || displays->pdata[displays->len - 1] != clash->display)
      g_ptr_array_add(displays, g_object_ref(clash->display));
  }
  g_array_set_clear_func(reports, (GDestroyNotify)report_clear);
  for (guint i = 0; i < groups->len; i++) {
    const Group *group = &g_array_index(groups, Group, i);

    g_array_append_vals(reports, &(MlnClashReport){describe(site, group), group->displays}, 1);
  }
  return reports;
}
