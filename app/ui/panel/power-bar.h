/* Power and input, for one display or several. */
#pragma once

#include "ui/workspace/workspace.h"

#define MLN_TYPE_POWER_BAR (mln_power_bar_get_type())
G_DECLARE_FINAL_TYPE(MlnPowerBar, mln_power_bar, MLN, POWER_BAR, GtkBox)

/* Makes @note name the members whose input is not that of the others, and hides it if there are
 * none. Call it whenever the group has changed. */
void mln_power_bar_explain(MlnPowerBar *self, GtkLabel *note);
/* @name is MLN_POWER or MLN_INPUT. */
void mln_power_bar_focus(MlnPowerBar *self, const char *name);

/* Call it again when the members' models change. */
void mln_power_bar_show(MlnPowerBar *self, MlnWorkspace *workspace, MlnGroup *group);
