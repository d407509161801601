/* The wall page's drawing, Control, and walls that are not plain rectangles. */

#include "cases.h"
#include "ui/wall/drawing/wall-view.h"

static GtkWidget *
tile_at(guint column, guint row)
{
  g_autofree char *name = g_strdup_printf("Column %u, row %u:", column, row);

  return drive_get(GTK_TYPE_BUTTON, name);
}

static MlnWallView *
drawing(void)
{
  return MLN_WALL_VIEW(drive_get(MLN_TYPE_WALL_VIEW, "Wall Drawing"));
}

static gboolean
selection_is(const char *marks)
{
  for (guint tile = 0; marks[tile]; tile++)
    if (mln_wall_view_is_selected(drawing(), tile) != (marks[tile] == 'x'))
      return FALSE;
  return TRUE;
}

static void
open_wall(const char *name)
{
  drive_select(name);
  UNTIL(gtk_widget_get_width(GTK_WIDGET(drawing())) >= 700);
  drive_pass(300);
}

static void
make_foyer_wall(void)
{
  drive_select("Foyer");
  drive_action("new-wall");
  open_wall("Foyer wall");
}

static void
test_selection(void)
{
  make_foyer_wall();
  drive_click("Control");
  drive_pointer(tile_at(1, 1), 0.5, "click 1");
  drive_pointer(tile_at(2, 2), 0.5, "keydown shift click 1 keyup shift");
  UNTIL(selection_is("xx.xx...."));
  drive_pointer(tile_at(3, 3), 0.5, "keydown ctrl click 1 keyup ctrl");
  UNTIL(selection_is("xx.xx...x") && drive_shows("5 Selected Tiles"));
  drive_pointer(tile_at(2, 3), 0.5, "mousedown 1");
  drive_pointer(tile_at(3, 2), 0.5, "sleep 0.1 mouseup 1");
  UNTIL(selection_is("....xx.xx"));
  drive_pointer(tile_at(1, 1), 0.5, "key Up shift+Left");
  UNTIL(selection_is(".xx......"));
  drive_pointer(tile_at(1, 1), 0.5, "key ctrl+Down ctrl+space");
  UNTIL(selection_is(".xx.x...."));
  drive_pointer(tile_at(1, 1), 0.5, "key Escape");
  UNTIL(selection_is(".........") && drive_shows("Whole Wall"));
}

static void
test_control_follows_the_selection(void)
{
  open_wall("Studio wall");
  drive_click("New Scene…");
  drive_type("Name", "Day");
  drive_click("Save");
  drive_get(GTK_TYPE_BUTTON, "Day");
  drive_click("Column 2, row 1:");
  drive_slide("Backlight", 20);
  UNTIL(drive_holds("Studio 2", "backlight", "20") && drive_shows("Backlight 20") &&
        !drive_is_busy());
  g_assert_true(drive_holds("Studio 1", "backlight", "80"));

  drive_click("Back to the Whole Wall");
  drive_choose("Input", "HDMI 2");
  UNTIL(drive_holds("Studio 1", "input", "hdmi2") && drive_holds("Studio 4", "input", "hdmi2") &&
        !drive_is_busy());
  drive_click("Column 2, row 1:");
  drive_click("Day");
  UNTIL(drive_shows("“Day” was recalled on Studio 2"));
  g_assert_true(drive_holds("Studio 2", "backlight", "80") &&
                drive_holds("Studio 1", "input", "hdmi2"));
}

static void
test_zoom(void)
{
  graphene_rect_t bounds;

  make_foyer_wall();
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Columns")), 15);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Rows")), 15);
  UNTIL(drive_shows("O15") && gtk_widget_get_width(tile_at(1, 1)) < 50);
  drive_pointer(tile_at(1, 1), 0.5, "click 1 keydown ctrl click --repeat 5 4 keyup ctrl");
  UNTIL(gtk_widget_get_width(tile_at(1, 1)) > 100 && drive_shows("Foyer 1"));
  drive_pointer(GTK_WIDGET(drawing()), 0.5, "key --repeat 14 Right");
  UNTIL(gtk_widget_compute_bounds(tile_at(15, 1), GTK_WIDGET(drawing()), &bounds) &&
        bounds.origin.x < 700);
  drive_click("Fit the Wall");
  UNTIL(gtk_widget_get_width(tile_at(1, 1)) < 50);
}

static void
test_hole_is_asked_about_once(void)
{
  open_wall("Studio wall");
  drive_step("Place");
  drive_pass(200);
  drive_pointer(tile_at(2, 1), 0.5, "click 1 key Delete");
  UNTIL(!mln_wall_get_tile(mln_site_find_wall(drive.workspace->engine->site, "Studio wall"), 1));
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("Apply This Layout?") && drive_shows("B1 has no display") &&
        drive_shows("Studio 2 has left the wall"));
  g_assert_true(drive_holds("Studio 2", "tile-enabled", "on"));
  drive_click("Apply");
  UNTIL(drive_shows("Studio wall is tiled and verified") &&
        drive_shows("3 tiles are verified · 1 is empty"));
  g_assert_true(drive_holds("Studio 2", "tile-enabled", "off"));

  drive_put("Studio 4", "tile-position", mln_value_number(1));
  drive_click("Apply");
  UNTIL(drive_holds("Studio 4", "tile-position", "4") && !drive_is_busy());
  drive_action("undo");
  drive_action("undo");
  UNTIL(drive_holds("Studio 2", "tile-enabled", "on") && drive_shows("Studio 2 has left the wall"));
}

static void
test_apply_to_the_others(void)
{
  make_foyer_wall();
  drive_unplug("Foyer 5", TRUE);
  drive_step("Apply");
  drive_click("Apply");
  drive_click("Apply to the Others");
  UNTIL(drive_shows("Foyer 5 does not answer, and missed a change") &&
        drive_shows("1 tile cannot be checked"));
  g_assert_true(drive_holds("Foyer 9", "tile-position", "9"));
  drive_unplug("Foyer 5", FALSE);
  drive_click("Try Again");
  drive_click("Repair");
  UNTIL(drive_holds("Foyer 5", "tile-position", "5") && drive_shows("All 9 tiles are verified"));
}

static void
test_standby_is_not_wrong(void)
{
  drive_put("Studio 1", "power", mln_value_choice("off"));
  drive_put("Studio 2", "power", mln_value_choice("off"));
  open_wall("Studio wall");
  drive_step("Apply");
  UNTIL(drive_shows("2 are in standby") && drive_shows("2 tiles cannot be checked just now"));
  g_assert_false(gtk_widget_has_css_class(drive_find_button("Apply"), "suggested-action"));
  drive_click("Switch On");
  UNTIL(drive_shows("All 4 tiles are verified"));
}

/* Whether the pixel at that share of a portrait wall's landscape signal is black. */
static gboolean
is_dark(MlnRotation rotation, double x, double y)
{
  cairo_surface_t *image = cairo_image_surface_create(CAIRO_FORMAT_RGB24, 320, 180);
  cairo_t *cr = cairo_create(image);

  mln_test_pattern_draw_plain(MLN_TEST_GRAY_RAMP, (MlnSize){4, 1}, rotation, cr, 320, 180);
  cairo_destroy(cr);
  cairo_surface_flush(image);

  guint32 pixel =
      ((const guint32 *)cairo_image_surface_get_data(image))[(int)(y * 180) * 320 + (int)(x * 320)];
  cairo_surface_destroy(image);
  return (pixel & 0xFF) < 0x20;
}

static void
test_portrait(void)
{
  open_wall("Studio wall");
  drive_step("Size");
  drive_choose("How the Panels Hang", "Portrait, turned right");
  UNTIL(drive_shows("The source must turn") &&
        gtk_widget_get_height(tile_at(1, 1)) > gtk_widget_get_width(tile_at(1, 1)));
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("is tiled and verified"));
  g_assert_true(drive_holds("Studio 2", "tile-position", "1") &&
                drive_holds("Studio 4", "tile-position", "2") &&
                drive_holds("Studio 1", "tile-position", "3"));
  drive_step("Place");
  drive_click("Read From the Displays");
  UNTIL(drive_shows("were placed as they are tiled"));
  g_assert_true(mln_wall_get_tile(mln_site_find_wall(drive.workspace->engine->site, "Studio wall"),
                                  1) == drive_display("Studio 2"));

  /* The ramp is black at the audience's left, which is the signal's bottom when the panels are
   * turned right. */
  g_assert_true(is_dark(MLN_ROTATION_RIGHT, 0.3, 0.98) && !is_dark(MLN_ROTATION_RIGHT, 0.3, 0.02));
  g_assert_true(is_dark(MLN_ROTATION_LEFT, 0.3, 0.02) && !is_dark(MLN_ROTATION_LEFT, 0.3, 0.98));
}

static void
test_tile_picker(void)
{
  drive_select("Foyer 1");
  drive_search("uniwall rows");
  UNTIL(drive_shows("This display is at position 1") && !drive_shows("Brightness"));
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Columns")), 4);
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Rows")), 3);
  UNTIL(drive_shows("Nothing is sent until then"));
  g_assert_true(drive_holds("Foyer 1", "tile-columns", "1"));
  drive_click("Column 2, row 2:");
  UNTIL(drive_shows("at position 6 of 4×3"));
  g_assert_true(drive_holds("Foyer 1", "tile-position", "6") &&
                drive_holds("Foyer 1", "tile-rows", "3"));
}

static GtkWidget *
listed(const char *title)
{
  GtkWidget *text;

  UNTIL(
      (text = drive_find_text(drive_get(GTK_TYPE_LIST_VIEW, "Displays, walls and rooms"), title)));
  return text;
}

static gboolean
would_take_a_drop(GtkWidget *widget)
{
  return widget && !GTK_IS_ROOT(widget) &&
         (gtk_widget_get_state_flags(widget) & GTK_STATE_FLAG_DROP_ACTIVE ||
          would_take_a_drop(gtk_widget_get_parent(widget)));
}

/* GTK begins a drag only at a movement that comes some time after it has handled the press. */
static void
drag_from_sidebar(const char *title, GtkWidget *target)
{
  drive_pass(300);
  drive_pointer(listed(title), 0.2, "mousedown 1 sleep 0.2");
  drive_pointer(listed(title), 0.5, "sleep 0.2");
  UNTIL((drive_pointer(target, 0.4, "sleep 0.2"), drive_pointer(target, 0.5, "sleep 0.2"),
         would_take_a_drop(target)));
  drive_pointer(target, 0.5, "mouseup 1");
}

static void
test_drag_from_the_sidebar(void)
{
  open_wall("Studio wall");
  drive_action("sidebar");
  drag_from_sidebar("Foyer 1", tile_at(2, 1));
  UNTIL(mln_wall_get_tile(mln_site_find_wall(drive.workspace->engine->site, "Studio wall"), 1) ==
        drive_display("Foyer 1"));
  drive_pass(300);
  drag_from_sidebar("Studio 3", listed("Foyer"));
  UNTIL(drive_shows("Studio 3 is now in Foyer"));
  g_assert_cmpstr(mln_display_get_field(drive_display("Studio 3"), MLN_FIELD_ROOM), ==, "Foyer");
}

/* With no window manager, letters that are typed as a dialog opens can be lost. */
static void
type_in_search(const char *text)
{
  GtkWidget *entry = drive_get(GTK_TYPE_SEARCH_ENTRY, "Search the Site");

  UNTIL(gtk_widget_get_width(entry) > 0);
  gtk_editable_set_text(GTK_EDITABLE(entry), text);
}

static void
test_search_and_rename(void)
{
  GtkWidget *button = drive_get(GTK_TYPE_BUTTON, "Search the Site");

  drive_pointer(button, 0.5, "click 1");
  type_in_search("xyz");
  UNTIL(drive_shows("No Results"));
  drive_pointer(button, 0.5, "key Escape");
  UNTIL(!drive_find(GTK_TYPE_SEARCH_ENTRY, "Search the Site"));
  drive_pointer(button, 0.5, "key ctrl+k");
  type_in_search("level");
  drive_pointer(button, 0.5, "key Down Up Return");
  UNTIL(g_action_group_get_action_enabled(G_ACTION_GROUP(drive.window), "rename"));
  drive_pointer(button, 0.5, "key F2");
  drive_type("Room", "Attic");
  drive_type("Name", "<Desk>");
  UNTIL(drive_shows("“<Desk> 1” to “<Desk> 2”"));
  drive_click("Save");
  g_assert_cmpstr(mln_display_get_field(drive_display("<Desk> 2"), MLN_FIELD_ROOM), ==, "Attic");
  drive_action("undo");
  g_assert_cmpstr(mln_display_get_field(drive_display("Corridor"), MLN_FIELD_ROOM), ==, "Level 2");
}

static void
test_odd_one_out_knows_the_wall(void)
{
  drive_put("Studio 4", MLN_TILE_POSITION, mln_value_number(1));
  drive_put("Studio 2", "backlight", mln_value_number(78));
  drive_select("Studio wall");
  UNTIL(drive_shows("Studio 4: "));
  drive_action("odd-one-out");
  UNTIL(drive_shows("It has 1; the drawing has 4") && drive_shows("how it was matched"));
  drive_click("Repair");
  UNTIL(drive_holds("Studio 4", MLN_TILE_POSITION, "4") && drive_shows("1 display of 4 differs."));
  g_assert_true(drive_holds("Studio 2", "backlight", "78"));
}

static void
test_scene_names_what_it_lacks(void)
{
  drive_select("Studio wall");
  drive_unplug("Studio 3", TRUE);
  drive_click("New Scene…");
  drive_type("Name", "Day");
  drive_click("Save");
  UNTIL(drive_shows("could not be read in full"));
  drive_unplug("Studio 3", FALSE);
  drive_put("Studio 3", "backlight", mln_value_number(9));
  drive_click("Day");
  UNTIL(drive_shows("“Day” was recalled on Studio wall, with exceptions"));
  g_assert_true(drive_holds("Studio 3", "backlight", "80"));
}

static void
test_fill_names_who_is_left(void)
{
  make_foyer_wall();
  gtk_spin_button_set_value(GTK_SPIN_BUTTON(drive_get(GTK_TYPE_SPIN_BUTTON, "Rows")), 2);
  drive_step("Place");
  drive_click("Fill");
  UNTIL(drive_shows("The wall was filled, but no tile is left for"));
}

static MlnWall *
apply_a_pair(void)
{
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Pair", (MlnSize){2, 1});

  mln_wall_place(wall, 0, drive_display("Shop window"));
  mln_wall_place(wall, 1, drive_display("Canteen"));
  mln_site_add_wall(drive.workspace->engine->site, wall);
  drive_select("Pair");
  drive_step("Apply");
  drive_click("Apply");
  drive_get(GTK_TYPE_BUTTON, "No, Swap Rows and Columns");
  return g_steal_pointer(&wall);
}

static void
test_rows_and_columns(void)
{
  g_autoptr(MlnWall) wall = apply_a_pair();

  g_assert_true(drive_holds("Shop window", "tile-columns", "2"));
  g_assert_cmpint(drive.workspace->pattern, ==, MLN_TEST_NUMBERS);
  drive_click("Later");
  UNTIL(drive_shows("rows and columns are not checked"));
  drive_click("Check Rows and Columns…");
  drive_click("No, Swap Rows and Columns");
  UNTIL(drive_holds("Shop window", "tile-rows", "2") && drive_holds("Canteen", "tile-rows", "2") &&
        drive_shows("All 2 tiles are verified") && !drive_is_busy());
  g_assert_cmpint(mln_wall_get_sides(wall), ==, MLN_SIDES_SWAPPED);
  g_assert_null(drive_find_button("No, Swap Rows and Columns"));
}

/* Outside the demo the pattern fills the only screen, so it must not come up over the question. */
static void
test_rows_and_columns_on_one_screen(void)
{
  g_autoptr(MlnDemo) demo = mln_demo_new(NULL);
  g_autofree char *path = g_build_filename(g_get_home_dir(), "sides.mullion", NULL);

  drive_open_lobby(demo, path);
  MlnWall *wall = apply_a_pair();
  g_assert_null(drive_find(GTK_TYPE_DRAWING_AREA, "Test Pattern"));
  drive_click("Show Numbers");
  GtkWidget *pattern = drive_get(GTK_TYPE_DRAWING_AREA, "Test Pattern");
  g_assert_cmpint(drive.workspace->pattern, ==, MLN_TEST_NUMBERS);
  gtk_window_close(GTK_WINDOW(gtk_widget_get_root(pattern)));
  drive_click("Check Rows and Columns…");
  drive_click("Yes");
  UNTIL(drive_shows("All 2 tiles are verified"));
  g_assert_cmpint(mln_wall_get_sides(wall), ==, MLN_SIDES_USUAL);
  g_object_unref(wall);
  drive_close();
}

void
add_wall_page_cases(void)
{
  add_demo_case("/drawing/selection", test_selection);
  add_demo_case("/drawing/control-follows-the-selection", test_control_follows_the_selection);
  add_demo_case("/drawing/zoom", test_zoom);
  add_demo_case("/drawing/tile-picker", test_tile_picker);
  add_demo_case("/drawing/drag-from-the-sidebar", test_drag_from_the_sidebar);
  add_demo_case("/site/search-and-rename", test_search_and_rename);
  add_demo_case("/shapes/hole-is-asked-about-once", test_hole_is_asked_about_once);
  add_demo_case("/shapes/apply-to-the-others", test_apply_to_the_others);
  add_demo_case("/shapes/standby-is-not-wrong", test_standby_is_not_wrong);
  add_demo_case("/shapes/portrait", test_portrait);
  add_demo_case("/shapes/odd-one-out", test_odd_one_out_knows_the_wall);
  add_demo_case("/shapes/scene-with-a-gap", test_scene_names_what_it_lacks);
  add_demo_case("/shapes/too-few-tiles", test_fill_names_who_is_left);
  add_demo_case("/shapes/rows-and-columns", test_rows_and_columns);
  g_test_add_func("/shapes/rows-and-columns-on-one-screen", test_rows_and_columns_on_one_screen);
}
