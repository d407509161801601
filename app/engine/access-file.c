#include "engine/access-file.h"

#include "base/clock.h"
#include "base/error.h"
#include "base/text.h"
#include "site/store/json.h"

#include <glib/gi18n.h>

static const MlnFormat format = {"mullion-remote", 1};

static void
token_free(MlnToken *token)
{
  g_free(token->name);
  g_free(token);
}

MlnAccessRecord *
mln_access_record_new(void)
{
  MlnAccessRecord record = {.host = g_strdup(MLN_ACCESS_LOOPBACK),
                            .port = MLN_ACCESS_PORT,
                            .cert = g_strdup(""),
                            .tokens = g_ptr_array_new_with_free_func((GDestroyNotify)token_free)};

  return g_memdup2(&record, sizeof record);
}

void
mln_access_record_free(MlnAccessRecord *record)
{
  g_free(record->host);
  g_free(record->cert);
  g_ptr_array_unref(record->tokens);
  g_free(record);
}

/* A time that cannot be read is no reason to lock a device out. */
static gint64
read_time(JsonObject *object, const char *name, GError **error)
{
  gint64 time = 0;

  return mln_clock_parse(mln_json_text(object, name, error), &time, NULL) ? time : 0;
}

static MlnToken *
read_token(JsonObject *object, GError **error)
{
  const char *hex = mln_json_text(object, "sha256", error);
  MlnToken token = {.name = mln_text_clean(mln_json_text(object, "name", error)),
                    .is_scenes_only = mln_json_flag(object, "scenes-only", error),
                    .added = read_time(object, "added", error),
                    .used = read_time(object, "used", error)};

  if (!*error && (!*token.name || strlen(hex) != sizeof token.digest.hex - 1 ||
                  hex[strspn(hex, "0123456789abcdef")]))
    mln_fail(error, MLN_ERROR_BAD_FILE, _("It is damaged: a token lacks its name or its hash"));
  g_strlcpy(token.digest.hex, hex, sizeof token.digest.hex);
  return g_memdup2(&token, sizeof token);
}

MlnAccessRecord *
mln_access_record_parse(GBytes *bytes, GError **error)
{
  g_autoptr(JsonObject) root = mln_json_parse(bytes, &format, error);
  if (!root)
    return NULL;

  GError *cause = NULL;
  g_autoptr(MlnAccessRecord) record = mln_access_record_new();
  g_autoptr(GPtrArray) tokens = mln_json_objects(root, "tokens", &cause);

  g_free(record->host);
  g_free(record->cert);
  record->is_on = mln_json_flag(root, "on", &cause);
  record->host = g_strdup(mln_json_text(root, "host", &cause));
  record->port = (guint16)mln_json_number(root, "port", 0, G_MAXUINT16, &cause);
  record->cert = g_strdup(mln_json_text(root, "cert", &cause));
  for (guint i = 0; i < tokens->len; i++)
    g_ptr_array_add(record->tokens, read_token(tokens->pdata[i], &cause));
  if (!cause && !g_hostname_is_ip_address(record->host))
    mln_fail(&cause, MLN_ERROR_BAD_FILE, _("It is damaged: “host” must be an IP address"));
  if (!cause)
    return g_steal_pointer(&record);
  g_propagate_error(error, cause);
  return NULL;
}

static void
put_time(JsonObject *object, const char *name, gint64 time)
{
  g_autofree char *text = time ? mln_clock_format(time) : NULL;

  mln_json_put_text(object, name, text);
}

char *
mln_access_record_to_text(const MlnAccessRecord *record)
{
  g_autoptr(JsonObject) root = mln_json_new_document(&format);
  JsonArray *tokens = json_array_new();

  json_object_set_boolean_member(root, "on", record->is_on);
  json_object_set_string_member(root, "host", record->host);
  json_object_set_int_member(root, "port", record->port);
  mln_json_put_text(root, "cert", record->cert);
  for (guint i = 0; i < record->tokens->len; i++) {
    const MlnToken *token = record->tokens->pdata[i];
    JsonObject *object = json_object_new();

    json_object_set_string_member(object, "name", token->name);
    json_object_set_string_member(object, "sha256", token->digest.hex);
    json_object_set_boolean_member(object, "scenes-only", token->is_scenes_only);
    put_time(object, "added", token->added);
    put_time(object, "used", token->used);
    json_array_add_object_element(tokens, object);
  }
  json_object_set_array_member(root, "tokens", tokens);
  return mln_json_to_text(root);
}
