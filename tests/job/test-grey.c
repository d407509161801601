/* Matching in gray and across the seams, on simulated panels. */

#include "job/match/match.h"
#include "site/evenness.h"
#include "support/trial.h"

#include <math.h>

#define END G_MAXUINT

static void
run(Trial *trial, const GPtrArray *displays)
{
  trial_start(trial, displays);
  trial_run(trial, END);
  g_assert_no_error((GError *)mln_matching_get_error(trial->matching));
}

static void
run_until(Trial *trial, MlnMatchingStage stage)
{
  while (rig_settle(), mln_matching_get_stage(trial->matching) != stage) {
    g_assert_cmpint(mln_matching_get_stage(trial->matching), !=, MLN_MATCHING_ENDED);
    mln_matching_proceed(trial->matching);
    rig_step();
  }
}

static const MlnMatchTile *
tile_of(const Trial *trial, guint nth)
{
  return mln_matching_find(trial->matching, stage_display(trial->stage, nth));
}

static const char *
settings_of(const Trial *trial)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (const char *const *name =
           (const char *const[]){"brightness", "color-temperature", "gamma", "red-gain",
                                 "red-offset", "green-offset", "blue-offset", NULL};
       *name; name++)
    g_string_append_printf(text, "%s; ", stage_held(trial->stage, *name));
  return g_intern_string(text->str);
}

static void
assert_matched(const Trial *trial)
{
  g_assert_cmpfloat(trial_spread(trial).luminance, <=, 1.5);
  g_assert_cmpfloat(trial_spread(trial).color, <=, 0.0015);
  g_assert_cmpfloat(trial_grey_spread(trial, trial->spec.grey).luminance, <=, 3);
  g_assert_cmpfloat(trial_grey_spread(trial, trial->spec.grey).color, <=, 0.002);
}

static void
test_offsets(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01*4", 2, 1);
  const char *found = settings_of(trial);

  stage_panel(trial->stage, 1)->light.blacks[0] = 0.02;
  trial->spec.grey = 30;
  run(trial, NULL);
  g_assert_cmpstr(trial->visits->str, ==, "ACBDACBD");
  assert_matched(trial);
  mln_job_list_undo(trial->jobs, MLN_SIDE_UNDO);
  finish_all(trial->jobs);
  g_assert_cmpstr(settings_of(trial), ==, found);
}

static void
test_gamma(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*3", 3, 1);

  for (guint i = 0; i < 3; i++) {
    stage_put(trial->stage, i, "gamma=2.2");
    stage_panel(trial->stage, i)->light = mln_sim_light_draw(1);
  }
  stage_panel(trial->stage, 2)->light.gamma_error += 0.25;
  trial->spec.grey = 30;
  run(trial, NULL);
  g_assert_cmpstr(stage_held(trial->stage, "gamma"), ==, "2.2 2.2 2.0");

  g_autofree char *fault = mln_matching_describe_grey_fault(trial->matching, tile_of(trial, 2));
  assert_has(fault, "no working offsets, and its 30% gray stays off by -");
  g_assert_cmpfloat_with_epsilon(trial_grey_spread(trial, 30).luminance, 6, 1.5);
}

static void
test_built_in(void)
{
  g_autoptr(Trial) trial = trial_new("philips*2", 2, 2);

  stage_refresh(trial->stage, mln_feature_is_matching);
  trial->spec.grey = mln_grey_choose(trial->stage->displays);
  g_assert_cmpint(trial->spec.grey, ==, 25);
  trial_start(trial, NULL);
  trial_run(trial, 2);
  g_assert_cmpstr(stage_held(trial->stage, "test-pattern"), ==, "white white");
  mln_matching_cancel(trial->matching);
  trial_run(trial, END);
  g_assert_cmpstr(stage_held(trial->stage, "test-pattern"), ==, "off off");

  run(trial, NULL);
  g_assert_cmpuint(mln_matching_count_resumed(trial->matching), ==, 1);
  g_assert_cmpuint(trial->pictures, ==, 0);
  g_assert_cmpstr(stage_held(trial->stage, "test-pattern"), ==, "off off");
  assert_matched(trial);

  trial->spec.adjusts = FALSE;
  run(trial, NULL);
  g_assert_cmpfloat(tile_of(trial, 1)->detail.grey_before.y, >, 0);
  g_assert_cmpstr(stage_held(trial->stage, "test-pattern"), ==, "off off");
}

static void
test_picture_not_changed(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01*2", 2, 1);
  const char *found = settings_of(trial);

  trial->spec.grey = 30;
  trial_start(trial, NULL);
  trial->sensor->keeps_picture = TRUE;
  trial_run(trial, END);
  assert_has(tile_of(trial, 0)->error->message, "did not see the gray");
  g_assert_cmpstr(settings_of(trial), ==, found);
}

static void
test_stop_with_offsets_moved(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01*2", 2, 1);
  const char *found = settings_of(trial);

  stage_panel(trial->stage, 0)->light.blacks[2] = 0.02;
  trial->spec.grey = 30;
  trial_start(trial, NULL);
  trial_run(trial, 3);
  run_until(trial, MLN_MATCHING_SHOWING);
  mln_matching_proceed(trial->matching);
  run_until(trial, MLN_MATCHING_SHOWING);
  g_assert_cmpstr(stage_held(trial->stage, "blue-offset"), ==, "113 128");
  mln_matching_cancel(trial->matching);
  trial_run(trial, END);
  g_assert_cmpstr(settings_of(trial), ==, found);
}

static void
test_dead_and_refusing(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01 dsxxmu01 philips nec", 2, 3);

  stage_panel(trial->stage, 0)->dead = TRUE;
  mln_sim_panel_slot(stage_panel(trial->stage, 1), "red-offset")->manner = MLN_SIM_REFUSES_SET;
  trial->spec.grey = 25;
  trial->spec.edges = TRUE;
  run(trial, NULL);
  g_assert_true(tile_of(trial, 0)->error && tile_of(trial, 1)->error);
  g_assert_true(tile_of(trial, 2)->detail.grey_after.y > 0 && tile_of(trial, 2)->has_offsets);
  g_assert_true(tile_of(trial, 3)->detail.grey_after.y > 0 && !tile_of(trial, 3)->has_offsets);
  g_assert_cmpuint(trial->pictures, >, 0);
}

/* Every panel is dim on its right, so the middles must fall from left to right. */
static void
test_seams(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01*4", 2, 4);
  MlnSite *site = trial->stage->site;
  g_autoptr(GPtrArray) last = g_ptr_array_new();
  MlnSeamStep worst;
  guint place;
  MlnWall *wall = mln_site_find_wall_of(site, stage_display(trial->stage, 0), &place);

  for (guint i = 0; i < 4; i++) {
    MlnSimLight *light = &stage_panel(trial->stage, i)->light;

    memset(light->edges, 0, sizeof light->edges);
    for (guint channel = 0; channel < 3; channel++)
      light->edges[MLN_SPOT_RIGHT][channel] = -0.06;
  }
  trial->spec.edges = TRUE;
  trial->spec.grey = 30;
  run(trial, NULL);
  g_assert_cmpstr(trial->visits->str, ==, "ACBDACBD");
  g_assert_cmpfloat(trial_worst_seam(trial, 2).luminance, <, 2);
  g_assert_cmpfloat(trial_light(trial, 0).y / trial_light(trial, 1).y, >, 1.045);

  g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(site, wall);
  g_assert_cmpuint(verdict->counts[MLN_PROOF_WITHIN], ==, 4);
  g_assert_true(mln_wall_find_worst_seam(wall, verdict, MLN_TOLERANCE_USUAL, MLN_ANY_TILE, &worst));
  g_assert_cmpfloat(fabs(worst.step.luminance - trial_worst_seam(trial, 2).luminance), <, 1);

  /* A replaced tile is fitted to the stored edges and gray of the rest. */
  stage_panel(trial->stage, 3)->light.luminance *= 1.1;
  g_ptr_array_add(last, stage_display(trial->stage, 3));
  run(trial, last);
  g_assert_cmpstr(trial->visits->str, ==, "DD");
  g_assert_cmpfloat(trial_worst_seam(trial, 2).luminance, <, 2);

  /* Dimmed, the seams stay even, and a measurement there still passes. */
  trial_dim(trial, 50);
  g_assert_cmpfloat(trial_worst_seam(trial, 2).luminance, <, 2.5);
  trial->spec.adjusts = FALSE;
  run(trial, NULL);

  g_autoptr(MlnWallVerdict) dimmed = mln_wall_judge(site, wall);
  g_assert_cmpuint(dimmed->counts[MLN_PROOF_WITHIN], ==, 4);
}

void
add_grey_tests(void)
{
  g_test_add_func("/grey/offsets", test_offsets);
  g_test_add_func("/grey/gamma", test_gamma);
  g_test_add_func("/grey/built-in", test_built_in);
  g_test_add_func("/grey/picture-not-changed", test_picture_not_changed);
  g_test_add_func("/grey/stop-with-offsets-moved", test_stop_with_offsets_moved);
  g_test_add_func("/grey/dead-and-refusing", test_dead_and_refusing);
  g_test_add_func("/grey/seams", test_seams);
}
