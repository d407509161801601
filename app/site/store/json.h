/* What the site file and the snapshot file share. Any thread. */
#pragma once

#include "model/model.h"

#include <json-glib/json-glib.h>

#define MLN_JSON_SIZE_MAX ((gsize)32 * 1000 * 1000)
#define MLN_JSON_DEPTH_MAX 32
#define MLN_JSON_SETTINGS_MAX 1000

typedef struct {
  const char *name; /* the value of the "format" member */
  int version;      /* the newest that this release reads, and the one that it writes */
} MlnFormat;

/* Fails, with the cause, unless @text is one JSON object within the limits. */
JsonObject *mln_json_parse_object(const char *text, GError **error);

/* Fails, with the cause, unless @bytes hold a document of @format that is not from a newer release.
 */
JsonObject *mln_json_parse(GBytes *bytes, const MlnFormat *format, GError **error);

JsonObject *mln_json_new_document(const MlnFormat *format);
char *mln_json_to_text(JsonObject *object);
/* Compact, and without a newline. */
char *mln_json_to_line(JsonObject *object);

/* Atomically, and only if it could be read back. */
gboolean mln_json_write(const char *path, JsonObject *document, GError **error);

/* Fails if writing something else to @path would destroy a site or a snapshot, even a damaged one.
 */
gboolean mln_json_check_absent(const char *path, GError **error);

/* A member that is missing or null reads as "", as @min, as NULL or as an empty list. One of
 * another type sets *@error, unless that is set already, and reads the same. */
const char *mln_json_text(JsonObject *object, const char *name, GError **error);
int mln_json_number(JsonObject *object, const char *name, int min, int max, GError **error);
double mln_json_decimal(JsonObject *object, const char *name, double min, double max,
                        GError **error);
gboolean mln_json_flag(JsonObject *object, const char *name, GError **error);
JsonObject *mln_json_object(JsonObject *object, const char *name, GError **error);
GPtrArray *mln_json_objects(JsonObject *object, const char *name, GError **error);
MlnSettings *mln_json_settings(JsonObject *object, const char *name, GError **error);

/* Leaves out empty text. */
void mln_json_put_text(JsonObject *object, const char *name, const char *text);
JsonNode *mln_json_from_value(const MlnValue *value);
JsonObject *mln_json_from_settings(const MlnSettings *settings);

/* A three-way merge: what either side changed since @base, and ours where both did. The objects in
 * a list are told apart by their "key". @base may be NULL. */
JsonObject *mln_json_merge(JsonObject *base, JsonObject *ours, JsonObject *theirs);

/* Settings as the member @name, and where they came from as "@name-from". That lists only those
 * that are not of @model, which may be NULL, or that are on another scale than its table's. */
void mln_json_put_settings_of(JsonObject *object, const char *name, const MlnSettings *settings,
                              const MlnModel *model);
MlnSettings *mln_json_settings_of(JsonObject *object, const char *name, const MlnModel *model,
                                  GError **error);
