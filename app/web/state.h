/* A site as the remote control shows it: the "state" event of data/web/openapi.json. */
#pragma once

#include "engine/engine.h"
#include "site/store/json.h"

/* What the displays reported before @fresh_since counts as unknown. It sends nothing. */
JsonObject *mln_state_describe(MlnEngine *engine, MlnTime fresh_since);
