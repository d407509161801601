#include "display/turn.h"

#include "display/display-private.h"
#include "model/feature.h"

/* A turn that did not know what it replaced. Nothing is written there until that is known. */
typedef struct Question {
  GWeakRef keeper;
  MlnSettings *before;   /* valid while its keeper lives */
  struct Question *next; /* an older one about the same feature */
} Question;

typedef struct {
  GPtrArray *turns;      /* the oldest first */
  GHashTable *newest;    /* an interned name -> the order of the last turn that asked for it */
  GHashTable *questions; /* an interned name -> Question */
} Queue;

struct MlnTurn {
  MlnTurnSpec spec;
  Queue *queue;
  GCancellable *cancellable;
  MlnSettings *own;
  MlnSettings *inherited; /* the names whose earlier value is what was asked for before */
  gboolean started;
  gboolean switched_on;
  gboolean overtaken;
};

#define QUEUE "mln-turns"

static void
question_free(Question *question)
{
  for (Question *next; question; question = next) {
    next = question->next;
    g_weak_ref_clear(&question->keeper);
    g_free(question);
  }
}

static void
queue_free(Queue *queue)
{
  g_ptr_array_unref(queue->turns);
  g_hash_table_unref(queue->newest);
  g_hash_table_unref(queue->questions);
  g_free(queue);
}

static void
on_disconnected(MlnDisplay *display, Queue *queue)
{
  for (guint i = 0; i < queue->turns->len; i++)
    g_cancellable_cancel(((MlnTurn *)queue->turns->pdata[i])->cancellable);
  mln_turns_advance(display);
}

static Queue *
queue_of(MlnDisplay *display)
{
  Queue *queue = g_object_get_data(G_OBJECT(display), QUEUE);

  if (!queue) {
    queue = g_new(Queue, 1);
    *queue = (Queue){.turns = g_ptr_array_new(),
                     .newest = g_hash_table_new_full(NULL, NULL, NULL, g_free),
                     .questions =
                         g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)question_free)};
    g_object_set_data_full(G_OBJECT(display), QUEUE, queue, (GDestroyNotify)queue_free);
    g_signal_connect(display, "disconnected", G_CALLBACK(on_disconnected), queue);
  }
  return queue;
}

static const MlnFeature *
feature_of(const MlnTurn *turn, const char *name)
{
  return mln_model_feature(mln_display_get_model(turn->spec.display), name);
}

gboolean
mln_feature_can_be_undone(const MlnFeature *feature)
{
  return !feature || (feature->kind != MLN_KIND_ACTION && feature->kind != MLN_KIND_DATE &&
                      feature->kind != MLN_KIND_TIME && !feature->warning);
}

/* With no @value, nothing is on its way for @name any more. */
static void
show_asked(MlnDisplay *display, const char *name, const MlnValue *value)
{
  if (!display->asked)
    display->asked = mln_settings_new();
  if (value)
    mln_settings_put(display->asked, name, *value);
  else
    mln_settings_remove(display->asked, name);
  if (display->asked->len == 0)
    g_clear_pointer(&display->asked, mln_settings_free);
}

static void
copy_if_new(MlnSettings *to, const char *name, const MlnValue *value)
{
  if (value && value->type != MLN_VALUE_NONE && !mln_settings_get(to, name))
    mln_settings_put(to, name, *value);
}

static void
take_over(MlnTurn *turn, const char *name)
{
  for (guint i = 0; i < turn->queue->turns->len; i++) {
    MlnTurn *older = turn->queue->turns->pdata[i];

    if (!mln_settings_get(older->own, name))
      continue;
    mln_settings_put(turn->inherited, name, (MlnValue){0});
    /* What has been asked for in between is waiting for that Power On. */
    if (g_str_equal(name, MLN_POWER) && mln_turn_switches_on(older) &&
        mln_value_is_choice(mln_settings_get(turn->spec.asked, name), "on"))
      continue;
    older->overtaken = TRUE;
    mln_settings_remove(older->own, name);
  }
}

/* Undoing goes back to what was asked for last, even if the display missed that, so that it stays
 * with its wall. Only undoing a catching up leaves it behind again. */
static void
note_what_held(MlnTurn *turn, const char *name)
{
  MlnReading reading = mln_display_get_reading(turn->spec.display, name);
  gboolean is_inherited = mln_settings_get(turn->inherited, name) != NULL;
  const MlnValue *missed =
      is_inherited ? NULL : mln_settings_get(mln_display_get_missed(turn->spec.display), name);

  if (missed && !turn->spec.catches_up) {
    mln_settings_put(turn->inherited, name, (MlnValue){0});
    copy_if_new(turn->spec.before, name, missed);
    return;
  }
  copy_if_new(turn->spec.missed_before, name, missed);
  if (reading.state == MLN_READING_CONFIRMED || reading.state == MLN_READING_PENDING ||
      !turn->spec.keeper)
    copy_if_new(turn->spec.before, name, &reading.value);
  if (turn->spec.keeper && !mln_settings_get(turn->spec.before, name) && !is_inherited) {
    Question *question = g_new(Question, 1);

    g_weak_ref_init(&question->keeper, turn->spec.keeper);
    question->before = turn->spec.before;
    question->next = NULL;
    g_hash_table_steal_extended(turn->queue->questions, name, NULL, (gpointer *)&question->next);
    g_hash_table_insert(turn->queue->questions, (gpointer)name, question);
  }
}

/* FALSE if a newer turn has asked for it. */
static gboolean
claim(MlnTurn *turn, const MlnSetting *setting)
{
  const guint64 *newest = g_hash_table_lookup(turn->queue->newest, setting->name);
  const MlnFeature *feature = feature_of(turn, setting->name);
  const MlnValue *left = mln_settings_get(turn->spec.leaves_missed, setting->name);

  if (!mln_feature_can_be_undone(feature)) {
    mln_settings_put(turn->own, setting->name, setting->value);
    return TRUE;
  }
  if (newest && *newest > turn->spec.order)
    return FALSE;

  g_hash_table_insert(turn->queue->newest, (gpointer)setting->name,
                      g_memdup2(&turn->spec.order, sizeof turn->spec.order));
  take_over(turn, setting->name);
  if (setting->value.type == MLN_VALUE_NONE) {
    show_asked(turn->spec.display, setting->name, NULL);
    mln_display_set_one_missed(turn->spec.display, setting->name, left);
    return TRUE;
  }

  /* On its way back to being behind, it is still meant to hold what it missed. */
  MlnValue meant = left ? *left : setting->value;
  note_what_held(turn, setting->name);
  mln_settings_put(turn->own, setting->name, setting->value);
  show_asked(turn->spec.display, setting->name,
             feature && mln_feature_accept(feature, &meant, NULL) ? &meant : NULL);
  return TRUE;
}

MlnTurn *
mln_turn_take(const MlnTurnSpec *spec)
{
  MlnTurn *turn = g_new(MlnTurn, 1);

  *turn = (MlnTurn){.spec = *spec,
                    .queue = queue_of(spec->display),
                    .cancellable = g_cancellable_new(),
                    .own = mln_settings_new(),
                    .inherited = mln_settings_new()};
  for (guint i = 0; spec->kind != MLN_TURN_READS && i < spec->asked->len;) {
    MlnValue *value = &spec->asked->items[i].value;

    /* A code that the user typed is for the model that is there now, also if it is sent later. */
    if (!value->origin.model && mln_value_has_code(value))
      value->origin.model = mln_display_get_model(spec->display);
    if (claim(turn, &spec->asked->items[i])) {
      i++;
    } else {
      mln_settings_remove(spec->asked, spec->asked->items[i].name);
      turn->overtaken = TRUE;
    }
  }
  g_ptr_array_add(turn->queue->turns, turn);

  if (spec->kind == MLN_TURN_READS) {
    mln_settings_put_all(spec->before, spec->display->resting);
  } else {
    mln_display_emit_asked(spec->display, turn->own);
    mln_display_emit_changed(spec->display);
  }
  return turn;
}

const MlnSettings *
mln_turn_own(const MlnTurn *turn)
{
  return turn->own;
}

/* A missed value that does not fit the display's present model can never be caught up with. */
static void
forget_if_missed(MlnDisplay *display, const MlnSetting *unfit)
{
  const MlnValue *missed = mln_settings_get(mln_display_get_missed(display), unfit->name);

  if (missed && missed->origin.model == unfit->value.origin.model &&
      mln_value_equal(missed, &unfit->value))
    mln_display_set_one_missed(display, unfit->name, NULL);
}

void
mln_turn_replace(MlnTurn *turn, const MlnSettings *carried)
{
  for (guint i = turn->own->len; i-- > 0;) {
    const char *name = turn->own->items[i].name;
    const MlnValue *value = mln_settings_get(carried, name);

    if (!value || !mln_value_equal(value, &turn->own->items[i].value))
      show_asked(turn->spec.display, name, value);
    if (value) {
      mln_settings_put(turn->own, name, *value);
      mln_settings_put(turn->spec.asked, name, *value);
    } else {
      MlnSetting unfit = turn->own->items[i];

      mln_settings_remove(turn->own, name);
      mln_settings_remove(turn->spec.asked, name);
      forget_if_missed(turn->spec.display, &unfit);
    }
  }
}

gboolean
mln_turn_claim_again(MlnTurn *turn, const MlnSetting *setting)
{
  return claim(turn, setting);
}

gboolean
mln_turn_switches_on(const MlnTurn *turn)
{
  return mln_value_is_choice(mln_settings_get(turn->own, MLN_POWER), "on");
}

gboolean
mln_turn_is_overtaken(const MlnTurn *turn)
{
  return turn->overtaken;
}

MlnSettings *
mln_turn_list_unknown(const MlnTurn *turn)
{
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; i < turn->own->len; i++)
    if (g_hash_table_contains(turn->queue->questions, turn->own->items[i].name))
      mln_settings_put(names, turn->own->items[i].name, (MlnValue){0});
  return names;
}

static gboolean
has_to_learn(const MlnTurn *turn)
{
  g_autoptr(MlnSettings) unknown = mln_turn_list_unknown(turn);

  return unknown->len > 0;
}

static gboolean
must_wait_for(const MlnTurn *turn, const MlnTurn *older)
{
  if (older->own->len == 0)
    return FALSE;
  /* The display keeps writes in order behind a Power On, but a read would go ahead and be refused.
   */
  return turn->spec.kind != MLN_TURN_WRITES ||
         mln_value_is_choice(mln_settings_get(turn->own, MLN_POWER), "off") ||
         (mln_turn_switches_on(older) && (!older->switched_on || has_to_learn(turn)));
}

gboolean
mln_turn_may_start(const MlnTurn *turn)
{
  if (g_cancellable_is_cancelled(turn->cancellable))
    return TRUE;
  for (guint i = 0; turn->queue->turns->pdata[i] != turn; i++)
    if (must_wait_for(turn, turn->queue->turns->pdata[i]))
      return FALSE;
  return TRUE;
}

void
mln_turns_advance(MlnDisplay *display)
{
  const Queue *queue = queue_of(display);

  for (guint i = 0; i < queue->turns->len; i++) {
    MlnTurn *turn = queue->turns->pdata[i];

    if (!turn->started && mln_turn_may_start(turn)) {
      turn->started = TRUE;
      turn->spec.start(turn->spec.owner);
    }
  }
}

void
mln_turn_note_before(MlnTurn *turn, const char *name, const MlnValue *value)
{
  /* What has been taken over may hold the newer turn's value by now. */
  if (!mln_settings_get(turn->own, name))
    return;
  for (Question *question = g_hash_table_lookup(turn->queue->questions, name); question;
       question = question->next) {
    g_autoptr(GObject) keeper = g_weak_ref_get(&question->keeper);

    if (keeper)
      copy_if_new(question->before, name, value);
  }
  g_hash_table_remove(turn->queue->questions, name);
  if (!mln_settings_get(turn->inherited, name))
    mln_settings_put(turn->spec.before, name, *value);
}

gboolean
mln_turn_get_stand_in(const MlnTurn *turn, const char *name, MlnValue *value)
{
  /* A write that was given up may have landed all the same. */
  return !mln_settings_get(mln_display_get_missed(turn->spec.display), name) &&
         mln_display_get_value(turn->spec.display, name, value);
}

void
mln_turn_end_learning(MlnTurn *turn)
{
  for (guint i = 0; i < turn->own->len; i++) {
    const char *name = turn->own->items[i].name;
    const MlnValue *chosen = mln_settings_get(mln_display_get_remembered(turn->spec.display), name);
    MlnValue last = {0};

    if (g_hash_table_contains(turn->queue->questions, name) &&
        (mln_turn_get_stand_in(turn, name, &last) || chosen))
      mln_turn_note_before(turn, name, last.type != MLN_VALUE_NONE ? &last : chosen);
  }
  for (guint i = 0; turn->queue->turns->pdata[i] != turn; i++) {
    const MlnTurn *older = turn->queue->turns->pdata[i];

    for (guint j = 0; older->spec.kind == MLN_TURN_READS && j < turn->spec.before->len; j++)
      copy_if_new(older->spec.before, turn->spec.before->items[j].name,
                  &turn->spec.before->items[j].value);
  }
}

void
mln_turn_note_switched_on(MlnTurn *turn)
{
  turn->switched_on = TRUE;
}

/* Whether asking again could help. */
static gboolean
is_miss(const GError *error)
{
  static const MlnError hopeless[] = {MLN_ERROR_BAD_INPUT, MLN_ERROR_NO_FEATURE,
                                      MLN_ERROR_INCOMPLETE, MLN_ERROR_ABSENT, MLN_ERROR_SUPERSEDED};

  for (gsize i = 0; i < G_N_ELEMENTS(hopeless); i++)
    if (mln_error_is(error, hopeless[i]))
      return FALSE;
  return error != NULL;
}

static gboolean
is_shared(const MlnTurn *turn, const char *name)
{
  for (guint i = 0; i < turn->queue->turns->len; i++)
    if (turn->queue->turns->pdata[i] != turn &&
        mln_settings_get(((const MlnTurn *)turn->queue->turns->pdata[i])->own, name))
      return TRUE;
  return FALSE;
}

void
mln_turn_settle(MlnTurn *turn, const char *name, const GError *error)
{
  const MlnValue *own = mln_settings_get(turn->own, name);
  const MlnValue *missed = mln_settings_get(turn->spec.leaves_missed, name);

  if (!own)
    return;
  if (mln_feature_can_be_undone(feature_of(turn, name)) && !is_shared(turn, name)) {
    if (!error)
      g_hash_table_remove(turn->queue->questions, name);
    show_asked(turn->spec.display, name, NULL);
    mln_display_set_one_missed(turn->spec.display, name,
                               missed           ? missed
                               : is_miss(error) ? own
                                                : NULL);
  }
  mln_settings_remove(turn->own, name);
}

void
mln_turn_end(MlnTurn *turn, const MlnOutcome *outcome)
{
  MlnDisplay *display = turn->spec.display;

  if (turn->spec.kind != MLN_TURN_READS)
    mln_turn_end_learning(turn);
  for (guint i = 0; i < turn->spec.asked->len; i++) {
    const MlnItem *item = mln_outcome_item(outcome, turn->spec.asked->items[i].name);

    mln_turn_settle(turn, turn->spec.asked->items[i].name,
                    item ? item->error : outcome->connection);
  }
  if (turn->spec.kind != MLN_TURN_READS)
    mln_display_emit_changed(display);

  g_ptr_array_remove(turn->queue->turns, turn);
  g_object_unref(turn->cancellable);
  mln_settings_free(turn->own);
  mln_settings_free(turn->inherited);
  g_free(turn);
  mln_turns_advance(display);
}

void
mln_turn_cancel(MlnTurn *turn)
{
  g_cancellable_cancel(turn->cancellable);
  mln_turns_advance(turn->spec.display);
}

GCancellable *
mln_turn_cancellable(const MlnTurn *turn)
{
  return turn->cancellable;
}
