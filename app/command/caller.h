/* Running a command for a caller, such as this process's terminal. Main thread only. */
#pragma once

#include "command/command.h"

typedef enum {
  MLN_STREAM_OUT,
  MLN_STREAM_ERR,
  MLN_STREAM_PROGRESS, /* a line that replaces the last one; an empty one wipes it */
} MlnStream;

/* The caller puts this at the start of a structure of its own. */
struct MlnCaller {
  void (*write)(MlnCaller *caller, MlnStream stream, const char *text);
  /* Asks for one line of input, which is to be passed to mln_cli_give_line() later. */
  void (*ask_for_line)(MlnCaller *caller);
  /* Called once, from the main loop. It may free the command. */
  void (*end)(MlnCaller *caller, MlnExit status);
  const char *by;      /* such as MLN_BY_COMMAND */
  gboolean has_person; /* someone is at a terminal, and can answer a question */
};

MlnCli *mln_cli_new(MlnCaller *caller);
/* Only before it is started, or after it has ended. */
void mln_cli_free(MlnCli *cli);
G_DEFINE_AUTOPTR_CLEANUP_FUNC(MlnCli, mln_cli_free)

/* @line begins with the program's name. With @offers_help, --help prints and ends the process.
 * It loads neither the tables nor the site. With --version there is no command to start. */
gboolean mln_cli_parse(MlnCli *cli, const char *const *line, gboolean offers_help, GError **error);

/* Runs a parsed command on @engine, or on an engine of its own if that is NULL. */
void mln_cli_start(MlnCli *cli, MlnEngine *engine);
void mln_cli_cancel(MlnCli *cli);
/* @line has no newline, and is NULL at the end of the input. */
void mln_cli_give_line(MlnCli *cli, const char *line);
