/* A wall on one slow line, with a bad tile, and with one thing asked for on top of another. */

#include "base/text.h"
#include "cases.h"
#include "site/store/snapshot-file.h"
#include "site/tiling.h"

#include <glib/gstdio.h>

#define OFFICE "enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"

static MlnDemo *lobby;
static char *path;

/* What each tile holds, in a row. */
static gboolean
wall_holds(const char *feature, const char *values)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  g_autoptr(GString) row = g_string_new(NULL);

  for (guint i = 0; i < 6; i++) {
    MlnValue value = mln_sim_panel_get(lobby->walls[0].tiles[i], feature);
    g_autofree char *text = mln_value_to_string(&value);

    mln_text_append_item(row, " ", text);
  }
  return g_str_equal(row->str, values);
}

static void
put_all(const char *feature, MlnValue value)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  for (guint i = 0; i < 6; i++)
    mln_sim_panel_put(lobby->walls[0].tiles[i], feature, value);
}

static void
wait_for_quiet(void)
{
  drive_pass(600);
  UNTIL(!drive_is_busy());
}

static void
show_the_picture_page(void)
{
  drive_select("Lobby wall");
  drive_page("picture");
  UNTIL(drive_shows("Mixed: 88 to 90"));
  drive_pass(1000);
}

static void
drag_backlight_by(int change)
{
  for (int i = 0; i < ABS(change); i++) {
    drive_slide("Backlight", drive_slider("Backlight") + (change < 0 ? -1 : 1));
    drive_pass(15);
  }
  wait_for_quiet();
}

static void
add_scene(const char *name, int backlight, const char *input)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(drive.workspace->engine->site);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < displays->len; i++) {
    g_autofree char *address = mln_address_to_string(mln_display_get_address(displays->pdata[i]));

    g_string_append_printf(text,
                           "%s{\"address\": \"%s\", \"values\": {\"input\": \"%s\", \"backlight\": "
                           "%d, \"contrast\": %d}}",
                           i ? ", " : "", address, input, backlight, backlight);
  }
  g_autofree char *file =
      g_strdup_printf("{\"format\": \"mullion-snapshot\", \"version\": 1, \"key\": \"%s\", "
                      "\"name\": \"%s\", \"scene\": true, \"displays\": [%s]}",
                      name, name, text->str);
  g_autoptr(GBytes) bytes = g_bytes_new(file, strlen(file));
  g_autoptr(MlnSnapshot) scene = mln_snapshot_parse(bytes, NULL);
  mln_site_add_snapshot(drive.workspace->engine->site, scene);
}

static void
close_dialog_with(const char *button)
{
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(drive_find(GTK_TYPE_BUTTON, button))));
}

static void
test_toasts_in_a_row(void)
{
  for (guint i = 0; i < 60; i++) {
    mln_workspace_toast(drive.workspace, "Toast %u", i);
    drive_pass(i % 7 * 10);
  }
  UNTIL(drive_shows("Toast 59") && !drive_shows("Toast 58"));
}

static void
test_refusing_tile(void)
{
  show_the_picture_page();
  drive_manner("Lobby D", "backlight", MLN_SIM_REFUSES_SET);
  for (int drag = 1; drag <= 4; drag++) {
    drag_backlight_by(-15);
    g_assert_cmpint(drive_slider("Backlight"), ==, 90 - 15 * drag);
  }
  g_assert_true(wall_holds("backlight", "30 30 30 90 28 30"));
  UNTIL(drive_shows("Lobby D refused, and is at 90"));

  drive_manner("Lobby D", "backlight", MLN_SIM_OBEYS);
  drive_click("Retry Backlight");
  UNTIL(wall_holds("backlight", "30 30 30 30 28 30") && !drive_shows("Lobby D refused"));
}

static void
test_dead_tile_returns(void)
{
  show_the_picture_page();
  drive_unplug("Lobby E", TRUE);
  UNTIL(drive_shows("1 does not answer"));
  drag_backlight_by(-20);
  UNTIL(drive_shows("Lobby E does not answer, and missed a change"));
  drive_close();

  drive_open_lobby(lobby, path);
  drive_unplug("Lobby E", FALSE);
  drive_select("Lobby wall");
  UNTIL(drive_shows("Lobby E missed this") && drive_shows("All 6 displays are on"));
  drive_pass(3000);
  g_assert_true(wall_holds("backlight", "70 70 70 70 88 70"));
  drive_click("Retry Backlight");
  UNTIL(wall_holds("backlight", "70 70 70 70 68 70") && !drive_shows("missed this"));
}

static void
test_changed_by_remote(void)
{
  show_the_picture_page();
  drag_backlight_by(-10);
  drive_put("Lobby B", "backlight", mln_value_number(15));
  drive_put("Lobby F", MLN_POWER, mln_value_choice("off"));
  mln_poller_hurry(drive.workspace->engine->poller, NULL);
  UNTIL(drive_shows("have wrong settings: Backlight, Power"));
  drive_click("Details…");
  UNTIL(drive_shows("Backlight is 15, and should be 80") &&
        drive_shows("It is in standby, and should be on"));
  g_assert_null(drive_find_nameless());
  drive_get(GTK_TYPE_BUTTON, "Accept");
  drive_click("Repair");
  UNTIL(wall_holds(MLN_POWER, "on on on on on on") && wall_holds("backlight", "80 80 80 80 78 80"));
  UNTIL(!drive_find_button("Repair") && !drive_is_busy());

  drive_put("Lobby B", "backlight", mln_value_number(15));
  UNTIL(drive_shows("Lobby B: Backlight is 15"));
  drive_click("Details…");
  drive_click("Accept");
  UNTIL(drive_shows("Accepted as it is: Lobby B") && !drive_shows("Lobby B: Backlight"));
  drive_action("undo");
  UNTIL(drive_shows("Lobby B: Backlight is 15"));
  g_assert_true(wall_holds("backlight", "80 15 80 80 78 80"));
}

static void
test_shift_closes_the_gap(void)
{
  show_the_picture_page();
  drive_manner("Lobby E", "backlight", MLN_SIM_IGNORES_SET);
  drag_backlight_by(-20);
  drive_manner("Lobby E", "backlight", MLN_SIM_OBEYS);
  drag_backlight_by(-10);
  g_assert_true(wall_holds("backlight", "60 60 60 60 58 60"));
}

static void
replace_locked_panel(const char *cold_start)
{
  MlnValue schedule = {.type = MLN_VALUE_SCHEDULE};

  g_assert_true(mln_schedule_parse(OFFICE, &schedule.schedule, NULL));
  put_all("schedule-1", schedule);
  put_all("cold-start", mln_value_choice(cold_start));
  put_all("remote-lock", mln_value_choice("locked"));
  drive_select("Lobby wall");
  drive_action("snapshots");
  drive_click("New Snapshot…");
  drive_click("Save");
  drive_get(ADW_TYPE_ACTION_ROW, "Snapshot");
  close_dialog_with("New Scene…");

  UNTIL(*mln_display_get_field(drive_display("Lobby B"), MLN_FIELD_SERIAL));
  drive_unplug("Lobby B", TRUE);
  UNTIL(drive_shows("1 does not answer"));
  GMutexLocker *held = mln_demo_hold();
  mln_sim_line_replace(drive_panel("Lobby B"), drive_panel("Lobby B")->model);
  g_mutex_locker_free(held);
  drive_action("retry");
}

static void
test_replaced_panel(void)
{
  replace_locked_panel("last");
  UNTIL(drive_shows("Lobby B has been replaced") && drive_shows("New panel"));
  drive_action("sidebar");
  gtk_widget_activate_action(drive_get(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms"),
                             "list.select-item", "(ubb)", 0, FALSE, FALSE);
  UNTIL(drive_shows("Needs Attention") && drive_shows("another serial number"));
  drive_site_page("health");
  UNTIL(drive_shows("1 display needs attention") && drive_shows("⚠ New panel"));

  drive_select("Lobby wall");
  drive_click("Set It Up");
  UNTIL(drive_shows("The new panel is set up"));
  g_assert_true(drive_holds("Lobby B", "schedule-1", OFFICE) &&
                drive_holds("Lobby B", "remote-lock", "locked"));
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  g_assert_cmpint(ABS(drive_panel("Lobby B")->clock_offset_s), <, 120);
}

static void
test_replaced_panel_stays_unlocked(void)
{
  replace_locked_panel("off");
  drive_click("Set It Up");
  UNTIL(drive_shows("was not locked") && drive_shows("It stays off after a power failure"));
  g_assert_true(drive_holds("Lobby B", "remote-lock", "unlocked"));
  g_assert_false(drive_shows("The new panel is set up"));
}

static void
test_lock_up_admits_gaps(void)
{
  drive_manner("Lobby C", "cold-start", MLN_SIM_REFUSES_ALL);
  drive_select("Lobby wall");
  drive_action("lock-up");
  UNTIL(drive_shows("Safe to lock: 5 of 6"));
  g_assert_true(drive_shows("1 display could not be fully checked") &&
                drive_shows("It does not say what it does after a power failure"));
  drive_click("Lock Those That Pass");
  drive_click("Lock Only the Safe Ones");
  UNTIL(drive_shows("Only 5 displays of 6 were locked"));
  g_assert_true(drive_holds("Lobby C", "remote-lock", "unlocked"));

  drive_action("lock-up");
  UNTIL(drive_shows("Safe to lock: 5 of 6"));
  drive_click("Lock Those That Pass");
  drive_click("Lock Anyway");
  UNTIL(drive_holds("Lobby C", "remote-lock", "locked"));
}

static void
test_later_scene_wins(void)
{
  add_scene("Day", 75, "dp1");
  add_scene("Night", 33, "hdmi2");
  show_the_picture_page();
  gtk_widget_activate_action(drive.window, "win.recall", "s", "Day");
  UNTIL(drive_holds("Lobby A", "input", "dp1"));
  gtk_widget_activate_action(drive.window, "win.recall", "s", "Night");
  wait_for_quiet();
  g_assert_true(wall_holds("backlight", "33 33 33 33 33 33"));
  g_assert_true(wall_holds("input", "hdmi2 hdmi2 hdmi2 hdmi2 hdmi2 hdmi2"));

  /* This one finds nothing to change yet, and must win all the same. */
  gtk_widget_activate_action(drive.window, "win.recall", "s", "Day");
  gtk_widget_activate_action(drive.window, "win.recall", "s", "Night");
  wait_for_quiet();
  g_assert_true(wall_holds("backlight", "33 33 33 33 33 33"));
  g_assert_true(wall_holds("input", "hdmi2 hdmi2 hdmi2 hdmi2 hdmi2 hdmi2"));
}

static void
test_standby_ends_a_stagger(void)
{
  put_all("power", mln_value_choice("off"));
  g_settings_set_int(drive.settings, "stagger", 2);
  drive_select("Lobby wall");
  UNTIL(drive_shows("All 6 displays are in standby"));
  drive_click("Power On");
  drive_pass(2000);
  drive_click("Power Off");
  wait_for_quiet();
  drive_pass(4000);
  g_settings_reset(drive.settings, "stagger");
  g_assert_true(wall_holds("power", "off off off off off off"));
}

static void
test_scene_outlives_its_dialog(void)
{
  drive_select("Lobby wall");
  drive_action("snapshots");
  drive_click("New Scene…");
  drive_type("Name", "Evening");
  drive_click("Save");
  close_dialog_with("New Scene…");
  wait_for_quiet();
  g_assert_nonnull(mln_site_find_snapshot(drive.workspace->engine->site, "Evening"));
  g_assert_cmpuint(mln_site_find_snapshot(drive.workspace->engine->site, "Evening")->entries->len,
                   ==, 6);
  UNTIL(drive_shows("“Evening” was saved"));
}

static void
save_scene(const char *name)
{
  drive_action("snapshots");
  drive_click("New Scene…");
  drive_type("Name", name);
  drive_click("Save");
  close_dialog_with("New Scene…");
  wait_for_quiet();
}

static void
test_standby_hides_no_scene(void)
{
  drive_select("Lobby wall");
  save_scene("Evening");

  guint count = mln_site_find_snapshot(drive.workspace->engine->site, "Evening")->entries->len;
  drive_put("Lobby A", "power", mln_value_choice("off"));
  save_scene("Evening");
  UNTIL(drive_shows("Lobby A could not be read in full, so its earlier settings were kept"));

  const MlnSnapshot *scene = mln_site_find_snapshot(drive.workspace->engine->site, "Evening");
  g_assert_cmpuint(scene->entries->len, ==, count);
  g_assert_nonnull(
      mln_settings_get(mln_snapshot_find(scene, drive_display("Lobby A"))->values, "backlight"));
}

static void
test_scene_names_its_wall(void)
{
  add_scene("Night", 33, "hdmi2");
  drive_select("Lobby A");
  GtkWidget *label = drive_get(GTK_TYPE_LABEL, "Scenes");
  gtk_menu_button_popup(GTK_MENU_BUTTON(gtk_widget_get_ancestor(label, GTK_TYPE_MENU_BUTTON)));
  UNTIL(drive_shows("On Lobby wall"));
  gtk_widget_activate(gtk_widget_get_parent(drive_get(GTK_TYPE_LABEL, "Night")));
  UNTIL(drive_shows("“Night” was recalled on Lobby wall"));
}

static void
test_undo_in_a_text_field(void)
{
  put_all("power", mln_value_choice("off"));
  drive_select("Lobby wall");
  UNTIL(drive_shows("All 6 displays are in standby"));
  drive_click("Power On");
  UNTIL(drive_shows("All 6 displays are on"));

  drive_site_page("history");
  GtkWidget *field = drive_get(GTK_TYPE_SEARCH_ENTRY, "Search the History");
  drive_pointer(field, 0.5, "click 1 key l o b");
  UNTIL(g_str_equal(gtk_editable_get_text(GTK_EDITABLE(field)), "lob"));
  drive_pointer(field, 0.5, "key ctrl+z ctrl+z ctrl+z ctrl+z ctrl+z");
  UNTIL(!*gtk_editable_get_text(GTK_EDITABLE(field)));
  wait_for_quiet();
  g_assert_true(wall_holds("power", "on on on on on on"));

  gtk_widget_grab_focus(drive_get(GTK_TYPE_BUTTON, "Search the Site"));
  drive_pointer(field, 0.5, "key ctrl+z");
  UNTIL(wall_holds("power", "off off off off off off"));
}

static gboolean
is_verified(void)
{
  return mln_tiling_count(mln_site_find_wall(drive.workspace->engine->site, "Lobby wall"))
             .of[MLN_TILE_VERIFIED] == 6;
}

static void
test_undo_takes_the_last_edit(void)
{
  put_all("tile-enabled", mln_value_switch(FALSE));
  drive_select("Lobby wall");
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  drive_select("Lobby F");
  drive_action("remove");
  drive_action("undo");
  wait_for_quiet();
  g_assert_true(wall_holds("tile-enabled", "on on on on on on"));

  drive_select("Lobby wall");
  drive_step("Size");
  UNTIL(is_verified());
  GtkSpinButton *columns = GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Columns"));
  gtk_spin_button_set_value(columns, 2);
  gtk_spin_button_set_value(columns, 3);
  UNTIL(is_verified());
  drive_action("undo");
  g_assert_cmpint(gtk_spin_button_get_value_as_int(columns), ==, 2);
  drive_action("undo");
  wait_for_quiet();
  UNTIL(is_verified());
  drive_action("undo");
  UNTIL(wall_holds("tile-enabled", "off off off off off off"));
}

static void
test_demo_trouble(void)
{
  drive_select("Studio wall");
  /* A new panel is told from the old one by its serial number. */
  UNTIL(drive_shows("All 4 displays are on") &&
        *mln_display_get_field(drive_display("Studio 2"), MLN_FIELD_SERIAL));
  drive_action("cause-trouble");
  gtk_drop_down_set_selected(GTK_DROP_DOWN(drive_get(GTK_TYPE_DROP_DOWN, "How Studio 1 Behaves")),
                             3);
  drive_click("Replace Studio 2");
  close_dialog_with("Replace Studio 2");
  UNTIL(drive_shows("1 does not answer") && drive_shows("Studio 2 has been replaced"));
}

static void
run_lobby_case(gconstpointer func)
{
  g_settings_reset(drive.settings, "last-shown");
  lobby = mln_demo_new_lobby(TRUE, NULL);
  path = g_build_filename(g_get_home_dir(), "lobby.mullion", NULL);
  drive_open_lobby(lobby, path);
  drive_get(GTK_TYPE_SCALE, "Backlight");
  ((GTestFunc)func)();
  g_assert_null(drive_find_nameless());
  drive_close();
  g_unlink(path);
  g_free(path);
  mln_demo_free(lobby);
}

void
add_trouble_cases(void)
{
  static const struct {
    const char *path;
    GTestFunc func;
  } cases[] = {
      {"/bad-tile/toasts-in-a-row", test_toasts_in_a_row},
      {"/bad-tile/refuses", test_refusing_tile},
      {"/bad-tile/dead-and-back", test_dead_tile_returns},
      {"/bad-tile/changed-by-remote", test_changed_by_remote},
      {"/bad-tile/shift-closes-the-gap", test_shift_closes_the_gap},
      {"/bad-tile/lock-up-admits-gaps", test_lock_up_admits_gaps},
      {"/overlap/later-scene-wins", test_later_scene_wins},
      {"/overlap/standby-ends-a-stagger", test_standby_ends_a_stagger},
      {"/overlap/scene-outlives-its-dialog", test_scene_outlives_its_dialog},
      {"/overlap/standby-hides-no-scene", test_standby_hides_no_scene},
      {"/overlap/scene-names-its-wall", test_scene_names_its_wall},
      {"/undo/in-a-text-field", test_undo_in_a_text_field},
      {"/undo/takes-the-last-edit", test_undo_takes_the_last_edit},
      {"/swap/is-set-up", test_replaced_panel},
      {"/swap/stays-unlocked", test_replaced_panel_stays_unlocked},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    g_test_add_data_func(cases[i].path, (gconstpointer)cases[i].func, run_lobby_case);
  add_demo_case("/swap/in-the-demo", test_demo_trouble);
}
