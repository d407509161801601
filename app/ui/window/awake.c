#include "ui/window/awake.h"

#define HOLD "mln-awake"

/* Suspend is inhibited only after this delay, so that short jobs cause no request to the
 * desktop. */
#define DELAY_MS 500

typedef struct {
  gboolean is_asked;
  guint cookie; /* 0 if the desktop could not be asked */
  MlnTimer timer;
} Hold;

static GtkApplication *
application(void)
{
  return GTK_APPLICATION(g_application_get_default());
}

static void
release(Hold *hold)
{
  mln_timer_stop(&hold->timer);
  if (hold->cookie && application())
    gtk_application_uninhibit(application(), hold->cookie);
  hold->cookie = 0;
  hold->is_asked = FALSE;
}

static void
hold_free(Hold *hold)
{
  release(hold);
  g_free(hold);
}

static void
take(gpointer owner)
{
  Hold *hold = owner;

  hold->is_asked = TRUE;
  hold->cookie = gtk_application_inhibit(application(), NULL, GTK_APPLICATION_INHIBIT_SUSPEND,
                                         _("Displays are being changed or read"));
}

static void
update(MlnWorkspace *workspace)
{
  Hold *hold = g_object_get_data(G_OBJECT(workspace), HOLD);

  if (mln_job_list_get_running(workspace->engine->jobs)->len == 0)
    release(hold);
  else if (!hold->is_asked && !mln_timer_is_set(&hold->timer))
    mln_timer_set_in(&hold->timer, DELAY_MS);
}

void
mln_stay_awake_for_jobs(MlnWorkspace *workspace)
{
  Hold *hold = g_new0(Hold, 1);

  mln_timer_init(&hold->timer, take, hold);
  g_object_set_data_full(G_OBJECT(workspace), HOLD, hold, (GDestroyNotify)hold_free);
  MLN_CONNECT(workspace->engine->jobs, "started", update, workspace);
  MLN_CONNECT(workspace->engine->jobs, "ended", update, workspace);
}

static void
on_unmapped(GtkWindow *window, gpointer cookie)
{
  g_signal_handlers_disconnect_by_func(window, on_unmapped, cookie);
  gtk_application_uninhibit(application(), GPOINTER_TO_UINT(cookie));
}

void
mln_stay_lit_for(GtkWindow *window)
{
  /* On Wayland, GTK inhibits idling only for windows that belong to the application. */
  gtk_window_set_application(window, application());

  guint cookie = gtk_application_inhibit(application(), window, GTK_APPLICATION_INHIBIT_IDLE,
                                         _("A test pattern is showing"));

  if (cookie)
    g_signal_connect(window, "unmap", G_CALLBACK(on_unmapped), GUINT_TO_POINTER(cookie));
}
