#include "session/retry.h"

gboolean
mln_result_is_answer(const MlnResult *result)
{
  return result->kind == MLN_RESULT_ANSWERED && result->reply.kind != MLN_REPLY_NOT_UNDERSTOOD;
}

gboolean
mln_result_may_be_done(const MlnResult *result)
{
  return result->kind == MLN_RESULT_ANSWERED ? result->reply.kind == MLN_REPLY_DONE : result->sent;
}

gboolean
mln_result_demands_rest(const MlnResult *result, const MlnModel *model)
{
  return model->silence_ms && !result->damaged &&
         (result->kind == MLN_RESULT_SILENT || result->kind == MLN_RESULT_GARBLED);
}

gboolean
mln_result_allows_retry(const MlnResult *result, const MlnModel *model, guint *tries)
{
  return ++*tries < model->attempts && !mln_result_demands_rest(result, model);
}
