#include "link/transaction.h"

#define NOISE_LOGGED_MAX 4
#define DRAIN_READS_MAX 64
#define BROADCAST_MS 100

void
mln_transaction_init(MlnTransaction *self, MlnConnection *connection, MlnStrayFunc stray,
                     gpointer owner)
{
  *self = (MlnTransaction){.connection = connection,
                           .stray = stray,
                           .owner = owner,
                           .peers = g_hash_table_new_full(NULL, NULL, NULL, g_free)};
}

void
mln_transaction_clear(MlnTransaction *self)
{
  g_hash_table_unref(self->peers);
}

MlnPeer *
mln_transaction_peer(MlnTransaction *self, guint8 id)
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
  MlnTraffic entry = {
      .kind = kind, .endpoint = self->line, .model = self->exchange.model, .request = *self->sent};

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
take_noise(MlnTransaction *self, const MlnBytes *bytes)
{
  /* A line that echoes is not a garbled one. */
  if (self->result.kind == MLN_RESULT_SILENT && !mln_bytes_equal(bytes, &self->frame))
    self->result.kind = MLN_RESULT_GARBLED;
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
    record(self, MLN_TRAFFIC_STRAY, &piece->bytes, reply);
    self->stray(self->owner, reply);
  } else {
    self->result.damaged = TRUE;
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
finish(MlnTransaction *self)
{
  MlnResult *result = &self->result;
  MlnTime now = mln_clock_now();
  MlnPeer *peer = mln_transaction_peer(self, self->sent->id);
  gboolean answered = result->kind == MLN_RESULT_ANSWERED;

  mln_watch_pause(&self->connection->watch);
  self->in_flight = FALSE;
  result->elapsed = now - self->sent_at;
  mln_peer_note(peer, &self->exchange, self->sent, answered ? &result->reply : NULL, now);
  if (answered) {
    if (result->reply.kind == MLN_REPLY_REPORT)
      self->spoken = self->exchange.codec;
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
}

void
mln_transaction_send(MlnTransaction *self, const MlnExchange *next)
{
  self->exchange = *next;

  const MlnExchange *exchange = &self->exchange;
  guint8 id = exchange->request.id;
  const MlnRequest *fence =
      mln_peer_fence_for(mln_transaction_peer(self, id), exchange, mln_clock_now());

  self->sent = fence ? fence : &exchange->request;
  self->connection->used = TRUE;
  self->in_flight = TRUE;
  self->result = (MlnResult){.kind = MLN_RESULT_SILENT};
  self->noise_logged = 0;
  exchange->codec->encode_request(self->sent, &self->frame);

  gboolean written = self->connection->transport->write(self->connection->transport, &self->frame);
  /* After the write, so that no delay of this thread can shorten a wait. */
  MlnTime now = mln_clock_now();
  self->sent_at = now;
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
  if (read_some(self) < 0)
    lose(self);
  else if (self->result.kind == MLN_RESULT_ANSWERED)
    finish(self);
}

MlnTime
mln_transaction_deadline(const MlnTransaction *self, guint baud)
{
  /* The tables' timeouts are for 9600 baud. */
  guint wire_ms = baud > 0 && baud < MLN_DEFAULT_BAUD ? MLN_BYTES_MAX * 10000 / baud : 0;
  guint ms = self->sent->id == MLN_ID_BROADCAST ? BROADCAST_MS
             : is_fence(self)                   ? self->exchange.fence_timeout_ms
                                                : self->exchange.timeout_ms;

  return self->sent_at + MLN_MS(ms + wire_ms);
}
