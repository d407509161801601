/* Where the makers' documents are wrong, unclear or silent. */

#include "link/worker.h"
#include "support/chain.h"

#define GET_POWER "A6 01 00 00 00 03 01 19 BC"
#define ON "21 01 00 00 04 01 19 02 3E"
#define OFF "21 01 00 00 04 01 19 01 3D"
#define POWER_OFF "A6 01 00 00 00 04 01 18 01 BB"
#define DONE "21 01 00 00 04 01 00 00 25"

static void
test_wall_size(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  put_report(first_panel(line), "tile-rows", "01 00 01 1E");
  assert_reads(display, "tile-columns", "15");
  assert_reads(display, "tile-rows", "2");
  take_heard(line);
  assert_writes(display, "tile-rows=15");
  g_assert_true(g_pattern_match_simple("23, 22 01 ?? ?? E1, 23", take_heard(line)));

  put_report(first_panel(line), "tile-rows", "00 00 00 00");
  g_assert_cmpint(read_code(display, "tile-columns"), ==, MLN_ERROR_ABSENT);
  take_heard(line);
  g_assert_cmpint(write_code(display, "tile-columns=3"), ==, MLN_ERROR_INCOMPLETE);
  assert_heard(line, "23");
}

static void
test_status_codes(void)
{
  static const char *const replies[] = {"21 01 00 00 04 01 00 01 24", "21 01 00 00 04 01 00 02 27",
                                        "21 01 00 00 04 01 00 03 26", "21 01 00 00 04 01 00 04 21"};

  for (gsize i = 0; i < G_N_ELEMENTS(replies); i++) {
    g_autoptr(Script) script = script_new();
    g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-46d3");

    /* 04 is also the answer to a bad checksum. */
    for (guint tries = i == 3 ? 3 : 1; tries > 0; tries--)
      script_expect(script, "A6 01 00 00 00 04 01 30 10 82", replies[i]);
    script_expect(script, GET_POWER, ON);
    script_expect(script, "A6 01 00 00 00 03 01 31 94", "21 01 00 00 04 01 31 50 44");
    g_autoptr(MlnOutcome) outcome = rig_write(display, "backlight=16");
    g_assert_cmpstr(rig_said(outcome, "backlight"), ==,
                    i < 2 ? "error: The display refused the value as out of range"
                          : "error: The display refused the command");
    g_assert_cmpint(outcome->items[0].value.number, ==, 80);
  }
}

static void
test_refusal_is_not_absence(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");
  MlnSimSlot *mute = mln_sim_panel_slot(first_panel(line), "mute");

  assert_writes(display, "power=off");
  g_assert_cmpint(read_code(display, "mute"), ==, MLN_ERROR_STANDBY);
  g_assert_false(mln_display_get_reading(display, "mute").refused);

  assert_writes(display, "power=on");
  assert_reads(display, "input", "hdmi1");
  mute->manner = MLN_SIM_REFUSES_ALL;
  g_assert_cmpint(read_code(display, "mute"), ==, MLN_ERROR_ABSENT);
  g_assert_true(mln_display_get_reading(display, "mute").refused);
  assert_writes(display, "input=dp1");
  g_assert_false(mln_display_get_reading(display, "mute").refused);
}

static void
test_summary_commands_need_a_report(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  g_assert_cmpint(mln_display_get_reading(display, "mute").state, ==, MLN_READING_NONE);
  assert_writes(display, "mute=on");
  assert_heard(line, "41, 40 01, 41");
  g_assert_cmpint(mln_display_get_reading(display, "mute").state, ==, MLN_READING_CONFIRMED);

  /* Just after a change, a refusal would be tried again. */
  rig_pass(3000);
  mln_sim_panel_slot(first_panel(line), "screen-mute")->manner = MLN_SIM_REFUSES_ALL;
  g_assert_cmpint(write_code(display, "screen-mute=on"), ==, MLN_ERROR_REFUSED);
  assert_heard(line, "AB");
}

static void
test_never_repeated(void)
{
  static const MlnFaults faults[] = {MLN_FAULT_DROP, MLN_FAULT_CUT, MLN_FAULT_FLIP, MLN_FAULT_LATE,
                                     MLN_FAULT_UNPLUG};

  for (gsize i = 0; i < G_N_ELEMENTS(faults) * 2; i++) {
    const char *model = i % 2 ? "dsxxmu01" : "pn-55d3";
    g_autoptr(MlnSimLine) line = rig_line(model, 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, model);

    mln_sim_line_set_faults(line, faults[i / 2], 100, 1);
    g_assert_cmpint(write_code(display, i % 2 ? "volume-step=up" : "key=volume-up"), ==,
                    MLN_ERROR_UNCONFIRMED);
    rig_pass(60000);
    assert_heard(line, i % 2 ? "41 01 00" : "FD A3");
  }
}

static void
test_power_is_slow(void)
{
  static const char *const models[] = {"pn-55d3", "pn-46d3", "dsxxmu01"};

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(Script) script = script_new();
    g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, models[i]);

    script_expect(script, GET_POWER, ON);
    script_expect(script, POWER_OFF, "+6000|" DONE);
    script_expect(script, GET_POWER, OFF);
    assert_writes(display, "power=off");
    g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_STANDBY);
  }
}

static void
test_no_second_off(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, GET_POWER, ON);
  script_expect(script, POWER_OFF, "");
  script_expect(script, GET_POWER, OFF);
  assert_writes(display, "power=off");
  script_expect(script, GET_POWER, OFF);
  assert_writes(display, "power=off");
}

static void
test_hang_up_at_power_off(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
  RigCall call = {0};

  script_expect(script, GET_POWER, ON);
  script_expect(script, POWER_OFF, "close");
  start_write(display, "power=off", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(5900);
  script_expect(script, GET_POWER, OFF);
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
}

static void
test_slow_start(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "philips");
  RigCall call = {0};

  mln_sim_line_set_faults(line, MLN_FAULT_SLOW_START, 0, 1);
  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  start_write(display, "power=on;volume=5", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(35000);
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_STARTING);
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_ON);
  g_assert_cmpuint(mln_sim_panel_slot(first_panel(line), "power")->sets, ==, 1);
}

static void
test_off_while_starting(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");
  RigCall call = {0};

  first_panel(line)->start_ms = 20000;
  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  start_write(display, "power=on", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(3000);
  assert_writes(display, "power=off");
  g_assert_cmpint(await_code(&call), ==, MLN_ERROR_SUPERSEDED);
  rig_pass(60000);
  assert_holds(line, "power", "off");
}

static void
test_short_reports(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");

  put_report(first_panel(line), "brightness", "01 02 03 04");
  put_report(first_panel(line), "volume", "07");
  put_report(first_panel(line), "input", "0A");
  assert_reads(display, "input", "dp1");
  g_assert_cmpint(read_code(display, "gamma"), ==, MLN_ERROR_ABSENT);
  g_assert_cmpint(mln_display_get_reading(display, "tint").value.type, ==, MLN_VALUE_NONE);
  take_heard(line);
  assert_writes(display, "brightness=16");
  assert_writes(display, "volume=16");
  assert_heard(line, "33, 32 10 02 03 04, 33, 45, 44 10, 45");
  g_assert_cmpint(write_code(display, "black-level=5"), !=, SUCCEEDED);
  assert_heard(line, "33");
}

static void
test_unlisted_choice(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");

  put_report(first_panel(line), "brightness", "01 02 03 04 05 06 7E");
  assert_writes(display, "brightness=16");
  assert_heard(line, "33, 32 10 02 03 04 05 06 7E, 33");
  assert_reads(display, "gamma", "0x7E");

  put_report(first_panel(line), "input", "0B 00 01 00");
  assert_reads(display, "input", "ops");
  assert_writes(display, "input=ops");
}

static void
test_volume_limits(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");

  g_assert_cmpint(write_code(display, "volume-max=80"), ==, MLN_ERROR_INCOMPLETE);
  g_assert_cmpint(write_code(display, "volume-min=16;volume-max=80;volume-switch-on=90"), ==,
                  MLN_ERROR_BAD_INPUT);
  assert_heard(line, "");
  assert_writes(display, "volume-min=16;volume-max=80;volume-switch-on=32");
  assert_heard(line, "B8 10 50 20");
}

static void
test_text(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  put_report(first_panel(line), "serial-number", "41 42 20 20 00 00");
  assert_reads(display, "serial-number", "AB");
  put_report(first_panel(line), "serial-number", "41 FF FE 42");
  g_assert_true(g_pattern_match_simple("A*B", read_one(display, "serial-number")));
  g_assert_true(g_utf8_validate(read_one(display, "serial-number"), -1, NULL));
}

static void
test_audio_out(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  assert_writes(display, "volume=16");
  g_assert_nonnull(strstr(take_heard(line), "44 10 10"));
  assert_writes(display, "audio-out-volume=32");
  g_assert_nonnull(strstr(take_heard(line), "44 10 20"));
  mln_display_disconnect(display);
  assert_writes(display, "volume=48");
  g_assert_nonnull(strstr(take_heard(line), "44 30 20"));
}

static void
test_schedule(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");

  assert_writes(display, "schedule-2=enabled 06:30-22:00 mon hdmi1 weekly");
  g_assert_true(g_pattern_match_simple(
      "*5A 20 06 1E 16 00 0D 03 00, 5A 21 06 1E 16 00 0D 03 00, 5B 02", take_heard(line)));
  assert_writes(display, "schedule-2=enabled 07:00-22:00 mon hdmi1 weekly");
  take_heard(line);
  g_assert_cmpint(write_code(display, "schedule-2=enabled 07:00-22:00 mon hdmi4 weekly"), ==,
                  MLN_ERROR_BAD_INPUT);
  assert_heard(line, "");
}

static void
test_schedule_not_left_disabled(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  RigCall call = {0};

  line->latency_ms = 20;
  start_write(display, "schedule-1=enabled 06:30-22:00 mon hdmi1 weekly", MLN_WRITE_PLAIN,
              cancellable, &call);
  while (mln_sim_panel_slot(first_panel(line), "schedule-1")->sets == 0)
    rig_step();
  g_cancellable_cancel(cancellable);
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  g_assert_true(mln_sim_panel_get(first_panel(line), "schedule-1").schedule.enabled);
}

static void
test_clock_and_anti_burn_in(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  assert_writes(display, "time=06:30");
  assert_heard(line, "71 06 1E, 72");
  assert_writes(display, "anti-burn-in-interval=6h");
  assert_heard(line, "E5, E4 00 03 01, E5");
  g_assert_cmpint(write_code(display, "date=2028-02-29"), ==, MLN_ERROR_REFUSED);
  g_assert_true(g_str_has_prefix(take_heard(line), "6E 1C 02 1D"));
}

static void
test_philips_inputs(void)
{
  g_autoptr(MlnSimLine) line = rig_line("philips", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "philips");
  g_autoptr(MlnSettings) absent = rig_settings("input=hdmi3");
  g_autoptr(MlnSettings) present = rig_settings("input=dvi");

  g_assert_cmpint(read_code(display, "inputs-present"), ==, SUCCEEDED);
  g_assert_false(mln_display_check(display, absent, NULL));
  g_assert_true(mln_display_check(display, present, NULL));
}

#define MDC_GET_POWER "AA 11 01 00 12"
#define MDC_POWER_ON "AA 11 01 01 01 14"
#define MDC_GET_NAME "AA 8A 01 00 8B"
#define MDC_NAME "AA FF 01 09 41 8A 56 4D 35 35 54 2D 45 A7"
#define MDC_ON "AA FF 01 03 41 11 01 56"
#define MDC_OFF "AA FF 01 03 41 11 00 55"
#define MDC_POWER_REFUSED "AA FF 01 03 4E 11 01 63"

static void
test_power_on_unacknowledged(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, MDC_GET_POWER, MDC_OFF);
  script_expect(script, MDC_POWER_ON, "");
  for (guint i = 0; i < 15; i++)
    script_expect(script, MDC_GET_POWER, "");
  script_expect(script, MDC_GET_POWER, MDC_ON);
  assert_writes(display, "power=on");
}

static void
test_power_on_to_a_sleeper(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  for (guint i = 0; i < 3; i++)
    script_expect(script, MDC_GET_POWER, "");
  script_expect(script, MDC_POWER_ON, MDC_ON);
  script_expect(script, MDC_GET_POWER, MDC_ON);
  assert_writes(display, "power=on");
}

/* Someone else has switched it on, and it refuses everything until it is up. */
static void
test_power_refused_while_booting(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  for (guint i = 0; i < 3; i++)
    script_expect(script, MDC_GET_POWER, MDC_POWER_REFUSED);
  script_expect(script, MDC_GET_NAME, MDC_NAME);
  script_expect(script, MDC_POWER_ON, MDC_POWER_REFUSED);
  script_expect(script, MDC_GET_POWER, MDC_POWER_REFUSED);
  script_expect(script, MDC_GET_NAME, MDC_NAME);
  script_expect(script, MDC_POWER_ON, MDC_ON);
  script_expect(script, MDC_GET_POWER, MDC_ON);
  assert_writes(display, "power=on");
}

/* Another program has changed the volume, so nothing warns of the refusals. */
static void
test_tries_are_spread(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");
  RigCall call = {0};

  script_expect(script, MDC_GET_POWER, MDC_ON);
  script_expect(script, "AA 13 01 00 14", "AA FF 01 03 41 13 00 57");
  script_expect(script, "AA 13 01 01 01 16", "AA FF 01 03 4E 13 01 65");
  script_expect(script, "AA 13 01 01 01 16", "AA FF 01 03 4E 13 01 65");
  start_write(display, "mute=on", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(2500);
  script_expect(script, "AA 13 01 01 01 16", "AA FF 01 03 41 13 01 58");
  script_expect(script, MDC_GET_POWER, MDC_ON);
  script_expect(script, "AA 13 01 00 14", "AA FF 01 03 41 13 01 58");
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
}

#define NEC_GET_POWER "01 30 41 30 41 30 36 02 30 31 44 36 03 74 0D"
#define NEC_ON "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 74 0D"
#define NEC_SAVING                                                                                 \
  "01 30 30 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 32 03 77 0D"
#define NEC_POWER_OFF "01 30 41 30 41 30 43 02 43 32 30 33 44 36 30 30 30 34 03 76 0D"
#define NEC_GET_INPUT "01 30 41 30 43 30 36 02 30 30 36 30 03 03 0D"
#define NEC_SET_HDMI2 "01 30 41 30 45 30 41 02 30 30 36 30 30 30 31 32 03 71 0D"
#define NEC_HDMI1 "01 30 30 41 44 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 31 03 01 0D"
#define NEC_HDMI2 "01 30 30 41 44 31 32 02 30 30 30 30 36 30 30 30 30 30 38 38 30 30 31 32 03 02 0D"
#define NEC_GET_TILED "01 30 41 30 43 30 36 02 30 32 44 33 03 70 0D"
#define NEC_SET_TILED "01 30 41 30 45 30 41 02 30 32 44 33 30 30 30 32 03 03 0D"
#define NEC_TILED "01 30 30 41 44 31 32 02 30 30 30 32 44 33 30 30 30 30 30 32 30 30 30 32 03 72 0D"

static void
test_look_before_repeating(void)
{
  for (guint lost = 0; lost <= 3; lost++) {
    g_autoptr(Script) script = script_new();
    g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

    script_expect(script, NEC_GET_INPUT, NEC_HDMI1);
    for (guint i = 0; i <= lost && i < 3; i++) {
      script_expect(script, NEC_SET_HDMI2, "");
      script_expect(script, NEC_GET_POWER, NEC_ON);
      script_expect(script, NEC_GET_INPUT, i < lost ? NEC_HDMI1 : NEC_HDMI2);
    }
    g_assert_cmpint(write_code(display, "input=hdmi2"), ==,
                    lost < 3 ? SUCCEEDED : MLN_ERROR_NOT_APPLIED);
    mln_worker_stop();
  }
}

/* It reads back as on whether or not the frame that confirms the size has arrived. */
static void
test_confirming_needs_an_answer(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

  script_expect(script, NEC_GET_POWER, NEC_ON);
  script_expect(script, NEC_GET_TILED, NEC_TILED);
  for (guint i = 0; i < 3; i++)
    script_expect(script, NEC_SET_TILED, "");
  script_expect(script, NEC_GET_POWER, NEC_ON);
  script_expect(script, NEC_GET_TILED, NEC_TILED);
  g_assert_cmpint(write_code(display, "tile-enabled=on"), ==, MLN_ERROR_UNCONFIRMED);
}

/* Power saving reads as "off" too, but a signal would end it. */
static void
test_lost_power_off_in_power_saving(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "nec");

  for (guint i = 0; i < 3; i++) {
    script_expect(script, NEC_GET_POWER, NEC_SAVING);
    script_expect(script, NEC_POWER_OFF, "");
  }
  script_expect(script, NEC_GET_POWER, NEC_SAVING);
  g_assert_cmpint(write_code(display, "power=off"), ==, MLN_ERROR_UNCONFIRMED);
}

void
add_decision_tests(void)
{
  add_test("/decisions/power-on-unacknowledged", test_power_on_unacknowledged);
  add_test("/decisions/power-on-to-a-sleeper", test_power_on_to_a_sleeper);
  add_test("/decisions/power-refused-while-booting", test_power_refused_while_booting);
  add_test("/decisions/tries-are-spread", test_tries_are_spread);
  add_test("/decisions/look-before-repeating", test_look_before_repeating);
  add_test("/decisions/confirming-needs-an-answer", test_confirming_needs_an_answer);
  add_test("/decisions/lost-power-off-in-power-saving", test_lost_power_off_in_power_saving);
  add_test("/decisions/wall-size", test_wall_size);
  add_test("/decisions/status-codes", test_status_codes);
  add_test("/decisions/refusal-is-not-absence", test_refusal_is_not_absence);
  add_test("/decisions/summary-commands-need-a-report", test_summary_commands_need_a_report);
  add_test("/decisions/never-repeated", test_never_repeated);
  add_test("/decisions/power-is-slow", test_power_is_slow);
  add_test("/decisions/no-second-off", test_no_second_off);
  add_test("/decisions/hang-up-at-power-off", test_hang_up_at_power_off);
  add_test("/decisions/slow-start", test_slow_start);
  add_test("/decisions/off-while-starting", test_off_while_starting);
  add_test("/decisions/short-reports", test_short_reports);
  add_test("/decisions/unlisted-choice", test_unlisted_choice);
  add_test("/decisions/volume-limits", test_volume_limits);
  add_test("/decisions/text", test_text);
  add_test("/decisions/audio-out", test_audio_out);
  add_test("/decisions/schedule", test_schedule);
  add_test("/decisions/schedule-not-left-disabled", test_schedule_not_left_disabled);
  add_test("/decisions/clock-and-anti-burn-in", test_clock_and_anti_burn_in);
  add_test("/decisions/philips-inputs", test_philips_inputs);
}
