/* The report command. */

#include "report/report.h"
#include "base/text.h"
#include "command/command.h"
#include "engine/reports/reports.h"
#include "job/wall/hand-over.h"
#include "report/logo.h"

#include <glib/gi18n.h>

typedef struct {
  gint64 since;
  GPtrArray *warned; /* the MlnWall that the user was warned of beforehand */
} Reporting;

static void
reporting_free(Reporting *reporting)
{
  g_ptr_array_unref(reporting->warned);
  g_free(reporting);
}

/* Stores --name, --client, --installer, --logo and --tolerance in the site. An empty --logo removes
 * the logo. */
static gboolean
take_terms(const MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  MlnTerms terms = mln_site_get_terms(cli->engine->site);
  g_autoptr(GBytes) logo = NULL;

  if ((options->tolerance && !mln_tolerance_parse(options->tolerance, &terms.tolerance, error)) ||
      (!mln_text_is_empty(options->logo) && !(logo = mln_logo_load(options->logo, error))))
    return FALSE;
  terms.client = options->client ? options->client : terms.client;
  terms.installer = options->installer ? options->installer : terms.installer;
  terms.logo = options->logo ? logo : terms.logo;
  if (options->tolerance || options->logo || options->client || options->installer)
    mln_site_set_terms(cli->engine->site, &terms);
  if (options->name)
    mln_site_set_name(cli->engine->site, options->name);
  return TRUE;
}

static void
warn_of_wall(const MlnCli *cli, MlnWall *wall, const char *findings)
{
  /* Translators: a wall, its verdict NOT PROVEN, and the reasons. */
  mln_cli_complain(cli, _("%s is %s: %s"), mln_wall_get_name(wall),
                   mln_wall_result_label(MLN_RESULT_NOT_PROVEN), findings);
}

/* The site's walls that hold a target. */
static GPtrArray *
list_walls(const MlnCli *cli)
{
  GPtrArray *walls = g_ptr_array_new();
  guint tile;

  for (guint i = 0; i < cli->targets->len; i++) {
    MlnWall *wall = mln_site_find_wall_of(cli->engine->site, cli->targets->pdata[i], &tile);

    if (wall && !g_ptr_array_find(walls, wall, NULL))
      g_ptr_array_add(walls, wall);
  }
  return walls;
}

/* Says what the site alone shows, before any display is read. It asks nothing, since a script may
 * be run from a terminal. */
static void
warn_beforehand(const MlnCli *cli, const GPtrArray *walls, GPtrArray *warned)
{
  for (guint i = 0; !cli->options.by_eye && i < walls->len; i++) {
    g_autoptr(MlnWallVerdict) verdict = mln_wall_judge(cli->engine->site, walls->pdata[i]);
    g_autofree char *findings = mln_wall_verdict_describe(verdict);

    if (verdict->counts[MLN_PROOF_NONE] == 0 || verdict->counts[MLN_PROOF_OUTSIDE] > 0)
      continue;
    warn_of_wall(cli, walls->pdata[i], findings);
    g_ptr_array_add(warned, g_object_ref(walls->pdata[i]));
  }
  if (warned->len > 0)
    mln_cli_complain(cli, _("To get a PASS, run measure or match on the wall first. To sign it as "
                            "matched by eye, add --by-eye."));
  if (cli->options.site && mln_text_is_empty(mln_site_get_name(cli->engine->site)))
    mln_cli_complain(cli, _("The site has no name for the report’s title. Give one with --name."));
}

static void
tell_of_walls(const MlnCli *cli, const GArray *walls)
{
  static const char *const names[] = {[MLN_RESULT_FAIL] = "fail",
                                      [MLN_RESULT_NOT_PROVEN] = "not-proven",
                                      [MLN_RESULT_BY_EYE] = "by-eye",
                                      [MLN_RESULT_PASS] = "pass"};
  const Reporting *reporting = cli->state;

  for (guint i = 0; i < walls->len; i++) {
    const MlnWallOutcome *wall = &g_array_index(walls, MlnWallOutcome, i);
    JsonObject *entry = json_object_new();

    mln_json_put_text(entry, "name", mln_wall_get_name(wall->wall));
    mln_json_put_text(entry, "verdict", names[wall->result]);
    mln_json_put_text(entry, "findings", wall->findings);
    json_array_add_object_element(mln_cli_list_of(cli, "walls"), entry);
    if (wall->result == MLN_RESULT_NOT_PROVEN && mln_report_is_pdf(cli->arguments[0]) &&
        !g_ptr_array_find(reporting->warned, wall->wall, NULL))
      warn_of_wall(cli, wall->wall, wall->findings);
  }
}

static void
tell_of_baseline(const MlnCli *cli, const MlnBaselineNews *news)
{
  static const char *const results[] = {[MLN_BASELINE_UNCHANGED] = "unchanged",
                                        [MLN_BASELINE_CHANGED] = "changed",
                                        [MLN_BASELINE_REFUSED] = "refused"};

  json_object_set_string_member(cli->output, "baseline", results[news->result]);
  if (news->text)
    mln_cli_complain(cli, "%s", mln_job_get_remark(cli->job));
}

static MlnExit
print_report(MlnCli *cli, GError **error)
{
  const MlnReportOutcome *outcome = mln_report_job_get_outcome(cli->job);
  const GError *stop = mln_job_get_error(cli->job);
  g_autoptr(GError) cause = NULL;

  if (mln_error_is_cancelled(stop))
    cause = g_error_copy(stop);
  else if (stop)
    return mln_cli_usage(error, "%s", stop->message);
  else if (mln_cli_save(cli, &cause) && cli->options.site)
    tell_of_baseline(cli, &outcome->news);
  tell_of_walls(cli, outcome->walls);
  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  return mln_cli_print_batch(cli, cli->batch, cli->options.json) |
         (cause ? MLN_EXIT_FAILED : MLN_EXIT_DONE);
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  const Reporting *reporting = cli->state;
  g_autoptr(GPtrArray) walls = list_walls(cli);
  MlnReportOrder order = {.path = cli->arguments[0],
                          .by_eye = cli->options.by_eye ? walls : NULL,
                          .is_service = cli->options.service,
                          .since = reporting->since};

  if (!take_terms(cli, error))
    return MLN_EXIT_USAGE;
  if (mln_report_is_pdf(order.path))
    warn_beforehand(cli, walls, reporting->warned);
  return mln_cli_then(
      cli, mln_history_start_report(cli->engine->history, cli->jobs, cli->targets, &order),
      print_report);
}

MlnExit
mln_cli_report(MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  Reporting *reporting =
      mln_cli_set_state(cli, g_new0(Reporting, 1), (GDestroyNotify)reporting_free);

  reporting->warned = g_ptr_array_new_with_free_func(g_object_unref);
  if (options->service && !mln_cli_has_site(cli))
    return mln_cli_usage(error, _("A service report is drawn from a site’s history: give --site"));
  if (options->since && !options->service)
    return mln_cli_usage(error, _("--since goes with --service"));
  if (!mln_report_check_path(cli->arguments[0], error) ||
      (options->since && !mln_clock_parse(options->since, &reporting->since, error)))
    return MLN_EXIT_USAGE;
  if (reporting->since > mln_clock_real())
    return mln_cli_usage(error, _("%s is in the future"), options->since);
  if (options->since)
    reporting->since = MAX(reporting->since, 1);
  return mln_cli_pick_targets(cli, start, error);
}
