#include "base/clock.h"

typedef struct {
  GSource source;
  MlnTimer *timer;
  MlnTime when;
} TimerSource;

static GMutex lock;
static gboolean frozen;
static MlnTime frozen_now;
static GList *frozen_timers;

MlnTime
mln_clock_now(void)
{
  if (!frozen)
    return g_get_monotonic_time();

  g_mutex_lock(&lock);
  MlnTime now = frozen_now;
  g_mutex_unlock(&lock);
  return now;
}

void
mln_clock_freeze(void)
{
  frozen_now = G_TIME_SPAN_DAY;
  frozen = TRUE;
}

MlnTime
mln_clock_next_deadline(void)
{
  MlnTime next = MLN_NEVER;

  g_mutex_lock(&lock);
  for (const GList *l = frozen_timers; l; l = l->next)
    next = MIN(next, ((const TimerSource *)l->data)->when);
  g_mutex_unlock(&lock);
  return next;
}

void
mln_clock_advance_to(MlnTime when)
{
  g_mutex_lock(&lock);
  frozen_now = MAX(frozen_now, when);
  for (const GList *l = frozen_timers; l; l = l->next) {
    TimerSource *source = l->data;

    if (source->when <= frozen_now)
      g_source_set_ready_time(&source->source, 0);
  }
  g_mutex_unlock(&lock);
}

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
  MlnTimer *timer = ((TimerSource *)source)->timer;

  mln_timer_stop(timer);
  timer->func(timer->owner);
  return G_SOURCE_REMOVE;
}

void
mln_timer_init(MlnTimer *timer, MlnTimerFunc func, gpointer owner)
{
  *timer = (MlnTimer){.func = func, .owner = owner};
}

void
mln_timer_set(MlnTimer *timer, MlnTime when)
{
  static GSourceFuncs funcs = {.dispatch = dispatch};

  mln_timer_stop(timer);
  if (when == MLN_NEVER)
    return;

  timer->source = g_source_new(&funcs, sizeof(TimerSource));
  TimerSource *source = (TimerSource *)timer->source;
  source->timer = timer;
  source->when = when;
  g_source_attach(timer->source, g_main_context_get_thread_default());

  if (!frozen) {
    g_source_set_ready_time(timer->source, MAX(when, 0));
    return;
  }
  g_mutex_lock(&lock);
  frozen_timers = g_list_prepend(frozen_timers, source);
  if (when <= frozen_now)
    g_source_set_ready_time(timer->source, 0);
  g_mutex_unlock(&lock);
}

void
mln_timer_set_in(MlnTimer *timer, guint ms)
{
  mln_timer_set(timer, mln_clock_now() + MLN_MS(ms));
}

void
mln_timer_stop(MlnTimer *timer)
{
  if (!timer->source)
    return;

  if (frozen) {
    g_mutex_lock(&lock);
    frozen_timers = g_list_remove(frozen_timers, timer->source);
    g_mutex_unlock(&lock);
  }
  g_source_destroy(timer->source);
  g_clear_pointer(&timer->source, g_source_unref);
}

gboolean
mln_timer_is_set(const MlnTimer *timer)
{
  return timer->source != NULL;
}
