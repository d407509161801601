/* Takes out of traffic whatever identifies a panel, a network or a place: serial numbers, MAC and
 * IP addresses, and names. Equal values get equal stand-ins of the same length. */
#pragma once

#include "link/traffic.h"
#include "model/model.h"

typedef struct MlnScrubber MlnScrubber;

/* One for each recording. */
MlnScrubber *mln_scrubber_new(void);
void mln_scrubber_free(MlnScrubber *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnScrubber, mln_scrubber_free)

/* Give it every entry in order, with the @codec of the last request on its line. A frame that it
 * changes is encoded anew, so its checksum is right. Returns whether it changed the bytes. */
gboolean mln_scrubber_clean(MlnScrubber *self, MlnTraffic *entry, const MlnCodec *codec);
