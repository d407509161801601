/* One display's panel, and a group's. */

#include "cases.h"
#include "ui/panel/row.h"

static void
test_slider_and_combo(void)
{
  drive_slide("Brightness", 33);
  UNTIL(drive_holds("Foyer 1", "brightness", "33"));
  drive_choose("Gamma", "1.9");
  UNTIL(drive_holds("Foyer 1", "gamma", "1.9"));
  drive_choose("Input", "DisplayPort 1");
  UNTIL(drive_holds("Foyer 1", "input", "dp1"));
  g_assert_true(drive_holds("Foyer 1", "contrast", "50"));
  g_assert_true(drive_holds("Foyer 2", "brightness", "70"));

  drive_put("Foyer 1", "contrast", mln_value_number(12));
  UNTIL(drive_slider("Contrast") == 12);
}

static void
test_number_field(void)
{
  UNTIL(drive_slider("Brightness") == 70);
  GtkSpinButton *field =
      GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Brightness, as a number"));

  gtk_editable_set_text(GTK_EDITABLE(field), "700");
  gtk_spin_button_update(field);
  UNTIL(drive_shows("Brightness takes a whole number from 0 to 100"));
  g_assert_cmpstr(gtk_editable_get_text(GTK_EDITABLE(field)), ==, "70");
  g_assert_false(mln_display_is_writing(drive_display("Foyer 1")));
  gtk_editable_set_text(GTK_EDITABLE(field), "45%");
  gtk_spin_button_update(field);
  UNTIL(drive_holds("Foyer 1", "brightness", "45"));
}

/* Closing the case also checks that no page outlives the window. */
static void
test_half_typed_and_replaced(void)
{
  static const char *const elsewhere[] = {"Studio 1", "Studio wall", "Studio 1", "Studio wall"};

  for (gsize i = 0; i < G_N_ELEMENTS(elsewhere); i++) {
    drive_select("Foyer 1");
    UNTIL(drive_slider("Brightness") == 70);
    GtkWidget *field = drive_get(GTK_TYPE_SPIN_BUTTON, "Brightness, as a number");

    drive_pointer(field, 0.2, "click 1");
    UNTIL(mln_widget_holds_focus(field));
    gtk_editable_set_text(GTK_EDITABLE(field), "4");
    drive_select(elsewhere[i]);
    gtk_root_set_focus(GTK_ROOT(drive.window), NULL);
    drive_pass(30);
    UNTIL(!drive_is_busy() && !mln_display_is_writing(drive_display("Foyer 1")));
    g_assert_true(drive_holds("Foyer 1", "brightness", "70"));
  }
}

static void
test_own_rows(void)
{
  static const struct {
    const char *display;
    const char *page;
    const char *has;
    const char *lacks;
  } rows[] = {
      {"Foyer 1", "picture", "Black Level", "Backlight"},
      {"Studio 1", "picture", "Saturation", "Tint"},
      {"Studio 1", "tile", "Vertical Compensation", "Bezel Compensation"},
      {"Foyer 1", "tile", "Bezel Compensation", "Vertical Compensation"},
      {"Café menu", "setup", "Menu Language", "Anti-Burn-In"},
      {"Boardroom", "screen", "PIP Mode", "Brightness"},
      {"Corridor", "picture", "Backlight", "Contrast"},
      {"Reception", "picture", "Fine Color Temperature", "Backlight"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(rows); i++) {
    drive_select(rows[i].display);
    drive_page(rows[i].page);
    drive_get(MLN_TYPE_ROW, rows[i].has);
    g_assert_null(drive_find(MLN_TYPE_ROW, rows[i].lacks));
    g_assert_null(drive_find_nameless());
  }
  drive_select("Café menu");
  g_assert_false(drive_shows("Tile"));
  g_assert_true(drive_shows("Schedule"));
  drive_select("Foyer 1");
  g_assert_false(drive_shows("Schedule"));
  drive_page("picture");
  drive_get(MLN_TYPE_ROW, "Red Gain");
  g_assert_null(drive_find(GTK_TYPE_SCALE, "Red Gain"));
}

static void
test_springs_back(void)
{
  drive_manner("Foyer 1", "brightness", MLN_SIM_REFUSES_SET);
  drive_slide("Brightness", 10);
  UNTIL(drive_shows("The display refused the command") && drive_slider("Brightness") == 70);

  drive_manner("Foyer 1", "color-temperature", MLN_SIM_IGNORES_SET);
  drive_choose("Color Temperature", "6500 K");
  UNTIL(drive_shows("did not apply the change") &&
        g_str_equal(drive_chosen("Color Temperature"), "Native"));
}

static void
test_real_pointer(void)
{
  UNTIL(drive_slider("Brightness") == 70);
  GtkWidget *scale = drive_get(GTK_TYPE_SCALE, "Brightness");

  drive_pointer(scale, 0.69, "mousedown 1");
  drive_pointer(scale, 0.5, "");
  drive_pointer(scale, 0.3, "");
  int held = drive_slider("Brightness");
  g_autofree char *text = g_strdup_printf("%d", held);
  g_assert_cmpint(held, <, 40);
  UNTIL(drive_holds("Foyer 1", "brightness", text) &&
        !mln_display_is_writing(drive_display("Foyer 1")));

  /* Contrast comes in the same report, so it shows when the poll has been. */
  drive_put("Foyer 1", "brightness", mln_value_number(99));
  drive_put("Foyer 1", "contrast", mln_value_number(21));
  UNTIL(drive_slider("Contrast") == 21);
  g_assert_cmpint(drive_slider("Brightness"), ==, held);
  drive_pointer(scale, 0.3, "mouseup 1");
  UNTIL(drive_slider("Brightness") == 99);

  drive_action("undo");
  UNTIL(drive_holds("Foyer 1", "brightness", "70"));
  g_assert_null(mln_job_list_peek(drive.workspace->engine->jobs, MLN_SIDE_UNDO));

  GtkAdjustment *page = gtk_scrolled_window_get_vadjustment(
      GTK_SCROLLED_WINDOW(gtk_widget_get_ancestor(scale, GTK_TYPE_SCROLLED_WINDOW)));
  drive_pointer(drive_get(GTK_TYPE_SCALE, "Sharpness"), 0.5, "click --repeat 3 5");
  UNTIL(gtk_adjustment_get_value(page) > 0);
  g_assert_cmpint(drive_slider("Sharpness"), ==, 50);
  g_assert_null(mln_job_list_peek(drive.workspace->engine->jobs, MLN_SIDE_UNDO));
}

static void
test_states(void)
{
  drive_click("Power Off");
  UNTIL(drive_shows("The display is in standby") &&
        !gtk_widget_is_sensitive(drive_find(GTK_TYPE_SCALE, "Brightness")));
  drive_click("Power On");
  UNTIL(drive_shows("Starting"));
  drive_get(GTK_TYPE_SCALE, "Brightness");
  UNTIL(mln_display_get_state(drive_display("Foyer 1")) == MLN_STATE_ON);

  drive_unplug("Foyer 1", TRUE);
  UNTIL(drive_shows("check that the monitor ID is 1") &&
        strstr(drive_notifications(), "Foyer 1: It has stopped answering"));
  drive_unplug("Foyer 1", FALSE);
  drive_click("Try Again");
  UNTIL(!drive_shows("check that the monitor ID"));
}

static void
test_asks_first(void)
{
  drive_select("Café menu");
  drive_click("Power Off");
  UNTIL(drive_shows("MAC address is not known"));
  drive_click("Cancel");
  g_assert_false(mln_display_is_writing(drive_display("Café menu")));

  drive_page("sound");
  drive_more();
  drive_click("Change Maximum Volume");
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Switch-On Volume")),
                            50);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Maximum Volume")), 20);
  UNTIL(drive_shows("must not be above"));
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Maximum Volume")), 77);
  drive_click("Set");
  UNTIL(drive_holds("Café menu", "volume-max", "77"));
  g_assert_true(drive_holds("Café menu", "power", "on"));

  drive_select("Boardroom");
  drive_search("monitor id");
  drive_click("Change Monitor ID");
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Monitor ID")), 5);
  drive_click("Set");
  g_assert_false(mln_display_is_writing(drive_display("Boardroom")));
  drive_click("Go Ahead");
  UNTIL(drive_holds("Boardroom", "monitor-id", "5") &&
        mln_display_get_address(drive_display("Boardroom"))->id == 5);
}

static void
test_schedule_and_keypad(void)
{
  drive_select("Studio 1");
  drive_page("remote");
  drive_click("Volume Up");
  UNTIL(drive_holds("Studio 1", "volume", "31"));

  drive_page("schedule");
  UNTIL(drive_shows("The clock is right"));
  drive_click("Change Schedule 2");
  drive_type("Switch On At", "25:00");
  g_assert_false(gtk_widget_is_sensitive(drive_find(GTK_TYPE_BUTTON, "Set")));
  drive_type("Switch On At", "20:30");
  drive_type("Switch Off At", "2:00");
  drive_click("Fri");
  g_assert_null(drive_find_nameless());
  drive_click("Set");
  UNTIL(drive_holds("Studio 1", "schedule-2", "enabled 20:30-02:00 mon,tue,wed,thu hdmi1 weekly") &&
        drive_shows("run past midnight: 2"));

  drive_click("Copy To…");
  drive_choose("Copy To", "Studio wall");
  drive_click("Copy");
  UNTIL(drive_holds("Studio 4", "schedule-2", "enabled 20:30-02:00 mon,tue,wed,thu hdmi1 weekly") &&
        drive_shows("The schedule was copied"));
}

static void
test_timer_keeps_its_off_days(void)
{
  MlnValue timer = {.type = MLN_VALUE_SCHEDULE};

  g_assert_true(
      mln_schedule_parse("08:00-18:00 mon,tue hdmi1 off-days=daily", &timer.schedule, NULL));
  drive_put("Shop window", "schedule-1", timer);
  drive_select("Shop window");
  drive_page("schedule");
  UNTIL(drive_shows("off: every day"));
  drive_click("Change Schedule 1");
  UNTIL(drive_shows("Days to Switch Off"));
  drive_type("Switch On At", "07:00");
  g_assert_null(drive_find_nameless());
  drive_click("Set");
  UNTIL(drive_holds("Shop window", "schedule-1",
                    "enabled 07:00-18:00 mon,tue hdmi1 weekly off-days=daily"));
}

static void
test_group_shift_and_undo(void)
{
  drive_put("Studio 2", "backlight", mln_value_number(60));
  drive_select("Studio");
  UNTIL(drive_shows("Mixed: 60 to 80"));
  drive_slide("Backlight", 5);
  g_assert_cmpint(drive_slider("Backlight"), ==, 20);
  UNTIL(drive_holds("Studio 2", "backlight", "0") && drive_holds("Studio 1", "backlight", "20"));
  drive_slide("Backlight", 90);
  UNTIL(drive_shows("Mixed: 70 to 90") && drive_holds("Studio 2", "backlight", "70"));

  drive_click("Move all by the same amount, keeping their differences");
  drive_slide("Backlight", 40);
  UNTIL(drive_holds("Studio 2", "backlight", "40") && drive_holds("Studio 4", "backlight", "40"));
  drive_action("undo");
  UNTIL(drive_holds("Studio 2", "backlight", "70") && drive_holds("Studio 4", "backlight", "90"));
  drive_action("redo");
  UNTIL(drive_holds("Studio 2", "backlight", "40"));
}

static void
test_group_of_mixed_models(void)
{
  static const char *const names[] = {"Foyer 1", "Studio 1", "Studio 2", "Café menu"};
  g_autoptr(GPtrArray) displays = g_ptr_array_new();

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    g_ptr_array_add(displays, drive_display(names[i]));
  drive_unplug("Studio 2", TRUE);
  drive_manner("Studio 1", "gamma", MLN_SIM_REFUSES_SET);
  mln_workspace_select(drive.workspace, displays);
  UNTIL(drive_shows("1 does not answer") && g_str_equal(drive_chosen("Gamma"), "2.2"));
  g_assert_null(drive_find(MLN_TYPE_ROW, "Tint"));
  drive_choose("Gamma", "2.4");
  UNTIL(drive_shows("Studio 1 refused, and is at 2.2") &&
        drive_shows("Studio 2 does not answer, and missed a change") && !drive_is_busy());
  g_assert_true(drive_holds("Foyer 1", "gamma", "2.4") && drive_holds("Café menu", "gamma", "2.4"));

  drive_click("Retry Gamma");
  UNTIL(drive_shows("“Retry” failed on 2 displays of 2"));
  drive_click("Details");
  UNTIL(drive_shows("The display refused the command"));
  drive_unplug("Studio 2", FALSE);
  drive_manner("Studio 1", "gamma", MLN_SIM_OBEYS);
  drive_click("Retry");
  UNTIL(drive_shows("The missed changes were made"));
  g_assert_true(drive_holds("Studio 1", "gamma", "2.4") && drive_holds("Studio 2", "gamma", "2.4"));
}

static void
test_raw_and_traffic(void)
{
  drive_action("raw");
  drive_type("The command’s code and data", "19");
  UNTIL(drive_shows("A6 01 00 00 00 03 01 19 BC"));
  drive_click("Send");
  UNTIL(drive_shows("The display reports 02"));
  drive_action("traffic");
  drive_type("Filter", "Foyer 1\t← Power");
  UNTIL(drive_shows("21 01 00 00 04 01 19 02 3E"));
}

static void
on_text_read(GObject *clipboard, GAsyncResult *result, gpointer text)
{
  *(char **)text = gdk_clipboard_read_text_finish(GDK_CLIPBOARD(clipboard), result, NULL);
}

static void
test_copy_command(void)
{
  g_autofree char *text = NULL;

  UNTIL(g_str_equal(drive_chosen("Input"), "HDMI 1"));
  drive_pointer(drive_get(GTK_TYPE_DROP_DOWN, "Input"), 0.5, "click 3");
  gtk_widget_activate(gtk_widget_get_parent(drive_get(GTK_TYPE_LABEL, "Copy Command")));
  UNTIL(drive_shows("Copied"));
  gdk_clipboard_read_text_async(gtk_widget_get_clipboard(drive.window), NULL, on_text_read, &text);
  UNTIL(text);
  g_assert_cmpstr(text, ==, "A6 01 00 00 00 07 01 AC 0D 00 00 00 00");
}

void
add_panel_cases(void)
{
  add_demo_case("/panel/slider-and-combo", test_slider_and_combo);
  add_demo_case("/panel/number-field", test_number_field);
  add_demo_case("/panel/half-typed", test_half_typed_and_replaced);
  add_demo_case("/panel/own-rows", test_own_rows);
  add_demo_case("/panel/springs-back", test_springs_back);
  add_demo_case("/panel/real-pointer", test_real_pointer);
  add_demo_case("/panel/states", test_states);
  add_demo_case("/panel/copy-command", test_copy_command);
  add_demo_case("/rows/asks-first", test_asks_first);
  add_demo_case("/rows/schedule-and-keypad", test_schedule_and_keypad);
  add_demo_case("/rows/timer-keeps-its-off-days", test_timer_keeps_its_off_days);
  add_demo_case("/rows/raw-and-traffic", test_raw_and_traffic);
  add_demo_case("/rows/group-shift-and-undo", test_group_shift_and_undo);
  add_demo_case("/rows/group-of-mixed-models", test_group_of_mixed_models);
}
