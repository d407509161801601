#include "base/text.h"
#include "site/batch-private.h"

struct _MlnBatch {
  GObject parent_instance;

  GPtrArray *steps;
  MlnStepFunc func;
  MlnFeatureFilter filter;
  MlnWriteFlags flags;
  gboolean wait_out;
  guint stagger_ms;

  GTask *task;
  guint started;
  guint done;
  MlnTimer timer;
};

G_DEFINE_FINAL_TYPE(MlnBatch, mln_batch, G_TYPE_OBJECT)

static guint progress_signal;

static void
step_free(MlnStep *step)
{
  g_object_unref(step->display);
  mln_settings_free(step->settings);
  mln_settings_free(step->before);
  mln_outcome_free(step->outcome);
  g_free(step);
}

static void
mln_batch_finalize(GObject *object)
{
  g_ptr_array_unref(MLN_BATCH(object)->steps);
  G_OBJECT_CLASS(mln_batch_parent_class)->finalize(object);
}

static void
mln_batch_class_init(MlnBatchClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_batch_finalize;
  progress_signal = g_signal_new("progress", MLN_TYPE_BATCH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                 G_TYPE_NONE, 0);
}

static void
start_steps(gpointer owner)
{
  MlnBatch *self = owner;

  while (self->started < self->steps->len) {
    self->func(self->steps->pdata[self->started++]);
    if (self->stagger_ms && self->started < self->steps->len &&
        !g_cancellable_is_cancelled(g_task_get_cancellable(self->task))) {
      mln_timer_set_in(&self->timer, self->stagger_ms);
      return;
    }
  }
}

static void
mln_batch_init(MlnBatch *self)
{
  self->steps = g_ptr_array_new_with_free_func((GDestroyNotify)step_free);
  mln_timer_init(&self->timer, start_steps, self);
}

MlnBatch *
mln_batch_new(void)
{
  return g_object_new(MLN_TYPE_BATCH, NULL);
}

MlnStep *
mln_batch_add(MlnBatch *self, MlnDisplay *display, const MlnSettings *settings)
{
  MlnStep *step = g_new(MlnStep, 1);

  *step = (MlnStep){.batch = self,
                    .display = g_object_ref(display),
                    .settings = mln_settings_copy(settings),
                    .before = mln_settings_new()};
  g_ptr_array_add(self->steps, step);
  return step;
}

MlnBatch *
mln_batch_new_for(const GPtrArray *displays, const MlnSettings *settings)
{
  MlnBatch *self = mln_batch_new();

  for (guint i = 0; i < displays->len; i++)
    mln_batch_add(self, displays->pdata[i], settings);
  return self;
}

MlnBatch *
mln_batch_new_retry(MlnBatch *self)
{
  MlnBatch *retry = mln_batch_new();

  retry->func = self->func;
  retry->filter = self->filter;
  retry->stagger_ms = self->stagger_ms;
  for (guint i = 0; i < self->steps->len; i++) {
    const MlnStep *step = self->steps->pdata[i];

    if (mln_step_error(step))
      mln_settings_put_all(mln_batch_add(retry, step->display, step->settings)->before,
                           step->before);
  }
  return retry;
}

MlnBatch *
mln_batch_new_reverse(MlnBatch *self)
{
  MlnBatch *reverse = mln_batch_new();

  for (guint i = 0; i < self->steps->len; i++) {
    const MlnStep *step = self->steps->pdata[i];
    if (step->before->len == 0)
      continue;

    MlnStep *back = mln_batch_add(reverse, step->display, step->before);
    for (guint j = 0; j < step->settings->len; j++) {
      const MlnSetting *setting = &step->settings->items[j];
      gboolean is_tiling = g_str_has_prefix(setting->name, "tile-") &&
                           mln_settings_get(step->before, MLN_TILE_ENABLED);

      /* A tile that had no size gets its size back on a redo, though an undo could not clear it. */
      if (is_tiling || mln_settings_get(step->before, setting->name))
        mln_settings_put(back->before, setting->name, setting->value);
    }
  }
  return reverse;
}

guint
mln_batch_len(MlnBatch *self)
{
  return self->steps->len;
}

MlnStep *
mln_batch_step(MlnBatch *self, guint index)
{
  return self->steps->pdata[index];
}

MlnStep *
mln_batch_find(MlnBatch *self, MlnDisplay *display)
{
  for (guint i = 0; i < self->steps->len; i++)
    if (mln_batch_step(self, i)->display == display)
      return self->steps->pdata[i];
  return NULL;
}

guint
mln_batch_count_done(MlnBatch *self)
{
  return self->done;
}

const GError *
mln_step_error(const MlnStep *step)
{
  return step->outcome ? mln_outcome_error(step->outcome) : NULL;
}

guint
mln_batch_count_failed(MlnBatch *self)
{
  guint failed = 0;

  for (guint i = 0; i < self->steps->len; i++)
    failed += mln_step_error(self->steps->pdata[i]) ? 1 : 0;
  return failed;
}

char *
mln_step_describe_errors(const MlnStep *step)
{
  const MlnOutcome *outcome = step->outcome;
  GString *text = g_string_new(outcome->connection ? outcome->connection->message : NULL);

  for (guint i = 0; !outcome->connection && i < outcome->len; i++) {
    const MlnItem *item = &outcome->items[i];
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(step->display), item->name);

    /* Standby holds back most of what there is, so it is said once, and of no feature. */
    if (mln_error_is(item->error, MLN_ERROR_STANDBY)) {
      if (!strstr(text->str, item->error->message))
        mln_text_append_item(text, "\n", item->error->message);
    } else if (item->error && !mln_error_is(item->error, MLN_ERROR_SUPERSEDED)) {
      mln_text_append_item(text, "\n", feature ? feature->label : item->name);
      g_string_append_printf(text, ": %s", item->error->message);
    }
  }
  return g_string_free(text, FALSE);
}

void
mln_batch_set_stagger(MlnBatch *self, guint ms)
{
  self->stagger_ms = ms;
}

GCancellable *
mln_step_cancellable(const MlnStep *step)
{
  return g_task_get_cancellable(step->batch->task);
}

static void
end_if_done(MlnBatch *self)
{
  if (self->done == self->steps->len) {
    g_autoptr(GTask) task = g_steal_pointer(&self->task);
    g_task_return_boolean(task, TRUE);
  }
}

void
mln_step_end(MlnStep *step, MlnOutcome *outcome)
{
  step->outcome = outcome;
  step->batch->done++;
  g_signal_emit(step->batch, progress_signal, 0);
  end_if_done(step->batch);
}

void
mln_batch_run(MlnBatch *self, MlnStepFunc func, GCancellable *cancellable,
              GAsyncReadyCallback callback, gpointer user_data)
{
  g_return_if_fail(!self->task);

  self->task = g_task_new(self, cancellable, callback, user_data);
  self->func = func;
  self->started = 0;
  self->done = 0;
  for (guint i = 0; i < self->steps->len; i++)
    g_clear_pointer(&mln_batch_step(self, i)->outcome, mln_outcome_free);
  start_steps(self);
  end_if_done(self);
}

void
mln_batch_repeat_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                       gpointer user_data)
{
  mln_batch_run(self, self->func, cancellable, callback, user_data);
}

static void
on_ended(GObject *source, GAsyncResult *result, gpointer step)
{
  mln_step_end(step, mln_display_finish(MLN_DISPLAY(source), result));
}

void
mln_step_read(const MlnStep *step, const MlnSettings *names, GAsyncReadyCallback callback,
              gpointer user_data)
{
  g_autofree const char **list = g_new0(const char *, names->len + 1);

  for (guint i = 0; i < names->len; i++)
    list[i] = names->items[i].name;
  mln_display_read_async(step->display, list, MLN_PRIORITY_VISIBLE, mln_step_cancellable(step),
                         callback, user_data);
}

static void
read_step(MlnStep *step)
{
  mln_step_read(step, step->settings, on_ended, step);
}

void
mln_batch_read_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                     gpointer user_data)
{
  mln_batch_run(self, read_step, cancellable, callback, user_data);
}

static void
identify_step(MlnStep *step)
{
  mln_display_identify_async(step->display, mln_step_cancellable(step), on_ended, step);
}

void
mln_batch_identify_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                         gpointer user_data)
{
  mln_batch_run(self, identify_step, cancellable, callback, user_data);
}

typedef struct {
  MlnStep *step;
  gboolean is_first_contact; /* so whatever identifying it reads is fresh */
  MlnSettings *values;       /* every feature that is wanted, with what identifying gave */
} Survey;

static void
end_survey(Survey *survey, MlnOutcome *outcome)
{
  mln_step_end(survey->step, outcome);
  mln_settings_free(survey->values);
  g_free(survey);
}

static void
on_surveyed(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Survey *survey = user_data;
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
  end_survey(survey, outcome);
}

static void
on_identified_for_survey(GObject *source, GAsyncResult *result, gpointer user_data)
{
  Survey *survey = user_data;
  const MlnStep *step = survey->step;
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

    if (!(feature->access & MLN_ACCESS_READ) || !step->batch->filter(feature))
      continue;
    if (!survey->is_first_contact || !mln_display_get_value(step->display, feature->name, &value))
      mln_settings_put(names, feature->name, value);
    mln_settings_put(survey->values, feature->name, value);
  }
  mln_step_read(step, names, on_surveyed, survey);
}

static void
survey_step(MlnStep *step)
{
  Survey survey = {.step = step,
                   .is_first_contact = !mln_display_get_last_answer(step->display),
                   .values = mln_settings_new()};

  mln_display_identify_async(step->display, mln_step_cancellable(step), on_identified_for_survey,
                             g_memdup2(&survey, sizeof survey));
}

void
mln_batch_survey_async(MlnBatch *self, MlnFeatureFilter filter, GCancellable *cancellable,
                       GAsyncReadyCallback callback, gpointer user_data)
{
  self->filter = filter;
  mln_batch_run(self, survey_step, cancellable, callback, user_data);
}

static void
note_before(MlnStep *step)
{
  for (guint i = 0; i < step->settings->len; i++) {
    MlnReading reading = mln_display_get_reading(step->display, step->settings->items[i].name);
    MlnKind kind = reading.feature ? reading.feature->kind : MLN_KIND_ACTION;

    /* A clock has moved on, and what asks first is not undone behind the user's back. */
    if (kind != MLN_KIND_ACTION && kind != MLN_KIND_DATE && kind != MLN_KIND_TIME &&
        !reading.feature->warning && reading.value.type != MLN_VALUE_NONE &&
        !mln_settings_get(step->before, reading.feature->name))
      mln_settings_put(step->before, reading.feature->name, reading.value);
  }
}

static void
write_step(MlnStep *step)
{
  note_before(step);
  mln_display_write_async(step->display, step->settings, step->batch->flags,
                          mln_step_cancellable(step), on_ended, step);
}

void
mln_batch_write_async(MlnBatch *self, MlnWriteFlags flags, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  self->flags = flags;
  mln_batch_run(self, write_step, cancellable, callback, user_data);
}

static gboolean
share_a_link(const MlnStep *a, const MlnStep *b)
{
  return mln_endpoint_same(&mln_display_get_address(a->display)->endpoint,
                           &mln_display_get_address(b->display)->endpoint);
}

static gboolean
want_the_same(const MlnStep *a, const MlnStep *b)
{
  for (guint i = 0; i < a->settings->len; i++) {
    const MlnValue *value = mln_settings_get(b->settings, a->settings->items[i].name);

    if (!value || !mln_value_equal(value, &a->settings->items[i].value))
      return FALSE;
  }
  return a->settings->len == b->settings->len;
}

/* The step that speaks for @step's link: the first whose display is answering. */
static const MlnStep *
speaker_for(const MlnStep *step)
{
  const MlnStep *speaker = NULL;

  /* Each display must be asked its state, and told to save, before it is switched off. */
  if (mln_value_is_choice(mln_settings_get(step->settings, MLN_POWER), "off"))
    return NULL;
  for (guint i = 0; i < step->batch->steps->len; i++) {
    const MlnStep *other = step->batch->steps->pdata[i];

    if (!share_a_link(step, other))
      continue;
    /* One code means different things on different models, and an unknown one may be any. */
    if (!mln_display_get_model(other->display) ||
        mln_display_get_model(other->display) != mln_display_get_model(step->display) ||
        !want_the_same(step, other))
      return NULL;
    if (!speaker && !mln_display_get_trouble(other->display))
      speaker = other;
  }
  return speaker;
}

static void
on_broadcast(GObject *source, GAsyncResult *result, gpointer user_data)
{
  const MlnStep *speaker = user_data;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(speaker->display, result);
  /* What cannot be broadcast goes to each display in turn. */
  MlnWriteFlags flags = mln_outcome_error(outcome) ? MLN_WRITE_PLAIN : MLN_WRITE_VERIFY_ONLY;

  for (guint i = 0; i < speaker->batch->steps->len; i++) {
    MlnStep *step = speaker->batch->steps->pdata[i];

    if (share_a_link(speaker, step))
      mln_display_write_async(step->display, step->settings, flags, mln_step_cancellable(step),
                              on_ended, step);
  }
}

static void
broadcast_step(MlnStep *step)
{
  const MlnStep *speaker = speaker_for(step);

  note_before(step);
  if (!speaker)
    write_step(step);
  else if (speaker == step)
    mln_display_write_async(step->display, step->settings, MLN_WRITE_BROADCAST,
                            mln_step_cancellable(step), on_broadcast, step);
}

void
mln_batch_broadcast_async(MlnBatch *self, GCancellable *cancellable, GAsyncReadyCallback callback,
                          gpointer user_data)
{
  self->stagger_ms = 0;
  self->flags = MLN_WRITE_PLAIN;
  mln_batch_run(self, broadcast_step, cancellable, callback, user_data);
  /* A retry is for those that failed alone. */
  self->func = write_step;
}

static void
flush_step(MlnStep *step)
{
  mln_display_flush_async(step->display, step->batch->wait_out, mln_step_cancellable(step),
                          on_ended, step);
}

void
mln_batch_flush_async(MlnBatch *self, gboolean wait_out, GCancellable *cancellable,
                      GAsyncReadyCallback callback, gpointer user_data)
{
  self->wait_out = wait_out;
  mln_batch_run(self, flush_step, cancellable, callback, user_data);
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
