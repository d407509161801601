/* Handles a display that does not answer: tries other ports, wakes it, waits for it, or fails its
 * calls. */

#include "link/network.h"
#include "model/registry.h"
#include "session/coordinator/coordinator-private.h"

#include <glib/gi18n.h>

#define START_MS_UNKNOWN_MODEL 40000

void
mln_coordinator_join(MlnCoordinator *self)
{
  mln_talker_leave(&self->talker);
  mln_talker_join(&self->talker, mln_identity_choose_endpoint(&self->identity));
}

gboolean
mln_coordinator_may_sleep(const MlnCoordinator *self)
{
  return self->identity.model &&
         mln_model_has_flag(self->identity.model, MLN_MODEL_FLAG_SLEEPS_NETWORK) &&
         self->identity.address.endpoint.kind == MLN_ENDPOINT_TCP;
}

/* The table whose Power On is safe to send to an unidentified display: its stored model, or else
 * the fallback table of the only protocol that uses its port. NULL if there is none. */
static const MlnModel *
table_to_wake_by(const MlnIdentity *identity)
{
  const GPtrArray *fallbacks = mln_registry_fallbacks();
  const MlnModel *table = identity->model;
  guint users = 0;

  for (guint i = 0; !identity->model && identity->port_given && i < fallbacks->len; i++)
    if (((const MlnModel *)fallbacks->pdata[i])->port == identity->address.endpoint.port)
      table = users++ == 0 ? fallbacks->pdata[i] : NULL;
  return table && mln_codec_has_id(table->codec, identity->address.id) &&
                 mln_model_feature_with(table, MLN_POWER, MLN_ACCESS_WRITE)
             ? table
             : NULL;
}

/* Whether the line was open, so that a command would have reached the display. */
static gboolean
may_be_listening(const GError *error)
{
  static const MlnError codes[] = {MLN_ERROR_SILENT, MLN_ERROR_GARBLED, MLN_ERROR_UNIDENTIFIED,
                                   MLN_ERROR_UNCONFIRMED, MLN_ERROR_CONNECTION_LOST};

  for (gsize i = 0; i < G_N_ELEMENTS(codes); i++)
    if (mln_error_is(error, codes[i]))
      return TRUE;
  return FALSE;
}

/* Whether the silent display may be in a standby that Wake-on-LAN or an unanswered Power On can
 * end. Only then is it worth waiting for its whole start-up time. @table supplies the Power On
 * command, and may be NULL. */
static gboolean
may_be_asleep(const MlnCoordinator *self, gboolean can_wake, const MlnModel *table)
{
  /* Someone may have switched it off with the remote control, and then only Wake-on-LAN reaches
   * it. */
  if (can_wake && self->habits.needs_wake)
    return TRUE;
  if (self->presence.was_left_on && self->habits.has_no_timer)
    return FALSE;
  return (can_wake && !self->habits.ignores_wake) ||
         (table && mln_model_has_flag(table, MLN_MODEL_FLAG_SILENT_IN_STANDBY));
}

/* Makes one attempt to wake a display that is probably dead. Its start-up time is waited for only
 * if it answers. Returns TRUE if a Power On is to be sent. */
static gboolean
wake_once(MlnCoordinator *self, gboolean can_wake, const MlnModel *table)
{
  if (can_wake)
    mln_network_wake(&self->identity.address, self->mac);
  if (!table)
    return FALSE;
  mln_presence_expect_start(&self->presence, 0);
  self->presence.blind_power_ons = 1;
  self->wake_as = table;
  return TRUE;
}

/* If a Power On is queued, tries to wake the display. Returns TRUE while it may still start. */
static gboolean
keep_waking(MlnCoordinator *self, const GError *error)
{
  const MlnIdentity *identity = &self->identity;
  MlnPresence *presence = &self->presence;
  gboolean can_wake = self->mac && identity->address.endpoint.kind == MLN_ENDPOINT_TCP;
  const MlnModel *table = table_to_wake_by(identity);
  gboolean can_send = table && may_be_listening(error);

  self->wake_as = NULL;
  /* A display that asks for its PIN is awake, and waiting will not help. */
  if (!mln_queue_wants_on(&self->queue) || mln_error_is(error, MLN_ERROR_SECURED))
    return FALSE;
  if ((can_wake || can_send) && !presence->starting_until) {
    mln_presence_note_silence(presence, error);
    if (!may_be_asleep(self, can_wake, can_send ? table : NULL))
      return wake_once(self, can_wake, can_send ? table : NULL);
    mln_presence_expect_start(presence, table ? table->start_ms : START_MS_UNKNOWN_MODEL);
    presence->blind_power_ons = table ? table->attempts : 0;
  }
  if (!mln_presence_is_starting(presence))
    return FALSE;
  if (can_wake && mln_presence_may_wake(presence))
    mln_network_wake(&identity->address, self->mac);
  /* A sleeping display may accept Power On but answer nothing else. */
  if (can_send && presence->blind_power_ons > 0)
    self->wake_as = table;
  return TRUE;
}

/* A display may report "on", and then go quiet while it boots. Only the user's calls wait for it.
 */
static gboolean
await_boot(const MlnCoordinator *self)
{
  const MlnCall *call = mln_queue_most_urgent_call(&self->queue);

  return call && call->priority == MLN_PRIORITY_USER &&
         mln_presence_may_be_booting(&self->presence);
}

/* Some displays close their port in standby, so a lost connection is the only confirmation of their
 * Power Off. Completes that operation, or returns TRUE if it is too early to tell. */
static gboolean
await_sleep(MlnCoordinator *self, const GError *error)
{
  MlnOp *op = mln_coordinator_may_sleep(self)
                  ? mln_queue_find_op(&self->queue, MLN_CALL_WRITE,
                                      mln_identity_power_command(&self->identity))
                  : NULL;
  MlnValue off = mln_value_choice("off");

  if (!op || !mln_op_awaits_standby(op))
    return FALSE;
  if (!mln_error_is(error, MLN_ERROR_CONNECTION_REFUSED) && mln_clock_now() < op->progress.apply_by)
    return TRUE;
  /* A display that replies "busy" has not closed its port. */
  if (mln_error_is(error, MLN_ERROR_UNCONFIRMED))
    return FALSE;
  mln_op_finish(op, &off, NULL);
  mln_queue_drop_op(&self->queue, op);
  self->presence.was_off = TRUE;
  return FALSE;
}

static void
give_up(MlnCoordinator *self, const GError *error)
{
  MlnTime rested_at = mln_link_rested_at(self->talker.link, self->identity.address.id);

  mln_presence_show_silence(&self->presence, self->identity.model, rested_at);
  /* The old and the new ID are the same display, so the delay applies to both. */
  if (mln_identity_try_other_id(&self->identity))
    mln_link_settle(self->talker.link, self->identity.address.id, rested_at);
  if (self->saving.unsaved)
    mln_saving_fail(&self->saving, error->message);
  mln_presence_give_up(&self->presence, error);
  mln_queue_fail_all(&self->queue, error);
}

void
mln_coordinator_lose(MlnCoordinator *self, const GError *cause)
{
  g_autoptr(GError) error = NULL;

  if (mln_identity_seeks_port(&self->identity)) {
    error = mln_identity_pass_port(&self->identity, cause);
    mln_coordinator_join(self);
  } else {
    error = g_error_copy(cause);
    mln_link_doubt_connection(self->talker.link);
  }
  if (!error)
    return;

  mln_identity_note_lost(&self->identity);
  mln_presence_forget_power(&self->presence);
  mln_report_cache_reset(&self->cache);
  self->presence.in_doubt = FALSE;
  self->flight.tries = 0;
  if (!keep_waking(self, error) && !await_sleep(self, error) && !await_boot(self)) {
    give_up(self, error);
    return;
  }
  if (!self->wake_as || mln_presence_is_starting(&self->presence))
    mln_presence_retry_later(&self->presence);
  for (guint i = 0; i < self->queue.ops->len; i++) {
    mln_op_note_gap(self->queue.ops->pdata[i]);
    mln_timers_doubt(self->queue.ops->pdata[i]);
  }
}

void
mln_coordinator_lose_to(MlnCoordinator *self, const MlnResult *result)
{
  gboolean is_busy =
      result->kind == MLN_RESULT_ANSWERED && self->identity.model->codec->null_may_refuse;
  g_autoptr(GError) error =
      is_busy ? g_error_new_literal(MLN_ERROR, MLN_ERROR_UNCONFIRMED,
                                    _("The display says that it is busy, as it can be for a minute "
                                      "after a change of power"))
              : mln_silence_error(result);

  mln_identity_note_failure(&self->identity, result);
  mln_coordinator_lose(self, error);
}

void
mln_coordinator_hear_wake(MlnCoordinator *self, const MlnResult *result)
{
  MlnPresence *presence = &self->presence;

  if (!presence->starting_until || result->kind == MLN_RESULT_POSTPONED)
    return;
  if (result->kind == MLN_RESULT_ANSWERED && result->reply.kind == MLN_REPLY_DONE) {
    mln_presence_note_answer(presence);
    presence->blind_power_ons = 0;
    presence->starting_until = MAX(presence->starting_until, presence->may_start_until);
  } else if (result->kind != MLN_RESULT_ANSWERED && presence->trouble &&
             !mln_presence_is_starting(presence)) {
    g_autoptr(GError) error = g_error_copy(presence->trouble);

    give_up(self, error);
  }
}
