/* A small drawing of a wall as a scene lays it out: a rectangle for each picture, with its input.
 */
#pragma once

#include "site/snapshot.h"
#include "ui/widgets/common.h"

/* It copies what it shows. */
GtkWidget *mln_layout_picture_new(const MlnSnapshot *scene, const MlnSceneLayout *layout);
