#include "command/events.h"

#include "base/text.h"
#include "command/caller.h"
#include "display/describe.h"

#define REVIEW_MS 1000
/* An earlier trouble is over if it has not shown after this many rounds, and a few seconds more. */
#define ROUNDS_TO_SHOW 3
#define MARGIN_S 5

/* An owner polls every display, so one may be in trouble before it comes to be watched. */
typedef struct {
  MlnDisplay *display;
  MlnTrouble trouble;
  char *text;
} Untold;

struct MlnEvents {
  MlnCli *cli;
  MlnHealth *health;
  GHashTable *displays;
  GHashTable
      *earlier;       /* "ADDRESS EVENT" -> the message of an earlier trouble that is yet to show */
  GHashTable *lit;    /* MlnDisplay -> for how many reviews in a row it has been on */
  GHashTable *untold; /* "ADDRESS EVENT" -> Untold */
  guint reviews_to_show;
  gint64 began; /* the time of day */
  guint reviewer;
};

static void
untold_free(Untold *untold)
{
  g_object_unref(untold->display);
  g_free(untold->text);
  g_free(untold);
}

static char *
key_of(MlnDisplay *display, MlnTrouble trouble)
{
  g_autofree char *address = mln_display_format_address(display);

  return g_strjoin(" ", address, mln_trouble_name(trouble), NULL);
}

JsonObject *
mln_event_new(MlnDisplay *display, const MlnAlert *alert)
{
  JsonObject *event = json_object_new();
  g_autofree char *time = mln_clock_format(mln_clock_real());
  g_autofree char *address = mln_display_format_address(display);
  g_autofree char *message = mln_text_clean(alert->text);

  json_object_set_string_member(event, "time", time);
  json_object_set_string_member(event, "event", mln_alert_get_event(alert));
  json_object_set_string_member(event, "address", address);
  json_object_set_string_member(event, "name", mln_display_get_field(display, MLN_FIELD_NAME));
  json_object_set_string_member(event, "message", message);
  if (alert->has_ended)
    json_object_set_string_member(event, "ends", mln_trouble_name(alert->trouble));
  return event;
}

static void
print_event(const MlnCli *cli, MlnDisplay *display, const MlnAlert *alert)
{
  g_autoptr(JsonObject) event = mln_event_new(display, alert);
  g_autofree char *json = mln_json_to_line(event);
  g_autofree char *line = g_strconcat(json, "\n", NULL);

  if (cli->options.json)
    mln_cli_print(cli, line);
  mln_cli_say(cli, "%s  %s  %s: %s", mln_json_text(event, "time", NULL), mln_alert_get_event(alert),
              mln_display_get_title(display), mln_json_text(event, "message", NULL));
  cli->caller->write(cli->caller, MLN_STREAM_EVENT, line);
}

static void
on_alert(MlnEvents *self, MlnDisplay *display, const MlnAlert *alert)
{
  g_autofree char *key = key_of(display, alert->trouble);
  g_autofree char *message = mln_text_clean(alert->text);
  const char *earlier = g_hash_table_lookup(self->earlier, key);
  /* Another fault, or another setting, is news. Another temperature is not. */
  gboolean is_repeat =
      earlier && !alert->has_ended &&
      ((alert->trouble != MLN_TROUBLE_FAULT && alert->trouble != MLN_TROUBLE_DRIFT) ||
       g_str_equal(earlier, message));

  g_hash_table_remove(self->earlier, key);
  g_hash_table_remove(self->untold, key);
  if (is_repeat)
    return;
  if (g_hash_table_contains(self->displays, display)) {
    print_event(self->cli, display, alert);
  } else if (!alert->has_ended) {
    Untold untold = {
        .display = g_object_ref(display), .trouble = alert->trouble, .text = g_strdup(alert->text)};

    g_hash_table_insert(self->untold, g_steal_pointer(&key), g_memdup2(&untold, sizeof untold));
  }
}

/* Ends the earlier troubles of @display that have ended between the two watches. */
static void
review_display(MlnEvents *self, MlnDisplay *display)
{
  gboolean answers =
      mln_display_get_last_answer(display) >= self->began && !mln_display_get_trouble(display);
  guint lit = answers && mln_display_get_state(display) == MLN_STATE_ON
                  ? GPOINTER_TO_UINT(g_hash_table_lookup(self->lit, display)) + 1
                  : 0;

  g_hash_table_insert(self->lit, display, GUINT_TO_POINTER(lit));
  for (MlnTrouble trouble = 0; answers && trouble < MLN_N_TROUBLES; trouble++) {
    g_autofree char *key = key_of(display, trouble);

    if ((trouble == MLN_TROUBLE_UNREACHABLE || lit >= self->reviews_to_show) &&
        g_hash_table_remove(self->earlier, key))
      print_event(self->cli, display,
                  &(MlnAlert){trouble, TRUE, mln_trouble_describe_end(trouble)});
  }
}

static gboolean
review(gpointer events)
{
  MlnEvents *self = events;
  g_autoptr(GList) displays = g_hash_table_get_keys(self->displays);
  g_autoptr(MlnSpeaking) speaking = mln_language_enter(self->cli->caller->language);

  for (const GList *l = displays; l; l = l->next)
    review_display(self, l->data);
  if (g_hash_table_size(self->earlier) > 0)
    return G_SOURCE_CONTINUE;
  self->reviewer = 0;
  return G_SOURCE_REMOVE;
}

static void
take_earlier(MlnEvents *self, const char *line)
{
  g_autoptr(JsonNode) node = json_from_string(line, NULL);
  JsonObject *event = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;

  if (event)
    g_hash_table_replace(self->earlier,
                         g_strjoin(" ", mln_json_text(event, "address", NULL),
                                   mln_json_text(event, "event", NULL), NULL),
                         g_strdup(mln_json_text(event, "message", NULL)));
}

MlnEvents *
mln_events_new(MlnCli *cli, MlnHealth *health, guint interval_s)
{
  MlnEvents *self = g_new(MlnEvents, 1);

  *self = (MlnEvents){
      .cli = cli,
      .health = g_object_ref(health),
      .displays = g_hash_table_new_full(NULL, NULL, g_object_unref, NULL),
      .earlier = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
      .lit = g_hash_table_new(NULL, NULL),
      .untold = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, (GDestroyNotify)untold_free),
      .reviews_to_show = ROUNDS_TO_SHOW * interval_s + MARGIN_S,
      .began = mln_clock_real()};
  for (char **line = cli->caller->reported; line && *line; line++)
    take_earlier(self, *line);
  if (g_hash_table_size(self->earlier) > 0)
    self->reviewer = g_timeout_add(REVIEW_MS, review, self);
  g_signal_connect_swapped(health, "alert", G_CALLBACK(on_alert), self);
  cli->caller->write(cli->caller, MLN_STREAM_EVENT, "");
  return self;
}

void
mln_events_free(MlnEvents *self)
{
  g_signal_handlers_disconnect_by_data(self->health, self);
  g_clear_handle_id(&self->reviewer, g_source_remove);
  g_object_unref(self->health);
  g_hash_table_unref(self->displays);
  g_hash_table_unref(self->earlier);
  g_hash_table_unref(self->lit);
  g_hash_table_unref(self->untold);
  g_free(self);
}

static gboolean
tell_if_watched(gpointer key, gpointer value, gpointer events)
{
  const MlnEvents *self = events;
  const Untold *untold = value;

  if (!g_hash_table_contains(self->displays, untold->display))
    return FALSE;
  print_event(self->cli, untold->display, &(MlnAlert){untold->trouble, FALSE, untold->text});
  return TRUE;
}

void
mln_events_set_displays(MlnEvents *self, const GPtrArray *displays)
{
  g_hash_table_remove_all(self->displays);
  for (guint i = 0; i < displays->len; i++)
    g_hash_table_add(self->displays, g_object_ref(displays->pdata[i]));
  g_hash_table_foreach_remove(self->untold, tell_if_watched, self);
}
