/* iiyama's waits, standby and saving. The figures are those of section 3.1 of its manual. */

#include "display/describe.h"
#include "link/traffic.h"
#include "link/worker.h"
#include "support/chain.h"

/* A body starts with its type letter: 41 is A, 43 is C and 45 is E. */
#define GET_POWER "41 01 D6"
#define GET_BRIGHTNESS "43 00 10"
#define POWER_ON "41 C2 03 D6 00 01"
#define POWER_OFF "41 C2 03 D6 00 04"
#define SAVE "41 0C"

static MlnDisplay *
connect_to(MlnSimLine *line, guint8 id)
{
  MlnDisplay *display = rig_display(line->port, id, first_panel(line)->model->name);

  g_assert_cmpint(read_code(display, "power"), ==, SUCCEEDED);
  take_heard(line);
  return display;
}

static void
test_waits(void)
{
  static const struct {
    const char *model;
    const char *change;
    int ms;
  } cases[] = {
      {"iiyama", "power=off", 14000},       {"iiyama", "power=on", 14000},
      {"iiyama", "input=vga", 5000},        {"iiyama", "save", 1800},
      {"iiyama", "quick-save", 1800},       {"iiyama", "auto-adjust", 6000},
      {"iiyama", "factory-reset", 30000},   {"iiyama", "screen-reset", 30000},
      {"iiyama", "force-off", 15000},       {"iiyama", "mute=on", 600},
      {"iiyama-basic", "power=off", 14000}, {"iiyama-basic", "power=on", 14000},
      {"iiyama-basic", "input=vga", 5000},  {"iiyama-basic", "auto-adjust", 6000},
      {"iiyama-basic", "force-off", 15000}, {"iiyama-basic", "backlight=5", 600},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSimLine) line = rig_line(cases[i].model, 1);
    if (g_str_equal(cases[i].change, "power=on"))
      mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
    g_autoptr(MlnDisplay) display = connect_to(line, 1);
    guint set = g_str_has_prefix(cases[i].change, "power") ? 1 : 0;

    assert_writes(display, cases[i].change);
    g_assert_cmpint(read_code(display, "power"), ==, SUCCEEDED);
    g_assert_cmpint(heard_at(line, set + 1) - heard_at(line, set), >, cases[i].ms);
    g_assert_cmpint(heard_at(line, set + 1) - heard_at(line, set), <=, cases[i].ms + 100);
    rig_assert_lawful(line);
    mln_worker_stop();
  }
}

static void
test_gap_and_reply(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  line->latency_ms = 200;
  g_assert_cmpint(read_code(display, "brightness;contrast"), ==, SUCCEEDED);
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), >, 600);
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), <=, 630);
  line->latency_ms = 1500;
  g_assert_cmpint(read_code(display, "brightness;contrast"), ==, SUCCEEDED);
  g_assert_cmpint(heard_at(line, 3) - heard_at(line, 2), ==, 1500);
}

static void
test_long_wait_binds_one_display(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 2);
  g_autoptr(MlnDisplay) first = connect_to(line, 1);
  g_autoptr(MlnDisplay) second = connect_to(line, 2);
  RigCall calls[2] = {0};

  assert_writes(first, "power=off");
  take_heard(line);
  start_write(first, "power=on", MLN_WRITE_PLAIN, NULL, &calls[0]);
  while (line->heard->len < 2)
    rig_step();
  rig_pass(5500);
  g_autofree char *state = mln_display_describe_state(first);
  g_assert_cmpstr(state, ==, "Starting, 9 s");
  start_write(first, "mute=on", MLN_WRITE_PLAIN, NULL, &calls[1]);
  assert_reads(second, "brightness", "50");
  assert_heard(line, GET_POWER ", " POWER_ON ", 2@" GET_POWER ", 2@" GET_BRIGHTNESS);
  g_assert_cmpint(await_code(&calls[0]), ==, SUCCEEDED);
  g_assert_cmpint(await_code(&calls[1]), ==, SUCCEEDED);
  rig_assert_lawful(line);
}

static void
test_silence(void)
{
  static const struct {
    const char *change;
    guint sent;
    int told_ms;
  } cases[] = {{"mute=on", 1, 2000},
               {"input=vga", 1, 4000},
               {"factory-reset", 1, 31000},
               {"power=off", 2, 2000},
               {"auto-adjust", 1, 2000}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    g_autoptr(MlnDisplay) display = connect_to(line, 1);
    guint sent = cases[i].sent;
    RigCall call = {0};

    start_write(display, cases[i].change, MLN_WRITE_PLAIN, NULL, &call);
    while (line->heard->len < sent - 1)
      rig_step();
    first_panel(line)->dead = TRUE;
    g_assert_cmpint(await_code(&call), >=, 0);
    g_assert_cmpint(now_ms() - heard_at(line, sent - 1), ==, cases[i].told_ms);
    first_panel(line)->dead = FALSE;
    assert_reads(display, "power", "on");
    g_assert_cmpint(heard_at(line, sent) - heard_at(line, sent - 1), >, 30000);
    mln_worker_stop();
  }
}

static void
test_chain_outlives_a_dead_display(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 2);
  g_autoptr(MlnDisplay) first = connect_to(line, 1);
  g_autoptr(MlnDisplay) second = connect_to(line, 2);

  first_panel(line)->dead = TRUE;
  g_assert_cmpint(read_code(first, "brightness"), ==, MLN_ERROR_SILENT);
  assert_reads(second, "brightness", "50");
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), ==, 2000);
  g_autofree char *state = mln_display_describe_state(first);
  g_assert_cmpstr(state, ==, "No answer, next try in 29 s");
}

static void
test_standby(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  g_assert_cmpint(read_code(display, "brightness;input;temperature"), ==, MLN_ERROR_STANDBY);
  g_assert_cmpint(write_code(display, "mute=on;save"), ==, MLN_ERROR_STANDBY);
  g_assert_cmpint(read_code(display, "model-name;serial-number"), ==, SUCCEEDED);
  assert_heard(line, "41 C2 17, 41 C2 16");
}

static void
test_switched_by_remote(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  rig_pass(11000);
  g_assert_cmpint(read_code(display, "brightness"), ==, MLN_ERROR_STANDBY);
  assert_heard(line, GET_POWER ", " GET_POWER);

  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("on"));
  assert_writes(display, "power=on;mute=on");
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), >, 14000);
  g_assert_cmpuint(mln_sim_panel_slot(first_panel(line), "power")->sets, ==, 0);
}

static guint
count_saves(const MlnSimLine *line)
{
  return mln_sim_panel_slot(first_panel(line), "save")->sets;
}

static void
test_save_after_burst(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  assert_writes(display, "brightness=5;contrast=6");
  assert_writes(display, "mute=on");
  g_assert_cmpuint(count_saves(line), ==, 0);
  take_heard(line);
  rig_pass(120000);
  assert_heard(line, SAVE);
}

static void
test_save_before_off(void)
{
  static const char *const ways[] = {"power=off", "force-off"};

  for (gsize i = 0; i < G_N_ELEMENTS(ways); i++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    g_autoptr(MlnDisplay) display = connect_to(line, 1);

    assert_writes(display, "brightness=5");
    assert_writes(display, ways[i]);
    assert_holds(line, "brightness", "5");
    rig_pass(120000);
    g_assert_cmpuint(count_saves(line), ==, 1);
    rig_assert_lawful(line);
  }
}

static void
test_save_before_off_after_outage(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  assert_writes(display, "brightness=5");
  mln_sim_line_set_online(line, FALSE);
  g_assert_cmpint(flush_code(display, FALSE), ==, MLN_ERROR_UNCONFIRMED);
  mln_sim_line_set_online(line, TRUE);
  assert_writes(display, "power=off");
  assert_holds(line, "brightness", "5");
}

static void
test_save_before_quitting(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  assert_writes(display, "brightness=5");
  take_heard(line);
  g_assert_cmpint(flush_code(display, TRUE), ==, SUCCEEDED);
  g_assert_cmpint(now_ms() - heard_at(line, 0), >, 1800);
  assert_heard(line, SAVE);

  assert_writes(display, "brightness=6");
  g_clear_object(&display);
  rig_pass(1000);
  g_assert_cmpuint(count_saves(line), ==, 2);
}

static void
test_save_a_cancelled_set(void)
{
  for (int dropped = 0; dropped < 2; dropped++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    g_autoptr(MlnDisplay) display = connect_to(line, 1);
    g_autoptr(GCancellable) cancellable = g_cancellable_new();
    RigCall call = {0};

    line->latency_ms = 100;
    start_write(display, "mute=on", MLN_WRITE_PLAIN, cancellable, &call);
    while (mln_sim_panel_slot(first_panel(line), "mute")->sets == 0)
      rig_step();
    assert_holds(line, "mute", "on");
    g_cancellable_cancel(cancellable);
    g_assert_cmpint(await_code(&call), ==, CANCELLED);
    if (dropped) {
      g_clear_object(&display);
      rig_pass(1000);
    } else {
      g_assert_cmpint(flush_code(display, FALSE), ==, SUCCEEDED);
    }
    g_assert_cmpuint(count_saves(line), ==, 1);
  }
}

static void
assert_constant_code_waived(int code, const char *model)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, model);
  guint64 before = mln_traffic_last_serial();

  line->constant_check = code;
  assert_reads(display, "brightness", "50");
  assert_writes(display, "contrast=5");
  g_assert_cmpstr(mln_display_get_model(display)->name, ==, "iiyama");
  rig_assert_lawful(line);

  g_autoptr(GArray) log = mln_traffic_since(before);
  guint waived = 0;
  for (guint i = 0; i < log->len; i++)
    waived += g_array_index(log, MlnTraffic, i).kind == MLN_TRAFFIC_WAIVED;
  g_assert_cmpuint(waived, >, 0);
  mln_worker_stop();
}

static void
test_constant_check_code(void)
{
  /* 25 happens to be right for the power report, and 54 for the brightness. */
  static const int codes[] = {0x00, 0x0D, 0x25, 0x54};

  for (gsize i = 0; i < G_N_ELEMENTS(codes); i++) {
    assert_constant_code_waived(codes[i], NULL);
    assert_constant_code_waived(codes[i], "iiyama");
  }
}

static void
test_check_code_enforced(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  assert_reads(display, "brightness", "50");
  line->constant_check = 0x00;
  g_assert_cmpint(read_code(display, "contrast"), ==, MLN_ERROR_GARBLED);
  g_assert_cmpint(read_code(display, "volume"), ==, MLN_ERROR_GARBLED);
  line->constant_check = -1;
  assert_reads(display, "volume", "50");
}

static void
test_null_message_to_one_command(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  mln_sim_panel_slot(first_panel(line), "self-diagnosis")->manner = MLN_SIM_REFUSES_ALL;
  g_autoptr(MlnOutcome) outcome = rig_read(display, "self-diagnosis;brightness");
  g_assert_nonnull(outcome->items[0].error);
  g_assert_cmpstr(rig_said(outcome, "brightness"), ==, "50");
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_ON);
}

static void
test_id_change(void)
{
  for (int check = -1; check <= 0; check++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    line->constant_check = check;
    g_autoptr(MlnDisplay) display = connect_to(line, 1);

    assert_reads(display, "monitor-id", "1");
    take_heard(line);
    assert_writes(display, "monitor-id=26");
    g_assert_cmpuint(mln_display_get_address(display)->id, ==, 26);
    g_assert_cmpint(flush_code(display, FALSE), ==, SUCCEEDED);
    assert_heard(line, "45 02 3F 00 1A, 26@43 02 3F, 26@" SAVE);
  }
}

/* Whichever exchange fails, the display is found again under the ID that it really has. */
static void
test_id_change_in_doubt(void)
{
  for (guint i = 0; i < 4; i++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    g_autoptr(MlnDisplay) display = connect_to(line, 1);
    gboolean acknowledged = i % 2 == 1;
    RigCall call = {0};

    if (i / 2)
      mln_sim_panel_slot(first_panel(line), "monitor-id")->manner = MLN_SIM_IGNORES_SET;
    mln_sim_line_set_faults(line, MLN_FAULT_DROP, acknowledged ? 0 : 100, 1);
    start_write(display, "monitor-id=7", MLN_WRITE_PLAIN, NULL, &call);
    while (line->heard->len == 0)
      rig_step();
    mln_sim_line_set_faults(line, MLN_FAULT_DROP, 100, 1);
    g_assert_cmpint(await_code(&call), ==, MLN_ERROR_SILENT);
    mln_sim_line_set_faults(line, 0, 0, 1);
    read_code(display, "power");
    assert_reads(display, "power", "on");
    g_assert_cmpuint(mln_display_get_address(display)->id, ==, first_panel(line)->id);
    g_assert_cmpint(heard_at(line, acknowledged + 1) - heard_at(line, acknowledged), >, 30000);
    mln_worker_stop();
  }
}

static void
test_range_from_reply(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  put_report(first_panel(line), "brightness", "00 05 00 20");
  g_assert_cmpint(write_code(display, "brightness=33"), ==, MLN_ERROR_BAD_INPUT);
  assert_heard(line, GET_BRIGHTNESS);
  g_assert_cmpint(mln_display_get_reading(display, "brightness").max, ==, 32);

  put_report(first_panel(line), "brightness", "00 05 00 40");
  assert_writes(display, "input=vga");
  assert_writes(display, "brightness=33");
}

static void
test_sensors(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
  g_autoptr(MlnDisplay) display = connect_to(line, 1);

  put_report(first_panel(line), "temperature-2", "FF E7 00 FF");
  g_autoptr(MlnOutcome) outcome = rig_read(display, "temperature;temperature-2");
  g_assert_cmpstr(rig_said(outcome, "temperature"), ==, "36");
  g_assert_cmpstr(rig_said(outcome, "temperature-2"), ==, "-25");
  assert_heard(line, "45 02 79 00 01, 43 02 7A, 45 02 79 00 02, 43 02 7A");
}

static void
test_basic_set_has_no_ids(void)
{
  g_autoptr(MlnSimLine) line = rig_line("iiyama-basic", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 2, "iiyama-basic");

  g_assert_cmpint(write_code(display, "power=off"), ==, MLN_ERROR_UNIDENTIFIED);
  assert_heard(line, "");
}

void
add_iiyama_tests(void)
{
  add_test("/iiyama/waits", test_waits);
  add_test("/iiyama/gap-and-reply", test_gap_and_reply);
  add_test("/iiyama/long-wait-binds-one-display", test_long_wait_binds_one_display);
  add_test("/iiyama/silence", test_silence);
  add_test("/iiyama/chain-outlives-a-dead-display", test_chain_outlives_a_dead_display);
  add_test("/iiyama/standby", test_standby);
  add_test("/iiyama/switched-by-remote", test_switched_by_remote);
  add_test("/iiyama/save-after-burst", test_save_after_burst);
  add_test("/iiyama/save-before-off", test_save_before_off);
  add_test("/iiyama/save-before-off-after-outage", test_save_before_off_after_outage);
  add_test("/iiyama/save-before-quitting", test_save_before_quitting);
  add_test("/iiyama/save-a-cancelled-set", test_save_a_cancelled_set);
  add_test("/iiyama/constant-check-code", test_constant_check_code);
  add_test("/iiyama/check-code-enforced", test_check_code_enforced);
  add_test("/iiyama/null-message-to-one-command", test_null_message_to_one_command);
  add_test("/iiyama/id-change", test_id_change);
  add_test("/iiyama/id-change-in-doubt", test_id_change_in_doubt);
  add_test("/iiyama/range-from-reply", test_range_from_reply);
  add_test("/iiyama/sensors", test_sensors);
  add_test("/iiyama/basic-set-has-no-ids", test_basic_set_has_no_ids);
}
