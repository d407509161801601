/* Sends one request at a time on an open connection, and finds its reply among whatever comes back.
 * It keeps what must be remembered of each monitor ID from one exchange to the next.
 *
 * The first frame on a new connection may be a stale one, meant for an earlier connection. The
 * true reply then comes after it. So the link goes on listening for a moment and takes the last
 * frame that fits, unless the talker's next Get will bring the true reply to light anyway. */
#pragma once

#include "link/connection.h"
#include "link/peer.h"
#include "link/roll.h"
#include "protocol/reader.h"

/* A sound reply that came too late, or from another ID. */
typedef void (*MlnStrayFunc)(gpointer owner, const MlnReply *reply);

typedef struct {
  MlnConnection *connection;
  const char *line; /* its name in the traffic log */
  MlnStrayFunc stray;
  gpointer owner;
  GHashTable *peers;        /* ID -> MlnPeer */
  GHashTable *rolls;        /* ID -> MlnRoll, once its serial number has been asked for */
  const MlnCodec *spoken;   /* in the last report */
  MlnRecipient speakers[2]; /* the last two IDs that gave one; the broadcast stands for none */
  guint8 greeting;          /* how much has come of a request for TLS */

  MlnBytes unclaimed;
  MlnTime unclaimed_at;

  /* The exchange in flight, or the last. */
  gboolean in_flight;
  MlnExchange exchange;
  const MlnRequest *sent; /* the exchange's request or one of its fences */
  MlnBytes frame;
  MlnTime sent_at;
  MlnTime waiting_since; /* that, or when the display last paid a reply that it owed */
  MlnTime answered_at;   /* 0 until then */
  MlnTime listens_until; /* for another reply, once there is an answer */
  MlnResult result;
  guint noise_logged;
  MlnReader reader;
} MlnTransaction;

void mln_transaction_init(MlnTransaction *self, MlnConnection *connection, MlnStrayFunc stray,
                          gpointer owner);
void mln_transaction_clear(MlnTransaction *self);
MlnPeer *mln_transaction_peer(MlnTransaction *self, MlnRecipient id);
/* May be NULL. */
MlnRoll *mln_transaction_roll(const MlnTransaction *self, MlnRecipient id);

/* Reads whatever is waiting before a send. FALSE if that has closed the connection. */
gboolean mln_transaction_drain(MlnTransaction *self);

/* Each of these may end the exchange, which is then no longer in flight, and has its result. */
void mln_transaction_send(MlnTransaction *self, const MlnExchange *exchange);
void mln_transaction_read(MlnTransaction *self);
void mln_transaction_time_out(MlnTransaction *self);

/* When to stop waiting, on a line of @baud; that is 0 on a network. */
MlnTime mln_transaction_deadline(MlnTransaction *self, guint baud);
