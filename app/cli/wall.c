#include "base/text.h"
#include "cli/cli.h"
#include "job/wall/apply.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

static gboolean
parse_word(const char *option, const char *text, const char *const *words, guint *index,
           GError **error)
{
  g_autofree char *all = g_strjoinv(", ", (GStrv)words);

  for (*index = 0; words[*index]; (*index)++)
    if (!text || mln_text_same_name(words[*index], text))
      return TRUE;
  return mln_fail(error, MLN_ERROR_BAD_INPUT, _("“%s” is not a value for %s, which takes: %s"),
                  text, option, all);
}

static gboolean
holds_the_targets(const MlnCli *cli, MlnWall *wall)
{
  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  gboolean same = displays->len == cli->targets->len;

  for (guint i = 0; same && i < displays->len; i++)
    same = g_ptr_array_find(cli->targets, displays->pdata[i], NULL);
  return same;
}

/* The site's wall that has --name, or else the one that holds exactly the targets. */
static MlnWall *
find_stored(const MlnCli *cli)
{
  GListModel *walls = mln_site_get_walls(cli->site);

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    if (cli->options.name ? mln_text_same_name(mln_wall_get_name(wall), cli->options.name)
                          : holds_the_targets(cli, wall))
      return wall;
  }
  return NULL;
}

static MlnWall *
plan_wall(const MlnCli *cli, MlnCabling *cabling, GError **error)
{
  const MlnOptions *options = &cli->options;
  MlnWall *stored = find_stored(cli);
  MlnSize size;

  if (!options->size && !options->order && !options->corner && stored &&
      (!options->displays || holds_the_targets(cli, stored)))
    return g_object_ref(stored);
  if (!options->size) {
    mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("Give the wall’s size, such as --size 3x3, or name one of the site’s walls with -d"));
    return NULL;
  }
  if (!mln_size_parse(options->size, &size, error) ||
      !parse_word("--order", options->order, mln_order_names, &cabling->order, error) ||
      !parse_word("--corner", options->corner, mln_corner_names, &cabling->corner, error))
    return NULL;
  if (size.columns * size.rows != cli->targets->len) {
    mln_fail(error, MLN_ERROR_BAD_INPUT,
             _("The number of displays given is %u, and a wall of %ux%u takes %u"),
             cli->targets->len, size.columns, size.rows, size.columns * size.rows);
    return NULL;
  }
  g_autofree char *name = mln_site_name_new_wall(cli->site);
  MlnWall *wall = mln_wall_new(NULL, options->name ? options->name : name, size);
  mln_wall_fill(wall, cli->targets, *cabling);
  return wall;
}

static gboolean
store(const MlnCli *cli, MlnWall *wall, MlnCabling cabling, GError **error)
{
  g_autoptr(GPtrArray) fresh = g_ptr_array_new();
  MlnWall *stored = find_stored(cli);

  if (!cli->options.site || stored == wall)
    return TRUE;
  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_site_find_address(cli->site, mln_display_get_address(cli->targets->pdata[i])))
      g_ptr_array_add(fresh, cli->targets->pdata[i]);
  if (!mln_site_add_displays(cli->site, fresh, error))
    return FALSE;
  if (stored) {
    mln_wall_resize(stored, mln_wall_get_size(wall));
    mln_wall_clear_zones(stored);
    mln_wall_fill(stored, cli->targets, cabling);
  } else {
    mln_site_add_wall(cli->site, wall);
  }
  return mln_site_save(cli->site, error);
}

static void
put_back(MlnCli *cli, MlnJob *applied)
{
  MlnBatch *written = mln_job_get_outcome(applied);
  g_autoptr(MlnJob) job = g_object_ref(mln_job_list_put_back(cli->jobs, applied));

  /* An interrupt must not cut this short too. */
  while (mln_job_is_running(job))
    g_main_context_iteration(NULL, TRUE);

  MlnBatch *reverse = mln_job_get_outcome(job);
  for (guint i = 0; i < mln_batch_len(reverse); i++) {
    const MlnStep *back = mln_batch_step(reverse, i);
    const MlnOutcome *outcome = mln_batch_find(written, back->display)->outcome;

    if (mln_step_error(back))
      mln_cli_complain(_("%s could not be put back: %s"), mln_display_get_title(back->display),
                       mln_step_error(back)->message);
    /* What is printed is what the display says now. */
    for (MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
      mln_display_get_value(back->display, item->name, &item->value);
  }
  mln_cli_complain(_("A tile failed, so the earlier tiling was put back"));
}

MlnExit
mln_cli_wall(MlnCli *cli, GError **error)
{
  g_autoptr(GError) cause = NULL;
  MlnCabling cabling = {0};
  g_autoptr(MlnWall) wall =
      mln_cli_pick_targets(cli, error) ? plan_wall(cli, &cabling, error) : NULL;
  if (!wall)
    return MLN_EXIT_USAGE;

  g_autoptr(MlnJob) job = mln_cli_finish(cli, mln_jobs_apply_wall(cli->jobs, wall));
  MlnBatch *batch = mln_job_get_outcome(job);
  if (mln_error_is(mln_job_get_error(job), MLN_ERROR_BAD_INPUT))
    return mln_cli_usage(error, "%s", mln_job_get_error(job)->message);
  if (mln_job_get_error(job))
    cause = g_error_copy(mln_job_get_error(job));
  else if (mln_batch_count_failed(batch) > 0)
    put_back(cli, job);
  else
    store(cli, wall, cabling, &cause);

  for (guint i = 0; i < cli->targets->len; i++) {
    const MlnStep *step = mln_batch_find(batch, cli->targets->pdata[i]);

    if (step && step->outcome)
      mln_cli_print_step(cli, step, TRUE);
  }
  if (cause)
    mln_cli_complain("%s", cause->message);
  return cause || mln_batch_count_failed(batch) > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}
