/* The status, repair, accept and catch-up commands. */

#include "site/intent.h"

#include "command/command.h"
#include "job/control/control.h"
#include "job/control/repair.h"

#include <glib/gi18n.h>

static gboolean
is_worth_printing(const MlnCli *cli, const MlnStep *step, guint lines)
{
  return cli->options.json || lines > 0 || mln_step_error(step);
}

static MlnExit
print_differences(const MlnCli *cli, const MlnStep *step)
{
  g_autoptr(GArray) differences = mln_intent_compare(cli->engine->site, step->display);

  if (!is_worth_printing(cli, step, differences->len))
    return MLN_EXIT_DONE;

  JsonObject *entry = mln_cli_print_display(cli, step->display);
  JsonObject *all = json_object_new();
  for (guint i = 0; i < differences->len; i++) {
    const MlnDifference *difference = &g_array_index(differences, MlnDifference, i);
    g_autofree char *sentence = mln_difference_describe(step->display, difference);
    JsonObject *pair = json_object_new();

    json_object_set_member(pair, "intended", mln_json_from_value(&difference->wanted));
    json_object_set_member(pair, "now", mln_json_from_value(&difference->now));
    json_object_set_object_member(all, difference->name, pair);
    mln_cli_say(cli, "  %s", sentence);
  }
  for (guint i = 0; cli->options.json && i < step->outcome->len; i++)
    if (!step->outcome->items[i].error)
      mln_cli_print_value(cli, entry, step->outcome->items[i].name, &step->outcome->items[i].value);
  json_object_set_object_member(entry, "differences", all);
  return mln_cli_print_errors(cli, entry, step) |
         (differences->len > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE);
}

static MlnExit
print_status(MlnCli *cli, GError **error)
{
  MlnExit status = MLN_EXIT_DONE;

  mln_cli_list_of(cli, "displays");
  for (guint i = 0; i < mln_batch_len(cli->batch); i++)
    status |= print_differences(cli, mln_batch_step(cli->batch, i));
  if (status == MLN_EXIT_DONE)
    mln_cli_say(cli, "%s", _("Everything is as intended"));
  return status;
}

static MlnExit
check(MlnCli *cli, GError **error)
{
  return mln_cli_then(cli, mln_jobs_check(cli->jobs, cli->targets), print_status);
}

/* A room controller may ask many times a second, so it is answered from the latest poll. */
MlnExit
mln_cli_status(MlnCli *cli, GError **error)
{
  if (!mln_cli_is_remote(cli))
    return mln_cli_pick_targets(cli, check, error);
  cli->batch = mln_batch_new_last_check(cli->engine->site);
  return print_status(cli, error);
}

/* Repair takes the place of a planned wall's Apply, so it has to ask what Apply asks. */
static void
tell_of_sides(const MlnCli *cli)
{
  g_autoptr(GHashTable) told = g_hash_table_new(NULL, NULL);

  for (guint i = 0; i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);
    guint tile;
    MlnWall *wall = mln_outcome_value(step->outcome, MLN_TILE_COLUMNS) ||
                            mln_outcome_value(step->outcome, MLN_TILE_ROWS)
                        ? mln_site_find_wall_of(cli->engine->site, step->display, &tile)
                        : NULL;

    if (wall && mln_wall_awaits_sides(wall) && g_hash_table_add(told, wall))
      mln_cli_complain(cli,
                       _("Look at %s: its displays may take rows for columns. If the picture is "
                         "cut up wrongly, run mullionctl wall on it with --sides swapped."),
                       mln_wall_get_name(wall));
  }
}

static MlnExit
print_repaired(MlnCli *cli, GError **error)
{
  MlnExit status = g_cancellable_is_cancelled(cli->cancellable) ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
  guint written = 0;

  mln_cli_list_of(cli, "displays");
  for (guint i = 0; i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);

    written += step->outcome->len;
    if (is_worth_printing(cli, step, step->outcome->len))
      status |= mln_cli_print_step(cli, step, TRUE);
  }
  tell_of_sides(cli);
  if (status == MLN_EXIT_DONE && written == 0)
    mln_cli_say(cli, "%s", _("Everything was as intended already"));
  return status;
}

static MlnExit
repair(MlnCli *cli, GError **error)
{
  return mln_cli_then(cli, mln_jobs_repair(cli->jobs, cli->targets), print_repaired);
}

MlnExit
mln_cli_repair(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, repair, error);
}

static MlnExit
print_accepted(MlnCli *cli, GError **error)
{
  if (mln_job_get_error(cli->job)) {
    mln_cli_complain(cli, "%s", mln_job_get_error(cli->job)->message);
    return MLN_EXIT_FAILED;
  }
  if (!mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  mln_cli_list_of(cli, "displays");
  return mln_cli_print_batch(cli, cli->batch, cli->options.json);
}

static MlnExit
accept_targets(MlnCli *cli, GError **error)
{
  return mln_cli_then(cli, mln_jobs_accept(cli->jobs, cli->targets), print_accepted);
}

MlnExit
mln_cli_accept(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, accept_targets, error);
}

static MlnExit
print_caught_up(MlnCli *cli, GError **error)
{
  if (mln_batch_len(cli->batch) == 0)
    mln_cli_say(cli, "%s", _("No display has missed a change"));
  return mln_cli_print_batch(cli, cli->batch, TRUE);
}

static MlnExit
catch_up(MlnCli *cli, GError **error)
{
  return mln_cli_then(cli, mln_jobs_catch_up(cli->jobs, cli->targets, NULL), print_caught_up);
}

MlnExit
mln_cli_catch_up(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, catch_up, error);
}
