/* A wall's drawing, its tools, and Apply.
 *
 * Signals:
 *   "watched-changed" ()  mln_wall_page_list_watched() would give other names */
#pragma once

#include "ui/workspace.h"

#define MLN_TYPE_WALL_PAGE (mln_wall_page_get_type())
G_DECLARE_FINAL_TYPE(MlnWallPage, mln_wall_page, MLN, WALL_PAGE, GtkBox)

GtkWidget *mln_wall_page_new(MlnWorkspace *workspace, MlnWall *wall);

/* Adds the interned names of the features that it shows. */
void mln_wall_page_list_watched(MlnWallPage *self, GPtrArray *names);
