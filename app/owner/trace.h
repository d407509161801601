/* --trace for a forwarded command: the owner's traffic, but not on lines that the command leaves
 * alone. */
#pragma once

#include "command/caller.h"

typedef struct MlnTrace MlnTrace;

MlnTrace *mln_trace_new(MlnCli *cli);
void mln_trace_free(MlnTrace *self);
/* Writes what has not been written yet. That also happens by itself, many times a second. */
void mln_trace_catch_up(MlnTrace *self);
