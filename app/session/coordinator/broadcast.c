/* Sends one broadcast Set instead of one Set for each display, if the user has said that the line
 * has no other displays. Each display is read before and after, just as for an individual Set. */

#include "session/coordinator/coordinator-private.h"

typedef struct {
  MlnCoordinator *coordinator;
  MlnOp *op;
} Member;

static gboolean
may_be_switched_off(const MlnCoordinator *self)
{
  /* A display that closes its port in standby cannot be read back after Power Off. Its
   * acknowledgement is the only confirmation, and a broadcast gets none. */
  return self->presence.power == MLN_POWER_ON && !mln_coordinator_may_sleep(self);
}

/* If the session's next frame is a Set that may be broadcast, fills in @request and returns its
 * operation. Otherwise returns NULL. */
static MlnOp *
peek(MlnCoordinator *self, MlnOpRequest *request)
{
  MlnOp *op = mln_coordinator_find_prepared(self);
  MlnDemand demand = {0};

  if (!op || op->line_size < 2 || op->tries > 0 || op->progress.unanswered_sets > 0 ||
      !self->identity.codec->can_broadcast || self->presence.trouble ||
      (mln_op_sets_power(op, "off") && !may_be_switched_off(self)) ||
      !mln_coordinator_demand(self, &demand) || !mln_link_is_ready_for(self->talker.link, &demand))
    return NULL;

  MlnOpContext context = mln_coordinator_op_context(self);
  return mln_op_peek(&context, op, request) ? op : NULL;
}

static gboolean
list_members(const MlnCoordinator *self, const MlnOp *own, const MlnOpRequest *request,
             GArray *members)
{
  const GPtrArray *talkers = mln_link_talkers(self->talker.link);
  gboolean seen[G_MAXUINT8 + 1] = {0};
  gboolean is_news = !mln_op_sets_power(own, "on");

  for (guint i = 0; i < talkers->len; i++) {
    if (((const MlnTalker *)talkers->pdata[i])->klass != self->talker.klass)
      continue;

    MlnCoordinator *other = talkers->pdata[i];
    MlnOpRequest its = {0};
    MlnOp *op = peek(other, &its);
    /* A command belongs to one table, so this compares the models too. */
    if (!op || op->line_size != own->line_size || its.command != request->command ||
        !mln_bytes_equal(&its.data, &request->data) ||
        other->identity.codec != self->identity.codec || other->talker.baud != self->talker.baud ||
        seen[other->identity.address.id])
      return FALSE;
    seen[other->identity.address.id] = TRUE;
    is_news |= other->presence.power != MLN_POWER_ON;
    g_array_append_vals(members, &(Member){other, op}, 1);
  }
  return is_news && members->len == own->line_size;
}

/* A broadcast gets no reply, so the member's operation advances as soon as it is sent. */
static void
note_sent(const Member *member, guint hold_ms)
{
  MlnCoordinator *self = member->coordinator;
  MlnOpContext context = mln_coordinator_op_context(self);
  MlnOpRequest request = {0};

  mln_op_next(&context, member->op, &request);
  mln_op_note_broadcast(&context, member->op, hold_ms);
  member->op->vetted = TRUE;
  member->op->turn = mln_link_next_turn();
  self->cache.selected = NULL;
  mln_coordinator_note_for_saving(self, request.command);
  mln_coordinator_post_status(self);
}

gboolean
mln_coordinator_compose_broadcast(MlnCoordinator *self, MlnExchange *exchange)
{
  MlnOpRequest request = {0};
  const MlnOp *own = peek(self, &request);
  g_autoptr(GArray) members = own ? g_array_new(FALSE, FALSE, sizeof(Member)) : NULL;
  const MlnModel *model = self->identity.model;

  if (!own || !list_members(self, own, &request, members))
    return FALSE;
  mln_exchange_init(exchange, model, self->identity.codec,
                    mln_command_set_request(request.command, MLN_ID_BROADCAST, &request.data));
  /* A broadcast has no reply to wait for. The link allows the usual reply time, so add a delay for
   * a slow command. */
  exchange->settle_ms = MAX(
      request.command->settle_ms,
      request.command->set_timeout_ms > model->timeout_ms ? request.command->set_timeout_ms : 0);
  exchange->hangs_up = mln_command_has_flag(request.command, MLN_COMMAND_FLAG_RECONNECT);
  for (guint i = 0; i < members->len; i++)
    note_sent(&g_array_index(members, Member, i), exchange->settle_ms);
  self->queue.current = NULL;
  self->flight.purpose = MLN_FLIGHT_BROADCAST;
  return TRUE;
}
