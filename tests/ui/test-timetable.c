/* The Timetable page. */

#include "cases.h"
#include "job/control/scene.h"
#include "job/control/timetable.h"
#include "site/store/keepers.h"
#include "site/store/site-file.h"
#include "site/timetable.h"
#include "ui/timetable/dialogs.h"

static void
set_time(const char *text)
{
  gint64 real;

  g_assert_true(mln_clock_parse(text, &real, NULL));
  mln_clock_set_real(real);
}

/* The timetable must see this step, or it would take it and the next for a single one. */
static void
begin_on_monday_morning(void)
{
  set_time("2027-02-01T07:00");
  mln_timekeeper_look_now(drive.workspace->engine->timekeeper);
}

static void
save_scene(const char *name, const char *display)
{
  g_autoptr(GPtrArray) displays = mln_site_find_named(drive.workspace->engine->site, display);

  mln_jobs_save_scene(drive.workspace->engine->jobs, displays, name, NULL);
  UNTIL(!drive_is_busy());
}

static void
choose_in_row(const char *title, guint position)
{
  adw_combo_row_set_selected(ADW_COMBO_ROW(drive_get(ADW_TYPE_COMBO_ROW, title)), position);
}

static gboolean
week_has(const char *part)
{
  GtkWidget *chart = drive_get(GTK_TYPE_DRAWING_AREA, "The timetable over a week");
  g_autofree char *text = gtk_test_accessible_check_property(
      GTK_ACCESSIBLE(chart), GTK_ACCESSIBLE_PROPERTY_DESCRIPTION, "");

  return strstr(text, part) != NULL;
}

static void
test_entries(void)
{
  begin_on_monday_morning();
  drive_site_page("timetable");
  UNTIL(drive_shows("save a scene of them"));
  drive_put("Studio 1", "input", mln_value_choice("hdmi1"));
  save_scene("<Day> & more", "Studio wall");
  drive_click("Add Entry…");
  drive_type("Time", "8 o'clock");
  UNTIL(!gtk_widget_is_sensitive(drive_find_button("Add")));
  drive_type("Time", "9:30");
  g_assert_null(drive_find_nameless());
  drive_click("Add");
  UNTIL(drive_shows("Mon–Fri · Studio wall") && drive_shows("Next: <Day> & more · Today at 09:30"));
  UNTIL(week_has("Fri 5 Feb 2027, 09:30  <Day> & more. Sat 6 Feb 2027. Sun"));

  drive_put("Studio 1", "input", mln_value_choice("dp1"));
  set_time("2027-02-01T09:30");
  UNTIL(drive_holds("Studio 1", "input", "hdmi1") && !drive_is_busy());

  drive_pointer(drive_get(GTK_TYPE_DRAWING_AREA, "The timetable over a week"), 0.6, "click 1");
  UNTIL(drive_shows("Edit Entry"));
  choose_in_row("Repeat", 1);
  drive_type("Date", "2027-01-31");
  UNTIL(drive_shows("That time has passed"));
  gtk_menu_button_popup(GTK_MENU_BUTTON(drive_get(GTK_TYPE_MENU_BUTTON, "Pick a Date")));
  drive_pass(100);
  g_object_set(gtk_popover_get_child(gtk_menu_button_get_popover(
                   GTK_MENU_BUTTON(drive_get(GTK_TYPE_MENU_BUTTON, "Pick a Date")))),
               "day", 10, "month", 1, NULL);
  drive_click("Save");
  UNTIL(drive_shows("Wed 10 Feb 2027 · Studio wall") && !week_has("09:30"));
  drive_click("Next Week");
  UNTIL(week_has("Wed 10 Feb 2027, 09:30"));
  drive_click("Remove “09:30 <Day> & more”");
  UNTIL(drive_shows("No Timetable Yet"));
  drive_action("undo");
  UNTIL(drive_shows("Wed 10 Feb 2027 · Studio wall"));
  drive_action("undo");
  UNTIL(drive_shows("Mon–Fri · Studio wall"));
  mln_clock_set_real(0);
}

static void
add_daily(const char *scene, int hour)
{
  MlnSite *site = drive.workspace->engine->site;

  mln_timetable_add(site, &(MlnWhen){.minutes = hour * 60, .days = MLN_EVERY_DAY},
                    mln_site_find_scene(site, scene), NULL, NULL);
}

static void
test_holidays(void)
{
  begin_on_monday_morning();
  save_scene("Day", "Studio wall");
  add_daily("Day", 8);
  drive_site_page("timetable");
  drive_click("Add Holiday…");
  drive_type("Name", "Works");
  drive_type("Last Day", "2027-01-01");
  UNTIL(drive_shows("cannot be before its first"));
  drive_type("Last Day", "2027-02-03");
  g_assert_null(drive_find_nameless());
  drive_click("Add");
  UNTIL(week_has("Tue 2 Feb 2027, Holiday. Wed 3 Feb 2027, Holiday. Thu 4 Feb 2027, 08:00"));

  mln_import_holidays(drive.workspace,
                      g_test_get_filename(G_TEST_DIST, "data", "calendars", "google.ics", NULL));
  UNTIL(drive_shows("4 holidays, the next on Fri 5 Feb 2027") && week_has("5 Feb 2027, Holiday"));
  drive_click("Remove “google.ics”");
  UNTIL(week_has("5 Feb 2027, 08:00") && drive_shows("Works"));
  mln_import_holidays(drive.workspace,
                      g_test_get_filename(G_TEST_DIST, "data", "frames.tsv", NULL));
  UNTIL(drive_shows("It is not an iCalendar"));
  mln_clock_set_real(0);
}

static void
test_warnings(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "timetable.mullion", NULL);
  MlnValue timer = {.type = MLN_VALUE_SCHEDULE};

  g_assert_true(mln_schedule_parse("07:00-17:00 sat hdmi1", &timer.schedule, NULL));
  drive_put("Studio 2", "schedule-1", timer);
  drive_put("Studio 2", "input", mln_value_choice("hdmi1"));
  save_scene("Day", "Studio wall");
  save_scene("Menu", "Café menu");
  add_daily("Day", 8);
  add_daily("Menu", 11);
  drive_site_page("timetable");
  UNTIL(drive_shows("A timer switches Studio 2 off at 17:00 (Sat), while “Day” should be showing"));
  drive_site_page("today");
  UNTIL(drive_shows("Up Next") && drive_shows("A timer switches Studio 2 off at 17:00 (Sat)"));
  mln_jobs_remove_entry(drive.workspace->engine->jobs,
                        mln_timetable_get_entries(drive.workspace->engine->site)->pdata[0]);
  UNTIL(!drive_shows("A timer switches"));
  drive_action("undo");
  UNTIL(drive_shows("A timer switches"));
  drive_site_page("timetable");
  drive_choose("Displays Shown", "Café menu");
  UNTIL(week_has("11:00  Menu") && !week_has("Day"));

  g_assert_true(drive_shows("The timetable stops when"));
  g_assert_true(mln_site_save_as(drive.workspace->engine->site, path, NULL));
  g_autoptr(MlnMark) serve = mln_mark_new(path, MLN_KEEPER_SERVE);
  UNTIL(drive_shows("mullionctl serve keeps") && !drive_shows("The timetable stops"));
  drive_click("Show Displays");
  UNTIL(!drive_shows("Entries"));
}

void
add_timetable_cases(void)
{
  add_demo_case("/timetable/entries", test_entries);
  add_demo_case("/timetable/holidays", test_holidays);
  add_demo_case("/timetable/warnings", test_warnings);
}
