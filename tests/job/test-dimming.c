/* Dimming a matched wall, judged by the light that its simulated panels really give. */

#include "job/control/control.h"
#include "job/control/scene.h"
#include "job/wall/milestone.h"
#include "site/intent.h"
#include "site/scene-edit.h"
#include "site/scene-light.h"
#include "site/store/clone.h"
#include "site/store/proof-json.h"
#include "site/store/site-file.h"
#include "site/verdict.h"
#include "support/trial.h"

#include <math.h>

static void
match(Trial *trial, const GPtrArray *displays)
{
  trial_start(trial, displays);
  trial_run(trial, G_MAXUINT);
  g_assert_no_error((GError *)mln_matching_get_error(trial->matching));
}

static const char *
trims_of(const Trial *trial)
{
  g_autofree char *text = g_strjoin(
      "; ", stage_held(trial->stage, "backlight"), stage_held(trial->stage, "red-gain"),
      stage_held(trial->stage, "green-gain"), stage_held(trial->stage, "blue-gain"), NULL);

  return g_intern_string(text);
}

/* Reads the wall afresh. "+" is a tick, "-" to do and "?" not known. */
static const char *
color_step(const Trial *trial)
{
  MlnSite *site = trial->stage->site;
  MlnWall *wall = mln_site_find_wall(site, "Wall");

  stage_refresh(trial->stage, mln_feature_is_milestone);

  g_autofree char *words = mln_wall_describe_progress(site, wall, MLN_MILESTONE_COLOR);
  g_autofree char *text =
      g_strdup_printf("%c %s", "-?+="[mln_wall_progress(site, wall, MLN_MILESTONE_COLOR)], words);
  return g_intern_string(text);
}

static void
assert_light(const Trial *trial, double luminance)
{
  g_assert_cmpfloat(fabs(trial_light(trial, 0).y / luminance - 1), <=, 0.02);
  g_assert_cmpfloat(trial_spread(trial).luminance, <=, 2.5);
  g_assert_cmpfloat(trial_spread(trial).color, <=, 0.002);
}

static Trial *
lobby_new(const char *cast, guint columns)
{
  Trial *trial = trial_new(cast, columns, 1);

  trial->spec.wish.purpose = MLN_FOR_LOBBY;
  match(trial, NULL);
  trial->spec.wish.purpose = MLN_FOR_ANYTHING;
  return trial;
}

static void
test_across_makers(void)
{
  g_autoptr(Trial) trial = lobby_new("pn-46d3 philips dsxxmu01 lg", 2);
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(trial->stage->site, trial->stage->displays);
  const char *matched = trims_of(trial);

  g_assert_cmpuint(trial->most_readings, <=, 12);
  g_assert_cmpfloat(mln_matching_get_goal(trial->matching)->headroom, >=, 0.1);
  assert_has(color_step(trial), "+ Matched, at 100% · 350 cd/m²");
  for (guint percent = 70; percent >= 30; percent -= 20) {
    g_autofree char *step = g_strdup_printf("+ Matched, at %u%%", percent);

    trial_dim(trial, percent);
    assert_light(trial, 3.5 * percent);
    assert_has(color_step(trial), step);
  }
  trial_dim(trial, 100);
  g_assert_cmpstr(trims_of(trial), ==, matched);

  /* A file gives the same settings as the memory did. */
  trial_dim(trial, dimmer->least);
  g_assert_true(mln_site_save_as(trial->stage->site, scratch("site"), NULL));
  g_autoptr(MlnSite) again = mln_site_open(scratch("site"), FALSE, NULL);
  g_autoptr(GPtrArray) displays = mln_site_list_displays(again);
  g_autoptr(MlnBatch) batch = mln_dimming_plan(again, displays, dimmer->least);
  g_assert_cmpuint(mln_batch_len(batch), ==, 4);
  g_assert_cmpint(mln_settings_get(mln_batch_step(batch, 0)->settings, "backlight")->number, ==,
                  mln_sim_panel_get(stage_panel(trial->stage, 0), "backlight").number);
}

static void
test_the_first_tile_ends_it(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*3", 3, 2);

  stage_panel(trial->stage, 1)->light.level_floor = 0.4;
  /* The sensor sees nothing at this one's lowest backlight. */
  stage_panel(trial->stage, 2)->light.level_floor = 0;
  match(trial, NULL);

  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(trial->stage->site, trial->stage->displays);
  g_assert_cmpstr(trial->visits->str, ==, "ABCABC");
  g_assert_true(dimmer->limiter == stage_display(trial->stage, 1));
  trial_dim(trial, dimmer->least);
  assert_light(trial, dimmer->luminance * dimmer->least / 100);
  g_assert_cmpint(mln_sim_panel_get(stage_panel(trial->stage, 1), "backlight").number, <=, 4);
}

static void
test_the_tick_goes(void)
{
  g_autoptr(Trial) trial = lobby_new("pn-46d3*3", 3);

  trial_dim(trial, 50);
  stage_put(trial->stage, 1, "backlight=90");
  g_assert_cmpstr(color_step(trial), ==, "- At another brightness than the rest: Wall B1");
  trial_dim(trial, 50);
  stage_put(trial->stage, 2, "contrast=44");
  g_assert_cmpstr(color_step(trial), ==, "- Changed since the match: Wall C1");
  stage_put(trial->stage, 2, "contrast=50");

  MlnSimSlot *slot = mln_sim_panel_slot(stage_panel(trial->stage, 0), "backlight");
  MlnSimManner usual = slot->manner;
  slot->manner = MLN_SIM_REFUSES_SET;
  trial_dim(trial, 60);
  g_assert_cmpstr(color_step(trial), ==, "- At another brightness than the rest: Wall A1");
  slot->manner = usual;
  mln_jobs_catch_up(trial->jobs, trial->stage->displays, NULL);
  finish_all(trial->jobs);
  assert_light(trial, 210);

  /* Tiles that age alike still match. */
  trial->spec.adjusts = FALSE;
  for (guint i = 0; i < 3; i++)
    stage_panel(trial->stage, i)->light.luminance *= 0.9;
  match(trial, NULL);
  assert_has(color_step(trial), "+ ");
  stage_panel(trial->stage, 0)->light.luminance *= 0.9;
  match(trial, NULL);
  g_assert_cmpstr(color_step(trial), ==, "- Drifted since the match: Wall A1");
}

static void
test_replaced_while_dimmed(void)
{
  g_autoptr(Trial) trial = lobby_new("pn-46d3*3", 3);
  g_autoptr(GPtrArray) one = g_ptr_array_new();

  mln_sim_line_replace(stage_panel(trial->stage, 0), rig_model("pn-46d3"));
  stage_panel(trial->stage, 0)->light = mln_sim_light_draw(5);
  g_assert_cmpstr(color_step(trial), ==, "- Not matched for dimming: Wall A1");
  trial_dim(trial, 60);
  g_assert_cmpstr(rig_held(stage_panel(trial->stage, 0), "backlight"), ==, "80");

  g_ptr_array_add(one, stage_display(trial->stage, 0));
  match(trial, one);
  assert_has(color_step(trial), "+ Matched, at 60%");
  trial_dim(trial, 100);
  assert_light(trial, 350);
}

static void
recall(const Trial *trial, const MlnSnapshot *scene)
{
  mln_jobs_recall(trial->jobs, scene, NULL);
  finish_all(trial->jobs);
}

static void
test_scenes(void)
{
  g_autoptr(Trial) trial = lobby_new("pn-46d3*3", 3);
  MlnSite *site = trial->stage->site;

  trial_dim(trial, 40);
  const char *dimmed = trims_of(trial);
  stage_panel(trial->stage, 2)->dead = TRUE;
  mln_jobs_save_scene(trial->jobs, trial->stage->displays, "Evening", NULL);
  finish_all(trial->jobs);
  stage_panel(trial->stage, 2)->dead = FALSE;
  rig_pass(60000);

  g_autoptr(MlnSnapshot) scene = mln_scene_copy(mln_site_find_scene(site, "Evening"));
  g_autofree char *words = mln_scene_describe(site, scene);
  assert_has(words, "40% · 140 cd/m²");
  trial_dim(trial, 100);
  g_assert_false(mln_scene_is_active(site, scene, NULL));
  recall(trial, scene);
  g_assert_cmpstr(trims_of(trial), ==, dimmed);
  g_assert_true(mln_scene_is_active(site, scene, NULL));

  /* It follows a new match. */
  trial->spec.wish.luminance = 400;
  match(trial, NULL);
  recall(trial, scene);
  assert_light(trial, 160);
  mln_scene_set_light(scene, site, 75);
  mln_scene_add_display(scene, site, stage_display(trial->stage, 2));
  recall(trial, scene);
  assert_light(trial, 300);
  mln_scene_set_value(scene, NULL, "backlight", mln_value_number(33));
  recall(trial, scene);
  g_assert_cmpstr(stage_held(trial->stage, "backlight"), ==, "33 33 33");
}

/* Reads the wall afresh. "-" is not measured, "c" changed since, "X" outside and "." within. */
static const char *
proofs_of(const Trial *trial)
{
  MlnSite *site = trial->stage->site;
  g_autoptr(GString) text = g_string_new(NULL);

  stage_refresh(trial->stage, mln_feature_bears_on_dimming);

  g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(site, mln_site_find_wall(site, "Wall"));
  for (guint i = 0; i < verdict->tiles->len; i++)
    g_string_append_c(text, "-cX."[g_array_index(verdict->tiles, MlnTileVerdict, i).proof]);
  return g_intern_string(text->str);
}

static void
test_the_proof_stays(void)
{
  g_autoptr(Trial) trial = lobby_new("pn-46d3*3", 3);
  MlnSimSlot *slot = mln_sim_panel_slot(stage_panel(trial->stage, 0), "backlight");
  MlnSimManner usual = slot->manner;

  /* A tile that stays as it was measured must not pass beside dimmed ones. */
  slot->manner = MLN_SIM_REFUSES_SET;
  trial_dim(trial, 50);
  g_assert_cmpstr(proofs_of(trial), !=, "...");
  slot->manner = usual;
  for (guint percent = 93; percent >= 30; percent -= 9) {
    trial_dim(trial, percent);
    g_assert_cmpstr(proofs_of(trial), ==, "...");
  }
  stage_put(trial->stage, 1, "backlight=90");
  g_assert_cmpstr(proofs_of(trial), ==, ".c.");
  trial_dim(trial, 50);
  stage_put(trial->stage, 2, "contrast=44");
  g_assert_cmpstr(proofs_of(trial), ==, "..c");
  stage_put(trial->stage, 2, "contrast=50");

  /* The newest measurement counts, at whatever light it was taken. */
  trial->spec.adjusts = FALSE;
  stage_panel(trial->stage, 0)->light.luminance *= 0.9;
  match(trial, NULL);
  trial_dim(trial, 100);
  g_assert_cmpstr(proofs_of(trial), ==, "X..");
}

static void
test_after_grey_and_edges(void)
{
  g_autoptr(Trial) trial = trial_new("dsxxmu01*4", 2, 4);
  MlnSite *site = trial->stage->site;
  MlnCloneCounts counts;

  trial->spec.grey = 30;
  trial->spec.edges = TRUE;
  match(trial, NULL);

  const char *matched = trims_of(trial);
  const char *offsets = stage_held(trial->stage, "red-offset");
  double seam = trial_worst_seam(trial, 2).luminance;
  trial_dim(trial, 50);
  g_assert_cmpfloat(trial_worst_seam(trial, 2).luminance, <=, seam + 1);
  g_assert_cmpstr(stage_held(trial->stage, "red-offset"), ==, offsets);
  assert_has(color_step(trial), "+ Matched, at 50%");
  g_assert_cmpstr(proofs_of(trial), ==, "....");
  for (guint i = 0; i < 4; i++) {
    g_autoptr(GArray) differences = mln_intent_compare(site, stage_display(trial->stage, i));

    g_assert_cmpuint(differences->len, ==, 0);
  }

  mln_jobs_save_scene(trial->jobs, trial->stage->displays, "Evening", NULL);
  finish_all(trial->jobs);
  g_assert_true(
      mln_site_clone(site, scratch("clone"), NULL, (const char *[]){NULL}, &counts, NULL));
  assert_has(text_of_file(scratch("clone")), "Evening");
  for (const char *const *word =
           (const char *const[]){"-gain", "-offset", "measurements", "dimming", "\"light\"", NULL};
       *word; word++)
    assert_lacks(text_of_file(scratch("clone")), *word);

  trial_dim(trial, 100);
  g_assert_cmpstr(trims_of(trial), ==, matched);
  g_assert_cmpfloat(trial_worst_seam(trial, 2).luminance, ==, seam);
}

/* Earlier releases read 72% of the backlight in place of its lowest level. */
static void
test_resuming_an_earlier_note(void)
{
  g_autoptr(Trial) trial = trial_new("pn-46d3*2", 2, 3);
  g_autofree char *folder = g_build_filename(g_get_user_state_dir(), "mullion", "matching", NULL);

  trial_start(trial, NULL);
  trial_run(trial, 2);
  mln_matching_cancel(trial->matching);
  trial_run(trial, G_MAXUINT);

  g_autoptr(GDir) dir = g_dir_open(folder, 0, NULL);
  g_autofree char *path = g_build_filename(folder, g_dir_read_name(dir), NULL);
  g_autoptr(JsonObject) note = mln_json_parse_object(text_of_file(path), NULL);
  JsonArray *samples = json_object_get_array_member(note, "samples");
  JsonObject *last = json_array_get_object_element(samples, json_array_get_length(samples) - 1);

  g_assert_cmpint(json_object_get_int_member(last, "level"), ==, 0);
  stage_put(trial->stage, 0, "backlight=72");
  json_object_set_int_member(last, "level", 72);
  mln_json_put_light(last, "light", trial_light(trial, 0));
  json_object_remove_member(note, "checks");
  stage_put(trial->stage, 0, "backlight=80");
  g_assert_true(mln_json_write(path, note, NULL));

  match(trial, NULL);
  g_assert_cmpstr(trial->visits->str, ==, "BAB");

  /* Dimming goes only as far as the tile was measured. */
  g_autoptr(MlnDimmer) dimmer = mln_dimmer_new(trial->stage->site, trial->stage->displays);
  g_assert_true(dimmer->limiter == stage_display(trial->stage, 0));
  trial_dim(trial, dimmer->least);
  assert_light(trial, dimmer->luminance * dimmer->least / 100);
}

void
add_dimming_tests(void)
{
  g_test_add_func("/dimming/across-makers", test_across_makers);
  g_test_add_func("/dimming/the-first-tile-ends-it", test_the_first_tile_ends_it);
  g_test_add_func("/dimming/the-tick-goes", test_the_tick_goes);
  g_test_add_func("/dimming/replaced-while-dimmed", test_replaced_while_dimmed);
  g_test_add_func("/dimming/the-proof-stays", test_the_proof_stays);
  g_test_add_func("/dimming/after-grey-and-edges", test_after_grey_and_edges);
  g_test_add_func("/dimming/scenes", test_scenes);
  g_test_add_func("/dimming/resuming-an-earlier-note", test_resuming_an_earlier_note);
}
