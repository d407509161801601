/* The scene and recall commands. */

#include "base/file.h"
#include "base/text.h"
#include "command/command.h"
#include "job/control/scene.h"
#include "site/recall.h"

#include <glib/gi18n.h>

static MlnSnapshot *
find_scene(const MlnCli *cli, GError **error)
{
  g_autofree char *name = mln_text_clean(cli->arguments[0]);
  const char *key = mln_cli_read_key(cli, name);
  MlnSnapshot *keyed = key ? mln_site_find_snapshot_by_key(cli->engine->site, key) : NULL;
  MlnSnapshot *scene =
      keyed && keyed->is_scene ? keyed : mln_site_find_scene(cli->engine->site, name);

  if (!scene)
    mln_fail(error, MLN_ERROR_NO_SUCH_NAME,
             mln_cli_is_remote(cli) ? _("The site has no scene called “%s”")
             : mln_site_find_snapshot(cli->engine->site, name)
                 ? _("“%s” is a snapshot, not a scene; restore and snapshot take it with --name")
                 : _("The site has no scene called “%s”; mullionctl scene list shows them"),
             name);
  return scene;
}

static gboolean
may_write_site(const MlnCli *cli, GError **error)
{
  return !cli->options.site || mln_file_check_writable(cli->options.site, error);
}

gboolean
mln_cli_check_whole_site(const MlnCli *cli, GError **error)
{
  if (cli->options.displays)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("This acts on the site and on no display, so it does not take -d"));
  return may_write_site(cli, error);
}

static MlnExit
print_saved(MlnCli *cli, GError **error)
{
  const GError *cause = mln_job_get_error(cli->job);

  if (!cause && !mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;

  MlnExit status = mln_cli_print_batch(cli, cli->batch, TRUE);
  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  else
    (cli->options.json && status ? mln_cli_complain : mln_cli_say)(cli, "%s",
                                                                   mln_job_get_remark(cli->job));
  return cause ? MLN_EXIT_FAILED : status;
}

static MlnExit
save(MlnCli *cli, GError **error)
{
  if (cli->targets->len == 0)
    return mln_cli_usage(error, _("The site has no displays"));
  if (cli->options.plan && cli->model)
    return mln_cli_usage(error, _("scene save --plan takes the models from the site"));
  return mln_cli_then(cli,
                      mln_jobs_save_scene(cli->jobs, cli->targets, cli->arguments[0], cli->state),
                      print_saved);
}

MlnExit
mln_cli_scene_save(MlnCli *cli, GError **error)
{
  MlnSite *site = cli->engine->site;
  g_autofree char *name = mln_text_clean(cli->arguments[0]);

  if (!mln_site_check_scene_name(site, name, mln_site_find_scene(site, name), error) ||
      (cli->arguments[1] &&
       !mln_cli_set_state(cli, mln_scene_parse_names(cli->arguments + 1, error),
                          (GDestroyNotify)mln_settings_free)) ||
      !may_write_site(cli, error))
    return MLN_EXIT_USAGE;
  return mln_cli_pick_targets(cli, save, error);
}

static void
print_scene(const MlnCli *cli, const MlnSnapshot *scene)
{
  MlnSite *site = cli->engine->site;
  g_autoptr(MlnSettings) names = mln_scene_list_names(scene);
  g_autofree char *summary = mln_scene_describe(site, scene);
  gboolean is_active = mln_scene_is_active(site, scene, NULL);
  JsonObject *entry = json_object_new();
  JsonArray *features = json_array_new();

  for (guint i = 0; i < names->len; i++)
    json_array_add_string_element(features, names->items[i].name);
  json_object_set_string_member(entry, "name", scene->name);
  json_object_set_boolean_member(entry, "active", is_active);
  json_object_set_array_member(entry, "features", features);
  json_array_add_object_element(mln_cli_list_of(cli, "scenes"), entry);
  mln_cli_say(cli, "%s %s  %s", is_active ? "*" : " ", scene->name, summary);
}

MlnExit
mln_cli_scene_list(MlnCli *cli, GError **error)
{
  g_autoptr(GPtrArray) scenes = mln_site_list_scenes(cli->engine->site);

  mln_cli_list_of(cli, "scenes");
  for (guint i = 0; i < scenes->len; i++)
    print_scene(cli, scenes->pdata[i]);
  if (scenes->len == 0)
    mln_cli_say(cli, "%s", _("The site has no scenes; mullionctl scene save NAME makes one"));
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_scene_rename(MlnCli *cli, GError **error)
{
  const MlnSnapshot *scene = mln_cli_check_whole_site(cli, error) ? find_scene(cli, error) : NULL;

  return scene && mln_jobs_rename_scene(cli->jobs, scene, cli->arguments[1], error) &&
                 mln_cli_save_or_undo(cli, error)
             ? MLN_EXIT_DONE
             : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_delete_snapshots(MlnCli *cli, const GPtrArray *snapshots, GError **error)
{
  guint count = snapshots->len;
  g_autofree char *remark = mln_jobs_delete_snapshots(cli->jobs, snapshots);

  if (!mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  json_object_set_int_member(cli->output, "deleted", count);
  mln_cli_say(cli, "%s", remark);
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_scene_delete(MlnCli *cli, GError **error)
{
  MlnSnapshot *scene = mln_cli_check_whole_site(cli, error) ? find_scene(cli, error) : NULL;
  g_autoptr(GPtrArray) scenes = g_ptr_array_new();

  if (!scene)
    return MLN_EXIT_USAGE;

  g_autoptr(GPtrArray) entries = mln_scene_list_timetable_entries(cli->engine->site, scene);
  if (entries->len > 0 && !cli->options.yes)
    return mln_cli_usage(
        error,
        ngettext("The timetable has %u entry for “%s”; add --yes to delete that too",
                 "The timetable has %u entries for “%s”; add --yes to delete those too",
                 entries->len),
        entries->len, scene->name);
  g_ptr_array_add(scenes, scene);
  return mln_cli_delete_snapshots(cli, scenes, error);
}

static MlnExit
print_recalled(MlnCli *cli, GError **error)
{
  MlnExit status = mln_cli_print_batch(cli, cli->batch, TRUE);
  const GError *cause = mln_job_get_error(cli->job);

  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  return cause ? MLN_EXIT_FAILED : status;
}

MlnExit
mln_cli_recall_on_targets(MlnCli *cli, const MlnSnapshot *scene, GError **error)
{
  g_autoptr(MlnRecall) plan = mln_recall_plan(cli->engine->site, scene, cli->targets);

  if (mln_batch_len(plan->batch) == 0)
    return mln_cli_usage(error, _("“%s” holds nothing for those displays"), scene->name);
  if (!mln_cli_allow_broadcast(cli, error))
    return MLN_EXIT_USAGE;
  return mln_cli_then(cli, mln_jobs_recall(cli->jobs, scene, cli->targets), print_recalled);
}

static MlnExit
recall(MlnCli *cli, GError **error)
{
  const MlnSnapshot *scene = find_scene(cli, error);

  return scene ? mln_cli_recall_on_targets(cli, scene, error) : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_recall(MlnCli *cli, GError **error)
{
  return find_scene(cli, error) ? mln_cli_pick_targets(cli, recall, error) : MLN_EXIT_USAGE;
}
