/* The life of a command: its site is opened, its steps run, and the displays finish. */

#include "base/file.h"
#include "command/command-private.h"
#include "model/registry.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

MlnCli *
mln_cli_new(MlnCaller *caller)
{
  MlnCli cli = {.caller = caller,
                .targets = g_ptr_array_new_with_free_func(g_object_unref),
                .cancellable = g_cancellable_new(),
                .began = g_get_monotonic_time(),
                .output = json_object_new()};

  return g_memdup2(&cli, sizeof cli);
}

void
mln_cli_free(MlnCli *cli)
{
  mln_cli_set_state(cli, NULL, NULL);
  mln_cli_end_loans(cli);
  g_clear_pointer(&cli->redirections, g_ptr_array_unref);
  g_clear_object(&cli->bypassed);
  mln_options_clear(&cli->options);
  g_strfreev(cli->words);
  g_free(cli->line);
  g_clear_error(&cli->refusal);
  g_clear_object(&cli->job);
  g_clear_object(&cli->batch);
  g_ptr_array_unref(cli->targets);
  if (cli->jobs)
    g_signal_handlers_disconnect_by_data(cli->jobs, cli);
  g_clear_object(&cli->jobs);
  g_clear_object(&cli->newest);
  if (cli->engine)
    g_signal_handlers_disconnect_by_data(cli->engine->history, cli);
  g_clear_object(&cli->engine);
  json_object_unref(cli->output);
  g_object_unref(cli->cancellable);
  g_free(cli);
}

gpointer
mln_cli_set_state(MlnCli *cli, gpointer state, GDestroyNotify free_state)
{
  if (cli->state)
    cli->free_state(cli->state);
  cli->free_state = free_state;
  return cli->state = state;
}

gboolean
mln_cli_save(MlnCli *cli, GError **error)
{
  cli->has_written = FALSE;
  return mln_site_save(cli->engine->site, error);
}

gboolean
mln_cli_save_or_undo(MlnCli *cli, GError **error)
{
  if (mln_cli_save(cli, error))
    return TRUE;
  if (cli->newest)
    mln_job_undo_edits(cli->newest);
  return FALSE;
}

static void
on_job_started(MlnCli *cli, MlnJob *job)
{
  g_set_object(&cli->newest, job);
}

static void
on_history_trouble(const MlnCli *cli, const char *text)
{
  mln_cli_complain(cli, "%s", text);
}

/* The owner's site must have what a script has just written to the file. If the file cannot be
 * read, the command finds that out for itself, as it does without an owner. A command that needs a
 * site of its own still shares the owner's connections. Remote requests come too often to look at
 * the file each time, and the owner follows it anyway. */
static void
choose_engine(MlnCli *cli)
{
  gboolean is_fresh = mln_cli_is_remote(cli) || mln_site_refresh(cli->engine->site);

  cli->is_hosted =
      (is_fresh || mln_cli_get_kind(cli) != MLN_COMMAND_ONCE) && !mln_cli_needs_own_site(cli);
  if (cli->is_hosted)
    return;
  cli->bypassed = g_steal_pointer(&cli->engine);
  if (is_fresh)
    mln_site_flush(cli->bypassed->site, NULL);
}

static MlnExit
begin(MlnCli *cli, GError **error)
{
  MlnSiteUse use = cli->options.plan && cli->command->site == MLN_SITE_OPTIONAL
                       ? MLN_SITE_NEEDED_MAY_BE_NEW
                       : cli->command->site;
  gboolean may_be_new = use == MLN_SITE_MAY_BE_NEW || use == MLN_SITE_NEEDED_MAY_BE_NEW;

  if (cli->options.model && !(cli->model = mln_registry_find(cli->options.model, error)))
    return MLN_EXIT_USAGE;
  if (cli->engine)
    choose_engine(cli);
  if (cli->engine ? may_be_new && !mln_file_check_writable(cli->options.site, error)
                  : !mln_cli_open_site(cli, may_be_new, error))
    return MLN_EXIT_USAGE;
  if ((use == MLN_SITE_NEEDED || use == MLN_SITE_NEEDED_MAY_BE_NEW) && !mln_cli_has_site(cli))
    return mln_cli_usage(error, _("%s needs --site FILE"),
                         cli->options.plan ? "--plan" : cli->command->name);
  /* serve hears of it from its engine. */
  if (mln_cli_get_kind(cli) != MLN_COMMAND_SERVE)
    g_signal_connect_swapped(cli->engine->history, "trouble", G_CALLBACK(on_history_trouble), cli);
  cli->jobs = mln_job_list_new_for(cli->engine->jobs, cli->caller->by);
  g_signal_connect_swapped(cli->jobs, "started", G_CALLBACK(on_job_started), cli);
  if (cli->options.plan)
    mln_job_list_set_planning(cli->jobs, MLN_PLANNING_ALL);
  mln_timekeeper_look_now(cli->engine->timekeeper);
  mln_job_list_reserve_order(cli->jobs);
  return cli->command->run(cli, error);
}

static MlnExit
conclude(MlnCli *cli, GError **error)
{
  gboolean is_overtaken = cli->job && mln_job_is_overtaken(cli->job);

  for (guint i = 0; i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);

    if (mln_step_error(step))
      mln_cli_complain(cli, "%s: %s", mln_display_get_title(step->display),
                       mln_step_error(step)->message);
  }
  if (is_overtaken) {
    mln_cli_complain(cli, "%s", _("A newer request took over some of these settings"));
    json_object_set_boolean_member(cli->output, "overtaken", TRUE);
  }
  if (cli->status != MLN_EXIT_USAGE && cli->options.json && !cli->has_streamed) {
    g_autofree char *text = mln_json_to_text(cli->output);
    mln_cli_print(cli, text);
  }
  return is_overtaken || mln_batch_count_failed(cli->batch) > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

/* Tells the targets to save the settings that they would lose at power-off, and
 * waits out any pause that they need after their last command, unless an owner keeps track of it.
 */
static MlnExit
let_displays_finish(MlnCli *cli, GError **error)
{
  g_autoptr(MlnBatch) batch = mln_batch_new();

  if (cli->bypassed)
    mln_site_refresh(cli->bypassed->site);
  for (guint i = 0; i < cli->targets->len; i++) {
    const MlnModel *model = mln_display_get_model(cli->targets->pdata[i]);

    if (model && (model->gap_ms || model->save) &&
        (mln_display_get_last_answer(cli->targets->pdata[i]) ||
         mln_display_get_status(cli->targets->pdata[i])->state != MLN_STATE_CONNECTING))
      mln_batch_add(batch, cli->targets->pdata[i], NULL);
  }
  mln_batch_flush_async(batch,
                        !cli->engine->demo && !cli->is_hosted && !cli->bypassed &&
                            !g_cancellable_is_cancelled(cli->cancellable),
                        NULL, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(batch), _("Letting the displays finish"), conclude);
}

/* The command's own work is done by now, so a failure to save does not change its exit status. */
static void
on_flushed(GObject *site, GAsyncResult *result, gpointer user_data)
{
  MlnCli *cli = user_data;
  g_autoptr(MlnSpeaking) speaking = mln_language_enter(cli->caller->language);
  g_autoptr(GError) error = NULL;

  if (!mln_site_flush_finish(result, &error))
    mln_cli_complain(cli, _("What was asked for could not be saved in the site: %s"),
                     error->message);
  mln_cli_resume(cli);
}

static void
wind_up(MlnCli *cli)
{
  if (!cli->has_written) {
    let_displays_finish(cli, NULL);
    return;
  }
  mln_cli_pause(cli, NULL, let_displays_finish);
  mln_site_flush_async(cli->engine->site, on_flushed, cli);
}

static gboolean
take_step(gpointer data)
{
  MlnCli *cli = data;
  MlnCommandFunc *step = g_steal_pointer(&cli->next);
  g_autoptr(GError) error = NULL;

  cli->resuming = 0;
  mln_cli_end_wait(cli);

  MlnSpeaking *speaking = mln_language_enter(cli->caller->language);
  MlnExit status = step(cli, &error);
  gboolean is_over = status != MLN_EXIT_LATER && (step == conclude || !cli->jobs);

  if (error) {
    mln_cli_complain(cli, "%s", error->message);
    cli->refusal = g_steal_pointer(&error);
  }
  if (status != MLN_EXIT_LATER)
    cli->status = MAX(cli->status, status);
  if (status != MLN_EXIT_LATER && !is_over)
    wind_up(cli);
  g_clear_pointer(&speaking, mln_language_leave);
  if (is_over)
    cli->caller->end(cli->caller, cli->status);
  return G_SOURCE_REMOVE;
}

void
mln_cli_resume(MlnCli *cli)
{
  if (cli->next && !cli->resuming)
    cli->resuming = g_idle_add_full(G_PRIORITY_DEFAULT, take_step, cli, NULL);
}

void
mln_cli_start(MlnCli *cli, MlnEngine *engine)
{
  g_set_object(&cli->engine, engine);
  cli->next = begin;
  mln_cli_resume(cli);
}

void
mln_cli_cancel(MlnCli *cli)
{
  MlnCliFunc *on_cancel = g_steal_pointer(&cli->on_cancel);

  g_cancellable_cancel(cli->cancellable);
  if (on_cancel)
    on_cancel(cli);
}
