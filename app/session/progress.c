#include "session/progress.h"

#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "session/retry.h"
#include "session/verdict.h"

#include <glib/gi18n.h>

#define DRAG_PAUSE_MS 400
#define REREAD_MS 250
#define STARTING_POLL_MS 1000
#define WAIT_WORTH_SHOWING_MS 2000

static const MlnCallItem *
first_item(const MlnOp *op)
{
  return op->items->pdata[0];
}

static MlnSettings *
changes_of(const MlnOp *op)
{
  MlnSettings *changes = mln_settings_new();

  for (guint i = 0; i < op->items->len; i++) {
    const MlnCallItem *item = op->items->pdata[i];
    mln_settings_put(changes, item->feature->name, item->wanted);
  }
  return changes;
}

static gboolean
is_power(const MlnOp *op)
{
  return g_str_equal(first_item(op)->feature->name, MLN_POWER);
}

guint8
mln_op_new_id(const MlnOp *op)
{
  return g_str_equal(first_item(op)->feature->name, MLN_MONITOR_ID)
             ? (guint8)first_item(op)->wanted.number
             : 0;
}

gboolean
mln_op_switches_off(const MlnOp *op)
{
  return op->kind == MLN_CALL_WRITE && !op->progress.was_sent &&
         (mln_op_sets_power(op, "off") ||
          mln_command_has_flag(op->home, MLN_COMMAND_FLAG_SWITCHES_OFF));
}

gboolean
mln_op_awaits_standby(const MlnOp *op)
{
  return mln_op_sets_power(op, "off") && op->progress.phase == MLN_PHASE_VERIFY &&
         !op->progress.changed && op->progress.verdict == MLN_REPLY_DONE;
}

void
mln_op_note_gap(MlnOp *op)
{
  op->tries = 0;
  op->progress.has_base &= op->progress.phase != MLN_PHASE_PREPARE;
}

static gboolean
can_verify(const MlnOp *op)
{
  for (guint i = 0; i < op->items->len; i++)
    if (((const MlnCallItem *)op->items->pdata[i])->feature->access & MLN_ACCESS_READ)
      return TRUE;
  return FALSE;
}

/* Finishes @op's items from @report, which is in the layout of the home command, or NULL. If
 * @patient and a value is not applied yet, finishes nothing and returns MLN_OP_GOES_ON. */
static MlnOpMove
finish(const MlnOpContext *context, MlnOp *op, const MlnBytes *report, gboolean patient)
{
  for (guint pass = patient ? 0 : 1; pass < 2; pass++)
    for (guint i = 0; i < op->items->len; i++) {
      MlnCallItem *item = op->items->pdata[i];
      gboolean readable = (item->feature->access & MLN_ACCESS_READ) != 0;
      MlnValue now = {0};

      if (report && readable)
        mln_field_decode(item->feature, report, &now);
      g_autoptr(GError) error = mln_verdict_on_item(context, op, item, &now);
      if (pass == 0 && mln_error_is(error, MLN_ERROR_NOT_APPLIED))
        return MLN_OP_GOES_ON;
      if (pass == 0)
        continue;

      if (!error && !readable && item->feature->kind != MLN_KIND_ACTION)
        mln_report_cache_remember(context->cache, item->feature->name, item->wanted);
      mln_call_item_finish(item, !error && !readable ? &item->wanted : &now, error);
    }

  if (report && op->progress.has_base && op->flags & MLN_WRITE_LIVE && context->asked == op->home) {
    context->cache->dragged = op->home;
    context->cache->drag_base = *report;
  } else if (context->cache->dragged == op->home) {
    context->cache->dragged = NULL;
  }
  /* Drop the cached reports: maximum values depend on the input signal, and an action may have
   * changed anything. */
  if (first_item(op)->feature->stage == MLN_STAGE_INPUT ||
      first_item(op)->feature->kind == MLN_KIND_ACTION)
    mln_report_cache_drop_reports(context->cache);
  if (is_power(op))
    context->presence->starting_until = 0;
  /* Allow for warm-up even if the display was already on: it may only just have started. */
  if (mln_op_sets_power(op, "on"))
    mln_presence_begin_warm_up(context->presence);
  return MLN_OP_ENDED;
}

static MlnOpMove
begin_verifying(const MlnOpContext *context, MlnOp *op)
{
  MlnTime now = mln_clock_now();

  op->progress.phase = MLN_PHASE_VERIFY;
  op->tries = 0;
  op->not_before = op->flags & MLN_WRITE_LIVE && op->progress.verdict == MLN_REPLY_DONE
                       ? now + MLN_MS(DRAG_PAUSE_MS)
                       : 0;
  op->progress.apply_by = now + MLN_MS(op->home->apply_ms);
  if (mln_op_sets_power(op, "on") && op->progress.verdict == MLN_REPLY_DONE)
    mln_presence_note_power_on(context->presence, context->model->start_ms);
  return can_verify(op) ? MLN_OP_GOES_ON : finish(context, op, NULL, FALSE);
}

static gboolean
needs_reading(const MlnOpContext *context, MlnOp *op, const MlnSettings *changes)
{
  const MlnBytes *kept = mln_report_cache_find(context->cache, op->home);
  const MlnBytes *recent = op->flags & MLN_WRITE_LIVE && context->cache->dragged == op->home
                               ? &context->cache->drag_base
                               : mln_report_cache_find_base(context->cache, op->home, op->visit);

  if (!op->progress.has_base && recent) {
    op->progress.has_base = TRUE;
    op->progress.base = *recent;
  }
  /* Power is always read before it is set, because one real display wakes on a second Power Off. */
  return !op->progress.has_base &&
         (is_power(op) || mln_compose_needs_report(mln_op_route(op), changes) ||
          (!kept && (mln_command_has_flag(op->home, MLN_COMMAND_FLAG_OPTIONAL) ||
                     first_item(op)->feature->max_place.size)));
}

/* Returns the command to read next, or NULL if the Set is next. Modifies only @op. */
static const MlnCommand *
choose_get(const MlnOpContext *context, MlnOp *op, const MlnSettings *changes)
{
  if (op->progress.changed && op->progress.phase != MLN_PHASE_PREPARE) {
    op->progress.phase = MLN_PHASE_PREPARE;
    op->tries = 0;
    op->progress.unanswered_sets = 0;
    op->progress.has_base &= !is_power(op);
  }
  if (op->progress.phase == MLN_PHASE_VERIFY)
    return mln_op_route(op);
  return op->progress.phase == MLN_PHASE_PREPARE && needs_reading(context, op, changes) ? op->home
                                                                                        : NULL;
}

/* Builds the Set in @request. Modifies only its arguments, not the session's state. */
static gboolean
compose_request(const MlnOpContext *context, MlnOp *op, MlnSettings *changes, MlnOpRequest *request,
                GError **error)
{
  const MlnCommand *command = mln_op_route(op);
  const MlnBytes *report =
      op->progress.has_base ? &op->progress.base : mln_report_cache_find(context->cache, op->home);
  gboolean needs_report = mln_compose_needs_report(command, changes);
  MlnValue *first = &changes->items[0].value;

  if (op->progress.phase == MLN_PHASE_PREPARE)
    op->progress.phase = mln_command_has_flag(command, MLN_COMMAND_FLAG_DISABLE_FIRST) &&
                                 first->type == MLN_VALUE_SCHEDULE && first->schedule.enabled &&
                                 !first->schedule.only_switch
                             ? MLN_PHASE_DISABLE
                             : MLN_PHASE_SET;
  if (op->progress.phase == MLN_PHASE_DISABLE)
    first->schedule.enabled = FALSE;
  request->command = command;
  request->unverified = op->progress.phase == MLN_PHASE_DISABLE;
  for (guint i = 0; i < op->items->len; i++)
    request->unverified |=
        !(((const MlnCallItem *)op->items->pdata[i])->feature->access & MLN_ACCESS_READ);
  if (!mln_compose(command, changes,
                   needs_report || first_item(op)->feature->max_place.size ? report : NULL,
                   context->cache->remembered, &request->data, error))
    return FALSE;
  if (!mln_verdict_check_size(context, command, &request->data, error))
    return FALSE;
  op->progress.sent = request->data;
  return TRUE;
}

static void
show_wait(const MlnOpContext *context, const MlnOp *op, guint ms)
{
  if (ms >= WAIT_WORTH_SHOWING_MS)
    mln_presence_show_wait(context->presence,
                           mln_op_sets_power(op, "on") ? MLN_WAIT_STARTING
                           : is_power(op) ||
                                   mln_command_has_flag(op->home, MLN_COMMAND_FLAG_SWITCHES_OFF)
                               ? MLN_WAIT_STOPPING
                               : MLN_WAIT_BUSY,
                           ms);
}

static MlnOpMove
begin_set(const MlnOpContext *context, MlnOp *op, MlnSettings *changes, MlnOpRequest *request)
{
  g_autoptr(GError) error = NULL;

  if (!compose_request(context, op, changes, request, &error)) {
    mln_op_fail(op, (MlnError)error->code, error->message);
    return MLN_OP_ENDED;
  }
  if (mln_op_sets_power(op, "on") && context->presence->power != MLN_POWER_ON)
    context->presence->may_start_until = mln_clock_now() + MLN_MS(context->model->start_ms);
  op->progress.changed = FALSE;
  op->progress.by_broadcast = FALSE;
  op->progress.committed = op->progress.committed || op->progress.phase == MLN_PHASE_DISABLE ||
                           mln_op_new_id(op) || mln_command_has_holidays(op->home);
  mln_report_cache_note_set(context->cache, request->command);
  show_wait(context, op, request->command->settle_ms);
  return MLN_OP_SETS;
}

/* Whether to resend a Set that got no reply, and whose value has not been read back. */
static gboolean
may_repeat(const MlnOpContext *context, const MlnOp *op)
{
  return op->progress.verdict == MLN_REPLY_NOT_UNDERSTOOD && !is_power(op) &&
         op->progress.unanswered_sets > 0 &&
         (op->progress.unanswered_sets < context->model->attempts ||
          mln_presence_is_warming_up(context->presence, MLN_PURPOSE_SET));
}

static MlnOpMove
repeat(MlnOp *op)
{
  op->progress.phase = MLN_PHASE_SET;
  op->tries = op->progress.unanswered_sets;
  return MLN_OP_GOES_ON;
}

static MlnOpMove
resolve_given_up(const MlnOpContext *context, MlnOp *op)
{
  op->given_up = FALSE;
  if (op->progress.phase == MLN_PHASE_PREPARE) {
    mln_op_fail(op, mln_op_unanswered_code(op), _("The display does not answer this command"));
    return MLN_OP_ENDED;
  }
  if (op->progress.changed) {
    op->progress.phase = MLN_PHASE_PREPARE;
    return MLN_OP_GOES_ON;
  }
  if (op->progress.phase == MLN_PHASE_VERIFY)
    return may_repeat(context, op) ? repeat(op) : finish(context, op, NULL, FALSE);
  /* The Set may have arrived although its acknowledgements did not. */
  op->progress.unanswered_sets = 0;
  op->progress.verdict = MLN_REPLY_NOT_UNDERSTOOD;
  return begin_verifying(context, op);
}

MlnOpMove
mln_op_next(const MlnOpContext *context, MlnOp *op, MlnOpRequest *request)
{
  if (op->given_up)
    return resolve_given_up(context, op);

  g_autoptr(MlnSettings) changes = changes_of(op);
  request->command = choose_get(context, op, changes);
  return request->command ? MLN_OP_GETS : begin_set(context, op, changes, request);
}

gboolean
mln_op_is_prepared(const MlnOpContext *context, const MlnOp *op)
{
  g_autoptr(MlnSettings) changes = changes_of(op);
  MlnOp copy = *op;

  return !op->given_up && !choose_get(context, &copy, changes);
}

gboolean
mln_op_peek(const MlnOpContext *context, const MlnOp *op, MlnOpRequest *request)
{
  g_autoptr(MlnSettings) changes = changes_of(op);
  MlnOp copy = *op;

  return !mln_command_has_flag(op->home, MLN_COMMAND_FLAG_NO_REPEAT) && !mln_op_new_id(op) &&
         !first_item(op)->feature->warning && !op->given_up &&
         !mln_command_has_holidays(op->home) && !choose_get(context, &copy, changes) &&
         compose_request(context, &copy, changes, request, NULL) && !request->unverified &&
         mln_verdict_can_prove(&copy);
}

void
mln_op_note_broadcast(const MlnOpContext *context, MlnOp *op, guint hold_ms)
{
  op->progress.was_sent = TRUE;
  op->progress.by_broadcast = TRUE;
  op->progress.verdict = MLN_REPLY_DONE;
  show_wait(context, op, hold_ms);
  begin_verifying(context, op);
  /* Use the short apply time, so that a display that missed Power On gets its own Set without
   * waiting for the whole start-up time. */
  op->progress.apply_by = mln_clock_now() + MLN_MS(op->home->apply_ms);
}

/* The display missed or refused a broadcast. Restarts @op as a Set to the display's own ID. */
static MlnOpMove
repair(const MlnOpContext *context, MlnOp *op, const MlnReply *reply)
{
  op->progress =
      (MlnOpProgress){.has_base = reply->kind == MLN_REPLY_REPORT && context->asked == op->home,
                      .base = reply->data,
                      .was_sent = TRUE,
                      .verdict = MLN_REPLY_DONE};
  op->line_size = 0;
  op->tries = 0;
  op->not_before = 0;
  if (is_power(op))
    context->presence->starting_until = 0;
  return MLN_OP_GOES_ON;
}

static MlnOpMove
heard_base(const MlnOpContext *context, MlnOp *op, const MlnReply *reply)
{
  MlnValue value = {0};

  if (reply->kind != MLN_REPLY_REPORT && !mln_op_sets_power(op, "on")) {
    g_autoptr(GError) error = mln_presence_explain_refusal(context->presence, reply->kind);
    mln_op_fail(op, (MlnError)error->code, error->message);
    return MLN_OP_ENDED;
  }
  op->tries = 0;
  /* A display that is starting may report "off" and then come on, so delay Power Off until then. */
  if (mln_op_sets_power(op, "off") && mln_clock_now() < context->presence->may_start_until) {
    op->not_before = mln_clock_now() + MLN_MS(STARTING_POLL_MS);
    return MLN_OP_GOES_ON;
  }
  op->progress.has_base = TRUE;
  /* The data of a refusal may be an error code, so it is not used as the display's state. */
  op->progress.base = reply->kind == MLN_REPLY_REPORT ? reply->data : (MlnBytes){0};

  /* Skip a Power Off if the display is already off. Skip a Power On to a display that is on only if
   * it would cause a delay, or has been sent already. */
  gboolean worth_skipping = mln_op_sets_power(op, "off") || op->home->settle_ms ||
                            context->presence->starting_until || op->progress.was_sent;
  /* A display that is asleep for lack of a signal reads as "off" but wakes when the signal returns,
   * so it still needs Power Off. */
  if (mln_verdict_may_only_sleep(context, op, &op->progress.base))
    return MLN_OP_GOES_ON;
  if (is_power(op) && worth_skipping &&
      mln_field_decode(first_item(op)->feature, &op->progress.base, &value) &&
      mln_value_equal(&value, &first_item(op)->wanted))
    return finish(context, op, &reply->data, FALSE);
  return MLN_OP_GOES_ON;
}

/* After Power On, keeps polling a display that has not reported "on" yet. Returns FALSE once its
 * start-up time is over. */
static gboolean
await_start(const MlnOpContext *context, MlnOp *op, gboolean reported)
{
  gboolean was_refused = op->progress.verdict == MLN_REPLY_REFUSED;

  /* A display that refuses both Power On and the power Get may be starting already. */
  if (was_refused && !reported)
    mln_presence_expect_start(context->presence, context->model->start_ms);
  if (!mln_presence_is_starting(context->presence))
    return FALSE;
  if (was_refused)
    op->progress.phase = MLN_PHASE_SET;
  op->tries = 0;
  op->not_before = mln_clock_now() + MLN_MS(STARTING_POLL_MS);
  return TRUE;
}

MlnOpMove
mln_op_heard_get(const MlnOpContext *context, MlnOp *op, const MlnReply *reply)
{
  const MlnCommand *asked = context->asked;
  gboolean reported = reply->kind == MLN_REPLY_REPORT;
  gboolean patient = (op->progress.verdict == MLN_REPLY_DONE || op->progress.unanswered_sets > 0) &&
                     mln_clock_now() < op->progress.apply_by;

  if (op->progress.phase == MLN_PHASE_PREPARE)
    return heard_base(context, op, reply);
  if (op->progress.changed || (asked->is_shortcut && asked != mln_op_route(op)))
    return MLN_OP_GOES_ON;

  MlnBytes report =
      asked->is_shortcut ? mln_field_from_shortcut(asked->features[0], &reply->data) : reply->data;
  gboolean taken = reported && mln_verdict_has_taken(context, op, &report);

  if (!taken && op->progress.by_broadcast && !patient)
    return repair(context, op, reply);
  if (!taken && !op->progress.by_broadcast && mln_op_sets_power(op, "on") &&
      await_start(context, op, reported))
    return MLN_OP_GOES_ON;
  if (!taken && !patient && may_repeat(context, op))
    return repeat(op);
  if (reported && (taken || !patient) && mln_verdict_ends_on_sides(context, op, &report))
    return MLN_OP_ENDED;
  if (taken && mln_verdict_may_only_sleep(context, op, &report)) {
    mln_op_fail(op, MLN_ERROR_UNCONFIRMED,
                _("The display did not confirm the command, which may or may not have been carried "
                  "out"));
    return MLN_OP_ENDED;
  }
  /* A display that is changing its input, or starting, may refuse for a moment. */
  if ((reported || !patient) &&
      finish(context, op, reported ? &report : NULL, patient) == MLN_OP_ENDED)
    return MLN_OP_ENDED;
  op->tries = 0;
  op->not_before = mln_clock_now() + MLN_MS(is_power(op) ? STARTING_POLL_MS : REREAD_MS);
  return MLN_OP_GOES_ON;
}

/* Handles a power Set that got no reply. The power state is read before the Set is repeated. */
static MlnOpMove
heard_nothing_on_power(const MlnOpContext *context, MlnOp *op, const MlnResult *result)
{
  if (mln_op_sets_power(op, "on"))
    mln_presence_note_power_on(context->presence, context->model->start_ms);
  op->progress.verdict = MLN_REPLY_NOT_UNDERSTOOD;
  op->progress.phase = MLN_PHASE_PREPARE;
  op->progress.has_base = FALSE;
  /* A display that hangs up as it switches off may report "on" for a while yet. */
  if (result->kind == MLN_RESULT_LOST && mln_op_sets_power(op, "off"))
    op->not_before = mln_clock_now() + MLN_MS(op->home->apply_ms);
  if (++op->progress.unanswered_sets >= context->model->attempts)
    begin_verifying(context, op);
  return mln_result_demands_rest(result, context->model) ? MLN_OP_DISPLAY_LOST : MLN_OP_GOES_ON;
}

/* Handles a Set that got no reply. It may have been applied, so read the value before resending. */
static MlnOpMove
look_first(const MlnOpContext *context, MlnOp *op, const MlnResult *result)
{
  op->progress.verdict = MLN_REPLY_NOT_UNDERSTOOD;
  op->progress.unanswered_sets++;
  begin_verifying(context, op);
  op->progress.apply_by -= result->elapsed;
  /* Count the Set as a try, so that the extra read does not delay noticing a lost display. */
  op->tries = may_repeat(context, op) ? 1 : 0;
  return MLN_OP_GOES_ON;
}

static MlnOpMove
heard_no_answer(const MlnOpContext *context, MlnOp *op, const MlnResult *result)
{
  /* A null ("not understood") reply means that the command was not carried out. */
  gboolean may_have_arrived = result->sent && result->kind != MLN_RESULT_ANSWERED;
  gboolean must_rest = mln_result_demands_rest(result, context->model);

  if (may_have_arrived && is_power(op))
    return heard_nothing_on_power(context, op, result);
  if (may_have_arrived && mln_command_has_flag(op->home, MLN_COMMAND_FLAG_NO_REPEAT)) {
    op->progress.verdict = MLN_REPLY_NOT_UNDERSTOOD;
    context->presence->in_doubt = !can_verify(op);
    mln_presence_show_silence(context->presence, context->model, context->rested_at);
    return begin_verifying(context, op);
  }
  if (may_have_arrived && !must_rest && op->progress.phase == MLN_PHASE_SET &&
      !op->progress.changed && !(op->flags & MLN_WRITE_LIVE) && !mln_op_new_id(op) &&
      mln_verdict_can_prove(op))
    return look_first(context, op, result);
  return mln_result_allows_retry(result, context->model, &op->tries) ? MLN_OP_GOES_ON
                                                                     : MLN_OP_UNANSWERED;
}

MlnOpMove
mln_op_heard_set(const MlnOpContext *context, MlnOp *op, const MlnResult *result)
{
  gboolean answered = mln_result_is_answer(result);
  gboolean may_be_done = mln_result_may_be_done(result);

  op->progress.was_sent |= result->sent;
  if (answered && !may_be_done && is_power(op))
    context->presence->may_start_until = 0;
  if (may_be_done && mln_command_has_flag(op->home, MLN_COMMAND_FLAG_SWITCHES_OFF))
    mln_presence_forget_power(context->presence);
  /* Another call may run before the read-back, and must not assume that the display is on. */
  if (may_be_done && mln_op_sets_power(op, "off"))
    mln_presence_note_power_off(context->presence);
  if (answered && may_be_done)
    mln_presence_note_change(context->presence);

  if (!answered)
    return heard_no_answer(context, op, result);
  op->progress.verdict = result->reply.kind;
  op->tries = 0;
  if (!op->progress.changed &&
      (op->progress.phase != MLN_PHASE_DISABLE || op->progress.verdict != MLN_REPLY_DONE))
    return begin_verifying(context, op);
  op->progress.phase = MLN_PHASE_SET;
  return MLN_OP_GOES_ON;
}
