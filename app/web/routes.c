#include "web/routes.h"

#include "base/text.h"
#include "web-resource.h"

#include <glib/gi18n.h>

#define PAGE_FILE(path, file, type) "GET", path, MLN_ROUTE_OPEN, NULL, NULL, file, type

static const MlnRoute routes[] = {
    {"GET", MLN_API "status", MLN_ROUTE_SCENES, "status", ""},
    {"GET", MLN_API "scenes", MLN_ROUTE_SCENES, "scene list", ""},
    {"POST", MLN_API "scenes/*/recall", MLN_ROUTE_SCENES, "recall", ""},
    {"POST", MLN_API "set", MLN_ROUTE_FULL, "set", "displays values shift"},
    {"POST", MLN_API "dim", MLN_ROUTE_FULL, "dim", "displays percent"},
    {"POST", MLN_API "identify", MLN_ROUTE_FULL, "identify", "displays"},
    {"GET", MLN_API "events", MLN_ROUTE_SCENES},
    {"GET", MLN_API "openapi.json", MLN_ROUTE_SCENES, NULL, NULL, "openapi.json",
     "application/json"},
    {PAGE_FILE("/", "index.html", "text/html; charset=utf-8")},
    {PAGE_FILE("/page.css", "page.css", "text/css; charset=utf-8")},
    {PAGE_FILE("/page.js", "page.js", "text/javascript; charset=utf-8")},
    {PAGE_FILE("/server.js", "server.js", "text/javascript; charset=utf-8")},
    {PAGE_FILE("/place.js", "place.js", "text/javascript; charset=utf-8")},
    {PAGE_FILE("/words.js", "words.js", "text/javascript; charset=utf-8")},
    {PAGE_FILE("/catalogues.js", "catalogues.js", "text/javascript; charset=utf-8")},
    {PAGE_FILE("/manifest.json", "manifest.json", "application/manifest+json")},
    {PAGE_FILE("/icon-192.png", "icon-192.png", "image/png")},
    {PAGE_FILE("/icon-512.png", "icon-512.png", "image/png")},
};

/* What stands in @path for the * of @route: empty if that has none, and NULL if it does not fit.
 * It may hold slashes, since Home Assistant's urlencode leaves those as they are. */
static char *
match(const MlnRoute *route, const char *path)
{
  const char *star = strchr(route->path, '*');
  if (!star)
    return g_str_equal(route->path, path) ? g_strdup("") : NULL;

  gsize start = (gsize)(star - route->path);
  gsize around = strlen(route->path) - 1;
  return strlen(path) > around && strncmp(path, route->path, start) == 0 &&
                 g_str_has_suffix(path, star + 1)
             ? g_strndup(path + start, strlen(path) - around)
             : NULL;
}

const MlnRoute *
mln_route_find(const char *path)
{
  for (const MlnRoute *route = routes; route < routes + G_N_ELEMENTS(routes); route++) {
    g_autofree char *name = match(route, path);

    if (name)
      return route;
  }
  return NULL;
}

GBytes *
mln_route_load(const MlnRoute *route)
{
  g_autofree char *path = g_strconcat("/app/mullion/web/", route->file, NULL);

  return g_resource_lookup_data(mln_web_get_resource(), path, G_RESOURCE_LOOKUP_FLAGS_NONE, NULL);
}

/* An empty body counts as an empty object. */
static JsonObject *
parse_body(GBytes *body, GError **error)
{
  gsize len;
  const char *data = g_bytes_get_data(body, &len);
  g_autofree char *text = len > 0 ? g_strndup(data, len) : g_strdup("{}");
  g_autoptr(GError) cause = NULL;
  /* The parser would cut a name short at this escape, and so take it for another. */
  gboolean is_text = len == 0 || (g_utf8_validate_len(data, len, NULL) && !strstr(text, "\\u0000"));
  JsonObject *object = is_text ? mln_json_parse_object(text, &cause) : NULL;

  if (!object)
    mln_fail(error, MLN_ERROR_BAD_INPUT, _("The body cannot be read: %s"),
             cause ? cause->message : _("It is not text in UTF-8"));
  return object;
}

static gboolean
check_members(JsonObject *body, const char *const *known, GError **error)
{
  g_autoptr(GList) members = json_object_get_members(body);

  for (const GList *l = members; l; l = l->next)
    if (!g_strv_contains(known, l->data))
      return mln_fail(error, MLN_ERROR_BAD_INPUT, _("This request does not take “%s”"),
                      (const char *)l->data);
  return TRUE;
}

/* A command without displays would act on the whole site, so none is an error. */
static gboolean
read_displays(JsonObject *body, MlnOptions *options, GError **error)
{
  JsonNode *node = json_object_get_member(body, "displays");
  JsonArray *array = node && JSON_NODE_HOLDS_ARRAY(node) ? json_node_get_array(node) : NULL;
  g_autoptr(GStrvBuilder) names = g_strv_builder_new();
  guint count = array ? json_array_get_length(array) : 0;

  for (guint i = 0; i < count; i++) {
    JsonNode *name = json_array_get_element(array, i);

    if (json_node_get_value_type(name) == G_TYPE_STRING)
      g_strv_builder_add(names, json_node_get_string(name));
  }
  options->displays = g_strv_builder_end(names);
  return (count > 0 && g_strv_length(options->displays) == count) ||
         mln_fail(error, MLN_ERROR_BAD_INPUT,
                  _("“displays” must be a list of names of displays, walls or rooms"));
}

/* As it would be typed after "FEATURE=". NULL for what cannot be a value. */
static char *
write_value(JsonNode *node)
{
  char number[G_ASCII_DTOSTR_BUF_SIZE];

  switch (json_node_get_value_type(node)) {
  case G_TYPE_STRING:
    return json_node_dup_string(node);
  case G_TYPE_BOOLEAN:
    return g_strdup(json_node_get_boolean(node) ? "on" : "off");
  case G_TYPE_INT64:
  case G_TYPE_DOUBLE:
    return g_strdup(g_ascii_dtostr(number, sizeof number, json_node_get_double(node)));
  default:
    return NULL;
  }
}

static gboolean
read_values(JsonObject *body, GStrvBuilder *arguments, GError **error)
{
  JsonNode *node = json_object_get_member(body, "values");
  JsonObject *values = node && JSON_NODE_HOLDS_OBJECT(node) ? json_node_get_object(node) : NULL;
  g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;

  for (const GList *l = names; l; l = l->next) {
    g_autofree char *value = write_value(json_object_get_member(values, l->data));
    g_autofree char *argument = g_strconcat(l->data, "=", value, NULL);

    if (!value || strchr(l->data, '='))
      return mln_fail(error, MLN_ERROR_BAD_INPUT,
                      _("“%s” must be a feature’s name, with a text, a number, true or false"),
                      (const char *)l->data);
    g_strv_builder_add(arguments, argument);
  }
  return names || mln_fail(error, MLN_ERROR_BAD_INPUT,
                           _("“values” must be an object such as {\"input\": \"hdmi1\"}"));
}

static gboolean
read_percent(JsonObject *body, GStrvBuilder *arguments, GError **error)
{
  JsonNode *node = json_object_get_member(body, "percent");
  g_autofree char *percent =
      node && json_node_get_value_type(node) == G_TYPE_INT64 ? write_value(node) : NULL;

  if (!percent)
    return mln_fail(error, MLN_ERROR_BAD_INPUT,
                    _("“percent” must be a whole number from 1 to 100"));
  g_strv_builder_add(arguments, percent);
  return TRUE;
}

static gboolean
read_shift(JsonObject *body, MlnOptions *options, GError **error)
{
  g_autoptr(GError) cause = NULL;

  options->shift = mln_json_flag(body, "shift", &cause);
  return !cause || mln_fail(error, MLN_ERROR_BAD_INPUT, _("“shift” must be true or false"));
}

gboolean
mln_route_compose(const MlnRoute *route, const char *path, GBytes *body, MlnCli *cli,
                  GError **error)
{
  g_auto(GStrv) members = mln_text_split(route->members, " ");
  const char *const *known = (const char *const *)members;
  g_autoptr(JsonObject) object = parse_body(body, error);
  g_autoptr(GStrvBuilder) builder = g_strv_builder_new();
  g_autofree char *escaped = match(route, path);
  g_autofree char *name = g_uri_unescape_string(escaped, NULL);

  if (!object || !check_members(object, known, error) ||
      (g_strv_contains(known, "displays") && !read_displays(object, &cli->options, error)) ||
      (g_strv_contains(known, "values") && !read_values(object, builder, error)) ||
      (g_strv_contains(known, "percent") && !read_percent(object, builder, error)) ||
      !read_shift(object, &cli->options, error))
    return FALSE;
  if (!name)
    return mln_fail(error, MLN_ERROR_BAD_INPUT, _("The name in the path is wrongly encoded"));
  if (*name)
    g_strv_builder_add(builder, name);

  g_auto(GStrv) arguments = g_strv_builder_end(builder);
  cli->options.json = TRUE;
  mln_cli_compose(cli, route->command, (const char *const *)arguments);
  return TRUE;
}
