/* The clock and timers behind every wait in the engine. Tests freeze the clock and move it from one
 * timer to the next, so a wait of ten seconds takes no real time. */
#pragma once

#include <glib.h>

/* Monotonic microseconds. */
typedef gint64 MlnTime;

#define MLN_NEVER G_MAXINT64
#define MLN_MS(ms) ((MlnTime)(ms)*1000)

/* Any thread. */
MlnTime mln_clock_now(void);

/* The time of day, in microseconds since 1970. It may jump either way, as when the computer wakes
 * or its clock is set, so timers do not go by it. Any thread. */
gint64 mln_clock_real(void);
/* The same in minutes, and in the local time zone. */
int mln_clock_minute(void);
GDateTime *mln_clock_local(void);
/* @real as ISO 8601 in local time, with its offset. */
char *mln_clock_format(gint64 real);
/* Reads ISO 8601. A date alone, or a time without an offset, is local. */
gboolean mln_clock_parse(const char *text, gint64 *real, GError **error);

/* Sets the time of day, which from then on moves only with the frozen clock. With 0 it is this
 * computer's again. */
void mln_clock_set_real(gint64 real);

/* From now on, only mln_clock_advance_to() moves the clock. Call it before any timer is set. */
void mln_clock_freeze(void);

/* When the earliest timer of any thread is due, or MLN_NEVER if none is set. */
MlnTime mln_clock_next_deadline(void);

/* Moves a frozen clock forward, and wakes every main context that has timers. */
void mln_clock_advance_to(MlnTime when);

/* Tells a frozen clock of work on a helper thread, so that a test can wait for the work before it
 * moves the clock. Hold before starting the thread. Release from the thread, after it has queued
 * its result for the main loop. */
void mln_clock_hold(void);
void mln_clock_release(void);

/* Blocks until every hold has been released. */
void mln_clock_wait_for_holds(void);

typedef void (*MlnTimerFunc)(gpointer owner);

/* A one-shot timer, embedded in its owner and used from one thread. It fires in that thread's
 * default main context. Timers that are due at the same time fire in the order they were set. */
typedef struct {
  MlnTimerFunc func;
  gpointer owner;
  MlnTime when;
  guint64 order;
  GSequenceIter *place; /* its entry in the context's queue; NULL while the timer is not set */
} MlnTimer;

void mln_timer_init(MlnTimer *timer, MlnTimerFunc func, gpointer owner);
void mln_timer_set(MlnTimer *timer, MlnTime when);
void mln_timer_set_in(MlnTimer *timer, guint ms);
void mln_timer_stop(MlnTimer *timer);
gboolean mln_timer_is_set(const MlnTimer *timer);
