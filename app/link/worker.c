#include "link/worker.h"

#include "link/watch.h"

static gboolean has_thread = TRUE;
static GMainContext *context; /* NULL while the worker is stopped */
static GSource *watches;
static GThread *thread;

/* One call in a batch. */
typedef struct {
  MlnMailFunc func;
  gpointer letter;
} Post;

/* The batch that this thread is collecting. */
static _Thread_local GArray *collected; /* Post */
static _Thread_local guint batch_depth;

/* Only the worker uses these while it runs. */
static guint64 running_batch;
static GArray *after_batch; /* Post */
static guint holds;
static gboolean stopping;
static void (*stop_func)(void);

static gpointer
run(gpointer unused)
{
  g_main_context_push_thread_default(context);
  while (!stopping || holds > 0)
    mln_mailbox_iterate(context);
  mln_mailbox_close(context);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_source_destroy(watches);
  g_clear_pointer(&watches, g_source_unref);
  g_main_context_pop_thread_default(context);
  return NULL;
}

static void
start(void)
{
  stopping = FALSE;
  context = g_main_context_new();
  watches = mln_watch_source_new();
  g_source_attach(watches, context);
  if (has_thread)
    thread = g_thread_new("mullion-worker", run, NULL);
}

void
mln_worker_set_threaded(gboolean threaded)
{
  g_return_if_fail(!context);
  has_thread = threaded;
}

void
mln_worker_post(MlnMailFunc func, gpointer letter)
{
  if (collected) {
    g_array_append_vals(collected, &(Post){func, letter}, 1);
    return;
  }
  if (!context)
    start();
  mln_mailbox_post(context, func, letter);
}

void
mln_worker_begin_batch(void)
{
  if (batch_depth++ == 0)
    collected = g_array_new(FALSE, FALSE, sizeof(Post));
}

static void
run_posts(const GArray *posts)
{
  for (guint i = 0; i < posts->len; i++)
    g_array_index(posts, Post, i).func(g_array_index(posts, Post, i).letter);
}

static void
run_batch(gpointer letter)
{
  static guint64 batches_run;
  g_autoptr(GArray) posts = letter;

  after_batch = g_array_new(FALSE, FALSE, sizeof(Post));
  running_batch = ++batches_run;
  run_posts(posts);
  running_batch = 0;

  g_autoptr(GArray) deferred = g_steal_pointer(&after_batch);
  run_posts(deferred);
}

void
mln_worker_end_batch(void)
{
  if (--batch_depth == 0)
    mln_worker_post(run_batch, g_steal_pointer(&collected));
}

guint64
mln_worker_batch(void)
{
  return running_batch;
}

void
mln_worker_after_batch(MlnMailFunc func, gpointer letter)
{
  g_array_append_vals(after_batch, &(Post){func, letter}, 1);
}

static gboolean
signal_idle(gpointer queue)
{
  g_async_queue_push(queue, queue);
  return G_SOURCE_REMOVE;
}

/* Runs on the worker. If another thread attached the idle source, it could be dispatched after a
 * poll that was made before the caller's last write to a socket, and so missed that data. */
static void
signal_when_idle(gpointer queue)
{
  g_autoptr(GSource) idle = g_idle_source_new();

  g_source_set_priority(idle, G_PRIORITY_LOW);
  g_source_set_callback(idle, signal_idle, queue, (GDestroyNotify)g_async_queue_unref);
  g_source_attach(idle, context);
}

static void
wait_until_idle(void)
{
  g_autoptr(GAsyncQueue) queue = g_async_queue_new();

  mln_mailbox_post(context, signal_when_idle, g_async_queue_ref(queue));
  g_async_queue_pop(queue);
}

static gboolean
run_until_idle(void)
{
  gboolean has_run = FALSE;

  g_main_context_push_thread_default(context);
  while (g_main_context_iteration(context, FALSE))
    has_run = TRUE;
  g_main_context_pop_thread_default(context);
  return has_run;
}

gboolean
mln_worker_sync(void)
{
  if (!thread)
    return context && run_until_idle();

  wait_until_idle();
  return FALSE;
}

static void
begin_stopping(gpointer unused)
{
  stopping = TRUE;
  if (stop_func)
    stop_func();
}

void
mln_worker_stop(void)
{
  if (!context)
    return;

  /* An undelivered result may hold the last reference to a display. Deliver it first, so that the
   * display's session is closed while the worker still runs. */
  mln_mailbox_close(g_main_context_default());
  mln_worker_post(begin_stopping, NULL);
  if (thread)
    g_thread_join(g_steal_pointer(&thread));
  else
    run(NULL);
  mln_mailbox_close(g_main_context_default());
  /* Those results may have posted more calls to the worker. Every link is gone by now, so it is
   * safe to run the calls on this thread. */
  mln_mailbox_close(context);
  mln_mailbox_close(g_main_context_default());
  g_clear_pointer(&context, g_main_context_unref);
}

void
mln_worker_hold(void)
{
  holds++;
}

void
mln_worker_release(void)
{
  holds--;
}

gboolean
mln_worker_is_stopping(void)
{
  return stopping;
}

void
mln_worker_set_stop_func(void (*func)(void))
{
  stop_func = func;
}
