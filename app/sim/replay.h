/* A line that answers as a recorded one did, with the same bytes after the same delays. It uses no
 * model table. A request that was recorded several times gets its replies in their order, and then
 * the last again. A recorded display refuses any other request. */
#pragma once

#include "sim/line.h"
#include "sim/recording-file.h"

typedef struct MlnReplay MlnReplay;

/* @recorded must outlast the line, which has no panels. Its "heard" array gets only the requests
 * that were refused because they are not in the recording. */
MlnSimLine *mln_sim_line_new_replay(const MlnRecordedLine *recorded);
