#include "link/handshake.h"

#include "base/clock.h"
#include "base/error.h"
#include "link/pin-store.h"
#include "link/tls.h"
#include "link/watch.h"
#include "protocol/codec.h"
#include "protocol/secured.h"

#include <glib/gi18n.h>
#include <sys/socket.h>

#define GREETING_LEAST_MS 1000
/* The minimum timeout for the TLS handshake, and for the display's reply to the PIN. */
#define STAGE_LEAST_MS 10000
/* GIO runs each TLS handshake in a pool of about ten threads, which host name lookups share. One
 * that waited for a thread there would use up its timeout, so the others wait in a queue here. */
#define TLS_AT_ONCE 8

typedef enum {
  STAGE_GREETING,
  STAGE_QUEUED,
  STAGE_TLS,
  STAGE_VERDICT,
} Stage;

typedef struct {
  GTask *task;
  MlnEndpoint endpoint;
  MlnTransport *transport;
  guint stage_ms;
  Stage stage;
  MlnPin pin;
  MlnBytes heard; /* the bytes received in this stage */
  MlnWatch watch;
  MlnTimer timer;
  GCancellable *stop_tls;
  gulong cancel_handler;
} Handshake;

static GQueue queued; /* of Handshake */
static guint n_in_tls;

/* Completes the task and frees @self. The result is @error, which is taken over, or the transport
 * if @error is NULL. */
static void
end(Handshake *self, GError *error)
{
  g_autoptr(GTask) task = self->task;
  MlnTransport *transport = self->transport;

  if (self->stage == STAGE_QUEUED)
    g_queue_remove(&queued, self);
  mln_watch_stop(&self->watch);
  mln_timer_stop(&self->timer);
  g_cancellable_disconnect(g_task_get_cancellable(task), self->cancel_handler);
  g_object_unref(self->stop_tls);
  g_free(self);
  if (!error) {
    g_task_return_pointer(task, transport, (GDestroyNotify)mln_transport_close);
    return;
  }
  mln_transport_close(transport);
  g_task_return_error(task, error);
}

/* Reads into self->heard, until that holds @most bytes. Returns FALSE if the connection is
 * closed. */
static gboolean
hear(Handshake *self, gsize most)
{
  MlnBytes *heard = &self->heard;
  gssize got = self->transport->read(self->transport, heard->data + heard->len, most - heard->len);

  heard->len = (guint8)(heard->len + MAX(got, 0));
  return got >= 0;
}

static gboolean
has_heard(const Handshake *self, const char *text)
{
  return self->heard.len >= strlen(text) && memcmp(self->heard.data, text, strlen(text)) == 0;
}

static void
end_without_verdict(Handshake *self)
{
  MlnPinState state = mln_pin_store_get_state(&self->endpoint);

  end(self, state == MLN_PIN_UNANSWERED
                ? mln_pin_error(state)
                : g_error_new_literal(MLN_ERROR, MLN_ERROR_CONNECTION_LOST,
                                      _("The display did not answer its PIN")));
}

static void
on_verdict(gpointer owner)
{
  Handshake *self = owner;
  gboolean goes_on = hear(self, MLN_BYTES_MAX) && self->heard.len < MLN_BYTES_MAX;

  if (goes_on && !memmem(self->heard.data, self->heard.len, ">>", 2))
    return;
  if (!has_heard(self, MLN_SECURED_PASS) && !has_heard(self, MLN_SECURED_FAIL)) {
    end_without_verdict(self);
    return;
  }

  MlnPinState state = has_heard(self, MLN_SECURED_PASS)         ? MLN_PIN_ACCEPTED
                      : has_heard(self, MLN_SECURED_LOCKED_OUT) ? MLN_PIN_LOCKED_OUT
                                                                : MLN_PIN_WRONG;
  mln_pin_store_note(&self->endpoint, &self->pin, state);
  end(self, state == MLN_PIN_ACCEPTED ? NULL : mln_pin_error(state));
}

static void start_queued(void);

static void
on_encrypted(GObject *source, GAsyncResult *result, gpointer owner)
{
  Handshake *self = owner;
  g_autoptr(GError) cause = NULL;
  GError *error = NULL;
  MlnBytes digits;

  n_in_tls--;
  start_queued();
  if (!g_tls_connection_handshake_finish(G_TLS_CONNECTION(source), result, &cause)) {
    end(self,
        g_error_new(MLN_ERROR, MLN_ERROR_SECURED, _("The connection could not be encrypted: %s"),
                    mln_error_is_cancelled(cause) ? _("The display does not answer")
                                                  : cause->message));
    return;
  }
  if (g_cancellable_set_error_if_cancelled(g_task_get_cancellable(self->task), &error) ||
      !mln_pin_store_take(&self->endpoint, &self->pin, &error)) {
    end(self, error);
    return;
  }
  self->stage = STAGE_VERDICT;
  self->heard.len = 0;
  mln_bytes_set(&digits, (const guint8 *)self->pin.digits, strlen(self->pin.digits));
  if (!self->transport->write(self->transport, &digits)) {
    end_without_verdict(self);
    return;
  }
  mln_timer_set_in(&self->timer, self->stage_ms);
  mln_watch_start(&self->watch, self->transport->fd, G_IO_IN, on_verdict, self);
}

static void
start_queued(void)
{
  while (n_in_tls < TLS_AT_ONCE && queued.length > 0) {
    Handshake *self = g_queue_pop_head(&queued);

    n_in_tls++;
    self->stage = STAGE_TLS;
    mln_timer_set_in(&self->timer, g_cancellable_is_cancelled(g_task_get_cancellable(self->task))
                                       ? 0
                                       : self->stage_ms);
    g_tls_connection_handshake_async(mln_tls_get_connection(self->transport), G_PRIORITY_DEFAULT,
                                     self->stop_tls, on_encrypted, self);
  }
}

static void
start_tls(Handshake *self)
{
  MlnPinState state = mln_pin_store_get_state(&self->endpoint);
  GError *error = state == MLN_PIN_NEW || state == MLN_PIN_ACCEPTED ? NULL : mln_pin_error(state);
  MlnTransport *secured = error ? NULL : mln_tls_wrap(self->transport, &error);

  if (!secured) {
    end(self, error);
    return;
  }
  self->transport = secured;
  self->stage = STAGE_QUEUED;
  mln_watch_stop(&self->watch);
  /* In the queue, only a cancellation sets the timer. */
  if (!g_cancellable_is_cancelled(g_task_get_cancellable(self->task)))
    mln_timer_stop(&self->timer);
  g_queue_push_tail(&queued, self);
  start_queued();
}

/* Starts TLS once the greeting is complete. On other data or a closed connection, returns the plain
 * transport, and the link will notice the closure itself. */
static void
on_greeting(gpointer owner)
{
  Handshake *self = owner;

  if (!hear(self, strlen(MLN_TLS_GREETING)) ||
      memcmp(self->heard.data, MLN_TLS_GREETING, self->heard.len) != 0)
    end(self, NULL);
  else if (has_heard(self, MLN_TLS_GREETING))
    start_tls(self);
}

static void
on_timer(gpointer owner)
{
  Handshake *self = owner;
  guint8 next;

  /* On a busy thread, the timer can fire before a greeting that arrived in time is read. */
  if (self->stage == STAGE_GREETING &&
      !g_cancellable_is_cancelled(g_task_get_cancellable(self->task)) &&
      recv(self->transport->fd, &next, 1, MSG_PEEK | MSG_DONTWAIT) > 0)
    mln_timer_set_in(&self->timer, GREETING_LEAST_MS);
  else if (self->stage == STAGE_GREETING || self->stage == STAGE_QUEUED)
    end(self, NULL);
  else if (self->stage == STAGE_TLS)
    g_cancellable_cancel(self->stop_tls);
  else
    end_without_verdict(self);
}

/* Once the PIN has been sent, ignore a cancellation: the display's reply must be stored. */
static void
on_cancelled(GCancellable *cancellable, Handshake *self)
{
  if (self->stage != STAGE_VERDICT)
    mln_timer_set(&self->timer, 0);
}

void
mln_handshake_async(MlnTransport *plain, const MlnEndpoint *endpoint, guint timeout_ms,
                    GCancellable *cancellable, GAsyncReadyCallback callback, gpointer user_data)
{
  Handshake *self = g_new(Handshake, 1);

  *self = (Handshake){.task = g_task_new(NULL, cancellable, callback, user_data),
                      .endpoint = *endpoint,
                      .transport = plain,
                      .stage_ms = MAX(timeout_ms, STAGE_LEAST_MS),
                      .stop_tls = g_cancellable_new()};
  mln_timer_init(&self->timer, on_timer, self);
  mln_timer_set_in(&self->timer, MAX(timeout_ms / 3, GREETING_LEAST_MS));
  mln_watch_start(&self->watch, plain->fd, G_IO_IN, on_greeting, self);
  self->cancel_handler = g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), self, NULL);
}

MlnTransport *
mln_handshake_finish(GAsyncResult *result, GError **error)
{
  return g_task_propagate_pointer(G_TASK(result), error);
}
