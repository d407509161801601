#include "session/operation.h"

#include "model/compose.h"

MlnOp *
mln_op_new(const MlnCall *call, const MlnCommand *home)
{
  MlnOp *op = g_new(MlnOp, 1);

  *op = (MlnOp){.kind = call->kind,
                .home = home,
                .items = g_ptr_array_new(),
                .priority = call->priority,
                .turn = call->turn,
                .batch = call->batch,
                .visit = call->visit,
                .flags = call->flags,
                .progress.verdict = MLN_REPLY_DONE};
  return op;
}

void
mln_op_free(MlnOp *op)
{
  g_ptr_array_unref(op->items);
  g_free(op->timers);
  g_free(op);
}

void
mln_op_finish(MlnOp *op, const MlnValue *value, const GError *error)
{
  for (guint i = 0; i < op->items->len; i++)
    mln_call_item_finish(op->items->pdata[i], value, error);
}

void
mln_op_fail(MlnOp *op, MlnError code, const char *message)
{
  g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, (int)code, message);

  mln_op_finish(op, NULL, error);
}

const MlnCommand *
mln_op_route(const MlnOp *op)
{
  const MlnCallItem *first = op->items->pdata[0];

  for (guint i = 1; i < op->items->len; i++)
    if (((const MlnCallItem *)op->items->pdata[i])->feature != first->feature)
      return op->home;
  return mln_compose_route(first->feature, 1);
}

gboolean
mln_op_sets_power(const MlnOp *op, const char *to)
{
  return op->kind == MLN_CALL_WRITE && mln_call_item_sets_power(op->items->pdata[0], to);
}

MlnError
mln_op_unanswered_code(const MlnOp *op)
{
  return op->home->flags & (MLN_COMMAND_FLAG_OPTIONAL | MLN_COMMAND_FLAG_TIMER_LISTS) && op->ignored
             ? MLN_ERROR_ABSENT
             : MLN_ERROR_UNCONFIRMED;
}
