#include "ui/dialogs/announce.h"

#include "job/control/repair.h"
#include "ui/dialogs/outcome-dialog.h"
#include "ui/workspace/tellers.h"

#define OWN_WAY "mln-announce"
#define JOB "mln-job"

void
mln_announce_with(MlnJob *job, MlnAnnounceFunc func)
{
  g_object_set_data(G_OBJECT(job), OWN_WAY, func);
}

static gboolean
is_newest(MlnWorkspace *workspace, const MlnJob *job)
{
  const MlnUndoEntry *newest = mln_job_list_peek(workspace->engine->jobs, MLN_SIDE_UNDO);

  return newest && newest->last == job;
}

static void
on_undo(MlnWorkspace *workspace, AdwToast *toast)
{
  if (is_newest(workspace, g_object_get_data(G_OBJECT(toast), JOB)))
    mln_job_list_undo(workspace->engine->jobs, MLN_SIDE_UNDO);
}

static void
on_details(MlnWorkspace *workspace, AdwToast *toast)
{
  MlnJob *job = g_object_get_data(G_OBJECT(toast), JOB);

  if (!mln_job_is_running(job))
    mln_outcome_dialog_present(workspace, mln_job_get_label(job), job, MLN_OUTCOME_RETRY);
}

static void
add_button(MlnWorkspace *workspace, AdwToast *toast, MlnJob *job, const char *label,
           GCallback handler)
{
  g_object_set(toast, "button-label", label, "timeout", 10, NULL);
  g_object_set_data_full(G_OBJECT(toast), JOB, g_object_ref(job), g_object_unref);
  MLN_CONNECT(toast, "button-clicked", handler, workspace);
}

/* Such as "2 are in standby", or NULL if no display failed because of standby. */
static char *
describe_standby(MlnBatch *outcome)
{
  guint count = 0;

  for (guint i = 0; i < mln_batch_len(outcome); i++)
    count += mln_error_is(mln_step_error(mln_batch_step(outcome, i)), MLN_ERROR_STANDBY) ? 1 : 0;
  return count > 0
             ? g_strdup_printf(ngettext("%u is in standby", "%u are in standby", count), count)
             : NULL;
}

/* Whether the page itself shows every failure of @job, with its remedy. A repair that fails changes
 * nothing on the page, so it needs an answer of its own. */
static gboolean
is_told(MlnWorkspace *workspace, MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);

  for (guint i = 0; i < mln_batch_len(outcome); i++) {
    const MlnStep *step = mln_batch_step(outcome, i);

    if (step->note ||
        (mln_step_error(step) && (!mln_display_get_missed(step->display) ||
                                  !mln_tellers_cover(workspace, step->display, NULL))))
      return FALSE;
  }
  return mln_job_can_retry(job) && mln_job_has_only_misses(job) && !mln_job_get_remark(job) &&
         !mln_job_is_repair(job);
}

static void
announce_failure(MlnWorkspace *workspace, MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);
  const char *label = mln_job_get_label(job);
  guint failed = mln_batch_count_failed(outcome);
  gboolean is_in_view = mln_job_has_only_misses(job) ||
                        (mln_job_get_flags(job) & MLN_JOB_WATCHED && mln_batch_len(outcome) == 1);

  if ((is_in_view && !(mln_job_get_flags(job) & MLN_JOB_ANNOUNCED)) || is_told(workspace, job))
    return;

  g_autofree char *states = describe_standby(outcome);
  g_autofree char *count = g_strdup_printf(
      ngettext("“%s” failed on %u display of %u", "“%s” failed on %u displays of %u", failed),
      label, failed, mln_batch_len(outcome));
  g_autofree char *text = g_strjoin(" · ", count, states, NULL);
  AdwToast *toast = mln_job_get_remark(job)
                        ? mln_workspace_toast(workspace, "%s", mln_job_get_remark(job))
                    : mln_batch_len(outcome) == 1
                        ? mln_workspace_toast(workspace, "%s: %s", label,
                                              mln_step_error(mln_batch_step(outcome, 0))->message)
                        : mln_workspace_toast(workspace, "%s", text);
  add_button(workspace, toast, job, _("_Details"), G_CALLBACK(on_details));
}

static gboolean
has_notes(MlnBatch *outcome)
{
  for (guint i = 0; i < mln_batch_len(outcome); i++)
    if (mln_batch_step(outcome, i)->note)
      return TRUE;
  return FALSE;
}

static void
announce_success(MlnWorkspace *workspace, MlnJob *job)
{
  g_autofree char *text = mln_job_describe_success(job);

  if (has_notes(mln_job_get_outcome(job))) {
    /* Translators: %s is a sentence such as "“Day” was recalled on Lobby". */
    add_button(workspace, mln_workspace_toast(workspace, _("%s, with exceptions"), text), job,
               _("_Details"), G_CALLBACK(on_details));
    return;
  }

  AdwToast *toast = mln_workspace_toast(workspace, "%s", text);
  if (is_newest(workspace, job))
    add_button(workspace, toast, job, _("_Undo"), G_CALLBACK(on_undo));
}

static void
announce_temporary(MlnWorkspace *workspace, MlnJob *job)
{
  AdwToast *toast = mln_job_get_remark(job)
                        ? mln_workspace_toast(workspace, "%s", mln_job_get_remark(job))
                        : NULL;

  if (toast && has_notes(mln_job_get_outcome(job)))
    add_button(workspace, toast, job, _("_Details"), G_CALLBACK(on_details));
}

/* A script gets its own answer, and the timetable's trouble shows on the Today page. */
static gboolean
is_own(MlnJob *job)
{
  return g_str_equal(mln_job_get_by(job), MLN_BY_WINDOW);
}

static void
on_ended(MlnWorkspace *workspace, MlnJob *job)
{
  MlnAnnounceFunc own_way = g_object_steal_data(G_OBJECT(job), OWN_WAY);

  /* Read-only jobs are not announced. Nor is a job that a later job superseded, unless it had
   * another error: the later job is announced instead. */
  if (!workspace->window || !is_own(job) || mln_job_get_flags(job) & MLN_JOB_LOOKS ||
      (mln_job_is_overtaken(job) &&
       (!mln_job_get_error(job) || mln_error_is(mln_job_get_error(job), MLN_ERROR_SUPERSEDED))))
    return;
  if (mln_job_get_flags(job) & MLN_JOB_TEMPORARY) {
    announce_temporary(workspace, job);
    return;
  }
  /* A change that cannot be undone may be in doubt, which the user must hear of. */
  gboolean is_in_doubt = mln_job_get_flags(job) & MLN_JOB_UNRECORDED &&
                         mln_error_is(mln_job_get_error(job), MLN_ERROR_UNCONFIRMED);
  if (mln_job_is_cancelled(job) && !mln_job_has_succeeded(job) && !is_in_doubt) {
    mln_workspace_toast(workspace, _("“%s” was cancelled"), mln_job_get_label(job));
    return;
  }
  if (own_way && own_way(workspace, job))
    return;

  if (mln_job_get_error(job))
    mln_tell(workspace->window, mln_job_get_label(job), mln_job_get_error(job)->message);
  if (mln_batch_count_failed(mln_job_get_outcome(job)) > 0)
    announce_failure(workspace, job);
  else if (!mln_job_get_error(job) &&
           (mln_job_get_flags(job) & MLN_JOB_ANNOUNCED || mln_job_get_remark(job)))
    announce_success(workspace, job);
}

/* Dismisses the toast about an earlier job, which the new job may make untrue. */
static void
on_started(MlnWorkspace *workspace, MlnJob *job)
{
  if (!(mln_job_get_flags(job) & (MLN_JOB_CONTINUES | MLN_JOB_LOOKS | MLN_JOB_TEMPORARY)))
    g_signal_emit_by_name(workspace, "toast", NULL);
}

void
mln_announce_jobs(MlnWorkspace *workspace)
{
  MLN_CONNECT(workspace->engine->jobs, "started", on_started, workspace);
  MLN_CONNECT(workspace->engine->jobs, "ended", on_ended, workspace);
}
