/* Help, alerts, workbooks, and what is asked of the desktop. */

#include "cases.h"
#include "ui/dialogs/import-dialog.h"
#include "ui/help/help.h"
#include "ui/help/markdown.h"

/* The linker puts these two in the place of GTK's. A cookie is its flag. */
static GtkApplicationInhibitFlags inhibited;

guint
__wrap_gtk_application_inhibit(GtkApplication *application, GtkWindow *window,
                               GtkApplicationInhibitFlags flags, const char *reason)
{
  g_assert_false(inhibited & flags);
  inhibited |= flags;
  return flags;
}

void
__wrap_gtk_application_uninhibit(GtkApplication *application, guint cookie)
{
  g_assert_true(inhibited & cookie);
  inhibited &= ~cookie;
}

static void
test_stays_awake(void)
{
  drive_select("Foyer");
  drive_action("odd-one-out");
  UNTIL(inhibited == GTK_APPLICATION_INHIBIT_SUSPEND);
  UNTIL(!drive_is_busy());
  g_assert_cmpint(inhibited, ==, 0);
  gtk_widget_activate_action(drive.window, "win.pattern-output", "i", 0);
  g_assert_cmpint(inhibited, ==, GTK_APPLICATION_INHIBIT_IDLE);
  gtk_widget_activate_action(drive.window, "win.pattern-output", "i", -1);
  g_assert_cmpint(inhibited, ==, 0);
}

static gboolean
is_at_the_top(const char *heading)
{
  GtkWidget *label = drive_find(GTK_TYPE_LABEL, heading);
  double x;
  double y;

  return label && gtk_widget_get_height(label) > 0 &&
         gtk_widget_translate_coordinates(
             label, gtk_widget_get_ancestor(label, GTK_TYPE_SCROLLED_WINDOW), 0, 0, &x, &y) &&
         y >= 0 && y < 60;
}

static void
test_help_follows_the_page(void)
{
  drive_pointer(drive.window, 0.9, "key F1");
  UNTIL(is_at_the_top("Adjust a display"));
  drive_select("Studio wall");
  drive_step("Color");
  drive_action("help");
  UNTIL(is_at_the_top("Match the colors"));
  gboolean is_taken = FALSE;
  g_signal_emit_by_name(drive_get(GTK_TYPE_LABEL, "Match the colors"), "activate-link",
                        "reports.md#lock-up", &is_taken);
  UNTIL(is_at_the_top("Lock up"));
  drive_click("Back");
  UNTIL(is_at_the_top("Match the colors"));
  mln_help_close();

  drive_unplug("Café menu", TRUE);
  drive_select("Café menu");
  drive_action("retry");
  drive_click("Help");
  UNTIL(is_at_the_top("Troubleshooting"));
}

/* Markup that is wrong would be a warning, which is fatal here. */
static void
test_every_page_shows(void)
{
  g_auto(GStrv) names =
      g_resources_enumerate_children(MLN_UI("manual"), G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);

  for (char **name = names; *name; name++) {
    g_autofree char *path = g_strconcat(MLN_UI("manual/"), *name, NULL);
    g_autoptr(GBytes) page = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    const char *text = page ? (const char *)g_bytes_get_data(page, NULL) + strlen("# ") : NULL;
    g_autofree char *title = text ? g_strndup(text, strcspn(text, "\n")) : NULL;

    if (!title)
      continue;
    mln_help_present(*name);
    UNTIL(is_at_the_top(title));
  }
}

/* Help's links are in English, so each must find its heading in a translation too. */
static void
test_translations_keep_their_anchors(void)
{
  g_auto(GStrv) names =
      g_resources_enumerate_children(MLN_UI("translations"), G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);

  g_assert_true(g_strv_contains((const char *const *)names, "walls.de.md"));
  for (char **name = names; *name; name++) {
    g_autofree char *path = g_strconcat(MLN_UI("translations/"), *name, NULL);
    g_autofree char *source =
        g_strdup_printf(MLN_UI("manual/%.*s.md"), (int)strcspn(*name, "."), *name);
    g_autoptr(GBytes) text = g_resources_lookup_data(path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    g_autoptr(GBytes) english = g_resources_lookup_data(source, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
    g_autoptr(GHashTable) anchors = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
    g_auto(GStrv) sections = g_strsplit(g_bytes_get_data(english, NULL), "\n#", -1);
    MlnMarkdownSpec spec = {MLN_UI("manual/"), G_CALLBACK(gtk_widget_grab_focus),
                            G_OBJECT(drive.window), anchors};
    g_autoptr(GtkWidget) page = g_object_ref_sink(mln_markdown_new(text, english, &spec));

    g_assert_cmpuint(g_hash_table_size(anchors), ==, g_strv_length(sections));
    if (g_str_equal(*name, "reports.de.md"))
      g_assert_true(gtk_widget_is_ancestor(g_hash_table_lookup(anchors, "lock-up"), page));
  }
}

static void
test_alert_is_seen(void)
{
  g_assert_cmpstr(g_getenv("GNOTIFICATION_BACKEND"), ==, "freedesktop");
  drive_select("Studio 1");
  drive_select("Foyer 1");
  drive_put("Studio 1", "temperature", mln_value_number(75));
  drive_action("retry");
  mln_poller_hurry(drive.workspace->engine->poller, NULL);
  UNTIL(drive_shows("Studio 1: It is at 75 °C") &&
        strstr(drive_notifications(), "Studio 1: It is at 75 °C"));
  drive_click("Show");
  UNTIL(drive_shows("AG Neovo PN-46D3"));
}

static void
test_workbook(void)
{
  g_autofree char *path =
      g_test_build_filename(G_TEST_DIST, "data", "lists", "workbook.xlsx", NULL);

  mln_import_dialog_present(drive.workspace, mln_book_load(path, NULL));
  UNTIL(drive_shows("To add: 1.") && drive_shows("Row 4: “COM3” is a Windows port"));
  g_assert_cmpstr(drive_chosen("Sheet"), ==, "Displays");
  drive_choose("Sheet", "Cover");
  UNTIL(drive_shows("No column holds") && !drive_shows("COM3"));
  drive_choose("Sheet", "Displays");
  drive_type("Which Serial Port Is COM3 Here?", "/dev/ttyUSB7");
  UNTIL(drive_shows("To add: 2."));
  g_assert_null(drive_find_nameless());
  drive_click("Import");
  g_assert_cmpstr(mln_display_get_address(drive_display("Lift lobby"))->endpoint.place, ==,
                  "/dev/ttyUSB7");
}

void
add_desktop_cases(void)
{
  add_demo_case("/desktop/stays-awake", test_stays_awake);
  add_demo_case("/desktop/help-follows-the-page", test_help_follows_the_page);
  add_demo_case("/desktop/every-page-shows", test_every_page_shows);
  add_demo_case("/desktop/translated-anchors", test_translations_keep_their_anchors);
  add_demo_case("/desktop/alert-is-seen", test_alert_is_seen);
  add_demo_case("/desktop/workbook", test_workbook);
}
