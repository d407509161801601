/* Opens and closes a link's connection. Where a process may not hold a descriptor for every link,
 * idle links give theirs up and busy ones wait their turn. */

#include "base/error.h"
#include "link/link-private.h"
#include "link/worker.h"

#include <sys/resource.h>

#define DESCRIPTORS_KEPT_FREE 100
#define DESCRIPTORS_LEAST 16

static guint in_use;
static GQueue spare;  /* open and idle, the longest idle first */
static GQueue queued; /* waiting for a descriptor */

static guint
budget(void)
{
  static guint descriptors;
  struct rlimit limit = {.rlim_cur = 1024};

  if (descriptors == 0) {
    getrlimit(RLIMIT_NOFILE, &limit);
    descriptors =
        (guint)CLAMP(limit.rlim_cur, DESCRIPTORS_KEPT_FREE + DESCRIPTORS_LEAST, G_MAXINT) -
        DESCRIPTORS_KEPT_FREE;
  }
  return descriptors;
}

static void
call_next_in_queue(void)
{
  MlnLink *next = g_queue_pop_head(&queued);

  if (next) {
    next->phase = MLN_LINK_IDLE;
    mln_timer_set(&next->timer, 0);
  }
}

void
mln_link_set_spare(MlnLink *link, gboolean is_spare)
{
  if (link->spare.data) {
    g_queue_unlink(&spare, &link->spare);
    link->spare.data = NULL;
  }
  if (is_spare && link->transport && link->endpoint.kind == MLN_ENDPOINT_TCP) {
    link->spare.data = link;
    g_queue_push_tail_link(&spare, &link->spare);
    call_next_in_queue();
  }
}

static void
release(MlnLink *link)
{
  mln_link_set_spare(link, FALSE);
  g_cancellable_cancel(link->opening);
  g_clear_object(&link->opening);
  mln_watch_stop(&link->watch);
  g_clear_pointer(&link->transport, mln_transport_close);
  link->used = FALSE;
  link->answers = 0;
  in_use--;
}

void
mln_link_close(MlnLink *link)
{
  if (link->phase == MLN_LINK_QUEUED)
    g_queue_remove(&queued, link);
  if (link->phase != MLN_LINK_EXCHANGING)
    link->phase = MLN_LINK_IDLE;
  if (link->transport || link->opening) {
    release(link);
    call_next_in_queue();
  }
}

static void
on_opened(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;
  MlnTransport *transport = mln_transport_open_finish(result, &error);

  mln_worker_release();
  /* The link may be gone. */
  if (mln_error_is_cancelled(error))
    return;

  MlnLink *link = user_data;
  if (transport) {
    g_clear_object(&link->opening);
    link->transport = transport;
    link->phase = MLN_LINK_IDLE;
  } else {
    mln_link_close(link);
    mln_link_report_unreachable(link, error);
  }
  mln_link_pump(link);
}

void
mln_link_open(MlnLink *link, guint timeout_ms)
{
  if (in_use >= budget() && !g_queue_is_empty(&spare))
    release(g_queue_peek_head(&spare));
  if (in_use >= budget()) {
    link->phase = MLN_LINK_QUEUED;
    mln_timer_stop(&link->timer);
    g_queue_push_tail(&queued, link);
    return;
  }

  in_use++;
  link->phase = MLN_LINK_OPENING;
  link->opening = g_cancellable_new();
  mln_timer_set_in(&link->timer, timeout_ms);
  mln_worker_hold();
  mln_transport_open_async(&link->endpoint, link->opening, on_opened, link);
}
