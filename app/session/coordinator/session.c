#include "session/coordinator/session.h"

#include "link/worker.h"
#include "session/coordinator/coordinator.h"

struct MlnSession {
  MlnCoordinator *coordinator;
  MlnOutbox *outbox;
};

/* The arguments of calls that are posted to the worker. They hold no reference to the coordinator,
 * because the call that closes it is always posted last. */
typedef struct {
  MlnCoordinator *coordinator;
  MlnCall *call;
} CallLetter;

typedef struct {
  MlnCoordinator *coordinator;
  gboolean has_mac;
  MlnMac mac;
  MlnSettings *remembered;
  guint timeout_ms;
} ConfigurationLetter;

MlnSession *
mln_session_new(const MlnSessionSpec *spec)
{
  MlnSession *session = g_new(MlnSession, 1);

  session->outbox = mln_outbox_new(spec->listener, spec->owner);
  session->coordinator =
      mln_coordinator_new(&spec->address, spec->model, spec->pinned, session->outbox);
  return session;
}

static void
take_call(gpointer data)
{
  g_autofree CallLetter *letter = data;

  mln_coordinator_take_call(letter->coordinator, letter->call);
}

static void
take_cancellation(gpointer coordinator)
{
  mln_coordinator_drop_cancelled(coordinator);
  mln_coordinator_unref(coordinator);
}

static void
on_cancelled(GCancellable *cancellable, MlnCoordinator *coordinator)
{
  mln_worker_post(take_cancellation, mln_coordinator_ref(coordinator));
}

void
mln_session_call(MlnSession *session, const MlnCallSpec *spec, GTask *task)
{
  GCancellable *cancellable = g_task_get_cancellable(task);
  CallLetter letter = {.coordinator = session->coordinator, .call = mln_call_new(spec, task)};

  if (cancellable)
    letter.call->cancel_handler = g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled),
                                                        mln_coordinator_ref(session->coordinator),
                                                        (GDestroyNotify)mln_coordinator_unref);
  mln_worker_post(take_call, g_memdup2(&letter, sizeof letter));
}

static void
take_configuration(gpointer data)
{
  g_autofree ConfigurationLetter *letter = data;

  mln_coordinator_configure(letter->coordinator, letter->has_mac ? &letter->mac : NULL,
                            letter->remembered, letter->timeout_ms);
}

void
mln_session_configure(MlnSession *session, const MlnMac *mac, const MlnSettings *remembered,
                      guint timeout_ms)
{
  ConfigurationLetter letter = {.coordinator = session->coordinator,
                                .timeout_ms = timeout_ms,
                                .has_mac = mac != NULL,
                                .mac = mac ? *mac : (MlnMac){{0}},
                                .remembered = mln_settings_copy(remembered)};

  mln_worker_post(take_configuration, g_memdup2(&letter, sizeof letter));
}

static void
take_end_of_drag(gpointer coordinator)
{
  mln_coordinator_end_drag(coordinator);
}

void
mln_session_end_drag(MlnSession *session)
{
  mln_worker_post(take_end_of_drag, session->coordinator);
}

static void
take_hang_up(gpointer coordinator)
{
  mln_coordinator_hang_up(coordinator);
}

void
mln_session_hang_up(MlnSession *session)
{
  mln_worker_post(take_hang_up, session->coordinator);
}

static void
take_close(gpointer coordinator)
{
  mln_coordinator_close(coordinator);
}

void
mln_session_close(MlnSession *session)
{
  mln_outbox_close(session->outbox);
  mln_outbox_unref(session->outbox);
  mln_worker_post(take_close, session->coordinator);
  g_free(session);
}

void
mln_session_begin_batch(void)
{
  mln_worker_begin_batch();
}

void
mln_session_end_batch(void)
{
  mln_worker_end_batch();
}
