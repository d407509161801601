#include "link/worker.h"
#include "session/session-private.h"

typedef struct {
  MlnSession *session;
  MlnStatus status;
  const MlnCommand *command;
  gboolean has_report;
  MlnBytes report;
  GError *error;
} News;

typedef struct {
  MlnSession *session;
  gboolean has_mac;
  MlnMac mac;
  MlnSettings *remembered;
} Configuration;

static void
session_clear(MlnSession *session)
{
  g_ptr_array_unref(session->calls);
  g_ptr_array_unref(session->ops);
  g_hash_table_unref(session->reports);
  g_main_context_unref(session->context);
  mln_settings_free(session->remembered);
  g_clear_error(&session->trouble);
  g_clear_error(&session->port_trouble);
  g_clear_error(&session->save_error);
  g_free(session->probe);
}

static void
session_unref(gpointer session)
{
  g_atomic_rc_box_release_full(session, (GDestroyNotify)session_clear);
}

static void
on_timer(gpointer session)
{
  mln_session_settle(session);
}

MlnSession *
mln_session_new(const MlnSessionSpec *spec)
{
  MlnSession *session = g_atomic_rc_box_new0(MlnSession);

  session->talker.klass = &mln_session_talker_class;
  session->context = g_main_context_ref_thread_default();
  session->listener = spec->listener;
  session->display = spec->display;
  session->address = spec->address;
  session->model = spec->model;
  session->pinned = spec->pinned;
  if (spec->pinned && spec->address.endpoint.kind == MLN_ENDPOINT_TCP &&
      !spec->address.endpoint.port)
    session->address.endpoint.port = spec->model->port;
  session->port_given =
      session->address.endpoint.kind == MLN_ENDPOINT_SERIAL || session->address.endpoint.port;
  /* Where the user has named the model and its framing has one form, there is nothing to find. */
  session->identified = spec->pinned && !spec->model->codec->dialect &&
                        spec->address.id <= spec->model->codec->max_id;
  session->codec = session->identified ? spec->model->codec : NULL;
  session->calls = g_ptr_array_new();
  session->ops = g_ptr_array_new();
  session->reports = g_hash_table_new_full(NULL, NULL, NULL, g_free);
  mln_timer_init(&session->timer, on_timer, session);
  return session;
}

static void
deliver_news(gpointer letter)
{
  g_autofree News *news = letter;
  const MlnSession *session = news->session;
  /* A signal handler may drop the last reference. */
  g_autoptr(GObject) held = session->display ? g_object_ref((GObject *)session->display) : NULL;

  if (held && news->command)
    session->listener->report(session->display, news->command,
                              news->has_report ? &news->report : NULL, news->error);
  else if (held)
    session->listener->status(session->display, &news->status, news->error);
  g_clear_error(&news->error);
  session_unref(news->session);
}

static void
post_news(MlnSession *session, News news, const GError *error)
{
  news.session = g_atomic_rc_box_acquire(session);
  news.error = error ? g_error_copy(error) : NULL;
  mln_mailbox_post(session->context, deliver_news, g_memdup2(&news, sizeof news));
}

void
mln_session_post_report(MlnSession *session, const MlnCommand *command, const MlnBytes *report,
                        const GError *error)
{
  post_news(session,
            (News){.command = command,
                   .has_report = report != NULL,
                   .report = report ? *report : (MlnBytes){0}},
            error);
}

static MlnState
state_of(const MlnSession *session)
{
  if (session->starting_until)
    return MLN_STATE_STARTING;
  if (session->trouble)
    return session->was_off && session->model && session->model->sleeps_network &&
                   session->address.endpoint.kind == MLN_ENDPOINT_TCP
               ? MLN_STATE_ASLEEP
               : MLN_STATE_UNREACHABLE;
  return session->power == MLN_POWER_ON    ? MLN_STATE_ON
         : session->power == MLN_POWER_OFF ? MLN_STATE_STANDBY
                                           : MLN_STATE_CONNECTING;
}

void
mln_session_post_status(MlnSession *session)
{
  const MlnStatus *old = &session->status;
  MlnStatus status = {
      .state = state_of(session),
      .wait = session->wait,
      .wait_until = session->wait_until,
      .model = session->model,
      .codec = session->codec,
      .port = session->port_given ? session->address.endpoint.port : 0,
      .id = session->address.id,
  };

  if (!session->trouble_changed && status.state == old->state &&
      status.wait_until == old->wait_until && status.model == old->model &&
      status.codec == old->codec && status.port == old->port && status.id == old->id)
    return;
  session->status = status;
  session->trouble_changed = FALSE;
  post_news(session, (News){.status = status}, session->trouble);
}

static void
deliver_call(gpointer letter)
{
  g_autofree MlnCall *call = letter;
  g_autoptr(GTask) task = call->task;

  g_cancellable_disconnect(g_task_get_cancellable(task), call->cancel_handler);
  session_unref(call->session);
  g_free(call->wants);
  g_task_return_pointer(task, call->outcome, (GDestroyNotify)mln_outcome_free);
}

void
mln_session_post_call(MlnCall *call)
{
  MlnSession *session = call->session;

  g_ptr_array_remove(session->calls, call);
  /* So that the display is up to date when its caller hears. */
  mln_session_post_status(session);
  mln_mailbox_post(session->context, deliver_call, call);
}

static void
take_call(gpointer letter)
{
  MlnCall *call = letter;
  MlnSession *session = call->session;

  call->turn = mln_link_next_turn();
  g_ptr_array_add(session->calls, call);
  mln_session_cancel_calls(session, mln_worker_is_stopping());
  if (!session->talker.link && !mln_worker_is_stopping())
    mln_session_join(session);
  mln_session_settle(session);
}

static void
take_cancellation(gpointer session)
{
  mln_session_cancel_calls(session, FALSE);
  mln_session_settle(session);
  session_unref(session);
}

static void
on_cancelled(GCancellable *cancellable, MlnSession *session)
{
  mln_worker_post(take_cancellation, g_atomic_rc_box_acquire(session));
}

void
mln_session_call(MlnSession *session, const MlnCallSpec *spec, GTask *task)
{
  GCancellable *cancellable = g_task_get_cancellable(task);
  MlnOutcome *outcome = mln_outcome_new(spec->settings);
  MlnCall *call = g_new(MlnCall, 1);

  *call = (MlnCall){
      .session = g_atomic_rc_box_acquire(session),
      .kind = spec->kind,
      .priority = spec->priority,
      .flags = spec->flags,
      .raw = spec->raw,
      .wants = g_new0(MlnWant, outcome->len),
      .left = outcome->len,
      .outcome = outcome,
      .task = g_object_ref(task),
      .cancel_handler =
          cancellable ? g_cancellable_connect(cancellable, G_CALLBACK(on_cancelled), session, NULL)
                      : 0,
  };
  for (guint i = 0; i < outcome->len; i++)
    call->wants[i] = (MlnWant){
        .call = call, .item = &outcome->items[i], .wanted = spec->settings->items[i].value};
  mln_worker_post(take_call, call);
}

static void
take_configuration(gpointer letter)
{
  g_autofree Configuration *configuration = letter;
  MlnSession *session = configuration->session;

  session->has_mac = configuration->has_mac;
  session->mac = configuration->mac;
  mln_settings_free(session->remembered);
  session->remembered = configuration->remembered;
}

/* The next three need no reference of their own: the letter that closes comes after them. */
void
mln_session_configure(MlnSession *session, const MlnMac *mac, const MlnSettings *remembered)
{
  Configuration configuration = {.session = session,
                                 .has_mac = mac != NULL,
                                 .mac = mac ? *mac : (MlnMac){{0}},
                                 .remembered = mln_settings_copy(remembered)};

  mln_worker_post(take_configuration, g_memdup2(&configuration, sizeof configuration));
}

static void
take_end_of_drag(gpointer letter)
{
  MlnSession *session = letter;

  mln_session_end_pauses(session);
  mln_session_settle(session);
}

void
mln_session_end_drag(MlnSession *session)
{
  mln_worker_post(take_end_of_drag, session);
}

void
mln_session_end(MlnSession *session)
{
  mln_timer_stop(&session->timer);
  mln_talker_leave(&session->talker);
  session->in_flight = FALSE;
  if (session->closing) {
    session->closing = FALSE;
    /* Not at once: the caller may still be using it. */
    mln_worker_post(session_unref, session);
  }
}

static void
take_close(gpointer letter)
{
  MlnSession *session = letter;

  session->closing = TRUE;
  session->save_at = 0;
  mln_session_cancel_calls(session, TRUE);
  mln_session_settle(session);
}

void
mln_session_close(MlnSession *session)
{
  session->display = NULL;
  mln_worker_post(take_close, session);
}
