#include "link/peer.h"

/* A reply is assumed lost after this long. Without a limit, a display that ignores the second fence
 * could never be trusted again. */
#define LATE_MS 10000
#define DOUBLE_MS 2000

void
mln_peer_settle(MlnPeer *peer, MlnTime until)
{
  peer->settled = MAX(peer->settled, until);
}

static gboolean
is_first_fence(const MlnExchange *exchange, const MlnRequest *request)
{
  return exchange->n_fences > 0 && mln_bytes_equal(&request->body, &exchange->fences[0].body);
}

static gboolean
has_seen(const MlnPeer *peer, const MlnBytes *subject)
{
  for (guint i = 0; i < peer->check.seen; i++)
    if (mln_bytes_equal(&peer->check.subjects[i], subject))
      return TRUE;
  return FALSE;
}

/* Whether the second fence should be sent to detect a constant checksum, which takes replies to
 * three different commands. Only two have been seen if the constant happened to be correct for the
 * first reply. */
static gboolean
lacks_third_reply(const MlnPeer *peer, const MlnExchange *exchange)
{
  MlnBytes subject;

  if (peer->check.settled || !peer->check.any_wrong || exchange->n_fences < 2 ||
      peer->check.seen < G_N_ELEMENTS(peer->check.subjects))
    return FALSE;
  exchange->codec->subject_of(&exchange->fences[1], &subject);
  return !has_seen(peer, &subject);
}

gboolean
mln_peer_needs_report(const MlnPeer *peer, const MlnExchange *exchange, const MlnRequest *sent,
                      MlnTime now)
{
  return sent == &exchange->fences[0] ||
         (is_first_fence(exchange, sent) && now < peer->other_owed_until);
}

static gboolean
look_alike(const MlnCodec *codec, const MlnRequest *a, const MlnRequest *b)
{
  MlnBytes subjects[2];

  codec->subject_of(a, &subjects[0]);
  codec->subject_of(b, &subjects[1]);
  return mln_bytes_equal(&subjects[0], &subjects[1]);
}

/* Whether a duplicate of the last reply could be mistaken for the answer to @request. */
static gboolean
could_pass_for_answer(const MlnPeer *peer, const MlnCodec *codec, const MlnRequest *request)
{
  MlnReply reply = peer->last_reply;

  if (codec->echoes_sets && reply.kind == MLN_REPLY_DONE && request->purpose == MLN_PURPOSE_GET)
    reply.kind = MLN_REPLY_REPORT;
  return mln_codec_fits(codec, request, &reply);
}

const MlnRequest *
mln_peer_fence_for(const MlnPeer *peer, const MlnExchange *exchange, MlnTime now)
{
  const MlnRequest *request = &exchange->request;
  const MlnRequest *fence = is_first_fence(exchange, request) ? NULL : &exchange->fences[0];
  gboolean again = mln_bytes_equal(&request->body, &peer->last_body) && !exchange->unverified;

  if (exchange->n_fences == 0)
    return NULL;
  if (now < peer->other_owed_until) {
    if (lacks_third_reply(peer, exchange))
      return &exchange->fences[1];
    if (again && exchange->is_retry && mln_bytes_equal(&request->body, &peer->other_body))
      return NULL;
    return peer->fence_unsafe && exchange->n_fences > 1 ? &exchange->fences[1] : fence;
  }
  if (again || now >= peer->double_until || !could_pass_for_answer(peer, exchange->codec, request))
    return NULL;
  /* A duplicate acknowledgement is harmless before a Set that will be read back. */
  if (!fence || (peer->last_reply.kind == MLN_REPLY_DONE && request->purpose != MLN_PURPOSE_GET &&
                 !exchange->unverified))
    return NULL;
  if (!look_alike(exchange->codec, fence, request))
    return fence;
  return exchange->n_fences > 1 ? &exchange->fences[1] : NULL;
}

static void
owe_fence(MlnPeer *peer, const MlnExchange *exchange, MlnTime now)
{
  if (now >= peer->fence_owed_until)
    peer->fence_owed_in = 0;
  peer->fence_owed_in |= mln_codec_form_bit(exchange->codec);
  peer->fence_owed_until = now + MLN_MS(LATE_MS);
}

void
mln_peer_note(MlnPeer *peer, const MlnExchange *exchange, const MlnRequest *sent,
              const MlnReply *reply, MlnTime now)
{
  gboolean first_fence = is_first_fence(exchange, sent);
  gboolean second_fence = !first_fence && sent != &exchange->request;

  /* This reply may be a duplicate of the previous one, with the real reply still to come. */
  if (reply && first_fence && now < peer->double_until &&
      mln_bytes_equal(&sent->body, &peer->last_body))
    owe_fence(peer, exchange, now);
  peer->last_body = sent->body;
  peer->double_until = reply ? now + MLN_MS(DOUBLE_MS) : 0;
  peer->is_on_trial = reply && exchange->is_checked && sent == &exchange->request;
  peer->is_contradicted = FALSE;
  if (reply)
    peer->last_reply = *reply;

  if (reply && first_fence) {
    if (reply->kind == MLN_REPLY_REPORT)
      peer->other_owed_until = 0;
  } else if (reply) {
    peer->fence_owed_until = 0;
    peer->fence_unsafe = FALSE;
  } else if (first_fence) {
    owe_fence(peer, exchange, now);
  } else if (!second_fence) {
    peer->fence_unsafe =
        now < peer->fence_owed_until && peer->fence_owed_in & mln_codec_form_bit(exchange->codec);
    peer->other_owed_until = now + MLN_MS(LATE_MS);
    peer->other_body = sent->body;
  }
}

gboolean
mln_peer_note_stray(MlnPeer *peer, const MlnReply *reply)
{
  const MlnReply *last = &peer->last_reply;
  gboolean is_repeat = mln_bytes_equal(&reply->subject, &last->subject);

  /* A different reply to the same command shows that the last one was stale. A refusal that named
   * no command is contradicted by a reply to any command. */
  if (peer->is_on_trial && (is_repeat || last->subject.len == 0) &&
      (reply->kind != last->kind || !mln_bytes_equal(&reply->data, &last->data)))
    peer->is_contradicted = TRUE;
  peer->answers_twice |= is_repeat;
  return is_repeat;
}

gboolean
mln_peer_waives_check(MlnPeer *peer, const MlnReply *reply, gboolean sound)
{
  if (peer->check.settled || reply->subject.len == 0)
    return !sound && peer->check.constant && reply->check == peer->check.code;

  if (peer->check.seen > 0 && reply->check != peer->check.code) {
    /* The checksum has changed. If all replies were valid, it is not constant. Otherwise noise may
     * have damaged one, so start again. */
    peer->check.settled = sound && !peer->check.any_wrong;
    peer->check.seen = 0;
    peer->check.any_wrong = FALSE;
  }
  peer->check.code = reply->check;
  peer->check.any_wrong |= !sound;

  /* Count only replies to different commands, or three copies of one damaged reply would look like
   * a constant checksum. */
  if (has_seen(peer, &reply->subject))
    return FALSE;
  if (peer->check.seen < G_N_ELEMENTS(peer->check.subjects)) {
    peer->check.subjects[peer->check.seen++] = reply->subject;
    return FALSE;
  }
  peer->check.settled = TRUE;
  peer->check.constant = peer->check.any_wrong;
  return !sound;
}
