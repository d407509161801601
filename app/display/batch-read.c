/* The batches that change nothing. */

#include "display/block.h"
#include "display/claims.h"
#include "display/display-private.h"
#include "model/feature.h"
#include "model/registry.h"

#include <glib/gi18n.h>

typedef struct {
  MlnStep *step;
  gboolean is_first_contact; /* so the values read while identifying it are fresh */
  MlnSettings *values;       /* the features to read, with the values that identifying gave */
} Survey;

static void
on_step_read(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autoptr(MlnBatch) batch = g_object_ref(step->batch);

  if (batch->reading)
    g_hash_table_remove(batch->reading, step);
  step->on_read(display, result, step);
  /* The last read frees every line, since a display may have been moved to another meanwhile. */
  mln_batch_send_ready(batch, batch->reading && g_hash_table_size(batch->reading) > 0
                                  ? &mln_display_get_address(step->display)->endpoint
                                  : NULL);
}

void
mln_step_read(MlnStep *step, const MlnSettings *names, GAsyncReadyCallback callback)
{
  MlnBatchKind kind = step->batch->kind;

  step->on_read = callback;

  if (step->batch->reading)
    g_hash_table_add(step->batch->reading, step);
  mln_display_call_async(
      step->display,
      &(MlnCallSpec){.kind = MLN_CALL_READ,
                     .priority = kind == MLN_BATCH_WRITES || kind == MLN_BATCH_TEMPORARY
                                     ? MLN_PRIORITY_USER
                                     : MLN_PRIORITY_VISIBLE,
                     .settings = names,
                     .visit = step->batch->visit},
      step->cancellable, on_step_read, step);
}

/* Without a @model, any that has the feature will do. */
static gboolean
is_for_one_panel(const MlnModel *model, const char *name)
{
  const MlnFeature *feature =
      model ? mln_model_feature(model, name) : mln_registry_find_feature(name);

  return feature && mln_command_is_for_one_panel(feature->command);
}

static gboolean
may_share_id(MlnDisplay *display)
{
  MlnReading serial = mln_display_get_reading(display, MLN_SERIAL_NUMBER);
  gboolean is_uncounted = mln_display_get_address(display)->id <= MLN_FACTORY_ID_MAX &&
                          serial.state != MLN_READING_CONFIRMED && !serial.problem;

  return !mln_display_get_trouble(display) &&
         (is_uncounted || mln_display_get_status(display)->with_id > 1);
}

void
mln_step_add_roll_call(const MlnStep *step, MlnSettings *names)
{
  if (!may_share_id(step->display))
    return;
  for (guint i = 0; i < step->claims->len; i++)
    if (is_for_one_panel(mln_display_get_model(step->display), step->claims->items[i].name))
      mln_settings_put(names, MLN_SERIAL_NUMBER, (MlnValue){0});
}

static void
identify(MlnStep *step, GAsyncReadyCallback callback)
{
  mln_display_call_async(step->display,
                         &(MlnCallSpec){.kind = MLN_CALL_IDENTIFY, .visit = step->batch->visit},
                         step->cancellable, callback, step);
}

/* Leaves out the settings from another model that do not fit this display. */
static void
on_read(GObject *display, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  g_autoptr(MlnOutcome) read = mln_display_finish(step->display, result);
  g_autoptr(MlnSettings) carried = mln_display_carry(step->display, step->settings, NULL);
  MlnOutcome *outcome = mln_outcome_new(NULL);

  for (guint i = 0; i < read->len; i++)
    if (mln_settings_get(carried, read->items[i].name))
      mln_outcome_append(outcome, &read->items[i]);
  outcome->connection = g_steal_pointer(&read->connection);
  mln_step_end(step, outcome);
}

static void
read_step(MlnStep *step)
{
  mln_step_read(step, step->settings, on_read);
}

void
mln_batch_read_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                     gpointer user_data)
{
  mln_batch_run(self, MLN_BATCH_READS, read_step, cancellable, callback, user_data);
}

static void
identify_step(MlnStep *step)
{
  identify(step, mln_step_end_with_call);
}

void
mln_batch_identify_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
  mln_batch_run_at_once(self, identify_step, cancellable, callback, user_data);
}

static void
end_survey(Survey *survey, MlnOutcome *outcome)
{
  mln_step_end(survey->step, outcome);
  mln_settings_free(survey->values);
  g_free(survey);
}

/* Why a survey of all settings is incomplete although no read failed, or NULL. */
static GError *
explain_shortfall(const Survey *survey, const MlnOutcome *outcome)
{
  const MlnBatch *batch = survey->step->batch;

  if (batch->filter != mln_feature_is_setting && batch->filter != mln_feature_is_routine_setting)
    return NULL;

  /* Only the display's own player blocks the input, and with it nearly every setting. */
  GError *playing = NULL;
  if (!outcome->connection &&
      !mln_display_check_unblocked(survey->step->display, MLN_INPUT, &playing))
    return playing;
  if (mln_display_get_status(survey->step->display)->is_nameless)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_UNIDENTIFIED,
                               _("The display does not say which model it is, so only the settings "
                                 "that all models share were read"));
  if (!batch->surveyed && survey->values->len > 1 && outcome->len == 1 &&
      mln_value_is_choice(mln_outcome_value(outcome, MLN_POWER), "on"))
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED,
                               _("The display gives none of its settings in its present state"));
  return NULL;
}

static void
on_surveyed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Survey *survey = ((MlnStep *)user_data)->data;
  g_autoptr(MlnOutcome) read = mln_display_finish(MLN_DISPLAY(source), result);
  MlnOutcome *outcome = mln_outcome_new(NULL);

  for (guint i = 0; i < survey->values->len; i++) {
    const MlnSetting *known = &survey->values->items[i];
    const MlnItem *item = mln_outcome_item(read, known->name);

    mln_outcome_append(outcome,
                       item ? item : &(MlnItem){.name = known->name, .value = known->value});
  }
  outcome->connection = g_steal_pointer(&read->connection);
  mln_outcome_drop_errors(outcome, MLN_ERROR_ABSENT);

  g_autoptr(GError) error = explain_shortfall(survey, outcome);
  if (error)
    mln_outcome_append(outcome,
                       &(MlnItem){.name = g_intern_static_string(MLN_MODEL_NAME), .error = error});
  end_survey(survey, outcome);
}

static void
on_identified_for_survey(GObject *source, GAsyncResult *result, gpointer user_data)
{
  MlnStep *step = user_data;
  Survey *survey = step->data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(step->display, result);
  g_autoptr(MlnSettings) names = mln_settings_new();
  const MlnModel *model = mln_display_get_model(step->display);

  if (outcome->connection) {
    end_survey(survey, g_steal_pointer(&outcome));
    return;
  }
  for (guint i = 0; model && i < model->n_features; i++) {
    const MlnFeature *feature = &model->features[i];
    MlnValue value = {0};

    if (!(feature->access & MLN_ACCESS_READ) ||
        !(step->batch->filter(feature) || mln_settings_get(step->settings, feature->name)) ||
        (step->batch->surveyed && !mln_settings_get(step->batch->surveyed, feature->name)))
      continue;
    if (!survey->is_first_contact || !mln_display_get_value(step->display, feature->name, &value))
      mln_settings_put(names, feature->name, value);
    mln_settings_put(survey->values, feature->name, value);
  }
  /* A wall must know of a shared ID before its first tile is changed. */
  if (mln_settings_get(step->batch->surveyed, MLN_TILE_POSITION) &&
      mln_settings_get(names, MLN_TILE_POSITION) && may_share_id(step->display))
    mln_settings_put(names, MLN_SERIAL_NUMBER, (MlnValue){0});
  mln_step_read(step, names, on_surveyed);
}

static void
survey_step(MlnStep *step)
{
  Survey survey = {.step = step,
                   .is_first_contact = !mln_display_get_last_answer(step->display),
                   .values = mln_settings_new()};

  step->data = g_memdup2(&survey, sizeof survey);
  identify(step, on_identified_for_survey);
}

void
mln_batch_limit_survey(MlnBatch *self, const MlnSettings *names)
{
  mln_settings_free(self->surveyed);
  self->surveyed = mln_settings_copy(names);
}

void
mln_batch_survey_async(MlnBatch *self, MlnFeatureFilter filter, GCancellable *cancellable,
                       GAsyncReadyCallback callback, gpointer user_data)
{
  self->filter = filter;
  mln_batch_run(self, MLN_BATCH_READS, survey_step, cancellable, callback, user_data);
}

static void
flush_step(MlnStep *step)
{
  mln_display_flush_async(step->display, step->batch->wait_out, step->cancellable,
                          mln_step_end_with_call, step);
}

void
mln_batch_flush_async(MlnBatch *self, gboolean wait_out, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  self->wait_out = wait_out;
  mln_batch_run_at_once(self, flush_step, cancellable, callback, user_data);
}

gboolean
mln_feature_is_any(const MlnFeature *feature)
{
  return TRUE;
}

gboolean
mln_feature_is_setting(const MlnFeature *feature)
{
  return feature->is_setting;
}

gboolean
mln_feature_is_routine(const MlnFeature *feature)
{
  return !mln_feature_has_flag(feature, MLN_FEATURE_FLAG_ON_REQUEST);
}

gboolean
mln_feature_is_routine_setting(const MlnFeature *feature)
{
  return feature->is_setting && mln_feature_is_routine(feature);
}
