/* The snapshot, diff and restore commands. */

#include "base/file.h"
#include "base/text.h"
#include "command/command.h"
#include "job/control/control.h"
#include "job/control/scene.h"
#include "job/control/snapshot.h"
#include "model/registry.h"
#include "site/fuller.h"
#include "site/store/site-file.h"
#include "site/store/snapshot-file.h"

#include <glib/gi18n.h>

static gboolean
check_source(const MlnCli *cli, GError **error)
{
  if (cli->arguments[0] ? !cli->options.name
                        : !mln_text_is_empty(cli->options.name) && mln_cli_has_site(cli))
    return TRUE;
  return mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("Give either a snapshot file, or --site FILE and --name NAME"));
}

static void
admit_gaps(const MlnCli *cli, MlnBatch *survey)
{
  guint failed = mln_batch_count_failed(survey);

  if (failed > 0)
    mln_cli_complain(cli,
                     ngettext("The snapshot is incomplete: %u display could not be read in full",
                              "The snapshot is incomplete: %u displays could not be read in full",
                              failed),
                     failed);
}

static MlnExit
save_to_file(MlnCli *cli, GError **error)
{
  const char *path = cli->arguments[0];
  MlnBatch *survey = cli->batch;
  g_autoptr(MlnSnapshot) snapshot = mln_snapshot_new("", survey, MLN_CATEGORY_ALL);
  g_autoptr(MlnSnapshot) old = mln_snapshot_load(path, NULL);
  g_autoptr(GPtrArray) earlier = g_ptr_array_new();

  if (old)
    g_ptr_array_add(earlier, old);

  g_autoptr(GPtrArray) kept = mln_snapshot_keep_fuller(snapshot, survey, MLN_CATEGORY_ALL, earlier);
  g_autofree char *remark = mln_kept_describe(kept);
  /* Do not overwrite an earlier snapshot if nothing new was read, or after an interrupt. */
  if (snapshot->entries->len == kept->len || g_cancellable_is_cancelled(cli->cancellable))
    mln_cli_complain(cli, _("No snapshot was saved"));
  else if (!mln_snapshot_save(snapshot, path, error))
    return MLN_EXIT_USAGE;
  else
    admit_gaps(cli, survey);
  if (remark && !g_cancellable_is_cancelled(cli->cancellable))
    mln_cli_complain(cli, "%s", remark);
  return mln_cli_print_batch(cli, survey, cli->options.json) |
         (remark ? MLN_EXIT_FAILED : MLN_EXIT_DONE);
}

static gboolean
has_kept_entries(const MlnSnapshot *snapshot)
{
  for (guint i = 0; i < snapshot->entries->len; i++)
    if (((const MlnSnapshotEntry *)snapshot->entries->pdata[i])->is_kept)
      return TRUE;
  return FALSE;
}

static MlnExit
save_in_site(MlnCli *cli, GError **error)
{
  MlnJob *job = cli->job;
  const GError *cause = mln_job_get_error(job);
  const MlnSnapshot *saved =
      cause ? NULL : mln_site_find_snapshot(cli->engine->site, cli->options.name);
  gboolean has_kept = saved && has_kept_entries(saved);
  gboolean is_baseline = saved && mln_snapshot_is_baseline(saved);

  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  else if (!mln_cli_save_or_undo(cli, error))
    return MLN_EXIT_USAGE;
  else
    admit_gaps(cli, mln_job_get_outcome(job));
  if (has_kept || is_baseline)
    mln_cli_complain(cli, "%s", mln_job_get_remark(job));
  return mln_cli_print_batch(cli, mln_job_get_outcome(job), cli->options.json) |
         (cause || has_kept ? MLN_EXIT_FAILED : MLN_EXIT_DONE);
}

static MlnExit
take_snapshot(MlnCli *cli, GError **error)
{
  if (cli->targets->len == 0)
    return mln_cli_usage(error, _("The site has no displays"));
  if (cli->arguments[0])
    return mln_cli_survey(cli, mln_feature_is_setting, save_to_file);
  return mln_cli_then(cli, mln_jobs_take_snapshot(cli->jobs, cli->targets, cli->options.name),
                      save_in_site);
}

static MlnExit
delete_snapshots(MlnCli *cli, GError **error)
{
  if (cli->arguments[0] || mln_text_is_empty(cli->options.name) || !mln_cli_has_site(cli))
    return mln_cli_usage(error, _("--delete needs --site FILE and --name NAME, and no other file"));
  if (!mln_cli_check_whole_site(cli, error))
    return MLN_EXIT_USAGE;

  g_autofree char *name = mln_text_clean(cli->options.name);
  g_autoptr(GPtrArray) snapshots = mln_site_list_snapshots_called(cli->engine->site, name);
  if (snapshots->len > 0)
    return mln_cli_delete_snapshots(cli, snapshots, error);
  return mln_cli_usage(error,
                       mln_site_find_scene(cli->engine->site, name)
                           ? _("“%s” is a scene; mullionctl scene delete deletes it")
                           : _("The site has no snapshot called “%s”; mullionctl list shows them"),
                       name);
}

MlnExit
mln_cli_snapshot(MlnCli *cli, GError **error)
{
  const char *path = cli->arguments[0];

  if (cli->options.deletes)
    return delete_snapshots(cli, error);
  if (!check_source(cli, error) || (path && !mln_snapshot_may_save(path, error)) ||
      (!path && cli->options.site && !mln_file_check_writable(cli->options.site, error)))
    return MLN_EXIT_USAGE;
  return mln_cli_pick_targets(cli, take_snapshot, error);
}

static MlnSnapshot *
load(const MlnCli *cli, GError **error)
{
  if (!check_source(cli, error))
    return NULL;
  if (cli->arguments[0])
    return mln_snapshot_load(cli->arguments[0], error);

  MlnSnapshot *named = mln_site_dup_fullest(cli->engine->site, cli->options.name);
  if (!named)
    mln_fail(error, MLN_ERROR_BAD_INPUT,
             _("The site has no snapshot called “%s”; mullionctl list shows them"),
             cli->options.name);
  return named;
}

static void
target_entries(MlnCli *cli, const MlnSnapshot *snapshot)
{
  for (guint i = 0; i < snapshot->entries->len; i++) {
    const MlnSnapshotEntry *entry = snapshot->entries->pdata[i];
    MlnDisplay *display = mln_display_new(&entry->address, cli->model, TRUE);

    mln_display_set_field(display, MLN_FIELD_NAME, entry->name);
    g_ptr_array_add(cli->targets, display);
  }
  mln_cli_list_of(cli, "displays");
}

/* Gives a display of unknown model the model from its snapshot entry, if that model is never
 * detected automatically and so must have been the user's choice. Otherwise the display would be
 * identified as a related model that numbers its values differently. */
static void
follow_chosen_model(MlnDisplay *display, const MlnSnapshotEntry *entry)
{
  const MlnModel *model = entry ? mln_registry_find(entry->model, NULL) : NULL;

  if (model && !*model->match && !model->fallback && !mln_display_get_model(display))
    mln_display_relocate(display, mln_display_get_address(display), model, TRUE);
}

/* Makes the snapshot the command's state, picks the targets, and goes on to @next. */
static MlnExit
open_snapshot(MlnCli *cli, MlnCommandFunc *next, GError **error)
{
  const MlnSnapshot *snapshot =
      mln_cli_set_state(cli, load(cli, error), (GDestroyNotify)mln_snapshot_unref);

  if (!snapshot)
    return MLN_EXIT_USAGE;
  if (cli->options.displays || mln_cli_has_site(cli))
    return mln_cli_pick_targets(cli, next, error);
  target_entries(cli, snapshot);
  return next(cli, error);
}

static MlnBatch *
plan(MlnCli *cli, GError **error)
{
  const MlnSnapshot *snapshot = cli->state;

  if (!mln_cli_give_options(cli, error))
    return NULL;
  for (guint i = 0; i < cli->targets->len; i++)
    follow_chosen_model(cli->targets->pdata[i],
                        mln_snapshot_find(snapshot, cli->targets->pdata[i]));

  g_autoptr(MlnBatch) batch = mln_snapshot_plan(snapshot, cli->targets);
  /* A snapshot of a single display may be used for one other display, such as its replacement. */
  if (cli->options.displays && cli->targets->len == 1 && snapshot->entries->len == 1 &&
      mln_batch_len(batch) == 0)
    mln_batch_add(batch, cli->targets->pdata[0],
                  ((const MlnSnapshotEntry *)snapshot->entries->pdata[0])->values);
  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_batch_find(batch, cli->targets->pdata[i]) &&
        (cli->options.displays || mln_batch_len(batch) == 0)) {
      mln_fail(error, MLN_ERROR_BAD_INPUT, _("The snapshot does not hold %s"),
               mln_display_get_title(cli->targets->pdata[i]));
      return NULL;
    }
  if (!cli->options.displays && mln_batch_len(batch) < snapshot->entries->len)
    mln_cli_complain(
        cli, _("The snapshot also holds displays that are not in the site; they were left out"));
  return g_steal_pointer(&batch);
}

static MlnExit
print_differences(const MlnCli *cli, const MlnStep *step)
{
  g_autoptr(GArray) differences = mln_step_differences(step);
  JsonObject *entry = mln_cli_print_display(cli, step->display);
  JsonObject *all = json_object_new();
  g_autofree char *note = NULL;

  /* "Nothing differs" must not hide that some settings were not compared. */
  mln_settings_free(mln_display_carry(step->display, step->settings, &note));
  if (note && !step->outcome->connection)
    mln_cli_complain(cli, "%s: %s", mln_display_get_title(step->display), note);
  for (guint i = 0; i < differences->len; i++) {
    const MlnDifference *difference = &g_array_index(differences, MlnDifference, i);
    g_autofree char *saved = mln_value_to_string(&difference->wanted);
    g_autofree char *now = mln_value_to_string(&difference->now);
    JsonObject *pair = json_object_new();

    json_object_set_member(pair, "saved", mln_json_from_value(&difference->wanted));
    json_object_set_member(pair, "now", mln_json_from_value(&difference->now));
    json_object_set_object_member(all, difference->name, pair);
    mln_cli_say(cli, _("  %s: saved %s, now %s"), difference->name, saved, now);
  }
  for (guint i = 0; cli->options.json && i < step->outcome->len; i++)
    if (!step->outcome->items[i].error)
      mln_cli_print_value(cli, entry, step->outcome->items[i].name, &step->outcome->items[i].value);
  json_object_set_object_member(entry, "differences", all);
  return mln_cli_print_errors(cli, entry, step) == MLN_EXIT_DONE && differences->len == 0
             ? MLN_EXIT_DONE
             : MLN_EXIT_FAILED;
}

static MlnExit
print_comparison(MlnCli *cli, GError **error)
{
  MlnExit status = MLN_EXIT_DONE;

  for (guint i = 0; i < mln_batch_len(cli->batch); i++)
    status |= print_differences(cli, mln_batch_step(cli->batch, i));
  if (status == MLN_EXIT_DONE)
    mln_cli_say(cli, "%s", _("Nothing differs"));
  return status;
}

static MlnExit
compare(MlnCli *cli, GError **error)
{
  g_autoptr(MlnBatch) batch = plan(cli, error);

  return batch ? mln_cli_read(cli, batch, print_comparison) : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_diff(MlnCli *cli, GError **error)
{
  return open_snapshot(cli, compare, error);
}

static MlnExit
print_restored(MlnCli *cli, GError **error)
{
  return mln_cli_print_batch(cli, cli->batch, TRUE);
}

static MlnExit
restore(MlnCli *cli, GError **error)
{
  const MlnSnapshot *snapshot = cli->state;
  g_autoptr(MlnBatch) batch = plan(cli, error);
  g_autoptr(GPtrArray) held = mln_snapshot_list_displays(snapshot, cli->targets);

  /* The drawings of the site's walls follow, unless a snapshot is restored on chosen displays. */
  if (batch && held->len > 0 && mln_cli_has_site(cli) &&
      (snapshot->is_scene || !cli->options.displays))
    return mln_cli_recall_on_targets(cli, snapshot, error);
  if (!batch || !mln_cli_allow_broadcast(cli, error))
    return MLN_EXIT_USAGE;
  return mln_cli_then(cli, mln_jobs_restore(cli->jobs, "", batch), print_restored);
}

MlnExit
mln_cli_restore(MlnCli *cli, GError **error)
{
  return cli->options.at ? mln_cli_restore_at(cli, error) : open_snapshot(cli, restore, error);
}
