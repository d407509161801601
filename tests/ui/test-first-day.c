/* An installer's first day, from the demo's boxed chain to the report, with every click counted.
 * data/docs/figures.md gives the counts. With `-m slow`, the chain runs at its real speed and the
 * sensor is used too. */

#include "cases.h"
#include "ui/widgets/common.h"

#define TILES 9

static guint clicks;

static void
click(const char *name)
{
  clicks++;
  drive_click(name);
}

static void
tick(const char *name)
{
  clicks++;
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, name)), TRUE);
}

/* A field costs a click unless it has the focus already. */
static void
type(const char *name, const char *text)
{
  clicks += mln_widget_holds_focus(drive_get(GTK_TYPE_EDITABLE, name)) ? 0 : 1;
  drive_type(name, text);
}

static MlnSimPanel *
panel_at(guint place)
{
  return drive.demo->walls[2].tiles[place];
}

static int
number_at(guint place, const char *feature)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  return mln_sim_panel_get(panel_at(place), feature).number;
}

/* The installer starts with an empty site, and the report would read the demo's other displays. */
static void
empty_site(void)
{
  MlnSite *site = drive.workspace->engine->site;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);

  mln_site_remove_wall(site, mln_site_find_wall(site, "Studio wall"));
  mln_site_remove_displays(site, displays);
}

static void
speed_up(void)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  drive.demo->boxed->baud = 0;
  drive.demo->boxed->latency_ms = 0;
}

static void
number_chain(void)
{
  click("Find Displays…");
  clicks++;
  adw_action_row_activate(ADW_ACTION_ROW(drive_get(ADW_TYPE_ACTION_ROW, "The Boxed Chain")));
  click("Search");
  UNTIL(drive_find_button("Give Each an ID…"));
  click("Give Each an ID…");

  click("Number in Cable Order");
  UNTIL(drive_shows("9 displays found"));
  UNTIL(drive_find_button("Add as a Wall") &&
        gtk_widget_has_css_class(drive_find_button("Add as a Wall"), "suggested-action"));
  click("Add as a Wall");
}

/* What the installer sees: a tile that is dimmer than it was. */
static gboolean
find_pulsing(const double *lights, guint *place)
{
  for (*place = 0; *place < TILES; (*place)++)
    if (mln_demo_look(panel_at(*place)).light[0] < lights[*place] * 0.8)
      return TRUE;
  return FALSE;
}

static void
place_and_apply(void)
{
  double lights[TILES];
  guint place;

  for (place = 0; place < TILES; place++)
    lights[place] = mln_demo_look(panel_at(place)).light[0];
  click("Blink and Place");
  while (!drive_find_button("Fill In and Apply")) {
    UNTIL(find_pulsing(lights, &place));
    g_autofree char *tile = g_strdup_printf("Column %u, row %u:", place % 3 + 1, place / 3 + 1);

    lights[place] = 0;
    click(tile);
  }
  click("Fill In and Apply");
  UNTIL(drive_shows("is tiled and verified") && !drive_is_busy());
  for (place = 0; place < TILES; place++)
    g_assert_cmpint(number_at(place, "tile-position"), ==, (int)place + 1);
}

static void
set_seams(void)
{
  click("Next: Seams");
  type("Seam Width Across, in mm", "3.5");
  click("Set Width");
  UNTIL(!drive_is_busy());
  for (guint place = 0; place < TILES; place++)
    g_assert_true(number_at(place, "frame-comp"));
  click("Next: Color");
}

static void
match_with_sensor(void)
{
  click("Match with a Sensor…");
  tick("Hands-free");
  click("Match");
  UNTIL(drive_shows("Measuring tile"));
  g_assert_null(drive_find_button("Next: Schedule"));
  UNTIL(drive_find_button("Adjust"));
  click("Adjust");
  UNTIL(drive_shows("The tiles differ by at most") && !drive_is_busy());
}

static void
lock_up(void)
{
  click("Next: Schedule");
  click("Next: Hand Over");
  click("Lock Up…");
  UNTIL(drive_shows("Safe to lock: 9 of 9"));
  click("Lock Those That Pass");
  UNTIL(!drive_is_busy() && drive_shows("Remote Control Locked"));
}

static void
save_report(void)
{
  g_autofree char *path = g_strdup_printf("%s/%u.pdf", g_get_home_dir(), clicks);
  g_autofree char *report = NULL;

  click("Save Report…");
  clicks++;
  drive_save_as(path);
  UNTIL(drive_shows("The report was saved"));
  g_assert_false(drive_shows("The report was saved;"));
  g_assert_true(g_file_get_contents(path, &report, NULL, NULL));
  g_assert_true(g_str_has_prefix(report, "%PDF"));
}

static void
spend_day(gboolean has_sensor)
{
  empty_site();
  if (!g_test_slow())
    speed_up();
  clicks = 0;
  g_test_timer_start();
  number_chain();
  place_and_apply();
  set_seams();
  if (has_sensor)
    match_with_sensor();
  lock_up();
  click("Hand-Over Report…");
  if (!has_sensor)
    tick("Matched by Eye");
  UNTIL(drive_shows(has_sensor ? "PASS · Every tile" : "MATCHED BY EYE"));
  save_report();
  g_test_message("%u clicks, %.0f s", clicks, g_test_timer_elapsed());
}

static void
test_by_eye(void)
{
  spend_day(FALSE);
  g_assert_cmpuint(clicks, ==, 24);
  drive_action("service-report");
  g_assert_nonnull(drive_chosen("Since the Report Of"));
}

static void
test_with_sensor(void)
{
  spend_day(TRUE);
  g_assert_cmpuint(clicks, ==, 27);
}

static void
test_next_after_sensor(void)
{
  drive_select("Studio wall");
  drive_step("Color");
  drive_click("Match with a Sensor…");
  drive_click("Next: Schedule");
  UNTIL(drive_find_button("Next: Hand Over"));
  drive_click("Open the Timetable");
  UNTIL(drive_shows("Holidays"));
}

void
add_first_day_cases(void)
{
  add_demo_case("/first-day/by-eye", test_by_eye);
  add_demo_case("/first-day/next-after-sensor", test_next_after_sensor);
  if (g_test_slow())
    add_demo_case("/first-day/with-sensor", test_with_sensor);
}
