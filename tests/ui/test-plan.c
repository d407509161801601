/* Planning a wall while its displays do not answer, and cloning a site. */

#include "cases.h"
#include "job/control/scene.h"
#include "site/intent.h"

static void
unplug_lobby(MlnDemo *lobby, gboolean dead)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  const MlnSimLine *line = lobby->lines->pdata[0];

  for (guint i = 0; i < line->panels->len; i++)
    ((MlnSimPanel *)line->panels->pdata[i])->dead = dead;
}

static void
choose_model(const char *label)
{
  AdwComboRow *row = ADW_COMBO_ROW(drive_get(ADW_TYPE_COMBO_ROW, "Model"));
  guint position = 0;

  while (!g_str_equal(
      gtk_string_list_get_string(GTK_STRING_LIST(adw_combo_row_get_model(row)), position), label))
    position++;
  adw_combo_row_set_selected(row, position);
}

static int
intended_backlight(void)
{
  g_autoptr(MlnSettings) intended =
      mln_intent_list(drive.workspace->engine->site, drive_display("Shop B1"));

  return mln_settings_get(intended, "backlight")->number;
}

static void
plan_shop(const MlnDemo *lobby)
{
  g_autofree char *address =
      g_strdup_printf("127.0.0.1:%u", ((const MlnSimLine *)lobby->lines->pdata[0])->port);

  drive_click("Plan a Wall…");
  drive_type("Name", "Shop");
  choose_model("AG Neovo PN-46D3");
  drive_type("Address of the First Display", "254@127.0.0.1");
  UNTIL(drive_shows("would run past 255"));
  drive_type("Address of the First Display", address);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Rows")), 3);
  g_assert_null(drive_find_nameless());
  drive_click("Plan");
  UNTIL(drive_shows("6 displays are planned"));
}

static void
test_office_to_site(void)
{
  MlnDemo *lobby = mln_demo_new_lobby(TRUE, NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "plan.mullion", NULL);

  unplug_lobby(lobby, TRUE);
  g_file_set_contents(path, "{\"format\": \"mullion-site\", \"version\": 1}", -1, NULL);
  drive_open_lobby_as_usual(lobby, path);
  plan_shop(lobby);

  MlnEngine *engine = drive.workspace->engine;
  g_autoptr(GPtrArray) displays = mln_site_list_displays(engine->site);
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("The tiling of Shop is in the plan"));
  drive_click("Control");
  drive_choose("Input", "DisplayPort 1");
  gtk_range_set_value(GTK_RANGE(drive_get(GTK_TYPE_SCALE, "Backlight")), 20);
  mln_jobs_save_scene(engine->jobs, displays, "Evening", NULL);
  UNTIL(drive_shows("It holds what is planned for 6 displays"));
  drive_slide("Backlight", 35);
  drive_click("Evening");
  UNTIL(drive_shows("is in the plan") && drive_slider("Backlight") == 20);
  drive_action("undo");
  g_assert_cmpint(intended_backlight(), ==, 35);

  UNTIL(mln_display_get_trouble(displays->pdata[0]));
  drive_select("Shop A1");
  UNTIL(drive_slider("Backlight") == 35);
  mln_workspace_select_one(drive.workspace, G_OBJECT(engine->site));
  UNTIL(drive_shows("Waiting for planned displays"));
  g_assert_null(mln_display_get_missed(displays->pdata[0]));
  g_assert_cmpstr(drive_notifications(), ==, "");

  drive_action("clone");
  drive_type("In Place of 127.0.0.0/24", "127.0.1.0/25");
  UNTIL(drive_shows("not networks of the same size"));
  g_assert_null(drive_find_nameless());
  drive_click("Cancel");

  drive_select("Shop");
  unplug_lobby(lobby, FALSE);
  drive_action("retry");
  for (guint i = 0; i < displays->len; i++)
    UNTIL(mln_health_get_concern(engine->health, displays->pdata[i]) == MLN_CONCERN_DIFFERS);
  UNTIL(drive_shows("and 4 more have wrong settings"));
  drive_click("Repair");
  UNTIL(drive_shows("Repaired: Shop"));
  g_assert_true(drive_holds("Shop B3", "tile-columns", "2") &&
                drive_holds("Shop B3", "backlight", "35") &&
                drive_holds("Shop B3", "input", "dp1"));
  g_clear_pointer(&displays, g_ptr_array_unref);
  drive_close();
  mln_demo_free(lobby);
}

static void
test_open_clone(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "next-shop.mullion", NULL);
  GtkWidget *title;

  drive_open_demo();
  drive_action("clone");
  drive_type("Name of the New Site", "Leeds");
  drive_click("Clone…");
  drive_save_as(path);
  UNTIL(drive_shows("The site was cloned as next-shop.mullion"));
  drive_click("Open");
  UNTIL((title = drive_find(GTK_TYPE_LABEL, "Leeds")));
  drive.window = GTK_WIDGET(gtk_widget_get_root(title));
  drive_close();
}

void
add_plan_cases(void)
{
  g_test_add_func("/file-chooser/open-clone", test_open_clone);
  g_test_add_func("/plan/office-to-site", test_office_to_site);
}
