/* Each of a session's machines alone, with no link, socket or thread. The bytes are the data of A6
 * frames, from the PN-55D3's manual. */

#include "model/registry.h"
#include "session/identity.h"
#include "session/progress.h"
#include "session/queue.h"
#include "session/saving.h"
#include "support/chain.h"

static const MlnModel *
model(void)
{
  return mln_registry_find("pn-55d3", NULL);
}

static MlnResult
answer(MlnReplyKind kind, const char *data, gsize len)
{
  MlnResult result = {.kind = MLN_RESULT_ANSWERED, .sent = TRUE, .reply.kind = kind};

  mln_bytes_set(&result.reply.data, (const guint8 *)data, len);
  return result;
}

static MlnCall *
add_write(MlnQueue *queue, MlnReportCache *cache, const char *name, MlnValue value)
{
  g_autoptr(MlnSettings) settings = mln_settings_new();
  g_autoptr(GTask) task = g_task_new(NULL, NULL, NULL, NULL);

  mln_settings_put(settings, name, value);
  MlnCall *call = mln_call_new(&(MlnCallSpec){.kind = MLN_CALL_WRITE, .settings = settings}, task);
  mln_queue_add(queue, call);
  mln_queue_plan(queue, model(), cache);
  return call;
}

static void
clear(MlnQueue *queue, MlnReportCache *cache)
{
  mln_queue_cancel(queue, MLN_CANCEL_ALL, TRUE);
  for (MlnCall *call; (call = g_queue_pop_head(&queue->ended));)
    mln_call_return(call);
  mln_queue_clear(queue);
  mln_report_cache_clear(cache);
}

static void
test_identity(void)
{
  MlnAddress address = {.id = 1, .endpoint = {.kind = MLN_ENDPOINT_TCP, .port = 5000}};
  MlnResult on = answer(MLN_REPLY_REPORT, "\x02", 1);
  MlnResult name = answer(MLN_REPLY_REPORT, "PN-46D3", 7);
  MlnIdentity identity;

  mln_identity_init(&identity, &address, model(), FALSE);
  g_assert_false(identity.confirmed);
  g_assert_true(mln_identity_begin_probe(&identity, NULL, TRUE, NULL));
  g_assert_null(mln_identity_hear(&identity, &on, NULL));
  g_autofree MlnProbe *probe = mln_identity_hear(&identity, &name, NULL);
  g_assert_nonnull(probe);
  g_assert_true(identity.confirmed);
  g_assert_cmpstr(identity.model->name, ==, "pn-46d3");

  mln_identity_note_new_id(&identity, 7);
  mln_identity_note_lost(&identity);
  g_assert_false(identity.confirmed);
  g_assert_true(mln_identity_try_other_id(&identity));
  g_assert_cmpuint(identity.address.id, ==, 1);
  mln_identity_note_answer(&identity);
  g_assert_false(mln_identity_try_other_id(&identity));
  mln_identity_clear(&identity);
}

static void
test_presence(void)
{
  g_autoptr(GError) silence = mln_silence_error(&(MlnResult){.kind = MLN_RESULT_SILENT});
  MlnPresence presence = {0};

  g_assert_cmpint(mln_presence_state(&presence, TRUE), ==, MLN_STATE_CONNECTING);
  g_assert_false(mln_presence_note_power(&presence, MLN_POWER_ON));
  g_assert_true(mln_presence_note_power(&presence, MLN_POWER_OFF));
  mln_presence_give_up(&presence, silence);
  g_assert_cmpint(mln_presence_state(&presence, TRUE), ==, MLN_STATE_ASLEEP);
  g_assert_cmpint(mln_presence_state(&presence, FALSE), ==, MLN_STATE_UNREACHABLE);
  mln_presence_note_answer(&presence);
  g_assert_cmpint(mln_presence_state(&presence, TRUE), ==, MLN_STATE_STANDBY);
  mln_presence_expect_start(&presence, 1000);
  g_assert_cmpint(mln_presence_state(&presence, TRUE), ==, MLN_STATE_STARTING);
  mln_presence_clear(&presence);
}

static void
test_queue(void)
{
  MlnQueue queue;
  MlnReportCache cache;

  mln_queue_init(&queue);
  mln_report_cache_init(&cache);
  const MlnCall *older = add_write(&queue, &cache, "brightness", mln_value_number(10));
  add_write(&queue, &cache, "contrast", mln_value_number(20));
  add_write(&queue, &cache, "brightness", mln_value_number(30));
  add_write(&queue, &cache, "input", mln_value_choice("vga"));

  g_assert_error(older->outcome->items[0].error, MLN_ERROR, MLN_ERROR_SUPERSEDED);
  g_assert_cmpuint(queue.ops->len, ==, 2);
  g_assert_cmpuint(mln_queue_next_op(&queue, FALSE)->items->len, ==, 2);
  clear(&queue, &cache);
}

static void
test_write(void)
{
  MlnQueue queue;
  MlnReportCache cache;
  MlnPresence presence = {0};
  MlnOpContext context = {
      .model = model(), .codec = model()->codec, .presence = &presence, .cache = &cache};
  MlnResult on = answer(MLN_REPLY_REPORT, "\x02", 1);
  MlnResult off = answer(MLN_REPLY_REPORT, "\x01", 1);
  MlnResult done = answer(MLN_REPLY_DONE, "", 0);
  MlnOpRequest request;

  mln_queue_init(&queue);
  mln_report_cache_init(&cache);
  const MlnCall *call = add_write(&queue, &cache, "power", mln_value_choice("off"));
  MlnOp *op = mln_queue_next_op(&queue, FALSE);

  g_assert_cmpint(mln_op_next(&context, op, &request), ==, MLN_OP_GETS);
  context.asked = request.command;
  g_assert_cmpint(mln_op_heard_get(&context, op, &on.reply), ==, MLN_OP_GOES_ON);
  g_assert_cmpint(mln_op_next(&context, op, &request), ==, MLN_OP_SETS);
  g_assert_cmpmem(request.data.data, request.data.len, "\x01", 1);
  g_assert_cmpint(mln_op_heard_set(&context, op, &done), ==, MLN_OP_GOES_ON);
  g_assert_cmpint(mln_op_next(&context, op, &request), ==, MLN_OP_GETS);
  g_assert_cmpuint(call->left, ==, 1);
  g_assert_cmpint(mln_op_heard_get(&context, op, &off.reply), ==, MLN_OP_ENDED);
  g_assert_cmpuint(call->left, ==, 0);
  g_assert_no_error(call->outcome->items[0].error);
  clear(&queue, &cache);
}

static void
test_saving(void)
{
  MlnSaving saving = {0};

  mln_saving_note_change(&saving, 0);
  /* One that never answers the command is not asked for ever. */
  for (guint round = 0; round < 3; round++) {
    g_assert_true(mln_saving_is_owed(&saving));
    mln_saving_note_silence(&saving);
    mln_saving_fail(&saving, "Silence");
    mln_saving_note_return(&saving);
  }
  g_assert_false(mln_saving_is_owed(&saving));
  mln_saving_note_answer(&saving, TRUE);
  g_assert_no_error(saving.error);
  g_assert_false(saving.unsaved);
}

void
add_machine_tests(void)
{
  g_test_add_func("/machines/identity", test_identity);
  g_test_add_func("/machines/presence", test_presence);
  g_test_add_func("/machines/queue", test_queue);
  g_test_add_func("/machines/write", test_write);
  g_test_add_func("/machines/saving", test_saving);
}
