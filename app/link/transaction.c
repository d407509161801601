#include "link/transaction.h"
#include "link/telnet.h"

#define NOISE_LOGGED_MAX 4
#define DRAIN_READS_MAX 64
#define BROADCAST_LEAST_MS 30
#define UNCLAIMED_MS 4000

/* How long to listen for the true reply behind a first one that may be stale. */
#define STALE_MS 100
/* No display answers this quickly, so the frame was probably waiting in a serial server. The true
 * reply then needs the display's whole reply time, and is given this much more. */
#define TOO_QUICK_MS 5
#define TOO_QUICK_EXTRA_MS 150
/* How long to listen for the next of several displays that share an ID. */
#define NEXT_DISPLAY_MS 300
#define LISTEN_MAX_MS 10000

void
mln_transaction_init(MlnTransaction *self, MlnConnection *connection, MlnStrayFunc stray,
                     gpointer owner)
{
  *self = (MlnTransaction){
      .connection = connection,
      .stray = stray,
      .owner = owner,
      .speakers = {MLN_ID_BROADCAST, MLN_ID_BROADCAST},
      .peers = g_hash_table_new_full(NULL, NULL, NULL, g_free),
      .rolls = g_hash_table_new_full(NULL, NULL, NULL, (GDestroyNotify)mln_roll_free)};
}

void
mln_transaction_clear(MlnTransaction *self)
{
  g_hash_table_unref(self->peers);
  g_hash_table_unref(self->rolls);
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

MlnRoll *
mln_transaction_roll(const MlnTransaction *self, MlnRecipient id)
{
  return g_hash_table_lookup(self->rolls, GUINT_TO_POINTER(id));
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
asks_serial(const MlnTransaction *self)
{
  return self->in_flight && self->exchange.asks_serial && !is_fence(self);
}

/* How long to go on listening after a reply that fits. */
static guint
listen_ms(MlnTransaction *self)
{
  const MlnExchange *exchange = &self->exchange;
  guint ms = 0;

  if (asks_serial(self) &&
      (exchange->awaits_others || mln_transaction_peer(self, self->sent->id)->answers_twice))
    return NEXT_DISPLAY_MS;
  if (self->connection->answers > 0)
    return 0;
  if (!exchange->is_checked)
    ms += STALE_MS;
  if (self->answered_at - self->sent_at < MLN_MS(TOO_QUICK_MS))
    ms += TOO_QUICK_EXTRA_MS;
  return ms;
}

static gboolean
is_answer(MlnTransaction *self, const MlnReply *reply)
{
  const MlnExchange *exchange = &self->exchange;

  if (!self->in_flight || (self->result.kind == MLN_RESULT_ANSWERED && listen_ms(self) == 0))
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
  MlnPeer *peer = mln_transaction_peer(self, reply->id);
  MlnTime now = mln_clock_now();

  record(self, MLN_TRAFFIC_STRAY, &piece->bytes, reply);
  keep_unclaimed(self, &piece->bytes);
  /* A display answers in order, so it has only now come to the request in flight. */
  if (mln_pace_note_late_reply(&peer->pace, now) && !self->exchange.is_guess)
    self->waiting_since = now;
  /* Displays that share the ID are still answering the request before, and hold this one up. */
  if (mln_peer_note_stray(peer, reply) && asks_serial(self) && reply->id == self->sent->id &&
      now < self->sent_at + MLN_MS(LISTEN_MAX_MS))
    self->waiting_since = now;
  self->stray(self->owner, reply);
}

/* A later answer takes the place of an earlier one. */
static void
take_answer(MlnTransaction *self, const MlnReply *reply)
{
  MlnTime now = mln_clock_now();

  if (self->answered_at)
    mln_transaction_peer(self, reply->id)->answers_twice = TRUE;
  else
    self->answered_at = now;
  self->result.kind = MLN_RESULT_ANSWERED;
  self->result.reply = *reply;
  self->listens_until =
      MIN(now + MLN_MS(listen_ms(self)), self->answered_at + MLN_MS(LISTEN_MAX_MS));
}

/* In a framing without a header, a reply is known only by its request. So a second reply to a
 * display's last Get looks like noise once the next request has gone out. */
static void
find_repeats(MlnTransaction *self, const MlnBytes *noise)
{
  GHashTableIter iter;
  gpointer id;
  gpointer each;

  for (g_hash_table_iter_init(&iter, self->peers); g_hash_table_iter_next(&iter, &id, &each);) {
    MlnPeer *peer = each;
    if (!peer->double_until || (!peer->is_on_trial && mln_clock_now() > peer->double_until))
      continue;

    MlnRequest asked = {.id = (MlnRecipient)GPOINTER_TO_UINT(id),
                        .intent = MLN_INTENT_GET,
                        .body = peer->last_body};
    MlnRoll *roll = mln_transaction_roll(self, asked.id);
    MlnReader reader = {.len = noise->len};
    MlnPiece piece;

    memcpy(reader.data, noise->data, noise->len);
    while (mln_reader_next(&reader, self->exchange.codec, &asked, &piece))
      if (piece.kind == MLN_SCAN_FRAME && piece.reply.id == asked.id &&
          mln_peer_note_stray(peer, &piece.reply) && roll)
        mln_roll_hear(roll, &piece.reply, FALSE);
  }
}

static void
take_noise(MlnTransaction *self, const MlnBytes *bytes)
{
  /* A line that echoes is not a garbled one. */
  if (self->result.kind == MLN_RESULT_SILENT && !mln_bytes_equal(bytes, &self->frame))
    self->result.kind = MLN_RESULT_GARBLED;
  keep_unclaimed(self, bytes);
  if (!mln_bytes_equal(bytes, &self->frame))
    find_repeats(self, bytes);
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

  MlnRoll *roll = mln_transaction_roll(self, reply->id);
  if (roll && (sound || waived))
    mln_roll_hear(roll, reply, answers && asks_serial(self));

  if (answers && (sound || waived)) {
    take_answer(self, reply);
    record(self, waived ? MLN_TRAFFIC_WAIVED : MLN_TRAFFIC_ANSWER, &piece->bytes, reply);
  } else if (sound) {
    take_stray(self, piece);
  } else {
    self->result.damaged = TRUE;
    /* This may have been the true reply, behind a stale one. */
    if (answers && self->connection->answers == 0)
      self->result.kind = MLN_RESULT_GARBLED;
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
  MlnTime ended_at = answered && self->answered_at ? self->answered_at : now;

  if (answered && asks_serial(self))
    mln_roll_end(mln_transaction_roll(self, self->sent->id));
  mln_watch_pause(&self->connection->watch);
  self->in_flight = FALSE;
  result->elapsed = ended_at - self->sent_at;
  result->doubts_last = peer->is_contradicted;
  if (now > self->unclaimed_at + MLN_MS(UNCLAIMED_MS))
    self->unclaimed.len = 0;
  result->unclaimed = self->unclaimed;
  result->secured = !answered && mln_codec_hears_tls_greeting(&self->greeting, NULL, 0);
  if (answered || result->secured)
    self->greeting = 0;
  mln_peer_note(peer, &self->exchange, self->sent, answered ? &result->reply : NULL, now);
  note_pace(self, &peer->pace, ended_at);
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
  /* Some displays hang up after each answer. */
  if (self->result.kind == MLN_RESULT_ANSWERED) {
    finish(self);
    if (self->connection->transport)
      mln_connection_note_hang_up(self->connection);
    return;
  }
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

static void
begin_roll(MlnTransaction *self)
{
  MlnRoll *roll = mln_transaction_roll(self, self->sent->id);
  MlnBytes subject;

  if (!roll) {
    roll = mln_roll_new();
    g_hash_table_insert(self->rolls, GUINT_TO_POINTER(self->sent->id), roll);
  }
  self->exchange.codec->subject_of(self->sent, &subject);
  mln_roll_begin(roll, &subject, self->exchange.is_retry);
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
  self->answered_at = 0;
  if (asks_serial(self))
    begin_roll(self);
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
  else if (self->result.kind == MLN_RESULT_ANSWERED && mln_clock_now() >= self->listens_until)
    finish(self);
  /* The server has only now shown that it speaks telnet, and so has taken this Get amiss. */
  else if (!self->answered_at && was_sent_raw && transport->escapes &&
           self->sent->intent == MLN_INTENT_GET && mln_telnet_would_alter(&self->frame) &&
           transport->write(transport, &self->frame))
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
  if (self->result.kind == MLN_RESULT_ANSWERED)
    return self->listens_until;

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
