/* One write's progress: read what it starts from, change it, write it, and read it back. It sends
 * nothing itself, but says what is to happen next. */
#pragma once

#include "session/cache.h"
#include "session/operation.h"
#include "session/presence.h"

/* What a write goes by, and keeps up to date. */
typedef struct {
  const MlnModel *model;
  const MlnCodec *codec;
  MlnPresence *presence;
  MlnReportCache *cache;
  const MlnCommand *asked; /* in the last exchange */
  MlnTime rested_at;       /* the end of the display's rest after a silence */
} MlnWriteContext;

typedef enum {
  MLN_WRITE_GOES_ON,    /* nothing is to be done now */
  MLN_WRITE_GETS,       /* send the order's Get */
  MLN_WRITE_SETS,       /* send the order's Set */
  MLN_WRITE_ENDED,      /* its items are finished */
  MLN_WRITE_UNANSWERED, /* its attempts are used up */
  MLN_WRITE_DISPLAY_LOST,
} MlnWriteMove;

typedef struct {
  const MlnCommand *command;
  MlnBytes data;
  gboolean unverified; /* the reply will be the only proof */
} MlnWriteOrder;

MlnWriteMove mln_write_next(const MlnWriteContext *context, MlnOp *op, MlnWriteOrder *order);
MlnWriteMove mln_write_heard_get(const MlnWriteContext *context, MlnOp *op, const MlnReply *reply);
MlnWriteMove mln_write_heard_set(const MlnWriteContext *context, MlnOp *op,
                                 const MlnResult *result);
/* The display has gone away, and may be back before it is given up. */
void mln_write_note_gap(MlnOp *op);

/* Whether it is yet to switch the display off. */
gboolean mln_write_switches_off(const MlnOp *op);
/* Whether it is a Power Off that has been acknowledged, and is yet to be read back. */
gboolean mln_write_awaits_standby(const MlnOp *op);
/* Whether a Set is what it would send next. */
gboolean mln_write_is_prepared(const MlnWriteContext *context, const MlnOp *op);
/* That Set, if it is one that can be read back and sent again. Nothing is changed. */
gboolean mln_write_peek(const MlnWriteContext *context, const MlnOp *op, MlnWriteOrder *order);
/* The Set that it has just ordered goes to the whole line, which is then left alone for @hold_ms.
 */
void mln_write_note_broadcast(const MlnWriteContext *context, MlnOp *op, guint hold_ms);
/* The monitor ID that it gives, or 0. */
guint8 mln_write_new_id(const MlnOp *op);
