/* A site as JSON. */
#pragma once

#include "site/site.h"
#include "site/store/json.h"

JsonObject *mln_site_to_json(MlnSite *self);

/* Parses and checks a whole file, and gives a key to each entry that has none. Any thread. */
JsonObject *mln_site_read_document(GBytes *bytes, GError **error);

/* Makes the site match a checked document, keeping the objects that it has already. */
void mln_site_load_json(MlnSite *self, JsonObject *document);
