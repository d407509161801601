/* A site's measurements and terms, to and from members of its document. */
#pragma once

#include "site/proof.h"
#include "site/store/json.h"

/* As {"luminance": 351.2, "x": 0.3127, "y": 0.329}. No light is left out. */
void mln_json_put_light(JsonObject *object, const char *name, MlnXyz light);

/* All 0 if it is missing or wrong. */
MlnXyz mln_json_light(JsonObject *object, const char *name, GError **error);

/* As the members "grey", "edges" and "seam-shift" of @object. What is not known is left out. */
void mln_json_put_detail(JsonObject *object, const MlnDetail *detail);
MlnDetail mln_json_detail(JsonObject *object, GError **error);

void mln_proof_to_json(MlnSite *site, JsonObject *document);
void mln_terms_check_json(JsonObject *document, GError **error);
void mln_measurement_check_json(JsonObject *object, GError **error);
void mln_proof_load_json(MlnSite *site, JsonObject *document);
