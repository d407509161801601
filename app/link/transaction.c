#include "link/transaction.h"
#include "link/telnet.h"

#define NOISE_LOGGED_MAX 4
#define DRAIN_READS_MAX 64
#define BROADCAST_LEAST_MS 30
#define UNCLAIMED_MS 4000

void
mln_transaction_init(MlnTransaction *self, MlnConnection *connection, MlnStrayFunc stray,
                     gpointer owner)
{
  *self = (MlnTransaction){.connection = connection,
                           .stray = stray,
                           .owner = owner,
                           .speakers = {MLN_ID_BROADCAST, MLN_ID_BROADCAST},
                           .peers = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
}

void
mln_transaction_clear(MlnTransaction *self)
{
  g_hash_table_unref(self->peers);
}

MlnPeer *
mln_transaction_peer(MlnTransaction *self, MlnRecipient id)
{
  MlnPeer *peer = g_hash_table_lookup(self->peers, GUINT_TO_POINTER(id));

  if (!peer) {
    peer = g_new0(MlnPeer, 1);
    g_hash_table_insert(self->peers, GUINT_TO_POINTER(id), peer);
  }
  return peer;
}

static void
record(const MlnTransaction *self, MlnTrafficKind kind, const MlnBytes *bytes,
       const MlnReply *reply)
{
  MlnTraffic entry = {.kind = kind,
                      .endpoint = g_intern_string(self->line),
                      .model = self->exchange.model,
                      .request = *self->sent};

  if (bytes)
    entry.bytes = *bytes;
  if (reply)
    entry.reply = *reply;
  mln_traffic_record(&entry);
}

static gboolean
is_fence(const MlnTransaction *self)
{
  return self->sent != &self->exchange.request;
}

static gboolean
is_answer(MlnTransaction *self, const MlnReply *reply)
{
  const MlnExchange *exchange = &self->exchange;

  if (!self->in_flight || self->result.kind == MLN_RESULT_ANSWERED)
    return FALSE;
  if (reply->id != self->sent->id &&
      (exchange->new_id == 0 || reply->id != exchange->new_id || is_fence(self)))
    return FALSE;
  if (reply->kind != MLN_REPLY_REPORT &&
      mln_peer_needs_report(mln_transaction_peer(self, self->sent->id), exchange, self->sent,
                            self->sent_at))
    return FALSE;
  return mln_codec_fits(exchange->codec, self->sent, reply);
}

static void
keep_unclaimed(MlnTransaction *self, const MlnBytes *bytes)
{
  MlnBytes *kept = &self->unclaimed;
  guint8 room = (guint8)(MLN_BYTES_MAX - bytes->len);

  if (kept->len > room) {
    memmove(kept->data, kept->data + kept->len - room, room);
    kept->len = room;
  }
  mln_bytes_append(kept, bytes->data, bytes->len);
  self->unclaimed_at = mln_clock_now();
}

static void
take_stray(MlnTransaction *self, const MlnPiece *piece)
{
  const MlnReply *reply = &piece->reply;

  record(self, MLN_TRAFFIC_STRAY, &piece->bytes, reply);
  keep_unclaimed(self, &piece->bytes);
  /* A display answers in order, so it has only now come to the request in flight. */
  if (mln_pace_note_late_reply(&mln_transaction_peer(self, reply->id)->pace, mln_clock_now()) &&
      !self->exchange.is_guess)
    self->waiting_since = mln_clock_now();
  self->stray(self->owner, reply);
}

static void
take_noise(MlnTransaction *self, const MlnBytes *bytes)
{
  /* A line that echoes is not a garbled one. */
  if (self->result.kind == MLN_RESULT_SILENT && !mln_bytes_equal(bytes, &self->frame))
    self->result.kind = MLN_RESULT_GARBLED;
  keep_unclaimed(self, bytes);
  if (self->noise_logged++ < NOISE_LOGGED_MAX)
    record(self, MLN_TRAFFIC_NOISE, bytes, NULL);
}

static void
take_piece(MlnTransaction *self, const MlnPiece *piece)
{
  const MlnReply *reply = &piece->reply;
  gboolean sound = piece->kind == MLN_SCAN_FRAME;

  if (piece->kind == MLN_SCAN_NOISE ||
      (self->sent->intent == MLN_INTENT_GET && mln_bytes_equal(&piece->bytes, &self->frame))) {
    take_noise(self, &piece->bytes);
    return;
  }

  gboolean answers = is_answer(self, reply);
  gboolean waived = answers && self->exchange.codec->check_may_be_constant &&
                    mln_peer_waives_check(mln_transaction_peer(self, self->sent->id), reply, sound);
  if (waived)
    mln_reader_skip(&self->reader, piece->bytes.len);

  if (answers && (sound || waived)) {
    self->result.kind = MLN_RESULT_ANSWERED;
    self->result.reply = *reply;
    record(self, waived ? MLN_TRAFFIC_WAIVED : MLN_TRAFFIC_ANSWER, &piece->bytes, reply);
  } else if (sound) {
    take_stray(self, piece);
  } else {
    self->result.damaged = TRUE;
    if (self->result.kind != MLN_RESULT_ANSWERED)
      self->result.reply = *reply;
    if (self->result.kind == MLN_RESULT_SILENT)
      self->result.kind = MLN_RESULT_GARBLED;
    record(self, MLN_TRAFFIC_DAMAGED, &piece->bytes, reply);
  }
}

/* Like MlnTransport's read(). */
static gssize
read_some(MlnTransaction *self)
{
  MlnReader *reader = &self->reader;
  gssize got = self->connection->transport->read(
      self->connection->transport, reader->data + reader->len, sizeof reader->data - reader->len);
  MlnPiece piece;

  if (got > 0)
    mln_codec_hears_tls_greeting(&self->greeting, reader->data + reader->len, (gsize)got);
  if (got <= 0 || !self->sent)
    return got;

  reader->len += (gsize)got;
  while (mln_reader_next(reader, self->exchange.codec, self->sent, &piece))
    take_piece(self, &piece);
  return got;
}

static void
flush_reader(MlnTransaction *self)
{
  MlnBytes rest;

  mln_bytes_set(&rest, self->reader.data, self->reader.len);
  if (rest.len > 0 && !self->reader.head_reported)
    take_noise(self, &rest);
  mln_reader_skip(&self->reader, self->reader.len);
}

gboolean
mln_transaction_drain(MlnTransaction *self)
{
  gssize got = 1;

  for (guint i = 0; got > 0 && i < DRAIN_READS_MAX; i++)
    got = read_some(self);
  flush_reader(self);
  if (got < 0)
    mln_connection_note_hang_up(self->connection);
  /* The rest of a backlog would pass for answers, and a new connection is rid of it. */
  else if (got > 0 && self->connection->used)
    mln_connection_close(self->connection);
  return self->connection->transport != NULL;
}

static void
note_speaker(MlnTransaction *self)
{
  if (self->speakers[0] != self->sent->id)
    self->speakers[1] = self->speakers[0];
  self->speakers[0] = self->sent->id;
  self->spoken = self->exchange.codec;
}

static void
note_pace(const MlnTransaction *self, MlnPace *pace, MlnTime now)
{
  gboolean is_typical = self->sent->intent == MLN_INTENT_GET ||
                        now - self->sent_at > MLN_MS(self->exchange.timeout_ms);

  if (self->result.kind == MLN_RESULT_ANSWERED)
    mln_pace_note_answer(pace, self->sent_at, is_typical, now);
  else if (self->result.kind != MLN_RESULT_LOST && !self->result.damaged)
    mln_pace_note_miss(pace, self->sent_at);
}

/* After a timeout. */
static gboolean
needs_new_connection(MlnTransaction *self)
{
  const MlnTransport *transport = self->connection->transport;
  const MlnPace *pace = &mln_transaction_peer(self, self->sent->id)->pace;

  if (!transport || !transport->has_undelivered || self->result.kind == MLN_RESULT_ANSWERED ||
      self->result.kind == MLN_RESULT_POSTPONED)
    return FALSE;
  /* A Set that is still waiting in this computer must not arrive after it has been given up. */
  if (self->sent->intent != MLN_INTENT_GET && transport->has_undelivered(transport))
    return TRUE;
  /* One real display says nothing more on a connection once it has missed a reply. */
  return pace->misses > 0 && self->connection->last_heard <= pace->missed_at &&
         (self->exchange.is_guess ? self->exchange.reconnects : mln_pace_is_at_last_try(pace));
}

static void
finish(MlnTransaction *self)
{
  MlnResult *result = &self->result;
  MlnTime now = mln_clock_now();
  MlnPeer *peer = mln_transaction_peer(self, self->sent->id);
  gboolean answered = result->kind == MLN_RESULT_ANSWERED;

  mln_watch_pause(&self->connection->watch);
  self->in_flight = FALSE;
  result->elapsed = now - self->sent_at;
  if (now > self->unclaimed_at + MLN_MS(UNCLAIMED_MS))
    self->unclaimed.len = 0;
  result->unclaimed = self->unclaimed;
  result->secured = !answered && mln_codec_hears_tls_greeting(&self->greeting, NULL, 0);
  if (answered || result->secured)
    self->greeting = 0;
  mln_peer_note(peer, &self->exchange, self->sent, answered ? &result->reply : NULL, now);
  note_pace(self, &peer->pace, now);
  if (answered) {
    if (result->reply.kind == MLN_REPLY_REPORT)
      note_speaker(self);
    peer->rested = 0;
    mln_connection_note_answer(self->connection);
  } else if (result->kind != MLN_RESULT_LOST && !result->damaged) {
    peer->rested = MAX(peer->rested, self->sent_at + MLN_MS(self->exchange.silence_ms));
  }
  /* Its waits, its late replies and its check code go with a display to its new ID. */
  if (self->exchange.new_id && result->sent && (!answered || result->reply.kind == MLN_REPLY_DONE))
    *mln_transaction_peer(self, self->exchange.new_id) = *peer;
  if (answered && is_fence(self))
    result->kind = MLN_RESULT_POSTPONED;
  /* A new connection brings a new greeting. */
  if (self->connection->transport && self->connection->transport->has_undelivered &&
      (result->secured || (self->exchange.hangs_up && result->sent)))
    mln_connection_close(self->connection);
}

static void
lose(MlnTransaction *self)
{
  record(self, MLN_TRAFFIC_LOST, NULL, NULL);
  flush_reader(self);
  self->result.kind = MLN_RESULT_LOST;
  mln_connection_note_hang_up(self->connection);
  finish(self);
}

void
mln_transaction_time_out(MlnTransaction *self)
{
  /* A busy thread may reach the timer before bytes that came in time. */
  if (read_some(self) >= 0 && self->result.kind != MLN_RESULT_ANSWERED)
    flush_reader(self);
  if (self->sent->id == MLN_ID_BROADCAST) {
    self->result.kind = MLN_RESULT_ANSWERED;
    self->result.reply = (MlnReply){.kind = MLN_REPLY_DONE};
  } else if (self->result.kind != MLN_RESULT_ANSWERED) {
    record(self, MLN_TRAFFIC_TIMEOUT, NULL, NULL);
  }
  finish(self);
  if (needs_new_connection(self))
    mln_connection_close(self->connection);
}

void
mln_transaction_send(MlnTransaction *self, const MlnExchange *next)
{
  self->exchange = *next;

  const MlnExchange *exchange = &self->exchange;
  MlnRecipient id = exchange->request.id;
  const MlnRequest *fence =
      mln_peer_fence_for(mln_transaction_peer(self, id), exchange, mln_clock_now());

  exchange->codec->encode_request(&exchange->request, &self->frame);
  /* A serial server shows that it speaks telnet only with the first bytes that it sends. */
  if (!fence && exchange->n_fences > 0 && exchange->request.intent != MLN_INTENT_GET &&
      !self->connection->last_heard && self->connection->transport->has_undelivered &&
      mln_telnet_would_alter(&self->frame))
    fence = &exchange->fences[0];
  self->sent = fence ? fence : &exchange->request;
  self->connection->used = TRUE;
  self->in_flight = TRUE;
  self->result = (MlnResult){.kind = MLN_RESULT_SILENT};
  self->noise_logged = 0;
  if (fence)
    exchange->codec->encode_request(fence, &self->frame);

  gboolean written = self->connection->transport->write(self->connection->transport, &self->frame);
  /* After the write, so that no delay of this thread can shorten a wait. */
  MlnTime now = mln_clock_now();
  self->sent_at = now;
  self->waiting_since = now;
  record(self, fence ? MLN_TRAFFIC_FENCE : MLN_TRAFFIC_SENT, &self->frame, NULL);
  if (!written) {
    lose(self);
    return;
  }
  self->result.sent = !fence;
  if (!fence)
    mln_peer_settle(mln_transaction_peer(self, id), now + MLN_MS(exchange->settle_ms));
}

void
mln_transaction_read(MlnTransaction *self)
{
  MlnTransport *transport = self->connection->transport;
  gboolean was_sent_raw = !transport->escapes;

  if (read_some(self) < 0)
    lose(self);
  else if (self->result.kind == MLN_RESULT_ANSWERED)
    finish(self);
  /* The server has only now shown that it speaks telnet, and so has taken this Get amiss. */
  else if (was_sent_raw && transport->escapes && self->sent->intent == MLN_INTENT_GET &&
           mln_telnet_would_alter(&self->frame) && transport->write(transport, &self->frame))
    record(self, MLN_TRAFFIC_SENT, &self->frame, NULL);
}

/* Nothing answers a broadcast, so the displays are left the time that the slowest reply takes. */
static guint
slowest_reply_ms(const MlnTransaction *self)
{
  guint ms = BROADCAST_LEAST_MS;
  GHashTableIter iter;
  gpointer id;
  gpointer peer;

  for (g_hash_table_iter_init(&iter, self->peers); g_hash_table_iter_next(&iter, &id, &peer);)
    if (GPOINTER_TO_UINT(id) != MLN_ID_BROADCAST)
      ms = MAX(ms, ((const MlnPeer *)peer)->pace.learned_ms);
  return ms;
}

MlnTime
mln_transaction_deadline(MlnTransaction *self, guint baud)
{
  /* The tables' timeouts are for 9600 baud. */
  guint wire_ms = baud > 0 && baud < MLN_DEFAULT_BAUD ? MLN_BYTES_MAX * 10000 / baud : 0;
  guint ms = self->sent->id == MLN_ID_BROADCAST ? slowest_reply_ms(self)
             : is_fence(self)                   ? self->exchange.fence_timeout_ms
                                                : self->exchange.timeout_ms;

  if (self->sent->id != MLN_ID_BROADCAST && !self->exchange.is_guess)
    ms = mln_pace_wait_ms(&mln_transaction_peer(self, self->sent->id)->pace, ms,
                          self->waiting_since);
  return self->waiting_since + MLN_MS(ms + wire_ms);
}
