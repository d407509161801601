/* The Timetable page: the week as a drawing, the entries, and the holidays. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_TIMETABLE_PAGE (mln_timetable_page_get_type())
G_DECLARE_FINAL_TYPE(MlnTimetablePage, mln_timetable_page, MLN, TIMETABLE_PAGE, GtkBox)

GtkWidget *mln_timetable_page_new(MlnWorkspace *workspace);
