/* One line of the sidebar.
 *
 * Signals:
 *   "toggle" (MlnEntry *)   the user wants to expand or collapse the entry
 */
#pragma once

#include "ui/sidebar/entry.h"
#include "ui/workspace/workspace.h"

#define MLN_TYPE_SIDEBAR_ROW (mln_sidebar_row_get_type())
G_DECLARE_FINAL_TYPE(MlnSidebarRow, mln_sidebar_row, MLN, SIDEBAR_ROW, GtkWidget)

GtkWidget *mln_sidebar_row_new(MlnWorkspace *workspace);
/* @entry may be NULL. */
void mln_sidebar_row_set_entry(MlnSidebarRow *self, MlnEntry *entry);
