/* The layout of a wall as a scene holds it, and how that is fitted to the wall as it is now. */
#pragma once

#include "site/snapshot.h"

/* The scene's layout for the wall with the key of @wall, or NULL. */
const MlnSceneLayout *mln_scene_find_layout(const MlnSnapshot *scene, MlnWall *wall);

/* The layout to save with @scene, whose entries have just been read from @displays. It is the one
 * that the tiles show. If their tiling makes no sense together, it is the one that is drawn. */
MlnSceneLayout *mln_scene_layout_capture(const MlnSnapshot *scene, MlnWall *wall,
                                         const GPtrArray *displays);

/* Works the layout out from the tiling values in @scene, as earlier releases stored nothing else.
 * NULL if they do not fit the places where the displays hang now. */
MlnSceneLayout *mln_scene_layout_derive(const MlnSnapshot *scene, MlnWall *wall);

/* A layout of one picture, if the tiling values in @scene all name the size of @wall. Otherwise
 * NULL. Their positions are ignored, so this also serves after panels have changed places. */
MlnSceneLayout *mln_scene_layout_derive_whole(const MlnSnapshot *scene, MlnWall *wall);

/* A copy of @wall with the zones of @layout. NULL if the wall has been resized, so that the zones
 * no longer fit it. One picture on a whole wall fits any size. */
MlnWall *mln_scene_layout_draw(const MlnSceneLayout *layout, MlnWall *wall);

/* The key of the display that hung at @tile of @wall when the scene was saved. It is empty if that
 * tile is no part of the scene, and NULL if the wall has been resized. */
const char *mln_scene_layout_get_tile(const MlnSceneLayout *layout, MlnWall *wall, guint tile);

/* "One picture", or the sizes of the zones, such as "Zones: 2×2, 1×3". Translated. */
char *mln_scene_layout_describe(const MlnSceneLayout *layout);

/* Whether the two tiles are parts of one picture. */
gboolean mln_wall_shares_picture(MlnWall *wall, guint tile, guint other);

/* Whether every tile of two walls of one size is part of the same picture, from the same input. */
gboolean mln_wall_same_pictures(MlnWall *a, MlnWall *b);
