#include "link/watch.h"

#include <errno.h>
#include <sys/epoll.h>
#include <unistd.h>

#define BATCH 256

static int epoll_fd = -1;
static struct epoll_event ready[BATCH];
static int n_ready;

static gboolean
dispatch(GSource *source, GSourceFunc callback, gpointer data)
{
  n_ready = epoll_wait(epoll_fd, ready, BATCH, 0);
  for (int i = 0; i < n_ready; i++) {
    MlnWatch *watch = ready[i].data.ptr;

    if (watch && watch->func)
      watch->func(watch->owner);
    else if (watch)
      mln_watch_stop(watch);
  }
  n_ready = 0;
  return G_SOURCE_CONTINUE;
}

static void
finalize(GSource *source)
{
  close(epoll_fd);
  epoll_fd = -1;
}

GSource *
mln_watch_source_new(void)
{
  static GSourceFuncs funcs = {.dispatch = dispatch, .finalize = finalize};
  GSource *source = g_source_new(&funcs, sizeof(GSource));

  epoll_fd = epoll_create1(EPOLL_CLOEXEC);
  if (epoll_fd < 0)
    g_error("epoll_create1: %s", g_strerror(errno));
  g_source_add_unix_fd(source, epoll_fd, G_IO_IN);
  return source;
}

void
mln_watch_start(MlnWatch *watch, int fd, GIOCondition condition, MlnWatchFunc func, gpointer owner)
{
  struct epoll_event event = {.events = condition == G_IO_OUT ? EPOLLOUT : EPOLLIN,
                              .data.ptr = watch};

  /* If epoll_ctl() fails, the owner's timeout still ends the wait. */
  *watch = (MlnWatch){.func = func,
                      .owner = owner,
                      .fd = fd,
                      .registered =
                          watch->registered || epoll_ctl(epoll_fd, EPOLL_CTL_ADD, fd, &event) == 0};
}

void
mln_watch_pause(MlnWatch *watch)
{
  watch->func = NULL;
}

void
mln_watch_stop(MlnWatch *watch)
{
  if (watch->registered)
    epoll_ctl(epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
  for (int i = 0; i < n_ready; i++)
    if (ready[i].data.ptr == watch)
      ready[i].data.ptr = NULL;
  *watch = (MlnWatch){0};
}
