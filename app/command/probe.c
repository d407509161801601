/* The probe command. */

#include "command/command.h"
#include "display/describe.h"
#include "job/probe/inquiry.h"
#include "report/recording.h"

#include <glib/gi18n.h>

static MlnExit
print_result(const MlnCli *cli, const MlnInquired *result)
{
  JsonObject *entry = mln_cli_print_display(cli, result->display);
  g_autofree char *summary = mln_inquired_describe(result);

  if (result->model) {
    json_object_set_string_member(entry, "model", result->model->name);
    json_object_set_int_member(entry, "asked", result->questions->len);
    json_object_set_int_member(entry, "answered", mln_questions_count_reports(result->questions));
    mln_cli_say(cli, "  %s", summary);
  }
  if (result->fits)
    json_object_set_array_member(entry, "best-fit", json_array_new());
  for (guint i = 0; result->fits && i < mln_fits_count_best(result->fits); i++)
    json_array_add_string_element(json_object_get_array_member(entry, "best-fit"),
                                  g_array_index(result->fits, MlnFit, i).table->name);
  return mln_cli_print_errors(cli, entry,
                              &(MlnStep){.display = result->display,
                                         .outcome = &(MlnOutcome){.connection = result->error}});
}

static MlnExit
save(MlnCli *cli, GError **error)
{
  const char *text = mln_inquiry_get_text(cli->state);
  MlnExit status = MLN_EXIT_DONE;

  if (g_cancellable_is_cancelled(cli->cancellable))
    return MLN_EXIT_FAILED;
  if (text && !mln_recording_write(cli->arguments[0], text, error))
    return MLN_EXIT_USAGE;
  for (guint i = 0; i < cli->targets->len; i++)
    status |= print_result(cli, mln_inquiry_get_result(cli->state, i));
  if (!text) {
    mln_cli_complain(cli, "%s", _("No display could be reached, so no report was saved"));
    return MLN_EXIT_FAILED;
  }
  mln_cli_say(cli, "%s",
              _("The report was saved, with serial numbers, addresses and names replaced."));
  return status;
}

/* It does not put back what an interrupted job has left changed, since that would be a write. */
MlnExit
mln_cli_probe(MlnCli *cli, GError **error)
{
  if (!mln_recording_check_path(cli->arguments[0], error) || !mln_cli_find_targets(cli, error))
    return MLN_EXIT_USAGE;

  MlnInquiry *inquiry =
      mln_cli_set_state(cli, mln_inquiry_new(cli->targets, cli->timeout_ms), g_object_unref);
  mln_inquiry_run_async(inquiry, cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(inquiry), _("Reading"), save);
}
