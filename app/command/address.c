/* The address command. */

#include "base/file.h"
#include "command/command.h"
#include "job/address/set-ip.h"

#include <glib/gi18n.h>

static MlnExit
print_result(MlnCli *cli, GError **error)
{
  MlnDisplay *display = cli->targets->pdata[0];
  JsonObject *entry = mln_cli_print_display(cli, display);
  const GError *failure = mln_job_get_error(cli->job);
  g_autoptr(GError) unsaved = NULL;

  if (failure) {
    json_object_set_string_member(json_object_get_object_member(entry, "errors"), "address",
                                  failure->message);
    if (!cli->options.json)
      mln_cli_complain(cli, "%s: %s", mln_display_get_title(display), failure->message);
  } else {
    json_object_set_string_member(entry, "note", mln_job_get_remark(cli->job));
    mln_cli_say(cli, "  %s", mln_job_get_remark(cli->job));
  }
  if (!mln_cli_save(cli, &unsaved))
    mln_cli_complain(cli, "%s", unsaved->message);
  return failure || unsaved ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  const MlnIpSettings *settings = cli->state;
  g_autofree char *text = mln_ip_settings_describe(settings);

  if (cli->targets->len != 1)
    return mln_cli_usage(error, _("An IP address is given to one display at a time"));

  MlnDisplay *display = cli->targets->pdata[0];
  if (!mln_set_ip_check(cli->engine->site, display, settings, cli->engine->demo != NULL, error))
    return MLN_EXIT_USAGE;
  if (!cli->options.yes)
    return mln_cli_usage(error,
                         _("%s would get the address %s. If that is wrong, it may have to be "
                           "corrected with the remote control. Add --yes to go ahead."),
                         mln_display_get_title(display), text);
  return mln_cli_then(cli, mln_jobs_set_ip(cli->jobs, display, settings), print_result);
}

MlnExit
mln_cli_address(MlnCli *cli, GError **error)
{
  MlnIpSettings *settings = mln_cli_set_state(cli, g_new0(MlnIpSettings, 1), g_free);

  /* The site is not saved with --model, so it would be left with the old address. */
  if (cli->options.site && cli->model)
    return mln_cli_usage(error, _("address takes --site or --model, but not both"));
  if (!mln_ip_settings_parse(cli->arguments[0], cli->options.gateway, cli->options.dns, settings,
                             error) ||
      (cli->options.site && !mln_file_check_writable(cli->options.site, error)))
    return MLN_EXIT_USAGE;
  return mln_cli_pick_targets(cli, start, error);
}
