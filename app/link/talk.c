#include "link/talk.h"

#include "link/worker.h"

#include <errno.h>

/* There is no lock. The worker thread owns this struct from a send until the result is delivered,
 * and the caller's thread owns it otherwise. */
struct MlnTalk {
  MlnTalker talker;
  MlnEndpoint line;
  GMainContext *context;
  MlnTalkFunc heard;
  gpointer owner;
  MlnExchange exchange;
  MlnResult result;
  GError *error;
  gboolean is_shared;
  int is_dismissed; /* atomic */

  /* Only the worker thread uses these. */
  guint64 turn;
  gboolean is_due;
  gboolean is_awaited;
  /* The last reply that matched no request; its subject is empty if there was none. */
  MlnReply stray;
};

static void
deliver(gpointer letter)
{
  MlnTalk *talk = letter;
  g_autoptr(GError) error = g_steal_pointer(&talk->error);
  MlnResult result = talk->result;

  talk->heard(error ? NULL : &result, error, talk->owner);
}

static void
heard(MlnTalker *talker, const MlnResult *result)
{
  MlnTalk *talk = (MlnTalk *)talker;

  talk->result = *result;
  talk->is_due = talk->is_awaited = FALSE;
  mln_mailbox_post(talk->context, deliver, talk);
}

static void
unreachable(MlnTalker *talker, const GError *error)
{
  ((MlnTalk *)talker)->error = g_error_copy(error);
  heard(talker, &(MlnResult){.kind = MLN_RESULT_LOST});
}

static GError *
closing_error(void)
{
  return g_error_new_literal(G_IO_ERROR, G_IO_ERROR_CANCELLED, g_strerror(ECANCELED));
}

static void
dismiss(MlnTalker *talker)
{
  MlnTalk *talk = (MlnTalk *)talker;
  g_autoptr(GError) error = closing_error();

  mln_talker_leave(talker);
  g_atomic_int_set(&talk->is_dismissed, TRUE);
  if (talk->is_awaited)
    unreachable(talker, error);
}

static gboolean
demand(MlnTalker *talker, MlnDemand *demand)
{
  const MlnTalk *talk = (const MlnTalk *)talker;

  /* An exclusive talk counts as a probe, which skips the delay after an unanswered request. */
  if (talk->is_due)
    *demand = (MlnDemand){.priority = talk->is_shared ? MLN_PRIORITY_VISIBLE : MLN_PRIORITY_USER,
                          .turn = talk->turn,
                          .id = (guint8)talk->exchange.request.id,
                          .gap_ms = talk->exchange.gap_ms,
                          .is_probe = !talk->is_shared};
  return talk->is_due;
}

static gboolean
compose(MlnTalker *talker, MlnExchange *exchange)
{
  MlnTalk *talk = (MlnTalk *)talker;
  MlnReply stray = talk->stray;

  *exchange = talk->exchange;
  talk->is_due = FALSE;
  if (!exchange->only_listens || stray.subject.len == 0 ||
      !mln_codec_fits(exchange->codec, &exchange->request, &stray))
    return TRUE;
  talk->stray = (MlnReply){0};
  heard(talker, &(MlnResult){.kind = MLN_RESULT_ANSWERED, .reply = stray});
  return FALSE;
}

static void
overheard(MlnTalker *talker, const MlnReply *reply)
{
  if (reply->subject.len > 0)
    ((MlnTalk *)talker)->stray = *reply;
}

static void
send_on_worker(gpointer letter)
{
  MlnTalk *talk = letter;

  if (!talk->talker.link)
    mln_talker_join(&talk->talker, &talk->line);
  talk->turn = talk->is_shared ? mln_link_next_turn() : 0;
  talk->is_due = talk->is_awaited = TRUE;
  mln_talker_wake(&talk->talker);
}

MlnTalk *
mln_talk_new(const MlnEndpoint *line, MlnTalkFunc func, gpointer owner)
{
  static const MlnTalkerClass klass = {.demand = demand,
                                       .compose = compose,
                                       .heard = heard,
                                       .unreachable = unreachable,
                                       .dismiss = dismiss,
                                       .overheard = overheard};
  MlnTalk talk = {.talker = {.klass = &klass, .hold = MLN_HOLD_ALL},
                  .line = *line,
                  .context = g_main_context_ref_thread_default(),
                  .heard = func,
                  .owner = owner};

  return g_memdup2(&talk, sizeof talk);
}

MlnTalk *
mln_talk_new_shared(const MlnEndpoint *line, MlnTalkFunc func, gpointer owner)
{
  MlnTalk *talk = mln_talk_new(line, func, owner);

  talk->talker.hold = MLN_HOLD_NONE;
  talk->is_shared = TRUE;
  return talk;
}

void
mln_talk_send(MlnTalk *talk, const MlnExchange *exchange)
{
  talk->exchange = *exchange;
  if (!g_atomic_int_get(&talk->is_dismissed)) {
    mln_worker_post(send_on_worker, talk);
    return;
  }
  talk->error = closing_error();
  mln_mailbox_post(talk->context, deliver, talk);
}

static void
loosen_on_worker(gpointer letter)
{
  MlnTalk *talk = letter;

  talk->talker.hold = MLN_HOLD_ALL_BUT_PROBES;
  mln_talker_wake(&talk->talker);
}

void
mln_talk_let_probes_pass(MlnTalk *talk)
{
  if (!g_atomic_int_get(&talk->is_dismissed))
    mln_worker_post(loosen_on_worker, talk);
}

static void
leave(gpointer letter)
{
  g_autofree MlnTalk *talk = letter;

  mln_talker_leave(&talk->talker);
  g_main_context_unref(talk->context);
}

void
mln_talk_free(MlnTalk *talk)
{
  if (g_atomic_int_get(&talk->is_dismissed))
    leave(talk);
  else
    mln_worker_post(leave, talk);
}
