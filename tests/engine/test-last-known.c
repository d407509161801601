/* What is kept of the displays from one run to the next. */

#include "display/group.h"
#include "engine/last-known.h"
#include "site/fuller.h"
#include "site/store/site-file.h"
#include "site/swap.h"
#include "support/stage.h"

typedef struct {
  MlnSite *site;
  MlnHealth *health;
  MlnLastKnown *last_known;
  GPtrArray *displays;
} Run;

static void
run_clear(Run *run)
{
  mln_last_known_free(run->last_known);
  g_ptr_array_unref(run->displays);
  g_object_unref(run->health);
  g_object_unref(run->site);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Run, run_clear)

static Run
start_run(void)
{
  Run run = {.site = mln_site_open(scratch("site.mullion"), FALSE, NULL)};

  run.health = mln_health_new(run.site);
  run.last_known = mln_last_known_new(run.site, run.health);
  run.displays = mln_site_list_displays(run.site);
  return run;
}

static void
read_all(const Run *run)
{
  for (guint i = 0; i < run->displays->len; i++)
    mln_outcome_free(
        rig_read(run->displays->pdata[i], "power;serial-number;brightness;input;schedule-1"));
}

static Stage *
stage_after_a_run(void)
{
  Stage *stage = stage_new("pn-46d3*2");

  stage_put(stage, 0, "brightness=40;input=dp1;schedule-1=08:00-18:00 mon dp1");
  g_assert_true(mln_site_save_as(stage->site, scratch("site.mullion"), NULL));

  g_auto(Run) run = start_run();
  read_all(&run);
  g_assert_true(mln_site_save(run.site, NULL));
  return stage;
}

static void
test_shown_as_stale(void)
{
  g_autoptr(Stage) stage = stage_after_a_run();
  g_auto(Run) run = start_run();
  g_autoptr(MlnGroup) group = mln_group_new(run.displays);
  MlnShared shared = mln_group_get(group, "brightness");

  assert_lacks(text_of_file(scratch("site.mullion")), "brightness");
  g_assert_cmpint(shared.state, ==, MLN_READING_STALE);
  g_assert_cmpint(shared.lowest, ==, 40);
  g_assert_cmpint(shared.value.number, ==, 70);
  g_assert_cmpuint(shared.recalled, ==, 2);
  g_assert_cmpint(mln_group_get(group, "power").state, ==, MLN_READING_UNKNOWN);
  stage_put(stage, 0, "brightness=70");
  read_all(&run);
  g_assert_cmpint(mln_group_get(group, "brightness").state, ==, MLN_READING_CONFIRMED);
  g_assert_false(mln_group_get(group, "brightness").mixed);
}

static void
test_never_written_from(void)
{
  g_autoptr(Stage) stage = stage_after_a_run();
  g_auto(Run) run = start_run();
  g_autoptr(MlnGroup) group = mln_group_new(run.displays);
  g_autoptr(MlnBatch) shift = mln_group_shift(group, "brightness", 80);

  g_assert_cmpuint(mln_batch_len(shift), ==, 0);
  g_assert_cmpint(mln_group_get(group, "schedule-1").value.type, ==, MLN_VALUE_NONE);
  stage_put(stage, 0, "brightness=11");
  mln_outcome_free(rig_write(run.displays->pdata[0], "contrast=9"));
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "11 70");
}

static void
test_offered_to_a_new_panel(void)
{
  g_autoptr(Stage) stage = stage_after_a_run();

  mln_sim_line_replace(stage_panel(stage, 0), rig_model("pn-46d3"));
  /* The new panel's own values must not take their place, however often Mullion is started. */
  for (guint i = 0; i < 2; i++) {
    g_auto(Run) run = start_run();
    g_autofree char *source = NULL;

    read_all(&run);
    g_assert_true(mln_swap_is_noticed(run.displays->pdata[0]));
    g_autoptr(MlnSettings) settings =
        mln_swap_settings(run.site, run.displays->pdata[0], NULL, &source);
    g_assert_cmpint(mln_settings_get(settings, "brightness")->number, ==, 40);
    g_assert_true(mln_settings_get(settings, "schedule-1")->schedule.enabled);
    g_assert_cmpstr(source, ==, "what the old panel last reported");
  }
}

static void
test_outlasts_poor_readings(void)
{
  g_autoptr(Stage) stage = stage_after_a_run();

  mln_sim_panel_slot(stage_panel(stage, 0), "model-name")->manner = MLN_SIM_REFUSES_ALL;
  stage_put(stage, 1, "power=off");
  for (guint i = 0; i < 2; i++) {
    g_auto(Run) run = start_run();

    for (guint j = 0; j < run.displays->len; j++)
      g_assert_nonnull(
          mln_settings_get(mln_display_get_recalled(run.displays->pdata[j]), "schedule-1"));
    mln_display_relocate(run.displays->pdata[0], mln_display_get_address(stage_display(stage, 0)),
                         rig_model("pn-46d3"), FALSE);
    read_all(&run);
  }
}

static void
add_snapshot(const Stage *stage, const char *name, MlnCategories categories)
{
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_any);
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new(name, survey, categories);

  snapshot->is_scene = FALSE;
  mln_site_add_snapshot(stage->site, snapshot);
}

static void
test_older_snapshots_fill_gaps(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autofree char *source = NULL;

  stage_put(stage, 0, "brightness=40;volume=7");
  add_snapshot(stage, "Hand-over", MLN_CATEGORY_ALL);
  stage_put(stage, 0, "brightness=41");
  add_snapshot(stage, "Matched colors", MLN_CATEGORY_PICTURE);

  g_autoptr(MlnSettings) settings =
      mln_swap_settings(stage->site, stage_display(stage, 0), NULL, &source);
  g_assert_cmpint(mln_settings_get(settings, "brightness")->number, ==, 41);
  g_assert_nonnull(mln_settings_get(settings, "volume"));
  g_assert_cmpint(mln_settings_get(settings, "volume")->number, ==, 7);
  g_assert_cmpstr(source, ==, "the snapshot “Matched colors”, the snapshot “Hand-over”");
}

static void
test_set_up_from_the_newest_reading(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autofree char *source = NULL;

  stage_put(stage, 0, "volume=7");
  add_snapshot(stage, "Hand-over", MLN_CATEGORY_ALL);
  stage_put(stage, 0, "volume=8");
  add_snapshot(stage, "Tuned", MLN_CATEGORY_ALL);

  g_autoptr(MlnSnapshot) copy = mln_snapshot_new_empty("Hand-over");
  mln_snapshot_add_copy(copy, mln_site_find_snapshot(stage->site, "Hand-over")->entries->pdata[0],
                        stage_display(stage, 0))
      ->is_kept = TRUE;
  mln_site_add_snapshot(stage->site, copy);
  mln_sim_line_replace(stage_panel(stage, 0), rig_model("pn-46d3"));
  stage_put(stage, 0, "volume=9");
  add_snapshot(stage, "Of the new panel", MLN_CATEGORY_ALL);
  g_assert_true(mln_swap_is_noticed(stage_display(stage, 0)));

  g_autoptr(MlnSettings) settings =
      mln_swap_settings(stage->site, stage_display(stage, 0), NULL, &source);
  g_assert_cmpint(mln_settings_get(settings, "volume")->number, ==, 8);
}

static void
test_damage_is_ignored(void)
{
  g_autoptr(Stage) stage = stage_after_a_run();
  g_autofree char *name =
      g_compute_checksum_for_string(G_CHECKSUM_SHA1, scratch("site.mullion"), -1);
  g_autofree char *path =
      g_build_filename(g_get_user_cache_dir(), "mullion", "last-known", name, NULL);
  g_autofree char *sound = NULL;
  gsize size;

  g_assert_true(g_file_get_contents(path, &sound, &size, NULL));
  for (gsize at = 0; at < size; at += 7) {
    gboolean cuts = at % 2 == 0;
    g_autofree char *damaged = g_memdup2(sound, size);

    damaged[at] ^= 0x01;
    g_assert_true(g_file_set_contents_full(path, damaged, (gssize)(cuts ? at : size),
                                           G_FILE_SET_CONTENTS_CONSISTENT, 0600, NULL));
    g_auto(Run) run = start_run();
    g_assert_null(mln_display_get_recalled(run.displays->pdata[0]));
  }
}

void
add_last_known_tests(void)
{
  g_test_add_func("/last-known/shown-as-stale", test_shown_as_stale);
  g_test_add_func("/last-known/never-written-from", test_never_written_from);
  g_test_add_func("/last-known/offered-to-a-new-panel", test_offered_to_a_new_panel);
  g_test_add_func("/last-known/older-snapshots-fill-gaps", test_older_snapshots_fill_gaps);
  g_test_add_func("/last-known/outlasts-poor-readings", test_outlasts_poor_readings);
  g_test_add_func("/last-known/set-up-from-the-newest-reading",
                  test_set_up_from_the_newest_reading);
  g_test_add_func("/last-known/damage-is-ignored", test_damage_is_ignored);
}
