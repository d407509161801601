/* From an empty window to a list of displays that is there again after a restart. */

#include "cases.h"
#include "ui/today/health-export.h"

#include <fcntl.h>

#include <sys/file.h>
#include <unistd.h>

static char *
site_path(const char *name)
{
  return g_build_filename(g_get_home_dir(), name, NULL);
}

static guint16
port_of(guint line)
{
  return ((const MlnSimLine *)drive.demo->lines->pdata[line])->port;
}

static guint
count_displays(void)
{
  return g_list_model_get_n_items(mln_site_get_displays(drive.workspace->engine->site));
}

/* The first line's port stays taken meanwhile, so that no other simulator answers in its place. */
static void
reopen_without_displays(const char *path)
{
  g_autoptr(GSocketAddress) address =
      g_inet_socket_address_new_from_string("127.0.0.1", port_of(0));
  GSocket *deaf =
      g_socket_new(G_SOCKET_FAMILY_IPV4, G_SOCKET_TYPE_STREAM, G_SOCKET_PROTOCOL_DEFAULT, NULL);

  drive_close();
  g_assert_true(g_socket_bind(deaf, address, TRUE, NULL));
  drive_open_site(path);
  g_object_set_data_full(G_OBJECT(drive.workspace), "deaf", deaf, g_object_unref);
}

static void
test_add_rename_remove(void)
{
  g_autofree char *path = site_path("add.mullion");

  drive_open_site(path);
  drive_click("Add by Address…");
  drive_type("Address or Serial Port", "300@127.0.0.1");
  drive_click("Add");
  UNTIL(drive_shows("0 to 255"));
  g_assert_null(drive_find_nameless());
  g_autofree char *address = g_strdup_printf("2-3@127.0.0.1:%u", port_of(0));
  drive_type("Address or Serial Port", address);
  drive_type("Name", "Lobby");
  drive_click("Add");
  UNTIL(drive_shows("AG Neovo PN-55D3") && drive_slider("Brightness") == 70);
  g_assert_cmpuint(mln_display_get_address(drive_display("Lobby 3"))->id, ==, 3);

  drive_action("details");
  drive_type("Name", "<b>A & B");
  drive_click("Save");
  UNTIL(drive_shows("<b>A & B"));
  drive_action("remove");
  g_assert_cmpuint(count_displays(), ==, 1);
  UNTIL(drive_shows("“<b>A & B” was removed"));
  g_signal_emit_by_name(drive.workspace->last_toast, "button-clicked");
  g_assert_cmpuint(count_displays(), ==, 2);

  reopen_without_displays(path);
  g_assert_cmpuint(mln_display_get_address(drive_display("<b>A & B"))->id, ==, 2);
  UNTIL(drive_shows("LAN control is switched on"));
  drive_close();
}

static void
test_close_with_a_locked_folder(void)
{
  g_autofree char *path = site_path("locked.mullion");
  g_autofree char *text = NULL;

  drive_open_site(path);
  g_autofree char *address = g_strdup_printf("2@127.0.0.1:%u", port_of(0));
  int lock = open(g_get_home_dir(), O_RDONLY | O_CLOEXEC);
  g_assert_no_errno(flock(lock, LOCK_EX | LOCK_NB));
  drive_click("Add by Address…");
  drive_type("Address or Serial Port", address);
  drive_type("Name", "Lobby");
  drive_click("Add");
  UNTIL(count_displays() == 1);

  gtk_window_close(GTK_WINDOW(drive.window));
  UNTIL(drive_shows("Close Without Saving?") && drive_shows("has locked the folder"));
  drive_click("Cancel");
  close(lock);
  drive_close();
  g_assert_true(g_file_get_contents(path, &text, NULL, NULL));
  g_assert_nonnull(strstr(text, "Lobby"));
}

static void
test_find(void)
{
  g_autofree char *path = site_path("find.mullion");

  drive_open_site(path);
  g_autofree char *places = g_strdup_printf("127.0.0.1:%u, 127.0.0.1:%u", port_of(0), port_of(5));
  drive_click("Find Displays…");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", "127.0.0.0/8");
  drive_click("Search");
  UNTIL(drive_shows("is too large"));
  g_assert_null(drive_find_nameless());
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", places);
  drive_click("Search");
  UNTIL(drive_shows("10 displays found"));
  gtk_check_button_set_active(
      GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Hitachi DSxxMU01")), FALSE);
  drive_click("Add");
  g_assert_cmpuint(count_displays(), ==, 9);
  drive_close();
}

/* Each drive_click() is one click, and so is the field that is typed in. */
static void
test_ten_clicks_to_a_wall(void)
{
  g_autofree char *path = site_path("ten.mullion");

  drive_open_site(path);

  g_autofree char *place = g_strdup_printf("127.0.0.1:%u", port_of(0));
  drive_click("Find Displays…");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", place);
  drive_click("Search");
  UNTIL(drive_shows("9 displays found"));
  drive_click("Add as a Wall");
  drive_click("Blink and Place");
  drive_click("Column 1, row 3:");
  drive_click("Column 2, row 3:");
  drive_click("Column 3, row 3:");
  drive_click("Column 3, row 2:");
  drive_click("Fill In and Apply");
  g_assert_false(drive_shows("Apply sends the tiling"));
  UNTIL(drive_shows("All 9 tiles are verified") && drive_shows("3×3 UniWall"));
  g_assert_cmpstr(mln_display_get_title(drive_display("Wall 1 B2")), ==, "Wall 1 B2");
  g_assert_true(drive_holds("Wall 1 A3", "tile-position", "7"));
  g_assert_cmpuint(mln_display_get_address(drive_display("Wall 1 A3"))->id, ==, 1);

  reopen_without_displays(path);
  UNTIL(drive_shows("Whole Wall") && drive_shows("3×3 UniWall"));
  drive_close();
}

static void
test_a_dead_id_keeps_its_place(void)
{
  g_autofree char *path = site_path("dead.mullion");

  drive_open_site(path);
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  MlnSimLine *line = drive.demo->lines->pdata[0];
  for (guint i = 0; i < 9; i++)
    mln_sim_line_panel(line, i)->dead = mln_sim_line_panel(line, i)->id == 5;
  g_clear_pointer(&held, g_mutex_locker_free);

  g_autofree char *place = g_strdup_printf("127.0.0.1:%u", port_of(0));
  drive_click("Find Displays…");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", place);
  drive_click("Search");
  UNTIL(drive_shows("8 displays found") && drive_shows("keeps its place in the wall"));
  drive_click("Add as a Wall");
  UNTIL(drive_shows("3×3") && drive_shows("1 does not answer"));
  g_assert_cmpuint(mln_display_get_address(drive_display("Wall 1 B2"))->id, ==, 5);
  g_assert_cmpuint(mln_display_get_address(drive_display("Wall 1 C2"))->id, ==, 6);
  drive_close();
}

static void
test_look_for_it(void)
{
  g_autofree char *path = site_path("look.mullion");

  drive_open_site(path);

  g_autofree char *wrong = g_strdup_printf("7@127.0.0.1:%u", port_of(1));
  drive_click("Add by Address…");
  drive_type("Address or Serial Port", wrong);
  drive_type("Name", "Lost");
  drive_click("Add");
  drive_click("Look for It…");
  drive_click("Use This");
  UNTIL(drive_shows("address is now 1@127.0.0.1") && drive_slider("Backlight") == 80);
  g_assert_cmpuint(mln_display_get_address(drive_display("Lost"))->id, ==, 1);
  drive_close();
}

static void
test_paste_cells(void)
{
  g_autofree char *path = site_path("paste.mullion");

  drive_open_site(path);
  g_autofree char *cells =
      g_strdup_printf("Thing\tWhere\tIP\nLeft\tHall\t127.0.0.1:%u\nRight\tHall\tTBC\n", port_of(1));
  gdk_clipboard_set_text(gtk_widget_get_clipboard(drive.window), cells);
  drive_action("paste-cells");
  UNTIL(drive_shows("To add: 1.") && drive_shows("Row 3: It has no address yet"));
  g_assert_null(drive_find_nameless());
  drive_choose("What Column 1 Holds", "Name");
  drive_choose("What Column 2 Holds", "Room");
  drive_click("Import");
  g_assert_cmpstr(mln_display_get_field(drive_display("Left"), MLN_FIELD_ROOM), ==, "Hall");
  UNTIL(drive_shows("AG Neovo PN-46D3"));

  g_autofree char *corrected =
      g_strdup_printf("Name\tOther\tIP\tLevel\nPort\t127.0.0.1:%u\t127.0.0.1:1\t35\n", port_of(1));
  gdk_clipboard_set_text(gtk_widget_get_clipboard(drive.window), corrected);
  drive_action("paste-cells");
  UNTIL(drive_shows("Column B (“Other”) holds addresses too"));
  drive_choose("What Column 2 Holds", "Address");
  g_assert_cmpstr(drive_chosen("What Column 3 Holds"), ==, "Not Imported");
  drive_choose("What Column 4 Holds", "Brightness");
  UNTIL(drive_shows("Name is “Left” in the site, and “Port” in the list"));
  gtk_check_button_set_active(
      GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Update the Displays That Differ")), TRUE);
  drive_click("Import");
  g_assert_cmpint(
      mln_settings_get(mln_display_get_asked(drive_display("Port")), "brightness")->number, ==, 35);
  drive_action("undo");
  UNTIL(drive_shows("Left"));
  g_assert_null(mln_settings_get(mln_display_get_asked(drive_display("Left")), "brightness"));
  drive_close();
}

static void
test_health(void)
{
  drive_put("Foyer 3", "temperature", mln_value_number(75));
  drive_site_page("health");
  drive_action("retry");
  UNTIL(drive_shows("⚠ 75") && strstr(drive_notifications(), "Foyer 3: It is at 75 °C"));
  drive_type("Filter", "café");
  UNTIL(!drive_shows("⚠ 75"));
  drive_select("Foyer 3");
  drive_site_page("health");
  g_assert_cmpstr(gtk_editable_get_text(GTK_EDITABLE(drive_get(GTK_TYPE_SEARCH_ENTRY, "Filter"))),
                  ==, "café");
  g_assert_false(drive_shows("⚠ 75"));
  drive_type("Filter", "attic");
  UNTIL(drive_shows("Nothing Found"));
  drive_click("Show All Displays");
  UNTIL(drive_shows("⚠ 75") && !drive_shows("Nothing Found"));

  g_autofree char *path = g_build_filename(g_get_home_dir(), "health.csv", NULL);
  g_autofree char *csv = NULL;
  mln_display_set_field(drive_display("Foyer 3"), MLN_FIELD_ROOM, "=1+1");
  g_assert_true(mln_health_export(
      drive.workspace->engine, mln_site_get_displays(drive.workspace->engine->site), path, NULL));
  g_assert_true(g_file_get_contents(path, &csv, NULL, NULL));
  g_assert_true(g_regex_match_simple("\nFoyer 3,[^=\n]+'=1\\+1.*,75,.*,hot,", csv, 0, 0));
  drive_action("polling-paused");
  UNTIL(drive_shows("Polling is paused"));
  drive_click("Resume");
  UNTIL(!drive_shows("Polling is paused"));
  drive_action("preferences");
  drive_get(GTK_TYPE_SPIN_BUTTON, "Seconds Between Checks");
}

static void
test_scene_and_paste(void)
{
  drive_select("Studio 1");
  drive_action("snapshots");
  drive_click("New Scene…");
  drive_type("Name", "Day");
  drive_click("Save");
  drive_get(ADW_TYPE_ACTION_ROW, "Day");
  drive_put("Studio 1", "backlight", mln_value_number(5));
  drive_put("Studio 1", "volume", mln_value_number(5));
  drive_click("Recall");
  UNTIL(drive_shows("“Day” was recalled on Studio 1"));
  g_assert_true(drive_holds("Studio 1", "backlight", "80") &&
                drive_holds("Studio 1", "volume", "5"));

  drive_put("Studio 1", "contrast", mln_value_number(61));
  drive_action("copy-settings");
  UNTIL(drive_shows("were copied"));
  drive_select("Studio 3");
  drive_action("paste-settings");
  drive_click("Paste");
  UNTIL(drive_shows("The settings were pasted"));
  g_assert_true(drive_holds("Studio 3", "contrast", "61") &&
                drive_holds("Studio 3", "volume", "30") &&
                drive_holds("Studio 3", "tile-position", "3"));
}

static void
test_paste_across_models(void)
{
  drive_put("Canteen", "sharpness", mln_value_number(25));
  drive_put("Canteen", "red-gain", mln_value_number(7));
  drive_put("Departures", "red-gain", mln_value_number(200));
  drive_select("Canteen");
  drive_action("copy-settings");
  UNTIL(drive_shows("were copied"));
  drive_select("Shop window");
  drive_put("Shop window", "sharpness", mln_value_number(10));
  drive_action("paste-settings");
  UNTIL(drive_shows("Sharpness 25 → 50"));
  g_assert_true(drive_holds("Shop window", "sharpness", "10"));
  drive_click("Paste");
  UNTIL(drive_shows("The settings were pasted"));
  g_assert_true(drive_holds("Shop window", "sharpness", "50"));

  drive_select("Departures");
  drive_action("paste-settings");
  UNTIL(drive_shows("do not fit this model"));
  drive_dismiss_toast();
  UNTIL(!drive_shows("The settings were pasted"));
  drive_click("Paste");
  UNTIL(drive_shows("The settings were pasted"));
  g_assert_true(drive_holds("Departures", "red-gain", "200"));
}

/* A pulse's trouble goes to its own window, also after a window that was opened later has closed.
 */
static void
test_pulse_after_another_window(void)
{
  g_autoptr(GError) error = NULL;
  MlnWorkspace *other = mln_workspace_new_demo(drive.settings, &error);

  g_assert_no_error(error);
  mln_workspace_close(other);
  g_object_add_weak_pointer(G_OBJECT(other), (gpointer *)&other);
  g_object_unref(other);
  UNTIL(other == NULL);
  drive_select("Foyer 1");
  drive_click("Identify");
  UNTIL(!drive_holds("Foyer 1", "brightness", "70"));
  drive_unplug("Foyer 1", TRUE);
  UNTIL(drive_shows("Foyer 1 could not be made to blink"));
}

void
add_site_cases(void)
{
  g_test_add_func("/site/add-rename-remove", test_add_rename_remove);
  g_test_add_func("/site/close-with-a-locked-folder", test_close_with_a_locked_folder);
  g_test_add_func("/site/find", test_find);
  g_test_add_func("/shapes/ten-clicks-to-a-wall", test_ten_clicks_to_a_wall);
  g_test_add_func("/shapes/a-dead-id-keeps-its-place", test_a_dead_id_keeps_its_place);
  g_test_add_func("/site/look-for-it", test_look_for_it);
  g_test_add_func("/site/paste-cells", test_paste_cells);
  add_demo_case("/site/health", test_health);
  add_demo_case("/site/pulse-after-another-window", test_pulse_after_another_window);
  add_demo_case("/site/scene-and-paste", test_scene_and_paste);
  add_demo_case("/site/paste-across-models", test_paste_across_models);
}
