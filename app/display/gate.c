/* When a step that knows what to write may write it. */

#include "display/batch-private.h"

#include "session/session.h"

typedef struct {
  MlnStep *step;
  MlnTurnFunc func;
  gpointer data;
} Waiting;

static gboolean
needs_staggering(const MlnStep *step)
{
  return step->batch->stagger_ms && mln_turn_switches_on(step->turn) &&
         !g_cancellable_is_cancelled(mln_step_cancellable(step));
}

/* Lets the next display switch on if its time has come, and all go that no longer will. */
void
mln_batch_release_staggered(gpointer batch)
{
  MlnBatch *self = batch;

  for (GList *l = self->staggered.head; l;) {
    gboolean switches_on = needs_staggering(((Waiting *)l->data)->step);
    if (switches_on && mln_timer_is_set(&self->stagger_timer)) {
      l = l->next;
      continue;
    }

    g_autofree Waiting *next = l->data;
    g_queue_delete_link(&self->staggered, l);
    if (switches_on)
      mln_timer_set_in(&self->stagger_timer, self->stagger_ms);
    next->func(next->data);
    l = self->staggered.head;
  }
}

static const MlnEndpoint *
line_of(const MlnStep *step)
{
  return &mln_display_get_address(step->display)->endpoint;
}

/* A display that is away, or must be left alone for a while, holds nobody up. */
static gboolean
is_line_reading(const MlnBatch *self, const MlnEndpoint *line)
{
  for (guint i = 0; i < self->reading->len; i++) {
    const MlnStep *step = self->reading->pdata[i];
    if (mln_endpoint_same(line_of(step), line) && !mln_display_get_trouble(step->display) &&
        mln_display_get_status(step->display)->wait_until <= mln_clock_now())
      return TRUE;
  }
  return FALSE;
}

void
mln_batch_open_gate(MlnBatch *self, const MlnEndpoint *near)
{
  GQueue clear = G_QUEUE_INIT;

  if (self->is_starting || (near && is_line_reading(self, near)))
    return;
  for (GList *l = self->gathered.head, *next; l; l = next) {
    const MlnEndpoint *line = line_of(((Waiting *)l->data)->step);

    next = l->next;
    if (near ? mln_endpoint_same(line, near) : !is_line_reading(self, line)) {
      g_queue_unlink(&self->gathered, l);
      g_queue_push_tail_link(&clear, l);
    }
  }
  if (clear.length == 0)
    return;
  mln_session_begin_batch();
  for (Waiting *waiting; (waiting = g_queue_pop_head(&clear));) {
    if (needs_staggering(waiting->step)) {
      g_queue_push_tail(&self->staggered, waiting);
    } else {
      waiting->func(waiting->data);
      g_free(waiting);
    }
  }
  mln_batch_release_staggered(self);
  mln_session_end_batch();
}

void
mln_step_when_clear(MlnStep *step, MlnTurnFunc func, gpointer data)
{
  g_queue_push_tail(&step->batch->gathered,
                    g_memdup2(&(Waiting){step, func, data}, sizeof(Waiting)));
  mln_batch_open_gate(step->batch, line_of(step));
}
