/* A wall to and from its entry in a site. */
#pragma once

#include "site/store/json.h"
#include "site/wall.h"

JsonObject *mln_wall_to_json(MlnWall *wall);
/* Sets *@error, unless that is set already. */
void mln_wall_check_json(JsonObject *object, GError **error);
/* Takes a checked @object into @known, or into a new wall. @displays holds MlnDisplay by key. */
MlnWall *mln_wall_load_json(MlnWall *known, JsonObject *object, GHashTable *displays);
