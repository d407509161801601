/* The scan, export and list commands. */

#include "base/file.h"
#include "base/text.h"
#include "command/command.h"
#include "display/describe.h"
#include "import/import.h"
#include "job/find/finder.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

static gboolean
read_places(const MlnCli *cli, GArray *places, GError **error)
{
  if (cli->engine->demo && *cli->arguments)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("With --demo, scan searches the simulated displays, and takes no place"));
  if (cli->options.displays || (!cli->engine->demo && !*cli->arguments))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("Say where to look, as in: mullionctl scan 192.0.2.0/24"));

  for (guint i = 0; cli->engine->demo && i < cli->engine->demo->lines->len; i++)
    g_array_append_vals(
        places,
        &(MlnSearchPlace){
            .endpoint = {.place = "127.0.0.1",
                         .port = ((const MlnSimLine *)cli->engine->demo->lines->pdata[i])->port}},
        1);
  for (const char *const *text = cli->arguments; *text; text++) {
    MlnSearchPlace place;

    if (!mln_search_place_parse(*text, &place, error))
      return FALSE;
    g_array_append_val(places, place);
  }
  return TRUE;
}

static void
print_problem(const MlnCli *cli, const MlnFound *found)
{
  g_autofree char *where = found->address.id ? mln_address_to_label(&found->address)
                                             : mln_endpoint_to_string(&found->address.endpoint);
  g_autofree char *text = found->address.id
                              ? g_strdup(found->problem->message)
                              : mln_trouble_explain(found->problem, &found->address, NULL);
  JsonObject *entry = json_object_new();

  json_object_set_string_member(entry, "address", where);
  json_object_set_string_member(entry, "problem", text);
  json_array_add_object_element(mln_cli_list_of(cli, "problems"), entry);
  if (!cli->options.json)
    mln_cli_complain(cli, "%s: %s", where, text);
}

static void
print_found(const MlnCli *cli, MlnFinder *finder, const MlnFound *found)
{
  static const char *const standings[] = {[MLN_STANDING_NEW] = "new",
                                          [MLN_STANDING_KNOWN] = "known",
                                          [MLN_STANDING_MOVED] = "moved",
                                          [MLN_STANDING_REPLACED] = "replaced"};
  g_autoptr(MlnDisplay) display = mln_display_new(&found->address, found->model, FALSE);
  MlnDisplay *known;
  MlnStanding standing = mln_finder_standing(finder, cli->engine->site, found, &known);
  MlnValue model_name = mln_value_text(found->model_name);
  MlnValue serial = mln_value_text(found->serial);

  mln_display_set_field(display, MLN_FIELD_NAME,
                        known ? mln_display_get_field(known, MLN_FIELD_NAME) : NULL);
  JsonObject *entry = mln_cli_print_display(cli, display);
  if (*found->model_name)
    mln_cli_print_value(cli, entry, MLN_MODEL_NAME, &model_name);
  if (*found->serial)
    mln_cli_print_value(cli, entry, MLN_SERIAL_NUMBER, &serial);
  json_object_set_string_member(entry, "status", standings[standing]);
  if (mln_cli_has_site(cli))
    mln_cli_say(cli, "  status: %s", standings[standing]);
}

static gboolean
keep_results(MlnCli *cli, MlnFinder *finder, GError **error)
{
  g_autoptr(GArray) chains = mln_finder_list_chains(finder);
  g_autoptr(MlnEditing) editing = mln_job_list_edit(cli->jobs, "scan", MLN_JOB_PLAIN);

  if (!mln_finder_add_to_site(finder, cli->engine->site, mln_finder_get_results(finder), error))
    return FALSE;
  for (guint i = 0; cli->options.broadcast && i < chains->len; i++) {
    g_autofree char *line = mln_endpoint_to_string(&g_array_index(chains, MlnEndpoint, i));
    if (mln_finder_vouch_for(finder, cli->engine->site, &g_array_index(chains, MlnEndpoint, i)))
      mln_cli_say(cli, _("The displays on %s will be changed with one command"), line);
    else
      mln_cli_complain(cli,
                       _("The site does not have just what was found on %s, so that daisy chain "
                         "gets no broadcasts"),
                       line);
  }
  return TRUE;
}

MlnExit
mln_cli_print_search(MlnCli *cli, MlnFinder *finder)
{
  const GPtrArray *results = mln_finder_get_results(finder);

  mln_cli_list_of(cli, "displays");
  mln_cli_list_of(cli, "problems");
  for (guint i = 0; i < results->len; i++) {
    if (((const MlnFound *)results->pdata[i])->problem)
      print_problem(cli, results->pdata[i]);
    else
      print_found(cli, finder, results->pdata[i]);
  }
  if (results->len == 0)
    mln_cli_say(cli, "%s",
                _("No displays were found. Only low monitor IDs were tried: for others, add --ids "
                  "or --thorough."));
  return json_array_get_length(mln_cli_list_of(cli, "problems")) > 0 ||
                 g_cancellable_is_cancelled(cli->cancellable)
             ? MLN_EXIT_FAILED
             : MLN_EXIT_DONE;
}

gboolean
mln_cli_keep_search(MlnCli *cli, MlnFinder *finder, GError **error)
{
  return !cli->options.site ||
         (keep_results(cli, finder, error) && mln_cli_save_or_undo(cli, error));
}

static MlnExit
print_results(MlnCli *cli, GError **error)
{
  MlnExit status = mln_cli_print_search(cli, cli->state);

  status |= mln_cli_lead_to_numbering(cli, cli->state);
  return mln_cli_keep_search(cli, cli->state, error) ? status : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_scan(MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  g_autoptr(GArray) places = g_array_new(FALSE, FALSE, sizeof(MlnSearchPlace));
  MlnFinder *finder = mln_cli_set_state(cli, mln_finder_new(), g_object_unref);
  int port = 0;
  MlnIds ids = mln_ids_all();

  if (options->broadcast && (!options->site || options->ids))
    return mln_cli_usage(error, _("scan --broadcast tries every ID and records the result, so it "
                                  "needs --site and takes no --ids"));
  if (!read_places(cli, places, error) ||
      (options->ids && !mln_ids_parse(options->ids, &ids, error)))
    return MLN_EXIT_USAGE;
  if (options->port && !mln_text_to_int(options->port, 1, G_MAXUINT16, &port))
    return mln_cli_usage(error, _("“%s” is not a TCP port from 1 to 65535"), options->port);

  MlnSearch search = {.places = places,
                      .ids = options->ids || options->broadcast ? &ids : NULL,
                      .port = (guint16)port,
                      .timeout_ms = cli->timeout_ms,
                      .other_rates = options->other_rates,
                      .thorough = options->thorough};
  mln_finder_run_async(finder, &search, cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(finder), _("Searching"), print_results);
}

void
mln_cli_print_listed(const MlnCli *cli, MlnDisplay *display)
{
  static const struct {
    const char *name;
    MlnField field;
  } fields[] = {{"room", MLN_FIELD_ROOM},
                {"mac", MLN_FIELD_MAC},
                {"serial", MLN_FIELD_SERIAL},
                {"notes", MLN_FIELD_NOTES}};
  JsonObject *entry = mln_cli_print_display(cli, display);

  for (gsize i = 0; i < G_N_ELEMENTS(fields); i++) {
    const char *text = mln_display_get_field(display, fields[i].field);

    json_object_set_string_member(entry, fields[i].name, text);
    if (*text)
      mln_cli_say(cli, "  %s: %s", fields[i].name, text);
  }

  if (mln_display_is_planned(display))
    mln_cli_print_plan(cli, entry, display);

  g_autoptr(MlnSettings) missed = mln_settings_copy(mln_display_get_missed(display));
  json_object_set_object_member(entry, "missed", mln_json_from_settings(missed));
  for (guint i = 0; i < missed->len; i++) {
    g_autofree char *value = mln_value_to_string(&missed->items[i].value);

    mln_cli_say(cli, "  missed: %s=%s", missed->items[i].name, value);
  }
}

static MlnExit
export_targets(MlnCli *cli, GError **error)
{
  const char *path = cli->arguments[0];

  if (!mln_export_save(cli->engine->site, cli->targets, path, error))
    return MLN_EXIT_USAGE;
  for (guint i = 0; i < cli->targets->len; i++)
    mln_cli_print_display(cli, cli->targets->pdata[i]);
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_export(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, export_targets, error);
}

static void
print_wall(const MlnCli *cli, MlnWall *wall)
{
  JsonObject *entry = json_object_new();
  JsonArray *tiles = json_array_new();
  MlnSize size = mln_wall_get_size(wall);

  for (guint tile = 0; tile < mln_wall_count_tiles(wall); tile++) {
    MlnDisplay *display = mln_wall_get_tile(wall, tile);
    g_autofree char *address =
        display ? mln_address_to_label(mln_display_get_address(display)) : NULL;

    json_array_add_string_element(tiles, address);
  }
  json_object_set_string_member(entry, "name", mln_wall_get_name(wall));
  json_object_set_int_member(entry, "columns", size.columns);
  json_object_set_int_member(entry, "rows", size.rows);
  if (mln_wall_get_rotation(wall) != MLN_ROTATION_NONE)
    json_object_set_int_member(entry, "rotation", mln_wall_get_rotation(wall));
  json_object_set_array_member(entry, "tiles", tiles);
  json_array_add_object_element(mln_cli_list_of(cli, "walls"), entry);
  mln_cli_say(cli, _("%s  a wall of %ux%u"), mln_wall_get_name(wall), size.columns, size.rows);
}

static MlnExit
print_site(MlnCli *cli, GError **error)
{
  GListModel *walls = mln_site_get_walls(cli->engine->site);
  const GPtrArray *snapshots = mln_site_get_snapshots(cli->engine->site);

  for (guint i = 0; i < cli->targets->len; i++)
    mln_cli_print_listed(cli, cli->targets->pdata[i]);
  mln_cli_list_of(cli, "walls");
  mln_cli_list_of(cli, "snapshots");
  for (guint i = 0; !cli->options.displays && i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);
    print_wall(cli, wall);
  }
  for (guint i = 0; !cli->options.displays && i < snapshots->len; i++) {
    const MlnSnapshot *snapshot = snapshots->pdata[i];

    json_array_add_string_element(mln_cli_list_of(cli, "snapshots"), snapshot->name);
    mln_cli_say(cli, _("%s  a snapshot from %s"), snapshot->name, snapshot->taken);
  }
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_list(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, print_site, error);
}
