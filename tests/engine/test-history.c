/* What the history records, and what it puts back. tests/cli/test_history.py has its file. */

#include "base/text.h"
#include "engine/engine.h"
#include "engine/history/lines.h"
#include "engine/history/place.h"
#include "engine/reports/reports.h"
#include "job/control/control.h"
#include "job/wall/apply.h"
#include "job/wall/pulse.h"
#include "support/site-files.h"

#include <glib/gstdio.h>

#define MONDAY "2026-03-02T"

typedef struct {
  Stage *stage;
  MlnEngine *engine;
} Site;

static void
site_clear(Site *site)
{
  mln_engine_stop_asking(site->engine);
  finish_all(site->engine->jobs);
  g_object_unref(site->engine);
  stage_free(site->stage);
  mln_clock_set_real(0);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Site, site_clear)

static gint64
time_of(const char *text)
{
  gint64 real;

  g_assert_true(mln_clock_parse(text, &real, NULL));
  return real;
}

/* The displays are called A, B and so on, and have a brightness of 30. */
static Site
site_of(const char *cast, MlnEngineUse use)
{
  Stage *stage = stage_new(cast);

  mln_clock_set_real(time_of(MONDAY "09:00"));
  for (guint i = 0; i < stage->displays->len; i++) {
    mln_display_set_field(stage_display(stage, i), MLN_FIELD_NAME, (char[]){(char)('A' + i), 0});
    stage_put(stage, i, "brightness=30");
  }
  g_assert_true(mln_site_save_as(stage->site, scratch("site.mullion"), NULL));

  Site site = {stage, mln_engine_new(g_object_ref(stage->site), use)};
  rig_pass(use == MLN_ENGINE_LIVE ? 20000 : 0);
  return site;
}

static MlnJob *
start(const Site *site, MlnJobList *jobs, const char *settings, MlnJobFlags flags)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(site->stage->displays, changes);

  return mln_jobs_set(jobs, "Job", batch, flags);
}

static void
ask(const Site *site, const char *settings)
{
  start(site, site->engine->jobs, settings, MLN_JOB_PLAIN);
  finish_all(site->engine->jobs);
}

static void
describe(const MlnHistoryEntry *entry, gpointer lines)
{
  g_autofree char *from = mln_value_to_string(&entry->from);
  g_autofree char *to = mln_value_to_string(&entry->to);

  g_ptr_array_add(lines, entry->feature
                             ? g_strdup_printf("%s %s %s %s>%s", entry->display.name, entry->by,
                                               entry->feature, from, to)
                             : g_strdup_printf("%s %s", entry->display.name, entry->event));
}

static int
compare_names(gconstpointer a, gconstpointer b)
{
  return **(const char *const *)a - **(const char *const *)b;
}

/* The entries display by display, since the order between displays is left to chance. */
static const char *
found_in(MlnHistory *history, MlnHistoryQuery query)
{
  g_autoptr(GPtrArray) lines = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(GError) error = NULL;

  mln_history_read(history, &query, describe, lines, &error);
  g_assert_no_error(error);
  g_ptr_array_sort(lines, compare_names);
  g_ptr_array_add(lines, NULL);

  g_autofree char *text = g_strjoinv(", ", (GStrv)lines->pdata);
  return g_intern_string(text);
}

static const char *
changes_of(const Site *site, const char *feature)
{
  return found_in(site->engine->history, (MlnHistoryQuery){.feature = feature});
}

static const char *
put_back(const Site *site, const char *time)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnBatch) plan =
      mln_history_plan(site->engine->history, site->stage->displays, time_of(time), &error);

  if (!plan)
    return g_intern_string(error->message);
  mln_jobs_restore(site->engine->jobs, "Put Back", plan);
  finish_all(site->engine->jobs);
  return batch_marks(plan);
}

static void
test_who(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_LIVE);
  g_autoptr(MlnJobList) timetable = mln_job_list_new_for(site.engine->jobs, MLN_BY_TIMETABLE);

  ask(&site, "brightness=40");
  ask(&site, "brightness=40");
  start(&site, timetable, "brightness=50", MLN_JOB_PLAIN);
  finish_all(timetable);
  stage_put(site.stage, 0, "brightness=60");
  rig_pass(400000);
  g_assert_cmpstr(changes_of(&site, "brightness"), ==,
                  "A window brightness 30>40, A timetable brightness 40>50, "
                  "A outside brightness 50>60");
  g_assert_cmpstr(found_in(site.engine->history, (MlnHistoryQuery){.by = MLN_BY_TIMETABLE}), ==,
                  "A timetable brightness 40>50");
}

static void
read_as_another_process(const Site *site)
{
  g_autoptr(MlnHistory) other = mln_history_new(site->stage->site, FALSE);

  g_assert_cmpstr(found_in(other, (MlnHistoryQuery){0}), ==, "A command brightness 30>40");
  g_object_set_data(G_OBJECT(site->engine), "checked", site->engine);
}

static void
test_stored_before_the_job_ends(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_FOR_COMMAND);

  g_signal_connect_swapped(start(&site, site.engine->jobs, "brightness=40", MLN_JOB_PLAIN), "ended",
                           G_CALLBACK(read_as_another_process), &site);
  finish_all(site.engine->jobs);
  g_assert_nonnull(g_object_get_data(G_OBJECT(site.engine), "checked"));
}

/* A lone command spends no exchange on what an input was, so it cannot tell a change from none. */
static void
test_unread_before(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_FOR_COMMAND);

  ask(&site, "input=dp1;brightness=40");
  stage_put(site.stage, 0, "input=hdmi1;brightness=45");
  rig_pass(60000);
  ask(&site, "input=dp1;brightness=40");
  rig_pass(60000);
  ask(&site, "brightness=40");
  g_assert_cmpstr(changes_of(&site, "input"), ==, "A command input >dp1, A command input dp1>dp1");
  g_assert_cmpstr(changes_of(&site, "brightness"), ==,
                  "A command brightness 30>40, A outside brightness 40>45, "
                  "A command brightness 45>40");
}

static void
test_drag(void)
{
  g_auto(Site) site = site_of("pn-55d3*2", MLN_ENGINE_LIVE);

  for (int value = 31; value <= 90; value++) {
    g_autofree char *setting = g_strdup_printf("brightness=%d", value);

    start(&site, site.engine->jobs, setting,
          (value < 90 ? MLN_JOB_LIVE : 0) | (value > 31 ? MLN_JOB_CONTINUES : 0));
    rig_pass(150);
  }
  finish_all(site.engine->jobs);
  rig_pass(400000);
  g_assert_cmpstr(changes_of(&site, NULL), ==,
                  "A window brightness 30>90, B window brightness 30>90");

  g_autoptr(GPtrArray) lines =
      mln_history_list_lines(site.engine->history, &(MlnHistoryQuery){0}, NULL, NULL);
  g_assert_cmpuint(lines->len, ==, 1);
  g_assert_cmpstr(((MlnHistoryLine *)lines->pdata[0])->title, ==, "Brightness: 30 → 90");
}

static void
test_pulse(void)
{
  g_auto(Site) site = site_of("pn-55d3 iiyama", MLN_ENGINE_LIVE);

  stage_refresh(site.stage, mln_feature_is_setting);
  for (guint i = 0; i < 2; i++)
    mln_jobs_pulse(site.engine->jobs, stage_display(site.stage, i), 20000);
  for (guint i = 0; i < 12; i++) {
    rig_pass(1700);
    mln_outcome_free(rig_read(stage_display(site.stage, i % 2), "backlight;brightness"));
  }
  finish_all(site.engine->jobs);
  stage_refresh(site.stage, mln_feature_is_setting);
  g_assert_cmpstr(changes_of(&site, NULL), ==, "");
}

static void
test_failures(void)
{
  g_auto(Site) site = site_of("pn-55d3 pn-55d3 pn-55d3", MLN_ENGINE_FOR_COMMAND);

  stage_put(site.stage, 1, "power=off");
  mln_sim_line_set_online(stage_line(site.stage, 2), FALSE);
  ask(&site, "brightness=40");
  g_assert_cmpstr(changes_of(&site, NULL), ==, "A command brightness 30>40");
  mln_sim_line_set_online(stage_line(site.stage, 2), TRUE);
  rig_pass(60000);
  mln_jobs_catch_up(site.engine->jobs, site.stage->displays, NULL);
  finish_all(site.engine->jobs);
  assert_has(changes_of(&site, NULL), "C command brightness ");
  assert_lacks(changes_of(&site, NULL), "B ");

  g_autoptr(MlnJobList) timetable = mln_job_list_new_for(site.engine->jobs, MLN_BY_TIMETABLE);
  start(&site, timetable, "brightness=50", MLN_JOB_PLAIN);
  finish_all(timetable);
  g_assert_cmpstr(found_in(site.engine->history, (MlnHistoryQuery){.by = MLN_BY_TIMETABLE}), ==,
                  "A timetable brightness 40>50, B failed, C timetable brightness 40>50");
}

static void
test_alerts_and_last_answer(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_LIVE);

  rig_pass(200000);
  gint64 lost = mln_clock_real();
  mln_sim_line_set_online(stage_line(site.stage, 0), FALSE);
  rig_pass(600000);

  g_autoptr(MlnSite) later = open_site(scratch("site.mullion"));
  g_autoptr(MlnHistory) history = mln_history_new(later, FALSE);
  gint64 answered = mln_history_get_last_answer(history, nth_display(later, 0));
  g_assert_cmpint(answered, <=, lost);
  g_assert_cmpint(answered, >=, lost - 11 * G_TIME_SPAN_SECOND);

  mln_sim_line_set_online(stage_line(site.stage, 0), TRUE);
  rig_pass(120000);
  g_assert_cmpstr(changes_of(&site, NULL), ==, "A unreachable, A back");
}

static void
describe_sample(const MlnHistorySample *sample, gpointer text)
{
  mln_text_append_printf(text, ", ", "%d: %d %d",
                         (int)((sample->time - time_of(MONDAY "09:00")) / G_TIME_SPAN_HOUR),
                         sample->temperature, sample->hours);
}

static void
test_samples(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_FOR_COMMAND);
  g_autoptr(GString) text = g_string_new(NULL);
  const char *const states[] = {"temperature=41;operating-hours=100", "temperature=45",
                                "temperature=43", "temperature=39;operating-hours=102"};

  mln_engine_watch(site.engine, 30);
  mln_rounds_set_displays(site.engine->rounds, site.stage->displays);
  for (gsize i = 0; i < G_N_ELEMENTS(states); i++) {
    if (i == 3)
      mln_clock_set_real(time_of(MONDAY "11:00"));
    stage_put(site.stage, 0, states[i]);
    rig_pass(200000);
  }
  g_assert_true(mln_history_read_samples(site.engine->history, &(MlnHistoryQuery){0},
                                         describe_sample, text, NULL));
  g_assert_cmpstr(text->str, ==, "0: 45 100, 2: 39 102");
}

static void
test_put_back(void)
{
  g_auto(Site) site = site_of("pn-55d3*2 iiyama", MLN_ENGINE_LIVE);

  ask(&site, "brightness=40;contrast=41");
  mln_clock_set_real(time_of("2026-03-04"));
  ask(&site, "brightness=50;volume=7");
  stage_put(site.stage, 1, "contrast=9");
  ask(&site, "power=off");
  rig_pass(60000);
  assert_has(put_back(&site, "2026-03-01"), "does not go back");
  assert_has(put_back(&site, "2026-03-05"), "in the future");
  g_assert_cmpstr(put_back(&site, "2026-03-03"), ==, "...");
  g_assert_cmpstr(stage_held(site.stage, "power"), ==, "on on on");
  g_assert_cmpstr(stage_held(site.stage, "brightness"), ==, "40 40 40");
  g_assert_cmpstr(stage_held(site.stage, "contrast"), ==, "41 41 41");
  assert_lacks(stage_held(site.stage, "volume"), "7 7");

  mln_job_list_undo(site.engine->jobs, MLN_SIDE_UNDO);
  finish_all(site.engine->jobs);
  g_assert_cmpstr(stage_held(site.stage, "brightness"), ==, "50 50 50");
  g_assert_cmpstr(stage_held(site.stage, "power"), ==, "off off off");
}

static void
test_wall(void)
{
  g_auto(Site) site = site_of("pn-55d3*4", MLN_ENGINE_LIVE);

  ask(&site, "brightness=40");
  mln_clock_set_real(time_of("2026-03-04"));
  mln_jobs_apply_wall(site.engine->jobs, stage_wall(site.stage, 2, 2), MLN_APPLY_ALL_OR_NONE);
  finish_all(site.engine->jobs);
  rig_pass(400000);
  assert_has(changes_of(&site, NULL), "D window tile-enabled off>on");
  g_assert_cmpstr(found_in(site.engine->history, (MlnHistoryQuery){.by = MLN_BY_OUTSIDE}), ==, "");
  g_assert_cmpstr(put_back(&site, "2026-03-03"), ==, "....");
  g_assert_cmpstr(stage_held(site.stage, "tile-enabled"), ==, "off off off off");
}

static const char *
from_outside(MlnHistory *history)
{
  return found_in(history, (MlnHistoryQuery){.by = MLN_BY_OUTSIDE});
}

static void
test_redrawn(void)
{
  g_auto(Site) site = site_of("pn-55d3*2", MLN_ENGINE_LIVE);
  MlnWall *wall = stage_wall(site.stage, 2, 1);

  mln_jobs_apply_wall(site.engine->jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(site.engine->jobs);
  mln_wall_add_zone(wall, &(MlnZone){.size = {1, 1}, .input = "dp1"});
  rig_pass(400000);
  g_assert_cmpint(mln_health_get_concern(site.engine->health, stage_display(site.stage, 0)), ==,
                  MLN_CONCERN_DIFFERS);
  g_assert_cmpstr(from_outside(site.engine->history), ==, "");

  mln_jobs_apply_wall(site.engine->jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(site.engine->jobs);
  stage_put(site.stage, 1, "tile-enabled=on");
  rig_pass(400000);
  g_assert_cmpstr(from_outside(site.engine->history), ==, "B outside tile-enabled off>on, B drift");
}

static void
test_put_back_refused(void)
{
  g_auto(Site) site = site_of("pn-55d3*2", MLN_ENGINE_FOR_COMMAND);
  MlnDisplay *refusing = stage_display(site.stage, 1);

  ask(&site, "input=hdmi1");
  mln_clock_set_real(time_of("2026-03-04"));
  mln_sim_panel_slot(stage_panel(site.stage, 1), "brightness")->manner = MLN_SIM_REFUSES_SET;
  ask(&site, "brightness=50");
  g_assert_nonnull(mln_display_get_missed(refusing));

  /* The dialog lists only the displays whose steps change something. */
  g_autoptr(MlnBatch) plan =
      mln_history_plan(site.engine->history, site.stage->displays, time_of("2026-03-03"), NULL);
  g_assert_cmpint(mln_settings_get(mln_batch_step(plan, 1)->before, "brightness")->number, ==, 50);

  g_assert_cmpstr(put_back(&site, "2026-03-03"), ==, "..");
  g_assert_cmpstr(stage_held(site.stage, "brightness"), ==, "30 30");
  g_assert_null(mln_display_get_missed(refusing));
  g_assert_cmpint(mln_settings_get(mln_display_get_asked(refusing), "brightness")->number, ==, 30);
}

static void
test_lines_keep_their_order(void)
{
  static const struct {
    guint after_ms;
    guint display;
    const char *message;
  } events[] = {{0, 0, "Lost"},   {20000, 0, "Back"}, {20000, 1, "Lost"}, {100, 2, "Hot"},
                {100, 3, "Lost"}, {100, 1, "Hot"},    {100, 2, "Lost"}};
  g_auto(Site) site = site_of("pn-55d3*4", MLN_ENGINE_FOR_COMMAND);
  g_autoptr(GString) text = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(events); i++) {
    rig_pass(events[i].after_ms);
    mln_history_add_event(site.engine->history, MLN_BY_OUTSIDE,
                          stage_display(site.stage, events[i].display), "fault", events[i].message,
                          NULL);
  }

  g_autoptr(GPtrArray) lines =
      mln_history_list_lines(site.engine->history, &(MlnHistoryQuery){0}, NULL, NULL);
  for (guint i = lines->len; i-- > 0;) {
    const MlnHistoryLine *line = lines->pdata[i];

    mln_text_append_printf(text, ", ", "%s ", line->title);
    for (guint j = 0; j < line->displays->len; j++)
      g_string_append(text, mln_display_get_title(line->displays->pdata[j]));
  }
  g_assert_cmpstr(text->str, ==, "Lost A, Back A, Lost BD, Hot CB, Lost C");
}

static gint64
time_to_fail(const Site *site, const char *settings, gboolean restores)
{
  MlnDisplay *display = stage_display(site->stage, 0);
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(site->stage->displays, changes);
  MlnTime began = mln_clock_now();
  g_autoptr(MlnJob) job =
      g_object_ref(restores ? mln_jobs_restore(site->engine->jobs, "Job", batch)
                            : mln_jobs_set(site->engine->jobs, "Job", batch, MLN_JOB_PLAIN));

  while (mln_job_is_running(job)) {
    rig_step();
    g_assert_cmpint(mln_display_get_state(display), !=, MLN_STATE_STARTING);
  }
  g_assert_cmpstr(batch_marks(batch), ==, "X");
  g_assert_cmpint(mln_health_get_concern(site->engine->health, display), ==,
                  MLN_CONCERN_UNREACHABLE);
  return (mln_clock_now() - began) / G_TIME_SPAN_MILLISECOND;
}

static void
test_dead_is_not_waited_for(void)
{
  static const struct {
    const char *model;
    const char *before;
    gboolean is_waited_for;
  } cases[] = {{"pn-46d3", "power=on", FALSE},
               {"pn-55d3", "power=off", FALSE},
               {"lg", "power=on", FALSE},
               {"lg", "power=off", TRUE}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_auto(Site) site = site_of(cases[i].model, MLN_ENGINE_LIVE);

    ask(&site, cases[i].before);
    rig_pass(400000);
    stage_panel(site.stage, 0)->dead = TRUE;

    gint64 recall = time_to_fail(&site, "power=on;brightness=5", TRUE);
    gint64 plain = time_to_fail(&site, "brightness=6", FALSE);
    g_test_message("%s after %s: %d ms, and %d ms for a plain write", cases[i].model,
                   cases[i].before, (int)recall, (int)plain);
    g_assert_cmpint(recall > plain + 5000, ==, cases[i].is_waited_for);
  }
}

static void
test_clock_set_back(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_FOR_COMMAND);

  ask(&site, "brightness=40");
  mln_clock_set_real(time_of("2036-01-01"));
  ask(&site, "brightness=50");
  mln_clock_set_real(time_of(MONDAY "10:00"));
  ask(&site, "brightness=60");
  g_assert_cmpstr(changes_of(&site, NULL), ==,
                  "A command brightness 30>40, A command brightness 50>60, "
                  "A command brightness 40>50");
}

static void
test_retention(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_FOR_COMMAND);
  MlnHistory *history = site.engine->history;

  ask(&site, "brightness=40");
  for (int day = 1; day <= MLN_HISTORY_DAYS; day++) {
    g_assert_cmpstr(changes_of(&site, "brightness"), ==, "A command brightness 30>40");
    mln_clock_set_real(time_of(MONDAY "09:00") + day * G_TIME_SPAN_DAY);
    mln_history_add_event(history, MLN_BY_TIMETABLE, NULL, "run", "Day", NULL);
  }
  g_assert_cmpstr(changes_of(&site, "brightness"), ==, "");

  /* What a display has held since before the oldest day can still be put back. */
  stage_put(site.stage, 0, "brightness=9");
  g_assert_cmpstr(put_back(&site, "2026-03-04"), ==, ".");
  g_assert_cmpstr(stage_held(site.stage, "brightness"), ==, "40");
}

static void
count_trouble(guint *count)
{
  (*count)++;
}

static void
test_locked_for_a_while(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_LIVE);
  g_autofree char *path = mln_history_path_for(site.stage->site);
  g_autoptr(MlnDatabase) other = mln_database_open(path, 0, NULL);
  guint told = 0;

  g_signal_connect_swapped(site.engine, "trouble", G_CALLBACK(count_trouble), &told);
  mln_database_run(other, mln_database_ask(other, "BEGIN IMMEDIATE", ""));
  ask(&site, "brightness=40");
  rig_pass(30000);
  ask(&site, "brightness=50");
  g_assert_cmpstr(stage_held(site.stage, "brightness"), ==, "50");
  g_assert_cmpuint(told, ==, 1);
  g_assert_nonnull(mln_history_get_trouble(site.engine->history));

  mln_database_run(other, mln_database_ask(other, "COMMIT", ""));
  rig_pass(30000);
  g_assert_null(mln_history_get_trouble(site.engine->history));
  g_assert_cmpstr(changes_of(&site, NULL), ==,
                  "A window brightness 30>40, A window brightness 40>50");
}

static void
test_deleted_while_open(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_LIVE);
  g_autofree char *path = mln_history_path_for(site.stage->site);

  ask(&site, "brightness=40");
  g_assert_cmpint(g_unlink(path), ==, 0);
  ask(&site, "brightness=50");
  g_assert_cmpstr(changes_of(&site, NULL), ==, "A window brightness 40>50");
}

static void
test_saved_under_another_name(void)
{
  g_auto(Site) site = site_of("pn-55d3", MLN_ENGINE_LIVE);

  ask(&site, "brightness=40");
  g_assert_true(mln_site_save_as(site.stage->site, scratch("other.mullion"), NULL));
  ask(&site, "brightness=50");
  g_assert_cmpstr(changes_of(&site, NULL), ==,
                  "A window brightness 30>40, A window brightness 40>50");

  g_autoptr(MlnSite) first = open_site(scratch("site.mullion"));
  g_autoptr(MlnHistory) history = mln_history_new(first, FALSE);
  g_assert_cmpstr(found_in(history, (MlnHistoryQuery){0}), ==, "A window brightness 30>40");
}

/* The file's text, which for a PDF is empty. */
static const char *
report(const Site *site, const GPtrArray *displays, const char *name, gint64 since)
{
  const char *folder = g_getenv("MULLION_KEEP_REPORTS");
  g_autofree char *path = g_build_filename(folder ? folder : scratch(""), name, NULL);
  MlnReportOrder order = {
      .path = path, .is_service = g_str_has_prefix(name, "service"), .since = since};

  rig_pass(1000);
  mln_history_start_report(site->engine->history, site->engine->jobs, displays, &order);
  finish_all(site->engine->jobs);
  rig_pass(1000);
  return g_str_has_suffix(name, ".csv") ? text_of_file(path) : "";
}

static void
test_service_report(void)
{
  g_auto(Site) site = site_of("pn-55d3*2 pn-46d3 dsxxmu01 pn-55d3", MLN_ENGINE_FOR_COMMAND);
  g_autoptr(MlnJobList) timetable = mln_job_list_new_for(site.engine->jobs, MLN_BY_TIMETABLE);
  g_autoptr(GPtrArray) one = g_ptr_array_new();
  Stage *stage = site.stage;

  stage_put(stage, 1, "serial-number=OLD");
  ask(&site, "contrast=41");
  report(&site, stage->displays, "hand-over.csv", 0);
  ask(&site, "volume=11");
  ask(&site, "volume=12");
  for (guint i = 0; i < 3; i++) {
    start(&site, timetable, i % 2 ? "sharpness=40" : "sharpness=60", MLN_JOB_PLAIN);
    finish_all(site.engine->jobs);
  }
  stage_put(stage, 0, "brightness=9");
  stage_put(stage, 1, "serial-number=NEW");
  stage_panel(stage, 2)->dead = TRUE;
  mln_history_add_event(site.engine->history, MLN_BY_OUTSIDE, stage_display(stage, 3), "hot",
                        "Too hot", NULL);
  g_ptr_array_add(one, stage_display(stage, 4));
  mln_site_remove_displays(stage->site, one);

  g_autoptr(GPtrArray) rest = mln_site_list_displays(stage->site);
  const char *first = report(&site, rest, "service.csv", 0);
  for (const char **part =
           (const char *[]){"found,A,Brightness: 30 → 9,", "found,D,Too hot,",
                            "changed,\"A, B, C, D, E\",Volume: 30 → 12,", ",2,Command line · Job",
                            "replaced,B,New panel: serial number OLD → NEW,",
                            "replaced,E,\"Removed from the site",
                            "open,A,\"Brightness is 9, and should be 30\"", "open,C,", NULL};
       *part; part++)
    assert_has(first, *part);
  g_assert_true(g_regex_match_simple("by the timetable,[^,]*,[^,]*,3,", first, 0, 0));
  assert_lacks(first, "Contrast");
  g_assert_cmpuint(mln_site_get_snapshots(stage->site)->len, ==, 1);

  /* The next begins where that one ended, but a report on one display leaves the others' alone. */
  stage_put(stage, 0, "tint=3");
  stage_put(stage, 1, "tint=4");
  one->pdata[0] = stage_display(stage, 0);
  assert_has(report(&site, one, "service.csv", 0), "found,A,Tint: 50 → 3,");
  const char *next = report(&site, rest, "service.csv", 0);
  assert_has(next, "found,B,Tint: 50 → 4,");
  for (const char **part = (const char *[]){"found,A", ",changed,", ",replaced,", NULL}; *part;
       part++)
    assert_lacks(next, *part);

  g_autoptr(GArray) times = mln_history_list_reports(site.engine->history);
  g_assert_cmpuint(times->len, ==, 3);
  assert_has(report(&site, rest, "service.csv", g_array_index(times, gint64, 2)), "OLD → NEW");
  report(&site, rest, "service.pdf", g_array_index(times, gint64, 2));
}

void
add_history_tests(void)
{
  g_test_add_func("/history/who", test_who);
  g_test_add_func("/history/stored-before-the-job-ends", test_stored_before_the_job_ends);
  g_test_add_func("/history/unread-before", test_unread_before);
  g_test_add_func("/history/drag", test_drag);
  g_test_add_func("/history/pulse", test_pulse);
  g_test_add_func("/history/failures", test_failures);
  g_test_add_func("/history/alerts-and-last-answer", test_alerts_and_last_answer);
  g_test_add_func("/history/samples", test_samples);
  g_test_add_func("/history/put-back", test_put_back);
  g_test_add_func("/history/service-report", test_service_report);
  g_test_add_func("/history/wall", test_wall);
  g_test_add_func("/history/redrawn", test_redrawn);
  g_test_add_func("/history/put-back-refused", test_put_back_refused);
  g_test_add_func("/history/lines-keep-their-order", test_lines_keep_their_order);
  g_test_add_func("/history/dead-is-not-waited-for", test_dead_is_not_waited_for);
  g_test_add_func("/history/clock-set-back", test_clock_set_back);
  g_test_add_func("/history/retention", test_retention);
  g_test_add_func("/history/locked-for-a-while", test_locked_for_a_while);
  g_test_add_func("/history/deleted-while-open", test_deleted_while_open);
  g_test_add_func("/history/saved-under-another-name", test_saved_under_another_name);
}
