/* A snapshot as JSON, and as a file of its own. */
#pragma once

#include "site/snapshot.h"
#include "site/store/json.h"

void mln_snapshot_to_json(const MlnSnapshot *snapshot, JsonObject *object);
MlnSnapshot *mln_snapshot_from_json(JsonObject *object, GError **error);
MlnSnapshot *mln_snapshot_parse(GBytes *bytes, GError **error);

/* Their errors name the file. Saving replaces only a file that is a snapshot of a known version. */
MlnSnapshot *mln_snapshot_load(const char *path, GError **error);
gboolean mln_snapshot_may_save(const char *path, GError **error);
gboolean mln_snapshot_save(const MlnSnapshot *snapshot, const char *path, GError **error);
