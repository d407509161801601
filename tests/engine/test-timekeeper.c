/* Carrying out the timetable: on time, after a gap, and on displays that come back. */

#include "base/text.h"
#include "engine/engine.h"
#include "job/control/control.h"
#include "job/control/scene.h"
#include "job/wall/apply.h"
#include "site/due.h"
#include "support/site-files.h"
#include "support/times.h"

#define MONDAY "2027-02-01T"
#define TUESDAY "2027-02-02T"
#define POLL_S 10

typedef struct {
  Stage *stage;
  MlnEngine *owner; /* NULL while nothing is running */
  GString *log;     /* the labels of the timetable's jobs, since the last look */
} Place;

static void
on_started(Place *place, MlnJob *job)
{
  if (g_str_equal(mln_job_get_by(job), MLN_BY_TIMETABLE))
    mln_text_append_item(place->log, "; ", mln_job_get_label(job));
}

static void
start(Place *place)
{
  place->owner = mln_engine_new(open_site(scratch("site.mullion")), MLN_ENGINE_LIVE);
  mln_poller_set_interval(place->owner->poller, POLL_S);
  g_signal_connect_swapped(place->owner->jobs, "started", G_CALLBACK(on_started), place);
}

static void
close_engine(MlnEngine *engine)
{
  g_auto(RigCall) call = {0};

  mln_engine_close_async(engine, rig_done, &call);
  rig_wait(&call);
  g_assert_true(mln_site_flush(engine->site, NULL));
  g_object_unref(engine);
}

static void
stop(Place *place)
{
  close_engine(g_steal_pointer(&place->owner));
}

/* Leaves the file as it is now, as the death of the process would. */
static void
kill_owner(Place *place)
{
  const char *text = text_of_file(scratch("site.mullion"));

  for (guint i = 0; i < mln_job_list_get_running(place->owner->jobs)->len; i++)
    mln_job_cancel(mln_job_list_get_running(place->owner->jobs)->pdata[i]);
  stop(place);
  put_file(scratch("site.mullion"), text);
}

static void
place_free(Place *place)
{
  if (place->owner)
    stop(place);
  stage_free(place->stage);
  g_string_free(place->log, TRUE);
  g_free(place);
}
G_DEFINE_AUTOPTR_CLEANUP_FUNC(Place, place_free)

/* A scene of the displays from @first to @last. */
static void
add_scene(const Stage *stage, const char *name, guint first, guint last, const char *settings)
{
  g_autoptr(MlnSnapshot) scene = mln_snapshot_new_empty(name);
  g_autoptr(MlnSettings) values = rig_settings(settings);
  g_autofree char *none = g_strdup("");

  scene->key = g_uuid_string_random();
  scene->is_scene = TRUE;
  scene->taken = mln_clock_format(mln_clock_real());
  for (guint i = first; i <= last; i++) {
    g_autofree char *key = g_strdup(mln_display_get_field(stage_display(stage, i), MLN_FIELD_KEY));

    g_ptr_array_add(scene->entries,
                    mln_snapshot_entry_copy(&(MlnSnapshotEntry){
                        .key = key,
                        .address = *mln_display_get_address(stage_display(stage, i)),
                        .name = none,
                        .model = none,
                        .serial = none,
                        .values = values}));
  }
  mln_site_add_snapshot(stage->site, scene);
}

/* Two displays on a line, in the room Foyer, and one of another maker called Shop. It is Monday
 * at 07:00, and nothing is running. @entries is as in "08:00 daily=Day;18:00 daily=Night". */
static Place *
place_new(const char *entries)
{
  Place *place = g_new(Place, 1);
  g_auto(GStrv) each = g_strsplit(entries, ";", -1);

  live_in("Europe/Berlin");
  mln_clock_set_real(time_at(MONDAY "07:00"));
  *place = (Place){.stage = stage_new("pn-46d3*2 samsung"), .log = g_string_new(NULL)};
  for (guint i = 0; i < 3; i++) {
    mln_display_set_field(stage_display(place->stage, i), i < 2 ? MLN_FIELD_ROOM : MLN_FIELD_NAME,
                          i < 2 ? "Foyer" : "Shop");
    stage_put(place->stage, i, "brightness=50;contrast=50");
  }
  add_scene(place->stage, "Day", 0, 1, "power=on;brightness=80;contrast=60");
  add_scene(place->stage, "Dim", 0, 1, "power=on;brightness=20;contrast=40");
  add_scene(place->stage, "Night", 0, 1, "power=off");
  add_scene(place->stage, "Sale", 2, 2, "brightness=90");
  for (char **entry = each; *entry; entry++) {
    g_auto(GStrv) halves = g_strsplit(*entry, "=", 2);

    add_entry(place->stage->site, halves[0], halves[1]);
  }
  g_assert_true(mln_site_save_as(place->stage->site, scratch("site.mullion"), NULL));
  return place;
}

/* Lets @seconds go by, and the jobs end. Returns the timetable's jobs since the last call. */
static const char *
pass(Place *place, guint seconds)
{
  rig_pass(seconds * 1000);
  finish_all(place->owner->jobs);

  const char *log = g_intern_string(place->log->str);
  g_string_truncate(place->log, 0);
  return log;
}

static const char *
jump(Place *place, const char *time)
{
  mln_clock_set_real(time_at(time));
  return pass(place, 10);
}

/* Through the owner, or as a command by itself if there is none. */
static void
ask(const Place *place, guint nth, const char *settings)
{
  MlnEngine *engine =
      place->owner ? g_object_ref(place->owner)
                   : mln_engine_new(open_site(scratch("site.mullion")), MLN_ENGINE_FOR_COMMAND);
  g_autoptr(MlnSettings) changes = rig_settings(settings);
  g_autoptr(MlnBatch) batch = mln_batch_new();

  mln_batch_add(batch, nth_display(engine->site, nth), changes);
  mln_jobs_set(engine->jobs, settings, batch, MLN_JOB_PLAIN);
  finish_all(engine->jobs);
  if (place->owner)
    g_object_unref(engine);
  else
    close_engine(engine);
}

#define assert_held(place, name, values)                                                           \
  g_assert_cmpstr(stage_held((place)->stage, name), ==, values)

static void
test_on_time(void)
{
  g_autoptr(Place) place = place_new("06:00 daily=Dim;08:00 mon-fri=Day;18:00 daily=Night");

  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "");
  mln_clock_set_real(time_at(MONDAY "07:59:49"));
  g_assert_cmpstr(pass(place, 10), ==, "");
  g_assert_cmpstr(pass(place, 1), ==, "Day on Foyer");
  assert_held(place, "brightness", "80 80 50");
  g_assert_cmpstr(pass(place, 70), ==, "");
  g_assert_cmpstr(jump(place, MONDAY "18:00"), ==, "Night on Foyer");
  assert_held(place, "power", "off off on");
  g_assert_cmpstr(jump(place, TUESDAY "06:00"), ==, "Dim on Foyer");
  assert_held(place, "power", "on on on");
  assert_held(place, "brightness", "20 20 50");
  g_assert_null(mln_job_list_peek(place->owner->jobs, MLN_SIDE_UNDO));
}

static void
test_summer_time(void)
{
  g_autoptr(Place) place = place_new("02:30 2027-03-28=Day;02:30 2027-10-31=Dim");

  start(place);
  g_assert_cmpstr(jump(place, "2027-03-28T01:59:40"), ==, "");
  g_assert_cmpstr(pass(place, 11), ==, "Day on Foyer");
  g_assert_cmpstr(jump(place, "2027-03-28T03:30"), ==, "");
  g_assert_cmpstr(jump(place, "2027-10-31T02:29:55+02:00"), ==, "Dim on Foyer");
  stop(place);
  mln_clock_set_real(time_at("2027-10-31T02:29:55+01:00"));
  start(place);
  g_assert_cmpstr(pass(place, 20), ==, "");
}

static void
test_missed(void)
{
  g_autoptr(Place) place =
      place_new("08:00 daily=Day;09:00 mon=Sale;12:00 daily=Dim;18:00 daily=Night");

  mln_clock_set_real(time_at(TUESDAY "13:00"));
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Sale on Shop; Dim on Foyer");
  assert_held(place, "brightness", "20 20 90");
  kill_owner(place);
  stage_put(place->stage, 0, "brightness=33");
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "");
  /* The computer sleeps for a month. */
  g_assert_cmpstr(jump(place, "2027-03-04T08:30"), ==, "Sale on Shop; Day on Foyer");
  g_assert_cmpstr(pass(place, 70), ==, "");
}

static void
jump_into_run(Place *place, const char *time)
{
  pass(place, 10);
  stage_panel(place->stage, 1)->lag_ms = 300;
  mln_clock_set_real(time_at(time));
  while (place->log->len == 0)
    rig_step();
  rig_pass(500);
  g_assert_cmpuint(mln_job_list_get_running(place->owner->jobs)->len, ==, 1);
}

static void
test_cut_off(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day");

  stage_put(place->stage, 1, "power=off");
  start(place);
  jump_into_run(place, MONDAY "08:00");
  kill_owner(place);
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Day on Foyer; Day on Foyer");
  assert_held(place, "brightness", "80 80 50");

  /* An owner that closes lets the recall finish, and records it. */
  stage_put(place->stage, 1, "power=off");
  jump_into_run(place, TUESDAY "08:00");
  stop(place);
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Day on Foyer");
}

static void
test_newer_request(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day;08:00 daily=Sale");

  ask(place, 0, "contrast=11");
  mln_clock_set_real(time_at(MONDAY "09:00"));
  ask(place, 1, "brightness=12");
  ask(place, 2, "power=off");
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Day on Foyer; Sale on Shop");
  assert_held(place, "brightness", "80 12 50");
  assert_held(place, "contrast", "60 60 50");
  assert_held(place, "power", "on on off");
  stop(place);
  assert_lacks(text_of_file(scratch("site.mullion")), "requested");

  /* A request that is older than the latest run gives way to it. */
  mln_clock_set_real(time_at(TUESDAY "09:00"));
  ask(place, 1, "brightness=13");
  mln_clock_set_real(time_at("2027-02-03T09:00"));
  start(place);
  pass(place, 10);
  assert_held(place, "brightness", "80 80 90");
}

static void
test_newer_layout(void)
{
  g_autoptr(Place) place = place_new("");
  MlnSite *site = place->stage->site;
  g_autoptr(MlnJobList) jobs = mln_job_list_new(site, MLN_JOBS_PLAIN);
  g_autoptr(GPtrArray) foyer = mln_site_find_named(site, "Foyer");
  g_autoptr(MlnWall) wall = mln_wall_new("wall", "Wall", (MlnSize){2, 1});

  for (guint i = 0; i < 2; i++)
    mln_wall_place(wall, i, stage_display(place->stage, i));
  mln_site_add_wall(site, wall);
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(jobs);
  mln_jobs_save_scene(jobs, foyer, "Whole", NULL);
  finish_all(jobs);
  add_entry(site, "08:00 daily", "Whole");

  mln_clock_set_real(time_at(MONDAY "09:00"));
  mln_wall_add_zone(wall, &(MlnZone){.size = {1, 1}, .input = "dp1"});
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(jobs);
  save_site(site);
  for (guint i = 0; i < 2; i++)
    mln_display_disconnect(stage_display(place->stage, i));
  stage_put(place->stage, 1, "brightness=5");
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Whole on Wall");
  assert_held(place, "brightness", "50 50 50");
  assert_has(stage_held(place->stage, "tile-enabled"), "off off");
  assert_has(stage_held(place->stage, "input"), "dp1 hdmi1");
  g_assert_cmpuint(mln_wall_get_zones(mln_site_find_wall(place->owner->site, "Wall"))->len, ==, 1);
  jump(place, TUESDAY "08:00");
  assert_has(stage_held(place->stage, "tile-enabled"), "on on");
  assert_has(stage_held(place->stage, "input"), "hdmi1 hdmi1");
}

static void
test_clock_set_back(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day;12:00 daily=Dim");

  start(place);
  g_assert_cmpstr(jump(place, MONDAY "08:05"), ==, "Day on Foyer");
  g_assert_cmpstr(jump(place, MONDAY "07:59:55"), ==, "");
  /* The computer starts without knowing the time, and then learns it. */
  stop(place);
  mln_clock_set_real(time_at("2001-01-01T01:00"));
  start(place);
  g_assert_cmpstr(pass(place, 30), ==, "");
  g_assert_cmpstr(jump(place, MONDAY "09:00"), ==, "");
  /* A clock that was years ahead does not stop the timetable for years. */
  g_assert_cmpstr(jump(place, "2035-01-01T13:00"), ==, "Dim on Foyer");
  g_assert_cmpstr(jump(place, TUESDAY "07:00"), ==, "");
  g_assert_cmpstr(jump(place, TUESDAY "07:59:55"), ==, "Day on Foyer");
  stop(place);
  mln_clock_set_real(time_at(TUESDAY "13:00"));
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "Dim on Foyer");
}

static void
test_edits_start_nothing(void)
{
  g_autoptr(Place) place = place_new("08:00 mon-fri=Day");

  start(place);
  add_holiday(place->owner->site, "2027-02-01");
  g_assert_cmpstr(jump(place, MONDAY "10:00"), ==, "");
  add_entry(place->owner->site, "09:00 daily,holiday", "Sale");
  mln_timetable_remove_holiday(place->owner->site,
                               mln_timetable_get_holidays(place->owner->site)->pdata[0]);
  g_assert_cmpstr(pass(place, 10), ==, "");
  kill_owner(place);
  start(place);
  g_assert_cmpstr(pass(place, 10), ==, "");
}

static void
test_back_again(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day;08:00 daily=Sale;12:00 daily=Dim");

  start(place);
  stage_panel(place->stage, 1)->dead = TRUE;
  mln_sim_line_set_online(stage_line(place->stage, 1), FALSE);
  g_assert_cmpstr(jump(place, MONDAY "08:00"), ==, "Day on Foyer; Sale on Shop");
  g_assert_cmpstr(jump(place, MONDAY "12:00"), ==, "Dim on Foyer");
  ask(place, 1, "contrast=7");
  g_assert_cmpstr(pass(place, 120), ==, "");
  kill_owner(place);
  start(place);
  stage_panel(place->stage, 1)->dead = FALSE;
  stage_put(place->stage, 1, "power=off");
  g_assert_cmpstr(pass(place, 60), ==, "Missed Scene");
  assert_held(place, "power", "on on on");
  assert_held(place, "brightness", "20 20 50");
  assert_held(place, "contrast", "40 50 50");
  mln_sim_line_set_online(stage_line(place->stage, 1), TRUE);
  g_assert_cmpstr(pass(place, 120), ==, "Missed Scene");
  assert_held(place, "brightness", "20 20 90");
  g_assert_false(mln_timetable_owes_any(place->owner->site));
}

static void
test_switched_off_meanwhile(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day");

  start(place);
  stage_panel(place->stage, 1)->dead = TRUE;
  jump(place, MONDAY "08:00");
  ask(place, 1, "power=off");
  stage_panel(place->stage, 1)->dead = FALSE;
  stage_put(place->stage, 1, "power=off");
  g_assert_cmpstr(pass(place, 120), ==, "");
  ask(place, 1, "power=on");
  g_assert_cmpstr(pass(place, 60), ==, "Missed Scene");
  assert_held(place, "brightness", "80 80 50");
}

static void
note_drift(GString *log, MlnDisplay *display, const MlnAlert *alert)
{
  if (alert->trouble == MLN_TROUBLE_DRIFT)
    mln_text_append_item(log, "; ", alert->text);
}

static void
test_owed_is_no_drift(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day");

  start(place);
  g_signal_connect_swapped(place->owner->health, "alert", G_CALLBACK(note_drift), place->log);
  stage_panel(place->stage, 1)->dead = TRUE;
  jump(place, MONDAY "08:00");
  /* It is read several times before the timetable's next turn. */
  mln_timekeeper_set_active(place->owner->timekeeper, FALSE);
  stage_panel(place->stage, 1)->dead = FALSE;
  g_assert_cmpstr(pass(place, 120), ==, "");
  mln_timekeeper_set_active(place->owner->timekeeper, TRUE);
  g_assert_cmpstr(pass(place, 60), ==, "Missed Scene");
  assert_held(place, "brightness", "80 80 50");
}

static void
test_refusing(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day");

  start(place);
  mln_sim_panel_slot(stage_panel(place->stage, 1), "brightness")->manner = MLN_SIM_REFUSES_SET;
  jump(place, MONDAY "08:00");
  g_assert_cmpstr(pass(place, 400), ==, "Missed Scene; Missed Scene");
  g_assert_nonnull(
      mln_settings_get(mln_display_get_missed(nth_display(place->owner->site, 1)), "brightness"));
}

static void
test_scene_changes(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day;12:00 daily=Dim");

  start(place);

  MlnSite *site = place->owner->site;
  mln_jobs_rename_scene(place->owner->jobs, mln_site_find_scene(site, "Day"), "Open", NULL);
  mln_site_remove_snapshot(site, mln_site_find_scene(site, "Dim"));
  g_assert_cmpstr(jump(place, MONDAY "08:00"), ==, "Open on Foyer");
  g_assert_cmpstr(jump(place, MONDAY "12:00"), ==, "Dim");
  assert_held(place, "brightness", "80 80 50");
}

static void
test_only_the_owner(void)
{
  g_autoptr(Place) place = place_new("08:00 daily=Day");

  start(place);
  mln_engine_set_guest(place->owner, TRUE);
  g_assert_cmpstr(jump(place, MONDAY "08:30"), ==, "");
  mln_engine_set_guest(place->owner, FALSE);
  g_assert_cmpstr(pass(place, 10), ==, "Day on Foyer");
}

void
add_timekeeper_tests(void)
{
  g_test_add_func("/timekeeper/on-time", test_on_time);
  g_test_add_func("/timekeeper/summer-time", test_summer_time);
  g_test_add_func("/timekeeper/missed", test_missed);
  g_test_add_func("/timekeeper/cut-off", test_cut_off);
  g_test_add_func("/timekeeper/newer-request", test_newer_request);
  g_test_add_func("/timekeeper/newer-layout", test_newer_layout);
  g_test_add_func("/timekeeper/clock-set-back", test_clock_set_back);
  g_test_add_func("/timekeeper/edits-start-nothing", test_edits_start_nothing);
  g_test_add_func("/timekeeper/back-again", test_back_again);
  g_test_add_func("/timekeeper/switched-off-meanwhile", test_switched_off_meanwhile);
  g_test_add_func("/timekeeper/only-the-owner", test_only_the_owner);
  g_test_add_func("/timekeeper/owed-is-no-drift", test_owed_is_no_drift);
  g_test_add_func("/timekeeper/refusing", test_refusing);
  g_test_add_func("/timekeeper/scene-changes", test_scene_changes);
}
