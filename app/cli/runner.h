/* Starts the program of --run, once for each event. One that fails or hangs holds nothing else up.
 */
#pragma once

#include "command/command.h"

typedef struct MlnRunner MlnRunner;

/* It fails if there is no such program. */
MlnRunner *mln_runner_new(const MlnCli *cli, const char *program, GError **error);

/* Those that are running may finish. */
void mln_runner_free(MlnRunner *runner);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnRunner, mln_runner_free)

/* The program gets @line on standard input, and @event's members as MULLION_NAME and so on. */
void mln_runner_start(MlnRunner *runner, JsonObject *event, const char *line);
