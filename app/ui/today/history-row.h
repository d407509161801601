/* One line of the history as a row of a list. */
#pragma once

#include "engine/history/lines.h"
#include "ui/workspace/workspace.h"

/* Takes @line. Activating the row opens a dialog with the line's entries. */
GtkWidget *mln_history_row_new(MlnWorkspace *workspace, MlnHistoryLine *line);
gint64 mln_history_row_get_time(GtkListBoxRow *row);

/* Gives each day's rows a heading. */
void mln_history_list_add_headings(GtkListBox *list);
