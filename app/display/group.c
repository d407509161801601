#include "display/group.h"

#include "base/text.h"
#include "display/describe.h"
#include "display/display-private.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define VALUES_LISTED 3

/* A member's value at the start of a drag. */
typedef struct {
  MlnReading reading; /* if the member missed a change, the value is the one that it missed */
  gboolean is_shown;  /* it counts towards the group's value */
} Origin;

struct _MlnGroup {
  GObject parent_instance;

  GPtrArray *displays;
  MlnTimer timer;

  int reached;
  const char *shifting; /* the interned name of the feature that is being dragged, or NULL */
  GArray *origins;      /* an Origin for each member */
};

G_DEFINE_FINAL_TYPE(MlnGroup, mln_group, G_TYPE_OBJECT)

static guint changed_signal;

static void
mln_group_finalize(GObject *object)
{
  MlnGroup *self = MLN_GROUP(object);

  mln_timer_stop(&self->timer);
  g_ptr_array_unref(self->displays);
  g_array_unref(self->origins);
  G_OBJECT_CLASS(mln_group_parent_class)->finalize(object);
}

static void
mln_group_class_init(MlnGroupClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_group_finalize;
  changed_signal = g_signal_new("changed", MLN_TYPE_GROUP, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                                G_TYPE_NONE, 0);
}

static void
mln_group_init(MlnGroup *self)
{
  self->displays = g_ptr_array_new_with_free_func(g_object_unref);
  self->origins = g_array_new(FALSE, FALSE, sizeof(Origin));
}

static void
emit_changed(gpointer user_data)
{
  MlnGroup *self = user_data;

  g_signal_emit(self, changed_signal, 0);
}

static void
on_member_changed(MlnGroup *self)
{
  /* A large group waits longer, since each signal makes the views look at every member. */
  if (!mln_timer_is_set(&self->timer))
    mln_timer_set_in(&self->timer, self->displays->len / 4);
}

MlnGroup *
mln_group_new(const GPtrArray *displays)
{
  MlnGroup *self = g_object_new(MLN_TYPE_GROUP, NULL);

  mln_timer_init(&self->timer, emit_changed, self);
  for (guint i = 0; i < displays->len; i++) {
    g_ptr_array_add(self->displays, g_object_ref(displays->pdata[i]));
    g_signal_connect_object(displays->pdata[i], "changed", G_CALLBACK(on_member_changed), self,
                            G_CONNECT_SWAPPED);
  }
  return self;
}

const GPtrArray *
mln_group_displays(MlnGroup *self)
{
  return self->displays;
}

MlnDisplay *
mln_group_single(MlnGroup *self)
{
  return self->displays->len == 1 ? self->displays->pdata[0] : NULL;
}

const MlnModel *
mln_group_model(MlnGroup *self)
{
  for (guint i = 0; i < self->displays->len; i++)
    if (mln_display_get_model(self->displays->pdata[i]))
      return mln_display_get_model(self->displays->pdata[i]);
  return NULL;
}

guint
mln_group_count(MlnGroup *self, MlnState state)
{
  guint count = 0;

  for (guint i = 0; i < self->displays->len; i++)
    count += mln_display_get_state(self->displays->pdata[i]) == state ? 1 : 0;
  return count;
}

static void
take_value(MlnShared *shared, const MlnValue *value)
{
  if (shared->value.type == MLN_VALUE_NONE) {
    shared->value = *value;
    shared->lowest = value->number;
    /* The group's number is given to every member as it is. */
    if (value->type == MLN_VALUE_NUMBER)
      shared->value.origin = (MlnOrigin){0};
  } else if (value->type != MLN_VALUE_NONE && !mln_value_equal(&shared->value, value)) {
    shared->mixed = TRUE;
    if (value->type == MLN_VALUE_NUMBER) {
      shared->lowest = MIN(shared->lowest, value->number);
      shared->value.number = MAX(shared->value.number, value->number);
    }
  }
}

/* The group shows the reading state with the highest weight among its members. */
static int
weight(MlnReadingState state)
{
  static const int weights[] = {
      [MLN_READING_NONE] = 0,      [MLN_READING_UNKNOWN] = 1, [MLN_READING_UNAVAILABLE] = 2,
      [MLN_READING_CONFIRMED] = 3, [MLN_READING_STALE] = 4,   [MLN_READING_PENDING] = 5};

  return weights[state];
}

static gboolean
is_silent(MlnDisplay *display)
{
  MlnState state = mln_display_get_state(display);

  return state == MLN_STATE_UNREACHABLE || state == MLN_STATE_PLANNED;
}

/* Whether a member that answers has a value for @name, and has not missed a change to it. */
static gboolean
is_any_up_to_date(MlnGroup *self, const char *name)
{
  for (guint i = 0; i < self->displays->len; i++) {
    MlnReading reading = mln_display_get_reading(self->displays->pdata[i], name);

    if (reading.value.type != MLN_VALUE_NONE && !reading.missed &&
        !is_silent(self->displays->pdata[i]))
      return TRUE;
  }
  return FALSE;
}

MlnShared
mln_group_get(MlnGroup *self, const char *name)
{
  MlnShared shared = {.access = MLN_ACCESS_BOTH, .min = G_MININT, .max = G_MAXINT};
  gboolean any_answer =
      mln_group_count(self, MLN_STATE_UNREACHABLE) + mln_group_count(self, MLN_STATE_PLANNED) <
      self->displays->len;
  gboolean any_up_to_date = is_any_up_to_date(self, name);
  MlnShared meant = {0};

  for (guint i = 0; i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    gboolean is_recalled;
    MlnReading reading = mln_display_get_shown(display, name, &is_recalled);
    /* A member that does not answer is left out of the value and the state, unless none answers. */
    gboolean absent = any_answer && is_silent(display);

    if (!mln_display_get_model(display) ||
        (absent && reading.feature && reading.state == MLN_READING_NONE))
      continue;
    if (!reading.feature || reading.state == MLN_READING_NONE ||
        (shared.feature && shared.feature->kind != reading.feature->kind))
      return (MlnShared){0};

    shared.feature = shared.feature ? shared.feature : reading.feature;
    shared.access &= reading.feature->access;
    shared.min = MAX(shared.min, reading.feature->min);
    shared.max = MAX(MIN(shared.max, reading.max), shared.min);
    shared.behind += reading.missed ? 1 : 0;
    take_value(&meant, reading.missed && any_up_to_date ? reading.missed : &reading.value);
    if (absent || (reading.missed && any_up_to_date))
      continue;
    MlnState state = mln_display_get_state(display);
    if (state == MLN_STATE_ON || state == MLN_STATE_CONNECTING) {
      shared.unread +=
          reading.value.type == MLN_VALUE_NONE && reading.state == MLN_READING_UNKNOWN ? 1 : 0;
      shared.recalled += is_recalled ? 1 : 0;
    }
    shared.problem = shared.problem ? shared.problem : reading.problem;
    if (weight(reading.state) > weight(shared.state))
      shared.state = reading.state;
    take_value(&shared, &reading.value);
  }
  shared.meant_to_differ = meant.mixed;
  if (shared.state == MLN_READING_NONE)
    shared.state = MLN_READING_UNKNOWN;
  return shared.feature && shared.access ? shared : (MlnShared){0};
}

gboolean
mln_group_awaits(MlnGroup *self, const char *name, MlnState state)
{
  gboolean awaits = FALSE;

  for (guint i = 0; i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    if (!mln_display_get_model(display))
      continue;

    MlnReading reading = mln_display_get_reading(display, name);
    gboolean is_unanswered =
        reading.feature &&
        mln_readings_is_unanswered(mln_display_ensure_readings(display), reading.feature);
    if (reading.state == MLN_READING_NONE && !is_unanswered)
      return FALSE;
    awaits |= is_unanswered && mln_display_get_state(display) == state;
  }
  return awaits;
}

/* The members that hold one value. */
typedef struct {
  MlnReading reading;
  GPtrArray *displays;
} Holders;

static void
holders_clear(gpointer holders)
{
  g_ptr_array_unref(((Holders *)holders)->displays);
}

static int
by_count(gconstpointer a, gconstpointer b)
{
  return (int)((const Holders *)a)->displays->len - (int)((const Holders *)b)->displays->len;
}

/* The Holders of each value that counts in mln_group_get(), the fewest first. */
static GArray *
list_holders(MlnGroup *self, const char *name)
{
  GArray *all = g_array_new(FALSE, FALSE, sizeof(Holders));
  gboolean any_up_to_date = is_any_up_to_date(self, name);
  gboolean any_answer =
      mln_group_count(self, MLN_STATE_UNREACHABLE) + mln_group_count(self, MLN_STATE_PLANNED) <
      self->displays->len;

  g_array_set_clear_func(all, holders_clear);
  for (guint i = 0; i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    MlnReading reading = mln_display_get_shown(display, name, NULL);
    guint at = 0;

    if (reading.value.type == MLN_VALUE_NONE || (any_answer && is_silent(display)) ||
        (reading.missed && any_up_to_date))
      continue;
    while (at < all->len &&
           !mln_value_equal(&g_array_index(all, Holders, at).reading.value, &reading.value))
      at++;
    if (at == all->len)
      g_array_append_vals(all, &(Holders){.reading = reading, .displays = g_ptr_array_new()}, 1);
    g_ptr_array_add(g_array_index(all, Holders, at).displays, display);
  }
  g_array_sort(all, by_count);
  return all;
}

char *
mln_group_describe_mixed(MlnGroup *self, const char *name, guint *n_odd)
{
  g_autoptr(GArray) all = list_holders(self, name);
  GString *text = g_string_new(NULL);
  guint odd = 0;

  for (guint i = 0; i + 1 < all->len; i++)
    odd += g_array_index(all, Holders, i).displays->len;
  for (guint i = 0; i < MIN(all->len, VALUES_LISTED); i++) {
    const Holders *holders = &g_array_index(all, Holders, i);
    gboolean is_rest = i + 1 == all->len && holders->displays->len > odd;
    g_autofree char *who =
        /* Translators: the other displays, as in "Lobby B: DVI · Others: HDMI 1". */
        is_rest ? g_strdup(_("Others")) : mln_displays_describe(holders->displays);
    g_autofree char *value = mln_feature_format(holders->reading.feature, &holders->reading.value);

    mln_text_append_printf(text, " · ", "%s: %s", who, value);
  }
  if (all->len > VALUES_LISTED)
    mln_text_append_item(text, " · ", "…");
  if (n_odd)
    *n_odd = odd;
  return g_string_free(text, FALSE);
}

gboolean
mln_group_offers(MlnGroup *self, const char *name, const char *choice)
{
  for (guint i = 0; i < self->displays->len; i++) {
    MlnDisplay *display = self->displays->pdata[i];
    const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), name);
    const MlnChoice *own = feature ? mln_feature_choice(feature, choice) : NULL;

    if (mln_display_get_model(display) && (!own || !mln_display_offers(display, feature, own)))
      return FALSE;
  }
  return TRUE;
}

static void
find_origins(MlnGroup *self, const char *name)
{
  gboolean any_up_to_date = is_any_up_to_date(self, name);

  self->shifting = g_intern_string(name);
  g_array_set_size(self->origins, 0);
  for (guint i = 0; i < self->displays->len; i++) {
    Origin origin = {.reading = mln_display_get_reading(self->displays->pdata[i], name),
                     .is_shown =
                         mln_display_get_state(self->displays->pdata[i]) != MLN_STATE_UNREACHABLE};

    if (origin.reading.missed && any_up_to_date) {
      origin.reading.value = *origin.reading.missed;
      origin.is_shown = FALSE;
    }
    g_array_append_val(self->origins, origin);
  }
}

MlnBatch *
mln_group_shift(MlnGroup *self, const char *name, int highest)
{
  MlnBatch *batch = mln_batch_new();
  int top = G_MININT16;
  int least = G_MININT16;
  int most = G_MAXINT;

  if (self->shifting != g_intern_string(name))
    find_origins(self, name);

  const Origin *origins = (const Origin *)self->origins->data;
  for (guint i = 0; i < self->origins->len; i++) {
    const MlnReading *from = &origins[i].reading;

    if (from->value.type != MLN_VALUE_NUMBER)
      continue;
    top = origins[i].is_shown ? MAX(top, from->value.number) : top;
    least = MAX(least, from->feature->min - from->value.number);
    most = MIN(most, from->max - from->value.number);
  }
  self->reached = top + CLAMP(highest - top, least, most);
  for (guint i = 0; top > G_MININT16 && i < self->origins->len; i++) {
    const MlnValue *from = &origins[i].reading.value;

    mln_settings_put(mln_batch_add(batch, self->displays->pdata[i], NULL)->settings, name,
                     mln_value_number((from->type == MLN_VALUE_NUMBER ? from->number : top) +
                                      self->reached - top));
  }
  return batch;
}

int
mln_group_get_reached(MlnGroup *self)
{
  return self->reached;
}

void
mln_group_end_drag(MlnGroup *self)
{
  self->shifting = NULL;

  for (guint i = 0; i < self->displays->len; i++)
    mln_display_end_drag(self->displays->pdata[i]);
}
