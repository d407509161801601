/* The Today page: what is wrong, what runs next, and what has happened since yesterday. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_TODAY_PAGE (mln_today_page_get_type())
G_DECLARE_FINAL_TYPE(MlnTodayPage, mln_today_page, MLN, TODAY_PAGE, AdwBin)

GtkWidget *mln_today_page_new(MlnWorkspace *workspace);
