#include "job/health/health.h"

#include "base/text.h"
#include "job/health/swap.h"
#include "model/feature.h"

#include <glib/gi18n.h>

#define FIRST_SPACING_MS 15000
#define NEWS_DELAY_MS 100

/* A display must cool this far below the limit before it can pass it again. */
#define HYSTERESIS 3

typedef struct {
  gboolean answering;
  gboolean hot;
  gboolean swapped;
  MlnConcern concern;
  char *fault;
  MlnSettings *last_known;
  MlnTrend trend;
} Record;

struct _MlnHealth {
  GObject parent_instance;

  MlnSite *site;
  GHashTable *records; /* MlnDisplay -> Record */
  int limit;
  guint points;
  guint spacing_ms;
  MlnTimer timer;
  MlnTimer news;
};

G_DEFINE_FINAL_TYPE(MlnHealth, mln_health, G_TYPE_OBJECT)

static guint event_signal;

static void
record_free(Record *record)
{
  g_free(record->fault);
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
  return record->swapped                   ? MLN_CONCERN_REPLACED
         : record->fault                   ? MLN_CONCERN_FAULT
         : record->hot                     ? MLN_CONCERN_HOT
         : mln_display_get_missed(display) ? MLN_CONCERN_BEHIND
                                           : MLN_CONCERN_NONE;
}

static void
emit_changed(gpointer self)
{
  g_signal_emit_by_name(self, "changed");
}

static void
on_changed(MlnHealth *self, MlnDisplay *display)
{
  Record *record = g_hash_table_lookup(self->records, display);
  if (!record)
    return;

  MlnState state = mln_display_get_state(display);
  gboolean lost = record->answering && state == MLN_STATE_UNREACHABLE;
  if (record->answering && mln_display_get_trouble(display) && !record->swapped)
    keep_settings(record, display);
  record->answering = state == MLN_STATE_ON || state == MLN_STATE_STANDBY ||
                      (record->answering && state == MLN_STATE_STARTING);
  if (lost)
    g_signal_emit(self, event_signal, 0, display, _("It has stopped answering"));

  MlnValue degrees;
  if (mln_display_get_value(display, MLN_TEMPERATURE, &degrees)) {
    g_autofree char *text = !record->hot && degrees.number > self->limit
                                ? g_strdup_printf(_("It is at %d °C, above the limit of %d °C"),
                                                  degrees.number, self->limit)
                                : NULL;

    record->hot = degrees.number > self->limit - (record->hot ? HYSTERESIS : 0);
    if (text)
      g_signal_emit(self, event_signal, 0, display, text);
  }

  g_autofree char *old_fault = record->fault;
  record->fault = mln_display_describe_fault(display);
  if (record->fault && g_strcmp0(record->fault, old_fault) != 0)
    g_signal_emit(self, event_signal, 0, display, record->fault);

  gboolean was_swapped = record->swapped;
  record->swapped = mln_swap_is_noticed(display);
  if (record->swapped && !was_swapped)
    g_signal_emit(self, event_signal, 0, display, _("Another panel answers in its place"));

  if (record->concern != concern_of(record, display) && !mln_timer_is_set(&self->news))
    mln_timer_set_in(&self->news, NEWS_DELAY_MS);
  record->concern = concern_of(record, display);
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
  mln_timer_set_in(&self->timer, self->spacing_ms);
}

static void
mln_health_finalize(GObject *object)
{
  MlnHealth *self = MLN_HEALTH(object);

  mln_timer_stop(&self->timer);
  mln_timer_stop(&self->news);
  g_hash_table_unref(self->records);
  g_object_unref(self->site);
  G_OBJECT_CLASS(mln_health_parent_class)->finalize(object);
}

static void
mln_health_class_init(MlnHealthClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_health_finalize;
  event_signal = g_signal_new("event", MLN_TYPE_HEALTH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL,
                              G_TYPE_NONE, 2, MLN_TYPE_DISPLAY, G_TYPE_STRING);
  g_signal_new("changed", MLN_TYPE_HEALTH, G_SIGNAL_RUN_LAST, 0, NULL, NULL, NULL, G_TYPE_NONE, 0);
}

static void
mln_health_init(MlnHealth *self)
{
  self->limit = G_MAXINT;
  self->spacing_ms = FIRST_SPACING_MS;
  mln_timer_init(&self->news, emit_changed, self);
  mln_timer_init(&self->timer, take_samples, self);
  mln_timer_set_in(&self->timer, FIRST_SPACING_MS / 3);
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

const MlnSettings *
mln_health_get_last_known(MlnHealth *self, MlnDisplay *display)
{
  const Record *record = g_hash_table_lookup(self->records, display);

  return record ? record->last_known : NULL;
}
