#include "base/clock.h"

#include "base/error.h"
#include "base/text.h"

#include <glib/gi18n.h>

/* One GSource serves all the timers of a main context. A source for each timer would be slow,
 * because GLib checks every source in every iteration. */
typedef struct {
  GSource source;
  GMainContext *context;
  GSequence *timers; /* the soonest first */
} MlnTimerQueue;

static GMutex lock;
static GSList *queues;
static guint64 last_order;
static gboolean frozen;
static MlnTime frozen_now;
static gint64
    real_offset; /* from the frozen clock to the time of day; 0 unless that has been set */
static guint holds;
static GCond released;

static MlnTime
now_locked(void)
{
  return frozen ? frozen_now : g_get_monotonic_time();
}

MlnTime
mln_clock_now(void)
{
  if (!frozen)
    return g_get_monotonic_time();

  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  return frozen_now;
}

gint64
mln_clock_real(void)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  return real_offset ? now_locked() + real_offset : g_get_real_time();
}

void
mln_clock_set_real(gint64 real)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  real_offset = real ? real - now_locked() : 0;
}

int
mln_clock_minute(void)
{
  return (int)(mln_clock_real() / G_TIME_SPAN_MINUTE);
}

GDateTime *
mln_clock_local(void)
{
  gint64 real = mln_clock_real();
  g_autoptr(GDateTime) second = g_date_time_new_from_unix_local(real / G_USEC_PER_SEC);

  return g_date_time_add(second, real % G_USEC_PER_SEC);
}

char *
mln_clock_format(gint64 real)
{
  g_autoptr(GDateTime) time = g_date_time_new_from_unix_local(real / G_USEC_PER_SEC);

  return time ? g_date_time_format(time, "%FT%T%:z") : g_strdup("");
}

gboolean
mln_clock_parse(const char *text, gint64 *real, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  g_autoptr(GRegex) form =
      g_regex_new("^(\\d{4}-\\d\\d-\\d\\d)(?:[Tt ](\\d\\d:\\d\\d)(:[\\d.]+)?(.*))?$",
                  G_REGEX_DEFAULT, G_REGEX_MATCH_DEFAULT, NULL);
  g_auto(GStrv) parts = g_regex_split(form, clean, G_REGEX_MATCH_DEFAULT);
  guint count = g_strv_length(parts);
  /* GLib takes neither a date alone nor a time without its seconds. */
  g_autofree char *whole = count < 3 ? g_strdup(clean)
                                     : g_strconcat(parts[1], "T", count > 3 ? parts[2] : "00:00",
                                                   count > 4 && *parts[3] ? parts[3] : ":00",
                                                   count > 5 ? parts[4] : "", NULL);
  g_autoptr(GTimeZone) local = g_time_zone_new_local();
  g_autoptr(GDateTime) time = g_date_time_new_from_iso8601(whole, local);

  if (!time)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“%s” is not a time: give one such as 2026-03-01 or 2026-03-01T18:00"),
                    clean);
  *real = g_date_time_to_unix(time) * G_USEC_PER_SEC + g_date_time_get_microsecond(time);
  return TRUE;
}

void
mln_clock_freeze(void)
{
  frozen_now = G_TIME_SPAN_DAY;
  frozen = TRUE;
}

static MlnTimer *
soonest_locked(const MlnTimerQueue *queue)
{
  GSequenceIter *first = g_sequence_get_begin_iter(queue->timers);

  return g_sequence_iter_is_end(first) ? NULL : g_sequence_get(first);
}

MlnTime
mln_clock_next_deadline(void)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  MlnTime next = MLN_NEVER;

  for (const GSList *l = queues; l; l = l->next) {
    const MlnTimer *timer = soonest_locked(l->data);

    if (timer)
      next = MIN(next, timer->when);
  }
  return next;
}

void
mln_clock_advance_to(MlnTime when)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  frozen_now = MAX(frozen_now, when);
  for (const GSList *l = queues; l; l = l->next)
    g_main_context_wakeup(((const MlnTimerQueue *)l->data)->context);
}

void
mln_clock_hold(void)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  holds++;
}

void
mln_clock_release(void)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  holds--;
  g_cond_broadcast(&released);
}

void
mln_clock_wait_for_holds(void)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  while (holds > 0)
    g_cond_wait(&released, &lock);
}

static gboolean
prepare(GSource *source, int *timeout_ms)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  const MlnTimer *timer = soonest_locked((MlnTimerQueue *)source);
  MlnTime left = timer ? MAX(timer->when - now_locked(), 0) : MLN_NEVER;

  *timeout_ms = !timer || frozen ? -1 : (int)MIN((left + 999) / 1000, G_MAXINT);
  return left == 0;
}

static gboolean
check(GSource *source)
{
  int unused;

  return prepare(source, &unused);
}

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
  g_mutex_lock(&lock);
  MlnTime now = now_locked();
  guint64 order = last_order;
  MlnTimer *timer;

  /* A timer that a callback sets here waits for the next iteration. Otherwise a timer that keeps
   * setting itself would starve the other sources. */
  while ((timer = soonest_locked((MlnTimerQueue *)source)) && timer->when <= now &&
         timer->order <= order) {
    g_clear_pointer(&timer->place, g_sequence_remove);
    g_mutex_unlock(&lock);
    timer->func(timer->owner);
    g_mutex_lock(&lock);
  }
  g_mutex_unlock(&lock);
  return G_SOURCE_CONTINUE;
}

static void
finalize(GSource *source)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);
  MlnTimerQueue *queue = (MlnTimerQueue *)source;

  queues = g_slist_remove(queues, queue);
  for (MlnTimer *timer; (timer = soonest_locked(queue));)
    g_clear_pointer(&timer->place, g_sequence_remove);
  g_sequence_free(queue->timers);
}

/* The queue of the calling thread's default context. It is made on first use, and freed with the
 * context. */
static MlnTimerQueue *
own_queue_locked(void)
{
  static GSourceFuncs funcs = {
      .prepare = prepare, .check = check, .dispatch = dispatch, .finalize = finalize};
  GMainContext *context = g_main_context_get_thread_default();

  if (!context)
    context = g_main_context_default();
  for (const GSList *l = queues; l; l = l->next)
    if (((const MlnTimerQueue *)l->data)->context == context)
      return l->data;

  g_autoptr(GSource) source = g_source_new(&funcs, sizeof(MlnTimerQueue));
  MlnTimerQueue *queue = (MlnTimerQueue *)source;
  queue->context = context;
  queue->timers = g_sequence_new(NULL);
  queues = g_slist_prepend(queues, queue);
  g_source_set_can_recurse(source, TRUE);
  g_source_attach(source, context);
  return queue;
}

static int
by_time(gconstpointer a, gconstpointer b, gpointer unused)
{
  const MlnTimer *first = a;
  const MlnTimer *second = b;

  if (first->when != second->when)
    return first->when < second->when ? -1 : 1;
  return (first->order > second->order) - (first->order < second->order);
}

void
mln_timer_init(MlnTimer *timer, MlnTimerFunc func, gpointer owner)
{
  *timer = (MlnTimer){.func = func, .owner = owner};
}

void
mln_timer_set(MlnTimer *timer, MlnTime when)
{
  g_autoptr(GMutexLocker) locker = g_mutex_locker_new(&lock);

  g_clear_pointer(&timer->place, g_sequence_remove);
  if (when == MLN_NEVER)
    return;
  /* A time in the past counts as now, so the timer cannot overtake others that are already due. */
  timer->when = MAX(when, now_locked());
  timer->order = ++last_order;
  timer->place = g_sequence_insert_sorted(own_queue_locked()->timers, timer, by_time, NULL);
}

void
mln_timer_set_in(MlnTimer *timer, guint ms)
{
  mln_timer_set(timer, mln_clock_now() + MLN_MS(ms));
}

void
mln_timer_stop(MlnTimer *timer)
{
  mln_timer_set(timer, MLN_NEVER);
}

gboolean
mln_timer_is_set(const MlnTimer *timer)
{
  return timer->place != NULL;
}
