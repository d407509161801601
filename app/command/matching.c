/* The measure and match commands. */

#include "job/match/matching.h"
#include "base/file.h"
#include "base/text.h"
#include "command/caller.h"
#include "display/describe.h"
#include "job/match/match.h"
#include "sensor/argyll.h"
#include "sim/sensor.h"
#include "site/store/proof-json.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

#define TRIES 3
#define CORRECTION_SIZE_MAX 8000000

typedef struct {
  MlnCli *cli;
  MlnMatchingSpec spec;
  MlnMatching *matching;
  const MlnMatchTile *asked; /* with --hands-free, the tile of the last prompt */
  gboolean has_told_of_resuming;
  gboolean has_lost_input;
} Dialogue;

static void
on_line(MlnCli *cli)
{
  Dialogue *dialogue = cli->state;

  dialogue->has_lost_input = !cli->line;
  (cli->line ? mln_matching_proceed : mln_matching_cancel)(dialogue->matching);
}

static void
ask(Dialogue *dialogue, const char *request, gboolean waits)
{
  g_autofree char *clean = mln_text_clean(request);
  g_autofree char *line = g_strconcat(clean, "\n", NULL);

  mln_cli_prompt(dialogue->cli, line);
  if (waits)
    mln_cli_read_line(dialogue->cli, on_line);
}

static void
ask_for_tile(Dialogue *dialogue, const MlnMatchTile *tile)
{
  gboolean waits = !mln_matching_get_spec(dialogue->matching)->hands_free;
  g_autofree char *address = mln_display_format_address(tile->display);
  g_autofree char *progress = mln_matching_describe_progress(dialogue->matching);
  g_autofree char *request =
      dialogue->cli->options.json
          ? g_strconcat("sensor ", address, NULL)
          /* Translators: "Measuring tile 2 of 9", and the tile. */
          : g_strdup_printf(waits ? _("%s: hold the sensor to %s, and press Enter")
                                  : _("%s: hold the sensor to %s, which blinks"),
                            progress, mln_display_get_title(tile->display));

  if (!waits && tile == dialogue->asked)
    return;
  if (mln_matching_get_advice(dialogue->matching))
    mln_cli_complain(dialogue->cli, "%s", mln_matching_get_advice(dialogue->matching));
  dialogue->asked = tile;
  ask(dialogue, request, waits);
}

/* Asks for another picture, or for the sensor at an edge. */
static void
ask_within_visit(Dialogue *dialogue, MlnMatchingStage stage)
{
  MlnMatching *matching = dialogue->matching;
  int picture = mln_matching_get_picture(matching);
  g_autofree char *edge =
      stage == MLN_MATCHING_MOVING ? mln_matching_describe_edge(matching) : NULL;
  g_autofree char *request = NULL;

  if (dialogue->cli->options.json)
    request = edge ? g_strconcat("edge ", mln_edge_name(mln_matching_get_spot(matching)), NULL)
                   : g_strdup_printf("pattern %d", picture);
  else if (edge)
    request = g_strjoin(" ", edge, _("Then press Enter."), NULL);
  else if (picture == MLN_PICTURE_WHITE)
    request = g_strdup(_("Keep the sensor still, show white, and press Enter"));
  else
    request = g_strdup_printf(_("Keep the sensor still, show %d%% gray (RGB %d), and press Enter"),
                              picture, mln_picture_to_rgb(picture));
  if (mln_matching_get_advice(matching))
    mln_cli_complain(dialogue->cli, "%s", mln_matching_get_advice(matching));
  ask(dialogue, request, TRUE);
}

static void
propose(Dialogue *dialogue)
{
  const MlnGoal *goal = mln_matching_get_goal(dialogue->matching);
  g_autofree char *text = mln_goal_describe(goal);
  g_auto(GStrv) lines = g_strsplit(text, "\n", 2);
  g_autofree char *limiter = mln_display_format_address(goal->limiter);

  dialogue->asked = NULL;
  mln_json_put_light(dialogue->cli->output, "goal", goal->white);
  mln_json_put_text(json_object_get_object_member(dialogue->cli->output, "goal"), "limited-by",
                    limiter);
  mln_json_put_light(json_object_get_object_member(dialogue->cli->output, "goal"), "grey",
                     goal->grey);
  json_object_set_int_member(json_object_get_object_member(dialogue->cli->output, "goal"),
                             "headroom-percent", (int)(goal->headroom * 100));
  if (!goal->is_possible) {
    mln_cli_complain(dialogue->cli, "%s", lines[1]);
    mln_matching_cancel(dialogue->matching);
    return;
  }
  mln_cli_say(dialogue->cli, _("Matching to %s"), lines[0]);
  mln_cli_say(dialogue->cli, "%s", lines[1]);
  mln_matching_proceed(dialogue->matching);
}

static void
on_changed(Dialogue *dialogue, MlnMatching *matching)
{
  g_autoptr(MlnSpeaking) speaking = mln_language_enter(dialogue->cli->caller->language);
  MlnMatchingStage stage = mln_matching_get_stage(matching);
  guint resumed = mln_matching_count_resumed(matching);

  mln_cli_read_line(dialogue->cli, NULL);
  if (resumed > 0 && !dialogue->has_told_of_resuming)
    mln_cli_complain(
        dialogue->cli,
        ngettext("Resuming: %u tile is measured already. --start-over measures it again.",
                 "Resuming: %u tiles are measured already. --start-over measures them again.",
                 resumed),
        resumed);
  dialogue->has_told_of_resuming = resumed > 0;
  if (stage == MLN_MATCHING_ASKING) {
    g_autofree char *request =
        g_strjoin(" ", mln_matching_get_advice(matching), _("Then press Enter."), NULL);

    ask(dialogue, request, TRUE);
  } else if (stage == MLN_MATCHING_WAITING) {
    ask_for_tile(dialogue, mln_matching_get_current(matching));
  } else if (stage == MLN_MATCHING_SHOWING || stage == MLN_MATCHING_MOVING) {
    ask_within_visit(dialogue, stage);
  } else if (stage == MLN_MATCHING_PROPOSING) {
    propose(dialogue);
  } else if (stage == MLN_MATCHING_ENDED) {
    mln_cli_resume(dialogue->cli);
  }
}

static void
say_light(const MlnCli *cli, const char *name, MlnXyz light)
{
  g_autofree char *text = light.y > 0 ? mln_xyz_describe(light) : NULL;

  if (text)
    mln_cli_say(cli, "  %s: %s", name, text);
}

static void
print_light(const MlnCli *cli, JsonObject *entry, const char *name, MlnXyz light)
{
  mln_json_put_light(entry, name, light);
  say_light(cli, name, light);
}

static void
print_detail(const MlnCli *cli, JsonObject *entry, const MlnMatchTile *tile)
{
  static const char *const names[] = {"gamma", "red-offset", "green-offset", "blue-offset"};
  MlnValue value;

  mln_json_put_detail(entry, &tile->detail);
  say_light(cli, "grey before", tile->detail.grey_before);
  say_light(cli, "grey after", tile->detail.grey_after);
  for (MlnSpot edge = 0; edge < MLN_N_EDGES; edge++)
    say_light(cli, mln_edge_name(edge), tile->detail.edges[edge]);
  for (guint i = 0; tile->detail.grey_after.y > 0 && i < G_N_ELEMENTS(names); i++)
    if (mln_display_get_value(tile->display, names[i], &value))
      mln_cli_print_value(cli, entry, names[i], &value);
}

static MlnExit
print_fault(const MlnCli *cli, JsonObject *entry, const MlnMatchTile *tile, const char *name,
            const char *fault)
{
  if (!fault)
    return MLN_EXIT_DONE;
  json_object_set_string_member(json_object_get_object_member(entry, "errors"), name, fault);
  if (!cli->options.json)
    mln_cli_complain(cli, "%s: %s", mln_display_get_title(tile->display), fault);
  return MLN_EXIT_FAILED;
}

static MlnExit
print_tile(const MlnCli *cli, MlnMatching *matching, const MlnMatchTile *tile)
{
  JsonObject *entry = mln_cli_print_display(cli, tile->display);
  const MlnModel *model = mln_display_get_model(tile->display);
  gboolean is_away = tile->error && mln_display_get_trouble(tile->display);
  g_autofree char *fault = mln_matching_describe_fault(matching, tile);
  g_autofree char *grey_fault = mln_matching_describe_grey_fault(matching, tile);
  MlnValue value;

  print_light(cli, entry, "before", tile->before);
  print_light(cli, entry, "after", tile->after);
  print_detail(cli, entry, tile);
  for (guint i = 0; tile->after.y > 0 && i < model->n_features; i++)
    if (mln_feature_is_matching(&model->features[i]) &&
        mln_display_get_value(tile->display, model->features[i].name, &value))
      mln_cli_print_value(cli, entry, model->features[i].name, &value);

  MlnExit status = print_fault(cli, entry, tile, is_away ? "connection" : "white", fault);
  return status | print_fault(cli, entry, tile, "grey", grey_fault);
}

static MlnExit
conclude(MlnCli *cli, GError **error)
{
  const Dialogue *dialogue = cli->state;
  const GError *stop = mln_matching_get_error(dialogue->matching);
  g_autofree char *result = mln_matching_describe_result(dialogue->matching);
  g_autofree char *detail = stop ? NULL : mln_matching_describe_detail(dialogue->matching);
  g_autoptr(GError) unsaved = NULL;
  MlnExit status = stop ? MLN_EXIT_FAILED : MLN_EXIT_DONE;

  if (!mln_matching_has_begun(dialogue->matching) &&
      (mln_error_is(stop, MLN_ERROR_NO_SENSOR) || mln_error_is(stop, MLN_ERROR_PORT_BUSY)))
    return mln_cli_usage(error, "%s", stop->message);
  for (guint i = 0; i < cli->targets->len; i++)
    status |= print_tile(cli, dialogue->matching,
                         mln_matching_find(dialogue->matching, cli->targets->pdata[i]));
  if (stop)
    mln_cli_complain(
        cli,
        mln_matching_get_spec(dialogue->matching)->adjusts ? _("Nothing was matched: %s") : "%s",
        dialogue->has_lost_input ? _("Standard input ended before the last tile") : stop->message);
  else if (cli->targets->len > 1 || mln_matching_get_spec(dialogue->matching)->adjusts)
    mln_cli_say(cli, "%s", result);
  if (detail)
    mln_cli_say(cli, "%s", detail);
  if (!mln_cli_save(cli, &unsaved))
    mln_cli_complain(cli, "%s", unsaved->message);
  return unsaved ? MLN_EXIT_FAILED : status;
}

static gboolean
read_options(const MlnCli *cli, MlnMatchingSpec *spec, GError **error)
{
  const MlnOptions *options = &cli->options;
  g_autoptr(GBytes) correction =
      options->correction ? mln_file_read(options->correction, CORRECTION_SIZE_MAX, error) : NULL;

  if (options->correction && !correction)
    return mln_file_blame(error, options->correction);
  return (!options->white || mln_white_parse(options->white, &spec->wish.white, error)) &&
         (!options->luminance ||
          mln_wish_parse_luminance(&spec->wish, options->luminance, error)) &&
         (!options->grey || mln_grey_parse(options->grey, &spec->grey, error)) &&
         (!options->tolerance ||
          mln_tolerance_parse(options->tolerance, &spec->tolerance, error)) &&
         (!options->site || mln_file_check_writable(options->site, error));
}

static void
cancel(MlnCli *cli)
{
  mln_matching_cancel(((Dialogue *)cli->state)->matching);
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  Dialogue *dialogue = cli->state;

  if (cli->targets->len == 0)
    return mln_cli_usage(error, _("The site has no displays"));
  if (dialogue->spec.edges && !mln_displays_have_seams(cli->engine->site, cli->targets))
    return mln_cli_usage(
        error, _("--edges needs displays that hang next to others on a wall of the site"));
  dialogue->matching = mln_matching_start(cli->jobs, cli->targets, &dialogue->spec);
  g_signal_connect_swapped(dialogue->matching, "changed", G_CALLBACK(on_changed), dialogue);
  if (mln_matching_get_stage(dialogue->matching) == MLN_MATCHING_ENDED)
    return conclude(cli, error);
  return mln_cli_pause(cli, cancel, conclude);
}

static void
dialogue_free(Dialogue *dialogue)
{
  if (dialogue->matching)
    g_signal_handlers_disconnect_by_data(dialogue->matching, dialogue);
  g_clear_object(&dialogue->matching);
  g_object_unref(dialogue->spec.sensor);
  g_free(dialogue);
}

static MlnExit
run(MlnCli *cli, gboolean adjusts, GError **error)
{
  const MlnOptions *options = &cli->options;
  Dialogue *dialogue = mln_cli_set_state(cli, g_new0(Dialogue, 1), (GDestroyNotify)dialogue_free);

  dialogue->cli = cli;
  dialogue->spec = (MlnMatchingSpec){
      .sensor = cli->engine->demo
                    ? MLN_SENSOR(mln_sim_sensor_new(cli->engine->demo->panels, 1))
                    : mln_spotread_new(&(MlnArgyllChoice){.display_type = options->display_type,
                                                          .correction = options->correction}),
      .adjusts = adjusts,
      .hands_free = options->hands_free,
      .starts_over = options->start_over,
      .edges = options->edges,
      .tries = TRIES,
      .tolerance = mln_site_get_terms(cli->engine->site).tolerance};
  return read_options(cli, &dialogue->spec, error) ? mln_cli_pick_targets(cli, start, error)
                                                   : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_measure(MlnCli *cli, GError **error)
{
  return run(cli, FALSE, error);
}

MlnExit
mln_cli_match(MlnCli *cli, GError **error)
{
  return run(cli, TRUE, error);
}
