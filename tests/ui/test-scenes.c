/* Scenes in the window: their page, the dialog that edits one, and their buttons on a wall. */

#include "cases.h"
#include "site/scene-layout.h"
#include "site/scene.h"

static MlnSnapshot *
find_scene(const char *name)
{
  return mln_site_find_scene(drive.workspace->engine->site, name);
}

static void
save_on_wall(const char *name)
{
  drive_click("New Scene…");
  drive_type("Name", name);
  drive_click("Save");
  UNTIL(find_scene(name) && !drive_is_busy());
}

static gboolean
is_marked(const char *name)
{
  return drive_find_text(drive_get(ADW_TYPE_ACTION_ROW, name), "Active") != NULL;
}

static void
act_on(const char *name, const char *action)
{
  g_assert_true(gtk_widget_activate_action(drive_get(ADW_TYPE_ACTION_ROW, name), action, "s",
                                           find_scene(name)->key));
}

static void
test_zone_and_back(void)
{
  drive_select("Studio wall");
  save_on_wall("Day");
  UNTIL(gtk_widget_has_css_class(drive_find_button("Day"), "active-scene"));

  mln_wall_add_zone(mln_site_find_wall(drive.workspace->engine->site, "Studio wall"),
                    &(MlnZone){.size = {2, 1}, .input = "dp1"});
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified") && drive_holds("Studio 3", "tile-enabled", "off"));
  drive_click("Control");
  UNTIL(!gtk_widget_has_css_class(drive_get(GTK_TYPE_BUTTON, "Day"), "active-scene"));

  drive_click("Day");
  UNTIL(drive_shows("“Day” was recalled on Studio wall") &&
        gtk_widget_has_css_class(drive_find_button("Day"), "active-scene"));
  drive_step("Apply");
  UNTIL(drive_shows("All 4 tiles are verified"));
  g_assert_true(drive_holds("Studio 3", "tile-enabled", "on") &&
                drive_holds("Studio 1", "input", "hdmi1"));
}

static void
test_drawing_is_no_trouble(void)
{
  MlnEngine *engine = drive.workspace->engine;
  g_autofree char *notifications = g_strdup(drive_notifications());

  drive_select("Studio wall");
  drive_step("Apply");
  UNTIL(drive_shows("All 4 tiles are verified"));
  mln_wall_add_zone(mln_site_find_wall(engine->site, "Studio wall"), &(MlnZone){.size = {2, 1}});
  UNTIL(mln_health_get_concern(engine->health, drive_display("Studio 1")));
  drive_action("retry");
  UNTIL(!drive_is_busy() && drive_shows("4 are in the wrong position"));
  drive_pass(500);
  g_assert_null(drive_find_button("Repair"));
  g_assert_cmpstr(drive_notifications(), ==, notifications);

  drive_click("Control");
  UNTIL(drive_shows("have wrong settings"));
  drive_click("Set Up");
  UNTIL(!drive_shows("wrong settings"));
  drive_put("Studio 2", "power", mln_value_choice("off"));
  drive_action("retry");
  UNTIL(drive_shows("Studio 2: It is in standby, and should be on"));
}

static void
test_page(void)
{
  drive_site_page("scenes");
  UNTIL(drive_shows("No Scenes Yet"));
  drive_select("Studio wall");
  save_on_wall("Day");
  save_on_wall("<b>Dusk");
  drive_site_page("scenes");
  UNTIL(is_marked("Day") && is_marked("<b>Dusk"));

  gtk_widget_activate(drive_get(ADW_TYPE_ACTION_ROW, "<b>Dusk"));
  drive_type("Name", "day");
  UNTIL(drive_shows("There is already a scene called “Day”"));
  g_assert_false(gtk_widget_get_sensitive(drive_find_button("Save")));
  drive_type("Name", "Evening");
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Backlight")), 25);
  drive_choose("Input", "DisplayPort 1");
  adw_expander_row_set_expanded(ADW_EXPANDER_ROW(drive_get(ADW_TYPE_EXPANDER_ROW, "Studio 2")),
                                TRUE);
  drive_click("Take Brightness out of the scene");
  g_assert_true(
      gtk_widget_activate_action(drive_find_button("Save"), "scene.add", "s", "contrast"));
  g_assert_null(drive_find_nameless());
  drive_click("Save");
  UNTIL(find_scene("Evening") && drive_find(ADW_TYPE_ACTION_ROW, "Evening"));
  g_assert_true(drive_holds("Studio 1", "backlight", "80") && !is_marked("Evening"));

  drive_put("Studio 4", "contrast", mln_value_number(3));
  drive_click("Recall “Evening”");
  UNTIL(drive_shows("“Evening” was recalled") && is_marked("Evening") && !is_marked("Day"));
  g_assert_true(drive_holds("Studio 4", "backlight", "25") &&
                drive_holds("Studio 4", "input", "dp1") &&
                !drive_holds("Studio 4", "contrast", "3"));

  drive_type("Search Scenes", "displayport");
  UNTIL(!drive_find(ADW_TYPE_ACTION_ROW, "Day") && drive_find(ADW_TYPE_ACTION_ROW, "Evening"));
  act_on("Evening", "scenes.delete");
  UNTIL(drive_shows("“Evening” was deleted") && drive_shows("No Scenes Found"));
  drive_action("undo");
  UNTIL(drive_find(ADW_TYPE_ACTION_ROW, "Evening"));
}

static void
test_layout_and_displays(void)
{
  drive_select("Studio wall");
  save_on_wall("Day");
  mln_wall_add_zone(mln_site_find_wall(drive.workspace->engine->site, "Studio wall"),
                    &(MlnZone){.size = {2, 1}, .input = "dp1"});
  drive_site_page("scenes");

  act_on("Day", "scenes.edit");
  drive_click("Use the Present Zones");
  drive_click("Cancel");
  UNTIL(drive_shows("HDMI 1 · One picture"));

  act_on("Day", "scenes.edit");
  drive_click("Use the Present Zones");
  drive_click("Take Studio 4 out of the scene");
  drive_click("Save");
  UNTIL(drive_shows("DisplayPort 1, HDMI 1 · Zones: 2×1"));
  g_assert_cmpuint(find_scene("Day")->entries->len, ==, 3);
  drive_action("undo");
  UNTIL(drive_shows("Studio wall · HDMI 1 · One picture"));
}

static void
add_to_scene(const char *action, const char *target)
{
  g_assert_true(gtk_widget_activate_action(drive_find_button("Save"), action, "s", target));
}

static void
test_add_displays(void)
{
  MlnWall *wall = mln_site_find_wall(drive.workspace->engine->site, "Studio wall");

  drive_select("Foyer");
  /* A display joins a scene with the values that are known of it. */
  UNTIL(mln_display_get_reading(drive_display("Foyer 2"), MLN_INPUT).read_at);
  drive_select("Studio wall");
  save_on_wall("Day");
  drive_site_page("scenes");
  act_on("Day", "scenes.edit");
  drive_click("Take Studio 4 out of the scene");
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Backlight")), 25);
  add_to_scene("scene.add-display",
               mln_display_get_field(drive_display("Studio 4"), MLN_FIELD_KEY));
  add_to_scene("scene.add-place", "Foyer");
  UNTIL(mln_widget_holds_focus(drive_get(ADW_TYPE_EXPANDER_ROW, "Foyer 9")));
  g_assert_null(drive_find_nameless());
  drive_click("Save");
  UNTIL(find_scene("Day")->entries->len == 13);
  g_assert_false(mln_scene_find_layout(find_scene("Day"), wall)->is_part);

  drive_put("Studio 4", "tile-enabled", mln_value_switch(FALSE));
  drive_put("Foyer 2", "input", mln_value_choice("dp1"));
  drive_click("Recall “Day”");
  UNTIL(drive_shows("“Day” was recalled"));
  g_assert_true(drive_holds("Studio 4", "backlight", "25"));
  g_assert_true(drive_holds("Studio 4", "tile-enabled", "on"));
  g_assert_true(drive_holds("Foyer 2", "input", "hdmi1"));
  g_assert_true(drive_holds("Foyer 2", "brightness", "70"));
}

static graphene_rect_t
locate(const char *scene)
{
  graphene_rect_t bounds;

  drive_await_frame(drive.window);
  g_assert_true(gtk_widget_compute_bounds(drive_find_button(scene), drive.window, &bounds));
  return bounds;
}

static void
test_buttons_stay_in_place(void)
{
  drive_open_showcase();
  drive_get(GTK_TYPE_BUTTON, "Event");
  UNTIL(!drive_is_busy());

  graphene_rect_t before = locate("Event");
  drive_click("Evening");
  UNTIL(gtk_widget_has_css_class(drive_find_button("Evening"), "active-scene") && !drive_is_busy());
  graphene_rect_t with_tick = locate("Event");
  g_assert_true(graphene_rect_equal(&before, &with_tick));

  drive_click("Event");
  UNTIL(gtk_widget_has_css_class(drive_find_button("Event"), "active-scene") && !drive_is_busy());
  graphene_rect_t with_note = locate("Event");
  g_assert_true(graphene_rect_equal(&before, &with_note));
  drive_close();
}

void
add_scene_cases(void)
{
  add_demo_case("/scenes/zone-and-back", test_zone_and_back);
  add_demo_case("/scenes/drawing-is-no-trouble", test_drawing_is_no_trouble);
  add_demo_case("/scenes/page", test_page);
  add_demo_case("/scenes/layout-and-displays", test_layout_and_displays);
  add_demo_case("/scenes/add-displays", test_add_displays);
  g_test_add_func("/scenes/buttons-stay-in-place", test_buttons_stay_in_place);
}
