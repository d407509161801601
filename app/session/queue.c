#include "session/queue.h"

#include "model/feature.h"
#include "model/field.h"
#include "model/need.h"
#include "session/spread.h"

#include <glib/gi18n.h>

/* How far a chain of "needs" keys is followed, since a user's table may have a loop. */
#define NEEDS_MAX 3

void
mln_queue_init(MlnQueue *queue)
{
  *queue = (MlnQueue){.calls = g_ptr_array_new(),
                      .ops = g_ptr_array_new_with_free_func((GDestroyNotify)mln_op_free)};
}

void
mln_queue_clear(MlnQueue *queue)
{
  g_ptr_array_unref(queue->calls);
  g_ptr_array_unref(queue->ops);
}

void
mln_queue_add(MlnQueue *queue, MlnCall *call)
{
  g_ptr_array_add(queue->calls, call);
}

void
mln_queue_end_call(MlnQueue *queue, MlnCall *call)
{
  g_ptr_array_remove(queue->calls, call);
  g_queue_push_tail(&queue->ended, call);
}

void
mln_queue_drop_op(MlnQueue *queue, MlnOp *op)
{
  if (queue->current == op)
    queue->current = NULL;
  g_ptr_array_remove(queue->ops, op);
}

gboolean
mln_queue_wants_on(const MlnQueue *queue)
{
  for (guint i = 0; i < queue->calls->len; i++) {
    const MlnCall *call = queue->calls->pdata[i];

    for (guint j = 0; j < call->outcome->len; j++)
      if (!call->items[j].done && mln_call_item_sets_power(&call->items[j], "on"))
        return TRUE;
  }
  return FALSE;
}

const MlnCall *
mln_queue_most_urgent_call(const MlnQueue *queue)
{
  const MlnCall *best = NULL;

  for (guint i = 0; i < queue->calls->len; i++) {
    const MlnCall *call = queue->calls->pdata[i];

    if ((call->kind == MLN_CALL_IDENTIFY || call->left > 0) &&
        (!best || call->priority < best->priority))
      best = call;
  }
  return best;
}

MlnVisit
mln_queue_newest_visit(const MlnQueue *queue)
{
  MlnVisit visit = 0;

  for (guint i = 0; i < queue->calls->len; i++)
    visit = MAX(visit, ((const MlnCall *)queue->calls->pdata[i])->visit);
  return visit;
}

gboolean
mln_queue_asks_for(const MlnQueue *queue, MlnCallKind kind, const char *name)
{
  for (guint i = 0; i < queue->calls->len; i++) {
    const MlnCall *call = queue->calls->pdata[i];
    if (call->kind == kind && mln_outcome_item(call->outcome, name))
      return TRUE;
  }
  return FALSE;
}

gboolean
mln_queue_has_unfinished_write(const MlnQueue *queue)
{
  for (guint i = 0; i < queue->calls->len; i++) {
    const MlnCall *call = queue->calls->pdata[i];

    if (call->kind == MLN_CALL_WRITE && call->left > 0)
      return TRUE;
  }
  return FALSE;
}

MlnOp *
mln_queue_find_op(const MlnQueue *queue, MlnCallKind kind, const MlnCommand *home)
{
  for (guint i = queue->ops->len; i-- > 0;) {
    MlnOp *op = queue->ops->pdata[i];

    if (op->kind == kind && (!home || op->home == home))
      return op;
  }
  return NULL;
}

static MlnOp *
add_op(MlnQueue *queue, const MlnCall *call, const MlnCommand *home)
{
  MlnOp *op = mln_op_new(call, home);

  g_ptr_array_add(queue->ops, op);
  return op;
}

static void
queue_read(MlnQueue *queue, MlnCallItem *item)
{
  MlnOp *op = mln_queue_find_op(queue, MLN_CALL_READ, item->feature->command);

  if (!op)
    op = add_op(queue, item->call, item->feature->command);
  if (item->call->priority < op->priority) {
    op->priority = item->call->priority;
    op->turn = item->call->turn;
    op->batch = item->call->batch;
  }
  op->visit = MAX(op->visit, item->call->visit);
  g_ptr_array_add(op->items, item);
}

static MlnStage
stage_of(const MlnCallItem *item)
{
  return mln_call_item_sets_power(item, "off")
             ? MLN_STAGE_LAST + 1
             : mln_feature_stage_for(item->feature, &item->wanted);
}

/* Finds a queued write that @item can be merged into, without moving it ahead of a change that it
 * may depend on. NULL if there is none. */
static MlnOp *
find_mergeable(const MlnQueue *queue, const MlnCallItem *item)
{

  for (guint i = queue->ops->len; item->feature->kind != MLN_KIND_ACTION && i-- > 0;) {
    MlnOp *op = queue->ops->pdata[i];
    if (op->kind == MLN_CALL_READ)
      continue;

    const MlnCallItem *first = op->items->pdata[0];
    if (op->home == item->feature->command)
      return op->progress.committed &&
                     !mln_command_has_flag(op->home, MLN_COMMAND_FLAG_DISABLE_FIRST)
                 ? NULL
                 : op;
    if (first->call != item->call &&
        (!first->feature || first->feature->kind == MLN_KIND_ACTION ||
         first->feature->stage != MLN_STAGE_VALUE || item->feature->stage != MLN_STAGE_VALUE))
      break;
  }
  return NULL;
}

void
mln_queue_end_drag(MlnQueue *queue, MlnReportCache *cache)
{
  cache->dragged = NULL;
  for (guint i = 0; i < queue->ops->len; i++) {
    MlnOp *op = queue->ops->pdata[i];

    if (op->flags & MLN_WRITE_LIVE)
      op->not_before = 0;
    op->flags &= ~(guint)MLN_WRITE_LIVE;
  }
}

static MlnOp *
queue_write(MlnQueue *queue, MlnCallItem *item, MlnReportCache *cache)
{
  MlnOp *op = find_mergeable(queue, item);
  gboolean is_news = TRUE;

  /* A dragged value is read back before anything that may change it. */
  if (!op && (item->feature->kind == MLN_KIND_ACTION || item->feature->stage != MLN_STAGE_VALUE ||
              mln_queue_find_op(queue, MLN_CALL_WRITE, item->feature->command)))
    mln_queue_end_drag(queue, cache);
  if (!op) {
    op = add_op(queue, item->call, item->feature->command);
    /* Copy the drag's cached report now, because the drag may end before this operation runs. */
    op->progress.has_base = op->flags & MLN_WRITE_LIVE && cache->dragged == op->home;
    op->progress.base = cache->drag_base;
  }
  for (guint i = op->items->len; i-- > 0;) {
    MlnCallItem *older = op->items->pdata[i];
    if (older->feature != item->feature)
      continue;

    /* Enabling or disabling a schedule page keeps the times from the queued write to that page. */
    if (item->wanted.type == MLN_VALUE_SCHEDULE && item->wanted.schedule.only_switch) {
      gboolean enabled = item->wanted.schedule.enabled;
      item->wanted = older->wanted;
      item->wanted.schedule.enabled = enabled;
    }
    is_news = !mln_value_equal(&older->wanted, &item->wanted);
    if (is_news) {
      g_autoptr(GError) error =
          g_error_new_literal(MLN_ERROR, MLN_ERROR_SUPERSEDED, _("A newer value was set"));

      mln_call_item_finish(older, NULL, error);
      g_ptr_array_remove_index(op->items, i);
    }
  }
  g_ptr_array_add(op->items, item);
  op->flags = item->call->flags;
  op->batch = item->call->batch;
  op->line_size = item->call->line_size;
  if (is_news) {
    op->progress.changed = TRUE;
    op->not_before = 0;
  }
  if (!(op->flags & MLN_WRITE_LIVE))
    cache->dragged = NULL;
  return op;
}

static gboolean
resolve_item(const MlnModel *model, MlnCallItem *item, GError **error)
{
  item->feature = mln_model_feature(model, item->result->name);
  if (!item->feature)
    return mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s does not have this feature"), model->label);
  if (item->call->kind == MLN_CALL_WRITE)
    return mln_feature_accept(item->feature, &item->wanted, error);
  return item->feature->access & MLN_ACCESS_READ ||
         mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s cannot be read on this model"),
                  item->result->name);
}

/* @item's place among its call's writes. That is its stage, unless the call also sets a gate that
 * it needs. It then comes after a change that meets the need, and before one that ends it. */
static int
rank_of(const MlnCallItem *item, guint depth)
{
  const MlnFeature *needer = mln_feature_find_needer(item->feature);
  const MlnCall *call = item->call;
  int rank = (int)stage_of(item) * (2 * NEEDS_MAX + 1);

  if (!needer || !needer->needs->is_gate || depth == NEEDS_MAX)
    return rank;
  for (const MlnCallItem *gate = call->items; gate < call->items + call->outcome->len; gate++)
    if (!gate->done && gate->feature == needer->needs) {
      int other = rank_of(gate, depth + 1);

      return mln_feature_need_is_met(needer, &gate->wanted) ? MAX(rank, other + 1)
                                                            : MIN(rank, other - 1);
    }
  return rank;
}

static int
by_stage(gconstpointer a, gconstpointer b)
{
  const MlnCallItem *first = *(const MlnCallItem *const *)a;
  const MlnCallItem *second = *(const MlnCallItem *const *)b;
  int order = rank_of(first, 0) - rank_of(second, 0);

  return order ? order : (int)first->feature->index - (int)second->feature->index;
}

static void
queue_writes(MlnQueue *queue, GPtrArray *items, MlnReportCache *cache)
{
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);

  g_ptr_array_sort(items, by_stage);
  for (guint i = 0; i < items->len; i++) {
    MlnOp *op = queue_write(queue, items->pdata[i], cache);
    if (g_hash_table_add(seen, op))
      op->round = g_hash_table_size(seen) - 1;
  }
}

static void
plan_call(MlnQueue *queue, MlnCall *call, const MlnModel *model, MlnReportCache *cache)
{
  g_autoptr(GPtrArray) items = g_ptr_array_new();

  call->planned = TRUE;
  if (call->kind == MLN_CALL_RAW) {
    if (call->left > 0)
      g_ptr_array_add(add_op(queue, call, NULL)->items, &call->items[0]);
    return;
  }
  for (MlnCallItem *item = call->items; item < call->items + call->outcome->len; item++) {
    g_autoptr(GError) error = NULL;

    if (!item->done && resolve_item(model, item, &error))
      g_ptr_array_add(items, item);
    else
      mln_call_item_finish(item, NULL, error);
  }
  if (call->kind == MLN_CALL_WRITE) {
    queue_writes(queue, items, cache);
    return;
  }
  mln_spread_lookalikes(items, model->codec);
  for (guint i = 0; i < items->len; i++)
    queue_read(queue, items->pdata[i]);
}

void
mln_queue_plan(MlnQueue *queue, const MlnModel *model, MlnReportCache *cache)
{
  for (guint i = 0; i < queue->calls->len; i++)
    if (!((MlnCall *)queue->calls->pdata[i])->planned)
      plan_call(queue, queue->calls->pdata[i], model, cache);
}

static void
drop_all_ops(MlnQueue *queue)
{
  while (queue->ops->len > 0)
    mln_queue_drop_op(queue, queue->ops->pdata[queue->ops->len - 1]);
}

void
mln_queue_unplan(MlnQueue *queue)
{
  drop_all_ops(queue);
  for (guint i = 0; i < queue->calls->len; i++)
    ((MlnCall *)queue->calls->pdata[i])->planned = FALSE;
}

void
mln_queue_serve_reads(MlnQueue *queue, const MlnCommand *command, const MlnBytes *report)
{
  const MlnFeature *only = command->is_shortcut ? command->features[0] : NULL;
  const MlnCommand *home = only ? only->command : command;
  MlnOp *op = mln_queue_find_op(queue, MLN_CALL_READ, home);
  MlnBytes data = only ? mln_field_from_shortcut(only, report) : *report;

  if (!op || mln_queue_find_op(queue, MLN_CALL_WRITE, home))
    return;
  for (guint i = op->items->len; i-- > 0;) {
    MlnCallItem *item = op->items->pdata[i];
    g_autoptr(GError) error = NULL;
    MlnValue value;

    if (only && item->feature != only)
      continue;
    if (!mln_field_decode(item->feature, &data, &value))
      mln_fail(&error, MLN_ERROR_ABSENT, _("The display does not report this value"));
    mln_call_item_finish(item, &value, error);
    g_ptr_array_remove_index(op->items, i);
  }
  if (op->items->len == 0)
    mln_queue_drop_op(queue, op);
}

void
mln_queue_fail_all(MlnQueue *queue, const GError *error)
{
  g_autoptr(GPtrArray) calls = g_ptr_array_copy(queue->calls, NULL, NULL);

  drop_all_ops(queue);
  for (guint i = 0; i < calls->len; i++) {
    MlnCall *call = calls->pdata[i];
    if (mln_call_is_flush(call))
      continue;

    if (call->left > 0 || call->kind == MLN_CALL_IDENTIFY)
      call->outcome->connection = g_error_copy(error);
    mln_call_fail_items(call, error);
    mln_queue_end_call(queue, call);
  }
}

/* Removes @call's items from their operations. Returns FALSE if an operation has to continue,
 * because stopping would leave the display half changed. */
static gboolean
withdraw(MlnQueue *queue, const MlnCall *call, const GError *error, gboolean at_any_cost)
{
  gboolean whole = TRUE;

  for (guint i = queue->ops->len; i-- > 0;) {
    MlnOp *op = queue->ops->pdata[i];

    for (guint j = op->items->len; j-- > 0;) {
      MlnCallItem *item = op->items->pdata[j];

      if (item->call == call && op->progress.committed && !at_any_cost) {
        whole = FALSE;
      } else if (item->call == call) {
        mln_call_item_finish(item, NULL, error);
        g_ptr_array_remove_index(op->items, j);
      }
    }
    if (op->items->len == 0)
      mln_queue_drop_op(queue, op);
  }
  return whole;
}

void
mln_queue_cancel(MlnQueue *queue, MlnCancelScope scope, gboolean at_any_cost)
{
  for (guint i = queue->calls->len; i-- > 0;) {
    MlnCall *call = queue->calls->pdata[i];
    if (scope == MLN_CANCEL_ASKED &&
        !g_cancellable_is_cancelled(g_task_get_cancellable(call->task)))
      continue;

    g_autoptr(GError) error =
        g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("It was cancelled"));
    if (!withdraw(queue, call, error, at_any_cost))
      continue;
    mln_call_fail_items(call, error);
    call->outcome->connection = g_steal_pointer(&error);
    mln_queue_end_call(queue, call);
  }
}

static gboolean
is_pausing(const MlnOp *op)
{
  return op->flags & MLN_WRITE_LIVE && op->progress.phase == MLN_PHASE_VERIFY &&
         !op->progress.changed;
}

MlnOp *
mln_queue_next_op(const MlnQueue *queue, gboolean while_starting)
{
  MlnTime now = mln_clock_now();
  gboolean writes_wait = FALSE;
  MlnOp *best = NULL;

  for (guint i = 0; i < queue->ops->len; i++) {
    MlnOp *op = queue->ops->pdata[i];

    if (op->kind == MLN_CALL_READ) {
      /* Skip a read that a queued Set's read-back will answer, and all reads during start-up. */
      if (mln_queue_find_op(queue, MLN_CALL_WRITE, op->home) || while_starting)
        continue;
    } else if (writes_wait) {
      continue;
    } else {
      /* Writes run in order, but a drag that is waiting for its read-back does not block later
       * ones. */
      writes_wait = !is_pausing(op);
    }
    MlnTime at = MAX(op->not_before, now);
    MlnTime best_at = best ? MAX(best->not_before, now) : MLN_NEVER;
    if (at < best_at || (best && at == best_at &&
                         (op->priority < best->priority ||
                          (op->priority == best->priority && op->turn < best->turn))))
      best = op;
  }
  return best;
}
