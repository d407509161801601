#include "chance.h"

#include "../drive.h"
#include "link/traffic.h"
#include "link/worker.h"

#define WORK_PER_DRAWING 4

static GRand *dice;

void
chance_seed(guint32 seed)
{
  if (!dice)
    dice = g_rand_new();
  g_rand_set_seed(dice, seed);
}

guint
below(guint count)
{
  return (guint)g_rand_int_range(dice, 0, (gint32)count);
}

static gboolean
note_idle(gpointer idle)
{
  *(gboolean *)idle = TRUE;
  return G_SOURCE_REMOVE;
}

static void
run_down_to(int priority)
{
  gboolean idle = FALSE;

  g_idle_add_full(priority, note_idle, &idle, NULL);
  while (!idle)
    g_main_context_iteration(NULL, TRUE);
}

static void
hasten_mailbox(gpointer unused)
{
  g_source_set_priority(g_main_current_source(), G_PRIORITY_DEFAULT);
}

/* A frame after every reply would take nearly all the time, so the engine's mail is put ahead of
 * drawing, which gets a share of the time instead. */
static void
draw_now_and_then(void)
{
  static gint64 due;
  gint64 began = g_get_monotonic_time();

  if (!due)
    mln_mailbox_post(g_main_context_default(), hasten_mailbox, NULL);
  if (began < due)
    return;
  run_down_to(G_PRIORITY_LOW);
  due = g_get_monotonic_time() + (g_get_monotonic_time() - began) * WORK_PER_DRAWING;
}

/* Until no frame is between the worker and the panels, and no mail is between the worker and the
 * engine. Whatever was left over would arrive sooner if there happened to be a drawing. */
static void
exchange_frames(void)
{
  const MlnSimLine *line = drive.demo->lines->pdata[0];
  guint64 seen;
  gboolean has_worked;

  draw_now_and_then();
  do {
    seen = mln_traffic_last_serial() + line->exchanges;
    mln_clock_wait_for_holds();
    mln_worker_sync();
    run_down_to(G_PRIORITY_DEFAULT + 1);
    has_worked = mln_worker_sync();
  } while (has_worked || seen != mln_traffic_last_serial() + line->exchanges);
}

void
pass(guint ms)
{
  MlnTime end = mln_clock_now() + MLN_MS(ms);

  for (exchange_frames(); mln_clock_now() < end; exchange_frames()) {
    MlnTime next = mln_clock_next_deadline();

    mln_clock_advance_to(MIN(next, end));
  }
}

void
close_dialogs(void)
{
  GListModel *windows = gtk_window_get_toplevels();

  for (guint i = g_list_model_get_n_items(windows); i-- > 0;) {
    g_autoptr(GtkWidget) window = g_list_model_get_item(windows, i);

    if (window && window != drive.window)
      gtk_window_close(GTK_WINDOW(window));
  }
}

/* GTK 4.8 leaks whatever is drawn into an empty clip, which some of the sidebar's frames are, and
 * has no frame pointers by which a suppression could tell. The window's other tests look for leaks.
 */
int
__lsan_is_turned_off(void) // NOLINT(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp)
{
  return TRUE;
}
