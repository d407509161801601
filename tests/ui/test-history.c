/* The History page and its dialogs. */

#include "cases.h"
#include "engine/history/place.h"
#include "ui/today/history-row.h"

#include <glib/gstdio.h>

static void
set_brightness(int value)
{
  g_autofree char *text = g_strdup_printf("%d", value);

  drive_select("Studio 1");
  drive_slide("Brightness", value);
  UNTIL(drive_holds("Studio 1", "brightness", text) && !drive_is_busy());
}

static void
open_row(const char *title)
{
  adw_action_row_activate(ADW_ACTION_ROW(drive_get(ADW_TYPE_ACTION_ROW, title)));
}

static GtkCalendar *
calendar_of(const char *name)
{
  GtkMenuButton *button = GTK_MENU_BUTTON(drive_get(GTK_TYPE_MENU_BUTTON, name));

  return GTK_CALENDAR(gtk_popover_get_child(gtk_menu_button_get_popover(button)));
}

static void
go_back_days(const char *name, int days)
{
  g_autoptr(GDateTime) day =
      g_date_time_new_from_unix_local((mln_clock_real() - days * G_TIME_SPAN_DAY) / G_USEC_PER_SEC);

  gtk_calendar_select_day(calendar_of(name), day);
}

/* Days that differ only in their month, or only in their year. */
static void
check_like_days(const char *name)
{
  static const struct {
    int year;
    int month;
    const char *text;
  } days[] = {{2020, 3, "Sunday 15 March 2020"},
              {2020, 2, "Saturday 15 February 2020"},
              {2019, 2, "Friday 15 February 2019"}};

  for (gsize i = 0; i < G_N_ELEMENTS(days); i++) {
    g_autoptr(GDateTime) day = g_date_time_new_local(days[i].year, days[i].month, 15, 12, 0, 0);

    gtk_calendar_select_day(calendar_of(name), day);
    UNTIL(drive_shows(days[i].text));
  }
}

static void
test_put_back(void)
{
  set_brightness(21);
  drive_pass(2500);
  set_brightness(34);
  drive_site_page("history");
  open_row("Brightness: 21 → 34");
  drive_click("Restore the Settings from Before This…");
  UNTIL(drive_shows("1 display has changed since then") && drive_shows("Brightness: 34 → 21"));
  g_assert_null(drive_find_nameless());
  drive_click("Put Back");
  UNTIL(drive_holds("Studio 1", "brightness", "21") && drive_shows("Put back: Studio 1"));
  UNTIL(drive_find(ADW_TYPE_ACTION_ROW, "Brightness: 34 → 21"));
  drive_click("Undo");
  UNTIL(drive_holds("Studio 1", "brightness", "34"));

  drive_click("Restore Earlier Settings…");
  go_back_days("Day", 3);
  UNTIL(drive_shows("does not go back"));
  g_assert_false(gtk_widget_get_sensitive(drive_find_button("Put Back")));
  check_like_days("Day");
}

/* An alert on each of 70 days, a month apart from today. */
static void
add_old_alerts(void)
{
  gint64 now = mln_clock_real();

  for (int day = 100; day > 30; day--) {
    g_autofree char *text = g_strdup_printf("<Alert> of day %d.", day);

    mln_clock_set_real(now - day * G_TIME_SPAN_DAY);
    mln_history_add_event(drive.workspace->engine->history, MLN_BY_OUTSIDE,
                          drive_display("Boardroom"), "fault", text, NULL);
  }
  mln_clock_set_real(0);
}

static gboolean
lists(const char *title)
{
  return drive_find(ADW_TYPE_ACTION_ROW, title) != NULL;
}

static void
test_filters(void)
{
  add_old_alerts();
  set_brightness(21);
  drive_site_page("history");
  UNTIL(lists("<Alert> of day 31.") && drive_shows("Studio 1 · Window"));
  drive_get(GTK_TYPE_BUTTON, "Show Earlier");
  g_assert_false(lists("<Alert> of day 100."));
  drive_click("Show Earlier");
  UNTIL(lists("<Alert> of day 100.") && !drive_find_button("Show Earlier"));

  drive_type("Search the History", "day 99");
  UNTIL(lists("<Alert> of day 99.") && !lists("<Alert> of day 31."));
  drive_choose("By Whom", "Window");
  UNTIL(drive_shows("Nothing Found"));
  drive_type("Search the History", "");
  UNTIL(drive_shows("Studio 1 · Window"));
  drive_choose("By Whom", "By Anyone");
  drive_choose("Which Displays", "Boardroom");
  UNTIL(lists("<Alert> of day 31.") && !drive_shows("Studio 1 · Window"));

  g_autofree char *csv = g_build_filename(g_get_home_dir(), "history.csv", NULL);
  g_autofree char *text = NULL;
  mln_workspace_export_history(drive.workspace, &(MlnHistoryQuery){0}, FALSE, csv);
  UNTIL(drive_shows("The history was exported"));
  g_assert_true(g_file_get_contents(csv, &text, NULL, NULL) && strstr(text, "of day 100.") &&
                strstr(text, ",window,"));

  go_back_days("Go to a Day", 90);
  UNTIL(lists("<Alert> of day 90.") && !lists("<Alert> of day 88.") && drive_shows("and earlier"));
  check_like_days("Go to a Day");
  drive_click("Show Latest");
  UNTIL(lists("<Alert> of day 31."));
}

static void
test_outside_and_trends(void)
{
  drive_select("Studio 1");
  drive_site_page("history");
  drive_put("Studio 1", "power", mln_value_choice("off"));
  drive_put("Studio 2", "temperature", mln_value_number(91));
  mln_poller_hurry(drive.workspace->engine->poller, NULL);
  UNTIL(drive_shows("Studio 1 · Outside Mullion") && drive_shows("91"));
  drive_click("Temperature and Hours");
  UNTIL(drive_shows("91 °C"));
  drive_choose("Time Span", "Year");
  UNTIL(drive_shows("91 °C"));
}

static void
test_newer_file(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new_lobby(TRUE, NULL);
  g_autofree char *site = g_build_filename(g_get_home_dir(), "history.mullion", NULL);

  drive_open_lobby(lobby, site);
  g_autofree char *path = mln_history_path_for(drive.workspace->engine->site);
  UNTIL(g_file_test(path, G_FILE_TEST_EXISTS));
  drive_close();

  MlnDatabase *database = mln_database_open(path, 0, NULL);
  mln_database_run(database, mln_database_ask(database, "PRAGMA user_version = 2", ""));
  mln_database_close(database);

  drive_open_lobby(lobby, site);
  drive_select("Lobby A");
  drive_slide("Brightness", 21);
  UNTIL(drive_holds("Lobby A", "brightness", "21"));
  drive_site_page("history");
  UNTIL(drive_shows("No History to Show") && drive_shows("newer release"));
  drive_close();
  g_unlink(site);
}

void
add_history_cases(void)
{
  add_demo_case("/history/put-back", test_put_back);
  add_demo_case("/history/filters", test_filters);
  add_demo_case("/history/outside-and-trends", test_outside_and_trends);
  g_test_add_func("/history/newer-file", test_newer_file);
}
