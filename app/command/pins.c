/* The pin commands, for displays that use Samsung's Secured Protocol. */

#include "command/command.h"
#include "link/pin-store.h"

#include <glib/gi18n.h>

static gboolean
may_have_pin(MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);

  return mln_display_get_address(display)->endpoint.kind == MLN_ENDPOINT_TCP &&
         (!model || model->codec == &mln_codec_samsung);
}

/* Drops the targets that cannot have a PIN, so that a whole site may be given. */
static gboolean
keep_possible(const MlnCli *cli, GError **error)
{
  for (guint i = cli->targets->len; i-- > 0;)
    if (!may_have_pin(cli->targets->pdata[i]))
      g_ptr_array_remove_index(cli->targets, i);
  return cli->targets->len > 0 ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("Only a Samsung on the network has a PIN"));
}

static gboolean
store(const MlnCli *cli, const MlnPin *pin, GError **error)
{
  g_autoptr(GArray) endpoints = g_array_new(FALSE, FALSE, sizeof(MlnEndpoint));

  for (guint i = 0; i < cli->targets->len; i++)
    g_array_append_vals(endpoints, &mln_display_get_address(cli->targets->pdata[i])->endpoint, 1);
  return mln_pin_store_put(endpoints, pin, error);
}

static MlnExit
print_tried(MlnCli *cli, GError **error)
{
  for (guint i = 0; i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);
    MlnPinState state = mln_pin_store_get_state(&mln_display_get_address(step->display)->endpoint);
    JsonObject *entry = mln_cli_print_display(cli, step->display);

    json_object_set_string_member(entry, "pin", mln_pin_state_name(state));
    if (state == MLN_PIN_ACCEPTED)
      mln_cli_say(cli, "  %s", _("The display has accepted the PIN"));
    else if (state == MLN_PIN_NEW && !mln_error_is(mln_step_error(step), MLN_ERROR_SECURED))
      mln_cli_say(cli, "  %s", _("The PIN is stored, but the display has not asked for it"));
    mln_cli_print_errors(cli, entry, step);
  }
  return mln_batch_count_failed(cli->batch) > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

static void
drop_outcome(GObject *display, GAsyncResult *result, gpointer unused)
{
  mln_outcome_free(mln_display_finish(MLN_DISPLAY(display), result));
}

static MlnExit
try_pin(MlnCli *cli, GError **error)
{
  MlnPin pin;

  if (mln_cli_can_ask(cli))
    mln_cli_prompt(cli, "\n");
  if (g_cancellable_is_cancelled(cli->cancellable))
    return MLN_EXIT_FAILED;
  if (!cli->line)
    return mln_cli_usage(error, _("Give the PIN on standard input"));
  if (!mln_pin_parse(cli->line, &pin, error) || !store(cli, &pin, error))
    return MLN_EXIT_USAGE;

  /* An owner may have a connection on which the old PIN was accepted. */
  for (guint i = 0; cli->is_hosted && i < cli->targets->len; i++)
    mln_display_reread_serial_async(cli->targets->pdata[i], NULL, drop_outcome, NULL);

  g_autoptr(MlnSettings) power = mln_settings_new_one(MLN_POWER, (MlnValue){0});
  g_autoptr(MlnBatch) batch = mln_batch_new_for(cli->targets, power);
  return mln_cli_read(cli, batch, print_tried);
}

MlnExit
mln_cli_pin_set(MlnCli *cli, GError **error)
{
  if (!mln_cli_find_targets(cli, error) || !keep_possible(cli, error))
    return MLN_EXIT_USAGE;
  if (mln_cli_can_ask(cli))
    mln_cli_prompt(cli, _("PIN: "));
  mln_cli_pause(cli, mln_cli_resume, try_pin);
  mln_cli_read_line(cli, mln_cli_resume);
  return MLN_EXIT_LATER;
}

MlnExit
mln_cli_pin_remove(MlnCli *cli, GError **error)
{
  return mln_cli_find_targets(cli, error) && store(cli, NULL, error) ? MLN_EXIT_DONE
                                                                     : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_pin_list(MlnCli *cli, GError **error)
{
  static const char *const labels[] = {
      [MLN_PIN_NONE] = N_("Not tried yet"), [MLN_PIN_NEW] = N_("Not tried yet"),
      [MLN_PIN_ACCEPTED] = N_("Accepted"),  [MLN_PIN_UNANSWERED] = N_("No answer"),
      [MLN_PIN_WRONG] = N_("Wrong"),        [MLN_PIN_LOCKED_OUT] = N_("Locked out")};

  if (cli->options.displays)
    return mln_cli_usage(error, _("This lists every stored PIN, so it does not take -d"));

  g_autoptr(GArray) endpoints = mln_pin_store_list(error);
  if (!endpoints)
    return MLN_EXIT_USAGE;

  JsonArray *list = mln_cli_list_of(cli, "pins");
  for (guint i = 0; i < endpoints->len; i++) {
    const MlnEndpoint *endpoint = &g_array_index(endpoints, MlnEndpoint, i);
    g_autofree char *address = mln_endpoint_to_string(endpoint);
    MlnPinState state = mln_pin_store_get_state(endpoint);
    JsonObject *entry = json_object_new();

    json_object_set_string_member(entry, "address", address);
    json_object_set_string_member(entry, "state", mln_pin_state_name(state));
    json_array_add_object_element(list, entry);
    mln_cli_say(cli, "%s  %s", address, _(labels[state]));
  }
  if (endpoints->len == 0)
    mln_cli_say(cli, "%s", _("No PIN is stored; mullionctl pin set -d ADDRESS stores one"));
  return MLN_EXIT_DONE;
}
