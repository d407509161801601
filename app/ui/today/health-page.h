/* The Health page: a table with the state of every display in the site. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_HEALTH_PAGE (mln_health_page_get_type())
G_DECLARE_FINAL_TYPE(MlnHealthPage, mln_health_page, MLN, HEALTH_PAGE, GtkBox)

GtkWidget *mln_health_page_new(MlnWorkspace *workspace);
