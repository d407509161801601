/* A row that edits the light that a scene gives its matched displays. */
#pragma once

#include "site/site.h"
#include "ui/widgets/common.h"

#define MLN_TYPE_SCENE_LIGHT_ROW (mln_scene_light_row_get_type())
G_DECLARE_FINAL_TYPE(MlnSceneLightRow, mln_scene_light_row, MLN, SCENE_LIGHT_ROW, AdwActionRow)

/* @scene is a copy that may be changed. The row emits "edited" when it has changed it. */
MlnSceneLightRow *mln_scene_light_row_new(MlnSite *site, MlnSnapshot *scene);
/* Shows what the scene holds now. The row hides itself if none of its displays is matched. */
void mln_scene_light_row_refresh(MlnSceneLightRow *self);
