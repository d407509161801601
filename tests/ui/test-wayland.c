/* The test pattern on a second output, as sway shows it and grim sees it. */

#include "drive.h"
#include "ui/wall/pattern/pattern-window.h"

#define WIDTH 1280
#define HEIGHT 720

static char *
run(const char *command)
{
  char *output = NULL;
  int status;

  g_assert_true(g_spawn_command_line_sync(command, &output, NULL, &status, NULL));
  g_assert_cmpint(status, ==, 0);
  return output;
}

static void
set_output(const char *setting)
{
  g_autofree char *command = g_strconcat("swaymsg output HEADLESS-2 ", setting, NULL);

  g_free(run(command));
}

static gboolean
tree_has(const char *text)
{
  g_autofree char *tree = run("swaymsg -t get_tree");

  return strstr(tree, text) != NULL;
}

/* Whether each of the output's own pixels is as the pattern has it. */
static gboolean
shows_lines(void)
{
  g_autofree char *path = g_build_filename(g_get_home_dir(), "output.png", NULL);
  g_autofree char *command = g_strconcat("grim -l 0 -o HEADLESS-2 ", path, NULL);
  g_autofree char *output = run(command);
  cairo_surface_t *picture = cairo_image_surface_create_from_png(path);
  const guint32 *pixels = (const guint32 *)cairo_image_surface_get_data(picture);
  gboolean same = cairo_image_surface_get_width(picture) == WIDTH &&
                  cairo_image_surface_get_height(picture) == HEIGHT;

  for (guint y = 0; same && y < HEIGHT; y++)
    for (guint x = 0; same && x < WIDTH; x++)
      same = (pixels[y * WIDTH + x] & 0xFFFFFF) ==
             (x % 32 == 0 || y % 32 == 0 || x == WIDTH - 1 || y == HEIGHT - 1 ? 0xFFFFFF : 0);
  cairo_surface_destroy(picture);
  return same;
}

static gboolean
menu_has(GMenuModel *menu, const char *wanted)
{
  gboolean has = FALSE;

  for (int i = 0; !has && i < g_menu_model_get_n_items(menu); i++) {
    g_autoptr(GMenuModel) section = g_menu_model_get_item_link(menu, i, G_MENU_LINK_SECTION);
    g_autoptr(GMenuModel) submenu = g_menu_model_get_item_link(menu, i, G_MENU_LINK_SUBMENU);
    g_autofree char *label = NULL;

    g_menu_model_get_item_attribute(menu, i, G_MENU_ATTRIBUTE_LABEL, "s", &label);
    has = (label && strstr(label, wanted)) || (section && menu_has(section, wanted)) ||
          (submenu && menu_has(submenu, wanted));
  }
  return has;
}

static gboolean
is_offered(const char *label)
{
  GtkWidget *button =
      gtk_widget_get_ancestor(drive_find_button("Show White"), ADW_TYPE_SPLIT_BUTTON);

  return menu_has(adw_split_button_get_menu_model(ADW_SPLIT_BUTTON(button)), label);
}

/* NULL closes it. */
static void
show_on(const char *connector)
{
  GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
  int output = -1;

  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);

    output = g_strcmp0(gdk_monitor_get_connector(monitor), connector) == 0 ? (int)i : output;
  }
  gtk_widget_activate_action(drive.window, "win.pattern-output", "i", output);
}

static void
test_second_output(void)
{
  g_free(run("swaymsg focus output HEADLESS-1"));
  drive_open_demo();
  drive_select("Studio wall");
  drive_step("Color");
  UNTIL(drive_find_button("Show White") && is_offered("HEADLESS-2 (1280×720)"));
  mln_workspace_set_pattern(drive.workspace, MLN_TEST_PIXELS, drive.workspace->pattern_wall);
  show_on("HEADLESS-2");
  UNTIL(shows_lines());
  UNTIL(tree_has("\"inhibit_idle\": true"));

  /* GTK 4.22 learns a scale only from requests that are newer than Debian 12's sway. */
  if (gtk_get_minor_version() < 22) {
    set_output("scale 2");
    UNTIL(gdk_surface_get_scale_factor(gtk_native_get_surface(
              gtk_widget_get_native(drive_get(GTK_TYPE_DRAWING_AREA, "Test Pattern")))) == 2);
    drive_pass(300);
    UNTIL(shows_lines() && is_offered("HEADLESS-2 (1280×720)") && !is_offered("blurred"));
  }
  show_on(NULL);
  UNTIL(!tree_has("\"inhibit_idle\": true"));

  set_output("scale 1.25");
  UNTIL(is_offered("HEADLESS-2 (1280×720), blurred by 125% scaling"));
  show_on("HEADLESS-2");
  UNTIL(drive_shows("scaled to 125%") && tree_has("Test Pattern"));

  show_on("WL-1");
  drive_pass(500);
  UNTIL(tree_has("Test Pattern") && is_offered("WL-1"));
  g_autofree char *unplug = g_strconcat("swaymsg -s ", g_getenv("HOST_SWAYSOCK"), " kill", NULL);
  g_free(run(unplug));
  UNTIL(drive_shows("output was unplugged"));
  UNTIL(!tree_has("Test Pattern") && !is_offered("WL-1"));
  set_output("scale 1");
  show_on("HEADLESS-2");
  UNTIL(shows_lines());
  drive_close();
}

int
main(int argc, char **argv)
{
  g_test_init(&argc, &argv, NULL);
  drive_init();
  g_test_add_func("/wayland/second-output", test_second_output);
  int status = g_test_run();
  drive_finish();
  return status;
}
