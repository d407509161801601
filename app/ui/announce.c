#include "ui/announce.h"

#include "ui/dialogs/outcome-dialog.h"

#define OWN_WAY "mln-announce"
#define JOB "mln-job"

void
mln_announce_with(MlnJob *job, MlnAnnounceFunc func)
{
  g_object_set_data(G_OBJECT(job), OWN_WAY, func);
}

static gboolean
is_newest(MlnDesk *desk, const MlnJob *job)
{
  const MlnHistoryEntry *newest = mln_job_list_peek(desk->jobs, MLN_HISTORY_UNDO);

  return newest && newest->last == job;
}

static void
on_undo(MlnDesk *desk, AdwToast *toast)
{
  if (is_newest(desk, g_object_get_data(G_OBJECT(toast), JOB)))
    mln_job_list_undo(desk->jobs, MLN_HISTORY_UNDO);
}

static void
on_details(MlnDesk *desk, AdwToast *toast)
{
  MlnJob *job = g_object_get_data(G_OBJECT(toast), JOB);

  if (!mln_job_is_running(job))
    mln_outcome_dialog_present(desk, mln_job_get_label(job), job, MLN_OUTCOME_RETRY);
}

static void
add_button(MlnDesk *desk, AdwToast *toast, MlnJob *job, const char *label, GCallback handler)
{
  g_object_set(toast, "button-label", label, "timeout", 10, NULL);
  g_object_set_data_full(G_OBJECT(toast), JOB, g_object_ref(job), g_object_unref);
  MLN_CONNECT(toast, "button-clicked", handler, desk);
}

static void
announce_failure(MlnDesk *desk, MlnJob *job)
{
  MlnBatch *outcome = mln_job_get_outcome(job);
  const char *label = mln_job_get_label(job);
  guint failed = mln_batch_count_failed(outcome);
  gboolean is_in_view = mln_job_has_only_misses(job) ||
                        (mln_job_get_flags(job) & MLN_JOB_WATCHED && mln_batch_len(outcome) == 1);

  if (is_in_view && !(mln_job_get_flags(job) & MLN_JOB_ANNOUNCED))
    return;

  AdwToast *toast = mln_job_get_remark(job) ? mln_desk_toast(desk, "%s", mln_job_get_remark(job))
                    : mln_batch_len(outcome) == 1
                        ? mln_desk_toast(desk, "%s: %s", label,
                                         mln_step_error(mln_batch_step(outcome, 0))->message)
                        : mln_desk_toast(desk,
                                         ngettext("%s: %u display of %u failed",
                                                  "%s: %u displays of %u failed", failed),
                                         label, failed, mln_batch_len(outcome));
  add_button(desk, toast, job, _("_Details"), G_CALLBACK(on_details));
}

static void
announce_success(MlnDesk *desk, MlnJob *job)
{
  AdwToast *toast = mln_job_get_remark(job)
                        ? mln_desk_toast(desk, "%s", mln_job_get_remark(job))
                        : mln_desk_toast(desk, _("%s: done"), mln_job_get_label(job));

  if (is_newest(desk, job))
    add_button(desk, toast, job, _("_Undo"), G_CALLBACK(on_undo));
}

static void
on_ended(MlnDesk *desk, MlnJob *job)
{
  MlnAnnounceFunc own_way = g_object_steal_data(G_OBJECT(job), OWN_WAY);

  /* Whatever took its place speaks for it. */
  if (!desk->window || mln_job_get_flags(job) & MLN_JOB_LOOKS ||
      (mln_job_is_overtaken(job) && !mln_job_get_error(job)))
    return;
  if (mln_job_is_cancelled(job) && !mln_job_has_succeeded(job)) {
    mln_desk_toast(desk, _("%s: cancelled"), mln_job_get_label(job));
    return;
  }
  if (own_way && own_way(desk, job))
    return;

  if (mln_job_get_error(job))
    mln_tell(desk->window, mln_job_get_label(job), mln_job_get_error(job)->message);
  if (mln_batch_count_failed(mln_job_get_outcome(job)) > 0)
    announce_failure(desk, job);
  else if (!mln_job_get_error(job) &&
           (mln_job_get_flags(job) & MLN_JOB_ANNOUNCED || mln_job_get_remark(job)))
    announce_success(desk, job);
}

/* What the toast says of an earlier job may no longer hold. */
static void
on_started(MlnDesk *desk, MlnJob *job)
{
  if (!(mln_job_get_flags(job) & (MLN_JOB_CONTINUES | MLN_JOB_LOOKS)))
    g_signal_emit_by_name(desk, "toast", NULL);
}

void
mln_announce_jobs(MlnDesk *desk)
{
  MLN_CONNECT(desk->jobs, "started", on_started, desk);
  MLN_CONNECT(desk->jobs, "ended", on_ended, desk);
}
