/* The features and models commands. */

#include "command/command.h"
#include "model/feature.h"
#include "model/loader.h"
#include "model/registry.h"

#include <glib/gi18n.h>

/* @display may be NULL. */
static JsonObject *
print_feature(const MlnCli *cli, const MlnFeature *feature, MlnDisplay *display)
{
  JsonObject *entry = json_object_new();
  JsonArray *choices = json_array_new();
  g_autoptr(GArray) offered = g_array_new(FALSE, FALSE, sizeof(MlnChoice));
  MlnFeature own = *feature;
  MlnValue value;

  for (const MlnChoice *choice = feature->choices; choice < feature->choices + feature->n_choices;
       choice++)
    if (feature->kind != MLN_KIND_SWITCH &&
        (display ? mln_display_offers(display, feature, choice) : choice->offered)) {
      json_array_add_string_element(choices, choice->name);
      g_array_append_vals(offered, choice, 1);
    }
  own.choices = (const MlnChoice *)offered->data;
  own.n_choices = offered->len;
  if (display && mln_display_get_value(display, feature->name, &value)) {
    own.max = mln_display_get_reading(display, feature->name).max;
    own.max_place.size = 0;
  }

  json_object_set_string_member(entry, "name", feature->name);
  json_object_set_string_member(entry, "kind", mln_kind_names[feature->kind]);
  json_object_set_string_member(entry, "access", mln_access_names[feature->access]);
  if (feature->kind == MLN_KIND_RANGE) {
    json_object_set_int_member(entry, "min", own.min);
    json_object_set_int_member(entry, "max", own.max);
  }
  json_object_set_array_member(entry, "choices", choices);
  json_object_set_boolean_member(entry, "optional",
                                 mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_OPTIONAL));

  g_autofree char *allowed =
      feature->access & MLN_ACCESS_WRITE ? mln_feature_describe_allowed(&own) : NULL;
  mln_cli_say(cli, "  %-24s %-8s %-10s %s", feature->name, mln_kind_names[feature->kind],
              mln_access_names[feature->access], allowed ? allowed : "");
  return entry;
}

static void
print_features(const MlnCli *cli, JsonObject *entry, const MlnModel *model, MlnDisplay *display)
{
  JsonArray *features = json_array_new();

  for (const MlnFeature *feature = model->features; feature < model->features + model->n_features;
       feature++) {
    MlnReading reading = display ? mln_display_get_reading(display, feature->name)
                                 : (MlnReading){.state = MLN_READING_UNKNOWN};

    /* In standby an optional feature cannot be told from a missing one, so it is listed. */
    if (reading.state != MLN_READING_NONE ||
        (!reading.refused && mln_display_get_state(display) == MLN_STATE_STANDBY))
      json_array_add_object_element(features, print_feature(cli, feature, display));
  }
  json_object_set_array_member(entry, "features", features);
}

static gboolean
depends_on_display(const MlnFeature *feature)
{
  return mln_command_has_flag(feature->command, MLN_COMMAND_FLAG_OPTIONAL) ||
         feature->max_place.size || feature->stage == MLN_STAGE_POWER;
}

static MlnExit
print_surveyed(MlnCli *cli, GError **error)
{
  MlnBatch *batch = cli->batch;
  MlnExit status = MLN_EXIT_DONE;

  for (guint i = 0; i < mln_batch_len(batch); i++) {
    const MlnStep *step = mln_batch_step(batch, i);
    JsonObject *entry = mln_cli_print_display(cli, step->display);

    if (step->outcome->connection)
      status = mln_cli_print_errors(cli, entry, step);
    else
      print_features(cli, entry, mln_display_get_model(step->display), step->display);
  }
  return status;
}

static MlnExit
survey(MlnCli *cli, GError **error)
{
  return mln_cli_survey(cli, depends_on_display, print_surveyed);
}

MlnExit
mln_cli_features(MlnCli *cli, GError **error)
{
  if (!cli->model || cli->options.displays || mln_cli_has_site(cli))
    return mln_cli_pick_targets(cli, survey, error);
  json_object_set_string_member(cli->output, "model", cli->model->name);
  mln_cli_say(cli, "%s  %s", cli->model->name, cli->model->label);
  print_features(cli, cli->output, cli->model, NULL);
  return MLN_EXIT_DONE;
}

static void
print_model(const MlnCli *cli, const MlnModel *model)
{
  g_autofree char *origin = model->origin ? g_filename_display_name(model->origin) : NULL;
  JsonObject *entry = json_object_new();

  json_object_set_string_member(entry, "name", model->name);
  json_object_set_string_member(entry, "framing", model->codec->name);
  json_object_set_int_member(entry, "port", model->port);
  json_object_set_string_member(entry, "origin", origin ? origin : "built-in");
  json_array_add_object_element(mln_cli_list_of(cli, "models"), entry);
  mln_cli_say(cli, "%-18s %s (%s)", model->name, model->label, origin ? origin : _("built in"));
}

static MlnExit
check_table(const MlnCli *cli, GError **error)
{
  g_autoptr(GPtrArray) mistakes = g_ptr_array_new_with_free_func(g_free);
  g_autoptr(MlnModel) model = mln_loader_load_file(cli->options.check, mistakes);

  if (model)
    mln_registry_check(model, mistakes);
  for (guint i = 0; i < mistakes->len; i++)
    mln_cli_complain(cli, "%s", (const char *)mistakes->pdata[i]);
  if (mistakes->len > 0)
    return mln_cli_usage(
        error, ngettext("The table has %u mistake", "The table has %u mistakes", mistakes->len),
        mistakes->len);
  if (model)
    print_model(cli, model);
  mln_cli_say(cli, "%s", _("The table has no mistakes"));
  return MLN_EXIT_DONE;
}

MlnExit
mln_cli_models(MlnCli *cli, GError **error)
{
  const GPtrArray *mistakes = mln_registry_mistakes();

  mln_cli_list_of(cli, "models");
  mln_cli_list_of(cli, "mistakes");
  if (cli->options.check)
    return check_table(cli, error);
  for (guint i = 0; i < mln_registry_models()->len; i++)
    print_model(cli, mln_registry_models()->pdata[i]);
  for (guint i = 0; i < mistakes->len; i++) {
    json_array_add_string_element(mln_cli_list_of(cli, "mistakes"), mistakes->pdata[i]);
    mln_cli_complain(cli, "%s", (const char *)mistakes->pdata[i]);
  }
  return MLN_EXIT_DONE;
}
