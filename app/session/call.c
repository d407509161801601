#include "session/call.h"

MlnCall *
mln_call_new(const MlnCallSpec *spec, GTask *task)
{
  MlnOutcome *outcome = mln_outcome_new(spec->settings);
  MlnCall *call = g_new(MlnCall, 1);

  *call = (MlnCall){
      .kind = spec->kind,
      .priority = spec->priority,
      .flags = spec->flags,
      .raw = spec->raw,
      .visit = spec->visit,
      .line_size = spec->line_size,
      .habits = spec->habits,
      .items = g_new0(MlnCallItem, outcome->len),
      .left = outcome->len,
      .outcome = outcome,
      .task = g_object_ref(task),
  };
  for (guint i = 0; i < outcome->len; i++)
    call->items[i] = (MlnCallItem){
        .call = call, .result = &outcome->items[i], .wanted = spec->settings->items[i].value};
  return call;
}

void
mln_call_return(MlnCall *call)
{
  g_autoptr(GTask) task = call->task;
  MlnOutcome *outcome = call->outcome;

  g_cancellable_disconnect(g_task_get_cancellable(task), call->cancel_handler);
  g_free(call->items);
  g_free(call);
  g_task_return_pointer(task, outcome, (GDestroyNotify)mln_outcome_free);
}

gboolean
mln_call_is_flush(const MlnCall *call)
{
  return call->kind == MLN_CALL_FLUSH || call->kind == MLN_CALL_WAIT_OUT;
}

void
mln_call_fail_items(MlnCall *call, const GError *error)
{
  for (guint i = 0; i < call->outcome->len; i++)
    mln_call_item_finish(&call->items[i], NULL, error);
}

void
mln_call_start_over(MlnCall *call)
{
  for (MlnCallItem *item = call->items; item < call->items + call->outcome->len; item++) {
    item->done = FALSE;
    item->result->value = (MlnValue){0};
    g_clear_error(&item->result->error);
  }
  call->left = call->outcome->len;
}

void
mln_call_item_finish(MlnCallItem *item, const MlnValue *value, const GError *error)
{
  if (item->done)
    return;
  item->done = TRUE;
  item->call->left--;
  if (value)
    item->result->value = *value;
  if (error)
    item->result->error = g_error_copy(error);
}

gboolean
mln_call_item_sets_power(const MlnCallItem *item, const char *to)
{
  return item->call->kind == MLN_CALL_WRITE && g_str_equal(item->result->name, MLN_POWER) &&
         mln_value_is_choice(&item->wanted, to);
}
