/* The Today page, on a site that is opened from its file. */

#include "cases.h"
#include "job/control/scene.h"
#include "site/timetable.h"

static MlnDemo *lobby;
static char *path;

static void
open_site(void)
{
  drive_open_lobby_as_usual(lobby, path);
}

static void
test_repair_and_plan(void)
{
  MlnEngine *engine = drive.workspace->engine;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(engine->site);
  MlnWhen when;

  UNTIL(drive_shows("No trouble") && drive_shows("No scene is due"));
  mln_jobs_save_scene(engine->jobs, displays, "Day", NULL);
  UNTIL(drive_shows("“Day” was saved"));
  g_assert_true(mln_when_parse("08:00 mon-sun", &when, NULL));
  mln_timetable_add(engine->site, &when, mln_site_find_scene(engine->site, "Day"), NULL, NULL);
  UNTIL(drive_shows("Tomorrow at 08:00"));

  drive_put("Lobby B", "input", mln_value_choice("dp1"));
  drive_action("retry");
  drive_site_page("timetable");
  UNTIL(drive_shows("Holidays"));
  g_signal_emit_by_name(drive_get(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms"), "activate", 0);
  UNTIL(drive_shows("Input is DisplayPort 1, and should be HDMI 1"));
  g_assert_null(drive_find_nameless());
  gtk_widget_activate(gtk_widget_get_ancestor(drive_find_button("Repair"), ADW_TYPE_ACTION_ROW));
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(GTK_TYPE_BUTTON, "Accept"))));
  drive_click("Repair");
  UNTIL(drive_shows("No trouble") && drive_holds("Lobby B", "input", "hdmi1"));
  UNTIL(drive_shows("Input: DisplayPort 1 → HDMI 1") && drive_shows("Outside Mullion"));
}

static void
test_last_answer_outlives_the_window(void)
{
  UNTIL(drive_shows("No trouble"));
  drive_unplug("Lobby D", TRUE);
  drive_close();
  open_site();
  UNTIL(drive_shows("Lobby D: No answer"));
  UNTIL(drive_shows("Last answer: "));
  drive_get(GTK_TYPE_BUTTON, "Find Out Why");
  drive_unplug("Lobby D", FALSE);
  drive_action("retry");
  UNTIL(drive_shows("No trouble"));
}

static void
test_each_day_starts_here(void)
{
  drive_select("Lobby A");
  drive_close();
  open_site();
  drive_get(GTK_TYPE_SCALE, "Backlight");
  drive_close();

  g_autoptr(GVariant) all = g_settings_get_value(drive.settings, "last-shown");
  const char *site;
  const char *shown;
  g_variant_get_child(all, 0, "{&s&s}", &site, &shown);
  g_settings_set_value(
      drive.settings, "last-shown",
      g_variant_new_parsed("{%s: %s}", site, g_intern_string(strchr(shown, ' ') + 1)));
  open_site();
  UNTIL(drive_shows("Since Yesterday"));
}

static void
run_case(gconstpointer func)
{
  static guint count;
  gint64 noon;

  /* Neither midnight nor the timetable's 08:00 may come in the middle of a case. */
  g_assert_true(mln_clock_parse("2027-02-01T12:00", &noon, NULL));
  mln_clock_set_real(noon);
  lobby = mln_demo_new_lobby(TRUE, NULL);
  path = g_strdup_printf("%s/today-%u.mullion", g_get_home_dir(), ++count);
  open_site();
  UNTIL(drive_shows("Since Yesterday"));
  ((GTestFunc)func)();
  drive_close();
  g_free(path);
  mln_demo_free(lobby);
  mln_clock_set_real(0);
}

void
add_today_cases(void)
{
  g_test_add_data_func("/today/repair-and-plan", (gconstpointer)test_repair_and_plan, run_case);
  g_test_add_data_func("/today/last-answer", (gconstpointer)test_last_answer_outlives_the_window,
                       run_case);
  g_test_add_data_func("/today/each-day-starts-here", (gconstpointer)test_each_day_starts_here,
                       run_case);
}
