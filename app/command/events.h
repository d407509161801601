/* Prints the alerts of a watch. The caller may have had another watch before this one, in another
 * process. A trouble that it has been told of is not told again, and its end is not lost. */
#pragma once

#include "command/command.h"

/* An alert as `watch --json` prints it. */
JsonObject *mln_event_new(MlnDisplay *display, const MlnAlert *alert);

typedef struct MlnEvents MlnEvents;

/* The displays are polled every @interval_s. */
MlnEvents *mln_events_new(MlnCli *cli, MlnHealth *health, guint interval_s);
void mln_events_free(MlnEvents *self);

/* Only the alerts of these displays are printed. */
void mln_events_set_displays(MlnEvents *self, const GPtrArray *displays);
