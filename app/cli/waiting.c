/* Waiting for work, with a line of progress on a terminal. */

#include "cli/cli.h"

#include "job/find/finder.h"

#include <glib/gi18n.h>
#include <stdio.h>
#include <unistd.h>

#define QUIET_US G_USEC_PER_SEC
#define TICK_MS 200

typedef struct {
  const MlnCli *cli;
  GObject *work;
  const char *activity;
  guint source;
  gboolean is_shown;
} Progress;

static char *
describe(GObject *work)
{
  MlnBatch *batch = MLN_IS_JOB(work)     ? mln_job_get_running(MLN_JOB(work))
                    : MLN_IS_BATCH(work) ? MLN_BATCH(work)
                                         : NULL;

  return batch ? g_strdup_printf("%u/%u", mln_batch_count_done(batch), mln_batch_len(batch))
               : g_strdup_printf("%d%%", (int)(100 * mln_finder_get_progress(MLN_FINDER(work))));
}

static gboolean
show(gpointer owner)
{
  Progress *progress = owner;
  gint64 elapsed = g_get_monotonic_time() - progress->cli->began;

  if (elapsed < QUIET_US ||
      (MLN_IS_JOB(progress->work) && !mln_job_is_running(MLN_JOB(progress->work))))
    return G_SOURCE_CONTINUE;

  g_autofree char *count = describe(progress->work);
  const char *activity = progress->activity ? progress->activity
                         : mln_batch_is_writing(mln_job_get_running(MLN_JOB(progress->work)))
                             ? _("Writing")
                             : _("Reading");
  (void)fprintf(stderr, "\r%s %s (%d s)\033[K", activity, count, (int)(elapsed / G_USEC_PER_SEC));
  progress->is_shown = TRUE;
  return G_SOURCE_CONTINUE;
}

/* A job in the background must not write over the shell's prompt. */
static gboolean
has_terminal(void)
{
  pid_t foreground = tcgetpgrp(STDERR_FILENO);

  return isatty(STDERR_FILENO) && (foreground <= 0 || foreground == getpgrp()) &&
         g_strcmp0(g_getenv("TERM"), "dumb") != 0;
}

static void
begin(Progress *progress)
{
  if (has_terminal() && !progress->cli->options.trace)
    progress->source = g_timeout_add(TICK_MS, show, progress);
}

static void
end(Progress *progress)
{
  g_clear_handle_id(&progress->source, g_source_remove);
  if (progress->is_shown)
    (void)fputs("\r\033[K", stderr);
}

void
mln_cli_done(GObject *source, GAsyncResult *result, gpointer cli)
{
  ((MlnCli *)cli)->is_waiting = FALSE;
}

void
mln_cli_wait(MlnCli *cli, GObject *work, const char *activity)
{
  Progress progress = {.cli = cli, .work = work, .activity = activity};

  begin(&progress);
  for (cli->is_waiting = TRUE; cli->is_waiting;)
    g_main_context_iteration(NULL, TRUE);
  end(&progress);
}

static void
tell_note(Progress *progress, MlnDisplay *display, const char *note)
{
  if (progress->is_shown)
    (void)fputs("\r\033[K", stderr);
  mln_cli_complain("%s: %s", mln_display_get_title(display), note);
}

MlnJob *
mln_cli_finish(MlnCli *cli, MlnJob *job)
{
  Progress progress = {.cli = cli, .work = G_OBJECT(g_object_ref(job))};
  MlnBatch *first = mln_job_get_running(job);

  cli->has_written |= !(mln_job_get_flags(job) & MLN_JOB_LOOKS);
  /* A job that writes at once has noted things already. */
  for (guint i = 0; first && i < mln_batch_len(first); i++)
    if (mln_batch_step(first, i)->note)
      tell_note(&progress, mln_batch_step(first, i)->display, mln_batch_step(first, i)->note);
  g_signal_connect_swapped(job, "note", G_CALLBACK(tell_note), &progress);
  begin(&progress);
  while (mln_job_is_running(job)) {
    if (g_cancellable_is_cancelled(cli->cancellable))
      mln_job_cancel(job);
    g_main_context_iteration(NULL, TRUE);
  }
  g_signal_handlers_disconnect_by_data(job, &progress);
  end(&progress);
  return job;
}
