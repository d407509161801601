/* Decides a session's next exchange. */

#include "model/compose.h"
#include "model/feature.h"
#include "model/field.h"
#include "model/summary.h"
#include "session/coordinator/coordinator-private.h"

#include <glib/gi18n.h>

/* After this many failures in a row, assume that the display does not support the summary Get. */
#define SUMMARY_MISSES_MAX 2

static MlnOp *
next_op(const MlnCoordinator *self)
{
  return mln_queue_next_op(&self->queue, self->presence.starting_until != 0);
}

/* Settings are saved once a burst of changes is over, and before the display is switched off. */
static gboolean
save_goes_first(const MlnCoordinator *self, const MlnOp *op)
{
  if (!self->saving.unsaved)
    return FALSE;
  if (op && mln_op_switches_off(op))
    return mln_saving_is_owed(&self->saving);
  if (mln_queue_find_op(&self->queue, MLN_CALL_WRITE, NULL))
    return FALSE;
  return !op || self->saving.due <= MAX(op->not_before, mln_clock_now());
}

/* The command that reads the model name, if the name must be checked before @op; otherwise NULL. */
static const MlnCommand *
name_check_for(const MlnCoordinator *self, const MlnOp *op)
{
  return op->vetted || self->presence.in_doubt
             ? NULL
             : mln_identity_check_before(
                   &self->identity, op->home,
                   op->kind == MLN_CALL_READ ? MLN_PURPOSE_GET : MLN_PURPOSE_SET, op->visit);
}

static gboolean
needs_on(const MlnCoordinator *self, const MlnCommand *command)
{
  return mln_model_has_flag(self->identity.model, MLN_MODEL_FLAG_SILENT_IN_STANDBY) && command &&
         !mln_command_has_flag(command, MLN_COMMAND_FLAG_IN_STANDBY);
}

/* Whether to read the power state before @op. That is needed before a command with no read-back,
 * which is not retried if refused, and before a broadcast, which is only for displays that have
 * answered. */
static gboolean
wants_presence(const MlnCoordinator *self, const MlnOp *op)
{
  gboolean is_blind = op->kind != MLN_CALL_READ && (!op->home || !op->home->has_get);

  return !op->asked_power && !mln_op_sets_power(op, "on") && !mln_op_sets_power(op, "off") &&
         ((self->greeted && is_blind) || (op->line_size > 1 && !self->identity.last_answer));
}

static gboolean
power_goes_first(const MlnCoordinator *self, const MlnCommand *command)
{
  return self->presence.in_doubt ||
         (needs_on(self, command) && !mln_presence_trusts_power(&self->presence));
}

static const MlnFeature *
version_feature(const MlnCoordinator *self)
{
  return mln_model_feature(self->identity.model, MLN_PROTOCOL_VERSION);
}

/* The display's protocol version, or -1 if it has not been read. */
static double
version_of(const MlnCoordinator *self)
{
  const MlnBytes *report = mln_report_cache_find(&self->cache, version_feature(self)->command);
  MlnValue text;

  return report && mln_field_decode(version_feature(self), report, &text)
             ? mln_version_of(text.text)
             : -1;
}

/* Whether @command may be sent only while the display is on. This includes every write but power if
 * the model is only a guess, because the display did not identify itself in standby. */
static gboolean
must_be_on_for(const MlnCoordinator *self, const MlnOp *op, const MlnCommand *command)
{
  return needs_on(self, command) || (self->identity.is_unsure && op && op->kind == MLN_CALL_WRITE &&
                                     command != mln_identity_power_command(&self->identity));
}

/* Whether @op would give one panel's value to every display that has the same ID. */
static gboolean
would_hit_others(const MlnCoordinator *self, const MlnOp *op)
{
  return op->kind == MLN_CALL_WRITE && !op->progress.was_sent &&
         mln_link_count_displays(self->talker.link, self->identity.address.id) > 1 &&
         mln_command_is_for_one_panel(op->home);
}

MlnOp *
mln_coordinator_find_prepared(MlnCoordinator *self)
{
  MlnOp *op = self->identity.confirmed && !self->wake_as ? next_op(self) : NULL;

  if (!op || op->kind != MLN_CALL_WRITE)
    return NULL;
  /* mln_coordinator_compose() makes the same call, so making it early is harmless. */
  mln_identity_note_time(&self->identity, mln_link_count_openings(self->talker.link));
  if (save_goes_first(self, op) || name_check_for(self, op) || wants_presence(self, op) ||
      power_goes_first(self, op->home) || op->home->since > 0 ||
      mln_identity_forbids_set(&self->identity, op->home) || would_hit_others(self, op) ||
      (must_be_on_for(self, op, op->home) && self->presence.power != MLN_POWER_ON))
    return NULL;

  MlnOpContext context = mln_coordinator_op_context(self);
  return mln_op_is_prepared(&context, op) ? op : NULL;
}

/* The sort key of @op within its batch. All displays are read, then set, then read back, so that a
 * wall changes at once. A display that has been timing out goes last. */
static guint
rank_of(MlnCoordinator *self, const MlnOp *op)
{
  enum {
    PREPARING,
    SETTING,
    VERIFYING,
    N_PHASES
  };
  const MlnProbe *probe = self->identity.probe;

  if (self->presence.trouble || (probe && probe->silent_ms > 0) ||
      (op && (op->tries > 0 || op->given_up)))
    return G_MAXUINT;
  if (!op || op->kind != MLN_CALL_WRITE)
    return 0;
  if (op->progress.phase == MLN_PHASE_VERIFY && !op->progress.changed)
    return op->round * N_PHASES + VERIFYING;
  return op->round * N_PHASES + (mln_coordinator_find_prepared(self) ? SETTING : PREPARING);
}

gboolean
mln_coordinator_demand(MlnCoordinator *self, MlnDemand *demand)
{
  const MlnIdentity *identity = &self->identity;
  const MlnOp *op = identity->confirmed ? next_op(self) : NULL;
  const MlnCall *call = identity->confirmed ? NULL : mln_queue_most_urgent_call(&self->queue);

  demand->id = identity->address.id;
  demand->gap_ms = identity->probe   ? mln_probe_gap(identity->probe)
                   : identity->model ? identity->model->gap_ms
                                     : 0;
  demand->is_probe = !identity->confirmed &&
                     (!identity->model || (identity->probe && identity->probe->exchanges > 0));
  demand->scouts = identity->probe && self->scouts && !mln_link_spoken(self->talker.link);
  demand->awaits_scout = !identity->model && !demand->scouts;
  if (call) {
    demand->priority = call->priority;
    demand->turn = call->turn;
    demand->batch = call->batch;
  } else if (save_goes_first(self, op) && !(op && mln_op_switches_off(op))) {
    demand->priority = MLN_PRIORITY_VISIBLE;
    demand->not_before = self->saving.due;
  } else if (op) {
    demand->priority = op->priority;
    demand->turn = op->turn;
    demand->batch = op->batch;
    demand->not_before = op->not_before;
  } else {
    return FALSE;
  }
  demand->not_before = MAX(demand->not_before, self->presence.retry_at);
  demand->rank = demand->batch ? rank_of(self, op) : 0;
  return TRUE;
}

static void
begin_flight(MlnCoordinator *self, MlnFlightPurpose purpose, const MlnCommand *command,
             MlnRequest request, MlnExchange *exchange)
{
  self->flight.purpose = purpose;
  self->flight.command = command;
  mln_exchange_init(exchange, self->identity.model, self->identity.codec, request);
}

static void
compose_get(MlnCoordinator *self, const MlnCommand *command, MlnExchange *exchange)
{
  guint8 id = self->identity.address.id;

  if (command->select.len > 0 && self->cache.selected != command) {
    begin_flight(self, MLN_FLIGHT_SELECT, command,
                 (MlnRequest){.id = id, .purpose = MLN_PURPOSE_SET, .body = command->select},
                 exchange);
    exchange->unverified = TRUE;
  } else {
    MlnRequest request = mln_command_get_request(command, id);

    if (command->short_before > 0 && version_of(self) < command->short_before)
      request.body = command->short_get;
    if (command->older_code.len > 0 && mln_report_cache_is_short(&self->cache, command))
      request.body = command->older_code;
    if (mln_command_has_holidays(command))
      request = mln_holidays_next_get(&self->queue.current->holidays, command, id);
    begin_flight(self, MLN_FLIGHT_GET, command, request, exchange);
  }
}

static void
compose_set(MlnCoordinator *self, const MlnCommand *command, const MlnBytes *data,
            MlnExchange *exchange)
{
  self->cache.selected = NULL;
  begin_flight(self, MLN_FLIGHT_SET, command,
               mln_command_set_request(command, self->identity.address.id, data), exchange);
  exchange->timeout_ms = command->set_timeout_ms;
  exchange->settle_ms = command->settle_ms;
  exchange->hangs_up = mln_command_has_flag(command, MLN_COMMAND_FLAG_RECONNECT);
}

static gboolean
compose_next_phase(MlnCoordinator *self, MlnOp *op, MlnExchange *exchange)
{
  MlnOpContext context = mln_coordinator_op_context(self);
  MlnOpRequest request = {0};

  MlnOpMove move = mln_op_next(&context, op, &request);
  if (move == MLN_OP_ENDED)
    mln_queue_drop_op(&self->queue, op);
  if (move == MLN_OP_GETS)
    compose_get(self, request.command, exchange);
  if (move != MLN_OP_SETS)
    return move == MLN_OP_GETS;

  if (request.command->short_before > 0 && mln_report_cache_is_short(&self->cache, request.command))
    request.data = mln_field_to_shortcut(request.command->features[0], &request.data);
  compose_set(self, request.command, &request.data, exchange);
  if (mln_command_has_holidays(request.command))
    exchange->request = mln_holidays_next_set(&op->holidays, request.command,
                                              self->identity.address.id, &request.data);
  exchange->unverified = request.unverified;
  /* A retry gets only the normal timeout. The first try has had the long one, and a late reply to
   * it is still accepted. */
  if (op->tries > 0)
    exchange->timeout_ms = MIN(exchange->timeout_ms, context.model->timeout_ms);
  exchange->new_id = mln_op_new_id(op);

  return TRUE;
}

static gboolean
compose_timers(MlnCoordinator *self, MlnOp *op, MlnExchange *exchange)
{
  MlnRequest request;
  MlnOpMove move = mln_timers_next(op, &request);

  if (move == MLN_OP_ENDED) {
    mln_queue_drop_op(&self->queue, op);
    return FALSE;
  }
  request.id = self->identity.address.id;
  begin_flight(self, move == MLN_OP_GETS ? MLN_FLIGHT_GET : MLN_FLIGHT_SET, op->home, request,
               exchange);
  exchange->unverified = move == MLN_OP_SETS;
  return TRUE;
}

static void
compose_raw(MlnCoordinator *self, const MlnCall *call, MlnExchange *exchange)
{
  MlnRequest request = {
      .id = self->identity.address.id, .purpose = MLN_PURPOSE_RAW, .body = call->raw};
  MlnPurpose purpose;
  MlnBytes data;
  const MlnCommand *known =
      mln_model_match_request(self->identity.model, &request, &purpose, &data);

  self->cache.selected = NULL;
  mln_report_cache_note_set(&self->cache, NULL);
  begin_flight(self, MLN_FLIGHT_SET, NULL, request, exchange);
  exchange->unverified = TRUE;
  /* If the raw bytes match a Set in the table, use that command's timeout and delay. */
  if (known && purpose == MLN_PURPOSE_SET) {
    exchange->timeout_ms = known->set_timeout_ms;
    exchange->settle_ms = known->settle_ms;
  }
}

/* Whether this is the session's first Get and more follow in the same call. The call is then still
 * open when the next Get shows whether the first reply was stale. Models that are silent in standby
 * are excluded, because a stale "off" would stop that next Get from being sent. */
static gboolean
is_first_of_several_reads(const MlnCoordinator *self)
{
  return !self->identity.last_answer && self->queue.calls->len == 1 && self->queue.ops->len > 1 &&
         !mln_model_has_flag(self->identity.model, MLN_MODEL_FLAG_SILENT_IN_STANDBY);
}

static gboolean
compose_op(MlnCoordinator *self, MlnOp *op, MlnExchange *exchange)
{
  gboolean sends = TRUE;

  self->queue.current = op;
  op->vetted = TRUE;
  if (mln_op_is_for_timers(op) && !(op->kind == MLN_CALL_READ && op->given_up)) {
    sends = compose_timers(self, op, exchange);
  } else if (op->kind == MLN_CALL_WRITE) {
    sends = compose_next_phase(self, op, exchange);
  } else if (op->kind == MLN_CALL_RAW) {
    compose_raw(self, ((const MlnCallItem *)op->items->pdata[0])->call, exchange);
  } else if (op->given_up) {
    mln_coordinator_fail_reads(self, op, mln_op_unanswered_code(op),
                               _("The display does not answer this command"));
    sends = FALSE;
  } else {
    compose_get(self, mln_op_route(op), exchange);
    exchange->is_checked = is_first_of_several_reads(self);
  }
  if (sends)
    exchange->is_retry = op->tries > 0;
  return sends;
}

/* Reads the display's protocol version, or fails @op if it is too old for @op's command. A display
 * that does not answer is treated as too old, because the same code may do something else on an
 * older display. */
static gboolean
compose_version_check(MlnCoordinator *self, MlnOp *op, MlnExchange *exchange)
{
  gboolean is_known = version_of(self) >= 0;
  char since[G_ASCII_DTOSTR_BUF_SIZE];

  if (!is_known && op->version_tries++ < self->identity.model->attempts) {
    compose_get(self, version_feature(self)->command, exchange);
    /* If there is no reply, the display may be gone, so check its power state next. */
    self->presence.in_doubt = TRUE;
    return TRUE;
  }

  g_autofree char *message =
      g_strdup_printf(_("This needs a display that reports protocol version %s or later"),
                      g_ascii_formatd(since, sizeof since, "%.2f", op->home->since));
  if (op->kind == MLN_CALL_READ) {
    mln_coordinator_fail_reads(self, op, MLN_ERROR_ABSENT, message);
  } else {
    mln_op_fail(op, MLN_ERROR_ABSENT, message);
    mln_queue_drop_op(&self->queue, op);
  }
  return FALSE;
}

/* Whether to read @op with the summary Get, which returns several values at once. That must save at
 * least one exchange. A display that is off, starting or possibly gone is read one value at a
 * time. */
static gboolean
summary_pays(const MlnCoordinator *self, const MlnOp *op)
{
  const MlnModel *model = self->identity.model;
  const MlnCommand *power = mln_identity_power_command(&self->identity);

  if (op->kind != MLN_CALL_READ || op->asks_alone || !mln_summary_covers(model, op->home) ||
      self->cache.summary_misses >= SUMMARY_MISSES_MAX || self->presence.in_doubt ||
      self->presence.power == MLN_POWER_OFF ||
      mln_presence_is_warming_up(&self->presence, MLN_PURPOSE_GET) ||
      mln_queue_find_op(&self->queue, MLN_CALL_WRITE, NULL))
    return FALSE;
  for (guint i = 0; i < self->queue.ops->len; i++) {
    const MlnOp *other = self->queue.ops->pdata[i];

    if (other != op && !other->asks_alone && mln_summary_covers(model, other->home))
      return TRUE;
  }
  return op->home != power && power_goes_first(self, op->home);
}

static gboolean
compose_identified(MlnCoordinator *self, MlnExchange *exchange)
{
  const MlnModel *model = self->identity.model;
  MlnOp *op = next_op(self);
  gboolean saving = save_goes_first(self, op);
  const MlnCommand *command = saving ? model->save->command : op->home;
  const MlnCommand *check = saving ? NULL : name_check_for(self, op);

  if (check) {
    compose_get(self, check, exchange);
    self->flight.purpose = MLN_FLIGHT_NAME;
    self->queue.current = op;
    return TRUE;
  }
  if (!saving && wants_presence(self, op)) {
    op->asked_power = TRUE;
    self->presence.in_doubt = TRUE;
  }
  if (!saving && summary_pays(self, op)) {
    begin_flight(self, MLN_FLIGHT_SUMMARY, mln_identity_power_command(&self->identity),
                 mln_summary_request(model, self->identity.address.id), exchange);
    self->queue.current = op;
    return TRUE;
  }
  if (power_goes_first(self, command)) {
    compose_get(self, mln_identity_power_command(&self->identity), exchange);
    self->flight.purpose = MLN_FLIGHT_POWER;
    return TRUE;
  }
  if (must_be_on_for(self, saving ? NULL : op, command) && self->presence.power != MLN_POWER_ON) {
    if (saving) {
      mln_saving_fail(&self->saving, _("The display is in standby"));
      self->saving.unsaved = FALSE;
    } else {
      mln_op_fail(op, MLN_ERROR_STANDBY, _("The display is in standby"));
      mln_queue_drop_op(&self->queue, op);
    }
    return FALSE;
  }
  if (!saving && op->kind == MLN_CALL_WRITE && mln_identity_forbids_set(&self->identity, command)) {
    mln_op_fail(op, MLN_ERROR_REFUSED,
                _("The display does not say which model it is, and may have been replaced. Choose "
                  "its model to change this setting."));
    mln_queue_drop_op(&self->queue, op);
    return FALSE;
  }
  if (!saving && would_hit_others(self, op)) {
    mln_op_fail(op, MLN_ERROR_SHARED_ID,
                _("This setting was not sent, because it is for one panel and several share the "
                  "monitor ID"));
    mln_queue_drop_op(&self->queue, op);
    return FALSE;
  }
  if (!saving && command && command->since > 0 && version_of(self) < command->since)
    return compose_version_check(self, op, exchange);
  if (!saving)
    return compose_op(self, op, exchange);

  compose_set(self, command, NULL, exchange);
  exchange->unverified = TRUE;
  self->flight.purpose = MLN_FLIGHT_SAVE;
  return TRUE;
}

/* Whether the probe should use the summary Get in place of the power Get. The queued calls must
 * want several of its values, and this must be the first try of a likely table: either the probe's
 * first exchange, or one in the protocol @spoken by other displays on the line. */
static gboolean
probe_wants_summary(const MlnCoordinator *self, const MlnCodec *spoken)
{
  const MlnProbe *probe = self->identity.probe;
  const MlnCandidate *candidate = &probe->candidates[probe->at];
  const MlnModel *table = candidate->table;
  guint wanted = 0;

  if ((probe->exchanges > 0 && candidate->codec != spoken) || candidate->misses > 0 ||
      probe->summary_failed || probe->asked_again ||
      self->cache.summary_misses >= SUMMARY_MISSES_MAX)
    return FALSE;
  for (guint i = 0; i < table->summary.len; i++) {
    const MlnCommand *command = table->summary.commands[i];

    if (mln_summary_covers(table, command) &&
        mln_queue_asks_for(&self->queue, MLN_CALL_READ, command->features[0]->name))
      wanted++;
  }
  return wanted > 1;
}

static gboolean
compose_probe(MlnCoordinator *self, MlnExchange *exchange)
{
  const MlnCodec *spoken = mln_link_spoken_by_others(self->talker.link, self->identity.address.id);
  g_autoptr(GError) error = NULL;

  if (!self->identity.probe) {
    guint silent = mln_link_count_silent(self->talker.link);

    /* One silent display may be dead, but two suggest the wrong protocol. So the second display
     * "scouts": it tries every protocol while the others wait. If it finds nothing, so do the
     * third, the fifth, the ninth and so on. */
    self->scouts = !self->identity.model && silent > 0 && (silent & (silent - 1)) == 0;
    if (!mln_identity_begin_probe(&self->identity, spoken,
                                  mln_queue_asks_for(&self->queue, MLN_CALL_READ, MLN_POWER),
                                  &error))
      mln_coordinator_lose(self, error);
    /* Send nothing yet. The link must schedule again, because the first protocol to probe may need
     * a gap before its request. */
    return FALSE;
  }
  if (mln_probe_follow(self->identity.probe, spoken))
    return FALSE;
  self->flight.purpose = MLN_FLIGHT_PROBE;
  self->identity.probe->wants_summary = probe_wants_summary(self, spoken);
  mln_probe_compose(self->identity.probe, exchange);
  return TRUE;
}

/* Sends Power On to a display that does not report its state. The operation that asked for it reads
 * the result later. */
static gboolean
compose_wake(MlnCoordinator *self, MlnExchange *exchange)
{
  const MlnModel *table = g_steal_pointer(&self->wake_as);
  const MlnCommand *command = mln_model_feature(table, MLN_POWER)->command;
  g_autoptr(MlnSettings) on = mln_settings_new_one(MLN_POWER, mln_value_choice("on"));
  MlnBytes data;

  if (!mln_compose(command, on, NULL, NULL, &data, NULL))
    return FALSE;
  self->presence.blind_power_ons--;
  self->presence.may_start_until = mln_clock_now() + MLN_MS(table->start_ms);
  self->flight.purpose = MLN_FLIGHT_WAKE;
  mln_exchange_init(exchange, table, self->identity.codec ? self->identity.codec : table->codec,
                    mln_command_set_request(command, self->identity.address.id, &data));
  /* Send no fence (a Get ahead of the request), because the display would not answer it. */
  exchange->n_fences = 0;
  exchange->settle_ms = command->settle_ms;
  exchange->hangs_up = mln_command_has_flag(command, MLN_COMMAND_FLAG_RECONNECT);
  return TRUE;
}

gboolean
mln_coordinator_compose(MlnCoordinator *self, MlnExchange *exchange)
{
  self->queue.current = NULL;
  mln_identity_note_time(&self->identity, mln_link_count_openings(self->talker.link));

  gboolean sends = self->wake_as              ? compose_wake(self, exchange)
                   : self->identity.confirmed ? compose_identified(self, exchange)
                                              : compose_probe(self, exchange);
  exchange->timeout_ms = MAX(exchange->timeout_ms, self->timeout_ms);
  exchange->fence_timeout_ms = MAX(exchange->fence_timeout_ms, self->timeout_ms);
  return sends;
}
