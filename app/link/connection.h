/* Opens and closes one link's socket or port. Where a process may not hold a descriptor for every
 * link, idle connections give theirs up and busy ones wait their turn. */
#pragma once

#include "base/clock.h"
#include "link/transport.h"
#include "link/watch.h"

/* Opening has ended, with or without an @error, or a descriptor has come free. */
typedef void (*MlnConnectionFunc)(gpointer owner, const GError *error);

typedef struct {
  MlnConnectionFunc func;
  gpointer owner;

  const MlnEndpoint *endpoint;
  MlnTransport *transport; /* set while it is open */
  GCancellable *opening;
  guint connect_ms;
  gboolean looking_up; /* its name, which has a longer limit */
  gboolean telnet;     /* the other end negotiated last time */
  gboolean is_plain;   /* it has a stored PIN, but did not ask for TLS last time */
  gboolean has_waited; /* this one was given time to ask for TLS */
  guint openings;
  gboolean queued; /* for a free descriptor */
  GList spare;     /* its place among those whose descriptor may be taken */
  MlnTimer timer;
  MlnWatch watch;

  gboolean used;          /* something has been sent since it was opened */
  guint answers;          /* since it was opened */
  guint hang_ups;         /* times in a row that the other end closed after one answer */
  MlnTime one_shot_until; /* until then, it is opened anew for each exchange */
  MlnTime last_heard;
} MlnConnection;

void mln_connection_init(MlnConnection *self, MlnConnectionFunc func, gpointer owner);
void mln_connection_clear(MlnConnection *self);

/* @endpoint must last as long as the connection. */
void mln_connection_open(MlnConnection *self, const MlnEndpoint *endpoint, guint timeout_ms);
/* Whether it has been asked to open, and has yet to say how that went. */
gboolean mln_connection_is_pending(const MlnConnection *self);
void mln_connection_close(MlnConnection *self);
void mln_connection_set_spare(MlnConnection *self, gboolean is_spare);

/* Either may close it. */
void mln_connection_note_answer(MlnConnection *self);
void mln_connection_note_hang_up(MlnConnection *self);

/* The display has asked for TLS on a plain connection. TRUE if a new one will get further, as when
 * its PIN has been entered since this one was opened. */
gboolean mln_connection_note_greeting(MlnConnection *self);

/* Whether nothing has come on it for a while. */
gboolean mln_connection_is_quiet(const MlnConnection *self);
