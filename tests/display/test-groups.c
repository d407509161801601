/* Many displays as one. */

#include "display/group.h"

#include "support/stage.h"

static gboolean
is_looked_at(const MlnFeature *feature)
{
  return strstr("power input brightness gamma backlight red-gain", feature->name) != NULL;
}

static void
test_shared_features(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 pn-46d3 dsxxmu01");
  g_autoptr(MlnGroup) group = mln_group_new(stage->displays);

  stage_put(stage, 1, "brightness=5");
  stage_put(stage, 2, "brightness=40");
  stage_refresh(stage, is_looked_at);
  stage_panel(stage, 1)->dead = TRUE;
  stage_refresh(stage, is_looked_at);

  MlnShared brightness = mln_group_get(group, "brightness");
  g_assert_true(brightness.mixed);
  g_assert_cmpint(brightness.state, ==, MLN_READING_CONFIRMED);
  g_assert_cmpint(brightness.lowest, ==, 40);
  g_assert_cmpint(brightness.value.number, ==, 70);
  g_assert_false(mln_group_get(group, "gamma").mixed);
  g_assert_null(mln_group_get(group, "backlight").feature);
  g_assert_cmpint(mln_group_get(group, "red-gain").access, ==, MLN_ACCESS_READ);
  g_assert_true(mln_group_offers(group, "gamma", "2.4"));
  g_assert_false(mln_group_offers(group, "gamma", "1.8"));
  g_assert_cmpuint(mln_group_count(group, MLN_STATE_UNREACHABLE), ==, 1);
}

static void
test_by_meaning_with_retry(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*3 dsxxmu01 iiyama philips");
  MlnSimSlot *refusing = mln_sim_panel_slot(stage_panel(stage, 2), "gamma");

  stage_panel(stage, 1)->dead = TRUE;
  refusing->manner = MLN_SIM_REFUSES_SET;
  g_autoptr(MlnBatch) batch = stage_write(stage, "gamma=2.4");
  g_assert_cmpstr(batch_marks(batch), ==, ".XF...");
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(stage, 0), "gamma")->report.data[6], ==, 0x0D);
  g_assert_cmpuint(mln_sim_panel_slot(stage_panel(stage, 3), "gamma")->report.data[6], ==, 0x04);

  g_autoptr(MlnBatch) retry = mln_batch_new_retry(batch);
  stage_panel(stage, 1)->dead = FALSE;
  refusing->manner = MLN_SIM_OBEYS;
  batch_run(retry, mln_batch_repeat_async);
  g_assert_cmpstr(batch_marks(retry), ==, "..");
  g_assert_cmpstr(stage_held(stage, "gamma"), ==, "2.4 2.4 2.4 2.4 2.4 2.4");
}

static const char *
shifted(const Stage *stage, MlnGroup *group, int highest)
{
  g_autoptr(MlnBatch) batch = mln_group_shift(group, "brightness", highest);

  batch_write(batch);
  return stage_held(stage, "brightness");
}

static void
test_shift(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 pn-46d3 iiyama");
  g_autoptr(MlnGroup) group = mln_group_new(stage->displays);

  stage_panel(stage, 1)->dead = TRUE;
  stage_put(stage, 2, "brightness=60");
  stage_put(stage, 3, "brightness=65");
  stage_refresh(stage, is_looked_at);
  g_assert_cmpstr(shifted(stage, group, 120), ==, "100 70 90 95");
  g_assert_cmpstr(shifted(stage, group, 0), ==, "10 70 0 5");
  mln_group_end_drag(group);
  g_assert_cmpstr(shifted(stage, group, 70), ==, "70 70 60 65");
}

static void
test_stagger(void)
{
  g_autoptr(Stage) stage = stage_new("pn-55d3*2 pn-46d3 pn-46d3");
  g_autoptr(MlnSettings) on = rig_settings("power=on");
  g_autoptr(MlnBatch) batch = mln_batch_new_for(stage->displays, on);
  g_autoptr(GCancellable) cancellable = g_cancellable_new();
  g_auto(RigCall) call = {0};

  for (guint i = 0; i < 4; i++)
    stage_put(stage, i, "power=off");
  mln_batch_set_stagger(batch, 2000);
  mln_batch_write_async(batch, MLN_WRITE_PLAIN, cancellable, rig_done, &call);
  rig_pass(1900);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on off off off");
  rig_pass(200);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on on off off");
  g_cancellable_cancel(cancellable);
  rig_wait(&call);
  g_assert_cmpstr(stage_held(stage, "power"), ==, "on on off off");
}

void
add_group_tests(void)
{
  g_test_add_func("/groups/shared-features", test_shared_features);
  g_test_add_func("/groups/by-meaning-with-retry", test_by_meaning_with_retry);
  g_test_add_func("/groups/shift", test_shift);

  g_test_add_func("/groups/stagger", test_stagger);
}
