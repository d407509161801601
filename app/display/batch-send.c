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
  const GPtrArray *near = mln_places_list_near(self->by_place, line);

  for (guint i = 0; i < near->len; i++) {
    const MlnStep *step = near->pdata[i];

    if (g_hash_table_contains(self->reading, step) && mln_endpoint_same(line_of(step), line) &&
        !mln_display_get_trouble(step->display) &&
        mln_display_get_status(step->display)->wait_until <= mln_clock_now())
      return TRUE;
  }
  return FALSE;
}

void
mln_batch_send_ready(MlnBatch *self, const MlnEndpoint *line)
{
  GQueue going = G_QUEUE_INIT;

  if (self->is_starting || !self->ready || g_hash_table_size(self->ready) == 0 ||
      (line && is_line_reading(self, line)))
    return;

  const GPtrArray *steps = line ? mln_places_list_near(self->by_place, line) : self->steps;
  for (guint i = 0; i < steps->len; i++) {
    MlnStep *step = steps->pdata[i];

    if (g_hash_table_contains(self->ready, step) &&
        (line ? mln_endpoint_same(line_of(step), line) : !is_line_reading(self, line_of(step)))) {
      g_hash_table_remove(self->ready, step);
      g_queue_push_tail(&going, step);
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
  MlnBatch *batch = step->batch;

  step->send = send;
  g_hash_table_add(batch->ready, step);
  /* A display that has been moved since the start is not listed at its new line. */
  mln_batch_send_ready(batch,
                       mln_places_has(batch->by_place, line_of(step), step) ? line_of(step) : NULL);
}
