#include "engine/poller.h"

#include "display/block.h"
#include "display/standby.h"
#include "engine/health.h"
#include "link/worker.h"
#include "site/intent.h"

#define TICK_MS 250
#define STARTS_PER_TICK 40
#define WATCH_MS 2000
#define HEALTH_MS 60000
#define HEALTHS_PER_COMPARISON 5
#define STALE_MS 15000
#define JUST_NOW_MS 500

/* The intervals grow with the number of displays, so that the work per second is bounded. */
#define STATE_MS_PER_DISPLAY 30
#define WATCH_MS_PER_DISPLAY 150

/* The intended values are spread over several polls, so that a slow line stays responsive. */
#define INTENDED_PER_POLL 16

typedef enum {
  READ_STATE,   /* power and input, and sometimes health or some of the intended values */
  READ_WATCHED, /* the features on screen */
  READ_REST,    /* once, the features that have not been read */
  N_READS,
} Read;

/* One display that is polled. */
typedef struct {
  MlnPoller *poller;
  MlnDisplay *display;
  MlnState state;
  gboolean watched;
  gboolean is_unread;    /* it has not been read since it came on screen */
  gboolean reads_values; /* the last READ_WATCHED asked for more than the power state */
  MlnTime due[N_READS];  /* 0 for at once; MLN_NEVER while the read runs, or is not wanted */
  MlnTime health_due;
  MlnTime comparison_due;
  guint compared;                 /* how many of the intended values this comparison has read */
  GCancellable *reading[N_READS]; /* set while the read runs */
} Record;

typedef struct {
  Record *record;
  Read read;
  GCancellable *cancellable;
} Call;

struct MlnPoller {
  MlnSite *site;
  GHashTable *records; /* MlnDisplay -> Record */
  GPtrArray *order;
  GPtrArray *watched;
  GStrv names;
  gboolean explore;
  gboolean paused;
  gboolean held;
  guint interval_ms;
  guint health_ms;
  MlnTimer timer;
};

static void
stop_read(Record *record, Read read)
{
  g_cancellable_cancel(record->reading[read]);
  record->reading[read] = NULL;
}

static void
record_drop(Record *record)
{
  g_signal_handlers_disconnect_by_data(record->display, record);
  g_ptr_array_remove(record->poller->watched, record);
  for (Read read = 0; read < N_READS; read++)
    stop_read(record, read);
  g_object_unref(record->display);
  g_free(record);
}

static MlnTime
state_interval(const MlnPoller *poller)
{
  return MLN_MS(MAX(poller->interval_ms, poller->order->len * STATE_MS_PER_DISPLAY));
}

static void
on_read(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autofree Call *call = user_data;
  g_autoptr(GCancellable) cancellable = call->cancellable;
  g_autoptr(MlnOutcome) outcome = mln_display_finish(MLN_DISPLAY(source), result);

  /* After stop_read(), the record may have been freed. */
  if (g_cancellable_is_cancelled(cancellable))
    return;

  Record *record = call->record;
  const MlnPoller *poller = record->poller;
  MlnTime wait = call->read == READ_WATCHED && !outcome->connection
                     ? MLN_MS(WATCH_MS + poller->watched->len * WATCH_MS_PER_DISPLAY)
                     : state_interval(poller);
  record->reading[call->read] = NULL;
  if (call->read == READ_WATCHED && (record->reads_values || outcome->connection))
    record->is_unread = FALSE;
  /* The next read may have been made due while this one ran. */
  if (record->due[call->read] == MLN_NEVER && !poller->paused)
    record->due[call->read] =
        mln_clock_now() + (mln_error_is_cancelled(outcome->connection) ? 0 : wait);
}

static gboolean
is_worth_reading(MlnDisplay *display, const char *name)
{
  MlnReading reading = mln_display_get_reading(display, name);
  const MlnFeature *feature = reading.feature;

  if (!feature || !(feature->access & MLN_ACCESS_READ) || reading.refused ||
      reading.state == MLN_READING_PENDING)
    return FALSE;
  if (mln_display_get_state(display) != MLN_STATE_ON &&
      !mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_IN_STANDBY))
    return FALSE;
  return !mln_feature_has_flag(feature, MLN_FEATURE_FLAG_CONSTANT) ||
         reading.state != MLN_READING_CONFIRMED;
}

static void
add_name(GPtrArray *names, MlnDisplay *display, const char *name)
{
  const char *blocker = mln_display_get_blocker(display, name);

  if (is_worth_reading(display, name))
    g_ptr_array_add(names, (gpointer)name);
  /* The state may be ended with the remote control. */
  if (blocker)
    g_ptr_array_add(names, (gpointer)blocker);
}

static void
add_health_names(GPtrArray *names, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);

  add_name(names, display, MLN_TEMPERATURE);
  add_name(names, display, MLN_DIAGNOSIS);
  add_name(names, display, MLN_SIGNAL_PRESENT);
  add_name(names, display, MLN_OPERATING_HOURS);
  /* These tell whether silence in standby is a failure, and can only be read before standby. */
  for (guint i = 0; model && i < model->n_features; i++)
    if (mln_feature_decides_waking(&model->features[i]))
      add_name(names, display, model->features[i].name);
  if (!*mln_display_get_field(display, MLN_FIELD_MAC))
    add_name(names, display, MLN_MAC_ADDRESS);
  /* The serial number is read again, since the panel may have been replaced between two polls. */
  if (mln_display_get_reading(display, MLN_SERIAL_NUMBER).state == MLN_READING_CONFIRMED)
    g_ptr_array_add(names, (gpointer)MLN_SERIAL_NUMBER);
}

static MlnTime
health_interval(const MlnPoller *poller)
{
  return MLN_MS(MAX(poller->health_ms, poller->order->len * STATE_MS_PER_DISPLAY * 4));
}

static void
add_intended_names(GPtrArray *names, Record *record)
{
  g_autoptr(MlnSettings) all = mln_intent_list_names(record->poller->site, record->display);
  guint enough = names->len + INTENDED_PER_POLL;

  for (; record->compared < all->len && names->len < enough; record->compared++)
    add_name(names, record->display, all->items[record->compared].name);
  if (record->compared >= all->len) {
    record->compared = 0;
    record->comparison_due =
        mln_clock_now() + health_interval(record->poller) * HEALTHS_PER_COMPARISON;
  }
}

static void
add_state_names(GPtrArray *names, Record *record)
{
  MlnDisplay *display = record->display;
  g_autoptr(MlnSettings) doubts = mln_intent_list_doubts(record->poller->site, display);

  add_name(names, display, MLN_INPUT);
  add_name(names, display, MLN_SERIAL_NUMBER);
  if (record->state == MLN_STATE_ON && mln_clock_now() >= record->health_due) {
    record->health_due = mln_clock_now() + health_interval(record->poller);
    add_health_names(names, display);
  }
  /* A display in standby is asked too, because some models give their timers there. */
  if (mln_clock_now() >= record->comparison_due)
    add_intended_names(names, record);
  /* A new panel may differ in everything, so those that were read longest ago go first. */
  for (guint count = 0; count < INTENDED_PER_POLL && doubts->len > 0; count++) {
    const char *oldest = doubts->items[0].name;

    for (guint i = 1; i < doubts->len; i++)
      if (mln_display_get_reading(display, doubts->items[i].name).read_at <
          mln_display_get_reading(display, oldest).read_at)
        oldest = doubts->items[i].name;
    add_name(names, display, oldest);
    mln_settings_remove(doubts, oldest);
  }
}

/* For several displays, this adds only the optional features, which decide whether a row is shown.
 * The others are read when their page is opened. */
static void
add_if_unread(GPtrArray *names, const Record *record, const MlnFeature *feature)
{
  MlnReadingState state = mln_display_get_reading(record->display, feature->name).state;

  if (state == MLN_READING_NONE ||
      (state == MLN_READING_UNKNOWN && record->poller->watched->len == 1))
    add_name(names, record->display, feature->name);
}

/* A rare feature is left until it is on screen, unless the row of another depends on it. */
static void
add_unread_names(GPtrArray *names, const Record *record)
{
  const MlnModel *model = mln_display_get_model(record->display);

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    const MlnFeature *aids[] = {feature->needs, feature->offered_by, feature->otherwise};

    if (!mln_feature_has_flag(feature, MLN_FEATURE_FLAG_MORE))
      add_if_unread(names, record, feature);
    else if (!g_strv_contains((const char *const *)record->poller->names, feature->name))
      continue;
    for (gsize i = 0; i < G_N_ELEMENTS(aids); i++)
      if (aids[i] && mln_feature_has_flag(aids[i], MLN_FEATURE_FLAG_MORE) &&
          !g_ptr_array_find(names, aids[i]->name, NULL))
        add_if_unread(names, record, aids[i]);
  }
}

/* Those that were never read go first, since their rows are still empty. */
static void
add_watched_names(GPtrArray *names, const Record *record)
{
  g_autoptr(GPtrArray) known = g_ptr_array_new();

  for (char **name = record->poller->names; *name; name++)
    add_name(mln_display_get_reading(record->display, *name).read_at ? known : names,
             record->display, *name);
  g_ptr_array_extend(names, known, NULL, NULL);
}

static GPtrArray *
list_names(Record *record, Read read)
{
  GPtrArray *names = g_ptr_array_new_null_terminated(0, NULL, TRUE);
  gboolean answering = record->state == MLN_STATE_ON || record->state == MLN_STATE_STANDBY;
  MlnReading power = mln_display_get_reading(record->display, MLN_POWER);
  gboolean power_is_fresh = answering && power.state == MLN_READING_CONFIRMED &&
                            mln_clock_now() < power.read_at + MLN_MS(JUST_NOW_MS);

  if (read == READ_WATCHED)
    record->reads_values = answering;
  if (read != READ_REST && !(power_is_fresh && record->due[read] == 0))
    g_ptr_array_add(names, (gpointer)MLN_POWER);
  if (!answering)
    return names;

  if (read == READ_STATE)
    add_state_names(names, record);
  else if (read == READ_REST)
    add_unread_names(names, record);
  else
    add_watched_names(names, record);
  return names;
}

static gboolean
start_if_due(Record *record, Read read)
{
  if (record->reading[read] || record->due[read] > mln_clock_now())
    return FALSE;

  g_autoptr(GPtrArray) names = list_names(record, read);
  record->due[read] = MLN_NEVER;
  if (names->len == 0 && read != READ_REST)
    g_ptr_array_add(names, (gpointer)MLN_POWER);
  if (names->len == 0)
    return FALSE;

  Call call = {.record = record, .read = read, .cancellable = g_cancellable_new()};
  record->reading[read] = call.cancellable;
  mln_display_read_async(record->display, (const char *const *)names->pdata,
                         read == READ_WATCHED ? MLN_PRIORITY_VISIBLE : MLN_PRIORITY_BACKGROUND,
                         call.cancellable, on_read, g_memdup2(&call, sizeof call));
  return TRUE;
}

static void
tick(gpointer owner)
{
  MlnPoller *poller = owner;
  guint started = 0;

  if (poller->held)
    return;
  for (guint i = 0; i < poller->watched->len; i++) {
    start_if_due(poller->watched->pdata[i], READ_WATCHED);
    if (poller->explore)
      start_if_due(poller->watched->pdata[i], READ_REST);
  }
  for (guint i = 0; i < poller->order->len && started < STARTS_PER_TICK; i++)
    started += start_if_due(poller->order->pdata[i], READ_STATE) ? 1 : 0;
  mln_timer_set_in(&poller->timer, started == STARTS_PER_TICK ? TICK_MS / 5 : TICK_MS);
}

static void
hurry(Record *record)
{
  memset(record->due, 0, sizeof record->due);
  if (record->watched)
    mln_timer_set(&record->poller->timer, 0);
}

/* Makes every read due. While paused, that goes only for what is on screen, unless a state read has
 * been asked for already. */
static void
refresh(Record *record)
{
  gboolean may_ask = !record->poller->paused || record->due[READ_STATE] == 0;

  if (may_ask || record->watched)
    hurry(record);
  if (!may_ask)
    record->due[READ_STATE] = MLN_NEVER;
}

static void
on_changed(MlnDisplay *display, Record *record)
{
  MlnState state = mln_display_get_status(display)->state;

  if (state == record->state)
    return;
  record->state = state;
  if (state == MLN_STATE_ON || state == MLN_STATE_STANDBY || state == MLN_STATE_CONNECTING) {
    record->health_due = 0;
    record->comparison_due = 0;
    record->compared = 0;
    refresh(record);
  }
}

static void
on_written(MlnDisplay *display, const MlnOutcome *outcome, Record *record)
{
  for (guint i = 0; i < outcome->len; i++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(display), outcome->items[i].name);

    if (feature && (feature->kind == MLN_KIND_ACTION || feature->stage <= MLN_STAGE_MODE))
      refresh(record);
  }
}

static void
on_displays_changed(MlnPoller *poller)
{
  g_autoptr(GPtrArray) displays = mln_site_list_displays(poller->site);
  g_autoptr(GHashTable) old = poller->records;

  poller->records = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)record_drop);
  g_ptr_array_set_size(poller->order, 0);
  for (guint i = 0; i < displays->len; i++) {
    MlnDisplay *display = displays->pdata[i];
    Record *record = NULL;

    if (!old || !g_hash_table_steal_extended(old, display, NULL, (gpointer *)&record)) {
      record = g_new(Record, 1);
      *record = (Record){.poller = poller,
                         .display = g_object_ref(display),
                         .state = mln_display_get_status(display)->state,
                         .due[READ_STATE] = poller->paused ? MLN_NEVER : 0};
      g_signal_connect(display, "changed", G_CALLBACK(on_changed), record);
      g_signal_connect(display, "written", G_CALLBACK(on_written), record);
    }
    g_hash_table_insert(poller->records, display, record);
    g_ptr_array_add(poller->order, record);
  }
}

MlnPoller *
mln_poller_new(MlnSite *site)
{
  MlnPoller *poller = g_new(MlnPoller, 1);

  *poller = (MlnPoller){.site = g_object_ref(site),
                        .order = g_ptr_array_new(),
                        .watched = g_ptr_array_new(),
                        .interval_ms = 10000,
                        .health_ms = HEALTH_MS};
  mln_timer_init(&poller->timer, tick, poller);
  mln_timer_set_in(&poller->timer, TICK_MS);
  g_signal_connect_swapped(mln_site_get_displays(site), "items-changed",
                           G_CALLBACK(on_displays_changed), poller);
  on_displays_changed(poller);
  return poller;
}

void
mln_poller_free(MlnPoller *poller)
{
  mln_poller_set_paused(poller, FALSE);
  g_signal_handlers_disconnect_by_data(mln_site_get_displays(poller->site), poller);
  mln_timer_stop(&poller->timer);
  g_hash_table_unref(poller->records);
  g_ptr_array_unref(poller->order);
  g_ptr_array_unref(poller->watched);
  g_strfreev(poller->names);
  g_object_unref(poller->site);
  g_free(poller);
}

void
mln_poller_set_interval(MlnPoller *poller, guint seconds)
{
  poller->interval_ms = seconds * 1000;
}

void
mln_poller_set_health_interval(MlnPoller *poller, guint seconds)
{
  poller->health_ms = seconds * 1000;
}

void
mln_poller_set_held(MlnPoller *poller, gboolean held)
{
  if (poller->held && !held)
    mln_timer_set(&poller->timer, 0);
  poller->held = held;
}

static void
take_yielding(gpointer paused)
{
  mln_link_set_yielding(paused != NULL);
}

void
mln_lines_set_yielding(gboolean yielding)
{
  mln_worker_post(take_yielding, GINT_TO_POINTER(yielding));
}

void
mln_poller_set_paused(MlnPoller *poller, gboolean paused)
{
  if (paused == poller->paused)
    return;

  poller->paused = paused;
  for (guint i = 0; i < poller->order->len; i++)
    for (Read read = 0; read < N_READS; read++) {
      Record *record = poller->order->pdata[i];

      stop_read(record, read);
      record->due[read] = paused ? MLN_NEVER : 0;
    }
  mln_lines_set_yielding(paused);
}

void
mln_poller_watch(MlnPoller *poller, const GPtrArray *displays, const char *const *names,
                 gboolean explore)
{
  for (guint i = 0; i < poller->watched->len; i++) {
    Record *record = poller->watched->pdata[i];

    record->watched = FALSE;
    stop_read(record, READ_WATCHED);
    stop_read(record, READ_REST);
  }
  g_ptr_array_set_size(poller->watched, 0);
  g_strfreev(poller->names);
  poller->names = names ? g_strdupv((GStrv)names) : g_new0(char *, 1);
  poller->explore = explore;

  for (guint i = 0; displays && i < displays->len; i++) {
    Record *record = g_hash_table_lookup(poller->records, displays->pdata[i]);
    if (!record)
      continue;

    record->watched = TRUE;
    record->is_unread = TRUE;
    record->due[READ_WATCHED] = 0;
    record->due[READ_REST] = 0;
    g_ptr_array_add(poller->watched, record);
    mln_display_age(record->display, mln_clock_now() - MLN_MS(STALE_MS));
  }
  mln_timer_set(&poller->timer, 0);
}

guint
mln_poller_count_unread(const MlnPoller *poller)
{
  guint count = 0;

  for (guint i = 0; i < poller->watched->len; i++) {
    const Record *record = poller->watched->pdata[i];

    count += record->is_unread && !mln_display_is_planned(record->display) ? 1 : 0;
  }
  return count;
}

void
mln_poller_hurry(MlnPoller *poller, MlnDisplay *display)
{
  for (guint i = 0; i < poller->order->len; i++) {
    Record *record = poller->order->pdata[i];

    if (!display || record->display == display) {
      record->health_due = 0;
      record->comparison_due = 0;
      hurry(record);
    }
  }
}
