/* LG's two lists of timers, as the pages of a schedule. */

#include "base/text.h"
#include "display/schedule.h"
#include "job/lock-up/check.h"
#include "support/script.h"
#include "support/stage.h"

#define OFFICE "enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"
#define WEEKEND "enabled 10:00-16:00 sat,sun dp1 weekly"
#define PAGES "schedule-1;schedule-2;schedule-3;schedule-4;schedule-5;schedule-6;schedule-7"

/* As the display's menu would: "fd 03 08 00;fu a0". */
static void
enter(MlnSimPanel *panel, const char *commands)
{
  g_auto(GStrv) each = mln_text_split(commands, ";");

  for (char **command = each; *command; command++) {
    MlnRequest request = {.id = 1};
    MlnReply reply;

    g_assert_true(mln_codec_lg.parse_code(*command, &request.body, NULL));
    g_assert_true(mln_sim_panel_answer(panel, &request, FALSE, &reply));
    g_assert_cmpint(reply.kind, ==, MLN_REPLY_DONE);
  }
}

static int
by_text(gconstpointer a, gconstpointer b)
{
  return strcmp(*(const char *const *)a, *(const char *const *)b);
}

/* "on 03 08:00 a0, off 03 18:00", sorted. A list that is switched off has its timers in brackets.
 */
static const char *
lists_of(MlnSimPanel *panel)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    const MlnTimerList *list = &panel->timers.sides[side];
    g_autoptr(GPtrArray) items = g_ptr_array_new_with_free_func(g_free);

    for (guint i = 0; i < list->len; i++) {
      g_autofree char *input = side == MLN_TIMERS_ON && i < panel->timer_inputs.len
                                   ? g_strdup_printf(" %02x", panel->timer_inputs.data[i])
                                   : g_strdup("");

      g_ptr_array_add(items, g_strdup_printf("%s %02x %02d:%02d%s", side ? "off" : "on",
                                             mln_timer_repeat_of(list->timers[i].days),
                                             list->timers[i].minute / 60,
                                             list->timers[i].minute % 60, input));
    }
    g_ptr_array_sort(items, by_text);
    for (guint i = 0; i < items->len; i++)
      mln_text_append_printf(text, ", ",
                             mln_sim_panel_get(panel, mln_timer_switches[side]).on ? "%s" : "(%s)",
                             (const char *)items->pdata[i]);
  }
  return g_intern_string(text->str);
}

/* The pages that have times, as "1: enabled ...", or the first error. */
static const char *
pages_of(MlnDisplay *display)
{
  g_autoptr(MlnOutcome) outcome = rig_read(display, PAGES);
  g_autoptr(GString) text = g_string_new(NULL);

  if (mln_outcome_error(outcome))
    return g_intern_string(mln_outcome_error(outcome)->message);
  for (guint i = 0; i < outcome->len; i++)
    if (!mln_timer_page_is_blank(&outcome->items[i].value.schedule))
      mln_text_append_printf(text, "; ", "%u: %s", i + 1, rig_said(outcome, mln_page_name(i)));
  return g_intern_string(text->str);
}

static const char *
after(MlnDisplay *display, const char *changes)
{
  g_autoptr(MlnOutcome) outcome = rig_write(display, changes);

  return mln_outcome_error(outcome) ? g_intern_string(mln_outcome_error(outcome)->message) : "done";
}

/* "ka 01 ff>a 01 OK01x", with ";" between exchanges. */
static void
expect(Script *script, const char *exchanges)
{
  g_auto(GStrv) each = mln_text_split(exchanges, ";");

  for (char **exchange = each; *exchange; exchange++) {
    g_auto(GStrv) halves = g_strsplit(*exchange, ">", 2);
    MlnBytes request;
    MlnBytes reply;

    mln_bytes_set(&request, (const guint8 *)halves[0], strlen(halves[0]));
    mln_bytes_append_byte(&request, '\r');
    mln_bytes_set(&reply, (const guint8 *)halves[1], strlen(halves[1]));
    g_autofree char *sent = mln_bytes_to_hex(&request);
    g_autofree char *answer = mln_bytes_to_hex(&reply);
    script_expect(script, sent, answer);
  }
}

/* The power state is also read between two commands whose replies would look alike. */
#define POWER "ka 01 ff>a 01 OK01x;"
/* The slot that ends a list is asked for twice. */
#define EMPTY(list, slot)                                                                          \
  "f" list " 01 " slot " ff ff>" list " 01 NG" slot "ffffx;"                                       \
  "f" list " 01 " slot " ff ff>" list " 01 NG" slot "ffffx;"
#define NO_TIMERS(on)                                                                              \
  "fb 01 ff>b 01 OK" on "x;" EMPTY("d", "f1") EMPTY("e", "f1") "fc 01 ff>c 01 OK" on "x;"
#define ON_TIMER "fd 01 f1 ff ff>d 01 OK040203x;" POWER EMPTY("d", "f2") "fu 01 f1 ff>u 01 OKf190x;"
#define OFF_TIMER "fe 01 f1 ff ff>e 01 OK04173bx;" POWER EMPTY("e", "f2")
#define ONE_EACH(on) "fb 01 ff>b 01 OK" on "x;" ON_TIMER OFF_TIMER "fc 01 ff>c 01 OK" on "x;"

/* The requests are the manual's examples. */
static void
test_bytes(void)
{
  g_autoptr(Script) script = script_new();
  g_autoptr(MlnDisplay) display = rig_display(script_port(script), 1, "lg");

  expect(script, POWER NO_TIMERS("00"));
  expect(script, "fd 01 04 02 03>d 01 OK040203x;fu 01 a0>u 01 OKa0x;fe 01 04 17 3b>e 01 OK04173bx");
  expect(script, ONE_EACH("00") "fb 01 01>b 01 OK01x;fc 01 01>c 01 OK01x;" ONE_EACH("01"));
  g_assert_cmpstr(after(display, "schedule-1=02:03-23:59 mon-sat hdmi1"), ==, "done");

  expect(script, ONE_EACH("01") "fd 01 e1 ff ff>d 01 OKe1ffffx;fe 01 e1 ff ff>e 01 OKe1ffffx");
  expect(script, NO_TIMERS("01"));
  g_assert_cmpstr(after(display, "schedule-1=disabled none-none no-days hdmi1"), ==, "done");
}

static void
test_repeat_codes(void)
{
  static const char *const days[] = {"daily",
                                     "daily",
                                     "mon,tue,wed,thu,fri",
                                     "mon,tue,wed,thu,fri,sat",
                                     "sat,sun",
                                     "sun",
                                     "mon",
                                     "tue",
                                     "wed",
                                     "thu",
                                     "fri",
                                     "sat"};
  g_autoptr(Stage) stage = stage_new("lg");

  for (guint code = 1; code <= G_N_ELEMENTS(days); code++) {
    g_autofree char *commands = g_strdup_printf("fe e0 ff ff;fe %02x 16 00;fc 01", code);
    g_autofree char *page = g_strdup_printf("1: enabled none-22:00 %s hdmi1 %s", days[code - 1],
                                            code == 1 ? "once" : "weekly");

    mln_display_disconnect(stage_display(stage, 0));
    enter(stage_panel(stage, 0), commands);
    g_assert_cmpstr(pages_of(stage_display(stage, 0)), ==, page);
  }
}

static void
test_remote_timers_are_shown_and_kept(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);
  MlnSimPanel *panel = stage_panel(stage, 0);

  enter(panel, "fd 03 08 00;fu a0;fe 02 16 00;fb 01;fc 01");
  g_assert_cmpstr(pages_of(display), ==,
                  "1: enabled 08:00-22:00 mon,tue,wed,thu,fri hdmi1 weekly; "
                  "2: enabled none-22:00 sat,sun hdmi1 weekly");

  /* It is added after the page was seen to be free. */
  enter(panel, "fd 06 09 1e;fu 70");
  g_assert_cmpstr(after(display, "schedule-3=23:00-02:00 sun dp1"), ==, "done");
  g_assert_cmpstr(lists_of(panel), ==,
                  "on 03 08:00 a0, on 06 09:30 70, on 06 23:00 d0, off 02 22:00, off 07 02:00");
  assert_has(pages_of(display), "3: enabled 23:00-02:00 sun dp1 weekly; "
                                "4: enabled 09:30-none sun dvi weekly");

  /* The two pages share one off timer. */
  g_assert_cmpstr(after(display, "schedule-1=disabled"), ==, "done");
  g_assert_cmpstr(lists_of(panel), ==,
                  "on 06 09:30 70, on 06 23:00 d0, off 05 22:00, off 07 02:00");
  g_assert_cmpstr(after(display, "schedule-1=enabled"), ==, "done");
  assert_has(pages_of(display), "1: enabled 08:00-22:00 mon,tue,wed,thu,fri hdmi1 weekly; 2: ");
}

static void
test_pages_keep_their_numbers(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);

  g_assert_cmpstr(after(display, "schedule-6=" OFFICE ";schedule-2=" WEEKEND), ==, "done");
  g_assert_cmpstr(after(display, "schedule-2=disabled"), ==, "done");
  g_assert_cmpstr(lists_of(stage_panel(stage, 0)), ==, "on 03 08:00 a0, off 03 18:00");
  mln_display_disconnect(display);
  g_assert_cmpstr(pages_of(display), ==, "2: disabled 10:00-16:00 sat,sun dp1 weekly; 6: " OFFICE);

  g_autoptr(MlnDisplay) stranger = rig_display(stage_line(stage, 0)->port, 1, "lg");
  g_assert_cmpstr(pages_of(stranger), ==, "1: " OFFICE);
}

static void
test_switched_off_timers_are_not_lost(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);
  MlnSimPanel *panel = stage_panel(stage, 0);

  enter(panel, "fd 03 08 00;fu a0;fe 03 12 00");
  g_assert_cmpstr(pages_of(display), ==,
                  "1: disabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly");
  assert_has(after(display, "schedule-2=" WEEKEND), "Schedule 1 would be lost");
  g_assert_cmpstr(lists_of(panel), ==, "(on 03 08:00 a0), (off 03 18:00)");
  g_assert_cmpstr(after(display, "on-timers=on;off-timers=on"), ==, "done");
  g_assert_cmpstr(pages_of(display), ==, "1: " OFFICE);
  g_assert_cmpstr(after(display, "schedule-1=disabled"), ==, "done");
  g_assert_cmpstr(lists_of(panel), ==, "(on 03 08:00 a0), (off 03 18:00)");
}

static void
test_what_does_not_fit_changes_nothing(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);
  MlnSimPanel *panel = stage_panel(stage, 0);

  assert_has(
      after(display, "schedule-1=08:00-none mon-thu hdmi1;schedule-2=09:00-none tue-fri dp1"),
      "room for only 7");
  assert_has(after(display, "schedule-1=08:00-none mon hdmi1 once"), "cannot be given a day");
  assert_has(after(display, "schedule-1=enabled"), "has no times yet");
  assert_has(after(display, "schedule-1=" OFFICE ";schedule-2=09:00-none sat unchanged"),
             "or none has");
  g_assert_cmpstr(lists_of(panel), ==, "");

  enter(panel, "fd 07 08 00;fu a0;fd 08 08 01;fu a0;fd 09 08 02;fu a0;fd 0a 08 03;fu a0;fb 01;"
               "fe 05 10 00;fe 05 11 00;fe 05 12 00;fe 05 13 00;fc 01");
  assert_has(pages_of(display), "more timers than seven");
  assert_has(after(display, "schedule-1=" OFFICE), "more timers than seven");
}

/* The display takes the timer, and then refuses its input. */
static void
test_refusal_is_undone(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnSimPanel *panel = stage_panel(stage, 0);

  enter(panel, "fd 03 08 00;fu a0;fe 03 12 00;fb 01;fc 01");
  assert_has(after(stage_display(stage, 0), "schedule-1=09:00-18:00 mon-fri 0x55"),
             "are as they were");
  g_assert_cmpstr(lists_of(panel), ==, "on 03 08:00 a0, off 03 18:00");

  mln_sim_panel_slot(panel, "schedule-1")->manner = MLN_SIM_IGNORES_SET;
  assert_has(after(stage_display(stage, 0), "schedule-1=" WEEKEND), "did not apply");
  g_assert_cmpstr(pages_of(stage_display(stage, 0)), ==, "1: " OFFICE);
}

typedef struct {
  MlnSimPanel *panel;
  guint left; /* requests until the one that is refused */
  gboolean has_refused;
} Refusal;

static void
count_down(gpointer owner)
{
  Refusal *refusal = owner;
  MlnSimSlot *slot = mln_sim_panel_slot(refusal->panel, "schedule-1");

  refusal->has_refused |= slot->manner == MLN_SIM_REFUSES_ALL;
  slot->manner =
      !refusal->has_refused && --refusal->left == 0 ? MLN_SIM_REFUSES_ALL : MLN_SIM_OBEYS;
}

/* The display refuses one request, each in turn, and then works again. */
static void
test_one_refusal_loses_nothing(void)
{
  for (guint count = 1;; count++) {
    g_autoptr(Stage) stage = stage_new("lg");
    MlnSimLine *line = stage_line(stage, 0);
    Refusal refusal = {.panel = stage_panel(stage, 0), .left = count};

    enter(refusal.panel, "fd 05 0a 00;fu d0;fd 03 08 00;fu a0;fe 03 12 00;fb 01;fc 01");
    pages_of(stage_display(stage, 0));
    line->served = count_down;
    line->served_owner = &refusal;

    gboolean is_done =
        g_str_equal(after(stage_display(stage, 0), "schedule-1=08:00-19:00 mon-fri hdmi1"), "done");
    line->served = NULL;
    g_assert_cmpstr(lists_of(refusal.panel), ==,
                    is_done ? "on 03 08:00 a0, on 05 10:00 d0, off 03 19:00"
                            : "on 03 08:00 a0, on 05 10:00 d0, off 03 18:00");
    if (!refusal.has_refused) {
      g_assert_true(is_done);
      return;
    }
  }
}

/* A read may fail, but it never gives fewer timers than there are. */
static void
test_one_refusal_hides_nothing(void)
{
  for (guint count = 1;; count++) {
    g_autoptr(Stage) stage = stage_new("lg");
    MlnSimLine *line = stage_line(stage, 0);
    Refusal refusal = {.panel = stage_panel(stage, 0), .left = count};

    enter(refusal.panel, "fd 05 0a 00;fu d0;fd 03 08 00;fu a0;fe 03 12 00;fb 01;fc 01");
    line->served = count_down;
    line->served_owner = &refusal;

    g_autoptr(MlnOutcome) outcome = rig_read(stage_display(stage, 0), "schedule-2");
    line->served = NULL;
    if (!mln_outcome_error(outcome) || !refusal.has_refused)
      g_assert_cmpstr(rig_said(outcome, "schedule-2"), ==, "enabled 10:00-none sat,sun dp1 weekly");
    if (!refusal.has_refused)
      return;
  }
}

/* The display goes away after each exchange in turn. */
static void
test_cut_off_is_not_done(void)
{
  for (guint count = 1;; count++) {
    g_autoptr(Stage) stage = stage_new("lg");
    MlnDisplay *display = stage_display(stage, 0);
    MlnSimPanel *panel = stage_panel(stage, 0);
    g_autoptr(MlnSettings) changes = rig_settings("schedule-1=09:00-19:00 mon-fri hdmi2");
    g_auto(RigCall) call = {0};

    enter(panel, "fd 05 0a 00;fu d0;fd 03 08 00;fu a0;fe 03 12 00;fe 05 10 00;fb 01;fc 01");
    g_assert_cmpstr(pages_of(display), ==, "1: " OFFICE "; 2: " WEEKEND);
    guint start = stage_exchanges(stage);
    mln_display_write_async(display, changes, MLN_WRITE_PLAIN, NULL, rig_done, &call);
    while (!call.result && stage_exchanges(stage) < start + count)
      rig_step();
    panel->dead = TRUE;

    g_autoptr(MlnOutcome) outcome = mln_display_finish(display, rig_wait(&call));
    panel->dead = FALSE;
    if (mln_outcome_error(outcome))
      continue;
    g_assert_cmpuint(count, >, 30);
    g_assert_cmpstr(lists_of(panel), ==,
                    "on 03 09:00 a1, on 05 10:00 d0, off 03 19:00, off 05 16:00");
    return;
  }
}

static void
test_bad_line(void)
{
  for (guint seed = 1; seed <= 12; seed++) {
    g_autoptr(Stage) stage = stage_new("lg");
    MlnDisplay *display = stage_display(stage, 0);
    MlnSimPanel *panel = stage_panel(stage, 0);

    enter(panel, "fd 05 0a 00;fu d0;fd 03 08 00;fu a0;fe 03 12 00;fe 05 10 00;fb 01;fc 01");
    pages_of(display);
    mln_sim_line_set_faults(stage_line(stage, 0),
                            MLN_FAULT_DROP | MLN_FAULT_LATE | MLN_FAULT_DOUBLE | MLN_FAULT_CUT, 12,
                            seed);
    if (g_str_equal(after(display, "schedule-1=09:00-19:00 mon-fri hdmi2"), "done"))
      g_assert_cmpstr(lists_of(panel), ==,
                      "on 03 09:00 a1, on 05 10:00 d0, off 03 19:00, off 05 16:00");
    assert_has(lists_of(panel), "on 05 10:00");
    assert_has(lists_of(panel), "off 05 16:00");
  }
}

static void
test_restore_undo_and_lock_up(void)
{
  g_autoptr(Stage) stage = stage_new("lg pn-46d3");
  g_autoptr(MlnBatch) batch = mln_batch_new();

  stage_put(stage, 1, "schedule-3=" OFFICE ";schedule-5=" WEEKEND);
  enter(stage_panel(stage, 0), "fd 02 07 00;fu 60;fb 01");
  stage_refresh(stage, mln_feature_is_setting);

  MlnWeek week = mln_week_of(stage_display(stage, 1));
  g_autoptr(MlnSettings) pages = mln_week_to_settings(&week);
  mln_batch_add(batch, stage_display(stage, 0), pages);
  batch_run(batch, mln_batch_restore_async);
  g_assert_cmpstr(batch_marks(batch), ==, ".");
  g_assert_cmpstr(pages_of(stage_display(stage, 0)), ==, "3: " OFFICE "; 5: " WEEKEND);

  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_lockup);
  g_auto(MlnVerdict) verdict = mln_lockup_judge(mln_batch_step(survey, 0), NULL);
  assert_lacks(verdict.problems->str, "schedule");
  assert_lacks(verdict.unchecked->str, "timers");

  g_autoptr(MlnBatch) undo = mln_batch_new_reverse(batch);
  batch_write(undo);
  g_assert_cmpstr(batch_marks(undo), ==, ".");
  g_assert_cmpstr(lists_of(stage_panel(stage, 0)), ==, "on 02 07:00 60");
}

void
add_timer_tests(void)
{
  g_test_add_func("/timers/bytes", test_bytes);
  g_test_add_func("/timers/repeat-codes", test_repeat_codes);
  g_test_add_func("/timers/from-the-remote", test_remote_timers_are_shown_and_kept);
  g_test_add_func("/timers/numbers", test_pages_keep_their_numbers);
  g_test_add_func("/timers/switched-off", test_switched_off_timers_are_not_lost);
  g_test_add_func("/timers/no-fit", test_what_does_not_fit_changes_nothing);
  g_test_add_func("/timers/refusal", test_refusal_is_undone);
  g_test_add_func("/timers/one-refusal", test_one_refusal_loses_nothing);
  g_test_add_func("/timers/one-refusal-in-a-read", test_one_refusal_hides_nothing);
  g_test_add_func("/timers/cut-off", test_cut_off_is_not_done);
  g_test_add_func("/timers/bad-line", test_bad_line);
  g_test_add_func("/timers/restore", test_restore_undo_and_lock_up);
}
