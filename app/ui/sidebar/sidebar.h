/* The site's walls, rooms and displays, and which of them are chosen.
 *
 * Signals:
 *   "chosen" ()     mln_sidebar_get_choice() is different
 *   "activated" ()  the user has picked something, so a narrow window should show it */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_SIDEBAR (mln_sidebar_get_type())
G_DECLARE_FINAL_TYPE(MlnSidebar, mln_sidebar, MLN, SIDEBAR, GtkBox)

typedef struct {
  GPtrArray *displays; /* without duplicates */
  MlnWall *wall;       /* set if a wall alone is chosen */
  char *room;          /* set if a room alone is chosen */
  gboolean is_site;    /* Today is chosen, which stands for every display */
  gboolean only_displays;
} MlnChoiceOfDisplays;

MlnSidebar *mln_sidebar_new(MlnWorkspace *workspace);
const MlnChoiceOfDisplays *mln_sidebar_get_choice(MlnSidebar *self);
