/* This process's standard streams, as the caller of a command. */
#pragma once

#include "command/caller.h"

typedef struct MlnTerminal MlnTerminal;

struct MlnTerminal {
  MlnCaller caller;
  /* Gets each line that was asked for, or NULL at the end of the input. */
  void (*on_line)(MlnTerminal *terminal, const char *line);
  /* Gets what is written to MLN_STREAM_EVENT. */
  void (*on_event)(MlnTerminal *terminal, const char *line);
  gboolean has_ended;
  MlnExit status;
  gboolean shows_progress;
  gboolean hides_input;
  guint reader;
  GString *line;
};

void mln_terminal_init(MlnTerminal *terminal);
/* Until the terminal is cleared, what is typed does not show. */
void mln_terminal_hide_input(MlnTerminal *terminal);
void mln_terminal_clear(MlnTerminal *terminal);
