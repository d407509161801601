/* Daily running: the week, the clock, lock-up, health and the poller. */

#include "base/text.h"
#include "display/schedule.h"
#include "display/standby.h"
#include "engine/health.h"
#include "engine/poller.h"
#include "engine/rounds.h"
#include "job/lock-up/check.h"
#include "job/lock-up/lock.h"
#include "link/traffic.h"
#include "support/stage.h"

#define OFFICE "enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"

static void
test_week(void)
{
  static const char *const pages[] = {"22:00-02:00 sun hdmi1", "01:00-03:00 mon hdmi1",
                                      "03:00-00:00 mon hdmi1", "disabled 00:00-23:00 mon hdmi1"};
  g_autoptr(GString) text = g_string_new(NULL);
  MlnWeek week = {0};

  for (gsize i = 0; i < G_N_ELEMENTS(pages); i++)
    g_assert_true(mln_schedule_parse(pages[i], &week.pages[i], NULL));
  g_autoptr(GArray) spans = mln_week_spans(&week);
  for (guint i = 0; i < spans->len; i++) {
    const MlnSpan *span = &g_array_index(spans, MlnSpan, i);

    g_string_append_printf(text, "%u:%s%d-%d%s%s ", span->day, span->continued ? "<" : "",
                           span->start / 60, span->end / 60, span->continues ? ">" : "",
                           span->overlaps ? "!" : "");
  }
  g_assert_cmpstr(text->str, ==, "6:22-24> 0:<0-2! 0:1-3! 0:3-24 ");
}

static void
test_copy_schedule(void)
{
  g_autoptr(Stage) stage = stage_new("dsxxmu01 pn-46d3 iiyama philips pn-55d3");

  stage_put(stage, 0, "schedule-1=" OFFICE ";schedule-2=disabled 01:00-02:00 sun hdmi3");
  stage_put(stage, 1, "schedule-2=" OFFICE);
  stage_refresh(stage, mln_feature_is_lockup);
  MlnWeek week = mln_week_of(stage_display(stage, 0));
  g_autoptr(MlnSettings) settings = mln_week_to_settings(&week);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(stage->displays, settings);

  batch_run(batch, mln_batch_restore_async);
  g_assert_cmpstr(batch_marks(batch), ==, "....F");
  for (guint i = 1; i < 4; i++) {
    MlnWeek copy = mln_week_of(stage_display(stage, i));

    g_assert_cmpstr(rig_held(stage_panel(stage, i), "schedule-1"), ==, OFFICE);
    g_assert_true(mln_week_equal(&week, &copy));
  }
}

static const char *
clock_of(const Stage *stage, guint nth)
{
  g_autofree char *text = mln_clock_describe(stage_display(stage, nth));

  return g_intern_string(text);
}

static void
test_clock(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3 philips dsxxmu01");
  g_autoptr(MlnBatch) batch = mln_batch_new();

  stage_panel(stage, 0)->clock_offset_s = -3 * 3600;
  stage_panel(stage, 1)->clock_offset_s = (10 * 24 + 5) * 3600;
  assert_has(clock_of(stage, 0), "not been read");
  stage_refresh(stage, mln_feature_is_lockup);
  assert_has(clock_of(stage, 0), "hours slow");
  assert_has(clock_of(stage, 1), "10 days fast");
  assert_has(clock_of(stage, 2), "no readable clock");

  for (guint i = 0; i < 3; i++) {
    g_autoptr(MlnSettings) now = mln_clock_settings(stage_display(stage, i));
    mln_batch_add(batch, stage_display(stage, i), now);
  }
  batch_write(batch);
  g_assert_cmpstr(batch_marks(batch), ==, "...");
  assert_has(clock_of(stage, 0), "is right");
  assert_has(clock_of(stage, 1), "is right");
}

static const char *
verdict_on(MlnBatch *survey, guint nth, MlnBatch *rehearsal)
{
  g_auto(MlnVerdict) verdict = mln_lockup_judge(mln_batch_step(survey, nth), rehearsal);
  g_autofree char *text = g_strconcat(verdict.problems->len    ? verdict.problems->str
                                      : verdict.unchecked->len ? "unchecked: "
                                                               : "safe",
                                      verdict.problems->len ? "" : verdict.unchecked->str, " / ",
                                      verdict.notes->str, NULL);

  return g_intern_string(text);
}

static void
test_lockup_verdicts(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*6 dsxxmu01*2");

  for (guint i = 0; i < 8; i++)
    stage_put(stage, i, "schedule-1=" OFFICE);
  stage_put(stage, 1, "cold-start=off");
  stage_panel(stage, 2)->clock_offset_s = 600;
  stage_put(stage, 3, "schedule-1=enabled none-18:00 mon hdmi1");
  stage_put(stage, 4, "schedule-1=enabled 09:00-18:00 mon hdmi1");
  stage_panel(stage, 5)->dead = TRUE;
  mln_display_set_field(stage_display(stage, 7), MLN_FIELD_MAC, "02:00:5e:10:00:30");
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_lockup);

  g_assert_cmpstr(verdict_on(survey, 0, NULL), ==, "safe / ");
  assert_has(verdict_on(survey, 1, NULL), "stays off after a power failure / ");
  assert_has(verdict_on(survey, 2, NULL), "minutes fast / ");
  assert_has(verdict_on(survey, 3, NULL), "no weekly timer switches it on");
  assert_has(verdict_on(survey, 4, NULL), "that of most other displays / ");
  assert_lacks(verdict_on(survey, 5, NULL), "safe");
  assert_lacks(verdict_on(survey, 5, NULL), "unchecked");
  assert_has(verdict_on(survey, 6, NULL), "MAC address is not known");
  assert_has(
      verdict_on(survey, 7, NULL),
      "unchecked: This model has no readable clock\nIt does not say whether it can be switched on");
}

static void
test_unknown_is_not_safe(void)
{
  static const struct {
    const char *model;
    const char *settings;
    const char *refuses;
    const char *verdict;
  } cases[] = {
      {"samsung", "cold-start=on", NULL, "safe / No schedule switches it on"},
      {"samsung", "cold-start=on;schedule-7=none-18:00 daily hdmi1", NULL,
       "A timer switches it off"},
      {"lg", "", "on-timers", "unchecked: Mullion cannot read its timers"},
      {"lg", "schedule-1=enabled none-22:00 daily hdmi1", NULL, "switches it off"},
      {"pn-55d3", "cold-start=on", NULL, "unchecked: Mullion cannot read its timers"},
      {"nec", "", NULL,
       "unchecked: It does not say what it does after a power failure / No schedule"},
      {"nec", "", "schedule-4", "Some of its timers could not be read"},
      {"nec", "network-standby=off", NULL, "Its settings let its network port sleep"},
      {"samsung", "network-standby=off", NULL, "Its settings let its network port sleep"},
      {"nec", "", "network-standby", "It does not say whether it can be switched on"},
      {"lg", "", "power-save-mode", "It needs Wake-on-LAN"},
      {"philips", "cold-start=on;power-save-mode=mode1", NULL, "unchecked: It needs Wake-on-LAN"},
      {"philips", "cold-start=on;power-save-mode=mode3;apm=tcp", NULL, "safe / "},
      {"philips", "cold-start=on;schedule-1=" OFFICE, "date",
       "unchecked: The time is right, but the date is not known"},
      {"iiyama", "off-timer=2h", NULL, "Its off timer switches it off"},
      {"iiyama", "remote-lock=primary", NULL, "This lock is left open: Remote Control"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i].model);

    stage_put(stage, 0, cases[i].settings);
    mln_display_set_field(stage_display(stage, 0), MLN_FIELD_MAC, "02:00:5e:10:00:30");
    if (cases[i].refuses)
      mln_sim_panel_slot(stage_panel(stage, 0), cases[i].refuses)->manner = MLN_SIM_REFUSES_ALL;
    g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_lockup);
    assert_has(verdict_on(survey, 0, NULL), cases[i].verdict);
  }
}

static void
test_rehearsal(void)
{
  g_autoptr(Stage) stage = stage_new("dsxxmu01 dsxxmu01");
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_lockup);
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN);
  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_rehearse(jobs, stage->displays));
  MlnBatch *rehearsal = mln_job_get_running(job);

  rig_pass(5000);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "off off");
  mln_sim_line_set_online(stage_line(stage, 1), FALSE);
  mln_job_cancel(job);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on off");
  assert_has(verdict_on(survey, 0, rehearsal), "safe / ");
  assert_has(verdict_on(survey, 1, rehearsal), "failed the power test");
}

/* The M series keeps both locks in one pair of bytes, and the older ones have no keypad lock. */
static void
test_lock_and_unlock_nec(void)
{
  g_autoptr(Stage) stage = stage_new("nec nec-uhd nec-m");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_PLAIN);

  for (guint i = 0; i < 2; i++)
    mln_sim_panel_slot(stage_panel(stage, i), "keypad-lock")->manner = MLN_SIM_REFUSES_ALL;
  stage_refresh(stage, mln_feature_is_lockup);
  g_autoptr(MlnJob) lock = g_object_ref(mln_jobs_lock(jobs, stage->displays));
  finish_all(jobs);
  g_assert_true(mln_job_has_succeeded(lock));
  g_assert_cmpstr(stage_held(stage, "remote-lock"), ==, "locked locked locked");
  g_assert_cmpstr(stage_held(stage, "keypad-lock"), ==, "unlocked unlocked locked");
  mln_jobs_unlock(jobs, stage->displays);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "remote-lock"), ==, "unlocked unlocked unlocked");
  g_assert_cmpstr(stage_held(stage, "keypad-lock"), ==, "unlocked unlocked unlocked");
}

static void
test_lock_and_unlock(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 pn-46d3 iiyama");

  stage_put(stage, 1, "remote-lock=secondary");
  mln_sim_panel_slot(stage_panel(stage, 2), "keypad-lock")->manner = MLN_SIM_REFUSES_ALL;
  stage_refresh(stage, mln_feature_is_lockup);
  for (int locked = 1; locked >= 0; locked--) {
    g_autoptr(MlnBatch) batch = mln_batch_new();

    for (guint i = 0; i < 4; i++) {
      g_autoptr(MlnSettings) locks = mln_lockup_settings(stage_display(stage, i), locked);
      mln_batch_add(batch, stage_display(stage, i), locks);
    }
    batch_write(batch);
    g_assert_cmpstr(batch_marks(batch), ==, "....");
    g_assert_cmpstr(stage_held(stage, "remote-lock"), ==,
                    locked ? "locked secondary locked locked"
                           : "unlocked secondary unlocked unlocked");
  }
}

static void
note_event(MlnHealth *health, MlnDisplay *display, const MlnAlert *alert, GString *events)
{
  mln_text_append_item(events, " | ", alert->text);
}

static gboolean
is_health(const MlnFeature *feature)
{
  return strstr("power temperature self-diagnosis serial-number brightness", feature->name) != NULL;
}

/* What several readings in a row bring. */
static const char *
events_after(const Stage *stage, MlnHealth *health, const char *change)
{
  g_autoptr(GString) events = g_string_new(NULL);
  gulong handler = g_signal_connect(health, "alert", G_CALLBACK(note_event), events);

  stage_put(stage, 0, change);
  for (guint i = 0; i < 3; i++)
    stage_refresh(stage, is_health);
  g_signal_handler_disconnect(health, handler);
  return g_intern_string(events->str);
}

static void
test_each_event_once(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);

  mln_health_set_limit(health, 50);
  g_assert_cmpstr(events_after(stage, health, "temperature=50"), ==, "");
  g_assert_cmpstr(events_after(stage, health, "temperature=51"), ==,
                  "It is at 51 °C, above the limit of 50 °C");
  g_assert_cmpstr(events_after(stage, health, "temperature=50"), ==, "");
  g_assert_cmpstr(events_after(stage, health, "temperature=52"), ==, "");
  g_assert_cmpstr(events_after(stage, health, "temperature=40"), ==, "It has cooled down");
  assert_has(events_after(stage, health, "temperature=60"), "60 °C");

  for (guint round = 0; round < 2; round++) {
    stage_panel(stage, 0)->dead = TRUE;
    g_assert_cmpstr(events_after(stage, health, ""), ==, "It has stopped answering");
    stage_panel(stage, 0)->dead = FALSE;
    g_assert_cmpstr(events_after(stage, health, ""), ==, "It answers again");
  }
  g_assert_cmpstr(events_after(stage, health, "serial-number=NEW"), ==,
                  "Another panel answers in its place");
  g_assert_nonnull(
      mln_settings_get(mln_health_get_last_known(health, stage_display(stage, 0)), "brightness"));
}

static void
test_fault_once(void)
{
  g_autoptr(Stage) stage = stage_new("iiyama");
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);

  g_assert_cmpstr(events_after(stage, health, ""), ==, "");
  const char *events = events_after(stage, health, "self-diagnosis=fan-1");
  assert_has(events, "an 1");
  assert_lacks(events, "|");
}

static const char *
watched_after(const Stage *stage, GString *events, guint nth, const char *change)
{
  g_string_truncate(events, 0);
  stage_put(stage, nth, change);
  rig_pass(15 * 60000);
  return events->str;
}

static void
test_watch(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 samsung");
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) hand_over = mln_snapshot_new("Übergabe", survey, MLN_CATEGORY_ALL);
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);
  g_autoptr(GString) events = g_string_new(NULL);
  MlnRounds *watch = mln_rounds_new(stage->site, health, 60);

  hand_over->is_hand_over = TRUE;
  mln_site_add_snapshot(stage->site, hand_over);
  g_signal_connect(health, "alert", G_CALLBACK(note_event), events);
  mln_rounds_set_displays(watch, stage->displays);
  g_assert_cmpstr(watched_after(stage, events, 0, ""), ==, "");
  g_assert_cmpstr(watched_after(stage, events, 0, "brightness=12"), ==,
                  "Brightness is 12, and should be 70");
  g_assert_cmpstr(watched_after(stage, events, 0, "power=off"), ==, "");
  g_assert_cmpstr(watched_after(stage, events, 0, "power=on;brightness=13"), ==, "");
  assert_has(watched_after(stage, events, 0, "input=dp1"),
             "Input is DisplayPort 1, and should be HDMI 1");
  g_assert_cmpstr(watched_after(stage, events, 0, "input=hdmi1"), ==, "");
  g_assert_cmpstr(watched_after(stage, events, 0, "brightness=70"), ==, "It is as intended again");
  g_assert_cmpstr(watched_after(stage, events, 2, "signal-present=off"), ==, "It has no signal");
  g_assert_cmpstr(watched_after(stage, events, 2, "signal-present=on"), ==,
                  "It has a signal again");
  stage_panel(stage, 1)->dead = TRUE;
  g_assert_cmpstr(watched_after(stage, events, 1, "serial-number=NEW"), ==,
                  "It has stopped answering");
  stage_panel(stage, 1)->dead = FALSE;
  g_assert_cmpstr(watched_after(stage, events, 1, ""), ==,
                  "It answers again | Another panel answers in its place");
  g_signal_handlers_disconnect_by_data(health, events);
  mln_rounds_free(watch);
  rig_settle();
}

static void
test_address_conflict(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);
  g_autoptr(GString) events = g_string_new(NULL);
  MlnRounds *watch = mln_rounds_new(stage->site, health, 60);
  MlnSimLine *line = stage_line(stage, 0);

  g_signal_connect(health, "alert", G_CALLBACK(note_event), events);
  mln_rounds_set_displays(watch, stage->displays);
  g_assert_cmpstr(watched_after(stage, events, 0, "serial-number=OWN"), ==, "");

  MlnSimPanel *other = mln_sim_line_add(line, rig_model("pn-55d3"), 1);
  mln_sim_panel_put(other, "serial-number", mln_value_text("OTHER"));
  line->takes_turns = TRUE;
  g_assert_cmpstr(watched_after(stage, events, 0, ""), ==,
                  "Two displays take turns at this IP address: OWN and OTHER. Unplug one from the "
                  "network, and give the other an address of its own.");
  g_assert_cmpstr(watched_after(stage, events, 0, ""), ==, "");
  g_assert_cmpint(mln_health_get_concern(health, stage_display(stage, 0)), ==,
                  MLN_CONCERN_CONFLICT);

  line->takes_turns = FALSE;
  other->dead = TRUE;
  stage_panel(stage, 0)->dead = FALSE;
  g_string_truncate(events, 0);
  rig_pass(15 * 60 * 1000);
  g_assert_cmpstr(events->str, ==, "Only one display answers at its address again");

  /* A panel that stays is a replacement. */
  g_assert_cmpstr(watched_after(stage, events, 0, "serial-number=NEW"), ==,
                  "Another panel answers in its place");
  g_signal_handlers_disconnect_by_data(health, events);
  mln_rounds_free(watch);
  rig_settle();
}

static void
test_dies_in_standby(void)
{
  static const struct {
    const char *model;
    const char *settings;
    guint standby_minutes; /* how long it answers in standby */
    gboolean is_reported;
  } cases[] = {
      {"samsung", "network-standby=on", 2, TRUE},
      {"samsung", "network-standby=off", 2, FALSE},
      {"samsung", "network-standby=off", 10, TRUE}, /* as behind a serial server */
      {"samsung", "power=off", 2, TRUE},
      {"nec", "network-standby=on", 2, TRUE},
      {"nec", "network-standby=off", 10, FALSE},
      {"lg", "power-save-mode=network-ready", 2, TRUE},
      {"lg", "power-save-mode=off", 2, FALSE},
      {"philips", "power-save-mode=mode3;apm=tcp", 2, TRUE},
      {"philips", "power-save-mode=mode1", 2, FALSE},
      {"dsxxmu01", "", 2, FALSE},
      {"dsxxmu01", "", 10, TRUE},
  };

  /* Each case runs under the watch, and then under the window's poller. */
  for (gsize i = 0; i < 2 * G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i / 2].model);
    g_autoptr(MlnHealth) health = mln_health_new(stage->site);
    g_autoptr(GString) events = g_string_new(NULL);
    g_autoptr(MlnPoller) poller = i % 2 ? mln_poller_new(stage->site) : NULL;
    g_autoptr(MlnRounds) watch = poller ? NULL : mln_rounds_new(stage->site, health, 30);

    g_test_message("%s: %s", cases[i / 2].model, cases[i / 2].settings);
    stage_put(stage, 0, cases[i / 2].settings);
    g_signal_connect(health, "alert", G_CALLBACK(note_event), events);
    if (watch)
      mln_rounds_set_displays(watch, stage->displays);
    rig_pass(25000);
    stage_put(stage, 0, "power=off");
    rig_pass(cases[i / 2].standby_minutes * 60000);
    g_assert_cmpstr(events->str, ==, "");
    stage_panel(stage, 0)->dead = TRUE;
    rig_pass(120000);
    g_assert_cmpstr(events->str, ==, cases[i / 2].is_reported ? "It has stopped answering" : "");
    g_assert_cmpint(mln_display_get_state(stage_display(stage, 0)), ==,
                    cases[i / 2].is_reported ? MLN_STATE_UNREACHABLE : MLN_STATE_ASLEEP);
    g_signal_handlers_disconnect_by_data(health, events);
  }
}

static void
test_trend_is_bounded(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnHealth) health = mln_health_new(stage->site);
  const MlnTrend *trend = mln_health_get_trend(health, stage_display(stage, 0));

  events_after(stage, health, "temperature=70");
  rig_pass(20000);
  events_after(stage, health, "temperature=30");
  rig_pass(2 * 3600 * 1000);
  g_assert_cmpuint(trend->len, >, MLN_TREND_POINTS / 2);
  g_assert_cmpuint(trend->len, <=, MLN_TREND_POINTS);
  g_assert_cmpint(trend->points[0], ==, 70);
  g_assert_cmpint(trend->points[trend->len - 1], ==, 30);
}

static const char *
shown(const Stage *stage, guint nth, const char *name)
{
  MlnValue value = mln_display_get_reading(stage_display(stage, nth), name).value;
  g_autofree char *text = mln_value_to_string(&value);

  return g_intern_string(text);
}

static void
test_poller_follows(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");
  g_autoptr(MlnPoller) poller = mln_poller_new(stage->site);
  g_autoptr(GPtrArray) watched = g_ptr_array_new();

  g_ptr_array_add(watched, stage_display(stage, 0));
  mln_poller_watch(poller, watched, (const char *[]){"brightness", NULL}, FALSE);
  stage_panel(stage, 1)->dead = TRUE;
  rig_pass(5000);
  g_assert_cmpstr(shown(stage, 0, "temperature"), ==, "39");
  g_assert_cmpint(mln_display_get_state(stage_display(stage, 1)), ==, MLN_STATE_UNREACHABLE);

  stage_put(stage, 0, "brightness=12");
  stage_panel(stage, 1)->dead = FALSE;
  rig_pass(3000);
  g_assert_cmpstr(shown(stage, 0, "brightness"), ==, "12");
  rig_pass(15000);
  g_assert_cmpstr(shown(stage, 1, "input"), ==, "hdmi1");
  g_assert_cmpstr(shown(stage, 1, "brightness"), ==, "");
}

static void
test_poller_pauses(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");
  g_autoptr(MlnPoller) poller = mln_poller_new(stage->site);

  mln_poller_set_paused(poller, TRUE);
  rig_pass(12000);
  g_assert_cmpuint(stage_exchanges(stage), ==, 0);

  g_object_unref(stage_write(stage, "input=dp1"));
  guint own = stage_exchanges(stage);
  rig_pass(12000);
  g_assert_cmpuint(stage_exchanges(stage), ==, own);

  stage_put(stage, 1, "input=vga");
  mln_poller_set_paused(poller, FALSE);
  rig_pass(1000);
  g_assert_cmpstr(shown(stage, 1, "input"), ==, "vga");
}

static void
test_user_waits_one_exchange(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*9");
  g_autoptr(MlnPoller) poller = mln_poller_new(stage->site);
  MlnSimLine *line = stage_line(stage, 0);

  line->baud = 9600;
  line->latency_ms = 20;
  stage_panel(stage, 4)->dead = TRUE;
  g_autoptr(MlnOutcome) known = rig_read(stage_display(stage, 8), "backlight");
  mln_poller_watch(poller, stage->displays, (const char *[]){"contrast", "schedule-1", NULL}, TRUE);
  for (guint round = 0; round < 12; round++) {
    rig_pass(137);
    guint first = line->heard->len;
    g_autoptr(MlnOutcome) outcome =
        rig_write(stage_display(stage, 8), round % 2 ? "backlight=1" : "backlight=2");

    /* All that may go before it is the exchange in flight, which the line has heard already. */
    g_assert_no_error(mln_outcome_error(outcome));
    g_assert_cmpuint(g_array_index(line->heard, MlnSimHeard, first).request.id, ==, 9);
  }
}

static void
test_settings_decide_waking(void)
{
  static const struct {
    const char *model;
    const char *settings;
    gboolean may_not_wake;
    const char *mac;
  } cases[] = {
      {"philips", "power-save-mode=mode1", FALSE, "02:00:5e:10:00:21"},
      {"philips", "power-save-mode=mode1;wake-on-lan=off", TRUE, "02:00:5e:10:00:21"},
      {"philips", "power-save-mode=mode3;apm=tcp;wake-on-lan=off", FALSE, "02:00:5e:10:00:21"},
      {"samsung", "network-standby=on", FALSE, ""},
      {"samsung", "network-standby=off", TRUE, ""},
      {"lg", "power-save-mode=network-ready;wake-on-lan=off", TRUE, ""},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i].model);

    stage_put(stage, 0, cases[i].settings);
    stage_refresh(stage, mln_feature_is_lockup);
    g_assert_cmpint(mln_display_may_not_wake(stage_display(stage, 0)), ==, cases[i].may_not_wake);
    g_assert_cmpstr(mln_display_get_field(stage_display(stage, 0), MLN_FIELD_MAC), ==,
                    cases[i].mac);
  }
}

static void
test_no_signal_is_no_fault(void)
{
  g_autoptr(Stage) stage = stage_new("nec samsung");

  stage_put(stage, 0, "self-diagnosis=no-signal");
  stage_put(stage, 1, "self-diagnosis=fan");
  stage_refresh(stage, mln_feature_is_any);
  g_autofree char *fault = mln_display_describe_fault(stage_display(stage, 1));
  g_assert_null(mln_display_describe_fault(stage_display(stage, 0)));
  g_assert_cmpstr(stage_held(stage, "signal-present"), ==, "off on");
  g_assert_cmpstr(fault, ==, "A Fan Has Failed");
}

void
add_health_tests(void)
{
  g_test_add_func("/health/week", test_week);
  g_test_add_func("/health/copy-schedule", test_copy_schedule);
  g_test_add_func("/health/clock", test_clock);
  g_test_add_func("/health/lockup-verdicts", test_lockup_verdicts);
  g_test_add_func("/health/unknown-is-not-safe", test_unknown_is_not_safe);
  g_test_add_func("/health/rehearsal", test_rehearsal);
  g_test_add_func("/health/lock-and-unlock", test_lock_and_unlock);
  g_test_add_func("/health/lock-and-unlock-nec", test_lock_and_unlock_nec);
  g_test_add_func("/health/each-event-once", test_each_event_once);
  g_test_add_func("/health/fault-once", test_fault_once);
  g_test_add_func("/health/trend-is-bounded", test_trend_is_bounded);
  g_test_add_func("/health/poller-follows", test_poller_follows);
  g_test_add_func("/health/poller-pauses", test_poller_pauses);
  g_test_add_func("/health/user-waits-one-exchange", test_user_waits_one_exchange);
  g_test_add_func("/health/settings-decide-waking", test_settings_decide_waking);
  g_test_add_func("/health/no-signal-is-no-fault", test_no_signal_is_no_fault);
  g_test_add_func("/health/dies-in-standby", test_dies_in_standby);
  g_test_add_func("/health/watch", test_watch);
  g_test_add_func("/health/address-conflict", test_address_conflict);
}
