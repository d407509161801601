/* The watch command, which is also what serve prints. */

#include "base/text.h"
#include "command/caller.h"
#include "command/events.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

#define INTERVAL_S 60
#define INTERVAL_MAX_S 86400
#define HOT 60
#define RETARGET_MS 100
#define DISPLAYS_PER_MS 2

typedef struct {
  MlnCli *cli;
  int interval;
  int hot;
  MlnEvents *events;
  MlnRounds *rounds;
  GPtrArray *watched;
  guint retargeting;
} Watching;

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
  mln_events_set_displays(watching->events, displays);
  mln_rounds_set_displays(watching->rounds, displays);
}

/* Works out again which displays the -d options refer to. If a name no longer matches anything, the
 * displays watched so far stay watched, because it may only have been renamed. */
static void
retarget(gpointer data)
{
  Watching *watching = data;
  const MlnCli *cli = watching->cli;
  g_autoptr(GPtrArray) all = mln_site_list_displays(cli->engine->site);
  gboolean is_whole;
  g_autoptr(GPtrArray) chosen = mln_cli_list_chosen(cli, &is_whole);
  g_autoptr(GHashTable) wanted = g_hash_table_new(NULL, NULL);
  g_autoptr(GPtrArray) displays = g_ptr_array_new();

  watching->retargeting = 0;
  for (guint i = 0; i < chosen->len; i++)
    g_hash_table_add(wanted, chosen->pdata[i]);
  for (guint i = 0; !is_whole && i < watching->watched->len; i++)
    g_hash_table_add(wanted, watching->watched->pdata[i]);
  for (guint i = 0; i < all->len; i++)
    if (g_hash_table_contains(wanted, all->pdata[i]))
      g_ptr_array_add(displays, all->pdata[i]);
  watch_only(watching, displays);
}

/* Each display edits the site as it first answers, so a large site is gone through less often. */
static void
on_edited(Watching *watching)
{
  guint count = g_list_model_get_n_items(mln_site_get_displays(watching->cli->engine->site));

  if (!watching->retargeting)
    watching->retargeting =
        g_timeout_add_once(MAX(RETARGET_MS, count / DISPLAYS_PER_MS), retarget, watching);
}

static void
on_file_trouble(MlnCli *cli)
{
  MlnSite *site = cli->engine->site;

  if (mln_site_get_trouble(site) && mln_site_is_unsaved(site))
    mln_cli_complain(cli,
                     _("%s. The site’s changes are not saved yet, and saving will be tried again."),
                     mln_site_get_trouble(site)->message);
  else if (mln_site_get_trouble(site))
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
  if (strangers->len == 0 || cli->is_hosted)
    return TRUE;
  mln_site_keep_unsaved(cli->engine->site);
  return mln_site_add_displays(cli->engine->site, strangers, error);
}

static MlnExit
stop(MlnCli *cli, GError **error)
{
  Watching *watching = cli->state;

  if (!cli->is_hosted)
    mln_engine_stop_asking(cli->engine);
  if (cli->is_hosted || cli->bypassed)
    mln_rounds_free(watching->rounds);
  g_clear_pointer(&watching->events, mln_events_free);
  g_signal_handlers_disconnect_by_data(cli->engine->site, watching);
  g_signal_handlers_disconnect_by_data(mln_site_file_of(cli->engine->site), cli);
  g_clear_handle_id(&watching->retargeting, g_source_remove);
  return MLN_EXIT_DONE;
}

/* A watch inside an owner judges the displays for itself, by its own --hot, and so starts by
 * telling of the trouble that is there already. Only serve's own engine needs no second judge. */
static MlnHealth *
begin_polling(Watching *watching)
{
  MlnCli *cli = watching->cli;
  MlnEngine *engine = cli->engine;

  if (!cli->is_hosted && !cli->bypassed) {
    mln_engine_watch(engine, (guint)watching->interval);
    watching->rounds = engine->rounds;
    return g_object_ref(engine->health);
  }
  if (cli->bypassed)
    mln_site_follow(engine->site);
  watching->rounds = mln_rounds_new_for_owner(engine->site, (guint)watching->interval);

  MlnHealth *health = mln_cli_get_kind(cli) == MLN_COMMAND_SERVE && !engine->poller
                          ? g_object_ref(engine->health)
                          : mln_health_new(engine->site);
  mln_health_keep_no_settings(health);
  return health;
}

static MlnExit
start(MlnCli *cli, GError **error)
{
  Watching *watching = cli->state;

  if (!take_in_strangers(cli, error))
    return MLN_EXIT_USAGE;

  g_autoptr(MlnHealth) health = begin_polling(watching);
  cli->has_streamed = TRUE;
  watching->events = mln_events_new(cli, health, (guint)watching->interval);
  g_signal_connect_swapped(cli->engine->site, "edited", G_CALLBACK(on_edited), watching);
  g_signal_connect_swapped(mln_site_file_of(cli->engine->site), "trouble",
                           G_CALLBACK(on_file_trouble), cli);
  watch_only(watching, cli->targets);
  mln_health_set_limit(health, watching->hot);
  g_ptr_array_set_size(cli->targets, 0);
  /* An owner's site may have changed since the targets were picked. */
  if (cli->is_hosted)
    on_edited(watching);
  return mln_cli_pause(cli, mln_cli_resume, stop);
}

static void
watching_free(Watching *watching)
{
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
      !read_number("--hot", cli->options.hot, 150, &watching->hot, error))
    return MLN_EXIT_USAGE;
  return mln_cli_pick_targets(cli, start, error);
}
