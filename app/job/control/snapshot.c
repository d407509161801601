#include "job/control/snapshot.h"

#include "job/job-private.h"
#include "site/fuller.h"

#include <glib/gi18n.h>

typedef struct {
  char *name;
  MlnCategories categories;
} Taking;

static void
taking_free(Taking *taking)
{
  g_free(taking->name);
  g_free(taking);
}

static char *
describe_saving(const MlnSnapshot *snapshot, guint failed, const char *kept)
{
  g_autofree char *saved =
      failed && !kept
          ? g_strdup_printf(ngettext("“%s” was saved, but %u display could not be read in full",
                                     "“%s” was saved, but %u displays could not be read in full",
                                     failed),
                            snapshot->name, failed)
          : g_strdup_printf(_("“%s” was saved"), snapshot->name);

  return mln_snapshot_is_baseline(snapshot)
             ? g_strjoin(". ", saved, _("It is the new baseline snapshot"), kept, NULL)
             : g_strjoin(". ", saved, kept, NULL);
}

static void
on_read(MlnJob *job, MlnBatch *survey)
{
  const Taking *taking = job->data;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new(taking->name, survey, taking->categories);
  g_autoptr(GPtrArray) earlier = mln_site_list_namesakes(job->site, snapshot->name);
  g_autoptr(GPtrArray) kept =
      mln_snapshot_keep_fuller(snapshot, survey, taking->categories, earlier);
  g_autofree char *remark = mln_job_is_cancelled(job) ? NULL : mln_kept_describe(kept);

  /* Do not replace an earlier snapshot of this name with a cancelled one, or with one in which no
   * display was read. */
  if (snapshot->entries->len == kept->len || mln_job_is_cancelled(job)) {
    g_autofree char *text = g_strjoin(". ", _("No snapshot was saved"), remark, NULL);

    mln_fail(&job->error, MLN_ERROR_UNCONFIRMED, "%s", text);
    return;
  }

  MlnSiteEdit *edit = mln_site_edit_begin(job->site);
  snapshot->is_scene = FALSE;
  mln_site_add_snapshot(job->site, snapshot);
  mln_job_keep_edit(job, edit);
  job->remark = describe_saving(snapshot, mln_batch_count_failed(survey), remark);
}

void
mln_job_go_on_with_snapshot(MlnJob *job, const GPtrArray *displays, const char *name,
                            MlnCategories categories)
{
  g_autoptr(MlnBatch) survey = mln_batch_new_for(displays, NULL);
  g_autoptr(MlnSettings) names =
      categories == MLN_CATEGORY_ALL ? NULL : mln_categories_list_names(categories);
  Taking taking = {.name = g_strdup(name), .categories = categories};

  mln_job_set_data(job, g_memdup2(&taking, sizeof taking), (GDestroyNotify)taking_free);
  if (names)
    mln_batch_limit_survey(survey, names);
  mln_job_survey(job, survey, names ? mln_feature_is_routine_setting : mln_feature_is_setting,
                 on_read);
}

MlnJob *
mln_jobs_take_snapshot(MlnJobList *jobs, const GPtrArray *displays, const char *name)
{
  MlnJob *job = mln_job_list_make(jobs, _("New Snapshot"), MLN_JOB_ANNOUNCED);

  mln_job_go_on_with_snapshot(job, displays, name, MLN_CATEGORY_ALL);
  return mln_job_list_add(jobs, job);
}
