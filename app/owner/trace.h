/* --trace and --record for a forwarded command: the owner's traffic, but not on lines that the
 * command leaves alone. */
#pragma once

#include "command/caller.h"
#include "link/capture.h"
#include "owner/channel.h"

typedef struct MlnTrace MlnTrace;

/* *@channel leads to the caller, and is NULL once that has gone. */
MlnTrace *mln_trace_new(MlnCli *cli, MlnChannel *const *channel);
void mln_trace_free(MlnTrace *self);
/* Writes what has not been written yet. That also happens by itself, many times a second. */
void mln_trace_catch_up(MlnTrace *self);

/* The caller's side: adds the entries of an MLN_MESSAGE_TRAFFIC to @capture. */
void mln_trace_unpack(GVariant *body, MlnCapture *capture);
