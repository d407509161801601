/* Takes pictures of the real window, for the manual and for looking every screen over. */

#include "drive.h"
#include "job/control/scene.h"
#include "site/store/site-file.h"
#include "ui/dialogs/import-dialog.h"
#include "ui/help/help.h"
#include "ui/timetable/dialogs.h"

static const char *folder;

static GtkWindow *
newest_window(void)
{
  for (guint i = g_list_model_get_n_items(gtk_window_get_toplevels());;) {
    g_autoptr(GtkWindow) window = g_list_model_get_item(gtk_window_get_toplevels(), --i);

    if (gtk_widget_get_visible(GTK_WIDGET(window)))
      return window;
  }
}

static void
take(const char *name)
{
  GtkWidget *window = GTK_WIDGET(newest_window());
  g_autoptr(GdkPaintable) paintable = gtk_widget_paintable_new(window);
  g_autofree char *path = g_strdup_printf("%s/%s.png", folder, name);
  GtkSnapshot *snapshot = gtk_snapshot_new();

  gtk_widget_queue_draw(window);
  drive_pass(700);
  gdk_paintable_snapshot(paintable, snapshot, gdk_paintable_get_intrinsic_width(paintable),
                         gdk_paintable_get_intrinsic_height(paintable));
  g_autoptr(GskRenderNode) node = gtk_snapshot_free_to_node(snapshot);
  g_autoptr(GdkTexture) texture =
      gsk_renderer_render_texture(gtk_native_get_renderer(GTK_NATIVE(window)), node, NULL);
  g_assert_true(gdk_texture_save_to_png(texture, path));
}

static void
take_and_close(const char *name)
{
  take(name);
  gtk_window_close(newest_window());
}

static void
commission(void)
{
  static const char *const clicks[] = {
      "Column 1, row 3:", "Column 2, row 3:", "Column 3, row 3:", "Column 3, row 2:"};

  drive_select("Foyer");
  drive_action("new-wall");
  take("size");
  drive_click("Blink and Place");
  for (gsize i = 0; i < G_N_ELEMENTS(clicks); i++)
    drive_click(clicks[i]);
  UNTIL(!drive_holds("Foyer 5", "brightness", "70"));
  take("blink-and-place");
  drive_click("Fill In and Apply");
  UNTIL(drive_shows("is tiled and verified") && drive_shows("All 9 tiles are verified") &&
        !drive_is_busy());
  drive_dismiss_toast();
  take("apply");
  drive_step("Seams");
  take("seams");
  drive_step("Place");
  take("place");
  drive_step("Hand Over");
  take("hand-over");
  drive_click("Set Up");
  drive_pass(2000);
  take("set-up");

  drive_step("Zones");
  drive_pass(300);
  drive_pointer(drive_get(GTK_TYPE_BUTTON, "Column 1, row 1:"), 0.5, "mousedown 1");
  drive_pointer(drive_get(GTK_TYPE_BUTTON, "Column 2, row 2:"), 0.5, "sleep 0.1 mouseup 1");
  drive_choose("The Zone’s Input", "DisplayPort 1");
  drive_click("Make a 2×2 Picture");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  drive_dismiss_toast();
  take("zones");
  drive_click("One Picture on the Whole Wall");
  drive_step("Size");
  drive_choose("How the Panels Hang", "Portrait, turned right");
  drive_click("Column 3, row 1:");
  drive_click("Leave the Selection Empty");
  take("portrait");
  drive_step("Apply");
  drive_click("Apply");
  take("apply-as-drawn");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  drive_action("rehearsal");
  take_and_close("rehearsal");
}

static void
match_colors(void)
{
  drive_select("Studio wall");
  drive_step("Color");
  drive_pass(1500);
  drive_click("Reference");
  drive_click("Warmer");
  take("match");
  drive_click("Match with a Sensor…");
  take("sensor-start");
  gtk_check_button_set_active(GTK_CHECK_BUTTON(drive_get(GTK_TYPE_CHECK_BUTTON, "Hands-free")),
                              FALSE);
  drive_click("Match");
  for (guint i = 0; i < 8; i++) {
    if (i == 4) {
      UNTIL(drive_shows("limits the wall"));
      take("sensor-goal");
      drive_click("Adjust");
    }
    UNTIL(drive_shows("and continue"));
    if (i == 2)
      take("sensor");
    drive_click("Continue");
  }
  UNTIL(drive_shows("The tiles differ"));
  take("sensor-result");
  drive_action("report");
  UNTIL(drive_find_button("Measure…"));
  take_and_close("report");
  drive_action("terms");
  take_and_close("terms");
  drive_click("Control");
  drive_slide("Wall Brightness", 50);
  UNTIL(drive_shows("175 cd/m²") && !drive_is_busy());
  take("light");
}

static void
look_after(void)
{
  drive_step("Schedule");
  UNTIL(drive_shows("7 minutes slow"));
  drive_click("Change Schedule 1");
  drive_click("Set");
  drive_click("Change Schedule 2");
  drive_type("Switch On At", "16:00");
  drive_type("Switch Off At", "01:30");
  take("schedule-editor");
  drive_click("Set");
  take("schedule");
  drive_action("lock-up");
  UNTIL(drive_shows("Safe to lock"));
  take_and_close("lock-up");
  drive_action("odd-one-out");
  UNTIL(drive_shows("differ"));
  take_and_close("drift");
  drive_action("snapshots");
  drive_click("New Scene…");
  drive_type("Name", "Night");
  take("new-scene");
  drive_click("Save");
  drive_get(ADW_TYPE_ACTION_ROW, "Night");
  take_and_close("snapshots");

  drive_unplug("Studio 3", TRUE);
  drive_page("picture");
  UNTIL(drive_shows("1 does not answer"));
  drive_choose("Gamma", "2.4");
  UNTIL(drive_shows("Studio 3 does not answer, and missed a change"));
  drive_manner("Studio 2", "contrast", MLN_SIM_REFUSES_SET);
  drive_slide("Contrast", 45);
  UNTIL(drive_shows("Studio 2 refused"));
  take("group");
  drive_click("Details…");
  drive_get(GTK_TYPE_BUTTON, "Accept");
  take_and_close("intent");
  drive_click("Retry Contrast");
  drive_click("Details");
  take_and_close("outcome");
  drive_click("Cause Trouble…");
  drive_click("Replace Studio 4");
  take_and_close("cause-trouble");
  drive_click("Control");
  UNTIL(drive_shows("has been replaced"));
  take("wall-in-trouble");
  drive_select("Studio 3");
  take("no-answer");
  drive_click("Look for It…");
  take_and_close("look-for");
  drive_select("Foyer");
  drive_action("broadcast");
  take_and_close("daisy-chains");
  drive_action("rename");
  take_and_close("rename");
  drive_pass(300);
  drive_site_page("health");
  take("health");
  drive_site_page("history");
  drive_dismiss_toast();
  take("history");
  drive_click("Temperature and Hours");
  take_and_close("trends");
  drive_click("Restore Earlier Settings…");
  take_and_close("put-back");
}

static void
one_display(void)
{
  static const char *const pages[] = {"picture", "sound", "tile", "setup", "remote", "status"};

  drive_select("Studio 1");
  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
    drive_page(pages[i]);
    drive_pass(600);
    take(pages[i]);
  }
  drive_action("search");
  drive_type("Search the Site", "stu");
  take_and_close("search");
  drive_search("shop window dynamic contrast");
  take("more");
  drive_select("Studio 1");
  drive_action("compare");
  UNTIL(drive_shows("different."));
  take_and_close("compare");
  drive_select("Boardroom");
  drive_page("screen");
  take("reading");
  drive_action("details");
  take_and_close("details");
  drive_action("raw");
  take_and_close("raw");
  drive_action("traffic");
  take_and_close("traffic");
  drive_action("preferences");
  take_and_close("preferences");
  drive_action("shortcuts");
  take_and_close("shortcuts");
}

static void
start_a_site(void)
{
  g_autofree char *path = mln_site_default_path();

  drive_open_site(path);
  take("welcome");
  drive_click("Add by Address…");
  take_and_close("add");
  gdk_clipboard_set_text(
      gtk_widget_get_clipboard(drive.window),
      "Device Name\tLocation\tModel No.\tIP Address\tMonitor ID\nFoyer "
      "left\tFoyer\tPN-55D3\t127.0.10.21\t1\n"
      "Foyer right\tFoyer\tPN-55D3\t127.0.10.21\t2\nCore switch\tComms\tM4250\t127.0.10.2\t\nLift "
      "lobby\tLevel 2\tPN-46D3\tTBC\t\n");
  drive_action("paste-cells");
  UNTIL(drive_shows("To add"));
  take_and_close("import");
  gdk_clipboard_set_text(gtk_widget_get_clipboard(drive.window),
                         "Name\tPlayer\tDisplay\t\tWall\tRow\tColumn\tBrightness\n\tIP\tIP\tID\n"
                         "Left\t127.0.10.9\t127.0.10.21\t1\tFoyer\t1\t1\t80%\n"
                         "Right\t\t\t2\tFoyer\t1\t2\t80%\n");
  drive_action("paste-cells");
  UNTIL(drive_shows("Walls to draw"));
  take_and_close("import-plan");

  g_autofree char *workbook =
      g_build_filename(g_getenv("G_TEST_SRCDIR"), "data", "lists", "workbook.xlsx", NULL);
  mln_import_dialog_present(drive.workspace, mln_book_load(workbook, NULL));
  take_and_close("workbook");
  mln_help_present("color.md#with-a-sensor");
  take("help");
  mln_help_present(MLN_HELP_TROUBLE);
  take_and_close("help-table");

  g_autofree char *place =
      g_strdup_printf("127.0.0.1:%u", ((const MlnSimLine *)drive.demo->lines->pdata[0])->port);
  drive_click("Find Displays…");
  drive_type("Host, Range or Block, Such as 192.0.2.10-40", place);
  take("find");
  drive_click("Search");
  UNTIL(drive_shows("5 displays found"));
  take_and_close("found");
  drive_close();
}

static void
add_entry(const char *when, const char *scene)
{
  MlnSite *site = drive.workspace->engine->site;
  MlnWhen parsed;

  g_assert_true(mln_when_parse(when, &parsed, NULL));
  mln_timetable_add(site, &parsed, mln_site_find_scene(site, scene), NULL, NULL);
}

static void
save_scene(const char *name, const char *displays, const char *power, int brightness)
{
  g_autoptr(GPtrArray) chosen = mln_site_find_named(drive.workspace->engine->site, displays);
  g_autoptr(MlnSettings) names = mln_settings_new_one(MLN_POWER, mln_value_choice(power));

  if (brightness)
    mln_settings_put(names, "brightness", mln_value_number(brightness));
  mln_jobs_save_scene(drive.workspace->engine->jobs, chosen, name, names);
  UNTIL(!drive_is_busy());

  g_autoptr(MlnSnapshot) scene =
      mln_scene_copy(mln_site_find_scene(drive.workspace->engine->site, name));
  for (guint i = 0; i < scene->entries->len; i++)
    mln_settings_put_all(((MlnSnapshotEntry *)scene->entries->pdata[i])->values, names);
  mln_site_put_scene(drive.workspace->engine->site, scene);
}

static void
plan_a_week(void)
{
  MlnValue timer = {.type = MLN_VALUE_SCHEDULE};
  g_autofree char *calendar =
      g_build_filename(g_getenv("G_TEST_SRCDIR"), "data", "calendars", "google.ics", NULL);
  gint64 now;

  g_assert_true(mln_clock_parse("2027-02-02T10:40", &now, NULL));
  g_assert_true(mln_schedule_parse("08:00-16:00 wed,thu hdmi1", &timer.schedule, NULL));
  mln_clock_set_real(now);
  drive_open_demo();
  drive_put("Studio 2", "schedule-1", timer);
  drive_site_page("timetable");
  take("timetable-no-scenes");
  save_scene("Day", "Studio wall", "on", 0);
  save_scene("Evening", "Studio wall", "on", 40);
  save_scene("Night", "Studio wall", "off", 0);
  save_scene("Lunch", "Café menu", "on", 0);
  drive_dismiss_toast();
  take("timetable-empty");
  add_entry("08:00 mon-fri", "Day");
  add_entry("10:00 sun", "Day");
  add_entry("17:30 mon-thu", "Evening");
  add_entry("21:00 daily,holiday", "Night");
  add_entry("11:30 mon-fri", "Lunch");
  add_entry("15:00 2027-02-06", "Evening");
  mln_import_holidays(drive.workspace, calendar);
  UNTIL(drive_shows("A timer switches") && drive_shows("google.ics"));
  drive_dismiss_toast();
  take("timetable");
  drive_click("Edit “08:00 Day”");
  take_and_close("timetable-entry");
  drive_click("Add Holiday…");
  take("timetable-holiday");
  drive_click("Add");
  gtk_widget_grab_focus(drive_find_button("Remove “google.ics”"));
  take("timetable-lists");
  drive_site_page("today");
  drive_dismiss_toast();
  take("today-clash");
  drive_close();
  mln_clock_set_real(0);
}

static void
save_and_plan(const char *name, const char *when)
{
  MlnSite *site = drive.workspace->engine->site;

  drive_click("New Scene…");
  drive_type("Name", name);
  take("name-a-scene");
  drive_click("Save");
  UNTIL(mln_site_find_scene(site, name) && !drive_is_busy());
  add_entry(when, name);
}

static void
run_a_day(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "Museum.mullion", NULL);
  MlnDemo *lobby = mln_demo_new_lobby(TRUE, NULL);

  drive_open_lobby_as_usual(lobby, path);
  UNTIL(drive_shows("No trouble"));
  take("today-empty");
  drive_site_page("scenes");
  take("scenes-empty");
  drive_select("Lobby wall");
  save_and_plan("Day", "08:00 mon-sun");
  mln_wall_add_zone(mln_site_find_wall(drive.workspace->engine->site, "Lobby wall"),
                    &(MlnZone){.size = {2, 2}, .input = "dp1"});
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  drive_click("Control");
  save_and_plan("Event", "18:00 fri");
  drive_click("Day");
  UNTIL(drive_shows("was recalled"));
  drive_dismiss_toast();
  take("active-scene");
  drive_site_page("scenes");
  take("scenes");
  gtk_widget_activate(drive_get(ADW_TYPE_ACTION_ROW, "Event"));
  take_and_close("scene");

  drive_put("Lobby B", "input", mln_value_choice("dp1"));
  drive_unplug("Lobby F", TRUE);
  drive_site_page("today");
  drive_action("retry");
  UNTIL(drive_shows("Lobby F: No answer") && drive_shows("should be HDMI 1"));
  drive_pass(4000);
  drive_dismiss_toast();
  take("today");
  drive_close();
  mln_demo_free(lobby);
}

/* The first of these is the README's picture. */
static void
try_the_demo(void)
{
  drive_open_showcase();
  UNTIL(drive_shows("All 9 displays are on") && !drive_shows("Reading "));
  drive_pass(1500);
  take("wall");
  drive_click("Event");
  UNTIL(drive_shows("was recalled"));
  drive_dismiss_toast();
  take("wall-zones");
  drive_click("Day");
  UNTIL(drive_shows("was recalled"));
  drive_dismiss_toast();
  drive_click("Cause Trouble…");
  drive_click("Put Atrium 5 on the Wrong Input");
  UNTIL(drive_find_button("Repair"));
  take("wrong-input");
  drive_close();
}

static void
pair_a_phone(void)
{
  drive_action("remote-control");
  gtk_switch_set_active(GTK_SWITCH(drive_get(GTK_TYPE_SWITCH, "Remote Access")), TRUE);
  drive_click("Add Device…");
  drive_type("Name", "Front desk");
  take("add-device");
  drive_click("Add");
  drive_get(GTK_TYPE_DRAWING_AREA, "QR code of the link");
  take_and_close("pair-device");
  take_and_close("remote-control");
}

int
main(int argc, char **argv)
{
  g_assert_cmpint(argc, ==, 2);
  folder = argv[1];
  drive_init();
  try_the_demo();
  plan_a_week();
  start_a_site();
  drive_open_demo();
  one_display();
  commission();
  match_colors();
  look_after();
  pair_a_phone();
  drive_close();
  run_a_day();
  drive_finish();
  return EXIT_SUCCESS;
}
