/* Brings a display to a set of values, writing only what differs. Each round is read afresh if the
 * one before it wrote, since a display that is switched on, or changes its input or a mode, may
 * then hold other values. Any write may change another value, as a volume change ends mute on some
 * models, so everything is compared again before the end. */

#include "display/claims.h"
#include "model/carry.h"
#include "model/feature.h"
#include "model/need.h"

#include <glib/gi18n.h>

/* How often values that the others have changed are written again before that counts as failure. */
#define REPAIRS_MAX 2

typedef enum {
  ROUND_POWER_ON,
  ROUND_LEADS, /* such as the input, on which other values depend; one at a time */
  ROUND_MODES,
  ROUND_VALUES,
  ROUND_LOCKS,
  ROUND_CHECK,
  ROUND_POWER_OFF,
  N_ROUNDS,
} Round;

typedef struct {
  MlnStep *step;
  Round round;
  MlnOutcome *now;
  MlnOutcome *outcome;
  MlnSettings *changes; /* of the round that is being written */
  GHashTable *touched;  /* each MlnSection in which a change has been planned */
  MlnSettings
      *held; /* what the display reported for each setting when it was found or made right */
  gboolean has_written; /* since everything was last compared */
  guint repairs;
  gboolean has_noted_standby;
} Restore;

static void on_read(GObject *source, GAsyncResult *result, gpointer user_data);

static Round
round_of(const MlnFeature *feature, const MlnValue *wanted)
{
  if (!feature)
    return ROUND_VALUES;
  if (feature->stage == MLN_STAGE_POWER)
    return mln_value_is_choice(wanted, "off") ? ROUND_POWER_OFF : ROUND_POWER_ON;
  if (feature->stage == MLN_STAGE_INPUT ||
      (mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CHANGES_OTHERS) && !feature->is_gate))
    return ROUND_LEADS;
  return mln_feature_stage_for(feature, wanted) <= MLN_STAGE_MODE ? ROUND_MODES
         : feature->stage <= MLN_STAGE_LATE                       ? ROUND_VALUES
                                                                  : ROUND_LOCKS;
}

/* A setting that is written twice is in the outcome once. */
static void
put_item(MlnOutcome *outcome, const MlnItem *item)
{
  for (MlnItem *old = outcome->items; old < outcome->items + outcome->len; old++)
    if (g_str_equal(old->name, item->name)) {
      g_clear_error(&old->error);
      old->value = item->value;
      old->error = item->error ? g_error_copy(item->error) : NULL;
      return;
    }
  mln_outcome_append(outcome, item);
}

static void
end(Restore *restore, const GError *connection)
{
  /* If newer steps have taken over every claim, a lost connection is not this step's failure. */
  if (connection && (restore->step->claims->len > 0 || mln_outcome_error(restore->outcome)))
    restore->outcome->connection = g_error_copy(connection);
  mln_outcome_free(restore->now);
  mln_settings_free(restore->changes);
  mln_settings_free(restore->held);
  g_hash_table_unref(restore->touched);
  mln_step_end(restore->step, restore->outcome);
  g_free(restore);
}

/* Whether the step switches off a setting that @feature depends on. It cannot be written then. */
static gboolean
is_shut_off(const MlnStep *step, const MlnFeature *feature)
{
  const MlnValue *gate =
      feature && feature->is_gated ? mln_settings_get(step->settings, feature->needs->name) : NULL;

  return gate && !mln_feature_need_is_met(feature, gate);
}

/* Whether @feature must be written even though the display reports the right value. */
static gboolean
is_due_anyway(const Restore *restore, const MlnFeature *feature, const MlnValue *wanted)
{
  if (!feature)
    return FALSE;
  if (feature->stage == MLN_STAGE_POWER)
    return mln_model_has_flag(mln_display_get_model(restore->step->display),
                              MLN_MODEL_FLAG_SLEEP_READS_OFF) &&
           mln_value_is_choice(wanted, "off");
  return mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CONFIRMS) &&
         g_hash_table_contains(restore->touched, feature->section);
}

/* A disabled page of a schedule does nothing, so its input need not exist on this model. */
static gboolean
is_disabled_page(const MlnValue *value)
{
  g_autofree char *text = mln_value_to_string(value);
  MlnSchedule page;

  return mln_schedule_parse(text, &page, NULL) && !page.enabled;
}

static void
consider(const Restore *restore, const MlnFeature *feature, MlnSetting setting,
         MlnSettings *changes)
{
  const MlnItem *now = mln_outcome_item(restore->now, setting.name);
  g_autoptr(GError) error = NULL;
  gboolean is_foreign = feature && !mln_carry_check(feature, &setting.value, NULL) &&
                        !is_disabled_page(&setting.value);
  gboolean is_due = is_due_anyway(restore, feature, &setting.value);

  if (!now->error)
    mln_step_note_before(restore->step, setting.name, &now->value);
  if ((!now->error && !is_due && !is_foreign && mln_value_equal(&now->value, &setting.value)) ||
      is_shut_off(restore->step, feature))
    return;
  if (feature && (feature->warning || feature->kind == MLN_KIND_ACTION)) {
    mln_fail(&error, MLN_ERROR_BAD_INPUT, _("Restoring never changes this setting"));
  } else if (is_foreign && (!now->error || mln_value_has_code(&setting.value))) {
    mln_carry_check(feature, &setting.value, &error);
  } else if (now->error &&
             !(feature && mln_error_is(now->error, MLN_ERROR_ABSENT) &&
               (feature->keep >= 0 || feature->unknown >= 0 || feature->is_gated ||
                mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_CONDITIONAL)))) {
    error = g_error_copy(now->error);
  } else if (feature && !mln_feature_accept(feature, &setting.value, &error) &&
             feature->kind == MLN_KIND_SCHEDULE) {
    if (is_disabled_page(&setting.value)) {
      g_clear_error(&error);
      if (!now->value.schedule.enabled)
        return;
      setting.value = (MlnValue){.type = MLN_VALUE_SCHEDULE, .schedule.only_switch = TRUE};
    }
  }

  if (error) {
    put_item(restore->outcome,
             &(MlnItem){.name = setting.name, .value = now->value, .error = error});
  } else if (is_due || !mln_value_equal(&now->value, &setting.value)) {
    mln_settings_put(changes, setting.name, setting.value);
    if (feature)
      g_hash_table_add(restore->touched, (gpointer)feature->section);
  }
}

static void advance(Restore *restore);

static void
read_afresh(Restore *restore)
{
  mln_step_read(restore->step, restore->step->claims, on_read);
}

static void
on_written(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = ((MlnStep *)user_data)->data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(source), result);

  for (guint i = 0; i < outcome->len; i++) {
    const MlnItem *item = &outcome->items[i];

    put_item(restore->outcome, item);
    if (!item->error)
      mln_settings_put(restore->held, item->name, item->value);
    mln_step_release(restore->step, item->name, item->error);
  }
  restore->has_written = TRUE;
  if (outcome->connection)
    end(restore, outcome->connection);
  else if (restore->round <= ROUND_VALUES)
    read_afresh(restore);
  else
    advance(restore);
}

static void
write_round(MlnStep *step)
{
  const Restore *restore = step->data;

  for (guint i = restore->changes->len; i-- > 0;)
    if (!mln_settings_get(step->claims, restore->changes->items[i].name))
      mln_settings_remove(restore->changes, restore->changes->items[i].name);
  mln_step_write(step, restore->changes, MLN_WRITE_PLAIN, on_written);
  mln_step_note_switched_on(step);
}

static const MlnFeature *
feature_of(const Restore *restore, const char *name)
{
  return mln_model_feature(mln_display_get_model(restore->step->display), name);
}

/* A display that should be in standby, and is, is not switched on just to compare its other
 * settings. A setting that is known to differ still counts as a failure. */
static gboolean
may_rest(const Restore *restore, const MlnSetting *setting)
{
  MlnDisplay *display = restore->step->display;
  const MlnFeature *feature = feature_of(restore, setting->name);
  MlnValue wanted = setting->value;
  MlnValue last;

  return mln_error_is(mln_outcome_item(restore->now, setting->name)->error, MLN_ERROR_STANDBY) &&
         mln_value_is_choice(mln_settings_get(restore->step->settings, MLN_POWER), "off") &&
         !mln_settings_get(mln_display_get_missed(display), setting->name) &&
         mln_feature_accept(feature, &wanted, NULL) &&
         (!mln_display_get_value(display, setting->name, &last) || mln_value_equal(&last, &wanted));
}

static void
plan(Restore *restore, MlnSetting setting)
{
  const MlnValue *now = mln_outcome_value(restore->now, setting.name);

  if (!may_rest(restore, &setting)) {
    consider(restore, feature_of(restore, setting.name), setting, restore->changes);
  } else if (!restore->has_noted_standby) {
    restore->has_noted_standby = TRUE;
    mln_step_add_note(
        restore->step,
        _("It is in standby, as asked, so its other settings could not be compared."));
  }
  if (mln_settings_get(restore->changes, setting.name))
    return;

  const MlnItem *item = mln_outcome_item(restore->outcome, setting.name);
  if (now && !(item && item->error) &&
      !is_shut_off(restore->step, feature_of(restore, setting.name)))
    mln_settings_put(restore->held, setting.name, *now);
  mln_step_release(restore->step, setting.name, item ? item->error : NULL);
}

/* What this round has yet to deal with, in the order of the table. */
static MlnSettings *
list_due(const Restore *restore)
{
  const MlnModel *model = mln_display_get_model(restore->step->display);
  const MlnSettings *own = restore->step->claims;
  MlnSettings *due = mln_settings_new();

  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    const MlnValue *wanted = mln_settings_get(own, feature->name);

    if (wanted && round_of(feature, wanted) == restore->round &&
        (restore->round != ROUND_LEADS || due->len == 0))
      mln_settings_put(due, feature->name, *wanted);
  }
  for (guint i = 0; restore->round == ROUND_VALUES && i < own->len; i++)
    if (!feature_of(restore, own->items[i].name))
      mln_settings_put(due, own->items[i].name, own->items[i].value);
  return due;
}

/* Plans first those values that can no longer be written once @due has been. */
static void
plan_last_chances(Restore *restore, const MlnSettings *due)
{
  g_autoptr(MlnSettings) own = mln_settings_copy(restore->step->claims);

  for (guint i = 0; i < own->len; i++) {
    const MlnFeature *needer = mln_feature_find_needer(feature_of(restore, own->items[i].name));
    const MlnValue *next = needer ? mln_settings_get(due, needer->needs->name) : NULL;

    if (next && !mln_feature_need_is_met(needer, next) &&
        mln_feature_need_is_met(needer, mln_outcome_value(restore->now, needer->needs->name)))
      plan(restore, own->items[i]);
  }
}

/* A gate is closed late, but a change in @due may need it closed, as picture in picture needs
 * tiling off. Plans such a gate now. */
static void
plan_obstacles(Restore *restore, const MlnSettings *due)
{
  for (const MlnSetting *each = due->items; each < due->items + due->len; each++) {
    const MlnFeature *needer = mln_feature_find_needer(feature_of(restore, each->name));
    const MlnFeature *gate = needer && needer->needs->is_gate ? needer->needs : NULL;
    const MlnValue *next = gate ? mln_settings_get(restore->step->claims, gate->name) : NULL;
    const MlnValue *now = mln_outcome_value(restore->now, each->name);

    if (next && mln_feature_need_is_met(needer, next) &&
        !(now && mln_value_equal(now, &each->value)))
      plan(restore, (MlnSetting){gate->name, *next});
  }
}

static void
plan_round(Restore *restore)
{
  g_autoptr(MlnSettings) due = list_due(restore);

  plan_obstacles(restore, due);
  if (restore->changes->len == 0)
    plan_last_chances(restore, due);
  if (restore->changes->len > 0)
    return;
  /* A feature whose write applies other features is planned after them. */
  for (guint pass = 0; pass < 2; pass++)
    for (guint i = 0; i < due->len; i++) {
      const MlnFeature *feature = feature_of(restore, due->items[i].name);

      if ((feature && mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CONFIRMS)) == (pass == 1) &&
          mln_settings_get(restore->step->claims, due->items[i].name))
        plan(restore, due->items[i]);
    }
  if (restore->round != ROUND_LEADS || due->len == 0)
    restore->round++;
}

/* Claims a setting again that was right until a later write changed it. */
static void
repair(Restore *restore, const MlnItem *now)
{
  MlnStep *step = restore->step;
  MlnSetting setting = {now->name, *mln_settings_get(restore->step->settings, now->name)};
  g_autoptr(GError) error = NULL;

  mln_settings_remove(restore->held, now->name);
  if (!mln_step_claim(step, &setting))
    return;
  if (restore->repairs < REPAIRS_MAX) {
    restore->round = ROUND_POWER_ON;
    return;
  }
  mln_fail(&error, MLN_ERROR_NOT_APPLIED,
           _("The display changes this again when the other settings are written"));
  put_item(restore->outcome, &(MlnItem){.name = now->name, .value = now->value, .error = error});
  mln_step_release(step, now->name, error);
}

static void
on_checked(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = ((MlnStep *)user_data)->data;
  g_autoptr(MlnOutcome) now = mln_display_finish(restore->step->display, result);

  if (now->connection) {
    restore->outcome->connection = g_error_copy(now->connection);
    end(restore, NULL);
    return;
  }
  /* A value that can no longer be read has no effect, such as a gain under a color preset. */
  for (const MlnItem *item = now->items; item < now->items + now->len; item++)
    if (!item->error && !mln_value_equal(&item->value, mln_settings_get(restore->held, item->name)))
      repair(restore, item);
  restore->repairs++;
  (restore->round == ROUND_POWER_ON ? read_afresh : advance)(restore);
}

static void
advance(Restore *restore)
{
  restore->changes->len = 0;
  while (restore->round < N_ROUNDS && restore->changes->len == 0) {
    if (restore->round == ROUND_CHECK && restore->has_written && restore->held->len > 1) {
      restore->has_written = FALSE;
      mln_step_read(restore->step, restore->held, on_checked);
      return;
    }
    plan_round(restore);
  }
  /* A display in standby tells its values only once it is on. */
  if (!mln_value_is_choice(mln_settings_get(restore->changes, MLN_POWER), "on"))
    mln_step_end_learning(restore->step);
  if (restore->changes->len > 0)
    mln_step_send_with_line(restore->step, write_round);
  else
    end(restore, NULL);
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Restore *restore = ((MlnStep *)user_data)->data;
  MlnStep *step = restore->step;

  mln_outcome_free(restore->now);
  restore->now = mln_display_finish(step->display, result);
  g_autoptr(MlnSettings) unknown = mln_step_list_unknown(step);
  for (guint i = 0; i < unknown->len; i++)
    if (mln_outcome_value(restore->now, unknown->items[i].name))
      mln_step_note_before(step, unknown->items[i].name,
                           mln_outcome_value(restore->now, unknown->items[i].name));

  if (!restore->now->connection) {

    mln_step_carry(step);
    advance(restore);
  } else if (restore->round == ROUND_POWER_ON && mln_step_switches_on(step)) {
    /* It may only be asleep, and Power On wakes it. */
    restore->round++;
    mln_settings_put(restore->changes, MLN_POWER, mln_value_choice("on"));
    mln_step_send_with_line(step, write_round);
  } else {
    end(restore, restore->now->connection);
  }
}

static void
restore_step(MlnStep *step)
{
  Restore *restore = g_new(Restore, 1);

  *restore = (Restore){.step = step,
                       .outcome = mln_outcome_new(NULL),
                       .changes = mln_settings_new(),
                       .held = mln_settings_new(),
                       .touched = g_hash_table_new(NULL, NULL)};
  step->data = restore;

  g_autoptr(MlnSettings) names = mln_settings_copy(step->claims);
  mln_step_add_roll_call(step, names);
  mln_step_read(step, names, on_read);
}

void
mln_batch_restore_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                        gpointer user_data)
{
  mln_batch_run(self, MLN_BATCH_COMPARES, restore_step, cancellable, callback, user_data);
}
