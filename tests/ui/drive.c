#include "drive.h"

#include "base/program.h"
#include "link/worker.h"
#include "model/label.h"
#include "ui/actions/actions.h"
#include "ui/application.h"
#include "ui/panel/page.h"
#include "ui/widgets/banner.h"
#include "ui/window/last-shown.h"

#ifdef __SANITIZE_ADDRESS__
#include <sanitizer/lsan_interface.h>

/* GLib drops its first table of quarks on purpose when GTK outgrows it, and has no frame pointers
 * by which a suppression could tell. So what libraries allocate before main() is left out of the
 * check. */
__attribute__((section(".preinit_array"),
               used)) static void (*const before_libraries)(void) = __lsan_disable;

__attribute__((constructor)) static void
after_libraries(void)
{
  __lsan_enable();
}
#endif

Drive drive;

static GApplication *application;
static GString *notifications;

static void
on_notify(GDBusConnection *bus, const char *sender, const char *path, const char *interface,
          const char *method, GVariant *arguments, GDBusMethodInvocation *call, gpointer unused)
{
  const char *summary;
  const char *body;

  g_variant_get_child(arguments, 3, "&s", &summary);
  g_variant_get_child(arguments, 4, "&s", &body);
  g_string_append_printf(notifications, "%s: %s\n", summary, body);
  g_dbus_method_invocation_return_value(call, g_variant_new("(u)", (guint)notifications->len));
}

static void
play_notification_server(void)
{
  static const GDBusInterfaceVTable table = {.method_call = on_notify};
  g_autoptr(GDBusNodeInfo) node = g_dbus_node_info_new_for_xml(
      "<node><interface name='org.freedesktop.Notifications'><method name='Notify'><arg "
      "type='s'/><arg type='u'/><arg type='s'/><arg type='s'/><arg type='s'/>"
      "<arg type='as'/><arg type='a{sv}'/><arg type='i'/><arg type='u' "
      "direction='out'/></method></interface></node>",
      NULL);
  GDBusConnection *bus = g_application_get_dbus_connection(application);

  notifications = g_string_new(NULL);
  g_dbus_connection_register_object(bus, "/org/freedesktop/Notifications", node->interfaces[0],
                                    &table, NULL, NULL, NULL);
  g_bus_own_name_on_connection(bus, "org.freedesktop.Notifications", G_BUS_NAME_OWNER_FLAGS_NONE,
                               NULL, NULL, NULL, NULL);
}

const char *
drive_notifications(void)
{
  return notifications->str;
}

void
drive_init(void)
{
  mln_program_init();
  application = G_APPLICATION(mln_application_new());
  g_assert_true(g_application_register(application, NULL, NULL));
  g_object_set(gtk_settings_get_default(), "gtk-enable-animations", TRUE, "gtk-font-name",
               "Cantarell 11", "gtk-cursor-blink", FALSE, NULL);
  /* A drag that is slow to begin would be a long press, after which a slider moves in fine steps.
   */
  g_object_set(gtk_settings_get_default(), "gtk-long-press-time", 600 * 1000, NULL);
  drive.settings = g_settings_new("app.mullion.Mullion");
  g_settings_set_int(drive.settings, "window-width", 1024);
  g_settings_set_int(drive.settings, "window-height", 600);
  play_notification_server();
}

void
drive_finish(void)
{
  g_object_unref(drive.settings);
  mln_worker_stop();
  drive_pass(10);
}

static void
note_passed(gpointer passed)
{
  *(gboolean *)passed = TRUE;
}

void
drive_pass(guint ms)
{
  gboolean passed = FALSE;

  g_timeout_add_once(ms, note_passed, &passed);
  while (!passed)
    g_main_context_iteration(NULL, TRUE);
}

gboolean
drive_is_busy(void)
{
  return mln_job_list_get_running(drive.workspace->engine->jobs)->len > 0;
}

void
drive_dismiss_toast(void)
{
  g_signal_emit_by_name(drive.workspace, "toast", NULL);
}

/* The bus answers in order, so its answer comes behind any notification that is still on its way.
 */
static void
forget_notifications(void)
{
  g_variant_unref(g_dbus_connection_call_sync(g_application_get_dbus_connection(application),
                                              "org.freedesktop.DBus", "/org/freedesktop/DBus",
                                              "org.freedesktop.DBus", "GetId", NULL, NULL,
                                              G_DBUS_CALL_FLAGS_NONE, G_MAXINT, NULL, NULL));
  drive_pass(0);
  g_string_truncate(notifications, 0);
}

static void
show(MlnWorkspace *workspace)
{
  g_set_weak_pointer(&drive.workspace, workspace);
  drive.window = GTK_WIDGET(mln_window_new_with_actions(GTK_APPLICATION(application), workspace));
  g_object_unref(workspace);
  gtk_window_present(GTK_WINDOW(drive.window));
  UNTIL(gtk_widget_get_width(drive.window) > 0);
}

static void
show_demo(MlnWorkspace *workspace)
{
  show(workspace);
  drive.demo = drive.workspace->engine->demo;
  drive.owns_demo = FALSE;
  drive_get(GTK_TYPE_SCALE, mln_feature_label(NULL, "brightness"));
}

void
drive_open_demo(void)
{
  show_demo(
      mln_workspace_new_for_engine(drive.settings, mln_engine_new_demo(MLN_ENGINE_LIVE, NULL)));
}

void
drive_open_showcase(void)
{
  show_demo(mln_workspace_new_demo(drive.settings, NULL));
}

void
drive_open_site(const char *path)
{
  drive.demo = mln_demo_new(NULL);
  drive.owns_demo = TRUE;
  show(mln_workspace_open(drive.settings, path, TRUE, NULL));
}

void
drive_open_lobby_as_usual(MlnDemo *lobby, const char *path)
{
  drive.demo = lobby;
  drive.owns_demo = FALSE;
  if (!g_file_test(path, G_FILE_TEST_EXISTS))
    g_assert_true(g_file_set_contents(path, lobby->site, -1, NULL));
  show(mln_workspace_open(drive.settings, path, FALSE, NULL));
}

void
drive_open_lobby(MlnDemo *lobby, const char *path)
{
  g_autoptr(GVariant) shown = g_settings_get_value(drive.settings, "last-shown");

  drive_open_lobby_as_usual(lobby, path);
  /* The window may or may not have noted its Today page by now. */
  g_settings_set_value(drive.settings, "last-shown", shown);

  g_autoptr(GObject) first =
      g_list_model_get_item(mln_site_get_displays(drive.workspace->engine->site), 0);
  if (first && !mln_last_shown_select(drive.workspace))
    mln_workspace_select_one(drive.workspace, first);
}

void
drive_close(void)
{
  gtk_window_close(GTK_WINDOW(drive.window));
  /* A workspace that stays would be a leak of the whole site, with its connections. */
  UNTIL(drive.workspace == NULL);
  g_assert_cmpuint(g_list_model_get_n_items(gtk_window_get_toplevels()), ==, 0);
  if (drive.owns_demo)
    mln_demo_free(drive.demo);
  forget_notifications();
}

static gboolean
same_label(const char *label, const char *name)
{
  g_autoptr(GString) plain = g_string_new(label);

  g_string_replace(plain, "_", "", 0);
  return g_str_equal(plain->str, name);
}

static gboolean
is_named(GtkWidget *widget, const char *name)
{
  if (gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL)) {
    g_autofree char *other = gtk_test_accessible_check_property(
        GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL, name);

    /* A tile's name goes on after the colon with whatever hangs there. */
    if (!other || (g_str_has_suffix(name, ":") && g_str_has_prefix(other, name)))
      return TRUE;
  }
  return (GTK_IS_LABEL(widget) && g_str_equal(gtk_label_get_text(GTK_LABEL(widget)), name)) ||
         (GTK_IS_BUTTON(widget) && same_label(gtk_button_get_label(GTK_BUTTON(widget)), name)) ||
         (GTK_IS_CHECK_BUTTON(widget) &&
          same_label(gtk_check_button_get_label(GTK_CHECK_BUTTON(widget)), name)) ||
         (ADW_IS_PREFERENCES_ROW(widget) &&
          same_label(adw_preferences_row_get_title(ADW_PREFERENCES_ROW(widget)), name));
}

typedef struct {
  GType type;
  gboolean (*matches)(GtkWidget *widget, const char *text);
  const char *text;
} Query;

static GtkWidget *
search(GtkWidget *widget, const Query *query)
{
  if (!gtk_widget_get_mapped(widget))
    return NULL;
  if (g_type_is_a(G_OBJECT_TYPE(widget), query->type) && query->matches(widget, query->text))
    return widget;

  GtkWidget *found = NULL;
  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = search(child, query);
  return found;
}

static GtkWidget *
search_windows(Query query)
{
  GtkWidget *found = NULL;

  for (guint i = g_list_model_get_n_items(gtk_window_get_toplevels()); !found && i-- > 0;) {
    g_autoptr(GtkWidget) window = g_list_model_get_item(gtk_window_get_toplevels(), i);
    found = search(window, &query);
  }
  return found;
}

GtkWidget *
drive_find(GType type, const char *name)
{
  return search_windows((Query){type, is_named, name});
}

GtkWidget *
drive_get(GType type, const char *name)
{
  GtkWidget *found;

  for (gint64 end = drive_deadline();
       !(found = drive_find(type, name)) || !gtk_widget_is_sensitive(found); drive_pass(10))
    if (g_get_monotonic_time() > end)
      drive_give_up(g_type_name(type), name);
  return found;
}

static const char *
text_of(GtkWidget *widget)
{
  return GTK_IS_LABEL(widget)         ? gtk_label_get_text(GTK_LABEL(widget))
         : GTK_IS_INSCRIPTION(widget) ? gtk_inscription_get_text(GTK_INSCRIPTION(widget))
                                      : NULL;
}

static gboolean
holds_text(GtkWidget *widget, const char *text)
{
  return text_of(widget) && strstr(text_of(widget), text);
}

gint64
drive_deadline(void)
{
  const char *seconds = g_getenv("DRIVE_PATIENCE");

  return g_get_monotonic_time() +
         (seconds ? g_ascii_strtoll(seconds, NULL, 10) : 60) * G_TIME_SPAN_SECOND;
}

static gboolean
print_text(GtkWidget *widget, const char *unused)
{
  if (text_of(widget) && *text_of(widget))
    g_printerr("%s | ", text_of(widget));
  return FALSE;
}

void
drive_give_up(const char *where, const char *what)
{
  g_printerr("On screen: ");
  search_windows((Query){GTK_TYPE_WIDGET, print_text, NULL});
  g_error("%s: this never came true: %s", where, what);
}

static gboolean
says_just(GtkWidget *widget, const char *text)
{
  return holds_text(widget, text) && g_str_equal(text_of(widget), text);
}

GtkWidget *
drive_find_text(GtkWidget *widget, const char *text)
{
  return search(widget, &(Query){GTK_TYPE_WIDGET, says_just, text});
}

gboolean
drive_shows(const char *text)
{
  return search_windows((Query){GTK_TYPE_WIDGET, holds_text, text}) != NULL;
}

static gboolean
is_nameless(GtkWidget *widget, const char *unused)
{
  /* These are parts of a control that has its own name. */
  const GType wholes[] = {GTK_TYPE_SPIN_BUTTON, GTK_TYPE_DROP_DOWN,       GTK_TYPE_MENU_BUTTON,
                          GTK_TYPE_SCROLLBAR,   GTK_TYPE_WINDOW_CONTROLS, ADW_TYPE_ENTRY_ROW};
  gboolean is_control =
      GTK_IS_BUTTON(widget) || GTK_IS_CHECK_BUTTON(widget) || GTK_IS_RANGE(widget) ||
      GTK_IS_SWITCH(widget) || GTK_IS_DROP_DOWN(widget) || GTK_IS_SPIN_BUTTON(widget) ||
      GTK_IS_ENTRY(widget) || GTK_IS_SEARCH_ENTRY(widget) || GTK_IS_MENU_BUTTON(widget) ||
      (GTK_IS_DRAWING_AREA(widget) && gtk_accessible_get_accessible_role(GTK_ACCESSIBLE(widget)) !=
                                          GTK_ACCESSIBLE_ROLE_PRESENTATION);

  for (gsize i = 0; is_control && i < G_N_ELEMENTS(wholes); i++)
    is_control = !gtk_widget_get_ancestor(gtk_widget_get_parent(widget), wholes[i]);
  return is_control &&

         !gtk_test_accessible_has_property(GTK_ACCESSIBLE(widget), GTK_ACCESSIBLE_PROPERTY_LABEL) &&
         !search(widget, &(Query){GTK_TYPE_LABEL, holds_text, ""});
}

GtkWidget *
drive_find_nameless(void)
{
  return search_windows((Query){GTK_TYPE_WIDGET, is_nameless, NULL});
}

/* A toast or the work bar stays on screen while it slides out, but its button does nothing. */
static gboolean
is_leaving(GtkWidget *widget)
{
  GtkWidget *revealer = gtk_widget_get_ancestor(widget, GTK_TYPE_REVEALER);

  return revealer && !gtk_revealer_get_reveal_child(GTK_REVEALER(revealer));
}

static gboolean
is_button_for(GtkWidget *widget, const char *name)
{
  if (is_leaving(widget))
    return FALSE;
  return is_named(widget, name) ||
         (GTK_IS_LABEL(gtk_button_get_child(GTK_BUTTON(widget))) &&
          same_label(gtk_label_get_label(GTK_LABEL(gtk_button_get_child(GTK_BUTTON(widget)))),
                     name));
}

GtkWidget *
drive_find_button(const char *name)
{
  return search_windows((Query){GTK_TYPE_BUTTON, is_button_for, name});
}

/* Chooses @name if it is in the menu of a banner's menu button. */
static gboolean
choose_from_banner(GtkWidget *widget, const char *name)
{
  GMenuModel *menu = MLN_IS_BANNER(gtk_widget_get_parent(widget))
                         ? gtk_menu_button_get_menu_model(GTK_MENU_BUTTON(widget))
                         : NULL;

  for (int i = 0; menu && i < g_menu_model_get_n_items(menu); i++) {
    g_autofree char *label = NULL;
    g_autofree char *action = NULL;
    g_autoptr(GVariant) target = g_menu_model_get_item_attribute_value(menu, i, "target", NULL);

    if (g_menu_model_get_item_attribute(menu, i, "label", "s", &label) && same_label(label, name) &&
        g_menu_model_get_item_attribute(menu, i, "action", "s", &action))
      return gtk_widget_activate_action_variant(widget, action, target);
  }
  return FALSE;
}

gboolean
drive_try_click(const char *name)
{
  GtkWidget *button = drive_find_button(name);

  if (!button)
    return search_windows((Query){GTK_TYPE_MENU_BUTTON, choose_from_banner, name}) != NULL;
  if (!gtk_widget_is_sensitive(button))
    return FALSE;
  g_signal_emit_by_name(button, "clicked");
  return TRUE;
}

void
drive_click(const char *name)
{
  g_test_message("Clicking “%s”", name);
  UNTIL(drive_try_click(name));
  drive_pass(30);
}

void
drive_action(const char *name)
{
  UNTIL(g_action_group_get_action_enabled(G_ACTION_GROUP(drive.window), name));
  g_action_group_activate_action(G_ACTION_GROUP(drive.window), name, NULL);
  drive_pass(30);
}

void
drive_type(const char *name, const char *text)
{
  gtk_editable_set_text(GTK_EDITABLE(drive_get(GTK_TYPE_EDITABLE, name)), text);
}

void
drive_save_as(const char *path)
{
  GtkWidget *save;

  UNTIL((save = drive_find_button("Save")) && GTK_IS_FILE_CHOOSER(gtk_widget_get_root(save)));
  gtk_file_chooser_set_current_name(GTK_FILE_CHOOSER(gtk_widget_get_root(save)), path);
  drive_click("Save");
}

static gboolean
try_choose(GtkDropDown *chooser, const char *item)
{
  GListModel *items = gtk_drop_down_get_model(chooser);

  for (guint i = 0; i < g_list_model_get_n_items(items); i++)
    if (g_str_equal(gtk_string_list_get_string(GTK_STRING_LIST(items), i), item)) {
      gtk_drop_down_set_selected(chooser, i);
      return TRUE;
    }
  return FALSE;
}

/* Which items there are may depend on a report that is yet to come. */
void
drive_choose(const char *name, const char *item)
{
  UNTIL(try_choose(GTK_DROP_DOWN(drive_get(GTK_TYPE_DROP_DOWN, name)), item));
}

const char *
drive_chosen(const char *name)
{
  return gtk_string_object_get_string(
      gtk_drop_down_get_selected_item(GTK_DROP_DOWN(drive_get(GTK_TYPE_DROP_DOWN, name))));
}

void
drive_slide(const char *name, int value)
{
  GtkWidget *scale;

  /* Its row may be built anew meanwhile. */
  UNTIL(!gtk_widget_has_css_class(scale = drive_get(GTK_TYPE_SCALE, name), "unknown"));
  gtk_range_set_value(GTK_RANGE(scale), value);
}

int
drive_slider(const char *name)
{
  return (int)gtk_range_get_value(GTK_RANGE(drive_get(GTK_TYPE_SCALE, name)));
}

static gboolean
has_page(GtkWidget *stack, const char *name)
{
  GtkWidget *child = adw_view_stack_get_child_by_name(ADW_VIEW_STACK(stack), name);

  return child &&
         adw_view_stack_page_get_visible(adw_view_stack_get_page(ADW_VIEW_STACK(stack), child));
}

gboolean
drive_try_tool(const char *tab, const char *title)
{
  GtkWidget *button = drive_find_button(tab);

  if (button)
    g_signal_emit_by_name(button, "clicked");

  GtkWidget *row = button ? drive_find(ADW_TYPE_ACTION_ROW, title) : NULL;
  if (row)
    g_signal_emit_by_name(row, "activated");
  return row != NULL;
}

void
drive_step(const char *title)
{
  UNTIL(drive_try_tool("Set Up", title));
  drive_pass(30);
}

void
drive_site_page(const char *name)
{
  g_assert_true(gtk_widget_activate_action(drive.window, "win.site-page", "s", name));
  drive_pass(30);
}

void
drive_page(const char *name)
{
  GtkWidget *stack;

  if (drive_find_button("Set Up")) {
    UNTIL(drive_try_tool("Control", mln_page_find(name)->label));
    drive_pass(30);
    return;
  }
  UNTIL((stack = search_windows((Query){ADW_TYPE_VIEW_STACK, has_page, name})));
  adw_view_stack_set_visible_child_name(ADW_VIEW_STACK(stack), name);
  drive_pass(30);
}

void
drive_more(void)
{
  g_signal_emit_by_name(drive_get(ADW_TYPE_ACTION_ROW, "More"), "activated");
}

void
drive_search(const char *text)
{
  drive_action("search");
  drive_type("Search the Site", text);
  g_signal_emit_by_name(drive_get(GTK_TYPE_SEARCH_ENTRY, "Search the Site"), "activate");
}

MlnDisplay *
drive_display(const char *name)
{
  g_autoptr(GPtrArray) found = mln_site_find_named(drive.workspace->engine->site, name);

  g_assert_cmpuint(found->len, ==, 1);
  return found->pdata[0];
}

void
drive_select(const char *name)
{
  g_autoptr(GPtrArray) found = mln_site_find_named(drive.workspace->engine->site, name);

  g_assert_true(mln_workspace_select_named(drive.workspace, name));
  for (guint i = 0; i < found->len; i++)
    UNTIL(mln_display_get_state(found->pdata[i]) != MLN_STATE_CONNECTING);
  drive_pass(30);
}

MlnSimPanel *
drive_panel(const char *name)
{
  const MlnAddress *address = mln_display_get_address(drive_display(name));

  for (guint i = 0; i < drive.demo->lines->len; i++)
    if (((const MlnSimLine *)drive.demo->lines->pdata[i])->port == address->endpoint.port)
      return mln_sim_line_panel(
          drive.demo->lines->pdata[i],
          MIN(MAX(address->id, 1), ((const MlnSimLine *)drive.demo->lines->pdata[i])->panels->len) -
              1);
  g_assert_not_reached();
}

gboolean
drive_holds(const char *name, const char *feature, const char *value)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();
  MlnValue own = mln_sim_panel_get(drive_panel(name), feature);
  g_autofree char *text = mln_value_to_string(&own);

  return g_str_equal(text, value);
}

void
drive_put(const char *name, const char *feature, MlnValue value)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  mln_sim_panel_put(drive_panel(name), feature, value);
}

void
drive_manner(const char *name, const char *feature, MlnSimManner manner)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  mln_sim_panel_slot(drive_panel(name), feature)->manner = manner;
}

void
drive_unplug(const char *name, gboolean dead)
{
  g_autoptr(GMutexLocker) held = mln_demo_hold();

  drive_panel(name)->dead = dead;
}
