/* Moves an operation that writes through its phases: read the command, send the Set, read it back.
 * These functions send nothing. They tell the coordinator what to do next. */
#pragma once

#include "session/cache.h"
#include "session/operation.h"
#include "session/presence.h"

/* The parts of the session that an operation consults and updates. */
typedef struct {
  const MlnModel *model;
  const MlnCodec *codec;
  MlnPresence *presence;
  MlnReportCache *cache;
  const MlnCommand *asked; /* the command of the last exchange */
  MlnTime rested_at;       /* the end of the pause after an unanswered request */
} MlnOpContext;

typedef enum {
  MLN_OP_GOES_ON,    /* nothing is to be done now */
  MLN_OP_GETS,       /* send the request's Get */
  MLN_OP_SETS,       /* send the request's Set */
  MLN_OP_ENDED,      /* its items are finished */
  MLN_OP_UNANSWERED, /* its attempts are used up */
  MLN_OP_DISPLAY_LOST,
} MlnOpMove;

/* The Get or Set that the next exchange is to carry. */
typedef struct {
  const MlnCommand *command;
  MlnBytes data;
  gboolean unverified; /* there is no read-back, so only the reply confirms the Set */
} MlnOpRequest;

MlnOpMove mln_op_next(const MlnOpContext *context, MlnOp *op, MlnOpRequest *request);
MlnOpMove mln_op_heard_get(const MlnOpContext *context, MlnOp *op, const MlnReply *reply);
MlnOpMove mln_op_heard_set(const MlnOpContext *context, MlnOp *op, const MlnResult *result);
/* Call when contact is lost but the display may return. Resets @op's tries, and discards the values
 * read for a Set that has not been sent yet. */
void mln_op_note_gap(MlnOp *op);

/* Whether @op switches the display off, and has not been sent yet. */
gboolean mln_op_switches_off(const MlnOp *op);
/* Whether @op is a Power Off that has been acknowledged, but not read back yet. */
gboolean mln_op_awaits_standby(const MlnOp *op);
/* Whether the next request of @op is its Set. */
gboolean mln_op_is_prepared(const MlnOpContext *context, const MlnOp *op);
/* Fills in @request and returns TRUE if the next request of @op is a Set that can be read back and
 * safely repeated. Does not modify @op. */
gboolean mln_op_peek(const MlnOpContext *context, const MlnOp *op, MlnOpRequest *request);
/* The Set from mln_op_next() was broadcast, and the line is now left alone for @hold_ms.
 */
void mln_op_note_broadcast(const MlnOpContext *context, MlnOp *op, guint hold_ms);
/* The monitor ID that @op gives the display, or 0. */
guint8 mln_op_new_id(const MlnOp *op);
