/* The state of a link, shared by its two halves. link.c decides which talker sends next, and calls
 * exchange.c to send the request and find its reply. */
#pragma once

#include "link/connection.h"
#include "link/link.h"
#include "link/peer.h"
#include "link/roll.h"
#include "protocol/reader.h"

struct MlnLink {
  char *name;
  MlnEndpoint endpoint;
  MlnConnection connection;
  GPtrArray *talkers;
  gboolean in_callback;
  gboolean awaits_batch; /* sending resumes when the worker's batch has ended */
  MlnTimer timer;        /* the time of the next send, or the reply's timeout */

  /* Remembered from one exchange to the next. */
  GHashTable *peers;        /* ID -> MlnPeer */
  GHashTable *rolls;        /* ID -> MlnRoll, once its serial number has been asked for */
  const MlnCodec *spoken;   /* the codec of the last report */
  MlnRecipient speakers[2]; /* the last two IDs that sent a report; the broadcast ID means none */
  guint8 greeting;          /* how many bytes of the TLS greeting have been received */
  MlnBytes unclaimed;       /* recent bytes that answered no request */
  MlnTime unclaimed_at;

  /* The exchange in flight, or the last. */
  gboolean in_flight;
  MlnExchange exchange;
  MlnTalker *talker;      /* the sender of the exchange; NULL if it has left */
  const MlnRequest *sent; /* the exchange's request, or a fence: a Get sent ahead of it */
  MlnBytes frame;
  MlnTime sent_at;
  MlnTime waiting_since; /* @sent_at, or when a late reply to an earlier request last came */
  MlnTime answered_at;   /* 0 until there is an answer */
  MlnTime listens_until; /* once answered: when to stop waiting for a further reply */
  MlnResult result;
  guint noise_logged;
  MlnReader reader;
};

/* The link's state for the display with @id. It is created on first use. */
MlnPeer *mln_link_peer(MlnLink *link, MlnRecipient id);
/* The record of which displays answer to @id. NULL if its serial number was never asked for. */
MlnRoll *mln_link_roll(const MlnLink *link, MlnRecipient id);

/* Reads any pending input before a send. Returns FALSE if the connection is closed afterwards. */
gboolean mln_link_drain(MlnLink *link);

/* Each of these may end the exchange, which clears @in_flight and leaves @result. */
void mln_link_send_exchange(MlnLink *link, const MlnExchange *next);
void mln_link_read_reply(MlnLink *link);
void mln_link_time_out(MlnLink *link);

/* When to stop waiting for the reply. */
MlnTime mln_link_deadline(MlnLink *link);
