/* Every frame on every link, as it passes. */
#pragma once

#include "ui/desk.h"

GtkWindow *mln_traffic_window_new(MlnDesk *desk);
