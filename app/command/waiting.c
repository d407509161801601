/* Waiting between two steps of a command, with a line of progress. */

#include "command/command-private.h"
#include "display/describe.h"
#include "display/standby.h"
#include "job/control/control.h"
#include "job/find/finder.h"
#include "job/probe/inquiry.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

#define QUIET_US G_USEC_PER_SEC
#define TICK_MS 200

static char *
describe(GObject *work)
{
  MlnBatch *batch = MLN_IS_JOB(work)     ? mln_job_get_running(MLN_JOB(work))
                    : MLN_IS_BATCH(work) ? MLN_BATCH(work)
                                         : NULL;

  if (batch)
    return g_strdup_printf("%u/%u", mln_batch_count_done(batch), mln_batch_len(batch));
  return g_strdup_printf(
      "%d%%", (int)(100 * (MLN_IS_INQUIRY(work) ? mln_inquiry_get_progress(MLN_INQUIRY(work))
                                                : mln_finder_get_progress(MLN_FINDER(work)))));
}

/* A silent display may get its whole start time, so a person is told which ones hold things up. */
static char *
describe_activity(MlnBatch *batch)
{
  g_autoptr(GPtrArray) starting = g_ptr_array_new();

  if (!mln_batch_is_writing(batch))
    return g_strdup(_("Reading"));
  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);

    if (!step->outcome && (mln_display_get_state(step->display) == MLN_STATE_STARTING ||
                           (mln_display_get_trouble(step->display) &&
                            mln_display_is_being_switched_on(step->display))))
      g_ptr_array_add(starting, step->display);
  }
  if (starting->len == 0 || starting->len + mln_batch_count_done(batch) < mln_batch_len(batch))
    return g_strdup(_("Writing"));

  g_autofree char *names = mln_displays_describe(starting);
  /* Translators: one or more displays. */
  return g_strdup_printf(_("Waiting for %s to come on"), names);
}

static gboolean
show_progress(gpointer data)
{
  MlnCli *cli = data;
  gint64 elapsed = g_get_monotonic_time() - cli->began;

  if (elapsed < QUIET_US || (MLN_IS_JOB(cli->work) && !mln_job_is_running(MLN_JOB(cli->work))))
    return G_SOURCE_CONTINUE;

  g_autoptr(MlnSpeaking) speaking = mln_language_enter(cli->caller->language);
  g_autofree char *count = describe(cli->work);
  g_autofree char *activity = cli->activity
                                  ? g_strdup(cli->activity)
                                  : describe_activity(mln_job_get_running(MLN_JOB(cli->work)));
  g_autofree char *line =
      g_strdup_printf("%s %s (%d s)", activity, count, (int)(elapsed / G_USEC_PER_SEC));
  cli->caller->write(cli->caller, MLN_STREAM_PROGRESS, line);
  return G_SOURCE_CONTINUE;
}

MlnExit
mln_cli_pause(MlnCli *cli, MlnCliFunc *on_cancel, MlnCommandFunc *next)
{
  cli->next = next;
  cli->on_cancel = on_cancel;
  if (g_cancellable_is_cancelled(cli->cancellable))
    mln_cli_cancel(cli);
  return MLN_EXIT_LATER;
}

void
mln_cli_done(GObject *source, GAsyncResult *result, gpointer cli)
{
  mln_cli_resume(cli);
}

MlnExit
mln_cli_wait(MlnCli *cli, GObject *work, const char *activity, MlnCommandFunc *next)
{
  cli->work = g_object_ref(work);
  cli->activity = activity;
  if (!cli->options.trace)
    cli->ticker = g_timeout_add(TICK_MS, show_progress, cli);
  return mln_cli_pause(cli, NULL, next);
}

void
mln_cli_end_wait(MlnCli *cli)
{
  g_autoptr(GObject) work = g_steal_pointer(&cli->work);

  cli->on_cancel = NULL;
  cli->on_line = NULL;
  if (!work)
    return;
  g_signal_handlers_disconnect_by_data(work, cli);
  g_clear_handle_id(&cli->ticker, g_source_remove);
  if (g_get_monotonic_time() - cli->began >= QUIET_US)
    cli->caller->write(cli->caller, MLN_STREAM_PROGRESS, "");
  if (MLN_IS_JOB(work)) {
    g_set_object(&cli->job, MLN_JOB(work));
    g_set_object(&cli->batch, mln_job_get_outcome(cli->job));
  } else if (MLN_IS_BATCH(work)) {
    g_set_object(&cli->batch, MLN_BATCH(work));
  }
}

static void
tell_note(MlnCli *cli, MlnDisplay *display, const char *note)
{
  mln_cli_complain(cli, "%s: %s", mln_display_get_title(display), note);
}

MlnExit
mln_cli_then_regardless(MlnCli *cli, MlnJob *job, MlnCommandFunc *next)
{
  MlnBatch *first = mln_job_get_running(job);

  cli->has_written |= !(mln_job_get_flags(job) & MLN_JOB_LOOKS);
  /* What was asked for is in the site already, and can be saved while the displays answer. */
  if (cli->has_written && cli->is_hosted)
    mln_site_flush_async(cli->engine->site, NULL, NULL);
  /* A job that writes at once has noted things already. */
  for (guint i = 0; first && i < mln_batch_len(first); i++)
    if (mln_batch_step(first, i)->note)
      tell_note(cli, mln_batch_step(first, i)->display, mln_batch_step(first, i)->note);
  g_signal_connect_swapped(job, "note", G_CALLBACK(tell_note), cli);
  g_signal_connect_swapped(job, "ended", G_CALLBACK(mln_cli_resume), cli);
  mln_cli_wait(cli, G_OBJECT(job), NULL, next);
  if (!first)
    mln_cli_resume(cli);
  return MLN_EXIT_LATER;
}

static void
cancel_job(MlnCli *cli)
{
  mln_job_cancel(MLN_JOB(cli->work));
}

MlnExit
mln_cli_then(MlnCli *cli, MlnJob *job, MlnCommandFunc *next)
{
  mln_cli_then_regardless(cli, job, next);
  return mln_cli_pause(cli, cancel_job, next);
}

MlnExit
mln_cli_survey(MlnCli *cli, MlnFeatureFilter filter, MlnCommandFunc *next)
{
  return mln_cli_then(cli, mln_jobs_survey(cli->jobs, cli->targets, filter), next);
}

MlnExit
mln_cli_read(MlnCli *cli, MlnBatch *batch, MlnCommandFunc *next)
{
  mln_batch_read_async(batch, cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(batch), _("Reading"), next);
}

gboolean
mln_cli_can_ask(const MlnCli *cli)
{
  return cli->caller->has_person && !cli->options.json;
}

void
mln_cli_read_line(MlnCli *cli, MlnCliFunc *on_line)
{
  cli->on_line = on_line;
  if (on_line && !cli->has_asked_for_line) {
    cli->has_asked_for_line = TRUE;
    cli->caller->ask_for_line(cli->caller);
  }
}

void
mln_cli_give_line(MlnCli *cli, const char *line)
{
  MlnCliFunc *on_line = g_steal_pointer(&cli->on_line);

  cli->has_asked_for_line = FALSE;
  g_free(cli->line);
  cli->line = g_strdup(line);
  if (on_line)
    on_line(cli);
}
