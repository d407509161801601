#pragma once

#include "link/link.h"
#include "link/peer.h"
#include "link/transport.h"
#include "link/watch.h"
#include "protocol/reader.h"

typedef enum {
  MLN_LINK_IDLE,
  MLN_LINK_QUEUED, /* for a free descriptor */
  MLN_LINK_OPENING,
  MLN_LINK_EXCHANGING,
} MlnLinkPhase;

struct MlnLink {
  char *name;
  MlnEndpoint endpoint;
  GPtrArray *talkers;
  GHashTable *peers; /* ID -> MlnPeer */
  MlnLinkPhase phase;
  gboolean in_callback;
  MlnTimer timer; /* the next turn, or the end of the phase */

  /* The connection. */
  MlnTransport *transport;
  GCancellable *opening;
  GList spare;            /* its place among the links whose descriptor may be taken */
  gboolean used;          /* something has been sent on this connection */
  guint answers;          /* on this connection */
  guint hang_ups;         /* connections in a row that the other end closed after one answer */
  MlnTime one_shot_until; /* until then, each exchange gets a connection of its own */
  MlnTime last_heard;

  /* The exchange in flight, or the last. */
  MlnTalker *talker; /* NULL if it has left */
  MlnExchange exchange;
  const MlnRequest *sent; /* the exchange's request or one of its fences */
  MlnBytes frame;
  MlnTime sent_at;
  MlnResult result;
  guint noise_logged;
  MlnWatch watch;
  MlnReader reader;
  const MlnCodec *spoken;
};

/* link.c: whose turn it is. */
MlnPeer *mln_link_peer(MlnLink *link, guint8 id);

void mln_link_pump(MlnLink *link);
void mln_link_report_unreachable(MlnLink *link, const GError *error);

/* connection.c: opening and closing, within the process's descriptors. */
void mln_link_open(MlnLink *link, guint timeout_ms);

void mln_link_close(MlnLink *link);
void mln_link_set_spare(MlnLink *link, gboolean spare);

/* exchange.c: one request and its reply. */
gboolean mln_link_drain(MlnLink *link);
void mln_link_send(MlnLink *link);
void mln_link_time_out(MlnLink *link);
