/* The serve command. It owns the site whenever no window does, and meanwhile watches through that
 * window, so that its events and --run go on. */

#include "cli/invocation.h"
#include "owner/host.h"
#include "owner/lender.h"
#include "owner/socket.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

/* A hand-over takes less than this. After it, serve says what it is waiting for, and looks less
 * often. */
#define QUIET_MS 2000
#define LOOK_RARELY_MS 500
/* For a window to give up the port that serve is to listen at. */
#define PORT_MS 4000

typedef struct {
  MlnInvocation *invocation;
  const char *path;
  MlnWebListener *listener;
  gint64 waiting_since;
  gboolean has_complained;
  gboolean is_wanted;
  gboolean has_left;
} Serving;

static void
on_wanted(Serving *serving)
{
  serving->is_wanted = TRUE;
}

static void
on_left(GObject *host, GAsyncResult *result, gpointer serving)
{
  ((Serving *)serving)->has_left = TRUE;
}

static void
on_trouble(const MlnCli *cli, const char *text)
{
  mln_cli_complain(cli, "%s", text);
}

/* Returns the status with which serve ends, or MLN_EXIT_LATER after a hand-over. */
static MlnExit
run_site(Serving *serving, MlnHost *host, MlnSite *site)
{
  MlnInvocation *self = serving->invocation;
  g_autoptr(MlnEngine) engine = mln_engine_new(site, MLN_ENGINE_SERVING);
  g_autoptr(MlnWeb) web = mln_web_new(engine, serving->listener);
  g_autoptr(GError) error = NULL;

  g_signal_connect_swapped(engine, "trouble", G_CALLBACK(on_trouble), self->cli);
  mln_invocation_start(self, engine);
  mln_host_open(host, engine, web);
  while (!self->terminal.has_ended && !self->is_interrupted && !serving->is_wanted)
    g_main_context_iteration(NULL, TRUE);

  serving->has_left = FALSE;
  mln_host_leave_async(host, serving->is_wanted ? MLN_LEAVE_WHEN_IDLE : MLN_LEAVE_SOON, on_left,
                       serving);
  while (!serving->has_left) {
    if (self->is_interrupted)
      mln_host_hurry(host);
    if (!mln_engine_is_owner(engine))
      mln_cli_cancel(self->running);
    g_main_context_iteration(NULL, TRUE);
  }
  g_signal_handlers_disconnect_by_data(engine, self->cli);

  MlnExit status = mln_invocation_finish(self);
  return status == MLN_EXIT_DONE && serving->is_wanted ? MLN_EXIT_LATER : status;
}

static MlnExit
own(Serving *serving, MlnHost *host)
{
  MlnInvocation *self = serving->invocation;
  gint64 give_up_at = g_get_monotonic_time() + MLN_MS(MLN_HOST_PATIENCE_MS);
  g_autoptr(GError) error = NULL;

  serving->is_wanted = FALSE;
  g_signal_connect_swapped(host, "wanted", G_CALLBACK(on_wanted), serving);
  while (mln_keeper_is_ours(serving->path, MLN_KEEPER_COMMAND) && !self->is_interrupted &&
         !serving->is_wanted && g_get_monotonic_time() < give_up_at)
    mln_invocation_pause(self, MLN_LOOK_AGAIN_MS);
  if (self->is_interrupted || serving->is_wanted)
    return MLN_EXIT_LATER;

  MlnSite *site = mln_site_open(serving->path, FALSE, &error);
  if (site) {
    MlnExit status = run_site(serving, host, site);

    serving->waiting_since = g_get_monotonic_time();
    serving->has_complained = FALSE;
    return status;
  }
  /* Once it has been ready, a file that somebody is mending must not end it. */
  if (!serving->has_complained)
    mln_cli_complain(self->cli, "%s", error->message);
  serving->has_complained = TRUE;
  return self->is_ready ? MLN_EXIT_LATER : MLN_EXIT_USAGE;
}

static MlnExit
stand_by(Serving *serving)
{
  MlnInvocation *self = serving->invocation;
  MlnForwarding result = mln_invocation_forward(self);
  MlnKeeper keeper;

  if (result == MLN_FORWARD_ENDED)
    return self->terminal.status;
  if (result == MLN_FORWARD_AGAIN)
    serving->waiting_since = g_get_monotonic_time();

  /* This user's window may be busy with its first frame before it takes the socket. */
  guint quiet_ms =
      mln_keeper_is_ours(serving->path, MLN_KEEPER_WINDOW) ? MLN_HOST_PATIENCE_MS : QUIET_MS;
  if (serving->has_complained || g_get_monotonic_time() < serving->waiting_since + MLN_MS(quiet_ms))
    return MLN_EXIT_LATER;

  g_autofree char *who = mln_keeper_find(serving->path, MLN_KEEPER_WINDOW, &keeper)
                             ? mln_keeper_describe(&keeper)
                             : g_strdup(_("another program"));
  mln_cli_complain(
      self->cli,
      _("The site is open in %s, which cannot be reached from here. It is served once that ends."),
      who);
  serving->has_complained = TRUE;
  return MLN_EXIT_LATER;
}

static gboolean
check_usage(const MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  g_autofree char *real = options->site ? mln_site_real_path(options->site) : NULL;

  if (options->displays || options->model || options->demo)
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("serve runs a whole site as it is stored, so it takes no -d, --model or --demo"));
  if (!options->site)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s needs --site FILE"), "serve");
  if (options->cert && (!options->listen || !*options->cert))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("--cert takes a file, and goes with --listen"));

  /* Without a folder there is no socket. Opening the site gives the reason. */
  g_autoptr(MlnSite) site = real ? NULL : mln_site_open(options->site, FALSE, error);
  return real || site;
}

static gboolean
check_first(const char *path, const GSocket *reservation, GError **error)
{
  MlnKeeper keeper;
  gboolean is_marked = mln_keeper_find(path, MLN_KEEPER_SERVE, &keeper);
  g_autofree char *who = is_marked ? mln_keeper_describe(&keeper) : g_strdup("mullionctl serve");

  return (reservation && !is_marked) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("The site is already being run by %s"), who);
}

static void
tell_of_listener(const MlnCli *cli, MlnWebListener *listener)
{
  if (listener->trouble)
    mln_cli_complain(cli, _("Remote access cannot start: %s"), listener->trouble);
  if (mln_web_listener_is_exposed(listener))
    mln_cli_complain(cli, "%s",
                     _("Without --cert, tokens cross the network in the clear, and anyone who can "
                       "see that traffic can use them"));
}

static void
await_port(const Serving *serving)
{
  gint64 give_up_at = g_get_monotonic_time() + MLN_MS(PORT_MS);

  while (!serving->listener->socket && mln_keeper_is_ours(serving->path, MLN_KEEPER_WINDOW) &&
         !serving->invocation->is_interrupted && g_get_monotonic_time() < give_up_at)
    mln_invocation_pause(serving->invocation, MLN_LOOK_AGAIN_MS);
}

static MlnExit
keep_serving(Serving *serving)
{
  MlnInvocation *self = serving->invocation;
  g_autoptr(MlnMark) mark = mln_mark_new(serving->path, MLN_KEEPER_SERVE);
  MlnExit status = MLN_EXIT_LATER;

  while (status == MLN_EXIT_LATER && !self->is_interrupted) {
    MlnHost *host = mln_keeper_find(serving->path, MLN_KEEPER_WINDOW, NULL)
                        ? NULL
                        : mln_host_new(serving->path, MLN_KEEPER_SERVE);

    status = host ? own(serving, host) : stand_by(serving);
    g_clear_object(&host);
    /* Where the folder takes no marks, only this pause lets a window get to the socket first. */
    if (status == MLN_EXIT_LATER)
      mln_invocation_pause(self,
                           !mark || serving->has_complained ? LOOK_RARELY_MS : MLN_LOOK_AGAIN_MS);
  }
  return status == MLN_EXIT_LATER ? MLN_EXIT_DONE : status;
}

MlnExit
mln_invocation_serve(MlnInvocation *self)
{
  const MlnOptions *options = &self->cli->options;
  g_autoptr(MlnWebListener) listener = mln_web_listener_new();
  Serving serving = {.invocation = self,
                     .path = options->site,
                     .listener = listener,
                     .waiting_since = g_get_monotonic_time()};
  g_autoptr(GSocket) reservation = serving.path ? mln_socket_reserve_for_serve(serving.path) : NULL;
  g_autoptr(GError) error = NULL;
  guint16 port = 0;
  g_autofree char *host =
      options->listen ? mln_listen_address_parse(options->listen, &port, &error) : NULL;

  if (error || !check_usage(self->cli, &error) || !check_first(serving.path, reservation, &error)) {
    mln_cli_complain(self->cli, "%s", error->message);
    return MLN_EXIT_USAGE;
  }

  /* A window that borrows the listener loads the certificate too, from another folder. */
  g_autofree char *cert = options->cert ? g_canonicalize_filename(options->cert, NULL) : NULL;
  const MlnListening fixed = {TRUE, host, port, cert ? cert : ""};
  g_autoptr(MlnLender) lender = mln_lender_new(serving.path, listener, host ? &fixed : NULL);

  if (listener->trouble)
    await_port(&serving);
  tell_of_listener(self->cli, listener);
  if (host && !listener->socket)
    return MLN_EXIT_USAGE;
  g_signal_connect_swapped(listener, "changed", G_CALLBACK(tell_of_listener), self->cli);

  g_autofree char *url = host ? mln_web_listener_get_url(listener) : NULL;
  self->url = url;
  return keep_serving(&serving);
}
