#include "base/program.h"
#include "cli/invocation.h"
#include "config.h"
#include "link/worker.h"

#include <glib/gi18n.h>
#include <stdio.h>

int
main(int argc, char **argv)
{
  MlnInvocation program = {.line = (const char *const *)argv};
  g_autoptr(GError) error = NULL;
  MlnExit status = MLN_EXIT_DONE;

  mln_program_init();
  mln_terminal_init(&program.terminal);
  program.cli = mln_cli_new(&program.terminal.caller);
  if (!mln_cli_parse(program.cli, program.line, TRUE, &error)) {
    mln_cli_complain(program.cli, "%s", error->message);
    status = MLN_EXIT_USAGE;
  } else if (program.cli->options.version) {
    g_print("mullionctl %s\n", MLN_VERSION);
  } else {
    status = mln_invocation_run(&program);
  }
  if (fflush(stdout) != 0 || ferror(stdout)) {
    mln_cli_complain(program.cli, _("The output could not be written"));
    status = MAX(status, MLN_EXIT_FAILED);
  }
  mln_cli_free(program.cli);
  mln_worker_stop();
  g_clear_pointer(&program.mark, mln_mark_free);
  mln_terminal_clear(&program.terminal);
  return (int)status;
}
