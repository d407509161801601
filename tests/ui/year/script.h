/* mullionctl's commands, run in this process so that they go by the frozen clock: on the owner's
 * engine as a forwarded command is, or else on an engine of their own. Each gets --site and --json.
 */

#pragma once

#include "books.h"

#include <json-glib/json-glib.h>

/* These start a command, and do not wait. The first two put their request in the books. */
void script_set(Panels panels, const Values *values);
void script_recall(const char *scene, const Values *values);
void script_start(const char *line);

/* Runs a command to its end, which must be status 0. */
void script_do(const char *format, ...) G_GNUC_PRINTF(1, 2);
/* The same for one that only looks, with status 0 or 1. */
JsonObject *script_query(const char *line);

/* Apart from serve, which never ends by itself. */
gboolean script_is_running(void);
void script_wait(void);
/* Interrupts every command. What they go on to say is not believed. */
void script_abandon_all(void);
