#include "base/text.h"
#include "command/command-private.h"
#include "display/describe.h"

void
mln_cli_print(const MlnCli *cli, const char *text)
{
  g_autofree char *restored = mln_cli_restore_names(cli, text);

  cli->caller->write(cli->caller, MLN_STREAM_OUT, restored);
}

void
mln_cli_prompt(const MlnCli *cli, const char *text)
{
  g_autofree char *restored = mln_cli_restore_names(cli, text);

  cli->caller->write(cli->caller, MLN_STREAM_ERR, restored);
}

void
mln_cli_say(const MlnCli *cli, const char *format, ...)
{
  va_list arguments;

  if (cli->options.json)
    return;
  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *clean = mln_text_clean(text);
  g_autofree char *line = g_strdup_printf("%*s%s\n", (int)strspn(text, " "), "", clean);
  mln_cli_print(cli, line);
}

void
mln_cli_complain(const MlnCli *cli, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *text = g_strdup_vprintf(format, arguments);
  va_end(arguments);
  g_autofree char *clean = mln_text_clean(text);
  g_autofree char *line = g_strdup_printf("mullionctl: %s\n", clean);
  mln_cli_prompt(cli, line);
}

MlnExit
mln_cli_usage(GError **error, const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_propagate_error(error, g_error_new_valist(MLN_ERROR, MLN_ERROR_BAD_INPUT, format, arguments));
  va_end(arguments);
  return MLN_EXIT_USAGE;
}

JsonArray *
mln_cli_list_of(const MlnCli *cli, const char *name)
{
  if (!json_object_has_member(cli->output, name))
    json_object_set_array_member(cli->output, name, json_array_new());
  return json_object_get_array_member(cli->output, name);
}

JsonObject *
mln_cli_print_display(const MlnCli *cli, MlnDisplay *display)
{
  const MlnModel *model = mln_display_get_model(display);
  const char *name = mln_display_get_field(display, MLN_FIELD_NAME);
  g_autofree char *label = mln_display_format_address(display);
  JsonObject *entry = json_object_new();

  json_object_set_string_member(entry, "address", label);
  json_object_set_string_member(entry, "name", name);
  json_object_set_string_member(entry, "model", model ? model->name : NULL);
  json_object_set_object_member(entry, "values", json_object_new());
  json_object_set_object_member(entry, "errors", json_object_new());
  json_array_add_object_element(mln_cli_list_of(cli, "displays"), entry);
  mln_cli_say(cli, "%s%s%s  %s", name, *name ? "  " : "", label, model ? model->name : "");

  /* It goes to standard error with --json too, where a script's log will show it. */
  g_autofree char *doubt = mln_display_describe_doubt(display);
  if (doubt) {
    json_object_set_string_member(entry, "warning", doubt);
    mln_cli_complain(cli, "%s: %s", mln_display_get_title(display), doubt);
  }
  return entry;
}

void
mln_cli_print_value(const MlnCli *cli, JsonObject *entry, const char *name, const MlnValue *value)
{
  g_autofree char *text = mln_value_to_string(value);

  json_object_set_member(json_object_get_object_member(entry, "values"), name,
                         mln_json_from_value(value));
  mln_cli_say(cli, "  %s: %s", name, text);
}

static void
print_error(const MlnCli *cli, JsonObject *entry, MlnDisplay *display, const char *name,
            const char *message)
{
  json_object_set_string_member(json_object_get_object_member(entry, "errors"),
                                name ? name : "connection", message);
  if (!cli->options.json)
    mln_cli_complain(cli, "%s: %s%s%s", mln_display_get_title(display), name ? name : "",
                     name ? ": " : "", message);
}

MlnExit
mln_cli_print_errors(const MlnCli *cli, JsonObject *entry, const MlnStep *step)
{
  const MlnOutcome *outcome = step->outcome;

  if (outcome->connection) {
    g_autofree char *text =
        mln_trouble_explain(outcome->connection, mln_display_get_address(step->display),
                            mln_display_get_model(step->display));
    print_error(cli, entry, step->display, NULL, text);
  }
  for (const MlnItem *item = outcome->items; item < outcome->items + outcome->len; item++)
    if (item->error &&
        !(outcome->connection &&
          g_error_matches(item->error, outcome->connection->domain, outcome->connection->code)))
      print_error(cli, entry, step->display, item->name, item->error->message);
  return mln_step_error(step) ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

MlnExit
mln_cli_print_step(const MlnCli *cli, const MlnStep *step, gboolean with_values)
{
  JsonObject *entry = mln_cli_print_display(cli, step->display);

  for (guint i = 0; with_values && i < step->outcome->len; i++)
    if (step->outcome->items[i].value.type != MLN_VALUE_NONE)
      mln_cli_print_value(cli, entry, step->outcome->items[i].name, &step->outcome->items[i].value);
  return mln_cli_print_errors(cli, entry, step);
}

MlnExit
mln_cli_print_batch(const MlnCli *cli, MlnBatch *batch, gboolean with_values)
{
  for (guint i = 0; i < mln_batch_len(batch); i++)
    mln_cli_print_step(cli, mln_batch_step(batch, i), with_values);
  return mln_batch_count_failed(batch) > 0 ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}
