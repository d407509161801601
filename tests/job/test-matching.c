/* Matching with a sensor, on simulated panels. */

#include "base/file.h"
#include "job/control/control.h"
#include "job/match/match.h"
#include "job/temporary.h"
#include "report/report.h"
#include "site/store/site-file.h"
#include "support/trial.h"

#include <glib/gstdio.h>
#include <math.h>

#define END G_MAXUINT

static const char *
trims_of(const Trial *trial)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (const char *const *name =
           (const char *const[]){"backlight", "brightness", "color-temperature", "red-gain",
                                 "green-gain", "blue-gain", NULL};
       *name; name++)
    g_string_append_printf(text, "%s; ", stage_held(trial->stage, *name));
  return g_intern_string(text->str);
}

static const char *
fault_of(const Trial *trial, guint nth)
{
  g_autofree char *fault = mln_matching_describe_fault(
      trial->matching, mln_matching_find(trial->matching, stage_display(trial->stage, nth)));

  return g_intern_string(fault ? fault : "");
}

static void
match(Trial *trial)
{
  trial_start(trial, NULL);
  trial_run(trial, END);
  g_assert_no_error((GError *)mln_matching_get_error(trial->matching));
}

static void
assert_matched(const Trial *trial)
{
  g_assert_cmpfloat(trial_spread(trial).luminance, <=, 1.5);
  g_assert_cmpfloat(trial_spread(trial).color, <=, 0.0015);
}

/* The whites are CIE 15's D65, D50 and A. */
static void
test_color_arithmetic(void)
{
  static const char *const wrong[] = {"",          "650",   "nan",         "1e4",  "6500x",
                                      "0.64,0.33", "0.3,0", "0.3,0.3,0.3", "-6500"};
  MlnXy white;

  g_assert_true(mln_white_parse(" 6500 k", &white, NULL));
  g_assert_cmpfloat(hypot(white.x - 0.3127, white.y - 0.3291), <, 0.0001);
  g_assert_cmpfloat(
      hypot(mln_white_of_kelvin(5000).x - 0.3457, mln_white_of_kelvin(5000).y - 0.3586), <, 0.0002);
  g_assert_cmpfloat(
      hypot(mln_white_of_kelvin(2856).x - 0.4476, mln_white_of_kelvin(2856).y - 0.4074), <, 0.0005);
  g_assert_true(mln_white_parse("0.3127, 0.3290", &white, NULL));
  g_assert_cmpint(ABS(mln_white_to_kelvin(white) - 6500), <, 5);
  g_assert_cmpfloat_with_epsilon(mln_xyz_to_uv(mln_xyz_of(white, 100)).u, 0.1978, 0.0001);
  g_assert_cmpfloat_with_epsilon(mln_xyz_to_uv(mln_xyz_of(white, 100)).v, 0.4683, 0.0001);
  for (gsize i = 0; i < G_N_ELEMENTS(wrong); i++)
    g_assert_false(mln_white_parse(wrong[i], &white, NULL));
}

/* They clip from the middle gain up, part of the way up, or not at all. */
static void
test_figures(gconstpointer headroom)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*6", 3, 1);

  for (guint i = 0; i < 6; i++)
    stage_panel(trial->stage, i)->light.headroom = g_ascii_strtod(headroom, NULL);
  match(trial);
  assert_matched(trial);
  g_assert_cmpstr(trial->visits->str, ==, "ADBECFADBECF");
  g_assert_cmpuint(trial->most_readings, <=, 12);
  g_assert_cmpfloat(trial_shortfall(trial), <=, g_str_equal(headroom, "1.3") ? 10 : 3);
  for (guint i = 0; i < 6; i++)
    for (const char *const *gain = mln_gain_names; *gain; gain++)
      g_assert_cmpint(mln_sim_panel_get(stage_panel(trial->stage, i), *gain).number, <=,
                      128 * g_ascii_strtod(headroom, NULL));
}

static void
test_found_clipping(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 2);

  stage_put(trial->stage, 0, "color-temperature=user1;red-gain=255;green-gain=255;blue-gain=255");
  match(trial);
  assert_matched(trial);
  for (const char *const *gain = mln_gain_names; *gain; gain++)
    g_assert_cmpint(mln_sim_panel_get(stage_panel(trial->stage, 0), *gain).number, <=, 128);
}

static void
test_mixed_models_at_a_wish(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3 philips dsxxmu01 lg", 2, 3);

  trial->spec.wish = (MlnWish){.white = mln_white_of_kelvin(5000), .luminance = 200};
  match(trial);
  assert_matched(trial);
  g_assert_cmpfloat(fabs(trial_light(trial, 0).y - 200), <, 2);
  g_assert_cmpfloat(mln_xyz_distance(trial_light(trial, 0), mln_xyz_of((MlnXy){0.3457, 0.3586}, 1)),
                    <, 0.001);
}

static void
test_too_bright_a_wish(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 3);

  trial->spec.wish.luminance = 900;
  trial_start(trial, NULL);
  trial_run(trial, END);
  g_autofree char *text = mln_goal_describe(mln_matching_get_goal(trial->matching));
  assert_has(text, "reaches only 4");
  mln_matching_proceed(trial->matching);
  g_assert_cmpint(mln_matching_get_stage(trial->matching), ==, MLN_MATCHING_PROPOSING);
  mln_matching_set_wish(trial->matching, (MlnWish){.luminance = 1});
  g_assert_false(mln_matching_get_goal(trial->matching)->is_possible);
  mln_matching_set_wish(trial->matching, (MlnWish){.luminance = 300});
  trial_run(trial, END);
  g_assert_cmpfloat(fabs(trial_light(trial, 1).y - 300), <, 3);
}

static void
test_without_gains(void)
{
  g_autoptr(Trial) trial = trial_new("pn-55d3*2", 2, 4);

  stage_panel(trial->stage, 0)->light.kelvin_offset = 500;
  stage_panel(trial->stage, 1)->light.kelvin_offset = 0;
  stage_panel(trial->stage, 1)->light.tint = 0;
  trial->spec.wish.white = (MlnXy){0.2985, 0.3137};
  match(trial);
  g_assert_cmpfloat(trial_spread(trial).luminance, <=, 1.5);
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 1), "color-temperature"), ==, "7500k");
  g_assert_cmpstr(fault_of(trial, 1), ==, "");
  assert_has(fault_of(trial, 0), "at its nearest preset it stays off");
  g_assert_cmpuint(trial->most_readings, <=, 12);
}

static void
test_measuring_changes_nothing(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 5);

  trial->spec.adjusts = FALSE;
  match(trial);
  for (guint i = 0; i < 2; i++) {
    const MlnSimPanel *panel = stage_panel(trial->stage, i);
    const MlnMeasurement *stored =
        mln_site_find_measurement(trial->stage->site, stage_display(trial->stage, i), FALSE);

    for (guint j = 0; j < panel->model->n_commands; j++)
      g_assert_cmpuint(panel->slots[j].sets, ==, 0);
    g_assert_cmpfloat(fabs(stored->before.y / trial_light(trial, i).y - 1), <, 0.01);
    g_assert_cmpstr(stored->serial, ==, rig_held(stage_panel(trial->stage, i), "serial-number"));
  }
}

static void
test_one_undo_step(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2 pn-55d3", 3, 6);
  const char *found = trims_of(trial);

  match(trial);
  const char *matched = trims_of(trial);
  g_assert_cmpstr(matched, !=, found);
  g_assert_cmpuint(mln_site_find_snapshot(trial->stage->site, "Matched colors")->entries->len, ==,
                   3);
  mln_job_list_undo(trial->jobs, MLN_SIDE_UNDO);
  finish_all(trial->jobs);
  g_assert_cmpstr(trims_of(trial), ==, found);
  g_assert_null(mln_job_list_peek(trial->jobs, MLN_SIDE_UNDO));
  g_assert_cmpuint(mln_site_get_snapshots(trial->stage->site)->len, ==, 0);

  g_autoptr(MlnWallVerdict) verdict =
      mln_wall_judge(trial->stage->site, mln_site_find_wall(trial->stage->site, "Wall"));
  g_assert_cmpuint(verdict->counts[MLN_PROOF_OUTDATED], ==, 3);
  mln_job_list_undo(trial->jobs, MLN_SIDE_REDO);
  finish_all(trial->jobs);
  g_assert_cmpstr(trims_of(trial), ==, matched);
}

static void
test_sensor_on_the_wrong_tile(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 7);

  trial_start(trial, NULL);
  trial_run(trial, 2);
  trial->sensor->panel = stage_panel(trial->stage, 0);
  trial->sensor->is_stuck = TRUE;
  trial_run(trial, 3);
  assert_has(mln_matching_get_advice(trial->matching), "on another tile");
  trial->sensor->panel = stage_panel(trial->stage, 1);
  trial->sensor->is_stuck = FALSE;

  /* On the second visit the tiles look alike, and only the response tells them apart. */
  trial_run(trial, 5);
  trial->sensor->panel = stage_panel(trial->stage, 0);
  trial->sensor->is_stuck = TRUE;
  trial_run(trial, END);
  g_assert_cmpstr(trial->visits->str, ==, "ABBABBB");
  assert_has(fault_of(trial, 1), "on another tile");
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 1), "color-temperature"), ==, "native");
}

static void
test_hands_free(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*4", 2, 8);

  trial->spec.hands_free = TRUE;
  trial_start(trial, NULL);
  trial->sensor->climb = 5;
  trial_run(trial, END);
  assert_matched(trial);
  g_assert_cmpstr(trial->visits->str, ==, "ACBDACBD");
}

/* Wherever it is broken off, all is put back, and nothing is measured twice afterwards. */
static void
test_cancel_at_any_moment(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3 pn-55d3", 2, 9);
  const char *found = trims_of(trial);

  for (guint steps = 0; TRUE; steps += 2) {
    trial_start(trial, NULL);
    for (guint i = 0; i < steps && mln_matching_get_stage(trial->matching) < MLN_MATCHING_ENDING;
         i++) {
      mln_matching_proceed(trial->matching);
      rig_pass(20);
    }
    mln_matching_cancel(trial->matching);
    trial_run(trial, END);
    if (!mln_matching_get_error(trial->matching))
      break;
    g_assert_cmpstr(trims_of(trial), ==, found);
    g_assert_null(mln_job_list_peek(trial->jobs, MLN_SIDE_UNDO));
  }
  g_assert_cmpuint(trial->visits->len, <=, 2);
  g_assert_cmpuint(mln_matching_count_resumed(trial->matching), ==, 2);
  g_assert_cmpfloat(trial_spread(trial).luminance, <=, 1.5);
  g_assert_cmpuint(mln_matching_count_resumable(trial->jobs, trial->stage->displays), ==, 0);
}

static void
test_lost_sensor(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*3", 3, 10);
  const char *found = trims_of(trial);

  trial_start(trial, NULL);
  trial_run(trial, 5);
  trial->sensor->is_lost = TRUE;
  trial_run(trial, END);
  g_assert_error((GError *)mln_matching_get_error(trial->matching), MLN_ERROR, MLN_ERROR_NO_SENSOR);
  g_assert_cmpstr(trims_of(trial), ==, found);

  /* What was learned of a tile no longer holds once it has been changed. */
  stage_put(trial->stage, 2, "contrast=44");
  trial_start(trial, NULL);
  trial_run(trial, 1);
  g_assert_cmpstr(trial->visits->str, ==, "C");
  trial_run(trial, END);
  assert_matched(trial);
}

static void
test_dead_and_refusing(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*4", 2, 11);

  stage_panel(trial->stage, 1)->dead = TRUE;
  mln_sim_panel_slot(stage_panel(trial->stage, 2), "red-gain")->manner = MLN_SIM_REFUSES_SET;
  match(trial);
  assert_has(fault_of(trial, 1), "does not answer");
  assert_has(fault_of(trial, 2), "refused");
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 2), "color-temperature"), ==, "native");
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 2), "backlight"), ==,
                  rig_held(stage_panel(trial->stage, 1), "backlight"));
  g_assert_cmpfloat(mln_xyz_distance(trial_light(trial, 0), trial_light(trial, 3)), <=, 0.0015);
  g_assert_null(
      mln_site_find_measurement(trial->stage->site, stage_display(trial->stage, 2), FALSE));
}

/* Its originals stay in the journal until it answers again. */
static void
test_tile_dies_meanwhile(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*3", 3, 12);
  const char *found = trims_of(trial);

  trial_start(trial, NULL);
  trial_run(trial, 5);
  stage_panel(trial->stage, 1)->dead = TRUE;
  trial_run(trial, END);
  assert_has(mln_matching_get_error(trial->matching)->message, "Wall B1: ");
  assert_has(fault_of(trial, 1), "could not be put back");
  g_assert_nonnull(
      mln_settings_get(mln_display_get_missed(stage_display(trial->stage, 1)), "backlight"));
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 0), "color-temperature"), ==, "native");
  g_assert_cmpstr(trims_of(trial), !=, found);

  /* Matching the others must not lose it. */
  match(trial);
  mln_job_list_undo(trial->jobs, MLN_SIDE_UNDO);
  finish_all(trial->jobs);
  stage_panel(trial->stage, 1)->dead = FALSE;
  rig_pass(60000);
  mln_jobs_recover(trial->jobs, NULL, NULL);
  rig_pass(60000);
  g_assert_cmpstr(trims_of(trial), ==, found);
  match(trial);
  g_assert_cmpstr(trial->visits->str, ==, "ACABC");
}

/* The engine keeps trying to put the dead tile back while the others are matched. */
static void
test_recovery_does_not_interrupt(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*3", 3, 12);

  trial_start(trial, NULL);
  trial_run(trial, 5);
  stage_panel(trial->stage, 1)->dead = TRUE;
  trial_run(trial, END);
  finish_all(trial->jobs);

  trial_start(trial, NULL);
  trial_run(trial, 1);
  mln_jobs_recover(trial->jobs, NULL, NULL);
  trial_run(trial, END);
  g_assert_no_error((GError *)mln_matching_get_error(trial->matching));
}

/* This model answers "not available" in standby, as it does for a feature that it lacks. */
static void
test_standby_meanwhile(void)
{
  g_autoptr(Trial) trial = trial_new("philips*2", 2, 12);
  MlnSimPanel *panel = stage_panel(trial->stage, 0);
  const char *found = rig_held(panel, "brightness");

  trial_start(trial, NULL);
  trial_run(trial, 1);
  g_assert_cmpstr(rig_held(panel, "brightness"), !=, found);
  stage_put(trial->stage, 0, "power=off");
  mln_matching_cancel(trial->matching);
  finish_all(trial->jobs);
  assert_has(fault_of(trial, 0), "could not be put back");

  stage_put(trial->stage, 0, "power=on");
  rig_pass(60000);
  mln_jobs_recover(trial->jobs, NULL, NULL);
  finish_all(trial->jobs);
  g_assert_cmpstr(rig_held(panel, "brightness"), ==, found);
  g_assert_cmpstr(rig_held(panel, "color-temperature"), ==, "native");
}

static void
test_another_change_wins(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 13);
  g_autoptr(MlnSettings) change = rig_settings("backlight=33");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(trial->stage->displays, change);
  g_autoptr(MlnJobList) other = mln_job_list_new(trial->stage->site, MLN_JOBS_PLAIN);
  g_autoptr(GError) error = NULL;

  trial_start(trial, NULL);
  trial_run(trial, 4);
  g_assert_false(
      mln_journal_check_free(mln_job_list_get_journal(other), trial->stage->displays, &error));
  assert_has(error->message, "by another Mullion");
  mln_jobs_set(trial->jobs, "Dim", batch, MLN_JOB_PLAIN);
  trial_run(trial, END);
  finish_all(trial->jobs);
  assert_has(mln_matching_get_error(trial->matching)->message, "was changed meanwhile");
  g_assert_cmpstr(stage_held(trial->stage, "backlight"), ==, "33 33");
  g_assert_cmpstr(stage_held(trial->stage, "color-temperature"), ==, "native native");

  /* Neither the history nor the journal knows of the probes. */
  mln_job_list_undo(trial->jobs, MLN_SIDE_UNDO);
  finish_all(trial->jobs);
  g_assert_cmpstr(stage_held(trial->stage, "backlight"), ==, "80 80");
  g_assert_null(mln_jobs_recover(trial->jobs, NULL, NULL));
}

static void
test_replaced_tile(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*6", 3, 14);
  g_autoptr(GPtrArray) one = g_ptr_array_new();

  match(trial);
  g_ptr_array_add(one, stage_display(trial->stage, 0));
  for (guint round = 0; round < 2; round++) {
    MlnXyz other = trial_light(trial, 1);

    mln_sim_line_replace(stage_panel(trial->stage, 0), rig_model("pn-46d3"));
    stage_panel(trial->stage, 0)->light = mln_sim_light_draw(round);
    stage_panel(trial->stage, 0)->light.luminance = 600;
    stage_refresh(trial->stage, mln_feature_is_any);
    g_assert_null(
        mln_site_find_measurement(trial->stage->site, stage_display(trial->stage, 0), FALSE));
    trial->spec.starts_over = round == 1;
    trial_start(trial, one);
    trial_run(trial, END);
    g_assert_cmpstr(trial->visits->str, ==, round == 0 ? "AA" : "ADBA");
    g_assert_cmpfloat(trial_light(trial, 1).y, ==, other.y);
    assert_matched(trial);
  }
}

static char *
first_page(const Trial *trial)
{
  const char *folder = g_getenv("MULLION_KEEP_REPORTS");
  g_autofree char *path = g_build_filename(folder ? folder : scratch(""), "proof.pdf", NULL);
  g_autoptr(MlnBatch) survey = stage_survey(trial->stage, mln_feature_is_any);
  char *text = NULL;
  g_autoptr(MlnReport) report = mln_report_new(trial->stage->site, survey);

  g_assert_true(mln_report_write(report, path, NULL));
  g_assert_true(g_spawn_sync(NULL, (char *[]){"pdftotext", "-layout", "-l", "1", path, "-", NULL},
                             NULL, G_SPAWN_SEARCH_PATH, NULL, NULL, &text, NULL, NULL, NULL));
  return text;
}

static void
assert_verdict(const Trial *trial, const char *pattern)
{
  g_autofree char *page = first_page(trial);

  g_assert_cmpstr(g_regex_match_simple(pattern, page, G_REGEX_DOTALL, 0) ? pattern : page, ==,
                  pattern);
}

static void
test_proof(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*9", 3, 15);
  MlnTerms terms = {
      .client = "<Harbour> & Co", .installer = "Example AV", .tolerance = MLN_TOLERANCE_USUAL};

  for (guint i = 0; i < 9; i++) {
    g_autofree char *tile =
        g_strdup_printf("tile-enabled=on;tile-columns=3;tile-rows=3;tile-position=%u", i + 1);
    stage_put(trial->stage, i, tile);
  }
  assert_verdict(trial, "NOT PROVEN +Not measured.*For the client");
  match(trial);
  stage_panel(trial->stage, 4)->dead = TRUE;
  assert_verdict(trial, "No answer from: Wall B2.*FAIL +1 tile does not answer");
  stage_panel(trial->stage, 4)->dead = FALSE;
  rig_pass(60000);
  stage_put(trial->stage, 2, "contrast=44");
  assert_verdict(trial, "NOT PROVEN +1 tile was changed after.*C1 [^\n]* Changed since");
  stage_put(trial->stage, 2, "contrast=50");
  mln_site_set_terms(trial->stage->site, &(MlnTerms){.tolerance = MLN_TOLERANCE_LEAST});
  assert_verdict(trial, "FAIL +\\d tiles are outside");
  mln_site_set_terms(trial->stage->site, &terms);
  assert_verdict(trial, "Client: <Harbour> & Co.*Installer: Example AV.*PASS.*±2.0%.*Simulated "
                        "Sensor.*Before +Now.*C3 +SIM.*Within.*For the installer");

  g_assert_true(mln_site_save_as(trial->stage->site, scratch("site"), NULL));
  g_autoptr(MlnSite) again = mln_site_open(scratch("site"), FALSE, NULL);
  g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(again, mln_site_find_wall(again, "Wall"));
  g_assert_cmpuint(verdict->counts[MLN_PROOF_WITHIN], ==, 9);
  g_assert_cmpstr(mln_site_get_terms(again).client, ==, terms.client);
}

static void
test_no_signed_zero(void)
{
  g_autofree char *nothing = mln_deviation_describe(-0.04);
  g_autofree char *dimmer = mln_deviation_describe(-0.06);
  g_autofree char *brighter = mln_deviation_describe(1.24);

  g_assert_cmpstr(nothing, ==, "0.0%");
  g_assert_cmpstr(dimmer, ==, "-0.1%");
  g_assert_cmpstr(brighter, ==, "+1.2%");
}

void
add_matching_tests(void)
{
  g_test_add_func("/matching/color-arithmetic", test_color_arithmetic);
  g_test_add_data_func("/matching/figures/clipping-from-the-middle", "1", test_figures);
  g_test_add_data_func("/matching/figures/clipping-higher-up", "1.3", test_figures);
  g_test_add_data_func("/matching/figures/never-clipping", "2", test_figures);
  g_test_add_func("/matching/found-clipping", test_found_clipping);
  g_test_add_func("/matching/mixed-models-at-a-wish", test_mixed_models_at_a_wish);
  g_test_add_func("/matching/too-bright-a-wish", test_too_bright_a_wish);
  g_test_add_func("/matching/without-gains", test_without_gains);
  g_test_add_func("/matching/measuring-changes-nothing", test_measuring_changes_nothing);
  g_test_add_func("/matching/one-undo-step", test_one_undo_step);
  g_test_add_func("/matching/sensor-on-the-wrong-tile", test_sensor_on_the_wrong_tile);
  g_test_add_func("/matching/hands-free", test_hands_free);
  g_test_add_func("/matching/cancel-at-any-moment", test_cancel_at_any_moment);
  g_test_add_func("/matching/lost-sensor", test_lost_sensor);
  g_test_add_func("/matching/dead-and-refusing", test_dead_and_refusing);
  g_test_add_func("/matching/tile-dies-meanwhile", test_tile_dies_meanwhile);
  g_test_add_func("/matching/recovery-does-not-interrupt", test_recovery_does_not_interrupt);
  g_test_add_func("/matching/standby-meanwhile", test_standby_meanwhile);
  g_test_add_func("/matching/another-change-wins", test_another_change_wins);
  g_test_add_func("/matching/replaced-tile", test_replaced_tile);
  g_test_add_func("/matching/proof", test_proof);
  g_test_add_func("/matching/no-signed-zero", test_no_signed_zero);
}
