/* Brings a display to a set of values, writing only what differs. Each round is read afresh if the
 * one before it wrote, since a display that is switched on, or changes its input or a mode, may
 * then hold other values. */

#include "model/feature.h"
#include "site/batch-private.h"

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
} Restore;

static void on_read(GObject *source, GAsyncResult *result, gpointer user_data);

static Round
round_of(const MlnFeature *feature, const MlnValue *wanted)
{
  if (!feature)
    return ROUND_VALUES;
  if (feature->stage == MLN_STAGE_POWER)
    return mln_value_is_choice(wanted, "off") ? ROUND_POWER_OFF : ROUND_POWER_ON;
  return feature->stage <= MLN_STAGE_MODE   ? ROUND_MODES
         : feature->stage <= MLN_STAGE_LATE ? ROUND_VALUES
                                            : ROUND_LOCKS;
}

static void
end(Restore *restore, const GError *connection)
{
  if (connection)
    restore->outcome->connection = g_error_copy(connection);
  mln_outcome_free(restore->now);
  mln_step_end(restore->step, restore->outcome);
  g_free(restore);
}

static void
consider(const Restore *restore, const MlnFeature *feature, MlnSetting setting,
         MlnSettings *changes)
{
  const MlnItem *now = mln_outcome_item(restore->now, setting.name);
  g_autoptr(GError) error = NULL;
  MlnSchedule page;

  if (!now->error && mln_value_equal(&now->value, &setting.value))
    return;
  if (feature && (feature->warning || feature->kind == MLN_KIND_ACTION)) {
    mln_fail(&error, MLN_ERROR_BAD_INPUT, _("This is never changed by restoring"));
  } else if (now->error &&
             !(feature && mln_error_is(now->error, MLN_ERROR_ABSENT) && feature->keep >= 0)) {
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
    if (!now->error && !mln_settings_get(restore->step->before, setting.name))
      mln_settings_put(restore->step->before, setting.name, now->value);
  }
}

static void advance(Restore *restore);

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(source), result);

  for (guint i = 0; i < outcome->len; i++)
    mln_outcome_append(restore->outcome, &outcome->items[i]);
  if (outcome->connection)
    end(restore, outcome->connection);
  else if (restore->round <= ROUND_VALUES)
    mln_step_read(restore->step, restore->step->settings, on_read, restore);
  else
    advance(restore);
}

static void
advance(Restore *restore)
{
  const MlnStep *step = restore->step;
  g_autoptr(MlnSettings) changes = mln_settings_new();

  for (; restore->round < N_ROUNDS && changes->len == 0; restore->round++)
    for (guint i = 0; i < step->settings->len; i++) {
      const MlnSetting *setting = &step->settings->items[i];
      const MlnFeature *feature =
          mln_model_feature(mln_display_get_model(step->display), setting->name);

      if (round_of(feature, &setting->value) == restore->round)
        consider(restore, feature, *setting, changes);
    }
  if (changes->len > 0)
    mln_display_write_async(step->display, changes, MLN_WRITE_PLAIN, mln_step_cancellable(step),
                            on_written, restore);
  else
    end(restore, NULL);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = user_data;
  const MlnStep *step = restore->step;
  const MlnValue *power = mln_settings_get(step->settings, MLN_POWER);

  mln_outcome_free(restore->now);
  restore->now = mln_display_finish(step->display, result);
  if (!restore->now->connection) {
    advance(restore);
  } else if (restore->round == ROUND_POWER_ON && mln_value_is_choice(power, "on") &&
             *mln_display_get_field(step->display, MLN_FIELD_MAC)) {
    /* It may only be asleep, and Power On wakes it. */
    g_autoptr(MlnSettings) on = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));

    restore->round++;
    mln_display_write_async(step->display, on, MLN_WRITE_PLAIN, mln_step_cancellable(step),
                            on_written, restore);
  } else {
    end(restore, restore->now->connection);
  }
}

static void
restore_step(MlnStep *step)
{
  Restore *restore = g_new(Restore, 1);

  *restore = (Restore){.step = step, .outcome = mln_outcome_new(NULL)};
  mln_step_read(step, step->settings, on_read, restore);
}

void
mln_batch_restore_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                        gpointer user_data)
{
  mln_batch_run(self, restore_step, cancellable, callback, user_data);
}
