/* Decides when a step that knows what to write may send it. The steps on one line send together, so
 * that a wall changes as one. Power On is staggered. */
#include "display/claims.h"
#include "session/coordinator/session.h"

static gboolean
needs_staggering(const MlnStep *step)
{
  return step->batch->stagger_ms && mln_step_switches_on(step) &&
         !g_cancellable_is_cancelled(step->cancellable);
}

void
mln_batch_send_staggered(MlnBatch *self)
{
  for (GList *l = self->staggered.head; l;) {
    MlnStep *step = l->data;
    gboolean switches_on = needs_staggering(step);

    if (switches_on && mln_timer_is_set(&self->stagger_timer)) {
      l = l->next;
      continue;
    }
    g_queue_delete_link(&self->staggered, l);
    if (switches_on)
      mln_timer_set_in(&self->stagger_timer, self->stagger_ms);
    step->send(step);
    l = self->staggered.head;
  }
}

static const MlnEndpoint *
line_of(const MlnStep *step)
{
  return &mln_display_get_address(step->display)->endpoint;
}

/* A display that does not answer, or is in a wait that its manual requires, delays no other. */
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
mln_batch_send_ready(MlnBatch *self, const MlnEndpoint *line)
{
  GQueue going = G_QUEUE_INIT;

  if (self->is_starting || (line && is_line_reading(self, line)))
    return;
  for (GList *l = self->ready.head, *next; l; l = next) {
    next = l->next;
    if (line ? mln_endpoint_same(line_of(l->data), line)
             : !is_line_reading(self, line_of(l->data))) {
      g_queue_unlink(&self->ready, l);
      g_queue_push_tail_link(&going, l);
    }
  }
  if (going.length == 0)
    return;
  mln_session_begin_batch();
  for (MlnStep *step; (step = g_queue_pop_head(&going));)
    if (needs_staggering(step))
      g_queue_push_tail(&self->staggered, step);
    else
      step->send(step);
  mln_batch_send_staggered(self);
  mln_session_end_batch();
}

void
mln_step_send_with_line(MlnStep *step, MlnStepFunc send)
{
  step->send = send;
  g_queue_push_tail(&step->batch->ready, step);
  mln_batch_send_ready(step->batch, line_of(step));
}
