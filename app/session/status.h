/* What a session says of its display, and to whom. */
#pragma once

#include "base/clock.h"
#include "model/model.h"

#include <glib-object.h>

typedef enum {
  MLN_STATE_CONNECTING, /* nothing is known yet */
  MLN_STATE_ON,
  MLN_STATE_STANDBY,
  MLN_STATE_STARTING,
  MLN_STATE_ASLEEP, /* it went to standby and has not answered since, as its model may */
  MLN_STATE_UNREACHABLE,
  MLN_STATE_PLANNED, /* never a session's: see mln_display_is_planned() */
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
  gboolean is_nameless; /* so @model is only the few commands that any unknown model takes */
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
  /* Something has answered on its line, unasked, with another ID. */
  void (*overheard)(GObject *owner, guint8 id);
} MlnListener;
