/* A measurement's "dimming" member. */
#pragma once

#include "site/dimming.h"
#include "site/store/json.h"

/* Leaves it out for NULL. */
void mln_json_put_dimming(JsonObject *measurement, const MlnDimming *dimming);
/* NULL if it is missing, or wrong. As for mln_json_text(), the first error is kept. */
MlnDimming *mln_json_dimming(JsonObject *measurement, GError **error);
