#include "engine/health.h"

#include "base/text.h"
#include "display/standby.h"
#include "model/feature.h"
#include "site/swap.h"

#include <glib/gi18n.h>

#define FIRST_SPACING_MS 15000
#define CHANGED_DELAY_MS 100

/* A display must cool this far below the limit before it stops counting as hot. */
#define HYSTERESIS 3

typedef struct {
  gboolean answering;
  gboolean has[MLN_N_TROUBLES];
  MlnConcern concern;
  char *fault;
  GPtrArray *drifted; /* interned names; may be NULL */
  MlnSettings *last_known;
  MlnTrend trend;
} Record;

struct _MlnHealth {
  GObject parent_instance;

  MlnSite *site;
  GHashTable *records; /* MlnDisplay -> Record */
  int limit;
  gboolean keeps_no_settings;
  guint points;
  guint spacing_ms;
  MlnTimer sample_timer;
  MlnTimer changed_timer;
};

G_DEFINE_FINAL_TYPE(MlnHealth, mln_health, G_TYPE_OBJECT)

static guint alert_signal;

static void
record_free(Record *record)
{
  g_free(record->fault);
  g_clear_pointer(&record->drifted, g_ptr_array_unref);
  mln_settings_free(record->last_known);
  g_free(record);
}

char *
mln_display_describe_fault(MlnDisplay *display)
{
  MlnReading reading = mln_display_get_reading(display, MLN_DIAGNOSIS);
  g_auto(GStrv) findings =
      reading.value.type == MLN_VALUE_TEXT || reading.value.type == MLN_VALUE_CHOICE
          ? mln_text_split(reading.value.text, ",")
          : NULL;

  for (char **each = findings; each && *each; each++)
    if (!g_str_equal(*each, "normal") && !g_str_equal(*each, "no-signal"))
      return mln_feature_format(reading.feature, &reading.value);
  return NULL;
}

static void
keep_settings(Record *record, MlnDisplay *display)
{
  g_autoptr(MlnSettings) settings = mln_display_list_settings(display);

  if (!record->last_known)
    record->last_known = mln_settings_new();
  mln_settings_put_all(record->last_known, settings);
}

static MlnConcern
concern_of(const Record *record, MlnDisplay *display)
{
  if (mln_display_get_state(display) == MLN_STATE_UNREACHABLE)
    return MLN_CONCERN_UNREACHABLE;
  return record->has[MLN_TROUBLE_SWAPPED]  ? MLN_CONCERN_REPLACED
         : record->fault                   ? MLN_CONCERN_FAULT
         : record->has[MLN_TROUBLE_HOT]    ? MLN_CONCERN_HOT
         : mln_display_get_missed(display) ? MLN_CONCERN_BEHIND
                                           : MLN_CONCERN_NONE;
}

static void
emit_changed(gpointer self)
{
  g_signal_emit_by_name(self, "changed");
}

/* Records whether @display has @trouble, and raises an alert if that is a change. */
static void
note(MlnHealth *self, MlnDisplay *display, MlnTrouble trouble, gboolean has, const char *text)
{
  static const char *const endings[MLN_N_TROUBLES] = {N_("It answers again"),
                                                      N_("It has cooled down"),
                                                      N_("It no longer reports a fault"),
                                                      N_("It has a signal again"),
                                                      N_("It is the panel that belongs here"),
                                                      N_("Its settings are as at hand-over again")};
  Record *record = g_hash_table_lookup(self->records, display);

  if (record->has[trouble] == has)
    return;
  record->has[trouble] = has;
  g_signal_emit(self, alert_signal, 0, display,
                &(MlnAlert){trouble, !has, has ? text : _(endings[trouble])});
}

static const char *
describe_silence(MlnDisplay *display)
{
  MlnValue power;

  /* Its schedule or remote control can switch it off and close the port between two polls. */
  if (mln_display_get_standby_port(display) == MLN_STANDBY_PORT_CLOSED &&
      mln_display_get_value(display, MLN_POWER, &power) && mln_value_is_choice(&power, "on"))
    return _("It has stopped answering. It may only be in standby, since its settings close its "
             "network port there");
  return _("It has stopped answering");
}

static void
judge_presence(MlnHealth *self, Record *record, MlnDisplay *display)
{
  MlnState state = mln_display_get_state(display);
  const GError *trouble = mln_display_get_trouble(display);
  gboolean was_answering = record->answering;

  if (was_answering && trouble && !record->has[MLN_TROUBLE_SWAPPED] && !self->keeps_no_settings)
    keep_settings(record, display);
  record->answering = state == MLN_STATE_ON || state == MLN_STATE_STANDBY ||
                      (was_answering && state == MLN_STATE_STARTING);
  if (record->answering || state == MLN_STATE_UNREACHABLE)
    note(self, display, MLN_TROUBLE_UNREACHABLE, !record->answering,
         (was_answering && !mln_error_is(trouble, MLN_ERROR_PORT_BUSY)) || !trouble
             ? describe_silence(display)
             : trouble->message);
}

static void
judge_heat(MlnHealth *self, const Record *record, MlnDisplay *display)
{
  MlnValue degrees;

  if (!mln_display_get_value(display, MLN_TEMPERATURE, &degrees))
    return;

  gboolean is_hot = degrees.number > self->limit - (record->has[MLN_TROUBLE_HOT] ? HYSTERESIS : 0);
  g_autofree char *text = is_hot ? g_strdup_printf(_("It is at %d °C, above the limit of %d °C"),
                                                   degrees.number, self->limit)
                                 : NULL;
  note(self, display, MLN_TROUBLE_HOT, is_hot, text);
}

/* Only a display that is on reports its signal. */
static void
judge_signal(MlnHealth *self, MlnDisplay *display)
{
  MlnValue value;

  if (mln_display_get_state(display) != MLN_STATE_ON)
    return;
  if (mln_display_get_reading(display, MLN_SIGNAL_PRESENT).state == MLN_READING_CONFIRMED &&
      mln_display_get_value(display, MLN_SIGNAL_PRESENT, &value))
    note(self, display, MLN_TROUBLE_NO_SIGNAL, !value.on, _("It has no signal"));
  else if (!mln_model_feature(mln_display_get_model(display), MLN_SIGNAL_PRESENT) &&
           mln_display_get_reading(display, MLN_DIAGNOSIS).state == MLN_READING_CONFIRMED &&
           mln_display_get_value(display, MLN_DIAGNOSIS, &value) && value.type != MLN_VALUE_NUMBER)
    note(self, display, MLN_TROUBLE_NO_SIGNAL, strstr(value.text, "no-signal") != NULL,
         _("It has no signal"));
}

/* A trouble whose value cannot be read just now, as in standby, stays as it was. */
static void
on_changed(MlnHealth *self, MlnDisplay *display)
{
  Record *record = g_hash_table_lookup(self->records, display);
  MlnValue value;

  if (!record)
    return;
  judge_presence(self, record, display);
  judge_heat(self, record, display);
  judge_signal(self, display);

  g_autofree char *old_fault = record->fault;
  gboolean is_known = mln_display_get_value(display, MLN_DIAGNOSIS, &value) ||
                      !mln_model_feature(mln_display_get_model(display), MLN_DIAGNOSIS);
  record->fault = is_known ? mln_display_describe_fault(display) : g_strdup(old_fault);
  /* A different fault raises a new alert. */
  record->has[MLN_TROUBLE_FAULT] &= !record->fault || g_strcmp0(record->fault, old_fault) == 0;
  note(self, display, MLN_TROUBLE_FAULT, record->fault != NULL, record->fault);
  if (mln_display_get_value(display, MLN_SERIAL_NUMBER, &value) ||
      mln_display_get_state(display) == MLN_STATE_CONNECTING)
    note(self, display, MLN_TROUBLE_SWAPPED, mln_swap_is_noticed(display),
         _("Another panel answers in its place"));

  if (record->concern != concern_of(record, display) && !mln_timer_is_set(&self->changed_timer))
    mln_timer_set_in(&self->changed_timer, CHANGED_DELAY_MS);
  record->concern = concern_of(record, display);
}

static void
append_difference(GString *text, MlnDisplay *display, const MlnDifference *difference)
{
  const MlnFeature *feature = mln_model_feature(mln_display_get_model(display), difference->name);
  MlnValue saved = difference->saved;
  g_autofree char *was = mln_feature_accept(feature, &saved, NULL)
                             ? mln_feature_format(feature, &saved)
                             : mln_value_to_string(&difference->saved);
  g_autofree char *is = mln_feature_format(feature, &difference->now);

  /* Translators: a setting, its value now, and its value then. */
  mln_text_append_printf(text, "; ", _("%s is %s, and was %s at hand-over"), feature->label, is,
                         was);
}

void
mln_health_compare(MlnHealth *self, const MlnStep *step)
{
  Record *record = g_hash_table_lookup(self->records, step->display);
  g_autoptr(GArray) differences = mln_step_differences(step);
  g_autoptr(GPtrArray) old = record ? record->drifted : NULL;
  g_autoptr(GString) news = g_string_new(NULL);

  if (!record)
    return;
  /* A setting that had drifted, and could not be read this time, still counts. */
  record->drifted = g_ptr_array_new();
  for (guint i = 0; old && i < old->len; i++)
    if (mln_settings_get(step->settings, old->pdata[i]) &&
        !mln_outcome_value(step->outcome, old->pdata[i]))
      g_ptr_array_add(record->drifted, old->pdata[i]);
  for (guint i = 0; i < differences->len; i++) {
    const MlnDifference *difference = &g_array_index(differences, MlnDifference, i);

    if (g_str_equal(difference->name, MLN_POWER) ||
        !mln_model_feature(mln_display_get_model(step->display), difference->name))
      continue;
    g_ptr_array_add(record->drifted, (gpointer)difference->name);
    if (!old || !g_ptr_array_find(old, difference->name, NULL))
      append_difference(news, step->display, difference);
  }
  record->has[MLN_TROUBLE_DRIFT] &= news->len == 0;
  note(self, step->display, MLN_TROUBLE_DRIFT, record->drifted->len > 0, news->str);
}

static void
on_displays_changed(MlnHealth *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);
  g_autoptr(GHashTable) old = self->records;

  self->records = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)record_free);
  for (guint i = 0; i < displays->len; i++) {
    Record *record = NULL;

    if (!old || !g_hash_table_steal_extended(old, displays->pdata[i], NULL, (gpointer *)&record)) {
      record = g_new0(Record, 1);
      record->concern = concern_of(record, displays->pdata[i]);
      record->trend.len = self->points;
      memset(record->trend.points, MLN_TREND_GAP, sizeof record->trend.points);
      g_signal_connect_object(displays->pdata[i], "changed", G_CALLBACK(on_changed), self,
                              G_CONNECT_SWAPPED);
    }
    g_hash_table_insert(self->records, displays->pdata[i], record);
  }
}

static void
take_samples(gpointer owner)
{
  MlnHealth *self = owner;
  gboolean full = self->points == MLN_TREND_POINTS;
  GHashTableIter iter;
  gpointer display;
  gpointer record;

  self->points = (full ? MLN_TREND_POINTS / 2 : self->points) + 1;
  self->spacing_ms *= full ? 2 : 1;
  g_hash_table_iter_init(&iter, self->records);
  while (g_hash_table_iter_next(&iter, &display, &record)) {
    MlnTrend *trend = &((Record *)record)->trend;
    MlnValue degrees;
    gboolean known = mln_display_get_state(display) == MLN_STATE_ON &&
                     mln_display_get_value(display, MLN_TEMPERATURE, &degrees);

    for (gsize i = 0; full && i < MLN_TREND_POINTS / 2; i++)
      trend->points[i] = MAX(trend->points[2 * i], trend->points[2 * i + 1]);
    trend->len = self->points;
    trend->points[trend->len - 1] =
        (gint8)(known ? CLAMP(degrees.number, G_MININT8 + 1, G_MAXINT8) : MLN_TREND_GAP);
  }
  mln_timer_set_in(&self->sample_timer, self->spacing_ms);
}

static void
mln_health_finalize(GObject *object)
{
  MlnHealth *self = MLN_HEALTH(object);

  mln_timer_stop(&self->sample_timer);
  mln_timer_stop(&self->changed_timer);
  g_hash_table_unref(self->records);
  g_object_unref(self->site);
  G_OBJECT_CLASS(mln_health_parent_class)->finalize(object);
}

static void
mln_health_class_init(MlnHealthClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_health_finalize;
  alert_signal = g_signal_new("alert", MLN_TYPE_HEALTH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 2, MLN_TYPE_DISPLAY, G_TYPE_POINTER);
  g_signal_new("changed", MLN_TYPE_HEALTH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_health_init(MlnHealth *self)
{
  self->limit = G_MAXINT;
  self->spacing_ms = FIRST_SPACING_MS;
  mln_timer_init(&self->changed_timer, emit_changed, self);
  mln_timer_init(&self->sample_timer, take_samples, self);
  mln_timer_set_in(&self->sample_timer, FIRST_SPACING_MS / 3);
}

MlnHealth *
mln_health_new(MlnSite *site)
{
  MlnHealth *self = g_object_new(MLN_TYPE_HEALTH, NULL);

  self->site = g_object_ref(site);
  g_signal_connect_object(mln_site_get_displays(site), "items-changed",
                          G_CALLBACK(on_displays_changed), self, G_CONNECT_SWAPPED);
  on_displays_changed(self);
  return self;
}

const char *
mln_concern_label(MlnConcern concern)
{
  static const char *const labels[] = {
      /* Translators: a display has missed a change that the others took. */
      [MLN_CONCERN_BEHIND] = N_("Behind"),
      [MLN_CONCERN_HOT] = N_("Too hot"),
      [MLN_CONCERN_FAULT] = N_("Fault"),
      [MLN_CONCERN_REPLACED] = N_("New panel"),
      [MLN_CONCERN_UNREACHABLE] = N_("No answer")};

  return concern ? _(labels[concern]) : NULL;
}

MlnConcern
mln_health_get_concern(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? record->concern : MLN_CONCERN_NONE;
}

char *
mln_health_describe(MlnHealth *self, const GPtrArray *displays, MlnConcern *worst)
{
  MlnDisplay *troubled = NULL;
  guint count = 0;

  *worst = MLN_CONCERN_NONE;
  for (guint i = 0; i < displays->len; i++) {
    MlnConcern concern = mln_health_get_concern(self, displays->pdata[i]);

    count += concern ? 1 : 0;
    troubled = concern ? displays->pdata[i] : troubled;
    *worst = MAX(*worst, concern);
  }
  if (count == 1)
    return g_strdup_printf("%s: %s", mln_display_get_title(troubled), mln_concern_label(*worst));
  return count ? g_strdup_printf(
                     ngettext("%u display needs attention", "%u displays need attention", count),
                     count)
               : NULL;
}

void
mln_health_set_limit(MlnHealth *self, int degrees)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);

  self->limit = degrees;
  for (guint i = 0; i < displays->len; i++)
    if (mln_display_get_last_answer(displays->pdata[i]))
      on_changed(self, displays->pdata[i]);
}

int
mln_health_get_limit(MlnHealth *self)
{
  return self->limit;
}

const MlnTrend *
mln_health_get_trend(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? &record->trend : NULL;
}

void
mln_health_keep_no_settings(MlnHealth *self)
{
  self->keeps_no_settings = TRUE;
}

const MlnSettings *
mln_health_get_last_known(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? record->last_known : NULL;
}
