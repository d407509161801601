/* Preloaded by "tests/run --setup stalls". Now and then it holds up a thread that wakes from
 * poll(), as a busy machine would, so that a race which fails one run in a hundred fails most. */

#include <dlfcn.h>
#include <errno.h>
#include <poll.h>
#include <sys/random.h>
#include <time.h>

enum {
  SHORT_ONE_IN = 25,
  SHORT_MS = 25,
  LONG_ONE_IN = 1000,
  LONG_MS = 150,
};

typedef int (*PollFunc)(struct pollfd *fds, nfds_t count, int timeout);

static void
stall_by_chance(void)
{
  unsigned dice[2];
  unsigned most;

  if (getrandom(dice, sizeof dice, GRND_NONBLOCK) != sizeof dice)
    return;
  if (dice[0] % LONG_ONE_IN == 0)
    most = LONG_MS;
  else if (dice[0] % SHORT_ONE_IN == 0)
    most = SHORT_MS;
  else
    return;
  nanosleep(&(struct timespec){.tv_nsec = (long)(dice[1] % most) * 1000000}, NULL);
}

int
poll(struct pollfd *fds, nfds_t nfds, int timeout)
{
  static _Thread_local PollFunc next;

  if (!next)
    *(void **)&next = dlsym(RTLD_NEXT, "poll");

  int result = next(fds, nfds, timeout);
  int saved = errno;
  /* A thread that did not sleep keeps its turn. */
  if (timeout != 0)
    stall_by_chance();
  errno = saved;
  return result;
}
