#include "link/worker.h"

#include "link/watch.h"

static GMainContext *context;
static GThread *thread;

typedef struct {
  MlnMailFunc func;
  gpointer letter;
} Post;

/* The batch that this thread is collecting. */
static _Thread_local GArray *collected; /* Post */
static _Thread_local guint batch_depth;

/* These belong to the worker. */
static guint64 running_batch;
static GArray *after_batch; /* Post */
static guint holds;
static gboolean stopping;
static void (*stop_func)(void);

static gpointer
run(gpointer unused)
{
  g_autoptr(GSource) watches = mln_watch_source_new();

  g_source_attach(watches, context);
  g_main_context_push_thread_default(context);
  while (!stopping || holds > 0)
    mln_mailbox_iterate(context);
  mln_mailbox_close(context);
  while (g_main_context_iteration(context, FALSE))
    continue;
  g_source_destroy(watches);
  g_main_context_pop_thread_default(context);
  return NULL;
}

void
mln_worker_post(MlnMailFunc func, gpointer letter)
{
  if (collected) {
    g_array_append_vals(collected, &(Post){func, letter}, 1);
    return;
  }
  if (!thread) {
    stopping = FALSE;
    context = g_main_context_new();
    thread = g_thread_new("mullion-worker", run, NULL);
  }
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

void
mln_worker_sync(void)
{
  if (!thread)
    return;

  g_autoptr(GAsyncQueue) queue = g_async_queue_new();
  g_autoptr(GSource) idle = g_idle_source_new();
  g_source_set_priority(idle, G_PRIORITY_LOW);
  g_source_set_callback(idle, signal_idle, g_async_queue_ref(queue),
                        (GDestroyNotify)g_async_queue_unref);
  g_source_attach(idle, context);
  g_async_queue_pop(queue);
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
  if (!thread)
    return;

  /* Results that are waiting may hold the last reference to a display, whose talker then leaves. */
  mln_mailbox_close(g_main_context_default());
  mln_worker_post(begin_stopping, NULL);
  g_thread_join(thread);
  mln_mailbox_close(g_main_context_default());
  /* What that posted has no thread to run on, and needs none: every link is gone. */
  mln_mailbox_close(context);
  mln_mailbox_close(g_main_context_default());
  thread = NULL;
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
