/* The status that a session reports for its display, and the listener that receives it. */
#pragma once

#include "base/clock.h"
#include "model/model.h"

#include <glib-object.h>

typedef enum {
  MLN_STATE_CONNECTING, /* nothing is known yet */
  MLN_STATE_ON,
  MLN_STATE_STANDBY,
  MLN_STATE_STARTING,
  MLN_STATE_ASLEEP, /* silent since it went to standby, which is normal for its model */
  MLN_STATE_UNREACHABLE,
  MLN_STATE_PLANNED, /* never set by a session: see mln_display_is_planned() */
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
  gboolean is_nameless; /* no model name was reported, so @model is a generic table */
  const MlnCodec *codec;
  guint16 port;
  guint8 id;
  guint with_id; /* how many displays answer to @id; 0 until that is known */
} MlnStatus;

/* These are called on the thread that made the session. */
typedef struct {
  void (*status)(GObject *owner, const MlnStatus *status, const GError *trouble);

  /* The answer to a Get: a report, or else why there is none. */
  void (*report)(GObject *owner, const MlnCommand *command, const MlnBytes *report,
                 const GError *error);
  /* A stray reply with another monitor ID, @id, was seen on the display's line. */
  void (*overheard)(GObject *owner, guint8 id);
} MlnListener;
