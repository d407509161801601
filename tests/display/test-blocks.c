/* States in which a display refuses a feature: they are named, and can be ended. */

#include "display/block.h"
#include "job/control/control.h"
#include "job/wall/apply.h"
#include "support/stage.h"

typedef struct {
  const char *model;
  const char *state;
  const char *feature;
  const char *change;
  const char *reason;
  const char *button;
} Case;

static const Case cases[] = {
    {"lg", "energy-saving=auto", "backlight", "backlight=10",
     "Blocked while Energy Saving is Automatic", "Set Energy Saving to Off"},
    {"samsung", "dynamic-contrast=low", "backlight", "backlight=10",
     "Blocked while Dynamic Contrast is Low", "Set Dynamic Contrast to Off"},
    {"samsung", "input=magicinfo", "tile-enabled", "tile-enabled=on",
     "Blocked while Input is MagicInfo", "Set Input to HDMI 1"},
    {"samsung", "picture-mode=calibration", "contrast", "contrast=10",
     "Blocked while Picture Mode is Calibration", "Set Picture Mode to Video Wall, Video"},
    {"samsung", "picture-mode=shop-text", "tint", "tint=10",
     "Blocked while Picture Mode is Shop, Text", "Set Picture Mode to Shop, Video"},
};

static MlnBatch *
plan(MlnDisplay *display, const char *name, const char *button)
{
  MlnBatch *batch = mln_batch_new();

  mln_batch_add_unblocking(batch, display, name);
  g_assert_cmpuint(mln_batch_len(batch), ==, 1);
  g_autofree char *label = mln_batch_describe_unblocking(batch);
  g_assert_cmpstr(label, ==, button);
  return batch;
}

static void
test_state(gconstpointer data)
{
  const Case *each = data;
  g_autoptr(Stage) stage = stage_new(each->model);
  MlnDisplay *display = stage_display(stage, 0);

  stage_put(stage, 0, each->state);
  g_autoptr(MlnOutcome) written = rig_write(display, each->change);
  assert_has(rig_said(written, each->feature), each->reason);
  g_autoptr(MlnOutcome) read = rig_read(display, each->feature);
  assert_has(rig_said(read, each->feature), each->reason);
  g_assert_cmpint(mln_display_get_reading(display, each->feature).state, ==,
                  MLN_READING_UNAVAILABLE);

  g_autoptr(MlnBatch) snapshot = stage_survey(stage, mln_feature_is_setting);
  g_assert_cmpstr(batch_marks(snapshot), ==, ".");
  g_assert_null(mln_outcome_item(mln_batch_step(snapshot, 0)->outcome, each->feature));

  g_autoptr(MlnBatch) cure = plan(display, each->feature, each->button);
  mln_batch_set_undoable(cure);
  batch_write(cure);
  g_assert_null(mln_display_get_blocker(display, each->feature));
  g_autoptr(MlnOutcome) again = rig_write(display, each->change);
  g_assert_no_error((GError *)mln_outcome_error(again));

  g_autoptr(MlnBatch) undo = mln_batch_new_reverse(cure);
  batch_write(undo);
  g_assert_cmpstr(stage_held(stage, mln_batch_step(cure, 0)->settings->items[0].name), ==,
                  strchr(each->state, '=') + 1);
}

static void
test_player(void)
{
  g_autoptr(Stage) stage = stage_new("lg");
  MlnDisplay *display = stage_display(stage, 0);

  stage_panel(stage, 0)->is_playing = TRUE;
  g_autoptr(MlnOutcome) read = rig_read(display, "contrast;volume;schedule-1");
  assert_has(rig_said(read, "contrast"), "Blocked while the display’s own player runs");
  assert_has(rig_said(read, "schedule-1"), "own player");
  g_assert_cmpstr(rig_said(read, "volume"), ==, "30");
  g_assert_cmpint(mln_display_get_reading(display, "contrast").state, ==, MLN_READING_UNAVAILABLE);

  g_autoptr(MlnBatch) snapshot = stage_survey(stage, mln_feature_is_setting);
  assert_has(mln_step_error(mln_batch_step(snapshot, 0))->message, "own player");

  g_autoptr(MlnBatch) cure = plan(display, "contrast", "Stop the Player");
  batch_write(cure);
  g_assert_cmpstr(mln_display_get_blocker(display, "contrast"), ==, "input");
  mln_outcome_free(rig_read(display, "input"));
  g_assert_false(mln_display_get_reading(display, "contrast").refused);
}

/* A feature that the display lacks is still left out, and is not blamed on a state. */
static void
test_absent_is_not_blocked(void)
{
  g_autoptr(Stage) stage = stage_new("lg");

  mln_sim_panel_slot(stage_panel(stage, 0), "tint")->manner = MLN_SIM_REFUSES_ALL;
  g_autoptr(MlnOutcome) read = rig_read(stage_display(stage, 0), "tint");
  g_assert_cmpstr(rig_said(read, "tint"), ==, "error: The display refused the command");
  g_assert_cmpint(mln_display_get_reading(stage_display(stage, 0), "tint").state, ==,
                  MLN_READING_NONE);
}

void
add_block_tests(void)
{
  for (gsize i = 0; i < G_N_ELEMENTS(cases); i++) {
    g_autofree char *path = g_strdup_printf("/blocks/%s/%s", cases[i].model, cases[i].feature);

    g_test_add_data_func(path, &cases[i], test_state);
  }
  g_test_add_func("/blocks/player", test_player);
  g_test_add_func("/blocks/absent", test_absent_is_not_blocked);
}
