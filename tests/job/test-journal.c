/* Temporary changes are put back, also after a crash, but never over someone else's change. */

#include "engine/engine.h"
#include "job/control/control.h"
#include "job/lock-up/lock.h"
#include "job/temporary.h"
#include "job/wall/apply.h"
#include "job/wall/pulse.h"
#include "support/stage.h"

#include <glib/gstdio.h>

static const char *
state_path(const char *name)
{
  g_autofree char *path = g_build_filename(g_get_user_state_dir(), "mullion", name, NULL);

  return g_intern_string(path);
}

/* Journals and their locks. */
static guint
count_files(void)
{
  g_autoptr(GDir) dir = g_dir_open(state_path("journal"), 0, NULL);
  guint count = 0;

  while (dir && g_dir_read_name(dir))
    count++;
  return count;
}

static MlnJobList *
jobs_of(const Stage *stage)
{
  return mln_job_list_new(stage->site, MLN_JOBS_UNDOABLE);
}

/* Leaves what a crash would: the journal, its lock released, and the first display as it is now. */
static void
crash(const Stage *stage, MlnJobList *jobs)
{
  stage_panel(stage, 0)->dead = TRUE;
  finish_all(jobs);
  g_object_unref(jobs);
  stage_panel(stage, 0)->dead = FALSE;
  rig_pass(30000);
  mln_display_set_missed(stage_display(stage, 0), NULL);
}

static void
crash_in_a_pulse(const Stage *stage)
{
  MlnJobList *jobs = jobs_of(stage);

  stage_put(stage, 0, "backlight=30");
  mln_jobs_pulse(jobs, stage_display(stage, 0), 0);
  for (rig_settle(); g_str_equal(stage_held(stage, "backlight"), "30");)
    rig_step();
  crash(stage, jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "100");
}

/* As the next start does. Returns what the user is told. */
static const char *
recover(const Stage *stage)
{
  g_autoptr(MlnJobList) jobs = jobs_of(stage);
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnJob) job = NULL;

  g_set_object(&job, mln_jobs_recover(jobs, NULL, &error));
  finish_all(jobs);
  return g_intern_string(error                            ? error->message
                         : job && mln_job_get_remark(job) ? mln_job_get_remark(job)
                                                          : "");
}

static void
test_pulse(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3 pn-46d3 iiyama");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);
  const char *brightness = stage_held(stage, "brightness");

  for (guint i = 0; i < 3; i++) {
    const char *name = mln_model_light_level(stage_panel(stage, i)->model)->name;
    const char *original = rig_held(stage_panel(stage, i), name);

    mln_jobs_pulse(jobs, stage_display(stage, i), i == 0 ? 2000 : 0);
    for (rig_settle(); rig_held(stage_panel(stage, i), name) == original;)
      rig_step();
    g_assert_cmpuint(count_files(), ==, 2);
    if (i > 0)
      mln_jobs_stop_pulse(jobs, NULL);
    finish_all(jobs);
    g_assert_cmpstr(rig_held(stage_panel(stage, i), name), ==, original);
    g_assert_cmpuint(count_files(), ==, 0);
  }
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, brightness);
  g_assert_null(mln_job_list_peek(jobs, MLN_SIDE_UNDO));
}

static void
test_second_pulse(void)
{
  for (guint ms = 0; ms < 1200; ms += 150) {
    g_autoptr(Stage) stage = stage_new("pn-46d3");
    g_autoptr(MlnJobList) jobs = jobs_of(stage);

    mln_jobs_pulse(jobs, stage_display(stage, 0), 0);
    rig_pass(ms);
    mln_jobs_pulse(jobs, stage_display(stage, 0), 2000);
    finish_all(jobs);
    g_assert_cmpstr(stage_held(stage, "backlight"), ==, "80");
  }
}

static void
test_running_engine_is_left_alone(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);
  g_autoptr(MlnJobList) other = jobs_of(stage);
  g_autoptr(MlnDisplay) same =
      rig_display(mln_display_get_address(stage_display(stage, 0))->endpoint.port, 1, "pn-55d3");

  stage_put(stage, 0, "brightness=63");
  mln_jobs_pulse(jobs, stage_display(stage, 0), 0);
  rig_pass(350);
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "5");
  g_assert_null(mln_jobs_recover(other, NULL, NULL));

  g_autoptr(MlnJob) second = g_object_ref(mln_jobs_pulse(other, same, 0));
  finish_all(other);
  assert_has(mln_job_get_remark(second), "by another Mullion");
  mln_jobs_stop_pulse(jobs, NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "63");
}

static void
test_put_back_once_it_answers(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  crash_in_a_pulse(stage);
  stage_panel(stage, 0)->dead = TRUE;
  assert_has(recover(stage), "cannot be put back yet");

  g_autoptr(MlnEngine) engine = mln_engine_new(g_object_ref(stage->site), MLN_ENGINE_LIVE);
  rig_pass(5000);
  g_assert_cmpuint(count_files(), ==, 2);
  stage_panel(stage, 0)->dead = FALSE;
  rig_pass(60000);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "30");
  g_assert_null(mln_display_get_missed(stage_display(stage, 0)));
  g_assert_cmpuint(count_files(), ==, 0);
}

static void
test_changed_since(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  crash_in_a_pulse(stage);
  stage_put(stage, 0, "backlight=55");
  assert_has(recover(stage),
             "“Identify” was interrupted earlier. Changed since, and left alone: Backlight.");
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "55");
  g_assert_cmpuint(count_files(), ==, 0);
}

/* The new panel happens to hold the very value that the pulse wrote. */
static void
test_other_panel(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  crash_in_a_pulse(stage);
  mln_sim_line_replace(stage_panel(stage, 0), rig_model("pn-46d3"));
  stage_put(stage, 0, "backlight=100");
  assert_has(recover(stage), "Another panel is here now");
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "100");
  g_assert_cmpuint(count_files(), ==, 0);
}

/* The user asks for the very value that the pulse left behind. */
static void
test_later_request_wins(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);
  g_autoptr(MlnSettings) full = rig_settings("backlight=100");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(stage->displays, full);

  crash_in_a_pulse(stage);
  stage_panel(stage, 0)->dead = TRUE;
  mln_jobs_recover(jobs, NULL, NULL);
  finish_all(jobs);
  stage_panel(stage, 0)->dead = FALSE;
  rig_pass(30000);
  mln_jobs_set(jobs, "Change", batch, MLN_JOB_PLAIN);
  finish_all(jobs);
  g_assert_null(mln_jobs_recover(jobs, NULL, NULL));
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "100");
  g_assert_cmpuint(count_files(), ==, 0);
}

static void
test_no_pulse_without_a_journal(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);

  g_assert_no_errno(g_mkdir_with_parents(g_get_user_state_dir(), 0700));
  put_file(state_path(NULL), "");
  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_pulse(jobs, stage_display(stage, 0), 0));
  finish_all(jobs);
  assert_has(mln_job_get_remark(job), "could not be made to blink");
  g_assert_false(mln_jobs_is_pulsing(jobs, stage_display(stage, 0)));
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(stage, 0), "brightness")->sets, ==, 0);
}

/* Writes @sample to @name in the state folder, as if it had just been made for the first display.
 */
static void
plant(const Stage *stage, const char *name, const char *sample)
{
  g_autofree char *folder = g_path_get_dirname(state_path(name));
  g_autoptr(GString) text =
      g_string_new(text_of_file(g_test_get_filename(G_TEST_DIST, "data", sample, NULL)));
  g_autofree char *address =
      mln_address_to_string(mln_display_get_address(stage_display(stage, 0)));
  g_autofree char *minute = g_strdup_printf("%d", (int)(g_get_real_time() / G_TIME_SPAN_MINUTE));

  g_string_replace(text, "1@192.0.2.21:5000", address, 0);
  g_string_replace(text, "29000000", minute, 0);
  g_string_replace(text, "A1B2C3", rig_held(stage_panel(stage, 0), "serial-number"), 0);
  g_assert_no_errno(g_mkdir_with_parents(folder, 0700));
  put_file(state_path(name), text->str);
}

static void
test_format_1(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  plant(stage, "journal/sample.json", "format-1.journal");
  stage_put(stage, 0, "backlight=100");
  assert_has(recover(stage), "Put back: Backlight.");
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "30");
  g_assert_cmpstr(recover(stage), ==, "");
}

static void
test_matching_notes_of_format_1(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  for (guint is_swapped = 0; is_swapped < 2; is_swapped++) {
    plant(stage, "matching/sample.json", "format-1.matching");
    if (is_swapped)
      mln_sim_line_replace(stage_panel(stage, 0), rig_model("pn-46d3"));
    stage_put(stage, 0, "color-temperature=user1;backlight=100;red-gain=255");
    assert_has(recover(stage), is_swapped ? "Another panel" : "“Match Colors” was interrupted");
    g_assert_cmpstr(stage_held(stage, "backlight"), ==, is_swapped ? "100" : "80");
    g_assert_cmpstr(stage_held(stage, "color-temperature"), ==, is_swapped ? "user1" : "native");
    assert_has(text_of_file(state_path("matching/sample.json")), "\"samples\"");
    g_assert_cmpstr(recover(stage), ==, "");
  }
}

static void
test_unreadable_journal_stays(void)
{
  static const char *const cases[][2] = {
      {"{", "bad.json"},
      {"{\"format\": \"mullion-journal\", \"version\": 2}", "newer"},
      {"{\"format\": \"mullion-journal\", \"version\": 1, \"changes\": [{\"model\": \"gone\"}]}",
       "gone"},
  };
  g_autoptr(Stage) stage = stage_new("pn-46d3");

  plant(stage, "journal/sample.json", "format-1.journal");
  stage_put(stage, 0, "backlight=100");
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    put_file(state_path("journal/bad.json"), cases[i][0]);
    assert_has(recover(stage), cases[i][1]);
    g_assert_cmpstr(text_of_file(state_path("journal/bad.json")), ==, cases[i][0]);
  }
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "30");
}

static void
test_crash_in_a_rehearsal(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);

  mln_job_delay_keeping(mln_jobs_rehearse(jobs, stage->displays));
  rig_pass(3000);
  crash(stage, g_steal_pointer(&jobs));
  g_assert_cmpstr(stage_held(stage, "power"), ==, "off");
  assert_has(recover(stage), "Put back: Power.");
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on");
}

static void
test_old_changes_expire(void)
{
  static const struct {
    int age;
    const char *power;
  } cases[] = {{90, "off"}, {30, "on"}};
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autofree char *address =
      mln_address_to_string(mln_display_get_address(stage_display(stage, 0)));

  stage_put(stage, 0, "power=off");
  g_assert_no_errno(g_mkdir_with_parents(state_path("journal"), 0700));
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *text = g_strdup_printf(
        "{\"format\": \"mullion-journal\", \"version\": 1, \"changes\": [{\"minute\": %d, "
        "\"address\": \"%s\", \"model\": \"pn-46d3\", \"original\": {\"power\": \"on\"}, "
        "\"coming\": {\"power\": \"off\"}}]}",
        (int)(g_get_real_time() / G_TIME_SPAN_MINUTE) - cases[i].age, address);

    put_file(state_path("journal/old.json"), text);
    recover(stage);
    g_assert_cmpstr(stage_held(stage, "power"), ==, cases[i].power);
    g_assert_cmpuint(count_files(), ==, 0);
  }
}

/* The first display's tiling, such as "2x1:1" or "off". The string is interned. */
static const char *
first_tiling(const Stage *stage)
{
  MlnSimPanel *panel = stage_panel(stage, 0);
  g_autofree char *text =
      g_strdup_printf("%sx%s:%s", rig_held(panel, "tile-columns"), rig_held(panel, "tile-rows"),
                      rig_held(panel, "tile-position"));

  return mln_sim_panel_get(panel, "tile-enabled").on ? g_intern_string(text) : "off";
}

static MlnJob *
apply_as(const Stage *stage, MlnJobList *jobs, MlnWall *wall, MlnSize size)
{
  mln_wall_resize(wall, size);
  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++)
    mln_wall_place(wall, tile, NULL);
  mln_wall_place(wall, mln_wall_count_tiles(wall) - 1, stage_display(stage, 0));
  return mln_jobs_apply_wall(jobs, wall, MLN_APPLY_ALL_OR_NONE);
}

/* Crashes once Apply has made @exchanges. FALSE if it needed no more than that. */
static gboolean
check_crash_in_apply(const char *model, MlnSize from, MlnSize to, guint exchanges)
{
  g_autoptr(Stage) stage = stage_new(model);
  MlnJobList *jobs = jobs_of(stage);
  MlnWall *wall = stage_wall(stage, 1, 1);

  apply_as(stage, jobs, wall, from);
  finish_all(jobs);
  rig_pass(30000);

  const char *before = first_tiling(stage);
  guint last = stage_exchanges(stage) + exchanges;
  MlnJob *job = apply_as(stage, jobs, wall, to);

  mln_job_delay_keeping(job);
  for (rig_settle(); mln_job_is_running(job) && stage_exchanges(stage) < last; rig_settle())
    rig_step();

  gboolean was_running = mln_job_is_running(job);
  crash(stage, jobs);
  recover(stage);
  g_assert_cmpstr(first_tiling(stage), ==, before);
  g_assert_cmpuint(count_files(), ==, 0);
  return was_running;
}

static void
test_crash_in_apply(void)
{
  static const char *const models[] = {"samsung", "lg", "nec", "iiyama", "philips"};
  static const MlnSize sizes[][2] = {{{3, 2}, {2, 1}}, {{2, 1}, {3, 2}}, {{3, 2}, {1, 1}}};

  for (gsize i = 0; i < G_N_ELEMENTS(models); i++)
    for (gsize j = 0; j < G_N_ELEMENTS(sizes); j++)
      for (guint exchanges = 1;
           check_crash_in_apply(models[i], sizes[j][0], sizes[j][1], exchanges);)
        exchanges++;
}

/* A command that names a display by its address has an object of its own for it. */
static void
test_later_request_by_address_wins(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnSite) empty = mln_site_new();
  g_autoptr(MlnJobList) jobs = mln_job_list_new(empty, MLN_JOBS_PLAIN);
  g_autoptr(GPtrArray) named = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnSettings) changes = rig_settings("power=on;backlight=100");

  crash_in_a_pulse(stage);
  stage_put(stage, 0, "power=off");
  rig_pass(30000);
  g_ptr_array_add(
      named, rig_display(mln_display_get_address(stage_display(stage, 0))->endpoint.port, 1, NULL));
  mln_jobs_recover(jobs, named, NULL);
  finish_all(jobs);
  g_assert_cmpuint(count_files(), ==, 2);

  g_autoptr(MlnBatch) batch = mln_batch_new_for(named, changes);
  mln_jobs_set(jobs, "Change", batch, MLN_JOB_PLAIN);
  finish_all(jobs);
  g_assert_cmpstr(batch_marks(batch), ==, ".");
  mln_jobs_recover(jobs, named, NULL);
  finish_all(jobs);
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "100");
  g_assert_cmpuint(count_files(), ==, 0);
}

/* The engine tries again while the user's request is still waiting for the display to start. */
static void
test_running_request_wins(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);
  g_autoptr(MlnSettings) changes = rig_settings("power=on;backlight=100");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(stage->displays, changes);

  crash_in_a_pulse(stage);
  stage_put(stage, 0, "power=off");
  rig_pass(30000);
  mln_jobs_recover(jobs, NULL, NULL);
  finish_all(jobs);
  mln_jobs_set(jobs, "Change", batch, MLN_JOB_PLAIN);
  mln_jobs_recover(jobs, NULL, NULL);
  finish_all(jobs);
  g_assert_cmpstr(batch_marks(batch), ==, ".");
  g_assert_cmpstr(stage_held(stage, "backlight"), ==, "100");
  g_assert_cmpuint(count_files(), ==, 0);
}

/* Nobody holds the lock of a journal that names a model whose table has been removed. */
static void
test_unreadable_journal_blocks_nothing(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnJobList) jobs = jobs_of(stage);

  plant(stage, "journal/sample.json", "format-1.journal");
  g_autoptr(GString) text = g_string_new(text_of_file(state_path("journal/sample.json")));
  g_string_replace(text, "pn-46d3", "gone", 0);
  put_file(state_path("journal/sample.json"), text->str);

  g_autoptr(MlnJob) job = g_object_ref(mln_jobs_pulse(jobs, stage_display(stage, 0), 2000));
  finish_all(jobs);
  g_assert_cmpstr(mln_job_get_remark(job), ==, NULL);
  g_assert_cmpuint(count_files(), ==, 1);
}

void
add_journal_tests(void)
{
  g_test_add_func("/journal/pulse", test_pulse);
  g_test_add_func("/journal/second-pulse", test_second_pulse);
  g_test_add_func("/journal/running-engine-is-left-alone", test_running_engine_is_left_alone);
  g_test_add_func("/journal/put-back-once-it-answers", test_put_back_once_it_answers);
  g_test_add_func("/journal/changed-since", test_changed_since);
  g_test_add_func("/journal/other-panel", test_other_panel);
  g_test_add_func("/journal/later-request-wins", test_later_request_wins);
  g_test_add_func("/journal/no-pulse-without-a-journal", test_no_pulse_without_a_journal);
  g_test_add_func("/journal/old-changes-expire", test_old_changes_expire);
  g_test_add_func("/journal/format-1", test_format_1);
  g_test_add_func("/journal/matching-notes-of-format-1", test_matching_notes_of_format_1);
  g_test_add_func("/journal/unreadable-journal-stays", test_unreadable_journal_stays);
  g_test_add_func("/journal/crash-in-a-rehearsal", test_crash_in_a_rehearsal);
  g_test_add_func("/journal/crash-in-apply", test_crash_in_apply);
  g_test_add_func("/journal/later-request-by-address-wins", test_later_request_by_address_wins);
  g_test_add_func("/journal/running-request-wins", test_running_request_wins);
  g_test_add_func("/journal/unreadable-journal-blocks-nothing",
                  test_unreadable_journal_blocks_nothing);
}
