#include "display/claims.h"

#include "display/display-private.h"
#include "model/feature.h"

/* An undoable step that does not know yet which value it replaces. */
typedef struct Question {
  GWeakRef batch;
  MlnSettings *before;   /* the step's; valid while @batch lives */
  struct Question *next; /* an older step's question about the same feature */
} Question;

static void
question_free(Question *question)
{
  for (Question *next; question; question = next) {
    next = question->next;
    g_weak_ref_clear(&question->batch);
    g_free(question);
  }
}

static const MlnFeature *
feature_of(const MlnStep *step, const char *name)
{
  return mln_model_feature(mln_display_get_model(step->display), name);
}

gboolean
mln_feature_can_be_undone(const MlnFeature *feature)
{
  return !feature || (feature->kind != MLN_KIND_ACTION && feature->kind != MLN_KIND_DATE &&
                      feature->kind != MLN_KIND_TIME && !feature->warning);
}

gboolean
mln_display_get_claim(MlnDisplay *display, const char *name, MlnValue *value)
{
  for (const GList *l = display->steps.tail; l; l = l->prev) {
    const MlnStep *step = l->data;
    const MlnValue *claimed = mln_settings_get(step->claims, name);
    /* While catching up is being undone, the display is still meant to hold what it had missed. */
    const MlnValue *missed = claimed ? mln_settings_get(step->leaves_missed, name) : NULL;

    if (claimed && value)
      *value = missed ? *missed : *claimed;
    if (claimed)
      return TRUE;
  }
  return FALSE;
}

gboolean
mln_display_is_being_set(MlnDisplay *display, const char *name)
{
  for (const GList *l = display->steps.head; l; l = l->next) {
    const MlnStep *step = l->data;

    if (step->batch->kind != MLN_BATCH_TEMPORARY && mln_settings_get(step->claims, name))
      return TRUE;
  }
  return FALSE;
}

static void
copy_if_new(MlnSettings *to, const char *name, const MlnValue *value)
{
  if (value && value->type != MLN_VALUE_NONE && !mln_settings_get(to, name))
    mln_settings_put(to, name, *value);
}

/* If the reservation took the feature over from an older step, the display has now missed that
 * step's value. Otherwise it would be lost without trace. */
static void
unreserve(MlnStep *step, const char *name)
{
  const MlnValue *inherited = mln_settings_get(step->inherited, name);

  mln_settings_remove(step->claims, name);
  if (inherited)
    mln_display_set_one_missed(step->display, name, inherited);
}

/* A reservation has written nothing, so the step that follows it inherits nothing from it. */
static void
end_reservations(const MlnStep *step, const char *name)
{
  for (const GList *l = step->display->steps.head; l; l = l->next) {
    MlnStep *older = l->data;

    if (older->batch->kind == MLN_BATCH_RESERVES && mln_settings_get(older->claims, name)) {
      older->batch->overtaken |= older->batch->order != step->batch->order;
      unreserve(older, name);
    }
  }
}

static void
interrupt_temporary(const MlnStep *step, const char *name)
{
  for (const GList *l = step->display->steps.head; l; l = l->next) {
    const MlnStep *older = l->data;

    if (older->batch->kind == MLN_BATCH_TEMPORARY && mln_settings_get(older->settings, name))
      g_cancellable_cancel(older->cancellable);
  }
}

static void
take_over(MlnStep *step, const MlnSetting *setting)
{
  for (const GList *l = step->display->steps.head; l; l = l->next) {
    MlnStep *older = l->data;
    const MlnValue *claimed = mln_settings_get(older->claims, setting->name);

    if (!claimed || older->batch->kind == MLN_BATCH_TEMPORARY)
      continue;
    mln_settings_put(step->inherited, setting->name, *claimed);
    /* A second Power On leaves the first alone, since steps between the two are waiting for it. */
    if (g_str_equal(setting->name, MLN_POWER) && mln_step_switches_on(older) &&
        mln_value_is_choice(&setting->value, "on"))
      continue;
    older->batch->overtaken = TRUE;
    mln_settings_remove(older->claims, setting->name);
  }
}

/* Undo returns to the value that was last asked for, even if the display missed it, so that a tile
 * stays like the rest of its wall. Only undoing a catch-up makes the value a missed one again.
 * @reading is from before the step took anything over. */
static void
note_replaced(MlnStep *step, const char *name, const MlnReading *reading)
{
  gboolean is_inherited = mln_settings_get(step->inherited, name) != NULL;
  const MlnValue *missed = is_inherited ? NULL : mln_settings_get(step->display->missed, name);

  if (missed && !step->batch->catches_up) {
    mln_settings_put(step->inherited, name, *missed);
    copy_if_new(step->before, name, missed);
    return;
  }
  copy_if_new(step->missed_before, name, missed);
  if (reading->state == MLN_READING_CONFIRMED || reading->state == MLN_READING_PENDING ||
      !step->batch->undoable)
    copy_if_new(step->before, name, &reading->value);
  if (step->batch->undoable && !mln_settings_get(step->before, name) && !is_inherited) {
    Question *question = g_new0(Question, 1);

    g_weak_ref_init(&question->batch, step->batch);
    question->before = step->before;
    g_hash_table_steal_extended(step->display->questions, name, NULL, (gpointer *)&question->next);
    g_hash_table_insert(step->display->questions, (gpointer)name, question);
  }
}

/* A request is recorded before it is written, so that a wall whose job is cut off half way by a
 * crash is known to differ. A value whose final form is not certain yet is left until its end,
 * and so is one that is read only on request, whose record depends on whether it has changed. */
static void
tell_of_claim(const MlnStep *step, MlnSetting setting)
{
  const MlnFeature *feature = feature_of(step, setting.name);
  const MlnModel *origin = setting.value.origin.model;

  if (!feature || feature->kind == MLN_KIND_SCHEDULE || !mln_feature_is_routine(feature) ||
      mln_value_has_code(&setting.value) ||
      (origin && origin != mln_display_get_model(step->display)) ||
      mln_settings_get(step->leaves_missed, setting.name) ||
      !mln_feature_accept(feature, &setting.value, NULL))
    return;
  mln_display_emit_asked(step->display, &(MlnAsking){.setting = setting});
  if (mln_settings_get(step->display->missed, setting.name))
    mln_display_set_one_missed(step->display, setting.name, &setting.value);
}

gboolean
mln_step_claim(MlnStep *step, const MlnSetting *setting)
{
  const char *name = setting->name;
  const guint64 *newest = g_hash_table_lookup(step->display->newest, name);

  /* Two key presses are both sent, so actions take nothing over. */
  if (!mln_feature_can_be_undone(feature_of(step, name))) {
    mln_settings_put(step->claims, name, setting->value);
    return TRUE;
  }
  if (newest && *newest > step->batch->order)
    return FALSE;
  g_hash_table_insert(step->display->newest, (gpointer)name,
                      g_memdup2(&step->batch->order, sizeof step->batch->order));
  interrupt_temporary(step, name);
  end_reservations(step, name);

  MlnReading reading = mln_display_get_reading(step->display, name);
  take_over(step, setting);
  if (setting->value.type == MLN_VALUE_NONE) {
    if (!mln_settings_get(step->leaves_missed, name))
      mln_display_emit_asked(step->display, &(MlnAsking){.setting = *setting});
    mln_display_set_one_missed(step->display, name, mln_settings_get(step->leaves_missed, name));
    return TRUE;
  }
  if (step->batch->kind != MLN_BATCH_RESERVES)
    note_replaced(step, name, &reading);
  mln_settings_put(step->claims, name, setting->value);
  if (step->batch->kind != MLN_BATCH_RESERVES)
    tell_of_claim(step, *setting);
  return TRUE;
}

void
mln_step_enqueue(MlnStep *step)
{
  MlnDisplay *display = step->display;

  if (!display->newest) {
    display->newest = g_hash_table_new_full(NULL, NULL, NULL, g_free);
    display->questions = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)question_free);
  }
  step->claims = mln_settings_new();
  step->inherited = mln_settings_new();
  if (step->batch->kind != MLN_BATCH_READS)
    step->asked_before = mln_settings_copy(mln_display_get_asked(display));
  step->has_started = step->batch->kind == MLN_BATCH_RESERVES;
  step->has_switched_on = FALSE;
  for (guint i = 0; step->batch->kind != MLN_BATCH_READS && i < step->settings->len;) {
    MlnSetting *setting = &step->settings->items[i];

    /* A raw code is for the model that is there now, even if it is sent later. */
    if (!setting->value.origin.model && mln_value_has_code(&setting->value))
      setting->value.origin.model = mln_display_get_model(display);
    if (step->batch->kind == MLN_BATCH_TEMPORARY) {
      interrupt_temporary(step, setting->name);
      i++;
    } else if (mln_step_claim(step, setting)) {
      i++;
    } else {
      mln_settings_remove(step->settings, setting->name);
      step->batch->overtaken = TRUE;
    }
  }
  g_queue_push_tail(&display->steps, step);
  if (step->batch->kind == MLN_BATCH_READS) {
    step->before->len = 0;

    for (const GList *l = display->steps.head; l; l = l->next)
      if (((const MlnStep *)l->data)->batch->kind == MLN_BATCH_TEMPORARY)
        mln_settings_put_all(step->before, ((const MlnStep *)l->data)->claims);
  } else {

    mln_display_emit_changed(display);
  }
}

/* A snapshot that is being taken must record @values, and not what replaces them. It was asked for
 * earlier than @end, which may be NULL. */
static void
tell_readers(const MlnDisplay *display, const MlnSettings *values, const MlnStep *end)
{
  for (const GList *l = display->steps.head; l && l->data != end; l = l->next) {
    const MlnStep *reader = l->data;

    for (guint i = 0; reader->batch->kind == MLN_BATCH_READS && i < values->len; i++)
      copy_if_new(reader->before, values->items[i].name, &values->items[i].value);
  }
}

void
mln_step_claim_originals(MlnStep *step, const MlnSettings *originals)
{
  mln_settings_put_all(step->claims, originals);
  tell_readers(step->display, originals, NULL);
  mln_display_emit_changed(step->display);
}

void
mln_step_carry(MlnStep *step)
{
  g_autofree char *note = NULL;
  g_autoptr(MlnSettings) carried = mln_display_carry(step->display, step->claims, &note);

  for (guint i = step->claims->len; i-- > 0;) {
    MlnSetting unfit = step->claims->items[i];
    const MlnValue *missed = mln_settings_get(step->display->missed, unfit.name);

    if (mln_settings_get(carried, unfit.name))
      continue;
    mln_settings_remove(step->claims, unfit.name);
    mln_settings_remove(step->settings, unfit.name);
    /* Repair could never write a missed value that does not fit the present model. */
    if (missed && missed->origin.model == unfit.value.origin.model &&
        mln_value_equal(missed, &unfit.value))
      mln_display_set_one_missed(step->display, unfit.name, NULL);
  }
  mln_settings_put_all(step->claims, carried);
  mln_settings_put_all(step->settings, carried);
  if (note)
    mln_step_add_note(step, note);
}

gboolean
mln_step_switches_on(const MlnStep *step)
{
  return mln_value_is_choice(mln_settings_get(step->claims, MLN_POWER), "on");
}

void
mln_step_note_switched_on(MlnStep *step)
{
  step->has_switched_on = TRUE;
  mln_display_start_steps(step->display);
}

MlnSettings *
mln_step_list_unknown(const MlnStep *step)
{
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; i < step->claims->len; i++)
    if (g_hash_table_contains(step->display->questions, step->claims->items[i].name))
      mln_settings_put(names, step->claims->items[i].name, (MlnValue){0});
  return names;
}

static gboolean
must_wait_for(const MlnStep *step, const MlnStep *older)
{
  if (older->claims->len == 0 || older->batch->kind == MLN_BATCH_RESERVES)
    return FALSE;
  if (older->batch->kind == MLN_BATCH_TEMPORARY)
    return g_cancellable_is_cancelled(older->cancellable);
  if (step->batch->kind != MLN_BATCH_WRITES ||
      mln_value_is_choice(mln_settings_get(step->claims, MLN_POWER), "off"))
    return TRUE;

  /* The session keeps writes behind a Power On, but a read would go first and be refused. */
  g_autoptr(MlnSettings) unknown = mln_step_list_unknown(step);
  return mln_step_switches_on(older) && (!older->has_switched_on || unknown->len > 0);
}

void
mln_display_start_steps(MlnDisplay *display)
{
  for (const GList *l = display->steps.head; l; l = l->next) {
    MlnStep *step = l->data;
    gboolean waits = FALSE;

    for (const GList *older = l->prev; older && !step->has_started && !waits; older = older->prev)
      waits = must_wait_for(step, older->data);
    if (!step->has_started && (!waits || g_cancellable_is_cancelled(step->cancellable))) {
      step->has_started = TRUE;
      step->batch->func(step);
    }
  }
}

void
mln_display_cancel_steps(MlnDisplay *display)
{
  for (const GList *l = display->steps.head; l; l = l->next)
    g_cancellable_cancel(((MlnStep *)l->data)->cancellable);
  mln_display_start_steps(display);
}

void
mln_step_note_before(MlnStep *step, const char *name, const MlnValue *value)
{
  /* A feature that was taken over may hold the newer step's value by now. */
  if (!mln_settings_get(step->claims, name))
    return;
  for (Question *question = g_hash_table_lookup(step->display->questions, name); question;
       question = question->next) {
    g_autoptr(MlnBatch) batch = g_weak_ref_get(&question->batch);
    if (batch)
      copy_if_new(question->before, name, value);
  }
  g_hash_table_remove(step->display->questions, name);
  if (!mln_settings_get(step->inherited, name))
    mln_settings_put(step->before, name, *value);
}

gboolean
mln_display_get_last_known(MlnDisplay *display, const char *name, MlnValue *value)
{
  return !mln_settings_get(display->missed, name) && mln_display_get_value(display, name, value);
}

void
mln_step_end_learning(MlnStep *step)
{
  g_autoptr(MlnSettings) unknown = mln_step_list_unknown(step);

  for (const MlnSetting *each = unknown->items; each < unknown->items + unknown->len; each++) {
    const MlnValue *chosen = mln_settings_get(step->display->remembered, each->name);
    MlnValue last;

    if (mln_display_get_last_known(step->display, each->name, &last))
      mln_step_note_before(step, each->name, &last);
    else if (chosen)
      mln_step_note_before(step, each->name, chosen);
  }
  tell_readers(step->display, step->before, step);
}

gboolean
mln_error_may_pass(const GError *error)
{
  static const MlnError hopeless[] = {MLN_ERROR_BAD_INPUT, MLN_ERROR_NO_FEATURE,
                                      MLN_ERROR_INCOMPLETE, MLN_ERROR_ABSENT, MLN_ERROR_SUPERSEDED};

  for (gsize i = 0; i < G_N_ELEMENTS(hopeless); i++)
    if (mln_error_is(error, hopeless[i]))
      return FALSE;
  return error != NULL;
}

static void
tell_of_request(const MlnStep *step, const char *name, MlnValue value, const GError *error)
{
  const MlnValue *before = mln_settings_get(step->before, name);
  const MlnFeature *feature = feature_of(step, name);
  MlnValue now;

  if (step->batch->kind == MLN_BATCH_TEMPORARY)
    return;
  if (error && !mln_error_may_pass(error)) {
    mln_display_emit_asked(
        step->display, &(MlnAsking){.setting = {name, value}, .withdrawn_to = step->asked_before});
    return;
  }
  /* The display's own form is the fuller one: "enabled" says nothing of a schedule's times. */
  if (feature && mln_feature_accept(feature, &value, NULL) &&
      mln_display_get_value(step->display, name, &now) && mln_feature_took(&value, &now))
    value = now;

  /* A restore passes over the settings of a display in standby without writing them. */
  gboolean was_passed_over = step->batch->kind == MLN_BATCH_COMPARES && !before &&
                             mln_display_get_state(step->display) != MLN_STATE_ON;
  mln_display_emit_asked(step->display,
                         &(MlnAsking){.setting = {name, value},
                                      .has_changed = !error && !was_passed_over &&
                                                     (!mln_feature_can_be_undone(feature) ||
                                                      !mln_value_reads_as(before, &value)),
                                      .along = step->settings});
}

void
mln_step_release(MlnStep *step, const char *name, const GError *error)
{
  const MlnValue *claimed = mln_settings_get(step->claims, name);
  const MlnValue *missed = mln_settings_get(step->leaves_missed, name);

  if (!claimed)
    return;
  MlnValue value = *claimed;
  mln_settings_remove(step->claims, name);
  tell_of_request(step, name, missed ? *missed : value, error);
  if (!mln_feature_can_be_undone(feature_of(step, name)) ||
      mln_display_get_claim(step->display, name, NULL))
    return;
  /* A pulse is no answer to a value that the display missed earlier. */
  const MlnValue *earlier = mln_settings_get(step->display->missed, name);
  if (step->batch->kind == MLN_BATCH_TEMPORARY && earlier && !mln_value_reads_as(earlier, &value))
    return;
  if (!error && step->batch->kind != MLN_BATCH_TEMPORARY)
    g_hash_table_remove(step->display->questions, name);
  mln_display_set_one_missed(step->display, name,
                             missed                      ? missed
                             : mln_error_may_pass(error) ? &value
                                                         : NULL);
}

void
mln_step_dequeue(MlnStep *step, const MlnOutcome *outcome)
{
  gboolean writes = step->batch->kind != MLN_BATCH_READS;

  if (writes && step->batch->kind != MLN_BATCH_TEMPORARY)
    mln_step_end_learning(step);
  while (step->claims->len > 0) {
    const char *name = step->claims->items[0].name;
    const MlnItem *item = mln_outcome_item(outcome, name);

    mln_step_release(step, name, item ? item->error : outcome->connection);
  }
  g_queue_remove(&step->display->steps, step);
  g_clear_pointer(&step->claims, mln_settings_free);
  g_clear_pointer(&step->inherited, mln_settings_free);
  g_clear_pointer(&step->asked_before, mln_settings_free);
  if (writes)
    mln_display_emit_changed(step->display);
  mln_display_start_steps(step->display);
}

void
mln_batch_reserve(MlnBatch *self)
{
  self->kind = MLN_BATCH_RESERVES;
  for (guint i = 0; i < self->steps->len; i++)
    mln_step_enqueue(self->steps->pdata[i]);
}

void
mln_batch_unreserve(MlnBatch *self)
{
  for (guint i = 0; i < self->steps->len; i++) {
    MlnStep *step = self->steps->pdata[i];

    while (step->claims->len > 0)
      unreserve(step, step->claims->items[0].name);
    mln_step_dequeue(step, NULL);
  }
}
