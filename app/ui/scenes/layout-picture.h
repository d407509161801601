/* Small drawings of what a scene shows. They copy what they draw. */
#pragma once

#include "site/snapshot.h"
#include "ui/widgets/common.h"

/* A wall as the scene lays it out, with the input of each picture named. */
GtkWidget *mln_layout_picture_new(const MlnSnapshot *scene, const MlnSceneLayout *layout);

/* A decoration without text, in the shape of one display. It is empty at first. */
GtkWidget *mln_scene_thumbnail_new(int width);
/* Shows the scene's layout of @wall, or its first layout if @wall is NULL. A scene without that
 * layout is shown as one picture. */
void mln_scene_thumbnail_show(GtkWidget *thumbnail, const MlnSnapshot *scene, MlnWall *wall);
