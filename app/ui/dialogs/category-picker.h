/* A widget for choosing categories of settings, for a scene or a paste. */
#pragma once

#include "ui/workspace/workspace.h"

GtkWidget *mln_category_picker_new(MlnCategories offered, MlnCategories ticked);
MlnCategories mln_category_picker_get(GtkWidget *picker);

/* Returns the items of @settings that belong to one of @categories. */
MlnSettings *mln_categories_filter(const MlnSettings *settings, MlnCategories categories);
