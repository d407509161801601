/* The widgets that the Schedule page shows in addition to its setting rows. */
#pragma once

#include "ui/workspace/workspace.h"

/* The week at a glance, with a button that copies it to other displays. */
GtkWidget *mln_week_view_new(MlnWorkspace *workspace, MlnGroup *group);

/* How far each member's clock is off, with a button that sets them all. */
GtkWidget *mln_clock_list_new(MlnWorkspace *workspace, MlnGroup *group);
