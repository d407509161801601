/* The wall as it is drawn, the demo as users get it, and one telling for each trouble. */

#include "cases.h"
#include "site/intent.h"
#include "ui/wall/drawing/tile.h"

static MlnTile *
tile_at(guint column, guint row)
{
  g_autofree char *name = g_strdup_printf("Column %u, row %u:", column, row);

  return MLN_TILE(drive_get(MLN_TYPE_TILE, name));
}

static const MlnScreen *
screen_at(guint column, guint row)
{
  return mln_tile_get_screen(tile_at(column, row));
}

static gboolean
shows(guint column, guint row, const char *input, guint columns, guint part)
{
  const MlnScreen *screen = screen_at(column, row);

  return g_str_equal(screen->input, input) && screen->size.columns == columns &&
         screen->part == part;
}

/* The sum of the tile's painted red, green and blue, on average. */
static float
light_at(guint column, guint row)
{
  GdkRGBA glow = mln_tile_get_glow(tile_at(column, row));

  return glow.red + glow.green + glow.blue;
}

static void
test_screens_follow_reports(void)
{
  drive_put("Studio 2", "tile-position", mln_value_number(3));
  drive_put("Studio 3", "power", mln_value_choice("off"));
  drive_select("Studio wall");
  drive_action("retry");
  UNTIL(shows(1, 1, "hdmi1", 2, 0) && shows(2, 1, "hdmi1", 2, 2) && shows(2, 2, "hdmi1", 2, 3) &&
        screen_at(1, 2)->state == MLN_SCREEN_DARK && light_at(2, 2) > 0);
  g_assert_cmpfloat(light_at(1, 2), ==, 0);
  g_assert_cmpstr(mln_tile_get_source(tile_at(1, 1)), ==, "HDMI 1");

  drive_put("Studio 1", "screen-mute", mln_value_switch(TRUE));
  drive_unplug("Studio 4", TRUE);
  drive_action("retry");
  UNTIL(screen_at(2, 2)->state == MLN_SCREEN_UNKNOWN && screen_at(1, 1)->state == MLN_SCREEN_DARK);
  g_assert_cmpfloat(light_at(2, 2), ==, 0);
  g_assert_null(mln_tile_get_source(tile_at(2, 2)));
}

static void
test_unseen_display_is_not_lit(void)
{
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "", (MlnSize){1, 1});
  g_autoptr(MlnDisplay) display = mln_display_new(
      &(MlnAddress){.endpoint = {.place = "127.0.0.1", .port = 1}, .id = 1}, NULL, FALSE);

  g_assert_cmpint(mln_screen_of(display, wall).state, ==, MLN_SCREEN_UNKNOWN);
  mln_intent_plan_display(display);
  g_assert_cmpint(mln_screen_of(display, wall).state, ==, MLN_SCREEN_PLANNED);
}

static void
test_demo_scenes(void)
{
  UNTIL(gtk_widget_has_css_class(drive_get(GTK_TYPE_BUTTON, "Day"), "active-scene") &&
        shows(2, 2, "hdmi1", 3, 4) && screen_at(2, 2)->light[2] > 240);

  float by_day = light_at(2, 2);
  drive_click("Evening");
  UNTIL(drive_shows("“Evening” was recalled") && light_at(2, 2) < by_day * 0.75F &&
        screen_at(2, 2)->light[2] < screen_at(2, 2)->light[0] * 2 / 3);
  drive_click("Event");
  UNTIL(shows(2, 2, "dp1", 2, 3) && shows(3, 2, "ops", 1, 1) && shows(2, 3, "hdmi1", 2, 1));
}

static void
test_wrong_input(void)
{
  UNTIL(shows(2, 2, "hdmi1", 3, 4));
  drive_click("Cause Trouble…");
  drive_click("Put Atrium 5 on the Wrong Input");
  UNTIL(drive_shows("Atrium 5: Input is DisplayPort 1, and should be HDMI 1") &&
        shows(2, 2, "dp1", 3, 4));
  drive_click("Repair");
  UNTIL(shows(2, 2, "hdmi1", 3, 4) && !drive_find_button("Repair"));
}

static void
test_failed_scene_is_told_once(void)
{
  UNTIL(drive_shows("All 9 displays are on"));
  drive_unplug("Atrium 6", TRUE);
  drive_click("Evening");
  UNTIL(!drive_is_busy() && drive_shows("Atrium 6 does not answer, and missed a change"));
  if (drive_shows("failed on") || drive_shows("missed this") || drive_shows("wrong settings"))
    drive_give_up(G_STRLOC, "the trouble is told once");
  g_assert_true(!drive_find_button("Repair") && !drive_find_button("Retry Brightness") &&
                !drive_find_button("Details"));
  drive_click("Find Out Why");
  UNTIL(drive_find_button("Try Again") && !drive_find_button("Find Out Why"));
}

static void
test_refusal_is_told_by_its_row(void)
{
  drive_manner("Atrium 2", "brightness", MLN_SIM_REFUSES_SET);
  UNTIL(drive_shows("All 9 displays are on") && !drive_shows("Reading "));
  drive_slide("Brightness", 40);
  UNTIL(drive_shows("Atrium 2 refused") && drive_shows("Wrong setting") &&
        !drive_find_button("Repair"));
  drive_page("sound");
  UNTIL(drive_shows("Atrium 2: Brightness is 95, and should be 40"));
}

static void
test_things_to_try(void)
{
  GMutexLocker *held = mln_demo_hold();
  drive.demo->boxed->baud = 0;
  g_mutex_locker_free(held);
  drive_click("Match a Wall’s Colors");
  UNTIL(drive_shows("Match with a Sensor") && drive_shows("Whole Wall") &&
        drive_shows("Studio wall"));
  drive_click("Make a Timetable");
  UNTIL(drive_find_button("Add Holiday…"));
  drive_click("Set Up a Wall from the Box…");
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(GTK_TYPE_BUTTON, "Give Each an ID…"))));
}

static void
run_showcase(gconstpointer func)
{
  drive_open_showcase();
  ((GTestFunc)func)();
  g_assert_null(drive_find_nameless());
  drive_close();
}

void
add_look_cases(void)
{
  add_demo_case("/look/screens-follow-reports", test_screens_follow_reports);
  g_test_add_func("/look/unseen-display-is-not-lit", test_unseen_display_is_not_lit);
  g_test_add_data_func("/look/demo-scenes", (gconstpointer)test_demo_scenes, run_showcase);
  g_test_add_data_func("/look/wrong-input", (gconstpointer)test_wrong_input, run_showcase);
  g_test_add_data_func("/look/failed-scene", (gconstpointer)test_failed_scene_is_told_once,
                       run_showcase);
  g_test_add_data_func("/look/refusal", (gconstpointer)test_refusal_is_told_by_its_row,
                       run_showcase);
  g_test_add_data_func("/look/things-to-try", (gconstpointer)test_things_to_try, run_showcase);
}
