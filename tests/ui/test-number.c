/* From the demo's boxed chain to a wall, and a new panel on a chain. */

#include "cases.h"

static void
search_boxed_chain(void)
{
  drive_action("find");
  adw_action_row_activate(ADW_ACTION_ROW(drive_get(ADW_TYPE_ACTION_ROW, "The Boxed Chain")));
  drive_click("Search");
  UNTIL(drive_shows("9 displays share the monitor ID 1"));
  drive_get(GTK_TYPE_BUTTON, "Give Each an ID…");
  drive_click("Give Each an ID…");
  UNTIL(drive_shows("0 of 9 have their own ID"));
  g_assert_null(drive_find_nameless());
}

static void
make_refuse(guint nth, gboolean refuses)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  mln_sim_line_panel(drive.demo->boxed, nth)->manner =
      refuses ? MLN_SIM_REFUSES_SET : MLN_SIM_OBEYS;
}

static void
wait_for_wall(void)
{
  UNTIL(drive_shows("9 displays found"));
  UNTIL(!drive_find_button("Cancel"));
  drive_click("Add as a Wall");
}

static void
test_boxed_chain(void)
{
  search_boxed_chain();
  make_refuse(4, TRUE);
  drive_click("Number in Cable Order");
  UNTIL(drive_find_button("Resume"));
  make_refuse(4, FALSE);
  drive_click("Resume");
  wait_for_wall();

  /* The new displays have their panels in the demo, for its sensor and its picture of the wall.
   */
  g_autoptr(GPtrArray) displays = mln_site_list_displays(drive.workspace->engine->site);
  g_assert_cmpuint(displays->len, ==, 29);
  for (guint i = 0; i < 9; i++)
    g_assert_true(
        mln_demo_panel(drive.demo, mln_display_get_field(displays->pdata[20 + i], MLN_FIELD_KEY)) ==
        mln_sim_line_panel(drive.demo->boxed, i));
}

static void
test_replacement(void)
{
  drive_action("new-wall");
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified") && !drive_is_busy());
  UNTIL(*mln_display_get_field(drive_display("Foyer 1"), MLN_FIELD_SERIAL) &&
        *mln_display_get_field(drive_display("Foyer 5"), MLN_FIELD_SERIAL));
  drive_action("cause-trouble");
  drive_click("Replace Foyer 5");
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_find_button("Replace Foyer 5"))));
  mln_poller_hurry(drive.workspace->engine->poller, NULL);
  UNTIL(drive_shows("It probably replaces Foyer 5, and needs ID 5"));
  g_assert_false(drive_shows("has been replaced"));

  drive_click("Give It an ID…");
  UNTIL(drive_shows("7 of 9 have their own ID") && drive_shows("Set it to 5"));
  drive_click("Use the Simulated Remote");
  UNTIL(drive_shows("9 of 9 have their own ID") && drive_shows("Foyer 5 has been replaced"));
  drive_click("Set It Up");
  UNTIL(drive_shows("The new panel is set up"));
  g_assert_true(drive_holds("Foyer 5", "tile-position", "5") &&
                drive_holds("Foyer 1", "tile-position", "1"));
  drive_click("Match by Sensor…");
  UNTIL(drive_shows("The selected tiles are matched to the rest of the wall"));
}

void
add_number_cases(void)
{
  add_demo_case("/number/boxed-chain", test_boxed_chain);
  add_demo_case("/number/replacement", test_replacement);
}
