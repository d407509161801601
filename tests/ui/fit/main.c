/* Opens every page, wall tool and dialog on a small screen, in the language of the environment, and
 * fails if anything does not fit. It finds its way without reading any label. */

#include "../drive.h"
#include "check.h"
#include "job/control/scene.h"
#include "model/loader.h"
#include "model/registry.h"
#include "site/store/site-file.h"
#include "site/timetable.h"
#include "ui/dialogs/number-dialog.h"
#include "ui/dialogs/outcome-dialog.h"
#include "ui/panel/page-view.h"
#include "ui/panel/row.h"
#include "ui/scenes/scene-dialog.h"
#include "ui/today/trends-dialog.h"
#include "ui/wall/inspector.h"

/* The most that a row can have beside the sidebar: in the wall's inspector, and on a page. */
#define NARROW_ROW 320
#define WIDE_ROW 700

static GHashTable *pressed; /* the labels of the buttons that have been tried */

/* File choosers are the desktop's, and slow to open. */
void skip_chooser(GtkWidget *owner, const MlnFileQuery *query,
                  MlnFileFunc func) __asm__("__wrap_mln_choose_file");

void
skip_chooser(GtkWidget *owner, const MlnFileQuery *query, MlnFileFunc func)
{
}

static GtkWindow *
newest_window(void)
{
  for (guint i = g_list_model_get_n_items(gtk_window_get_toplevels());;) {
    g_autoptr(GtkWindow) window = g_list_model_get_item(gtk_window_get_toplevels(), --i);

    if (gtk_widget_get_visible(GTK_WIDGET(window)))
      return window;
  }
}

static GtkWidget *
find(GtkWidget *widget, GType type, gboolean (*takes)(GtkWidget *widget))
{
  if (!gtk_widget_get_mapped(widget))
    return NULL;
  if (g_type_is_a(G_OBJECT_TYPE(widget), type) && (!takes || takes(widget)))
    return widget;

  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find(child, type, takes);
  return found;
}

/* A button that leads to a dialog ends in an ellipsis, or is a pencil. */
static gboolean
take_opener(GtkWidget *button)
{
  const char *label = gtk_button_get_label(GTK_BUTTON(button));
  GtkWidget *view = gtk_widget_get_ancestor(button, MLN_TYPE_PAGE_VIEW);

  if (!gtk_widget_is_sensitive(button))
    return FALSE;
  if (g_strcmp0(gtk_button_get_icon_name(GTK_BUTTON(button)), "document-edit-symbolic") == 0)
    return g_hash_table_add(
        pressed, g_strdup(view ? mln_page_view_get_shown(MLN_PAGE_VIEW(view)).page->name : "edit"));
  return label && g_str_has_suffix(label, "…") && g_hash_table_add(pressed, g_strdup(label));
}

static gboolean
is_spinning(GtkWidget *spinner)
{
  return gtk_spinner_get_spinning(GTK_SPINNER(spinner));
}

static gboolean
is_dialogs_own(GtkWidget *bar)
{
  return gtk_widget_has_css_class(bar, "osd");
}

/* Whether rows are still to come. Looking for a dead display goes on for a long time. */
static gboolean
is_filling(GtkWindow *window)
{
  return !g_str_equal(G_OBJECT_TYPE_NAME(window), "MlnLookDialog") &&
         (find(GTK_WIDGET(window), GTK_TYPE_SPINNER, is_spinning) ||
          find(GTK_WIDGET(window), GTK_TYPE_PROGRESS_BAR, is_dialogs_own));
}

static void visit(GtkWindow *window, const char *where);

/* Visits and closes the windows that have opened over @parent. */
static void
visit_dialogs(GtkWindow *parent, const char *where)
{
  for (GtkWindow *dialog; (dialog = newest_window()) != parent;) {
    g_autoptr(GtkWindow) held = g_object_ref(dialog);

    visit(dialog, where);
    gtk_window_close(dialog);
    UNTIL(newest_window() != held);
  }
}

static void
visit(GtkWindow *window, const char *where)
{
  UNTIL(!is_filling(window));
  fit_check(window, where);
  for (GtkWidget *button; (button = find(GTK_WIDGET(window), GTK_TYPE_BUTTON, take_opener));) {
    const char *label = gtk_button_get_label(GTK_BUTTON(button));
    g_autofree char *inner = g_strjoin(" › ", where, label ? label : "edit", NULL);

    g_signal_emit_by_name(button, "clicked");
    UNTIL(!drive_is_busy());
    if (newest_window() != window && gtk_widget_get_visible(GTK_WIDGET(window)))
      visit_dialogs(window, inner);
  }
}

static void
visit_main(const char *where)
{
  drive_dismiss_toast();
  visit(GTK_WINDOW(drive.window), where);
}

static void
visit_actions(const char *const *names)
{
  for (const char *const *name = names; *name; name++) {
    drive_action(*name);
    UNTIL(newest_window() != GTK_WINDOW(drive.window) && !drive_is_busy());
    visit_dialogs(GTK_WINDOW(drive.window), *name);
  }
}

static void
open_more(void)
{
  GtkWidget *view = find(drive.window, MLN_TYPE_PAGE_VIEW, NULL);

  mln_page_view_set_more(MLN_PAGE_VIEW(view), TRUE);
}

static void
visit_pages(const char *name)
{
  drive_select(name);

  AdwViewStack *stack = ADW_VIEW_STACK(find(drive.window, ADW_TYPE_VIEW_STACK, NULL));
  for (guint i = 0; i < mln_loader_pages()->len; i++) {
    const MlnPage *page = mln_loader_pages()->pdata[i];
    GtkWidget *child = adw_view_stack_get_child_by_name(stack, page->name);
    g_autofree char *where = g_strjoin(" ", name, page->name, NULL);

    if (!adw_view_stack_page_get_visible(adw_view_stack_get_page(stack, child)))
      continue;
    adw_view_stack_set_visible_child(stack, child);
    open_more();
    visit_main(where);
  }
}

static void
visit_tools(const char *wall)
{
  drive_select(wall);
  /* That leaves the tools the least room. */
  drive_action("sidebar");

  MlnInspector *inspector = MLN_INSPECTOR(find(drive.window, MLN_TYPE_INSPECTOR, NULL));
  for (MlnToolId id = 0; id < MLN_N_TOOLS; id++)
    for (guint i = 0; i < (id == MLN_TOOL_SETTINGS ? mln_loader_pages()->len : 1); i++) {
      const MlnPage *page = id == MLN_TOOL_SETTINGS ? mln_loader_pages()->pdata[i] : NULL;
      g_autofree char *where = g_strdup_printf("%s, tool %u %s", wall, id, page ? page->name : "");

      g_signal_emit_by_name(mln_inspector_get_tool(inspector), "switch", id, page);
      if (page)
        open_more();
      /* Blinking goes on until its tool is left. */
      if (id == MLN_TOOL_BLINK)
        fit_check(GTK_WINDOW(drive.window), where);
      else
        visit_main(where);
    }
  mln_inspector_switch(inspector, MLN_TOOL_CONTROL);
  UNTIL(!drive_is_busy());
}

static void
visit_site_pages(void)
{
  static const char *const pages[] = {"today", "health", "scenes", "timetable", "history"};

  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++) {
    drive_site_page(pages[i]);
    visit_main(pages[i]);
  }
}

static void
check_row(MlnGroup *group, const MlnFeature *feature, gboolean is_narrow)
{
  g_autoptr(GtkWidget) row = g_object_ref_sink(mln_row_new(drive.workspace, group, feature));
  int width;

  if (is_narrow)
    mln_row_make_narrow(MLN_ROW(row));
  gtk_widget_set_visible(row, TRUE);
  gtk_widget_measure(row, GTK_ORIENTATION_HORIZONTAL, -1, &width, NULL, NULL, NULL);
  if (width > (is_narrow ? NARROW_ROW : WIDE_ROW))
    fit_complain(is_narrow ? "a wall's rows" : "a page's rows", row, "needs a width of %d", width);
}

/* Reading every model's rows would take minutes, so they are measured without a display. A title
 * wraps, so only the rows with buttons can be too wide. */
static void
check_action_rows(void)
{
  g_autoptr(GHashTable) seen = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);

  for (guint i = 0; i < mln_registry_models()->len; i++) {
    const MlnModel *model = mln_registry_models()->pdata[i];
    g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);

    g_ptr_array_add(
        displays, mln_display_new(mln_display_get_address(drive_display("Foyer 1")), model, TRUE));

    g_autoptr(MlnGroup) group = mln_group_new(displays);
    for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
         feature++)
      if (feature->kind == MLN_KIND_ACTION && !g_str_equal(feature->name, "key") &&
          g_hash_table_add(seen, g_strdup_printf("%s %u", feature->name, feature->n_choices))) {
        check_row(group, feature, FALSE);
        check_row(group, feature, TRUE);
      }
  }
}

static void
add_scene_and_entry(void)
{
  MlnSite *site = drive.workspace->engine->site;
  g_autoptr(GPtrArray) displays = mln_site_find_named(site, "Studio wall");
  MlnWhen when;

  mln_jobs_save_scene(drive.workspace->engine->jobs, displays, "Day", NULL);
  UNTIL(!drive_is_busy());
  g_assert_true(mln_when_parse("08:00 mon-fri", &when, NULL));
  mln_timetable_add(site, &when, mln_site_find_scene(site, "Day"), NULL, NULL);
  mln_scene_dialog_present(drive.workspace, mln_site_find_scene(site, "Day"));
  visit_dialogs(GTK_WINDOW(drive.window), "scene");
}

static void
visit_trouble(void)
{
  g_autoptr(GPtrArray) displays = mln_site_find_named(drive.workspace->engine->site, "Studio wall");
  g_autoptr(MlnSettings) change = mln_settings_new_one("backlight", mln_value_number(33));
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, change);

  drive_unplug("Studio 4", TRUE);
  drive_manner("Studio 2", "backlight", MLN_SIM_REFUSES_SET);
  drive_put("Studio 3", "input", mln_value_choice("dp1"));
  drive_put("Studio 1", MLN_TILE_POSITION, mln_value_number(2));

  g_autoptr(MlnJob) job =
      g_object_ref(mln_jobs_set(drive.workspace->engine->jobs, "Backlight", batch, MLN_JOB_PLAIN));
  UNTIL(!drive_is_busy() && mln_display_get_trouble(drive_display("Studio 4")));
  fit_check(GTK_WINDOW(drive.window), "a wall in trouble, with its toast");
  visit_main("a wall in trouble");
  mln_outcome_dialog_present(drive.workspace, "Backlight", job, MLN_OUTCOME_RETRY_OR_PUT_BACK);
  visit_dialogs(GTK_WINDOW(drive.window), "outcome");
  drive_select("Studio");
  visit_main("a room in trouble");
  drive_select("Studio 4");
  visit_main("no answer");
  visit_site_pages();
  mln_trends_dialog_present(drive.workspace, displays);
  visit_dialogs(GTK_WINDOW(drive.window), "trends");
}

int
main(void)
{
  g_log_set_always_fatal(G_LOG_LEVEL_WARNING | G_LOG_LEVEL_CRITICAL);
  drive_init();
  /* GTK's own default font is wider than GNOME's. */
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", FALSE, "gtk-font-name",
               "DejaVu Sans 10", NULL);
  pressed = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, NULL);
  /* A catalog that is not found would leave the test passing in English. */
  g_assert_cmpint(g_str_has_prefix(g_get_language_names()[0], "en"), ==,
                  g_str_equal(_("Undo"), "Undo"));

  g_autofree char *path = mln_site_default_path();
  drive_open_site(path);
  visit_main("welcome");
  gdk_clipboard_set_text(gtk_widget_get_clipboard(drive.window),
                         "Name\tIP Address\tMonitor ID\nLeft\t127.0.10.21\t1\nLift\tTBC\t\n");
  visit_actions((const char *[]){"paste-cells", NULL});
  drive_close();

  drive_open_demo();
  check_action_rows();
  visit_pages("Shop window");
  drive_select("Studio 1");
  visit_actions((const char *[]){"details", "raw", "search", "traffic", "preferences",
                                 "remote-control", "clone", "help", "shortcuts", NULL});
  mln_number_dialog_present_for(drive.workspace, drive_display("Shop window"));
  fit_check(newest_window(), "numbering");
  gtk_window_close(newest_window());
  drive_select("Reception");
  visit_actions((const char *[]){"set-ip", NULL});
  /* It has every tab. */
  drive_select("Boardroom");
  fit_check(GTK_WINDOW(drive.window), "Boardroom");
  drive_select("Foyer");
  visit_actions((const char *[]){"rename", "broadcast", NULL});
  drive_select("Studio 1");
  drive_action("copy-settings");
  add_scene_and_entry();
  visit_tools("Studio wall");
  drive_put("Studio 2", "contrast", mln_value_number(41));
  visit_actions((const char *[]){"paste-settings", "odd-one-out", "compare", "rehearsal", NULL});
  visit_trouble();
  drive_close();
  drive_finish();
  g_print("%u screens, %u faults\n", fit_count_screens(), fit_count_faults());
  return fit_count_faults() == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
