/* Commissioning a wall, and looking after it. */

#include "cases.h"

static int
number_at(guint place, const char *feature)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  return mln_sim_panel_get(drive.demo->walls[0].tiles[place], feature).number;
}

/* What the installer sees: the one place that is dimmer than the rest. */
static gboolean
find_pulsing(const gboolean *placed, guint *place)
{
  for (*place = 0; *place < 9; (*place)++)
    if (!placed[*place] && mln_demo_look(drive.demo->walls[0].tiles[*place]).light[0] < 0.5)
      return TRUE;
  return FALSE;
}

static GtkWidget *
tile_at(guint column, guint row)
{
  g_autofree char *name = g_strdup_printf("Column %u, row %u:", column, row);

  return drive_get(GTK_TYPE_BUTTON, name);
}

static void
place_by_blinking(gboolean take_the_offer)
{
  gboolean placed[9] = {FALSE};
  guint place;

  drive_click("Blink and Place");
  for (guint i = 0; i < 9 && !(take_the_offer && drive_find(GTK_TYPE_BUTTON, "Only Fill In"));
       i++) {
    UNTIL(find_pulsing(placed, &place));
    placed[place] = TRUE;
    g_signal_emit_by_name(tile_at(place % 3 + 1, place / 3 + 1), "clicked");
  }
  if (take_the_offer)
    drive_click("Only Fill In");
}

static void
apply_and_check(void)
{
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified") && drive_shows("All 9 tiles are verified") &&
        !drive_is_busy());
  for (guint place = 0; place < 9; place++) {
    g_assert_cmpint(number_at(place, "tile-position"), ==, (int)place + 1);
    g_assert_cmpint(number_at(place, "tile-columns"), ==, 3);
    g_assert_cmpint(number_at(place, "tile-enabled"), ==, TRUE);
    g_assert_cmpint(number_at(place, "brightness"), ==, 70);
  }
}

static void
test_snake_wall(void)
{
  drive_action("new-wall");
  place_by_blinking(TRUE);
  UNTIL(drive_shows("The displays are placed"));
  apply_and_check();
  /* The offer to undo the placing must not come back once the tiling is sent. */
  drive_dismiss_toast();
  UNTIL(!drive_shows("is tiled and verified"));
  g_assert_false(drive_shows("The displays are placed"));
  drive_action("undo");
  UNTIL(drive_shows("9 tiles are in the wrong position") &&
        drive_holds("Foyer 9", "tile-enabled", "off") &&
        drive_holds("Foyer 1", "tile-enabled", "off"));
}

static void
test_shuffled_wall(void)
{
  g_autoptr(GRand) rand = g_rand_new_with_seed(5);
  MlnSimPanel **tiles = drive.demo->walls[0].tiles;

  for (int i = 8; i > 0; i--) {
    int other = g_rand_int_range(rand, 0, i + 1);
    MlnSimPanel *kept = tiles[i];

    tiles[i] = tiles[other];
    tiles[other] = kept;
  }
  drive_action("new-wall");
  place_by_blinking(FALSE);
  apply_and_check();
}

static void
test_cancel_restores(void)
{
  drive_action("new-wall");
  drive_click("Blink and Place");
  UNTIL(!drive_holds("Foyer 1", "brightness", "70"));
  drive_click("Back");
  UNTIL(!drive_is_busy());
  g_assert_true(drive_holds("Foyer 1", "brightness", "70"));
  g_assert_nonnull(drive_get(GTK_TYPE_BUTTON, "Blink and Place"));
}

static void
test_failing_tile(void)
{
  drive_action("new-wall");
  drive_step("Apply");
  drive_unplug("Foyer 5", TRUE);
  drive_click("Apply");
  UNTIL(drive_shows("Nothing Was Changed") && drive_shows("monitor ID is 5"));
  g_assert_true(drive_holds("Foyer 1", "tile-enabled", "off"));
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(ADW_TYPE_ACTION_ROW, "Foyer 5"))));

  drive_unplug("Foyer 5", FALSE);
  drive_manner("Foyer 5", "tile-enabled", MLN_SIM_REFUSES_SET);
  drive_click("Apply");
  UNTIL(drive_shows("1 display of 9 failed"));
  g_assert_true(drive_holds("Foyer 1", "tile-enabled", "on"));
  drive_click("Put Back");
  UNTIL(drive_holds("Foyer 1", "tile-enabled", "off") &&
        drive_holds("Foyer 9", "tile-enabled", "off"));
}

static void
drag(GtkWidget *from, GtkWidget *to)
{
  drive_pointer(from, 0.3, "mousedown 1");
  drive_pointer(from, 0.6, "");
  drive_pointer(to, 0.5, "");
  drive_pointer(to, 0.5, "mouseup 1");
}

static void
test_swap_and_zones(void)
{
  drive_action("new-wall");
  drive_step("Place");
  drive_pass(200);
  drag(tile_at(1, 1), tile_at(3, 3));
  MlnWall *wall = mln_site_find_wall(drive.workspace->engine->site, "Foyer wall");
  UNTIL(mln_wall_get_tile(wall, 0) == drive_display("Foyer 9") &&
        mln_wall_get_tile(wall, 8) == drive_display("Foyer 1"));

  drive_step("Zones");
  drive_pass(200);
  drag(tile_at(2, 2), tile_at(3, 3));
  UNTIL(drive_find_button("Make a 2×2 Picture"));
  drive_choose("The Zone’s Input", "DisplayPort 1");
  drive_click("Make a 2×2 Picture");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  g_assert_true(drive_holds("Foyer 5", "tile-position", "1") &&
                drive_holds("Foyer 1", "tile-position", "4") &&
                drive_holds("Foyer 1", "tile-columns", "2"));
  g_assert_true(drive_holds("Foyer 6", "input", "dp1") &&
                drive_holds("Foyer 2", "input", "hdmi1") &&
                drive_holds("Foyer 2", "tile-enabled", "off"));
}

static void
test_read_with_clash(void)
{
  drive_put("Studio 4", "tile-position", mln_value_number(1));
  drive_select("Studio wall");
  drive_step("Place");
  drive_click("Read From the Displays");
  UNTIL(drive_shows("1 display conflicts with the others") && drive_shows("Conflicts with"));
}

static void
test_match(void)
{
  static const char *const nudged[] = {"color-temperature", "red-gain", "green-gain", "blue-gain",
                                       "backlight"};

  drive_select("Studio wall");
  drive_step("Color");
  UNTIL(drive_shows("R 128 G 128 B 128"));
  drive_click("Reference");
  UNTIL(drive_shows("Match Studio 2"));
  for (gsize i = 0; i < G_N_ELEMENTS(nudged); i++)
    UNTIL(mln_display_get_reading(drive_display("Studio 2"), nudged[i]).state ==
          MLN_READING_CONFIRMED);
  drive_click("Warmer");
  drive_click("Dimmer");
  UNTIL(drive_holds("Studio 2", "blue-gain", "126") && drive_holds("Studio 2", "backlight", "79"));
  g_assert_true(drive_holds("Studio 2", "red-gain", "128") &&
                drive_holds("Studio 2", "color-temperature", "user1"));
  drive_click("Show as It Was");
  UNTIL(drive_holds("Studio 2", "blue-gain", "128") &&
        drive_holds("Studio 2", "color-temperature", "native"));
  drive_try_tool("Control", "Heat Map");
  UNTIL(drive_holds("Studio 2", "blue-gain", "126") && drive_shows("39\u00A0°C"));
  drive_action("rehearsal");
  drive_get(GTK_TYPE_DRAWING_AREA, "Studio");
}

static void
test_drift_repair(void)
{
  drive_select("Studio wall");
  drive_action("snapshots");
  drive_click("New Snapshot…");
  drive_type("Name", "As <b>built</b>");
  drive_click("Save");
  drive_get(ADW_TYPE_ACTION_ROW, "As <b>built</b>");

  drive_put("Studio 3", "contrast", mln_value_number(9));
  drive_put("Studio 4", "volume", mln_value_number(1));
  drive_click("Compare");
  UNTIL(drive_shows("2 displays of 4 differ.") && drive_shows("It has 9; the snapshot has 50"));
  g_assert_null(drive_find_nameless());
  gtk_check_button_set_active(
      GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Studio 4: Volume")), FALSE);
  drive_click("Repair");
  UNTIL(drive_shows("1 display of 4 differs."));
  g_assert_true(drive_holds("Studio 3", "contrast", "50") &&
                drive_holds("Studio 4", "volume", "1"));
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_get(GTK_TYPE_BUTTON, "Repair"))));

  drive_action("odd-one-out");
  UNTIL(drive_shows("It has 1; most have 30"));
}

static void
test_panel_swap(void)
{
  drive_select("Studio 2");
  drive_slide("Backlight", 55);
  UNTIL(drive_holds("Studio 2", "backlight", "55") &&
        !mln_display_is_writing(drive_display("Studio 2")) &&
        *mln_display_get_field(drive_display("Studio 2"), MLN_FIELD_SERIAL));
  drive_unplug("Studio 2", TRUE);
  UNTIL(drive_shows("The display does not answer"));
  drive_put("Studio 2", "serial-number", mln_value_text("NEW1"));
  drive_put("Studio 2", "backlight", mln_value_number(100));
  drive_put("Studio 2", "tile-position", mln_value_number(1));
  drive_unplug("Studio 2", FALSE);
  drive_action("retry");
  drive_click("Set It Up");
  UNTIL(g_str_equal(mln_display_get_field(drive_display("Studio 2"), MLN_FIELD_SERIAL), "NEW1"));
  g_assert_true(drive_holds("Studio 2", "backlight", "55") &&
                drive_holds("Studio 2", "tile-position", "2"));
}

static void
test_set_ip(void)
{
  drive_select("Reception");
  drive_action("set-ip");
  drive_type("IP Address", "127.28.2.255");
  UNTIL(drive_shows("127.28.2.255 is reserved"));
  drive_type("IP Address", "127.28.2.21");
  UNTIL(drive_shows("gateway 127.28.2.1"));
  drive_click("Set Address");
  UNTIL(drive_shows("Reception now answers at 127.28.2.21"));
  UNTIL(mln_display_get_state(drive_display("Reception")) == MLN_STATE_ON);

  drive_action("find");
  adw_action_row_activate(ADW_ACTION_ROW(drive_get(ADW_TYPE_ACTION_ROW, "The Simulated Displays")));
  drive_click("Search");
  UNTIL(drive_shows("Reception is in the site already"));
}

static void
on_serial_read(GObject *display, GAsyncResult *result, gpointer is_read)
{
  *(gboolean *)is_read = TRUE;
}

static void
test_address_conflict(void)
{
  drive_select("Reception");
  UNTIL(*mln_display_get_field(drive_display("Reception"), MLN_FIELD_SERIAL));
  GMutexLocker *held = mln_demo_hold();
  for (guint i = 0; i < drive.demo->lines->len; i++) {
    MlnSimLine *line = drive.demo->lines->pdata[i];

    if (mln_sim_line_panel(line, 0) != drive_panel("Reception"))
      continue;
    /* The open connection must go on reaching one panel, or a poll would find a shared ID. */
    mln_sim_line_add(line, drive_panel("Reception")->model, 1)->dead = TRUE;
    line->takes_turns = TRUE;
  }
  g_mutex_locker_free(held);
  /* Each reading makes a new connection, so one of the two reaches the other panel. */
  for (guint i = 0; i < 2; i++) {
    gboolean is_read = FALSE;

    mln_display_reread_serial_async(drive_display("Reception"), NULL, on_serial_read, &is_read);
    UNTIL(is_read);
  }
  UNTIL(drive_shows("Reception: Two displays take turns"));
  g_assert_false(drive_shows("has been replaced"));
  drive_site_page("today");
  UNTIL(drive_shows("Reception: Address conflict"));
}

static void
test_lock_up(void)
{
  drive_put("Studio 2", "cold-start", mln_value_choice("off"));
  drive_select("Studio wall");
  drive_action("lock-up");
  UNTIL(drive_shows("Safe to lock: 3 of 4") && drive_shows("It stays off after a power failure"));
  drive_click("Lock Those That Pass");
  UNTIL(drive_shows("Only 3 displays of 4 were locked"));
  g_assert_true(drive_holds("Studio 1", "remote-lock", "locked") &&
                drive_holds("Studio 4", "keypad-lock", "locked") &&
                drive_holds("Studio 2", "remote-lock", "unlocked"));
  drive_action("unlock");
  UNTIL(drive_holds("Studio 1", "remote-lock", "unlocked") &&
        drive_holds("Studio 4", "keypad-lock", "unlocked"));
}

static void
test_pattern_file(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "pattern.png", NULL);

  g_assert_true(mln_test_pattern_save(MLN_TEST_RED, NULL, 321, 123, path, NULL));
  cairo_surface_t *image = cairo_image_surface_create_from_png(path);
  g_assert_cmpint(cairo_image_surface_get_width(image), ==, 321);
  g_assert_cmpint(cairo_image_surface_get_height(image), ==, 123);
  g_assert_cmphex(((const guint32 *)cairo_image_surface_get_data(image))[100] & 0xFFFFFF, ==,
                  0xFF0000);
  cairo_surface_destroy(image);

  gtk_widget_activate_action(drive.window, "win.pattern-output", "i", 0);
  for (int pattern = 0; pattern < MLN_N_TEST_PATTERNS; pattern++) {
    gtk_widget_activate_action(drive.window, "win.pattern", "i", pattern);
    drive_pass(20);
  }
  drive_get(GTK_TYPE_DRAWING_AREA, "Test Pattern");
  gtk_widget_activate_action(drive.window, "win.pattern-output", "i", -1);
  g_assert_null(drive_find(GTK_TYPE_DRAWING_AREA, "Test Pattern"));
}

void
add_wall_cases(void)
{
  add_demo_case("/wall/snake", test_snake_wall);
  add_demo_case("/wall/shuffled", test_shuffled_wall);
  add_demo_case("/wall/cancel-restores", test_cancel_restores);
  add_demo_case("/wall/failing-tile", test_failing_tile);
  add_demo_case("/wall/swap-and-zones", test_swap_and_zones);
  add_demo_case("/health/read-with-clash", test_read_with_clash);
  add_demo_case("/health/match", test_match);
  add_demo_case("/health/drift-repair", test_drift_repair);
  add_demo_case("/health/panel-swap", test_panel_swap);
  add_demo_case("/site/set-ip", test_set_ip);
  add_demo_case("/health/address-conflict", test_address_conflict);
  add_demo_case("/health/lock-up", test_lock_up);
  add_demo_case("/health/pattern", test_pattern_file);
}
