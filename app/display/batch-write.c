/* The batches that write values, and those that undo, redo or catch up on them. */

#include "display/claims.h"
#include "display/display-private.h"
#include "model/feature.h"

void
mln_step_write(MlnStep *step, const MlnSettings *changes, MlnWriteFlags flags,
               GAsyncReadyCallback callback)
{
  mln_display_begin_write(step->display, step,
                          &(MlnCallSpec){.kind = MLN_CALL_WRITE,
                                         .flags = flags,
                                         .settings = changes,
                                         .visit = step->batch->visit,
                                         .line_size = step->line_size},
                          step->cancellable, callback, step);
}

static void
write_now(MlnStep *step)
{
  mln_step_write(step, step->claims, step->batch->flags, mln_step_end_with_call);
  mln_step_note_switched_on(step);
}

static void
give_up(MlnStep *step, const GError *cause)
{
  MlnOutcome *outcome = mln_outcome_new(step->claims);

  for (guint i = 0; i < outcome->len; i++)
    outcome->items[i].error = g_error_copy(cause);
  if (outcome->len > 0 &&
      (step->failure || mln_error_is_cancelled(cause) || mln_display_get_trouble(step->display)))
    outcome->connection = g_error_copy(cause);
  mln_step_end(step, outcome);
}

static void
give_up_as_told(MlnStep *step)
{
  give_up(step, step->failure);
}

static void
write_when_ready(MlnStep *step)
{
  mln_step_carry(step);
  mln_step_end_learning(step);
  mln_step_send_with_line(step, write_now);
}

static void write_step(MlnStep *step);

static void
on_switched_on(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(step->display, result);

  if (mln_outcome_error(outcome)) {
    give_up(step, mln_outcome_error(outcome));
    return;
  }
  mln_step_release(step, MLN_POWER, NULL);
  write_step(step);
}

static void
switch_on_first(MlnStep *step)
{
  g_autoptr(MlnSettings) on = mln_settings_new();

  if (mln_step_switches_on(step))
    mln_settings_put(on, MLN_POWER, mln_value_choice("on"));
  mln_step_write(step, on, MLN_WRITE_PLAIN, on_switched_on);
}

static void
go_on_from_learning(MlnStep *step, const MlnOutcome *outcome)
{
  const GError *obstacle = outcome->connection;

  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if (!item->error)
      mln_step_note_before(step, item->name, &item->value);
    else if (!obstacle && mln_error_is(item->error, MLN_ERROR_STANDBY))
      obstacle = item->error;

  /* A display that does not answer may only be asleep, and Power On wakes it. */
  if (!obstacle)
    write_when_ready(step);
  else if (mln_step_switches_on(step))
    mln_step_send_with_line(step, step->claims->len > 1 ? switch_on_first : write_now);
  else
    give_up(step, obstacle);
}

static void
on_learned_again(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(step->display, result);

  go_on_from_learning(step, outcome);
}

static void
on_learned(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(step->display, result);
  g_autoptr(MlnSettings) again = NULL;

  if (!mln_error_is(mln_outcome_error(outcome), MLN_ERROR_REFUSED)) {
    go_on_from_learning(step, outcome);
    return;
  }
  /* It may have gone to standby just now, and be on again by the time of the Set. */
  again = mln_settings_new();
  mln_settings_put(again, MLN_POWER, (MlnValue){0});
  for (guint i = 0; i < outcome->len; i++)
    mln_settings_put(again, outcome->items[i].name, (MlnValue){0});
  mln_step_read(step, again, on_learned_again);
}

/* The features to read before writing: for Undo, or to scale a level from another model. A display
 * that is not answering is not asked for a value that it reported earlier. */
static MlnSettings *
list_to_learn(const MlnStep *step)
{
  MlnSettings *names = mln_step_list_unknown(step);
  const MlnModel *model = mln_display_get_model(step->display);
  const MlnSettings *own = step->claims;

  for (const MlnSetting *each = own->items; each < own->items + own->len; each++)
    if (each->value.type == MLN_VALUE_NUMBER && each->value.origin.model &&
        each->value.origin.model != model)
      mln_settings_put(names, each->name, (MlnValue){0});
  for (guint i = names->len; i-- > 0;) {
    const char *name = names->items[i].name;
    MlnValue last;

    if ((model && !mln_model_feature_with(model, name, MLN_ACCESS_READ)) ||
        (mln_display_get_trouble(step->display) &&
         mln_display_get_last_known(step->display, name, &last)))
      mln_settings_remove(names, name);
  }
  mln_step_add_roll_call(step, names);
  return names;
}

static void
write_step(MlnStep *step)
{
  g_autoptr(MlnSettings) unknown = list_to_learn(step);

  if (step->failure)
    g_idle_add_once((GSourceOnceFunc)give_up_as_told, step);
  else if (unknown->len > 0)
    mln_step_read(step, unknown, on_learned);
  else
    write_when_ready(step);
}

void
mln_batch_write_async(MlnBatch *self, MlnWriteFlags flags, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  self->flags = flags;
  mln_batch_run(self, MLN_BATCH_WRITES, write_step, cancellable, callback, user_data);
}

static gboolean
can_be_undone(const MlnStep *step, const char *name)
{
  const MlnModel *model = mln_display_get_model(step->display);
  const MlnFeature *feature = mln_model_feature(model, name);

  return (feature || !model) && mln_feature_can_be_undone(feature);
}

static MlnStep *
step_for(MlnBatch *self, MlnDisplay *display)
{
  MlnStep *step = mln_batch_find(self, display);

  return step ? step : mln_batch_add(self, display, NULL);
}

/* Whether a restore found the value right already, and so did not write it. */
static gboolean
was_left_alone(const MlnStep *step, const char *name)
{
  const MlnValue *before = mln_settings_get(step->before, name);
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(step->display), name);
  MlnValue asked = *mln_settings_get(step->settings, name);

  return step->batch->kind == MLN_BATCH_COMPARES && step->outcome && !step->outcome->connection &&
         !mln_outcome_item(step->outcome, name) && !mln_settings_get(step->missed_before, name) &&
         before && feature &&
         (mln_value_equal(before, &asked) ||
          (mln_feature_accept(feature, &asked, NULL) && mln_value_equal(before, &asked)));
}

static void
reverse_setting(MlnStep *back, const MlnStep *step, const char *name)
{
  const MlnValue *before = mln_settings_get(step->before, name);
  const MlnValue *missed = mln_settings_get(step->missed_before, name);
  const MlnValue *earlier = mln_settings_get(back->settings, name);

  if (!back->leaves_missed)
    back->leaves_missed = mln_settings_new();
  if (!earlier && missed)
    mln_settings_put(back->leaves_missed, name, *missed);
  if (!earlier || earlier->type == MLN_VALUE_NONE)
    mln_settings_put(back->settings, name, before ? *before : (MlnValue){0});
}

void
mln_batch_add_reverse(MlnBatch *self, MlnBatch *done)
{
  for (guint i = 0; i < done->steps->len; i++) {
    const MlnStep *step = done->steps->pdata[i];
    MlnStep *back = NULL;

    for (guint j = 0; j < step->settings->len; j++) {
      const char *name = step->settings->items[j].name;

      if (!can_be_undone(step, name) || was_left_alone(step, name))
        continue;
      back = back ? back : step_for(self, step->display);
      reverse_setting(back, step, name);
    }
  }
}

MlnBatch *
mln_batch_new_reverse(MlnBatch *self)
{
  MlnBatch *reverse = mln_batch_new();

  mln_batch_add_reverse(reverse, self);
  return reverse;
}

void
mln_batch_add_again(MlnBatch *self, MlnBatch *done)
{
  for (guint i = 0; i < done->steps->len; i++) {
    const MlnStep *step = done->steps->pdata[i];
    MlnStep *again = NULL;

    for (const MlnSetting *each = step->settings->items;
         each < step->settings->items + step->settings->len; each++) {
      if (!can_be_undone(step, each->name))
        continue;
      again = again ? again : step_for(self, step->display);
      mln_settings_put(again->settings, each->name, each->value);
    }
  }
}

MlnBatch *
mln_batch_new_catch_up(const GPtrArray *displays, const char *name)
{
  MlnBatch *batch = mln_batch_new();

  batch->catches_up = TRUE;
  for (guint i = 0; i < displays->len; i++) {
    const MlnSettings *missed = mln_display_get_missed(displays->pdata[i]);
    g_autoptr(MlnSettings) due = mln_settings_new();

    for (guint j = 0; missed && j < missed->len; j++) {
      const MlnSetting *each = &missed->items[j];
      const MlnFeature *feature =
          mln_model_feature(mln_display_get_model(displays->pdata[i]), each->name);

      /* Skip a value that a running step is replacing, and an action from a hand-edited file. */
      if ((!name || g_str_equal(name, each->name)) &&
          !mln_display_get_claim(displays->pdata[i], each->name, NULL) &&
          mln_feature_can_be_undone(feature))
        mln_settings_put(due, each->name, each->value);
    }
    if (due->len > 0)
      mln_batch_add(batch, displays->pdata[i], due);
  }
  return batch;
}
