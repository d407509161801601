#include "web/feed.h"

#include "command/events.h"
#include "display/group.h"
#include "web/answer.h"
#include "web/bounds.h"
#include "web/state.h"

#define POLL_S 10
/* The page takes the server for lost after two of these have failed to come. */
#define BEAT_MS 3000
#define GATHER_MS 80
/* A large site is described less often, so that this takes a tenth of the time at most. */
#define REST_FACTOR 10

typedef struct {
  MlnFeed *feed;
  MlnVisitor *visitor;
  MlnDigest token;
  gboolean lacks_state; /* a slow reader gets only the newest */
} Stream;

struct MlnFeed {
  MlnEngine *engine;
  GHashTable *troubles; /* "KEY EVENT" -> the event of a trouble that has not ended */
  GPtrArray *streams;

  /* The rest is set only while there are streams. */
  MlnRounds *rounds;
  MlnGroup *everyone;
  MlnTime fresh_since;
  char *state; /* the event that was last sent */
  guint rest_ms;
  guint updating;
  guint beating;
};

static char *
format_event(const char *name, JsonObject *data)
{
  g_autofree char *json = mln_json_to_line(data);

  return g_strdup_printf("event: %s\ndata: %s\n\n", name, json);
}

static void
send_text(const Stream *stream, const char *text)
{
  mln_visitor_send(stream->visitor, text, strlen(text));
}

static void
catch_up(Stream *stream)
{
  if (!stream->lacks_state || mln_visitor_is_sending(stream->visitor))
    return;
  stream->lacks_state = FALSE;
  send_text(stream, stream->feed->state);
}

static void update_soon(MlnFeed *self);

static void
update(gpointer feed)
{
  MlnFeed *self = feed;
  gint64 began = g_get_monotonic_time();
  g_autoptr(JsonObject) state = mln_state_describe(self->engine, self->fresh_since);
  g_autofree char *old = self->state;

  self->updating = 0;
  self->state = format_event("state", state);
  self->rest_ms = (guint)MAX(GATHER_MS, (g_get_monotonic_time() - began) * REST_FACTOR / 1000);
  for (guint i = 0; g_strcmp0(old, self->state) != 0 && i < self->streams->len; i++) {
    ((Stream *)self->streams->pdata[i])->lacks_state = TRUE;
    catch_up(self->streams->pdata[i]);
  }
  if (mln_job_list_get_running(self->engine->jobs)->len > 0)
    update_soon(self);
}

static void
update_soon(MlnFeed *self)
{
  if (self->rounds && !self->updating)
    self->updating = g_timeout_add_once(self->rest_ms, update, self);
}

static void
drop_group(MlnFeed *self)
{
  if (self->everyone)
    g_signal_handlers_disconnect_by_data(self->everyone, self);
  g_clear_object(&self->everyone);
}

static void
follow_displays(MlnFeed *self)
{
  if (!self->rounds)
    return;

  g_autoptr(GPtrArray) displays = mln_site_list_displays(self->engine->site);
  drop_group(self);
  self->everyone = mln_group_new(displays);
  g_signal_connect_swapped(self->everyone, "changed", G_CALLBACK(update_soon), self);
  mln_rounds_set_displays(self->rounds, displays);
  update_soon(self);
}

/* Also counts each stream's token as used. */
static void
close_revoked(MlnFeed *self)
{
  for (guint i = self->streams->len; i-- > 0;) {
    const Stream *stream = self->streams->pdata[i];
    g_autoptr(MlnVisitor) visitor = g_object_ref(stream->visitor);

    if (!mln_remote_access_admit(mln_engine_get_access(self->engine), &stream->token))
      mln_visitor_close(visitor);
  }
}

static gboolean
beat(gpointer feed)
{
  MlnFeed *self = feed;

  mln_remote_access_refresh(mln_engine_get_access(self->engine));
  close_revoked(self);
  for (guint i = 0; i < self->streams->len; i++)
    send_text(self->streams->pdata[i], ":\n\n");
  update_soon(self);
  return G_SOURCE_CONTINUE;
}

static void
wake(MlnFeed *self)
{
  self->rounds = mln_rounds_new_for_remote(self->engine->site, POLL_S);
  self->fresh_since = mln_clock_now() - MLN_MS(POLL_S * 1000);
  self->beating = g_timeout_add(BEAT_MS, beat, self);
  follow_displays(self);
}

static void
rest(MlnFeed *self)
{
  g_clear_pointer(&self->rounds, mln_rounds_free);
  drop_group(self);
  g_clear_pointer(&self->state, g_free);
  g_clear_handle_id(&self->updating, g_source_remove);
  g_clear_handle_id(&self->beating, g_source_remove);
}

static void
stream_free(Stream *stream)
{
  g_signal_handlers_disconnect_by_data(stream->visitor, stream);
  mln_visitor_close(stream->visitor);
  g_object_unref(stream->visitor);
  g_free(stream);
}

static void
on_moved(Stream *stream)
{
  MlnFeed *self = stream->feed;

  if (mln_visitor_get_stage(stream->visitor) != MLN_VISITOR_CLOSED)
    return;
  g_ptr_array_remove(self->streams, stream);
  if (self->streams->len == 0)
    rest(self);
}

static void
on_alert(MlnFeed *self, MlnDisplay *display, const MlnAlert *alert)
{
  g_autoptr(JsonObject) event = mln_event_new(display, alert);
  g_autofree char *text = format_event(mln_alert_get_event(alert), event);
  g_autofree char *key = g_strjoin(" ", mln_display_get_field(display, MLN_FIELD_KEY),
                                   mln_trouble_name(alert->trouble), NULL);

  for (guint i = 0; i < self->streams->len; i++)
    send_text(self->streams->pdata[i], text);
  if (alert->has_ended)
    g_hash_table_remove(self->troubles, key);
  else
    g_hash_table_insert(self->troubles, g_steal_pointer(&key), g_steal_pointer(&text));
}

static void
send_troubles(const MlnFeed *self, const Stream *stream)
{
  const GPtrArray *displays = mln_group_displays(self->everyone);

  for (guint i = 0; g_hash_table_size(self->troubles) > 0 && i < displays->len; i++)
    for (MlnTrouble trouble = 0; trouble < MLN_N_TROUBLES; trouble++) {
      g_autofree char *key =
          g_strjoin(" ", mln_display_get_field(displays->pdata[i], MLN_FIELD_KEY),
                    mln_trouble_name(trouble), NULL);

      if (g_hash_table_contains(self->troubles, key))
        send_text(stream, g_hash_table_lookup(self->troubles, key));
    }
}

gboolean
mln_feed_add(MlnFeed *self, MlnVisitor *visitor, const MlnToken *token)
{
  if (self->streams->len >= MLN_WEB_STREAMS_MAX)
    return FALSE;

  Stream *stream = g_new(Stream, 1);
  g_autoptr(JsonObject) hello = json_object_new();

  *stream =
      (Stream){self, g_object_ref(visitor), token->digest, .lacks_state = self->state != NULL};
  json_object_set_string_member(hello, "event", "hello");
  json_object_set_string_member(hello, "name", token->name);
  json_object_set_boolean_member(hello, "scenes-only", token->is_scenes_only);

  g_autofree char *text = format_event("hello", hello);
  g_ptr_array_add(self->streams, stream);
  if (!self->rounds)
    wake(self);
  mln_answer_begin(visitor, "text/event-stream");
  send_text(stream, text);
  send_troubles(self, stream);
  g_signal_connect_swapped(visitor, "moved", G_CALLBACK(on_moved), stream);
  g_signal_connect_swapped(visitor, "drained", G_CALLBACK(catch_up), stream);
  return TRUE;
}

MlnFeed *
mln_feed_new(MlnEngine *engine)
{
  MlnFeed *self = g_new(MlnFeed, 1);

  *self = (MlnFeed){.engine = g_object_ref(engine),
                    .troubles = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free),
                    .streams = g_ptr_array_new_with_free_func((GDestroyNotify)stream_free)};
  g_signal_connect_swapped(engine->health, "alert", G_CALLBACK(on_alert), self);
  g_signal_connect_swapped(engine->health, "changed", G_CALLBACK(update_soon), self);
  g_signal_connect_swapped(engine->site, "edited", G_CALLBACK(update_soon), self);
  g_signal_connect_swapped(engine->site, "intended", G_CALLBACK(update_soon), self);
  g_signal_connect_swapped(mln_site_get_displays(engine->site), "items-changed",
                           G_CALLBACK(follow_displays), self);
  g_signal_connect_swapped(engine->jobs, "started", G_CALLBACK(update_soon), self);
  g_signal_connect_swapped(mln_engine_get_access(engine), "changed", G_CALLBACK(close_revoked),
                           self);
  return self;
}

void
mln_feed_free(MlnFeed *self)
{
  MlnEngine *engine = self->engine;

  g_signal_handlers_disconnect_by_data(engine->health, self);
  g_signal_handlers_disconnect_by_data(engine->site, self);
  g_signal_handlers_disconnect_by_data(mln_site_get_displays(engine->site), self);
  g_signal_handlers_disconnect_by_data(engine->jobs, self);
  g_signal_handlers_disconnect_by_data(mln_engine_get_access(engine), self);
  rest(self);
  g_ptr_array_unref(self->streams);
  g_hash_table_unref(self->troubles);
  g_object_unref(engine);
  g_free(self);
}
