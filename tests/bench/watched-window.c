/* The real application, with a stopwatch. It prints the time of its first frame. With BENCH_SOAK
 * set, it then scrolls its list while every display is polled, and afterwards sits idle. */

#include "base/program.h"
#include "frames.h"
#include "link/worker.h"
#include "ui/application.h"

#include <time.h>

#define SETTLE_MS 1500
#define SCROLL_MS 35000
#define IDLE_MS 60000
#define PIXELS_PER_FRAME 23

static GtkWidget *window;
static guint scroller;
static gboolean timing;
static gint64 turn_began;
static gint64 frame_began;
static gint64 frame_us; /* within this turn of the main loop */
static gint64 longest_us;
static gint64 longest_frame_us;
static gint64 idle_cpu_us;

static gint64
cpu_us(clockid_t clock)
{
  struct timespec time;

  clock_gettime(clock, &time);
  return time.tv_sec * G_USEC_PER_SEC + time.tv_nsec / 1000;
}

/* All that the main loop does between two waits is one turn. */
static int
timed_poll(GPollFD *fds, guint count, int timeout)
{
  if (timing) {
    longest_us = MAX(longest_us, g_get_monotonic_time() - turn_began - frame_us);
    longest_frame_us = MAX(longest_frame_us, frame_us);
  }
  int ready = g_poll(fds, count, timeout);
  turn_began = g_get_monotonic_time();
  frame_us = 0;
  return ready;
}

static void
on_frame_begins(void)
{
  frame_began = g_get_monotonic_time();
}

static void
on_frame_ends(void)
{
  frame_us += g_get_monotonic_time() - frame_began;
}

static GtkWidget *
find_list(GtkWidget *widget)
{
  GtkWidget *found = GTK_IS_LIST_VIEW(widget) ? widget : NULL;

  for (GtkWidget *child = gtk_widget_get_first_child(widget); child && !found;
       child = gtk_widget_get_next_sibling(child))
    found = find_list(child);
  return found;
}

/* Rooms of a hundred start closed, which leaves nothing to scroll. This goes from the last row to
 * the first, since opening a room changes the rows below it. */
static void
open_rooms(GtkWidget *widget)
{
  g_autoptr(GPtrArray) children = g_ptr_array_new_with_free_func(g_object_unref);

  if (GTK_IS_BUTTON(widget) && gtk_widget_has_css_class(widget, "expander")) {
    g_signal_emit_by_name(widget, "clicked");
    return;
  }
  for (GtkWidget *child = gtk_widget_get_last_child(widget); child;
       child = gtk_widget_get_prev_sibling(child))
    g_ptr_array_add(children, g_object_ref(child));
  for (guint i = 0; i < children->len; i++)
    open_rooms(children->pdata[i]);
}

static gboolean
scroll(GtkWidget *list, GdkFrameClock *clock, gpointer unused)
{
  GtkAdjustment *position = gtk_scrollable_get_vadjustment(GTK_SCROLLABLE(list));
  static int step = PIXELS_PER_FRAME;
  double before = gtk_adjustment_get_value(position);

  gtk_adjustment_set_value(position, before + step);
  step = gtk_adjustment_get_value(position) == before ? -step : step;
  return G_SOURCE_CONTINUE;
}

static void
finish(gpointer unused)
{
  g_print("idle %f\nmemory %f\n",
          (double)(cpu_us(CLOCK_PROCESS_CPUTIME_ID) - idle_cpu_us) / 10 / IDLE_MS,
          frames_memory_mb());
  gtk_window_close(GTK_WINDOW(window));
}

static void
rest(gpointer unused)
{
  GtkListView *list = GTK_LIST_VIEW(find_list(window));

  g_assert_cmpuint(g_list_model_get_n_items(G_LIST_MODEL(gtk_list_view_get_model(list))), >, 1000);
  timing = FALSE;
  gtk_widget_remove_tick_callback(find_list(window), scroller);
  g_print("stall %f\nslowest %f\n", (double)longest_us / 1000, (double)longest_frame_us / 1000);
  idle_cpu_us = cpu_us(CLOCK_PROCESS_CPUTIME_ID);
  g_timeout_add_once(IDLE_MS, finish, NULL);
}

static void
begin_scrolling(gpointer unused)
{
  g_signal_connect(gtk_widget_get_frame_clock(window), "before-paint", on_frame_begins, NULL);
  g_signal_connect_after(gtk_widget_get_frame_clock(window), "after-paint", on_frame_ends, NULL);
  g_main_context_set_poll_func(NULL, timed_poll);
  turn_began = g_get_monotonic_time();
  timing = TRUE;
  scroller = gtk_widget_add_tick_callback(find_list(window), scroll, NULL, NULL);
  g_timeout_add_once(SCROLL_MS, rest, NULL);
}

static void
begin(gpointer unused)
{
  if (!g_getenv("BENCH_SOAK")) {
    gtk_window_close(GTK_WINDOW(window));
    return;
  }
  open_rooms(find_list(window));
  g_idle_add_once(begin_scrolling, NULL);
}

static void
on_window_added(GtkApplication *application, GtkWidget *added)
{
  window = added;
  frames_report_first(window);
  g_timeout_add_once(SETTLE_MS, begin, NULL);
}

int
main(int argc, char **argv)
{
  mln_program_init();

  g_autoptr(MlnApplication) application = mln_application_new();
  g_signal_connect(application, "window-added", G_CALLBACK(on_window_added), NULL);
  int status = g_application_run(G_APPLICATION(application), argc, argv);
  mln_worker_stop();
  return status;
}
