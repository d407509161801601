#include "frames.h"

static void
on_painted(GdkFrameClock *clock)
{
  g_print("frame %" G_GINT64_FORMAT "\n", g_get_monotonic_time());
  g_signal_handlers_disconnect_by_func(clock, on_painted, NULL);
}

static void
on_realized(GtkWidget *window)
{
  g_signal_connect(gtk_widget_get_frame_clock(window), "after-paint", G_CALLBACK(on_painted), NULL);
}

void
frames_report_first(GtkWidget *window)
{
  g_signal_connect_after(window, "realize", G_CALLBACK(on_realized), NULL);
}

double
frames_memory_mb(void)
{
  g_autofree char *status = NULL;

  g_file_get_contents("/proc/self/status", &status, NULL, NULL);
  return g_ascii_strtod(strstr(status, "VmHWM:") + strlen("VmHWM:"), NULL) / 1024;
}
