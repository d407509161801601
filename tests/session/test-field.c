/* What real displays and lines were reported to do, beyond their manuals. */

#include "link/worker.h"
#include "support/chain.h"

static const char *const framings[] = {"pn-46d3", "philips", "iiyama", "iiyama-basic"};

/* As a site has it: the model is what was found last time. */
static MlnDisplay *
stored_as(const MlnSimLine *line, guint8 id, const char *model)
{
  MlnAddress address = {.id = id, .endpoint = {.place = "127.0.0.1", .port = line->port}};

  return mln_display_new(&address, model ? rig_model(model) : NULL, FALSE);
}

static const char *
model_of(MlnDisplay *display)
{
  return mln_display_get_model(display)->name;
}

static void
test_swap_between_polls(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, NULL);

  assert_reads(display, "power", "on");
  rig_pass(10000);
  assert_reads(display, "power", "on");
  take_heard(line);
  assert_writes(display, "cold-start=on");
  assert_writes(display, "cold-start=off");
  assert_heard(line, "A1 00, A3 01, A4, A3 00, A4");

  rig_pass(10000);
  mln_sim_line_replace(first_panel(line), rig_model("dsxxmu01"));
  assert_reads(display, "power", "on");
  take_heard(line);
  /* The Hitachi's code for this is the PN-55D3's for 1.9. */
  assert_writes(display, "gamma=2.2");
  g_assert_cmpstr(model_of(display), ==, "dsxxmu01");
  g_assert_nonnull(strstr(take_heard(line), "32 46 32 32 32 32 32 03"));
}

static void
test_swap_before_a_dangerous_get(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, NULL);

  assert_reads(display, "power", "on");
  rig_pass(10000);
  mln_sim_line_replace(first_panel(line), rig_model("dsxxmu01"));
  /* 41 would step a Hitachi's volume. */
  g_assert_cmpint(read_code(display, "mute"), ==, MLN_ERROR_NO_FEATURE);
  g_assert_null(strstr(take_heard(line), "41"));
}

static void
test_stored_model_is_a_hint(void)
{
  for (gsize was = 0; was < G_N_ELEMENTS(framings); was++)
    for (gsize is = 0; is < G_N_ELEMENTS(framings); is++) {
      g_autoptr(MlnSimLine) line = rig_line(framings[is], 1);
      g_autoptr(MlnDisplay) display = stored_as(line, 1, framings[was]);

      g_test_message("%s where %s was", framings[is], framings[was]);
      assert_reads(display, "power", "on");
      g_assert_cmpstr(model_of(display), ==, framings[is]);
      mln_worker_stop();
    }
}

static void
test_port_is_a_hint(void)
{
  g_autoptr(MlnSimLine) line = mln_sim_line_new();

  mln_sim_line_add(line, rig_model("iiyama"), 1);
  g_assert_true(mln_sim_line_listen(line, "127.0.15.1", 5000, NULL));
  g_autoptr(MlnDisplay) display = mln_display_new(
      &(MlnAddress){.id = 1, .endpoint = {.place = "127.0.15.1", .port = 5000}}, NULL, FALSE);
  assert_reads(display, "brightness", "50");
}

static void
test_status_04(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  script_expect(script, "A6 01 00 00 00 03 01 19 BC", "21 01 00 00 04 01 19 02 3E");
  script_expect(script, "A6 01 00 00 00 04 01 A1 00 03", "21 01 00 00 04 01 00 04 21");
  script_expect(script, "A6 01 00 00 00 04 01 A1 00 03",
                "21 01 00 00 0A 01 A1 50 4E 2D 34 36 44 33 CC");
  script_expect(script, "A6 01 00 00 00 03 01 A4 01", "21 01 00 00 04 01 00 04 21");
  script_expect(script, "A6 01 00 00 00 03 01 A4 01", "21 01 00 00 04 01 A4 01 80");
  assert_reads(display, "cold-start", "on");
  g_assert_cmpstr(model_of(display), ==, "pn-46d3");
}

static void
test_known_and_nameless(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, "pn-46d3");

  mln_sim_panel_slot(first_panel(line), "model-name")->manner = MLN_SIM_REFUSES_ALL;
  assert_writes(display, "backlight=40");
  g_assert_cmpstr(model_of(display), ==, "pn-46d3");
}

/* To a Hisense the first byte of 32 is the picture mode, and 1C 01 locks a TBX-2201. */
static void
test_swapped_for_a_nameless(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, "pn-55d3");
  MlnSimSlot *name = mln_sim_panel_slot(first_panel(line), "model-name");

  assert_writes(display, "brightness=20");
  rig_pass(10000);
  name->manner = MLN_SIM_REFUSES_ALL;
  take_heard(line);
  g_assert_cmpint(write_code(display, "brightness=10"), ==, MLN_ERROR_REFUSED);
  g_assert_cmpint(write_code(display, "remote-lock=unlocked"), ==, MLN_ERROR_REFUSED);
  const char *heard = take_heard(line);
  g_assert_null(strstr(heard, "32 "));
  g_assert_null(strstr(heard, "1C "));
  assert_writes(display, "volume=10");
  g_assert_cmpstr(model_of(display), ==, "pn-55d3");

  name->manner = MLN_SIM_OBEYS;
  rig_pass(10000);
  assert_writes(display, "brightness=10");
  assert_holds(line, "brightness", "10");
}

static void
test_chosen_and_nameless(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  mln_sim_panel_slot(first_panel(line), "model-name")->manner = MLN_SIM_REFUSES_ALL;
  assert_writes(display, "brightness=10");
  assert_holds(line, "brightness", "10");
}

static void
test_swapped_while_off(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, "pn-55d3");
  MlnSimSlot *name = mln_sim_panel_slot(first_panel(line), "model-name");
  RigCall call = {0};

  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  name->manner = MLN_SIM_REFUSES_ALL;
  start_write(display, "power=on;gamma=2.2", MLN_WRITE_PLAIN, NULL, &call);
  rig_pass(4000);
  g_assert_null(strstr(take_heard(line), "32 "));
  name->manner = MLN_SIM_OBEYS;
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  g_assert_cmpstr(model_of(display), ==, "dsxxmu01");
  assert_holds(line, "gamma", "2.2");
}

static void
test_neighbour_in_another_framing(void)
{
  g_autoptr(Script) script = script_new();
  MlnAddress address = {.id = 2, .endpoint = {.place = "127.0.0.1", .port = script_port(script)}};
  g_autoptr(MlnDisplay) philips = mln_display_new(&address, rig_model("philips"), TRUE);

  address.id = 1;
  g_autoptr(MlnDisplay) neovo = mln_display_new(&address, rig_model("pn-46d3"), FALSE);
  script_expect(script, "05 02 00 19 1E", "06 02 01 19 02 1E");
  script_expect(script, "A6 01 00 00 00 03 01 19 BC", "21 01 00 00 04 01 19 02 3E");
  script_expect(script, "A6 01 00 00 00 04 01 A1 00 03",
                "21 01 00 00 0A 01 A1 50 4E 2D 34 36 44 33 CC");
  assert_reads(philips, "power", "on");
  assert_reads(neovo, "power", "on");
}

static void
test_any_constant_check_code(void)
{
  for (int code = 0; code < 2 * 128; code++) {
    g_autoptr(MlnSimLine) line = rig_line("iiyama", 1);
    g_autoptr(MlnDisplay) display = stored_as(line, 1, NULL);

    mln_sim_panel_put(first_panel(line), "model-name", mln_value_text("LH5580S"));
    line->constant_check = code / 2;
    line->codec = code % 2 ? line->codec->dialect : line->codec;
    g_test_message("%02X in %s", code / 2, line->codec->name);
    assert_reads(display, "brightness", "50");
    g_assert_cmpstr(model_of(display), ==, "iiyama");
    mln_worker_stop();
  }
}

static void
test_slow_replies(void)
{
  static const guint latencies[] = {700, 1200, 3000};

  for (gsize i = 0; i < 2 * G_N_ELEMENTS(framings); i++)
    for (gsize j = 0; j < G_N_ELEMENTS(latencies); j++) {
      const char *model = framings[i / 2];
      g_autoptr(MlnSimLine) line = rig_line(model, 1);
      g_autoptr(MlnDisplay) display = stored_as(line, 1, i % 2 ? model : NULL);

      /* The slowest need a timeout of their own. */
      if (latencies[j] > (rig_model(model)->silence_ms ? 700 : 1200))
        mln_display_set_timeout(display, latencies[j] + 100);
      line->latency_ms = latencies[j];
      g_test_message("%s, %s, %u ms", model, i % 2 ? "stored" : "unknown", latencies[j]);
      assert_writes(display, "input=dp1");
      g_assert_cmpstr(model_of(display), ==, model);

      /* By now it has learnt, and asks once. */
      rig_pass(4000);
      take_heard(line);
      assert_reads(display, "power", "on");
      g_assert_cmpuint(line->heard->len, ==, 1);
      mln_worker_stop();
    }
}

static void
test_slow_input(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  mln_sim_line_set_faults(line, MLN_FAULT_SLOW_INPUT, 0, 1);
  assert_writes(display, "input=vga");
  assert_heard(line, "AC 05 00 00 00, AD");
}

static void
test_silence_within_five_seconds(void)
{
  static const char *const changes[] = {"input=dp1", "power=off"};

  for (gsize i = 0; i < 4 * G_N_ELEMENTS(framings); i++) {
    const char *model = framings[i / 4];
    g_autoptr(MlnSimLine) line = rig_line(model, 1);
    g_autoptr(MlnDisplay) display = stored_as(line, 1, i % 4 ? model : NULL);

    if (i % 4 > 1)
      assert_reads(display, "power", "on");
    rig_pass(700);
    first_panel(line)->dead = TRUE;
    gint64 start = now_ms();
    g_assert_cmpint(write_code(display, changes[i % 2]), ==, MLN_ERROR_SILENT);
    /* With nothing to go by, every framing must have its turn. */
    g_assert_cmpint(now_ms() - start, <=, i % 4 ? 5000 : 7000);
    mln_worker_stop();
  }
}

static void
test_known_dead_is_cheap(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 2);
  g_autoptr(MlnDisplay) dead = stored_as(line, 1, "pn-55d3");
  g_autoptr(MlnDisplay) alive = stored_as(line, 2, "pn-55d3");

  first_panel(line)->dead = TRUE;
  assert_reads(alive, "power", "on");
  g_assert_cmpint(read_code(dead, "power"), ==, MLN_ERROR_SILENT);
  for (guint poll = 0; poll < 3; poll++) {
    rig_pass(10000);
    take_heard(line);
    gint64 start = now_ms();
    g_assert_cmpint(read_code(dead, "power"), ==, MLN_ERROR_SILENT);
    g_assert_cmpint(now_ms() - start, ==, 1500);
    assert_heard(line, "19, 19, 19");
  }
}

static void
test_own_timeout(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = stored_as(line, 1, NULL);

  line->latency_ms = 7000;
  mln_display_set_timeout(display, 8000);
  assert_reads(display, "brightness", "70");
  assert_heard(line, "19, A1 00, 33");
}

static void
test_warm_up_and_slow_stop(void)
{
  static const char *const models[] = {"dsxxmu01", "philips", "iiyama"};

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++) {
    g_autoptr(MlnSimLine) line = rig_line(models[i], 1);
    g_autoptr(MlnDisplay) display = stored_as(line, 1, NULL);

    mln_sim_line_set_faults(
        line, MLN_FAULT_WARM_UP | MLN_FAULT_SLOW_STOP | MLN_FAULT_NAMELESS_STANDBY, 0, 1);
    assert_writes(display, "power=off");
    assert_holds(line, "power", "off");
    assert_writes(display, "power=on;input=hdmi2;volume=11");
    assert_holds(line, "input", "hdmi2");
    assert_holds(line, "volume", "11");
    mln_worker_stop();
  }
}

static void
test_stuck_connection(void)
{
  for (guint i = 0; i < 2; i++) {
    g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
    g_autoptr(MlnDisplay) display = stored_as(line, 1, "pn-55d3");
    RigCall call = {0};

    if (i > 0)
      assert_reads(display, "power", "on");
    mln_sim_line_set_faults(line, MLN_FAULT_STUCK, 100, 1);
    start_write(display, "brightness=5", MLN_WRITE_PLAIN, NULL, &call);
    rig_pass(100);
    mln_sim_line_set_faults(line, 0, 0, 1);
    g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
    mln_worker_stop();
  }
}

static void
test_asleep_is_switched_off(void)
{
  for (gsize i = 2; i < G_N_ELEMENTS(framings); i++) {
    g_autoptr(MlnSimLine) line = rig_line(framings[i], 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, framings[i]);

    mln_sim_line_set_faults(line, MLN_FAULT_NO_SIGNAL, 0, 1);
    assert_writes(display, "power=off");
    rig_pass(120000);
    assert_holds(line, "power", "off");
    rig_assert_lawful(line);
    mln_worker_stop();
  }
}

static void
test_reported_values_go_back(void)
{
  g_autoptr(MlnSimLine) line = rig_line("dsxxmu01", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "dsxxmu01");

  assert_writes(display, "input=browser");
  assert_heard(line, "AC 10 00 00 00, AD");
  assert_writes(display, "schedule-1=enabled 08:00-18:00 mon ops weekly");
  g_assert_nonnull(strstr(take_heard(line), "5A 11 08 00 12 00 0B 03 00"));

  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) other = rig_display(script_port(script), 1, "dsxxmu01");
  script_expect(script, "A6 01 00 00 00 07 01 AC 1E 00 00 00 13", "21 01 00 00 04 01 00 00 25");
  script_expect(script, "A6 01 00 00 00 03 01 AD 08", "21 01 00 00 07 01 AD 1E 00 01 00 94");
  assert_writes(other, "input=0x1E");
  g_assert_cmpint(write_code(other, "input=0x100"), ==, MLN_ERROR_BAD_INPUT);
  g_assert_cmpint(write_code(other, "power=0x03"), ==, MLN_ERROR_BAD_INPUT);
  g_assert_cmpint(write_code(other, "volume-step=0x02"), ==, MLN_ERROR_BAD_INPUT);
}

static void
test_report_lengths(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-46d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-46d3");

  mln_sim_line_set_faults(line, MLN_FAULT_LONG_VOLUME | MLN_FAULT_SHORT_SCHEDULE, 0, 1);
  assert_writes(display, "volume=90");
  assert_heard(line, "45, 44 5A 14, 45");
  assert_writes(display, "schedule-1=disabled 08:00-18:00 mon hdmi1 weekly");
  g_assert_nonnull(strstr(take_heard(line), "5A 10 08 00 12 00 0D 03, "));
  rig_assert_lawful(line);
}

static const char *const makers[] = {"pn-46d3", "philips", "iiyama", "iiyama-basic",
                                     "samsung", "nec",     "lg"};

typedef enum {
  QUIET_ALREADY,     /* asleep, it takes Power On and answers nothing */
  QUIET_AT_POWER_ON, /* it gives its state, but does not acknowledge Power On */
  QUIET_ONCE_ON,     /* it acknowledges and reports "on" first */
  CLOSED_AT_POWER_ON,
  CLOSED_ONCE_ON,
  IGNORES_ONCE_ON, /* it answers for its power and its name only */
  REFUSES_ONCE_ON,
  N_WAYS,
} Way;

static void
set_quiet(MlnSimLine *line, Way way, gboolean quiet)
{
  if (way == CLOSED_AT_POWER_ON || way == CLOSED_ONCE_ON)
    mln_sim_line_set_online(line, !quiet);
  else if (way < CLOSED_AT_POWER_ON)
    mln_sim_line_set_faults(line, quiet ? MLN_FAULT_DROP : 0, 100, 1);
  else
    mln_sim_panel_slot(first_panel(line), "input")->manner = !quiet ? MLN_SIM_OBEYS
                                                             : way == IGNORES_ONCE_ON
                                                                 ? MLN_SIM_SAYS_NOTHING
                                                                 : MLN_SIM_REFUSES_ALL;
}

static void
boot_quietly(const char *model, Way way, gboolean pinned)
{
  g_autoptr(MlnSimLine) line = rig_line(model, 1);
  g_autoptr(MlnDisplay) display =
      pinned ? rig_display(line->port, 1, model) : stored_as(line, 1, model);
  const MlnSimSlot *power = mln_sim_panel_slot(first_panel(line), "power");
  const char *input = mln_model_feature(rig_model(model), "input")->choices[1].name;
  g_autofree char *changes = g_strconcat("power=on;input=", input, NULL);
  gboolean once_on = way != QUIET_ALREADY && way != QUIET_AT_POWER_ON && way != CLOSED_AT_POWER_ON;
  RigCall call = {0};

  g_test_message("%s, way %d, pinned %d", model, way, pinned);
  line->latency_ms = 20;
  mln_sim_panel_put(first_panel(line), "power", mln_value_choice("off"));
  set_quiet(line, way, way == QUIET_ALREADY);
  start_write(display, changes, MLN_WRITE_PLAIN, NULL, &call);
  while (!call.result && power->sets == 0)
    rig_step();
  gint64 up_at = now_ms() + 30000;
  /* Its last report before it goes quiet is "on". */
  for (guint gets = power->gets; once_on && !call.result && power->gets == gets;)
    rig_step();
  if (way == CLOSED_ONCE_ON)
    rig_pass(20);
  /* Hanging up loses the acknowledgement that is on its way. */
  if (way == QUIET_AT_POWER_ON) {
    mln_sim_line_set_online(line, FALSE);
    mln_sim_line_set_online(line, TRUE);
  }
  set_quiet(line, way, TRUE);
  rig_pass((guint)(up_at - now_ms()));
  set_quiet(line, way, FALSE);
  /* A model that answers in standby is sent Power On, but is not waited for. */
  if (way == QUIET_ALREADY &&
      !mln_model_has_flag(rig_model(model), MLN_MODEL_FLAG_SILENT_IN_STANDBY)) {
    g_assert_cmpint(await_code(&call), ==, MLN_ERROR_SILENT);
    assert_holds(line, "power", "on");
    return;
  }
  g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
  assert_holds(line, "power", "on");
  assert_holds(line, "input", input);
  g_assert_cmpuint(power->sets, <=, 3);
}

static void
test_quiet_while_booting(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++)
    for (Way way = 0; way < N_WAYS; way++)
      for (gboolean pinned = FALSE; pinned <= TRUE; pinned++) {
        boot_quietly(makers[i], way, pinned);
        mln_worker_stop();
      }
}

static void
test_power_on_is_given_up(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(makers); i++) {
    g_autoptr(MlnSimLine) line = rig_line(makers[i], 1);
    g_autoptr(MlnDisplay) display = stored_as(line, 1, makers[i]);
    gint64 start = now_ms();

    mln_sim_line_set_faults(line, MLN_FAULT_DROP, 100, 1);
    g_assert_cmpint(write_code(display, "power=on"), ==, MLN_ERROR_SILENT);
    g_assert_cmpint(now_ms() - start >= rig_model(makers[i])->start_ms, ==,
                    mln_model_has_flag(rig_model(makers[i]), MLN_MODEL_FLAG_SILENT_IN_STANDBY));
    g_assert_cmpint(now_ms() - start, <, rig_model(makers[i])->start_ms + 30000);
    g_assert_cmpuint(mln_sim_panel_slot(first_panel(line), "power")->sets, <=, 3);
    mln_worker_stop();
  }
}

/* The volume has just been set, and the next command is refused for 2 s. */
static void
test_busy_after_a_change(void)
{
  static const char *const models[] = {"pn-46d3", "philips", "iiyama", "samsung", "nec", "lg"};

  for (gsize i = 0; i < G_N_ELEMENTS(models) * 2; i++) {
    g_autoptr(MlnSimLine) line = rig_line(models[i / 2], 1);
    g_autoptr(MlnDisplay) display = rig_display(line->port, 1, models[i / 2]);
    MlnSimSlot *mute = mln_sim_panel_slot(first_panel(line), "mute");
    RigCall call = {0};

    g_test_message("%s", models[i / 2]);
    assert_writes(display, "volume=30");
    mute->manner = i % 2 ? MLN_SIM_REFUSES_ALL : MLN_SIM_REFUSES_SET;
    start_write(display, "mute=on", MLN_WRITE_PLAIN, NULL, &call);
    rig_pass(2000);
    mute->manner = MLN_SIM_OBEYS;
    g_assert_cmpint(await_code(&call), ==, SUCCEEDED);
    assert_holds(line, "mute", "on");
    mln_worker_stop();
  }
}

void
add_field_tests(void)
{
  add_test("/field/quiet-while-booting", test_quiet_while_booting);
  add_test("/field/power-on-is-given-up", test_power_on_is_given_up);
  add_test("/field/busy-after-a-change", test_busy_after_a_change);
  add_test("/field/swap-between-polls", test_swap_between_polls);
  add_test("/field/swap-before-a-dangerous-get", test_swap_before_a_dangerous_get);
  add_test("/field/stored-model-is-a-hint", test_stored_model_is_a_hint);
  add_test("/field/port-is-a-hint", test_port_is_a_hint);
  add_test("/field/status-04", test_status_04);
  add_test("/field/known-and-nameless", test_known_and_nameless);
  add_test("/field/swapped-for-a-nameless", test_swapped_for_a_nameless);
  add_test("/field/chosen-and-nameless", test_chosen_and_nameless);
  add_test("/field/swapped-while-off", test_swapped_while_off);
  add_test("/field/neighbour-in-another-framing", test_neighbour_in_another_framing);
  add_test("/field/any-constant-check-code", test_any_constant_check_code);
  add_test("/field/slow-replies", test_slow_replies);
  add_test("/field/slow-input", test_slow_input);
  add_test("/field/silence-within-five-seconds", test_silence_within_five_seconds);
  add_test("/field/known-dead-is-cheap", test_known_dead_is_cheap);
  add_test("/field/own-timeout", test_own_timeout);
  add_test("/field/warm-up-and-slow-stop", test_warm_up_and_slow_stop);
  add_test("/field/stuck-connection", test_stuck_connection);
  add_test("/field/asleep-is-switched-off", test_asleep_is_switched_off);
  add_test("/field/reported-values-go-back", test_reported_values_go_back);
  add_test("/field/report-lengths", test_report_lengths);
}
