#include "cli/runner.h"

#include "base/text.h"

#include <glib/gi18n.h>
#include <signal.h>
#include <unistd.h>

#define AT_ONCE 8
#define WAITING_MAX 10000
#define TIMEOUT_S 60

struct MlnRunner {
  const MlnCli *cli;
  char *program;
  GQueue waiting; /* Run */
  GList *running;
};

typedef struct {
  MlnRunner *runner; /* NULL once that is gone */
  JsonObject *event;
  GBytes *line;
  GSubprocess *child;
  guint timeout;
} Run;

static void
run_free(Run *run)
{
  g_clear_handle_id(&run->timeout, g_source_remove);
  g_clear_object(&run->child);
  g_bytes_unref(run->line);
  json_object_unref(run->event);
  g_free(run);
}

/* To the program, and to all that it has started. */
static void
send_signal(const Run *run, int number)
{
  const char *pid = g_subprocess_get_identifier(run->child);

  if (pid)
    kill(-(pid_t)g_ascii_strtoll(pid, NULL, 10), number);
}

MlnRunner *
mln_runner_new(const MlnCli *cli, const char *program, GError **error)
{
  MlnRunner runner = {.cli = cli, .program = g_find_program_in_path(program)};
  g_autofree char *clean = mln_text_clean(program);

  if (runner.program)
    return g_memdup2(&runner, sizeof runner);
  mln_fail(
      error, MLN_ERROR_BAD_INPUT,
      _("“%s” is not a program that can be started. --run takes no arguments, and uses no shell"),
      clean);
  return NULL;
}

void
mln_runner_free(MlnRunner *runner)
{
  g_queue_clear_full(&runner->waiting, (GDestroyNotify)run_free);
  for (const GList *l = runner->running; l; l = l->next) {
    ((Run *)l->data)->runner = NULL;
    send_signal(l->data, SIGTERM);
  }
  g_list_free(runner->running);
  g_free(runner->program);
  g_free(runner);
}

static void start_waiting(MlnRunner *runner);

static void
on_exited(GObject *child, GAsyncResult *result, gpointer user_data)
{
  Run *run = user_data;
  MlnRunner *runner = run->runner;
  g_autoptr(GError) error = NULL;

  if (runner && !g_subprocess_wait_check_finish(run->child, result, &error))
    mln_cli_complain(runner->cli, "%s: %s", runner->program,
                     run->timeout ? error->message
                                  : _("It did not end within a minute, and was stopped"));
  if (runner)
    runner->running = g_list_remove(runner->running, run);
  run_free(run);
  if (runner)
    start_waiting(runner);
}

static void
on_timeout(gpointer data)
{
  Run *run = data;

  run->timeout = 0;
  send_signal(run, SIGKILL);
  g_subprocess_force_exit(run->child);
}

static void
lead_group(gpointer unused)
{
  setpgid(0, 0);
}

/* What it prints must not get among the events. */
static GSubprocess *
spawn(const MlnRunner *runner, JsonObject *event, GError **error)
{
  g_autoptr(GSubprocessLauncher) launcher =
      g_subprocess_launcher_new(G_SUBPROCESS_FLAGS_STDIN_PIPE);
  g_autoptr(GList) members = json_object_get_members(event);

  for (const GList *l = members; l; l = l->next) {
    g_autofree char *upper = g_ascii_strup(l->data, -1);
    g_autofree char *name = g_strconcat("MULLION_", upper, NULL);

    g_subprocess_launcher_setenv(launcher, name, json_object_get_string_member(event, l->data),
                                 TRUE);
  }
  g_subprocess_launcher_take_stdout_fd(launcher, dup(STDERR_FILENO));
  g_subprocess_launcher_set_child_setup(launcher, lead_group, NULL, NULL);
  return g_subprocess_launcher_spawn(launcher, error, runner->program, NULL);
}

static void
on_fed(GObject *pipe, GAsyncResult *result, gpointer line)
{
  g_output_stream_close(G_OUTPUT_STREAM(pipe), NULL, NULL);
  g_bytes_unref(line);
}

static void
start_waiting(MlnRunner *runner)
{
  while (runner->waiting.length > 0 && g_list_length(runner->running) < AT_ONCE) {
    Run *run = g_queue_pop_head(&runner->waiting);
    g_autoptr(GError) error = NULL;

    run->child = spawn(runner, run->event, &error);
    if (!run->child) {
      mln_cli_complain(runner->cli, "%s", error->message);
      run_free(run);
      continue;
    }
    runner->running = g_list_prepend(runner->running, run);
    run->timeout = g_timeout_add_once(TIMEOUT_S * 1000, on_timeout, run);
    g_output_stream_write_all_async(g_subprocess_get_stdin_pipe(run->child),
                                    g_bytes_get_data(run->line, NULL), g_bytes_get_size(run->line),
                                    G_PRIORITY_DEFAULT, NULL, on_fed, g_bytes_ref(run->line));
    g_subprocess_wait_check_async(run->child, NULL, on_exited, run);
  }
}

void
mln_runner_start(MlnRunner *runner, JsonObject *event, const char *line)
{
  if (runner->waiting.length == WAITING_MAX) {
    mln_cli_complain(runner->cli, _("%s cannot keep up, and misses an event"), runner->program);
    return;
  }

  Run run = {
      .runner = runner, .event = json_object_ref(event), .line = g_bytes_new(line, strlen(line))};
  g_queue_push_tail(&runner->waiting, g_memdup2(&run, sizeof run));
  start_waiting(runner);
}
