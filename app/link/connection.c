#include "link/connection.h"

#include "base/error.h"
#include "link/handshake.h"
#include "link/pin-store.h"
#include "link/worker.h"

#include <glib/gi18n.h>
#include <sys/resource.h>

#define DESCRIPTORS_KEPT_FREE 100
#define DESCRIPTORS_LEAST 16
#define ONE_SHOT_MS 60000
#define QUIET_MS 5000
/* The resolver gives each of up to three name servers 5 s. */
#define LOOKUP_MS 16000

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
  MlnConnection *next = g_queue_pop_head(&queued);

  if (next) {
    next->queued = FALSE;
    mln_timer_set(&next->timer, 0);
  }
}

void
mln_connection_set_spare(MlnConnection *self, gboolean is_spare)
{
  if (self->spare.data) {
    g_queue_unlink(&spare, &self->spare);
    self->spare.data = NULL;
  }
  if (is_spare && self->transport) {
    self->spare.data = self;
    g_queue_push_tail_link(&spare, &self->spare);
    call_next_in_queue();
  }
}

static void
release(MlnConnection *self)
{
  mln_connection_set_spare(self, FALSE);
  mln_timer_stop(&self->timer);
  g_cancellable_cancel(self->opening);
  g_clear_object(&self->opening);
  mln_watch_stop(&self->watch);
  if (self->transport && self->answers > 0)
    self->telnet = self->transport->negotiated;
  g_clear_pointer(&self->transport, mln_transport_close);
  self->used = FALSE;
  self->answers = 0;
  in_use--;
}

void
mln_connection_close(MlnConnection *self)
{
  if (self->queued)
    g_queue_remove(&queued, self);
  self->queued = FALSE;
  if (self->transport || self->opening) {
    release(self);
    call_next_in_queue();
  }
}

static void
on_timer(gpointer connection)
{
  MlnConnection *self = connection;
  g_autoptr(GError) error = NULL;

  if (self->opening) {
    error = self->looking_up ? mln_transport_lookup_error()
                             : g_error_new_literal(MLN_ERROR, MLN_ERROR_HOST_UNREACHABLE,
                                                   _("Nothing answers at this address"));
    mln_connection_close(self);
  }
  self->func(self->owner, error);
}

void
mln_connection_init(MlnConnection *self, MlnConnectionFunc func, gpointer owner)
{
  *self = (MlnConnection){.func = func, .owner = owner};
  mln_timer_init(&self->timer, on_timer, self);
}

void
mln_connection_clear(MlnConnection *self)
{
  mln_connection_close(self);
  mln_timer_stop(&self->timer);
}

static void
take_transport(MlnConnection *self, MlnTransport *transport, const GError *error)
{
  if (transport) {
    mln_timer_stop(&self->timer);
    g_clear_object(&self->opening);
    self->transport = transport;
    self->openings++;
  } else {
    mln_connection_close(self);
  }
  self->func(self->owner, error);
}

static void
on_handshake(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;
  MlnTransport *transport = mln_handshake_finish(result, &error);

  mln_worker_release();
  /* After a cancellation, @user_data may have been freed. */
  if (mln_error_is_cancelled(error))
    return;

  MlnConnection *self = user_data;
  self->is_plain = transport && transport->socket;
  take_transport(self, transport, error);
}

static void
on_opened(GObject *source, GAsyncResult *result, gpointer user_data)
{
  g_autoptr(GError) error = NULL;
  MlnTransport *transport = mln_transport_open_finish(result, &error);

  mln_worker_release();
  /* After a cancellation, @user_data may have been freed. */
  if (mln_error_is_cancelled(error))
    return;

  MlnConnection *self = user_data;
  /* Wait for a TLS greeting only if a PIN is stored for this display. */
  if (!transport || !transport->socket || self->is_plain || self->endpoint->telnet ||
      mln_pin_store_get_state(self->endpoint) == MLN_PIN_NONE) {
    take_transport(self, transport, error);
    return;
  }
  mln_timer_stop(&self->timer);
  self->has_waited = TRUE;
  mln_worker_hold();
  mln_handshake_async(transport, self->endpoint, self->connect_ms, self->opening, on_handshake,
                      self);
}

static void
on_connecting(gpointer connection)
{
  MlnConnection *self = connection;

  self->looking_up = FALSE;
  mln_timer_set_in(&self->timer, self->connect_ms);
}

void
mln_connection_open(MlnConnection *self, const MlnEndpoint *endpoint, guint timeout_ms)
{
  if (in_use >= budget() && !g_queue_is_empty(&spare))
    release(g_queue_peek_head(&spare));
  if (in_use >= budget()) {
    self->queued = TRUE;
    mln_timer_stop(&self->timer);
    g_queue_push_tail(&queued, self);
    return;
  }

  in_use++;
  self->opening = g_cancellable_new();
  self->endpoint = endpoint;
  self->has_waited = FALSE;
  self->looking_up = TRUE;
  self->connect_ms = timeout_ms;
  mln_timer_set_in(&self->timer, LOOKUP_MS);
  mln_worker_hold();
  MlnEndpoint known = *endpoint;
  known.telnet |= self->telnet;
  mln_transport_open_async(&known, on_connecting, self->opening, on_opened, self);
}

gboolean
mln_connection_is_pending(const MlnConnection *self)
{
  return self->queued || self->opening;
}

void
mln_connection_note_answer(MlnConnection *self)
{
  self->answers++;
  self->last_heard = mln_clock_now();
  if (self->last_heard < self->one_shot_until)
    mln_connection_close(self);
}

void
mln_connection_note_hang_up(MlnConnection *self)
{
  self->hang_ups = self->answers == 1 ? self->hang_ups + 1 : 0;
  /* This display hangs up after every answer, so reconnect for each exchange for a while. Otherwise
   * a command that must not be repeated, such as a key press, could be lost in a closing socket. */
  if (self->hang_ups >= 2 && mln_clock_now() < self->last_heard + MLN_MS(1000))
    self->one_shot_until = mln_clock_now() + MLN_MS(ONE_SHOT_MS);
  mln_connection_close(self);
}

gboolean
mln_connection_note_greeting(MlnConnection *self)
{
  self->is_plain = FALSE;
  return !self->has_waited && !self->endpoint->telnet &&
         mln_pin_store_get_state(self->endpoint) != MLN_PIN_NONE;
}

gboolean
mln_connection_is_quiet(const MlnConnection *self)
{
  return self->answers == 0 || mln_clock_now() > self->last_heard + MLN_MS(QUIET_MS);
}
