#include "cli/invocation.h"

#include "display/traffic-text.h"
#include "report/recording.h"

#include <glib-unix.h>
#include <glib/gi18n.h>
#include <stdio.h>

static void
trace(const MlnTraffic *entry)
{
  g_autofree char *line = mln_traffic_format(entry);

  /* In cron's C locale, g_printerr() would turn both arrows into question marks. */
  (void)fprintf(stderr, "%s\n", line);
}

static void
interrupt(MlnInvocation *self)
{
  self->is_interrupted = TRUE;
  /* serve has its engine to close first. */
  if (self->running && self->kind != MLN_COMMAND_SERVE)
    mln_cli_cancel(self->running);
  if (self->channel)
    mln_channel_send(self->channel, MLN_MESSAGE_CANCEL, NULL);
}

static gboolean
on_interrupt(gpointer self)
{
  interrupt(self);
  /* With this handler removed, a second signal ends the process at once. */
  return G_SOURCE_REMOVE;
}

/* A closing terminal may send SIGHUP more than once, so the handler stays installed. */
static gboolean
on_hang_up(gpointer self)
{
  interrupt(self);
  return G_SOURCE_CONTINUE;
}

static void
on_line(MlnTerminal *terminal, const char *line)
{
  const MlnInvocation *self = (MlnInvocation *)terminal;

  if (self->running)
    mln_cli_give_line(self->running, line);
  else if (self->channel)
    mln_channel_send(self->channel, MLN_MESSAGE_LINE,
                     g_variant_new("(m@ay)", line ? g_variant_new_bytestring(line) : NULL));
}

static void
take_event(MlnInvocation *self, const char *line)
{
  g_autoptr(JsonNode) node = json_from_string(line, NULL);
  if (!node || !JSON_NODE_HOLDS_OBJECT(node))
    return;

  JsonObject *event = json_node_get_object(node);
  const char *ends = mln_json_text(event, "ends", NULL);
  char *key = g_strjoin(" ", mln_json_text(event, "address", NULL),
                        *ends ? ends : mln_json_text(event, "event", NULL), NULL);

  g_hash_table_replace(self->reported, key, g_strdup(line));
  if (*ends)
    g_hash_table_remove(self->reported, key);
  if (self->runner)
    mln_runner_start(self->runner, event, line);
}

static void
on_event(MlnTerminal *terminal, const char *line)
{
  MlnInvocation *self = (MlnInvocation *)terminal;

  if (*line) {
    take_event(self, line);
  } else if (self->kind == MLN_COMMAND_SERVE && !self->is_ready) {
    mln_cli_print(self->cli, self->url ? self->url : "ready");
    mln_cli_print(self->cli, "\n");
  }
  self->is_ready = TRUE;
  /* A watch that nobody reads has nothing left to do. */
  if (fflush(stdout) != 0 && !self->runner && self->kind == MLN_COMMAND_WATCH)
    interrupt(self);
}

GStrv
mln_invocation_list_reported(const MlnInvocation *self)
{
  g_autoptr(GStrvBuilder) lines = g_strv_builder_new();
  g_autoptr(GList) values = g_hash_table_get_values(self->reported);

  for (const GList *l = values; l; l = l->next)
    g_strv_builder_add(lines, l->data);
  return g_strv_builder_end(lines);
}

void
mln_invocation_start(MlnInvocation *self, MlnEngine *engine)
{
  self->terminal.has_ended = FALSE;
  self->running = self->kind == MLN_COMMAND_ONCE ? self->cli : mln_cli_new(&self->terminal.caller);
  if (self->running != self->cli)
    mln_cli_parse(self->running, self->line, FALSE, NULL);
  self->terminal.caller.reported = mln_invocation_list_reported(self);
  mln_cli_start(self->running, engine);
  if (self->is_interrupted)
    interrupt(self);
}

MlnExit
mln_invocation_finish(MlnInvocation *self)
{
  while (!self->terminal.has_ended)
    g_main_context_iteration(NULL, TRUE);
  if (self->running != self->cli)
    mln_cli_free(self->running);
  self->running = NULL;
  g_clear_pointer(&self->terminal.caller.reported, g_strfreev);
  return self->terminal.status;
}

static void
forget_timer(gpointer timer)
{
  *(guint *)timer = 0;
}

void
mln_invocation_pause(MlnInvocation *self, guint ms)
{
  guint timer = 0;

  timer = g_timeout_add_once(ms, forget_timer, &timer);
  while (timer && !self->is_interrupted)
    g_main_context_iteration(NULL, TRUE);
  g_clear_handle_id(&timer, g_source_remove);
}

static MlnExit
dispatch(MlnInvocation *self)
{
  const MlnOptions *options = &self->cli->options;
  g_autoptr(GError) error = NULL;

  if (options->run && !(self->runner = mln_runner_new(self->cli, options->run, &error))) {
    mln_cli_complain(self->cli, "%s", error->message);
    return MLN_EXIT_USAGE;
  }
  if (self->kind == MLN_COMMAND_SERVE)
    return mln_invocation_serve(self);
  if (mln_cli_uses_site_file(self->cli))
    return mln_invocation_run_on_site(self);
  mln_invocation_start(self, NULL);
  return mln_invocation_finish(self);
}

static MlnExit
dispatch_and_record(MlnInvocation *self)
{
  const char *path = self->cli->options.record;
  g_autoptr(GError) error = NULL;

  if (!mln_recording_check_path(path, &error)) {
    mln_cli_complain(self->cli, "%s", error->message);
    return MLN_EXIT_USAGE;
  }
  self->capture = mln_capture_new();

  MlnExit status = dispatch(self);
  g_autoptr(GArray) traffic = mln_capture_take(self->capture);
  g_clear_pointer(&self->capture, mln_capture_free);
  if (status == MLN_EXIT_USAGE && traffic->len == 0)
    return status;

  g_autofree char *text = mln_recording_to_text(traffic, NULL);
  if (traffic->len >= MLN_CAPTURE_MAX)
    mln_cli_complain(self->cli, _("The recording holds only the first %d frames"), MLN_CAPTURE_MAX);
  if (mln_recording_write(path, text, &error))
    return status;
  mln_cli_complain(self->cli, "%s", error->message);
  return MAX(status, MLN_EXIT_FAILED);
}

MlnExit
mln_invocation_run(MlnInvocation *self)
{
  self->kind = mln_cli_get_kind(self->cli);
  self->reported = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
  self->terminal.on_line = on_line;
  self->terminal.on_event = on_event;
  g_unix_signal_add(SIGINT, on_interrupt, self);
  g_unix_signal_add(SIGTERM, on_interrupt, self);
  /* If SIGHUP is already ignored, as under nohup, it stays ignored. */
  if (signal(SIGHUP, SIG_IGN) != SIG_IGN)
    g_unix_signal_add(SIGHUP, on_hang_up, self);
  if (self->kind != MLN_COMMAND_ONCE)
    (void)signal(SIGPIPE, SIG_IGN);
  if (self->cli->options.trace)
    mln_traffic_set_tap(trace);
  if (mln_cli_reads_secret(self->cli))
    mln_terminal_hide_input(&self->terminal);

  MlnExit status = self->cli->options.record ? dispatch_and_record(self) : dispatch(self);
  g_clear_pointer(&self->runner, mln_runner_free);
  g_clear_pointer(&self->files, mln_file_list_free);
  g_clear_pointer(&self->reported, g_hash_table_unref);
  return status;
}
