/* The number command, and what other commands say about chains that need it. */

#include "base/text.h"
#include "command/command.h"
#include "job/number/numbering.h"
#include "site/swap.h"

#include <glib/gi18n.h>

typedef struct {
  MlnNumberingSpec spec;
  MlnFinder *finder;
} Numbering;

static void
numbering_free(Numbering *numbering)
{
  g_object_unref(numbering->finder);
  g_free(numbering);
}

static void
tell_command(const MlnCli *cli, const char *text, const MlnEndpoint *line)
{
  g_autofree char *where = mln_endpoint_to_string(line);

  mln_cli_complain(cli, "%s mullionctl number %s --yes", text, where);
}

static void
tell_of_run(const MlnCli *cli, const MlnJournalRun *run)
{
  g_autofree char *text = mln_chain_describe_run(run);

  mln_cli_complain(cli, "%s", text);
  tell_command(cli, _("To resume it:"), &run->line);
}

static void
tell_steps(const MlnCli *cli, const MlnChain *chain, MlnIdMethod method)
{
  MlnAddress address = {.endpoint = chain->line, .id = chain->id};
  MlnDisplay *vacant = mln_swap_find_vacant(cli->engine->site, &address, &chain->own);
  g_auto(GStrv) steps = mln_chain_list_steps(chain, method, vacant);
  g_autofree char *where = mln_address_to_string(&address);

  mln_cli_complain(cli, "%s",
                   method == MLN_IDS_BY_REMOTE ? _("To set the IDs with the remote control:")
                                               : _("To set the IDs one display at a time:"));
  for (guint i = 0; steps[i]; i++)
    mln_cli_complain(cli, "  %u. %s", i + 1, steps[i]);
  if (method == MLN_IDS_ONE_AT_A_TIME)
    mln_cli_complain(cli, "  mullionctl set monitor-id=N -d %s --yes", where);
}

static void
tell_manual_ways(const MlnCli *cli, const MlnChain *chain)
{
  tell_steps(cli, chain, MLN_IDS_BY_REMOTE);
  if (mln_chain_get_manual_method(chain) == MLN_IDS_ONE_AT_A_TIME)
    tell_steps(cli, chain, MLN_IDS_ONE_AT_A_TIME);
}

static void
tell_what_to_do(const MlnCli *cli, const MlnChain *chain)
{
  g_autofree char *where = mln_endpoint_to_string(&chain->line);
  g_autofree char *count =
      mln_chain_describe_count(chain->own.len, chain->count, chain->is_garbled);

  mln_cli_complain(cli, "%s: %s", where, count);
  if (mln_chain_get_method(chain) == MLN_IDS_BY_CHAIN)
    tell_command(cli, _("To number them in cable order:"), &chain->line);
  else
    tell_manual_ways(cli, chain);
}

MlnExit
mln_cli_lead_to_numbering(const MlnCli *cli, MlnFinder *finder)
{
  g_autoptr(GArray) chains = mln_chains_list(finder);
  g_autoptr(GArray) runs = mln_journal_list_runs(mln_job_list_get_journal(cli->jobs));
  MlnExit status = MLN_EXIT_DONE;

  for (guint i = 0; i < chains->len; i++) {
    const MlnChain *chain = &g_array_index(chains, MlnChain, i);

    if (chain->is_shared && !cli->options.json)
      tell_what_to_do(cli, chain);
    for (guint j = 0; j < runs->len; j++)
      if (chain->model->auto_id == MLN_AUTO_ID_SAMSUNG &&
          mln_endpoint_same(&g_array_index(runs, MlnJournalRun, j).line, &chain->line)) {
        tell_of_run(cli, &g_array_index(runs, MlnJournalRun, j));
        status = MLN_EXIT_FAILED;
      }
  }
  return status;
}

void
mln_cli_warn_of_numbering(const MlnCli *cli)
{
  g_autoptr(GArray) runs = mln_journal_list_runs(mln_job_list_get_journal(cli->jobs));

  for (guint i = 0; i < runs->len; i++)
    for (guint j = 0; j < cli->targets->len; j++)
      if (mln_endpoint_same(&g_array_index(runs, MlnJournalRun, i).line,
                            &mln_display_get_address(cli->targets->pdata[j])->endpoint)) {
        tell_of_run(cli, &g_array_index(runs, MlnJournalRun, i));
        break;
      }
}

static MlnExit
print_problem(const MlnCli *cli, const MlnEndpoint *line, const char *text)
{
  g_autofree char *where = mln_endpoint_to_string(line);
  JsonObject *entry = json_object_new();

  mln_cli_list_of(cli, "displays");
  json_object_set_string_member(entry, "address", where);
  json_object_set_string_member(entry, "problem", text);
  json_array_add_object_element(mln_cli_list_of(cli, "problems"), entry);
  mln_cli_complain(cli, "%s: %s", where, text);
  return MLN_EXIT_FAILED;
}

/* IDs have changed by now, so a site that cannot be saved is no bad usage. */
static MlnExit
print_search(MlnCli *cli, MlnFinder *finder, gboolean keeps)
{
  g_autoptr(GError) error = NULL;
  MlnExit status = mln_cli_print_search(cli, finder);

  if (!keeps || mln_cli_keep_search(cli, finder, &error))
    return status;
  mln_cli_complain(cli, "%s", error->message);
  return MLN_EXIT_FAILED;
}

static MlnExit
print_numbered(MlnCli *cli, GError **error)
{
  const MlnChain *chain = &((const Numbering *)cli->state)->spec.chain;
  const GError *failure = mln_job_get_error(cli->job);
  MlnFinder *search = mln_numbering_get_search(cli->job);
  MlnDisplay *new_panel = mln_numbering_get_new_panel(cli->job);
  MlnExit status = search ? print_search(cli, search, !failure) : MLN_EXIT_FAILED;
  MlnJournalRun run;

  if (new_panel)
    mln_cli_complain(cli, _("%s has a new panel, which is not set up yet"),
                     mln_display_get_title(new_panel));
  if (!failure)
    return status;
  print_problem(cli, &chain->line, failure->message);
  if (mln_journal_find_run(mln_job_list_get_journal(cli->jobs), &chain->line, &run))
    tell_of_run(cli, &run);
  else if (mln_error_is(failure, MLN_ERROR_REFUSED))
    tell_manual_ways(cli, chain);
  return MLN_EXIT_FAILED;
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  const MlnNumberingSpec *spec = &((const Numbering *)cli->state)->spec;
  g_autoptr(GError) failure = NULL;
  MlnJob *job = mln_jobs_number(cli->jobs, spec, &failure);

  if (job)
    return mln_cli_then(cli, job, print_numbered);
  return mln_error_is(failure, MLN_ERROR_BAD_INPUT)
             ? mln_cli_usage(error, "%s", failure->message)
             : print_problem(cli, &spec->chain.line, failure->message);
}

/* Behind a gateway with several makers, it is the one that shares an ID, or that --model names. */
static guint
rank(const MlnCli *cli, const MlnChain *chain)
{
  return cli->model && cli->model->codec != chain->model->codec
             ? 0
             : 1U + (chain->is_shared ? 2U : 0U) +
                   (mln_chain_get_method(chain) == MLN_IDS_BY_CHAIN ? 1U : 0U);
}

static MlnExit
choose_chain(MlnCli *cli, GError **error)
{
  Numbering *numbering = cli->state;
  MlnChain *chain = &numbering->spec.chain;
  g_autoptr(GArray) chains = mln_chains_list(numbering->finder);
  guint best = 0;
  gboolean is_tied = FALSE;
  MlnJournalRun run;

  if (g_cancellable_is_cancelled(cli->cancellable))
    return MLN_EXIT_FAILED;
  for (guint i = 0; i < chains->len; i++) {
    guint own = rank(cli, &g_array_index(chains, MlnChain, i));

    is_tied = own > best ? FALSE : is_tied || own == best;
    if (own > best)
      *chain = g_array_index(chains, MlnChain, i);
    best = MAX(best, own);
  }
  if (best == 0 && mln_journal_find_run(mln_job_list_get_journal(cli->jobs), &chain->line, &run)) {
    *chain = mln_chain_of_run(&run);
    chain->count = 0;
  } else if (best == 0) {
    if (mln_finder_get_results(numbering->finder)->len > 0)
      print_search(cli, numbering->finder, FALSE);
    return print_problem(cli, &chain->line,
                         _("No display to number was found. Only low monitor IDs were tried: give "
                           "others with --ids."));
  } else if (is_tied) {
    return mln_cli_usage(error, _("There are several chains at %s: give the port, or --model"),
                         chain->line.place);
  }
  if (mln_chain_get_method(chain) == MLN_IDS_BY_CHAIN)
    return start(cli, error);

  print_search(cli, numbering->finder, FALSE);
  print_problem(cli, &chain->line,
                _("These displays cannot number themselves. Use the remote control, and then "
                  "search again."));
  tell_what_to_do(cli, chain);
  return MLN_EXIT_FAILED;
}

static gboolean
read_place(const MlnCli *cli, MlnSearchPlace *place, GError **error)
{
  if (cli->engine->demo) {
    *place = (MlnSearchPlace){
        .endpoint = {.place = "127.0.0.1", .port = cli->engine->demo->boxed->port}};
    return !*cli->arguments ||
           mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("With --demo, number takes the boxed chain, and no place"));
  }
  if (!*cli->arguments || cli->options.displays)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Say where the chain is, as in: mullionctl number 192.0.2.10 --yes"));
  if (!mln_search_place_parse(*cli->arguments, place, error))
    return FALSE;
  if (place->count > 1)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("number takes one chain: a host or a serial port, and no range"));
  *place = (MlnSearchPlace){.endpoint = mln_search_place_nth(place, 0)};
  return TRUE;
}

MlnExit
mln_cli_number(MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  MlnSearchPlace place = {0};
  MlnJournalRun run;
  MlnIds ids;
  int first = 0;

  if (!read_place(cli, &place, error) ||
      (options->ids && !mln_ids_parse(options->ids, &ids, error)))
    return MLN_EXIT_USAGE;
  if (options->first && !mln_text_to_int(options->first, 1, MLN_NUMBERING_ID_MAX, &first))
    return mln_cli_usage(error, _("--first takes a monitor ID from 1 to %d, not “%s”"),
                         MLN_NUMBERING_ID_MAX, options->first);
  if (!options->yes)
    return mln_cli_usage(error, _("Every display on the chain gets a new monitor ID, and that "
                                  "cannot be undone. Add --yes to go ahead."));

  Numbering *numbering =
      mln_cli_set_state(cli, g_new0(Numbering, 1), (GDestroyNotify)numbering_free);
  numbering->finder = mln_finder_new();
  numbering->spec = (MlnNumberingSpec){.chain.line = place.endpoint,
                                       .first = (guint)first,
                                       .starts_over = options->start_over,
                                       .timeout_ms = cli->timeout_ms};
  if (!options->start_over &&
      mln_journal_find_run(mln_job_list_get_journal(cli->jobs), &place.endpoint, &run)) {
    numbering->spec.chain = mln_chain_of_run(&run);
    mln_cli_complain(cli, "%s", _("Resuming the numbering that had stopped"));
    return start(cli, error);
  }
  g_array_append_val(places, place);
  mln_finder_run_async(numbering->finder,
                       &(MlnSearch){.places = places,
                                    .ids = options->ids ? &ids : NULL,
                                    .timeout_ms = cli->timeout_ms},
                       cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(numbering->finder), _("Searching"), choose_chain);
}
