#include "cli/terminal.h"

#include <errno.h>
#include <glib-unix.h>
#include <stdio.h>
#include <termios.h>
#include <unistd.h>

/* A job in the background must not write over the shell's prompt. */
static gboolean
may_show_progress(void)
{
  pid_t foreground = tcgetpgrp(STDERR_FILENO);

  return isatty(STDERR_FILENO) && (foreground <= 0 || foreground == getpgrp()) &&
         g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

static void
write_text(MlnCaller *caller, MlnStream stream, const char *text)
{
  MlnTerminal *terminal = (MlnTerminal *)caller;

  if (stream == MLN_STREAM_EVENT) {
    terminal->on_event(terminal, text);
    return;
  }
  if (stream == MLN_STREAM_PROGRESS && *text) {
    if (may_show_progress()) {
      (void)fprintf(stderr, "\r%s\033[K", text);
      terminal->shows_progress = TRUE;
    }
    return;
  }
  if (terminal->shows_progress)
    (void)fputs("\r\033[K", stderr);
  terminal->shows_progress = FALSE;
  if (stream == MLN_STREAM_ERR)
    (void)fflush(stdout);
  (void)fputs(text, stream == MLN_STREAM_OUT ? stdout : stderr);
}

static gboolean
on_input(int fd, GIOCondition condition, gpointer data)
{
  MlnTerminal *terminal = data;
  char byte = '\0';
  /* Reads one byte at a time, so that each prompt consumes exactly one line of input. */
  ssize_t count = read(fd, &byte, 1);

  if (count == 1 && byte != '\n' && terminal->line->len < PATH_MAX)
    g_string_append_c(terminal->line, byte);
  if ((count == 1 && byte != '\n') || (count < 0 && (errno == EINTR || errno == EAGAIN)))
    return G_SOURCE_CONTINUE;

  g_autofree char *line =
      count == 1 || terminal->line->len > 0 ? g_strdup(terminal->line->str) : NULL;
  g_string_truncate(terminal->line, 0);
  terminal->reader = 0;
  terminal->on_line(terminal, line);
  return G_SOURCE_REMOVE;
}

static void
ask_for_line(MlnCaller *caller)
{
  MlnTerminal *terminal = (MlnTerminal *)caller;

  if (!terminal->reader)
    terminal->reader = g_unix_fd_add(STDIN_FILENO, G_IO_IN | G_IO_HUP, on_input, terminal);
}

static void
end(MlnCaller *caller, MlnExit status)
{
  MlnTerminal *terminal = (MlnTerminal *)caller;

  g_clear_handle_id(&terminal->reader, g_source_remove);
  terminal->has_ended = TRUE;
  terminal->status = status;
}

void
mln_terminal_init(MlnTerminal *terminal)
{
  *terminal =
      (MlnTerminal){.caller = {.write = write_text,
                               .ask_for_line = ask_for_line,
                               .end = end,
                               .by = MLN_BY_COMMAND,
                               .has_person = isatty(STDIN_FILENO) && isatty(STDERR_FILENO) &&
                                             tcgetpgrp(STDIN_FILENO) == getpgrp()},
                    .line = g_string_new(NULL)};
}

/* Returns whether that changed anything. */
static gboolean
set_echo(gboolean is_on)
{
  struct termios mode;

  if (tcgetattr(STDIN_FILENO, &mode) != 0 || ((mode.c_lflag & ECHO) != 0) == is_on)
    return FALSE;
  mode.c_lflag ^= ECHO;
  return tcsetattr(STDIN_FILENO, TCSANOW, &mode) == 0;
}

void
mln_terminal_hide_input(MlnTerminal *terminal)
{
  terminal->hides_input = set_echo(FALSE);
}

void
mln_terminal_clear(MlnTerminal *terminal)
{
  if (terminal->hides_input)
    set_echo(TRUE);
  g_string_free(terminal->line, TRUE);
}
