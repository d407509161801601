/* Whether the display is there, what it is, and whether it is on. */

#include "link/network.h"
#include "model/field.h"
#include "session/session-private.h"

#include <glib/gi18n.h>

#define RETRY_MS 1000
#define WAKES_MAX 5
#define SAVE_FAILURES_MAX 2
#define START_MS_UNKNOWN_MODEL 40000

const MlnCommand *
mln_session_power_command(const MlnSession *session)
{
  return mln_model_feature(session->model, MLN_POWER)->command;
}

void
mln_session_show_wait(MlnSession *session, MlnWait wait, guint ms)
{
  session->wait = wait;
  session->wait_until = mln_clock_now() + MLN_MS(ms);
}

void
mln_session_show_silence(MlnSession *session)
{
  MlnTime rested = mln_link_rested_at(session->talker.link, session->address.id);

  if (rested > mln_clock_now() && session->model && session->model->silence_ms) {
    session->wait = MLN_WAIT_SILENCE;
    session->wait_until = rested;
  }
}

void
mln_session_join(MlnSession *session)
{
  if (!session->port_given) {
    g_autoptr(GArray) ports = mln_probe_known_ports();

    session->address.endpoint.port =
        session->model ? session->model->port : g_array_index(ports, guint16, session->port_index);
  }
  mln_talker_leave(&session->talker);
  mln_talker_join(&session->talker, &session->address.endpoint);
}

static void
set_trouble(MlnSession *session, const GError *error)
{
  if (!error && !session->trouble)
    return;
  session->trouble_changed |=
      !error || !session->trouble || !g_str_equal(error->message, session->trouble->message);
  g_clear_error(&session->trouble);
  session->trouble = error ? g_error_copy(error) : NULL;
}

static void
note_power(MlnSession *session, const MlnBytes *report)
{
  const MlnFeature *feature = mln_model_feature(session->model, MLN_POWER);
  MlnValue value;

  if (!mln_field_decode(feature, report, &value))
    return;
  MlnPower power = mln_value_is_choice(&value, "on") ? MLN_POWER_ON : MLN_POWER_OFF;
  const MlnOp *op = mln_session_find_op(session, MLN_CALL_WRITE, feature->command);
  gboolean by_others = !op || !op->was_sent;

  /* The wait after a power change binds whoever made the change. */
  if (session->power != MLN_POWER_UNKNOWN && power != session->power && by_others &&
      feature->command->settle_ms) {
    mln_session_show_wait(session, power == MLN_POWER_ON ? MLN_WAIT_STARTING : MLN_WAIT_STOPPING,
                          feature->command->settle_ms);
    mln_link_settle(session->talker.link, session->address.id, session->wait_until);
  }
  if (power == MLN_POWER_ON && session->provisional)
    session->identified = FALSE;
  if (power == MLN_POWER_ON)
    session->may_start_until = 0;
  session->power = power;
  session->was_off = power == MLN_POWER_OFF;
  session->power_trusted_until = mln_clock_now() + MLN_MS(MLN_POWER_TRUST_MS);
}

void
mln_session_note_answer(MlnSession *session)
{
  /* A save that failed because the display was away is due again, but one that the display never
   * takes must not stand in the way of Power Off for ever. */
  if (session->trouble && session->unsaved && session->save_failures <= SAVE_FAILURES_MAX) {
    g_clear_error(&session->save_error);
    session->save_at = 0;
  }
  if (session->wait == MLN_WAIT_SILENCE)
    mln_session_show_wait(session, MLN_WAIT_NONE, 0);
  session->other_id = 0;
  set_trouble(session, NULL);
}

void
mln_session_take_report(MlnSession *session, const MlnCommand *command, const MlnBytes *report)
{
  gboolean worth_keeping = command->optional || command->features[0]->max_place.size;

  session->check_presence = FALSE;
  mln_session_note_answer(session);
  if (command == session->drag_command)
    session->drag_base = *report;
  if (command == mln_session_power_command(session))
    note_power(session, report);
  if (worth_keeping)
    g_hash_table_insert(session->reports, (gpointer)command, g_memdup2(report, sizeof *report));
  mln_session_post_status(session);
  mln_session_post_report(session, command, report, NULL);
}

gboolean
mln_session_compose_probe(MlnSession *session, MlnExchange *exchange)
{
  if (!session->probe) {
    const MlnCodec *spoken = mln_link_spoken(session->talker.link);
    /* The rest of a chain speaks the same framing, and needs to hear no other. */
    MlnProbeHints hints = {
        .id = session->address.id,
        .port = session->address.endpoint.port,
        .expected = session->model,
        .pinned = session->pinned,
        .codec = session->codec ? session->codec
                 : !session->model || mln_codec_is_form_of(spoken, session->model->codec) ? spoken
                                                                                          : NULL,
    };

    session->probe = g_new(MlnProbe, 1);
    if (!mln_probe_init(session->probe, &hints)) {
      g_autoptr(GError) error = mln_probe_error(session->probe);
      mln_session_lose(session, error);
    }
    /* The link must look at the demand again, since the first framing may want a gap. */
    return FALSE;
  }
  session->flight = MLN_FLIGHT_PROBE;
  mln_probe_compose(session->probe, exchange);
  return TRUE;
}

void
mln_session_heard_probe(MlnSession *session, const MlnResult *result)
{
  MlnProbeState state = mln_probe_heard(session->probe, result);
  if (state == MLN_PROBE_GOING)
    return;

  g_autofree MlnProbe *probe = g_steal_pointer(&session->probe);
  if (state == MLN_PROBE_FAILED) {
    g_autoptr(GError) error = mln_probe_error(probe);

    /* Its replies, or its complaints, may mean that it wants another form of the framing. */
    if (probe->refused)
      session->codec = NULL;
    mln_session_lose(session, error);
    return;
  }

  if (probe->model != session->model) {
    mln_session_replan(session);
    g_hash_table_remove_all(session->reports);
    session->unsaved = FALSE;
  }
  session->model = probe->model;
  session->codec = probe->codec;
  session->identified = TRUE;
  session->provisional = probe->provisional;
  session->port_given = TRUE;
  g_clear_error(&session->port_trouble);
  mln_session_plan(session);

  const MlnFeature *name = mln_model_feature_with(session->model, MLN_MODEL_NAME, MLN_ACCESS_READ);
  mln_session_take_report(session, mln_session_power_command(session), &probe->power);
  mln_session_serve_reads(session, mln_session_power_command(session), &probe->power);
  if (probe->has_name && name) {
    mln_session_take_report(session, name->command, &probe->name);
    mln_session_serve_reads(session, name->command, &probe->name);
  }
}

/* With no port given, each known one is tried before the display counts as unreachable. */
static gboolean
try_next_port(MlnSession *session, const GError *error)
{
  g_autoptr(GArray) ports = mln_probe_known_ports();

  if (!session->port_trouble || mln_error_is(session->port_trouble, MLN_ERROR_CONNECTION_REFUSED)) {
    g_clear_error(&session->port_trouble);
    session->port_trouble = g_error_copy(error);
  }
  gboolean more =
      !mln_error_is(error, MLN_ERROR_HOST_UNKNOWN) && session->port_index + 1 < ports->len;
  session->port_index = more ? session->port_index + 1 : 0;
  mln_session_join(session);
  return more;
}

/* TRUE while a display that is wanted on may still come up. */
static gboolean
keep_waking(MlnSession *session)
{
  MlnTime now = mln_clock_now();
  gboolean can_wake = session->has_mac && session->address.endpoint.kind == MLN_ENDPOINT_TCP;

  if (!mln_session_wants_on(session) || (!session->starting_until && !can_wake))
    return FALSE;
  if (!session->starting_until) {
    session->starting_until =
        now + MLN_MS(session->model ? session->model->start_ms : START_MS_UNKNOWN_MODEL);
    session->wakes = 0;
  }
  if (now >= session->starting_until)
    return FALSE;

  if (can_wake && session->wakes++ < WAKES_MAX) {
    g_autofree char *endpoint = mln_endpoint_to_string(&session->address.endpoint);
    MlnTraffic entry = {.kind = MLN_TRAFFIC_WAKE,
                        .endpoint = g_intern_string(endpoint),
                        .request.id = session->address.id};

    mln_traffic_record(&entry);
    mln_network_wake(&session->address.endpoint, &session->mac);
  }
  return TRUE;
}

/* A display that closes its port in standby cannot confirm Power Off in any other way. TRUE while
 * it is too early to tell. */
static gboolean
await_sleep(MlnSession *session, const GError *error)
{
  MlnOp *op = session->model
                  ? mln_session_find_op(session, MLN_CALL_WRITE, mln_session_power_command(session))
                  : NULL;

  if (!op || !mln_op_sets_power(op, "off") || op->step != MLN_STEP_VERIFY || op->changed ||
      op->verdict != MLN_REPLY_DONE || !session->model->sleeps_network ||
      session->address.endpoint.kind != MLN_ENDPOINT_TCP)
    return FALSE;
  if (!mln_error_is(error, MLN_ERROR_CONNECTION_REFUSED) && mln_clock_now() < op->apply_by)
    return TRUE;

  MlnValue off = mln_value_choice("off");
  for (guint i = 0; i < op->wants->len; i++)
    mln_want_finish(op->wants->pdata[i], &off, NULL);
  mln_op_drop(session, op);
  session->was_off = TRUE;
  return FALSE;
}

void
mln_session_lose(MlnSession *session, const GError *cause)
{
  g_autoptr(GError) error = NULL;

  g_clear_pointer(&session->probe, g_free);
  if (!session->port_given && !session->model) {
    if (try_next_port(session, cause))
      return;
    error = g_steal_pointer(&session->port_trouble);
  } else {
    error = g_error_copy(cause);
    mln_link_doubt_connection(session->talker.link);
  }

  /* It may come back as another panel, in which the same codes mean other things. */
  session->identified &= session->pinned && session->codec;
  session->check_presence = FALSE;
  session->tries = 0;
  session->selected = NULL;
  session->drag_command = NULL;
  session->power = MLN_POWER_UNKNOWN;
  session->power_trusted_until = 0;
  g_hash_table_remove_all(session->reports);

  if (keep_waking(session) || await_sleep(session, error)) {
    session->retry_at = mln_clock_now() + MLN_MS(RETRY_MS);
    for (guint i = 0; i < session->ops->len; i++) {
      MlnOp *op = session->ops->pdata[i];

      op->tries = 0;
      op->has_base &= op->step != MLN_STEP_PREPARE;
    }
    return;
  }

  mln_session_show_silence(session);
  if (session->other_id) {
    guint8 tried = session->address.id;

    session->address.id = session->other_id;
    session->other_id = tried;
    /* It is one display under either ID. */
    mln_link_settle(session->talker.link, session->address.id,
                    mln_link_rested_at(session->talker.link, tried));
  }
  if (session->unsaved)
    mln_session_fail_save(session, error->message);
  session->starting_until = 0;
  set_trouble(session, error);
  mln_session_fail_all(session, error);
}

void
mln_session_lose_to(MlnSession *session, const MlnResult *result)
{
  g_autoptr(GError) error =
      mln_silence_error(result->kind == MLN_RESULT_ANSWERED ? MLN_RESULT_GARBLED : result->kind);

  /* Null message after null message: the form of the framing, or its check code, is wrong. */
  if (session->model->codec->dialect && (result->kind == MLN_RESULT_ANSWERED || result->damaged))
    session->codec = NULL;
  mln_session_lose(session, error);
}
