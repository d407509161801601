/* Real input from xdotool, and waiting until GTK has dealt with it. */

#include "drive.h"

static void
note_exited(GObject *process, GAsyncResult *result, gpointer exited)
{
  g_assert_true(g_subprocess_wait_check_finish(G_SUBPROCESS(process), result, NULL));
  *(gboolean *)exited = TRUE;
}

void
drive_await_frame(GtkWidget *window)
{
  if (!gtk_widget_get_mapped(window))
    return;

  GdkFrameClock *clock = gtk_widget_get_frame_clock(window);
  gint64 last = gdk_frame_clock_get_frame_counter(clock);
  gdk_display_sync(gdk_display_get_default());
  gdk_frame_clock_request_phase(clock, GDK_FRAME_CLOCK_PHASE_LAYOUT);
  UNTIL(!gtk_widget_get_mapped(window) || gdk_frame_clock_get_frame_counter(clock) > last);
}

/* Moves @point to where @widget is after the next frame. TRUE if it was there already. */
static gboolean
stands_at(GtkWidget *widget, double across, graphene_point_t *point)
{
  graphene_point_t old = *point;

  drive_await_frame(drive.window);
  return gtk_widget_get_width(widget) > 0 &&
         gtk_widget_compute_point(
             widget, drive.window,
             &GRAPHENE_POINT_INIT((float)(gtk_widget_get_width(widget) * across),
                                  (float)gtk_widget_get_height(widget) / 2),
             point) &&
         graphene_point_equal(point, &old);
}

void
drive_pointer(GtkWidget *widget, double across, const char *command)
{
  /* The input may close it. */
  g_autoptr(GtkWidget) window = g_object_ref(drive.window);
  graphene_point_t point = {-1, -1};
  gboolean exited = FALSE;
  double left;
  double top;

  UNTIL(stands_at(widget, across, &point));
  /* With no window manager, the main window is at the screen's corner. */
  gtk_native_get_surface_transform(GTK_NATIVE(drive.window), &left, &top);
  g_autofree char *line =
      g_strdup_printf("xdotool mousemove %d %d sleep 0.05 %s", (int)left + (int)point.x,
                      (int)top + (int)point.y, command);
  g_auto(GStrv) words = g_strsplit(g_strstrip(line), " ", -1);
  g_autoptr(GSubprocess) process =
      g_subprocess_newv((const char *const *)words, G_SUBPROCESS_FLAGS_NONE, NULL);
  g_subprocess_wait_check_async(process, NULL, note_exited, &exited);
  UNTIL(exited);
  drive_await_frame(window);
  drive_pass(30);
  /* Input that came during that frame was put off until its end. */
  drive_await_frame(window);
}
