/* What displays should hold, how they differ from it, and Repair and Accept. */

#include "base/text.h"
#include "engine/health.h"
#include "engine/poller.h"
#include "job/control/control.h"
#include "job/control/repair.h"
#include "job/wall/apply.h"
#include "job/wall/pulse.h"
#include "model/field.h"
#include "site/intent.h"
#include "site/store/json.h"
#include "site/store/site-file.h"
#include "support/stage.h"

#define OFFICE "schedule-1=enabled 08:00-18:00 mon-fri hdmi1 weekly"
#define MONDAY "2026-03-02T"

typedef struct {
  Stage *stage;
  MlnJobList *jobs;
} Site;

static void
site_clear(Site *site)
{
  finish_all(site->jobs);
  g_object_unref(site->jobs);
  stage_free(site->stage);
  mln_clock_set_real(0);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Site, site_clear)

static Site
site_of(const char *cast)
{
  Stage *stage = stage_new(cast);

  return (Site){stage, mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE)};
}

static MlnWall *
hang(const Site *site, guint columns, guint rows)
{
  MlnWall *wall = stage_wall(site->stage, columns, rows);

  mln_jobs_apply_wall(site->jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(site->jobs);
  return wall;
}

static void
ask(const Site *site, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new_for(site->stage->displays, changes);

  mln_jobs_set(site->jobs, settings, batch, MLN_JOB_PLAIN);
  finish_all(site->jobs);
}

static void
put_all(const Site *site, const char *settings)
{
  for (guint i = 0; i < site->stage->panels->len; i++)
    stage_put(site->stage, i, settings);
  /* A display that has just come on is not judged until it may be spoken to. */
  stage_refresh(site->stage, mln_feature_is_tiling);
  rig_pass(60000);
}

static void
hand_over(const Site *site)
{
  g_autoptr(MlnBatch) survey = stage_survey(site->stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new("Hand-over", survey, MLN_CATEGORY_ALL);

  mln_site_add_snapshot(site->stage->site, snapshot);
}

static void
set_time(const char *text)
{
  gint64 real;

  g_assert_true(mln_clock_parse(text, &real, NULL));
  mln_clock_set_real(real);
}

static const char *
finish(const Site *site, MlnJob *started)
{
  g_autoptr(MlnJob) job = g_object_ref(started);

  finish_all(site->jobs);
  return batch_marks(mln_job_get_outcome(job));
}

/* Reads the displays, and gives "2:input=dp1/hdmi1" for each difference: what is, and what should
 * be. */
static const char *
status(const Site *site)
{
  g_autoptr(GString) text = g_string_new(NULL);

  finish(site, mln_jobs_check(site->jobs, site->stage->displays));
  for (guint i = 0; i < site->stage->displays->len; i++) {
    g_autoptr(GArray) differences =
        mln_intent_compare(site->stage->site, stage_display(site->stage, i));

    for (guint j = 0; j < differences->len; j++) {
      const MlnDifference *each = &g_array_index(differences, MlnDifference, j);
      g_autofree char *now = mln_value_to_string(&each->now);
      g_autofree char *wanted = mln_value_to_string(&each->wanted);

      mln_text_append_printf(text, " ", "%u:%s=%s/%s", i, each->name, now, wanted);
    }
  }
  return g_intern_string(text->str);
}

static const char *
repair(const Site *site)
{
  return finish(site, mln_jobs_repair(site->jobs, site->stage->displays));
}

static void
test_odd_tiles(void)
{
  g_auto(Site) site = site_of("pn-55d3*9");

  hang(&site, 3, 3);
  g_assert_cmpstr(status(&site), ==, "");
  stage_put(site.stage, 1, "input=dp1;power=off");
  stage_put(site.stage, 2, "tile-enabled=off");
  stage_put(site.stage, 3, "input=dp1");
  g_assert_cmpstr(status(&site), ==, "1:power=off/on 2:tile-enabled=off/on 3:input=dp1/hdmi1");
  /* The first tile's input shows only once it is on. */
  g_assert_cmpstr(repair(&site), ==, ".........");
  g_assert_cmpstr(stage_held(site.stage, "input"), ==,
                  "hdmi1 hdmi1 hdmi1 hdmi1 hdmi1 hdmi1 hdmi1 hdmi1 hdmi1");
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_looped_input(void)
{
  g_auto(Site) site = site_of("pn-55d3*4");

  hang(&site, 2, 2);
  for (guint i = 1; i < 4; i++)
    stage_put(site.stage, i, "input=dp1");
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_asked_is_no_drift(void)
{
  g_auto(Site) site = site_of("pn-55d3 samsung");

  hand_over(&site);
  ask(&site, "volume=33");
  g_assert_cmpstr(status(&site), ==, "");
  stage_put(site.stage, 0, "brightness=12");
  stage_put(site.stage, 1, "volume=5");
  g_assert_cmpstr(status(&site), ==, "0:brightness=12/70 1:volume=5/33");

  /* A pulse is no request, and a new hand-over replaces the earlier ones. */
  finish(&site, mln_jobs_pulse(site.jobs, stage_display(site.stage, 0), 2000));
  g_assert_cmpstr(status(&site), ==, "0:brightness=12/70 1:volume=5/33");
  hand_over(&site);
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_side_effects(void)
{
  g_auto(Site) site = site_of("dsxxmu01");

  stage_put(site.stage, 0, "brightness=70;volume=20");
  hand_over(&site);
  stage_put(site.stage, 0, "brightness=12");
  ask(&site, "volume-step=up");
  g_assert_cmpstr(status(&site), ==, "0:brightness=12/70");

  mln_intent_settle(site.stage->site, stage_display(site.stage, 0));
  stage_put(site.stage, 0, "brightness=70;volume=1");
  g_assert_cmpstr(status(&site), ==, "0:volume=1/21");
}

static void
test_dead_and_refusing(void)
{
  g_auto(Site) site = site_of("pn-55d3*3 samsung");

  stage_panel(site.stage, 0)->dead = TRUE;
  stage_panel(site.stage, 1)->manner = MLN_SIM_REFUSES_SET;
  stage_put(site.stage, 1, "volume=7");
  ask(&site, "volume=33");
  stage_put(site.stage, 3, "volume=5");
  g_assert_cmpstr(status(&site), ==, "0:volume=/33 1:volume=7/33 3:volume=5/33");
  g_assert_cmpstr(repair(&site), ==, "XF..");
  g_assert_cmpstr(status(&site), ==, "0:volume=/33 1:volume=7/33");

  /* Accept takes nothing from a display that did not answer. */
  g_assert_cmpstr(finish(&site, mln_jobs_accept(site.jobs, site.stage->displays)), ==, "X...");
  g_assert_cmpstr(status(&site), ==, "0:volume=/33");
  mln_job_list_undo(site.jobs, MLN_SIDE_UNDO);
  g_assert_cmpstr(status(&site), ==, "0:volume=/33 1:volume=7/33");
}

static void
test_accept_takes_everything(void)
{
  g_auto(Site) site = site_of("nec");

  stage_put(site.stage, 0, "contrast=40");
  finish(&site, mln_jobs_accept(site.jobs, site.stage->displays));
  g_assert_cmpstr(status(&site), ==, "");
  stage_put(site.stage, 0, "contrast=41");
  g_assert_cmpstr(status(&site), ==, "0:contrast=41/40");
}

static void
test_newer_request_wins(void)
{
  g_auto(Site) site = site_of("pn-55d3*2");

  ask(&site, "volume=33");
  stage_put(site.stage, 0, "volume=5");
  mln_jobs_repair(site.jobs, site.stage->displays);
  ask(&site, "volume=9");
  g_assert_cmpstr(stage_held(site.stage, "volume"), ==, "9 9");
  g_assert_cmpstr(status(&site), ==, "");
}

static int
asked_number(const Site *site, guint nth, const char *name)
{
  const MlnValue *value =
      mln_settings_get(mln_display_get_asked(stage_display(site->stage, nth)), name);

  return value ? value->number : -1;
}

/* So a crash in the middle of a job leaves the rest of its displays differing. */
static void
test_recorded_at_the_start(void)
{
  g_auto(Site) site = site_of("pn-55d3*2");
  g_autoptr(MlnSettings) changes = rig_settings("volume=33");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(site.stage->displays, changes);

  ask(&site, "volume=5");
  mln_jobs_set(site.jobs, "", batch, MLN_JOB_PLAIN);
  g_assert_cmpstr(stage_held(site.stage, "volume"), ==, "5 5");
  g_assert_cmpint(asked_number(&site, 1, "volume"), ==, 33);
  finish_all(site.jobs);

  /* What no display can take is no intent. */
  ask(&site, "volume=101");
  g_assert_cmpint(asked_number(&site, 1, "volume"), ==, 33);
}

static void
test_impossible_is_withdrawn(void)
{
  g_auto(Site) site = site_of("nec");
  MlnSimPanel *panel = stage_panel(site.stage, 0);

  /* The table allows more than this panel says that it takes. */
  mln_place_put(&mln_model_feature(panel->model, "sharpness")->max_place,
                &mln_sim_panel_slot(panel, "sharpness")->report, 24);
  ask(&site, "sharpness=5");
  ask(&site, "sharpness=100");
  g_assert_cmpstr(stage_held(site.stage, "sharpness"), ==, "5");
  g_assert_cmpint(asked_number(&site, 0, "sharpness"), ==, 5);
}

static void
test_drawing(void)
{
  g_auto(Site) site = site_of("pn-55d3*2");
  MlnWall *wall = stage_wall(site.stage, 2, 1);

  /* A wall that was never applied is only a draft. */
  g_assert_cmpstr(status(&site), ==, "");
  finish(&site, mln_jobs_apply_wall(site.jobs, wall, MLN_APPLY_ALL_OR_NONE));
  mln_wall_place(wall, 0, stage_display(site.stage, 1));
  g_assert_cmpstr(status(&site), ==, "0:tile-position=1/2 1:tile-position=2/1");
  ask(&site, "tile-enabled=off");
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_timers(void)
{
  g_auto(Site) site = site_of("pn-46d3*4");

  set_time(MONDAY "12:00");
  hang(&site, 2, 2);
  ask(&site, "power=on;input=dp1;" OFFICE);
  set_time(MONDAY "18:01");
  stage_put(site.stage, 0, "power=off");
  g_assert_cmpstr(status(&site), ==, "");
  set_time(MONDAY "18:30");
  g_assert_cmpstr(status(&site), ==, "0:power=off/on");
  put_all(&site, "power=off");
  g_assert_cmpstr(status(&site), ==, "");

  /* The timer that should have switched it on is later than the request for standby. */
  ask(&site, "power=off");
  set_time("2026-03-03T09:00");
  g_assert_cmpstr(status(&site), ==, "0:power=off/on 1:power=off/on 2:power=off/on 3:power=off/on");
  put_all(&site, "power=on;input=hdmi1");
  g_assert_cmpstr(status(&site), ==, "");
  ask(&site, "power=off");
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_samsung_timer(void)
{
#define OPEN "enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"
#define CHANGED "enabled 09:30-17:00 sat,sun hdmi2 weekly"
  g_auto(Site) site = site_of("samsung*2");

  set_time(MONDAY "12:00");
  ask(&site, "schedule-2=" OPEN);
  g_assert_cmpstr(status(&site), ==, "");
  stage_put(site.stage, 1, "schedule-2=" CHANGED);
  g_assert_cmpstr(status(&site), ==, "1:schedule-2=" CHANGED "/" OPEN);
  repair(&site);
  g_assert_cmpstr(stage_held(site.stage, "schedule-2"), ==, OPEN " " OPEN);
  g_assert_cmpstr(status(&site), ==, "");
}

static void
test_timer_never_blacks_out(void)
{
  g_auto(Site) site = site_of("pn-46d3");

  set_time(MONDAY "20:00");
  put_all(&site, OFFICE);
  g_assert_cmpstr(repair(&site), ==, ".");
  g_assert_cmpstr(stage_held(site.stage, "power"), ==, "on");
}

static void
note_alert(MlnHealth *health, MlnDisplay *display, const MlnAlert *alert, GString *events)
{
  mln_text_append_item(events, " | ", alert->text);
}

static void
test_live(void)
{
  g_auto(Site) site = site_of("pn-55d3*4");
  g_autoptr(GString) events = g_string_new(NULL);

  hang(&site, 2, 2);
  hand_over(&site);

  g_autoptr(MlnHealth) health = mln_health_new(site.stage->site);
  g_autoptr(MlnPoller) poller = mln_poller_new(site.stage->site);
  g_signal_connect(health, "alert", G_CALLBACK(note_alert), events);
  ask(&site, "input=dp1;brightness=20");
  ask(&site, "power=off");
  ask(&site, "power=on");
  rig_pass(120000);
  g_assert_cmpstr(events->str, ==, "");

  stage_put(site.stage, 2, "power=off");
  stage_put(site.stage, 3, "contrast=1");
  rig_pass(400000);
  assert_has(events->str, "It is in standby, and should be on | Contrast is 1, and should be");
  g_assert_cmpint(mln_health_get_concern(health, stage_display(site.stage, 1)), ==,
                  MLN_CONCERN_NONE);
  g_assert_cmpint(mln_health_get_concern(health, stage_display(site.stage, 2)), ==,
                  MLN_CONCERN_DIFFERS);
  g_string_truncate(events, 0);
  repair(&site);
  rig_pass(30000);
  g_assert_cmpstr(events->str, ==, "It is as intended again | It is as intended again");
}

static void
test_asleep_as_asked(void)
{
  g_auto(Site) site = site_of("dsxxmu01 pn-55d3");

  ask(&site, "power=off");
  for (guint i = 0; i < 2; i++) {
    mln_sim_line_set_online(stage_line(site.stage, i), FALSE);
    mln_display_disconnect(stage_display(site.stage, i));
  }
  /* Only the first model closes its port in standby. */
  g_assert_cmpstr(finish(&site, mln_jobs_check(site.jobs, site.stage->displays)), ==, ".X");
}

static void
test_stored_and_merged(void)
{
  g_auto(Site) site = site_of("dsxxmu01");
  const char *path = scratch("intent.mullion");

  g_assert_true(mln_site_save_as(site.stage->site, path, NULL));

  g_autoptr(MlnSite) other = mln_site_open(path, FALSE, NULL);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(other);
  g_autoptr(MlnSettings) changes = rig_settings("contrast=31");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(displays, changes);
  batch_write(batch);
  mln_display_disconnect(displays->pdata[0]);
  g_assert_true(mln_site_flush(other, NULL));

  ask(&site, "brightness=20;volume=3");
  ask(&site, "volume-step=up");
  g_assert_true(mln_site_flush(site.stage->site, NULL));

  g_autoptr(MlnSite) opened = mln_site_open(path, FALSE, NULL);
  g_autoptr(MlnDisplay) display = g_list_model_get_item(mln_site_get_displays(opened), 0);
  const MlnSettings *asked = mln_display_get_asked(display);
  g_assert_cmpint(mln_settings_get(asked, "contrast")->number, ==, 31);
  g_assert_cmpint(mln_settings_get(asked, "brightness")->number, ==, 20);
  g_assert_cmpint(mln_settings_get(asked, "volume")->type, ==, MLN_VALUE_NONE);
}

static const char *
intended(MlnSite *site, guint index)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  g_autoptr(MlnSettings) settings = mln_intent_list(site, displays->pdata[index]);
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < settings->len; i++) {
    g_autofree char *value = mln_value_to_string(&settings->items[i].value);

    mln_text_append_printf(text, " ", "%s=%s", settings->items[i].name, value);
  }
  return g_intern_string(text->str);
}

static void
test_sample(void)
{
  g_autofree char *path = g_test_build_filename(G_TEST_DIST, "data/format-1-intent.mullion", NULL);
  g_autoptr(MlnSite) site = mln_site_open(path, FALSE, NULL);

  g_assert_cmpstr(intended(site, 0), ==,
                  "brightness=60 volume=10 tile-enabled=off tile-columns=2 tile-rows=1 "
                  "tile-position=1 power=on input=dp1");
  g_assert_cmpstr(intended(site, 1), ==,
                  "tile-enabled=on tile-columns=2 tile-rows=1 tile-position=2 input=hdmi2 "
                  "brightness=80");
  g_assert_true(mln_site_save_as(site, scratch("copy.mullion"), NULL));

  g_autoptr(JsonNode) sample = json_from_string(text_of_file(path), NULL);
  g_autoptr(JsonNode) copy = json_from_string(text_of_file(scratch("copy.mullion")), NULL);
  g_assert_true(json_node_equal(json_object_get_member(json_node_get_object(sample), "displays"),
                                json_object_get_member(json_node_get_object(copy), "displays")));
}

void
add_intent_tests(void)
{
  g_test_add_func("/intent/odd-tiles", test_odd_tiles);
  g_test_add_func("/intent/looped-input", test_looped_input);
  g_test_add_func("/intent/asked-is-no-drift", test_asked_is_no_drift);
  g_test_add_func("/intent/side-effects", test_side_effects);
  g_test_add_func("/intent/dead-and-refusing", test_dead_and_refusing);
  g_test_add_func("/intent/accept-takes-everything", test_accept_takes_everything);
  g_test_add_func("/intent/newer-request-wins", test_newer_request_wins);
  g_test_add_func("/intent/recorded-at-the-start", test_recorded_at_the_start);
  g_test_add_func("/intent/impossible-is-withdrawn", test_impossible_is_withdrawn);
  g_test_add_func("/intent/drawing", test_drawing);
  g_test_add_func("/intent/timers", test_timers);
  g_test_add_func("/intent/samsung-timer", test_samsung_timer);
  g_test_add_func("/intent/timer-never-blacks-out", test_timer_never_blacks_out);
  g_test_add_func("/intent/live", test_live);
  g_test_add_func("/intent/asleep-as-asked", test_asleep_as_asked);
  g_test_add_func("/intent/stored-and-merged", test_stored_and_merged);
  g_test_add_func("/intent/sample", test_sample);
}
