#include "site/store/json.h"

#include "base/error.h"
#include "base/file.h"
#include "base/text.h"
#include "model/carry.h"
#include "site/site.h"

#include <glib/gi18n.h>
#include <math.h>

/* The code of the escape "\uXXXX" at @text, or 0 if there is none. */
static gunichar
read_escape(const char *text)
{
  gunichar code = 0;

  if (!g_str_has_prefix(text, "\\u"))
    return 0;
  for (guint i = 2; i < 6; i++) {
    if (!g_ascii_isxdigit(text[i]))
      return 0;
    code = code << 4 | (gunichar)g_ascii_xdigit_value(text[i]);
  }
  return code;
}

/* How many characters follow the backslash at @text in its escape. 0 for half of a surrogate pair,
 * after which the parser swallows a character, even the closing quote. */
static guint
measure_escape(const char *text)
{
  gunichar first = read_escape(text);

  if (first < 0xD800 || first > 0xDFFF)
    return 1;

  gunichar second = read_escape(text + 6);
  return first < 0xDC00 && second >= 0xDC00 && second <= 0xDFFF ? 11 : 0;
}

/* The parser recurses, and takes a second document after the first without a word. */
static gboolean
check_shape(const char *text, GError **error)
{
  gboolean in_string = FALSE;
  gboolean ended = FALSE;
  int depth = 0;

  for (const char *c = text; *c; c++) {
    if (ended && !g_ascii_isspace(*c))
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: more text follows its end"));
    if (in_string && *c == '\\' && c[1] && !measure_escape(c))
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: a \\u escape is no character"));
    if (in_string && *c == '\\' && c[1])
      c += measure_escape(c);
    else if (*c == '"')
      in_string = !in_string;
    else if (!in_string && (*c == '\'' || *c == '/' || *c == '#'))
      return mln_fail(error, MLN_ERROR_BAD_FILE,
                      _("It is damaged: JSON has no comments and no single quotes"));
    else if (!in_string && (*c == '{' || *c == '[') && ++depth > MLN_JSON_DEPTH_MAX)
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("It is nested more than %d levels deep"),
                      MLN_JSON_DEPTH_MAX);
    else if (!in_string && (*c == '}' || *c == ']'))
      ended = --depth == 0;
  }
  return ended || mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: it ends too early"));
}

/* 1e999 is read as infinity, and would be written back as "inf", which is not JSON. */
static gboolean
is_finite(JsonNode *node)
{
  g_autoptr(GList) children =
      JSON_NODE_HOLDS_OBJECT(node)  ? json_object_get_values(json_node_get_object(node))
      : JSON_NODE_HOLDS_ARRAY(node) ? json_array_get_elements(json_node_get_array(node))
                                    : NULL;

  for (const GList *l = children; l; l = l->next)
    if (!is_finite(l->data))
      return FALSE;
  return json_node_get_value_type(node) != G_TYPE_DOUBLE || isfinite(json_node_get_double(node));
}

JsonObject *
mln_json_parse_object(const char *text, GError **error)
{
  g_autoptr(JsonParser) parser = json_parser_new();
  g_autoptr(GError) cause = NULL;

  if (text[strspn(text, " \t\r\n")] != '{' && !(*text && strchr("/#", *text))) {
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not a JSON object"));
    return NULL;
  }
  if (!check_shape(text, error))
    return NULL;
  if (!json_parser_load_from_data(parser, text, -1, &cause)) {
    g_autofree char *clean = mln_text_clean(g_str_has_prefix(cause->message, "<data>:")
                                                ? cause->message + strlen("<data>:")
                                                : cause->message);
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged at line %s"), clean);
    return NULL;
  }
  if (is_finite(json_parser_get_root(parser)))
    return json_node_dup_object(json_parser_get_root(parser));
  mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: it holds a number that is too large"));
  return NULL;
}

JsonObject *
mln_json_parse(GBytes *bytes, const MlnFormat *format, GError **error)
{
  g_autofree char *text = mln_file_decode(bytes, NULL, NULL, error);
  g_autoptr(GError) cause = NULL;

  if (!text)
    return NULL;
  /* A site behind a comment is damaged rather than foreign. */
  if (text[strspn(text, " \t\n")] != '{' && !(strchr("/#", *text) && strstr(text, format->name))) {
    mln_fail(error, MLN_ERROR_BAD_FILE,
             *g_strstrip(text) ? _("It is not a %s file") : _("It is empty, and not a %s file"),
             format->name);
    return NULL;
  }

  g_autoptr(JsonObject) root = mln_json_parse_object(text, error);
  if (!root)
    return NULL;

  int version = mln_json_number(root, "version", 0, G_MAXINT, &cause);
  if (!g_str_equal(mln_json_text(root, "format", &cause), format->name))
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is not a %s file"), format->name);
  else if (version == 0)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: “version” must be a number such as %d"),
             format->version);
  else if (version > format->version)
    mln_fail(error, MLN_ERROR_BAD_FILE,
             _("It has format version %d, from a newer Mullion; this one reads up to version %d"),
             version, format->version);
  else
    return g_steal_pointer(&root);
  return NULL;
}

JsonObject *
mln_json_new_document(const MlnFormat *format)
{
  JsonObject *document = json_object_new();

  json_object_set_string_member(document, "format", format->name);
  json_object_set_int_member(document, "version", format->version);
  return document;
}

char *
mln_json_to_text(JsonObject *object)
{
  g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);
  g_autoptr(JsonGenerator) generator = json_generator_new();
  GString *text = g_string_new(NULL);

  json_generator_set_pretty(generator, TRUE);
  json_generator_set_root(generator, root);
  return g_string_free(g_string_append_c(json_generator_to_gstring(generator, text), '\n'), FALSE);
}

char *
mln_json_to_line(JsonObject *object)
{
  g_autoptr(JsonNode) root = json_node_init_object(json_node_alloc(), object);

  return json_to_string(root, FALSE);
}

gboolean
mln_json_write(const char *path, JsonObject *document, GError **error)
{
  g_autofree char *text = mln_json_to_text(document);
  g_autoptr(GList) members = json_object_get_values(document);

  if (strlen(text) > MLN_JSON_SIZE_MAX)
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It would be larger than %u MB, which is the limit"),
                    (guint)(MLN_JSON_SIZE_MAX / 1000000));
  /* Two writers may each stay within the limit, and pass it together. */
  for (const GList *l = members; l; l = l->next)
    if (JSON_NODE_HOLDS_ARRAY(l->data) &&
        json_array_get_length(json_node_get_array(l->data)) > MLN_DISPLAYS_MAX)
      return mln_fail(error, MLN_ERROR_BAD_FILE, _("A site holds at most %d displays"),
                      MLN_DISPLAYS_MAX);

  g_autoptr(JsonParser) parser = json_parser_new();
  return json_parser_load_from_data(parser, text, -1, error) &&
         mln_file_write(path, text, -1, error);
}

gboolean
mln_json_check_absent(const char *path, GError **error)
{
  g_autoptr(GBytes) old = mln_file_read_old(path, MLN_JSON_SIZE_MAX, error);
  g_autofree char *text = old ? mln_file_decode(old, "ISO-8859-1", NULL, NULL) : NULL;

  if (text && text[strspn(text, " \t\n")] == '{')
    return mln_fail(error, MLN_ERROR_BAD_FILE,
                    _("It is a site or a snapshot, and was not replaced"));
  return old != NULL;
}

static void
note_wrong(const char *name, GError **error)
{
  g_autofree char *clean = mln_text_clean(name);

  if (error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” has a value of the wrong kind"), clean);
}

/* JSON has one kind of number, and some programs write 40 as 40.0. */
static GType
type_of(JsonNode *node)
{
  GType type = json_node_get_value_type(node);
  double number = type == G_TYPE_DOUBLE ? json_node_get_double(node) : 0.5;

  return fabs(number) <= G_MAXINT && number == floor(number) ? G_TYPE_INT64 : type;
}

static JsonNode *
member(JsonObject *object, const char *name, GType type, GError **error)
{
  JsonNode *node = json_object_get_member(object, name);

  if (!node || JSON_NODE_HOLDS_NULL(node))
    return NULL;
  if (type_of(node) == type)
    return node;
  note_wrong(name, error);
  return NULL;
}

const char *
mln_json_text(JsonObject *object, const char *name, GError **error)
{
  JsonNode *node = member(object, name, G_TYPE_STRING, error);

  return node ? json_node_get_string(node) : "";
}

int
mln_json_number(JsonObject *object, const char *name, int min, int max, GError **error)
{
  JsonNode *node = member(object, name, G_TYPE_INT64, error);
  gint64 number = node ? json_node_get_int(node) : min;

  if (number >= min && number <= max)
    return (int)number;
  if (error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” must be a number from %d to %d"), name, min, max);
  return min;
}

double
mln_json_decimal(JsonObject *object, const char *name, double min, double max, GError **error)
{
  JsonNode *node = json_object_get_member(object, name);
  gboolean is_whole = node && !JSON_NODE_HOLDS_NULL(node) && type_of(node) == G_TYPE_INT64;
  double number =
      is_whole || member(object, name, G_TYPE_DOUBLE, error) ? json_node_get_double(node) : min;

  if (number >= min && number <= max)
    return number;
  if (error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” must be a number from %g to %g"), name, min, max);
  return min;
}

JsonObject *
mln_json_object(JsonObject *object, const char *name, GError **error)
{
  JsonNode *node = member(object, name, JSON_TYPE_OBJECT, error);

  return node ? json_node_get_object(node) : NULL;
}

gboolean
mln_json_flag(JsonObject *object, const char *name, GError **error)
{
  JsonNode *node = member(object, name, G_TYPE_BOOLEAN, error);

  return node && json_node_get_boolean(node);
}

GPtrArray *
mln_json_objects(JsonObject *object, const char *name, GError **error)
{
  JsonNode *node = member(object, name, JSON_TYPE_ARRAY, error);
  GPtrArray *objects = g_ptr_array_new();

  for (guint i = 0; node && i < json_array_get_length(json_node_get_array(node)); i++) {
    JsonNode *element = json_array_get_element(json_node_get_array(node), i);

    if (JSON_NODE_HOLDS_OBJECT(element))
      g_ptr_array_add(objects, json_node_get_object(element));
    else
      note_wrong(name, error);
  }
  if (objects->len > MLN_DISPLAYS_MAX && error && !*error)
    mln_fail(error, MLN_ERROR_BAD_FILE, _("“%s” has more than %d entries, which is the limit"),
             name, MLN_DISPLAYS_MAX);
  return objects;
}

MlnSettings *
mln_json_settings(JsonObject *object, const char *name, GError **error)
{
  JsonNode *node = member(object, name, JSON_TYPE_OBJECT, error);
  JsonObject *values = node ? json_node_get_object(node) : NULL;
  g_autoptr(GList) names = values ? json_object_get_members(values) : NULL;
  MlnSettings *settings = mln_settings_new();

  if (values && json_object_get_size(values) > MLN_JSON_SETTINGS_MAX) {
    note_wrong(name, error);
    return settings;
  }
  for (const GList *l = names; l; l = l->next) {
    GType type = type_of(json_object_get_member(values, l->data));
    g_autofree char *feature = mln_text_clean(l->data);
    g_autofree char *text = type == G_TYPE_STRING
                                ? mln_text_clean(json_object_get_string_member(values, l->data))
                                : NULL;

    if (type == G_TYPE_INT64)
      mln_settings_put(
          settings, feature,
          mln_value_number(mln_json_number(values, l->data, G_MININT16, G_MAXINT, error)));
    else if (type == G_TYPE_BOOLEAN)
      mln_settings_put(settings, feature,
                       mln_value_switch(json_object_get_boolean_member(values, l->data)));
    else if (text && strlen(text) < MLN_TEXT_MAX)
      mln_settings_put(settings, feature, mln_value_text(text));
    else
      note_wrong(feature, error);
  }
  return settings;
}

void
mln_json_put_text(JsonObject *object, const char *name, const char *text)
{
  if (text && *text)
    json_object_set_string_member(object, name, text);
}

JsonNode *
mln_json_from_value(const MlnValue *value)
{
  g_autofree char *text = mln_value_to_string(value);

  if (value->type == MLN_VALUE_NONE)
    return json_node_init_null(json_node_alloc());
  if (value->type == MLN_VALUE_NUMBER)
    return json_node_init_int(json_node_alloc(), value->number);
  return value->type == MLN_VALUE_SWITCH ? json_node_init_boolean(json_node_alloc(), value->on)
                                         : json_node_init_string(json_node_alloc(), text);
}

JsonObject *
mln_json_from_settings(const MlnSettings *settings)
{
  JsonObject *object = json_object_new();

  for (guint i = 0; i < settings->len; i++)
    json_object_set_member(object, settings->items[i].name,
                           mln_json_from_value(&settings->items[i].value));
  return object;
}

void
mln_json_put_settings_of(JsonObject *object, const char *name, const MlnSettings *settings,
                         const MlnModel *model)
{
  g_autoptr(JsonObject) origins = json_object_new();
  g_autofree char *origins_name = g_strconcat(name, "-from", NULL);

  json_object_set_object_member(object, name, mln_json_from_settings(settings));
  for (const MlnSetting *each = settings->items; each && each < settings->items + settings->len;
       each++) {
    const MlnOrigin *origin = &each->value.origin;
    const MlnFeature *feature = mln_model_feature(origin->model, each->name);
    gboolean has_own_scale =
        feature && mln_feature_is_level(feature) && origin->max && origin->max != feature->max;

    if (!origin->model || (origin->model == model && !has_own_scale))
      continue;

    JsonObject *from = json_object_new();
    json_object_set_string_member(from, "model", origin->model->name);
    if (has_own_scale)
      json_object_set_int_member(from, "max", origin->max);
    json_object_set_object_member(origins, each->name, from);
  }
  if (json_object_get_size(origins) > 0)
    json_object_set_object_member(object, origins_name, g_steal_pointer(&origins));
}

MlnSettings *
mln_json_settings_of(JsonObject *object, const char *name, const MlnModel *model, GError **error)
{
  MlnSettings *settings = mln_json_settings(object, name, error);
  g_autofree char *origins_name = g_strconcat(name, "-from", NULL);
  JsonNode *origins = member(object, origins_name, JSON_TYPE_OBJECT, error);

  for (guint i = 0; origins && i < settings->len; i++) {
    JsonNode *node =
        member(json_node_get_object(origins), settings->items[i].name, JSON_TYPE_OBJECT, error);
    JsonObject *from = node ? json_node_get_object(node) : NULL;

    if (from)
      settings->items[i].value.origin =
          (MlnOrigin){.model = mln_carry_find_origin(mln_json_text(from, "model", error)),
                      .max = mln_json_number(from, "max", 0, G_MAXINT, error)};
  }
  mln_settings_set_origin(settings, model);
  return settings;
}
