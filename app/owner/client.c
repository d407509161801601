#include "owner/client.h"

#include "config.h"
#include "model/registry.h"
#include "owner/files.h"
#include "owner/trace.h"

#include <glib/gi18n.h>

struct MlnClient {
  MlnCaller caller;
  MlnClientFunc func;
  gpointer host;
  MlnClientState state;
  MlnChannel *channel; /* NULL once the other process has gone */
  GVariant *request;   /* while it is waiting */
  MlnLanguage *language;
  MlnCli *cli; /* while it is running or watching */
  MlnTrace *trace;
  gboolean is_dismissed;
};

static void
tell(MlnClient *self, MlnMessage message, GVariant *body)
{
  if (self->channel)
    mln_channel_send(self->channel, message, body);
  else if (body)
    g_variant_unref(g_variant_ref_sink(body));
}

static void
write_text(MlnCaller *caller, MlnStream stream, const char *text)
{
  MlnClient *self = (MlnClient *)caller;

  if (self->trace)
    mln_trace_catch_up(self->trace);
  tell(self, MLN_MESSAGE_WRITE, g_variant_new("(u^ay)", stream, text));
}

static void
ask_for_line(MlnCaller *caller)
{
  tell((MlnClient *)caller, MLN_MESSAGE_ASK, NULL);
}

/* The connection stays until the other process closes it, so that slow readers lose nothing. */
static void
finish(MlnClient *self, MlnExit status)
{
  if (self->trace)
    mln_trace_catch_up(self->trace);
  g_clear_pointer(&self->trace, mln_trace_free);
  g_clear_pointer(&self->cli, mln_cli_free);
  if (self->is_dismissed && self->state == MLN_CLIENT_WATCHING)
    g_clear_pointer(&self->channel, mln_channel_free);
  tell(self, MLN_MESSAGE_END, g_variant_new("(u)", status));
  self->state = self->channel ? MLN_CLIENT_IDLE : MLN_CLIENT_GONE;
}

static void
end(MlnCaller *caller, MlnExit status)
{
  MlnClient *self = (MlnClient *)caller;

  finish(self, status);
  self->func(self->host, MLN_MESSAGE_END, NULL);
}

static void
give_line(MlnCli *cli, GVariant *body)
{
  g_autoptr(GVariant) line = NULL;

  g_variant_get(body, "(m@ay)", &line);
  mln_cli_give_line(cli, line ? g_variant_get_bytestring(line) : NULL);
}

static void
on_message(gpointer data, MlnMessage message, GVariant *body)
{
  MlnClient *self = data;

  if (message == MLN_MESSAGE_RUN && self->state == MLN_CLIENT_IDLE && !self->request) {
    self->request = g_variant_ref(body);
    self->state = MLN_CLIENT_WAITING;
  }
  if (message == MLN_MESSAGE_CLOSED) {
    g_clear_pointer(&self->channel, mln_channel_free);
    self->state = self->cli ? self->state : MLN_CLIENT_GONE;
  }
  if (message == MLN_MESSAGE_CANCEL && self->state == MLN_CLIENT_WAITING)
    finish(self, MLN_EXIT_FAILED);
  /* A command whose process is killed ends as after Ctrl-C, and puts back what it must. */
  if (self->cli && (message == MLN_MESSAGE_CANCEL || message == MLN_MESSAGE_CLOSED))
    mln_cli_cancel(self->cli);
  if (self->cli && message == MLN_MESSAGE_LINE)
    give_line(self->cli, body);
  self->func(self->host, message, body);
}

MlnClient *
mln_client_new(GSocket *socket, MlnKeeperKind kind, MlnClientFunc func, gpointer host)
{
  MlnClient *self = g_new(MlnClient, 1);

  *self = (MlnClient){.caller = {.write = write_text,
                                 .ask_for_line = ask_for_line,
                                 .end = end,
                                 .by = MLN_BY_COMMAND},
                      .func = func,
                      .host = host,
                      .channel = mln_channel_new(socket, on_message, self)};
  tell(self, MLN_MESSAGE_HELLO, g_variant_new("(us)", kind, MLN_VERSION));
  return self;
}

void
mln_client_free(MlnClient *self)
{
  g_return_if_fail(!self->cli);
  g_clear_pointer(&self->channel, mln_channel_free);
  g_clear_pointer(&self->request, g_variant_unref);
  g_clear_pointer(&self->language, mln_language_free);
  g_clear_pointer(&self->caller.reported, g_strfreev);
  g_free(self);
}

MlnClientState
mln_client_get_state(const MlnClient *self)
{
  return self->state;
}

gboolean
mln_client_is_sending(const MlnClient *self)
{
  return self->channel && mln_channel_is_sending(self->channel);
}

void
mln_client_start(MlnClient *self, MlnEngine *engine)
{
  g_autofree const char **line = NULL;
  g_autoptr(GVariant) files = NULL;
  g_autoptr(GError) error = NULL;
  const char *language;

  g_variant_get(self->request, "(^a&ay@a(aymay)^&ayb^as)", &line, &files, &language,
                &self->caller.has_person, &self->caller.reported);
  self->caller.language = self->language = mln_language_new(language);
  /* A table keeps its labels in the language that it was loaded in, which must be the owner's. */
  if (self->language)
    mln_registry_models();
  self->cli = mln_cli_new(&self->caller);
  tell(self, MLN_MESSAGE_BEGUN, NULL);
  /* The other process has parsed the same words, unless it is another build of this release. */
  if (!*line || !mln_cli_parse(self->cli, line, FALSE, &error) || self->cli->options.version) {
    if (error)
      mln_cli_complain(self->cli, "%s", error->message);
    finish(self, MLN_EXIT_USAGE);
    return;
  }
  mln_files_give(self->cli, files);
  self->state =
      mln_cli_get_kind(self->cli) == MLN_COMMAND_ONCE ? MLN_CLIENT_RUNNING : MLN_CLIENT_WATCHING;
  self->trace = self->cli->options.trace || self->cli->options.record
                    ? mln_trace_new(self->cli, &self->channel)
                    : NULL;
  mln_cli_start(self->cli, engine);
}

void
mln_client_dismiss(MlnClient *self)
{
  if (!self->cli || self->is_dismissed)
    return;

  g_autoptr(MlnSpeaking) speaking = mln_language_enter(self->language);
  self->is_dismissed = TRUE;
  if (self->state == MLN_CLIENT_RUNNING)
    mln_cli_complain(
        self->cli, "%s",
        _("The program that has the site open is closing, so the command was interrupted"));
  mln_cli_cancel(self->cli);
}
