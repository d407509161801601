/* Power and input, for one display or several. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_POWER_BAR (mln_power_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnPowerBar, mln_power_bar, MLN, POWER_BAR, GtkBox)

/* Call it again when the members' models change. */
void mln_power_bar_show(MlnPowerBar *self, MlnWorkspace *workspace, MlnGroup *group);
