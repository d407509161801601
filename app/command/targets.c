/* Opens the site, and works out which displays a command acts on: its targets. */

#include "base/file.h"
#include "base/places.h"
#include "base/text.h"
#include "command/command-private.h"
#include "job/temporary.h"
#include "model/carry.h"
#include "site/line.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

gboolean
mln_cli_has_site(const MlnCli *cli)
{
  return cli->options.site || cli->options.demo || mln_cli_is_remote(cli);
}

gboolean
mln_cli_is_remote(const MlnCli *cli)
{
  return cli->caller->is_remote;
}

const char *
mln_cli_read_key(const MlnCli *cli, const char *name)
{
  return mln_cli_is_remote(cli) && g_str_has_prefix(name, "key:") ? strchr(name, ':') + 1 : NULL;
}

gboolean
mln_cli_open_site(MlnCli *cli, gboolean create, GError **error)
{
  const MlnOptions *options = &cli->options;

  if (options->site && options->demo)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("--demo brings its own site, so it does not go with --site"));
  if (options->demo) {
    cli->engine = mln_engine_new_demo(MLN_ENGINE_FOR_COMMAND, error);
  } else if (!options->site || !create || mln_file_check_writable(options->site, error)) {
    MlnSite *site = options->site ? mln_site_open(options->site, create, error) : mln_site_new();
    cli->engine = site ? mln_engine_new(site, MLN_ENGINE_FOR_COMMAND) : NULL;
  }
  return cli->engine != NULL;
}

/* Each display's key -> the MlnDisplay. */
static GHashTable *
index_keys(MlnSite *site)
{
  g_autoptr(GPtrArray) all = mln_site_list_displays(site);
  GHashTable *by_key = g_hash_table_new(g_str_hash, g_str_equal);

  for (guint i = 0; i < all->len; i++)
    g_hash_table_insert(by_key, (gpointer)mln_display_get_field(all->pdata[i], MLN_FIELD_KEY),
                        all->pdata[i]);
  return by_key;
}

static gboolean
add_by_key(const MlnCli *cli, GHashTable *by_key, const char *text, GPtrArray *displays,
           GError **error)
{
  const char *key = mln_cli_read_key(cli, text);
  MlnDisplay *display = key ? g_hash_table_lookup(by_key, key) : NULL;

  if (display) {
    g_ptr_array_add(displays, g_object_ref(display));
    return TRUE;
  }
  return mln_fail(error, MLN_ERROR_NO_SUCH_NAME,
                  _("The site has no display, wall or room called “%s”"), text);
}

static gboolean
add_addresses(const MlnCli *cli, const char *text, GPtrArray *displays, GError **error)
{
  g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));
  gboolean parsed = mln_address_parse_many(text, addresses, error);

  /* A bare word is a host name too, but in a site it is far more likely a misspelt name. */
  if (mln_cli_has_site(cli) && !strpbrk(text, ".:@/") &&
      !(parsed &&
        mln_site_find_address(cli->engine->site, &g_array_index(addresses, MlnAddress, 0)))) {
    g_clear_error(error);
    return mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("The site has no display, wall or room called “%s”; mullionctl list shows them"), text);
  }
  for (guint i = 0; parsed && i < addresses->len; i++) {
    const MlnAddress *address = &g_array_index(addresses, MlnAddress, i);
    MlnDisplay *known = mln_site_find_address(cli->engine->site, address);

    if (cli->engine->demo && !known)
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("The demo has no display at “%s”; mullionctl list --demo shows them"),
                      text);
    g_ptr_array_add(displays,
                    known ? g_object_ref(known)
                          : mln_display_new(address, cli->options.plan ? NULL : cli->model, TRUE));
  }
  return parsed;
}

/* Whether @address is already among the targets, which are in @seen. A display that was listed
 * twice would get each key press twice, or two places in a wall. */
static gboolean
is_repeat(const MlnAddress *address, const MlnPlaces *seen)
{
  const GPtrArray *near = mln_places_list_near(seen, &address->endpoint);

  for (guint i = 0; i < near->len; i++)
    if (mln_address_same(mln_display_get_address(near->pdata[i]), address))
      return TRUE;
  return FALSE;
}

/* Whether @display's own table will do for a command that names @model. */
static gboolean
is_served_by(MlnDisplay *display, const MlnModel *model)
{
  const MlnModel *known = mln_display_get_model(display);

  return known == model || (model->fallback && mln_carry_is_same_kind(known, model));
}

static gboolean
add_target(MlnCli *cli, MlnDisplay *display, gboolean is_one_of_many, MlnPlaces *seen,
           GError **error)
{
  const MlnAddress *address = mln_display_get_address(display);
  const MlnModel *known = mln_display_get_model(display);

  /* The same command code means different things on different models. So --model overrides the
   * model stored in the site only for a display that is named individually. */
  if (cli->model && known && !mln_carry_is_same_kind(known, cli->model) && is_one_of_many &&
      !cli->options.plan && !(known->fallback && known->codec == cli->model->codec))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The site has %s as %s, not %s; to overrule that, give it by itself with -d"),
                    mln_display_get_title(display), known->name, cli->model->name);
  if (cli->model && !mln_codec_check_id(cli->model->codec, address->id, cli->model->name, error))
    return FALSE;
  if (is_repeat(address, seen))
    return TRUE;
  /* An owner's display has this model already: see mln_cli_needs_own_site(). */
  if (cli->model && !cli->is_hosted && !cli->options.plan &&
      (mln_display_get_model(display) != cli->model || !mln_display_is_pinned(display)))
    mln_display_relocate(display, address, cli->model, TRUE);
  g_ptr_array_add(cli->targets, g_object_ref(display));
  mln_places_add(seen, &mln_display_get_address(display)->endpoint, display);
  return TRUE;
}

GPtrArray *
mln_cli_list_chosen(const MlnCli *cli, gboolean *is_whole)
{
  MlnSite *site = cli->engine->site;
  GPtrArray *chosen = cli->options.displays ? g_ptr_array_new_with_free_func(g_object_unref)
                                            : mln_site_list_displays(site);

  *is_whole = TRUE;
  for (char **given = cli->options.displays; given && *given; given++) {
    g_autofree char *text = mln_text_clean(*given);
    g_autoptr(GPtrArray) named = mln_site_find_named(site, text);
    g_autoptr(GArray) addresses = g_array_new(FALSE, FALSE, sizeof(MlnAddress));

    for (guint i = 0; i < named->len; i++)
      g_ptr_array_add(chosen, g_object_ref(named->pdata[i]));
    *is_whole &= named->len > 0 || mln_address_parse_many(text, addresses, NULL);
    for (guint i = 0; i < addresses->len; i++) {
      MlnDisplay *display = mln_site_find_address(site, &g_array_index(addresses, MlnAddress, i));

      *is_whole &= display != NULL;
      if (display)
        g_ptr_array_add(chosen, g_object_ref(display));
    }
  }
  return chosen;
}

gboolean
mln_cli_needs_own_site(const MlnCli *cli)
{
  gboolean is_watch = mln_cli_get_kind(cli) == MLN_COMMAND_WATCH;
  gboolean is_whole = TRUE;
  g_autoptr(GPtrArray) chosen = cli->model || is_watch ? mln_cli_list_chosen(cli, &is_whole) : NULL;

  for (guint i = 0; cli->model && !cli->options.plan && i < chosen->len; i++)
    if (!is_served_by(chosen->pdata[i], cli->model))
      return TRUE;
  /* A watch adds the displays that the site lacks. */
  return is_watch && !is_whole;
}

void
mln_cli_end_loans(MlnCli *cli)
{
  for (guint i = 0; cli->borrowers && i < cli->borrowers->len; i++)
    mln_display_end_loan(cli->borrowers->pdata[i], &cli->loan);
  g_clear_pointer(&cli->borrowers, g_ptr_array_unref);
}

static gboolean
check_mac(const MlnCli *cli, GError **error)
{
  MlnMac mac;

  if (!mln_mac_parse(cli->options.mac, &mac, error))
    return FALSE;
  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_endpoint_same(&mln_display_get_address(cli->targets->pdata[i])->endpoint,
                           &mln_display_get_address(cli->targets->pdata[0])->endpoint))
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("--mac is for one host; a site holds a MAC address for each display"));
  return TRUE;
}

gboolean
mln_cli_give_options(MlnCli *cli, GError **error)
{
  if (cli->options.mac && !check_mac(cli, error))
    return FALSE;
  mln_cli_end_loans(cli);
  cli->loan = (MlnLoan){.timeout_ms = cli->timeout_ms, .mac = cli->options.mac};
  cli->borrowers = g_ptr_array_new_with_free_func(g_object_unref);
  for (guint i = 0; (cli->timeout_ms || cli->options.mac) && i < cli->targets->len; i++) {
    MlnDisplay *display = cli->targets->pdata[i];

    if (mln_site_has_display(cli->engine->site, display)) {
      mln_display_lend(display, &cli->loan);
      g_ptr_array_add(cli->borrowers, g_object_ref(display));
    } else {
      mln_display_set_timeout(display, cli->timeout_ms);
      mln_display_set_field(display, MLN_FIELD_MAC, cli->options.mac);
    }
  }
  return TRUE;
}

gboolean
mln_cli_find_targets(MlnCli *cli, GError **error)
{
  g_autoptr(MlnPlaces) seen = mln_places_new();
  g_autoptr(GHashTable) by_key =
      mln_cli_is_remote(cli) && cli->options.displays ? index_keys(cli->engine->site) : NULL;
  g_autoptr(GPtrArray) all =
      cli->options.displays ? NULL : mln_site_list_displays(cli->engine->site);

  if (all && !mln_cli_has_site(cli))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Say which displays: -d ADDRESS, --site FILE or --demo"));
  for (guint i = 0; all && i < all->len; i++)
    if (!add_target(cli, all->pdata[i], all->len > 1, seen, error))
      return FALSE;
  for (char **given = cli->options.displays; given && *given; given++) {
    g_autofree char *text = mln_text_clean(*given);
    g_autoptr(GPtrArray) displays = mln_cli_read_key(cli, text)
                                        ? g_ptr_array_new_with_free_func(g_object_unref)
                                        : mln_site_find_named(cli->engine->site, text);
    gboolean is_group = displays->len > 1;

    if (displays->len == 0 && !(by_key ? add_by_key(cli, by_key, text, displays, error)
                                       : add_addresses(cli, text, displays, error)))
      return FALSE;
    for (guint i = 0; i < displays->len; i++)
      if (!add_target(cli, displays->pdata[i], is_group, seen, error))
        return FALSE;
  }
  mln_cli_list_of(cli, "displays");
  if (!mln_cli_give_options(cli, error))
    return FALSE;
  if (cli->options.site && cli->model && !cli->is_hosted && !cli->options.plan)
    mln_site_keep_unsaved(cli->engine->site);
  return TRUE;
}

MlnExit
mln_cli_pick_targets(MlnCli *cli, MlnCommandFunc *next, GError **error)
{
  g_autoptr(GError) unread = NULL;

  if (!mln_cli_find_targets(cli, error))
    return MLN_EXIT_USAGE;
  if (cli->options.plan)
    return next(cli, error);

  mln_cli_warn_of_numbering(cli);

  /* The recovery's notes and errors do not change the command's exit status. */
  MlnJob *job = mln_jobs_recover(cli->jobs, cli->targets, &unread);
  if (unread)
    mln_cli_complain(cli, "%s", unread->message);
  return job ? mln_cli_then(cli, job, next) : next(cli, error);
}

gboolean
mln_cli_allow_broadcast(const MlnCli *cli, GError **error)
{
  g_autoptr(GHashTable) given = g_hash_table_new(NULL, NULL);

  mln_job_list_set_broadcast(cli->jobs, cli->options.broadcast);
  for (guint i = 0; i < cli->targets->len; i++)
    g_hash_table_add(given, cli->targets->pdata[i]);
  for (guint i = 0; cli->options.broadcast && i < cli->targets->len; i++) {
    g_autoptr(GPtrArray) line = mln_site_list_line(
        cli->engine->site, &mln_display_get_address(cli->targets->pdata[i])->endpoint);
    for (guint j = 0; j < line->len; j++)
      if (!g_hash_table_contains(given, line->pdata[j]))
        return mln_fail(error, MLN_ERROR_BAD_INPUT,
                        _("--broadcast would reach %s too, which is on the same daisy chain"),
                        mln_display_get_title(line->pdata[j]));
  }
  return TRUE;
}
