#include "engine/health.h"

#include "base/text.h"
#include "display/standby.h"
#include "engine/drift.h"
#include "engine/turns.h"
#include "model/feature.h"
#include "site/intent.h"
#include "site/redrawn.h"
#include "site/swap.h"

#include <glib/gi18n.h>

#define FIRST_SPACING_MS 15000
#define CHANGED_DELAY_MS 100

/* Comparing with the intent goes in slices, so that a large site does not stall the window. Every
 * display is compared now and then, since a timer's hour passes without any news. */
#define SLICE_MS 250
#define DISPLAYS_PER_SLICE 40
#define SWEEP_MS 60000
#define DISPLAYS_PER_MS 2

/* A display must cool this far below the limit before it stops counting as hot. */
#define HYSTERESIS 3

typedef struct {
  gboolean answering;
  gboolean has[MLN_N_TROUBLES];
  MlnConcern concern;
  char *fault;
  MlnDrift drift;
  MlnTurns *turns; /* NULL until its serial number has been read */
  gboolean is_due; /* it is waiting to be compared with its intent */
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
  GQueue due; /* references to the MlnDisplay that are to be compared */
  MlnTimer slice_timer;
  MlnTimer sweep_timer;
};

G_DEFINE_FINAL_TYPE(MlnHealth, mln_health, G_TYPE_OBJECT)

static guint alert_signal;

static void
record_free(Record *record)
{
  g_free(record->fault);
  mln_drift_clear(&record->drift);
  g_clear_pointer(&record->turns, mln_turns_free);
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

static gboolean
is_lost(const MlnHealth *self, MlnDisplay *display)
{
  return mln_display_get_state(display) == MLN_STATE_UNREACHABLE &&
         !mln_intent_expects_silence(self->site, display);
}

static MlnConcern
concern_of(const MlnHealth *self, const Record *record, MlnDisplay *display)
{
  if (record->has[MLN_TROUBLE_SHARED_ID])
    return MLN_CONCERN_SHARED_ID;
  if (mln_display_get_state(display) == MLN_STATE_PLANNED)
    return MLN_CONCERN_NONE;
  if (is_lost(self, display))
    return MLN_CONCERN_UNREACHABLE;
  if (record->has[MLN_TROUBLE_CONFLICT])
    return MLN_CONCERN_CONFLICT;
  return record->has[MLN_TROUBLE_SWAPPED]                             ? MLN_CONCERN_REPLACED
         : record->fault                                              ? MLN_CONCERN_FAULT
         : record->has[MLN_TROUBLE_HOT]                               ? MLN_CONCERN_HOT
         : mln_display_get_missed(display) || record->drift.count > 0 ? MLN_CONCERN_DIFFERS
                                                                      : MLN_CONCERN_NONE;
}

static void
emit_changed(gpointer self)
{
  g_signal_emit_by_name(self, "changed");
}

const char *
mln_trouble_describe_end(MlnTrouble trouble)
{
  static const char *const endings[MLN_N_TROUBLES] = {
      N_("It answers again"),
      N_("It has cooled down"),
      N_("It no longer reports a fault"),
      N_("It has a signal again"),
      N_("The original panel answers again"),
      N_("It is as intended again"),
      N_("Only one display answers at its address again"),
      N_("It has its monitor ID to itself again")};

  return _(endings[trouble]);
}

/* Records whether @display has @trouble, and raises an alert if that is a change. */
static void
note(MlnHealth *self, MlnDisplay *display, MlnTrouble trouble, gboolean has, const char *text)
{
  Record *record = g_hash_table_lookup(self->records, display);

  if (record->has[trouble] == has)
    return;
  record->has[trouble] = has;
  g_signal_emit(self, alert_signal, 0, display,
                &(MlnAlert){trouble, !has, has ? text : mln_trouble_describe_end(trouble)});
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
judge_id(MlnHealth *self, MlnDisplay *display)
{
  note(self, display, MLN_TROUBLE_SHARED_ID, mln_swap_is_id_shared(self->site, display),
       _("Another panel answers to its monitor ID as well"));
}

static void
judge_presence(MlnHealth *self, Record *record, MlnDisplay *display)
{
  MlnState state = mln_display_get_state(display);
  const GError *trouble = mln_display_get_trouble(display);
  gboolean was_answering = record->answering;

  judge_id(self, display);
  if (was_answering && trouble && !record->has[MLN_TROUBLE_SWAPPED] &&
      !mln_swap_is_noticed(display) && !self->keeps_no_settings)
    keep_settings(record, display);
  record->answering = state == MLN_STATE_ON || state == MLN_STATE_STANDBY ||
                      (was_answering && state == MLN_STATE_STARTING);
  /* One that was silent already may yet be woken. */
  if (record->answering ||
      (is_lost(self, display) && (was_answering || !mln_display_is_being_switched_on(display))))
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

static void
tell_of_change(MlnHealth *self)
{
  if (!mln_timer_is_set(&self->changed_timer))
    mln_timer_set_in(&self->changed_timer, CHANGED_DELAY_MS);
}

static void
update_concern(MlnHealth *self, Record *record, MlnDisplay *display)
{
  MlnConcern concern = concern_of(self, record, display);

  if (concern != record->concern)
    tell_of_change(self);
  record->concern = concern;
}

static void
plan_comparison(MlnHealth *self, MlnDisplay *display)
{
  Record *record = g_hash_table_lookup(self->records, display);

  if (!record || record->is_due)
    return;
  record->is_due = TRUE;
  g_queue_push_tail(&self->due, g_object_ref(display));
  if (!mln_timer_is_set(&self->slice_timer))
    mln_timer_set_in(&self->slice_timer, SLICE_MS);
}

static void
plan_all_comparisons(MlnHealth *self)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->site);

  for (guint i = 0; i < displays->len; i++)
    plan_comparison(self, displays->pdata[i]);
  mln_timer_set_in(&self->sweep_timer, SWEEP_MS);
}

/* Edits come in bursts, so the whole site is gone through once after them. In a large site
 * a burst lasts for as long as its displays take to answer for the first time. */
static void
on_edited(MlnHealth *self)
{
  guint delay_ms = MAX(SLICE_MS, g_hash_table_size(self->records) / DISPLAYS_PER_MS);

  mln_timer_set(&self->sweep_timer,
                MIN(self->sweep_timer.when, mln_clock_now() + MLN_MS(delay_ms)));
}

/* A tile is judged against the power and the input of the others. */
static void
on_light_changed(MlnHealth *self, GParamSpec *pspec, MlnDisplay *display)
{
  guint tile;
  MlnWall *wall = mln_site_find_wall_of(self->site, display, &tile);

  for (guint i = 0; wall && i < mln_wall_count_tiles(wall); i++)
    plan_comparison(self, mln_wall_get_tile(wall, i));
}

static void
judge_intent(MlnHealth *self, Record *record, MlnDisplay *display)
{
  g_auto(MlnDriftNews) news = mln_drift_update(&record->drift, self->site, display);

  if (news.is_different)
    tell_of_change(self);
  judge_presence(self, record, display);
  update_concern(self, record, display);
  /* Each further setting raises a new alert. */
  record->has[MLN_TROUBLE_DRIFT] &= !news.text;
  note(self, display, MLN_TROUBLE_DRIFT, news.has_drift, news.text);
}

/* A panel is not called new while it may yet turn out to be taking turns with the old one. */
static void
judge_panel(MlnHealth *self, Record *record, MlnDisplay *display)
{
  gboolean is_connecting = mln_display_get_state(display) == MLN_STATE_CONNECTING;
  MlnValue serial;

  if (is_connecting)
    g_clear_pointer(&record->turns, mln_turns_free);

  const char *conflict = mln_turns_get_conflict(record->turns);
  note(self, display, MLN_TROUBLE_CONFLICT, conflict != NULL, conflict);
  if (!conflict && !mln_turns_is_checking(record->turns) &&
      (is_connecting || mln_display_get_value(display, MLN_SERIAL_NUMBER, &serial)))
    note(self, display, MLN_TROUBLE_SWAPPED, mln_swap_is_noticed(display),
         _("Another panel answers in its place"));
  update_concern(self, record, display);
}

static void
on_turns_checked(MlnDisplay *display, gpointer owner)
{
  MlnHealth *self = owner;

  judge_panel(self, g_hash_table_lookup(self->records, display), display);
}

static void
on_answered(MlnHealth *self, const MlnCommand *command, MlnDisplay *display)
{
  Record *record = g_hash_table_lookup(self->records, display);

  if (record && g_str_equal(command->features[0]->name, MLN_SERIAL_NUMBER)) {
    if (!record->turns)
      record->turns = mln_turns_new(self->site, display, on_turns_checked, self);
    mln_turns_note_serial(record->turns);
    judge_panel(self, record, display);
  }
  if (record && record->drift.is_in_doubt)
    plan_comparison(self, display);
}

static void
compare_slice(MlnHealth *self)
{
  for (guint left = MIN(self->due.length, DISPLAYS_PER_SLICE); left > 0; left--) {
    g_autoptr(MlnDisplay) display = g_queue_pop_head(&self->due);
    Record *record = g_hash_table_lookup(self->records, display);

    if (record) {
      record->is_due = FALSE;
      judge_intent(self, record, display);
    }
  }
  if (self->due.length > 0 && !mln_timer_is_set(&self->slice_timer))
    mln_timer_set_in(&self->slice_timer, SLICE_MS / 10);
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
  judge_panel(self, record, display);
  plan_comparison(self, display);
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
      record->concern = concern_of(self, record, displays->pdata[i]);
      record->trend.len = self->points;
      memset(record->trend.points, MLN_TREND_GAP, sizeof record->trend.points);
      g_signal_connect_object(displays->pdata[i], "changed", G_CALLBACK(on_changed), self,
                              G_CONNECT_SWAPPED);
      g_signal_connect_object(displays->pdata[i], "answered", G_CALLBACK(on_answered), self,
                              G_CONNECT_SWAPPED);
      g_signal_connect_object(displays->pdata[i], "notify::state", G_CALLBACK(on_light_changed),
                              self, G_CONNECT_SWAPPED);
      g_signal_connect_object(displays->pdata[i], "notify::input-label",
                              G_CALLBACK(on_light_changed), self, G_CONNECT_SWAPPED);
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
  mln_timer_stop(&self->slice_timer);
  mln_timer_stop(&self->sweep_timer);
  g_queue_clear_full(&self->due, g_object_unref);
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
  mln_timer_init(&self->slice_timer, (MlnTimerFunc)compare_slice, self);
  mln_timer_init(&self->sweep_timer, (MlnTimerFunc)plan_all_comparisons, self);
  mln_timer_set_in(&self->sweep_timer, SWEEP_MS);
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
  g_signal_connect_object(site, "edited", G_CALLBACK(on_edited), self, G_CONNECT_SWAPPED);
  g_signal_connect_object(site, "intended", G_CALLBACK(plan_comparison), self, G_CONNECT_SWAPPED);
  on_displays_changed(self);

  /* A wall may be redrawn before any of its tiles has been judged. */
  g_autoptr(GPtrArray) displays = mln_site_list_displays(site);
  for (guint i = 0; i < displays->len; i++)
    mln_redrawn_settle(site, displays->pdata[i]);
  return self;
}

const char *
mln_trouble_name(MlnTrouble trouble)
{
  static const char *const names[MLN_N_TROUBLES] = {
      "unreachable", "hot", "fault", "no-signal", "swapped", "drift", "conflict", "shared-id"};

  return names[trouble];
}

const char *
mln_alert_get_event(const MlnAlert *alert)
{
  return alert->has_ended ? "back" : mln_trouble_name(alert->trouble);
}

const char *
mln_concern_label(MlnConcern concern)
{
  static const char *const labels[] = {/* Translators: a display does not hold what it should. */
                                       [MLN_CONCERN_DIFFERS] = N_("Wrong setting"),
                                       [MLN_CONCERN_HOT] = N_("Too hot"),
                                       [MLN_CONCERN_FAULT] = N_("Fault"),
                                       [MLN_CONCERN_REPLACED] = N_("New panel"),
                                       [MLN_CONCERN_CONFLICT] = N_("Address conflict"),
                                       [MLN_CONCERN_SHARED_ID] = N_("Shared ID"),
                                       [MLN_CONCERN_UNREACHABLE] = N_("No answer")};

  return concern ? _(labels[concern]) : NULL;
}

MlnConcern
mln_health_get_concern(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? record->concern : MLN_CONCERN_NONE;
}

const char *
mln_health_get_conflict(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? mln_turns_get_conflict(record->turns) : NULL;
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
    if (mln_display_get_last_answer(displays->pdata[i]) ||
        mln_display_get_trouble(displays->pdata[i]))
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
