/* Opens and closes one link's socket or serial port. If the process runs short of file descriptors,
 * idle connections are closed, and new ones wait in a queue. */
#pragma once

#include "base/clock.h"
#include "link/transport.h"
#include "link/watch.h"

/* Called when opening has succeeded or failed with @error, or when a queued connection may try
 * again because a file descriptor is free. */
typedef void (*MlnConnectionFunc)(gpointer owner, const GError *error);

typedef struct {
  MlnConnectionFunc func;
  gpointer owner;

  const MlnEndpoint *endpoint;
  MlnTransport *transport; /* set while it is open */
  GCancellable *opening;
  guint connect_ms;
  gboolean looking_up; /* resolving the host name, which has a longer timeout */
  gboolean telnet;     /* the server negotiated telnet on the last connection */
  gboolean is_plain;   /* a PIN is stored, but the display did not ask for TLS last time */
  gboolean has_waited; /* this connection waited for the display's TLS greeting */
  guint openings;
  gboolean queued; /* waiting for a free file descriptor */
  GList spare;     /* node in the list of idle connections that may be closed */
  MlnTimer timer;
  MlnWatch watch;

  gboolean used;          /* something has been sent since it was opened */
  guint answers;          /* since it was opened */
  guint hang_ups;         /* times in a row that the other end closed after one answer */
  MlnTime one_shot_until; /* until then, reconnect for each exchange */
  MlnTime last_heard;
} MlnConnection;

void mln_connection_init(MlnConnection *self, MlnConnectionFunc func, gpointer owner);
void mln_connection_clear(MlnConnection *self);

/* @endpoint must last as long as the connection. */
void mln_connection_open(MlnConnection *self, const MlnEndpoint *endpoint, guint timeout_ms);
/* Whether the connection is being opened, or is queued for a file descriptor. */
gboolean mln_connection_is_pending(const MlnConnection *self);
void mln_connection_close(MlnConnection *self);
void mln_connection_set_spare(MlnConnection *self, gboolean is_spare);

/* Record that the display answered, or hung up. Either call may close the connection. */
void mln_connection_note_answer(MlnConnection *self);
void mln_connection_note_hang_up(MlnConnection *self);

/* Call it when the display has asked for TLS on a plain connection. Returns TRUE if reconnecting
 * will lead to a TLS handshake, for example because a PIN has been entered meanwhile. */
gboolean mln_connection_note_greeting(MlnConnection *self);

/* Whether the connection has had no answer yet, or none for a few seconds. */
gboolean mln_connection_is_quiet(const MlnConnection *self);
