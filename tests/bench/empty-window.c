/* What the window's figures are measured against: libadwaita with nothing in it. It prints the time
 * of its first frame, and its memory a moment later. */

#include "frames.h"

static void
report_memory(gpointer application)
{
  g_print("memory %f\n", frames_memory_mb());
  g_application_quit(application);
}

static void
on_activate(GtkApplication *application)
{
  GtkWidget *window =
      g_object_new(ADW_TYPE_APPLICATION_WINDOW, "application", application, "default-width", 1020,
                   "default-height", 720, "content", adw_header_bar_new(), NULL);

  frames_report_first(window);
  gtk_window_present(GTK_WINDOW(window));
  g_timeout_add_once(500, report_memory, application);
}

int
main(int argc, char **argv)
{
  g_autoptr(AdwApplication) application =
      adw_application_new("app.mullion.Empty", G_APPLICATION_NON_UNIQUE);

  g_signal_connect(application, "activate", G_CALLBACK(on_activate), NULL);
  return g_application_run(G_APPLICATION(application), argc, argv);
}
