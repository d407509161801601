#include "web/web.h"

#include "web/answer.h"
#include "web/bounds.h"
#include "web/door.h"
#include "web/feed.h"
#include "web/request.h"

#include <glib/gi18n.h>

#define TRY_LATER "Retry-After: 1"

/* When a client has used up its requests: each one moves this on by its share of a second. */
typedef struct {
  gint64 spent_until;
} Allowance;

struct _MlnWeb {
  GObject parent_instance;
  MlnEngine *engine;
  MlnWebListener *listener;
  SoupServer *server; /* NULL, like @door, until there is something to listen at */
  MlnDoor *door;
  MlnFeed *feed; /* NULL once it is dismissed */
  GPtrArray *requests;
  GHashTable *allowances; /* a token's digest -> Allowance */
  Allowance strangers;
  gboolean is_open;
};

typedef struct {
  guint status; /* 0 if it is not refused */
  const char *sentence;
  const char *header;
} Refusal;

G_DEFINE_FINAL_TYPE(MlnWeb, mln_web, G_TYPE_OBJECT)

static gboolean
spend(Allowance *allowance, guint per_second)
{
  gint64 now = g_get_monotonic_time();

  if (allowance->spent_until > now + 2 * G_USEC_PER_SEC)
    return FALSE;
  allowance->spent_until = MAX(allowance->spent_until, now) + G_USEC_PER_SEC / per_second;
  return TRUE;
}

static Allowance *
allowance_of(const MlnWeb *self, const MlnToken *token)
{
  if (!g_hash_table_contains(self->allowances, token->digest.hex))
    g_hash_table_insert(self->allowances, g_strdup(token->digest.hex), g_new0(Allowance, 1));
  return g_hash_table_lookup(self->allowances, token->digest.hex);
}

static const MlnToken *
find_token(const MlnWeb *self, SoupServerMessage *message)
{
  static const char scheme[] = "Bearer ";
  MlnRemoteAccess *access = mln_engine_get_access(self->engine);
  const char *header = soup_message_headers_get_one(
      soup_server_message_get_request_headers(message), "Authorization");

  if (!header || g_ascii_strncasecmp(header, scheme, strlen(scheme)) != 0)
    return NULL;

  MlnDigest digest = mln_digest_of(header + strlen(scheme) + strspn(header + strlen(scheme), " "));
  return mln_remote_access_admit(access, &digest);
}

/* Loads what has been stored since. That may switch the remote control off, and so close the
 * connection: then this returns NULL. */
static MlnVisitor *
refresh_for(const MlnWeb *self, SoupServerMessage *message)
{
  mln_remote_access_refresh(mln_engine_get_access(self->engine));
  return mln_visitor_of(message);
}

static void
refuse(SoupServerMessage *message, Refusal refusal)
{
  g_autoptr(MlnVisitor) visitor = g_object_ref(mln_visitor_of(message));

  mln_visitor_take(visitor, message);
  mln_answer_error(visitor, refusal.status, refusal.header, refusal.sentence);
}

static Refusal
too_many(void)
{
  return (Refusal){MLN_STATUS_TOO_MANY, _("There are too many requests; try again in a second"),
                   TRY_LATER};
}

static Refusal
too_large(void)
{
  return (Refusal){SOUP_STATUS_REQUEST_ENTITY_TOO_LARGE, _("The body is larger than 64 KB")};
}

static Refusal
unknown_token(void)
{
  return (Refusal){SOUP_STATUS_UNAUTHORIZED, _("The request has no valid token"),
                   "WWW-Authenticate: Bearer"};
}

/* Wrong tokens share one allowance, which a right one never touches. */
static Refusal
judge_head(MlnWeb *self, SoupServerMessage *message, const char *path)
{
  SoupMessageHeaders *headers = soup_server_message_get_request_headers(message);
  const MlnRoute *route = mln_route_find(path);
  gboolean needs_token = route ? route->need != MLN_ROUTE_OPEN : g_str_has_prefix(path, "/api/");
  const MlnToken *token = needs_token ? find_token(self, message) : NULL;
  gboolean is_chunked = soup_message_headers_get_encoding(headers) == SOUP_ENCODING_CHUNKED;

  if (needs_token && !token)
    return spend(&self->strangers, MLN_WEB_RATE_WITHOUT_TOKEN) ? unknown_token() : too_many();
  if (token && !spend(allowance_of(self, token), MLN_WEB_RATE_PER_TOKEN))
    return too_many();
  if (!route)
    return (Refusal){SOUP_STATUS_NOT_FOUND, _("There is nothing at this path")};
  if (!g_str_equal(route->method, soup_server_message_get_method(message)))
    return (Refusal){SOUP_STATUS_METHOD_NOT_ALLOWED, _("This path takes another method"),
                     g_str_equal(route->method, "GET") ? "Allow: GET" : "Allow: POST"};
  if (route->need == MLN_ROUTE_FULL && token->is_scenes_only)
    return (Refusal){SOUP_STATUS_FORBIDDEN, _("This token may only look, and recall scenes")};
  if (soup_message_headers_get_content_length(headers) > MLN_WEB_BODY_MAX)
    return too_large();
  if (!token && is_chunked)
    return (Refusal){SOUP_STATUS_BAD_REQUEST, _("This request takes no body")};
  return (Refusal){0};
}

static void
on_chunk(SoupServerMessage *message)
{
  if (soup_server_message_get_request_body(message)->length > MLN_WEB_BODY_MAX &&
      mln_visitor_of(message))
    refuse(message, too_large());
}

/* libsoup answers a request that it cannot read by itself, with what its message holds. */
static void
on_started(SoupServer *server, SoupServerMessage *message)
{
  /* xgettext:no-c-format */
  mln_answer_prepare(message, _("The request cannot be read. In a path, write % as %25."));
}

static void
on_head(SoupServer *server, SoupServerMessage *message, const char *path, GHashTable *query,
        gpointer web)
{
  Refusal refusal = refresh_for(web, message) ? judge_head(web, message, path) : (Refusal){0};

  mln_answer_withdraw(message);
  if (refusal.status)
    refuse(message, refusal);
  else
    g_signal_connect(message, "got-chunk", G_CALLBACK(on_chunk), NULL);
}

static gboolean
has_room_for(const MlnWeb *self, const MlnToken *token)
{
  guint own = 0;

  for (guint i = 0; i < self->requests->len; i++)
    own += mln_web_request_is_from(self->requests->pdata[i], token) ? 1 : 0;
  return self->requests->len < MLN_WEB_COMMANDS_MAX && own < MLN_WEB_COMMANDS_PER_TOKEN_MAX;
}

static void
on_ended(GObject *web, MlnWebRequest *request)
{
  g_ptr_array_remove(MLN_WEB(web)->requests, request);
}

static Refusal
carry_out(MlnWeb *self, const MlnWebRequestSpec *spec)
{
  const MlnRoute *route = spec->route;

  /* It may have been revoked while the body came. */
  if (route->need != MLN_ROUTE_OPEN && !spec->token)
    return unknown_token();
  if (route->file) {
    g_autoptr(GBytes) file = mln_route_load(route);

    mln_answer_bytes(spec->visitor, route->type, file);
    return (Refusal){0};
  }
  if (!self->feed)
    return (Refusal){SOUP_STATUS_SERVICE_UNAVAILABLE,
                     _("The program that has the site open is closing; try again in a second"),
                     TRY_LATER};
  if (!route->command)
    return mln_feed_add(self->feed, spec->visitor, spec->token) ? (Refusal){0} : too_many();
  /* A command that only looks ends at once, so it need not wait for slow ones. */
  if (!g_str_equal(route->method, "GET") && !has_room_for(self, spec->token))
    return too_many();

  MlnWebRequest *request = mln_web_request_start(spec, on_ended, G_OBJECT(self));
  if (request)
    g_ptr_array_add(self->requests, request);
  return (Refusal){0};
}

static void
on_request(SoupServer *server, SoupServerMessage *message, const char *path, GHashTable *query,
           gpointer web)
{
  MlnWeb *self = web;
  if (!refresh_for(self, message))
    return;

  g_autoptr(MlnVisitor) visitor = g_object_ref(mln_visitor_of(message));
  g_autoptr(GBytes) body = soup_message_body_flatten(soup_server_message_get_request_body(message));
  MlnWebRequestSpec spec = {self->engine,         visitor, find_token(self, message),
                            mln_route_find(path), path,    body};

  mln_visitor_take(visitor, message);

  Refusal refusal = carry_out(self, &spec);
  if (refusal.status)
    mln_answer_error(visitor, refusal.status, refusal.header, refusal.sentence);
}

static void
follow_openness(MlnWeb *self)
{
  GSocket *socket = self->is_open && self->feed ? self->listener->socket : NULL;

  if (socket && !self->server) {
    /* A name in a path may hold an encoded slash. */
    self->server = soup_server_new("raw-paths", TRUE, NULL);
    g_signal_connect(self->server, "request-started", G_CALLBACK(on_started), NULL);
    soup_server_add_early_handler(self->server, NULL, on_head, self, NULL);
    soup_server_add_handler(self->server, NULL, on_request, self, NULL);
    self->door = mln_door_new(self->server);
  }
  if (self->door)
    mln_door_open(self->door, socket, self->listener->certificate);
}

static void
on_listener_changed(MlnWeb *self)
{
  if (self->door)
    mln_door_clear(self->door);
  follow_openness(self);
}

void
mln_web_set_open(MlnWeb *self, gboolean is_open)
{
  if (is_open == self->is_open)
    return;
  self->is_open = is_open;
  follow_openness(self);
}

gboolean
mln_web_is_busy(MlnWeb *self)
{
  return self->requests->len > 0 || (self->door && mln_door_is_busy(self->door));
}

void
mln_web_dismiss(MlnWeb *self)
{
  g_clear_pointer(&self->feed, mln_feed_free);
  follow_openness(self);
  for (guint i = 0; i < self->requests->len; i++)
    mln_web_request_cancel(self->requests->pdata[i]);
}

static void
mln_web_finalize(GObject *object)
{
  MlnWeb *self = MLN_WEB(object);

  g_clear_pointer(&self->feed, mln_feed_free);
  g_clear_pointer(&self->door, mln_door_free);
  g_clear_object(&self->server);
  g_ptr_array_unref(self->requests);
  g_hash_table_unref(self->allowances);
  g_object_unref(self->listener);
  g_object_unref(self->engine);
  G_OBJECT_CLASS(mln_web_parent_class)->finalize(object);
}

static void
mln_web_class_init(MlnWebClass *klass)
{
  G_OBJECT_CLASS(klass)->finalize = mln_web_finalize;
}

static void
mln_web_init(MlnWeb *self)
{
  self->requests = g_ptr_array_new_with_free_func((GDestroyNotify)mln_web_request_free);
  self->allowances = g_hash_table_new_full(g_str_hash, g_str_equal, g_free, g_free);
}

MlnWeb *
mln_web_new(MlnEngine *engine, MlnWebListener *listener)
{
  MlnWeb *self = g_object_new(MLN_TYPE_WEB, NULL);

  self->engine = g_object_ref(engine);
  self->listener = g_object_ref(listener);
  self->feed = mln_feed_new(engine);
  g_signal_connect_object(listener, "changed", G_CALLBACK(on_listener_changed), self,
                          G_CONNECT_SWAPPED);
  return self;
}
