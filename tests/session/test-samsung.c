/* Samsung's summary, its older forms, and its holidays, as they behave on a socket. */
#include "support/chain.h"

#include "support/script.h"

#define POWER "AA 11 01 00 12"
#define ON "AA FF 01 03 41 11 01 56"
#define SUMMARY "AA 00 01 00 01"
#define VOLUME "AA 12 01 00 13"
#define FOUR "power;volume;mute;input"

/* The values of @names, with "!" for each error. */
static const char *
read_all(MlnDisplay *display, const char *names)
{
  g_autoptr(MlnOutcome) outcome = rig_read(display, names);
  g_autoptr(GString) text = g_string_new(NULL);

  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    g_string_append_printf(text, "%s%s", text->len ? " " : "",
                           item->error ? "!" : rig_said(outcome, item->name));
  return g_intern_string(text->str);
}

static gboolean
writes(MlnDisplay *display, const char *settings)
{
  g_autoptr(MlnOutcome) outcome = rig_write(display, settings);

  return !mln_outcome_error(outcome);
}

static void
test_four_values_take_two_exchanges(void)
{
  g_autoptr(Script) script = script_new();
  g_autofree char *text = g_strdup_printf("1@127.0.0.1:%u", script_port(script));
  MlnAddress address;

  g_assert_true(mln_address_parse(text, &address, NULL));
  g_autoptr(MlnDisplay) display = mln_display_new(&address, rig_model("samsung"), FALSE);
  script_expect(script, SUMMARY, "AA FF 01 09 41 00 01 28 01 22 10 00 00 A6");
  script_expect(script, "AA 8A 01 00 8B", "AA FF 01 09 41 8A 51 4D 35 35 42 2D 54 9F");
  g_assert_cmpstr(read_all(display, FOUR), ==, "on 40 on hdmi1");

  rig_pass(2000);
  script_expect(script, SUMMARY, "AA FF 01 09 41 00 01 29 00 25 10 00 00 A9");
  g_assert_cmpstr(read_all(display, FOUR), ==, "on 41 off dp1");
}

static void
test_a_taught_line_starts_with_the_summary(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 2);
  g_autoptr(MlnDisplay) first = rig_display(line->port, 1, NULL);
  g_autoptr(MlnDisplay) second = rig_display(line->port, 2, NULL);

  g_assert_cmpstr(read_all(first, FOUR), ==, "on 30 off hdmi1");
  g_array_set_size(line->heard, 0);
  g_assert_cmpstr(read_all(second, FOUR), ==, "on 30 off hdmi1");
  g_assert_cmpuint(line->heard->len, ==, 2);
}

/* In standby, and just after it, the summary may hold values that are not in force. */
static void
test_summary_counts_only_while_ready(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, SUMMARY, "AA FF 01 09 41 00 00 28 00 25 01 00 00 98");
  g_assert_cmpstr(read_all(display, FOUR), ==, "off ! ! !");

  script_expect(script, POWER, ON);
  script_expect(script, POWER, ON);
  script_expect(script, VOLUME, "AA FF 01 03 41 12 28 7E");
  rig_pass(20000);
  g_assert_cmpstr(read_all(display, "power;volume"), ==, "on 40");
}

static void
test_summary_lacks_a_value(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, SUMMARY, "AA FF 01 09 41 00 01 FF 00 25 01 00 00 70");
  script_expect(script, VOLUME, "AA FF 01 03 41 12 07 5D");
  g_assert_cmpstr(read_all(display, FOUR), ==, "on 7 off dp1");
}

static void
test_summary_is_given_up(void)
{
  static const char *const replies[] = {"AA FF 01 03 4E 00 01 52", "",
                                        "AA FF 01 09 41 00 02 00 00 25 01 00 00 72"};

  for (gsize i = 0; i < G_N_ELEMENTS(replies); i++) {
    g_autoptr(Script) script = script_new();
    g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

    script_expect(script, SUMMARY, replies[i]);
    script_expect(script, POWER, ON);
    script_expect(script, VOLUME, "AA FF 01 03 41 12 07 5D");
    g_assert_cmpstr(read_all(display, "power;volume"), ==, "on 7");
    rig_pass(2000);
    script_expect(script, SUMMARY, replies[i]);
    for (guint round = 0; round < 2; round++) {
      script_expect(script, POWER, ON);
      script_expect(script, VOLUME, "AA FF 01 03 41 12 07 5D");
      g_assert_cmpstr(read_all(display, "power;volume"), ==, "on 7");
    }
  }
}

static void
test_older_clock(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, POWER, ON);
  for (guint i = 0; i < 3; i++)
    script_expect(script, "AA C5 01 00 C6", "AA FF 01 03 4E C5 01 17");
  for (guint i = 0; i < 2; i++) {
    script_expect(script, "AA A7 01 00 A8", "AA FF 01 09 41 A7 17 02 1E 0C 07 DA 00 15");
    g_assert_cmpstr(read_all(display, "date;time"), ==, "2010-12-23 14:30");
  }
}

static void
test_both_forms_on_one_chain(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 2);

  mln_sim_panel_set_faults(line->panels->pdata[1], MLN_FAULT_SHORT_SCHEDULE);
  for (guint8 id = 1; id <= 2; id++) {
    g_autoptr(MlnDisplay) display = rig_display(line->port, id, "samsung");

    g_assert_true(writes(display, "schedule-4=08:00-none mon,sun dp1;timer-volume-4=33;"
                                  "date=2031-03-04;time=13:14"));
    g_assert_true(writes(display, "schedule-4=disabled"));
    g_assert_true(writes(display, "schedule-4=enabled"));
    g_assert_cmpstr(read_all(display, "schedule-4;timer-volume-4;date"), ==,
                    "enabled 08:00-none mon,sun dp1 weekly 33 2031-03-04");
    g_assert_cmpint(writes(display, "schedule-5=20:00-02:00 mon-fri dp1"), ==, id == 1);
  }
  rig_assert_lawful(line);
}

static void
test_holidays(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "samsung");
  g_autoptr(GString) full = g_string_new("holidays=");

  g_assert_cmpstr(read_all(display, "holidays"), ==, "none");
  for (guint day = 1; day <= 20; day++)
    g_string_append_printf(full, "%s03-%02u/04-%02u", day > 1 ? "," : "", day, day);
  g_assert_true(writes(display, full->str));
  g_assert_cmpstr(read_all(display, "holidays"), ==, full->str + strlen("holidays="));
  g_assert_false(writes(display, g_string_append(full, ",1-1")->str));
  g_assert_true(writes(display, "holidays=12-24/12-26, 1-1"));
  g_assert_cmpstr(read_all(display, "holidays"), ==, "01-01,12-24/12-26");

  mln_sim_panel_slot(line->panels->pdata[0], "holidays")->manner = MLN_SIM_IGNORES_SET;
  g_assert_false(writes(display, "holidays=none"));
  rig_assert_lawful(line);
}

/* A lost acknowledgement must not leave a holiday in the list twice, or not at all. */
static void
test_holidays_on_a_bad_line(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "samsung");
  guint done = 0;

  mln_sim_line_set_faults(line, MLN_FAULT_DROP | MLN_FAULT_DOUBLE | MLN_FAULT_LATE, 10, 1);
  for (guint day = 1; day <= 20; day++) {
    g_autofree char *change = g_strdup_printf("holidays=01-%02u,02-%02u,03-01", day, day);

    if (!writes(display, change))
      continue;
    g_assert_cmpstr(rig_held(line->panels->pdata[0], "holidays"), ==, change + strlen("holidays="));
    done++;
  }
  g_assert_cmpuint(done, >, 10);
}

static void
test_messages_share_a_report(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "samsung");

  g_assert_true(writes(display, "no-signal-message=off;input-message=off;ambient-brightness=on"));
  g_assert_cmpstr(
      read_all(display, "input-message;resolution-message;no-signal-message;control-message"), ==,
      "off on off on");
  rig_assert_lawful(line);
}

static void
test_a_report_acknowledges(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "samsung");

  script_expect(script, POWER, ON);
  script_expect(script, "AA A3 01 00 A4", "AA FF 01 03 41 A3 0F F6");
  script_expect(script, "AA A3 01 02 02 00 A8", "AA FF 01 03 41 A3 0B F2");
  script_expect(script, POWER, ON);
  script_expect(script, "AA A3 01 00 A4", "AA FF 01 03 41 A3 0B F2");
  g_assert_true(writes(display, "no-signal-message=off"));
}

/* In a Text picture mode, this is the only color tone that a display has. */
static void
test_snapshots_hold_the_text_tone(void)
{
  g_assert_true(mln_model_feature(rig_model("samsung"), "pc-color-tone")->is_setting);
}

static void
test_what_darkens_a_wall_warns(void)
{
  const MlnModel *model = rig_model("samsung");

  g_assert_nonnull(mln_model_feature(model, "restart")->warning);
  g_assert_nonnull(strstr(mln_model_feature(model, "setup-reset")->warning, "Network Standby"));
  g_assert_nonnull(strstr(mln_model_feature(model, "factory-reset")->warning, "IP address"));
}

static void
test_only_the_clock_ticks(void)
{
  g_autoptr(MlnSimLine) line = rig_line("samsung", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "samsung");

  g_assert_true(writes(display, "lamp-day-time=07:31"));
  mln_sim_panel_slot(line->panels->pdata[0], "lamp-day-time")->manner = MLN_SIM_IGNORES_SET;
  g_assert_false(writes(display, "lamp-day-time=07:30"));
}

void
add_samsung_tests(void)
{
  g_test_add_func("/samsung/only-the-clock-ticks", test_only_the_clock_ticks);
  g_test_add_func("/samsung/snapshots-hold-the-text-tone", test_snapshots_hold_the_text_tone);
  g_test_add_func("/samsung/what-darkens-a-wall-warns", test_what_darkens_a_wall_warns);
  g_test_add_func("/samsung/a-report-acknowledges", test_a_report_acknowledges);
  g_test_add_func("/samsung/four-values-take-two-exchanges", test_four_values_take_two_exchanges);
  g_test_add_func("/samsung/summary-counts-only-while-ready", test_summary_counts_only_while_ready);
  g_test_add_func("/samsung/summary-lacks-a-value", test_summary_lacks_a_value);
  g_test_add_func("/samsung/summary-is-given-up", test_summary_is_given_up);
  g_test_add_func("/samsung/a-taught-line-starts-with-the-summary",
                  test_a_taught_line_starts_with_the_summary);
  g_test_add_func("/samsung/older-clock", test_older_clock);
  g_test_add_func("/samsung/both-forms-on-one-chain", test_both_forms_on_one_chain);
  g_test_add_func("/samsung/holidays", test_holidays);
  g_test_add_func("/samsung/holidays-on-a-bad-line", test_holidays_on_a_bad_line);
  g_test_add_func("/samsung/messages-share-a-report", test_messages_share_a_report);
}
