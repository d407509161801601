/* The lists of the Timetable page. Each function leaves its list alone if that would say the same
 * as it does now, so that the focus stays where it is. A list without rows is hidden. */
#pragma once

#include "ui/workspace/workspace.h"

void mln_fill_entry_list(GtkListBox *list, MlnWorkspace *workspace);
void mln_fill_holiday_list(GtkListBox *list, MlnWorkspace *workspace);
/* Where the displays' own timers work against the timetable. */
void mln_fill_clash_list(GtkListBox *list, MlnWorkspace *workspace);
