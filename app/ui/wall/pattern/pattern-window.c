#include "ui/wall/pattern/pattern-window.h"

#include "ui/wall/pattern/marks.h"
#include "ui/wall/pattern/output.h"
#include "ui/widgets/toaster.h"

static void
draw(GtkDrawingArea *area, cairo_t *cr, int width, int height, gpointer user_data)
{
  const MlnWorkspace *workspace = user_data;
  int scale = gtk_widget_get_scale_factor(GTK_WIDGET(area));

  /* Draw in device pixels, whatever the scale factor. */
  cairo_scale(cr, 1.0 / scale, 1.0 / scale);
  width *= scale;
  height *= scale;

  mln_test_pattern_draw(workspace->pattern, workspace->pattern_wall, cr, width, height);
  if (workspace->matching)
    mln_marks_draw(workspace->matching, workspace->pattern_wall, cr, width, height);
}

/* The pattern window may cover the only screen, so it has keyboard shortcuts of its own. */
static gboolean
on_key(MlnWorkspace *workspace, guint key, guint code, GdkModifierType state,
       GtkEventController *controller)
{
  guint step = key == GDK_KEY_Right || key == GDK_KEY_space ? 1
               : key == GDK_KEY_Left                        ? MLN_N_TEST_PATTERNS - 1
                                                            : 0;

  if (key == GDK_KEY_Escape)
    gtk_window_close(GTK_WINDOW(gtk_event_controller_get_widget(controller)));
  else if (step == 1 && workspace->matching)
    mln_matching_proceed(workspace->matching);
  else if (step)
    mln_workspace_set_pattern(workspace, (workspace->pattern + step) % MLN_N_TEST_PATTERNS,
                              workspace->pattern_wall);
  return step || key == GDK_KEY_Escape;
}

static void
on_pressed(GtkWindow *window, int presses)
{
  if (presses == 2)
    gtk_window_close(window);
}

GtkWindow *
mln_pattern_window_new(MlnWorkspace *workspace, GdkMonitor *monitor)
{
  GtkWidget *area =
      g_object_new(GTK_TYPE_DRAWING_AREA, "accessible-role", GTK_ACCESSIBLE_ROLE_IMG, NULL);
  GtkWidget *toasts = g_object_new(GTK_TYPE_OVERLAY, "child", area, NULL);
  GtkWindow *window = g_object_new(GTK_TYPE_WINDOW, "title", _("Test Pattern"), "decorated", FALSE,
                                   "child", toasts, NULL);
  GtkEventController *keys = gtk_event_controller_key_new();
  GtkGesture *click = gtk_gesture_click_new();
  g_autoptr(AdwToast) hint = g_object_new(
      ADW_TYPE_TOAST, "title",
      _("The arrow keys change the pattern. Esc or a double click closes it."), "timeout", 5, NULL);
  GdkRectangle geometry;

  /* A toast that has the focus never times out, so keep the focus away from it. */
  gtk_widget_set_can_focus(toasts, FALSE);
  mln_name_widget(area, _("Test Pattern"));
  gtk_widget_set_cursor_from_name(area, "none");
  gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(area), draw, g_object_ref(workspace),
                                 g_object_unref);
  mln_toaster_show(mln_toaster_new(GTK_OVERLAY(toasts)), hint);
  MLN_CONNECT(workspace, "pattern", gtk_widget_queue_draw, area);
  MLN_CONNECT(workspace->engine->site, "edited", gtk_widget_queue_draw, area);
  MLN_CONNECT(keys, "key-pressed", on_key, workspace);
  MLN_CONNECT(click, "pressed", on_pressed, window);
  gtk_widget_add_controller(GTK_WIDGET(window), keys);
  gtk_widget_add_controller(area, GTK_EVENT_CONTROLLER(click));
  gdk_monitor_get_geometry(monitor, &geometry);
  gtk_window_set_default_size(window, geometry.width, geometry.height);
  gtk_window_fullscreen_on_monitor(window, monitor);
  return window;
}

static void
append_choice(GMenu *menu, const char *label, const char *action, int target)
{
  g_autoptr(GMenuItem) item = mln_menu_item_new(label, action, g_variant_new_int32(target));

  g_menu_append_item(menu, item);
}

GMenuModel *
mln_pattern_menu_new(void)
{
  GListModel *monitors = gdk_display_get_monitors(gdk_display_get_default());
  g_autoptr(GMenu) patterns = g_menu_new();
  g_autoptr(GMenu) outputs = g_menu_new();
  g_autoptr(GMenu) rest = g_menu_new();
  GMenu *menu = g_menu_new();

  for (MlnTestPattern pattern = 0; pattern < MLN_N_TEST_PATTERNS; pattern++)
    append_choice(patterns, mln_test_pattern_label(pattern), "win.pattern", (int)pattern);
  append_choice(outputs, _("Not Shown"), "win.pattern-output", -1);
  for (guint i = 0; i < g_list_model_get_n_items(monitors); i++) {
    g_autoptr(GdkMonitor) monitor = g_list_model_get_item(monitors, i);
    MlnOutput output = mln_output_of(monitor);
    g_autofree char *name = g_strdup_printf(
        "%u: %s (%d×%d)", i + 1,
        gdk_monitor_get_connector(monitor) ? gdk_monitor_get_connector(monitor) : "", output.width,
        output.height);
    /* Translators: an output, and its scaling. */
    g_autofree char *label =
        output.is_exact ? g_strdup(name)
                        : g_strdup_printf(_("%s, blurred by %d%% scaling"), name, output.percent);

    append_choice(outputs, label, "win.pattern-output", (int)i);
  }
  g_menu_append_submenu(rest, _("_Output"), G_MENU_MODEL(outputs));
  g_menu_append(rest, _("_Export as PNG…"), "win.export-pattern");
  g_menu_append_section(menu, NULL, G_MENU_MODEL(patterns));
  g_menu_append_section(menu, NULL, G_MENU_MODEL(rest));
  return G_MENU_MODEL(menu);
}
