/* Commissioning a wall: the plan, applying it, and matching colors by eye. */

#include "base/text.h"
#include "job/match/match.h"
#include "job/wall/milestone.h"
#include "site/tiling.h"
#include "support/stage.h"

/* The batch to write, or else the survey. */
static MlnBatch *
prepare(MlnWall *wall, GError **error)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  g_auto(RigCall) call = {0};

  if (!mln_tiling_check(wall, error))
    return g_steal_pointer(&survey);
  mln_batch_survey_async(survey, mln_feature_is_tiling, NULL, rig_done, &call);
  rig_wait(&call);

  MlnBatch *plan = mln_tiling_plan(wall, survey, MLN_APPLY_ALL_OR_NONE, error);
  return plan ? plan : g_steal_pointer(&survey);
}

static MlnBatch *
apply(MlnWall *wall)
{
  g_autoptr(GError) error = NULL;
  MlnBatch *batch = prepare(wall, &error);

  g_assert_no_error(error);
  batch_write(batch);
  return batch;
}

static const char *
put_back(MlnBatch *batch)
{
  g_autoptr(MlnBatch) reverse = mln_batch_new_reverse(batch);

  batch_write(reverse);
  return batch_marks(reverse);
}

/* "3x2:4" for each panel, or "off". */
static const char *
tiling(const Stage *stage)
{
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < stage->panels->len; i++) {
    MlnSimPanel *panel = stage_panel(stage, i);
    g_autofree char *tile =
        g_strdup_printf("%sx%s:%s", rig_held(panel, "tile-columns"), rig_held(panel, "tile-rows"),
                        rig_held(panel, "tile-position"));

    mln_text_append_item(text, " ",
                         g_str_equal(rig_held(panel, "tile-enabled"), "on") ? tile : "off");
  }
  return g_intern_string(text->str);
}

static void
test_each_order_from_each_corner(void)
{
  /* The tiles of a 3x2 wall are 012 above 345. */
  static const char *const paths[MLN_N_ORDERS][MLN_N_CORNERS] = {
      {"012345", "210543", "345012", "543210"},
      {"031425", "251403", "304152", "524130"},
      {"012543", "210345", "345210", "543012"},
      {"034125", "254103", "301452", "521430"},
  };

  for (guint i = 0; i < MLN_N_ORDERS * MLN_N_CORNERS; i++) {
    MlnCabling cabling = {.order = i / MLN_N_CORNERS, .corner = i % MLN_N_CORNERS};

    for (guint nth = 0; nth < 6; nth++)
      g_assert_cmpint(mln_cabling_tile(cabling, (MlnSize){3, 2}, nth), ==,
                      paths[cabling.order][cabling.corner][nth] - '0');
  }
}

static void
test_inference(void)
{
  static const MlnSize sizes[] = {{3, 3}, {2, 2}, {4, 1}, {1, 4}, {15, 15}, {2, 5}};
  MlnCabling guess;

  for (guint i = 0; i < G_N_ELEMENTS(sizes) * 16; i++) {
    MlnCabling truth = {.order = i % 4, .corner = i / 4 % 4};
    MlnSize size = sizes[i / 16];
    guint tiles[MLN_WALL_TILES_MAX];
    guint known = 0;

    for (guint nth = 0; nth < size.columns * size.rows; nth++)
      tiles[nth] = mln_cabling_tile(truth, size, nth);
    while (!mln_cabling_infer(size, NULL, tiles, known, &guess))
      g_assert_cmpuint(++known, <=, MAX(size.columns, size.rows) + 1);
    for (guint nth = 0; nth < size.columns * size.rows; nth++)
      g_assert_cmpuint(mln_cabling_tile(guess, size, nth), ==, tiles[nth]);
  }
  g_assert_false(mln_cabling_infer((MlnSize){3, 3}, NULL, (guint[]){0, 4}, 2, &guess));
}

static void
test_mixed_models(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 pn-46d3 iiyama philips philips-5x5");
  MlnWall *wall = stage_wall(stage, 3, 2);

  stage_put(stage, 0, "frame-comp=on");
  stage_put(stage, 2, "frame-comp-h=7;frame-comp-v=2");
  stage_put(stage, 3, "frame-comp=on;tile-columns=5;tile-rows=5;tile-position=25;tile-enabled=on");
  g_assert_cmpint(mln_tiling_state(wall, 0), ==, MLN_TILE_UNKNOWN);
  g_autoptr(MlnBatch) batch = apply(wall);

  g_assert_cmpstr(batch_marks(batch), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "3x2:1 3x2:2 3x2:3 3x2:4 3x2:5 3x2:6");
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(stage, 4), "tile-rows")->report.data[3], ==, 18);
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(stage, 5), "tile-rows")->report.data[3], ==, 8);
  g_assert_cmpstr(stage_held(stage, "frame-comp"), ==, "on off - on off off");
  g_assert_cmpstr(stage_held(stage, "frame-comp-h"), ==, "- - 7 - 0 0");
  g_assert_cmpstr(stage_held(stage, "frame-comp-v"), ==, "- - 2 - 0 0");
  for (guint tile = 0; tile < 6; tile++)
    g_assert_cmpint(mln_tiling_state(wall, tile), ==, MLN_TILE_VERIFIED);

  g_assert_cmpstr(put_back(batch), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "off off off 5x5:25 off off");
  g_assert_cmpint(mln_tiling_state(wall, 0), ==, MLN_TILE_DIFFERS);
}

static void
test_largest(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*75 pn-55d3*75 pn-46d3*75");
  g_autoptr(MlnBatch) batch = apply(stage_wall(stage, 15, 15));

  g_assert_cmpuint(mln_batch_count_failed(batch), ==, 0);
  for (guint i = 0; i < 225; i++) {
    const guint8 *report = mln_sim_panel_slot(stage_panel(stage, i), "tile-rows")->report.data;
    g_assert_cmpmem(report, 4, ((guint8[]){1, 0, (guint8)(i + 1), 0xE1}), 4);
  }
}

static void
test_zones(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*8 dsxxmu01");
  MlnWall *wall = stage_wall(stage, 3, 3);

  g_assert_false(mln_tiling_check(wall, NULL));
  g_assert_false(mln_wall_add_zone(wall, &(MlnZone){.column = 2, .size = {2, 2}}));
  g_assert_true(mln_wall_add_zone(wall, &(MlnZone){.size = {2, 1}}));
  g_assert_true(mln_wall_add_zone(wall, &(MlnZone){.column = 1, .size = {2, 2}, .input = "dp1"}));
  g_assert_cmpuint(mln_wall_get_zones(wall)->len, ==, 1);
  stage_put(stage, 0, "tile-enabled=on");
  g_autoptr(MlnBatch) batch = apply(wall);

  g_assert_cmpstr(batch_marks(batch), ==, ".........");
  g_assert_cmpstr(tiling(stage), ==, "off 2x2:1 2x2:2 off 2x2:3 2x2:4 off off off");
  g_assert_cmpstr(stage_held(stage, "input"), ==, "hdmi1 dp1 dp1 hdmi1 dp1 dp1 hdmi1 hdmi1 hdmi1");
  put_back(batch);
  assert_lacks(stage_held(stage, "input"), "dp1");
}

static void
test_wrong_plan_sends_nothing(void)
{
  static const struct {
    const char *cast;
    MlnSize size;
    const char *cause;
  } cases[] = {{"pn-55d3 dsxxmu01", {2, 1}, "has no tiling"},
               {"pn-55d3*5 iiyama", {6, 1}, "up to 5×5"},
               {"philips-5x5*6", {1, 6}, "up to 5×5"},
               {"philips*11", {1, 11}, "up to 15×10"}};

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i].cast);
    g_autoptr(GError) error = NULL;
    g_autoptr(MlnBatch) batch =
        prepare(stage_wall(stage, cases[i].size.columns, cases[i].size.rows), &error);

    g_assert_error(error, MLN_ERROR, MLN_ERROR_BAD_INPUT);
    assert_has(error->message, cases[i].cause);
    g_assert_cmpuint(stage_exchanges(stage), ==, 0);
  }
}

static void
test_not_ready(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*3 philips");
  g_autoptr(GError) error = NULL;

  stage_panel(stage, 1)->dead = TRUE;
  stage_put(stage, 2, "power=off");
  mln_sim_panel_slot(stage_panel(stage, 3), "tile-enabled")->manner = MLN_SIM_REFUSES_ALL;
  g_autoptr(MlnBatch) batch = prepare(stage_wall(stage, 2, 2), &error);
  g_assert_error(error, MLN_ERROR, MLN_ERROR_UNCONFIRMED);
  g_assert_cmpstr(batch_marks(batch), ==, ".XXX");
  g_assert_cmpstr(tiling(stage), ==, "off off off off");
}

static void
test_tiles_fail(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*4");
  g_autoptr(MlnBatch) batch = prepare(stage_wall(stage, 2, 2), NULL);

  mln_sim_panel_slot(stage_panel(stage, 1), "tile-enabled")->manner = MLN_SIM_REFUSES_SET;
  mln_sim_panel_slot(stage_panel(stage, 2), "tile-enabled")->manner = MLN_SIM_IGNORES_SET;
  stage_panel(stage, 3)->dead = TRUE;
  batch_write(batch);
  g_assert_cmpstr(batch_marks(batch), ==, ".FFX");

  g_autoptr(MlnBatch) retry = mln_batch_new_retry(batch);
  stage_panel(stage, 3)->dead = FALSE;
  batch_run(retry, mln_batch_repeat_async);
  g_assert_cmpstr(batch_marks(retry), ==, "FF.");
  g_assert_cmpstr(tiling(stage), ==, "2x2:1 off off 2x2:4");

  g_assert_cmpstr(put_back(batch), ==, "....");
  g_assert_cmpstr(tiling(stage), ==, "off off off off");
}

static void
test_tile_without_a_size(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3 pn-46d3");

  for (guint i = 0; i < 2; i++)
    mln_bytes_set(&mln_sim_panel_slot(stage_panel(stage, i), "tile-rows")->report,
                  (guint8[]){1, 0, 0, 0}, 4);
  g_autoptr(MlnBatch) batch = apply(stage_wall(stage, 2, 1));
  g_assert_cmpstr(tiling(stage), ==, "2x1:1 2x1:2");
  g_assert_cmpstr(put_back(batch), ==, "..");
  g_assert_cmpstr(tiling(stage), ==, "off off");
}

static void
test_adopt(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*5");
  g_autoptr(MlnWall) wall = mln_wall_new(NULL, "", (MlnSize){1, 1});

  g_assert_null(mln_tiling_adopt(wall, stage->displays));
  stage_put(stage, 0, "tile-enabled=on;tile-columns=3;tile-rows=3;tile-position=1");
  stage_put(stage, 1, "tile-enabled=on;tile-columns=2;tile-rows=2;tile-position=4");
  stage_put(stage, 2, "tile-enabled=on;tile-columns=2;tile-rows=2;tile-position=1");
  stage_put(stage, 3, "tile-enabled=on;tile-columns=2;tile-rows=2;tile-position=4");
  stage_refresh(stage, mln_feature_is_tiling);
  g_autoptr(GPtrArray) clashing = mln_tiling_adopt(wall, stage->displays);

  g_assert_cmpuint(mln_wall_count_tiles(wall), ==, 4);
  g_assert_true(mln_wall_get_tile(wall, 0) == stage_display(stage, 2));
  g_assert_true(mln_wall_get_tile(wall, 3) == stage_display(stage, 1));
  g_assert_cmpint(mln_tiling_state(wall, 1), ==, MLN_TILE_EMPTY);
  g_assert_cmpuint(clashing->len, ==, 2);
}

/* Writes the step, and gives it as text, or else why there is none. */
static const char *
nudged(const Stage *stage, guint nth, MlnNudge nudge)
{
  g_autoptr(GError) error = NULL;
  g_autoptr(MlnSettings) change = mln_match_nudge(stage_display(stage, nth), nudge, 2, &error);
  g_autoptr(MlnBatch) batch = mln_batch_new();
  g_autoptr(GString) text = g_string_new(NULL);

  if (!change)
    return g_intern_string(error->message);
  mln_batch_add(batch, stage_display(stage, nth), change);
  batch_write(batch);
  for (guint i = 0; i < change->len; i++)
    mln_text_append_item(text, " ", rig_held(stage_panel(stage, nth), change->items[i].name));
  return g_intern_string(text->str);
}

static void
test_color_matching(void)
{
  g_autoptr(Stage) stage = stage_new("pn-46d3 pn-55d3");

  assert_has(nudged(stage, 0, MLN_NUDGE_WARMER), "has not been read");
  stage_put(stage, 0, "red-gain=100;green-gain=100;blue-gain=100;backlight=99");
  stage_put(stage, 1, "color-temperature=5500k");
  stage_refresh(stage, mln_feature_is_matching);

  g_assert_cmpstr(nudged(stage, 0, MLN_NUDGE_WARMER), ==, "100 98 96 user1");
  g_assert_cmpstr(nudged(stage, 0, MLN_NUDGE_COOLER), ==, "100 100 100");
  g_assert_cmpstr(nudged(stage, 0, MLN_NUDGE_GREENER), ==, "98 100 98");
  g_assert_cmpstr(nudged(stage, 0, MLN_NUDGE_PINKER), ==, "100 100 100");
  g_assert_cmpstr(nudged(stage, 0, MLN_NUDGE_BRIGHTER), ==, "100");
  assert_has(nudged(stage, 0, MLN_NUDGE_BRIGHTER), "at its limit");

  g_assert_cmpstr(nudged(stage, 1, MLN_NUDGE_DIMMER), ==, "68");
  g_assert_cmpstr(nudged(stage, 1, MLN_NUDGE_WARMER), ==, "3200k");
  assert_has(nudged(stage, 1, MLN_NUDGE_WARMER), "at its limit");
  assert_has(nudged(stage, 1, MLN_NUDGE_GREENER), "cannot set its color gains");
}

static void
test_three_makers(void)
{
  g_autoptr(Stage) stage = stage_new("samsung*2 nec*2 lg*2");
  MlnWall *wall = stage_wall(stage, 3, 2);
  g_autoptr(MlnBatch) untiled = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) before = mln_snapshot_new("", untiled, MLN_CATEGORY_ALL);
  g_autoptr(MlnBatch) applied = apply(wall);

  g_assert_cmpstr(batch_marks(untiled), ==, "......");
  g_assert_cmpstr(batch_marks(applied), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "3x2:1 3x2:2 3x2:3 3x2:4 3x2:5 3x2:6");
  g_assert_cmpuint(mln_tiling_count(wall).of[MLN_TILE_VERIFIED], ==, 6);
  g_assert_cmpstr(put_back(applied), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "off off off off off off");

  /* Only those whose order is in doubt are told otherwise. */
  g_assert_true(mln_wall_doubts_sides(wall));
  mln_wall_set_sides(wall, MLN_SIDES_SWAPPED);
  g_autoptr(MlnBatch) swapped = apply(wall);
  g_assert_cmpstr(tiling(stage), ==, "2x3:1 2x3:2 3x2:3 3x2:4 2x3:5 2x3:6");
  g_assert_cmpuint(mln_tiling_count(wall).of[MLN_TILE_VERIFIED], ==, 6);

  g_autoptr(MlnBatch) tiled = stage_survey(stage, mln_feature_is_setting);
  g_autoptr(MlnSnapshot) later = mln_snapshot_new("", tiled, MLN_CATEGORY_ALL);
  g_autoptr(MlnBatch) back = mln_snapshot_plan(before, stage->displays);
  g_autoptr(MlnBatch) forth = mln_snapshot_plan(later, stage->displays);
  batch_run(back, mln_batch_restore_async);
  g_assert_cmpstr(batch_marks(back), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "off off off off off off");
  stage_put(stage, 0, "tile-columns=5;tile-position=4");
  stage_put(stage, 5, "tile-rows=5;tile-position=1");
  batch_run(forth, mln_batch_restore_async);
  g_assert_cmpstr(batch_marks(forth), ==, "......");
  g_assert_cmpstr(tiling(stage), ==, "2x3:1 2x3:2 3x2:3 3x2:4 2x3:5 2x3:6");
}

#define OFFICE "schedule-1=enabled 08:00-18:00 mon,tue,wed,thu,fri hdmi1 weekly"

/* Reads the wall afresh. "+" is a tick, "-" to do, "?" not known and "=" not needed. */
static const char *
step_of(const Stage *stage, MlnWall *wall, MlnMilestone milestone)
{
  stage_refresh(stage, mln_feature_is_milestone);

  g_autofree char *words = mln_wall_describe_progress(stage->site, wall, milestone);
  g_autofree char *text =
      g_strdup_printf("%c %s", "-?+="[mln_wall_progress(stage->site, wall, milestone)], words);
  return g_intern_string(text);
}

static void
test_ticks(void)
{
  static const struct {
    const char *cast;
    guint rows;
    MlnMilestone milestone;
    const char *all;
    const char *last; /* what only the last display holds */
    const char *step;
  } cases[] = {
      {"pn-46d3*4", 2, MLN_MILESTONE_SEAMS, "frame-comp-h=3", "", "- No vertical"},
      {"pn-46d3*4", 2, MLN_MILESTONE_SEAMS, "frame-comp-v=3", "", "- No horizontal"},
      {"pn-46d3*4", 2, MLN_MILESTONE_SEAMS, "frame-comp-h=3;frame-comp-v=2", "", "+"},
      {"pn-46d3*2", 1, MLN_MILESTONE_SEAMS, "frame-comp-h=3", "", "+"},
      {"pn-46d3*2", 2, MLN_MILESTONE_SEAMS, "frame-comp-h=3", "", "- No vertical"},
      {"pn-46d3", 1, MLN_MILESTONE_SEAMS, "", "", "="},
      {"nec*2", 1, MLN_MILESTONE_SEAMS, "frame-comp=off;frame-comp-h=5", "", "- No bezel"},
      {"nec*2", 1, MLN_MILESTONE_SEAMS, "frame-comp=on", "", "+"},
      {"philips*4", 2, MLN_MILESTONE_SEAMS, "frame-comp=on;frame-comp-h=9", "", "- No vertical"},
      {"samsung*2", 1, MLN_MILESTONE_SEAMS, "power=off", "", "? Not known"},
      {"pn-46d3*2", 1, MLN_MILESTONE_SCHEDULE, OFFICE, "", "+"},
      {"pn-46d3*2", 1, MLN_MILESTONE_SCHEDULE, "", OFFICE, "- Not every tile"},
      {"pn-46d3*2", 1, MLN_MILESTONE_SCHEDULE, OFFICE,
       "schedule-1=enabled 09:00-10:00 mon hdmi1 weekly", "- The tiles’ schedules differ"},
      {"pn-46d3*2", 1, MLN_MILESTONE_SCHEDULE, "schedule-1=enabled none-18:00 mon hdmi1", "",
       "- A tile is switched off"},
      {"dsxxmu01", 1, MLN_MILESTONE_SCHEDULE, OFFICE, "", "? Not every clock"},
      {"pn-55d3 pn-46d3", 1, MLN_MILESTONE_SCHEDULE, "", OFFICE, "? Some displays cannot"},
      {"pn-55d3*2", 1, MLN_MILESTONE_HAND_OVER, "remote-lock=locked;keypad-lock=locked", "", "+"},
      {"pn-55d3*2", 1, MLN_MILESTONE_HAND_OVER, "remote-lock=locked", "", "- Not every keypad"},
      {"pn-55d3*2", 1, MLN_MILESTONE_HAND_OVER, "remote-lock=primary;keypad-lock=locked", "",
       "- Not every remote"},
      {"pn-46d3*2", 1, MLN_MILESTONE_COLOR, "color-temperature=user1", "red-gain=99", "+"},
      {"pn-46d3*2", 1, MLN_MILESTONE_COLOR, "color-temperature=9300k", "red-gain=99", "-"},
      {"pn-46d3*2", 1, MLN_MILESTONE_COLOR, "color-temperature=9300k", "color-temperature=user1",
       "-"},
      {"pn-55d3 iiyama", 1, MLN_MILESTONE_COLOR, "brightness=50", "brightness=20", "-"},
      {"pn-55d3", 1, MLN_MILESTONE_PLACE, "tile-enabled=on", "", "-"},
  };

  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autoptr(Stage) stage = stage_new(cases[i].cast);
    guint count = stage->displays->len;
    MlnWall *wall = stage_wall(stage, count / cases[i].rows, cases[i].rows);

    for (guint j = 0; j < count; j++)
      stage_put(stage, j, cases[i].all);
    stage_put(stage, count - 1, cases[i].last);
    g_autofree char *start =
        g_strndup(step_of(stage, wall, cases[i].milestone), strlen(cases[i].step));
    g_test_message("%s: %s", cases[i].cast, cases[i].all);
    g_assert_cmpstr(start, ==, cases[i].step);
  }
}

static void
test_ticks_go_again(void)
{
  g_autoptr(Stage) stage = stage_new("nec*2");
  MlnWall *wall = stage_wall(stage, 3, 1);

  for (guint i = 0; i < 2; i++)
    stage_put(stage, i, OFFICE ";frame-comp=on");
  assert_has(step_of(stage, wall, MLN_MILESTONE_PLACE), "- Not every tile has a display");
  assert_has(step_of(stage, wall, MLN_MILESTONE_SCHEDULE), "+ ");
  stage_panel(stage, 1)->clock_offset_s = -12 * 365 * 24 * 3600;
  assert_has(step_of(stage, wall, MLN_MILESTONE_SCHEDULE), "- A clock is wrong");

  assert_has(step_of(stage, wall, MLN_MILESTONE_SEAMS), "+ ");
  stage_put(stage, 1, "power=off");
  rig_pass(20000);
  assert_has(step_of(stage, wall, MLN_MILESTONE_SEAMS), "? ");
  assert_has(step_of(stage, wall, MLN_MILESTONE_COLOR), "? ");
}

void
add_wall_tests(void)
{
  g_test_add_func("/walls/each-order-from-each-corner", test_each_order_from_each_corner);
  g_test_add_func("/walls/inference", test_inference);
  g_test_add_func("/walls/mixed-models", test_mixed_models);
  g_test_add_func("/walls/largest", test_largest);
  g_test_add_func("/walls/zones", test_zones);
  g_test_add_func("/walls/wrong-plan-sends-nothing", test_wrong_plan_sends_nothing);
  g_test_add_func("/walls/not-ready", test_not_ready);
  g_test_add_func("/walls/tiles-fail", test_tiles_fail);
  g_test_add_func("/walls/tile-without-a-size", test_tile_without_a_size);
  g_test_add_func("/walls/adopt", test_adopt);
  g_test_add_func("/walls/color-matching", test_color_matching);
  g_test_add_func("/walls/ticks", test_ticks);
  g_test_add_func("/walls/ticks-go-again", test_ticks_go_again);
  g_test_add_func("/walls/three-makers", test_three_makers);
}
