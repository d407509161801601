/* One request and its reply, on a line that splits, delays and damages it. */

#include "display/describe.h"
#include "display/traffic-text.h"
#include "link/traffic.h"
#include "support/chain.h"

#define GET_POWER "A6 01 00 00 00 03 01 19 BC"
#define ON "21 01 00 00 04 01 19 02 3E"
#define GET_NAME "A6 01 00 00 00 04 01 A1 00 03"
#define NAME "21 01 00 00 0A 01 A1 50 4E 2D 35 35 44 33 CE"
#define GET_VIDEO "A6 01 00 00 00 03 01 33 96"
#define VIDEO "21 01 00 00 0A 01 33 50 37 32 14 32 32 01 58"
#define VIDEO_DIMMER "21 01 00 00 0A 01 33 0A 37 32 14 32 32 01 02"
#define GET_VOLUME "A6 01 00 00 00 03 01 45 E0"
#define VOLUME "21 01 00 00 04 01 45 1E 7E"
#define MENU "A6 01 00 00 00 04 01 FD A1 FE"
#define DONE "21 01 00 00 04 01 00 00 25"
#define REFUSED "21 01 00 00 04 01 00 03 26"

#define PHILIPS_GET_POWER "05 01 00 19 1D"
#define PHILIPS_ON "06 01 01 19 02 1D"

#define IIYAMA_GET_POWER "02 49 59 41 41 30 41 30 36 02 30 31 44 36 03 15 0D"
#define IIYAMA_ON                                                                                  \
  "02 49 59 41 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 31 03 25 0D"

typedef struct {
  const char *model;
  const char *request;
  const char *reply;
  const char *name;
  const char *value;
} Sample;

static const Sample samples[] = {
    {"pn-55d3", GET_VIDEO, VIDEO, "brightness", "80"},
    {"philips", PHILIPS_GET_POWER, PHILIPS_ON, "power", "on"},
    {"iiyama", IIYAMA_GET_POWER, IIYAMA_ON, "power", "on"},
    {"iiyama-basic", "31 30 34 38 76 50 0D", "31 30 34 38 76 50 31 0D", "power", "on"},
};

/* Reads the sample's value twice, the first time through @reply. */
static void
assert_understood(const Sample *sample, const char *reply)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, sample->model);

  script_expect(script, sample->request, reply);
  assert_reads(display, sample->name, sample->value);
  rig_pass(50);
  script_expect(script, sample->request, sample->reply);
  assert_reads(display, sample->name, sample->value);
}

static void
test_split_at_every_byte(void)
{
  for (const Sample *sample = samples; sample < samples + G_N_ELEMENTS(samples); sample++) {
    g_autofree char *bytewise = g_strdelimit(g_strdup(sample->reply), " ", '|');

    assert_understood(sample, bytewise);
    for (gsize at = 3; at < strlen(sample->reply); at += 3) {
      g_autofree char *reply =
          g_strdup_printf("%.*s|%s", (int)at, sample->reply, &sample->reply[at]);
      assert_understood(sample, reply);
    }
  }
}

static void
test_joined(void)
{
  for (const Sample *sample = samples; sample < samples + G_N_ELEMENTS(samples); sample++) {
    g_autofree char *doubled = g_strjoin(" ", sample->reply, sample->reply, NULL);
    g_autofree char *echoed = g_strjoin(" ", sample->request, sample->reply, NULL);
    g_autofree char *noisy = g_strjoin(" ", "FF 00 7E", sample->reply, "0D FE", NULL);
    g_autofree char *cut = g_strdup_printf("%.14s %s", sample->reply, sample->reply);

    assert_understood(sample, doubled);
    assert_understood(sample, echoed);
    assert_understood(sample, noisy);
    assert_understood(sample, cut);
  }
}

static void
test_not_the_answer(void)
{
  assert_understood(&samples[0], DONE " " VIDEO);
  assert_understood(&samples[0], VOLUME " " VIDEO);
  assert_understood(&samples[0], "21 02 00 00 0A 01 33 0A 37 32 14 32 32 01 01 " VIDEO);
  assert_understood(&samples[0], "21 01 00 00 27 01 " VIDEO);
  assert_understood(&samples[1], "06 02 01 19 01 1D " PHILIPS_ON);
}

static void
test_every_flipped_bit(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
  MlnBytes sound = {0};

  mln_bytes_append_hex(&sound, VIDEO_DIMMER, NULL);
  for (guint bit = 0; bit < sound.len * 8U; bit++) {
    MlnBytes damaged = sound;
    damaged.data[bit / 8] ^= 1 << bit % 8;
    g_autofree char *reply = mln_bytes_to_hex(&damaged);

    script_expect(script, GET_VIDEO, reply);
    script_expect(script, GET_VIDEO, VIDEO);
    assert_reads(display, "brightness", "80");
    rig_pass(11000);
  }
}

static void
test_cut_at_every_byte(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  for (gsize at = 2; at < strlen(VIDEO_DIMMER); at += 3) {
    g_autofree char *reply = g_strndup(VIDEO_DIMMER, at);

    script_expect(script, GET_VIDEO, reply);
    script_expect(script, GET_VIDEO, VIDEO);
    assert_reads(display, "brightness", "80");
    rig_pass(11000);
  }
}

static void
test_missing(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) display = rig_display(line->port, 1, "pn-55d3");

  first_panel(line)->dead = TRUE;
  g_assert_cmpint(read_code(display, "brightness;volume;input"), ==, MLN_ERROR_SILENT);
  g_assert_cmpint(heard_at(line, 1) - heard_at(line, 0), ==, 500);
  g_assert_cmpint(heard_at(line, 2) - heard_at(line, 1), ==, 2900);
  assert_heard(line, "33, 33, 33, 19");
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_UNREACHABLE);
}

static void
test_one_command_ignored(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  for (int i = 0; i < 3; i++)
    script_expect(script, GET_VIDEO, "");
  script_expect(script, GET_POWER, ON);
  script_expect(script, GET_VOLUME, VOLUME);
  g_autoptr(MlnOutcome) outcome = rig_read(display, "brightness;volume");
  g_assert_error(outcome->items[0].error, MLN_ERROR, MLN_ERROR_UNCONFIRMED);
  g_assert_cmpstr(rig_said(outcome, "volume"), ==, "30");
  g_assert_cmpint(mln_display_get_state(display), ==, MLN_STATE_ON);
}

static void
test_late_acknowledgement(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, MENU, "+700|" DONE);
  script_expect(script, GET_POWER, ON);
  script_expect(script, MENU, REFUSED);
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_UNCONFIRMED);
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_REFUSED);
}

static void
test_late_refusal(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  RigCall call = {0};

  script_expect(script, GET_VIDEO, "+700|" REFUSED);
  script_expect(script, GET_POWER, ON);
  start_read(display, "brightness", MLN_PRIORITY_USER, cancellable, &call);
  rig_settle();
  g_cancellable_cancel(cancellable);
  g_assert_cmpint(await_code(&call), ==, CANCELLED);
  assert_reads(display, "power", "on");
}

static void
test_late_report(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  RigCall call = {0};

  script_expect(script, GET_VIDEO, "+700|" VIDEO_DIMMER);
  script_expect(script, GET_POWER, ON);
  script_expect(script, GET_VIDEO, VIDEO);
  start_read(display, "brightness", MLN_PRIORITY_USER, cancellable, &call);
  rig_settle();
  g_cancellable_cancel(cancellable);
  g_assert_cmpint(await_code(&call), ==, CANCELLED);
  assert_reads(display, "brightness", "80");
}

/* The power report that is still owed must not pass for proof that the line is clear. */
static void
test_late_fence(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, GET_POWER, "+600|" ON);
  script_expect(script, GET_POWER, "+600|" ON);
  script_expect(script, MENU, "+1500|" DONE);
  script_expect(script, GET_NAME, NAME);
  script_expect(script, GET_POWER, ON);
  script_expect(script, MENU, REFUSED);
  assert_reads(display, "power", "on");
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_UNCONFIRMED);
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_REFUSED);
}

static void
test_doubled_acknowledgement(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, MENU, DONE "|+20|" DONE);
  script_expect(script, GET_POWER, ON);
  script_expect(script, MENU, REFUSED);
  assert_writes(display, "key=menu");
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_REFUSED);
}

static void
test_doubled_text(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "dsxxmu01");

  script_expect(script, "A6 01 00 00 00 04 01 A1 01 02",
                "21 01 00 00 05 01 A1 56 31 E2|+20|21 01 00 00 05 01 A1 56 31 E2");
  script_expect(script, GET_POWER, ON);
  script_expect(script, "A6 01 00 00 00 04 01 A1 02 01", "21 01 00 00 05 01 A1 32 30 87");
  g_autoptr(MlnOutcome) outcome = rig_read(display, "firmware-version;build-date");
  g_assert_cmpstr(rig_said(outcome, "firmware-version"), ==, "V1");
  g_assert_cmpstr(rig_said(outcome, "build-date"), ==, "20");
}

static void
test_doubled_schedule_page(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-46d3");

  script_expect(script, "A6 01 00 00 00 04 01 5B 01 F8",
                "21 01 00 00 0B 01 5B 01 06 1E 16 00 0D FF 00 8C|+20|"
                "21 01 00 00 0B 01 5B 01 06 1E 16 00 0D FF 00 8C");
  script_expect(script, GET_POWER, ON);
  script_expect(script, "A6 01 00 00 00 04 01 5B 02 FB",
                "21 01 00 00 0B 01 5B 00 18 3C 18 3C 0D 00 00 7C");
  g_autoptr(MlnOutcome) outcome = rig_read(display, "schedule-1;schedule-2");
  g_assert_cmpint(mln_outcome_value(outcome, "schedule-1")->schedule.on, ==, 6 * 60 + 30);
  g_assert_cmpint(mln_outcome_value(outcome, "schedule-2")->schedule.on, ==, MLN_TIME_UNSET);
}

/* More than one drain takes, as another controller on a shared serial server may leave. */
static void
test_backlog(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, GET_VOLUME, VOLUME);
  assert_reads(display, "volume", "30");
  script_flood(script, VIDEO_DIMMER, 2400);
  script_expect(script, GET_VIDEO, VIDEO);
  assert_reads(display, "brightness", "80");
}

#define OFF "21 01 00 00 04 01 19 01 3D"

static void
test_stale_first_frame(void)
{
  static const char *const cases[][4] = {
      {"pn-55d3", GET_POWER, OFF, ON},
      {"pn-55d3", GET_POWER, REFUSED, ON},
      {"philips", PHILIPS_GET_POWER, "06 01 01 19 01 1E", PHILIPS_ON},
      {"samsung", "AA 11 01 00 12", "AA FF 01 03 41 11 00 55", "AA FF 01 03 41 11 01 56"},
      {"iiyama", IIYAMA_GET_POWER,
       "02 49 59 41 41 42 31 32 02 30 32 30 30 44 36 30 30 30 30 30 34 30 30 30 34 03 20 0D",
       IIYAMA_ON},
      {"iiyama-basic", "31 30 34 38 76 50 0D", "31 30 34 38 76 50 30 0D",
       "31 30 34 38 76 50 31 0D"},
      {"lg", "6B 61 20 30 31 20 66 66 0D", "61 20 30 31 20 4F 4B 30 30 78",
       "61 20 30 31 20 4F 4B 30 31 78"},
  };
  /* Before and after the stale frame: a late reply, one from a server's buffer, and no pause. */
  static const guint pauses[][2] = {{200, 50}, {0, 200}, {20, 0}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++)
    for (gsize j = 0; j < G_N_ELEMENTS(pauses); j++) {
      g_autoptr(Script) script = script_new();
      g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, cases[i][0]);
      g_autofree char *reply =
          g_strdup_printf("+%u|%s|+%u|%s", pauses[j][0], cases[i][2], pauses[j][1], cases[i][3]);

      script_expect(script, cases[i][1], reply);
      assert_reads(display, "power", "on");
    }
}

static void
test_stale_acknowledgement(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, MENU, "+20|" DONE "|+50|" REFUSED);
  g_assert_cmpint(write_code(display, "key=menu"), ==, MLN_ERROR_REFUSED);
}

static void
test_stale_before_a_damaged_reply(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");

  script_expect(script, GET_POWER, "+20|" OFF "|+50|21 01 00 00 04 01 19 02 00");
  script_expect(script, GET_POWER, ON);
  assert_reads(display, "power", "on");
}

static void
test_stale_while_identifying(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, NULL);

  script_expect(script, GET_POWER, "+20|" OFF "|+400|" ON);
  script_expect(script, GET_NAME, NAME);
  script_expect(script, GET_POWER, ON);
  script_expect(script, GET_NAME, NAME);
  assert_reads(display, "power", "on");
}

/* On the frozen clock. Each reply takes 20 ms. */
static void
test_cost_of_listening(void)
{
  g_autoptr(MlnSimLine) line = rig_line("pn-55d3", 1);
  g_autoptr(MlnSimLine) other = rig_line("pn-55d3", 1);
  g_autoptr(MlnDisplay) pinned = rig_display(line->port, 1, "pn-55d3");
  g_autoptr(MlnDisplay) identified = rig_display(other->port, 1, NULL);
  gint64 start = now_ms();

  line->latency_ms = other->latency_ms = 20;
  assert_reads(identified, "power", "on");
  g_assert_cmpint(now_ms() - start, ==, 40);
  assert_reads(pinned, "volume", "30");
  g_assert_cmpint(now_ms() - start, ==, 40 + 120);
  assert_reads(pinned, "volume", "30");
  g_assert_cmpint(now_ms() - start, ==, 40 + 120 + 20);
}

static void
test_damage_is_not_absence(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-46d3");

  for (int i = 0; i < 3; i++)
    script_expect(script, "A6 01 00 00 00 03 01 41 E4", "21 01 00 00 04 01 41 01 00");
  script_expect(script, GET_POWER, ON);
  g_assert_cmpint(read_code(display, "mute"), ==, MLN_ERROR_UNCONFIRMED);
  g_assert_false(mln_display_get_reading(display, "mute").refused);

  for (int i = 0; i < 3; i++)
    script_expect(script, "A6 01 00 00 00 03 01 41 E4", "");
  script_expect(script, GET_POWER, ON);
  g_assert_cmpint(read_code(display, "mute"), ==, MLN_ERROR_ABSENT);
  g_assert_cmpint(mln_display_get_reading(display, "mute").state, ==, MLN_READING_NONE);
}

static void
test_traffic_log(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "pn-55d3");
  g_autoptr(GString) log = g_string_new(NULL);
  guint64 before = mln_traffic_last_serial();

  script_expect(script, GET_VOLUME, "");
  script_expect(script, GET_VOLUME, ON " " VOLUME);
  assert_reads(display, "volume", "30");
  g_autoptr(GArray) entries = mln_traffic_since(before);
  for (guint i = 0; i < entries->len; i++) {
    const MlnTraffic *entry = &g_array_index(entries, MlnTraffic, i);
    g_autofree char *meaning = mln_traffic_describe(entry);

    g_string_append_printf(log, "%s %s\n", mln_traffic_arrow(entry), meaning);
  }
  g_assert_true(g_pattern_match_simple("→ Get Volume\n· No answer\n→ Get Volume\n"
                                       "← Ignored: late, doubled, or from another ID\n"
                                       "← Volume: 30*\n",
                                       log->str));
}

void
add_exchange_tests(void)
{
  add_test("/exchange/split-at-every-byte", test_split_at_every_byte);
  add_test("/exchange/joined", test_joined);
  add_test("/exchange/not-the-answer", test_not_the_answer);
  add_test("/exchange/every-flipped-bit", test_every_flipped_bit);
  add_test("/exchange/cut-at-every-byte", test_cut_at_every_byte);
  add_test("/exchange/missing", test_missing);
  add_test("/exchange/one-command-ignored", test_one_command_ignored);
  add_test("/exchange/late-acknowledgement", test_late_acknowledgement);
  add_test("/exchange/late-refusal", test_late_refusal);
  add_test("/exchange/late-report", test_late_report);
  add_test("/exchange/late-fence", test_late_fence);
  add_test("/exchange/doubled-acknowledgement", test_doubled_acknowledgement);
  add_test("/exchange/doubled-text", test_doubled_text);
  add_test("/exchange/doubled-schedule-page", test_doubled_schedule_page);
  add_test("/exchange/backlog", test_backlog);
  add_test("/exchange/stale-first-frame", test_stale_first_frame);
  add_test("/exchange/stale-acknowledgement", test_stale_acknowledgement);
  add_test("/exchange/stale-before-a-damaged-reply", test_stale_before_a_damaged_reply);
  add_test("/exchange/stale-while-identifying", test_stale_while_identifying);
  add_test("/exchange/cost-of-listening", test_cost_of_listening);
  add_test("/exchange/damage-is-not-absence", test_damage_is_not_absence);
  add_test("/exchange/traffic-log", test_traffic_log);
}
