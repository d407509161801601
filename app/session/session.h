/* A display's half on the worker: its queue of reads and writes, and all that must happen around
 * them. Only MlnDisplay uses it. These functions are called from the display's own thread, and the
 * listener is called there too. */
#pragma once

#include "link/link.h"
#include "model/model.h"
#include "session/outcome.h"

typedef enum {
  MLN_STATE_CONNECTING, /* nothing is known yet */
  MLN_STATE_ON,
  MLN_STATE_STANDBY,
  MLN_STATE_STARTING,
  MLN_STATE_ASLEEP, /* it went to standby and has not answered since, as its model may */
  MLN_STATE_UNREACHABLE,
} MlnState;

/* Why nothing can be sent just now. */
typedef enum {
  MLN_WAIT_NONE,
  MLN_WAIT_STARTING,
  MLN_WAIT_STOPPING,
  MLN_WAIT_BUSY,
  MLN_WAIT_SILENCE,
} MlnWait;

typedef struct {
  MlnState state;
  MlnWait wait;
  MlnTime wait_until;
  const MlnModel *model;
  const MlnCodec *codec;
  guint16 port;
  guint8 id;
} MlnStatus;

typedef enum {
  MLN_WRITE_PLAIN = 0,
  MLN_WRITE_LIVE = 1 << 0,        /* one step of a drag: reading back waits for a pause */
  MLN_WRITE_BROADCAST = 1 << 1,   /* to every display on the link; nothing is read back */
  MLN_WRITE_VERIFY_ONLY = 1 << 2, /* after a broadcast: just read back */
} MlnWriteFlags;

typedef enum {
  MLN_CALL_IDENTIFY,
  MLN_CALL_READ,
  MLN_CALL_WRITE,
  MLN_CALL_RAW,
  MLN_CALL_FLUSH,
  MLN_CALL_WAIT_OUT, /* a flush that also sits out the display's waits */
} MlnCallKind;

typedef struct {
  MlnCallKind kind;
  MlnPriority priority;
  MlnWriteFlags flags;
  const MlnSettings *settings; /* what to write, or the names to read */
  MlnBytes raw;
} MlnCallSpec;

typedef struct _MlnDisplay MlnDisplay;

typedef struct {
  void (*status)(MlnDisplay *display, const MlnStatus *status, const GError *trouble);

  /* The answer to a Get: a report, or else why there is none. */
  void (*report)(MlnDisplay *display, const MlnCommand *command, const MlnBytes *report,
                 const GError *error);
} MlnListener;

typedef struct {
  MlnAddress address;
  const MlnModel *model; /* may be NULL */
  gboolean pinned;
  const MlnListener *listener;
  MlnDisplay *display; /* not referenced */
} MlnSessionSpec;

typedef struct MlnSession MlnSession;

MlnSession *mln_session_new(const MlnSessionSpec *spec);

/* Cancels what is queued, saves what the display would lose, and frees the session. */
void mln_session_close(MlnSession *session);

/* @mac and @remembered may be NULL. */
void mln_session_configure(MlnSession *session, const MlnMac *mac, const MlnSettings *remembered);

/* @task returns an MlnOutcome, exactly once. */
void mln_session_call(MlnSession *session, const MlnCallSpec *spec, GTask *task);

void mln_session_end_drag(MlnSession *session);
