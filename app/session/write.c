/* A write: read what it starts from, change it, write it, and read it back. */

#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "session/session-private.h"

#include <glib/gi18n.h>

#define DRAG_PAUSE_MS 400
#define REREAD_MS 250
#define STARTING_POLL_MS 1000
#define WAIT_WORTH_SHOWING_MS 2000

static const MlnWant *
first_want(const MlnOp *op)
{
  return op->wants->pdata[0];
}

static MlnSettings *
changes_of(const MlnOp *op)
{
  MlnSettings *changes = mln_settings_new();

  for (guint i = 0; i < op->wants->len; i++) {
    const MlnWant *want = op->wants->pdata[i];
    mln_settings_put(changes, want->feature->name, want->wanted);
  }
  return changes;
}

static gboolean
is_power(const MlnOp *op)
{
  return g_str_equal(first_want(op)->feature->name, MLN_POWER);
}

static guint8
new_id_of(const MlnOp *op)
{
  return g_str_equal(first_want(op)->feature->name, MLN_MONITOR_ID)
             ? (guint8)first_want(op)->wanted.number
             : 0;
}

gboolean
mln_write_switches_off(const MlnOp *op)
{
  return op->kind == MLN_CALL_WRITE && !op->was_sent &&
         (mln_op_sets_power(op, "off") || op->home->switches_off);
}

static gboolean
can_verify(const MlnOp *op)
{
  for (guint i = 0; !(op->flags & MLN_WRITE_BROADCAST) && i < op->wants->len; i++)
    if (((const MlnWant *)op->wants->pdata[i])->feature->access & MLN_ACCESS_READ)
      return TRUE;
  return FALSE;
}

static GError *
judge(const MlnSession *session, const MlnOp *op, const MlnWant *want, const MlnValue *now)
{
  MlnValue wanted = mln_feature_resolve(want->feature, &want->wanted);
  gboolean readable = want->feature->access & MLN_ACCESS_READ && can_verify(op);

  /* The clock went out a moment ago, and may have been a minute earlier. */
  if (want->wanted.type == MLN_VALUE_NOW && now->type == MLN_VALUE_TIME &&
      mln_feature_took(now, &wanted))
    return NULL;
  if (readable && mln_feature_took(&wanted, now))
    return NULL;
  if (op->verdict != MLN_REPLY_DONE && op->verdict != MLN_REPLY_NOT_UNDERSTOOD)
    return mln_session_refusal(session, op->verdict);
  if (op->verdict != MLN_REPLY_DONE && (!readable || now->type == MLN_VALUE_NONE))
    return g_error_new_literal(
        MLN_ERROR, MLN_ERROR_UNCONFIRMED,
        _("The display did not confirm the command, which may or may not have been carried out"));
  if (!readable)
    return NULL;
  if (now->type == MLN_VALUE_NONE)
    return g_error_new_literal(MLN_ERROR, MLN_ERROR_UNCONFIRMED,
                               _("The value was sent, but could not be read back"));

  g_autofree char *text = mln_feature_format(want->feature, now);
  return g_error_new(MLN_ERROR, MLN_ERROR_NOT_APPLIED,
                     _("The display did not apply the change, and still reports %s"), text);
}

/* @report is in the layout of the home command, or NULL. FALSE, and nothing is finished, if
 * @patient and a value has yet to take. */
static gboolean
finish(MlnSession *session, MlnOp *op, const MlnBytes *report, gboolean patient)
{
  for (guint pass = patient ? 0 : 1; pass < 2; pass++)
    for (guint i = 0; i < op->wants->len; i++) {
      MlnWant *want = op->wants->pdata[i];
      gboolean readable = (want->feature->access & MLN_ACCESS_READ) != 0;
      MlnValue now = {0};

      if (report && readable)
        mln_field_decode(want->feature, report, &now);
      g_autoptr(GError) error = judge(session, op, want, &now);
      if (pass == 0 && mln_error_is(error, MLN_ERROR_NOT_APPLIED))
        return FALSE;
      if (pass == 0)
        continue;

      if (!error && !readable && want->feature->kind != MLN_KIND_ACTION) {
        if (!session->remembered)
          session->remembered = mln_settings_new();
        mln_settings_put(session->remembered, want->feature->name, want->wanted);
      }
      mln_want_finish(want, !error && !readable ? &want->wanted : &now, error);
    }

  if (report && op->has_base && op->flags & MLN_WRITE_LIVE && session->asked == op->home) {
    session->drag_command = op->home;
    session->drag_base = *report;
  } else if (session->drag_command == op->home) {
    session->drag_command = NULL;
  }
  /* Maxima depend on the signal, and an action may have changed anything. */
  if (first_want(op)->feature->stage == MLN_STAGE_INPUT ||
      first_want(op)->feature->kind == MLN_KIND_ACTION)
    g_hash_table_remove_all(session->reports);
  if (is_power(op))
    session->starting_until = 0;
  mln_op_drop(session, op);
  return TRUE;
}

static void
begin_verifying(MlnSession *session, MlnOp *op)
{
  MlnTime now = mln_clock_now();

  op->step = MLN_STEP_VERIFY;
  op->tries = 0;
  op->not_before =
      op->flags & MLN_WRITE_LIVE && op->verdict == MLN_REPLY_DONE ? now + MLN_MS(DRAG_PAUSE_MS) : 0;
  op->apply_by = now + MLN_MS(op->home->apply_ms);
  if (mln_op_sets_power(op, "on") && op->verdict == MLN_REPLY_DONE) {
    if (!session->starting_until)
      session->starting_until = now + MLN_MS(session->model->start_ms);
    op->apply_by = session->starting_until;
  }
  if (!can_verify(op))
    finish(session, op, NULL, FALSE);
}

static gboolean
needs_reading(MlnSession *session, MlnOp *op, const MlnSettings *changes)
{
  const MlnBytes *kept = g_hash_table_lookup(session->reports, op->home);

  if (!op->has_base && op->flags & MLN_WRITE_LIVE && session->drag_command == op->home) {
    op->has_base = TRUE;
    op->base = session->drag_base;
  }
  if (op->has_base || op->flags & MLN_WRITE_BROADCAST)
    return FALSE;
  /* One display was seen to wake on a second Power Off. */
  return is_power(op) || mln_compose_needs_report(mln_op_route(op), changes) ||
         (!kept && (op->home->optional || first_want(op)->feature->max_place.size));
}

static gboolean
compose_set(MlnSession *session, MlnOp *op, MlnSettings *changes, MlnExchange *exchange)
{
  const MlnCommand *command = mln_op_route(op);
  const MlnBytes *report =
      op->has_base ? &op->base : g_hash_table_lookup(session->reports, op->home);
  gboolean needs_report = mln_compose_needs_report(command, changes);
  MlnValue *first = &changes->items[0].value;
  g_autoptr(GError) error = NULL;
  MlnBytes data;

  if (op->step == MLN_STEP_PREPARE)
    op->step = command->disable_first && first->type == MLN_VALUE_SCHEDULE &&
                       first->schedule.enabled && !first->schedule.only_switch
                   ? MLN_STEP_DISABLE
                   : MLN_STEP_SET;
  if (op->step == MLN_STEP_DISABLE)
    first->schedule.enabled = FALSE;

  if (op->flags & MLN_WRITE_BROADCAST &&
      (needs_report || !session->codec->can_broadcast || new_id_of(op)))
    mln_fail(&error, MLN_ERROR_BAD_INPUT,
             _("This cannot be broadcast: its command carries values that differ from display to "
               "display"));
  else
    mln_compose(command, changes,
                needs_report || first_want(op)->feature->max_place.size ? report : NULL,
                session->remembered, &data, &error);
  if (error) {
    mln_op_fail(session, op, (MlnError)error->code, error->message);
    return FALSE;
  }

  mln_session_compose_set(session, command, &data, exchange);
  exchange->unverified = !can_verify(op) || op->step == MLN_STEP_DISABLE;
  for (guint i = 0; i < op->wants->len; i++)
    exchange->unverified |=
        !(((const MlnWant *)op->wants->pdata[i])->feature->access & MLN_ACCESS_READ);
  exchange->new_id = new_id_of(op);
  if (op->flags & MLN_WRITE_BROADCAST) {
    exchange->request.id = MLN_ID_BROADCAST;
    exchange->n_fences = 0;
  }
  if (mln_op_sets_power(op, "on") && session->power != MLN_POWER_ON)
    session->may_start_until = mln_clock_now() + MLN_MS(session->model->start_ms);
  op->changed = FALSE;
  op->committed = op->committed || op->step == MLN_STEP_DISABLE || exchange->new_id;
  if (command->settle_ms >= WAIT_WORTH_SHOWING_MS)
    mln_session_show_wait(session,
                          mln_op_sets_power(op, "on")             ? MLN_WAIT_STARTING
                          : is_power(op) || command->switches_off ? MLN_WAIT_STOPPING
                                                                  : MLN_WAIT_BUSY,
                          command->settle_ms);
  return TRUE;
}

static gboolean
resolve_given_up(MlnSession *session, MlnOp *op)
{
  op->given_up = FALSE;
  if (op->step == MLN_STEP_PREPARE) {
    mln_op_fail(session, op, mln_op_unanswered_code(op),
                _("The display does not answer this command"));
  } else if (op->changed) {
    op->step = MLN_STEP_PREPARE;
  } else if (op->step == MLN_STEP_VERIFY) {
    finish(session, op, NULL, FALSE);
  } else {
    /* The Set may have arrived although its acknowledgements did not. */
    op->verdict = MLN_REPLY_NOT_UNDERSTOOD;
    begin_verifying(session, op);
  }
  return FALSE;
}

gboolean
mln_write_compose(MlnSession *session, MlnOp *op, MlnExchange *exchange)
{
  if (op->given_up)
    return resolve_given_up(session, op);
  if (op->flags & MLN_WRITE_VERIFY_ONLY && op->step == MLN_STEP_PREPARE) {
    op->changed = FALSE;
    op->was_sent = TRUE;
    session->unsaved |= session->model->save && op->home->needs_saving;
    begin_verifying(session, op);
    return FALSE;
  }
  if (op->changed && op->step != MLN_STEP_PREPARE) {
    op->step = MLN_STEP_PREPARE;
    op->tries = 0;
    op->has_base &= !is_power(op);
  }

  g_autoptr(MlnSettings) changes = changes_of(op);
  if (op->step == MLN_STEP_VERIFY)
    mln_session_compose_get(session, mln_op_route(op), exchange);
  else if (op->step == MLN_STEP_PREPARE && needs_reading(session, op, changes))
    mln_session_compose_get(session, op->home, exchange);
  else
    return compose_set(session, op, changes, exchange);
  return TRUE;
}

static void
heard_base(MlnSession *session, MlnOp *op, const MlnReply *reply)
{
  MlnValue value = {0};

  if (reply->kind != MLN_REPLY_REPORT && !mln_op_sets_power(op, "on")) {
    g_autoptr(GError) error = mln_session_refusal(session, reply->kind);
    mln_op_fail(session, op, (MlnError)error->code, error->message);
    return;
  }
  op->tries = 0;
  /* A display that is starting may report "off", and would come on after all. */
  if (mln_op_sets_power(op, "off") && mln_clock_now() < session->may_start_until) {
    op->not_before = mln_clock_now() + MLN_MS(STARTING_POLL_MS);
    return;
  }
  op->has_base = TRUE;
  op->base = reply->data;

  /* Power On is sent all the same unless it would cost a wait, or has been sent already. */
  gboolean worth_skipping = mln_op_sets_power(op, "off") || op->home->settle_ms ||
                            session->starting_until || op->was_sent;
  if (is_power(op) && worth_skipping &&
      mln_field_decode(first_want(op)->feature, &op->base, &value) &&
      mln_value_equal(&value, &first_want(op)->wanted))
    finish(session, op, &reply->data, FALSE);
}

void
mln_write_heard_get(MlnSession *session, MlnOp *op, const MlnReply *reply)
{
  const MlnCommand *asked = session->asked;
  gboolean reported = reply->kind == MLN_REPLY_REPORT;
  gboolean patient = op->verdict == MLN_REPLY_DONE && mln_clock_now() < op->apply_by;

  if (op->step == MLN_STEP_PREPARE) {
    heard_base(session, op, reply);
    return;
  }
  if (op->changed || (asked->is_shortcut && asked != mln_op_route(op)))
    return;

  MlnBytes report =
      asked->is_shortcut ? mln_field_from_shortcut(asked->features[0], &reply->data) : reply->data;
  /* A display that is changing its input, or starting, may refuse for a moment. */
  if ((!reported && patient) || !finish(session, op, reported ? &report : NULL, patient)) {
    op->tries = 0;
    op->not_before = mln_clock_now() + MLN_MS(is_power(op) ? STARTING_POLL_MS : REREAD_MS);
  }
}

static void
heard_no_answer(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  /* The null message means that the command was not carried out. */
  gboolean may_have_arrived = result->sent && result->kind != MLN_RESULT_ANSWERED;

  if (is_power(op) && mln_session_must_rest(session, result)) {
    mln_session_lose_to(session, result);
    return;
  }
  if (may_have_arrived && is_power(op)) {
    op->step = MLN_STEP_PREPARE;
    op->has_base = FALSE;
    op->apply_by = mln_clock_now() + MLN_MS(op->home->apply_ms);
    /* A display that hangs up as it switches off may report "on" for a while yet. */
    if (result->kind == MLN_RESULT_LOST && mln_op_sets_power(op, "off"))
      op->not_before = op->apply_by;
    /* Reading the state resets the count of tries, so Sets are counted apart. */
    if (++op->power_sets < session->model->attempts)
      return;
  } else if ((op->home->repeatable || !may_have_arrived) &&
             mln_session_may_retry(session, &op->tries, result)) {
    return;
  }

  if (may_have_arrived && (is_power(op) || !op->home->repeatable)) {
    op->verdict = MLN_REPLY_NOT_UNDERSTOOD;
    session->check_presence = !can_verify(op);
    mln_session_show_silence(session);
    begin_verifying(session, op);
  } else {
    mln_session_give_up(session, op, result);
  }
}

void
mln_write_heard_set(MlnSession *session, MlnOp *op, const MlnResult *result)
{
  gboolean answered =
      result->kind == MLN_RESULT_ANSWERED && result->reply.kind != MLN_REPLY_NOT_UNDERSTOOD;
  gboolean maybe_done = answered ? result->reply.kind == MLN_REPLY_DONE
                                 : result->sent && result->kind != MLN_RESULT_ANSWERED;

  op->was_sent |= result->sent;
  /* Others on the link go before this one's next step, so that a wall changes together. */
  op->turn = mln_link_next_turn();
  if (maybe_done && new_id_of(op)) {
    session->other_id = session->address.id;
    session->address.id = new_id_of(op);
  }
  if (answered && !maybe_done && is_power(op))
    session->may_start_until = 0;
  if (maybe_done && op->home->switches_off) {
    session->power = MLN_POWER_UNKNOWN;
    session->power_trusted_until = 0;
  }

  if (!answered) {
    heard_no_answer(session, op, result);
    return;
  }
  op->verdict = result->reply.kind;
  op->tries = 0;
  if (op->changed || (op->step == MLN_STEP_DISABLE && op->verdict == MLN_REPLY_DONE))
    op->step = MLN_STEP_SET;
  else
    begin_verifying(session, op);
}
