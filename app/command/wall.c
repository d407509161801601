#include "base/text.h"
#include "command/command.h"
#include "display/describe.h"
#include "job/wall/apply.h"
#include "job/wall/seams.h"
#include "site/intent.h"
#include "site/redrawn.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

typedef struct {
  MlnWall *wall;
  MlnWall *before;
  MlnSides old_sides;
  GPtrArray *leavers;
  gboolean has_changed;
  MlnJob *job; /* the one that applied the wall */
  MlnSeam seam;
  MlnExit status; /* of the tiling, while the seam is being set */
} Applying;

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
  GListModel *walls = mln_site_get_walls(cli->engine->site);

  for (guint i = 0; i < g_list_model_get_n_items(walls); i++) {
    g_autoptr(MlnWall) wall = g_list_model_get_item(walls, i);

    if (cli->options.name ? mln_text_same_name(mln_wall_get_name(wall), cli->options.name)
                          : holds_the_targets(cli, wall))
      return wall;
  }
  return NULL;
}

static gboolean
make_gaps(MlnWall *wall, const char *text, GError **error)
{
  g_autofree char *clean = mln_text_clean(text);
  MlnIds numbers;
  gboolean sound = mln_ids_parse(clean, &numbers, NULL);

  for (guint i = 0; sound && i < numbers.len; i++) {
    sound = numbers.ids[i] >= 1 && numbers.ids[i] <= mln_wall_count_tiles(wall);
    if (sound)
      mln_wall_set_gap(wall, numbers.ids[i] - 1U, TRUE);
  }
  return sound ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“%s” is not a value for --empty, which takes tiles from 1 to %u, such as 1,2"),
                  clean, mln_wall_count_tiles(wall));
}

static gboolean
lay_out(const MlnCli *cli, MlnWall *wall, GError **error)
{
  const MlnOptions *options = &cli->options;
  MlnRotation rotation = mln_wall_get_rotation(wall);
  MlnSize size = mln_wall_get_size(wall);
  gboolean gaps[MLN_WALL_TILES_MAX];
  MlnCabling cabling = {0};

  if (!parse_word("--order", options->order, mln_order_names, &cabling.order, error) ||
      !parse_word("--corner", options->corner, mln_corner_names, &cabling.corner, error) ||
      (options->rotation && !mln_rotation_parse(options->rotation, &rotation, error)) ||
      (options->empty && !make_gaps(wall, options->empty, error)))
    return FALSE;

  guint room = mln_wall_list_gaps(wall, gaps);
  if (room != cli->targets->len)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("The number of displays given is %u, and a wall of %ux%u takes %u"),
                    cli->targets->len, size.columns, size.rows, room);
  mln_wall_set_rotation(wall, rotation);
  mln_wall_fill(wall, cli->targets, cabling);
  return TRUE;
}

static MlnWall *
plan_wall(const MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  MlnWall *stored = find_stored(cli);
  MlnSize size;

  if (!options->size && !options->order && !options->corner && !options->rotation &&
      !options->empty && stored && (!options->displays || holds_the_targets(cli, stored)))
    return g_object_ref(stored);
  if (!options->size) {
    mln_fail(
        error, MLN_ERROR_BAD_INPUT,
        _("Give the wall’s size, such as --size 3x3, or name one of the site’s walls with -d"));
    return NULL;
  }
  if (!mln_size_parse(options->size, &size, error))
    return NULL;

  g_autofree char *name = mln_site_name_new_wall(cli->engine->site);
  g_autoptr(MlnWall) wall = mln_wall_new(stored ? mln_wall_get_key(stored) : NULL,
                                         options->name ? options->name : name, size);
  if (stored) {
    mln_wall_set_rotation(wall, mln_wall_get_rotation(stored));
    mln_wall_set_applied(wall, mln_wall_get_applied(stored));
    mln_wall_set_sides(wall, mln_wall_get_sides(stored));
    mln_wall_set_seam(wall, mln_wall_get_seam(stored));
  }
  return lay_out(cli, wall, error) ? g_steal_pointer(&wall) : NULL;
}

static gboolean
store(MlnCli *cli, MlnWall *wall, gboolean has_changed, GError **error)
{
  g_autoptr(GPtrArray) fresh = g_ptr_array_new();
  MlnWall *stored = find_stored(cli);

  if (!cli->options.site)
    return TRUE;
  if (stored == wall)
    return !has_changed || mln_cli_save(cli, error);
  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_site_find_address(cli->engine->site, mln_display_get_address(cli->targets->pdata[i])))
      g_ptr_array_add(fresh, cli->targets->pdata[i]);
  if (!mln_site_add_displays(cli->engine->site, fresh, error))
    return FALSE;
  if (stored) {
    mln_wall_assign(stored, wall);
    mln_wall_set_applied(stored, mln_wall_get_applied(wall));
  } else {
    mln_site_add_wall(cli->engine->site, wall);
  }
  mln_redrawn_adopt(cli->engine->site, wall);
  return mln_cli_save(cli, error);
}

static gboolean
has_no_answer(MlnBatch *batch)
{
  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (!mln_display_get_trouble(mln_batch_step(batch, i)->display))
      return FALSE;
  return mln_batch_len(batch) > 0;
}

static MlnExit
print_tiles(MlnCli *cli, const GError *cause)
{
  const Applying *applying = cli->state;
  MlnBatch *batch = mln_job_get_outcome(applying->job);

  mln_job_keep(applying->job);

  for (guint i = 0; i < cli->targets->len; i++) {
    const MlnStep *step = mln_batch_find(batch, cli->targets->pdata[i]);

    if (step && step->outcome)
      mln_cli_print_step(cli, step, TRUE);
  }
  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  if (cause && cli->options.site && has_no_answer(batch))
    mln_cli_complain(cli, "%s", _("To draw a wall before its displays are there, add --plan"));
  if (!cause && mln_batch_count_failed(batch) == 0 && mln_wall_awaits_sides(applying->wall))
    mln_cli_complain(cli,
                     _("Look at the wall: these displays may take rows for columns. If the picture "
                       "is cut up wrongly, run this again with --sides swapped."));
  return cause || mln_batch_count_failed(batch) > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

static MlnExit
print_put_back(MlnCli *cli, GError **error)
{
  const Applying *applying = cli->state;
  MlnBatch *written = mln_job_get_outcome(applying->job);
  MlnBatch *reverse = cli->batch;

  for (guint i = 0; i < mln_batch_len(reverse); i++) {
    const MlnStep *back = mln_batch_step(reverse, i);
    const MlnOutcome *outcome = mln_batch_find(written, back->display)->outcome;

    if (mln_step_error(back))
      mln_cli_complain(cli, _("%s could not be put back: %s"), mln_display_get_title(back->display),
                       mln_step_error(back)->message);
    /* Print the values that the display has after the rollback. */
    for (MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
      mln_display_get_value(back->display, item->name, &item->value);
  }
  mln_wall_set_applied(applying->wall, mln_wall_get_applied(applying->before));
  mln_wall_set_sides(applying->wall, applying->old_sides);
  mln_cli_complain(
      cli, "%s",
      mln_batch_count_failed(reverse) > 0
          ? _("A tile failed, and the earlier tiling could not be put back on all of them")
          : _("A tile failed, so the earlier tiling was put back"));
  return print_tiles(cli, NULL);
}

static gboolean
reads_as(const MlnStep *step, const char *name, const char *sent_as)
{
  const MlnItem *item = mln_outcome_item(step->outcome, name);
  const MlnValue *sent = mln_settings_get(step->settings, sent_as);

  return item && sent && mln_error_is(item->error, MLN_ERROR_UNCONFIRMED) &&
         mln_value_equal(&item->value, sent);
}

/* Counts the tiles whose only fault is that they report their rows and columns exchanged. They most
 * likely show the right picture, so they are no reason to put the earlier tiling back. */
static guint
count_exchanged(MlnBatch *batch)
{
  guint count = 0;

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);

    count += step->outcome && reads_as(step, MLN_TILE_COLUMNS, MLN_TILE_ROWS) &&
             reads_as(step, MLN_TILE_ROWS, MLN_TILE_COLUMNS) &&
             mln_outcome_value(step->outcome, MLN_TILE_POSITION);
  }
  return count;
}

/* Prints the errors of @leavers, the displays that were removed from the wall. Returns how many of
 * them failed. */
static guint
complain_of_leavers(const MlnCli *cli, MlnBatch *batch, const GPtrArray *leavers)
{
  guint failed = 0;

  for (guint i = 0; i < leavers->len; i++) {
    const MlnStep *step = mln_batch_find(batch, leavers->pdata[i]);

    if (step && mln_step_error(step)) {
      mln_cli_complain(cli, "%s: %s", mln_display_get_title(step->display),
                       mln_step_error(step)->message);
      failed++;
    }
  }
  return failed;
}

/* The tiles have been printed already, so their compensation is a list of its own. */
static void
print_compensation(const MlnCli *cli, const MlnStep *step)
{
  JsonObject *entry = json_object_new();
  g_autofree char *address = mln_display_format_address(step->display);
  g_autofree char *errors = mln_step_error(step) ? mln_step_describe_errors(step) : NULL;
  g_autoptr(MlnSettings) taken = mln_settings_new();
  g_autoptr(GString) text = g_string_new(NULL);

  for (guint i = 0; i < step->outcome->len; i++) {
    const MlnItem *item = &step->outcome->items[i];
    g_autofree char *value = item->error ? NULL : mln_value_to_string(&item->value);

    if (value) {
      mln_settings_put(taken, item->name, item->value);
      mln_text_append_printf(text, " ", "%s=%s", item->name, value);
    }
  }
  mln_json_put_text(entry, "address", address);
  json_object_set_object_member(entry, "values", mln_json_from_settings(taken));
  mln_json_put_text(entry, "error", errors);
  json_array_add_object_element(mln_cli_list_of(cli, "compensation"), entry);
  if (text->len > 0)
    mln_cli_say(cli, "%s: %s", mln_display_get_title(step->display), text->str);
  if (errors)
    mln_cli_complain(cli, "%s: %s", mln_display_get_title(step->display), errors);
}

static MlnExit
print_seam(MlnCli *cli, GError **error)
{
  const Applying *applying = cli->state;
  g_autofree char *limits = mln_seams_describe_limits(applying->wall);
  g_autofree char *seam = mln_seam_describe(applying->seam);
  g_autoptr(GError) unsaved = NULL;
  JsonObject *entry = json_object_new();

  json_object_set_double_member(entry, "across", applying->seam.across);
  json_object_set_double_member(entry, "down", applying->seam.down);
  json_object_set_boolean_member(entry, "converted", !limits);
  json_object_set_object_member(cli->output, "seam", entry);
  mln_cli_say(cli, _("Seam width: %s"), seam);
  for (guint i = 0; i < mln_batch_len(cli->batch); i++)
    print_compensation(cli, mln_batch_step(cli->batch, i));
  if (limits)
    mln_cli_complain(cli, "%s", limits);
  if (cli->options.site && !mln_cli_save(cli, &unsaved))
    mln_cli_complain(cli, "%s", unsaved->message);
  return unsaved || !mln_job_has_succeeded(cli->job) ? MLN_EXIT_FAILED : applying->status;
}

/* It follows the tiling, since some models take compensation only while they are tiled. */
static MlnExit
set_seam(MlnCli *cli)
{
  const Applying *applying = cli->state;
  MlnWall *stored = cli->options.site ? find_stored(cli) : NULL;
  g_autoptr(GError) cause = NULL;
  g_autoptr(MlnBatch) plan = mln_seams_plan(applying->wall, applying->seam, &cause);

  if (!plan) {
    mln_cli_complain(cli, "%s", cause->message);
    return MLN_EXIT_FAILED;
  }
  return mln_cli_then(
      cli, mln_jobs_set_seam(cli->jobs, stored ? stored : applying->wall, applying->seam, plan),
      print_seam);
}

static MlnExit
keep_or_put_back(MlnCli *cli, GError **error)
{
  Applying *applying = cli->state;
  const GError *stop = mln_job_get_error(cli->job);
  g_autoptr(GError) unsaved = NULL;

  applying->job = g_object_ref(cli->job);
  if (mln_error_is(stop, MLN_ERROR_BAD_INPUT)) {
    mln_wall_set_sides(applying->wall, applying->old_sides);
    return mln_cli_usage(error, "%s", stop->message);
  }
  if (stop)
    return print_tiles(cli, stop);
  if (mln_batch_count_failed(cli->batch) >
      complain_of_leavers(cli, cli->batch, applying->leavers) + count_exchanged(cli->batch))
    return mln_cli_then_regardless(cli, mln_job_list_put_back(cli->jobs, cli->job), print_put_back);
  store(cli, applying->wall, applying->has_changed, &unsaved);
  applying->status = print_tiles(cli, unsaved);
  return cli->options.seam && !unsaved ? set_seam(cli) : applying->status;
}

static void
applying_free(Applying *applying)
{
  g_object_unref(applying->wall);
  g_object_unref(applying->before);
  g_ptr_array_unref(applying->leavers);
  g_clear_object(&applying->job);
  g_free(applying);
}

/* A gap that is too wide for a model that is known already is refused before anything is sent. */
static gboolean
check_seam(const char *text, MlnWall *wall, MlnSeam *seam, GError **error)
{
  g_autoptr(MlnBatch) plan =
      mln_seam_parse(text, seam, error) ? mln_seams_plan(wall, *seam, error) : NULL;

  return plan != NULL;
}

static MlnExit
apply(MlnCli *cli, GError **error)
{
  g_autoptr(MlnWall) wall = plan_wall(cli, error);
  guint sides = MLN_SIDES_UNCHECKED;
  MlnSeam seam = {0};

  if (!wall || !parse_word("--sides", cli->options.sides, mln_sides_names, &sides, error) ||
      (cli->options.seam && !check_seam(cli->options.seam, wall, &seam, error)))
    return MLN_EXIT_USAGE;
  MlnSides old_sides = mln_wall_get_sides(wall);
  if (cli->options.sides)
    mln_wall_set_sides(wall, sides);

  g_autoptr(GPtrArray) displays = mln_wall_list_displays(wall);
  Applying applying = {.wall = g_object_ref(wall),
                       .before = mln_wall_copy(wall),
                       .old_sides = old_sides,
                       .seam = seam,
                       .leavers = mln_tiling_list_leavers(cli->engine->site, wall),
                       .has_changed = cli->options.sides || !mln_wall_applied_is(wall, displays)};
  mln_cli_set_state(cli, g_memdup2(&applying, sizeof applying), (GDestroyNotify)applying_free);
  for (guint i = 0; i < applying.leavers->len && mln_tiling_check(wall, NULL); i++)
    mln_cli_complain(cli, _("%s has left the wall, so its tiling will be switched off"),
                     mln_display_get_title(applying.leavers->pdata[i]));

  MlnJob *job = mln_jobs_apply_wall(cli->jobs, wall, MLN_APPLY_ALL_OR_NONE);
  mln_job_delay_keeping(job);
  return mln_cli_then(cli, job, keep_or_put_back);
}

static gboolean
plan_seam(const MlnCli *cli, MlnWall *wall, GError **error)
{
  MlnSeam seam;
  g_autoptr(MlnBatch) plan =
      mln_seam_parse(cli->options.seam, &seam, error) ? mln_seams_plan(wall, seam, error) : NULL;
  g_autofree char *limits = mln_seams_describe_limits(wall);

  if (!plan)
    return FALSE;
  for (guint i = 0; i < mln_batch_len(plan); i++)
    if (!mln_intent_plan(cli->engine->site, mln_batch_step(plan, i)->display,
                         mln_batch_step(plan, i)->settings, error))
      return FALSE;
  mln_wall_set_seam(wall, seam);
  if (limits)
    mln_cli_complain(cli, "%s", limits);
  return TRUE;
}

static gboolean
draw(const MlnCli *cli, GError **error)
{
  g_autoptr(MlnWall) wall = plan_wall(cli, error);
  MlnWall *stored = find_stored(cli);
  guint sides = MLN_SIDES_UNCHECKED;

  if (!wall || !parse_word("--sides", cli->options.sides, mln_sides_names, &sides, error) ||
      !mln_tiling_check(wall, error))
    return FALSE;
  if (!stored)
    mln_site_add_wall(cli->engine->site, wall);
  else if (stored != wall)
    mln_wall_assign(stored, wall);
  if (cli->options.sides)
    mln_wall_set_sides(stored ? stored : wall, sides);
  mln_intent_plan_wall(cli->engine->site, stored ? stored : wall);
  return !cli->options.seam || plan_seam(cli, stored ? stored : wall, error);
}

static MlnExit
plan_only(MlnCli *cli, GError **error)
{
  MlnSiteEdit *edit = mln_cli_begin_plan(cli, error);

  return edit ? mln_cli_end_plan(cli, edit, draw(cli, error), error) : MLN_EXIT_USAGE;
}

MlnExit
mln_cli_wall(MlnCli *cli, GError **error)
{
  return mln_cli_pick_targets(cli, cli->options.plan ? plan_only : apply, error);
}
