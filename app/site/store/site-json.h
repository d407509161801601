/* A site as JSON. */
#pragma once

#include "site/site.h"
#include "site/store/json.h"

JsonObject *mln_site_to_json(MlnSite *self);
/* The same in two steps. Snapshots are most of a large site, and are not always needed. */
JsonObject *mln_site_to_json_without_snapshots(MlnSite *self);
void mln_site_json_add_snapshots(JsonObject *document, const GPtrArray *snapshots);

/* Parses and checks a whole file, and gives a key to each entry that has none. Any thread. */
JsonObject *mln_site_read_document(GBytes *bytes, GError **error);

/* Makes the site match a checked document, keeping the objects that it has already. */
void mln_site_load_json(MlnSite *self, JsonObject *document);
