/* The timetable as a document: its entries, when they run, and how it is saved and undone. */

#include "base/clock.h"
#include "base/text.h"
#include "site/clash.h"
#include "site/due.h"
#include "support/site-files.h"
#include "support/times.h"

static const char *
copy_sample(void)
{
  put_file(scratch("a.mullion"), text_of_file(g_test_get_filename(
                                     G_TEST_DIST, "data", "format-1-timetable.mullion", NULL)));
  return scratch("a.mullion");
}

static MlnSite *
open_without_entries(void)
{
  MlnSite *site = open_site(copy_sample());

  while (mln_timetable_get_entries(site)->len > 0)
    mln_timetable_remove(site, mln_timetable_get_entries(site)->pdata[0]);
  while (mln_timetable_get_holidays(site)->len > 0)
    mln_timetable_remove_holiday(site, mln_timetable_get_holidays(site)->pdata[0]);
  return site;
}

static const char *
next_runs(MlnSite *site, const char *from, guint count)
{
  g_autoptr(GArray) runs = mln_timetable_list_next(site, time_at(from), count);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < runs->len; i++) {
    const MlnRun *run = &g_array_index(runs, MlnRun, i);
    g_autofree char *time = mln_clock_format(run->time);

    mln_text_append_printf(text, ", ", "%s %s", time, run->scene ? run->scene->name : "gone");
  }
  return g_intern_string(text->str);
}

static const char *
entries_of(MlnSite *site)
{
  const GPtrArray *entries = mln_timetable_get_entries(site);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < entries->len; i++) {
    const MlnTimetableEntry *entry = entries->pdata[i];
    g_autofree char *when = mln_when_to_string(&entry->when);

    mln_text_append_printf(text, "; ", "%s %s", when, entry->scene_name);
  }
  return g_intern_string(text->str);
}

static void
test_when(void)
{
  static const char *const cases[][2] = {
      {"08:00 mon-fri", "08:00 mon,tue,wed,thu,fri"},
      {" Fri–Mon  8:05 ", "08:05 mon,fri,sat,sun"},
      {"10:00 sunday, holidays", "10:00 sun,holiday"},
      {"00:00 holiday", "00:00 holiday"},
      {"2028-02-29T18:00", "18:00 2028-02-29"},
      {"08:00", "needs a time and either days or a date"},
      {"mon", "needs a time and either days or a date"},
      {"08:00 mon 2027-01-04", "needs a time and either days or a date"},
      {"08:00 09:00 mon", "has one time"},
      {"25:00 mon", "“25:00”"},
      {"08:00 2027-02-29", "“2027-02-29” is not a date"},
      {"08:00 01/02/2027", "“01/02/2027” is not a date"},
      {"08:00 someday", "“someday” is not a time"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GError) error = NULL;
    MlnWhen when;
    g_autofree char *text =
        mln_when_parse(cases[i][0], &when, &error) ? mln_when_to_string(&when) : NULL;

    assert_has(text ? text : error->message, cases[i][1]);
  }
}

static void
test_sample(void)
{
  g_autoptr(MlnSite) site = open_site(copy_sample());

  live_in("Europe/Berlin");
  g_assert_cmpstr(next_runs(site, "2026-12-23T08:00", 4), ==,
                  "2026-12-23T08:00:00+01:00 Day, 2026-12-23T18:00:00+01:00 Night, "
                  "2026-12-24T18:00:00+01:00 Night, 2026-12-25T18:00:00+01:00 Night");
  g_assert_cmpstr(next_runs(site, "2026-12-31", 3), ==,
                  "2026-12-31T18:00:00+01:00 Night, 2026-12-31T20:00:00+01:00 Day, "
                  "2027-01-01T18:00:00+01:00 Night");
  g_assert_cmpstr(next_runs(site, "2027-12-24", 1), ==, "2027-12-24T08:00:00+01:00 Day");

  g_assert_true(mln_site_save_as(site, scratch("b.mullion"), NULL));
  g_autoptr(MlnSite) again = open_site(scratch("b.mullion"));
  g_assert_cmpstr(next_runs(again, "2026-12-01", 800), ==, next_runs(site, "2026-12-01", 800));

  g_autoptr(MlnSettings) owed = mln_timetable_review_owed(again, nth_display(again, 0));
  g_autoptr(MlnSettings) newer = mln_timetable_list_newer(
      again, nth_display(again, 0), time_at("2026-03-02T18:00"), time_at("2026-03-03"));
  g_assert_cmpint(mln_timetable_get_ran(again), ==, time_at("2026-03-02T08:00:12"));
  g_assert_true(mln_value_is_choice(mln_settings_get(owed, "power"), "on"));
  g_assert_cmpint(mln_settings_get(newer, "volume")->number, ==, 10);
}

static void
test_clock_changes(void)
{
  static const char *const cases[][4] = {
      {"Europe/Berlin", "02:30 daily", "2027-03-28",
       "2027-03-28T03:00:00+02:00 Day, 2027-03-29T02:30:00+02:00 Day"},
      {"Europe/Berlin", "02:30 daily", "2027-10-31",
       "2027-10-31T02:30:00+02:00 Day, 2027-11-01T02:30:00+01:00 Day"},
      {"America/New_York", "01:00 sun", "2027-11-07",
       "2027-11-07T01:00:00-04:00 Day, 2027-11-14T01:00:00-05:00 Day"},
      /* The change is at midnight in the first, and by half an hour in the second. */
      {"America/Havana", "00:15 daily", "2027-03-13T12:00",
       "2027-03-14T01:00:00-04:00 Day, 2027-03-15T00:15:00-04:00 Day"},
      {"Australia/Lord_Howe", "02:10 daily", "2027-10-03",
       "2027-10-03T02:30:00+11:00 Day, 2027-10-04T02:10:00+11:00 Day"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSite) site = open_without_entries();

    live_in(cases[i][0]);
    add_entry(site, cases[i][1], "Day");
    g_assert_cmpstr(next_runs(site, cases[i][2], 2), ==, cases[i][3]);
  }
}

static void
test_never_runs(void)
{
  g_autoptr(MlnSite) site = open_without_entries();

  live_in("Europe/Berlin");
  add_entry(site, "08:00 holiday", "Day");
  add_entry(site, "09:00 2020-01-01", "Day");
  g_assert_cmpstr(next_runs(site, "2027-01-01", 3), ==, "");
  add_entry(site, "09:00 2047-01-01", "Night");
  g_assert_cmpstr(next_runs(site, "2027-01-01", 3), ==, "2047-01-01T09:00:00+01:00 Night");
  add_holiday(site, "2024-02-29 yearly");
  g_assert_cmpstr(next_runs(site, "2027-01-01", 2), ==,
                  "2028-02-29T08:00:00+01:00 Day, 2032-02-29T08:00:00+01:00 Day");
}

static void
test_two_writers(void)
{
  g_autoptr(MlnSite) window = open_without_entries();

  save_site(window);

  g_autoptr(MlnSite) script = open_site(scratch("a.mullion"));
  add_entry(window, "08:00 mon", "Day");
  add_entry(script, "18:00 mon", "Night");
  add_holiday(script, "2027-05-01");
  save_site(script);
  save_site(window);
  g_assert_cmpstr(entries_of(window), ==, "08:00 mon Day; 18:00 mon Night");
  g_assert_cmpuint(mln_timetable_get_holidays(window)->len, ==, 1);

  /* The script removes all that it knows of, and so writes no list at all. */
  mln_timetable_remove(script, mln_timetable_get_entries(script)->pdata[0]);
  save_site(script);
  g_assert_cmpstr(entries_of(script), ==, "08:00 mon Day");
}

static void
test_undo(void)
{
  g_autoptr(MlnSite) site = open_site(copy_sample());
  g_autoptr(MlnJobList) jobs = mln_job_list_new(site, MLN_JOBS_UNDOABLE);
  const char *before = entries_of(site);
  MlnEditing *editing = mln_job_list_edit(jobs, "Edit", MLN_JOB_PLAIN);

  mln_timetable_add(site, &(MlnWhen){.minutes = 540, .days = 1},
                    mln_site_find_snapshot(site, "Night"),
                    mln_timetable_get_entries(site)->pdata[0], NULL);
  mln_timetable_remove(site, mln_timetable_get_entries(site)->pdata[1]);
  add_holiday(site, "2027-05-01");
  mln_editing_end(editing);
  finish_all(jobs);
  save_site(site);

  g_autoptr(MlnSite) script = open_site(scratch("a.mullion"));
  add_entry(script, "12:00 sun", "Day");
  save_site(script);
  save_site(site);
  mln_job_list_undo(jobs, MLN_SIDE_UNDO);
  finish_all(jobs);

  g_autofree char *expected = g_strconcat(before, "; 12:00 sun Day", NULL);
  g_assert_cmpstr(entries_of(site), ==, expected);
  g_assert_cmpuint(mln_timetable_get_holidays(site)->len, ==, 2);
  mln_job_list_undo(jobs, MLN_SIDE_REDO);
  finish_all(jobs);
  g_assert_cmpstr(entries_of(site), ==, "09:00 mon Night; 20:00 2026-12-31 Day; 12:00 sun Day");
}

static void
test_scene_gone(void)
{
  g_autoptr(MlnSite) site = open_site(copy_sample());

  live_in("Europe/Berlin");
  mln_site_remove_snapshot(site, mln_site_find_snapshot(site, "Day"));
  save_site(site);

  g_autoptr(MlnSite) again = open_site(scratch("a.mullion"));
  g_assert_cmpstr(next_runs(again, "2027-02-01", 1), ==, "2027-02-01T08:00:00+01:00 gone");
  assert_has(entries_of(again), "fri Day");
}

static void
test_clashes(void)
{
  static const char *const cases[][2] = {
      {"08:00-18:00 mon-fri hdmi1 weekly",
       "A timer switches Foyer left on at 08:00 (holidays), after “Night” has switched it off"},
      {"08:00-17:00 mon,wed hdmi1 weekly",
       "off at 17:00 (Mon, Wed), while “Day” should be showing"},
      {"09:00-18:00 tue dp1 weekly", "another input at 09:00 (Tue) than “Day” does"},
      {"20:00-02:00 thu hdmi1 weekly", "off at 02:00 (Fri 1 Jan 2027), while “Day”"},
      {"disabled 08:00-17:00 mon hdmi1 weekly", NULL},
  };

  live_in("Europe/Berlin");
  mln_clock_set_real(time_at("2026-12-01"));
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSite) site = open_site(copy_sample());
    g_autoptr(MlnSettings) timer = mln_settings_new_one("schedule-1", mln_value_text(cases[i][0]));
    g_autoptr(GString) text = g_string_new(NULL);
    const MlnSnapshotEntry *day = mln_site_find_snapshot(site, "Day")->entries->pdata[0];

    mln_settings_put(day->values, "input", mln_value_choice("hdmi1"));
    mln_display_set_asked(nth_display(site, 0), timer);

    g_autoptr(GArray) reports = mln_timetable_report_clashes(site);
    for (guint j = 0; j < reports->len; j++)
      mln_text_append_item(text, "\n", g_array_index(reports, MlnClashReport, j).text);
    if (cases[i][1])
      assert_has(text->str, cases[i][1]);
    g_assert_true(i == 0 ? reports->len == 1 : (reports->len > 0) == (cases[i][1] != NULL));
  }
}

static void
test_damaged(void)
{
  static const char *const cases[][3] = {
      {"18:00 daily", "18:60 daily", "“timetable”, entry 2: "},
      {"\"scene\": \"s-night\", ", "", "“scene” is missing"},
      {"2027-01-01", "2026-01-01", "cannot be before its first"},
      {"FREQ=YEARLY", "FREQ=HOURLY", "more often than daily"},
      {"FREQ=YEARLY", "often", "not a rule"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(GString) text = g_string_new(text_of_file(copy_sample()));
    g_autoptr(GError) error = NULL;

    g_string_replace(text, cases[i][0], cases[i][1], 1);
    put_file(scratch("a.mullion"), text->str);
    g_assert_null(mln_site_open(scratch("a.mullion"), FALSE, &error));
    assert_has(error->message, cases[i][2]);
  }
}

void
add_timetable_tests(void)
{
  g_test_add_func("/timetable/when", test_when);
  g_test_add_func("/timetable/sample", test_sample);
  g_test_add_func("/timetable/clock-changes", test_clock_changes);
  g_test_add_func("/timetable/never-runs", test_never_runs);
  g_test_add_func("/timetable/two-writers", test_two_writers);
  g_test_add_func("/timetable/undo", test_undo);
  g_test_add_func("/timetable/scene-gone", test_scene_gone);
  g_test_add_func("/timetable/clashes", test_clashes);
  g_test_add_func("/timetable/damaged", test_damaged);
}
