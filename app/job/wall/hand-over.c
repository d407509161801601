#include "job/wall/hand-over.h"

#include "job/job-private.h"
#include "report/report.h"
#include "site/tiling.h"

#include <glib/gi18n.h>

typedef struct {
  char *path;
  MlnBaselineNews news;
} HandOver;

static void
hand_over_free(HandOver *hand_over)
{
  g_free(hand_over->path);
  g_free(hand_over->news.text);
  g_free(hand_over);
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
  return wrong ? g_strdup_printf(ngettext("The report was saved; %u tile is not set up as drawn",
                                          "The report was saved; %u tiles are not set up as drawn",
                                          wrong),
                                 wrong)
               : g_strdup(_("The report was saved"));
}

static void
on_read(MlnJob *job, MlnBatch *survey)
{
  HandOver *hand_over = job->data;

  if (g_cancellable_set_error_if_cancelled(job->cancellable, &job->error) ||
      !mln_report_write(job->site, survey, hand_over->path, &job->error))
    return;

  g_autofree char *saved = describe_report(job->site, survey);
  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  g_free(hand_over->news.text);
  hand_over->news = mln_baseline_update(job->site, survey);
  mln_job_keep_edit(job, edit);
  job->remark = g_strjoin(". ", saved, hand_over->news.text, NULL);
}

const MlnBaselineNews *
mln_hand_over_get_news(MlnJob *job)
{
  return &((const HandOver *)job->data)->news;
}

MlnJob *
mln_jobs_hand_over(MlnJobList *jobs, const GPtrArray *displays, const char *path)
{
  MlnJob *job = mln_job_list_make(jobs, _("Hand-Over Report"), MLN_JOB_ANNOUNCED);
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  HandOver hand_over = {.path = g_strdup(path)};

  mln_job_set_data(job, g_memdup2(&hand_over, sizeof hand_over), (GDestroyNotify)hand_over_free);
  mln_job_survey(job, survey, mln_feature_is_any, on_read);
  return mln_job_list_add(jobs, job);
}
