#pragma once

#include "ui/widgets/common.h"

/* Makes @button list the machine's serial ports each time that it is opened. @action, which must
 * last, gets the path of the one that is chosen. */
void mln_port_menu_attach(GtkMenuButton *button, const char *action);
