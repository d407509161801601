/* GLib is not built for ThreadSanitizer, and its locks are bare futexes. These stand in front of
 * the calls by which Mullion's threads synchronise, and tell the sanitizer of each. */

#include <glib.h>

#ifdef __SANITIZE_THREAD__

#include <dlfcn.h>
#include <sanitizer/tsan_interface.h>

#define REAL(name) ((__typeof__(&name))dlsym(RTLD_NEXT, #name))

void
g_mutex_lock(GMutex *mutex)
{
  static __thread __typeof__(&g_mutex_lock) real;

  if (!real)
    real = REAL(g_mutex_lock);
  real(mutex);
  __tsan_acquire(mutex);
}

void
g_mutex_unlock(GMutex *mutex)
{
  static __thread __typeof__(&g_mutex_unlock) real;

  if (!real)
    real = REAL(g_mutex_unlock);
  __tsan_release(mutex);
  real(mutex);
}

void
g_cond_wait(GCond *cond, GMutex *mutex)
{
  __tsan_release(mutex);
  REAL(g_cond_wait)(cond, mutex);
  __tsan_acquire(mutex);
}

void(g_once_init_leave)(volatile void *location, gsize result)
{
  __tsan_release((void *)location);
  REAL(g_once_init_leave)(location, result);
}

gboolean(g_once_init_enter)(volatile void *location)
{
  gboolean first = REAL(g_once_init_enter)(location);

  __tsan_acquire((void *)location);
  return first;
}

static __thread GDestroyNotify clear_box;

static void
clear_after_all_releases(gpointer box)
{
  __tsan_acquire(box);
  clear_box(box);
}

void
g_atomic_rc_box_release_full(gpointer box, GDestroyNotify clear)
{
  clear_box = clear;
  __tsan_release(box);
  REAL(g_atomic_rc_box_release_full)(box, clear ? clear_after_all_releases : NULL);
}

#endif
