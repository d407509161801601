/* Some replies do not say which of several Gets they answer, such as the pages of a schedule. The
 * link puts a Get of its own between two of those, unless another is there already. */
#pragma once

#include "session/call.h"

/* Moves the MlnCallItem of a read just far enough that no such two follow each other. */
void mln_spread_lookalikes(GPtrArray *items, const MlnCodec *codec);
