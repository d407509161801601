#include "job/wall/hand-over.h"

#include "job/job-private.h"
#include "job/match/controls.h"
#include "report/report.h"
#include "site/intent.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

typedef struct {
  char *path;
  GPtrArray *by_eye;
  MlnServiceFunc list_service; /* NULL for a hand-over */
  gpointer data;
  GDestroyNotify free_data;
  MlnReportOutcome outcome;
} Reporting;

static void
wall_outcome_clear(gpointer data)
{
  MlnWallOutcome *outcome = data;

  g_object_unref(outcome->wall);
  g_free(outcome->findings);
}

static void
reporting_free(Reporting *reporting)
{
  g_free(reporting->path);
  g_ptr_array_unref(reporting->by_eye);
  if (reporting->free_data)
    reporting->free_data(reporting->data);
  g_array_unref(reporting->outcome.walls);
  g_free(reporting->outcome.news.text);
  g_free(reporting);
}

gboolean
mln_feature_bears_on_verdict(const MlnFeature *feature)
{
  return mln_feature_is_tiling(feature) || mln_feature_bears_on_white(feature) ||
         g_str_equal(feature->name, MLN_SERIAL_NUMBER);
}

static guint
count_misconfigured(MlnSite *site, MlnBatch *survey)
{
  guint count = 0;
  guint tile;

  for (guint i = 0; i < mln_batch_len(survey); i++) {
    MlnWall *wall = mln_site_find_wall_of(site, mln_batch_step(survey, i)->display, &tile);
    count += wall && mln_tiling_state(wall, tile) == MLN_TILE_DIFFERS ? 1 : 0;
  }
  return count;
}

static char *
describe_report(MlnSite *site, MlnBatch *survey)
{
  guint failed = mln_batch_count_failed(survey);
  guint wrong = count_misconfigured(site, survey);

  if (failed)
    return g_strdup_printf(ngettext("The report was saved; %u display could not be read in full",
                                    "The report was saved; %u displays could not be read in full",
                                    failed),
                           failed);
  return wrong ? g_strdup_printf(
                     ngettext("The report was saved; %u tile is in the wrong position",
                              "The report was saved; %u tiles are in the wrong position", wrong),
                     wrong)
               : g_strdup(_("The report was saved"));
}

static gboolean
write_report(Reporting *reporting, MlnSite *site, MlnBatch *survey, GError **error)
{
  g_autoptr(MlnService) service = NULL;

  if (reporting->list_service &&
      !(service = reporting->list_service(survey, reporting->data, error)))
    return FALSE;

  g_autoptr(MlnReport) report = mln_report_new(site, survey);
  report->service = service;
  mln_report_sign_by_eye(report, reporting->by_eye);
  if (!mln_report_write(report, reporting->path, error))
    return FALSE;
  g_array_set_size(reporting->outcome.walls, 0);
  for (guint i = 0; i < report->walls->len; i++) {
    const MlnReportWall *wall = report->walls->pdata[i];
    MlnWallOutcome outcome = {.wall = g_object_ref(wall->wall),
                              .result = mln_report_wall_get_result(wall),
                              .findings = mln_report_wall_describe(wall)};

    g_array_append_val(reporting->outcome.walls, outcome);
  }
  return TRUE;
}

static void
on_read(MlnJob *job, MlnBatch *survey)
{
  Reporting *reporting = job->data;
  MlnReportOutcome *outcome = &reporting->outcome;

  outcome->is_written = !g_cancellable_set_error_if_cancelled(job->cancellable, &job->error) &&
                        write_report(reporting, job->site, survey, &job->error);
  if (!outcome->is_written)
    return;

  g_autofree char *saved = describe_report(job->site, survey);
  if (!reporting->list_service) {
    MlnSiteEdit *edit = mln_site_edit_begin(job->site);

    g_free(outcome->news.text);
    outcome->news = mln_baseline_update(job->site, survey);
    mln_job_keep_edit(job, edit);
  }
  job->remark = g_strjoin(". ", saved, outcome->news.text, NULL);
}

const MlnReportOutcome *
mln_report_job_get_outcome(MlnJob *job)
{
  return &((const Reporting *)job->data)->outcome;
}

static MlnJob *
start(MlnJobList *jobs, const char *label, const GPtrArray *displays, const GPtrArray *by_eye,
      Reporting reporting)
{
  MlnJob *job = mln_job_list_make(jobs, label, MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) survey = reporting.list_service ? mln_intent_plan_survey(job->site, displays)
                                                      : mln_batch_new_for(displays, NULL);

  reporting.by_eye = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; by_eye && i < by_eye->len; i++)
    g_ptr_array_add(reporting.by_eye, g_object_ref(by_eye->pdata[i]));
  reporting.outcome.walls = g_array_new(FALSE, FALSE, sizeof(MlnWallOutcome));
  g_array_set_clear_func(reporting.outcome.walls, wall_outcome_clear);
  mln_job_set_data(job, g_memdup2(&reporting, sizeof reporting), (GDestroyNotify)reporting_free);
  mln_job_survey(job, survey, reporting.list_service ? mln_feature_is_routine : mln_feature_is_any,
                 on_read);
  return mln_job_list_add(jobs, job);
}

MlnJob *
mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path,
                   const GPtrArray *by_eye)
{
  return start(jobs, _("Hand-Over Report"), displays, by_eye, (Reporting){.path = g_strdup(path)});
}

MlnJob *
mln_jobs_service_report(MlnJobList *jobs, const GPtrArray *displays, const char *path,
                        const GPtrArray *by_eye, MlnServiceFunc list, gpointer data,
                        GDestroyNotify free_data)
{
  return start(
      jobs, _("Service Report"), displays, by_eye,
      (Reporting){
          .path = g_strdup(path), .list_service = list, .data = data, .free_data = free_data});
}
