/* The dim command. */

#include "base/text.h"
#include "command/command.h"
#include "display/describe.h"
#include "job/control/control.h"
#include "site/dimming.h"

#include <glib/gi18n.h>
#include <math.h>

typedef struct {
  guint percent;
  MlnBatch *survey;
  MlnDimmer *dimmer; /* as the targets stood before they were dimmed */
} Dimming;

static void
dimming_free(Dimming *dimming)
{
  g_clear_object(&dimming->survey);
  g_clear_pointer(&dimming->dimmer, mln_dimmer_free);
  g_free(dimming);
}

static const char *
explain_doubt(const MlnDimmer *dimmer, MlnDisplay *display)
{
  for (MlnDimState state = 0; state < MLN_N_DIM_STATES; state++)
    if (g_ptr_array_find(dimmer->displays[state], display, NULL))
      return mln_dim_state_explain(state);
  return NULL;
}

static MlnExit
print_tile(const MlnCli *cli, MlnDisplay *display, const char *doubt)
{
  JsonObject *entry = mln_cli_print_display(cli, display);
  const MlnStep *step = mln_batch_find(cli->batch, display);
  g_autoptr(MlnSettings) values = step ? mln_outcome_values(step->outcome) : mln_settings_new();

  for (guint i = 0; i < values->len; i++)
    mln_cli_print_value(cli, entry, values->items[i].name, &values->items[i].value);

  MlnExit status = step ? mln_cli_print_errors(cli, entry, step) : MLN_EXIT_DONE;
  if (!doubt)
    return status;
  json_object_set_string_member(json_object_get_object_member(entry, "errors"), "white", doubt);
  if (!cli->options.json)
    mln_cli_complain(cli, "%s: %s", mln_display_get_title(display), doubt);
  return MLN_EXIT_FAILED;
}

static MlnExit
print(MlnCli *cli, GError **error)
{
  const Dimming *dimming = cli->state;
  g_autofree char *light = mln_dimmer_describe(dimming->dimmer, dimming->percent);
  MlnExit status = MLN_EXIT_DONE;

  for (guint i = 0; i < cli->targets->len; i++)
    status |= print_tile(cli, cli->targets->pdata[i],
                         explain_doubt(dimming->dimmer, cli->targets->pdata[i]));
  json_object_set_int_member(cli->output, "percent", dimming->percent);
  json_object_set_int_member(cli->output, "least-percent", dimming->dimmer->least);
  json_object_set_double_member(cli->output, "luminance",
                                round(dimming->dimmer->luminance * dimming->percent / 10) / 10);
  if (status == MLN_EXIT_DONE)
    mln_cli_say(cli, "%s", light);
  return status;
}

static MlnExit
write_light(MlnCli *cli, GError **error)
{
  Dimming *dimming = cli->state;
  const MlnDimmer *dimmer = dimming->dimmer = mln_dimmer_new(cli->engine->site, cli->targets);
  g_autofree char *names = mln_displays_describe(cli->targets);
  g_autofree char *least = mln_dimmer_describe(dimmer, dimmer->least);

  if (cli->targets->len == 0)
    return mln_cli_usage(error, _("The site has no displays"));
  if (!dimmer->limiter)
    return mln_cli_usage(error, _("Not matched for dimming: %s. Match with a sensor first."),
                         names);
  if (dimming->percent < dimmer->least)
    return mln_cli_usage(error, _("Dimming ends at %s, where %s reaches its lowest backlight"),
                         least, mln_display_get_title(dimmer->limiter));

  g_autoptr(MlnBatch) batch = mln_dimming_plan(cli->engine->site, cli->targets, dimming->percent);
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    MlnStep *step = mln_batch_step(batch, i);
    const MlnStep *read = mln_batch_find(dimming->survey, step->display);

    if (read && read->outcome->connection)
      step->failure = g_error_copy(read->outcome->connection);
  }
  mln_batch_continue(batch, dimming->survey);
  return mln_cli_then(cli, mln_jobs_set(cli->jobs, "", batch, MLN_JOB_PLAIN), print);
}

/* The reading shows whether a panel was replaced or changed. An owner that knows a display to be
 * dead does not wait for it. */
static MlnExit
survey(MlnCli *cli, GError **error)
{
  Dimming *dimming = cli->state;

  dimming->survey = mln_batch_new();
  for (guint i = 0; i < cli->targets->len; i++)
    if (!cli->is_hosted || !mln_display_get_trouble(cli->targets->pdata[i]))
      mln_batch_add(dimming->survey, cli->targets->pdata[i], NULL);
  mln_batch_survey_async(dimming->survey, mln_feature_bears_on_dimming, cli->cancellable,
                         mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(dimming->survey), _("Reading the displays"), write_light);
}

MlnExit
mln_cli_dim(MlnCli *cli, GError **error)
{
  Dimming *dimming = mln_cli_set_state(cli, g_new0(Dimming, 1), (GDestroyNotify)dimming_free);
  g_autofree char *clean = mln_text_clean(cli->arguments[0]);
  g_autofree char *digits =
      g_strndup(clean, strlen(clean) - (g_str_has_suffix(clean, "%") ? 1 : 0));
  int percent;

  if (!mln_text_to_int(digits, 1, 100, &percent))
    return mln_cli_usage(error, _("“%s” is not a percent: give a whole number from 1 to 100"),
                         clean);
  dimming->percent = (guint)percent;
  return mln_cli_pick_targets(cli, survey, error);
}
