/* The get, set and do commands. */

#include "base/text.h"
#include "command/command.h"
#include "display/group.h"
#include "job/control/control.h"
#include "model/feature.h"
#include "model/registry.h"
#include "site/intent.h"
#include "site/store/site-file.h"

#include <glib/gi18n.h>

typedef struct {
  MlnSettings *changes;
  MlnBatch *identified;
} Writing;

/* The feature that @typed names on --model, or else on any model. */
static const MlnFeature *
find_anywhere(const MlnCli *cli, const char *typed, GError **error)
{
  if (cli->model)
    return mln_model_find_feature(cli->model, typed, error);

  const MlnModel *model;
  g_autoptr(GHashTable) seen = g_hash_table_new(NULL, NULL);
  g_autoptr(GString) names = g_string_new(NULL);
  for (guint i = 0; (model = mln_registry_get(i)); i++) {
    for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
         feature++) {
      if (!g_hash_table_add(seen, (gpointer)feature->name))
        continue;
      if (mln_text_same_name(feature->name, typed))
        return feature;
      mln_text_append_item(names, ", ", feature->name);
    }
  }
  mln_fail(error, MLN_ERROR_BAD_INPUT, _("No model has a feature “%s”. The features are: %s"),
           typed, names->str);
  return NULL;
}

static gboolean
check_readable(const MlnModel *model, const char *name, GError **error)
{
  const MlnFeature *feature = mln_model_find_feature(model, name, error);

  return feature &&
         (feature->access & MLN_ACCESS_READ ||
          mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s cannot be read on this model"), name));
}

/* Fails with a usage error if no target can read the feature @name. If only some targets lack it,
 * they are reported later as failures of those displays. */
static gboolean
check_any_has(const MlnCli *cli, const char *name, GError **error)
{
  const MlnModel *first = NULL;

  for (guint i = 0; i < cli->targets->len; i++) {
    const MlnModel *model = mln_display_get_model(cli->targets->pdata[i]);

    if (!model || mln_model_feature_with(model, name, MLN_ACCESS_READ))
      return TRUE;
    first = first ? first : model;
  }
  return !first || check_readable(first, name, error);
}

static MlnExit
print_values(MlnCli *cli, GError **error)
{
  const MlnSettings *names = cli->state;

  for (guint i = 0; i < names->len; i++)
    if (!check_any_has(cli, names->items[i].name, error))
      return MLN_EXIT_USAGE;
  /* When all features are read, it is no error that a display in standby refuses some of them. */
  for (guint i = 0; names->len == 0 && i < mln_batch_len(cli->batch); i++)
    mln_outcome_drop_errors(mln_batch_step(cli->batch, i)->outcome, MLN_ERROR_STANDBY);
  return mln_cli_print_batch(cli, cli->batch, TRUE);
}

static MlnExit
read_values(MlnCli *cli, GError **error)
{
  const MlnSettings *names = cli->state;
  g_autoptr(MlnBatch) batch = names->len > 0 ? mln_batch_new_for(cli->targets, names) : NULL;

  return batch ? mln_cli_read(cli, batch, print_values)
               : mln_cli_survey(cli, mln_feature_is_any, print_values);
}

MlnExit
mln_cli_get(MlnCli *cli, GError **error)
{
  MlnSettings *names =
      mln_cli_set_state(cli, mln_settings_new(), (GDestroyNotify)mln_settings_free);

  for (const char *const *typed = cli->arguments; *typed; typed++) {
    const MlnFeature *feature = find_anywhere(cli, *typed, error);

    if (!feature || (cli->model && !check_readable(cli->model, feature->name, error)))
      return MLN_EXIT_USAGE;
    mln_settings_put(names, feature->name, (MlnValue){0});
  }
  return mln_cli_pick_targets(cli, read_values, error);
}

/* Parses @text with the first model that accepts it. The value is checked again later against each
 * display's own model. */
static gboolean
parse_anywhere(const MlnCli *cli, const char *name, const char *text, MlnValue *value)
{
  for (guint i = 0; cli->model ? i == 0 : mln_registry_peek(i) != NULL; i++) {
    const MlnFeature *feature = mln_model_feature_with(
        cli->model ? cli->model : mln_registry_get(i), name, MLN_ACCESS_WRITE);

    if (feature && feature->kind != MLN_KIND_SCHEDULE &&
        mln_feature_parse(feature, text, value, NULL))
      return TRUE;
  }
  return FALSE;
}

static gboolean
add_change(const MlnCli *cli, const char *argument, gboolean is_action, MlnSettings *changes,
           GError **error)
{
  g_autofree char *clean = mln_text_clean(argument);
  g_auto(GStrv) halves = g_strsplit(clean, "=", 2);
  const MlnFeature *feature = find_anywhere(cli, halves[0] ? halves[0] : "", error);
  const char *text = halves[0] && halves[1] ? halves[1] : "";
  MlnValue value;

  if (!feature)
    return FALSE;
  if (is_action && feature->kind != MLN_KIND_ACTION)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is not an action: use “set” for it"),
                    feature->name);
  if (!is_action && feature->kind == MLN_KIND_ACTION)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is an action: use “do” for it"),
                    feature->name);
  if (!is_action && !strchr(clean, '='))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("Give a value, as in %s=VALUE"), feature->name);
  if (mln_settings_get(changes, feature->name))
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("%s is given twice"), feature->name);
  if (strlen(text) >= MLN_TEXT_MAX)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The value for %s is too long"), feature->name);
  if (feature->warning && !cli->options.yes)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    mln_cli_is_remote(cli) ? _("%s: %s It cannot be changed by remote access.")
                                           : _("%s: %s Add --yes to go ahead."),
                    feature->name, feature->warning);
  mln_settings_put(changes, feature->name,
                   parse_anywhere(cli, feature->name, text, &value) ? value : mln_value_text(text));
  return TRUE;
}

static gboolean
check_targets(const MlnCli *cli, const MlnSettings *changes, GError **error)
{
  gboolean any_known = cli->targets->len == 0;

  for (guint i = 0; i < cli->targets->len; i++) {
    MlnDisplay *display = cli->targets->pdata[i];

    any_known |= mln_display_get_model(display) != NULL;
    if (mln_display_get_model(display) && !mln_display_check(display, changes, error)) {
      g_prefix_error(error, "%s: ", mln_display_get_title(display));
      return FALSE;
    }
  }
  /* A value that no model takes is wrong even where no display answers. */
  for (guint i = 0; !any_known && i < changes->len; i++) {
    const MlnFeature *feature = find_anywhere(cli, changes->items[i].name, NULL);
    MlnValue value = changes->items[i].value;

    if (value.type == MLN_VALUE_TEXT && feature->kind != MLN_KIND_SCHEDULE &&
        !mln_feature_accept(feature, &value, error))
      return FALSE;
  }
  return TRUE;
}

/* Some values can be validated only after reading from the display. If that validation rejected
 * every write, nothing was changed, and this returns the first such error so that it can be
 * reported as a usage error. Otherwise returns NULL. */
static const GError *
find_bad_input(MlnBatch *batch)
{
  const GError *first = NULL;

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnOutcome *outcome = mln_batch_step(batch, i)->outcome;

    if (mln_batch_step(batch, i)->failure)
      continue;
    for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++) {
      if (!mln_error_is(item->error, MLN_ERROR_BAD_INPUT) &&
          !mln_error_is(item->error, MLN_ERROR_INCOMPLETE))
        return NULL;
      first = first ? first : item->error;
    }
  }
  return first;
}

/* Saves the site if a monitor ID was changed, or if the site remembers values that cannot be read
 * back from a written display. */
static MlnExit
update_site(MlnCli *cli, MlnBatch *written)
{
  g_autoptr(GError) error = NULL;
  gboolean changed = FALSE;

  for (guint i = 0; i < mln_batch_len(written); i++) {
    const MlnStep *step = mln_batch_step(written, i);
    changed |= !step->failure && (mln_outcome_value(step->outcome, MLN_MONITOR_ID) ||
                                  mln_display_get_remembered(step->display));
  }
  if (!changed || mln_cli_save(cli, &error))
    return MLN_EXIT_DONE;
  mln_cli_complain(cli, "%s", error->message);
  return MLN_EXIT_FAILED;
}

/* LG displays store no schedule numbers and no disabled schedules. Only a site remembers them. */
static void
warn_of_lost_schedules(const MlnCli *cli)
{
  for (guint i = 0; !cli->options.site && i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);

    for (guint j = 0; j < step->settings->len; j++) {
      const MlnFeature *feature =
          mln_model_feature(mln_display_get_model(step->display), step->settings->items[j].name);

      if (feature && feature->kind == MLN_KIND_SCHEDULE &&
          mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_TIMER_LISTS)) {
        mln_cli_complain(
            cli,
            _("Without --site, the next command may number this model’s schedules differently, and "
              "a disabled schedule may be lost. Read them before you change one."));
        return;
      }
    }
  }
}

static MlnExit
print_written(MlnCli *cli, GError **error)
{
  if (find_bad_input(cli->batch))
    return mln_cli_usage(error, "%s", find_bad_input(cli->batch)->message);

  MlnExit status = update_site(cli, cli->batch);
  warn_of_lost_schedules(cli);
  return status | mln_cli_print_batch(cli, cli->batch, TRUE);
}

/* A step for each target. With --shift, the displays keep their differences. */
static MlnBatch *
plan_writes(const MlnCli *cli, const MlnSettings *changes)
{
  if (!cli->options.shift)
    return mln_batch_new_for(cli->targets, changes);

  g_autoptr(MlnGroup) group = mln_group_new(cli->targets);
  return mln_group_shift(group, changes->items[0].name, changes->items[0].value.number);
}

static MlnExit
write_to_ready(MlnCli *cli, GError **error)
{
  const Writing *writing = cli->state;
  gboolean can_wake = mln_value_is_choice(mln_settings_get(writing->changes, MLN_POWER), "on");

  if (!check_targets(cli, writing->changes, error))
    return MLN_EXIT_USAGE;

  g_autoptr(MlnBatch) written = plan_writes(cli, writing->changes);
  if (mln_batch_len(written) < cli->targets->len)
    return mln_cli_usage(error, _("No display gives its %s just now, so that cannot be shifted"),
                         writing->changes->items[0].name);
  for (guint i = 0; !can_wake && i < mln_batch_len(writing->identified); i++) {
    const MlnStep *step = mln_batch_step(writing->identified, i);

    if (mln_step_error(step))
      mln_batch_find(written, step->display)->failure = g_error_copy(mln_step_error(step));
  }
  for (guint i = 0; !can_wake && i < mln_batch_len(cli->batch); i++) {
    const MlnStep *step = mln_batch_step(cli->batch, i);

    if (step->outcome->connection)
      mln_batch_find(written, step->display)->failure = g_error_copy(step->outcome->connection);
  }
  mln_batch_continue(written, writing->identified);
  return mln_cli_then(cli, mln_jobs_set(cli->jobs, "", written, MLN_JOB_PLAIN), print_written);
}

/* The features to read before @changes can be checked: the maximums and choices that a display
 * reports itself, and with --shift the present value. An owner may know them already. */
static MlnSettings *
list_limits(const MlnCli *cli, MlnDisplay *display, const MlnSettings *changes)
{
  MlnSettings *names = mln_settings_new();

  for (guint i = 0; i < changes->len; i++) {
    const MlnFeature *feature =
        mln_model_feature(mln_display_get_model(display), changes->items[i].name);

    if (!feature || !(feature->offered_by || feature->max_place.size || cli->options.shift))
      continue;

    const char *name = feature->offered_by ? feature->offered_by->name : feature->name;
    if (!cli->is_hosted || !mln_display_get_value(display, name, &(MlnValue){0}))
      mln_settings_put(names, name, (MlnValue){0});
  }
  return names;
}

static MlnExit
read_limits(MlnCli *cli, GError **error)
{
  const Writing *writing = cli->state;
  g_autoptr(MlnBatch) limits = mln_batch_new();

  for (guint i = 0; i < cli->targets->len; i++) {
    MlnDisplay *display = cli->targets->pdata[i];
    g_autoptr(MlnSettings) names = list_limits(cli, display, writing->changes);
    const MlnStep *asked = names->len > 0 ? mln_batch_find(writing->identified, display) : NULL;

    if (names->len > 0 && !(asked ? mln_step_error(asked) : mln_display_get_trouble(display)))
      mln_batch_add(limits, display, names);
  }
  mln_batch_continue(limits, writing->identified);
  return mln_cli_read(cli, limits, write_to_ready);
}

static MlnExit
identify(MlnCli *cli, GError **error)
{
  Writing *writing = cli->state;

  if (!mln_cli_allow_broadcast(cli, error) ||
      (cli->model && !check_targets(cli, writing->changes, error)))
    return MLN_EXIT_USAGE;
  if (mln_settings_get(writing->changes, MLN_MONITOR_ID) && cli->targets->len > 1)
    return mln_cli_usage(error, _("A monitor ID is changed on one display at a time"));

  /* An owner knows most of its displays, and a dead one must not hold up the others' writes. */
  writing->identified = mln_batch_new();
  for (guint i = 0; i < cli->targets->len; i++) {
    MlnDisplay *display = cli->targets->pdata[i];

    if (!cli->is_hosted || mln_display_get_state(display) == MLN_STATE_CONNECTING ||
        !(mln_display_get_model(display) || mln_display_get_trouble(display)))
      mln_batch_add(writing->identified, display, NULL);
  }
  mln_batch_identify_async(writing->identified, cli->cancellable, mln_cli_done, cli);
  return mln_cli_wait(cli, G_OBJECT(writing->identified), _("Identifying"), read_limits);
}

static MlnExit
plan_changes(MlnCli *cli, GError **error)
{
  const Writing *writing = cli->state;
  MlnSiteEdit *edit = mln_cli_begin_plan(cli, error);
  gboolean is_sound = TRUE;

  if (!edit)
    return MLN_EXIT_USAGE;
  for (guint i = 0; is_sound && i < cli->targets->len; i++) {
    is_sound = mln_intent_plan(cli->engine->site, cli->targets->pdata[i], writing->changes, error);
    if (!is_sound)
      g_prefix_error(error, "%s: ", mln_display_get_title(cli->targets->pdata[i]));
  }
  return mln_cli_end_plan(cli, edit, is_sound, error);
}

static void
writing_free(Writing *writing)
{
  mln_settings_free(writing->changes);
  g_clear_object(&writing->identified);
  g_free(writing);
}

static MlnExit
write_changes(MlnCli *cli, gboolean is_action, GError **error)
{
  Writing *writing = mln_cli_set_state(cli, g_new0(Writing, 1), (GDestroyNotify)writing_free);

  writing->changes = mln_settings_new();
  for (const char *const *argument = cli->arguments; *argument; argument++)
    if (!add_change(cli, *argument, is_action, writing->changes, error))
      return MLN_EXIT_USAGE;
  if (cli->options.shift &&
      (writing->changes->len != 1 || writing->changes->items[0].value.type != MLN_VALUE_NUMBER))
    return mln_cli_usage(error, _("A shift is for one feature, with a number in its range"));
  if (cli->options.shift && cli->options.plan)
    return mln_cli_usage(error,
                         _("A shift starts from what the displays hold, so it cannot be planned"));
  return mln_cli_pick_targets(cli, cli->options.plan ? plan_changes : identify, error);
}

MlnExit
mln_cli_set(MlnCli *cli, GError **error)
{
  return write_changes(cli, FALSE, error);
}

MlnExit
mln_cli_do(MlnCli *cli, GError **error)
{
  return write_changes(cli, TRUE, error);
}
