/* The main thread's handle on the worker's conversation with one display. These functions are
 * called from the thread that made the session, and only post to the worker. Everything else in
 * this folder runs on the worker. */
#pragma once

#include "session/call.h"
#include "session/status.h"

typedef struct {
  MlnAddress address;
  const MlnModel *model; /* may be NULL */
  gboolean pinned;
  const MlnListener *listener;
  GObject *owner; /* for the listener; not referenced */
} MlnSessionSpec;

typedef struct MlnSession MlnSession;

MlnSession *mln_session_new(const MlnSessionSpec *spec);

/* Cancels the queued calls, has the display save any unsaved settings, and frees the session. */
void mln_session_close(MlnSession *session);

/* @mac and @remembered may be NULL. Every reply gets at least @timeout_ms. */
void mln_session_configure(MlnSession *session, const MlnMac *mac, const MlnSettings *remembered,
                           guint timeout_ms);

/* @task returns an MlnOutcome, exactly once. */
void mln_session_call(MlnSession *session, const MlnCallSpec *spec, GTask *task);

/* The calls made between these two are one batch: each link sends all of its reads, then all of its
 * Sets, then all of its read-backs. The two may be nested. */
void mln_session_begin_batch(void);
void mln_session_end_batch(void);

void mln_session_end_drag(MlnSession *session);
/* The next call gets a new TCP connection. */
void mln_session_hang_up(MlnSession *session);
