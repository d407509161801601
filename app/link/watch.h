/* Watches file descriptors with epoll, so that the cost does not grow with their number. Worker
 * thread only. */
#pragma once

#include <glib.h>

typedef void (*MlnWatchFunc)(gpointer owner);

/* Embedded in its owner; all zeros to begin with. */
typedef struct {
  MlnWatchFunc func; /* NULL while it is paused */
  gpointer owner;
  int fd;
  gboolean registered;
} MlnWatch;

/* Calls @func whenever @fd is ready for @condition, G_IO_IN or G_IO_OUT, or has failed. To give it
 * another descriptor or condition, stop it first. */
void mln_watch_start(MlnWatch *watch, int fd, GIOCondition condition, MlnWatchFunc func,
                     gpointer owner);

/* Suspends the callback. This is cheaper than stopping a watch that will be started again. */
void mln_watch_pause(MlnWatch *watch);

/* Call it before the descriptor is closed. */
void mln_watch_stop(MlnWatch *watch);

/* The source that serves every watch. Attach it to the worker's context before any is started. */
GSource *mln_watch_source_new(void);
