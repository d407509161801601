/* Matching with the demo's sensor, and what the window makes of the measurements. */

#include "cases.h"
#include "ui/wall/drawing/tile.h"

#include <math.h>

static void
open_tool(void)
{
  drive_select("Studio wall");
  drive_step("Color");
  drive_click("Match with a Sensor…");

  GtkCheckButton *hands_free = GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Hands-free"));
  g_assert_true(gtk_check_button_get_active(hands_free));
  gtk_check_button_set_active(hands_free, FALSE);
}

/* How far apart the drawing shows the tiles, out of 255. */
static int
drawn_spread(void)
{
  int least = 255;
  int most = 0;

  for (guint i = 0; i < 4; i++) {
    g_autofree char *name = g_strdup_printf("Column %u, row %u:", i % 2 + 1, i / 2 + 1);
    const MlnScreen *screen = mln_tile_get_screen(MLN_TILE(drive_get(MLN_TYPE_TILE, name)));

    for (guint channel = 0; channel < 3; channel++) {
      least = MIN(least, (int)screen->light[channel]);
      most = MAX(most, (int)screen->light[channel]);
    }
  }
  return most - least;
}

static double
rehearsal_spread(void)
{
  double spread = 0;

  for (guint i = 1; i < 4; i++)
    for (guint channel = 0; channel < 3; channel++)
      spread = fmax(spread, fabs(mln_demo_look(drive.demo->walls[1].tiles[i]).light[channel] -
                                 mln_demo_look(drive.demo->walls[1].tiles[0]).light[channel]));
  return spread;
}

static void
visit(const char *progress)
{
  UNTIL(drive_shows(progress) && drive_shows("and continue"));
  drive_click("Continue");
}

static void
test_match(void)
{
  g_assert_cmpfloat(rehearsal_spread(), >, 0.03);
  open_tool();
  drive_click("Match");
  visit("Measuring tile 1 of 4");
  UNTIL(drive_shows("Hold the sensor to the middle of Studio 3"));
  drive_click("Stop");
  UNTIL(drive_shows("Nothing was matched"));
  g_assert_true(drive_holds("Studio 3", "backlight", "80"));

  drive_get(GTK_TYPE_CHECK_BUTTON, "Resume the last match");
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Hands-free")),
                              TRUE);
  drive_click("Match");
  UNTIL(drive_shows("limits the wall to"));
  drive_type("Luminance in cd/m²", "900");
  UNTIL(drive_shows("reaches only"));
  g_assert_false(gtk_widget_get_sensitive(drive_find_button("Adjust")));
  drive_type("Luminance in cd/m²", "bright");
  UNTIL(drive_shows("is not a luminance"));
  drive_type("Luminance in cd/m²", "");
  UNTIL(drive_shows("of headroom for aging"));
  drive_click("Adjust");
  UNTIL(drive_shows("The tiles differ by at most") && !drive_is_busy());
  g_assert_cmpfloat(rehearsal_spread(), <, 0.02);

  drive_click("Control");
  UNTIL(drive_shows("100% · 350 cd/m²") && !drive_find(GTK_TYPE_SCALE, "Backlight"));
  UNTIL(drawn_spread() <= 3);
  drive_slide("Wall Brightness", 50);
  UNTIL(drive_shows("50% · 175 cd/m²") && !drive_is_busy() && drawn_spread() <= 3);
  g_assert_cmpfloat(rehearsal_spread(), <, 0.02);
  drive_action("undo");
  UNTIL(drive_shows("100% · 350 cd/m²") && !drive_is_busy());
  drive_try_tool("Control", "Picture");
  UNTIL(drive_find(GTK_TYPE_SCALE, "Contrast") && !drive_find(GTK_TYPE_SCALE, "Backlight"));
  drive_slide("Wall Brightness", 40);
  UNTIL(drive_shows("40% · 140 cd/m²") && !drive_is_busy());
  g_assert_cmpfloat(rehearsal_spread(), <, 0.025);
  drive_action("undo");
  UNTIL(drive_shows("100% · 350 cd/m²") && !drive_is_busy());

  drive_try_tool("Control", "Heat Map");
  gtk_check_button_set_active(
      GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Measured Color Error")), TRUE);
  UNTIL(drive_shows("Δu′v′ 0.000"));
  drive_step("Color");
  drive_click("Warmer");
  UNTIL(!drive_is_busy());
  drive_try_tool("Control", "Heat Map");
  UNTIL(drive_shows("Changed since"));
  for (guint i = 0; i < 2; i++)
    drive_action("undo");
  UNTIL(!drive_is_busy() && drive_holds("Studio 4", "color-temperature", "native") &&
        drive_holds("Studio 1", "backlight", "80"));
}

static void
tick(const char *name)
{
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, name)), TRUE);
}

/* The window changes the picture by itself, so only the sensor's moves are waited for. */
static void
test_grey_and_edges(void)
{
  open_tool();
  tick("Gray as well as white");
  tick("Match the edges too");
  drive_click("Measure");
  for (guint i = 0; i < 4; i++) {
    visit("Measuring tile");
    UNTIL(drive_shows(i % 2 ? "top edge" : i < 2 ? "right edge" : "bottom edge"));
    drive_click("Continue");
    UNTIL(drive_shows(i >= 2 ? "left edge" : i % 2 ? "right edge" : "bottom edge"));
    drive_click("Continue");
  }
  UNTIL(drive_shows("At 30% gray, they differ by") && !drive_is_busy());
  drive_try_tool("Control", "Heat Map");
  tick("Measured Seams");
  UNTIL(drive_shows("Each tile shows its own worst seam"));
}

static void
test_bad_tiles_and_leaving(void)
{
  open_tool();
  drive_unplug("Studio 2", TRUE);
  drive_manner("Studio 1", "backlight", MLN_SIM_REFUSES_SET);
  drive_click("Match");
  visit("Measuring tile 1 of 2");
  UNTIL(drive_shows("Measuring tile 2 of 2") && drive_shows("Left out") &&
        drive_holds("Studio 4", "backlight", "40"));
  drive_click("Control");
  UNTIL(drive_shows("Nothing was matched"));
  g_assert_true(drive_holds("Studio 4", "backlight", "80") &&
                drive_holds("Studio 1", "color-temperature", "native"));
}

static void
test_terms(void)
{
  drive_action("terms");
  drive_type("Client", "<b>Harbour</b> & Co");
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Color, as Δu′v′")),
                            0.0035);
  drive_click("Save");
  UNTIL(
      g_str_equal(mln_site_get_terms(drive.workspace->engine->site).client, "<b>Harbour</b> & Co"));
  g_assert_cmpfloat(mln_site_get_terms(drive.workspace->engine->site).tolerance.color, ==, 0.0035);
}

/* With no spotread to be found, none is started. */
static void
test_no_sensor(void)
{
  g_autoptr(MlnDemo) lobby = mln_demo_new_lobby(TRUE, NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "no-sensor.mullion", NULL);
  g_autofree char *usual = g_strdup(g_getenv("PATH"));

  drive_open_lobby(lobby, path);
  drive_select("Lobby wall");
  drive_step("Color");
  g_setenv("PATH", "/nonexistent", TRUE);
  drive_click("Match with a Sensor…");
  UNTIL(drive_shows("Install the package “argyll”"));
  g_assert_false(gtk_widget_get_sensitive(drive_find_button("Match")));
  g_setenv("PATH", usual, TRUE);
  drive_close();
}

void
add_sensor_cases(void)
{
  add_demo_case("/sensor/match", test_match);
  add_demo_case("/sensor/grey-and-edges", test_grey_and_edges);
  add_demo_case("/sensor/bad-tiles-and-leaving", test_bad_tiles_and_leaving);
  add_demo_case("/sensor/terms", test_terms);
  g_test_add_func("/sensor/no-sensor", test_no_sensor);
}
