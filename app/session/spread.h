/* Some Gets have replies that look alike, such as those for the pages of a schedule. If two of them
 * are sent in a row, the link has to put an extra Get (a fence) between them. Reordering the reads
 * avoids that cost. */
#pragma once

#include "session/call.h"

/* Reorders @items, the MlnCallItem of a read, so that such Gets are not adjacent where possible:
 * page 1, page 2, volume becomes page 1, volume, page 2. */
void mln_spread_lookalikes(GPtrArray *items, const MlnCodec *codec);
