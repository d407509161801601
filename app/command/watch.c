/* The watch command. */

#include "base/text.h"
#include "command/command.h"
#include "command/runner.h"
#include "display/describe.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>
#include <signal.h>
#include <stdio.h>

#define INTERVAL_S 60
#define INTERVAL_MAX_S 86400
#define HOT 60

typedef struct {
  MlnCli *cli;
  int interval;
  int hot;
  MlnRunner *runner; /* may be NULL */
  GPtrArray *watched;
  guint retargeting;
} Watching;

static void
on_alert(Watching *watching, MlnDisplay *display, const MlnAlert *alert)
{
  g_autoptr(GDateTime) now = mln_clock_local();
  g_autoptr(JsonObject) event = json_object_new();
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), event);
  g_autofree char *time = g_date_time_format(now, "%FT%T%:z");
  g_autofree char *address = mln_display_format_address(display);
  g_autofree char *message = mln_text_clean(alert->text);
  const char *name = mln_alert_get_event(alert);

  json_object_set_string_member(event, "time", time);
  json_object_set_string_member(event, "event", name);
  json_object_set_string_member(event, "address", address);
  json_object_set_string_member(event, "name", mln_display_get_field(display, MLN_FIELD_NAME));
  json_object_set_string_member(event, "message", message);
  if (alert->has_ended)
    json_object_set_string_member(event, "ends", mln_trouble_name(alert->trouble));

  g_autofree char *json = json_to_string(node, FALSE);
  g_autofree char *line = g_strconcat(json, "\n", NULL);
  if (watching->cli->options.json)
    mln_cli_print(watching->cli, line);
  mln_cli_say(watching->cli, "%s  %s  %s: %s", time, name, mln_display_get_title(display), message);
  if (watching->runner)
    mln_runner_start(watching->runner, event, line);
  if (fflush(stdout) != 0 && !watching->runner)
    mln_cli_resume(watching->cli);
}

static void
watch_only(Watching *watching, GPtrArray *displays)
{
  if (displays->len == 0 && (!watching->watched || watching->watched->len > 0))
    mln_cli_complain(watching->cli, "%s",
                     _("There is no display to watch until the site gains one"));
  g_clear_pointer(&watching->watched, g_ptr_array_unref);
  watching->watched = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; i < displays->len; i++)
    g_ptr_array_add(watching->watched, g_object_ref(displays->pdata[i]));
  mln_rounds_set_displays(watching->cli->engine->rounds, displays);
}

/* Works out again which displays the -d options refer to. If a name no longer matches anything, the
 * displays watched so far stay watched, because it may only have been renamed. */
static void
retarget(gpointer data)
{
  Watching *watching = data;
  const MlnCli *cli = watching->cli;
  g_autoptr(GPtrArray) all = mln_site_list_displays(cli->engine->site);
  g_autoptr(GHashTable) wanted = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) displays = g_ptr_array_new();

  watching->retargeting = 0;
  for (char **given = cli->options.displays; given && *given; given++) {
    g_autofree char *text = mln_text_clean(*given);
    g_autoptr(GPtrArray) named = mln_site_find_named(cli->engine->site, text);
    g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

    for (guint i = 0; i < named->len; i++)
      g_hash_table_add(wanted, named->pdata[i]);
    gboolean is_found = named->len > 0;
    if (!is_found && mln_address_parse_many(text, addresses, NULL))
      for (guint i = 0; i < addresses->len; i++) {
        MlnDisplay *display =
            mln_site_find_address(cli->engine->site, &g_array_index(addresses, MlnAddress, i));

        is_found |= display != NULL;
        g_hash_table_add(wanted, display);
      }
    for (guint i = 0; !is_found && i < watching->watched->len; i++)
      g_hash_table_add(wanted, watching->watched->pdata[i]);
  }
  for (guint i = 0; i < all->len; i++)
    if (!cli->options.displays || g_hash_table_contains(wanted, all->pdata[i]))
      g_ptr_array_add(displays, all->pdata[i]);
  watch_only(watching, displays);
}

static void
on_edited(Watching *watching)
{
  if (!watching->retargeting)
    watching->retargeting = g_timeout_add_once(100, retarget, watching);
}

static void
on_file_trouble(MlnCli *cli)
{
  MlnSite *site = cli->engine->site;

  if (mln_site_get_trouble(site))
    mln_cli_complain(cli, _("%s. The site is watched as it was before."),
                     mln_site_get_trouble(site)->message);
}

static gboolean
read_number(const char *option, const char *text, int max, int *number, GError **error)
{
  return !text || mln_text_to_int(text, 1, max, number) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s takes a number from 1 to %d"), option, max);
}

/* Adds the targets that are not in the site to it, because MlnHealth checks only a site's displays.
 * They are added in memory only: the site's file is not written. */
static gboolean
take_in_strangers(const MlnCli *cli, GError **error)
{
  g_autoptr(GPtrArray) strangers = g_ptr_array_new();

  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_site_has_display(cli->engine->site, cli->targets->pdata[i]))
      g_ptr_array_add(strangers, cli->targets->pdata[i]);
  if (strangers->len > 0)
    mln_site_keep_unsaved(cli->engine->site);
  return mln_site_add_displays(cli->engine->site, strangers, error);
}

static MlnExit
stop(MlnCli *cli, GError **error)
{
  Watching *watching = cli->state;

  mln_engine_stop_asking(cli->engine);
  g_signal_handlers_disconnect_by_data(cli->engine->health, watching);
  g_signal_handlers_disconnect_by_data(cli->engine->site, watching);
  g_signal_handlers_disconnect_by_data(mln_site_file_of(cli->engine->site), cli);
  g_clear_handle_id(&watching->retargeting, g_source_remove);
  return MLN_EXIT_DONE;
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  Watching *watching = cli->state;

  mln_engine_watch(cli->engine, (guint)watching->interval);
  if (!take_in_strangers(cli, error))
    return MLN_EXIT_USAGE;

  MlnHealth *health = cli->engine->health;
  (void)signal(SIGPIPE, SIG_IGN);
  cli->has_streamed = TRUE;
  mln_health_set_limit(health, watching->hot);
  g_signal_connect_swapped(health, "alert", G_CALLBACK(on_alert), watching);
  g_signal_connect_swapped(cli->engine->site, "edited", G_CALLBACK(on_edited), watching);
  g_signal_connect_swapped(mln_site_file_of(cli->engine->site), "trouble",
                           G_CALLBACK(on_file_trouble), cli);
  watch_only(watching, cli->targets);
  g_ptr_array_set_size(cli->targets, 0);
  return mln_cli_pause(cli, mln_cli_resume, stop);
}

static void
watching_free(Watching *watching)
{
  g_clear_pointer(&watching->runner, mln_runner_free);
  g_clear_pointer(&watching->watched, g_ptr_array_unref);
  g_free(watching);
}

MlnExit
mln_cli_watch(MlnCli *cli, GError **error)
{
  Watching *watching = mln_cli_set_state(cli, g_new(Watching, 1), (GDestroyNotify)watching_free);

  *watching = (Watching){.cli = cli, .interval = INTERVAL_S, .hot = HOT};
  if (!read_number("--interval", cli->options.interval, INTERVAL_MAX_S, &watching->interval,
                   error) ||
      !read_number("--hot", cli->options.hot, 150, &watching->hot, error) ||
      (cli->options.run && !(watching->runner = mln_runner_new(cli, cli->options.run, error))))
    return MLN_EXIT_USAGE;
  return mln_cli_pick_targets(cli, start, error);
}
