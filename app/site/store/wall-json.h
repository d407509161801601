/* A wall to and from its entry in a site. */
#pragma once

#include "site/snapshot.h"
#include "site/store/json.h"

JsonObject *mln_wall_to_json(MlnWall *wall);
/* Sets *@error, unless that is set already. */
void mln_wall_check_json(JsonObject *object, GError **error);
/* Takes a checked @object into @known, or into a new wall. @displays holds MlnDisplay by key. */
MlnWall *mln_wall_load_json(MlnWall *known, JsonObject *object, GHashTable *displays);

JsonObject *mln_scene_layout_to_json(const MlnSceneLayout *layout);
/* Returns NULL if *@error is set, by this call or before it. */
MlnSceneLayout *mln_scene_layout_from_json(JsonObject *object, GError **error);
