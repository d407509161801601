/* Decides a session's next exchange, and hands each result to whatever asked for it. */

#include "model/field.h"
#include "session/session-private.h"

#include <glib/gi18n.h>

#define SAVE_RETRY_MS 30000

static const MlnCall *
most_urgent_call(const MlnSession *session)
{
  const MlnCall *best = NULL;

  for (guint i = 0; i < session->calls->len; i++) {
    const MlnCall *call = session->calls->pdata[i];

    if ((call->kind == MLN_CALL_IDENTIFY || call->left > 0) &&
        (!best || call->priority < best->priority))
      best = call;
  }
  return best;
}

/* Settings are saved once a burst of changes is over, and before the display is switched off. */
static gboolean
save_goes_first(const MlnSession *session, const MlnOp *op)
{
  if (!session->unsaved)
    return FALSE;
  if (op && mln_write_switches_off(op))
    return !session->save_error;
  if (mln_session_find_op(session, MLN_CALL_WRITE, NULL))
    return FALSE;
  return !op || session->save_at <= MAX(op->not_before, mln_clock_now());
}

static gboolean
demand(MlnTalker *talker, MlnDemand *demand)
{
  const MlnSession *session = (const MlnSession *)talker;
  const MlnOp *op = session->identified ? mln_session_next_op(session) : NULL;
  const MlnCall *call = session->identified ? NULL : most_urgent_call(session);

  demand->id = session->address.id;
  demand->gap_ms = session->probe   ? mln_probe_gap(session->probe)
                   : session->model ? session->model->gap_ms
                                    : 0;
  demand->is_probe = !session->identified &&
                     (!session->model || (session->probe && session->probe->exchanges > 0));
  if (call) {
    demand->priority = call->priority;
    demand->turn = call->turn;
  } else if (save_goes_first(session, op) && !(op && mln_write_switches_off(op))) {
    demand->priority = MLN_PRIORITY_VISIBLE;
    demand->not_before = session->save_at;
  } else if (op) {
    demand->priority = op->priority;
    demand->turn = op->turn;
    demand->not_before = op->not_before;
  } else {
    return FALSE;
  }
  demand->not_before = MAX(demand->not_before, session->retry_at);
  return TRUE;
}

void
mln_session_compose_get(MlnSession *session, const MlnCommand *command, MlnExchange *exchange)
{
  MlnRequest request = mln_command_get_request(command, session->address.id);

  session->asked = command;
  session->flight = MLN_FLIGHT_GET;
  if (command->select.len > 0 && session->selected != command) {
    session->flight = MLN_FLIGHT_SELECT;
    request = (MlnRequest){.id = request.id, .intent = MLN_INTENT_SET, .body = command->select};
  }
  mln_exchange_init(exchange, session->model, session->codec, request);
  exchange->unverified = session->flight == MLN_FLIGHT_SELECT;
}

void
mln_session_compose_set(MlnSession *session, const MlnCommand *command, const MlnBytes *data,
                        MlnExchange *exchange)
{
  session->asked = command;
  session->selected = NULL;
  session->flight = MLN_FLIGHT_SET;
  mln_exchange_init(exchange, session->model, session->codec,
                    mln_command_set_request(command, session->address.id, data));
  exchange->timeout_ms = command->set_timeout_ms;
  exchange->settle_ms = command->settle_ms;
}

void
mln_session_fail_save(MlnSession *session, const char *cause)
{
  g_clear_error(&session->save_error);
  session->save_error =
      g_error_new(MLN_ERROR, MLN_ERROR_UNCONFIRMED,
                  _("The settings were not saved, and will be lost at power-off: %s"), cause);
  session->save_at = mln_clock_now() + MLN_MS(SAVE_RETRY_MS);
}

static void
fail_reads(MlnSession *session, MlnOp *op, MlnError code, const char *message)
{
  g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, (int)code, message);

  mln_session_post_report(session, op->home, NULL, error);
  if (mln_op_route(op) != op->home)
    mln_session_post_report(session, mln_op_route(op), NULL, error);
  mln_op_fail(session, op, code, message);
}

static gboolean
compose_op(MlnSession *session, MlnOp *op, MlnExchange *exchange)
{
  const MlnWant *first = op->wants->pdata[0];

  session->current = op;
  if (op->kind == MLN_CALL_WRITE)
    return mln_write_compose(session, op, exchange);
  if (op->kind == MLN_CALL_RAW) {
    session->flight = MLN_FLIGHT_SET;
    session->asked = NULL;
    session->selected = NULL;
    mln_exchange_init(exchange, session->model, session->codec,
                      (MlnRequest){.id = session->address.id,
                                   .intent = MLN_INTENT_RAW,
                                   .body = first->call->raw});
    exchange->unverified = TRUE;

    /* A raw command that the table knows keeps its waits. */
    MlnIntent intent;
    MlnBytes data;
    const MlnCommand *known =
        mln_model_match_request(session->model, &exchange->request, &intent, &data);
    if (known && intent == MLN_INTENT_SET) {
      exchange->timeout_ms = known->set_timeout_ms;
      exchange->settle_ms = known->settle_ms;
    }
    return TRUE;
  }
  if (op->given_up) {
    fail_reads(session, op, mln_op_unanswered_code(op),
               _("The display does not answer this command"));
    return FALSE;
  }
  mln_session_compose_get(session, mln_op_route(op), exchange);
  return TRUE;
}

static gboolean
compose_identified(MlnSession *session, MlnExchange *exchange)
{
  MlnOp *op = mln_session_next_op(session);
  gboolean saving = save_goes_first(session, op);
  const MlnCommand *command = saving ? session->model->save->command : op->home;
  gboolean needs_on = session->model->silent_in_standby && command && !command->in_standby;

  if (session->check_presence || (needs_on && mln_clock_now() > session->power_trusted_until)) {
    mln_session_compose_get(session, mln_session_power_command(session), exchange);
    session->flight = MLN_FLIGHT_POWER;
    return TRUE;
  }
  if (needs_on && session->power != MLN_POWER_ON) {
    if (saving)
      mln_session_fail_save(session, _("The display is in standby"));
    else
      mln_op_fail(session, op, MLN_ERROR_STANDBY, _("The display is in standby"));
    session->unsaved &= !saving;
    return FALSE;
  }
  if (!saving)
    return compose_op(session, op, exchange);

  mln_session_compose_set(session, command, NULL, exchange);
  exchange->unverified = TRUE;
  session->flight = MLN_FLIGHT_SAVE;
  return TRUE;
}

static gboolean
compose(MlnTalker *talker, MlnExchange *exchange)
{
  MlnSession *session = (MlnSession *)talker;

  session->current = NULL;
  gboolean sends = session->identified ? compose_identified(session, exchange)
                                       : mln_session_compose_probe(session, exchange);

  session->in_flight = sends;
  if (sends && session->current)
    exchange->is_retry = session->current->tries > 0;
  if (sends)
    mln_session_post_status(session);
  else
    mln_session_settle(session);
  return sends;
}

gboolean
mln_session_must_rest(const MlnSession *session, const MlnResult *result)
{
  return session->model->silence_ms && !result->damaged &&
         (result->kind == MLN_RESULT_SILENT || result->kind == MLN_RESULT_GARBLED);
}

gboolean
mln_session_may_retry(const MlnSession *session, guint *tries, const MlnResult *result)
{
  return ++*tries < session->model->attempts && !mln_session_must_rest(session, result);
}

MlnError
mln_op_unanswered_code(const MlnOp *op)
{
  return op->home->optional && op->ignored ? MLN_ERROR_ABSENT : MLN_ERROR_UNCONFIRMED;
}

void
mln_session_give_up(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  /* Where it costs little, find out whether it is this command or the whole display. */
  if (mln_session_must_rest(session, result) ||
      session->asked == mln_session_power_command(session)) {
    mln_session_lose_to(session, result);
    return;
  }
  op->given_up = TRUE;
  /* An absent feature is not asked for again, so a bad line must not pass for one. */
  op->ignored = result->kind == MLN_RESULT_SILENT && result->sent &&
                !g_hash_table_contains(session->reports, op->home);
  op->tries = 0;
  session->check_presence = TRUE;
}

GError *
mln_session_refusal(const MlnSession *session, MlnReplyKind kind)
{
  if (kind == MLN_REPLY_TOO_HIGH || kind == MLN_REPLY_TOO_LOW)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED,
                               _("The display refused the value as out of range"));
  if (session->power == MLN_POWER_OFF)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_STANDBY,
                               _("The display refused the command: it is in standby"));
  return g_error_new_literal(MLN_ERROR, MLN_ERROR_REFUSED, _("The display refused the command"));
}

void
mln_session_serve_reads(MlnSession *session, const MlnCommand *command, const MlnBytes *report)
{
  const MlnFeature *only = command->is_shortcut ? command->features[0] : NULL;
  const MlnCommand *home = only ? only->command : command;
  MlnOp *op = mln_session_find_op(session, MLN_CALL_READ, home);
  MlnBytes data = only ? mln_field_from_shortcut(only, report) : *report;

  if (!op || mln_session_find_op(session, MLN_CALL_WRITE, home))
    return;
  for (guint i = op->wants->len; i-- > 0;) {
    MlnWant *want = op->wants->pdata[i];
    g_autoptr(GError) error = NULL;
    MlnValue value;

    if (only && want->feature != only)
      continue;
    if (!mln_field_decode(want->feature, &data, &value))
      mln_fail(&error, MLN_ERROR_ABSENT, _("The display does not report this value"));
    mln_want_finish(want, &value, error);
    g_ptr_array_remove_index(op->wants, i);
  }
  if (op->wants->len == 0)
    mln_op_drop(session, op);
}

static gboolean
is_answer(const MlnResult *result)
{
  return result->kind == MLN_RESULT_ANSWERED && result->reply.kind != MLN_REPLY_NOT_UNDERSTOOD;
}

static void
heard_power(MlnSession *session, const MlnResult *result)
{
  if (is_answer(result) && result->reply.kind == MLN_REPLY_REPORT) {
    session->tries = 0;
    mln_session_take_report(session, session->asked, &result->reply.data);
    mln_session_serve_reads(session, session->asked, &result->reply.data);
  } else if (session->check_presence && is_answer(result)) {
    session->check_presence = FALSE;
  } else if (session->check_presence || !mln_session_may_retry(session, &session->tries, result)) {
    mln_session_lose_to(session, result);
  }
}

static void
heard_save(MlnSession *session, const MlnResult *result)
{
  if (!is_answer(result) && mln_session_may_retry(session, &session->tries, result))
    return;

  session->tries = 0;
  if (!is_answer(result)) {
    session->save_failures++;
    mln_session_lose_to(session, result);
    return;
  }
  session->save_failures = 0;
  session->unsaved = FALSE;
  g_clear_error(&session->save_error);
  if (result->reply.kind != MLN_REPLY_DONE)
    mln_session_fail_save(session, _("The display refused the command"));
}

static void
heard_get(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  const MlnCommand *command = session->asked;
  const MlnReply *reply = &result->reply;

  session->selected = is_answer(result) && reply->kind == MLN_REPLY_DONE ? command : NULL;
  if (is_answer(result) && reply->kind == MLN_REPLY_REPORT)
    mln_session_take_report(session, command, &reply->data);
  if (op && !is_answer(result) && !mln_session_may_retry(session, &op->tries, result))
    mln_session_give_up(session, op, result);
  if (!is_answer(result) || session->selected)
    return;

  if (op && op->kind == MLN_CALL_WRITE) {
    mln_write_heard_get(session, op, reply);
  } else if (op && reply->kind != MLN_REPLY_REPORT) {
    g_autoptr(GError) error = mln_session_refusal(session, reply->kind);
    /* A refusal in standby does not show that a feature is missing. */
    gboolean absent = command->optional && !mln_error_is(error, MLN_ERROR_STANDBY);

    fail_reads(session, op, absent ? MLN_ERROR_ABSENT : (MlnError)error->code, error->message);
  }
  if (reply->kind == MLN_REPLY_REPORT)
    mln_session_serve_reads(session, command, &reply->data);
}

static void
heard_raw(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  g_autofree char *hex = mln_bytes_to_hex(&result->reply.data);
  g_autoptr(GError) error = NULL;
  MlnValue value = mln_value_text(result->reply.kind == MLN_REPLY_REPORT ? hex : "");

  if (!is_answer(result))
    error = mln_silence_error(result->kind);
  else if (result->reply.kind != MLN_REPLY_REPORT && result->reply.kind != MLN_REPLY_DONE)
    error = mln_session_refusal(session, result->reply.kind);
  mln_want_finish(op->wants->pdata[0], &value, error);
  mln_op_drop(session, op);
}

static void
heard_set(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  const MlnCommand *command = session->asked;
  gboolean refused = is_answer(result) && result->reply.kind != MLN_REPLY_DONE;

  if (command && result->sent && !refused && command->needs_saving && session->model->save) {
    session->unsaved = TRUE;
    session->save_at =
        session->closing ? 0 : mln_clock_now() + MLN_MS(session->model->save_delay_ms);
    g_clear_error(&session->save_error);
  }
  if (command && is_answer(result) && !refused && session->model->save &&
      command == session->model->save->command)
    session->unsaved = FALSE;
  if (op && op->kind == MLN_CALL_RAW)
    heard_raw(session, op, result);
  else if (op)
    mln_write_heard_set(session, op, result);
}

static void
heard(MlnTalker *talker, const MlnResult *result)
{
  MlnSession *session = (MlnSession *)talker;
  MlnOp *op = session->current;

  session->in_flight = FALSE;
  if (session->flight != MLN_FLIGHT_PROBE && is_answer(result) &&
      result->reply.kind != MLN_REPLY_REPORT && result->reply.id != MLN_ID_BROADCAST)
    mln_session_note_answer(session);
  if (session->flight != MLN_FLIGHT_PROBE && is_answer(result) && session->asked &&
      !session->asked->in_standby && session->power == MLN_POWER_ON &&
      mln_clock_now() <= session->power_trusted_until)
    session->power_trusted_until = mln_clock_now() + MLN_MS(MLN_POWER_TRUST_MS);

  if (session->flight == MLN_FLIGHT_PROBE)
    mln_session_heard_probe(session, result);
  else if (result->kind == MLN_RESULT_POSTPONED)
    session->current = NULL;
  else if (session->flight == MLN_FLIGHT_POWER)
    heard_power(session, result);
  else if (session->flight == MLN_FLIGHT_SAVE)
    heard_save(session, result);
  else if (session->flight == MLN_FLIGHT_SET)
    heard_set(session, op, result);
  else
    heard_get(session, op, result);
  mln_session_settle(session);
}

static void
unreachable(MlnTalker *talker, const GError *error)
{
  mln_session_lose((MlnSession *)talker, error);
  mln_session_settle((MlnSession *)talker);
}

static void
dismiss(MlnTalker *talker)
{
  mln_session_cancel_calls((MlnSession *)talker, TRUE);
  mln_session_end((MlnSession *)talker);
}

const MlnTalkerClass mln_session_talker_class = {
    .demand = demand,
    .compose = compose,
    .heard = heard,
    .unreachable = unreachable,
    .dismiss = dismiss,
};
