/* The history command, and restore --at. */

#include "base/text.h"
#include "command/command.h"
#include "engine/history/export.h"
#include "job/control/control.h"
#include "model/registry.h"

#include <glib/gi18n.h>

typedef struct {
  MlnCli *cli;
  MlnHistoryQuery query; /* what is still to be printed */
  GPtrArray *displays;   /* NULL for all */
  GString *text;         /* of the part */
  guint count;
  gint64 second; /* the time that @time has as text */
  char *time;
  GError *export_error;
} Listing;

static void
listing_free(Listing *listing)
{
  g_clear_pointer(&listing->displays, g_ptr_array_unref);
  g_string_free(listing->text, TRUE);
  g_free(listing->time);
  g_clear_error(&listing->export_error);
  g_free(listing);
}

static const char *
format_time(Listing *listing, gint64 time)
{
  if (!listing->time || listing->second != time / G_USEC_PER_SEC) {
    g_free(listing->time);
    listing->time = mln_clock_format(time);
    listing->second = time / G_USEC_PER_SEC;
  }
  return listing->time;
}

static void
begin_document(Listing *listing)
{
  g_string_append_printf(listing->text, "{\"%s\": [",
                         listing->cli->options.samples ? "samples" : "history");
}

static JsonObject *
object_new(Listing *listing, gint64 time, const char *by, const MlnHistorySubject *display)
{
  JsonObject *object = json_object_new();

  json_object_set_string_member(object, "time", format_time(listing, time));
  if (by)
    json_object_set_string_member(object, "by", by);
  json_object_set_string_member(object, "address", display->address);
  json_object_set_string_member(object, "name", display->name);
  return object;
}

static void
add_object(Listing *listing, JsonObject *object)
{
  g_autoptr(JsonNode) node = json_node_init_object(json_node_alloc(), object);
  g_autofree char *json = json_to_string(node, FALSE);

  if (listing->count++ == 0)
    begin_document(listing);
  g_string_append(listing->text, listing->count > 1 ? ",\n  " : "\n  ");
  g_string_append(listing->text, json);
}

static void
add_line(Listing *listing, gint64 time, const char *by, const MlnHistorySubject *display,
         const char *what)
{
  const char *title = *display->name ? display->name : display->address;

  listing->count++;
  g_string_append_printf(listing->text, "%s  %s%s%s%s%s\n", format_time(listing, time),
                         by ? by : "", by ? "  " : "", title, *title ? ": " : "", what);
}

static JsonNode *
node_of(const MlnValue *value)
{
  return value->type == MLN_VALUE_NONE ? json_node_new(JSON_NODE_NULL) : mln_json_from_value(value);
}

static void
add_entry_as_json(const MlnHistoryEntry *entry, gpointer listing)
{
  g_autoptr(JsonObject) object = object_new(listing, entry->time, entry->by, &entry->display);

  if (entry->feature) {
    json_object_set_string_member(object, "feature", entry->feature);
    json_object_set_member(object, "from", node_of(&entry->from));
    json_object_set_member(object, "to", node_of(&entry->to));
  } else {
    json_object_set_string_member(object, "event", entry->event);
    json_object_set_string_member(object, "message", entry->message);
    mln_json_put_text(object, "ends", entry->ends);
  }
  add_object(listing, object);
}

static void
add_entry_as_text(const MlnHistoryEntry *entry, gpointer listing)
{
  g_autofree char *from = mln_value_to_string(&entry->from);
  g_autofree char *to = mln_value_to_string(&entry->to);
  g_autofree char *what = NULL;

  if (!entry->feature)
    what = g_strdup_printf("%s (%s)", entry->message, entry->event);
  else if (entry->to.type == MLN_VALUE_NONE)
    what = g_strdup(entry->feature);
  else if (entry->from.type == MLN_VALUE_NONE || mln_value_equal(&entry->from, &entry->to))
    what = g_strdup_printf("%s=%s", entry->feature, to);
  else
    /* Translators: a feature, its new value and its old value. */
    what = g_strdup_printf(_("%s=%s, was %s"), entry->feature, to, from);
  add_line(listing, entry->time, entry->by, &entry->display, what);
}

static void
add_sample(const MlnHistorySample *sample, gpointer user_data)
{
  Listing *listing = user_data;
  const char *const names[] = {MLN_TEMPERATURE, MLN_OPERATING_HOURS};
  const int numbers[] = {sample->temperature, sample->hours};
  g_autoptr(JsonObject) object = object_new(listing, sample->time, NULL, &sample->display);
  g_autoptr(GString) what = g_string_new(NULL);

  for (gsize i = 0; i < G_N_ELEMENTS(names); i++)
    if (numbers[i] == MLN_SAMPLE_NONE) {
      json_object_set_null_member(object, names[i]);
    } else {
      json_object_set_int_member(object, names[i], numbers[i]);
      mln_text_append_printf(what, " ", "%s=%d", names[i], numbers[i]);
    }
  if (listing->cli->options.json)
    add_object(listing, object);
  else
    add_line(listing, sample->time, NULL, &sample->display, what->str);
}

static MlnExit
end_listing(MlnCli *cli, const GError *cause)
{
  Listing *listing = cli->state;

  if (cli->options.json && listing->count == 0)
    begin_document(listing);
  if (cli->options.json)
    g_string_append(listing->text, listing->count > 0 ? "\n]}\n" : "]}\n");
  mln_cli_print(cli, listing->text->str);
  if (cause)
    mln_cli_complain(cli, "%s", cause->message);
  else if (listing->count == 0)
    mln_cli_say(cli, "%s", _("Nothing is recorded"));
  return cause ? MLN_EXIT_FAILED : MLN_EXIT_DONE;
}

/* A long history is printed in parts, so that it needs little memory and stalls no owner. */
static MlnExit
print_part(MlnCli *cli, GError **error)
{
  Listing *listing = cli->state;
  MlnHistory *history = cli->engine->history;
  MlnHistoryQuery part;
  gboolean is_last = !mln_history_take_part(history, &listing->query, &part);
  g_autoptr(GError) cause = NULL;

  if (g_cancellable_set_error_if_cancelled(cli->cancellable, &cause))
    return end_listing(cli, cause);
  if (cli->options.samples)
    mln_history_read_samples(history, &part, add_sample, listing, &cause);
  else
    mln_history_read(history, &part, cli->options.json ? add_entry_as_json : add_entry_as_text,
                     listing, &cause);
  if (cause || is_last)
    return end_listing(cli, cause);
  mln_cli_print(cli, listing->text->str);
  g_string_truncate(listing->text, 0);

  MlnExit later = mln_cli_pause(cli, NULL, print_part);
  mln_cli_resume(cli);
  return later;
}

static void
on_exported(GObject *history, GAsyncResult *result, gpointer user_data)
{
  Listing *listing = user_data;

  mln_history_export_finish(result, &listing->export_error);
  mln_cli_resume(listing->cli);
}

static MlnExit
end_export(MlnCli *cli, GError **error)
{
  const GError *cause = ((const Listing *)cli->state)->export_error;

  return cause ? mln_cli_usage(error, "%s", cause->message) : MLN_EXIT_DONE;
}

static MlnExit
list(MlnCli *cli, GError **error)
{
  Listing *listing = cli->state;
  const char *path = cli->arguments[0];

  for (guint i = 0; i < cli->targets->len; i++)
    if (!mln_site_has_display(cli->engine->site, cli->targets->pdata[i]))
      return mln_cli_usage(error, _("%s is not in the site, so it has no history"),
                           mln_display_get_title(cli->targets->pdata[i]));
  /* Nothing is sent to them, so the command need not wait for them at its end. */
  if (cli->options.displays)
    listing->query.displays = listing->displays =
        g_ptr_array_copy(cli->targets, (GCopyFunc)(GCallback)g_object_ref, NULL);
  g_ptr_array_set_size(cli->targets, 0);
  if (!path) {
    cli->has_streamed = TRUE;
    return print_part(cli, error);
  }
  json_object_remove_member(cli->output, "displays");
  mln_history_export_async(cli->engine->history, &listing->query, cli->options.samples, path,
                           cli->cancellable, on_exported, listing);
  return mln_cli_pause(cli, NULL, end_export);
}

static gboolean
check_filters(const MlnOptions *options, GError **error)
{
  static const char *const askers[] = {MLN_BY_WINDOW,  MLN_BY_COMMAND, MLN_BY_TIMETABLE,
                                       MLN_BY_OUTSIDE, "remote",       NULL};

  if (options->samples && (options->by || options->feature))
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("--samples goes with neither --by nor --feature"));
  return !options->by || g_strv_contains(askers, options->by) ||
         g_str_has_prefix(options->by, "remote:") ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("--by takes window, command, timetable or outside"));
}

/* Any model will do, since a display's model may have been another one then. */
static const char *
find_feature(const char *typed, GError **error)
{
  const GPtrArray *models = mln_registry_models();
  g_autofree char *clean = mln_text_clean(typed);

  for (guint i = 0; i < models->len; i++) {
    const MlnFeature *feature = mln_model_find_feature(models->pdata[i], typed, NULL);

    if (feature)
      return feature->name;
  }
  mln_fail(error, MLN_ERROR_BAD_INPUT, _("No model has a feature “%s”"), clean);
  return NULL;
}

MlnExit
mln_cli_history(MlnCli *cli, GError **error)
{
  const MlnOptions *options = &cli->options;
  Listing *listing = mln_cli_set_state(cli, g_new(Listing, 1), (GDestroyNotify)listing_free);
  MlnHistoryQuery *query = &listing->query;

  *listing = (Listing){.cli = cli, .query = {.by = options->by}, .text = g_string_new(NULL)};
  if (options->feature)
    query->feature = find_feature(options->feature, error);
  if ((options->feature && !query->feature) || !check_filters(options, error) ||
      (options->since && !mln_clock_parse(options->since, &query->since, error)) ||
      (options->until && !mln_clock_parse(options->until, &query->until, error)))
    return MLN_EXIT_USAGE;
  if (options->until && query->until <= MAX(query->since, 0))
    return mln_cli_usage(error, _("--until must be later than --since"));
  return options->displays ? mln_cli_pick_targets(cli, list, error) : list(cli, error);
}

static MlnExit
print_restored(MlnCli *cli, GError **error)
{
  return mln_cli_print_batch(cli, cli->batch, TRUE);
}

static MlnExit
restore(MlnCli *cli, GError **error)
{
  gint64 time = *(const gint64 *)cli->state;
  g_autoptr(MlnBatch) batch = mln_history_plan(cli->engine->history, cli->targets, time, error);

  if (!batch || !mln_cli_allow_broadcast(cli, error))
    return MLN_EXIT_USAGE;
  for (guint i = 0; i < mln_batch_len(batch); i++)
    if (mln_batch_step(batch, i)->note)
      mln_cli_complain(cli, "%s: %s", mln_display_get_title(mln_batch_step(batch, i)->display),
                       mln_batch_step(batch, i)->note);
  return mln_cli_then(cli, mln_jobs_put_back_to(cli->jobs, batch, time), print_restored);
}

MlnExit
mln_cli_restore_at(MlnCli *cli, GError **error)
{
  if (cli->arguments[0] || cli->options.name || !mln_cli_has_site(cli))
    return mln_cli_usage(error, _("--at needs --site FILE, and takes the place of a snapshot"));
  return mln_clock_parse(cli->options.at, mln_cli_set_state(cli, g_new(gint64, 1), g_free), error)
             ? mln_cli_pick_targets(cli, restore, error)
             : MLN_EXIT_USAGE;
}
