/* The history's lines as rows of a list, and its export from the window. */
#pragma once

#include "engine/history/lines.h"
#include "ui/workspace/workspace.h"

/* Takes @line. Activating the row opens a dialog with the line's entries. */
GtkWidget *mln_history_row_new(MlnWorkspace *workspace, MlnHistoryLine *line);
gint64 mln_history_row_get_time(GtkListBoxRow *row);

/* Gives each day's rows a heading. */
void mln_history_list_add_headings(GtkListBox *list);

/* Exports in the background, and tells the user how it went. */
void mln_workspace_export_history(MlnWorkspace *workspace, const MlnHistoryQuery *query,
                                  gboolean samples, const char *path);
