/* The identify command. */

#include "command/command.h"
#include "job/wall/pulse.h"

#include <glib/gi18n.h>

#define PULSE_MS 3000

static MlnExit
print_pulsed(MlnCli *cli, GError **error)
{
  JsonObject *entry = mln_cli_print_display(cli, cli->targets->pdata[0]);
  const char *failure = mln_job_get_remark(cli->job);

  if (!failure)
    return MLN_EXIT_DONE;
  json_object_set_string_member(json_object_get_object_member(entry, "errors"), "identify",
                                failure);
  if (!cli->options.json)
    mln_cli_complain(cli, "%s", failure);
  return MLN_EXIT_FAILED;
}

static MlnExit
pulse(MlnCli *cli, GError **error)
{
  if (mln_batch_count_failed(cli->batch) > 0)
    return mln_cli_print_batch(cli, cli->batch, FALSE);
  return mln_cli_then(cli, mln_jobs_pulse(cli->jobs, cli->targets->pdata[0], PULSE_MS),
                      print_pulsed);
}

static MlnExit
find_model(MlnCli *cli, GError **error)
{
  if (cli->targets->len != 1)
    return mln_cli_usage(error, _("One display is identified at a time"));

  g_autoptr(MlnBatch) batch = mln_batch_new_for(cli->targets, NULL);
  mln_batch_identify_async(batch, cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(batch), _("Identifying"), pulse);
}

MlnExit
mln_cli_identify(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, find_model, error);
}
