/* A state that blocks a setting is named, and one click ends it. */

#include "cases.h"
#include "model/registry.h"

#include <glib/gstdio.h>

#define TILES 2
#define SET_INPUT "Set Input to HDMI 1"

static MlnSimLine *line;

static gboolean
holds(guint tile, const char *feature, const char *text)
{
  MlnValue value = mln_sim_panel_get(mln_sim_line_panel(line, tile), feature);
  g_autofree char *held = mln_value_to_string(&value);

  return g_str_equal(held, text);
}

/* A wall of Samsungs, "Tile 1" and "Tile 2". The second has @feature at @choice. */
static void
open_wall(const char *feature, const char *choice)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "blocked.mullion", NULL);
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Shop wall", (MlnSize){TILES, 1});

  line = mln_sim_line_new();
  for (guint8 id = 1; id <= TILES; id++)
    mln_sim_line_add(line, mln_registry_find("samsung", NULL), id);
  mln_sim_panel_put(mln_sim_line_panel(line, 1), feature, mln_value_choice(choice));
  g_assert_true(mln_sim_line_listen(line, "127.0.0.1", 0, NULL));
  for (guint id = 1; id <= TILES; id++) {
    g_autofree char *text = g_strdup_printf("%u@127.0.0.1:%u", id, line->port);
    g_autofree char *name = g_strdup_printf("Tile %u", id);
    MlnAddress address;

    g_assert_true(mln_address_parse(text, &address, NULL));
    g_ptr_array_add(displays, mln_display_new(&address, mln_registry_find("samsung", NULL), TRUE));
    mln_display_set_field(displays->pdata[id - 1], MLN_FIELD_NAME, name);
  }
  g_unlink(path);
  drive_open_site(path);
  g_assert_true(mln_site_add_displays(drive.workspace->engine->site, displays, NULL));
  mln_wall_fill(wall, displays, (MlnCabling){0});
  mln_wall_set_sides(wall, MLN_SIDES_USUAL);
  mln_site_add_wall(drive.workspace->engine->site, wall);
}

static void
close_wall(void)
{
  g_assert_null(drive_find_nameless());
  drive_close();
  mln_sim_line_free(line);
}

static void
test_row(void)
{
  open_wall("picture-mode", "calibration");
  drive_select("Tile 2");
  drive_page("picture");
  UNTIL(drive_shows("Blocked while Picture Mode is Calibration"));
  drive_click("Set Picture Mode to Video Wall, Video");
  UNTIL(holds(1, "picture-mode", "wall-video") && !drive_shows("Blocked") && !drive_is_busy());
  drive_get(GTK_TYPE_SCALE, "Contrast");
  drive_action("undo");
  UNTIL(holds(1, "picture-mode", "calibration") && drive_shows("Blocked while") &&
        !drive_is_busy());
  drive_select("Shop wall");
  drive_page("picture");
  UNTIL(drive_shows("Tile 2: Blocked while Picture Mode is Calibration"));

  /* With the remote control. */
  mln_sim_panel_put(mln_sim_line_panel(line, 1), "picture-mode", mln_value_choice("standard"));
  UNTIL(!drive_shows("Blocked"));
  close_wall();
}

static void
test_apply(void)
{
  open_wall("input", "magicinfo");
  drive_select("Shop wall");
  drive_step("Apply");
  drive_click("Apply");
  UNTIL(drive_shows("Nothing Was Changed") && drive_shows("Blocked while Input is MagicInfo"));
  g_assert_true(holds(0, "tile-enabled", "off"));
  drive_click(SET_INPUT);
  UNTIL(holds(1, "input", "hdmi1") && !drive_shows("Nothing Was Changed") && !drive_is_busy());
  drive_click("Apply");
  UNTIL(holds(1, "tile-position", "2") && holds(1, "tile-enabled", "on") && !drive_is_busy());
  close_wall();
}

static void
test_matching(void)
{
  open_wall("picture-mode", "calibration");
  drive_select("Shop wall");
  drive_step("Color");
  UNTIL(drive_shows("of Tile 2: Blocked while Picture Mode is Calibration"));
  drive_click("Set Picture Mode to Video Wall, Video");
  UNTIL(holds(1, "picture-mode", "wall-video") && !drive_shows("Blocked") && !drive_is_busy());
  g_assert_true(holds(0, "picture-mode", "standard"));
  close_wall();
}

void
add_blocked_cases(void)
{
  g_test_add_func("/blocked/row", test_row);
  g_test_add_func("/blocked/apply", test_apply);
  g_test_add_func("/blocked/matching", test_matching);
}
