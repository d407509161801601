#include "base/program.h"
#include "link/worker.h"
#include "ui/application.h"

int
main(int argc, char **argv)
{
  mln_program_init();

  g_autoptr(MlnApplication) application = mln_application_new();
  int status = g_application_run(G_APPLICATION(application), argc, argv);
  mln_worker_stop();
  return status;
}
