/* The History page: what has happened in the site, newest first. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_HISTORY_PAGE (mln_history_page_get_type())
G_DECLARE_FINAL_TYPE(MlnHistoryPage, mln_history_page, MLN, HISTORY_PAGE, GtkBox)

GtkWidget *mln_history_page_new(MlnWorkspace *workspace);
