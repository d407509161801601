/* The clock behind every protocol wait. Tests freeze it and step it, so they keep the manuals'
 * waits without sitting through them. */
#pragma once

#include <glib.h>

/* Monotonic microseconds. */
typedef gint64 MlnTime;

#define MLN_NEVER G_MAXINT64
#define MLN_MS(ms) ((MlnTime)(ms)*1000)

/* Any thread. */
MlnTime mln_clock_now(void);

/* Stops time for good. Call it before any timer is set. */
void mln_clock_freeze(void);

/* When the next timer of a frozen clock is due, or MLN_NEVER. */
MlnTime mln_clock_next_deadline(void);

/* Moves a frozen clock forward, and wakes the timers that are then due. */
void mln_clock_advance_to(MlnTime when);

typedef void (*MlnTimerFunc)(gpointer owner);

/* A one-shot timer, embedded in its owner and used from one thread. It fires in that thread's
 * default context, and costs the main loop nothing while it is not set. */
typedef struct {
  MlnTimerFunc func;
  gpointer owner;
  MlnTime when;
  guint64 order;
  GSequenceIter *place; /* NULL while it is not set */
} MlnTimer;

void mln_timer_init(MlnTimer *timer, MlnTimerFunc func, gpointer owner);
void mln_timer_set(MlnTimer *timer, MlnTime when);
void mln_timer_set_in(MlnTimer *timer, guint ms);
void mln_timer_stop(MlnTimer *timer);
gboolean mln_timer_is_set(const MlnTimer *timer);
