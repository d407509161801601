#include "script.h"

#include "command/caller.h"
#include "owner.h"

typedef struct {
  MlnCaller caller;
  MlnCli *cli; /* NULL once it has ended */
  GString *output;
  MlnExit status;
  Request *request; /* may be NULL */
  gint64 began;
  gboolean is_awaited;
  gboolean is_abandoned;
} Script;

static GList *running;

static void
script_free(Script *script)
{
  g_string_free(script->output, TRUE);
  g_free(script);
}

static void
write_text(MlnCaller *caller, MlnStream stream, const char *text)
{
  if (stream == MLN_STREAM_OUT)
    g_string_append(((Script *)caller)->output, text);
  else if (stream == MLN_STREAM_ERR)
    g_print("    %s", text);
}

static JsonObject *
parse_output(const Script *script)
{
  g_autoptr(JsonNode) root = json_from_string(script->output->str, NULL);

  g_assert_nonnull(root);
  return json_node_dup_object(root);
}

static void
acknowledge(const Script *script)
{
  g_autoptr(JsonObject) output = parse_output(script);
  JsonArray *displays = json_object_get_array_member(output, "displays");

  script->request->is_safe = TRUE;
  script->request->ended_alone_at = owner_engine() ? 0 : mln_clock_real();
  for (guint i = 0; i < json_array_get_length(displays); i++) {
    JsonObject *display = json_array_get_object_element(displays, i);
    JsonObject *errors = json_object_get_object_member(display, "errors");
    guint panel = books_find_panel(json_object_get_string_member(display, "name"));

    for (Feature feature = 0; feature < FEATURES; feature++)
      if (script->request->values.of[feature] && json_object_get_size(errors) == 0 &&
          json_object_has_member(json_object_get_object_member(display, "values"),
                                 feature_names[feature]))
        books_acknowledge(MLN_BY_COMMAND, panel, feature, script->request->values.of[feature],
                          script->began);
  }
}

static void
end(MlnCaller *caller, MlnExit status)
{
  Script *script = (Script *)caller;

  g_clear_pointer(&script->cli, mln_cli_free);
  running = g_list_remove(running, script);
  script->status = status;
  if (script->request)
    g_print("    a command ends with status %d\n", status);
  if (!script->is_abandoned && status == MLN_EXIT_USAGE)
    g_error("A command was refused");
  if (!script->is_abandoned && script->request)
    acknowledge(script);
  if (!script->is_awaited)
    script_free(script);
}

static Script *
start(const char *line)
{
  g_autofree char *site = g_shell_quote(owner_site_path());
  g_autofree char *whole = g_strdup_printf("mullionctl %s --json --site %s", line, site);
  g_auto(GStrv) words = NULL;
  Script *script = g_new(Script, 1);

  *script = (Script){.caller = {.write = write_text, .end = end, .by = MLN_BY_COMMAND},
                     .output = g_string_new(NULL),
                     .began = mln_clock_real()};
  script->cli = mln_cli_new(&script->caller);
  g_print("  mullionctl %s\n", line);
  g_assert_true(g_shell_parse_argv(whole, NULL, &words, NULL));
  g_assert_true(mln_cli_parse(script->cli, (const char *const *)words, FALSE, NULL));
  running = g_list_prepend(running, script);
  mln_cli_start(script->cli, owner_engine());
  return script;
}

void
script_start(const char *line)
{
  start(line);
}

void
script_set(Panels panels, const Values *values)
{
  g_autoptr(GString) line = g_string_new("set");

  for (Feature feature = 0; feature < FEATURES; feature++)
    if (values->of[feature])
      g_string_append_printf(line, " %s=%s", feature_names[feature], values->of[feature]);
  for (guint panel = 0; panels != ALL_PANELS && panel < PANELS; panel++)
    if (panels & 1U << panel)
      g_string_append_printf(line, " -d '%s'", books_name(panel));
  start(line->str)->request = books_ask(MLN_BY_COMMAND, panels, values);
}

void
script_recall(const char *scene, const Values *values)
{
  g_autofree char *line = g_strconcat("recall ", scene, NULL);

  start(line)->request = books_ask(MLN_BY_COMMAND, ALL_PANELS, values);
}

static Script *
run(const char *line)
{
  Script *script = start(line);

  script->is_awaited = TRUE;
  while (script->cli)
    owner_pass(100);
  return script;
}

void
script_do(const char *format, ...)
{
  va_list arguments;

  va_start(arguments, format);
  g_autofree char *line = g_strdup_vprintf(format, arguments);
  va_end(arguments);

  Script *script = run(line);
  g_assert_cmpint(script->status, ==, MLN_EXIT_DONE);
  script_free(script);
}

JsonObject *
script_query(const char *line)
{
  Script *script = run(line);
  JsonObject *output = parse_output(script);

  script_free(script);
  return output;
}

gboolean
script_is_running(void)
{
  for (const GList *each = running; each; each = each->next)
    if (mln_cli_get_kind(((const Script *)each->data)->cli) == MLN_COMMAND_ONCE)
      return TRUE;
  return FALSE;
}

void
script_wait(void)
{
  while (script_is_running())
    owner_pass(100);
}

void
script_abandon_all(void)
{
  for (const GList *each = running; each; each = each->next) {
    ((Script *)each->data)->is_abandoned = TRUE;
    mln_cli_cancel(((Script *)each->data)->cli);
  }
}
