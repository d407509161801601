#include "link/worker.h"
#include "session/coordinator/coordinator-private.h"

static void
coordinator_clear(MlnCoordinator *self)
{
  mln_identity_clear(&self->identity);
  mln_presence_clear(&self->presence);
  mln_queue_clear(&self->queue);
  mln_saving_clear(&self->saving);
  mln_report_cache_clear(&self->cache);
  mln_outbox_unref(self->outbox);
  g_free(self->mac);
}

MlnCoordinator *
mln_coordinator_ref(MlnCoordinator *self)
{
  return g_atomic_rc_box_acquire(self);
}

void
mln_coordinator_unref(MlnCoordinator *self)
{
  g_atomic_rc_box_release_full(self, (GDestroyNotify)coordinator_clear);
}

/* Posts the status first, so that the MlnDisplay is up to date when a call's callback runs. */
static void
post_ended_calls(MlnCoordinator *self)
{
  mln_coordinator_post_status(self);
  for (MlnCall *call; (call = g_queue_pop_head(&self->queue.ended));)
    mln_outbox_post_call(self->outbox, call);
}

static void
drop_reference(gpointer self)
{
  mln_coordinator_unref(self);
}

static void
leave(MlnCoordinator *self)
{
  mln_timer_stop(&self->timer);
  mln_talker_leave(&self->talker);
  self->flight.is_out = FALSE;
  if (self->closing) {
    self->closing = FALSE;
    /* Drop the reference later, because the caller may still be using @self. */
    mln_worker_post(drop_reference, self);
  }
}

/* Whether a Set in flight may leave a change that needs saving, even if its call was cancelled. */
static gboolean
may_become_unsaved(const MlnCoordinator *self)
{
  return self->flight.is_out && self->flight.purpose == MLN_FLIGHT_SET &&
         self->identity.model->save;
}

static gboolean
flush_is_done(MlnCoordinator *self, MlnCall *call)
{
  MlnLink *link = self->talker.link;

  if (mln_queue_has_unfinished_write(&self->queue) || may_become_unsaved(self))
    return FALSE;
  if (mln_saving_is_owed(&self->saving)) {
    mln_saving_hurry(&self->saving);
    return FALSE;
  }
  MlnTime until =
      link ? MAX(mln_link_settled_at(link, self->identity.address.id), mln_link_free_at(link)) : 0;
  if (call->kind == MLN_CALL_WAIT_OUT && !self->presence.trouble && until > mln_clock_now()) {
    mln_timer_set(&self->timer, until);
    return FALSE;
  }
  call->outcome->connection = self->saving.error ? g_error_copy(self->saving.error) : NULL;
  return TRUE;
}

static gboolean
is_done(MlnCoordinator *self, MlnCall *call)
{
  if (mln_call_is_flush(call))
    return flush_is_done(self, call);
  return call->kind == MLN_CALL_IDENTIFY ? self->identity.confirmed : call->left == 0;
}

/* After any change: plans and completes what it can, posts the status, and wakes the link. */
static void
settle(MlnCoordinator *self)
{
  MlnQueue *queue = &self->queue;

  if (self->identity.confirmed)
    mln_queue_plan(queue, self->identity.model, &self->cache);
  for (guint i = 0; i < queue->calls->len;) {
    if (is_done(self, queue->calls->pdata[i]))
      mln_queue_end_call(queue, queue->calls->pdata[i]);
    else
      i++;
  }
  if (self->presence.starting_until && !mln_queue_wants_on(queue))
    self->presence.starting_until = 0;
  if (!self->presence.starting_until)
    self->wake_as = NULL;
  post_ended_calls(self);

  gboolean must_save = (mln_saving_is_owed(&self->saving) || may_become_unsaved(self)) &&
                       self->talker.link && !mln_worker_is_stopping();
  if (self->closing && queue->calls->len == 0 && !must_save)
    leave(self);
  else
    mln_talker_wake(&self->talker);
}

static void
on_timer(gpointer self)
{
  settle(self);
}

static gboolean
demand(MlnTalker *talker, MlnDemand *demand)
{
  return mln_coordinator_demand((MlnCoordinator *)talker, demand);
}

static gboolean
compose(MlnTalker *talker, MlnExchange *exchange)
{
  MlnCoordinator *self = (MlnCoordinator *)talker;
  gboolean sends =
      mln_coordinator_compose_broadcast(self, exchange) || mln_coordinator_compose(self, exchange);

  self->flight.is_out = sends;
  if (sends)
    mln_coordinator_post_status(self);
  else
    settle(self);
  return sends;
}

static void
heard(MlnTalker *talker, const MlnResult *result)
{
  MlnCoordinator *self = (MlnCoordinator *)talker;

  self->flight.is_out = FALSE;
  mln_coordinator_hear(self, result);
  settle(self);
}

static void
unreachable(MlnTalker *talker, const GError *error)
{
  mln_coordinator_lose((MlnCoordinator *)talker, error);
  settle((MlnCoordinator *)talker);
}

static void
overheard(MlnTalker *talker, const MlnReply *reply)
{
  const MlnCoordinator *self = (const MlnCoordinator *)talker;

  if (reply->id != self->identity.address.id)
    mln_outbox_post_overheard(self->outbox, reply->id);
}

static void
dismiss(MlnTalker *talker)
{
  MlnCoordinator *self = (MlnCoordinator *)talker;

  mln_queue_cancel(&self->queue, MLN_CANCEL_ALL, TRUE);
  post_ended_calls(self);
  leave(self);
}

MlnCoordinator *
mln_coordinator_new(const MlnAddress *address, const MlnModel *model, gboolean pinned,
                    MlnOutbox *outbox)
{
  static const MlnTalkerClass klass = {
      .demand = demand,
      .compose = compose,
      .heard = heard,
      .unreachable = unreachable,
      .dismiss = dismiss,
      .overheard = overheard,
  };
  MlnCoordinator *self = g_atomic_rc_box_new0(MlnCoordinator);

  self->talker.klass = &klass;
  self->outbox = mln_outbox_ref(outbox);
  mln_identity_init(&self->identity, address, model, pinned);
  mln_queue_init(&self->queue);
  mln_report_cache_init(&self->cache);
  mln_timer_init(&self->timer, on_timer, self);
  return self;
}

void
mln_coordinator_take_call(MlnCoordinator *self, MlnCall *call)
{
  gboolean stopping = mln_worker_is_stopping();

  call->turn = mln_link_next_turn();
  call->batch = mln_worker_batch();
  for (guint i = 0; call->kind == MLN_CALL_WRITE && i < call->outcome->len; i++)
    if (g_str_equal(call->outcome->items[i].name, MLN_POWER))
      self->habits = call->habits;
  mln_queue_add(&self->queue, call);
  mln_queue_cancel(&self->queue, stopping ? MLN_CANCEL_ALL : MLN_CANCEL_ASKED, stopping);
  if (!self->talker.link && !stopping)
    mln_coordinator_join(self);
  settle(self);
}

void
mln_coordinator_drop_cancelled(MlnCoordinator *self)
{
  mln_queue_cancel(&self->queue, MLN_CANCEL_ASKED, mln_worker_is_stopping());
  settle(self);
}

void
mln_coordinator_configure(MlnCoordinator *self, const MlnMac *mac, MlnSettings *remembered,
                          guint timeout_ms)
{
  g_free(self->mac);
  self->mac = mac ? g_memdup2(mac, sizeof *mac) : NULL;
  mln_settings_free(self->cache.remembered);
  self->cache.remembered = remembered;
  self->timeout_ms = timeout_ms;
  self->talker.connect_ms = timeout_ms > MLN_CONNECT_MS ? timeout_ms : 0;
}

void
mln_coordinator_end_drag(MlnCoordinator *self)
{
  mln_queue_end_drag(&self->queue, &self->cache);
  settle(self);
}

void
mln_coordinator_hang_up(MlnCoordinator *self)
{
  if (self->talker.link)
    mln_link_hang_up(self->talker.link);
}

void
mln_coordinator_close(MlnCoordinator *self)
{
  self->closing = TRUE;
  mln_saving_hurry(&self->saving);
  mln_queue_cancel(&self->queue, MLN_CANCEL_ALL, mln_worker_is_stopping());
  settle(self);
}
