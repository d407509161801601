/* Jobs: the last thing asked for wins, what is missed is on record, and all of it can be undone. */

#include "base/text.h"
#include "engine/poller.h"
#include "job/control/control.h"
#include "job/control/scene.h"
#include "job/lock-up/lock.h"
#include "job/wall/apply.h"
#include "job/wall/pulse.h"
#include "support/stage.h"

static gboolean
is_looked_at(const MlnFeature *feature)
{
  return strstr("power input brightness backlight", feature->name) != NULL;
}

static MlnBatch *
batch_of(const Stage *stage, const char *settings)
{
  g_autoptr(MlnSettings) changes = rig_settings(settings);

  return mln_batch_new_for(stage->displays, changes);
}

static MlnJob *
set(const Stage *stage, MlnJobList *jobs, const char *settings, MlnJobFlags flags)
{
  g_autoptr(MlnBatch) batch = batch_of(stage, settings);

  return mln_jobs_set(jobs, "Change", batch, flags);
}

static MlnJob *
restore(const Stage *stage, MlnJobList *jobs, const char *settings)
{
  g_autoptr(MlnBatch) batch = batch_of(stage, settings);

  return mln_jobs_restore(jobs, "Scene", batch);
}

static void
record(const Stage *stage, MlnJobList *jobs, const char *settings, gboolean continues)
{
  set(stage, jobs, settings, continues ? MLN_JOB_CONTINUES : MLN_JOB_PLAIN);
  finish_all(jobs);
}

static const char *
after(const Stage *stage, MlnJobList *jobs, MlnUndoSide side)
{
  g_assert_nonnull(mln_job_list_undo(jobs, side));
  finish_all(jobs);
  return stage_held(stage, "brightness");
}

/* What each display has missed of @name, in a row. */
static const char *
missed(const Stage *stage, const char *name)
{
  g_autoptr(GString) row = g_string_new(NULL);

  for (guint i = 0; i < stage->displays->len; i++) {
    const MlnValue *value = mln_settings_get(mln_display_get_missed(stage_display(stage, i)), name);
    g_autofree char *text = value ? mln_value_to_string(value) : g_strdup("-");

    mln_text_append_item(row, " ", text);
  }
  return g_intern_string(row->str);
}

static Stage *
slow_stage_new(const char *cast)
{
  Stage *stage = stage_new(cast);

  stage_line(stage, 0)->baud = 9600;
  stage_line(stage, 0)->latency_ms = 20;
  return stage;
}

static void
test_undo_and_redo(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*3 pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  stage_put(stage, 3, "brightness=33");
  stage_panel(stage, 1)->dead = TRUE;
  mln_sim_panel_slot(stage_panel(stage, 2), "brightness")->manner = MLN_SIM_REFUSES_SET;
  stage_refresh(stage, is_looked_at);

  record(stage, jobs, "brightness=10", FALSE);
  record(stage, jobs, "brightness=20", FALSE);
  record(stage, jobs, "brightness=21", TRUE);
  record(stage, jobs, "brightness=22", TRUE);
  g_assert_cmpstr(missed(stage, "brightness"), ==, "- 22 22 -");
  g_assert_cmpstr(after(stage, jobs, MLN_SIDE_UNDO), ==, "10 70 70 10");
  g_assert_cmpstr(missed(stage, "brightness"), ==, "- 10 10 -");
  g_assert_cmpstr(after(stage, jobs, MLN_SIDE_UNDO), ==, "70 70 70 33");
  g_assert_cmpstr(missed(stage, "brightness"), ==, "- - - -");
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_UNDO));
  g_assert_cmpstr(after(stage, jobs, MLN_SIDE_REDO), ==, "10 70 70 10");
  g_assert_cmpstr(after(stage, jobs, MLN_SIDE_REDO), ==, "22 70 70 22");
  g_assert_cmpstr(after(stage, jobs, MLN_SIDE_UNDO), ==, "10 70 70 10");
  record(stage, jobs, "brightness=50", FALSE);
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_REDO));
}

static void
test_nothing_to_undo(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  record(stage, jobs, "key=menu", FALSE);
  restore(stage, jobs, "brightness=70");
  finish_all(jobs);
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_UNDO));
}

/* Nothing has been read, and the second job starts at every moment of the first. */
static void
test_any_overlap(void)
{
  for (guint ms = 0; ms < 1500; ms += 110)
    for (guint kinds = 0; kinds < 4; kinds++) {
      g_autoptr(Stage) stage = slow_stage_new("pn-46d3*3");
      g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
      const char *const wishes[] = {"input=dp1;backlight=33;contrast=9",
                                    "input=hdmi1;backlight=90"};

      for (guint i = 0; i < 2; i++) {
        if (kinds & 1U << i)
          restore(stage, jobs, wishes[i]);
        else
          set(stage, jobs, wishes[i], MLN_JOB_PLAIN);
        rig_pass(ms);
      }
      if (ms % 220 == 0) {
        finish_all(jobs);
        g_assert_cmpstr(stage_held(stage, "input"), ==, "hdmi1 hdmi1 hdmi1");
        g_assert_cmpstr(stage_held(stage, "backlight"), ==, "90 90 90");
        g_assert_cmpstr(stage_held(stage, "contrast"), ==, "9 9 9");
      }
      while (mln_job_list_undo(jobs, MLN_SIDE_UNDO))
        continue;
      finish_all(jobs);
      g_assert_cmpstr(stage_held(stage, "input"), ==, "hdmi1 hdmi1 hdmi1");
      g_assert_cmpstr(stage_held(stage, "backlight"), ==, "80 80 80");
      g_assert_cmpstr(stage_held(stage, "contrast"), ==, "50 50 50");
    }
}

static void
test_stagger(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*4");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  record(stage, jobs, "power=off", FALSE);
  mln_job_list_set_stagger(jobs, 2000);
  g_autoptr(MlnJob) on = g_object_ref(set(stage, jobs, "power=on", MLN_JOB_PLAIN));
  rig_pass(2100);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on on off off");
  record(stage, jobs, "power=off", FALSE);
  rig_pass(10000);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "off off off off");
  g_assert_true(mln_job_is_overtaken(on));

  /* A scene is staggered too, and a value waits until its display has been switched on. */
  restore(stage, jobs, "power=on;contrast=5");
  set(stage, jobs, "backlight=7", MLN_JOB_PLAIN);
  rig_pass(1000);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on off off off");
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "7 7 7 7");
  g_assert_cmpstr(stage_held(stage, "contrast"), ==, "5 5 5 5");
}

static void
test_standby_waits_for_a_scene(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*2");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  restore(stage, jobs, "input=dp1;backlight=33");
  record(stage, jobs, "power=off", FALSE);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "33 33");
  g_assert_cmpstr(stage_held(stage, "power"), ==, "off off");
}

static void
test_missed_until_dealt_with(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*4");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  g_autoptr(MlnPoller) poller = mln_poller_new(stage->site);

  for (guint i = 1; i < 4; i++)
    stage_panel(stage, i)->dead = TRUE;
  record(stage, jobs, "backlight=20;key=menu", FALSE);
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- 20 20 20");
  g_assert_cmpstr(missed(stage, "key"), ==, "- - - -");

  stage_put(stage, 3, "backlight=20");
  stage_panel(stage, 1)->dead = stage_panel(stage, 3)->dead = FALSE;
  rig_pass(60000);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "20 80 80 20");
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- 20 20 -");

  mln_jobs_catch_up(jobs, stage->displays, NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "20 20 80 20");
  mln_jobs_forget_missed(jobs, stage->displays);
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- - - -");
  after(stage, jobs, MLN_SIDE_UNDO);
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- - 20 -");
}

static void
test_cancel_names_the_rest(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  record(stage, jobs, "power=off", FALSE);
  mln_job_list_set_stagger(jobs, 30000);
  MlnJob *job = set(stage, jobs, "power=on", MLN_JOB_PLAIN);
  rig_pass(5000);
  mln_job_cancel(job);
  rig_settle();
  g_assert_cmpuint(mln_job_list_get_running(jobs)->len, ==, 0);
  g_assert_cmpstr(missed(stage, "power"), ==, "- on on");
}

static void
test_retry_yields_to_newer(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  stage_panel(stage, 0)->manner = MLN_SIM_REFUSES_SET;
  g_autoptr(MlnJob) job = g_object_ref(set(stage, jobs, "backlight=1;contrast=2", MLN_JOB_PLAIN));
  finish_all(jobs);
  stage_panel(stage, 0)->manner = MLN_SIM_OBEYS;
  record(stage, jobs, "backlight=3", FALSE);
  mln_job_list_retry(jobs, job);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "3");
  g_assert_cmpstr(stage_held(stage, "contrast"), ==, "2");
}

static void
test_apply_yields_to_newer(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*2");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnWall *wall = stage_wall(stage, 2, 1);

  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  record(stage, jobs, "tile-enabled=off", FALSE);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "off off");
  g_assert_cmpstr(stage_held(stage, "tile-position"), ==, "1 2");

  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  after(stage, jobs, MLN_SIDE_UNDO);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "off off");
}

static void
test_apply_yields_to_apply(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3 pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnWall *wall = stage_wall(stage, 2, 1);

  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(jobs);
  stage_panel(stage, 1)->lag_ms = 300;
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  mln_wall_resize(wall, (MlnSize){1, 1});
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "off off");
  g_assert_cmpuint(mln_wall_get_applied(wall)->len, ==, 1);
  after(stage, jobs, MLN_SIDE_UNDO);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "on on");
  g_assert_cmpuint(mln_wall_get_applied(wall)->len, ==, 2);
}

static void
test_catch_up_yields_to_apply(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*2");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnWall *wall = stage_wall(stage, 2, 1);

  stage_panel(stage, 1)->manner = MLN_SIM_REFUSES_SET;
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  record(stage, jobs, "contrast=2", FALSE);
  stage_panel(stage, 1)->manner = MLN_SIM_OBEYS;
  mln_wall_resize(wall, (MlnSize){1, 2});
  mln_wall_place(wall, 1, stage_display(stage, 1));
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  mln_jobs_catch_up(jobs, stage->displays, NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "tile-columns"), ==, "1 1");
  g_assert_cmpstr(stage_held(stage, "tile-rows"), ==, "2 2");
  g_assert_cmpstr(stage_held(stage, "contrast"), ==, "2 2");
  g_assert_null(mln_display_get_missed(stage_display(stage, 1)));
}

static void
test_leaver_removed_meanwhile(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnWall *wall = stage_wall(stage, 3, 1);

  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  finish_all(jobs);
  mln_wall_resize(wall, (MlnSize){2, 1});
  mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
  MlnEditing *editing = mln_job_list_edit(jobs, "Remove", MLN_JOB_PLAIN);
  g_autoptr(GPtrArray) leaver = g_ptr_array_new();
  g_ptr_array_add(leaver, stage_display(stage, 2));
  mln_site_remove_displays(stage->site, leaver);
  mln_editing_end(editing);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "on on on");
  after(stage, jobs, MLN_SIDE_UNDO);
  mln_jobs_catch_up(jobs, stage->displays, NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "tile-enabled"), ==, "on on off");
}

static void
test_cancel_behind_power_on(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  record(stage, jobs, "power=off", FALSE);
  stage_panel(stage, 0)->start_ms = 5000;
  set(stage, jobs, "power=on", MLN_JOB_PLAIN);
  while (stage_panel(stage, 0)->on_at == MLN_NEVER)
    rig_step();
  mln_job_cancel(set(stage, jobs, "power=off", MLN_JOB_PLAIN));
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on");
  g_assert_true(mln_value_is_choice(
      mln_settings_get(mln_display_get_missed(stage_display(stage, 0)), MLN_POWER), "off"));
}

static void
save_scene(MlnJobList *jobs, const GPtrArray *displays, const char *name, MlnCategories categories)
{
  g_autoptr(MlnSettings) names = mln_scene_names_of(categories);

  mln_jobs_save_scene(jobs, displays, name, names);
}

static void
test_scene_is_as_it_was(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  restore(stage, jobs, "backlight=44");
  save_scene(jobs, stage->displays, "Day", MLN_CATEGORY_PICTURE);
  save_scene(jobs, stage->displays, "Loud", MLN_CATEGORY_SOUND);
  record(stage, jobs, "contrast=1", FALSE);

  mln_jobs_recall(jobs, mln_site_find_snapshot(stage->site, "Day"), NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "contrast"), ==, "50 50 50");
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "44 44 44");
}

static void
test_scene_outdates_what_a_tile_missed(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3*3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  g_autoptr(GPtrArray) first = g_ptr_array_new();

  stage_wall(stage, 3, 1);
  g_ptr_array_add(first, stage_display(stage, 0));
  stage_panel(stage, 2)->dead = TRUE;
  save_scene(jobs, stage->displays, "Day", MLN_CATEGORY_PICTURE);
  save_scene(jobs, first, "Corner", MLN_CATEGORY_PICTURE);
  finish_all(jobs);
  record(stage, jobs, "backlight=30", FALSE);

  mln_jobs_recall(jobs, mln_site_find_snapshot(stage->site, "Corner"), NULL);
  finish_all(jobs);
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- - 30");
  mln_jobs_recall(jobs, mln_site_find_snapshot(stage->site, "Day"), NULL);
  finish_all(jobs);
  g_assert_cmpstr(missed(stage, "backlight"), ==, "- - 80");
}

static void
test_change_ends_a_pulse(void)
{
  for (guint ms = 0; ms < 1500; ms += 70) {
    g_autoptr(Stage) stage = slow_stage_new("pn-46d3");
    g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
    g_autoptr(MlnBatch) batch = batch_of(stage, "");

    mln_jobs_pulse(jobs, stage_display(stage, 0), 8000);
    rig_pass(ms);
    mln_settings_put(mln_batch_step(batch, 0)->settings, "backlight", mln_value_number(55));
    mln_jobs_set(jobs, "Change", batch, MLN_JOB_PLAIN);
    rig_pass(10000);
    g_assert_cmpstr(stage_held(stage, "backlight"), ==, "55");
    after(stage, jobs, MLN_SIDE_UNDO);
    g_assert_cmpstr(stage_held(stage, "backlight"), ==, "80");
  }
}

static void
test_standby_ends_a_rehearsal(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);

  mln_jobs_rehearse(jobs, stage->displays);
  rig_pass(3000);
  record(stage, jobs, "power=off", FALSE);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "off");
}

static void
test_removal_cancels_and_returns(void)
{
  g_autoptr(Stage) stage = slow_stage_new("pn-46d3*2");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  g_autoptr(GPtrArray) one = g_ptr_array_new();
  MlnWall *wall = stage_wall(stage, 2, 1);

  g_ptr_array_add(one, stage_display(stage, 0));
  restore(stage, jobs, "backlight=5");
  MlnEditing *editing = mln_job_list_edit(jobs, "Remove", MLN_JOB_PLAIN);
  mln_site_remove_displays(stage->site, one);
  mln_editing_end(editing);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "80 5");

  after(stage, jobs, MLN_SIDE_UNDO);
  g_assert_true(mln_wall_get_tile(wall, 0) == stage_display(stage, 0));
  g_assert_cmpstr(missed(stage, "backlight"), ==, "5 -");
  after(stage, jobs, MLN_SIDE_REDO);
  g_assert_false(mln_site_has_display(stage->site, stage_display(stage, 0)));
}

static void
test_code_stays_with_its_model(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
  MlnDisplay *display = stage_display(stage, 0);

  mln_display_relocate(display, mln_display_get_address(display), rig_model("pn-46d3"), FALSE);
  stage_refresh(stage, mln_feature_is_any);
  stage_panel(stage, 0)->dead = TRUE;
  g_autoptr(MlnJob) job = g_object_ref(set(stage, jobs, "input=0x1E", MLN_JOB_PLAIN));
  finish_all(jobs);
  stage->panels->pdata[0] = mln_sim_line_add(stage_line(stage, 0), rig_model("dsxxmu01"), 1);
  stage_refresh(stage, mln_feature_is_any);
  const char *held = stage_held(stage, "input");

  mln_job_list_retry(jobs, job);
  finish_all(jobs);
  assert_has(rig_said(mln_batch_step(mln_job_get_outcome(job), 0)->outcome, "input"),
             "code of another model");
  g_assert_cmpstr(stage_held(stage, "input"), ==, held);

  after(stage, jobs, MLN_SIDE_UNDO);
  g_autoptr(MlnJob) redo = g_object_ref(mln_job_list_undo(jobs, MLN_SIDE_REDO));
  finish_all(jobs);
  assert_has(rig_said(mln_batch_step(mln_job_get_outcome(redo), 0)->outcome, "input"),
             "code of another model");
}

void
add_job_tests(void)
{
  g_test_add_func("/jobs/code-stays-with-its-model", test_code_stays_with_its_model);
  g_test_add_func("/jobs/undo-and-redo", test_undo_and_redo);
  g_test_add_func("/jobs/nothing-to-undo", test_nothing_to_undo);
  g_test_add_func("/jobs/any-overlap", test_any_overlap);
  g_test_add_func("/jobs/stagger", test_stagger);
  g_test_add_func("/jobs/standby-waits-for-a-scene", test_standby_waits_for_a_scene);
  g_test_add_func("/jobs/missed-until-dealt-with", test_missed_until_dealt_with);
  g_test_add_func("/jobs/cancel-names-the-rest", test_cancel_names_the_rest);
  g_test_add_func("/jobs/retry-yields-to-newer", test_retry_yields_to_newer);
  g_test_add_func("/jobs/apply-yields-to-newer", test_apply_yields_to_newer);
  g_test_add_func("/jobs/apply-yields-to-apply", test_apply_yields_to_apply);
  g_test_add_func("/jobs/catch-up-yields-to-apply", test_catch_up_yields_to_apply);
  g_test_add_func("/jobs/leaver-removed-meanwhile", test_leaver_removed_meanwhile);
  g_test_add_func("/jobs/cancel-behind-power-on", test_cancel_behind_power_on);
  g_test_add_func("/jobs/scene-is-as-it-was", test_scene_is_as_it_was);
  g_test_add_func("/jobs/scene-outdates-what-a-tile-missed",
                  test_scene_outdates_what_a_tile_missed);
  g_test_add_func("/jobs/change-ends-a-pulse", test_change_ends_a_pulse);
  g_test_add_func("/jobs/standby-ends-a-rehearsal", test_standby_ends_a_rehearsal);
  g_test_add_func("/jobs/removal-cancels-and-returns", test_removal_cancels_and_returns);
}
