/* Hands a command to the site's owner, and shows what comes back. */

#include "cli/invocation.h"
#include "config.h"
#include "link/worker.h"
#include "owner/socket.h"
#include "owner/trace.h"

#include <glib/gi18n.h>

/* For an owner to say hello, and for serve to take a site back. */
#define ANSWER_MS 5000
/* A window marks the site a moment before it takes the socket. */
#define WINDOW_GAP_MS 60
#define LOOK_FOR_OWNER_MS 400

typedef struct {
  MlnInvocation *invocation;
  MlnChannel *channel;
  gboolean is_greeted;
  gboolean is_same_release;
  gboolean has_begun;
  gboolean is_closed;
} Connection;

static void
show(MlnCaller *caller, GVariant *body)
{
  guint32 stream;
  const char *text;

  g_variant_get(body, "(u^&ay)", &stream, &text);
  caller->write(caller, (MlnStream)stream, text);
}

static void
on_message(gpointer data, MlnMessage message, GVariant *body)
{
  Connection *connection = data;
  MlnCaller *caller = &connection->invocation->terminal.caller;
  const char *release;
  guint32 status;

  connection->has_begun |= message == MLN_MESSAGE_BEGUN;
  connection->is_closed |= message == MLN_MESSAGE_CLOSED;
  if (message == MLN_MESSAGE_HELLO) {
    g_variant_get(body, "(u&s)", NULL, &release);
    connection->is_greeted = TRUE;
    connection->is_same_release = g_str_equal(release, MLN_VERSION);
  } else if (message == MLN_MESSAGE_WRITE) {
    show(caller, body);
  } else if (message == MLN_MESSAGE_TRAFFIC && connection->invocation->capture) {
    mln_trace_unpack(body, connection->invocation->capture);
  } else if (message == MLN_MESSAGE_ASK) {
    caller->ask_for_line(caller);
  } else if (message == MLN_MESSAGE_END) {
    g_variant_get(body, "(u)", &status);
    caller->end(caller, (MlnExit)status);
  }
}

static void
connect_to_owner(Connection *connection, MlnInvocation *invocation)
{
  g_autoptr(GSocket) socket = mln_socket_connect(invocation->cli->options.site);

  *connection =
      (Connection){.invocation = invocation,
                   .channel = socket ? mln_channel_new(socket, on_message, connection) : NULL};
}

static void
hang_up(Connection *connection)
{
  g_clear_pointer(&connection->channel, mln_channel_free);
}
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC(Connection, hang_up)

static void
send_command(MlnInvocation *self)
{
  g_autofree char *language = mln_language_describe();
  g_auto(GStrv) reported = mln_invocation_list_reported(self);

  if (!self->files)
    self->files = mln_file_list_new(self->cli);
  mln_channel_send(self->channel, MLN_MESSAGE_RUN,
                   g_variant_new("(^aay@a(aymay)^ayb^as)", self->line,
                                 mln_file_list_describe(self->files), language,
                                 self->terminal.caller.has_person, reported));
}

static MlnForwarding
end_with(MlnInvocation *self, MlnExit status)
{
  self->terminal.caller.end(&self->terminal.caller, status);
  return MLN_FORWARD_ENDED;
}

static void
forget_timer(gpointer timer)
{
  *(guint *)timer = 0;
}

/* The command is sent only after the hello. So an owner that is stopped never finds, when it wakes,
 * a command that has long been run without it. */
static void
await_hello(const Connection *connection)
{
  guint timer = 0;

  timer = g_timeout_add_once(ANSWER_MS, forget_timer, &timer);
  while (timer && !connection->is_greeted && !connection->is_closed &&
         !connection->invocation->is_interrupted)
    g_main_context_iteration(NULL, TRUE);
  g_clear_handle_id(&timer, g_source_remove);
}

MlnForwarding
mln_invocation_forward(MlnInvocation *self)
{
  g_auto(Connection) connection = {0};
  gboolean is_endless = self->kind != MLN_COMMAND_ONCE;

  connect_to_owner(&connection, self);
  if (connection.channel)
    await_hello(&connection);
  if (self->is_interrupted)
    return end_with(self, is_endless ? MLN_EXIT_DONE : MLN_EXIT_FAILED);
  if (!connection.is_same_release)
    return connection.is_closed && !connection.is_greeted ? MLN_FORWARD_AGAIN
                                                          : MLN_FORWARD_NO_OWNER;

  g_clear_pointer(&self->mark, mln_mark_free);
  self->terminal.has_ended = FALSE;
  self->channel = connection.channel;
  send_command(self);
  while (!self->terminal.has_ended && !connection.is_closed &&
         !(is_endless && self->is_interrupted))
    g_main_context_iteration(NULL, TRUE);
  self->channel = NULL;
  if (is_endless && self->is_interrupted)
    return end_with(self, MLN_EXIT_DONE);
  if (self->terminal.has_ended) {
    mln_file_list_apply_umask(self->files);
    return MLN_FORWARD_ENDED;
  }
  if (is_endless || !connection.has_begun)
    return MLN_FORWARD_AGAIN;
  mln_cli_complain(
      self->cli, "%s",
      _("The program that has the site open ended in the middle of the command, which may "
        "be partly done"));
  return end_with(self, MLN_EXIT_FAILED);
}

/* How long to wait for an owner that has no socket just now. */
static guint
expected_gap_ms(const char *site)
{
  if (mln_keeper_find(site, MLN_KEEPER_WINDOW, NULL) &&
      !mln_keeper_is_ours(site, MLN_KEEPER_WINDOW))
    return 0;
  return mln_socket_has_serve(site)                    ? ANSWER_MS
         : mln_keeper_is_ours(site, MLN_KEEPER_WINDOW) ? WINDOW_GAP_MS
                                                       : 0;
}

static void
tell_who_has_site(const MlnInvocation *self)
{
  const char *site = self->cli->options.site;
  MlnKeeper keeper;

  if (!mln_keeper_find(site, MLN_KEEPER_WINDOW, &keeper) &&
      !mln_keeper_find(site, MLN_KEEPER_SERVE, &keeper))
    return;

  g_autofree char *who = mln_keeper_describe(&keeper);
  /* Translators: such as "a Mullion window (process 4711 of user ann)". */
  mln_cli_complain(self->cli,
                   _("The site is open in %s, which cannot be reached from here. This command "
                     "talks to the displays itself."),
                   who);
}

/* Watches in this process until an owner answers. TRUE if the watch has ended for good instead. */
static gboolean
watch_alone(MlnInvocation *self)
{
  g_auto(Connection) connection = {0};
  guint timer = 0;

  mln_invocation_start(self, NULL);
  while (!self->terminal.has_ended && !connection.is_same_release) {
    if (connection.is_closed)
      hang_up(&connection);
    if (!timer && !connection.channel)
      connect_to_owner(&connection, self);
    if (!timer)
      timer = g_timeout_add_once(LOOK_FOR_OWNER_MS, forget_timer, &timer);
    g_main_context_iteration(NULL, TRUE);
  }
  g_clear_handle_id(&timer, g_source_remove);

  gboolean has_ended = self->terminal.has_ended;
  mln_cli_cancel(self->running);
  has_ended |= mln_invocation_finish(self) != MLN_EXIT_DONE;
  /* A request that is under way would keep its connection open beside the owner's. */
  mln_worker_stop();
  return has_ended;
}

MlnExit
mln_invocation_run_on_site(MlnInvocation *self)
{
  const char *site = self->cli->options.site;
  gint64 since = g_get_monotonic_time();

  for (;;) {
    /* The mark comes first: either this finds an owner, or a new owner finds the mark and waits. */
    self->mark = self->mark ? self->mark : mln_mark_new(site, MLN_KEEPER_COMMAND);
    MlnForwarding result = mln_invocation_forward(self);

    if (result == MLN_FORWARD_ENDED)
      return self->terminal.status;
    if (!self->mark && result == MLN_FORWARD_AGAIN)
      since = g_get_monotonic_time();
    if (g_get_monotonic_time() <
        since + MLN_MS(result == MLN_FORWARD_AGAIN ? ANSWER_MS : expected_gap_ms(site))) {
      mln_invocation_pause(self, MLN_LOOK_AGAIN_MS);
      continue;
    }
    tell_who_has_site(self);
    if (self->kind == MLN_COMMAND_ONCE) {
      mln_invocation_start(self, NULL);
      return mln_invocation_finish(self);
    }
    if (watch_alone(self))
      return self->terminal.status;
    since = g_get_monotonic_time();
  }
}
