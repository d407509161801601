/* The Scenes page: a list of the site's scenes that can be searched, with the active ones marked.
 */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_SCENES_PAGE (mln_scenes_page_get_type())
G_DECLARE_FINAL_TYPE(MlnScenesPage, mln_scenes_page, MLN, SCENES_PAGE, GtkBox)

GtkWidget *mln_scenes_page_new(MlnWorkspace *workspace);
