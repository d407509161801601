/* A wall's drawing, with its inspector beside it. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_WALL_PAGE (mln_wall_page_get_type())
G_DECLARE_FINAL_TYPE(MlnWallPage, mln_wall_page, MLN, WALL_PAGE, GtkBox)

GtkWidget *mln_wall_page_new(MlnWorkspace *workspace, MlnWall *wall);
MlnWall *mln_wall_page_get_wall(MlnWallPage *self);
/* The link to the manual's page for the current tool. */
const char *mln_wall_page_get_help(MlnWallPage *self);

/* The displays of the selected tiles, or else of the whole wall. */
const GPtrArray *mln_wall_page_get_scope(MlnWallPage *self);

void mln_wall_page_reveal(MlnWallPage *self, const MlnFeature *feature);
void mln_wall_page_show_sensor(MlnWallPage *self);
/* Shows a tool that matches colors, with only @tile selected. */
void mln_wall_page_start_matching(MlnWallPage *self, guint tile, gboolean uses_sensor);
