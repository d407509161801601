/* Changes to the contents of a scene. They are made to an mln_scene_copy(), and send nothing. An
 * @only of NULL stands for all of the scene's displays. */
#pragma once

#include "site/site.h"

/* The feature @name of the model that @entry was saved from, or NULL. */
const MlnFeature *mln_entry_find_feature(const MlnSnapshotEntry *entry, const char *name);

/* Gives the value to each display whose model can take it. One that the scene leaves in standby
 * gets nothing but power. */
void mln_scene_set_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name,
                         MlnValue value);
void mln_scene_remove_value(MlnSnapshot *scene, const MlnSnapshotEntry *only, const char *name);
/* Adds @name for each display that lacks it: with its intended value, or else the one that it last
 * reported, or else the first that its model allows. */
void mln_scene_add_value(MlnSnapshot *scene, MlnSite *site, const char *name);

/* Adds @display, which must have a model, with the settings that the scene holds for others. It
 * gets the power that they all agree on, and the other values that those of its model agree on.
 * Otherwise it gets its own value, and a setting for which none is known is left out. */
void mln_scene_add_display(MlnSnapshot *scene, MlnSite *site, MlnDisplay *display);
/* Frees @entry. */
void mln_scene_remove_display(MlnSnapshot *scene, MlnSnapshotEntry *entry);

/* Gives the scene the zones that are drawn on @wall now, with their inputs. */
void mln_scene_take_drawing(MlnSnapshot *scene, MlnWall *wall);
/* Makes the scene leave the tiling of @wall alone. */
void mln_scene_remove_layout(MlnSnapshot *scene, MlnWall *wall);
