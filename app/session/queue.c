#include "link/worker.h"
#include "model/compose.h"
#include "model/feature.h"
#include "session/session-private.h"

#include <glib/gi18n.h>

void
mln_want_finish(MlnWant *want, const MlnValue *value, const GError *error)
{
  if (want->done)
    return;
  want->done = TRUE;
  want->call->left--;
  if (value)
    want->item->value = *value;
  if (error)
    want->item->error = g_error_copy(error);
}

void
mln_op_drop(MlnSession *session, MlnOp *op)
{
  if (session->current == op)
    session->current = NULL;
  g_ptr_array_remove(session->ops, op);
  g_ptr_array_unref(op->wants);
  g_free(op);
}

void
mln_op_fail(MlnSession *session, MlnOp *op, MlnError code, const char *message)
{
  g_autoptr(GError) error = g_error_new_literal(MLN_ERROR, (int)code, message);

  for (guint i = 0; i < op->wants->len; i++)
    mln_want_finish(op->wants->pdata[i], NULL, error);
  mln_op_drop(session, op);
}

const MlnCommand *
mln_op_route(const MlnOp *op)
{
  const MlnWant *first = op->wants->pdata[0];

  for (guint i = 1; i < op->wants->len; i++)
    if (((const MlnWant *)op->wants->pdata[i])->feature != first->feature)
      return op->home;
  return mln_compose_route(first->feature, 1);
}

static gboolean
want_sets_power(const MlnWant *want, const char *to)
{
  return want->call->kind == MLN_CALL_WRITE && g_str_equal(want->item->name, MLN_POWER) &&
         mln_value_is_choice(&want->wanted, to);
}

gboolean
mln_op_sets_power(const MlnOp *op, const char *to)
{
  return op->kind == MLN_CALL_WRITE && want_sets_power(op->wants->pdata[0], to);
}

gboolean
mln_session_wants_on(const MlnSession *session)
{
  for (guint i = 0; i < session->calls->len; i++) {
    const MlnCall *call = session->calls->pdata[i];

    for (guint j = 0; j < call->outcome->len; j++)
      if (!call->wants[j].done && want_sets_power(&call->wants[j], "on"))
        return TRUE;
  }
  return FALSE;
}

MlnOp *
mln_session_find_op(const MlnSession *session, MlnCallKind kind, const MlnCommand *home)
{
  for (guint i = session->ops->len; i-- > 0;) {
    MlnOp *op = session->ops->pdata[i];

    if (op->kind == kind && (!home || op->home == home))
      return op;
  }
  return NULL;
}

static MlnOp *
add_op(MlnSession *session, const MlnCall *call, const MlnCommand *home)
{
  MlnOp *op = g_new(MlnOp, 1);

  *op = (MlnOp){.kind = call->kind,
                .home = home,
                .wants = g_ptr_array_new(),
                .priority = call->priority,
                .turn = call->turn,
                .flags = call->flags,
                .verdict = MLN_REPLY_DONE};
  g_ptr_array_add(session->ops, op);
  return op;
}

static void
queue_read(MlnSession *session, MlnWant *want)
{
  MlnOp *op = mln_session_find_op(session, MLN_CALL_READ, want->feature->command);

  if (!op)
    op = add_op(session, want->call, want->feature->command);
  if (want->call->priority < op->priority) {
    op->priority = want->call->priority;
    op->turn = want->call->turn;
  }
  g_ptr_array_add(op->wants, want);
}

static MlnStage
stage_of(const MlnWant *want)
{
  return want_sets_power(want, "off") ? MLN_STAGE_LAST + 1 : want->feature->stage;
}

/* The queued write that @want can join without jumping over a change that it may depend on. */
static MlnOp *
find_mergeable(const MlnSession *session, const MlnWant *want)
{
  MlnWriteFlags special = MLN_WRITE_BROADCAST | MLN_WRITE_VERIFY_ONLY;

  for (guint i = session->ops->len; want->feature->kind != MLN_KIND_ACTION && i-- > 0;) {
    MlnOp *op = session->ops->pdata[i];
    if (op->kind == MLN_CALL_READ)
      continue;

    const MlnWant *first = op->wants->pdata[0];
    if (op->home == want->feature->command)
      return (op->flags & special) == (want->call->flags & special) &&
                     !(op->committed && !op->home->disable_first)
                 ? op
                 : NULL;
    if (first->call != want->call &&
        (!first->feature || first->feature->kind == MLN_KIND_ACTION ||
         first->feature->stage != MLN_STAGE_VALUE || want->feature->stage != MLN_STAGE_VALUE))
      break;
  }
  return NULL;
}

void
mln_session_end_pauses(MlnSession *session)
{
  session->drag_command = NULL;
  for (guint i = 0; i < session->ops->len; i++) {
    MlnOp *op = session->ops->pdata[i];

    if (op->flags & MLN_WRITE_LIVE)
      op->not_before = 0;
    op->flags &= ~(guint)MLN_WRITE_LIVE;
  }
}

static void
queue_write(MlnSession *session, MlnWant *want)
{
  MlnOp *op = find_mergeable(session, want);
  gboolean is_news = TRUE;

  /* A dragged value is read back before anything that may change it. */
  if (!op && (want->feature->kind == MLN_KIND_ACTION || want->feature->stage != MLN_STAGE_VALUE ||
              mln_session_find_op(session, MLN_CALL_WRITE, want->feature->command)))
    mln_session_end_pauses(session);
  if (!op)
    op = add_op(session, want->call, want->feature->command);
  for (guint i = op->wants->len; i-- > 0;) {
    MlnWant *older = op->wants->pdata[i];
    if (older->feature != want->feature)
      continue;

    /* Enabling a page keeps the times that were on their way. */
    if (want->wanted.type == MLN_VALUE_SCHEDULE && want->wanted.schedule.only_switch) {
      gboolean enabled = want->wanted.schedule.enabled;
      want->wanted = older->wanted;
      want->wanted.schedule.enabled = enabled;
    }
    is_news = !mln_value_equal(&older->wanted, &want->wanted);
    if (is_news) {
      g_autoptr(GError) error =
          g_error_new_literal(MLN_ERROR, MLN_ERROR_SUPERSEDED, _("A newer value was set"));

      mln_want_finish(older, NULL, error);
      g_ptr_array_remove_index(op->wants, i);
    }
  }
  g_ptr_array_add(op->wants, want);
  op->flags = want->call->flags;
  if (is_news) {
    op->changed = TRUE;
    op->not_before = 0;
  }
  if (!(op->flags & MLN_WRITE_LIVE))
    session->drag_command = NULL;
}

static gboolean
resolve_want(const MlnSession *session, MlnWant *want, GError **error)
{
  want->feature = mln_model_feature(session->model, want->item->name);
  if (!want->feature)
    return mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s does not have this feature"),
                    session->model->label);
  if (want->call->kind == MLN_CALL_WRITE)
    return mln_feature_accept(want->feature, &want->wanted, error);
  return want->feature->access & MLN_ACCESS_READ ||
         mln_fail(error, MLN_ERROR_NO_FEATURE, _("%s cannot be read on this model"),
                  want->item->name);
}

static int
by_stage(gconstpointer a, gconstpointer b)
{
  const MlnWant *first = *(const MlnWant *const *)a;
  const MlnWant *second = *(const MlnWant *const *)b;
  int order = (int)stage_of(first) - (int)stage_of(second);

  return order ? order : (int)first->feature->index - (int)second->feature->index;
}

static void
plan_call(MlnSession *session, MlnCall *call)
{
  g_autoptr(GPtrArray) wants = g_ptr_array_new();

  call->planned = TRUE;
  if (call->kind == MLN_CALL_RAW) {
    if (call->left > 0)
      g_ptr_array_add(add_op(session, call, NULL)->wants, &call->wants[0]);
    return;
  }
  for (MlnWant *want = call->wants; want < call->wants + call->outcome->len; want++) {
    g_autoptr(GError) error = NULL;

    if (!want->done && resolve_want(session, want, &error))
      g_ptr_array_add(wants, want);
    else
      mln_want_finish(want, NULL, error);
  }
  if (call->kind == MLN_CALL_WRITE)
    g_ptr_array_sort(wants, by_stage);
  for (guint i = 0; i < wants->len; i++)
    (call->kind == MLN_CALL_WRITE ? queue_write : queue_read)(session, wants->pdata[i]);
}

void
mln_session_plan(MlnSession *session)
{
  for (guint i = 0; session->identified && i < session->calls->len; i++)
    if (!((MlnCall *)session->calls->pdata[i])->planned)
      plan_call(session, session->calls->pdata[i]);
}

static void
drop_all_ops(MlnSession *session)
{
  while (session->ops->len > 0)
    mln_op_drop(session, session->ops->pdata[session->ops->len - 1]);
}

void
mln_session_replan(MlnSession *session)
{
  drop_all_ops(session);
  for (guint i = 0; i < session->calls->len; i++)
    ((MlnCall *)session->calls->pdata[i])->planned = FALSE;
}

static gboolean
is_flush(const MlnCall *call)
{
  return call->kind == MLN_CALL_FLUSH || call->kind == MLN_CALL_WAIT_OUT;
}

void
mln_session_fail_all(MlnSession *session, const GError *error)
{
  g_autoptr(GPtrArray) calls = g_ptr_array_copy(session->calls, NULL, NULL);

  drop_all_ops(session);
  for (guint i = 0; i < calls->len; i++) {
    MlnCall *call = calls->pdata[i];
    if (is_flush(call))
      continue;

    if (call->left > 0 || call->kind == MLN_CALL_IDENTIFY)
      call->outcome->connection = g_error_copy(error);
    for (guint j = 0; j < call->outcome->len; j++)
      mln_want_finish(&call->wants[j], NULL, error);
    mln_session_post_call(call);
  }
}

/* FALSE if some of @call has gone too far to be taken back. */
static gboolean
withdraw(MlnSession *session, const MlnCall *call, const GError *error)
{
  gboolean whole = TRUE;

  for (guint i = session->ops->len; i-- > 0;) {
    MlnOp *op = session->ops->pdata[i];

    for (guint j = op->wants->len; j-- > 0;) {
      MlnWant *want = op->wants->pdata[j];

      if (want->call == call && op->committed && !mln_worker_is_stopping()) {
        whole = FALSE;
      } else if (want->call == call) {
        mln_want_finish(want, NULL, error);
        g_ptr_array_remove_index(op->wants, j);
      }
    }
    if (op->wants->len == 0)
      mln_op_drop(session, op);
  }
  return whole;
}

void
mln_session_cancel_calls(MlnSession *session, gboolean all)
{
  for (guint i = session->calls->len; i-- > 0;) {
    MlnCall *call = session->calls->pdata[i];
    if (!all && !g_cancellable_is_cancelled(g_task_get_cancellable(call->task)))
      continue;

    g_autoptr(GError) error =
        g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, _("It was cancelled"));
    if (!withdraw(session, call, error))
      continue;
    for (guint j = 0; j < call->outcome->len; j++)
      mln_want_finish(&call->wants[j], NULL, error);
    call->outcome->connection = g_steal_pointer(&error);
    mln_session_post_call(call);
  }
}

static gboolean
has_unfinished_write(const MlnSession *session)
{
  for (guint i = 0; i < session->calls->len; i++) {
    const MlnCall *call = session->calls->pdata[i];

    if (call->kind == MLN_CALL_WRITE && call->left > 0)
      return TRUE;
  }
  return FALSE;
}

/* A Set that was cancelled on its way changes the display all the same. */
static gboolean
may_become_unsaved(const MlnSession *session)
{
  return session->in_flight && session->flight == MLN_FLIGHT_SET && session->model->save;
}

static gboolean
flush_is_done(MlnSession *session, MlnCall *call)
{
  MlnLink *link = session->talker.link;

  if (has_unfinished_write(session) || may_become_unsaved(session))
    return FALSE;
  if (session->unsaved && !session->save_error) {
    session->save_at = 0;
    return FALSE;
  }
  MlnTime until =
      link ? MAX(mln_link_settled_at(link, session->address.id), mln_link_free_at(link)) : 0;
  if (call->kind == MLN_CALL_WAIT_OUT && !session->trouble && until > mln_clock_now()) {
    mln_timer_set(&session->timer, until);
    return FALSE;
  }
  call->outcome->connection = session->save_error ? g_error_copy(session->save_error) : NULL;
  return TRUE;
}

static gboolean
is_done(MlnSession *session, MlnCall *call)
{
  if (is_flush(call))
    return flush_is_done(session, call);
  return call->kind == MLN_CALL_IDENTIFY ? session->identified : call->left == 0;
}

void
mln_session_settle(MlnSession *session)
{
  mln_session_plan(session);
  for (guint i = 0; i < session->calls->len;) {
    if (is_done(session, session->calls->pdata[i]))
      mln_session_post_call(session->calls->pdata[i]);
    else
      i++;
  }
  if (session->starting_until && !mln_session_wants_on(session))
    session->starting_until = 0;

  gboolean must_save =
      ((session->unsaved && !session->save_error) || may_become_unsaved(session)) &&
      session->talker.link && !mln_worker_is_stopping();
  if (session->closing && session->calls->len == 0 && !must_save) {
    mln_session_end(session);
    return;
  }
  mln_session_post_status(session);
  mln_talker_wake(&session->talker);
}

static gboolean
is_pausing(const MlnOp *op)
{
  return op->flags & MLN_WRITE_LIVE && op->step == MLN_STEP_VERIFY && !op->changed;
}

MlnOp *
mln_session_next_op(const MlnSession *session)
{
  MlnTime now = mln_clock_now();
  gboolean writes_wait = FALSE;
  MlnOp *best = NULL;

  for (guint i = 0; i < session->ops->len; i++) {
    MlnOp *op = session->ops->pdata[i];

    if (op->kind == MLN_CALL_READ) {
      /* The write's own read-back will serve it. A display that is starting is left alone. */
      if (mln_session_find_op(session, MLN_CALL_WRITE, op->home) || session->starting_until)
        continue;
    } else if (writes_wait) {
      continue;
    } else {
      /* Writes keep their order, except that a pausing drag holds up nothing. */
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
