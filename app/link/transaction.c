/* Sends one request and finds its reply among whatever comes back. */

#include "link/link-private.h"

#define NOISE_LOGGED_MAX 4
#define DRAIN_READS_MAX 64
#define BROADCAST_MS 100
#define ONE_SHOT_MS 60000

static void
record(const MlnLink *link, MlnTrafficKind kind, const MlnBytes *bytes, const MlnReply *reply)
{
  MlnTraffic entry = {.kind = kind,
                      .endpoint = g_intern_string(link->name),
                      .model = link->exchange.model,
                      .request = *link->sent};

  if (bytes)
    entry.bytes = *bytes;
  if (reply)
    entry.reply = *reply;
  mln_traffic_record(&entry);
}

static gboolean
is_fence(const MlnLink *link)
{
  return link->sent != &link->exchange.request;
}

static gboolean
is_answer(MlnLink *link, const MlnReply *reply)
{
  const MlnExchange *exchange = &link->exchange;

  if (link->phase != MLN_LINK_EXCHANGING || link->result.kind == MLN_RESULT_ANSWERED)
    return FALSE;
  if (reply->id != link->sent->id &&
      (exchange->new_id == 0 || reply->id != exchange->new_id || is_fence(link)))
    return FALSE;
  if (reply->kind != MLN_REPLY_REPORT && mln_peer_needs_report(mln_link_peer(link, link->sent->id),
                                                               exchange, link->sent, link->sent_at))
    return FALSE;
  return mln_codec_fits(exchange->codec, link->sent, reply);
}

static void
tell_stray(const MlnLink *link, const MlnReply *reply)
{
  for (guint i = 0; i < link->talkers->len; i++) {
    MlnTalker *talker = link->talkers->pdata[i];

    if (talker->klass->overheard)
      talker->klass->overheard(talker, reply);
  }
}

static void
take_noise(MlnLink *link, const MlnBytes *bytes)
{
  /* A line that echoes is not a garbled one. */
  if (link->result.kind == MLN_RESULT_SILENT && !mln_bytes_equal(bytes, &link->frame))
    link->result.kind = MLN_RESULT_GARBLED;
  if (link->noise_logged++ < NOISE_LOGGED_MAX)
    record(link, MLN_TRAFFIC_NOISE, bytes, NULL);
}

static void
take_piece(MlnLink *link, const MlnPiece *piece)
{
  const MlnReply *reply = &piece->reply;
  gboolean sound = piece->kind == MLN_SCAN_FRAME;

  if (piece->kind == MLN_SCAN_NOISE ||
      (link->sent->intent == MLN_INTENT_GET && mln_bytes_equal(&piece->bytes, &link->frame))) {
    take_noise(link, &piece->bytes);
    return;
  }

  gboolean answers = is_answer(link, reply);
  gboolean waived = answers && link->exchange.codec->check_may_be_constant &&
                    mln_peer_waives_check(mln_link_peer(link, link->sent->id), reply, sound);
  if (waived)
    mln_reader_skip(&link->reader, piece->bytes.len);

  if (answers && (sound || waived)) {
    link->result.kind = MLN_RESULT_ANSWERED;
    link->result.reply = *reply;
    record(link, waived ? MLN_TRAFFIC_WAIVED : MLN_TRAFFIC_ANSWER, &piece->bytes, reply);
  } else if (sound) {
    record(link, MLN_TRAFFIC_STRAY, &piece->bytes, reply);
    tell_stray(link, reply);
  } else {
    link->result.damaged = TRUE;
    if (link->result.kind == MLN_RESULT_SILENT)
      link->result.kind = MLN_RESULT_GARBLED;
    record(link, MLN_TRAFFIC_DAMAGED, &piece->bytes, reply);
  }
}

/* Like MlnTransport's read(). */
static gssize
read_some(MlnLink *link)
{
  MlnReader *reader = &link->reader;
  gssize got = link->transport->read(link->transport, reader->data + reader->len,
                                     sizeof reader->data - reader->len);
  MlnPiece piece;

  if (got <= 0 || !link->sent)
    return got;
  reader->len += (gsize)got;
  while (mln_reader_next(reader, link->exchange.codec, link->sent, &piece))
    take_piece(link, &piece);
  return got;
}

static void
flush_reader(MlnLink *link)
{
  MlnBytes rest;

  mln_bytes_set(&rest, link->reader.data, link->reader.len);
  if (rest.len > 0 && !link->reader.head_reported)
    take_noise(link, &rest);
  mln_reader_skip(&link->reader, link->reader.len);
}

static void
note_hang_up(MlnLink *link)
{
  link->hang_ups = link->answers == 1 ? link->hang_ups + 1 : 0;
  /* Otherwise a key press, which must not be repeated, would often go into a closing socket. */
  if (link->hang_ups >= 2 && mln_clock_now() < link->last_heard + MLN_MS(1000))
    link->one_shot_until = mln_clock_now() + MLN_MS(ONE_SHOT_MS);
  mln_link_close(link);
}

/* Whatever is waiting before a send answers something earlier. */
gboolean
mln_link_drain(MlnLink *link)
{
  gssize got = 1;

  for (guint i = 0; got > 0 && i < DRAIN_READS_MAX; i++)
    got = read_some(link);
  flush_reader(link);
  if (got < 0)
    note_hang_up(link);
  /* The rest of a backlog would pass for answers, and a new connection is rid of it. */
  else if (got > 0 && link->used)
    mln_link_close(link);
  return link->transport != NULL;
}

static void
finish(MlnLink *link)
{
  MlnResult result = link->result;
  MlnTime now = mln_clock_now();
  MlnPeer *peer = mln_link_peer(link, link->sent->id);
  gboolean answered = result.kind == MLN_RESULT_ANSWERED;

  mln_watch_pause(&link->watch);
  link->phase = MLN_LINK_IDLE;
  result.elapsed = now - link->sent_at;
  mln_peer_note(peer, &link->exchange, link->sent, answered ? &result.reply : NULL, now);
  if (answered) {
    link->answers++;
    link->last_heard = now;
    if (result.reply.kind == MLN_REPLY_REPORT)
      link->spoken = link->exchange.codec;
    peer->rested = 0;
    if (now < link->one_shot_until)
      mln_link_close(link);
  } else if (result.kind != MLN_RESULT_LOST && !result.damaged) {
    peer->rested = MAX(peer->rested, link->sent_at + MLN_MS(link->exchange.silence_ms));
  }
  /* Its waits, its late replies and its check code go with a display to its new ID. */
  if (link->exchange.new_id && result.sent && (!answered || result.reply.kind == MLN_REPLY_DONE))
    *mln_link_peer(link, link->exchange.new_id) = *peer;
  if (answered && is_fence(link))
    result.kind = MLN_RESULT_POSTPONED;

  MlnTalker *talker = g_steal_pointer(&link->talker);
  link->in_callback = TRUE;
  if (talker)
    talker->klass->heard(talker, &result);
  link->in_callback = FALSE;
}

static void
lose(MlnLink *link)
{
  record(link, MLN_TRAFFIC_LOST, NULL, NULL);
  flush_reader(link);
  link->result.kind = MLN_RESULT_LOST;
  note_hang_up(link);
  finish(link);
}

void
mln_link_time_out(MlnLink *link)
{
  /* A busy thread may reach the timer before bytes that came in time. */
  if (read_some(link) >= 0 && link->result.kind != MLN_RESULT_ANSWERED)
    flush_reader(link);
  if (link->sent->id == MLN_ID_BROADCAST) {
    link->result.kind = MLN_RESULT_ANSWERED;
    link->result.reply = (MlnReply){.kind = MLN_REPLY_DONE};
  } else if (link->result.kind != MLN_RESULT_ANSWERED) {
    record(link, MLN_TRAFFIC_TIMEOUT, NULL, NULL);
  }
  finish(link);
}

static void
on_readable(gpointer owner)
{
  MlnLink *link = owner;

  if (read_some(link) < 0)
    lose(link);
  else if (link->result.kind == MLN_RESULT_ANSWERED)
    finish(link);
  mln_link_pump(link);
}

static guint
timeout_ms(const MlnLink *link)
{
  guint baud = link->endpoint.baud;
  /* The tables' timeouts are for 9600 baud. */
  guint wire_ms = baud > 0 && baud < MLN_DEFAULT_BAUD ? MLN_BYTES_MAX * 10000 / baud : 0;

  if (link->sent->id == MLN_ID_BROADCAST)
    return BROADCAST_MS + wire_ms;
  return (is_fence(link) ? link->exchange.fence_timeout_ms : link->exchange.timeout_ms) + wire_ms;
}

void
mln_link_send(MlnLink *link)
{
  const MlnExchange *exchange = &link->exchange;
  guint8 id = exchange->request.id;
  const MlnRequest *fence = mln_peer_fence_for(mln_link_peer(link, id), exchange, mln_clock_now());

  link->sent = fence ? fence : &exchange->request;
  link->used = TRUE;
  link->phase = MLN_LINK_EXCHANGING;
  link->result = (MlnResult){.kind = MLN_RESULT_SILENT};
  link->noise_logged = 0;
  exchange->codec->encode_request(link->sent, &link->frame);

  gboolean written = link->transport->write(link->transport, &link->frame);
  /* After the write, so that no delay of this thread can shorten a wait. */
  MlnTime now = mln_clock_now();
  link->sent_at = now;
  record(link, fence ? MLN_TRAFFIC_FENCE : MLN_TRAFFIC_SENT, &link->frame, NULL);
  if (!written) {
    lose(link);
    return;
  }
  link->result.sent = !fence;
  if (!fence)
    mln_link_settle(link, id, now + MLN_MS(exchange->settle_ms));

  mln_watch_start(&link->watch, link->transport->fd, G_IO_IN, on_readable, link);
  mln_timer_set(&link->timer, now + MLN_MS(timeout_ms(link)));
}
