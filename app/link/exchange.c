/* Sends one request at a time on an open connection, and finds its reply among the received bytes.
 * The first frame on a new connection may be stale: a reply meant for an earlier connection, with
 * the true reply behind it. So the link keeps reading for a moment and takes the last frame that
 * matches the request, unless the sender's next Get will expose a stale reply anyway. A "fence" is
 * a harmless Get that is sent in place of the request, which is postponed, when the request's reply
 * could be mistaken for another. */

#include "link/link-private.h"
#include "link/telnet.h"

#define NOISE_LOGGED_MAX 4
#define DRAIN_READS_MAX 64
#define BROADCAST_LEAST_MS 30
#define UNCLAIMED_MS 4000

/* How long to listen for the true reply behind a first one that may be stale. */
#define STALE_MS 100
/* No display answers within TOO_QUICK_MS, so such a frame was probably buffered in a serial server.
 * The true reply is then still to come, and gets TOO_QUICK_EXTRA_MS more. */
#define TOO_QUICK_MS 5
#define TOO_QUICK_EXTRA_MS 150
/* How long to listen for the next of several displays that share an ID. */
#define NEXT_DISPLAY_MS 300
#define LISTEN_MAX_MS 10000

MlnPeer *
mln_link_peer(MlnLink *link, MlnRecipient id)
{
  MlnPeer *peer = g_hash_table_lookup(link->peers, GUINT_TO_POINTER(id));

  if (!peer) {
    peer = g_new0(MlnPeer, 1);
    g_hash_table_insert(link->peers, GUINT_TO_POINTER(id), peer);
  }
  return peer;
}

MlnRoll *
mln_link_roll(const MlnLink *link, MlnRecipient id)
{
  return g_hash_table_lookup(link->rolls, GUINT_TO_POINTER(id));
}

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
asks_serial(const MlnLink *link)
{
  return link->in_flight && link->exchange.asks_serial && !is_fence(link);
}

/* How long to go on listening after a reply that fits. */
static guint
listen_ms(MlnLink *link)
{
  const MlnExchange *exchange = &link->exchange;
  guint ms = 0;

  if (asks_serial(link) &&
      (exchange->awaits_others || mln_link_peer(link, link->sent->id)->answers_twice))
    return NEXT_DISPLAY_MS;
  if (link->connection.answers > 0)
    return 0;
  if (!exchange->is_checked)
    ms += STALE_MS;
  if (link->answered_at - link->sent_at < MLN_MS(TOO_QUICK_MS))
    ms += TOO_QUICK_EXTRA_MS;
  return ms;
}

static gboolean
is_answer(MlnLink *link, const MlnReply *reply)
{
  const MlnExchange *exchange = &link->exchange;

  if (!link->in_flight)
    return FALSE;
  /* On a new connection, one read can bring a stale frame and the true reply. The next Get would
   * then expose nothing, so the later frame counts even if the link is not listening for it. */
  if (link->result.kind == MLN_RESULT_ANSWERED && link->connection.answers > 0 &&
      listen_ms(link) == 0)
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
keep_unclaimed(MlnLink *link, const MlnBytes *bytes)
{
  MlnBytes *kept = &link->unclaimed;
  guint8 room = (guint8)(MLN_BYTES_MAX - bytes->len);

  if (kept->len > room) {
    memmove(kept->data, kept->data + kept->len - room, room);
    kept->len = room;
  }
  mln_bytes_append(kept, bytes->data, bytes->len);
  link->unclaimed_at = mln_clock_now();
}

static void
tell_overheard(const MlnLink *link, const MlnReply *reply)
{
  for (guint i = 0; i < link->talkers->len; i++) {
    MlnTalker *talker = link->talkers->pdata[i];

    if (talker->klass->overheard)
      talker->klass->overheard(talker, reply);
  }
}

/* Handles a valid reply that came too late, or from another ID. */
static void
take_stray(MlnLink *link, const MlnPiece *piece)
{
  const MlnReply *reply = &piece->reply;
  MlnPeer *peer = mln_link_peer(link, reply->id);
  MlnTime now = mln_clock_now();

  record(link, MLN_TRAFFIC_STRAY, &piece->bytes, reply);
  keep_unclaimed(link, &piece->bytes);
  /* A display answers in order, so it has only now started on the current request. Restart the
   * timeout. */
  if (mln_pace_note_late_reply(&peer->pace, now) && !link->exchange.is_guess)
    link->waiting_since = now;
  /* Displays that share the ID are still answering the previous request, which delays the reply to
   * this one. Restart the timeout. */
  if (mln_peer_note_stray(peer, reply) && asks_serial(link) && reply->id == link->sent->id &&
      now < link->sent_at + MLN_MS(LISTEN_MAX_MS))
    link->waiting_since = now;
  tell_overheard(link, reply);
}

/* Records @reply as the answer. It replaces any earlier one, which may have been stale. */
static void
take_answer(MlnLink *link, const MlnReply *reply)
{
  MlnTime now = mln_clock_now();

  if (link->answered_at)
    mln_link_peer(link, reply->id)->answers_twice = TRUE;
  else
    link->answered_at = now;
  link->result.kind = MLN_RESULT_ANSWERED;
  link->result.reply = *reply;
  link->listens_until =
      MIN(now + MLN_MS(listen_ms(link)), link->answered_at + MLN_MS(LISTEN_MAX_MS));
}

/* In a protocol without a frame header, a reply can be parsed only if its request is known. A
 * second reply to a display's last Get therefore looks like noise once the next request has been
 * sent. This searches @noise for such replies. */
static void
find_repeats(MlnLink *link, const MlnBytes *noise)
{
  GHashTableIter iter;
  gpointer id;
  gpointer each;

  for (g_hash_table_iter_init(&iter, link->peers); g_hash_table_iter_next(&iter, &id, &each);) {
    MlnPeer *peer = each;
    if (!peer->double_until || (!peer->is_on_trial && mln_clock_now() > peer->double_until))
      continue;

    MlnRequest asked = {.id = (MlnRecipient)GPOINTER_TO_UINT(id),
                        .purpose = MLN_PURPOSE_GET,
                        .body = peer->last_body};
    MlnRoll *roll = mln_link_roll(link, asked.id);
    MlnReader reader = {.len = noise->len};
    MlnPiece piece;

    memcpy(reader.data, noise->data, noise->len);
    while (mln_reader_next(&reader, link->exchange.codec, &asked, &piece))
      if (piece.kind == MLN_SCAN_FRAME && piece.reply.id == asked.id &&
          mln_peer_note_stray(peer, &piece.reply) && roll)
        mln_roll_hear(roll, &piece.reply, FALSE);
  }
}

static void
take_noise(MlnLink *link, const MlnBytes *bytes)
{
  /* An echo of our own request does not count as a garbled reply. */
  if (link->result.kind == MLN_RESULT_SILENT && !mln_bytes_equal(bytes, &link->frame))
    link->result.kind = MLN_RESULT_GARBLED;
  keep_unclaimed(link, bytes);
  if (!mln_bytes_equal(bytes, &link->frame))
    find_repeats(link, bytes);
  if (link->noise_logged++ < NOISE_LOGGED_MAX)
    record(link, MLN_TRAFFIC_NOISE, bytes, NULL);
}

static void
take_piece(MlnLink *link, const MlnPiece *piece)
{
  const MlnReply *reply = &piece->reply;
  gboolean sound = piece->kind == MLN_SCAN_FRAME;

  if (piece->kind == MLN_SCAN_NOISE ||
      (link->sent->purpose == MLN_PURPOSE_GET && mln_bytes_equal(&piece->bytes, &link->frame))) {
    take_noise(link, &piece->bytes);
    return;
  }

  gboolean answers = is_answer(link, reply);
  gboolean waived = answers && link->exchange.codec->check_may_be_constant &&
                    mln_peer_waives_check(mln_link_peer(link, link->sent->id), reply, sound);
  if (waived)
    mln_reader_skip(&link->reader, piece->bytes.len);

  MlnRoll *roll = mln_link_roll(link, reply->id);
  if (roll && (sound || waived))
    mln_roll_hear(roll, reply, answers && asks_serial(link));

  if (answers && (sound || waived)) {
    take_answer(link, reply);
    record(link, waived ? MLN_TRAFFIC_WAIVED : MLN_TRAFFIC_ANSWER, &piece->bytes, reply);
  } else if (sound) {
    take_stray(link, piece);
  } else {
    link->result.damaged = TRUE;
    /* This damaged frame may have been the true reply, and the earlier answer a stale one. */
    if (answers && link->connection.answers == 0)
      link->result.kind = MLN_RESULT_GARBLED;
    if (link->result.kind != MLN_RESULT_ANSWERED)
      link->result.reply = *reply;
    if (link->result.kind == MLN_RESULT_SILENT)
      link->result.kind = MLN_RESULT_GARBLED;
    record(link, MLN_TRAFFIC_DAMAGED, &piece->bytes, reply);
  }
}

/* Reads and handles the available input. Returns the number of bytes, or -1 if the connection is
 * lost. */
static gssize
read_some(MlnLink *link)
{
  MlnReader *reader = &link->reader;
  gssize got = link->connection.transport->read(
      link->connection.transport, reader->data + reader->len, sizeof reader->data - reader->len);
  MlnPiece piece;

  if (got > 0)
    mln_codec_hears_tls_greeting(&link->greeting, reader->data + reader->len, (gsize)got);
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

gboolean
mln_link_drain(MlnLink *link)
{
  gssize got = 1;

  for (guint i = 0; got > 0 && i < DRAIN_READS_MAX; i++)
    got = read_some(link);
  flush_reader(link);
  if (got < 0)
    mln_connection_note_hang_up(&link->connection);
  /* Unread data is still waiting, and could be mistaken for replies. Reconnecting discards it. */
  else if (got > 0 && link->connection.used)
    mln_connection_close(&link->connection);
  return link->connection.transport != NULL;
}

static void
note_speaker(MlnLink *link)
{
  if (link->speakers[0] != link->sent->id)
    link->speakers[1] = link->speakers[0];
  link->speakers[0] = link->sent->id;
  link->spoken = link->exchange.codec;
}

static void
note_pace(const MlnLink *link, MlnPace *pace, MlnTime now)
{
  gboolean is_typical = link->sent->purpose == MLN_PURPOSE_GET ||
                        now - link->sent_at > MLN_MS(link->exchange.timeout_ms);

  if (link->result.kind == MLN_RESULT_ANSWERED)
    mln_pace_note_answer(pace, link->sent_at, is_typical, now);
  else if (link->result.kind != MLN_RESULT_LOST && !link->result.damaged)
    mln_pace_note_miss(pace, link->sent_at);
}

/* Whether the connection should be closed and reopened after a timeout. */
static gboolean
needs_new_connection(MlnLink *link)
{
  const MlnTransport *transport = link->connection.transport;
  const MlnPace *pace = &mln_link_peer(link, link->sent->id)->pace;

  if (!transport || !transport->has_undelivered || link->result.kind == MLN_RESULT_ANSWERED ||
      link->result.kind == MLN_RESULT_POSTPONED)
    return FALSE;
  /* A Set that is still in the socket's send buffer must not arrive after it has timed out. */
  if (link->sent->purpose != MLN_PURPOSE_GET && transport->has_undelivered(transport))
    return TRUE;
  /* At least one real display stops replying on a connection once it has missed a reply. */
  return pace->misses > 0 && link->connection.last_heard <= pace->missed_at &&
         (link->exchange.is_guess ? link->exchange.reconnects : mln_pace_is_at_last_try(pace));
}

static void
finish(MlnLink *link)
{
  MlnResult *result = &link->result;
  MlnTime now = mln_clock_now();
  MlnPeer *peer = mln_link_peer(link, link->sent->id);
  gboolean answered = result->kind == MLN_RESULT_ANSWERED;
  MlnTime ended_at = answered && link->answered_at ? link->answered_at : now;

  if (answered && asks_serial(link))
    mln_roll_end(mln_link_roll(link, link->sent->id));
  mln_watch_pause(&link->connection.watch);
  link->in_flight = FALSE;
  result->elapsed = ended_at - link->sent_at;
  result->doubts_last = peer->is_contradicted;
  if (now > link->unclaimed_at + MLN_MS(UNCLAIMED_MS))
    link->unclaimed.len = 0;
  result->unclaimed = link->unclaimed;
  result->secured = !answered && mln_codec_hears_tls_greeting(&link->greeting, NULL, 0);
  if (answered || result->secured)
    link->greeting = 0;
  mln_peer_note(peer, &link->exchange, link->sent, answered ? &result->reply : NULL, now);
  note_pace(link, &peer->pace, ended_at);
  if (answered) {
    if (result->reply.kind == MLN_REPLY_REPORT)
      note_speaker(link);
    peer->rested = 0;
    mln_connection_note_answer(&link->connection);
  } else if (result->kind != MLN_RESULT_LOST && !result->damaged) {
    peer->rested = MAX(peer->rested, link->sent_at + MLN_MS(link->exchange.silence_ms));
  }
  /* When a display changes its ID, copy its state (delays, expected late replies and checksum
   * behaviour) to the new ID. */
  if (link->exchange.new_id && result->sent && (!answered || result->reply.kind == MLN_REPLY_DONE))
    *mln_link_peer(link, link->exchange.new_id) = *peer;
  if (answered && is_fence(link))
    result->kind = MLN_RESULT_POSTPONED;
  /* Close a TCP connection if the command requires that, or if the display asked for TLS: it sends
   * that request only once on each connection. */
  if (link->connection.transport && link->connection.transport->has_undelivered &&
      (result->secured || (link->exchange.hangs_up && result->sent)))
    mln_connection_close(&link->connection);
  if (result->secured && mln_connection_note_greeting(&link->connection))
    *result = (MlnResult){.kind = MLN_RESULT_POSTPONED};
}

static void
lose(MlnLink *link)
{
  /* Some displays hang up after each answer. */
  if (link->result.kind == MLN_RESULT_ANSWERED) {
    finish(link);
    if (link->connection.transport)
      mln_connection_note_hang_up(&link->connection);
    return;
  }
  record(link, MLN_TRAFFIC_LOST, NULL, NULL);
  flush_reader(link);
  link->result.kind = MLN_RESULT_LOST;
  mln_connection_note_hang_up(&link->connection);
  finish(link);
}

void
mln_link_time_out(MlnLink *link)
{
  /* Read once more: on a busy thread, the timer can fire before a reply that arrived in time is
   * read. */
  if (read_some(link) >= 0 && link->result.kind != MLN_RESULT_ANSWERED)
    flush_reader(link);
  if (link->sent->id == MLN_ID_BROADCAST) {
    link->result.kind = MLN_RESULT_ANSWERED;
    link->result.reply = (MlnReply){.kind = MLN_REPLY_DONE};
  } else if (link->result.kind != MLN_RESULT_ANSWERED && !link->exchange.only_listens) {
    record(link, MLN_TRAFFIC_TIMEOUT, NULL, NULL);
  }
  finish(link);
  if (needs_new_connection(link))
    mln_connection_close(&link->connection);
}

static void
begin_roll(MlnLink *link)
{
  MlnRoll *roll = mln_link_roll(link, link->sent->id);
  MlnBytes subject;

  if (!roll) {
    roll = mln_roll_new();
    g_hash_table_insert(link->rolls, GUINT_TO_POINTER(link->sent->id), roll);
  }
  link->exchange.codec->subject_of(link->sent, &subject);
  mln_roll_begin(roll, &subject, link->exchange.is_retry);
}

void
mln_link_send_exchange(MlnLink *link, const MlnExchange *next)
{
  link->exchange = *next;

  const MlnExchange *exchange = &link->exchange;
  MlnRecipient id = exchange->request.id;
  const MlnRequest *fence = mln_peer_fence_for(mln_link_peer(link, id), exchange, mln_clock_now());

  exchange->codec->encode_request(&exchange->request, &link->frame);
  /* A serial server reveals that it uses telnet only in the first bytes that it sends. Until then,
   * a Set that telnet would corrupt is preceded by a Get. */
  if (!fence && exchange->n_fences > 0 && exchange->request.purpose != MLN_PURPOSE_GET &&
      !link->connection.last_heard && link->connection.transport->has_undelivered &&
      mln_telnet_would_alter(&link->frame))
    fence = &exchange->fences[0];
  link->sent = fence ? fence : &exchange->request;
  link->connection.used = TRUE;
  link->in_flight = TRUE;
  link->result = (MlnResult){.kind = MLN_RESULT_SILENT};
  link->noise_logged = 0;
  link->answered_at = 0;
  if (asks_serial(link))
    begin_roll(link);
  if (fence)
    exchange->codec->encode_request(fence, &link->frame);

  gboolean written = exchange->only_listens ||
                     link->connection.transport->write(link->connection.transport, &link->frame);
  /* Read the clock after the write, so that a delay in this thread cannot shorten a wait. */
  MlnTime now = mln_clock_now();
  link->sent_at = now;
  link->waiting_since = now;
  if (!exchange->only_listens)
    record(link, fence ? MLN_TRAFFIC_FENCE : MLN_TRAFFIC_SENT, &link->frame, NULL);
  if (!written) {
    lose(link);
    return;
  }
  link->result.sent = !fence;
  if (!fence)
    mln_peer_settle(mln_link_peer(link, id), now + MLN_MS(exchange->settle_ms));
}

void
mln_link_read_reply(MlnLink *link)
{
  MlnTransport *transport = link->connection.transport;
  gboolean was_sent_raw = !transport->escapes;

  if (read_some(link) < 0)
    lose(link);
  else if (link->result.kind == MLN_RESULT_ANSWERED && mln_clock_now() >= link->listens_until)
    finish(link);
  /* The server turns out to use telnet, so it misread the unescaped Get. Send the Get again. */
  else if (!link->answered_at && was_sent_raw && transport->escapes &&
           link->sent->purpose == MLN_PURPOSE_GET && mln_telnet_would_alter(&link->frame) &&
           transport->write(transport, &link->frame))
    record(link, MLN_TRAFFIC_SENT, &link->frame, NULL);
}

/* No display answers a broadcast, so wait as long as the slowest display usually takes to reply. */
static guint
slowest_reply_ms(const MlnLink *link)
{
  guint ms = BROADCAST_LEAST_MS;
  GHashTableIter iter;
  gpointer id;
  gpointer peer;

  for (g_hash_table_iter_init(&iter, link->peers); g_hash_table_iter_next(&iter, &id, &peer);)
    if (GPOINTER_TO_UINT(id) != MLN_ID_BROADCAST)
      ms = MAX(ms, ((const MlnPeer *)peer)->pace.learned_ms);
  return ms;
}

MlnTime
mln_link_deadline(MlnLink *link)
{
  if (link->result.kind == MLN_RESULT_ANSWERED)
    return link->listens_until;

  /* The tables' timeouts are for 9600 baud. */
  guint baud = link->endpoint.baud;
  guint wire_ms = baud > 0 && baud < MLN_DEFAULT_BAUD ? MLN_BYTES_MAX * 10000 / baud : 0;
  guint ms = link->sent->id == MLN_ID_BROADCAST ? slowest_reply_ms(link)
             : is_fence(link)                   ? link->exchange.fence_timeout_ms
                                                : link->exchange.timeout_ms;

  if (link->sent->id != MLN_ID_BROADCAST && !link->exchange.is_guess)
    ms = mln_pace_wait_ms(&mln_link_peer(link, link->sent->id)->pace, ms, link->waiting_since);
  return link->waiting_since + MLN_MS(ms + wire_ms);
}
