#include "ui/actions/actions.h"

#include "ui/window/window-private.h"

/* A window keeps its workspace for life, so another site gets another window. */
static void
on_open_workspace(GtkWindow *window, MlnWorkspace *workspace)
{
  gtk_window_present(
      GTK_WINDOW(mln_window_new_with_actions(gtk_window_get_application(window), workspace)));
  gtk_window_close(window);
}

MlnWindow *
mln_window_new_with_actions(GtkApplication *application, MlnWorkspace *workspace)
{
  MlnWindow *window = mln_window_new(application, workspace);

  mln_window_add_site_actions(window);
  mln_window_add_selection_actions(window);
  mln_window_add_tool_actions(window);
  mln_window_add_pattern_actions(window);

  g_signal_connect(window, "open-workspace", G_CALLBACK(on_open_workspace), NULL);
  mln_window_start(window);
  return window;
}
