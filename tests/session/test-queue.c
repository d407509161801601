/* What goes first on a link, what is merged, and what becomes of calls that are given up. */

#include "display/batch.h"
#include "link/worker.h"
#include "support/chain.h"

static void
test_one_in_flight(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 2);
  g_autoptr(MlnDisplay) first = rig_display(line->port, 1, "pn-55d3");
  g_autoptr(MlnDisplay) second = rig_display(line->port, 2, "pn-55d3");
  RigCall calls[2] = {0};

  line->latency_ms = 20;
  mln_sim_line_set_faults(line, MLN_FAULT_ONE_CLIENT, 0, 1);
  start_read(first, "brightness;contrast;volume", MLN_PRIORITY_USER, NULL, &calls[0]);
  start_read(second, "input", MLN_PRIORITY_USER, NULL, &calls[1]);
  g_assert_cmpint(await_code(&calls[0]), ==, SUCCEEDED);
  g_assert_cmpint(await_code(&calls[1]), ==, SUCCEEDED);
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), ==, 20);
  g_assert_cmpint(heard_at(line, 2) - heard_at(line, 1), ==, 20);
  assert_heard(line, "33, 45, 2@AD");
}

static void
test_priorities(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 2);
  g_autoptr(MlnDisplay) first = rig_display(line->port, 1, "pn-55d3");
  g_autoptr(MlnDisplay) second = rig_display(line->port, 2, "pn-55d3");
  RigCall calls[3] = {0};

  line->latency_ms = 20;
  start_read(first, "power;temperature", MLN_PRIORITY_BACKGROUND, NULL, &calls[0]);
  rig_settle();
  start_read(first, "brightness", MLN_PRIORITY_VISIBLE, NULL, &calls[1]);
  start_write(second, "cold-start=on", MLN_WRITE_PLAIN, NULL, &calls[2]);
  for (int i = 0; i < 3; i++)
    g_assert_cmpint(await_code(&calls[i]), ==, SUCCEEDED);
  assert_heard(line, "19, 2@A3 01, 2@A4, 33, 2F");
}

static void
test_poll_queued_once(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  RigCall calls[20] = {0};

  line->latency_ms = 20;
  for (int i = 0; i < 20; i++)
    start_read(display, "power;input", MLN_PRIORITY_BACKGROUND, NULL, &calls[i]);
  for (int i = 0; i < 20; i++)
    g_assert_cmpint(await_code(&calls[i]), ==, SUCCEEDED);
  assert_heard(line, "19, AD");
}

static void
test_writes_replace_and_merge(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  g_autoptr(MlnSettings) newest = rig_settings("brightness=16");
  g_autoptr(MlnBatch) batch = mln_batch_new();
  const MlnStep *step = mln_batch_add(batch, display, newest);
  RigCall calls[3] = {0};

  line->latency_ms = 20;
  put_report(first_panel(line), "brightness", "01 02 03 04 05 06 07");
  start_write(display, "brightness=10", MLN_WRITE_PLAIN, NULL, &calls[0]);
  start_write(display, "contrast=32", MLN_WRITE_PLAIN, NULL, &calls[1]);
  mln_batch_write_async(batch, MLN_WRITE_PLAIN, NULL, rig_done, &calls[2]);
  g_assert_cmpint(await_code(&calls[0]), ==, MLN_ERROR_SUPERSEDED);
  g_assert_cmpint(mln_display_get_reading(display, "brightness").state, ==, MLN_READING_PENDING);
  g_assert_cmpint(await_code(&calls[1]), ==, SUCCEEDED);
  rig_wait(&calls[2]);
  g_clear_object(&calls[2].result);
  g_assert_no_error((GError *)mln_step_error(step));
  assert_heard(line, "33, 32 10 02 20 04 05 06 07, 33");
  g_assert_cmpint(mln_display_get_reading(display, "brightness").state, ==, MLN_READING_CONFIRMED);
}

static void
test_fresh_neighbours(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  assert_reads(display, "contrast", "50");
  mln_sim_panel_put(first_panel(line), "contrast", mln_value_number(77));
  assert_writes(display, "brightness=5");
  assert_holds(line, "contrast", "77");
}

static void
drag(MlnDisplay *display, const char *name, int from, int to, guint step_ms)
{
  for (int value = from; value <= to; value++) {
    g_autoptr(MlnSettings) change = mln_settings_new_one(name, mln_value_number(value));

    mln_display_write_async(display, change, MLN_WRITE_LIVE, NULL, NULL, NULL);
    rig_pass(step_ms);
  }
}

static void
test_drag(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  const MlnSimSlot *video = mln_sim_panel_slot(first_panel(line), "brightness");

  line->latency_ms = 50;
  drag(display, "brightness", 1, 100, 10);
  g_assert_cmpuint(video->gets, ==, 1);
  g_assert_cmpuint(video->sets, <=, 20);
  mln_display_end_drag(display);
  rig_pass(50);
  assert_holds(line, "brightness", "100");
  rig_pass(100);
  g_assert_cmpuint(video->gets, ==, 2);
  g_assert_false(mln_display_is_writing(display));

  mln_sim_panel_put(first_panel(line), "contrast", mln_value_number(77));
  drag(display, "brightness", 1, 20, 10);
  assert_holds(line, "contrast", "77");
}

static void
test_drag_sees_polls(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  drag(display, "brightness", 1, 1, 1000);
  mln_sim_panel_put(first_panel(line), "contrast", mln_value_number(77));
  assert_reads(display, "contrast", "77");
  drag(display, "brightness", 2, 2, 1000);
  assert_holds(line, "contrast", "77");
}

/* On the PN-46D3, brightness has a command of its own and is a byte of the video command too. */
static void
test_drag_after_shortcut(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  drag(display, "contrast", 1, 1, 1000);
  drag(display, "brightness", 9, 9, 1000);
  drag(display, "contrast", 2, 2, 1000);
  assert_holds(line, "brightness", "9");
  assert_holds(line, "contrast", "2");
}

static void
test_drag_then_action(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  RigCall call = {0};

  start_write(display, "volume=40", MLN_WRITE_LIVE, NULL, &call);
  rig_settle();
  assert_writes(display, "key=volume-up");
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  assert_holds(line, "volume", "41");
}

static void
test_order_of_changes(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  assert_writes(display, "power=off;backlight=16;input=dp1");
  assert_heard(line, "AC 0A 00 00 00, AD, 30 10, 31, 19, 18 01, 19");
  assert_writes(display, "backlight=32;power=on");
  assert_heard(line, "19, 18 02, 19, 30 20, 31");
}

static void
test_springs_back(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  MlnSimSlot *video = mln_sim_panel_slot(first_panel(line), "brightness");

  video->manner = MLN_SIM_IGNORES_SET;
  g_assert_cmpint(write_code(display, "brightness=5"), ==, MLN_ERROR_NOT_APPLIED);
  video->manner = MLN_SIM_REFUSES_SET;
  g_assert_cmpint(write_code(display, "brightness=5"), ==, MLN_ERROR_REFUSED);
  MlnReading reading = mln_display_get_reading(display, "brightness");
  g_assert_cmpint(reading.value.number, ==, 70);
  g_assert_error(reading.problem, MLN_ERROR, MLN_ERROR_REFUSED);

  video->manner = MLN_SIM_OBEYS;
  assert_writes(display, "brightness=5");
  g_assert_null(mln_display_get_reading(display, "brightness").problem);
}

static void
test_refused_shortcut(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  assert_reads(display, "brightness", "70");
  mln_sim_panel_slot(first_panel(line), "brightness")->manner = MLN_SIM_REFUSES_ALL;
  g_assert_cmpint(read_code(display, "brightness"), ==, MLN_ERROR_REFUSED);
  g_assert_cmpint(mln_display_get_reading(display, "brightness").state, ==,
                  MLN_READING_UNAVAILABLE);
}

static void
test_nothing_sent_for_bad_input(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  g_assert_cmpint(write_code(display, "brightness=101"), ==, MLN_ERROR_BAD_INPUT);
  g_assert_cmpint(write_code(display, "language=de"), ==, MLN_ERROR_NO_FEATURE);
  g_assert_cmpint(write_code(display, "red-gain=1"), !=, SUCCEEDED);
  g_assert_cmpint(read_code(display, "audio-out-volume"), ==, MLN_ERROR_NO_FEATURE);
  assert_heard(line, "");
}

static void
test_dead_display_holds_up_nobody(void)
{
  g_autoptr(MlnSimLine) dead = rig_line("pn-55d3", 1);
  g_autoptr(MlnSimLine) alive = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) silent = rig_display(dead->port, 1, "pn-55d3");
  g_autoptr(MlnDisplay) display = rig_display(alive->port, 1, "pn-55d3");
  RigCall call = {0};

  /* The first answer on a connection has a wait of its own. */
  assert_reads(display, "power", "on");

  gint64 start = now_ms();
  first_panel(dead)->dead = TRUE;
  start_read(silent, "power", MLN_PRIORITY_USER, NULL, &call);
  assert_writes(display, "brightness=5");
  g_assert_cmpint(now_ms(), ==, start);
  g_assert_cmpint(await_code(&call), ==, MLN_ERROR_SILENT);
}

static void
test_cancel(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  RigCall calls[2] = {0};

  line->latency_ms = 20;
  assert_reads(display, "backlight", "80");
  start_write(display, "backlight=16", MLN_WRITE_PLAIN, cancellable, &calls[0]);
  start_write(display, "key=menu", MLN_WRITE_PLAIN, cancellable, &calls[1]);
  rig_settle();
  g_cancellable_cancel(cancellable);
  g_assert_cmpint(await_code(&calls[0]), ==, CANCELLED);
  g_assert_cmpint(await_code(&calls[1]), ==, CANCELLED);
  g_assert_cmpint(mln_display_get_reading(display, "backlight").state, ==, MLN_READING_STALE);

  start_read(display, "input", MLN_PRIORITY_USER, cancellable, &calls[0]);
  g_assert_cmpint(await_code(&calls[0]), ==, CANCELLED);
  assert_reads(display, "backlight", "16");
  assert_heard(line, "31, 30 10, 31");
}

typedef enum {
  BY_CANCELLING,
  BY_DISCONNECTING,
  BY_QUITTING,
} Interruption;

static void
interrupt_after(const char *model, guint ms, Interruption how)
{
  g_autoptr(MlnSimLine) line = rig_line(model, 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, NULL);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  MlnDisplay *alive = display;
  RigCall calls[3] = {0};

  line->latency_ms = 20;
  g_object_add_weak_pointer(G_OBJECT(display), (gpointer *)&alive);
  start_write(display, "brightness=5;power=on", MLN_WRITE_PLAIN, cancellable, &calls[0]);
  start_read(display, "input;volume", MLN_PRIORITY_BACKGROUND, cancellable, &calls[1]);
  mln_display_flush_async(display, TRUE, cancellable, rig_done, &calls[2]);
  if (ms > 0)
    rig_pass(ms);
  if (how == BY_CANCELLING)
    g_cancellable_cancel(cancellable);
  else if (how == BY_DISCONNECTING)
    mln_display_disconnect(display);
  g_clear_object(&display);
  if (how == BY_QUITTING)
    mln_worker_stop();

  rig_settle();
  for (int i = 0; i < 3; i++) {
    g_assert_cmpuint(calls[i].times, ==, 1);
    g_assert_cmpint(await_code(&calls[i]), <, 0);
  }
  g_assert_null(alive);
  rig_pass(60000);
  for (int i = 0; i < 3; i++)
    g_assert_cmpuint(calls[i].times, ==, 0);
  rig_assert_lawful(line);
}

static void
test_interrupt_at_every_step(void)
{
  for (Interruption how = BY_CANCELLING; how <= BY_QUITTING; how++) {
    for (guint ms = 0; ms < 220; ms += 19)
      interrupt_after("pn-55d3", ms, how);
    for (guint ms = 1510; ms < 10000; ms += 605)
      interrupt_after("iiyama", ms, how);
  }
}

static void
drop_display(MlnDisplay *display, MlnDisplay **holder)
{
  g_clear_object(holder);
}

/* The save after a burst reports to a display that no call is holding. */
static void
test_dropped_in_a_handler(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  MlnDisplay *display = rig_display(line->port, 1, "iiyama");

  assert_writes(display, "brightness=5");
  first_panel(line)->dead = TRUE;
  g_signal_connect(display, "changed", G_CALLBACK(drop_display), &display);
  rig_pass(10000);
  g_assert_null(display);
}

void
add_queue_tests(void)
{
  add_test("/queue/one-in-flight", test_one_in_flight);
  add_test("/queue/priorities", test_priorities);
  add_test("/queue/poll-queued-once", test_poll_queued_once);
  add_test("/queue/writes-replace-and-merge", test_writes_replace_and_merge);
  add_test("/queue/fresh-neighbours", test_fresh_neighbours);
  add_test("/queue/drag", test_drag);
  add_test("/queue/drag-sees-polls", test_drag_sees_polls);
  add_test("/queue/drag-after-shortcut", test_drag_after_shortcut);
  add_test("/queue/drag-then-action", test_drag_then_action);
  add_test("/queue/order-of-changes", test_order_of_changes);
  add_test("/queue/springs-back", test_springs_back);
  add_test("/queue/refused-shortcut", test_refused_shortcut);
  add_test("/queue/nothing-sent-for-bad-input", test_nothing_sent_for_bad_input);
  add_test("/queue/dead-display-holds-up-nobody", test_dead_display_holds_up_nobody);

  add_test("/queue/cancel", test_cancel);
  add_test("/queue/interrupt-at-every-step", test_interrupt_at_every_step);
  add_test("/queue/dropped-in-a-handler", test_dropped_in_a_handler);
}
