#include "base/program.h"
#include "cli/terminal.h"
#include "config.h"
#include "display/traffic-text.h"
#include "link/worker.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

typedef struct {
  MlnTerminal terminal;
  MlnCli *cli;
} Program;

static void
trace(const MlnTraffic *entry)
{
  g_autofree char *line = mln_traffic_format(entry);

  /* In cron's C locale, g_printerr() would turn both arrows into question marks. */
  (void)fprintf(stderr, "%s\n", line);
}

static gboolean
on_interrupt(gpointer cli)
{
  mln_cli_cancel(cli);
  /* With this handler removed, a second signal ends the process at once. */
  return G_SOURCE_REMOVE;
}

/* A closing terminal may send SIGHUP more than once, so the handler stays installed. */
static gboolean
on_hang_up(gpointer cli)
{
  mln_cli_cancel(cli);
  return G_SOURCE_CONTINUE;
}

static void
on_line(MlnTerminal *terminal, const char *line)
{
  mln_cli_give_line(((Program *)terminal)->cli, line);
}

static MlnExit
run(Program *program)
{
  g_unix_signal_add(SIGINT, on_interrupt, program->cli);
  g_unix_signal_add(SIGTERM, on_interrupt, program->cli);
  /* If SIGHUP is already ignored, as under nohup, it stays ignored. */
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
    g_unix_signal_add(SIGHUP, on_hang_up, program->cli);
  if (program->cli->options.trace)
    mln_traffic_set_tap(trace);
  program->terminal.on_line = on_line;
  mln_cli_start(program->cli, NULL);
  while (!program->terminal.has_ended)
    g_main_context_iteration(NULL, TRUE);
  return program->terminal.status;
}

int
main(int argc, char **argv)
{
  Program program;
  g_autoptr(GError) error = NULL;
  MlnExit status = MLN_EXIT_DONE;

  mln_program_init();
  mln_terminal_init(&program.terminal);
  program.cli = mln_cli_new(&program.terminal.caller);
  if (!mln_cli_parse(program.cli, (const char *const *)argv, TRUE, &error)) {
    mln_cli_complain(program.cli, "%s", error->message);
    status = MLN_EXIT_USAGE;
  } else if (program.cli->options.version) {
    g_print("mullionctl %s\n", MLN_VERSION);
  } else {
    status = run(&program);
  }
  if (fflush(stdout) != 0 || ferror(stdout)) {
    mln_cli_complain(program.cli, _("The output could not be written"));
    status = MAX(status, MLN_EXIT_FAILED);
  }
  mln_cli_free(program.cli);
  mln_worker_stop();
  mln_terminal_clear(&program.terminal);
  return (int)status;
}
