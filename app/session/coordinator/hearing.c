/* Handles the result of each exchange: updates the session's identity, presence, cache and saving
 * state, and advances the current operation. */

#include "model/field.h"
#include "model/summary.h"
#include "session/coordinator/coordinator-private.h"
#include "session/retry.h"

#include <glib/gi18n.h>

#define WARM_UP_RETRY_MS 500
#define BUSY_RETRY_MS 1000

void
mln_coordinator_post_status(MlnCoordinator *self)
{
  const MlnIdentity *identity = &self->identity;
  MlnStatus status = {
      .state = mln_presence_state(&self->presence, mln_coordinator_may_sleep(self)),
      .wait = self->presence.wait,
      .wait_until = self->presence.wait_until,
      .model = identity->model,
      .is_nameless = mln_identity_is_nameless(identity),
      .codec = identity->codec,
      .port = identity->port_given ? identity->address.endpoint.port : 0,
      .id = identity->address.id,
      .with_id =
          self->talker.link ? mln_link_count_displays(self->talker.link, identity->address.id) : 0,
  };

  mln_outbox_post_status(self->outbox, &status, self->presence.trouble);
}

MlnOpContext
mln_coordinator_op_context(MlnCoordinator *self)
{
  return (MlnOpContext){
      .model = self->identity.model,
      .codec = self->identity.codec,
      .presence = &self->presence,
      .cache = &self->cache,
      .asked = self->flight.command,
      .rested_at = mln_link_rested_at(self->talker.link, self->identity.address.id),
  };
}

void
mln_coordinator_fail_reads(MlnCoordinator *self, MlnOp *op, MlnError code, const char *message)
{
  g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, (int)code, message);

  mln_outbox_post_report(self->outbox, op->home, NULL, error);
  if (mln_op_route(op) != op->home)
    mln_outbox_post_report(self->outbox, mln_op_route(op), NULL, error);
  mln_op_finish(op, NULL, error);
  mln_queue_drop_op(&self->queue, op);
}

static void
note_answer(MlnCoordinator *self)
{
  if (self->presence.trouble) {
    mln_saving_note_return(&self->saving);
    self->cache.summary_misses = 0;
  }
  mln_identity_note_answer(&self->identity);
  mln_presence_note_answer(&self->presence);
}

static void
note_power(MlnCoordinator *self, const MlnBytes *report)
{
  const MlnFeature *feature = mln_model_feature(self->identity.model, MLN_POWER);
  const MlnOp *op = mln_queue_find_op(&self->queue, MLN_CALL_WRITE, feature->command);
  MlnValue value;

  if (!mln_field_decode(feature, report, &value))
    return;

  self->greeted = FALSE;

  gboolean on = mln_value_is_choice(&value, "on");
  gboolean changed = mln_presence_note_power(&self->presence, on ? MLN_POWER_ON : MLN_POWER_OFF);
  /* The delay after a power change also applies when someone else made the change. */
  if (changed && (!op || !op->progress.was_sent) && feature->command->settle_ms) {
    mln_presence_show_wait(&self->presence, on ? MLN_WAIT_STARTING : MLN_WAIT_STOPPING,
                           feature->command->settle_ms);
    mln_link_settle(self->talker.link, self->identity.address.id, self->presence.wait_until);
  }
  if (on)
    mln_identity_note_on(&self->identity);
}

static void
take_report(MlnCoordinator *self, const MlnCommand *command, const MlnBytes *report)
{
  self->presence.in_doubt = FALSE;
  note_answer(self);
  mln_report_cache_take(&self->cache, command, report);
  mln_report_cache_offer_base(&self->cache, command, report, mln_queue_newest_visit(&self->queue));
  if (command == mln_identity_power_command(&self->identity))
    note_power(self, report);
  mln_coordinator_post_status(self);
  mln_outbox_post_report(self->outbox, command, report, NULL);
}

static void
take_and_serve(MlnCoordinator *self, const MlnCommand *command, const MlnBytes *report)
{
  take_report(self, command, report);
  mln_queue_serve_reads(&self->queue, command, report);
}

/* Completes the queued reads from @summary. The caller has already handled its power state. The
 * other values are trusted only while the display is on and warmed up. Reads that it does not
 * answer are then sent individually. */
static void
serve_from_summary(MlnCoordinator *self, const MlnBytes *summary)
{
  const MlnModel *model = self->identity.model;
  gboolean is_sound = self->identity.confirmed && self->presence.power == MLN_POWER_ON &&
                      !mln_presence_is_warming_up(&self->presence, MLN_PURPOSE_GET) &&
                      !mln_queue_find_op(&self->queue, MLN_CALL_WRITE, NULL);

  for (guint i = 0; i < model->summary.len; i++) {
    const MlnCommand *command = model->summary.commands[i];
    MlnOp *op = command ? mln_queue_find_op(&self->queue, MLN_CALL_READ, command) : NULL;
    MlnBytes report;

    if (op && is_sound && mln_summary_extract(model, summary, command, &report) &&
        mln_command_take_report(command, &report))
      take_and_serve(self, command, &report);
    else if (op)
      op->asks_alone = TRUE;
  }
}

static void
heard_summary(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  MlnBytes power;

  if (mln_result_is_answer(result) && result->reply.kind == MLN_REPLY_REPORT &&
      mln_summary_extract_power(self->identity.model, &result->reply.data, &power)) {
    self->cache.summary_misses = 0;
    take_and_serve(self, self->flight.command, &power);
    serve_from_summary(self, &result->reply.data);
    return;
  }
  self->cache.summary_misses++;
  serve_from_summary(self, &(MlnBytes){0});
  /* Count it as a try, so that it does not delay noticing a lost display. */
  if (op && !mln_result_is_answer(result))
    op->tries++;
}

static void
heard_probe(MlnCoordinator *self, const MlnResult *result)
{
  const MlnModel *expected = self->identity.model;
  g_autoptr(GError) error = NULL;
  mln_probe_narrow(self->identity.probe,
                   mln_link_spoken_by_others(self->talker.link, self->identity.address.id));
  g_autofree MlnProbe *probe = mln_identity_hear(&self->identity, result, &error);

  if (error)
    mln_coordinator_lose(self, error);
  if (error || !probe)
    return;
  if (probe->model != expected) {
    mln_queue_unplan(&self->queue);
    mln_report_cache_drop_reports(&self->cache);
    self->saving.unsaved = FALSE;
  }
  mln_queue_plan(&self->queue, probe->model, &self->cache);
  for (guint i = 0; i < self->queue.ops->len; i++)
    ((MlnOp *)self->queue.ops->pdata[i])->vetted = !self->identity.withholds_name;

  const MlnFeature *name = mln_model_feature_with(probe->model, MLN_MODEL_NAME, MLN_ACCESS_READ);
  self->greeted = probe->power.len == 0;
  if (probe->has_name)
    mln_identity_note_named(&self->identity, mln_queue_newest_visit(&self->queue));
  if (!self->greeted)
    take_and_serve(self, mln_identity_power_command(&self->identity), &probe->power);
  if (probe->has_name && name)
    take_and_serve(self, name->command, &probe->name);
  if (probe->summary_failed)
    self->cache.summary_misses++;
  else if (probe->summary.len > 0 && probe->model == probe->candidates[probe->at].table)
    serve_from_summary(self, &probe->summary);
}

static void
give_up(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  /* Treat the whole display as lost if the power command failed, or if the model needs a long pause
   * after a timeout. Otherwise a power check will show whether only this command fails. */
  if (mln_result_demands_rest(result, self->identity.model) ||
      self->flight.command == mln_identity_power_command(&self->identity)) {
    mln_coordinator_lose_to(self, result);
    return;
  }
  /* A display that has just been switched on may answer only the power command for a while. */
  if (op->priority == MLN_PRIORITY_USER && mln_presence_may_be_booting(&self->presence)) {
    op->tries = 0;
    op->not_before = mln_clock_now() + MLN_MS(WARM_UP_RETRY_MS);
    return;
  }
  op->given_up = TRUE;
  /* A feature that is marked absent is never read again, so line errors must not count as the
   * display ignoring the command. */
  gboolean is_refusal = result->kind == MLN_RESULT_ANSWERED &&
                        self->identity.codec->null_may_refuse &&
                        self->presence.power == MLN_POWER_ON &&
                        !mln_presence_is_warming_up(&self->presence, MLN_PURPOSE_GET);
  op->ignored = (result->kind == MLN_RESULT_SILENT || is_refusal) && result->sent &&
                !mln_report_cache_find(&self->cache, op->home);
  op->tries = 0;
  self->presence.in_doubt = TRUE;
}

static void
follow_move(MlnCoordinator *self, MlnOp *op, MlnOpMove move, const MlnResult *result)
{
  if (move == MLN_OP_ENDED)
    mln_queue_drop_op(&self->queue, op);
  else if (move == MLN_OP_UNANSWERED)
    give_up(self, op, result);
  else if (move == MLN_OP_DISPLAY_LOST)
    mln_coordinator_lose_to(self, result);
}

static void
heard_name(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  if (mln_result_demands_rest(result, self->identity.model) && !self->identity.pinned) {
    mln_coordinator_lose_to(self, result);
    return;
  }
  /* The display may have been replaced while it was off, and may give its name only once it has
   * warmed up. Ask again later. */
  if (op && self->identity.withholds_name && result->reply.kind == MLN_REPLY_REFUSED &&
      mln_presence_is_warming_up(&self->presence, MLN_PURPOSE_GET)) {
    op->not_before = mln_clock_now() + MLN_MS(WARM_UP_RETRY_MS);
    return;
  }
  mln_identity_hear_name(&self->identity, result);
  if (!self->identity.confirmed)
    return;
  if (op)
    op->vetted = TRUE;
  mln_identity_note_named(&self->identity, mln_queue_newest_visit(&self->queue));
  if (result->reply.kind == MLN_REPLY_REPORT)
    take_and_serve(self, self->flight.command, &result->reply.data);
}

/* Delays an operation's next try at a busy display. The third try goes 3 s after the first. */
static void
back_off(MlnOp *op, guint tries)
{
  op->not_before = mln_clock_now() + MLN_MS(BUSY_RETRY_MS) * MIN(tries, 2);
}

/* Returns TRUE if the display's refusal may be temporary, so that @op should be tried again. */
static gboolean
shrugs_off(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  gboolean is_set = self->flight.purpose == MLN_FLIGHT_SET;

  if (!op || !op->home || !mln_result_is_answer(result) ||
      result->reply.kind != MLN_REPLY_REFUSED ||
      (is_set && mln_command_has_flag(op->home, MLN_COMMAND_FLAG_NO_REPEAT)))
    return FALSE;
  /* The display may have refused because it is in standby, so check its power state. A Get is then
   * retried; a Set goes on to its read-back. */
  if (self->greeted && !op->asked_power) {
    op->asked_power = TRUE;
    self->presence.in_doubt = TRUE;
    return !is_set;
  }

  gboolean may_be_busy = op->kind == MLN_CALL_WRITE
                             ? op->home != mln_identity_power_command(&self->identity)
                             : !mln_command_has_flag(op->home, MLN_COMMAND_FLAG_IN_STANDBY);
  if (may_be_busy &&
      mln_presence_is_warming_up(&self->presence, is_set ? MLN_PURPOSE_SET : MLN_PURPOSE_GET)) {
    op->not_before = mln_clock_now() + MLN_MS(WARM_UP_RETRY_MS);
    return TRUE;
  }
  if (self->presence.power == MLN_POWER_OFF && !mln_op_sets_power(op, "on"))
    return FALSE;
  /* After one change, a display may refuse the next for a moment. */
  if (may_be_busy && mln_clock_now() < self->presence.busy_until &&
      (op->kind == MLN_CALL_WRITE || result->reply.doubtful)) {
    back_off(op, 1);
    return TRUE;
  }
  if (!result->reply.doubtful || ++op->doubtful_refusals >= self->identity.model->attempts)
    return FALSE;
  /* Reads are retried without a delay, because every unsupported feature is refused in this way and
   * the delays would add up. */
  if (op->kind == MLN_CALL_WRITE)
    back_off(op, op->doubtful_refusals);
  return TRUE;
}

static void
heard_power(MlnCoordinator *self, const MlnResult *result)
{
  if (mln_result_is_answer(result) && result->reply.kind == MLN_REPLY_REPORT) {
    self->flight.tries = 0;
    take_and_serve(self, self->flight.command, &result->reply.data);
  } else if (self->presence.in_doubt && mln_result_is_answer(result)) {
    self->presence.in_doubt = FALSE;
  } else if (self->presence.in_doubt ||
             !mln_result_allows_retry(result, self->identity.model, &self->flight.tries)) {
    mln_coordinator_lose_to(self, result);
  }
}

static void
heard_save(MlnCoordinator *self, const MlnResult *result)
{
  if (mln_result_is_answer(result)) {
    self->flight.tries = 0;
    mln_saving_note_answer(&self->saving, result->reply.kind == MLN_REPLY_DONE);
  } else if (!mln_result_allows_retry(result, self->identity.model, &self->flight.tries)) {
    mln_saving_note_silence(&self->saving);
    mln_coordinator_lose_to(self, result);
  }
}

/* For a command with an "older-code": call it when the Get was refused, or timed out on its last
 * try. Returns TRUE if the Get should be retried with the other code. */
static gboolean
tries_other_code(MlnCoordinator *self, MlnOp *op)
{
  if (!op || !op->home || op->home->older_code.len == 0 ||
      mln_report_cache_find(&self->cache, op->home))
    return FALSE;
  mln_report_cache_flip_form(&self->cache, op->home);
  op->tried_other_code = !op->tried_other_code;
  if (op->tried_other_code)
    op->tries = op->doubtful_refusals = 0;
  return op->tried_other_code;
}

static void
heard_get(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  const MlnCommand *command = self->flight.command;
  MlnReply taken = result->reply;
  const MlnReply *reply = &taken;
  gboolean answered = mln_result_is_answer(result);

  if (answered && taken.kind == MLN_REPLY_REPORT) {
    mln_report_cache_note_form(&self->cache, command, &taken.data);
    if (!mln_command_take_report(command, &taken.data))
      taken.kind = MLN_REPLY_REFUSED;
  }

  self->cache.selected = answered && reply->kind == MLN_REPLY_DONE ? command : NULL;
  if (answered && reply->kind == MLN_REPLY_REPORT)
    take_report(self, command, &reply->data);
  if (op && !answered && !mln_result_allows_retry(result, self->identity.model, &op->tries) &&
      !(result->kind == MLN_RESULT_SILENT && tries_other_code(self, op)))
    give_up(self, op, result);
  if (!answered || self->cache.selected ||
      (reply->kind == MLN_REPLY_REFUSED && tries_other_code(self, op)))
    return;

  if (op && op->kind == MLN_CALL_WRITE) {
    MlnOpContext context = mln_coordinator_op_context(self);

    follow_move(self, op, mln_op_heard_get(&context, op, reply), result);
  } else if (op && reply->kind != MLN_REPLY_REPORT) {
    g_autoptr(GError) error = mln_presence_explain_refusal(&self->presence, reply->kind);
    /* A refusal in standby does not show that a feature is missing. */
    gboolean absent = (mln_command_has_flag(command, MLN_COMMAND_FLAG_OPTIONAL) ||
                       mln_command_has_flag(command, MLN_COMMAND_FLAG_CONDITIONAL)) &&
                      !mln_error_is(error, MLN_ERROR_STANDBY);

    mln_coordinator_fail_reads(self, op, absent ? MLN_ERROR_ABSENT : (MlnError)error->code,
                               absent && mln_command_has_flag(command, MLN_COMMAND_FLAG_CONDITIONAL)
                                   ? _("The display does not give this value in its present state")
                                   : error->message);
  }
  if (reply->kind == MLN_REPLY_REPORT)
    mln_queue_serve_reads(&self->queue, command, &reply->data);
}

/* Reading LG's timers also reads each list's switch. Report those as the features that they are. */
static void
take_timer_switches(MlnCoordinator *self, const MlnOp *op)
{
  for (MlnTimerSide side = 0; side < MLN_N_TIMER_LISTS; side++) {
    const MlnFeature *feature = mln_model_feature(self->identity.model, mln_timer_switches[side]);

    if (feature)
      take_report(self, feature->command,
                  &(MlnBytes){.len = 1, .data = {mln_timers_is_on(op, side) ? 1 : 0}});
  }
}

static void
heard_timers(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  const MlnCommand *command = self->flight.command;
  MlnOp *reading = mln_queue_find_op(&self->queue, MLN_CALL_READ, command);
  MlnOpContext context = mln_coordinator_op_context(self);
  g_autoptr(GError) error = NULL;
  MlnBytes report = {0};

  if (mln_result_is_answer(result))
    note_answer(self);
  if (reading && reading != op)
    mln_timers_doubt(reading);
  if (!op)
    return;

  MlnOpMove move = mln_timers_heard(&context, op, result, &report, &error);
  if (report.len > 0) {
    take_timer_switches(self, op);
    take_report(self, command, &report);
  }
  if (error)
    mln_coordinator_fail_reads(self, op, (MlnError)error->code, error->message);
  else if (op->kind == MLN_CALL_WRITE || move != MLN_OP_ENDED)
    follow_move(self, op, move, result);
  if (report.len > 0)
    mln_queue_serve_reads(&self->queue, command, &report);
}

static void
heard_raw(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  g_autofree char *hex = mln_bytes_to_hex(&result->reply.data);
  g_autoptr(GError) error = NULL;
  MlnValue value = mln_value_text(result->reply.kind == MLN_REPLY_REPORT ? hex : "");

  if (!mln_result_is_answer(result))
    error = mln_silence_error(result);
  else if (result->reply.kind != MLN_REPLY_REPORT && result->reply.kind != MLN_REPLY_DONE)
    error = mln_presence_explain_refusal(&self->presence, result->reply.kind);
  mln_op_finish(op, &value, error);
  mln_queue_drop_op(&self->queue, op);
}

void
mln_coordinator_note_for_saving(MlnCoordinator *self, const MlnCommand *command)
{
  const MlnModel *model = self->identity.model;

  if (model->save && !mln_command_has_flag(command, MLN_COMMAND_FLAG_NO_SAVE))
    mln_saving_note_change(&self->saving,
                           self->closing ? 0 : mln_clock_now() + MLN_MS(model->save_delay_ms));
}

static void
note_for_saving(MlnCoordinator *self, const MlnResult *result)
{
  const MlnModel *model = self->identity.model;
  const MlnCommand *command = self->flight.command;

  if (!command || !model->save ||
      (mln_result_is_answer(result) && result->reply.kind != MLN_REPLY_DONE))
    return;
  if (result->sent)
    mln_coordinator_note_for_saving(self, command);
  if (mln_result_is_answer(result) && command == model->save->command)
    self->saving.unsaved = FALSE;
}

static void
heard_set(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  note_for_saving(self, result);
  if (!op)
    return;
  if (op->kind == MLN_CALL_RAW) {
    heard_raw(self, op, result);
    return;
  }
  /* Move to the back of the link's queue, so that all displays of a wall change together. */
  op->turn = mln_link_next_turn();
  if (mln_result_may_be_done(result) && mln_op_new_id(op))
    mln_identity_note_new_id(&self->identity, mln_op_new_id(op));

  MlnOpContext context = mln_coordinator_op_context(self);
  follow_move(self, op, mln_op_heard_set(&context, op, result), result);
}

/* Handles one of the several exchanges that read or write the holidays. Only the last result is
 * passed on to the operation. */
static void
heard_holidays(MlnCoordinator *self, MlnOp *op, const MlnResult *result)
{
  gboolean is_set = self->flight.purpose == MLN_FLIGHT_SET;
  MlnResult whole = *result;

  if (!op)
    return;
  if (mln_result_is_answer(result) && mln_holidays_hear(&op->holidays, &whole.reply)) {
    note_answer(self);
    if (!is_set)
      op->tries = op->doubtful_refusals = 0;
    return;
  }
  /* An unanswered Set may have added its holiday, so the next try starts by deleting them all. */
  if (is_set)
    op->holidays.step = 0;
  (is_set ? heard_set : heard_get)(self, op, &whole);
}

/* Restarts the read calls, after the connection's first reply has proved to be a stale frame. */
static void
read_again(MlnCoordinator *self)
{
  mln_queue_unplan(&self->queue);
  mln_report_cache_reset(&self->cache);
  mln_presence_forget_power(&self->presence);
  for (guint i = 0; i < self->queue.calls->len; i++)
    if (((MlnCall *)self->queue.calls->pdata[i])->kind == MLN_CALL_READ)
      mln_call_start_over(self->queue.calls->pdata[i]);
}

void
mln_coordinator_hear(MlnCoordinator *self, const MlnResult *result)
{
  const MlnFlight *flight = &self->flight;

  if (flight->purpose == MLN_FLIGHT_BROADCAST)
    return;
  if (flight->purpose == MLN_FLIGHT_WAKE) {
    mln_coordinator_hear_wake(self, result);
    return;
  }
  if (flight->purpose == MLN_FLIGHT_PROBE) {
    heard_probe(self, result);
    return;
  }
  if (result->doubts_last && flight->purpose != MLN_FLIGHT_SET) {
    read_again(self);
    return;
  }
  if (mln_result_is_answer(result) && result->reply.kind != MLN_REPLY_REPORT)
    note_answer(self);
  if (mln_result_is_answer(result) && flight->command &&
      !mln_command_has_flag(flight->command, MLN_COMMAND_FLAG_IN_STANDBY))
    mln_presence_note_awake(&self->presence);

  if (mln_result_is_answer(result) && result->reply.kind != MLN_REPLY_REFUSED && flight->command &&
      !mln_command_has_flag(flight->command, MLN_COMMAND_FLAG_IN_STANDBY))
    mln_presence_note_ready(&self->presence,
                            flight->purpose == MLN_FLIGHT_SET ? MLN_PURPOSE_SET : MLN_PURPOSE_GET);

  if (flight->purpose == MLN_FLIGHT_NAME && result->kind != MLN_RESULT_POSTPONED)
    heard_name(self, self->queue.current, result);
  else if (flight->purpose == MLN_FLIGHT_SUMMARY && result->kind != MLN_RESULT_POSTPONED)
    heard_summary(self, self->queue.current, result);
  else if (result->kind == MLN_RESULT_POSTPONED || shrugs_off(self, self->queue.current, result))
    self->queue.current = NULL;
  else if (flight->purpose == MLN_FLIGHT_POWER)
    heard_power(self, result);
  else if (flight->purpose == MLN_FLIGHT_SAVE)
    heard_save(self, result);
  else if (mln_command_has_holidays(flight->command))
    heard_holidays(self, self->queue.current, result);
  else if (flight->command && mln_command_has_flag(flight->command, MLN_COMMAND_FLAG_TIMER_LISTS))
    heard_timers(self, self->queue.current, result);
  else if (flight->purpose == MLN_FLIGHT_SET)
    heard_set(self, self->queue.current, result);
  else
    heard_get(self, self->queue.current, result);

  MlnOp *op = self->queue.current;
  if (op && op->kind == MLN_CALL_WRITE && op->tries > 0 && result->kind == MLN_RESULT_ANSWERED &&
      !mln_result_is_answer(result) && self->identity.codec->null_may_refuse &&
      flight->command != mln_identity_power_command(&self->identity))
    back_off(op, op->tries);
}
