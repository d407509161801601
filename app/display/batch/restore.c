/* Brings a display to a set of values, writing only what differs. Each round is read afresh if the
 * one before it wrote, since a display that is switched on, or changes its input or a mode, may
 * then hold other values. */

#include "display/batch/batch-private.h"
#include "model/feature.h"

#include <glib/gi18n.h>

typedef enum {
  ROUND_POWER_ON,
  ROUND_MODES,
  ROUND_VALUES,
  ROUND_LOCKS,
  ROUND_POWER_OFF,
  N_ROUNDS,
} Round;

typedef struct {
  MlnStep *step;
  Round round;
  MlnOutcome *now;
  MlnOutcome *outcome;
  MlnSettings *changes; /* of the round that is being written */
} Restore;

static void on_read(GObject *source, GAsyncResult *result, gpointer user_data);

static Round
round_of(const MlnFeature *feature, const MlnValue *wanted)
{
  if (!feature)
    return ROUND_VALUES;
  if (feature->stage == MLN_STAGE_POWER)
    return mln_value_is_choice(wanted, "off") ? ROUND_POWER_OFF : ROUND_POWER_ON;
  return mln_feature_stage_for(feature, wanted) <= MLN_STAGE_MODE ? ROUND_MODES
         : feature->stage <= MLN_STAGE_LATE                       ? ROUND_VALUES
                                                                  : ROUND_LOCKS;
}

static void
end(Restore *restore, const GError *connection)
{
  /* A step that has been taken over whole has not failed. */
  if (connection &&
      (mln_turn_own(restore->step->turn)->len > 0 || mln_outcome_error(restore->outcome)))
    restore->outcome->connection = g_error_copy(connection);
  mln_outcome_free(restore->now);
  mln_settings_free(restore->changes);
  mln_step_end(restore->step, restore->outcome);
  g_free(restore);
}

static gboolean
is_foreign_code(const MlnStep *step, const MlnValue *value)
{
  return step->source_model && mln_value_has_code(value) &&
         !g_str_equal(step->source_model, mln_display_get_model(step->display)->name);
}

/* What it depends on is to be off, so it is not in force, and could not be written. */
static gboolean
is_shut_off(const MlnStep *step, const MlnFeature *feature)
{
  const MlnValue *gate =
      feature && feature->is_gated ? mln_settings_get(step->settings, feature->needs->name) : NULL;

  return gate && !mln_feature_need_is_met(feature, gate);
}

static void
consider(const Restore *restore, const MlnFeature *feature, MlnSetting setting,
         MlnSettings *changes)
{
  const MlnItem *now = mln_outcome_item(restore->now, setting.name);
  g_autoptr(GError) error = NULL;
  MlnSchedule page;

  if (!now->error)
    mln_turn_note_before(restore->step->turn, setting.name, &now->value);
  if ((!now->error && mln_value_equal(&now->value, &setting.value)) ||
      is_shut_off(restore->step, feature))
    return;
  if (feature && (feature->warning || feature->kind == MLN_KIND_ACTION)) {
    mln_fail(&error, MLN_ERROR_BAD_INPUT, _("This is never changed by restoring"));
  } else if (feature && is_foreign_code(restore->step, &setting.value)) {
    mln_fail(&error, MLN_ERROR_BAD_INPUT,
             _("This value is only a code of another model, where it may mean something else"));
  } else if (now->error && !(feature && mln_error_is(now->error, MLN_ERROR_ABSENT) &&
                             (feature->keep >= 0 || feature->unknown >= 0 || feature->is_gated ||
                              feature->command->conditional))) {
    error = g_error_copy(now->error);
  } else if (feature && !mln_feature_accept(feature, &setting.value, &error) &&
             feature->kind == MLN_KIND_SCHEDULE) {
    /* A disabled page does nothing, so its input need not exist on this model. */
    g_autofree char *text = mln_value_to_string(&setting.value);

    if (mln_schedule_parse(text, &page, NULL) && !page.enabled) {
      g_clear_error(&error);
      if (!now->value.schedule.enabled)
        return;
      setting.value = (MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule.only_switch = TRUE};
    }
  }

  if (error) {
    mln_outcome_append(restore->outcome,
                       &(MlnItem){.name = setting.name, .value = now->value, .error = error});
  } else if (!mln_value_equal(&now->value, &setting.value)) {
    mln_settings_put(changes, setting.name, setting.value);
  }
}

static void advance(Restore *restore);

static void
read_afresh(Restore *restore)
{
  mln_step_read(restore->step, mln_turn_own(restore->step->turn), on_read, restore);
}

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(source), result);

  for (guint i = 0; i < outcome->len; i++) {
    mln_outcome_append(restore->outcome, &outcome->items[i]);
    mln_turn_settle(restore->step->turn, outcome->items[i].name, outcome->items[i].error);
  }
  if (outcome->connection)
    end(restore, outcome->connection);
  else if (restore->round <= ROUND_VALUES)
    read_afresh(restore);
  else
    advance(restore);
}

static void
write_round(gpointer owner)
{
  Restore *restore = owner;
  const MlnStep *step = restore->step;

  for (guint i = restore->changes->len; i-- > 0;)
    if (!mln_settings_get(mln_turn_own(step->turn), restore->changes->items[i].name))
      mln_settings_remove(restore->changes, restore->changes->items[i].name);
  mln_step_write(step, restore->changes, MLN_WRITE_PLAIN, on_written, restore);
  mln_turn_note_switched_on(step->turn);
  mln_turns_advance(step->display);
}

static void
plan_round(Restore *restore)
{
  const MlnStep *step = restore->step;
  g_autoptr(MlnSettings) own = mln_settings_copy(mln_turn_own(step->turn));

  for (const MlnSetting *setting = own->items; setting < own->items + own->len; setting++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(step->display), setting->name);

    if (round_of(feature, &setting->value) != restore->round)
      continue;
    consider(restore, feature, *setting, restore->changes);

    const MlnItem *failed = mln_outcome_item(restore->outcome, setting->name);
    if (!mln_settings_get(restore->changes, setting->name))
      mln_turn_settle(step->turn, setting->name, failed ? failed->error : NULL);
  }
}

static void
advance(Restore *restore)
{
  restore->changes->len = 0;
  for (; restore->round < N_ROUNDS && restore->changes->len == 0; restore->round++)
    plan_round(restore);
  /* A display in standby tells its values only once it is on. */
  if (restore->round > ROUND_MODES)
    mln_turn_end_learning(restore->step->turn);
  if (restore->changes->len > 0)
    mln_step_when_clear(restore->step, write_round, restore);
  else
    end(restore, NULL);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = user_data;
  MlnStep *step = restore->step;

  mln_outcome_free(restore->now);
  restore->now = mln_display_finish(step->display, result);
  g_autoptr(MlnSettings) unknown = mln_turn_list_unknown(step->turn);
  for (guint i = 0; i < unknown->len; i++)
    if (mln_outcome_value(restore->now, unknown->items[i].name))
      mln_turn_note_before(step->turn, unknown->items[i].name,
                           mln_outcome_value(restore->now, unknown->items[i].name));

  if (!restore->now->connection) {
    advance(restore);
  } else if (restore->round == ROUND_POWER_ON && mln_turn_switches_on(step->turn) &&
             *mln_display_get_field(step->display, MLN_FIELD_MAC)) {
    /* It may only be asleep, and Power On wakes it. */
    restore->round++;
    mln_settings_put(restore->changes, MLN_POWER, mln_value_choice("on"));
    mln_step_when_clear(step, write_round, restore);
  } else {
    end(restore, restore->now->connection);
  }
}

static void
restore_step(MlnStep *step)
{
  Restore *restore = g_new(Restore, 1);

  *restore =
      (Restore){.step = step, .outcome = mln_outcome_new(NULL), .changes = mln_settings_new()};
  read_afresh(restore);
}

void
mln_batch_restore_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                        gpointer user_data)
{
  mln_batch_run(self, MLN_TURN_COMPARES, restore_step, cancellable, callback, user_data);
}
