/* Snapshots, scenes, drift, restoring and a swapped panel. */

#include "base/text.h"
#include "site/fuller.h"
#include "site/line.h"
#include "site/store/snapshot-file.h"
#include "site/swap.h"
#include "support/stage.h"

#define PAGE "enabled 06:30-22:00 mon,tue hdmi1 weekly"

static MlnSnapshot *
take(const Stage *stage, MlnCategories categories)
{
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);

  return mln_snapshot_new("Test", survey, categories);
}

static MlnBatch *
restore(const Stage *stage, const MlnSnapshot *snapshot)
{
  MlnBatch *batch = mln_snapshot_plan(snapshot, stage->displays);

  batch_run(batch, mln_batch_restore_async);
  return batch;
}

static MlnBatch *
restore_one(const Stage *stage, guint nth, const MlnSettings *settings)
{
  MlnBatch *batch = mln_batch_new();

  mln_batch_add(batch, stage_display(stage, nth), settings);
  batch_run(batch, mln_batch_restore_async);
  return batch;
}

/* "0:brightness 2:gamma". */
static const char *
drift(const Stage *stage, const MlnSnapshot *snapshot)
{
  g_autoptr(MlnBatch) batch = mln_snapshot_plan(snapshot, stage->displays);
  g_autoptr(GString) text = g_string_new(NULL);

  batch_run(batch, mln_batch_read_async);
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    g_autoptr(GArray) differences = mln_step_differences(mln_batch_step(batch, i));

    for (guint j = 0; j < differences->len; j++)
      g_string_append_printf(text, "%s%u:%s", text->len ? " " : "", i,
                             g_array_index(differences, MlnDifference, j).name);
  }
  return g_intern_string(text->str);
}

/* The commands of the Sets that a line has heard. */
static const char *
sets_heard(const MlnSimLine *line)
{
  g_autoptr(GString) names = g_string_new(NULL);

  for (guint i = 0; i < line->heard->len; i++) {
    MlnPurpose purpose;
    MlnBytes data;
    const MlnCommand *command = mln_model_match_request(
        mln_sim_line_panel(line, 0)->model, &g_array_index(line->heard, MlnSimHeard, i).request,
        &purpose, &data);

    if (command && purpose == MLN_PURPOSE_SET)
      mln_text_append_item(names, " ", command->name);
  }
  return g_intern_string(names->str);
}

static void
test_format_1(void)
{
  const char *path = g_test_get_filename(G_TEST_DIST, "data", "format-1.snapshot", NULL);
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_load(path, NULL);
  g_autoptr(Stage) stage = stage_new("pn-46d3");
  g_autoptr(MlnBatch) batch =
      restore_one(stage, 0, ((MlnSnapshotEntry *)snapshot->entries->pdata[0])->values);

  g_assert_cmpstr(batch_marks(batch), ==, ".");
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "40");
  g_assert_cmpstr(stage_held(stage, "schedule-1"), ==, PAGE);
  g_assert_true(mln_snapshot_save(snapshot, scratch("copy"), NULL));
  g_assert_cmpstr(text_of_file(scratch("copy")), ==, text_of_file(path));
}

static void
test_hand_written(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autofree char *text = g_strdup_printf("{\"format\": \"mullion-snapshot\", \"version\": 1.0, "
                                          "\"displays\": [{\"address\": \"127.0.0.1:%u\", "
                                          "\"values\": {\"input\": \"HDMI 1\", \"brightness\": "
                                          "70.0, \"contrast\": \"50%%\", \"tint\": 1}}]}",
                                          stage_line(stage, 0)->port);

  put_file(scratch("a"), text);
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_load(scratch("a"), NULL);
  g_assert_cmpstr(drift(stage, snapshot), ==, "0:tint");
}

static void
test_replaces_only_a_snapshot(void)
{
  static const char *const others[] = {
      "notes", "{\"format\": \"mullion-site\", \"version\": 1}",
      "{\"format\": \"mullion-snapshot\", \"version\": 2}",
      "{\"format\": \"mullion-snapshot\", \"version\": 1, \"displays\": [{}]}"};
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new_empty("");

  for (gsize i = 0; i < G_N_ELEMENTS(others); i++) {
    put_file(scratch("a"), others[i]);
    g_assert_null(mln_snapshot_load(scratch("a"), NULL));
    g_assert_false(mln_snapshot_save(snapshot, scratch("a"), NULL));
    g_assert_cmpstr(text_of_file(scratch("a")), ==, others[i]);
  }
}

static void
scramble(MlnSimPanel *panel)
{
  const MlnModel *model = panel->model;

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    MlnValue value = mln_sim_panel_get(panel, feature->name);
    if (!feature->is_setting || feature->stage == MLN_STAGE_POWER)
      continue;

    if (feature->kind == MLN_KIND_RANGE)
      value.number += value.number > feature->min ? -1 : 1;
    else if (feature->kind == MLN_KIND_SWITCH)
      value.on = !value.on;
    else if (feature->kind == MLN_KIND_CHOICE)
      value = mln_value_choice(
          feature->choices[mln_value_is_choice(&value, feature->choices[0].name)].name);
    else if (feature->kind == MLN_KIND_SCHEDULE)
      g_assert_true(mln_schedule_parse(PAGE, &value.schedule, NULL));
    else
      value = mln_value_text("x");
    mln_sim_panel_put(panel, feature->name, value);
  }
}

static void
test_every_setting_comes_back(void)
{
  g_autoptr(Stage) stage =
      stage_new("pn-55d3 pn-46d3 dsxxmu01 generic-a6 iiyama iiyama-basic philips");
  g_autoptr(MlnSnapshot) taken = take(stage, MLN_CATEGORY_ALL);

  g_assert_true(mln_snapshot_save(taken, scratch("a"), NULL));
  g_assert_false(g_regex_match_simple("\"(time|date|temperature|operating-hours|monitor-id)\"",
                                      text_of_file(scratch("a")), 0, 0));
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_load(scratch("a"), NULL);
  g_autoptr(MlnBatch) idle = restore(stage, snapshot);
  for (guint i = 0; i < stage->lines->len; i++) {
    g_assert_cmpstr(sets_heard(stage_line(stage, i)), ==, "");
    scramble(stage_panel(stage, i));
  }
  g_autoptr(MlnBatch) batch = restore(stage, snapshot);
  g_assert_cmpstr(batch_marks(batch), ==, ".......");
  g_assert_cmpstr(drift(stage, snapshot), ==, "");
}

static void
test_restore_order(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3 pn-46d3");
  g_autoptr(MlnSettings) on = rig_settings(
      "remote-lock=locked;red-gain=9;contrast=50;color-temperature=user1;input=dp1;power=on");
  g_autoptr(MlnSettings) off = rig_settings("power=off;remote-lock=locked;backlight=9");

  stage_put(stage, 0, "power=off");
  stage_panel(stage, 0)->start_ms = 8000;
  g_autoptr(MlnBatch) waking = restore_one(stage, 0, on);
  g_autoptr(MlnBatch) sleeping = restore_one(stage, 1, off);
  g_assert_cmpstr(batch_marks(waking), ==, ".");
  g_assert_cmpstr(sets_heard(stage_line(stage, 0)), ==,
                  "power input color-temperature rgb remote-lock");
  g_assert_cmpstr(sets_heard(stage_line(stage, 1)), ==, "backlight remote-lock power");
}

static void
test_lists_what_it_cannot_take(void)
{
  g_autoptr(Stage) stage = stage_new("iiyama");
  g_autoptr(MlnSettings) settings = rig_settings(
      "monitor-id=5;factory-reset;gamma=1.8;backlight=9;contrast=900;temperature=3;volume=7");
  g_autoptr(MlnBatch) batch = restore_one(stage, 0, settings);
  const MlnOutcome *outcome = mln_batch_step(batch, 0)->outcome;

  for (guint i = 0; i < settings->len - 1; i++)
    assert_has(rig_said(outcome, settings->items[i].name), "error: ");
  g_assert_cmpstr(stage_held(stage, "volume"), ==, "7");
  g_assert_cmpuint(stage_panel(stage, 0)->id, ==, 1);
}

static void
test_drift_and_repair(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*3 pn-46d3");
  g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);

  for (guint i = 0; i < 4; i++)
    stage_put(stage, i, i == 3 ? "gamma=2.4" : "contrast=1");
  stage_panel(stage, 1)->dead = TRUE;
  mln_sim_panel_slot(stage_panel(stage, 2), "contrast")->manner = MLN_SIM_REFUSES_SET;
  g_assert_cmpstr(drift(stage, snapshot), ==, "0:contrast 2:contrast 3:gamma");
  g_autoptr(MlnBatch) batch = restore(stage, snapshot);
  g_assert_cmpstr(batch_marks(batch), ==, ".XF.");
  g_assert_cmpstr(drift(stage, snapshot), ==, "2:contrast");

  g_autoptr(MlnBatch) undo = mln_batch_new_reverse(batch);
  batch_write(undo);
  g_assert_cmpstr(drift(stage, snapshot), ==, "0:contrast 2:contrast 3:gamma");
}

static void
test_scene(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3 dsxxmu01");
  g_autoptr(MlnSnapshot) scene = take(stage, MLN_CATEGORY_PICTURE | MLN_CATEGORY_INPUT);

  g_object_unref(stage_write(stage, "brightness=1;input=vga;volume=2"));
  g_object_unref(restore(stage, scene));
  g_assert_true(scene->is_scene);
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "70 70");
  g_assert_cmpstr(stage_held(stage, "input"), ==, "hdmi1 hdmi1");
  g_assert_cmpstr(stage_held(stage, "volume"), ==, "2 2");
}

static void
test_odd_one_out(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*4 pn-46d3");

  stage_put(stage, 0, "tint=3;tile-position=2");
  stage_put(stage, 4, "brightness=3");
  stage_panel(stage, 3)->dead = TRUE;
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) usual = mln_snapshot_new_usual(survey);
  g_assert_cmpstr(drift(stage, usual), ==, "0:tint");
}

static void
test_settings_follow_a_moved_display(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3");
  g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);
  MlnAddress address = *mln_display_get_address(stage_display(stage, 0));

  g_ptr_array_add(stage->displays, mln_display_new(&address, NULL, FALSE));
  address.id = 2;
  mln_display_relocate(stage_display(stage, 0), &address, NULL, FALSE);
  g_autoptr(MlnBatch) plan = mln_snapshot_plan(snapshot, stage->displays);
  g_assert_cmpuint(mln_batch_len(plan), ==, 1);
  g_assert_true(mln_batch_step(plan, 0)->display == stage_display(stage, 0));
}

static void
test_swap_across_models(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2");
  MlnDisplay *display = stage_display(stage, 1);
  g_autofree char *source = NULL;

  mln_display_relocate(display, mln_display_get_address(display), rig_model("pn-55d3"), FALSE);
  stage_wall(stage, 2, 1);
  stage_put(stage, 1, "brightness=44;gamma=2.4;tint=9");
  stage_refresh(stage, mln_feature_is_any);
  g_autoptr(MlnSnapshot) awake = take(stage, MLN_CATEGORY_ALL);
  stage_put(stage, 1, "power=off");
  g_autoptr(MlnSnapshot) asleep = take(stage, MLN_CATEGORY_ALL);
  mln_site_add_snapshot(stage->site, awake);
  mln_site_add_snapshot(stage->site, asleep);
  g_assert_false(mln_swap_is_noticed(display));

  stage_panel(stage, 1)->dead = TRUE;
  stage_refresh(stage, mln_feature_is_any);
  stage->panels->pdata[1] = mln_sim_line_add(stage_line(stage, 0), rig_model("pn-46d3"), 2);
  stage_refresh(stage, mln_feature_is_any);
  g_assert_true(mln_swap_is_noticed(display));

  g_autoptr(MlnSettings) settings = mln_swap_settings(stage->site, display, NULL, &source);
  g_autoptr(MlnBatch) batch = restore_one(stage, 1, settings);
  assert_has(mln_batch_step(batch, 0)->note, "Tint");
  g_assert_cmpstr(stage_held(stage, "brightness"), ==, "70 44");
  g_assert_cmpstr(stage_held(stage, "gamma"), ==, "2.2 2.4");
  g_assert_cmpstr(stage_held(stage, "tile-position"), ==, "1 2");
  mln_swap_accept(display);
  g_assert_false(mln_swap_is_noticed(display));
}

static void
test_playlist_is_restored(void)
{
  g_autoptr(Stage) stage = stage_new("philips");

  stage_put(stage, 0, "input=media-player;input-playlist=3");
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) scene = mln_snapshot_new("", survey, MLN_CATEGORY_INPUT);
  g_autoptr(MlnBatch) plan = mln_snapshot_plan(scene, stage->displays);

  stage_put(stage, 0, "input=hdmi1");
  batch_run(plan, mln_batch_restore_async);
  g_assert_cmpstr(stage_held(stage, "input"), ==, "media-player");
  g_assert_cmpstr(stage_held(stage, "input-playlist"), ==, "3");
}

typedef struct {
  const Stage *stage;
  const char *lead;
  guint sets;
} Following;

/* As a display that keeps a color temperature for each input and picture mode. */
static void
follow(gpointer owner)
{
  Following *following = owner;
  guint sets = mln_sim_panel_slot(stage_panel(following->stage, 0), following->lead)->sets;

  if (sets > following->sets)
    stage_put(following->stage, 0, "color-temperature=9300k");
  following->sets = sets;
}

static void
test_what_follows_is_compared_afterwards(void)
{
  static const char *const cases[][2] = {{"input", "input=dp1"},
                                         {"picture-mode", "picture-mode=vivid"}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new("philips");
    Following following = {.stage = stage, .lead = cases[i][0]};

    stage_put(stage, 0, "color-temperature=6500k");
    g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);
    stage_put(stage, 0, cases[i][1]);
    stage_line(stage, 0)->served = follow;
    stage_line(stage, 0)->served_owner = &following;
    g_autoptr(MlnBatch) batch = restore(stage, snapshot);
    g_assert_cmpstr(batch_marks(batch), ==, ".");
    g_assert_cmpstr(stage_held(stage, "color-temperature"), ==, "6500k");
  }
}

static void
test_values_are_written_while_they_can_be(void)
{
  static const char *const cases[][4] = {
      {"philips", "color-temperature=6500k;red-gain=9", "color-temperature=user1;red-gain=1",
       "rgb color-temperature"},
      {"samsung", "color-tone=warm1", "color-tone=off;color-temperature=9000k",
       "color-temperature color-tone"},
      {"samsung", "tile-enabled=off", "tile-enabled=on;picture-format=zoom",
       "tile-enabled picture-format"},
      {"samsung", "tile-enabled=on", "tile-enabled=off;picture-format=zoom",
       "picture-format tile-enabled"},
      {"samsung", "pip-mode=pip;pip-size=large", "pip-mode=off;tile-enabled=on",
       "tile-enabled pip-mode"},
      {"samsung", "pixel-shift=on", "pixel-shift=off;tile-enabled=on", "tile-enabled pixel-shift"},
      {"samsung", "pixel-shift=on;pixel-shift-h=1", "pixel-shift-h=3;tile-enabled=on",
       "tile-enabled pixel-shift"},
      {"samsung", "pixel-shift=on;pixel-shift-h=1;tile-enabled=on",
       "tile-enabled=off;pixel-shift-h=3", "pixel-shift tile-enabled"},
      {"lg", "h-position=5", "h-position=9;tile-enabled=on", "tiling h-position"},
      {"nec", "tile-enabled=on;tile-columns=2", "tile-columns=3", "tile-columns tile-enabled"},
      {"nec", "power=off", "power=off", "power"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i][0]);

    stage_put(stage, 0, cases[i][1]);
    g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);
    stage_put(stage, 0, cases[i][2]);
    g_autoptr(MlnBatch) batch = restore(stage, snapshot);
    g_assert_cmpstr(batch_marks(batch), ==, ".");
    assert_has(sets_heard(stage_line(stage, 0)), cases[i][3]);
    g_assert_cmpstr(drift(stage, snapshot), ==, "");
  }
}

/* Undo and "set" write everything in one call. */
static void
test_one_write_keeps_that_order(void)
{
  g_autoptr(Stage) stage = stage_new("samsung");

  stage_put(stage, 0, "tile-enabled=on");
  g_autoptr(MlnBatch) untiling =
      stage_write(stage, "pip-size=large;pip-mode=pip;pixel-shift=on;tile-enabled=off");
  g_assert_cmpstr(batch_marks(untiling), ==, ".");
  g_assert_cmpstr(sets_heard(stage_line(stage, 0)), ==,
                  "tile-enabled pip-mode pip-size pixel-shift");

  g_array_set_size(stage_line(stage, 0)->heard, 0);
  g_autoptr(MlnBatch) tiling = stage_write(stage, "tile-enabled=on;pip-mode=off;pixel-shift=off");
  g_assert_cmpstr(batch_marks(tiling), ==, ".");
  g_assert_cmpstr(sets_heard(stage_line(stage, 0)), ==, "pip-mode pixel-shift tile-enabled");
}

static void
test_samsung_timers_are_restored_whole(void)
{
  g_autoptr(Stage) stage = stage_new("samsung");

  stage_put(stage, 0,
            "schedule-2=08:00-18:00 mon-fri dp1 off-days=daily;timer-volume-2=44;"
            "timer-holidays-2=skip-on;holidays=05-01;pixel-shift=on;pixel-shift-h=1");
  g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);
  mln_sim_panel_renew(stage_panel(stage, 0), rig_model("samsung"), "NEW");
  stage_put(stage, 0, "safety-lock=on;temperature-limit=99");
  g_autoptr(MlnBatch) batch = restore(stage, snapshot);
  g_assert_cmpstr(batch_marks(batch), ==, ".");
  g_assert_cmpstr(stage_held(stage, "schedule-2"), ==,
                  "enabled 08:00-18:00 mon,tue,wed,thu,fri dp1 weekly off-days=daily");
  g_assert_cmpstr(stage_held(stage, "timer-volume-2"), ==, "44");
  g_assert_cmpstr(stage_held(stage, "timer-holidays-2"), ==, "skip-on");
  g_assert_cmpstr(stage_held(stage, "holidays"), ==, "05-01");
  g_assert_cmpstr(stage_held(stage, "pixel-shift-h"), ==, "1");
  g_assert_cmpstr(stage_held(stage, "safety-lock"), ==, "on");
  g_assert_cmpstr(stage_held(stage, "temperature-limit"), ==, "99");
}

/* NEC takes 0.6 s for each. */
static void
test_nec_routine_stays_short(void)
{
  g_autoptr(Stage) stage = stage_new("nec nec-m nec-uhd");
  g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);

  for (guint i = 0; i < stage->displays->len; i++) {
    const MlnModel *model = mln_display_get_model(stage->displays->pdata[i]);
    guint count = 0;

    for (guint j = 0; j < model->n_features; j++)
      count +=
          model->features[j].access & MLN_ACCESS_READ && mln_feature_is_routine(&model->features[j])
              ? 1
              : 0;
    g_assert_cmpuint(count, ==, 49);
  }
}

/* These can cut a display off, or make it restart its computer over and over. */
static void
test_risky_settings_stay_out(void)
{
  static const char *const names[] = {"command-transfer", "eco-standby", "module-watchdog",
                                      "ops-power",        "group-id",    "monitor-id"};
  g_autoptr(Stage) stage = stage_new("nec nec-m");
  g_autoptr(MlnSnapshot) snapshot = take(stage, MLN_CATEGORY_ALL);

  for (guint i = 0; i < 2; i++) {
    const MlnSnapshotEntry *entry = snapshot->entries->pdata[i];

    g_assert_nonnull(mln_settings_get(entry->values, "failover-2"));
    for (gsize n = 0; n < G_N_ELEMENTS(names); n++)
      g_assert_null(mln_settings_get(entry->values, names[n]));
  }
}

static void
test_power_alone_is_no_snapshot(void)
{
  g_autoptr(Stage) stage = stage_new("samsung");

  for (guint i = 0; i < stage_panel(stage, 0)->model->n_commands; i++)
    stage_panel(stage, 0)->slots[i].manner = MLN_SIM_REFUSES_ALL;
  mln_sim_panel_slot(stage_panel(stage, 0), MLN_POWER)->manner = MLN_SIM_OBEYS;
  g_autoptr(MlnBatch) survey = stage_survey(stage, mln_feature_is_setting);
  g_assert_cmpstr(batch_marks(survey), ==, "F");
  assert_has(mln_step_error(mln_batch_step(survey, 0))->message, "none of its settings");
}

static MlnDisplay *
display_at(const char *where)
{
  MlnAddress address;

  g_assert_true(mln_address_parse(where, &address, NULL));
  return mln_display_new(&address, NULL, FALSE);
}

static guint
count_on_line(MlnSite *site, const char *where)
{
  MlnEndpoint endpoint;

  g_assert_true(mln_endpoint_parse(where, &endpoint, NULL));
  g_autoptr(GPtrArray) line = mln_site_list_line(site, &endpoint);
  return line->len;
}

static void
move_to(MlnDisplay *display, const char *where)
{
  g_autoptr(MlnDisplay) other = display_at(where);

  mln_display_relocate(display, mln_display_get_address(other), NULL, FALSE);
}

/* Each lookup comes before the next edit, so that there is an index to go stale. */
static void
test_lookups_follow_edits(void)
{
  static const char *const places[] = {"1@192.0.2.1:4001", "2@192.0.2.1:4001", "3@192.0.2.1:4002"};
  g_autoptr(GPtrArray) displays = g_ptr_array_new_with_free_func(g_object_unref);
  g_autoptr(MlnSite) site = mln_site_new();
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "Wall", (MlnSize){2, 1});
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new_empty("Test");
  g_autoptr(MlnSettings) none = mln_settings_new();
  guint tile;

  for (gsize i = 0; i < G_N_ELEMENTS(places); i++)
    g_ptr_array_add(displays, display_at(places[i]));
  g_assert_true(mln_site_add_displays(site, displays, NULL));
  MlnDisplay *last = displays->pdata[2];
  g_assert_cmpuint(count_on_line(site, "192.0.2.1:4001"), ==, 2);
  g_assert_cmpuint(count_on_line(site, "192.0.2.1:4003"), ==, 0);
  g_assert_cmpuint(count_on_line(site, "192.0.2.1"), ==, 3);
  move_to(last, "3@192.0.2.1");
  g_assert_cmpuint(count_on_line(site, "192.0.2.1:4001"), ==, 3);
  move_to(last, "3@192.0.2.2:4001");
  g_assert_cmpuint(count_on_line(site, "192.0.2.1:4001"), ==, 2);
  g_assert_cmpuint(count_on_line(site, "192.0.2.2:4001"), ==, 1);

  mln_site_add_wall(site, wall);
  g_assert_null(mln_site_find_wall_of(site, last, &tile));
  mln_wall_place(wall, 1, last);
  g_assert_true(mln_site_find_wall_of(site, last, &tile) == wall && tile == 1);
  mln_site_remove_wall(site, wall);
  g_assert_null(mln_site_find_wall_of(site, last, &tile));

  g_autoptr(MlnBatch) batch = mln_batch_new();
  for (guint i = 0; i < displays->len; i++) {
    g_assert_null(mln_batch_find(batch, displays->pdata[i]));
    mln_batch_add(batch, displays->pdata[i], NULL);
    g_assert_null(mln_snapshot_find(snapshot, displays->pdata[i]));
    mln_snapshot_add_copy(snapshot, &(MlnSnapshotEntry){.values = none}, displays->pdata[i]);
  }
  g_assert_true(mln_batch_find(batch, last) == mln_batch_step(batch, 2));
  g_assert_true(mln_snapshot_find(snapshot, last) == snapshot->entries->pdata[2]);
  mln_batch_remove(batch, 0);
  g_ptr_array_remove_index(snapshot->entries, 0);
  g_assert_null(mln_batch_find(batch, displays->pdata[0]));
  g_assert_null(mln_snapshot_find(snapshot, displays->pdata[0]));
  g_assert_true(mln_snapshot_find(snapshot, last) == snapshot->entries->pdata[1]);
}

void
add_snapshot_tests(void)
{
  g_test_add_func("/snapshots/samsung-timers", test_samsung_timers_are_restored_whole);
  g_test_add_func("/snapshots/nec-routine-stays-short", test_nec_routine_stays_short);
  g_test_add_func("/snapshots/risky-settings-stay-out", test_risky_settings_stay_out);
  g_test_add_func("/snapshots/format-1", test_format_1);
  g_test_add_func("/snapshots/hand-written", test_hand_written);
  g_test_add_func("/snapshots/replaces-only-a-snapshot", test_replaces_only_a_snapshot);
  g_test_add_func("/snapshots/every-setting-comes-back", test_every_setting_comes_back);
  g_test_add_func("/snapshots/restore-order", test_restore_order);
  g_test_add_func("/snapshots/lists-what-it-cannot-take", test_lists_what_it_cannot_take);
  g_test_add_func("/snapshots/drift-and-repair", test_drift_and_repair);
  g_test_add_func("/snapshots/lookups-follow-edits", test_lookups_follow_edits);
  g_test_add_func("/snapshots/scene", test_scene);
  g_test_add_func("/snapshots/odd-one-out", test_odd_one_out);
  g_test_add_func("/snapshots/settings-follow-a-moved-display",
                  test_settings_follow_a_moved_display);
  g_test_add_func("/snapshots/swap-across-models", test_swap_across_models);
  g_test_add_func("/snapshots/playlist-is-restored", test_playlist_is_restored);
  g_test_add_func("/snapshots/what-follows-is-compared-afterwards",
                  test_what_follows_is_compared_afterwards);
  g_test_add_func("/snapshots/values-are-written-while-they-can-be",
                  test_values_are_written_while_they_can_be);
  g_test_add_func("/snapshots/order-of-one-write", test_one_write_keeps_that_order);
  g_test_add_func("/snapshots/power-alone-is-no-snapshot", test_power_alone_is_no_snapshot);
}
