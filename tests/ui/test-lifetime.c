/* A page is freed when the user leaves it. GTK may keep one of its widgets for a while longer, for
 * an event or for the focus, and that widget must not use the page. */

#include "cases.h"
#include "ui/help/help.h"
#include "ui/window/window-private.h"

static void
on_freed(gpointer alive, GObject *widget)
{
  (*(guint *)alive)--;
}

/* Adds @widget and all of its descendants to *@alive, until each is freed. */
static void
count_until_freed(GtkWidget *widget, guint *alive)
{
  /* GTK has one tooltip window, and moves it from one window to the next. */
  if (g_str_equal(G_OBJECT_TYPE_NAME(widget), "GtkTooltipWindow"))
    return;
  (*alive)++;
  g_object_weak_ref(G_OBJECT(widget), on_freed, alive);
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child;
       child = gtk_widget_get_next_sibling(child))
    count_until_freed(child, alive);
}

static GtkWidget *
page(void)
{
  return adw_bin_get_child(MLN_WINDOW(drive.window)->content);
}

static void
click_in_sidebar(const char *name)
{
  GtkWidget *row;

  mln_window_reveal_sidebar(MLN_WINDOW(drive.window));
  UNTIL((row = drive_find_text(GTK_WIDGET(MLN_WINDOW(drive.window)->sidebar), name)));
  drive_pointer(row, 0.5, "click 1");
}

static void
test_pages_are_freed(void)
{
  guint alive = 0;

  click_in_sidebar("Studio wall");
  drive_step("Color");
  drive_click("Reference");
  drive_click("Brighter");

  drive_action("cause-trouble");
  drive_choose("How Studio 1 Behaves", "Does Not Answer");

  GtkWidget *dialog = GTK_WIDGET(gtk_widget_get_root(drive_find_button("Replace Studio 1")));
  count_until_freed(dialog, &alive);
  gtk_window_close(GTK_WINDOW(dialog));
  count_until_freed(page(), &alive);
  click_in_sidebar("Today");
  drive_site_page("health");
  drive_get(GTK_TYPE_COLUMN_VIEW, "Site Health");
  UNTIL(alive == 0);

  drive_action("help");
  mln_help_close();
  count_until_freed(page(), &alive);
  click_in_sidebar("Studio wall");
  UNTIL(drive_find_button("Set Up") && alive == 0);
}

static void
test_drawing_outlives_its_page(void)
{
  MlnWall *wall = mln_site_find_wall(drive.workspace->engine->site, "Studio wall");
  GtkWidget *left = NULL;

  drive_select("Studio wall");
  g_set_weak_pointer(&left, page());

  g_autoptr(GtkWidget) drawing = g_object_ref(drive_get(GTK_TYPE_WIDGET, "Wall Drawing"));
  drive_select("Boardroom");
  UNTIL(left == NULL);

  guint tiles = 0;
  mln_wall_resize(wall, (MlnSize){3, 1});
  for (GtkWidget *tile = gtk_widget_get_first_child(drawing); tile;
       tile = gtk_widget_get_next_sibling(tile))
    tiles++;
  g_assert_cmpuint(tiles, ==, 3);
}

static void
test_table_outlives_its_page(void)
{
  GtkWidget *left = NULL;

  drive_site_page("health");
  g_set_weak_pointer(&left, page());

  g_autoptr(GtkWidget) table = g_object_ref(drive_get(GTK_TYPE_COLUMN_VIEW, "Site Health"));
  drive_select("Boardroom");
  UNTIL(left == NULL);
  g_assert_null(gtk_column_view_get_model(GTK_COLUMN_VIEW(table)));

  /* The display that comes back would go through the page's filter. */
  drive_action("remove");
  drive_action("undo");
  drive_select("Boardroom");
}

/* drive_close() asserts that the workspace is freed and that no window is left. */
static void
test_close_with_a_file_chooser(void)
{
  if (gtk_get_minor_version() > 8) {
    g_test_skip(
        "GTK 4.22 crashes by itself if a chooser is freed while it looks up its first folder");
    return;
  }
  drive_open_demo();
  drive_action("export");
  UNTIL(drive_find_button("Save"));
  drive_close();
}

void
add_lifetime_cases(void)
{
  add_demo_case("/lifetime/pages-are-freed", test_pages_are_freed);
  add_demo_case("/lifetime/drawing-outlives-its-page", test_drawing_outlives_its_page);
  add_demo_case("/lifetime/table-outlives-its-page", test_table_outlives_its_page);
  g_test_add_func("/file-chooser/closes-with-its-window", test_close_with_a_file_chooser);
}
